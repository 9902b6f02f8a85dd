import { NODE, X, Y } from '../store.js';
import type { Cell } from './cell.js';

/** A corner that turns by less than this is straight, and would give a triangle without area. */
const LEAST_SINE = 1e-6;

const ring: number[] = [];

/** Most plane faces are one convex loop, whose triangles need no search. False for any other. */
export function fillConvex(cell: Cell): boolean {
  const { store, walls } = cell;
  const { labels, nodes } = store;
  const count = walls.length;
  // Trims may touch each other, or leave a gap.
  if (cell.isLoose) for (let i = 0; i < count; i++) labels[walls[i].a] = labels[walls[i].b] = -1;
  for (let i = 0; i < count; i++) {
    const { a, b, runs, step } = walls[i];
    if ((runs !== 1 && runs !== -1) || (cell.isLoose && step.start === step.end)) return false;
    labels[runs > 0 ? a : b] = runs > 0 ? b : a;
  }
  const first = walls[0].a;
  let reversals = 0;
  for (let i = 0, node = first; i < count; i++, node = labels[node]) {
    ring[i] = node;
    const next = labels[node];
    if (next < 0 || labels[next] < 0 || (next === first) !== (i === count - 1)) return false;
    const u = nodes[NODE * next + X] - nodes[NODE * node + X];
    const v = nodes[NODE * next + Y] - nodes[NODE * node + Y];
    const nextU = nodes[NODE * labels[next] + X] - nodes[NODE * next + X];
    const nextV = nodes[NODE * labels[next] + Y] - nodes[NODE * next + Y];
    if (!(u * nextV - v * nextU > LEAST_SINE * (u * u + v * v + nextU * nextU + nextV * nextV))) return false;
    if (u > 0 !== nextU > 0) reversals++;
  }
  // A star turns left at every corner too.
  if (reversals > 2) return false;
  if (cell.isLoose) {
    const rim: number[] = [];
    for (let i = 0; i < count; i++) rim.push(store.jointOf[ring[i]], store.jointOf[ring[(i + 1) % count]]);
    cell.rim = rim;
  }
  cell.firstCorner = store.cornerCount;
  // Every other corner is cut off, again and again.
  for (let stride = 1; 2 * stride < count; stride *= 2) {
    for (let i = 0; i + stride < count; i += 2 * stride)
      store.addTriangle(ring[i], ring[i + stride], ring[i + 2 * stride < count ? i + 2 * stride : 0]);
  }
  cell.endCorner = store.cornerCount;
  return true;
}
