import type { Vec3 } from '../../geometry/points.js';

/** A rectangle of parameters: u from rect[0] to rect[1], and v from rect[2] to rect[3]. */
export type Rect = readonly [number, number, number, number];

/** A side of the domain that is one point in space. */
export interface Pole {
  /** As an index of the domain. */
  readonly side: number;
  readonly position: Readonly<Vec3>;
}

/** Writes a point and its unit normal for each v of a list, one after another from `at` on. */
export type RowWriter = (u: number, out: Float64Array, at: number) => void;

export interface SurfaceEvaluator {
  /** It may be infinite. Of a cone or a torus that meets its axis, it is the sheet in use. */
  readonly domain: Rect;
  /** 0 unless the surface is closed in that direction, in which it then repeats beyond its domain. */
  readonly periodU: number;
  readonly periodV: number;
  readonly poles: readonly Pole[];
  /** Whether it is an affine map of (u, v). */
  readonly isFlat?: boolean;
  /** Only of a cylinder or a cone, where it is 0, and of a sphere or a torus: the radius of its meridian. */
  readonly tube?: number;
  /** Writes the point, Su and Sv. */
  evaluate(u: number, v: number, out: Float64Array): void;
  /** Writes the point at `at`, and the unit normal after it. At a pole, that is the limit along the meridian. */
  write(u: number, v: number, out: Float64Array, at: number): void;
  /**
   * Writes the parameters of a point that is on the surface, or nearly, to `uv`, up to whole periods. If `seeded`, `uv`
   * holds those of a point nearby.
   */
  invert(x: number, y: number, z: number, uv: Float64Array, seeded: boolean): void;
  /** Rising parameters of one direction, with both ends, and enough between them to see what the surface can do. */
  probes(axis: number, from: number, to: number): number[];
}
