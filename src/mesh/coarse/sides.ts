import type { Work } from '../../base/pace.js';
import { Plane, Turned } from '../../solid/evaluate/analytic.js';
import type { Assembly } from '../assemble.js';
import type { Cell, Path, Step, Wall } from '../face/cell.js';
import { Side } from '../loose/side.js';
import type { Store } from '../store.js';
import { PIECE_SIZE, WallPath } from './wall-path.js';

/** An edge of the coarse mesh as one cell sees it. It runs the same way as its leader. */
export interface CoarseSide {
  readonly cell: number;
  /** Vertices. */
  readonly start: number;
  readonly end: number;
  /** u and v at both. At a pole, they are those of its own meridian. */
  ends: readonly number[];
  /** The side that gives the level and the points, for all that are one edge in space. */
  leader: number;
  /** Its bow in (u, v), as a range of pieces. */
  firstPiece: number;
  pieceCount: number;
  /** Whether it bounds its cell, and so may bend within the surface. */
  isBent: boolean;
  /** Whether it is an edge of the model. */
  isDrawn: boolean;
  /** Whether it lies between two triangles of its cell, one on either hand. */
  isInner: boolean;
  /** How far a chord across one of its slight kinks can be from it. */
  ripple: number;
}

export interface Sides {
  readonly sides: readonly CoarseSide[];
  /** For each corner of each triangle: twice the side to the next corner, plus 1 if that side runs the other way. */
  readonly sidesOfTriangles: Uint32Array;
  /** See `PIECE_SIZE`. */
  readonly pieces: readonly number[];
  /** For each vertex, the one whose position it is to have, bit for bit. */
  readonly owners: Uint32Array;
}

/** A side with a triangle on one hand only, in its own cell. */
interface Border {
  readonly side: number;
  readonly wall?: Wall;
}

/** Finds the edges of the triangles, and which of them are one. Leaders are followed within the tolerance. */
export function* findSides(
  store: Store,
  assembly: Assembly,
  ripples: ReadonlyMap<Path, number>,
  tolerance: number,
): Work<Sides> {
  const { cells, nodes, indices, firstOn } = assembly;
  const { jointOf, free, jointCount } = store;
  const sides: CoarseSide[] = [];
  const sidesOfTriangles = new Uint32Array(indices.length);
  const balances: number[] = [];
  const uses: number[] = [];
  const borders = new Map<number, Border[]>();
  // Joints come first, so that an edge runs the same way in all its cells. The vertices at a pole are one.
  const rankOf = (node: number): number => (jointOf[node] < 0 ? jointCount + node : jointOf[node]);
  const keyOf = (node: number): number => (free[node] ? jointOf[node] : jointCount + node);
  const keyCount = jointCount + store.nodeCount;

  let corner = 0;
  for (const [index, cell] of cells.entries()) {
    const known = new Map<number, number>();
    const firstSide = sides.length;
    for (const last = corner + cell.endCorner - cell.firstCorner; corner < last; corner++) {
      const [from, to] = [indices[corner], indices[corner % 3 === 2 ? corner - 2 : corner + 1]];
      const isTurned = (rankOf(nodes[from]) - rankOf(nodes[to]) || from - to) > 0;
      const [start, end] = isTurned ? [to, from] : [from, to];
      const key = keyOf(nodes[start]) * keyCount + keyOf(nodes[end]);
      const side = known.get(key) ?? sides.length;
      if (side === sides.length) {
        known.set(key, side);
        const ends = endsOf(store, nodes[start], nodes[end]);
        sides.push({ cell: index, start, end, ends, leader: side, ...INNER });
        balances.push(0);
      }
      balances[side] += isTurned ? -1 : 1;
      uses[side] = (uses[side] ?? 0) + 1;
      sidesOfTriangles[corner] = 2 * side + Number(isTurned);
    }
    const walls = wallsByJoints(cell);
    for (let side = firstSide; side < sides.length; side++) {
      sides[side].isInner = balances[side] === 0 && uses[side] === 2;
      if (balances[side] === 0) continue;
      const [a, b] = [nodes[sides[side].start], nodes[sides[side].end]];
      const wall = jointOf[b] < 0 ? undefined : nearestWall(walls.get(jointOf[a] * jointCount + jointOf[b]), a, b);
      addTo(borders, rankOf(a) * keyCount + rankOf(b), { side, wall });
    }
    yield (0.3 * index) / cells.length;
  }

  const pieces: number[] = [];
  const ownerOn = firstOn.slice();
  let done = 0;
  for (const between of borders.values()) {
    for (const edge of bySteps(between)) {
      const { start, end, pieceCount } = join(store, sides, edge, pieces, tolerance);
      for (const { side, wall } of edge) sides[side].ripple = (wall && ripples.get(wall.step.path)) ?? 0;
      // A vertex lies on the same surface as the edges that end in it, if they agree. Curves count most.
      for (const vertex of [start, end]) {
        const joint = jointOf[nodes[vertex]];
        if (joint >= 0 && (pieceCount > 0 || ownerOn[joint] === firstOn[joint])) ownerOn[joint] = vertex;
      }
    }
    if (++done % 64 === 0) yield 0.3 + (0.7 * done) / borders.size;
  }
  const owners = Uint32Array.from(nodes, (node, vertex) => (jointOf[node] < 0 ? vertex : ownerOn[jointOf[node]]));
  return { sides, sidesOfTriangles, pieces, owners };
}

