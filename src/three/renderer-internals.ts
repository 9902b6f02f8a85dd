// All use of what three does not make public. It has no public way to share its device or to draw a foreign buffer.

import type { BufferAttribute, WebGPURenderer } from 'three/webgpu';
import { NurbsError } from '../errors.js';

interface AttributeData {
  buffer?: Pick<GPUBuffer, 'destroy'>;
}

interface RendererBackend {
  readonly isWebGPUBackend?: boolean;
  readonly device?: GPUDevice;
  get?(attribute: BufferAttribute): AttributeData;
}

function backendOf(renderer: unknown): RendererBackend | undefined {
  return (renderer as { backend?: RendererBackend }).backend;
}

export function checkRenderer(renderer: unknown): asserts renderer is WebGPURenderer {
  if (!(renderer as WebGPURenderer | undefined)?.isWebGPURenderer) {
    throw new NurbsError('invalid-argument', "the renderer must be a WebGPURenderer, from 'three/webgpu'");
  }
}

/** The device of an initialised renderer, or null if it fell back to WebGL. */
export function deviceOf(renderer: WebGPURenderer): GPUDevice | null {
  const backend = backendOf(renderer);
  if (backend && !backend.isWebGPUBackend) return null;
  if (!backend?.device || typeof backend.get !== 'function') {
    throw new NurbsError(
      'webgpu-unavailable',
      'this version of three keeps its device and buffers elsewhere: use one that nurbs-gpu lists as its peer',
    );
  }
  return backend.device;
}

/**
 * Makes the renderer draw `attribute` from `buffer`: three creates a buffer only for an attribute that has none.
 * Call the returned function before the geometry is disposed, or three would destroy the buffer.
 */
export function lendBuffer(renderer: WebGPURenderer, attribute: BufferAttribute, buffer: GPUBuffer): () => void {
  const data = (backendOf(renderer) as Required<RendererBackend>).get(attribute);
  // Compiling ahead gives the attribute a buffer of three's own.
  data.buffer?.destroy();
  data.buffer = buffer;
  return () => {
    data.buffer = { destroy: () => undefined };
  };
}
