import arc from '../../../shaders/arc.wgsl?raw';
import dash from '../../../shaders/dash.wgsl?raw';
import evaluate from '../../../shaders/evaluate.wgsl?raw';
import horner from '../../../shaders/horner.wgsl?raw';
import locate from '../../../shaders/locate.wgsl?raw';
import location from '../../../shaders/location.wgsl?raw';
import multiply from '../../../shaders/multiply.wgsl?raw';
import packed from '../../../shaders/packed.wgsl?raw';
import patch from '../../../shaders/patch.wgsl?raw';
import patchEvaluate from '../../../shaders/patch-evaluate.wgsl?raw';
import patchMultiply from '../../../shaders/patch-multiply.wgsl?raw';
import phase from '../../../shaders/phase.wgsl?raw';
import points from '../../../shaders/points.wgsl?raw';
import sample from '../../../shaders/sample.wgsl?raw';
import scan from '../../../shaders/scan.wgsl?raw';
import shape from '../../../shaders/shape.wgsl?raw';
import view from '../../../shaders/view.wgsl?raw';
import viewCount from '../../../shaders/view-count.wgsl?raw';
import viewEmit from '../../../shaders/view-emit.wgsl?raw';
import viewMeasure from '../../../shaders/view-measure.wgsl?raw';
import { CURVE_MASK, ENDS_STRIP, STARTS_STRIP } from '../../tessellate/tags.js';
import { WORKGROUP_SIZE } from './tuning.js';

const KERNELS = {
  dash,
  evaluate,
  locate,
  multiply,
  'patch-evaluate': patchEvaluate,
  'patch-multiply': patchMultiply,
  sample,
  scan,
  'view-count': viewCount,
  'view-emit': viewEmit,
  'view-measure': viewMeasure,
};
const INCLUDES: Record<string, string> = { arc, horner, location, packed, patch, phase, points, shape, view };

export interface KernelSpec {
  readonly name: keyof typeof KERNELS;
  /** Default: main. */
  readonly entry?: string;
  readonly degree?: number;
  /** Of a patch's coefficients. */
  readonly rows?: number;
  /** The names that `//#if` finds true. */
  readonly flags?: readonly string[];
}

const INCLUDE = /^\/\/#include (\w+)$/gm;
const CONDITION = /^ *\/\/#if (\w+)\n([\s\S]*?)^ *\/\/#endif\n/gm;
const UNROLL = /^( *)\/\/#unroll\n\1for \(var (\w+) = (\d+)u; \2 <= DEGREE; \2\+\+\) \{\n([\s\S]*?)^\1\}\n/gm;

/**
 * Specialises a kernel by the three directives that shaders/ uses, all of them WGSL comments.
 * Unrolling is done here because drivers may leave a loop rolled, and its array in memory.
 */
export function shaderSource({ name, degree = 0, rows = 0, flags = [] }: KernelSpec): string {
  const body = expand(KERNELS[name], flags).replace(
    UNROLL,
    (_, indent: string, counter: string, first: string, lines: string) => {
      let steps = '';
      for (let i = Number(first); i <= degree; i++)
        steps += `${indent}{ const ${counter} = ${i}u;\n${lines}${indent}}\n`;
      return steps;
    },
  );
  const constants = Object.entries({
    DEGREE: degree,
    ROWS: rows,
    WORKGROUP_SIZE,
    CURVE_MASK,
    STARTS_STRIP,
    ENDS_STRIP,
  });
  return `${constants.map(([constant, value]) => `const ${constant} = ${value}u;\n`).join('')}${body}`;
}

/** Whether its items are dealt out by shaders/shape.wgsl. Other kernels take one item an invocation. */
export function isShaped({ name }: KernelSpec): boolean {
  return KERNELS[name].includes('//#include shape');
}

function expand(source: string, flags: readonly string[]): string {
  return source
    .replace(CONDITION, (_, flag: string, lines: string) => (flags.includes(flag) ? lines : ''))
    .replace(INCLUDE, (_, included: string) => expand(INCLUDES[included], flags));
}
