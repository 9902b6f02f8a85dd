import { type SharedMemory, WORKGROUP_SIZE } from './tuning.js';

/** A file of shaders/ with all that it needs. Its user imports it, so a bundle holds only those in use. */
export interface Shader {
  /** Pipelines are cached by it. */
  readonly name: string;
  readonly source: string;
  readonly includes: Readonly<Record<string, string>>;
  readonly constants?: Readonly<Record<string, number>>;
}

export interface KernelSpec {
  readonly shader: Shader;
  /** Default: main. */
  readonly entry?: string;
  readonly degree?: number;
  /** Of a patch's coefficients. */
  readonly rows?: number;
  /** The names that `//#if` finds true. */
  readonly flags?: readonly string[];
  /** For one item, in the unit of `Tuning.maxWork`. Default: 4. */
  readonly work?: number;
  /** The most turns that all loops together take for one item. Default: 32, which covers a binary search. */
  readonly turns?: number;
  /** The items that a workgroup takes, for an entry point that deals them out by itself. */
  readonly groupItems?: number;
  /** Filled in from the device's tuning. */
  readonly memory?: SharedMemory;
}

const INCLUDE = /^\/\/#include ([\w-]+)$/gm;
const CONDITION = /^ *\/\/#if (\w+)\n([\s\S]*?)^ *\/\/#endif\n/gm;
const UNROLL = /^( *)\/\/#unroll\n\1for \(var (\w+) = (\d+)u; \2 <= (DEGREE|ROWS); \2\+\+\) \{\n([\s\S]*?)^\1\}\n/gm;
/** The rows of a patch with more coefficients stay a loop: unrolled, they would take seconds to compile. */
const MOST_UNROLLED_TERMS = 25;

/**
 * Specialises a kernel by the three directives that shaders/ uses, all of them WGSL comments.
 * Unrolling is done here because drivers may leave a loop rolled, and its array in memory.
 */
export function shaderSource({ shader, degree = 0, rows = 0, flags = [], memory }: KernelSpec): string {
  const unrolled = (source: string): string =>
    source.replace(UNROLL, (_, indent: string, counter: string, first: string, bound: string, lines: string) => {
      const step = unrolled(lines);
      if (bound === 'ROWS' && rows * (degree + 1) > MOST_UNROLLED_TERMS)
        return `${indent}for (var ${counter} = ${first}u; ${counter} <= ROWS; ${counter}++) {\n${step}${indent}}\n`;
      let steps = '';
      for (let i = Number(first); i <= (bound === 'ROWS' ? rows : degree); i++)
        steps += `${indent}{ const ${counter} = ${i}u;\n${step}${indent}}\n`;
      return steps;
    });
  const body = unrolled(expand(shader.source, shader.includes, flags, new Set()));
  const common = { DEGREE: degree, ROWS: rows, WORKGROUP_SIZE, MOST_UNROLLED_TERMS };
  const constants = Object.entries({ ...common, ...memory, ...shader.constants });
  return `${constants.map(([constant, value]) => `const ${constant} = ${value}u;\n`).join('')}${body}`;
}

/** Whether its items are dealt out by shaders/shape.wgsl. Other kernels take one item an invocation. */
export function isShaped({ shader, groupItems }: KernelSpec): boolean {
  return groupItems === undefined && shader.source.includes('//#include shape');
}

/** Each file is included once. */
function expand(source: string, includes: Shader['includes'], flags: readonly string[], seen: Set<string>): string {
  return source
    .replace(CONDITION, (_, flag: string, lines: string) => (flags.includes(flag) ? lines : ''))
    .replace(INCLUDE, (_, name: string) =>
      seen.has(name) ? '' : expand(includes[name], includes, flags, seen.add(name)),
    );
}
