import { arcLength, NurbsCurve, NurbsSurface } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { at, expectNear, expectPath, meshOf, messagesOf } from '../support/files.ts';
import { type Iges, readIges, TURN } from '../support/iges.ts';
import { steps } from '../support/measure.ts';
import { meshArea, meshVolume } from '../support/model-measures.ts';
import { expectRejection } from '../support/refusal.ts';
import { torus } from '../support/surfaces.ts';

async function one(build: (file: Iges) => unknown, ...warnings: RegExp[]) {
  const model = await readIges(build);
  expect(messagesOf(model)).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
  expect(model.curves.length + model.surfaces.length).toBe(1);
  return { ...model.curves[0], ...model.surfaces[0], model };
}

const H = Math.SQRT1_2;
const PI = Math.PI;

describe('curves', () => {
  test('100 runs anticlockwise, and is whole where its ends meet', async () => {
    const { curve, source } = await one((file) => file.arc(2, 3, PI / 2, 0));
    expectPath(curve, [
      [0, 2, 3],
      [-2, 0, 3],
      [0, -2, 3],
      [2, 0, 3],
    ]);
    expect(source).toBe('100');
    for (const to of [1, 1 + 1e-12, 1 - 1e-12])
      expect(arcLength((await one((file) => file.arc(1, 0, 1, to))).curve)).toBeCloseTo(TURN, 8);
  });

  test('102 joins its pieces, skips points, and jumps over a real gap', async () => {
    const { curve } = await one((file) =>
      file.composite(
        file.line([1, -1], [1, 0]),
        file.add(116, [1, 0, 0]),
        file.composite(file.arc(1, 0, 0, PI), file.line([5, 5], [6, 5])),
      ),
    );
    expect(curve.domain).toEqual([0, expect.closeTo(2 + PI, 12)]);
    expectNear(curve.point(1 + PI / 2), [0, 1]);
    expect(arcLength(curve)).toBeCloseTo(2 + PI, 9);
  });

  test.each([
    ['an ellipse', 1, [1, 0, 4, 0, 0, -4], [0, 1], [2, 0], [-2 * H, -H]],
    ['an ellipse with its signs turned', 0, [-1, 0, -4, 0, 0, 4], [2, 0], [-2, 0], [0, 1]],
    ['a moved and turned ellipse', 1, [5, -6, 5, -10, 6, -3], [1 + 2 * H, 2 * H], [1 - 2 * H, -2 * H], [1 - H, H]],
    ['a hyperbola', 2, [1, 0, -1, 0, 0, -1], [-1.25, 0.75], [-1.25, -0.75], [-1, 0]],
    ['an upright hyperbola', 2, [-4, 0, 1, 0, 0, -4], [-0.75, 2.5], [0.75, 2.5], [0, 2]],
    ['a turned hyperbola', 2, [0, 1, 0, 0, 0, -1], [0.5, 2], [2, 0.5], [1, 1]],
    ['a parabola', 3, [1, 0, 0, 0, -1, 0], [3, 9], [-1, 1], [1, 1]],
    ['a lying parabola', 3, [0, 0, 2, 1, 0, -1], [-1, -1], [-7, 2], [0.5, 0.5]],
  ])('104 as %s', async (_, form, [A, B, C, D, E, F], start, end, middle) => {
    const { curve } = await one((file) => file.add(104, [A, B, C, D, E, F, 7, ...start, ...end], { form }));
    expectPath(curve, [[...start, 7], middle, end]);
    for (const [x, y] of steps(0, 1, 12).map((share) => at(curve, share)))
      expect(A * x * x + B * x * y + C * y * y + D * x + E * y + F).toBeCloseTo(0, 11);
  });

  test.each([
    [
      11,
      [1, 2, 5, 0, 0, 1, 2],
      [
        [0, 0, 5],
        [1, 2, 5],
      ],
    ],
    [
      12,
      [2, 2, 0, 0, 1, 1, 2, 3],
      [
        [0, 0, 1],
        [1, 2, 3],
      ],
    ],
    [
      13,
      [3, 2, 0, 0, 1, 9, 9, 9, 1, 2, 3, 9, 9, 9],
      [
        [0, 0, 1],
        [1, 2, 3],
      ],
    ],
    [
      63,
      [1, 3, 0, 0, 0, 1, 0, 1, 1],
      [
        [0, 0, 0],
        [1, 0, 0],
        [1, 1, 0],
        [0, 0, 0],
      ],
    ],
  ])('106 of form %i', async (form, values, points) => {
    expect((await one((file) => file.add(106, values, { form }))).curve.points).toEqual(points);
  });

  test('112 keeps its breakpoints as parameters', async () => {
    const segments = [...[0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], ...[2, 1, 0, 0, 4, 4, 1, 0, 8, 12, 6, 1]];
    const { curve } = await one((file) =>
      file.add(112, [3, 2, 3, 2, 10, 12, 12.5, ...segments, ...new Array(12).fill(0)]),
    );
    for (const s of [0, 0.7, 2, 2.3, 2.5]) expectNear(curve.point(10 + s), [s, s * s, s ** 3]);
  });

  test('126 is cut to its range, and one that does not fit is named', async () => {
    const whole = new NurbsCurve({
      degree: 2,
      points: [
        [1, 0],
        [1, 1],
        [0, 1],
        [0, 3],
      ],
      weights: [1, H, 1, 2],
      knots: [0, 1, 2, 3, 4, 5, 6],
    });
    const { curve } = await one((file) => file.curve(whole, [2.5, 3 + 1e-12]));
    expect(curve.domain).toEqual([2.5, 3]);
    expectNear(curve.point(2.7), whole.point(2.7));
    expect((await one((file) => file.curve(whole, [0, 1]), /range \[0, 1\] does not fit/)).curve.domain).toEqual([
      2, 4,
    ]);
  });

  describe('a 126 whose range crosses the end of its knots', () => {
    const corners = [
      [0, 0],
      [3, 0],
      [4, 2],
      [1, 3],
    ];
    const loopOf = (order: number[]) =>
      new NurbsCurve({
        degree: 2,
        points: order.map((i) => corners[i]),
        weights: order.map((i) => 1 + i),
        knots: [0, 1, 2, 3, 4, 5, 6, 7, 8],
      });
    const closed = loopOf([0, 1, 2, 3, 0, 1]);

    test.each([
      [5.5, 7.2],
      [0.5, 3],
      [4, 8],
    ])('goes on from their start if it is periodic: %d to %d', async (from, to) => {
      const { curve } = await one((file) => file.curve(closed, [from, to], 1));
      expect(curve.domain).toEqual([from, to]);
      for (const t of steps(from, to, 12)) expectNear(curve.point(t), closed.point(2 + ((t + 2) % 4)));
    });

    test.each([
      ['not periodic', closed, 0],
      ['not closed', loopOf([0, 1, 2, 3, 0, 2]), 1],
    ])('ends there if it is %s', async (_, given, periodic) => {
      const { curve } = await one((file) => file.curve(given, [5, 7], periodic), /range \[5, 7\] does not fit/);
      expect(curve.domain).toEqual([5, 6]);
    });
  });

  test('141 and 142 on their own are curves in space', async () => {
    const model = await readIges((file) => {
      const tube = file.revolve(file.line([1, 0, 0], [1, 0, 1]));
      file.add(142, [0, tube, file.line([0, 0], [1, PI]), 0, 1]);
      file.add(141, [0, 1, tube, 1, file.line([1, 0, 0], [1, 0, 1]), 2, 0]);
    });
    expect(arcLength(model.curves[0].curve)).toBeCloseTo(Math.hypot(1, PI), 5);
    expectPath(model.curves[1].curve, [
      [1, 0, 1],
      [1, 0, 0],
    ]);
    expect(model.surfaces).toHaveLength(1);
  });
});

