import { checkLimit, isList, show } from '../base/checks.js';
import { NurbsError } from '../base/errors.js';
import { MAX_MAGNITUDE, MAX_POINTS } from '../base/limits.js';

/** A point or a vector. */
export type Vec3 = [x: number, y: number, z: number];

/** `[x, y]`, `[x, y, z]` or `{ x, y, z }`; a missing z is 0. Never premultiplied by a weight. */
export type PointInput = ArrayLike<number> | { readonly x: number; readonly y: number; readonly z?: number };

/** A list of points, or one flat typed array of x, y, z. */
export type PointsInput = readonly PointInput[] | Float64Array | Float32Array;

const WEIGHTS_APART = "give plain x, y, z, and the weights in 'weights'";

const nameInList = (index: number): string => `points[${index}]`;
const allocateAlone = (length: number): Float64Array => new Float64Array(length);

/** A private, flat xyz copy. `label` names a point in messages. */
export function readPoints(points: unknown, label = nameInList, allocate = allocateAlone): Float64Array {
  if (!isList(points)) {
    throw new NurbsError('invalid-points', `points must be a list or a flat xyz typed array, not ${show(points)}`);
  }
  const flat = !Array.isArray(points);
  if (flat && points.length % 3 !== 0) {
    throw new NurbsError('invalid-points', `a flat array has x, y and z for each point, but ${points.length} numbers`);
  }
  const count = flat ? points.length / 3 : points.length;
  checkLimit('points', count, MAX_POINTS, 'split the curve');
  const xyz = allocate(3 * count);
  const copied = flat ? copyFloats(points, xyz) : copyTriples(points as unknown[], xyz);
  for (let i = copied; i < count; i++) {
    const source = flat ? points : coordinatesOf(points[i], i, label);
    const first = flat ? 3 * i : 0;
    for (let axis = 0; axis < 3 && axis < source.length; axis++) {
      const value = source[first + axis];
      if (typeof value !== 'number' || !(Math.abs(value) <= MAX_MAGNITUDE)) {
        throw new NurbsError(
          'invalid-points',
          `${'xyz'[axis]} of ${label(i)} is ${show(value)}: give a number within ±${MAX_MAGNITUDE}`,
        );
      }
      xyz[3 * i + axis] = value;
    }
  }
  return xyz;
}

// The two usual forms, each in a loop that sees no other and so stays fast. They return how many points they took.

function copyFloats(points: ArrayLike<unknown>, xyz: Float64Array): number {
  if (!(points instanceof Float64Array || points instanceof Float32Array)) return 0;
  xyz.set(points);
  let at = 0;
  while (at < xyz.length && Math.abs(xyz[at]) <= MAX_MAGNITUDE) at++;
  return Math.floor(at / 3);
}

function copyTriples(points: readonly unknown[], xyz: Float64Array): number {
  let i = 0;
  for (; i < points.length; i++) {
    const point = points[i];
    if (!Array.isArray(point) || point.length !== 3) break;
    const x = point[0];
    const y = point[1];
    const z = point[2];
    if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') break;
    if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) <= MAX_MAGNITUDE)) break;
    xyz[3 * i] = x;
    xyz[3 * i + 1] = y;
    xyz[3 * i + 2] = z;
  }
  return i;
}

/** One point, in any form that a list of points takes. */
export function readPoint(name: string, point: unknown): Vec3 {
  const [x, y, z] = readPoints([point], () => name);
  return [x, y, z];
}

export function pointAt(xyz: Float64Array, index: number): Vec3 {
  return [xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]];
}

export function triples(xyz: Float64Array): Vec3[] {
  return Array.from({ length: xyz.length / 3 }, (_, i) => pointAt(xyz, i));
}

/** Views of equal length. */
export function rowsOf(values: Float64Array, count: number): Float64Array[] {
  const size = values.length / count;
  return Array.from({ length: count }, (_, i) => values.subarray(size * i, size * (i + 1)));
}

function coordinatesOf(point: unknown, index: number, label: (index: number) => string): ArrayLike<unknown> {
  let fault: string;
  if (isList(point)) {
    if (point.length === 2 || point.length === 3) return point;
    fault = `has ${point.length} coordinates: ${point.length === 4 ? WEIGHTS_APART : 'give 2 or 3'}`;
  } else if (typeof point === 'object' && point !== null) {
    const { x, y, z = 0, w = 1 } = point as Record<string, unknown>;
    if (w === 1) return [x, y, z];
    fault = `has w = ${show(w)}, which would be ignored: ${WEIGHTS_APART}`;
  } else {
    fault = `is ${show(point)}: give [x, y], [x, y, z] or { x, y, z }; flat coordinates go in a Float64Array`;
  }
  throw new NurbsError('invalid-points', `${label(index)} ${fault}`);
}
