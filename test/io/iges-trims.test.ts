import { circularArc, interpolateCurve, lineSegment, NurbsSurface, revolveCurve } from 'nurbs-gpu';
import { readModel } from 'nurbs-gpu/io';
import { expect, test } from 'vitest';
import { flange } from '../../bench/samples/flange.ts';
import { expectNear, meshOf, messagesOf } from '../support/files.ts';
import { type Iges, readIges, TURN } from '../support/iges.ts';
import { steps } from '../support/measure.ts';
import { boxOf, meshArea, meshVolume } from '../support/model-measures.ts';

const PI = Math.PI;

/** Radius 1 and height 1, so that an area in its parameters is the area in space. */
const tube = (file: Iges, from?: number, to?: number) => file.revolve(file.line([1, 0, 0], [1, 0, 1]), from, to);
const splineTube = (file: Iges) => file.surface(revolveCurve(lineSegment([1, 0, 0], [1, 0, 1])));
const meridian = (file: Iges, from = -PI / 2, to = PI / 2) => file.arc(1, 0, from, to, [0, 0], file.upright());
const ball = (file: Iges) => file.revolve(meridian(file));
const cone = (file: Iges) => file.revolve(file.line([0, 0, 0], [2, 0, 2]));
const torus = (file: Iges) => file.revolve(file.arc(1, 0, 0, 0, [3, 0], file.upright()));
const flat = (file: Iges) =>
  file.surface(
    new NurbsSurface({
      degreeU: 1,
      degreeV: 1,
      points: [
        [
          [0, 0],
          [1, 4],
        ],
        [
          [4, 0],
          [5, 4],
        ],
      ],
    }),
  );

/** A circle of radius 0.3, wrapped onto the tube around an angle. */
const porthole = (file: Iges, angle: number) => {
  const points = steps(0, TURN, 49)
    .slice(1)
    .map((t) => [Math.cos(angle + 0.3 * Math.cos(t)), Math.sin(angle + 0.3 * Math.cos(t)), 0.5 + 0.3 * Math.sin(t)]);
  return file.curve(interpolateCurve(points, { closed: true }));
};
const PORTHOLE = 0.09 * PI;
const circle = (file: Iges, options: Parameters<typeof circularArc>[0]) => file.curve(circularArc(options));
const halfMeridian = (file: Iges, angle: number, down = false) =>
  circle(file, {
    radius: 1,
    xAxis: [0, 0, down ? 1 : -1],
    normal: down ? [-Math.sin(angle), Math.cos(angle), 0] : [Math.sin(angle), -Math.cos(angle), 0],
    endAngle: PI,
  });

