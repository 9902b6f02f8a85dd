import fc from 'fast-check';
import { flipSurface, lineSegment, NurbsSurface, revolveCurve, validate } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { CONTRACT, enginesUnderTest, positionBound } from '../support/backends.ts';
import { anyKnots, uniform } from '../support/curves.ts';
import { storageBuffer } from '../support/gpu.ts';
import { largestDistance, steps } from '../support/measure.ts';
import { deviationFrom, expectSound } from '../support/mesh.ts';
import { expectRefusal } from '../support/refusal.ts';
import { cylinder, hills, referenceSurfaces, sphere, torus } from '../support/surfaces.ts';

const SEED = 63;
const rowsOf = (surfaces: NurbsSurface[]) => surfaces.flatMap(({ points }) => points.map((row) => ({ points: row })));

describe.each(await enginesUnderTest())('%s', (name, engine) => {
  const normalBound = CONTRACT[engine.backend].derivative;
  const bound = (...surfaces: NurbsSurface[]) => positionBound(engine, rowsOf(surfaces));

  async function expectPlaces(result: { read(): Promise<object> }, surface: NurbsSurface, uvs: number[][]) {
    const { positions, normals } = await result.read();
    expect(
      largestDistance(
        positions,
        uvs.map(([u, v]) => surface.point(u, v)),
      ),
    ).toBeLessThanOrEqual(bound(surface));
    expect(
      largestDistance(
        normals,
        uvs.map(([u, v]) => surface.normal(u, v)),
      ),
    ).toBeLessThanOrEqual(normalBound);
  }

  describe.each([false, true])('dynamic: %s', (dynamic) => {
    test.each(referenceSurfaces)('$name matches its exact values', async ({ surface, uv, point, normal }) => {
      const batch = engine.surfaces([surface], { dynamic });
      const { positions, normals } = await batch.evaluate(uv.flat()).read();
      expect(largestDistance(positions, point)).toBeLessThanOrEqual(bound(surface));
      expect(largestDistance(normals, normal)).toBeLessThanOrEqual(normalBound);
      const grid = await validate(batch.sample({ perSpan: 11 }));
      expect(grid.position.max).toBeLessThanOrEqual(bound(surface));
      expect(grid.normal.max).toBeLessThanOrEqual(normalBound);
    });

    test('a sphere has radial normals, at its poles too', async () => {
      const { positions, normals } = await engine
        .surfaces([sphere(), flipSurface(sphere())], { dynamic })
        .sample({ perSpan: 9 })
        .read();
      const radial = steps(0, positions.length / 3 - 1, positions.length / 3).map((i) =>
        [...positions.subarray(3 * i, 3 * i + 3)].map((value) => (3 * i < positions.length / 2 ? value : -value)),
      );
      // Poles are split off on the host, which does not see the points of a dynamic batch on the GPU.
      expect(largestDistance(normals, radial)).toBeLessThanOrEqual(dynamic && engine.device ? 1e-3 : normalBound);
    });
  });

  test('normals keep the contract however near a pole or an apex', async () => {
    const near = [0, 1e-12, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2];
    const uvs = steps(0, 1, 8).flatMap((u) =>
      near.flatMap((v) => [
        [u, v],
        [u, 1 - v],
      ]),
    );
    const fan = hills(3, 3, 1);
    const wedge = new NurbsSurface({
      ...fan.toJSON(),
      points: fan.points.map((row) => row.map((point, j) => (j === 0 ? [0.5, -0.3, 0] : point))),
    });
    for (const surface of [sphere(2, [5, 6, 7]), revolveCurve(lineSegment([1, 0, 0], [0, 0, 2])), wedge]) {
      await expectPlaces(engine.surfaces([surface]).evaluate(uvs.flat()), surface, uvs);
    }
  });

  test('normals are limits, or at least unit vectors, wherever else Su × Sv vanishes', async () => {
    const { points } = hills(2, 2, 1);
    const doubled = new NurbsSurface({ degreeU: 3, degreeV: 2, points: [points[0], ...points] });
    const { normals } = await engine.surfaces([doubled]).evaluate([0, 0, 0, 0.3, 0, 1]).read();
    expect(
      largestDistance(
        normals,
        [0, 0.3, 1].map((v) => doubled.normal(0, v)),
      ),
    ).toBeLessThan(engine.device ? 1e-3 : 1e-8);
    const dot = new NurbsSurface({
      degreeU: 1,
      degreeV: 1,
      points: Array(2).fill([
        [1, 2, 3],
        [1, 2, 3],
      ]),
    });
    expect([...(await engine.surfaces([dot]).evaluate([0.5, 0.5]).read()).normals]).toEqual([0, 0, 1]);
  });

  test('a grid has v running fastest, with its own steps in each direction and on each surface', async () => {
    const surfaces = [hills(2, 3), cylinder(), hills(2, 3, 9, 1)];
    const { positions, offsets, gridSizes } = await engine
      .surfaces(surfaces)
      .sample({ count: [41, 30] })
      .read();
    const expected = surfaces.flatMap((surface) =>
      steps(0, 1, 41).flatMap((u) => steps(0, 1, 30).map((v) => surface.point(u, v))),
    );
    expect(largestDistance(positions, expected)).toBeLessThanOrEqual(bound(...surfaces));
    expect([[...offsets], [...gridSizes]]).toEqual([
      [0, 1230, 2460, 3690],
      [41, 30, 41, 30, 41, 30],
    ]);
    expect([...(await engine.surfaces(surfaces).sample({ perSpan: 2 }).read()).gridSizes]).toEqual([
      7, 7, 9, 3, 19, 19,
    ]);
  });

  test('evaluate takes a surface for each pair', async () => {
    const surfaces = [hills(1, 4), torus(), hills(3, 3, 8)];
    const uvs = steps(0, 2999, 3000).map((i) => [(i * Math.SQRT2) % 1, (i * Math.E) % 1]);
    const { positions } = await engine
      .surfaces(surfaces)
      .evaluate(Float64Array.from(uvs.flat()), { surface: uvs.map((_, i) => i % 3) })
      .read();
    expect(
      largestDistance(
        positions,
        uvs.map(([u, v], i) => surfaces[i % 3].point(u, v)),
      ),
    ).toBeLessThanOrEqual(bound(...surfaces));
  });

  test(`random surfaces keep the contract (seed ${SEED})`, async () => {
    // One patch of degree 25 is larger than a binding under the tiny limits.
    const high = /tiny/.test(name) ? [9] : [9, 25];
    const degree = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.constantFrom(...high));
    const surfaces = fc
      .tuple(degree, degree, fc.nat(1e4), fc.constantFrom(0, 0.3, engine.device ? 2 : 3), uniform(0, 1))
      .chain(([degreeU, degreeV, variant, decades, place]) => {
        const base = hills(degreeU, degreeV, 2, variant, 0.1);
        const spread = degreeU + degreeV > 12 ? Math.min(decades, 0.3) : decades;
        const weights = base.weights.map((row, i) =>
          row.map((_, j) => 10 ** (spread * Math.sin(variant + 3 * i * i + 5 * j))),
        );
        const points = base.points.map((row) =>
          row.map((point) => point.map((value) => value + (place > 0.8 ? 1e7 : 0))),
        );
        return fc
          .tuple(anyKnots(degreeU, degreeU + 2), anyKnots(degreeV, degreeV + 2))
          .map(([knotsU, knotsV]) => new NurbsSurface({ degreeU, degreeV, points, weights, knotsU, knotsV }));
      });
    const property = fc.asyncProperty(surfaces, async (surface) => {
      const batch = engine.surfaces([surface]);
      const uv = steps(...surface.domainU, 9).flatMap((u) => steps(...surface.domainV, 9).flatMap((v) => [u, v]));
      const { position, normal } = await validate(batch.evaluate(uv));
      expect(position.max).toBeLessThanOrEqual(bound(surface));
      expect(normal.max).toBeLessThanOrEqual(normalBound);
      batch.dispose();
    });
    await fc.assert(property, { seed: SEED, numRuns: engine.device ? 40 : 300, endOnFailure: true });
  });

  // Beyond 1e±2, normals on WebGPU have a bound of their own: see docs/accuracy.md.
  const heavyBound = (decades: number) => (engine.device && decades > 2 ? 1e-3 : normalBound);

  test.each([2, 3])(
    'normals hold under weights of 1e±%i, which slow tangents down and turn them parallel',
    async (decades) => {
      for (let variant = 0; variant < 24; variant++) {
        const base = hills(1 + (variant % 3), 1 + ((variant >> 2) % 3), 2, variant, 0.1);
        const weights = base.weights.map((row, i) =>
          row.map((_, j) => 10 ** (decades * Math.sin(variant + 3 * i * i + 5 * j))),
        );
        const batch = engine.surfaces([new NurbsSurface({ ...base.toJSON(), weights })]);
        expect((await validate(batch.sample({ count: 21 }))).normal.max).toBeLessThanOrEqual(heavyBound(decades));
        batch.dispose();
      }
    },
  );

  test('a dynamic batch follows its points, from the host or from a buffer', async () => {
    const batch = engine.surfaces([hills(2, 2), hills(3, 2, 6)], { dynamic: true });
    const into = batch.sample({ count: 20 });
    const moved = new NurbsSurface({ ...hills(3, 2, 6).toJSON(), points: hills(3, 2, 6, 5).points });
    const uvs = steps(0, 1, 30).map((t) => [t, (7 * t) % 1]);
    if (engine.device) {
      batch.bindPoints(
        storageBuffer(engine.device, Float32Array.from([hills(2, 2), moved].flatMap(({ points }) => points.flat(2)))),
      );
      await expectPlaces(batch.evaluate(uvs.flat(), { surface: 1 }), moved, uvs);
      batch.bindPoints(null);
    }
    batch.setPoints(moved.points.flat(), { surface: 1 });
    await expectPlaces(batch.evaluate(uvs.flat(), { surface: 1 }), moved, uvs);
    expect((await validate(batch.sample({ count: 20, into }))).position.max).toBeLessThanOrEqual(bound(moved));
    expect(batch.surface(1).points).toEqual(moved.points);
    expect(
      deviationFrom(moved, await batch.tessellate({ tolerance: 0.01, into }).read(), 0.01, undefined, 40),
    ).toBeLessThanOrEqual(0.01);
  });

  test.each([false, true])('a mesh is closed bit for bit, and within its tolerance (dynamic: %s)', async (dynamic) => {
    for (const surface of [sphere(1, [1e7, 0.1, 0.2]), torus()]) {
      const result = engine.surfaces([surface], { dynamic }).tessellate({ tolerance: 2e-3 });
      const mesh = await result.read();
      expectSound(mesh);
      expect(mesh.openEdges).toHaveLength(0);
      expect(deviationFrom(surface, mesh, 2e-3, undefined, 40)).toBeLessThanOrEqual(2e-3);
      const onSurface = steps(0, result.count - 1, result.count).map((i) =>
        surface.point(mesh.uvs[2 * i], mesh.uvs[2 * i + 1]),
      );
      expect(largestDistance(mesh.positions, onSurface)).toBeLessThanOrEqual(bound(surface) + 1e-7);
      expect((await validate(result)).position.max).toBeLessThanOrEqual(bound(surface));
    }
  });

  test('refuses bad arguments', () => {
    const batch = engine.surfaces([hills(2, 2)]);
    expectRefusal(() => batch.evaluate([0, 0, 0]), 'invalid-argument', /pairs u, v/);
    expectRefusal(() => batch.evaluate([0, 0, 0.5, 2]), 'invalid-parameter', /uv\[3\] is 2.*surface 0 along v/);
    expectRefusal(() => batch.evaluate([0, 0], { surface: 1 }), 'invalid-argument', /surface must be/);
    expectRefusal(() => batch.sample({ perSpan: 1e9 }), 'limit-exceeded', /vertices/);
    expectRefusal(
      () => batch.sample({ count: 2, into: engine.curves([]).sample({ count: 2 }) }),
      'invalid-argument',
      /same kind/,
    );
    expectRefusal(() => engine.surfaces([{}]), 'invalid-argument', /surfaces\[0\].*new NurbsSurface/);
  });
});
