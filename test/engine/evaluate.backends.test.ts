import { NurbsCurve } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { enginesUnderTest, expectVertices, positionBound } from '../support/backends.ts';
import { circle, wave } from '../support/curves.ts';
import { largestDistance, steps } from '../support/measure.ts';
import { referenceCurve } from '../support/reference.ts';
import { expectRefusal } from '../support/refusal.ts';

describe.each(await enginesUnderTest())('%s', (_, engine) => {
  const curves = [wave(3, 400), wave(5, 4), wave(1, 9), wave(3, 2, 1)];
  const batch = engine.curves(curves);
  const scattered = steps(0, 9999, 10_000).map((i) => (i * Math.SQRT2) % 1);

  test.each([Array, Float64Array, Float32Array])('takes parameters in any order, in a %o', async (List) => {
    const parameters = List.from(scattered);
    const result = batch.evaluate(parameters, { curve: 1, derivatives: 2 });
    await expectVertices(engine, result, curves, (_, index) => (index === 1 ? [...parameters] : []));
    expect([...(await result.read()).offsets]).toEqual([0, 0, 10_000, 10_000, 10_000]);
  });

  test('takes a curve for each parameter', async () => {
    const curve = scattered.map((_, i) => (i * i + (i >> 3)) % 4);
    const { positions, offsets } = await batch.evaluate(scattered, { curve }).read();
    const expected = scattered.map((t, i) => curves[curve[i]].point(t));
    expect(largestDistance(positions, expected)).toBeLessThan(positionBound(engine, curves));
    expect(offsets).toHaveLength(0);
  });

  test('gives offsets where the curve indices rise', async () => {
    const { offsets } = await batch.evaluate([0, 1, 0.5, 1], { curve: Uint32Array.of(0, 0, 2, 3) }).read();
    expect([...offsets]).toEqual([0, 2, 2, 3, 4]);
  });

  test('takes the right side at a knot, and the left just before it', async () => {
    const curve = referenceCurve('corner and jump');
    const parameters = curve.knots.flatMap((t) => (t > curve.domain[0] ? [t, t * (1 - Number.EPSILON)] : [t]));
    const result = engine.curves([curve]).evaluate(parameters, { derivatives: 1 });
    await expectVertices(engine, result, [curve], () => parameters);
  });

  test('addresses a curve of 50,000 spans finer than float32 could', async () => {
    const long = [wave(3, 50_000)];
    const parameters = steps(0.99999, 1, 200);
    await expectVertices(engine, engine.curves(long).evaluate(parameters, { derivatives: 1 }), long, () => parameters);
  });

  test('clamps a parameter that is within rounding of the domain', async () => {
    const curve = new NurbsCurve({
      degree: 1,
      points: [
        [0, 0],
        [1, 1],
      ],
      knots: [0.1, 0.1, 0.3, 0.3],
    });
    for (const parameters of [[0.1 - 1e-17, 0.1 + 0.2], Float32Array.of(0.099999994, 0.3)]) {
      await expectVertices(engine, engine.curves([curve]).evaluate(parameters), [curve], () => [0.1, 0.3]);
    }
  });

  test('does not mind the array changing after the call', async () => {
    const parameters = Float64Array.of(1, 2);
    const result = engine.curves([circle()]).evaluate(parameters);
    parameters.fill(0);
    await expectVertices(engine, result, [circle()], () => [1, 2]);
  });

  test('no parameters give no vertices', async () => {
    expect((await batch.evaluate([]).read()).positions).toHaveLength(0);
    expect((await engine.curves([]).evaluate(new Float32Array()).read()).positions).toHaveLength(0);
  });

  test.each([
    [[0.5, 1.001], {}, 'invalid-parameter', /parameters\[1\] is 1.001, outside the domain \[0, 1\] of curve 0/],
    [[-1e-9], {}, 'invalid-parameter', /outside the domain/],
    [[Number.NaN], {}, 'invalid-parameter', /is NaN/],
    [['0.5'], {}, 'invalid-parameter', /the string '0.5'/],
    [0.5, {}, 'invalid-argument', /must be a list of numbers or a GPUBuffer/],
    [[0], { curve: 4 }, 'invalid-argument', /curve must be an integer from 0 to 3, not 4/],
    [[0, 0], { curve: [0] }, 'invalid-argument', /1 curve indices given, 2 needed/],
    [[0, 0], { curve: [0, -1] }, 'invalid-argument', /curve\[1\] must be an integer/],
    [[0], { curve: [0.5] }, 'invalid-argument', /curve\[0\] must be an integer/],
    [[0], { count: 1 }, 'invalid-argument', /goes with parameters in a GPUBuffer/],
  ])('refuses %j with %j', (parameters, options, code, message) => {
    expectRefusal(() => batch.evaluate(parameters, options), code, message);
  });
});
