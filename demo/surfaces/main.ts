import type { MeshVertices } from 'nurbs-gpu';
import { type MeshDetail, NurbsMesh, type SurfaceIntersection } from 'nurbs-gpu/three';
import { Mesh } from 'three/webgpu';
import { choose, element, formatCount, setText, showFailure, showHeader } from '../page.js';
import { View } from '../view.js';
import { errorMap } from './error-map.js';
import { createPart } from './part.js';
import { colored, light, shaded, zebra } from './studio.js';
import { createWaves, wavePoints } from './waves.js';

const WAVE_GRID = 1000;
const ABOUT = {
  Part: 'A trimmed solid whose faces are meshed apart and sewn where they meet.',
  Waves: 'One bicubic surface, evaluated anew on a million vertices in every frame.',
};
const LEGEND = {
  Shaded: '',
  Zebra: 'Stripes run on unbroken wherever the normals do.',
  Error: 'Distance from de Boor: blue is none, and red is the tolerance.',
};

async function run(): Promise<void> {
  const view = new View(element('view'), [4.2, 4.4, 5.8], { antialias: true });
  const engine = await view.createEngine();
  view.renderer.shadowMap.enabled = true;
  light(view.scene);
  const meshes = {
    Part: new NurbsMesh(engine.surfaces(createPart()), { edges: { color: 0x0b0e14, width: 1.5 } }),
    Waves: new NurbsMesh(engine.surfaces(createWaves(), { dynamic: true }), { count: 2 }),
  };
  Object.assign(meshes.Part, { castShadow: true, receiveShadow: true });
  const errors = new Mesh(undefined, colored);
  view.scene.add(meshes.Part, meshes.Waves, errors);

  let changed = true;
  const change = (): void => {
    changed = true;
  };
  const model = choose('models', ['Part', 'Waves'] as const, change);
  const look = choose('looks', ['Shaded', 'Zebra', 'Error'] as const, change);
  const [tolerance, follow, wireframe] = ['tolerance', 'follow', 'wireframe'].map((id) =>
    element<HTMLInputElement>(id),
  );
  for (const input of [tolerance, follow, wireframe]) input.addEventListener('input', change);
  const isMoving = (): boolean => model.value === 'Waves' && look.value !== 'Error' && !wireframe.checked;

  async function apply(): Promise<void> {
    const mesh = meshes[model.value];
    const distance = 10 ** tolerance.valueAsNumber;
    follow.disabled = isMoving() || look.value === 'Error';
    const following = follow.checked && !follow.disabled;
    tolerance.disabled = isMoving() || following;
    const detail: MeshDetail = isMoving() ? { count: WAVE_GRID } : following ? {} : { tolerance: distance };
    mesh.resample(detail);
    mesh.material = look.value === 'Zebra' ? zebra : shaded;
    for (const material of [shaded, zebra, colored])
      Object.assign(material, { wireframe: wireframe.checked, needsUpdate: true });
    errors.visible = look.value === 'Error';
    for (const each of Object.values(meshes)) each.visible = each === mesh && !errors.visible;
    setText('tolerance-value', distance.toPrecision(2));
    setText(
      'about',
      ABOUT[model.value] +
        (model.value === 'Waves' && !isMoving() ? ' For this look it stands still, meshed to the tolerance.' : ''),
    );
    setText('legend', LEGEND[look.value]);
    setText('picked', 'Nothing');
    const vertices = await describe(mesh);
    if (!errors.visible || !vertices) return;
    const { geometry, worst } = errorMap(mesh.batch, vertices, distance);
    errors.geometry.dispose();
    errors.geometry = geometry;
    setText('legend', `${LEGEND.Error} The greatest is ${worst.toPrecision(2)}.`);
  }

  async function describe({ result, batch }: NurbsMesh): Promise<MeshVertices | undefined> {
    setText('mesh', `${formatCount(result.count)} vertices`);
    if (isMoving()) return undefined;
    const read = (await result.read()) as MeshVertices;
    const counts = {
      triangles: read.indices.length / 3,
      faces: batch.surfaceCount,
      'open edges': read.openEdges.length / 2,
    };
    setText(
      'mesh',
      Object.entries(counts)
        .map(([name, count]) => `${name}: ${formatCount(count)}`)
        .join('\n'),
    );
    return read;
  }

  view.renderer.domElement.addEventListener('pointermove', (event) => {
    // Picking on moving points would mesh them anew each time.
    if (event.buttons !== 0 || isMoving()) return;
    const hit = view.aim(event).intersectObject(meshes[model.value])[0] as SurfaceIntersection | undefined;
    setText('picked', hit ? `Face ${hit.index} at (${hit.u.toFixed(3)}, ${hit.v.toFixed(3)})` : 'Nothing');
  });

  const still = matchMedia('(prefers-reduced-motion: reduce)').matches;
  for (let shown = -1, time = 0; ; ) {
    await new Promise(requestAnimationFrame);
    if (changed) {
      changed = false;
      await apply();
    }
    const start = performance.now();
    if (isMoving() && !still) meshes.Waves.batch.setPoints(wavePoints(time));
    await view.render();
    time += Math.max(1 / 120, Math.min((performance.now() - start) / 1000, 0.2));
    setText('frame', `${(performance.now() - start).toFixed(0)} ms`);
    if (shown !== meshes[model.value].result.count) await describe(meshes[model.value]);
    shown = meshes[model.value].result.count;
  }
}

showHeader();
run().catch(showFailure);