const CASES: [string, number, (file: Iges) => unknown, RegExp?][] = [
  ['120, along its parameters', 0.5 * 1.7, (f) => f.face(tube(f), [f.rectangle(0.2, 0.7, 0.3, 2)])],
  ['120, slanted', 2.5, (f) => f.face(tube(f), [f.polygon([0, 0.2], [1, 0.2], [0, 5.2])])],
  ['120, with a round hole', TURN - PORTHOLE, (f) => f.face(tube(f), null, [f.arc(0.3, 0, 0, 0, [0.5, 2])])],
  ['120, across its seam', 2, (f) => f.face(tube(f), [f.rectangle(0, 1, -1, 1)])],
  ['120, named a turn away', 1, (f) => f.face(tube(f, 4, 6), [f.rectangle(0, 1, 4.5 - TURN, 5.5 - TURN)])],
  [
    '120, with a hole across its seam',
    TURN - PORTHOLE,
    (f) => f.face(tube(f), null, [f.arc(0.3, 0, 0, 0, [0.5, 0.25])]),
  ],
  [
    '120, three times around',
    0.1 * 3 * TURN,
    (f) => f.face(tube(f), [f.polygon([0, 0], [0.1, 0], [1, 3 * TURN], [0.9, 3 * TURN])]),
  ],
  [
    '120 of an arc, whose parameter is an angle too',
    1.3 * (Math.sin(0.9) - Math.sin(0.2)),
    (f) => f.face(ball(f), [f.rectangle(TURN + 0.2, TURN + 0.9, 1, 2.3)]),
  ],
  [
    '120 of a composite',
    0.5 + Math.sin(0.6),
    (f) =>
      f.face(f.revolve(f.composite(f.line([1, 0, -1], [1, 0, 0]), meridian(f, 0, 1))), [f.rectangle(0.5, 1.6, 0, 1)]),
  ],
  [
    '120, with rings in parameters',
    0.5 * TURN,
    (f) => f.face(tube(f), [f.line([0.2, 0], [0.2, TURN])], [f.line([0.7, 1], [0.7, 1 + TURN])]),
  ],
  [
    '120, without its edge at the pole',
    2 * PI * Math.SQRT2 * 0.5,
    (f) =>
      f.face(cone(f), [
        f.composite(f.line([0, 0], [0.5, 0]), f.line([0.5, 0], [0.5, TURN]), f.line([0.5, TURN], [0, TURN])),
      ]),
  ],
  [
    '120, in degrees, and in space',
    PI / 2,
    (f) =>
      f.face(tube(f, 0, PI), [
        f.rectangle(0, 1, 0, 90),
        f.composite(
          f.arc(1, 0, 0, PI / 2),
          f.line([0, 1, 0], [0, 1, 1]),
          f.arc(1, 1, 0, PI / 2),
          f.line([1, 0, 1], [1, 0, 0]),
        ),
      ]),
    /differs in parameters and in space/,
  ],
  [
    '122 of an arc',
    2 * 3 * 0.5 * 0.3 * PI,
    (f) => f.face(f.add(122, [f.arc(2, 0, 0, PI), 2, 0, 3]), [f.polygon([0.1, 0], [0.4, 0], [0.1, 1])]),
  ],
  [
    '122 of a hyperbola',
    0.24,
    (f) =>
      f.face(f.add(122, [f.add(104, [1e-8, 0, -1, 0, 0, -1e-8, 0, 1, 0, Math.SQRT2, 1e-4], { form: 2 }), 1, 0, 1]), [
        f.rectangle(0, Math.acos(1 / 1.24) / (PI / 4), 0, 1),
      ]),
  ],
  [
    '118 of two arcs',
    0.5 * 0.5 * PI,
    (f) =>
      f.face(f.add(118, [f.arc(1, 0, 0, PI), f.arc(1, 1, 0, PI), 0, 0], { form: 1 }), [
        f.polygon([0.1, 0], [0.6, 0], [0.1, 1]),
      ]),
  ],
  ['128, with a hole', 16 - 16 * 0.04 * PI, (f) => f.face(flat(f), null, [f.arc(0.2, 0, 0, 0, [0.5, 0.5])])],
  ['128, with a broken curve in parameters', PI, (f) => f.face(flat(f), [f.add(126, [9]), f.arc(1, 0, 0, 0, [2, 2])])],
  [
    '128, with a curve in space that is off it',
    4,
    (f) => f.face(flat(f), [f.rectangle(0, 0.5, 0, 0.5), f.arc(1, 7)]),
    /off its surface/,
  ],
  [
    '108, in space',
    12 - PI,
    (f) => f.face(f.add(108, [0, 0, 1, 0, 0]), [0, f.rectangle(-2, 2, -1.5, 1.5)], [0, f.arc(1)]),
  ],
  ['a patch of a tube, in space', PORTHOLE, (f) => f.face(splineTube(f), [0, porthole(f, 2)])],
  ['a patch across the seam, in space', PORTHOLE, (f) => f.face(splineTube(f), [0, porthole(f, 0.1)])],
  ['two rings, in space', 0.8 * TURN, (f) => f.face(tube(f), [0, f.arc(1, 0.1, 1)], [0, f.arc(1, 0.9, 4)])],
  [
    'two rings and two holes, in space',
    TURN - 2 * PORTHOLE,
    (f) => f.face(splineTube(f), [0, f.arc(1)], [0, porthole(f, 0.25)], [0, f.arc(1, 1)], [0, porthole(f, 3)]),
  ],
  [
    'two rings and their seam, in space',
    0.8 * TURN,
    (f) =>
      f.face(tube(f), [
        0,
        f.composite(f.arc(1, 0.1), f.line([1, 0, 0.1], [1, 0, 0.9]), f.arc(1, 0.9), f.line([1, 0, 0.9], [1, 0, 0.1])),
      ]),
  ],
  [
    "two rings and a seam that is not the surface's",
    0.8 * TURN,
    (f) =>
      f.face(tube(f), [
        0,
        f.composite(
          f.arc(1, 0.1, PI),
          f.line([-1, 0, 0.1], [-1, 0, 0.9]),
          f.arc(1, 0.9, PI),
          f.line([-1, 0, 0.9], [-1, 0, 0.1]),
        ),
      ]),
  ],
  ['one ring on a tube', 0.3 * TURN, (f) => f.face(tube(f), [0, f.arc(1, 0.3)]), /on the left/],
  ['one ring on a cone', PI * Math.SQRT2, (f) => f.face(cone(f), [0, f.arc(1, 1)])],
  [
    'a cone with its seam',
    PI * Math.SQRT2,
    (f) => f.face(cone(f), [0, f.composite(f.arc(1, 1), f.line([1, 0, 1], [0, 0, 0]), f.line([0, 0, 0], [1, 0, 1]))]),
  ],
  [
    'a wedge of a cone, across the seam',
    Math.SQRT1_2 * PI,
    (f) =>
      f.face(cone(f), [
        0,
        f.composite(f.line([0, 0, 0], [0, -1, 1]), f.arc(1, 1, -PI / 2, PI / 2), f.line([0, 1, 1], [0, 0, 0])),
      ]),
  ],
  [
    'a ball with its seam',
    4 * PI,
    (f) => f.face(ball(f), [0, f.composite(halfMeridian(f, 0), halfMeridian(f, 0, true))]),
  ],
  ['a lune', 2 * 1.5, (f) => f.face(ball(f), [0, f.composite(halfMeridian(f, -0.5), halfMeridian(f, 1, true))])],
  [
    'half a ball, through both poles',
    TURN,
    (f) => f.face(ball(f), [0, circle(f, { radius: 1, normal: [1, 1, 0], startAngle: 0.3 })]),
  ],
  [
    'a cap of a ball, beside the pole',
    TURN * 0.2,
    (f) => f.face(ball(f), [0, circle(f, { radius: 0.6, normal: [1, 0, 0], center: [0.8, 0, 0] })]),
  ],
  [
    'a band of a torus, across its seam',
    TURN * (3 * PI + 2),
    (f) => f.face(torus(f), [0, f.arc(3, 1)], [0, circle(f, { radius: 3, center: [0, 0, -1], normal: [0, 0, -1] })]),
  ],
  [
    '143 in space, with a curve that runs backwards',
    2,
    (f) => {
      const base = flat(f);
      const edges = [
        [f.line([1, 0], [3, 0]), 1, 0],
        [f.line([3, 2], [3, 0]), 2, 0],
        [f.line([3, 2], [1, 0]), 1, 0],
      ];
      f.add(143, [0, base, 1, f.add(141, [0, 1, base, 3, ...edges.flat()])]);
    },
  ],
  [
    '143 in parameters, with its hole first',
    0.5 * TURN - 0.04 * PI,
    (f) => {
      const base = tube(f);
      const boundary = (curve: number) => f.add(141, [1, 2, base, 1, 0, 1, 1, curve]);
      f.add(143, [1, base, 2, boundary(f.arc(0.2, 0, 0, 0, [0.5, 1])), boundary(f.rectangle(0, 1, 0, PI))]);
    },
  ],
];

