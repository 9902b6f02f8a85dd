import { NurbsError } from '../../base/errors.js';
import { pointAt, triples, type Vec3 } from '../points.js';
import { cross, dot, length, perpendicular, reject, subtract, unit } from '../vectors.js';

/** Points may leave their plane by this share of their extent. */
const FLATNESS = 1e-9;

/** Distances up to which the rounding of these coordinates could be all there is. */
export function roundingOf(xyz: Float64Array): number {
  return 16 * Number.EPSILON * xyz.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/**
 * The points as (x, y, 0) in their own plane, which may lie anywhere in space, measured from the first.
 * `label` names a point that is off the plane.
 */
export function intoPlane(xyz: Float64Array, label: (index: number) => string): Float64Array {
  const origin = pointAt(xyz, 0);
  const offsets = triples(xyz).map((point) => subtract(point, origin));
  if (offsets.every((offset) => offset[2] === 0)) return Float64Array.from(offsets.flat());

  const farthest = longest(offsets);
  const x = unit(farthest);
  const across = longest(offsets.map((offset) => reject(offset, x)));
  const allowed = FLATNESS * length(farthest) + 4 * roundingOf(xyz);
  const y = length(across) > roundingOf(xyz) ? unit(reject(across, x)) : perpendicular(x);
  const normal = cross(x, y);
  return Float64Array.from(
    offsets.flatMap((offset, i) => {
      const height = Math.abs(dot(offset, normal));
      if (height <= allowed) return [dot(offset, x), dot(offset, y), 0];
      throw new NurbsError(
        'invalid-points',
        `${label(i)} is ${height} off the plane of the others: all must lie in one plane`,
      );
    }),
  );
}

function longest(vectors: readonly Vec3[]): Vec3 {
  return vectors.reduce((best, vector) => (length(vector) > length(best) ? vector : best));
}

/** Positive if the polygon runs anticlockwise. Only the first two coordinates count. */
export function signedArea(polygon: readonly (readonly number[])[]): number {
  const u0 = polygon[0][0];
  const v0 = polygon[0][1];
  let sum = 0;
  for (let i = 1; i + 1 < polygon.length; i++)
    sum += ((polygon[i][0] - u0) * (polygon[i + 1][1] - v0) - (polygon[i + 1][0] - u0) * (polygon[i][1] - v0)) / 2;
  return sum;
}
