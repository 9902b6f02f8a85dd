import { checkLimit } from '../../base/checks.js';
import { MAX_VERTICES } from '../../base/limits.js';
import type { Pacer } from '../../base/pace.js';
import type { Engine } from '../../engine/types.js';
import { dataOf, type NurbsCurve } from '../../geometry/curve.js';
import type { PartMeshSettings } from '../../mesh/part-mesh.js';
import type { PartContent } from '../parts/part.js';
import { joined } from './join-pieces.js';
import type { MeshPart, PartLine } from './model-mesh.js';
import { traceCurves } from './trace-curves.js';

/** In faces of a solid, for the progress. */
export const CURVE_WEIGHT = 0.05;
/** Control points in one batch of curves. It bounds the time between two pauses. */
const POINTS_AT_ONCE = 2000;

export async function meshCurves(
  { shapes, looks }: PartContent,
  settings: PartMeshSettings,
  pacer: Pacer,
  engine: Engine | undefined,
): Promise<Pick<MeshPart, 'lines' | 'linePositions'>> {
  const lines: PartLine[] = [];
  const chunks: Float64Array[] = [];
  for (let next = 0, vertices = 0, curve = 0; next < shapes.length; ) {
    const members: { shape: number; look: number; curve: NurbsCurve }[] = [];
    for (let points = 0; next < shapes.length && points < POINTS_AT_ONCE; next++) {
      const member = shapes[next];
      if (!('curve' in member)) continue;
      members.push({ shape: next, look: member.look, curve: member.curve });
      points += dataOf(member.curve).weights.length;
    }
    if (members.length === 0) break;
    const curves = members.map((member) => member.curve);
    const { positions, offsets, jumps } = await traceCurves(curves, settings, engine);
    for (let i = 0, jump = 0; i < members.length; i++, curve++) {
      const { shape, look } = members[i];
      for (let from = offsets[i]; from < offsets[i + 1]; ) {
        while (jumps[jump] <= from) jump++;
        const to = Math.min(jumps[jump] ?? Infinity, offsets[i + 1]);
        const range = { firstVertex: vertices + from, vertexCount: to - from, look, shape, curve };
        lines.push(Object.assign(range, looks[look]));
        from = to;
      }
    }
    chunks.push(positions);
    vertices += positions.length / 3;
    checkLimit('vertices', vertices, MAX_VERTICES, 'allow a larger tolerance');
    await pacer.advance(CURVE_WEIGHT * members.length);
  }
  return { lines, linePositions: chunks.length === 1 ? chunks[0] : joined(chunks) };
}
