import type { WebGPURenderer } from 'three/webgpu';
import { createEngine } from '../engine/engine.js';
import type { Engine } from '../engine/types.js';
import { checkRenderer, deviceOf } from './renderer-internals.js';

/**
 * An engine on the renderer's own device, so that the renderer can draw what the kernels write.
 * Initialises the renderer. If that falls back to WebGL, the engine runs on the CPU.
 */
export async function createEngineFor(renderer: WebGPURenderer): Promise<Engine> {
  checkRenderer(renderer);
  await renderer.init();
  const device = deviceOf(renderer);
  return createEngine(device ? { device } : { backend: 'cpu' });
}
