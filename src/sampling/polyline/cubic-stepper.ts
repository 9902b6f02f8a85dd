import { BASE, type CutTable, FRAME_SIZE, RATE, SHIFT } from '../../pieces/curves/cut-table.js';
import type { PieceBeziers } from './piece-beziers.js';
import type { VertexPlan } from './vertex-plan.js';

/**
 * A chord is taken from 0.74 of the longest that fits, as its load grows with the fourth power of its length. The first
 * guess is mostly much nearer.
 */
const LEAST_LOAD = 0.3;
const AIM = 0.95;
const TRIES = 5;
/** The share of the tolerance that a chord may lose by reaching past its piece. */
const MOST_LOST = 0.3;

/** Where the pieces of a curve lie. */
export interface Course {
  knots: Float64Array;
  cuts: CutTable;
  firstCut: number;
  firstAddress: number;
}

/**
 * The quick way to most chords of a cubic that is not rational.
 *
 * With u from −1 to 1 along a chord H, one polynomial is off it by (u² − 1)(B + E u). Across the chord, the square of
 * that is at most |B|² + 1.15 |E|². At d past a simple knot, the curve differs from the polynomial by J d³, where J is
 * the jump of the cubic term, and neither its points nor its chord move further than that.
 */
export class CubicStepper {
  /** Where the next chord starts. In fields, since a call would allocate each number. */
  place = 0.5;
  /** The likely length of the next chord, in pieces. */
  step = 0.5;
  readonly #tolerance: number;
  readonly #plan: VertexPlan;

  constructor(tolerance: number, plan: VertexPlan) {
    this.#tolerance = tolerance;
    this.#plan = plan;
  }

  /** Adds the vertices after the one at `place`, until it reaches the piece `end` or a chord that it cannot judge. */
  advance({ coefficients: c, origin }: PieceBeziers, course: Course, end: number): void {
    const { knots, cuts, firstCut, firstAddress } = course;
    const { frames, spans } = cuts;
    const plan = this.#plan;
    const tolerance = this.#tolerance;
    let piece = this.place | 0;
    // A piece is 2 long in s, so half a chord in s is its length in pieces. A chord counts as of its middle's piece.
    let start = 2 * (this.place - piece) - 1;
    let half = this.step;
    let place = this.place;
    let startIsNew = false;
    let jumpBefore = 0;
    let idealBefore = 0;
    let tries = 0;
    for (;;) {
      const at = origin + 16 * piece;
      const frame = FRAME_SIZE * (firstCut + piece);
      const span = spans[firstCut + piece];
      const rate = frames[frame + RATE];
      const x1 = c[at + 4];
      const y1 = c[at + 5];
      const z1 = c[at + 6];
      const x2 = c[at + 8];
      const y2 = c[at + 9];
      const z2 = c[at + 10];
      const x3 = c[at + 12];
      const y3 = c[at + 13];
      const z3 = c[at + 14];
      const base = frames[frame + BASE];
      const shift = frames[frame + SHIFT];
      const low = knots[span];
      const high = knots[span + 1];
      const isLast = piece + 1 === end;
      // How much faster the next piece's s runs, and how far a chord may reach into that piece.
      let ratio = 1;
      let jumpAfter = 0;
      let reach = 0;
      if (!isLast && spans[firstCut + piece + 1] <= span + 1) {
        ratio = frames[frame + FRAME_SIZE + RATE] / rate;
        const cube = ratio * ratio * ratio;
        const x = cube * c[at + 28] - x3;
        const y = cube * c[at + 29] - y3;
        const z = cube * c[at + 30] - z3;
        jumpAfter = Math.sqrt(x * x + y * y + z * z);
        reach = 1.5 / ratio;
      }

      while (start < 1) {
        if (startIsNew) {
          const t = base + (start + shift) / rate;
          const vertex = plan.next();
          plan.addresses[vertex] = firstAddress + piece;
          plan.locals[vertex] = start;
          plan.parameters[vertex] = Math.max(low, Math.min(t, high));
          place = piece + (start + 1) / 2;
          startIsNew = false;
          tries = 0;
        }
        // At the end: one chord, or two even ones in place of a long one and a sliver.
        const ends = isLast && 2 * half >= 1 - start;
        const isEvened = isLast && 4 * half >= 1 - start;
        if (isEvened) half = (1 - start) / (ends ? 2 : 4);
        const middle = start + half;
        const stop = middle + half;
        if (middle > 1 && start >= -1 && reach > 0) break;

        let allowed = tolerance;
        if (start < -1) allowed += jumpBefore * (start + 1) * (start + 1) * (start + 1);
        if (stop > 1 && !isLast)
          allowed -= stop - 1 < reach ? jumpAfter * (stop - 1) * (stop - 1) * (stop - 1) : tolerance;

        const cubed = 3 * middle * middle + half * half;
        const hx = x1 + 2 * middle * x2 + cubed * x3;
        const hy = y1 + 2 * middle * y2 + cubed * y3;
        const hz = z1 + 2 * middle * z2 + cubed * z3;
        const bx = x2 + 3 * middle * x3;
        const by = y2 + 3 * middle * y3;
        const bz = z2 + 3 * middle * z3;
        const ex = half * x3;
        const ey = half * y3;
        const ez = half * z3;
        const hh = hx * hx + hy * hy + hz * hz;
        const square = half * half;
        // Otherwise the curve may run past the chord's ends.
        const along = Math.abs(bx * hx + by * hy + bz * hz) + Math.abs(ex * hx + ey * hy + ez * hz);
        const isSteady = 2 * half * along < hh;
        if (!(isSteady && allowed > (1 - MOST_LOST) * tolerance && stop > -1 && half > 2 ** -20 && tries++ < TRIES)) {
          this.place = place;
          return;
        }
        const bend = squareOfCross(bx, by, bz, hx, hy, hz) + 1.15 * squareOfCross(ex, ey, ez, hx, hy, hz);
        const load = square * square * bend;
        const most = allowed * allowed * hh;
        if (load <= most && (isEvened || load >= LEAST_LOAD * most)) {
          if (ends) {
            this.place = end;
            return;
          }
          start = stop;
          startIsNew = true;
          this.step = half;
          if (isEvened) {
            half = 1;
            continue;
          }
        }
        // Near 1, this is close to the fourth root of most / load. Far from it, the root is worth its time.
        const isNear = load < 3 * most && most < 3 * load;
        half *=
          AIM *
          (isNear ? (5 * most + 3 * load) / (3 * most + 5 * load) : Math.min(Math.sqrt(Math.sqrt(most / load)), 8));
        if (startIsNew) {
          // Chords that have been growing or shrinking go on doing so.
          const change = half - (idealBefore || half);
          idealBefore = half;
          if (3 * Math.abs(change) < half) half += change;
        }
      }

      if (reach === 0) {
        // Exactly at a knot that is not simple.
        this.place = place;
        return;
      }
      piece++;
      start = (start - 1) * ratio - 1;
      half *= ratio;
      idealBefore *= ratio;
      jumpBefore = jumpAfter / (ratio * ratio * ratio);
    }
  }
}

function squareOfCross(ax: number, ay: number, az: number, bx: number, by: number, bz: number): number {
  const x = ay * bz - az * by;
  const y = az * bx - ax * bz;
  const z = ax * by - ay * bx;
  return x * x + y * y + z * z;
}
