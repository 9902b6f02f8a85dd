import { brokenFile } from '../../base/errors.js';
import type { Work } from '../../base/pace.js';
import { lastAtMost } from '../../base/search.js';
import { dataOf, NurbsCurve } from '../../geometry/curve.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import { closestWithin } from '../../geometry/shape/closest-point.js';
import { surfaceData } from '../../geometry/surface/surface.js';
import { addScaled, distance, dot, subtract } from '../../geometry/vectors.js';
import { descend, type Sheet } from '../evaluate/descend.js';
import type { Cover, Uv } from './cover.js';
import { cutAt, cutAtCorners, endToEnd, trimAlong } from './pieces.js';
import { probesOf, steps } from './probes.js';

interface Foot {
  readonly uv: Uv;
  readonly distance: number;
}

type Guess = (point: Vec3) => Uv | undefined;

/** Of the surface's size: a step this short is the last. */
const PRECISION = 1e-9;
/** Of the domain. On a pole, the other parameter has no effect and could not be found, so a search stops short of it. */
const SHORT_OF_POLE = 1e-8;
const MAX_SEEDS_ALONG = 96;
const SEEDS_TRIED = 6;
/** Shares of the surface's size: a foot this near is surely the right one, and a curve that far is not on it. */
const ON_SURFACE = 1e-5;
const OFF_SURFACE = 0.01;
/** Of a curve's distance from the surface. Its feet waver by about this much where the surface bends sharply. */
const NOISE = 0.05;
/** Of a curve's domain. At a pole, the direction that a curve comes from is taken this far away. */
const NEAR_POLE = 1e-5;

const place = new Float64Array(2);

/** Turns curves in space into trims. Each is continuous across seams, but knows nothing of its neighbours. */
export class Projector {
  readonly #cover: Cover;
  readonly #guess?: Guess;
  readonly #sheet: Sheet;
  #seeds?: { uv: Uv; point: Vec3 }[];

