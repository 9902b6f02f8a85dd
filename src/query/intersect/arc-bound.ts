import type { Vec3 } from '../../geometry/points.js';
import type { Segment } from '../../geometry/segment.js';
import { addScaled, cross, dot, length, scaled, subtract, unit } from '../../geometry/vectors.js';

type Range = readonly [low: number, high: number];

export interface ArcBound {
  /** The segments come no nearer than this. */
  readonly gap: number;
  /** By how much their distance can vary where they run side by side. */
  readonly spread: number;
}

/**
 * Compares two segments by their heights over the sphere and the plane of a circle through the first, unless that is
 * straight. The error falls with the cube of their length, where that of chords falls with the square, so curves that
 * run side by side need far fewer halvings.
 */
export function boundByArc(a: Segment, b: Segment): ArcBound | undefined {
  const [middle] = a.jet(0.5);
  const [back, ahead] = [subtract(a.first, middle), subtract(a.last, middle)];
  const normal = cross(back, ahead);
  const inwards = cross(addScaled(scaled(ahead, dot(back, back)), back, -dot(ahead, ahead)), normal);
  const curvature = (2 * dot(normal, normal)) / length(inwards);
  if (!(curvature > 0 && curvature < Number.POSITIVE_INFINITY)) return undefined;
  const [axis, toCentre] = [unit(normal), unit(inwards)];
  const overPlane = ({ points }: Segment): Range => rangeOf(points.map((point) => dot(subtract(point, middle), axis)));
  const [planeA, planeB] = [overPlane(a), overPlane(b)];
  const [sphereA, sphereB] = [a, b].map((segment) => overSphere(segment, middle, toCentre, curvature));
  return {
    gap: Math.max(gapBetween(planeA, planeB), gapBetween(sphereA, sphereB)),
    spread: [planeA, planeB, sphereA, sphereB].reduce((sum, [low, high]) => sum + high - low, 0),
  };
}

/** Measured from a point of the sphere, since the centre of a flat one is too far off for float64. */
function overSphere({ points, net, degree }: Segment, origin: Vec3, toCentre: Vec3, curvature: number): Range {
  const offsets = points.map((point) => subtract(point, origin));
  const weights: number[] = [];
  for (let i = 0, choose = 1; i <= degree; choose = (choose * (degree - i)) / ++i)
    weights.push(choose * net[4 * i + 3]);
  // The sphere's equation along the segment is a rational polynomial of twice the degree, within its coefficients.
  const heights: number[] = [];
  for (let k = 0; k <= 2 * degree; k++) {
    let sum = 0;
    let total = 0;
    for (let i = Math.max(0, k - degree); i <= Math.min(k, degree); i++) {
      const weight = weights[i] * weights[k - i];
      sum += weight * ((curvature / 2) * dot(offsets[i], offsets[k - i]) - dot(offsets[i], toCentre));
      total += weight;
    }
    const value = sum / total;
    heights.push((2 * value) / (1 + Math.sqrt(Math.max(1 + 2 * curvature * value, 0))));
  }
  return rangeOf(heights);
}

function rangeOf(values: readonly number[]): Range {
  return [Math.min(...values), Math.max(...values)];
}

function gapBetween(a: Range, b: Range): number {
  return Math.max(a[0] - b[1], b[0] - a[1]);
}
