import { checkLimit } from '../../base/checks.js';
import { MAX_VERTICES } from '../../base/limits.js';

/** Vertices that are listed one by one, each by its piece and its s there. */
export class VertexPlan {
  count = 0;
  addresses: Uint32Array;
  locals: Float64Array;
  parameters: Float64Array;
  /** As in `SampleLayout`. */
  readonly offsets: Float64Array;
  readonly jumps: number[] = [];
  /** The closed curves. The position of their last vertex is to be that of their first, bit for bit. */
  readonly closed: number[] = [];

  constructor(curveCount: number, likelyChords: number) {
    const capacity = Math.min(MAX_VERTICES, Math.ceil(likelyChords) + 2 * curveCount + 16);
    this.addresses = new Uint32Array(capacity);
    this.locals = new Float64Array(capacity);
    this.parameters = new Float64Array(capacity);
    this.offsets = new Float64Array(curveCount + 1);
  }

  /** The index of one more vertex. The arrays may be new ones afterwards. */
  next(): number {
    if (this.count === this.locals.length || this.count === MAX_VERTICES) this.#grow();
    return this.count++;
  }

  #grow(): void {
    checkLimit('vertices in a result', this.count + 1, MAX_VERTICES, 'allow a larger tolerance or angle');
    this.addresses = copyInto(new Uint32Array(2 * this.count), this.addresses);
    this.locals = copyInto(new Float64Array(2 * this.count), this.locals);
    this.parameters = copyInto(new Float64Array(2 * this.count), this.parameters);
  }
}

function copyInto<T extends Uint32Array | Float64Array>(grown: T, old: T): T {
  grown.set(old);
  return grown;
}
