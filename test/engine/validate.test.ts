import { createEngine, validate } from 'nurbs-gpu';
import { expect, test } from 'vitest';
import { circle } from '../support/curves.ts';
import { expectRejection } from '../support/refusal.ts';

const engine = await createEngine({ backend: 'cpu' });
const curves = [circle(1), circle(2, [0, 0, 7])];

test('finds errors that were planted, with their size and place', async () => {
  const result = engine.curves(curves).sample({ count: 50 });
  result.store.hostPositions[3 * 57 + 1] += 0.4;
  result.store.hostPositions[3 * 3] -= 0.3;
  const { checked, size, position, d1 } = await validate(result);
  expect([checked, size, d1]).toEqual([100, 9, undefined]);
  expect(position.max).toBeCloseTo(0.4, 12);
  expect(position.rms).toBeCloseTo(0.05, 12);
  expect(position.relative).toBeCloseTo(0.4 / 9, 12);
  expect(position.worst).toEqual({ vertex: 57, curve: 1, parameter: expect.closeTo((4 * 7) / 49, 12) });
});

test('names the parameter of an evaluated vertex, and counts NaN as infinitely wrong', async () => {
  const result = engine.curves(curves).evaluate([3, 0.25, 1], { curve: [1, 0, 1] });
  result.store.hostPositions[4] = Number.NaN;
  const { position } = await validate(result);
  expect(position).toMatchObject({ max: Infinity, worst: { vertex: 1, curve: 0, parameter: 0.25 } });
});

test('maxVertices spreads its checks over the whole result', async () => {
  const result = engine.curves(curves).sample({ count: 5000, derivatives: 2 });
  result.store.hostPositions.fill(99, 3 * 9900);
  const { checked, position, d2 } = await validate(result, { maxVertices: 100 });
  expect(checked).toBe(100);
  expect(position.worst?.vertex).toBeGreaterThanOrEqual(9900);
  expect(d2?.relative).toBeLessThan(1e-12);
});

test('judges a dynamic batch by the points it had at the call', async () => {
  const batch = engine.curves(curves, { dynamic: true });
  batch.setPoints(circle(3).points);
  const result = batch.sample({ perSpan: 5 });
  const pending = validate(result);
  batch.setPoints(circle(4).points);
  expect((await pending).position.max).toBeLessThan(1e-14);
  await expectRejection(validate(result), 'batch-changed', /after this result was made/);
});

test('an empty result has no error and no worst vertex', async () => {
  const { position } = await validate(engine.curves([]).sample({ count: 2 }));
  expect(position).toEqual({ max: 0, rms: 0, relative: 0, worst: null });
});

test('refuses what is not a result', async () => {
  await expectRejection(validate(engine.curves(curves)), 'invalid-argument', /a result of evaluate/);
});
