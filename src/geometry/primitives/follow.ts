import { runToEnd, type Work } from '../../base/pace.js';
import type { NurbsCurve } from '../curve.js';
import type { Vec3 } from '../points.js';
import { distance } from '../vectors.js';
import { interpolateCurve } from './interpolate.js';

const MAX_ROUNDS = 24;
/** Beyond those that it starts with. A path that needs more is noise. */
const MAX_ADDED_STOPS = 4096;

interface Followed {
  readonly curve: NurbsCurve;
  readonly miss: number;
}

/**
 * A cubic that follows a smooth path, with the path's parameter. It passes through the path at `stops`, and at as many
 * more as the tolerance needs. `miss` is the greatest distance that was seen between stops.
 */
export function followPath(...path: Parameters<typeof followInSteps>): Followed {
  return runToEnd(followInSteps(...path));
}

export function* followInSteps(
  pointAt: (t: number) => Vec3,
  stops: readonly number[],
  tolerance: number,
  measure: (a: Vec3, b: Vec3) => number = distance,
): Work<Followed> {
  const known = new Map<number, Vec3>();
  const pathAt = (t: number): Vec3 => {
    if (!known.has(t)) known.set(t, pointAt(t));
    return known.get(t) as Vec3;
  };
  // The slopes at the ends keep the fit of fourth order there.
  const slopeAt = (t: number, toward: number): Vec3 => {
    const step = (toward - t) / 3;
    const [a, b, c, d] = [t, t + step, t + 2 * step, toward].map(pathAt);
    return a.map((_, i) => (18 * (b[i] - a[i]) - 9 * (c[i] - a[i]) + 2 * (d[i] - a[i])) / (6 * step)) as Vec3;
  };
  for (let round = 0, parameters = stops; ; round++) {
    const last = parameters.length - 1;
    const curve = interpolateCurve(parameters.map(pathAt), {
      parameters,
      startTangent: slopeAt(parameters[0], parameters[1]),
      endTangent: slopeAt(parameters[last], parameters[last - 1]),
    });
    const middles = parameters.slice(1).map((end, i) => (parameters[i] + end) / 2);
    const misses: number[] = [];
    for (const t of middles) if (misses.push(measure(curve.point(t), pathAt(t))) % 128 === 0) yield;
    const missed = middles.filter((_, i) => misses[i] > tolerance / 2);
    if (missed.length === 0 || round === MAX_ROUNDS || parameters.length > stops.length + MAX_ADDED_STOPS) {
      return { curve, miss: misses.reduce((most, miss) => Math.max(most, miss)) };
    }
    parameters = [...new Set([...parameters, ...missed])].sort((a, b) => a - b);
    yield;
  }
}
