import type { CurveBatch } from 'nurbs-gpu';
import type { Vector3 } from 'three/webgpu';
import code from './wind.wgsl?raw';

const SPEEDS = [1.1, 1.4, 0.9];

/** Drives a batch's control points: in a compute shader, whose output the batch reads where it lies, or on the CPU. */
export class Wind {
  readonly #batch: CurveBatch;
  readonly #rest: Float32Array<ArrayBuffer>;
  readonly #gpu?: {
    device: GPUDevice;
    time: GPUBuffer;
    rest: GPUBuffer;
    pipeline: GPUComputePipeline;
    group: GPUBindGroup;
  };

  /** `rest` has four numbers for each control point, as in wind.wgsl. */
  constructor(batch: CurveBatch, rest: Float32Array<ArrayBuffer>) {
    this.#batch = batch;
    this.#rest = rest;
    const { device } = batch.engine;
    if (!device) return;
    const { UNIFORM, STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
    const buffers = [
      device.createBuffer({ label: 'time', size: 16, usage: UNIFORM | COPY_DST }),
      device.createBuffer({ label: 'rest', size: rest.byteLength, usage: STORAGE | COPY_DST }),
      device.createBuffer({ label: 'points', size: rest.byteLength, usage: STORAGE | COPY_SRC }),
    ];
    const pipeline = device.createComputePipeline({
      layout: 'auto',
      compute: { module: device.createShaderModule({ code }) },
    });
    const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    device.queue.writeBuffer(buffers[1], 0, rest);
    batch.bindPoints(buffers[2], { byteStride: 16 });
    this.#gpu = { device, time: buffers[0], rest: buffers[1], pipeline, group };
  }

  blow(time: number): void {
    const rest = this.#rest;
    if (!this.#gpu) {
      const moved = new Float32Array((3 * rest.length) / 4).map((_, at) => {
        const [point, axis] = [4 * Math.floor(at / 3), at % 3];
        return (
          rest[point + axis] + rest[point + 3] * Math.sin(2 * rest[point + ((axis + 1) % 3)] + SPEEDS[axis] * time)
        );
      });
      this.#batch.setPoints(moved);
      return;
    }
    const { device, pipeline, group } = this.#gpu;
    device.queue.writeBuffer(this.#gpu.time, 0, Float32Array.of(time));
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(rest.length / 4 / 64));
    pass.end();
    device.queue.submit([encoder.finish()]);
  }

  /** Holds one control point at a place, out of the wind. */
  pin(point: number, { x, y, z }: Vector3): void {
    this.#rest.set([x, y, z, 0], 4 * point);
    this.#gpu?.device.queue.writeBuffer(this.#gpu.rest, 16 * point, this.#rest, 4 * point, 4);
  }
}
