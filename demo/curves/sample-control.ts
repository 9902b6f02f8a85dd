import { element } from '../page.js';

const STEPS = [1e5, 2e5, 5e5, 1e6, 2e6, 5e6, 1e7, 2e7];
/** The CPU backend holds each vertex in float64, and again for three. */
const MAX_ON_CPU = 1e7;
const MAX_AUTOMATIC = 5e6;

/** A step is at most 2.5 times the last, so from below this a frame stays under 30 ms. */
const QUICK_FRAME_MS = 12;
const QUICK_FRAMES_TO_GROW = 5;
const FRAMES_TO_GIVE_UP = 60;

/** The slider. Until it is touched, it climbs by itself for as long as the adapter keeps up. */
export class SampleControl {
  points: number = STEPS[0];
  readonly #slider = element<HTMLInputElement>('samples');
  #automatic = true;
  #frames = 0;
  #quickFrames = 0;

  constructor(backend: 'webgpu' | 'cpu') {
    this.#slider.max = String(backend === 'cpu' ? STEPS.indexOf(MAX_ON_CPU) : STEPS.length - 1);
    this.#slider.disabled = false;
    this.#choose(0);
    this.#slider.addEventListener('input', () => {
      this.#automatic = false;
      this.#choose(this.#slider.valueAsNumber);
    });
  }

  noteFrame(busyMs: number): void {
    if (!this.#automatic) return;
    this.#quickFrames = busyMs < QUICK_FRAME_MS ? this.#quickFrames + 1 : 0;
    if (this.#quickFrames === QUICK_FRAMES_TO_GROW) this.#choose(this.#slider.valueAsNumber + 1);
    this.#automatic = ++this.#frames < FRAMES_TO_GIVE_UP && this.points < MAX_AUTOMATIC;
  }

  #choose(step: number): void {
    this.points = STEPS[step];
    this.#slider.valueAsNumber = step;
    this.#slider.ariaValueText = `${this.points} points`;
    this.#frames = 0;
    this.#quickFrames = 0;
  }
}
