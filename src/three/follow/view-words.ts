import { CAMERA_WORDS, VIEW_WORDS } from '../../backend/webgpu/follow/view-mesh.js';
import type { Vec3 } from '../../geometry/points.js';
import { addScaled, cross, dot, subtract, unit } from '../../geometry/vectors.js';
import { rowAt, type ViewVolume, W_ROW } from '../../sampling/view/view-volume.js';

/**
 * The views as `ViewMesh` takes them, relative to the origin of the vertices. `rounding` is how far float32 may move
 * a vertex. With `keepsUnseen`, what is out of view is drawn too, undivided.
 */
export function viewWords(
  views: readonly ViewVolume[],
  origin: Readonly<Vec3>,
  pixelTolerance: number,
  rounding: number,
  keepsUnseen = false,
): Uint32Array {
  const words = new Uint32Array(VIEW_WORDS + CAMERA_WORDS * views.length);
  const floats = new Float32Array(words.buffer);
  words[0] = views.length;
  floats[1] = rounding;
  words[2] = Number(keepsUnseen);
  for (const [index, view] of views.entries()) {
    const first = VIEW_WORDS + CAMERA_WORDS * index;
    for (let row = 0; row < 7; row++) {
      const [rows, at] = row < 6 ? [view.planes, 4 * row] : [view.screen, W_ROW];
      floats.set([rows[at], rows[at + 1], rows[at + 2], rowAt(rows, at, origin, 0, 1)], first + 4 * row);
    }
    const { magnification, depthPerDistance, headOn } = extremesOf(view);
    const eye = subtract(view.eye ?? origin, origin);
    const perFacing = view.eye ? pixelTolerance / headOn : 0;
    floats.set([...eye, depthPerDistance, pixelTolerance / magnification, view.leastW, perFacing], first + 28);
  }
  return words;
}

/**
 * The most pixels for a unit of length where clip w is 1, and the least clip w at a unit from the eye. Corners have
 * both. Nowhere in the picture is the product of the two more than `headOn`.
 */
function extremesOf({ screen, halfWidth, halfHeight }: ViewVolume): {
  magnification: number;
  depthPerDistance: number;
  headOn: number;
} {
  const [x, y, w] = [0, 4, W_ROW].map((at): Vec3 => [screen[at], screen[at + 1], screen[at + 2]]);
  let [magnification, depthPerDistance] = [0, Infinity];
  for (let corner = 0; corner < 4; corner++) {
    const across = addScaled(x, w, corner & 1 ? halfWidth : -halfWidth);
    const up = addScaled(y, w, corner & 2 ? halfHeight : -halfHeight);
    magnification = Math.max(magnification, mostStretch(across, up));
    depthPerDistance = Math.min(depthPerDistance, Math.abs(dot(w, unit(cross(across, up)))));
  }
  return { magnification, depthPerDistance, headOn: mostStretch(cross(x, w), cross(y, w)) };
}

/** Of the map with these two rows. */
function mostStretch(first: Vec3, second: Vec3): number {
  const [a, b, c] = [dot(first, first), dot(first, second), dot(second, second)];
  return Math.sqrt((a + c) / 2 + Math.hypot((a - c) / 2, b));
}
