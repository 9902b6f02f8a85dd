import { deBoorTriangle } from 'nurbs-gpu';
import { element, showFailure, showHeader } from '../page.js';
import { Controls } from './controls.js';
import { beginStrip } from './knot-strip.js';
import { Model } from './model.js';
import { ACCENT, BACKGROUND, TEXT } from './notation.js';
import { Sketch } from './sketch.js';
import { beginStage, polylinesOf } from './stage.js';
import { corners } from './views/corners.js';
import { crossings } from './views/crossings.js';
import { envelope } from './views/envelope.js';
import { matrix } from './views/matrix.js';
import { refinement } from './views/refinement.js';

showHeader();
const model = new Model();
const controls = new Controls(model, [corners, matrix, refinement, envelope, crossings], changed);
const stage = new Sketch(element<SVGSVGElement>('stage'), changed);
const strip = new Sketch(element<SVGSVGElement>('strip'), changed);
let scheduled = false;

function changed(): void {
  controls.show();
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    scheduled = false;
    element('notice').hidden = true;
    draw().catch(showFailure);
  });
}

async function draw(): Promise<void> {
  const { curve, t } = model;
  const { view, option } = controls;
  const scene = { model, stage, strip, option, span: deBoorTriangle(curve, t).span };
  beginStage(stage, model);
  beginStrip(strip, model, scene.span);
  element('findings').replaceChildren(...(await view.draw(scene)));
  for (const line of await polylinesOf([curve])) stage.polyline(line, TEXT, 2.5, { class: 'curve' });
  if (view.mark) view.mark(scene);
  else stage.dot(curve.point(t), ACCENT, 6.5, { stroke: BACKGROUND, 'stroke-width': 2 });
  stage.end();
  strip.end();
}

addEventListener('resize', changed);
changed();
