import {
  circularArc,
  extrudeCurve,
  flipSurface,
  interpolateCurve,
  lineSegment,
  NurbsCurve,
  NurbsSurface,
  revolveCurve,
  transformSurface,
} from 'nurbs-gpu';

const HALF_WIDTH = 2.2;
const THICKNESS = 0.3;
const CORNER = 0.6;
const BOLT = { offset: 1.55, radius: 0.28 };
const DOME = { foot: 1.45, fillet: 0.25, radius: 1.2 };
/** From z up, in which the part is drawn, to y up. */
const STAND_UP = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, -0.7, 0, 1];

const ring = (x: number, y: number, radius: number): NurbsCurve => circularArc({ center: [x, y], radius });

/** A closed solid: a plate with bolt holes, and on it a filleted dome with pockets. Its faces know nothing of each other. */
export function createPart(): NurbsSurface[] {
  const outline = roundedSquare();
  const bolts = [-1, 1].flatMap((x) => [-1, 1].map((y) => ring(x * BOLT.offset, y * BOLT.offset, BOLT.radius)));
  const faces = [
    sheet(THICKNESS, [outline, ...bolts, ring(0, 0, DOME.foot)]),
    flipSurface(sheet(0, [outline, ...bolts])),
    ...outline.map((curve) => extrudeCurve(curve, [0, 0, THICKNESS])),
    ...bolts.map((bolt) => flipSurface(extrudeCurve(bolt, [0, 0, THICKNESS]))),
    ...dome(),
  ];
  return faces.map((face) => transformSurface(face, STAND_UP));
}

/** A plane on which u and v are x and y. */
function sheet(z: number, trims: (NurbsCurve | NurbsCurve[])[]): NurbsSurface {
  const points = [-3, 3].map((x) => [-3, 3].map((y) => [x, y, z]));
  return new NurbsSurface({ degreeU: 1, degreeV: 1, points, knotsU: [-3, -3, 3, 3], knotsV: [-3, -3, 3, 3], trims });
}

function roundedSquare(): NurbsCurve[] {
  const inset = HALF_WIDTH - CORNER;
  const corners = [
    [1, 1],
    [-1, 1],
    [-1, -1],
    [1, -1],
  ].map(([x, y], i) =>
    circularArc({
      center: [x * inset, y * inset],
      radius: CORNER,
      startAngle: (i * Math.PI) / 2,
      endAngle: ((i + 1) * Math.PI) / 2,
    }),
  );
  return corners.flatMap((corner, i) => [corner, lineSegment(corner.point(1), corners[(i + 1) % 4].point(0))]);
}

function dome(): NurbsSurface[] {
  const upright = { normal: [0, -1, 0], xAxis: [1, 0, 0] };
  const level = THICKNESS + DOME.fillet;
  const fillet = circularArc({
    ...upright,
    center: [DOME.foot, 0, level],
    radius: DOME.fillet,
    startAngle: -Math.PI / 2,
    endAngle: -Math.PI,
  });
  const cap = revolveCurve(
    circularArc({ ...upright, center: [0, 0, level], radius: DOME.radius, endAngle: Math.PI / 2 }),
  );
  const drops = [0, 1, 2, 3].map((i) => {
    const outline = [
      [0, -0.24],
      [0.07, -0.12],
      [0.04, 0.14],
      [0, 0.3],
      [-0.04, 0.14],
      [-0.07, -0.12],
    ];
    return interpolateCurve(
      outline.map(([u, v]) => [(i + 0.5) / 4 + u, 0.42 + v]),
      { closed: true },
    );
  });
  const border = new NurbsCurve({
    degree: 1,
    points: [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
      [0, 0],
    ],
  });
  const shrink = 0.85;
  const floor = transformSurface(cap, [
    shrink,
    0,
    0,
    0,
    0,
    shrink,
    0,
    0,
    0,
    0,
    shrink,
    0,
    0,
    0,
    (1 - shrink) * level,
    1,
  ]);
  const pockets = drops.flatMap((drop) => [
    new NurbsSurface({ ...floor.toJSON(), trims: [drop] }),
    wall(cap, floor, drop),
  ]);
  return [revolveCurve(fillet), new NurbsSurface({ ...cap.toJSON(), trims: [border, ...drops] }), ...pockets];
}

/** Only close to the trims that it joins, as the walls of a real model are. */
function wall(top: NurbsSurface, floor: NurbsSurface, loop: NurbsCurve): NurbsSurface {
  const steps = Array.from({ length: 160 }, (_, i) => (i / 160) * loop.domain[1]);
  const [upper, lower] = [top, floor].map((face) =>
    interpolateCurve(
      steps.map((t) => loop.point(t)).map(([u, v]) => face.point(u, v)),
      { closed: true, parameters: 'uniform' },
    ),
  );
  const points = upper.points.map((point, i) => [point, lower.points[i]]);
  return new NurbsSurface({ degreeU: 3, degreeV: 1, knotsU: upper.knots, points });
}
