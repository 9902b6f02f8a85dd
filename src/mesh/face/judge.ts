import { NODE, NORMAL, POINT, type Store, U, V, X, Y } from '../store.js';
import type { Cell } from './cell.js';
import type { Chart } from './chart.js';

/** Between the probes, the distance may be a little greater than at them. */
export const ACCEPTED = 0.93;
/** Over a greater angle, the ends of an edge do not tell what lies between them. */
const MAX_SWEEP = 1.6;
/** An edge this short in the chart has no room for a bump, so the normals at its ends are believed up to this sag. */
const TRUSTED_STEPS = 1.3;
const TRUSTED_SAG = 0.85;
const REMEMBERED = 1024;
/**
 * A needle is narrower than this many times the finest detail, and than this share of its length. The sag of its long edges decides
 * how it leans, so on a thin fillet only a great many of them would lean little.
 */
const NEEDLE_WIDTH = 4;
const NEEDLE_SHAPE = 0.25;
const NEEDLE_COSINE = 0.25;
/** Of the finest detail: what is narrower than this may lean any way. */
const HAIR_WIDTH = 0.125;

export const GOOD = 0;
export const TILTED = 1;
export const TOO_FAR = 2;

const place = new Float64Array(6);

/**
 * Measures triangles against the surface. On cylinders, cones, spheres and tori the normals at the corners tell enough.
 * Elsewhere, unless they show a small triangle to be well within the tolerance, it probes two places on each edge, and
 * the centre. Distances are taken across the surface: sliding along
 * it, as an uneven parameter does, is no error.
 */
