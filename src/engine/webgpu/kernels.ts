import { type KernelSpec, shaderSource } from './shader-source.js';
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

/** `bindings` are in the order of the kernel's binding numbers. */
export function prepareDispatch(
  { device, tuning }: Gpu,
  spec: KernelSpec,
  itemCount: number,
  bindings: readonly GPUBufferBinding[],
): Dispatch {
  const shape = spec.name === 'multiply' ? undefined : tuning.shape;
  const pipeline = pipelineFor(device, spec, shape);
  const bindGroup = device.createBindGroup({
    label: pipeline.label,
    layout: pipeline.getBindGroupLayout(0),
    entries: bindings.map((resource, binding) => ({ binding, resource })),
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
      compute: { module, entryPoint: 'main', constants },
    });
    cache.set(label, pipeline);
  }
  return pipeline;
}

export function hornerSpec(name: 'sample' | 'evaluate', degree: number, derivatives: number): KernelSpec {
  return { name, degree, flags: ['D1', 'D2'].slice(0, derivatives) };
}