describe('surfaces', () => {
  const areaOf = async (build: (file: Iges) => unknown, ...warnings: RegExp[]) =>
    meshArea(await meshOf((await one(build, ...warnings)).model));

  test('108 with its own boundary, and with holes by 402', async () => {
    const plane = (file: Iges, radius: number, form: number) =>
      file.add(108, [0, 0, 2, 6, file.arc(radius, 3)], { form });
    const { surface } = await one((file) => plane(file, 1, 1));
    expectNear(surface.normal(0.5, 0.5), [0, 0, 1]);
    expectNear(surface.point(0.5, 0.5), [0, 0, 3]);
    expect(
      await areaOf((file) => file.add(402, [1, 1, plane(file, 2, 1), plane(file, 1, -1)], { form: 9 })),
    ).toBeCloseTo(3 * PI, 2);
  });

  test.each([0, 1])('118 of form %i between two circles is an exact cone', async (form) => {
    const { surface } = await one((file) => file.add(118, [file.arc(2), file.arc(1, 1), 0, 0], { form }));
    const [x, y, z] = surface.point(0.3, 0.4);
    expect(Math.hypot(x, y)).toBeCloseTo(2 - z, 13);
  });

  test('118 heeds its direction flag', async () => {
    const { surface } = await one((file) =>
      file.add(118, [file.line([0, 0], [1, 0]), file.line([1, 1], [0, 1]), 1, 0], { form: 1 }),
    );
    expectNear(surface.point(0.25, 0.5), [0.25, 0.5, 0]);
  });

  test('118 between a line and an arc, or by length, is fitted', async () => {
    const twisted = await one(
      (file) => file.add(118, [file.line([1, 0, 1], [-1, 0, 1]), file.arc(1, 0, 0, PI), 0, 0], { form: 1 }),
      /fitted/,
    );
    for (const u of steps(0, 1, 12))
      expectNear(twisted.surface.point(u, 0.5), [(1 - 2 * u + Math.cos(PI * u)) / 2, Math.sin(PI * u) / 2, 0.5], 4e-7);
    const bent = (file: Iges) => file.composite(file.line([0, 1], [3, 1]), file.line([3, 1], [3, 2]));
    const { surface } = await one(
      (file) => file.add(118, [file.line([0, 0], [4, 0]), bent(file), 0, 0], { form: 0 }),
      /fitted/,
    );
    expectNear(surface.point(0.75, 1), [3, 1, 0], 1e-6);
    expectNear(surface.point(0.375, 0.5), [1.5, 0.5, 0], 1e-6);
  });

  test('120 turns between its angles, about any axis', async () => {
    const { surface } = await one((file) =>
      file.add(120, [file.line([5, 0, 0], [6, 0, 0]), file.line([0, 1, 0], [2, 1, 0]), PI / 2, PI]),
    );
    expectNear(surface.point(0.5, PI / 2), [1, 0, 1]);
    expectNear(surface.point(1, PI), [2, -1, 0]);
    expectNear(surface.normal(0.5, PI), [0, 1, 0]);
  });

  test("122 runs from its directrix's start to its point", async () => {
    const { surface } = await one((file) => file.add(122, [file.arc(1, 0, PI / 2, PI), 0, 2, 3]));
    expectNear(surface.point(1, 1), [-1, 1, 3]);
  });

  test('128 lists u fastest, and is cut to its ranges', async () => {
    const points = [0, 1, 2].map((i) => [0, 1].map((j) => [i, j, i * i + j]));
    const whole = new NurbsSurface({
      degreeU: 2,
      degreeV: 1,
      points,
      weights: [
        [1, 2],
        [3, 4],
        [5, 6],
      ],
    });
    const { surface } = await one((file) => file.surface(whole, [0.2, 1, 0, 0.5]));
    expect([surface.domainU, surface.domainV]).toEqual([
      [0.2, 1],
      [0, 0.5],
    ]);
    expectNear(surface.point(0.3, 0.4), whole.point(0.3, 0.4));
  });

  test.each([[[0.75, 1.25, 0, 1]], [[0, 0.5, -0.2, 0.4]], [[0.3, 1.3, 0.6, 1.6]]])(
    'a periodic 128 goes on across its seams: %j',
    async (range) => {
      const whole = torus();
      const { surface } = await one((file) => file.surface(whole, range, undefined, [1, 1]));
      expect([...surface.domainU, ...surface.domainV]).toEqual(range);
      for (const u of steps(range[0], range[1], 7))
        for (const v of steps(range[2], range[3], 7))
          expectNear(surface.point(u, v), whole.point((u + 1) % 1, (v + 1) % 1));
    },
  );
});

