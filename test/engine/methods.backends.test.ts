import fc from 'fast-check';
import { NurbsCurve, NurbsError, validate } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { CONTRACT, enginesUnderTest } from '../support/backends.ts';
import { anyCurve, probingParameters } from '../support/curves.ts';
import { coordinateRounding } from '../support/measure.ts';
import { referenceCurves } from '../support/reference.ts';
import { expectRefusal } from '../support/refusal.ts';

const SEED = 5;
const [[name, engine]] = await enginesUnderTest();

async function expectContract(curve: NurbsCurve, method: string, contract: typeof CONTRACT.cpu) {
  const batch = engine.curves([curve], { method });
  const { size, position, d1 } = await validate(batch.evaluate(probingParameters(curve), { derivatives: 1 }));
  expect(position.max).toBeLessThanOrEqual(contract.position * size + coordinateRounding([curve]));
  expect(d1?.relative).toBeLessThanOrEqual(contract.derivative);
  batch.dispose();
}

describe.each(['recurrence', 'knot-insertion', 'divided-difference'])(`${name}, %s`, (method) => {
  test.each(referenceCurves)('$name meets the contract', ({ curve }) =>
    expectContract(curve, method, CONTRACT[engine.backend]),
  );

  test(`a random curve is right or refused, never wrong (seed ${SEED})`, async () => {
    const stable = method === 'recurrence';
    const numRuns = engine.device ? 60 : 1000;
    let refused = 0;
    const property = fc.asyncProperty(anyCurve, (curve) =>
      expectContract(curve, method, CONTRACT[stable ? engine.backend : 'webgpu']).catch((error) => {
        if (stable || !(error instanceof NurbsError && /too many digits/.test(error.message))) throw error;
        refused++;
      }),
    );
    await fc.assert(property, { seed: SEED, numRuns, endOnFailure: true });
    expect(refused).toBeLessThan(numRuns / 3);
  });
});

test('divided differences are refused on a cluster of knots, where the default is not', async () => {
  const knots = [-4, -3, -2 - 1e-9, -2, -2 + 1e-9, 0, 1, 2 - 1e-9, 2, 2 + 1e-9, 3, 4];
  const curve = new NurbsCurve({ degree: 5, knots, points: [0, 1, 2, 3, 4, 5].map((x) => [x, x % 2]) });
  expectRefusal(() => engine.curves([curve], { method: 'divided-difference' }), 'limit-exceeded', /use 'marsden'/);
  await expectContract(curve, 'marsden', CONTRACT[engine.backend]);
});