test.each(CASES)('%s', async (_, area, build, warning) => {
  const mesh = await meshOf(await readIges(build), 1e-4);
  expect(messagesOf(mesh)).toEqual(warning ? [expect.stringMatching(warning)] : []);
  expect([mesh.faces.length, mesh.lines.length]).toEqual([1, 0]);
  expect(Math.abs(meshArea(mesh) / area - 1)).toBeLessThan(6e-4);
});

test.each(steps(0.1, 6, 12))('a quarter of a ball with a boundary through its pole, at the angle %d', async (angle) => {
  const [xAxis, normal] = [
    [Math.cos(angle), Math.sin(angle), 0],
    [Math.sin(angle), -Math.cos(angle), 0],
  ];
  const rim = (f: Iges) =>
    f.composite(
      circle(f, { radius: 1, xAxis, normal, endAngle: PI - 1e-8, center: [1e-14, 0, 0] }),
      f.arc(1, 0, angle + PI, angle),
    );
  const model = await readIges((f) => f.face(ball(f), [0, rim(f)]));
  expect(model.surfaces[0].surface.trims[0].map(({ degree }) => degree)).toEqual([1, 1, 1, 1]);
  expect(meshArea(await meshOf(model, 1e-3))).toBeCloseTo(PI, 1);
});

