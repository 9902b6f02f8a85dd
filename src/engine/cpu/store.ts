import { pickVertices, type VertexStore, vertexArrays } from '../backend.js';
import type { DerivativeOrder, ResultPart, VertexArrays } from '../types.js';

export class CpuStore implements VertexStore {
  readonly parts: readonly ResultPart[] = [];
  readonly #memory: Float64Array[] = [];
  #channels: Float64Array[] = [];

  get hostPositions(): Float64Array {
    return this.#channels[0];
  }

  get hostFirstDerivatives(): Float64Array | undefined {
    return this.#channels[1];
  }

  /** The arrays to write: positions, then each derivative. */
  reserve(count: number, derivatives: DerivativeOrder): readonly Float64Array[] {
    const memory = this.#memory;
    for (let channel = 0; channel <= derivatives; channel++) {
      if (!memory[channel] || memory[channel].length < 3 * count) memory[channel] = new Float64Array(3 * count);
    }
    this.#channels = memory.slice(0, derivatives + 1).map((array) => array.subarray(0, 3 * count));
    return this.#channels;
  }

  async read(picks?: Uint32Array): Promise<VertexArrays> {
    return vertexArrays(this.#channels.map((xyz) => (picks ? pickVertices(xyz, picks) : xyz.slice())));
  }

  dispose(): void {
    this.#memory.length = 0;
    this.#channels = [];
  }
}
