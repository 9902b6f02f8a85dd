export const WORKGROUP_SIZE = 64;

/** See shaders/shape.wgsl. */
export interface KernelShape {
  readonly itemsPerInvocation: number;
  readonly interleaved: boolean;
}

export const SOFTWARE_SHAPE: KernelShape = { itemsPerInvocation: 32, interleaved: false };
export const HARDWARE_SHAPE: KernelShape = { itemsPerInvocation: 8, interleaved: true };

/** How work is cut up for one device. */
export interface Tuning {
  readonly shape: KernelShape;
  readonly maxBindingSize: number;
  readonly maxBufferSize: number;
  readonly maxWorkgroups: number;
}

export function tuningFor({ adapterInfo, limits }: GPUDevice): Tuning {
  // Early implementations have no adapterInfo, or no isFallbackAdapter in it.
  const names = `${adapterInfo?.architecture} ${adapterInfo?.description}`;
  const software = adapterInfo?.isFallbackAdapter || /swiftshader|llvmpipe|software|basic render/i.test(names);
  return {
    shape: software ? SOFTWARE_SHAPE : HARDWARE_SHAPE,
    maxBindingSize: Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize),
    // Mapped ranges of 2 GiB and more fail in browsers, whatever the device allows.
    maxBufferSize: Math.min(limits.maxBufferSize, 2 ** 30),
    maxWorkgroups: limits.maxComputeWorkgroupsPerDimension,
  };
}

export const VERTEX_BYTES = 12;

/** Vertices that one dispatch can write. A multiple of 64, so that bindings begin on multiples of 256 bytes. */
export function verticesPerWindow(tuning: Tuning): number {
  const fitting = Math.min(
    tuning.maxBindingSize / VERTEX_BYTES,
    tuning.maxBufferSize / VERTEX_BYTES - 1,
    tuning.maxWorkgroups * WORKGROUP_SIZE * tuning.shape.itemsPerInvocation,
  );
  return 64 * Math.floor(fitting / 64);
}

/** Vertices in one buffer: whole windows, and room for the next buffer's first vertex. */
export function verticesPerPart(tuning: Tuning): number {
  const window = verticesPerWindow(tuning);
  return window * Math.floor((tuning.maxBufferSize / VERTEX_BYTES - 1) / window);
}

export function recordsPerBinding(tuning: Tuning, recordBytes: number): number {
  return Math.floor(Math.min(tuning.maxBindingSize, tuning.maxBufferSize) / recordBytes);
}

/** Pieces that one dispatch can read or multiply, if their largest record has this many bytes. */
export function piecesPerBank(tuning: Tuning, recordBytes: number): number {
  return Math.min(recordsPerBinding(tuning, recordBytes), tuning.maxWorkgroups * WORKGROUP_SIZE);
}