  /**
   * With `guess`, the curves are known to belong to the surface, whatever gaps they have. It may give the parameters of
   * a point, where it knows better than a coarse grid.
   */
  constructor(cover: Cover, guess?: Guess) {
    this.#cover = cover;
    this.#guess = guess;
    const { domains, periods, poles, spline } = cover;
    const domain: [number, number, number, number] = [...domains[0], ...domains[1]];
    for (const { axis, value } of poles) {
      const end = value === domains[axis][0] ? 0 : 1;
      domain[2 * axis + end] += (1 - 2 * end) * SHORT_OF_POLE * cover.width(axis);
    }
    this.#sheet = {
      domain,
      periodU: periods[0],
      periodV: periods[1],
      evaluate: (u, v, out): void => spline.evaluate(u, v, out),
    };
  }

  /** Without `onJump`, it refuses a curve whose nearest places jump, as over a fold. */
  *project(loop: readonly NurbsCurve[], onJump?: () => void): Work<NurbsCurve[]> {
    const cover = this.#cover;
    const exact = this.#ontoParallelogram(loop);
    if (exact) return exact;
    const polesOn = (curve: NurbsCurve): number[] =>
      cover.poles.flatMap(({ point }) => closestWithin(dataOf(curve), point, 10 * cover.rounding)?.parameter ?? []);
    const pieces = endToEnd(loop, distance, 10 * cover.rounding)
      .flatMap(cutAtCorners)
      .flatMap((curve) => cutAt(curve, polesOn(curve)))
      .filter(({ points }) => points.some((point) => distance(point, points[0]) > 10 * cover.rounding));
    const trims: NurbsCurve[] = [];
    for (const piece of pieces) {
      trims.push(yield* this.#follow(piece, onJump));
      yield;
    }
    return trims;
  }

  /** On a flat patch the parameters are an affine map of space, which a NURBS takes exactly. */
  #ontoParallelogram(loop: readonly NurbsCurve[]): NurbsCurve[] | undefined {
    const { surface, size, domains } = this.#cover;
    const { points, weights } = surfaceData(surface);
    if (weights.length > 4 || weights.some((weight) => weight !== weights[0])) return undefined;
    const origin = pointAt(points, 0);
    const byU = subtract(pointAt(points, 2), origin);
    const byV = subtract(pointAt(points, 1), origin);
    if (distance(addScaled(pointAt(points, 2), byV, 1), pointAt(points, 3)) > 1e-9 * size) return undefined;
    return loop.map((curve) => {
      const data = dataOf(curve);
      const mapped = new Float64Array(data.points.length);
      for (let i = 0; i < data.weights.length; i++) {
        const point = pointAt(data.points, i);
        const shares = solve(byU, byV, subtract(point, origin));
        this.#checkNear(distance(point, addScaled(addScaled(origin, byU, shares[0]), byV, shares[1])));
        for (let axis = 0; axis < 2; axis++)
          mapped[3 * i + axis] = domains[axis][0] + shares[axis] * this.#cover.width(axis);
      }
      return new NurbsCurve({ ...data, points: mapped });
    });
  }

  *#follow(curve: NurbsCurve, onJump?: () => void): Work<NurbsCurve> {
    const cover = this.#cover;
    const [start, end] = curve.domain;
    const margin = NEAR_POLE * (end - start);
    // A cut may leave a sliver of a span beside a pole, where directions are only noise.
    const stops = [start, ...probesOf(curve, 24).filter((t) => t > start + margin && t < end - margin), end];
    const footAt = (t: number, near?: Uv): Uv => {
      const pole = (t === start || t === end) && cover.poleAt(curve.point(t));
      if (!pole) return this.#footOf(curve.point(t), near);
      const beside = this.#footOf(curve.point(t + (t === start ? margin : -margin)), near);
      return beside.map((value, axis) => (axis === pole.axis ? pole.value : value));
    };
    // Outwards from the middle, each from its neighbour, so that the path keeps to one side of seams and poles.
    const middle = stops.length >> 1;
    const places: Uv[] = [];
    for (let turn = 0; turn < stops.length; turn++) {
      const i = middle + turn < stops.length ? middle + turn : stops.length - 1 - turn;
      places[i] = footAt(stops[i], places[i < middle ? i + 1 : i - 1]);
      if (turn % 16 === 15) yield;
    }
    const uvAt = (t: number): Uv => {
      const i = lastAtMost(stops, t, 0, stops.length);
      if (t === stops[i]) return places[i];
      const share = (t - stops[i]) / (stops[i + 1] - stops[i]);
      return this.#descend(
        curve.point(t),
        places[i].map((value, axis) => value + share * (places[i + 1][axis] - value)),
      ).uv;
    };
    const gap = stops.reduce((most, t, i) => Math.max(most, distance(curve.point(t), cover.pointAt(places[i]))), 0);
    return yield* trimAlong(cover, uvAt, stops, NOISE * gap, onJump);
  }

  #footOf(point: Vec3, near?: Uv): Uv {
    const cover = this.#cover;
    const isSure = (foot?: Foot): boolean => foot !== undefined && foot.distance <= ON_SURFACE * cover.size;
    let best = near && this.#descend(point, near);
    for (const seed of isSure(best) ? [] : this.#seedsNear(point)) {
      const foot = this.#descend(point, seed);
      if (!best || foot.distance < 0.9 * best.distance) best = foot;
      if (isSure(best)) break;
    }
    const { uv, distance } = best as Foot;
    this.#checkNear(distance);
    return cover.nearest(uv, near ?? uv);
  }

  #checkNear(gap: number): void {
    if (!this.#guess && !(gap <= OFF_SURFACE * this.#cover.size))
      throw brokenFile(`its boundary lies ${gap.toPrecision(2)} off its surface`);
  }

  #seedsNear(point: Vec3): Uv[] {
    const guessed = this.#guess?.(point);
    if (guessed && !this.#cover.poleAt(this.#cover.pointAt(guessed))) return [guessed];
    if (!this.#seeds) {
      const { surface, domains } = this.#cover;
      const [us, vs] = [surface.knotsU, surface.knotsV].map((knots, axis) => {
        const probes = probesOf({ knots, degree: [surface.degreeU, surface.degreeV][axis], domain: domains[axis] }, 12);
        const count = Math.min(probes.length - 1, MAX_SEEDS_ALONG);
        // Between the probes, to stay off the poles.
        return steps(0, probes.length - 2, count - 1)
          .map(Math.round)
          .map((i) => (probes[i] + probes[i + 1]) / 2);
      });
      this.#seeds = us.flatMap((u) => vs.map((v) => ({ uv: [u, v], point: this.#cover.pointAt([u, v]) })));
    }
    const nearest: Foot[] = [];
    for (const seed of this.#seeds) {
      const gap = distance(seed.point, point);
      if (nearest.length === SEEDS_TRIED && gap >= nearest[SEEDS_TRIED - 1].distance) continue;
      nearest[Math.min(nearest.length, SEEDS_TRIED - 1)] = { uv: seed.uv, distance: gap };
      nearest.sort((a, b) => a.distance - b.distance);
    }
    return nearest.map(({ uv }) => uv);
  }

  #descend(target: Vec3, seed: Uv): Foot {
    const cover = this.#cover;
    place[0] = seed[0];
    place[1] = seed[1];
    const distance = descend(this.#sheet, target[0], target[1], target[2], place, PRECISION * cover.size, 0);
    return { uv: cover.nearest([place[0], place[1]], seed), distance };
  }
}

/** The multiples of a and b whose sum is nearest to the target. */
function solve(a: Vec3, b: Vec3, target: Vec3): number[] {
  const aa = dot(a, a);
  const ab = dot(a, b);
  const bb = dot(b, b);
  const at = dot(a, target);
  const bt = dot(b, target);
  const determinant = aa * bb - ab * ab;
  if (determinant > 1e-14 * aa * bb) return [(at * bb - bt * ab) / determinant, (bt * aa - at * ab) / determinant];
  return aa > bb ? [along(a, target), 0] : [0, along(b, target)];
}

function along(direction: Vec3, target: Vec3): number {
  return dot(direction, target) / dot(direction, direction) || 0;
}
