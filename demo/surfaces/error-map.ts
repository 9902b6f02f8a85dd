import type { MeshVertices, SurfaceBatch } from 'nurbs-gpu';
import { BufferAttribute, BufferGeometry, Color, Vector3 } from 'three/webgpu';

/** Shares of a triangle's corners: the middles of its edges, and its centre. */
const PROBES = [
  [0.5, 0.5, 0],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
  [1 / 3, 1 / 3, 1 / 3],
];

/** A copy of the mesh in which each triangle has the colour of its distance from de Boor's surface. */
export function errorMap(
  batch: SurfaceBatch,
  mesh: MeshVertices,
  tolerance: number,
): { geometry: BufferGeometry; worst: number } {
  const { positions, normals, uvs, indices, triangleOffsets } = mesh;
  const colors = new Float32Array(3 * indices.length);
  const [color, onMesh, onSurface, normal] = [new Color(), new Vector3(), new Vector3(), new Vector3()];
  let worst = 0;
  for (let index = 0; index < batch.surfaceCount; index++) {
    const surface = batch.surface(index);
    for (let at = 3 * triangleOffsets[index]; at < 3 * triangleOffsets[index + 1]; at += 3) {
      const distances = PROBES.map((shares) => {
        const mix = (values: Float64Array, size: number, axis: number): number =>
          shares.reduce((sum, share, corner) => sum + share * values[size * indices[at + corner] + axis], 0);
        const [[point, byV], [byU]] = surface.derivatives(mix(uvs, 2, 0), mix(uvs, 2, 1));
        normal.fromArray(byU).cross(onSurface.fromArray(byV)).normalize();
        // Across the surface: equal parameters need not mean the nearest point.
        return Math.abs(
          onMesh
            .set(mix(positions, 3, 0), mix(positions, 3, 1), mix(positions, 3, 2))
            .sub(onSurface.fromArray(point))
            .dot(normal),
        );
      });
      worst = Math.max(worst, ...distances);
      color.setHSL(0.62 * Math.max(0, 1 - Math.max(...distances) / tolerance), 0.85, 0.4);
      for (let corner = 0; corner < 3; corner++) color.toArray(colors, 3 * (at + corner));
    }
  }
  const unindexed = (values: Float64Array): BufferAttribute =>
    new BufferAttribute(
      colors.map((_, at) => values[3 * indices[Math.floor(at / 3)] + (at % 3)]),
      3,
    );
  const geometry = new BufferGeometry()
    .setAttribute('position', unindexed(positions))
    .setAttribute('normal', unindexed(normals))
    .setAttribute('color', new BufferAttribute(colors, 3));
  return { geometry, worst };
}
