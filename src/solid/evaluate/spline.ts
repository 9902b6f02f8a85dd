import type { SurfaceData } from '../../geometry/surface/de-boor.js';
import { Basis, breaksBetween, intoDomain, subdivided } from './basis.js';
import type { Rect, RowWriter } from './evaluator.js';
import { Freeform, type Net } from './freeform.js';
import { Guest, ROW, ROW_LENGTH, ROW_PARAMETERS } from './kernel.js';

export function domainOf({ knotsU, knotsV, degreeU, degreeV, countU, countV }: SurfaceData): Rect {
  return [knotsU[degreeU], knotsU[countU], knotsV[degreeV], knotsV[countV]];
}

const NARROW = 0.01;
/** In a narrow span the surface may turn sharply, most of all near its ends. */
const NARROW_SHARES = [0.02, 0.06, 0.15, 0.4, 0.6, 0.85, 0.94, 0.98];

/** Between each two breaks, and at least a few in all. */
export function probesBetween(breaks: readonly number[], degree: number): number[] {
  const spans = breaks.length - 1;
  return subdivided(breaks, degree === 1 ? Math.ceil(2 / spans) : Math.max(degree, Math.ceil(6 / spans)));
}

/** Whether the span after break i is much narrower than one near it. */
export function isNarrow(breaks: readonly number[], i: number): boolean {
  const around = breaks[Math.min(i + 3, breaks.length - 1)] - breaks[Math.max(i - 2, 0)];
  return breaks[i + 1] - breaks[i] < NARROW * around;
}

/** A rectangle of a NURBS surface, seen from the inside. */
export class Spline extends Freeform {
  readonly data: SurfaceData;
  readonly #alongU: Basis;
  readonly #alongV: Basis;
  readonly #guest: Guest;
  readonly #aspect: number;
  #net?: Net;

  /** Parts of one `whole` share its place in the kernel's memory. */
  constructor(data: SurfaceData, rect: Rect = domainOf(data), whole?: Spline) {
    super(rect);
    const { degreeU, degreeV, countU, countV, points, weights, knotsU, knotsV } = data;
    this.data = data;
    this.#alongU = new Basis(knotsU, degreeU, rect[0], rect[1]);
    this.#alongV = new Basis(knotsV, degreeV, rect[2], rect[3]);
    this.#guest = whole
      ? whole.#guest
      : new Guest([[degreeU, degreeV, countU, countV], points, weights, knotsU, knotsV]);
    this.#aspect = (rect[1] - rect[0]) / (rect[3] - rect[2]);
  }

