import type { Pole, Rect, RowWriter, SurfaceEvaluator } from './evaluator.js';

/** Points near a surface, row by row, with their parameters. */
export interface Net {
  readonly us: ArrayLike<number>;
  readonly vs: ArrayLike<number>;
  readonly points: ArrayLike<number>;
}

const values = new Float64Array(9);

/** A surface with a finite domain that is inverted by Newton's method. */
export abstract class Freeform implements SurfaceEvaluator {
  domain: Rect;
  periodU = 0;
  periodV = 0;
  poles: Pole[] = [];
  /** How far off it a point was found to lie. Up to about that, `invert` then keeps to the sheet of its seed. */
  widestGap = 0;
  /** Given by `surveyed`, which loose faces do without. */
  inverter: Pick<SurfaceEvaluator, 'invert'> | undefined = undefined;

  constructor(domain: Rect) {
    this.domain = domain;
  }

  abstract evaluate(u: number, v: number, out: Float64Array): void;
  abstract probes(axis: number, from: number, to: number): number[];

  /** Where a search looks first, if something is at hand. */
  roughNet(): Net | undefined {
    return undefined;
  }

  /** Width over height of the patch at a place. On a very narrow one, one derivative dwarfs the other. */
  protected patchAspect(_u: number, _v: number): number {
    return 1;
  }

  write(u: number, v: number, out: Float64Array, at: number): void {
    const { domain } = this;
    this.evaluate(u, v, values);
    out[at] = values[0];
    out[at + 1] = values[1];
    out[at + 2] = values[2];
    const aspect = (domain[1] - domain[0]) / (domain[3] - domain[2]);
    if (writeNormal(values, aspect, out, at + 3) || writeNormal(values, this.patchAspect(u, v), out, at + 3)) return;
    // Where there is no normal, that of a place a little further in stands for it.
    for (let nudge = 1e-6; !writeNormal(values, aspect, out, at + 3) && nudge < 0.1; nudge *= 30)
      this.evaluate(u + nudge * (this.at(0, 0.51) - u), v + nudge * (this.at(1, 0.52) - v), values);
  }

  rowWriter(vs: readonly number[]): RowWriter {
    return (u, out, at) => {
      for (let j = 0; j < vs.length; j++) this.write(u, vs[j], out, at + 6 * j);
    };
  }

  invert(x: number, y: number, z: number, uv: Float64Array, seeded: boolean): void {
    (this.inverter as SurfaceEvaluator).invert(x, y, z, uv, seeded);
  }

  /** The parameter at a share of the domain. */
  at(axis: number, share: number): number {
    const { domain } = this;
    return share === 1 ? domain[2 * axis + 1] : domain[2 * axis] + share * (domain[2 * axis + 1] - domain[2 * axis]);
  }
}

/** From the derivatives in `values`. False if they are parallel, or one is lost beside the other. */
export function writeNormal(values: Float64Array, aspect: number, out: Float64Array, at: number): boolean {
  const ux = values[3] * aspect;
  const uy = values[4] * aspect;
  const uz = values[5] * aspect;
  const x = uy * values[8] - uz * values[7];
  const y = uz * values[6] - ux * values[8];
  const z = ux * values[7] - uy * values[6];
  const size = Math.sqrt(x * x + y * y + z * z);
  const inverse = size > 0 ? 1 / size : 0;
  out[at] = x * inverse;
  out[at + 1] = y * inverse;
  out[at + 2] = size > 0 ? z * inverse : 1;
  const squares = ux * ux + uy * uy + uz * uz + values[6] * values[6] + values[7] * values[7] + values[8] * values[8];
  return size > 1e-11 * squares;
}
