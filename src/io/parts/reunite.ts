import type { Work } from '../../base/pace.js';
import { type Bounds, boundsAround, boundsOf, sizeOf } from '../../geometry/bounds.js';
import { transformPoints } from '../../geometry/operations/transform.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import { surfaceData } from '../../geometry/surface/surface.js';
import { addScaled, distanceToSegment, scaled } from '../../geometry/vectors.js';
import { openPart } from '../../mesh/mesh-part.js';
import { stretchOf } from '../affine.js';
import { looseFaces } from '../mesh/part-mesher.js';
import { fromSurfaces } from './assembly-of.js';
import { modelOf } from './flat-model.js';
import type { Assembly, PartContent, PartShape } from './part.js';
import { join, select } from './select.js';
import { placementsOf, totalOf } from './tree.js';

/** The open edges of a part's loose faces, as pairs of points. */
interface Rim {
  readonly segments: Float64Array;
  readonly tolerance: number;
}

type PlacedRim = Rim & { readonly part: number; readonly box: Bounds };

/** Of a part's size. */
const ROUGH_TOLERANCE = 2e-3;
const PROBES = 12;
const COPIES_PROBED = 4;
/** Beyond this many placed faces, instancing is worth more than a closed shell. */
const MAX_MOVED_FACES = 50_000;

/**
 * A subfigure may be a piece of another's shell, as the wall of a hole is. It could not be sewn as a part of its own,
 * so its faces move to the root, with those that they meet.
 */
export function* reunite(assembly: Assembly): Work<Assembly> {
  const { parts, tree } = assembly;
  const counts = parts.map(({ shapes }) => shapes.filter((shape) => 'surface' in shape).length);
  if (totalOf(tree, counts.map(Math.sign)) < 2) return assembly;
  const rims = new Map<number, Rim>();
  // The root comes last, since it is often the largest, and is not needed if all others are closed.
  for (const part of [...parts.keys()].sort((a, b) => Number(a === tree.part) - Number(b === tree.part))) {
    if (counts[part] === 0 || (part === tree.part && rims.size === 0)) continue;
    const rim = yield* rimOf(parts[part]);
    if (rim.segments.length > 0) rims.set(part, rim);
  }
  if (
    totalOf(
      tree,
      counts.map((count, part) => (rims.has(part) ? count : 0)),
    ) > MAX_MOVED_FACES
  )
    return assembly;

  const placed: PlacedRim[] = [];
  for (const { part, matrix } of placementsOf(tree)) {
    const rim = rims.get(part);
    if (!rim) continue;
    const segments = transformPoints(rim.segments, Float64Array.from(matrix));
    placed.push({ part, segments, tolerance: rim.tolerance * stretchOf(matrix), box: boundsOf(segments) });
    yield;
  }
  const moving = new Set<PartShape>();
  const probed = new Uint32Array(parts.length);
  for (const rim of placed) {
    if (probed[rim.part]++ >= COPIES_PROBED) continue;
    for (const part of yield* closedBy(rim, placed)) {
      for (const shape of parts[part].shapes) if ('surface' in shape) moving.add(shape);
    }
  }
  if (moving.size === 0) return assembly;
  const { surfaces } = modelOf(
    { name: '', units: null, warnings: [] },
    select(assembly, (shape) => moving.has(shape)),
  );
  return join(
    fromSurfaces(surfaces),
    select(assembly, (shape) => !moving.has(shape)),
  );
}

function* rimOf({ shapes }: PartContent): Work<Rim> {
  const surfaces = shapes.flatMap((shape) => ('surface' in shape ? [shape.surface] : []));
  const tolerance =
    ROUGH_TOLERANCE * (sizeOf(boundsAround(surfaces.map((surface) => surfaceData(surface).points))) || 1);
  const work = openPart(looseFaces(surfaces), { tolerance, sewing: tolerance / 10 });
  let turn = work.next();
  // Its shares are not those of the reading.
  for (; !turn.done; turn = work.next()) yield;
  const { job, edges } = turn.value;
  const { joints } = job.store;
  const segments: number[] = [];
  for (const edge of edges) {
    for (let step = edge; step && !step.wall?.sibling; step = step.next)
      segments.push(...pointAt(joints, step.start), ...pointAt(joints, step.end));
  }
  return { segments: Float64Array.from(segments), tolerance };
}

/** If other rims run along all of this one: their parts, and its own. */
function* closedBy(rim: PlacedRim, all: readonly PlacedRim[]): Work<Set<number>> {
  const parts = new Set([rim.part]);
  for (let probe = 0; probe < PROBES; probe++) {
    const segment = Math.floor((probe / PROBES) * (rim.segments.length / 6));
    const middle = addScaled(
      scaled(pointAt(rim.segments, 2 * segment), 0.5),
      pointAt(rim.segments, 2 * segment + 1),
      0.5,
    );
    const met = all.find((other) => other !== rim && passes(other, middle, rim.tolerance + other.tolerance));
    if (!met) return new Set();
    parts.add(met.part);
    yield;
  }
  return parts;
}

function passes({ segments, box }: PlacedRim, point: Vec3, reach: number): boolean {
  if (point.some((value, axis) => value < box.min[axis] - reach || value > box.max[axis] + reach)) return false;
  for (let end = 0; 3 * end < segments.length; end += 2) {
    if (distanceToSegment(point, pointAt(segments, end), pointAt(segments, end + 1)) <= reach) return true;
  }
  return false;
}