const INNER = { firstPiece: 0, pieceCount: 0, isBent: false, isDrawn: false, isInner: false, ripple: 0 };

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

function endsOf(store: Store, a: number, b: number): number[] {
  const ends = [store.parameter(a, 0), store.parameter(a, 1), store.parameter(b, 0), store.parameter(b, 1)];
  const [freeA, freeB] = [store.free[a], store.free[b]];
  if (freeA) ends[freeA - 1] = ends[freeA + 1];
  if (freeB) ends[freeB + 1] = ends[freeB - 1];
  return ends;
}

function wallsByJoints({ walls, store }: Cell): Map<number, Wall[]> {
  const lists = new Map<number, Wall[]>();
  for (const wall of walls) {
    const { start, end } = wall.step;
    if (wall.runs !== 0) addTo(lists, Math.min(start, end) * store.jointCount + Math.max(start, end), wall);
  }
  return lists;
}

/** The two sides of a seam have the same joints. */
function nearestWall(walls: readonly Wall[] | undefined, a: number, b: number): Wall | undefined {
  const gapOf = (wall: Wall): number => {
    const { store } = wall.cell;
    const [start, end] = wall.step.start < wall.step.end ? [wall.a, wall.b] : [wall.b, wall.a];
    return (store.free[a] ? 0 : store.stepsBetween(a, start)) + (store.free[b] ? 0 : store.stepsBetween(b, end));
  };
  return walls?.reduce((best, wall) => (gapOf(wall) < gapOf(best) ? wall : best));
}

/** Two edges may have the same ends. They are one all the same if that leaves no side of them alone. */
function bySteps(borders: Border[]): Border[][] {
  if (borders.length <= 2) return [borders];
  const lists = new Map<Step | undefined, Border[]>();
  for (const border of borders) addTo(lists, border.wall?.step, border);
  const edges = [...lists.values()];
  return edges.every(({ length }) => length > 1) ? edges : [borders];
}

/** Gives the sides of one edge their paths and their leader, which it returns. */
function join(store: Store, sides: CoarseSide[], edge: Border[], pieces: number[], tolerance: number): CoarseSide {
  const paths = edge.map(({ wall }) => wall && new WallPath(wall, tolerance));
  // The side whose points are surest: the edge's own, or a line on a plain surface.
  const ranks = edge.map(({ wall }, i) => {
    if (!wall) return 0;
    const { surface } = wall.cell;
    const { curve } = wall.step.path;
    if (curve instanceof Side) return curve.cell === wall.cell ? 2 : 1;
    return (surface instanceof Plane || surface instanceof Turned ? 3 : 1) + (paths[i]?.stretches.length ? 0 : 1);
  });
  const best = ranks.indexOf(Math.max(...ranks));
  const { side: leader, wall: leading } = edge[best];
  paths[best]?.refine();
  const kind = leading?.step.path.kind;
  for (const [i, { side: index, wall }] of edge.entries()) {
    const side = sides[index];
    side.leader = leader;
    side.isBent = !(kind === 'line' && ranks[best] === 4);
    side.isDrawn = kind !== 'cut' && !(kind === undefined && edge.length > 1);
    if (!wall) continue;
    const backwards = wall.step.start > wall.step.end;
    const [a, b] = backwards ? [wall.b, wall.a] : [wall.a, wall.b];
    if (store.free[a] || store.free[b])
      side.ends = [a, b].flatMap((node) => [0, 1].map((k) => store.parameter(node, k)));
    side.firstPiece = pieces.length / PIECE_SIZE;
    paths[i]?.writePieces(pieces, backwards);
    side.pieceCount = pieces.length / PIECE_SIZE - side.firstPiece;
  }
  return sides[leader];
}
