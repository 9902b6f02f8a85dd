import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { PerspectiveCamera, Scene, WebGPURenderer } from 'three/webgpu';

const FIELD_OF_VIEW = 38;

/** A scene on a canvas, with orbit controls. */
export class View {
  readonly renderer: WebGPURenderer;
  readonly scene: Scene = new Scene();
  readonly #camera = new PerspectiveCamera(FIELD_OF_VIEW, 1, 0.01, 200);
  readonly #controls: OrbitControls;
  #size = '';

  constructor(canvas: HTMLCanvasElement) {
    this.renderer = new WebGPURenderer({ canvas });
    this.renderer.setClearColor(0x0b0e14, 1);
    this.#camera.position.set(0, 5.2, 7.2);
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.maxDistance = 60;
  }

  render(): void {
    this.#fitCanvas();
    this.renderer.render(this.scene, this.#camera);
  }

  /** Resolves when the WebGL fallback has drawn all that it was given. */
  async webGlFinished(): Promise<void> {
    const gl = this.renderer.domElement.getContext('webgl2');
    const fence = gl?.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!gl || !fence) return;
    while (gl.clientWaitSync(fence, gl.SYNC_FLUSH_COMMANDS_BIT, 0) === gl.TIMEOUT_EXPIRED) {
      await new Promise((resolve) => setTimeout(resolve));
    }
    gl.deleteSync(fence);
  }

  /** Just before a render, since resizing clears the canvas. */
  #fitCanvas(): void {
    const width = Math.max(1, this.renderer.domElement.clientWidth);
    const height = Math.max(1, this.renderer.domElement.clientHeight);
    const size = `${width} ${height} ${devicePixelRatio}`;
    if (size === this.#size) return;
    this.#size = size;
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(width, height, false);
    this.#camera.aspect = width / height;
    this.#camera.zoom = Math.min(1, width / height);
    this.#camera.updateProjectionMatrix();
  }
}