describe('structure', () => {
  const move = (file: Iges, x: number, matrix = 0) => file.add(124, [1, 0, 0, x, 0, 1, 0, 0, 0, 0, 1, 0], { matrix });

  test("matrices apply from the entity's own outwards", async () => {
    const { curve } = await one((file) => {
      const turn = file.add(124, [0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0]);
      file.add(102, [1, file.line([0, 0], [1, 0], { matrix: move(file, 10, turn) })], { matrix: move(file, 100) });
    });
    expectPath(curve, [
      [100, 10],
      [100, 11],
    ]);
  });

  test('subfigures nest, scale, hold groups, and hand down their looks', async () => {
    const { curves, warnings } = await readIges((file) => {
      const group = file.add(402, [1, file.line([0, 0], [1, 0])], { form: 7 });
      const inner = file.add(308, [0, '3Ha,;', 2, group, file.line([0, 0], [0, 1], { color: 3, level: 9 })]);
      const outer = file.add(308, [1, '1Hb', 1, file.add(408, [inner, 1, 0, 0, ''])]);
      file.add(408, [outer, 0, 5, 0, 2], {
        matrix: move(file, 100),
        color: -file.add(314, [100, 50, 0]),
        level: 4,
        status: '01000000',
      });
    });
    expect(curves.map(({ layer, color, visible }) => [layer, color, visible])).toEqual([
      ['9', 0x00ff00, false],
      ['4', 0xff8000, false],
    ]);
    expectPath(curves[1].curve, [
      [102, 5],
      [104, 5],
    ]);
    expect(warnings).toEqual([]);
  });

  test('an instance is scaled, then takes its matrix, and then its offset', async () => {
    const { curve } = await one((file) => {
      const matrix = file.add(124, [0, -1, 0, 7, 1, 0, 0, 0, 0, 0, 1, 0]);
      file.add(408, [file.add(308, [0, '', 1, file.line([0, 0], [1, 0])]), 5, 0, 0, 2], { matrix });
    });
    expectPath(curve, [
      [12, 0],
      [12, 2],
    ]);
  });

  test('a mirrored copy keeps its outside out', async () => {
    const { surface, model } = await one((file) => {
      const ball = file.add(308, [0, '', 1, file.revolve(file.arc(1, 0, -PI / 2, PI / 2, [0, 0], file.upright()))]);
      file.add(408, [ball, 0, 0, 0, 1], { matrix: file.add(124, [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0], { form: 1 }) });
    });
    expectNear(surface.normal(0, TURN), [1, 0, 0]);
    expect(meshVolume(await meshOf(model))).toBeCloseTo((4 * PI) / 3, 2);
  });

  test('a subfigure that holds itself is refused', async () => {
    const build = (file: Iges) => [
      file.add(308, [0, '4HLOOP', 1, 3]),
      file.add(408, [1, 0, 0, 0]),
      file.add(408, [1, 0, 0, 0]),
    ];
    await expectRejection(readIges(build), 'invalid-file', "'LOOP' contains itself");
    await expectRejection(
      readIges((file) => [file.add(308, [0, '4HLOOP', 1, 3]), file.add(408, [1, 0, 0, 0])]),
      'invalid-file',
      'contains itself',
    );
  });

  test('broken and unknown entities are counted, and cost nothing else', async () => {
    const model = await readIges((file) => {
      file.composite(1);
      file.add(126, [2e9, 3]);
      file.add(110, [0, 0, 'x', 1, 1, 1]);
      file.add(110, [0, 0, 0]);
      file.add(110, [0, 0, 0, 1, 1, 1], { form: 2 });
      file.add(144, [999, 0, 0, 0]);
      file.add(108, [0, 0, 1, 0, 0]);
      file.add(186, [997]);
      file.add(212, [1]);
      file.add(212, [1]);
      let twice = file.line([0, 0], [1, 0]);
      for (let i = 0; i < 60; i++) twice = file.composite(twice, twice);
      file.line([0, 0], [1, 0], { status: '00010000' });
      file.line([0, 0], [1, 0]);
    });
    expect(model.curves).toHaveLength(1);
    const expected = [
      /102: it is a part of itself/,
      /126: .*counts 2000000000/,
      /110: .*'x'/,
      /110: it has 3 parameters/,
      /110: it has no end/,
      /144: .*999, which does not exist/,
      /108: .*no end/,
      /2 212: text/,
      /102: .*more than 20000/,
      /186: it needs a type 514 at directory entry 997/,
      /110: it is only a part/,
    ];
    expect(messagesOf(model)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test('entities that only hold each other are not lost in silence', async () => {
    const model = await readIges((file) => [file.composite(3), file.composite(1)]);
    expect(messagesOf(model).join()).toMatch(/102: .*a part of itself/);
  });
});
