import evaluate from '../../../shaders/evaluate.wgsl?raw';
import horner from '../../../shaders/horner.wgsl?raw';
import locate from '../../../shaders/locate.wgsl?raw';
import location from '../../../shaders/location.wgsl?raw';
import multiply from '../../../shaders/multiply.wgsl?raw';
import sample from '../../../shaders/sample.wgsl?raw';
import shape from '../../../shaders/shape.wgsl?raw';
import { WORKGROUP_SIZE } from './tuning.js';

const SOURCES: Record<string, string> = { evaluate, horner, locate, location, multiply, sample, shape };

export interface KernelSpec {
  readonly name: 'sample' | 'evaluate' | 'locate' | 'multiply';
  readonly degree?: number;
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
export function shaderSource({ name, degree = 0, flags = [] }: KernelSpec): string {
  const body = SOURCES[name]
    .replace(INCLUDE, (_, included: string) => SOURCES[included])
    .replace(CONDITION, (_, flag: string, lines: string) => (flags.includes(flag) ? lines : ''))
    .replace(UNROLL, (_, indent: string, counter: string, first: string, lines: string) => {
      let steps = '';
      for (let i = Number(first); i <= degree; i++)
        steps += `${indent}{ const ${counter} = ${i}u;\n${lines}${indent}}\n`;
      return steps;
    });
  return `const DEGREE = ${degree}u;\nconst WORKGROUP_SIZE = ${WORKGROUP_SIZE}u;\n${body}`;
}
