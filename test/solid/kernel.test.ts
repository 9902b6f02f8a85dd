import type { NurbsSurface } from 'nurbs-gpu';
import { expect, test, vi } from 'vitest';
import { dataOf } from '../../src/geometry/curve.ts';
import { surfaceData } from '../../src/geometry/surface/surface.ts';
import { Guest } from '../../src/solid/evaluate/kernel.ts';
import { Spline } from '../../src/solid/evaluate/spline.ts';
import { Stretch } from '../../src/solid/evaluate/stretch.ts';
import { referenceCurves } from '../support/reference.ts';
import { hills, referenceSurfaces, sphere } from '../support/surfaces.ts';

const across = (from: number, to: number, count: number) =>
  Array.from({ length: count + 1 }, (_, i) => (i === count ? to : from + ((to - from) * i) / count));
// Together they are more than the kernel's memory holds at first, and the last alone makes it grow.
const large = [...Array.from({ length: 6 }, (_, variant) => hills(3, 2, 36, variant)), hills(2, 3, 70)];
const surfaces: NurbsSurface[] = [...referenceSurfaces.map(({ surface }) => surface), sphere(), ...large];

/** The surfaces take turns, as the faces around an edge do. */
function numbersOf(Surface: typeof Spline, Curve: typeof Stretch) {
  const numbers: number[] = [];
  const out = new Float64Array(6 * 301);
  const splines = surfaces.map((surface) => new Surface(surfaceData(surface)));
  for (const share of [0, 0.37, 0.37, 1]) {
    for (const spline of splines) {
      const [left, right, bottom, top] = spline.domain;
      const u = left + share * (right - left);
      for (const v of across(bottom, top, 4)) {
        spline.evaluate(u, v, out);
        spline.write(u, v, out, 9);
        numbers.push(...out.subarray(0, 15));
      }
      spline.rowWriter(across(bottom, top, share === 1 ? 300 : 5))(u, out, 0);
      numbers.push(...out.subarray(0, share === 1 ? undefined : 36));
    }
  }
  for (const { curve } of referenceCurves) {
    const stretch = new Curve(dataOf(curve), ...curve.domain);
    for (const t of across(...curve.domain, 7)) numbers.push(...stretch.at(t).subarray(0, 6));
  }
  return Float64Array.from(numbers);
}

test('where WebAssembly is forbidden, splines give the mesher the same bits', async () => {
  expect(new Guest([]).kernel).not.toBeNull();
  const expected = numbersOf(Spline, Stretch);
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  try {
    const plain = numbersOf(
      (await import('../../src/solid/evaluate/spline.ts')).Spline,
      (await import('../../src/solid/evaluate/stretch.ts')).Stretch,
    );
    expect(new (await import('../../src/solid/evaluate/kernel.ts')).Guest([]).kernel).toBeNull();
    expect(plain).toHaveLength(expected.length);
    expect(plain.findIndex((value, i) => !Object.is(value, expected[i]))).toBe(-1);
  } finally {
    vi.unstubAllGlobals();
  }
});

test("the kernel's points are de Boor's, whichever surfaces were in its memory before", () => {
  const out = new Float64Array(9);
  const splines = large.map((surface) => new Spline(surfaceData(surface)));
  for (const v of [0.2, 0.9]) {
    for (const [i, spline] of splines.entries()) {
      spline.evaluate(0.3, v, out);
      const [[point, byV], [byU]] = large[i].derivatives(0.3, v);
      for (const [k, value] of [...point, ...byU, ...byV].entries()) expect(out[k]).toBeCloseTo(value, 10);
    }
  }
});
