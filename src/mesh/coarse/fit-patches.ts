import type { Surface } from '../../solid/topology.js';
import type { CoarseCell } from './coarse-mesh.js';
import { FIT_SHARES, fitStretch, sampleStretch, TO_POWERS } from './fit.js';
import { knotsOf } from './knot-lines.js';

/** A surface as a grid of polynomials in its own parameters, each in s and t from −1 to 1. */
export interface FittedPatches {
  readonly degrees: readonly [u: number, v: number];
  /** With both ends. */
  readonly breaks: readonly [u: readonly number[], v: readonly number[]];
  /** Patch after patch, row by row: x, y, z of each pair of powers. */
  readonly coefficients: readonly number[];
}

const HALVINGS = 5;
const LINES_ACROSS = [0, 0.23, 0.5, 0.81, 1];
const LINEAR = {
  shares: [0, 1],
  toPowers: [
    [0.5, 0.5],
    [-0.5, 0.5],
  ],
};
const CURVED = { shares: FIT_SHARES, toPowers: TO_POWERS };

const values = new Float64Array(9);

/** For swept and offset surfaces, which have no span matrices in these parameters. */
export function fitPatches({ surface, box }: CoarseCell, given: Surface, tolerance: number): FittedPatches {
  const pointAt = (u: number, v: number): number[] => {
    surface.write(u, v, values, 0);
    return [values[0], values[1], values[2]];
  };
  const rules = [CURVED, given.kind === 'extrusion' ? LINEAR : CURVED];
  const [us, vs] = rules.map((rule, axis) => {
    const [from, to] = [box[2 * axis], box[2 * axis + 1]];
    if (rule === LINEAR) return [from, to];
    const others = LINES_ACROSS.map((share) => box[2 - 2 * axis] + share * (box[3 - 2 * axis] - box[2 - 2 * axis]));
    const valuesAt = (t: number): number[] => others.flatMap((at) => (axis === 0 ? pointAt(t, at) : pointAt(at, t)));
    const knots = knotsOf(given, axis, from, to);
    const stretches = fitStretch(valuesAt, sampleStretch(valuesAt, from, to), knots, tolerance, HALVINGS);
    return [from, ...stretches.map((stretch) => stretch.to)];
  });

  const [alongU, alongV] = rules;
  const combine = (row: readonly number[], lists: readonly number[][]): number[] =>
    lists[0].map((_, at) => lists.reduce((sum, list, i) => sum + row[i] * list[at], 0));
  const coefficients: number[] = [];
  for (let i = 1; i < us.length; i++) {
    for (let j = 1; j < vs.length; j++) {
      const rows = alongU.shares.map((s) => {
        const u = us[i - 1] + s * (us[i] - us[i - 1]);
        const points = alongV.shares.map((t) => pointAt(u, vs[j - 1] + t * (vs[j] - vs[j - 1])));
        return alongV.toPowers.flatMap((row) => combine(row, points));
      });
      for (const row of alongU.toPowers) coefficients.push(...combine(row, rows));
    }
  }
  return { degrees: [alongU.shares.length - 1, alongV.shares.length - 1], breaks: [us, vs], coefficients };
}
