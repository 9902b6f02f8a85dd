import * as withSimd from 'nurbs-gpu';
import { expect, test, vi } from 'vitest';
import { sharedWorkspace } from '../../../src/base/simd/workspace.ts';
import { circle, wave } from '../../support/curves.ts';
import { referenceCurves } from '../../support/reference.ts';
import { referenceSurfaces } from '../../support/surfaces.ts';

const engine = await withSimd.createEngine({ backend: 'cpu' });
const same = (a, b) => a.length === b.length && a.every((value, i) => value === b[i]);

/** All that the CPU backend can do, with one copy of the library. */
async function everything({ createEngine, NurbsCurve, NurbsSurface }) {
  const own = await createEngine({ backend: 'cpu' });
  const curves = referenceCurves.map(({ curve }) => new NurbsCurve(curve.toJSON()));
  const points = new Float64Array(3 * 8 * 700).map((_, i) => Math.sin(i * i));
  const batches = [
    own.curves([...curves, ...curves]),
    ...[1, 3, 5].map((degree) => own.curves({ degree, points, counts: 8 })),
  ];
  const results = batches.flatMap((batch) => [
    ...[0, 1, 2].map((derivatives) => batch.sample({ perSpan: 7, derivatives })),
    batch.tessellate({ tolerance: 0.01 * Math.hypot(...batch.bounds.max) }),
  ]);
  for (const [curve, { domain, knots }] of curves.entries()) {
    const steps = Array.from({ length: 2500 }, (_, i) => domain[0] + (domain[1] - domain[0]) * ((i * Math.SQRT2) % 1));
    const inside = knots.filter((knot) => knot >= domain[0] && knot <= domain[1]);
    results.push(batches[0].evaluate([...steps, ...inside], { curve, derivatives: curve % 3 }));
  }
  const nets = referenceSurfaces.map(({ surface }) => new NurbsSurface(surface.toJSON()));
  const surfaces = own.surfaces(nets);
  results.push(surfaces.sample({ count: [5, 451] }));
  for (const [surface, { domainU, domainV }] of nets.entries())
    results.push(surfaces.evaluate([domainU[0], domainV[1]], { surface }));
  const read = await Promise.all(results.map((result) => result.read()));
  return read.flatMap(Object.values);
}

test('where WebAssembly is forbidden, JavaScript gives the same numbers', async () => {
  expect(sharedWorkspace()).toBeDefined();
  const expected = await everything(withSimd);
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  try {
    const plain = await everything(await import('nurbs-gpu'));
    expect((await import('../../../src/base/simd/workspace.ts')).sharedWorkspace()).toBeUndefined();
    expect(plain.map((values, i) => same(values, expected[i]))).toEqual(expected.map(() => true));
  } finally {
    vi.unstubAllGlobals();
  }
});

test.each([
  ['sample', { count: 7000 }],
  ['tessellate', { tolerance: 1e-7 }],
])(
  'a large result of %s reads the same again, whatever became of the first copy and of its batch',
  async (call, how) => {
    for (const change of [() => {}, (batch) => batch.replace(0, circle(5)), (batch) => batch.dispose()]) {
      const batch = engine.curves(Array.from({ length: 10 }, () => circle()));
      const result = batch[call]({ ...how, derivatives: 1 });
      const first = await result.read();
      const kept = structuredClone(first, { transfer: [first.positions.buffer, first.d1.buffer] });
      change(batch);
      const second = await result.read();
      expect(result.count).toBeGreaterThanOrEqual(70_000);
      expect(kept.positions.buffer.byteLength).toBe(24 * result.count);
      expect(same(second.positions, kept.positions) && same(second.d1, kept.d1)).toBe(true);
    }
  },
);

test('only a large result that is filled again gets a memory, and only so many do', async () => {
  const batch = engine.curves([wave(3, 9)]);
  const expected = await batch.sample({ count: 70_000 }).read();
  const hasMemory = ({ store }) => store.hostPositions.byteOffset > 0;
  const refilled = (count) => batch.sample({ count, into: batch.sample({ count }) });
  expect([batch.sample({ count: 70_000 }), refilled(1000)].some(hasMemory)).toBe(false);
  const results = Array.from({ length: 20 }, () => refilled(70_000));
  expect(results.filter(hasMemory)).toHaveLength(16);
  for (const result of results) {
    expect(same((await result.read()).positions, expected.positions)).toBe(true);
    result.dispose();
  }
  expect(hasMemory(refilled(70_000))).toBe(true);
});

test('more coefficients than the kernels can hold at once are evaluated in turns', async () => {
  const batch = engine.curves([wave(3, 20_000)]);
  const scattered = Array.from({ length: 60_000 }, (_, i) => (i * Math.SQRT2) % 1);
  for (const result of [batch.sample({ perSpan: 3 }), batch.evaluate(scattered)]) {
    expect((await withSimd.validate(result, { maxVertices: 3000 })).position.relative).toBeLessThan(1e-10);
  }
});
