import { isShaped, type KernelSpec, shaderSource } from './shader-source.js';
import { type KernelShape, type Tuning, WORKGROUP_SIZE } from './tuning.js';

export interface Gpu {
  readonly device: GPUDevice;
  readonly tuning: Tuning;
}

/** A dispatch that is ready to be recorded, any number of times. */
export interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  readonly bindGroup: GPUBindGroup;
  readonly workgroups: number;
}

const pipelines = new WeakMap<GPUDevice, Map<string, GPUComputePipeline>>();

/** `bindings` are by the kernel's binding numbers: a list, or an object where some are not used. */
export function prepareDispatch(
  { device, tuning }: Gpu,
  spec: KernelSpec,
  itemCount: number,
  bindings: Readonly<Record<number, GPUBufferBinding | undefined>>,
): Dispatch {
  const shape = isShaped(spec) ? tuning.shape : undefined;
  const pipeline = pipelineFor(device, spec, shape);
  const bindGroup = device.createBindGroup({
    label: pipeline.label,
    layout: pipeline.getBindGroupLayout(0),
    entries: Object.entries(bindings).flatMap(([binding, resource]) =>
      resource ? { binding: Number(binding), resource } : [],
    ),
  });
  return {
    pipeline,
    bindGroup,
    workgroups: Math.ceil(itemCount / (WORKGROUP_SIZE * (shape?.itemsPerInvocation ?? 1))),
  };
}

export function recordDispatches(encoder: GPUCommandEncoder, dispatches: readonly Dispatch[]): void {
  const pass = encoder.beginComputePass({ label: 'nurbs-gpu' });
  for (const { pipeline, bindGroup, workgroups } of dispatches) {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.dispatchWorkgroups(workgroups);
  }
  pass.end();
}

export function submitDispatches(device: GPUDevice, dispatches: readonly Dispatch[]): void {
  const encoder = device.createCommandEncoder({ label: 'nurbs-gpu' });
  recordDispatches(encoder, dispatches);
  device.queue.submit([encoder.finish()]);
}

function pipelineFor(device: GPUDevice, spec: KernelSpec, shape?: KernelShape): GPUComputePipeline {
  const cache = pipelines.get(device) ?? new Map<string, GPUComputePipeline>();
  pipelines.set(device, cache);
  const constants = shape && { ITEMS_PER_INVOCATION: shape.itemsPerInvocation, INTERLEAVED: Number(shape.interleaved) };
  const label = `nurbs-gpu ${JSON.stringify({ ...spec, ...shape })}`;
  let pipeline = cache.get(label);
  if (!pipeline) {
    const module = device.createShaderModule({ label, code: shaderSource(spec) });
    pipeline = device.createComputePipeline({
      label,
      layout: 'auto',
      compute: { module, entryPoint: spec.entry ?? 'main', constants },
    });
    cache.set(label, pipeline);
  }
  return pipeline;
}

export function hornerSpec(name: 'sample' | 'evaluate', degree: number, derivatives: number): KernelSpec {
  return { name, degree, flags: ['CURVE', 'D1', 'D2'].slice(0, derivatives + 1) };
}
