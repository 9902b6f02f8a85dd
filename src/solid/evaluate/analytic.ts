import { addScaled } from '../../geometry/vectors.js';
import { TURN } from '../curves.js';
import type { Frame, Surface } from '../topology.js';
import { subdivided } from './basis.js';
import type { Pole, Rect, SurfaceEvaluator } from './evaluator.js';

export type AnalyticSurface = Surface & { kind: 'plane' | 'cylinder' | 'cone' | 'sphere' | 'torus' };

const NO_POLES: readonly Pole[] = [];
const EVERYWHERE: Rect = [-Infinity, Infinity, -Infinity, Infinity];

export class Plane implements SurfaceEvaluator {
  readonly isFlat = true;
  readonly domain: Rect = EVERYWHERE;
  readonly periodU = 0;
  readonly periodV = 0;
  readonly poles: readonly Pole[] = NO_POLES;
  readonly #frame: Frame;

  constructor(frame: Frame) {
    this.#frame = frame;
  }

  evaluate(u: number, v: number, out: Float64Array): void {
    this.write(u, v, out, 0);
    out.set(this.#frame.x, 3);
    out.set(this.#frame.y, 6);
  }

  write(u: number, v: number, out: Float64Array, at: number): void {
    const { origin, x, y, z } = this.#frame;
    for (let k = 0; k < 3; k++) {
      out[at + k] = origin[k] + u * x[k] + v * y[k];
      out[at + k + 3] = z[k];
    }
  }

  invert(px: number, py: number, pz: number, uv: Float64Array): void {
    const { origin, x, y } = this.#frame;
    uv[0] = (px - origin[0]) * x[0] + (py - origin[1]) * x[1] + (pz - origin[2]) * x[2];
    uv[1] = (px - origin[0]) * y[0] + (py - origin[1]) * y[1] + (pz - origin[2]) * y[2];
  }

  probes(_axis: number, from: number, to: number): number[] {
    return [from, to];
  }
}

/** A line or a circle, turned about an axis in its plane: a cylinder, a cone, a sphere or a torus. */
export class Turned implements SurfaceEvaluator {
  readonly domain: Rect;
  readonly periodU: number = TURN;
  readonly periodV: number = 0;
  readonly poles: readonly Pole[] = NO_POLES;
  /** The distance from the axis is radius + slope · v along a line, and radius + tube · cos v along a circle. */
  readonly radius: number;
  readonly slope: number;
  readonly tube: number;
  readonly #frame: Frame;
  /** −1 on the sheet where that distance is negative. */
  readonly #sheet: number = 1;

  /** `near` has points of the face, which tell the sheet. */
  constructor(surface: Exclude<AnalyticSurface, { kind: 'plane' }>, near: () => ArrayLike<number>) {
    const { frame, kind } = surface;
    this.#frame = frame;
    this.radius = kind === 'torus' ? surface.major : kind === 'sphere' ? 0 : surface.radius;
    this.slope = kind === 'cone' ? Math.tan(surface.angle) : 0;
    this.tube = kind === 'torus' ? surface.minor : kind === 'sphere' ? surface.radius : 0;
    const { radius, slope, tube } = this;
    const pole = (side: number, height: number): Pole => ({ side, position: addScaled(frame.origin, frame.z, height) });
    if (tube === 0 && slope === 0) {
      this.domain = [0, TURN, -Infinity, Infinity];
    } else if (tube === 0) {
      this.#sheet = this.#sheetOf(near());
      const apex = -radius / slope;
      const opensUp = slope * this.#sheet > 0;
      this.domain = opensUp ? [0, TURN, apex, Infinity] : [0, TURN, -Infinity, apex];
      this.poles = [pole(opensUp ? 2 : 3, apex)];
    } else if (Math.abs(radius) > tube * (1 + 1e-9)) {
      this.#sheet = Math.sign(radius);
      this.domain = [0, TURN, 0, TURN];
      this.periodV = TURN;
    } else {
      if (kind === 'torus') this.#sheet = surface.sheet ? (surface.sheet === 'inner' ? -1 : 1) : this.#sheetOf(near());
      const end = Math.acos(Math.max(-1, Math.min(-radius / tube, 1)));
      this.domain = this.#sheet > 0 ? [0, TURN, -end, end] : [0, TURN, end, TURN - end];
      this.poles = [2, 3].map((side) => pole(side, tube * Math.sin(this.domain[side])));
    }
  }

  evaluate(u: number, v: number, out: Float64Array): void {
    const { tube, slope } = this;
    const { origin, x, y, z } = this.#frame;
    const [cos, sin] = [Math.cos(u), Math.sin(u)];
    const [rise, height] = tube ? [tube * Math.cos(v), tube * Math.sin(v)] : [1, v];
    const reach = this.radius + (tube ? rise : slope * v);
    for (let k = 0; k < 3; k++) {
      const radial = cos * x[k] + sin * y[k];
      out[k] = origin[k] + reach * radial + height * z[k];
      out[k + 3] = reach * (cos * y[k] - sin * x[k]);
      out[k + 6] = (tube ? -height : slope) * radial + rise * z[k];
    }
  }

  write(u: number, v: number, out: Float64Array, at: number): void {
    const { tube, slope } = this;
    const { origin, x, y, z } = this.#frame;
    const cos = Math.cos(u);
    const sin = Math.sin(u);
    const outward = tube ? Math.cos(v) : 1 / Math.sqrt(1 + slope * slope);
    const upward = tube ? Math.sin(v) : -slope * outward;
    const reach = this.radius + (tube ? tube * outward : slope * v);
    const height = tube ? tube * upward : v;
    for (let k = 0; k < 3; k++) {
      const radial = cos * x[k] + sin * y[k];
      out[at + k] = origin[k] + reach * radial + height * z[k];
      out[at + k + 3] = this.#sheet * (outward * radial + upward * z[k]);
    }
  }

  invert(px: number, py: number, pz: number, uv: Float64Array): void {
    const { origin, x, y, z } = this.#frame;
    const { radius, slope, domain } = this;
    const dx = px - origin[0];
    const dy = py - origin[1];
    const dz = pz - origin[2];
    const along = this.#sheet * (dx * x[0] + dy * x[1] + dz * x[2]);
    const across = this.#sheet * (dx * y[0] + dy * y[1] + dz * y[2]);
    const height = dx * z[0] + dy * z[1] + dz * z[2];
    const beyond = this.#sheet * Math.sqrt(along * along + across * across) - radius;
    let v = this.tube ? Math.atan2(height, beyond) : (height + slope * beyond) / (1 + slope * slope);
    if (this.tube && v < 0 && domain[2] >= 0) v += TURN;
    uv[0] = Math.atan2(across, along);
    uv[1] = Math.max(domain[2], Math.min(v, domain[3]));
  }

  probes(axis: number, from: number, to: number): number[] {
    return subdivided([from, to], axis === 1 && !this.tube ? 1 : Math.ceil((to - from) / 0.4) || 1);
  }

  #sheetOf(points: ArrayLike<number>): number {
    const { origin, z } = this.#frame;
    const { radius, slope, tube } = this;
    let vote = 0;
    for (let at = 0; at < points.length; at += 3) {
      const dx = points[at] - origin[0];
      const dy = points[at + 1] - origin[1];
      const dz = points[at + 2] - origin[2];
      const height = dx * z[0] + dy * z[1] + dz * z[2];
      const reach = Math.sqrt(Math.max(0, dx * dx + dy * dy + dz * dz - height * height));
      if (tube === 0) vote += radius + slope * height;
      else
        vote +=
          Math.abs(Math.hypot(reach + radius, height) - tube) -
          Math.abs(Math.hypot(reach - radius, height) - tube) +
          1e-9 * tube;
    }
    return vote < 0 ? -1 : 1;
  }
}

/** The offset of such a surface is one of its kind, with the same parameters. */
export function offsetAnalytic(basis: AnalyticSurface, distance: number): AnalyticSurface {
  const { frame } = basis;
  const lifted = (height: number): Frame => ({ ...frame, origin: addScaled(frame.origin, frame.z, height) });
  switch (basis.kind) {
    case 'plane':
      return { ...basis, frame: lifted(distance) };
    case 'cone':
      return {
        ...basis,
        frame: lifted(-distance * Math.sin(basis.angle)),
        radius: basis.radius + distance * Math.cos(basis.angle),
      };
    case 'torus':
      return { ...basis, minor: basis.minor + (basis.sheet === 'inner' ? -distance : distance) };
    default:
      return { ...basis, radius: basis.radius + distance };
  }
}