  evaluate(u: number, v: number, out: Float64Array): void {
    const { kernel } = this.#guest;
    if (!kernel) {
      this.#withoutKernel(u, v, out);
      return;
    }
    const alongU = this.#alongU;
    const alongV = this.#alongV;
    const net = this.#guest.address();
    kernel.surfaceAt(net, alongU.lowest, alongU.highest, alongV.lowest, alongV.highest, this.#ownU(u), this.#ownV(v));
    const { result } = kernel;
    for (let k = 0; k < 9; k++) out[k] = result[k];
  }

  override write(u: number, v: number, out: Float64Array, at: number): void {
    const { kernel } = this.#guest;
    const { lowest, highest } = this.#alongU;
    const alongV = this.#alongV;
    // biome-ignore format: one call
    if (!kernel?.normalAt(this.#guest.address(), lowest, highest, alongV.lowest, alongV.highest, this.#ownU(u), this.#ownV(v), this.#aspect)) {
      super.write(u, v, out, at);
      return;
    }
    const { result } = kernel;
    for (let k = 0; k < 3; k++) {
      out[at + k] = result[k];
      out[at + k + 3] = result[k + 9];
    }
  }

  override rowWriter(vs: readonly number[]): RowWriter {
    const { kernel } = this.#guest;
    const onePointAtATime = super.rowWriter(vs);
    if (!kernel) return onePointAtATime;
    const { lowest, highest } = this.#alongU;
    const alongV = this.#alongV;
    const blocks: number[][] = [];
    for (let j = 0; j < vs.length; j += ROW_LENGTH) blocks.push(vs.slice(j, j + ROW_LENGTH).map((v) => this.#ownV(v)));
    return (u, out, at) => {
      const net = this.#guest.address();
      const { floats } = kernel;
      for (let block = 0; block < blocks.length; block++) {
        const count = blocks[block].length;
        floats.set(blocks[block], ROW_PARAMETERS);
        // biome-ignore format: one call
        if (!kernel.rowAt(net, lowest, highest, alongV.lowest, alongV.highest, this.#ownU(u), this.#aspect, 8 * ROW_PARAMETERS, count, 8 * ROW))
          return onePointAtATime(u, out, at);
        out.set(floats.subarray(ROW, ROW + 6 * count), at + 6 * ROW_LENGTH * block);
      }
    };
  }

  #ownU(u: number): number {
    return intoDomain(u, this.domain[0], this.domain[1], this.periodU);
  }

  #ownV(v: number): number {
    return intoDomain(v, this.domain[2], this.domain[3], this.periodV);
  }

  #withoutKernel(u: number, v: number, out: Float64Array): void {
    const { points, weights, degreeU, degreeV, countV } = this.data;
    const alongU = this.#alongU;
    const alongV = this.#alongV;
    alongU.moveTo(this.#ownU(u));
    alongV.moveTo(this.#ownV(v));
    const { values, slopes } = alongU;
    const first = alongU.first * countV + alongV.first;
    // From the patch's first point, so that a surface far from the origin keeps the digits of its derivatives.
    const ox = points[3 * first];
    const oy = points[3 * first + 1];
    const oz = points[3 * first + 2];
    // biome-ignore format: the homogeneous point, and its derivatives by u and by v
    let x = 0, y = 0, z = 0, w = 0, ux = 0, uy = 0, uz = 0, uw = 0, vx = 0, vy = 0, vz = 0, vw = 0;
    for (let j = 0; j <= degreeV; j++) {
      // biome-ignore format: the same for one column
      let rx = 0, ry = 0, rz = 0, rw = 0, sx = 0, sy = 0, sz = 0, sw = 0;
      for (let i = 0, index = first + j; i <= degreeU; i++, index += countV) {
        const value = values[i] * weights[index];
        const slope = slopes[i] * weights[index];
        const px = points[3 * index] - ox;
        const py = points[3 * index + 1] - oy;
        const pz = points[3 * index + 2] - oz;
        rx += value * px;
        ry += value * py;
        rz += value * pz;
        rw += value;
        sx += slope * px;
        sy += slope * py;
        sz += slope * pz;
        sw += slope;
      }
      const value = alongV.values[j];
      const slope = alongV.slopes[j];
      x += value * rx;
      y += value * ry;
      z += value * rz;
      w += value * rw;
      ux += value * sx;
      uy += value * sy;
      uz += value * sz;
      uw += value * sw;
      vx += slope * rx;
      vy += slope * ry;
      vz += slope * rz;
      vw += slope * rw;
    }
    const inverse = 1 / w;
    x *= inverse;
    y *= inverse;
    z *= inverse;
    out[0] = ox + x;
    out[1] = oy + y;
    out[2] = oz + z;
    out[3] = (ux - uw * x) * inverse;
    out[4] = (uy - uw * y) * inverse;
    out[5] = (uz - uw * z) * inverse;
    out[6] = (vx - vw * x) * inverse;
    out[7] = (vy - vw * y) * inverse;
    out[8] = (vz - vw * z) * inverse;
  }

  probes(axis: number, from: number, to: number): number[] {
    const { knots, degree } = axis === 0 ? this.#alongU : this.#alongV;
    const breaks = breaksBetween(knots, degree, axis === 0 ? this.periodU : this.periodV, from, to);
    // Between simple knots, a span has little freedom of its own.
    const isSmooth = breaks.length > 12 && breaks.length - 1 >= (knots.length - 2 * degree - 1) / 1.2;
    const probes = probesBetween(breaks, isSmooth ? Math.min(degree, 2) : degree);
    const count = probes.length;
    for (let i = 0; degree > 1 && i + 1 < breaks.length && probes.length < 2 * count + 64; i++) {
      if (!isNarrow(breaks, i)) continue;
      for (const share of NARROW_SHARES) probes.push(breaks[i] + share * (breaks[i + 1] - breaks[i]));
    }
    return probes.length === count ? probes : [...new Set(probes)].sort((a, b) => a - b);
  }

  protected override patchAspect(u: number, v: number): number {
    this.#alongU.moveTo(this.#ownU(u));
    this.#alongV.moveTo(this.#ownV(v));
    const widthOf = ({ knots, first, degree }: Basis): number => knots[first + degree + 1] - knots[first + degree];
    return widthOf(this.#alongU) / widthOf(this.#alongV);
  }

  override roughNet(): Net {
    this.#net ??= { us: greville(this.#alongU), vs: greville(this.#alongV), points: this.data.points };
    return this.#net;
  }
}

/** The parameters that the control points belong to. */
function greville({ knots, degree }: Basis): number[] {
  const places: number[] = [];
  for (let i = 0; i + degree + 1 < knots.length; i++) {
    let sum = 0;
    for (let k = 1; k <= degree; k++) sum += knots[i + k];
    places.push(sum / degree);
  }
  return places;
}
