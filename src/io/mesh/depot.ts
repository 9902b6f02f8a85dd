import type { PartTriangles } from '../../mesh/part-mesh.js';

const BLOCK_BYTES = 2 ** 22;

/** Where buffers cannot shrink, the option is ignored, and they are left to the garbage collector. */
const Shrinkable = ArrayBuffer as new (
  length: number,
  options: { maxByteLength: number },
) => ArrayBuffer & { resize?(length: number): void };

interface Block {
  readonly buffer: InstanceType<typeof Shrinkable>;
  used: number;
  tenants: number;
}

/**
 * Keeps the meshes of many solids until they are joined, and gives their memory back to the system as that goes on.
 * Thousands of small arrays would stay with the process, and the mesh would be there twice.
 */
export class Depot {
  readonly #blocks = new Map<ArrayBufferLike, Block>();
  #last: Block | undefined;
  #bytes = 0;

  /** The same mesh, to be released once. The first few stay where they are. */
  keep(triangles: PartTriangles): PartTriangles {
    const { positions, normals, indices } = triangles;
    const bytes = 2 * positions.byteLength + 8 * Math.ceil(indices.length / 2);
    this.#bytes += bytes;
    if (this.#bytes < BLOCK_BYTES || bytes > BLOCK_BYTES / 4) return triangles;
    if (!this.#last || this.#last.used + bytes > BLOCK_BYTES) {
      this.#last = { buffer: new Shrinkable(BLOCK_BYTES, { maxByteLength: BLOCK_BYTES }), used: 0, tenants: 0 };
      this.#blocks.set(this.#last.buffer, this.#last);
    }
    const { buffer, used } = this.#last;
    this.#last.used += bytes;
    this.#last.tenants++;
    const kept = {
      ...triangles,
      positions: new Float64Array(buffer, used, positions.length),
      normals: new Float64Array(buffer, used + positions.byteLength, normals.length),
      indices: new Uint32Array(buffer, used + 2 * positions.byteLength, indices.length),
    };
    kept.positions.set(positions);
    kept.normals.set(normals);
    kept.indices.set(indices);
    return kept;
  }

  /** Its positions, normals and indices are not read again. */
  release({ positions }: PartTriangles): void {
    const block = this.#blocks.get(positions.buffer);
    if (block && --block.tenants === 0) block.buffer.resize?.(0);
  }
}
