import { NurbsLines } from 'nurbs-gpu/three';
import { cos, float, uniform, varying, vec3, vertexIndex } from 'three/tsl';
import { AdditiveBlending } from 'three/webgpu';
import { element, formatCount, setText, showFailure, showHeader } from '../page.js';
import { View } from '../view.js';
import { createFibres, FIBRE_COUNT, fibrePoints } from './fibres.js';
import { Readout } from './readout.js';
import { SampleControl } from './sample-control.js';

/** After a slow frame or a hidden tab, the animation goes on from where it was. */
const MAX_TIME_STEP = 0.25;

async function run(): Promise<void> {
  const view = new View(element('view'), [0, 5.2, 7.2]);
  const engine = await view.createEngine();
  setText('curves', formatCount(FIBRE_COUNT));

  const control = new SampleControl(engine.backend);
  const readout = new Readout();
  const animate = element<HTMLInputElement>('animate');
  animate.checked = !matchMedia('(prefers-reduced-motion: reduce)').matches;

  const batch = engine.curves(createFibres(), { dynamic: true });
  const lines = new NurbsLines(batch, { count: 2 });
  const verticesPerFibre = uniform(2);
  const hue = varying(float(vertexIndex).add(0.5).div(verticesPerFibre).floor().div(FIBRE_COUNT));
  lines.material.colorNode = cos(vec3(0.6, 2.4, 4.2).sub(hue.mul(4.6)))
    .mul(0.4)
    .add(0.6)
    .pow(3);
  lines.material.setValues({ transparent: true, opacity: 0.06, blending: AdditiveBlending, depthWrite: false });
  view.scene.add(lines);

  let time = 0;
  let lastStart = performance.now();
  for (;;) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    if (animate.checked) time += Math.min((start - lastStart) / 1000, MAX_TIME_STEP);
    lastStart = start;
    const points = fibrePoints(time);
    verticesPerFibre.value = control.points / FIBRE_COUNT;

    const evaluationStart = performance.now();
    batch.setPoints(points);
    lines.resample({ count: verticesPerFibre.value });
    await engine.finished();
    const evaluationMs = performance.now() - evaluationStart;

    await view.render();
    control.noteFrame(performance.now() - start);
    if (lines.result) await readout.noteFrame(lines.result, evaluationMs);
  }
}

showHeader();
run().catch(showFailure);
