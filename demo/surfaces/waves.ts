import { NurbsSurface } from 'nurbs-gpu';

const SIDE = 28;
const HALF_WIDTH = 2.6;

const points = new Float64Array(3 * SIDE * SIDE);

/** The control points at a time in seconds, row by row. The array is reused. */
export function wavePoints(time: number): Float64Array {
  for (let i = 0; i < SIDE * SIDE; i++) {
    const z = HALF_WIDTH * ((2 * Math.floor(i / SIDE)) / (SIDE - 1) - 1);
    const x = HALF_WIDTH * ((2 * (i % SIDE)) / (SIDE - 1) - 1);
    const [first, second] = [Math.hypot(x + 1, z), Math.hypot(x - 1.4, z - 1)];
    const y =
      (0.5 * Math.cos(4.5 * first - 2 * time)) / (1 + first) + (0.3 * Math.cos(6 * second - 2.6 * time)) / (1 + second);
    points.set([x, y, z], 3 * i);
  }
  return points;
}

export function createWaves(): NurbsSurface[] {
  const all = wavePoints(0);
  const rows = Array.from({ length: SIDE }, (_, i) => all.subarray(3 * SIDE * i, 3 * SIDE * (i + 1)));
  return [new NurbsSurface({ degreeU: 3, degreeV: 3, points: rows })];
}
