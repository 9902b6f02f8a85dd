import { squaredGap } from '../curves.js';
import { intoDomain } from './basis.js';
import type { Freeform } from './freeform.js';

export type Sheet = Pick<Freeform, 'domain' | 'periodU' | 'periodV' | 'evaluate'>;

const MOST_STEPS = 40;
/** Below this squared sine between the derivatives, the distance has a narrow valley in (u, v). */
const NARROW = 0.01;

const values = new Float64Array(9);

/** The surface's tangent plane at a place, and a step of Gauss–Newton from there towards a point. */
class Tangent {
  u = 0.5;
  v = 0.5;
  du = 0.5;
  dv = 0.5;
  uu = 0.5;
  vv = 0.5;
  mixed = 0.5;
  alongU = 0.5;
  alongV = 0.5;
  /** Of the step: its squared length in space, and its share of the domain. */
  move = 0.5;
  reach = 0.5;

  /** From `values`. */
  set(u: number, v: number, x: number, y: number, z: number): void {
    this.u = u;
    this.v = v;
    this.uu = values[3] * values[3] + values[4] * values[4] + values[5] * values[5];
    this.vv = values[6] * values[6] + values[7] * values[7] + values[8] * values[8];
    this.mixed = values[3] * values[6] + values[4] * values[7] + values[5] * values[8];
    this.alongU = (x - values[0]) * values[3] + (y - values[1]) * values[4] + (z - values[2]) * values[5];
    this.alongV = (x - values[0]) * values[6] + (y - values[1]) * values[7] + (z - values[2]) * values[8];
  }

  squaredSine(): number {
    return 1 - (this.mixed * this.mixed) / (this.uu * this.vv) || 0;
  }

  /** Marquardt's damping first shortens the part of a step that hardly moves the point, which is what overshoots. */
  aim({ domain, periodU, periodV }: Sheet, damping: number): void {
    const { u, v, mixed, alongU, alongV } = this;
    const uu = this.uu * (1 + damping);
    const vv = this.vv * (1 + damping);
    const determinant = uu * vv - mixed * mixed;
    const isRegular = determinant > 1e-14 * uu * vv;
    let du = isRegular ? (alongU * vv - alongV * mixed) / determinant : uu > vv ? alongU / uu : 0;
    let dv = isRegular ? (alongV * uu - alongU * mixed) / determinant : uu > vv ? 0 : alongV / vv || 0;
    // At a border, it slides along it.
    const holdsU = periodU === 0 && (du < 0 ? u <= domain[0] : u >= domain[1]);
    const holdsV = periodV === 0 && (dv < 0 ? v <= domain[2] : v >= domain[3]);
    if (holdsU || holdsV) {
      const freeU = alongU / uu || 0;
      const freeV = alongV / vv || 0;
      du = periodU === 0 && (freeU < 0 ? u <= domain[0] : u >= domain[1]) ? 0 : holdsU && !holdsV ? 0 : freeU;
      dv = periodV === 0 && (freeV < 0 ? v <= domain[2] : v >= domain[3]) ? 0 : holdsV && !holdsU ? 0 : freeV;
    }
    const reach = Math.max(Math.abs(du) / (domain[1] - domain[0]), Math.abs(dv) / (domain[3] - domain[2]));
    const scale = reach > 1 || (reach > 0.25 && periodU + periodV > 0) ? 0.25 / reach : 1;
    this.move = du * du * this.uu + 2 * du * dv * mixed + dv * dv * this.vv;
    this.reach = reach;
    this.du = scale * du;
    this.dv = scale * dv;
  }
}

const best = new Tangent();
const detour = new Tangent();

/**
 * Moves `uv` to a place that is nearer to the point than all around it, and gives the distance that is left.
 * It ends at a step that is shorter than `enough`, or than `slack` if it is small in (u, v) too.
 */
export function descend(
  surface: Sheet,
  x: number,
  y: number,
  z: number,
  uv: Float64Array,
  enough: number,
  slack: number,
): number {
  const { domain, periodU, periodV } = surface;
  let from = best;
  let least = Infinity;
  let damping = 0;
  best.u = uv[0];
  best.v = uv[1];
  best.du = best.dv = 0;
  for (let step = 0; step < MOST_STEPS; step++) {
    const u = intoDomain(from.u + from.du, domain[0], domain[1], periodU);
    const v = intoDomain(from.v + from.dv, domain[2], domain[3], periodV);
    surface.evaluate(u, v, values);
    const gap = squaredGap(values, 0, x, y, z);
    if (gap < least) {
      least = gap;
      best.set(u, v, x, y, z);
      damping = damping > 0.01 * best.squaredSine() ? damping / 8 : 0;
    } else if (step === 0) {
      break;
    } else if (from === best && best.squaredSine() < NARROW) {
      // A straight step leaves a valley that bends, and the next one leads back into it.
      from = detour;
      detour.set(u, v, x, y, z);
      detour.aim(surface, damping);
      continue;
    } else {
      damping = Math.max(4 * damping, best.squaredSine(), 1e-12);
    }
    from = best;
    best.aim(surface, damping);
    const isSmall = best.reach < 1e-5;
    if (!(best.move <= enough * enough || (isSmall && best.move < slack * slack))) continue;
    // The last step is too small to need a check.
    if (isSmall) {
      best.u = intoDomain(best.u + best.du, domain[0], domain[1], periodU);
      best.v = intoDomain(best.v + best.dv, domain[2], domain[3], periodV);
      least = Math.max(0, least - best.move);
    }
    break;
  }
  uv[0] = best.u;
  uv[1] = best.v;
  return Math.sqrt(least);
}
