import type { Vec3 } from '../geometry/points.js';

/** Float32 positions relative to the origin, for what three has to upload. */
export function narrow<Out extends { [index: number]: number }>(
  world: Float64Array,
  [x, y, z]: Readonly<Vec3>,
  out: Out,
): Out {
  for (let at = 0; at < world.length; at += 3) {
    out[at] = world[at] - x;
    out[at + 1] = world[at + 1] - y;
    out[at + 2] = world[at + 2] - z;
  }
  return out;
}
