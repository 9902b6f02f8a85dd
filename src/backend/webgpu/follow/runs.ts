import type { Vec3 } from '../../../geometry/points.js';
import type { Body, BodyRange, Tables } from './tables.js';

/** The `Run` of shaders/follow/items.wgsl. */
const RUN_WORDS = 24;
const STRETCH = 11;
const FIRST_CHUNK = 19;
const LOOK = 20;
const CHUNK_SIZE = 22;

/** One placement of a body. The runs that name the same one share the levels of their edges. */
export interface BodyInPlace {
  readonly body: Body;
}

/** The faces `from` … `to` − 1 of a placed body, which have one look. */
export interface Run {
  readonly place: BodyInPlace;
  readonly from: number;
  readonly to: number;
  /** These are drawn by a call of their own. */
  readonly isTranslucent?: boolean;
}

/** The placed faces. Their places and looks can change, and their number cannot. */
export class Runs<Own extends Run = Run> {
  /** Those that have triangles, the opaque ones first. */
  readonly list: readonly Own[];
  readonly words: Uint32Array;
  readonly itemCount: number = 0;
  readonly opaqueCount: number = 0;
  readonly cornerCount: number = 0;
  readonly edgeCount: number = 0;
  /** Rises with each change. */
  version = 0;
  readonly #floats: Float32Array;

  constructor(tables: Tables, runs: readonly Own[]) {
    this.list = runs
      .filter(({ place: { body }, from, to }) => body.mesh.triangleOffsets[to] > body.mesh.triangleOffsets[from])
      .sort((a, b) => Number(a.isTranslucent ?? false) - Number(b.isTranslucent ?? false));
    this.words = new Uint32Array(RUN_WORDS * this.list.length);
    this.#floats = new Float32Array(this.words.buffer);
    const firstEdges = new Map<BodyInPlace, number>();
    for (const [index, { place, from, to, isTranslucent }] of this.list.entries()) {
      const { firstTriangle, firstCorner, edgeCount } = tables.ranges.get(place.body) as BodyRange;
      const { offsets, triangleOffsets } = place.body.mesh;
      if (!firstEdges.has(place)) {
        firstEdges.set(place, this.edgeCount);
        this.edgeCount += edgeCount;
      }
      const words = this.words.subarray(RUN_WORDS * index);
      words[3] = this.itemCount;
      words[7] = this.cornerCount;
      words[16] = firstTriangle + triangleOffsets[from] - this.itemCount;
      words[17] = this.cornerCount - firstCorner - offsets[from];
      words[18] = firstEdges.get(place) as number;
      this.itemCount += triangleOffsets[to] - triangleOffsets[from];
      this.cornerCount += offsets[to] - offsets[from];
      words[15] = this.itemCount;
      if (!isTranslucent) this.opaqueCount = this.itemCount;
    }
  }

  /** Cuts each run into even chunks of at most so many items. Returns how many there are, and how many are opaque. */
  cutIntoChunks(most: number): [all: number, opaque: number] {
    let [all, opaque] = [0, 0];
    for (const [index, { isTranslucent }] of this.list.entries()) {
      const words = this.words.subarray(RUN_WORDS * index);
      const items = words[15] - words[3];
      words[FIRST_CHUNK] = all;
      words[CHUNK_SIZE] = Math.ceil(items / Math.ceil(items / most));
      all += Math.ceil(items / words[CHUNK_SIZE]);
      if (!isTranslucent) opaque = all;
    }
    return [all, opaque];
  }

  /**
   * `axes` are the first three columns of a matrix, four numbers apart, and `shift` is where the body's origin goes.
   * `stretch` is negative if the matrix mirrors, and 0 hides the run.
   */
  place(index: number, axes: ArrayLike<number>, shift: Readonly<Vec3>, stretch: number): void {
    const at = RUN_WORDS * index;
    for (let k = 0; k < 15; k++) if (k % 4 < 3) this.#floats[at + k] = k < 12 ? axes[k] : shift[k - 12];
    this.#floats[at + STRETCH] = stretch;
    this.version++;
  }

  /** Red, green, blue and opacity, from 0 to 1. */
  setColor(index: number, rgba: readonly number[]): void {
    const channels = new Uint16Array(this.words.buffer, 4 * (RUN_WORDS * index + LOOK), 4);
    for (const [k, value] of rgba.entries()) channels[k] = Math.round(65535 * Math.max(0, Math.min(value, 1)));
    this.version++;
  }

  /** In place of a colour: a number that its vertices carry. */
  setLabel(index: number, label: number): void {
    this.#floats[RUN_WORDS * index + LOOK] = label;
    this.version++;
  }
}
