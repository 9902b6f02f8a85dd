import { squaredGap } from '../curves.js';
import { descend } from './descend.js';
import type { Freeform, Net } from './freeform.js';

/** Opposite sides are one seam if they are nearer than this share of the way between them. */
const CLOSED = 5e-4;
/** A side is a pole if it is shorter than this share of the longest line beside it. */
const COLLAPSED = 1e-4;
/** Of the size: a point that is no further off than this has been found. */
const SLACK = 2e-5;
const SHARES = [0, 0.29, 0.63, 1];
const MAX_STARTS = 6;

const values = new Float64Array(9);
const trial = new Float64Array(2);
const lattice = new Float64Array(48);

/** Finds a surface's seams and poles. Until then it has none, and cannot be inverted. */
export function surveyed<Surface extends Freeform>(surface: Surface): Surface {
  surface.inverter = new Survey(surface);
  return surface;
}

class Survey {
  readonly #surface: Freeform;
  #slack = 0;
  #size = 0;
  #fine?: Net;

  constructor(surface: Freeform) {
    this.#surface = surface;
    const { domain } = this.#surface;
    for (let i = 0; i < 16; i++) {
      this.#surface.evaluate(this.#surface.at(0, SHARES[i >> 2]), this.#surface.at(1, SHARES[i & 3]), values);
      for (let k = 0; k < 3; k++) lattice[3 * i + k] = values[k];
    }
    const gap = (a: number, b: number): number =>
      Math.sqrt(squaredGap(lattice, 3 * a, lattice[3 * b], lattice[3 * b + 1], lattice[3 * b + 2]));
    const way = (a: number, step: number): number =>
      gap(a, a + step) + gap(a + step, a + 2 * step) + gap(a + 2 * step, a + 3 * step);
    const lengths = [0, 0];
    for (let i = 0; i < 4; i++) {
      lengths[0] = Math.max(lengths[0], way(i, 4));
      lengths[1] = Math.max(lengths[1], way(4 * i, 1));
    }
    this.#size = Math.max(lengths[0], lengths[1]);
    this.#slack = Math.min(SLACK * this.#size, 0.01 * Math.min(lengths[0], lengths[1]));
    if ([0, 1, 2, 3].every((i) => gap(i, 12 + i) < CLOSED * lengths[0])) this.#surface.periodU = domain[1] - domain[0];
    if ([0, 4, 8, 12].every((i) => gap(i, i + 3) < CLOSED * lengths[1])) this.#surface.periodV = domain[3] - domain[2];
    for (const [side, first] of [0, 12, 0, 3].entries()) {
      if (way(first, side < 2 ? 1 : 4) > COLLAPSED * lengths[side < 2 ? 1 : 0]) continue;
      this.#surface.poles.push({
        side,
        position: [lattice[3 * first], lattice[3 * first + 1], lattice[3 * first + 2]],
      });
      if (side < 2) this.#surface.periodU = 0;
      else this.#surface.periodV = 0;
    }
  }

  invert(x: number, y: number, z: number, uv: Float64Array, seeded: boolean): void {
    let least = seeded ? this.#descend(x, y, z, uv) : Infinity;
    if (least <= this.#slack) return;
    const rough = this.#surface.roughNet();
    if (rough) least = this.#search(rough, 1, x, y, z, uv, least);
    if (least <= this.#slack) return;
    this.#fine ??= this.#fineNet();
    least = this.#search(this.#fine, MAX_STARTS, x, y, z, uv, least);
    this.#surface.widestGap = Math.max(this.#surface.widestGap, least);
    // The file has gaps this wide, so the next point need not be searched for.
    this.#slack = Math.max(this.#slack, Math.min(2 * least, 0.01 * this.#size));
  }

  #descend(x: number, y: number, z: number, uv: Float64Array): number {
    return descend(this.#surface, x, y, z, uv, 1e-9 * this.#size, this.#slack);
  }

  /** Descends from the nearest places on the net's lines, and keeps in `uv` what beats `known`. */
  #search({ us, vs, points }: Net, count: number, x: number, y: number, z: number, uv: Float64Array, known: number) {
    const starts: { gap: number; u: number; v: number }[] = [];
    const columns = vs.length;
    let worst = Infinity;
    for (let i = 0, at = 0; i < us.length; i++) {
      for (let j = 0; j < columns; j++, at += 3) {
        for (let axis = 0; axis < 2; axis++) {
          if (axis === 0 ? i + 1 === us.length : j + 1 === columns) continue;
          const next = at + (axis === 0 ? 3 * columns : 3);
          const dx = points[next] - points[at];
          const dy = points[next + 1] - points[at + 1];
          const dz = points[next + 2] - points[at + 2];
          const along = (x - points[at]) * dx + (y - points[at + 1]) * dy + (z - points[at + 2]) * dz;
          const share = Math.max(0.02, Math.min(along / (dx * dx + dy * dy + dz * dz) || 0, 0.98));
          const gap = squaredGap(points, at, x - share * dx, y - share * dy, z - share * dz);
          if (!(gap < worst)) continue;
          const u = axis === 0 ? us[i] + share * (us[i + 1] - us[i]) : us[i];
          const v = axis === 0 ? vs[j] : vs[j] + share * (vs[j + 1] - vs[j]);
          let rank = Math.min(starts.length, count - 1);
          for (; rank > 0 && starts[rank - 1].gap > gap; rank--) starts[rank] = starts[rank - 1];
          starts[rank] = { gap, u, v };
          if (starts.length === count) worst = starts[count - 1].gap;
        }
      }
    }
    let least = known;
    for (const { u, v } of starts) {
      trial[0] = u;
      trial[1] = v;
      const gap = this.#descend(x, y, z, trial);
      // Among equals, the place that continues the way so far is kept.
      if (gap < 0.9 * least) {
        least = gap;
        uv.set(trial);
      }
      if (least <= this.#slack) break;
    }
    return least;
  }

  #fineNet(): Net {
    const [us, vs] = [0, 1].map((axis) => {
      const all = this.#surface.probes(axis, this.#surface.domain[2 * axis], this.#surface.domain[2 * axis + 1]);
      const stride = Math.ceil(all.length / 400);
      return all.filter((_, i) => i % stride === 0 || i === all.length - 1);
    });
    const points = new Float64Array(3 * us.length * vs.length);
    const row = new Float64Array(6 * vs.length);
    const writeRow = this.#surface.rowWriter(vs);
    for (let i = 0, at = 0; i < us.length; i++) {
      writeRow(us[i], row, 0);
      for (let j = 0; j < row.length; j += j % 6 === 2 ? 4 : 1) points[at++] = row[j];
    }
    return { us, vs, points };
  }
}
