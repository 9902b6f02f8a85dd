import type { NurbsCurve } from 'nurbs-gpu';

type Vectors = readonly (readonly number[])[];

/** The largest distance between packed xyz and a list of vectors. NaN if any is NaN. */
export function largestDistance(xyz: ArrayLike<number> | undefined, expected: Vectors) {
  if (xyz?.length !== 3 * expected.length) throw new Error(`${xyz?.length} numbers for ${expected.length} vectors`);
  return expected.reduce(
    (most, [x, y, z], i) => Math.max(most, Math.hypot(xyz[3 * i] - x, xyz[3 * i + 1] - y, xyz[3 * i + 2] - z)),
    0,
  );
}

export function largestLength(vectors: Vectors) {
  return vectors.reduce((most, vector) => Math.max(most, Math.hypot(...vector)), 0);
}

/** The diagonal of the box around the control points. */
export function sizeOf(curves: readonly NurbsCurve[]) {
  const points = curves.flatMap((curve) => curve.points);
  const extent = (axis: number) =>
    points.reduce((most, point) => Math.max(most, point[axis]), -Infinity) -
    points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
  return Math.hypot(extent(0), extent(1), extent(2));
}

/** What storing a point and its reference in float64 costs, however exactly they were computed. */
export function coordinateRounding(curves: readonly NurbsCurve[]) {
  return 2 * Number.EPSILON * largestLength(curves.flatMap((curve) => curve.points));
}

export function steps(start: number, end: number, count: number) {
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? end : start + ((end - start) * i) / (count - 1)));
}