test('a slanted trim on a tube is its helix, within 1e-7 of the size', async () => {
  const {
    surfaces: [{ surface }],
  } = await readIges((f) => f.face(tube(f), [f.polygon([0, 0], [1, 5], [0, 5])]));
  const [[helix]] = surface.trims;
  for (const t of steps(0.001, 0.999, 500)) {
    const [u, v] = helix.point(t);
    expectNear(surface.point(u, v), [Math.cos(5 * t), Math.sin(5 * t), t], 3e-7);
  }
});

test("a face's matrix moves its surface and its boundary in space alike", async () => {
  const model = await readIges((f) => {
    const plane = f.add(108, [0, 0, 1, 0, 0], f.upright());
    const loop = f.add(142, [0, plane, 0, f.arc(1, 0, 0, 0, [0, 0], f.upright()), 2]);
    f.add(144, [plane, 1, 0, loop], { matrix: f.add(124, [1, 0, 0, 5, 0, 1, 0, 6, 0, 0, 1, 7]) });
  });
  const { min, max } = boxOf(await meshOf(model));
  expectNear([...min, ...max], [4, 6, 6, 6, 6, 8], 1e-3);
});

test('a boundary far off its surface, or an open one, costs that face alone', async () => {
  const model = await readIges((f) => [
    f.face(tube(f), [0, f.arc(5)]),
    f.face(flat(f), [f.arc(0.4, 0, 0, 3, [0.5, 0.5])]),
    flat(f),
  ]);
  const mesh = await meshOf(model);
  expect(messagesOf(mesh).join()).toMatch(
    /skipped 1 144: .*off its surface.*skipped 1 144: it could not be meshed: .*not closed/,
  );
  expect(mesh.faces).toHaveLength(1);
});

test("the viewer's flange is watertight, and all its faces look out", async () => {
  const mesh = await meshOf(await readModel(flange()), 0.002);
  expect(mesh.faces.map(({ openEdges }) => openEdges)).toEqual(new Array(14).fill(0));
  const fillet = TURN * (100 * 29 - 25 * PI * (34 - 40 / (3 * PI)));
  const volume =
    PI * (60 ** 2 * 12 + 24 ** 2 * 37 + (24 ** 2 + 24 * 21 + 21 ** 2) - 17 ** 2 * 52 - 6 * 5.5 ** 2 * 12) + fillet;
  expect(meshVolume(mesh) / volume).toBeCloseTo(1, 3);
});

test('a hole that names no curve is left out with a warning, and its face is kept', async () => {
  const model = await readIges((f) => {
    const plane = f.add(108, [0, 0, 1, 0, 0]);
    const [outer, hole] = [2, 1].map((radius) => f.add(142, [0, plane, 0, f.arc(radius), 2]));
    f.add(144, [plane, 1, 2, outer, f.add(142, [0, plane, 0, 0, 2]), hole]);
  });
  expect(messagesOf(model)).toEqual([expect.stringContaining('names no curve')]);
  expect(meshArea(await meshOf(model))).toBeCloseTo(3 * PI, 1);
});

test('a boundary that crosses above a groove, and so jumps on it, keeps its face with a warning', async () => {
  // z = 50 x², whose radius at the bottom is 0.01.
  const points = [
    [-0.1, 0.5],
    [0, -0.5],
    [0.1, 0.5],
  ].map(([x, z]) => [0, 2].map((y) => [x, y, z]));
  const corners = [
    [-0.02, 0.1],
    [0, 0.1],
    [0.02, 0.1],
    [0.04, 0.1],
    [0.04, 1.9],
    [0.02, 1.9],
  ].map(([x, y]) => [x, y, 50 * x * x]);
  const model = await readIges((f) => {
    const groove = f.surface(new NurbsSurface({ degreeU: 2, degreeV: 1, points }));
    const loop = f.add(102, [
      corners.length,
      ...corners.map((from, i) => f.line(from, corners[(i + 1) % corners.length])),
    ]);
    f.face(groove, [0, loop, 2]);
  });
  expect(messagesOf(model)).toEqual([expect.stringContaining('followed only roughly')]);
  const { min, max } = boxOf(await meshOf(model));
  expectNear([min[1], max[0], max[1], max[2]], [0.1, 0.04, 1.9, 0.08], 1e-3);
});
