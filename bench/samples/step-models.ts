// Whole STEP files, as text. The same arguments give the same file.
import {
  around,
  ball,
  box,
  type Corner,
  cylinder,
  type Hole,
  prism,
  splineBlock,
  torus,
  turned,
} from './step-solids.js';
import { type Product, type Ref, StepText } from './step-text.js';

/** The bulge of a quarter circle. */
export const QUARTER: number = Math.tan(Math.PI / 8);
const [STEEL, BRASS, BLUE, RED, DARK, GREY] = [0xc4c9d0, 0xd9a441, 0x3f7fc4, 0xd0443a, 0x30343a, 0x7d8590];

export function part(file: StepText, name: string, color: number, faces: Ref[]): Product {
  return file.product(name, file.paint(file.solid(faces), color));
}

/** With its head on z = 0, and its shank below. */
export function screw(file: StepText, radius: number, length: number): Ref[] {
  const [head, edge] = [1.6 * radius, 0.3 * radius];
  return turned(file, [
    [0, -length],
    [radius - edge, -length],
    [radius, edge - length],
    [radius, 0],
    [head, 0],
    [head, head - edge, QUARTER],
    [head - edge, head],
    [0.8 * radius, head],
    [0.8 * radius, radius / 2],
    [0, edge],
  ]);
}

function flangeProfile(rim: number, top: number): Corner[] {
  return [
    [17, 0],
    [rim, 0],
    [rim, 10],
    [rim - 2, 12],
    [34, 12, -QUARTER],
    [24, 22],
    [24, top - 3],
    [21, top],
    [17, top],
  ];
}

function waves(size: number, height: number, phase: number): number[][] {
  const steps = Array.from({ length: size }, (_, i) => i);
  return steps.map((i) => steps.map((j) => height * (1 + 0.5 * Math.sin(phase + 1.3 * i) * Math.cos(0.9 * j - phase))));
}

/** A valve on a plate, in millimetres: 11 parts in 30 places, with nested assemblies, colours and every common surface. */
export function valve(): string {
  const file = new StepText();
  const bolts = around(6, 47, 0.5);
  const boltHoles = bolts.map(([x, y]): Hole => [x, y, 4.5]);
  const [whole, fastener, wheel] = ['Valve', 'Fastener', 'Handwheel'].map((name) => file.product(name));

  const outline = [
    [-70, -60],
    [-60, -70],
    [110, -70],
    [120, -60],
    [120, 60],
    [110, 70],
    [-60, 70],
    [-70, 60],
  ];
  const plate = prism(file, outline, -10, 0, [[0, 0, 17], [105, -55, 6], [105, 55, 6], ...boltHoles]);
  file.place(part(file, 'Plate', GREY, plate), whole);
  const body = turned(file, flangeProfile(60, 62), boltHoles, [0, 3]);
  file.paint(body[7], STEEL);
  file.place(part(file, 'Body', BLUE, body), whole);
  file.place(part(file, 'Seal', DARK, torus(file, 18, 2.5)), whole, { at: [0, 0, 63] });
  const stem = turned(file, [
    [0, 30],
    [17, 40],
    [17, 66],
    [11, 72, -QUARTER],
    [6, 77],
    [6, 100],
    [0, 100],
  ]);
  file.place(part(file, 'Stem', BRASS, stem), whole);
  file.place(part(file, 'Pad', BRASS, splineBlock(file, 40, 80, waves(6, 12, 0.5))), whole, { at: [70, -40, 0] });

  file.place(part(file, 'Screw', STEEL, screw(file, 4, 34)), fastener, { at: [0, 0, 13.5] });
  const washer = part(
    file,
    'Washer',
    STEEL,
    turned(file, [
      [4.3, 0],
      [8.5, 0],
      [8.5, 1.5],
      [4.3, 1.5],
    ]),
  );
  file.place(washer, fastener, { at: [0, 0, 12] });
  file.place(part(file, 'Nut', DARK, prism(file, around(6, 7.5), -16.5, -10, [[0, 0, 4]])), fastener);
  for (const [x, y] of bolts) file.place(fastener, whole, { at: [x, y, 0], x: [x, y, 0] });

  file.place(part(file, 'Rim', RED, torus(file, 44, 5)), wheel);
  file.place(part(file, 'Hub', RED, ball(file, 11)), wheel);
  const spoke = part(file, 'Spoke', RED, cylinder(file, 3, 9, 42));
  for (const [x, y] of around(5, 1)) file.place(spoke, wheel, { z: [x, y, 0], x: [0, 0, 1] });
  file.place(wheel, whole, { at: [0, 0, 106] });
  return file.toString();
}

/** The place of one of many things in a square of `side` by `side`, layer upon layer. */
function inGrid(index: number, side: number, pitch: number): number[] {
  return [index % side, Math.floor(index / side) % side, Math.floor(index / side ** 2)].map((step) => pitch * step);
}

/** Plates, flanges, spline blocks and screws, no two alike and each placed once, until the file has about this size. */
export function distinctParts(bytes: number): string {
  const file = new StepText();
  const whole = file.product('Parts');
  const kinds = [
    (k: number): Ref[] =>
      box(
        file,
        [-50, -40, 0],
        [50 + 9 * k, 40, 8 + k],
        around(8, 30, k).map(([x, y]) => [x, y, 3 + k]),
      ),
    (k: number): Ref[] =>
      turned(
        file,
        flangeProfile(58 + 4 * k, 40 + 20 * k),
        around(6, 47, k).map(([x, y]) => [x, y, 4 + k]),
        [0, 3],
      ),
    (k: number): Ref[] => splineBlock(file, 60 + 9 * k, 60, waves(8, 20, 6 * k)),
    (k: number): Ref[] => screw(file, 8 + 4 * k, 40 + 30 * k),
  ];
  for (let i = 0; file.bytes < bytes; i++) {
    const faces = kinds[i % kinds.length]((i * Math.SQRT2) % 1);
    file.place(part(file, `Part ${i + 1}`, [GREY, BLUE, BRASS, STEEL][i % 4], faces), whole, {
      at: inGrid(i, 20, 140),
    });
  }
  return file.toString();
}

/** One plate, 2 thick, with this many holes of radius 1 in a square grid of pitch 4. */
export function perforatedPlate(holes: number): string {
  const file = new StepText();
  const side = Math.ceil(Math.sqrt(holes));
  const grid = Array.from({ length: holes }, (_, i): Hole => [4 * (i % side) + 2, 4 * Math.floor(i / side) + 2, 1]);
  part(file, 'Plate', GREY, box(file, [0, 0, 0], [4 * side, 4 * side, 2], grid));
  return file.toString();
}

/** One product of this many screws, no two alike. */
export function solidsInOnePart(count: number): string {
  const file = new StepText();
  const solids = Array.from({ length: count }, (_, i) => screw(file, 8 + 4 * ((i * Math.SQRT2) % 1), 40 + i / 200));
  file.product('Screws', ...solids.map((faces) => file.solid(faces)));
  return file.toString();
}

/** One screw, placed this many times. */
export function screws(count: number): string {
  const file = new StepText();
  const [whole, one] = [file.product('Screws'), part(file, 'Screw', STEEL, screw(file, 4, 20))];
  const side = Math.ceil(Math.cbrt(count));
  for (let i = 0; i < count; i++) file.place(one, whole, { at: inGrid(i, side, 30) });
  return file.toString();
}
