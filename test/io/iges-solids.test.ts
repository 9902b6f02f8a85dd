import { readFileSync } from 'node:fs';
import { NurbsSurface } from 'nurbs-gpu';
import { readModel } from 'nurbs-gpu/io';
import { describe, expect, test } from 'vitest';
import { expectNear, meshOf, messagesOf } from '../support/files.ts';
import { type Iges, igesText, readIges, TURN } from '../support/iges.ts';
import { capped, direction, face, point, shell, tetrahedron } from '../support/iges-solids.ts';
import { boxOf } from '../support/model-measures.ts';
import { expectMeasures, expectWarnings } from '../support/step.ts';

const { PI } = Math;

describe('186', () => {
  const quarter = (file: Iges) => file.arc(2, 0, 0, PI / 2, [0, 0], file.upright());
  const tube = (file: Iges, radius: number) => file.add(192, [point(file), direction(file), radius]);

  test.each<[string, (file: Iges) => number[], number, number]>([
    ['planes', tetrahedron, 13 + Math.sqrt(61), 4],
    ['a 192', (file) => capped(file, tube(file, 2), 1, [2, 0], [2, 3]), 20 * PI, 12 * PI],
    [
      'a 194',
      (file) => capped(file, file.add(194, [point(file), direction(file), 1, 45]), 1, [1, 0], [3, 2]),
      PI * (10 + 8 * Math.SQRT2),
      (26 * PI) / 3,
    ],
    ['a 196', (file) => capped(file, file.add(196, [point(file), 2]), 1, [2, 0]), 12 * PI, (16 * PI) / 3],
    [
      'a 198',
      (file) => [face(file, file.add(198, [point(file), direction(file), 3, 1]), [])],
      12 * PI * PI,
      6 * PI * PI,
    ],
    [
      'a 120 of a line',
      (file) => capped(file, file.revolve(file.line([2, 0, 0], [2, 0, 3])), -1, [2, 0], [2, 3]),
      20 * PI,
      12 * PI,
    ],
    ['a 120 of an arc', (file) => capped(file, file.revolve(quarter(file)), -1, [2, 0]), 12 * PI, (16 * PI) / 3],
    ['a 122', (file) => capped(file, file.add(122, [file.arc(2), 2, 0, 3]), 1, [2, 0], [2, 3]), 20 * PI, 12 * PI],
    [
      'a 140',
      (file) =>
        capped(
          file,
          file.add(140, [
            -1,
            0,
            0,
            1,
            file.add(192, [point(file), direction(file), 3, direction(file, [1, 0, 0])], { form: 1 }),
          ]),
          1,
          [2, 0],
          [2, 3],
        ),
      20 * PI,
      12 * PI,
    ],
  ])('with %s', async (_, build, area, volume) => {
    const model = await readIges((file) => file.add(186, [shell(file, build(file)), 1, 0]));
    expectWarnings(model);
    expect(model.curves).toEqual([]);
    await expectMeasures(model, { area, volume });
  });

  test('with a void, a mirroring matrix, and colours of its own and of a face', async () => {
    const model = await readIges((file) => {
      const matrix = file.add(124, [-1, 0, 0, 10, 0, 1, 0, 0, 0, 0, 1, 0], { form: 1 });
      file.add(186, [shell(file, tetrahedron(file)), 1, 1, shell(file, tetrahedron(file, 0.5, 0.1)), 0], {
        matrix,
        color: 2,
        level: 7,
      });
    });
    expect(boxOf(await expectMeasures(model, { volume: 3.5 }))).toEqual({ min: [8, 0, 0], max: [10, 3, 4] });
    expect(model.surfaces.slice(0, 2).map(({ color, layer }) => [color, layer])).toEqual([
      [0x00ff00, '7'],
      [0xff0000, '7'],
    ]);
  });

  test('is one part, placed by 408, 430 and 184', async () => {
    const model = await readIges((file) => {
      const solid = file.add(186, [shell(file, tetrahedron(file)), 1, 0]);
      const moved = (x: number) => file.add(124, [1, 0, 0, x, 0, 1, 0, 0, 0, 0, 1, 0]);
      file.add(408, [file.add(308, [0, '3HTET', 1, solid]), 10, 0, 0, 2]);
      file.add(430, [solid], { matrix: moved(20) });
      file.add(184, [2, solid, solid, moved(30), moved(40)]);
    });
    expectWarnings(model);
    expect(model.parts).toHaveLength(1);
    expect(boxOf(await expectMeasures(model, { volume: 32 + 12 }))).toEqual({ min: [10, 0, 0], max: [42, 6, 8] });
  });

  test('a broken face costs only itself, and an open shell stands alone', async () => {
    const model = await readIges((file) => {
      const [, ...faces] = tetrahedron(file);
      shell(file, [...faces, face(file, 999, [])], 2);
    });
    expectWarnings(model, /1 510: .*999, which does not exist/);
    expect((await meshOf(model)).faces).toHaveLength(4);
  });

  test('a matrix where the standard has none is a warning', async () => {
    const model = await readIges((file) =>
      file.add(186, [shell(file, tetrahedron(file), 1, file.upright().matrix), 1, 0]),
    );
    expectWarnings(model, /assumed 1 514: .*matrix/);
  });
});

