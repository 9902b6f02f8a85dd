import { NurbsCurve } from 'nurbs-gpu';

// Fibres of the Hopf map: linked circles that fill nested tori. Each is an exact rational quadratic.

const SHELLS = [
  { count: 400, tilt: 0.22, sway: 0.08, lobes: 3 },
  { count: 700, tilt: 0.55, sway: 0.12, lobes: 4 },
  { count: 900, tilt: 0.84, sway: 0.08, lobes: 5 },
];
/** Fibres crowd together this many times around a torus, so that they do not merge into a surface. */
const BUNDLES = 9;

export const FIBRE_COUNT: number = SHELLS.reduce((sum, { count }) => sum + count, 0);

/** The control polygon of the unit circle is a square. */
const SQUARE_U = [1, 1, 0, -1, -1, -1, 0, 1, 1];
const SQUARE_V = [0, 1, 1, 1, 0, -1, -1, -1, 0];
const WEIGHTS = SQUARE_U.map((_, i) => (i % 2 === 0 ? 1 : Math.SQRT1_2));
const KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4];
const NUMBERS_PER_FIBRE = 3 * SQUARE_U.length;

const points = new Float64Array(NUMBERS_PER_FIBRE * FIBRE_COUNT);

/** The control points of all fibres at a time in seconds. The array is reused. */
export function fibrePoints(time: number): Float64Array {
  let out = 0;
  for (const { count, tilt, sway, lobes } of SHELLS) {
    for (let fibre = 0; fibre < count; fibre++) {
      const along = (2 * Math.PI * fibre) / count;
      const angle = along + Math.sin(BUNDLES * along) / BUNDLES + 0.05 * time;
      const lean = tilt + sway * Math.sin(lobes * along + 0.6 * time);
      for (let i = 0; i < SQUARE_U.length; i++) {
        const outward = Math.tan(lean) + SQUARE_U[i] / Math.cos(lean);
        points[out++] = outward * Math.cos(angle) - SQUARE_V[i] * Math.sin(angle);
        points[out++] = SQUARE_V[i] * Math.tan(lean);
        points[out++] = outward * Math.sin(angle) + SQUARE_V[i] * Math.cos(angle);
      }
    }
  }
  return points;
}

export function createFibres(): NurbsCurve[] {
  const all = fibrePoints(0);
  return Array.from({ length: FIBRE_COUNT }, (_, fibre) => {
    const own = all.subarray(NUMBERS_PER_FIBRE * fibre, NUMBERS_PER_FIBRE * (fibre + 1));
    return new NurbsCurve({ degree: 2, points: own, weights: WEIGHTS, knots: KNOTS });
  });
}
