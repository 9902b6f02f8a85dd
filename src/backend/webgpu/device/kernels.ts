import { type Kernel, kernelFor } from './pipelines.js';
import { isShaped, type KernelSpec } from './shader-source.js';
import { boundedShape, type KernelShape, LONG_RUN, type Tuning, teamSize, WORKGROUP_SIZE } from './tuning.js';

export interface Gpu {
  readonly device: GPUDevice;
  readonly tuning: Tuning;
  /** Of the work that is being queued now. */
  readonly outcome: Outcome;
}

export interface Outcome {
  /** False until the device has taken the work without an error. */
  succeeded: boolean;
}

/** By the kernel's binding numbers: a list, or an object where some are not used. */
export type Bindings = Readonly<Record<number, GPUBufferBinding | undefined>>;

/** A dispatch that is ready to be recorded, any number of times. Its pipeline is not needed before that. */
export interface Dispatch {
  readonly kernel: Kernel;
  readonly entries: readonly { readonly binding: number; readonly resource: GPUBufferBinding }[];
  readonly workgroups: number;
  /** In place of that: where an earlier dispatch has written their number. */
  readonly indirect?: readonly [buffer: GPUBuffer, offset: number];
  /** In the unit of `Tuning.maxWork`. */
  readonly work: number;
  bindGroup?: GPUBindGroup;
}

/** How many items one workgroup takes. */
export function groupItemsOf({ tuning }: Gpu, spec: KernelSpec, itemCount: number): number {
  return spec.groupItems ?? WORKGROUP_SIZE * (shapeOf(tuning, spec, itemCount)?.itemsPerInvocation ?? 1);
}

/** `meanRun` is how many items in a row share what the kernel loads for them. */
export function prepareDispatch(
  gpu: Gpu,
  spec: KernelSpec,
  itemCount: number,
  bindings: Bindings,
  meanRun: number = 1,
): Dispatch {
  return {
    kernel: shapedKernel(gpu, spec, itemCount, meanRun),
    entries: Object.entries(bindings).flatMap(([binding, resource]) =>
      resource ? { binding: Number(binding), resource } : [],
    ),
    workgroups: Math.ceil(itemCount / groupItemsOf(gpu, spec, itemCount)),
    work: itemCount * (spec.work ?? 4),
  };
}

/** Makes pipelines in the background, also those for long runs where a kernel `hasRuns`. It never rejects. */
export async function compileAhead(
  gpu: Gpu,
  specs: readonly KernelSpec[],
  hasRuns?: (spec: KernelSpec) => boolean,
): Promise<void> {
  const kernels = specs.flatMap((spec) =>
    (hasRuns?.(spec) ? [1, LONG_RUN] : [1]).map((run) => shapedKernel(gpu, spec, 1, run)),
  );
  await Promise.all(kernels.map((kernel) => kernel.compile()));
}

export function recordDispatches(encoder: GPUCommandEncoder, dispatches: readonly Dispatch[]): void {
  const pass = encoder.beginComputePass({ label: 'nurbs-gpu' });
  for (const dispatch of dispatches) {
    dispatch.bindGroup ??= dispatch.kernel.bind(dispatch.entries);
    pass.setPipeline(dispatch.kernel.require());
    pass.setBindGroup(0, dispatch.bindGroup);
    if (dispatch.indirect) pass.dispatchWorkgroupsIndirect(...dispatch.indirect);
    else pass.dispatchWorkgroups(dispatch.workgroups);
  }
  pass.end();
}

/** At least one encoder. Only a single dispatch can make one hold more than the most work. */
export function encodeInParts(
  device: GPUDevice,
  maxWork: number,
  dispatches: readonly Dispatch[],
): GPUCommandEncoder[] {
  const parts: Dispatch[][] = [[]];
  let work = 0;
  for (const dispatch of dispatches) {
    work += dispatch.work;
    if (work > maxWork && work > dispatch.work) {
      parts.push([]);
      work = dispatch.work;
    }
    parts[parts.length - 1].push(dispatch);
  }
  return parts.map((part) => {
    const encoder = device.createCommandEncoder({ label: 'nurbs-gpu' });
    recordDispatches(encoder, part);
    return encoder;
  });
}

function shapeOf(tuning: Tuning, spec: KernelSpec, itemCount: number): KernelShape | undefined {
  if (!isShaped(spec)) return undefined;
  let shape = boundedShape(tuning.shape, spec.turns ?? 32);
  while (itemCount > tuning.maxWorkgroups * WORKGROUP_SIZE * shape.itemsPerInvocation)
    shape = { ...shape, itemsPerInvocation: 2 * shape.itemsPerInvocation };
  return shape;
}

function shapedKernel({ device, tuning }: Gpu, spec: KernelSpec, itemCount: number, meanRun: number): Kernel {
  const shape = shapeOf(tuning, spec, itemCount);
  return kernelFor(
    device,
    { ...spec, memory: tuning.memory },
    shape && { ITEMS_PER_INVOCATION: shape.itemsPerInvocation, TEAM: teamSize(shape, meanRun) },
  );
}
