import { createEngine, NurbsCurve, validate } from 'nurbs-gpu';
import cases from '../test/fixtures/curves.json';
import { formatError, markdownTable } from './table.js';

const PER_SPAN = 2000;

/** The worst error of each backend and kind of batch on the reference curves. */
export default async function accuracy(): Promise<string> {
  const rows: string[][] = [];
  let adapter = '';
  for (const backend of ['webgpu', 'cpu'] as const) {
    const engine = await createEngine({ backend });
    const info = engine.device?.adapterInfo;
    if (info) adapter = `${info.vendor} ${info.architecture} ${info.description}`;
    for (const dynamic of [false, true]) {
      const worst = [0, 0, 0];
      for (const options of cases) {
        const batch = engine.curves([new NurbsCurve(options)], { dynamic });
        const { position, d1, d2 } = await validate(batch.sample({ perSpan: PER_SPAN, derivatives: 2 }));
        for (const [i, error] of [position, d1, d2].entries())
          worst[i] = Math.max(worst[i], error?.relative ?? Number.NaN);
      }
      rows.push([backend, dynamic ? 'dynamic' : 'static', ...worst.map(formatError)]);
    }
    engine.dispose();
  }
  const table = markdownTable(['backend', 'batch', 'position', 'first derivative', 'second derivative'], rows);
  return `Adapter: ${adapter}\n${cases.length} curves, ${PER_SPAN} samples a span\n\n${table}`;
}
