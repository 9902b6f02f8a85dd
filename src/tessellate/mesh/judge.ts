import { norm } from '../../geometry/bezier.js';
import type { Cell, Point } from './cell.js';

/** Between the probes, the distance may be a little greater than at them. */
const ACCEPTED = 0.93;
/** In the chart. At a singular place no tilt holds however small the triangles are, so below this it is let be. */
const LEAST_FOR_TILT = 1 / 64;
/** Keys of three ids stay exact. */
export const MAX_CELL_POINTS: number = 2 ** 17;

export type Verdict = 'good' | 'tilted' | 'too far';

const place = new Float64Array(6);

/**
 * Measures a cell's triangles against the surface, at two places on each edge and at the centre. Distances are taken
 * across the surface: sliding along it, as an uneven parameter does, is no error.
 */
export class Judge {
  readonly #cell: Cell;
  readonly #edges = new Map<number, boolean>();
  readonly #triangles = new Map<number, Verdict>();

  constructor(cell: Cell) {
    this.#cell = cell;
  }

  /** The points are anticlockwise in (u, v). */
  triangle(a: Point, b: Point, c: Point): Verdict {
    const low = Math.min(a.id, b.id, c.id);
    const high = Math.max(a.id, b.id, c.id);
    const key = (low * MAX_CELL_POINTS + high) * MAX_CELL_POINTS + (a.id + b.id + c.id - low - high);
    const verdict = this.#triangles.get(key) ?? this.#measure(a, b, c);
    this.#triangles.set(key, verdict);
    return verdict;
  }

  edgeFits(a: Point, b: Point): boolean {
    const key = Math.min(a.id, b.id) * MAX_CELL_POINTS + Math.max(a.id, b.id);
    let fits = this.#edges.get(key);
    if (fits === undefined) {
      // The cubic through both ends and both probes, as its even and its odd part.
      const first = this.#heightOver(a, b, 1 / 3);
      const second = this.#heightOver(a, b, 2 / 3);
      const even = 2.25 * Math.abs(first + second);
      const odd = 6.75 * Math.abs(first - second);
      const most = Math.max(
        0.25 * even,
        0.24 * (even + 0.2 * odd),
        0.21 * (even + 0.4 * odd),
        0.16 * (even + 0.6 * odd),
      );
      fits = most <= ACCEPTED * this.#cell.goal.tolerance;
      this.#edges.set(key, fits);
    }
    return fits;
  }

  #measure(a: Point, b: Point, c: Point): Verdict {
    const { tolerance, tilt } = this.#cell.goal;
    if (!this.edgeFits(a, b) || !this.edgeFits(b, c) || !this.edgeFits(c, a)) return 'too far';
    const [ax, ay, az] = a.position;
    const [ux, uy, uz] = [b.position[0] - ax, b.position[1] - ay, b.position[2] - az];
    const [vx, vy, vz] = [c.position[0] - ax, c.position[1] - ay, c.position[2] - az];
    const [nx, ny, nz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
    const area = norm(nx, ny, nz);

    this.#probe(
      (between(a, b, c, 'x') + between(b, c, a, 'x') + between(c, a, b, 'x')) / 3,
      (between(a, b, c, 'y') + between(b, c, a, 'y') + between(c, a, b, 'y')) / 3,
    );
    const [x, y, z] = [place[0] - ax, place[1] - ay, place[2] - az];
    const fromCentre = norm(x - (ux + vx) / 3, y - (uy + vy) / 3, z - (uz + vz) / 3);
    if (Math.abs(x * nx + y * ny + z * nz) > ACCEPTED * tolerance * area && fromCentre > ACCEPTED * tolerance)
      return 'too far';

    const least = area * Math.cos(tilt);
    const leans = ({ normal, free }: Point): boolean =>
      !free && normal[0] * nx + normal[1] * ny + normal[2] * nz <= least;
    if (!leans(a) && !leans(b) && !leans(c)) return 'good';
    const size = Math.max(
      Math.hypot(a.x - b.x, a.y - b.y),
      Math.hypot(b.x - c.x, b.y - c.y),
      Math.hypot(c.x - a.x, c.y - a.y),
    );
    return size < LEAST_FOR_TILT ? 'good' : 'tilted';
  }

  /** From the nearest place on the edge up to the tangent plane of the surface's point at this share of it. */
  #heightOver(a: Point, b: Point, share: number): number {
    const [fromX, toX] = [between(a, b, b, 'x'), between(b, a, a, 'x')];
    const [fromY, toY] = [between(a, b, b, 'y'), between(b, a, a, 'y')];
    this.#probe(fromX + share * (toX - fromX), fromY + share * (toY - fromY));
    const [ax, ay, az] = a.position;
    const [ux, uy, uz] = [b.position[0] - ax, b.position[1] - ay, b.position[2] - az];
    const [x, y, z] = [place[0] - ax, place[1] - ay, place[2] - az];
    const along = Math.max(0, Math.min((x * ux + y * uy + z * uz) / (ux * ux + uy * uy + uz * uz) || 0, 1));
    return (x - along * ux) * place[3] + (y - along * uy) * place[4] + (z - along * uz) * place[5];
  }

  #probe(x: number, y: number): void {
    const { sheet, chart } = this.#cell;
    sheet.write(chart[0].parameterAt(x), chart[1].parameterAt(y), place, 0);
  }
}

/** A coordinate of a point. At a pole, where it is free, that of the middle between the others. */
export function between(point: Point, b: Point, c: Point, axis: 'x' | 'y'): number {
  return point.free === axis ? (b[axis] + c[axis]) / 2 : point[axis];
}
