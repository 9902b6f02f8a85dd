import type { Engine, NurbsSurface } from 'nurbs-gpu';
import { readModel } from 'nurbs-gpu/io';
import { NurbsMesh } from 'nurbs-gpu/three';
import {
  Box3,
  DoubleSide,
  MeshNormalNodeMaterial,
  PerspectiveCamera,
  Scene,
  Vector3,
  WebGPURenderer,
} from 'three/webgpu';
import type { Bench } from '../bench.js';
import { formatNumber } from '../format.js';
import { tiledPanel } from '../inputs.js';
import { type Findings, target } from '../report.js';
import { statOf, takeTurns, timeOnce } from '../timing.js';

const FACES = 1000;
const PIXELS = 512;
/** The camera jumps from each to the next, and from the last to the first. 1 shows the whole model. */
const ZOOMS = [1, 10, 1000];

interface Jump {
  readonly milliseconds: number;
  /** Of one more frame from the same place, which only draws. */
  readonly drawing: number;
  readonly triangles: number;
}

export async function follow({ gpu, cpu, quick, pace }: Bench): Promise<Findings> {
  const { surfaces } = await readModel(tiledPanel(FACES));
  const faces = surfaces.map(({ surface }) => surface);
  const rounds = quick ? 1 : pace.rounds;
  const [onGpu = [], onHost = []] = gpu?.device ? await race(gpu, gpu.device, cpu, faces, rounds) : [];
  const total = (jumps: readonly Jump[]): number => jumps.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  return {
    title: 'From a jump of the camera to a right picture',
    method: `A NurbsMesh of ${formatNumber(faces.length)} trimmed faces, to half a pixel, drawn by three.js at ${PIXELS} × ${PIXELS} pixels. On WebGPU that takes one frame. The host draws the mesh that it has, plans one for the view between frames, and draws again. Both end when the GPU is idle.`,
    tables: [
      {
        header: [
          'jump to a zoom of',
          'on the GPU, ms',
          'of which drawing',
          'triangles',
          'planned on the host, ms',
          'triangles',
          'ratio',
        ],
        rows: onGpu.map(({ milliseconds, drawing, triangles }, i) => {
          const host = onHost[i];
          const figures = [
            milliseconds,
            drawing,
            triangles,
            host.milliseconds,
            host.triangles,
            host.milliseconds / milliseconds,
          ];
          return [ZOOMS[i], ...figures].map((figure) => formatNumber(figure));
        }),
      },
    ],
    targets: target(
      'camera jumps on 1,000 faces: against planning on the host',
      total(onHost) / total(onGpu),
      'at least',
      10,
    ),
    data: { faces: faces.length, zooms: ZOOMS, onGpu, onHost },
  };
}

/** For each engine, the median of each jump. */
async function race(
  gpu: Engine,
  device: GPUDevice,
  cpu: Engine,
  faces: NurbsSurface[],
  rounds: number,
): Promise<Jump[][]> {
  const renderer = await new WebGPURenderer({ device, canvas: new OffscreenCanvas(PIXELS, PIXELS) }).init();
  const material = new MeshNormalNodeMaterial({ side: DoubleSide });
  const meshes = [gpu, cpu].map((engine) => new NurbsMesh(engine.surfaces(faces), { material }));
  const box = new Box3().setFromObject(meshes[1]);
  const size = box.getSize(new Vector3()).length();
  const centre = box.getCenter(new Vector3());
  const corners = faces.map((face) => new Vector3(...face.point(face.domainU[0], face.domainV[0])));
  const aim = corners.reduce((best, point) => (point.distanceTo(centre) < best.distanceTo(centre) ? point : best));
  const camera = new PerspectiveCamera(50, 1, 1e-4 * size, 10 * size);

  const tour = (mesh: NurbsMesh) => async (): Promise<Jump[]> => {
    const scene = new Scene().add(mesh);
    const jumps: Jump[] = [];
    for (const zoom of ZOOMS) {
      camera.position
        .set(0.2, -0.5, 0.85)
        .multiplyScalar(size / zoom)
        .add(aim);
      camera.lookAt(aim);
      const [milliseconds] = await timeOnce(async () => {
        renderer.render(scene, camera);
        if (mesh.batch.engine === cpu) {
          await mesh.refined();
          renderer.render(scene, camera);
        }
        await gpu.finished();
      });
      const [drawing] = await timeOnce(() => {
        renderer.render(scene, camera);
        return gpu.finished();
      });
      jumps.push({ milliseconds, drawing, triangles: (await mesh.triangleCounts()).drawn });
    }
    return jumps;
  };
  const tours = await takeTurns(rounds, meshes.map(tour));
  for (const mesh of meshes) {
    mesh.dispose();
    mesh.batch.dispose();
  }
  material.dispose();
  renderer.dispose();
  return tours.map((own) =>
    own[0].map(({ triangles }, i) => ({
      triangles,
      drawing: statOf(own.map((jumps) => jumps[i].drawing)).median,
      milliseconds: statOf(own.map((jumps) => jumps[i].milliseconds)).median,
    })),
  );
}
