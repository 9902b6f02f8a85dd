import { NurbsLines } from 'nurbs-gpu/three';
import { Vector3 } from 'three/webgpu';
import { element, formatCount, setText, showFailure, showHeader } from '../page.js';
import { View } from '../view.js';
import { Editor } from './editor.js';
import { growFur } from './fur.js';
import { Wind } from './wind.js';
import { Zoom } from './zoom.js';

const STRANDS_ON_GPU = 100_000;
const STRANDS_IN_SOFTWARE = 2000;
const MAX_TIME_STEP = 0.25;

async function run(): Promise<void> {
  const view = new View(element('view'), [0, 1.2, 7.8]);
  const engine = await view.createEngine();
  const hardware = engine.device && !engine.device.adapterInfo?.isFallbackAdapter;
  const count =
    Number(new URLSearchParams(location.search).get('strands')) || (hardware ? STRANDS_ON_GPU : STRANDS_IN_SOFTWARE);
  setText('strands', formatCount(count));

  const { curves, rest, colors } = growFur(count);
  const batch = engine.curves(curves, { dynamic: true });
  const wind = new Wind(batch, rest);
  const lines = new NurbsLines(batch, { width: 1 });
  lines.followBoundPoints = false;
  for (const [index, color] of colors.entries()) lines.setColorAt(index, color);
  view.scene.add(lines);

  let moved = true;
  const editor = new Editor(view, lines, (point, place) => {
    wind.pin(point, place);
    moved = true;
  });
  const zoom = new Zoom(view);
  element('zoom').addEventListener('click', async () => {
    if (zoom.isIn) return zoom.moveTo();
    await batch.fetchPoints();
    const place = editor.selected ?? { index: nearestStrand(rest, count, view.camera.position), parameter: 0.85 };
    editor.select(place);
    zoom.moveTo(new Vector3(...batch.curve(place.index).point(place.parameter)));
  });
  onSlider('width', (width) => Object.assign(lines, { width }).width);
  onSlider('tolerance', (exponent) => {
    lines.resample({ pixelTolerance: 2 ** exponent });
    return 2 ** exponent;
  });
  const animate = element<HTMLInputElement>('animate');
  animate.checked = !matchMedia('(prefers-reduced-motion: reduce)').matches;

  let time = 0;
  let last = performance.now();
  let tally = { since: last, frames: 0 };
  for (;;) {
    await new Promise(requestAnimationFrame);
    const now = performance.now();
    const seconds = Math.min((now - last) / 1000, MAX_TIME_STEP);
    last = now;
    if (animate.checked) time += seconds;
    if (animate.checked || moved) {
      wind.blow(time);
      lines.resample();
      moved = false;
    }
    zoom.advance(seconds);
    editor.update();
    await view.render();

    tally.frames++;
    if (performance.now() - tally.since < 1000) continue;
    setText('frame', `${((performance.now() - tally.since) / tally.frames).toFixed(1)} ms`);
    const { drawn, wanted } = await lines.readVertexCounts();
    setText('vertices', formatCount(drawn) + (wanted > drawn ? `, of ${formatCount(wanted)} wanted` : ''));
    tally = { since: performance.now(), frames: 0 };
  }
}

/** `apply` returns the value to show. It also runs once at the start. */
function onSlider(id: string, apply: (value: number) => number): void {
  const slider = element<HTMLInputElement>(id);
  const update = (): void => setText(`${id}-value`, String(apply(slider.valueAsNumber)));
  slider.addEventListener('input', update);
  update();
}

/** The strand whose tip, at rest, is nearest to a place. */
function nearestStrand(rest: Float32Array, count: number, place: Vector3): number {
  const stride = rest.length / count;
  const distance = (strand: number): number =>
    new Vector3().fromArray(rest, stride * (strand + 1) - 4).distanceTo(place);
  return [...Array(count).keys()].reduce((best, strand) => (distance(strand) < distance(best) ? strand : best));
}

showHeader();
run().catch(showFailure);
