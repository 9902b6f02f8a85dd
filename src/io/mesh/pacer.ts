import { MILLISECONDS_BETWEEN_PAUSES, pause, type Work, type WorkOptions } from '../../base/pace.js';

/** One clock and one share for many pieces of work, each of which may be too short to pause by itself. */
export class Pacer {
  /** The sum of the weights of all the work. */
  total = 1;
  readonly #options: WorkOptions;
  #done = 0;
  #share = 0;
  #due = performance.now() + MILLISECONDS_BETWEEN_PAUSES;

  constructor(options: WorkOptions) {
    this.#options = options;
  }

  async run<Result>(work: Work<Result>, weight: number = 0): Promise<Result> {
    for (let reached = 0; ; ) {
      const step = work.next();
      if (!step.done) reached = step.value ?? reached;
      if (performance.now() > this.#due) await this.#pause(reached * weight);
      if (!step.done) continue;
      this.#done += weight;
      return step.value;
    }
  }

  /** Of work that was done elsewhere. */
  note(weight: number): void {
    this.#done += weight;
  }

  /** The same, with a pause if one is due. */
  async advance(weight: number): Promise<void> {
    this.#done += weight;
    if (performance.now() > this.#due) await this.#pause(0);
  }

  async #pause(begun: number): Promise<void> {
    this.#share = Math.max(this.#share, Math.min((this.#done + begun) / this.total, 0.999));
    this.#options.onProgress?.(this.#share);
    await pause();
    this.#options.signal?.throwIfAborted();
    this.#due = performance.now() + MILLISECONDS_BETWEEN_PAUSES;
  }
}
