import Constrainautor from '@kninnug/constrainautor';
import Delaunator from 'delaunator';
import { FaceError } from './arc.js';
import type { Point, Segment } from './cell.js';

/** A shear of the chart breaks the ties of a grid, all in the same way. If the library gives up, another is tried. */
const SHEARS = [1e-4, -1.3e-3, 1.7e-2];
/** Points around everything, so that no point of the face is on the hull. */
const FRAME = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

/**
 * The constrained Delaunay triangulation of a cell in its chart. Edge e runs from point `corners[e]` to that of the
 * next edge of its triangle, clockwise. Indices from `points.length` on are the frame.
 */
export class Triangulation {
  readonly points: Point[];
  readonly corners: Uint32Array;
  readonly twins: Int32Array;
  /** For each triangle, whether it is part of the face. */
  readonly inside: Uint8Array;
  /** By their two points: the steps of the boundary, and how often it runs from the lower index to the higher. */
  readonly #walls = new Map<number, { segment: Segment; runs: number }>();

  constructor(segments: readonly Segment[], inner: readonly Point[]) {
    const indices = new Map<Point, number>();
    for (const point of [...segments.flatMap(({ a, b }) => [a, b]), ...inner])
      if (!indices.has(point)) indices.set(point, indices.size);
    this.points = [...indices.keys()];
    for (const segment of segments) {
      const [a, b] = [indices.get(segment.a) as number, indices.get(segment.b) as number];
      const runs = (this.#walls.get(this.#key(a, b))?.runs ?? 0) + Math.sign(b - a);
      if (runs === 0) this.#walls.delete(this.#key(a, b));
      else this.#walls.set(this.#key(a, b), { segment, runs });
    }
    const { triangles, halfedges } = this.#triangulate(0);
    this.corners = triangles;
    this.twins = halfedges;
    this.inside = this.#fill();
  }

  /** The step of the boundary that an edge lies on. */
  wallAt(edge: number): Segment | undefined {
    return this.#walls.get(this.#key(this.corners[edge], this.corners[nextEdge(edge)]))?.segment;
  }

  #key(a: number, b: number): number {
    return Math.min(a, b) * (this.points.length + FRAME.length) + Math.max(a, b);
  }

  #triangulate(attempt: number): Delaunator<Float64Array> {
    const { points } = this;
    const [{ x: x0, y: y0 }] = points;
    const coordinates = new Float64Array(2 * (points.length + FRAME.length));
    let reach = 0;
    for (const [i, { x, y }] of points.entries()) {
      coordinates[2 * i] = x - x0 + SHEARS[attempt] * (y - y0);
      coordinates[2 * i + 1] = y - y0;
      reach = Math.max(reach, Math.abs(x - x0), Math.abs(y - y0));
    }
    coordinates.set(
      FRAME.flat().map((sign) => 2.1 * reach * sign),
      2 * points.length,
    );
    try {
      const delaunay = new Delaunator(coordinates);
      const constrained = new Constrainautor(delaunay);
      const size = points.length + FRAME.length;
      for (const key of this.#walls.keys()) constrained.constrainOne(Math.floor(key / size), key % size);
      constrained.delaunify(true);
      return delaunay;
    } catch (error) {
      if (attempt + 1 < SHEARS.length) return this.#triangulate(attempt + 1);
      throw new FaceError(`its trims could not be triangulated, as they run along themselves (${error})`);
    }
  }

  /** By winding numbers, from the frame inwards. */
  #fill(): Uint8Array {
    const { corners, twins } = this;
    const windings = new Float64Array(corners.length / 3).fill(Number.NaN);
    const queue = [Math.floor(twins.indexOf(-1) / 3)];
    windings[queue[0]] = 0;
    for (const triangle of queue) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const beyond = Math.floor(twins[edge] / 3);
        if (beyond < 0 || !Number.isNaN(windings[beyond])) continue;
        const [a, b] = [corners[edge], corners[nextEdge(edge)]];
        windings[beyond] = windings[triangle] + Math.sign(b - a) * (this.#walls.get(this.#key(a, b))?.runs ?? 0);
        queue.push(beyond);
      }
    }
    return Uint8Array.from(windings, (winding) => Number(winding > 0));
  }
}
