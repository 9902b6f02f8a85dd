import { type CurveResult, validate } from 'nurbs-gpu';
import { formatCount, setText } from '../page.js';

const REFRESH_MS = 500;
const VALIDATE_MS = 2000;
const VERTICES_TO_CHECK = 2000;

/** The figures beside the picture. They always belong to the number of points that is shown with them. */
export class Readout {
  #points = 0;
  #frames = 0;
  #evaluationMs = 0;
  #since = 0;
  #nextValidation = 0;

  /** Call after each frame, while the result is still current. */
  async noteFrame(result: CurveResult, evaluationMs: number): Promise<void> {
    const now = performance.now();
    if (result.count !== this.#points) {
      // This frame also built buffers, so it is not counted.
      this.#points = result.count;
      this.#nextValidation = now;
      this.#restart(now);
      setText('points', formatCount(result.count));
      for (const id of ['rate', 'frame', 'error']) setText(id, '…');
      return;
    }

    this.#frames++;
    this.#evaluationMs += evaluationMs;
    if (now - this.#since < REFRESH_MS) return;
    const millions = (this.#points * this.#frames) / this.#evaluationMs / 1000;
    setText('rate', `${formatCount(Number(millions.toPrecision(3)))} million points a second`);
    setText('frame', `${((now - this.#since) / this.#frames).toFixed(1)} ms`);
    if (now >= this.#nextValidation) {
      this.#nextValidation = now + VALIDATE_MS;
      const { position, size, checked } = await validate(result, { maxVertices: VERTICES_TO_CHECK });
      const [most, rms] = [position.relative, position.rms / size].map((share) => share.toExponential(1));
      setText('error', `${most} of the size at most\n${rms} RMS, on ${formatCount(checked)} points`);
    }
    this.#restart(performance.now());
  }

  #restart(now: number): void {
    this.#frames = 0;
    this.#evaluationMs = 0;
    this.#since = now;
  }
}
