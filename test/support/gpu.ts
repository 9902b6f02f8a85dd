import { afterAll, afterEach, beforeEach, expect, onTestFinished, vi } from 'vitest';

/** A real device with default limits. Any validation error on it fails the test that caused it. */
export async function checkedDevice() {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) throw new Error('there is no WebGPU adapter');
  const device = await adapter.requestDevice();
  checkEachTest(device);
  afterAll(() => device.destroy());
  return device;
}

export function checkEachTest(device: GPUDevice) {
  // The engine catches the errors of its own work, and logs them.
  const warn = vi.spyOn(console, 'warn');
  afterEach(() => expect(warn.mock.calls.filter(([logged]) => logged?.name === 'NurbsError')).toEqual([]));
  beforeEach(() => device.pushErrorScope('validation'));
  afterEach(async () => expect((await device.popErrorScope())?.message).toBeUndefined());
}

export function storageBuffer(device: GPUDevice, data: Float32Array | Uint32Array) {
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  const buffer = device.createBuffer({ size: data.byteLength, usage });
  device.queue.writeBuffer(buffer, 0, data);
  onTestFinished(() => buffer.destroy());
  return buffer;
}

export async function readFloats(device: GPUDevice, buffer: GPUBuffer, count: number) {
  const stage = device.createBuffer({ size: 4 * count, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, stage, 0, 4 * count);
  device.queue.submit([encoder.finish()]);
  await stage.mapAsync(GPUMapMode.READ);
  const floats = new Float32Array(stage.getMappedRange().slice(0));
  stage.destroy();
  return floats;
}

/** Counts what `action` asks of WebGPU. The calls still reach the real device. */
export async function gpuTraffic(action: () => unknown) {
  const spies = {
    buffers: vi.spyOn(GPUDevice.prototype, 'createBuffer'),
    pipelines: vi.spyOn(GPUDevice.prototype, 'createComputePipeline'),
    pipelinesAhead: vi.spyOn(GPUDevice.prototype, 'createComputePipelineAsync'),
    renderPipelines: vi.spyOn(GPUDevice.prototype, 'createRenderPipeline'),
    dispatches: vi.spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups'),
    indirectDispatches: vi.spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroupsIndirect'),
    indexedDraws: vi.spyOn(GPURenderPassEncoder.prototype, 'drawIndexed'),
    plainDraws: vi.spyOn(GPURenderPassEncoder.prototype, 'draw'),
    indirectDraws: vi.spyOn(GPURenderPassEncoder.prototype, 'drawIndirect'),
    maps: vi.spyOn(GPUBuffer.prototype, 'mapAsync'),
    submits: vi.spyOn(GPUQueue.prototype, 'submit'),
    writes: vi.spyOn(GPUQueue.prototype, 'writeBuffer'),
  };
  try {
    await action();
    return {
      buffers: spies.buffers.mock.calls.length,
      bufferBytes: spies.buffers.mock.calls.reduce((sum, [{ size }]) => sum + size, 0),
      pipelines: spies.pipelines.mock.calls.length + spies.pipelinesAhead.mock.calls.length,
      awaitedPipelines: spies.pipelines.mock.calls.length,
      renderPipelines: spies.renderPipelines.mock.calls.length,
      dispatches: spies.dispatches.mock.calls.length + spies.indirectDispatches.mock.calls.length,
      draws: [spies.indexedDraws, spies.plainDraws, spies.indirectDraws].flatMap(({ mock }) => mock.calls).length,
      indirectDraws: spies.indirectDraws.mock.calls.length,
      maps: spies.maps.mock.calls.length,
      submits: spies.submits.mock.calls.length,
      uploadedBytes: spies.writes.mock.calls.reduce(
        (sum, [, , data, , size]) => sum + (size ? size * (data.BYTES_PER_ELEMENT ?? 1) : data.byteLength),
        0,
      ),
    };
  } finally {
    for (const spy of Object.values(spies)) spy.mockRestore();
  }
}