describe('surfaces under a 144', () => {
  const x = (file: Iges) => direction(file, [1, 0, 0]);
  const square = new NurbsSurface({ degreeU: 1, degreeV: 1, points: [0, 2].map((u) => [0, 3].map((v) => [u, v, 0])) });

  test.each<[number, (file: Iges) => number[], number[], number]>([
    [190, (file) => [point(file), direction(file), x(file)], [1, 3, 0, 3], 6],
    [192, (file) => [point(file), direction(file), 2, x(file)], [0, 90, 1, 4], 3 * PI],
    [194, (file) => [point(file), direction(file), 1, 45, x(file)], [0, 180, 0, 2], 4 * PI * Math.SQRT2],
    [196, (file) => [point(file), 2, direction(file), x(file)], [0, 90, 0, 30], PI],
    [198, (file) => [point(file), direction(file), 3, 1, x(file)], [0, 90, 0, 180], PI * (1.5 * PI + 1)],
  ])('%d, bounded in its parameters', async (type, values, [u0, u1, v0, v1], area) => {
    const model = await readIges((file) =>
      file.face(file.add(type, values(file), { form: 1 }), [file.rectangle(u0, u1, v0, v1)]),
    );
    await expectMeasures(model, { area });
  });

  test.each([1, -1])('140 lies on the side of its indicator %d', async (side) => {
    const model = await readIges((file) => file.add(140, [0, 0, side, 5, file.surface(square)]));
    const { min, max } = boxOf(await meshOf(model));
    expectNear([...min, ...max], [0, 0, 5 * side, 2, 3, 5 * side], 1e-9);
  });
});

