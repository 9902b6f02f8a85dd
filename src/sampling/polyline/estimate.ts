import { norm } from '../../geometry/bezier.js';
import type { PackedCurves } from '../../pieces/curves/packed-curves.js';

/** About how many chords a batch takes, from the curvature at each piece's centre. It costs next to nothing. */
export function estimateChords(packed: PackedCurves, tolerance: number, angle?: number): number {
  let chords = 0;
  for (let curve = 0; curve < packed.count; curve++) {
    const { degree, coefficients: c } = packed.poolOf(curve);
    const size = 4 * (degree + 1);
    for (
      let piece = 0, at = size * packed.firstPieces[curve] + 4;
      degree > 1 && piece < packed.pieceCounts[curve];
      piece++, at += size
    ) {
      // Half of C″ across the tangent. The weights' share of C″ lies along it.
      const speed = norm(c[at], c[at + 1], c[at + 2]);
      const x = c[at] / speed;
      const y = c[at + 1] / speed;
      const z = c[at + 2] / speed;
      const bend = norm(y * c[at + 6] - z * c[at + 5], z * c[at + 4] - x * c[at + 6], x * c[at + 5] - y * c[at + 4]);
      const forAngle = angle === undefined ? 0 : (2 * Math.atan((2 * bend) / speed)) / angle;
      chords += Math.max(Math.sqrt(bend / tolerance), forAngle) || 0;
    }
  }
  return Math.round(chords);
}