export class Judge {
  readonly #store: Store;
  #cell!: Cell;
  #isTurned = false;
  #sweepsV = false;
  #hasProbed = false;
  #allowed = 0.5;
  #leastCosine = 0.5;
  /** The sags of recent edges, by a hash of their nodes. Each edge is asked for from both its sides. */
  readonly #keys = new Int32Array(3 * REMEMBERED);
  readonly #sags = new Float64Array(REMEMBERED);
  #turn = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  begin(cell: Cell): void {
    const { surface, goal } = cell;
    this.#cell = cell;
    this.#isTurned = surface.tube !== undefined;
    this.#sweepsV = (surface.tube ?? 0) !== 0;
    this.#allowed = ACCEPTED * goal.tolerance;
    this.#leastCosine = Math.cos(goal.tilt);
    this.#turn++;
  }

  fits(a: number, b: number): boolean {
    return Math.abs(this.sag(a, b)) <= this.#allowed;
  }

  /** The greatest height of the surface over the line between two nodes. */
  sag(a: number, b: number): number {
    const store = this.#store;
    const { nodes, free } = store;
    if ((free[a] | free[b]) === 0) {
      const from = NODE * a;
      const to = NODE * b;
      const x = nodes[to + POINT] - nodes[from + POINT];
      const y = nodes[to + POINT + 1] - nodes[from + POINT + 1];
      const z = nodes[to + POINT + 2] - nodes[from + POINT + 2];
      const first = -(x * nodes[from + NORMAL] + y * nodes[from + NORMAL + 1] + z * nodes[from + NORMAL + 2]);
      const second = x * nodes[to + NORMAL] + y * nodes[to + NORMAL + 1] + z * nodes[to + NORMAL + 2];
      // An arc is higher than the parabola with its slopes, by more the further it turns.
      const sag = peakOf((first + second) / 2, first - second) * (1.125 - 0.125 * this.cosine(a, b));
      if (this.#isTurned) {
        if (Math.abs(nodes[to + U] - nodes[from + U]) > MAX_SWEEP) return Infinity;
        return this.#sweepsV && Math.abs(nodes[to + V] - nodes[from + V]) > MAX_SWEEP ? Infinity : sag;
      }
      if (Math.abs(sag) < TRUSTED_SAG * this.#allowed && store.stepsBetween(a, b) < TRUSTED_STEPS) return sag;
    }
    return this.#probedSag(a, b);
  }

  #probedSag(a: number, b: number): number {
    this.#hasProbed = true;
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    const slot = (low * 37 + high) & (REMEMBERED - 1);
    const keys = this.#keys;
    if (keys[3 * slot] !== low || keys[3 * slot + 1] !== high || keys[3 * slot + 2] !== this.#turn) {
      keys[3 * slot] = low;
      keys[3 * slot + 1] = high;
      keys[3 * slot + 2] = this.#turn;
      const first = this.#heightOver(low, high, 1 / 3);
      const second = this.#heightOver(low, high, 2 / 3);
      this.#sags[slot] = peakOf(2.25 * (first + second), 13.5 * (first - second));
    }
    return this.#sags[slot];
  }

  /** Between the normals at two nodes. */
  cosine(a: number, b: number): number {
    const { nodes } = this.#store;
    const from = NODE * a + NORMAL;
    const to = NODE * b + NORMAL;
    return nodes[from] * nodes[to] + nodes[from + 1] * nodes[to + 1] + nodes[from + 2] * nodes[to + 2];
  }

  /** The nodes are anticlockwise in (u, v). */
  triangle(a: number, b: number, c: number): number {
    const allowed = this.#allowed;
    this.#hasProbed = false;
    const ab = this.sag(a, b);
    const bc = this.sag(b, c);
    const ca = this.sag(c, a);
    if (!(Math.max(Math.abs(ab), Math.abs(bc), Math.abs(ca)) <= allowed)) return TOO_FAR;
    // The top of the quadratic with these sags, if it lies within the triangle.
    if ((ab + bc - ca) * ab > 0 && (bc + ca - ab) * ab > 0 && (ca + ab - bc) * ab > 0) {
      const top = (4 * ab * bc * ca) / (2 * (ab * bc + bc * ca + ca * ab) - ab * ab - bc * bc - ca * ca);
      if (Math.abs(top) > 1.03 * allowed) return TOO_FAR;
    }
    const { nodes } = this.#store;
    const from = NODE * a + POINT;
    const ux = nodes[NODE * b + POINT] - nodes[from];
    const uy = nodes[NODE * b + POINT + 1] - nodes[from + 1];
    const uz = nodes[NODE * b + POINT + 2] - nodes[from + 2];
    const vx = nodes[NODE * c + POINT] - nodes[from];
    const vy = nodes[NODE * c + POINT + 1] - nodes[from + 1];
    const vz = nodes[NODE * c + POINT + 2] - nodes[from + 2];
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const area = Math.sqrt(nx * nx + ny * ny + nz * nz);
    if (this.#hasProbed && !this.#isTurned) {
      this.#probe(
        (this.among(X, a, b, c) + this.among(X, b, c, a) + this.among(X, c, a, b)) / 3,
        (this.among(Y, a, b, c) + this.among(Y, b, c, a) + this.among(Y, c, a, b)) / 3,
      );
      const x = place[0] - nodes[from] - (ux + vx) / 3;
      const y = place[1] - nodes[from + 1] - (uy + vy) / 3;
      const z = place[2] - nodes[from + 2] - (uz + vz) / 3;
      if (Math.abs(x * nx + y * ny + z * nz) > allowed * area && x * x + y * y + z * z > allowed * allowed)
        return TOO_FAR;
    }
    const lean = Math.min(this.#lean(a, nx, ny, nz), this.#lean(b, nx, ny, nz), this.#lean(c, nx, ny, nz));
    if (lean > area * this.#leastCosine) return GOOD;
    const { finest } = this.#cell.goal;
    const squared = Math.max(
      ux * ux + uy * uy + uz * uz,
      vx * vx + vy * vy + vz * vz,
      (ux - vx) ** 2 + (uy - vy) ** 2 + (uz - vz) ** 2,
    );
    if (squared < finest * finest || area < HAIR_WIDTH * finest * Math.sqrt(squared)) return GOOD;
    if (!(lean > area * NEEDLE_COSINE)) return TILTED;
    const isNeedle = area < NEEDLE_SHAPE * squared && area < NEEDLE_WIDTH * finest * Math.sqrt(squared);
    const spread = Math.min(this.cosine(a, b), this.cosine(b, c), this.cosine(c, a));
    return isNeedle && spread > 2 * this.#leastCosine ** 2 - 1 ? GOOD : TILTED;
  }

  /** A node's X or Y. At a pole, where it is free, that of the middle between the others. */
  among(axis: number, node: number, b: number, c: number): number {
    const { nodes, free } = this.#store;
    return free[node] === axis - X + 1
      ? (nodes[NODE * b + axis] + nodes[NODE * c + axis]) / 2
      : nodes[NODE * node + axis];
  }

  #lean(node: number, x: number, y: number, z: number): number {
    const { nodes, free } = this.#store;
    const at = NODE * node + NORMAL;
    return free[node] ? Infinity : nodes[at] * x + nodes[at + 1] * y + nodes[at + 2] * z;
  }

  /** From the nearest place on the edge up to the tangent plane of the surface's point at this share of it. */
  #heightOver(a: number, b: number, share: number): number {
    const fromX = this.among(X, a, b, b);
    const fromY = this.among(Y, a, b, b);
    this.#probe(fromX + share * (this.among(X, b, a, a) - fromX), fromY + share * (this.among(Y, b, a, a) - fromY));
    const { nodes } = this.#store;
    const from = NODE * a + POINT;
    const ux = nodes[NODE * b + POINT] - nodes[from];
    const uy = nodes[NODE * b + POINT + 1] - nodes[from + 1];
    const uz = nodes[NODE * b + POINT + 2] - nodes[from + 2];
    const x = place[0] - nodes[from];
    const y = place[1] - nodes[from + 1];
    const z = place[2] - nodes[from + 2];
    const along = Math.max(0, Math.min((x * ux + y * uy + z * uz) / (ux * ux + uy * uy + uz * uz) || 0, 1));
    return (x - along * ux) * place[3] + (y - along * uy) * place[4] + (z - along * uz) * place[5];
  }

  #probe(x: number, y: number): void {
    const chart = this.#cell.chart as Chart;
    this.#cell.surface.write(chart[0].parameterAt(x), chart[1].parameterAt(y), place, 0);
  }
}

/** The extreme of t (1 − t) (even + odd (½ − t)) between 0 and 1. */
function peakOf(even: number, odd: number): number {
  const e = Math.abs(even);
  const o = Math.abs(odd);
  const most = Math.max(0.25 * e, 0.24 * (e + 0.1 * o), 0.21 * (e + 0.2 * o), 0.16 * (e + 0.3 * o));
  return even < 0 ? -most : most;
}