describe('files that programs write against the standard, or rarely', () => {
  const read = (name: string) => readModel(readFileSync(new URL(`../fixtures/iges/${name}.igs`, import.meta.url)));

  test.each<[string, { area: number; volume?: number }, number[]?]>([
    ['box-with-cavity', { area: 3392, volume: 8640 }],
    ['group-with-matrix', { area: 360 }, [18, 5, 7, 30, 25, 15]],
    ['outer-boundary-despite-flag-0', { area: 100 * PI }, [8, 4, 0, 28, 24, 0]],
    ['parametric-spline-surface', { area: 796.3593 }, [0, 0, 0, 30, 24, 16]],
    ['torus-hole-across-seam', { area: 1028.1156 }],
  ])('%s', async (name, measures, corners) => {
    const { min, max } = boxOf(await expectMeasures(await read(name), measures));
    if (corners) expectNear([...min, ...max], corners, 0.01);
  });

  test.each([6.28, 6.283, 6.284, 6.3, 7, 360])('a revolution up to %d is at most a turn', async (end) => {
    const model = await readIges((file) => file.revolve(file.line([2, 0, 0], [2, 0, 3]), 0, end));
    expect(model.warnings).toHaveLength(Number(end >= 7));
    await expectMeasures(model, { area: 6 * TURN });
  });

  test('a tube that is bounded by a rectangle has a hole across its seam', async () => {
    const model = await readIges((file) => {
      const tube = file.revolve(file.line([2, 0, 0], [2, 0, 4]));
      file.face(tube, [file.rectangle(0, 0.75, 0, TURN)], [file.rectangle(0.25, 0.5, -1, 0.5)]);
    });
    await expectMeasures(model, { area: 6 * TURN - 3 });
  });

  test('a boundary that crosses itself is a warning', async () => {
    expect(messagesOf(await meshOf(await read('trim-figure-of-eight'), 0.01))).toEqual([
      expect.stringMatching(/cross/),
    ]);
  });

  test('the sides of a torus with a hole may come in the order in which they meet in space', async () => {
    const model = await readIges((file) => {
      const corners = [
        [0, 0],
        [TURN, 0],
        [TURN, TURN],
        [0, TURN],
      ];
      const sides = [0, 2, 1, 3].map((i) => file.line(corners[i], corners[(i + 1) % 4]));
      const torus = file.revolve(file.arc(1, 0, 0, 0, [3, 0], file.upright()));
      file.face(torus, [file.rectangle(1, PI - 1, 1, 2)], [file.composite(...sides)]);
    });
    await expectMeasures(model, { area: 12 * PI * PI - 3 * (PI - 2) });
  });

  test('a torus is bounded in space by its seams, which pass a window from either side', async () => {
    const model = await readIges((file) => {
      const lifted = (angle: number) => {
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        return { matrix: file.add(124, [cos, 0, sin, 0, sin, 0, -cos, 0, 0, 1, 0, 0]) };
      };
      const meridian = (angle: number, from: number, to: number) => file.arc(1, 0, from, to, [3, 0], lifted(angle));
      const parallel = (height: number, from: number, to: number) =>
        file.arc(3 + Math.cos(height), Math.sin(height), from, to);
      const window = [
        meridian(1, 0, 1),
        parallel(1, 1, 2),
        meridian(2, 0, 1),
        meridian(2, -1, 0),
        parallel(-1, 1, 2),
        meridian(1, -1, 0),
      ];
      const there = [parallel(0, 2, TURN), meridian(0, 0, 0), parallel(0, 0, 1)];
      const back = [parallel(0, 0, 1), meridian(0, 0, 0), parallel(0, 2, TURN)];
      file.face(file.revolve(meridian(0, 0, 0)), [0, file.composite(...there, ...window, ...back)]);
    });
    await expectMeasures(model, { area: 12 * PI * PI - 6 - 2 * Math.sin(1) });
  });

  test.each([2e-6, 2e-4])('a circle whose end is rounded %d past its start sweeps a whole torus', async (past) => {
    const model = await readIges((file) => file.revolve(file.arc(1, 0, 0, past, [3, 0], file.upright())));
    await expectMeasures(model, { area: 12 * PI * PI });
  });

  test('as small an angle of a large circle sweeps only its band', async () => {
    const model = await readIges((file) => file.revolve(file.arc(1e4, 0, 0, 2e-4, [3 - 1e4, 0], file.upright())));
    await expectMeasures(model, { area: 12 * PI });
  });

  test('a group hides its dependent members, and says that it does not move the others', async () => {
    const model = await readIges((file) => {
      const members = [file.line([0, 1], [1, 1], { status: '00010000' }), file.line([0, 1], [1, 1])];
      file.add(402, [2, ...members], { form: 7, status: '01000000', ...file.upright() });
    });
    expectWarnings(model, /402: its matrix does not move its independent members/);
    expect(model.curves.map(({ visible, curve }) => [visible, curve.point(0)])).toEqual([
      [true, [0, 1, 0]],
      [false, [0, 0, 1]],
    ]);
  });
});

test('numbers are read as JavaScript reads them, to the last bit', async () => {
  const spellings = [
    '1',
    '-.5',
    '+7.',
    '0.1',
    '1.D-3',
    '4.35E+2',
    '12345.678901234567891',
    '9007199254740993',
    '1.7E-30',
    '3e2',
    '1 2.5',
    '',
  ];
  const model = await readIges((file) => spellings.map((x) => file.add(110, [x, 0, 0, 0, 0, 1])));
  expect(model.curves.map(({ curve }) => curve.points[0][0])).toEqual(
    spellings.map((x) => Number(x.replace('D', 'E').replace(' ', ''))),
  );
  const broken = await readIges((file) =>
    ['-', '.', 'E5', '1E', '1E+', '1.2.3', '1E999'].map((x) => file.add(110, [x, 0, 0, 0, 0, 1])),
  );
  expect(broken.warnings.map(({ message }) => message)).toEqual(
    Array(7).fill(expect.stringMatching(/no finite number/)),
  );
});

test('a file that is decoded in pieces loses no line', async () => {
  const text = igesText((file) => Array.from({ length: 18_000 }, (_, i) => file.line([i, 0], [i, 1])));
  const model = await readModel(Buffer.from(text.replaceAll('\n', '\r\n')));
  expectWarnings(model);
  expect(model.parts[0].curves.length).toBe(18_000);
});
