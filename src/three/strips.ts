import { Box3, BufferAttribute, BufferGeometry, Line, type Material, Sphere } from 'three/webgpu';
import { NurbsError } from '../errors.js';
import type { Bounds } from '../geometry/bounds.js';
import type { Vec3 } from '../geometry/points.js';
import { checkRenderer, deviceOf, lendBuffer } from './renderer-internals.js';
import { stripIndices } from './strip-indices.js';

/** Vertices that lie in a buffer of this device. */
export interface DeviceVertices {
  readonly device: GPUDevice;
  readonly buffer: GPUBuffer;
}

/** Its bounds come from the control points; three would compute them from vertices that it cannot see. */
class StripGeometry extends BufferGeometry {
  override boundingBox: Box3 = new Box3();
  override boundingSphere: Sphere = new Sphere();
  override computeBoundingBox(): void {}
  override computeBoundingSphere(): void {}
}

/** One draw call: the line strips through `vertexCount` vertices of a result, from `first` on. */
export class Strips extends Line<StripGeometry, Material> {
  readonly #vertices?: DeviceVertices;
  readonly #positions: BufferAttribute;
  /** For each renderer that has the buffer, how to take it back. */
  readonly #loans = new Map<unknown, () => void>();

  constructor(material: Material, starts: Uint32Array, first: number, vertexCount: number, vertices?: DeviceVertices) {
    super(new StripGeometry(), material);
    this.#vertices = vertices;
    this.#positions = new BufferAttribute(new Float32Array(vertices ? 3 : 3 * vertexCount), 3);
    this.geometry.setAttribute('position', this.#positions);
    this.geometry.setIndex(new BufferAttribute(stripIndices(starts, first, vertexCount), 1));
    // Added before the renderer's listener, so it runs first, whoever disposes of the geometry.
    this.geometry.addEventListener('dispose', () => {
      for (const takeBack of this.#loans.values()) takeBack();
      this.#loans.clear();
    });
  }

  /** The vertices are relative to the origin. The object's own position adds it, in float64. */
  place(origin: Readonly<Vec3>, bounds: Bounds | null): void {
    const { boundingBox, boundingSphere } = this.geometry;
    this.position.fromArray(origin);
    if (bounds) {
      boundingBox.min.fromArray(bounds.min).sub(this.position);
      boundingBox.max.fromArray(bounds.max).sub(this.position);
    } else {
      boundingBox.makeEmpty();
    }
    boundingBox.getBoundingSphere(boundingSphere);
  }

  /** For the CPU backend, whose vertices three has to upload. */
  copyPositions(world: Float64Array, [x, y, z]: Readonly<Vec3>): void {
    const { array } = this.#positions;
    for (let at = 0; at < world.length; at += 3) {
      array[at] = world[at] - x;
      array[at + 1] = world[at + 1] - y;
      array[at + 2] = world[at + 2] - z;
    }
    this.#positions.needsUpdate = true;
  }

  override onBeforeRender(renderer: unknown): void {
    checkRenderer(renderer);
    if (!this.#vertices || this.#loans.has(renderer)) return;
    if (deviceOf(renderer) !== this.#vertices.device) {
      throw new NurbsError(
        'invalid-argument',
        'the batch is on another device than the renderer: make its engine with createEngineFor(renderer)',
      );
    }
    this.#loans.set(renderer, lendBuffer(renderer, this.#positions, this.#vertices.buffer));
  }

  /** three's own test would read vertices that are on the GPU, and take strip ends for vertices. */
  override raycast(): void {}
}
