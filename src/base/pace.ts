import { show } from './checks.js';
import { NurbsError } from './errors.js';

/** For work that may take long. It pauses often, so that a page stays alive. */
export interface WorkOptions {
  /** Stops the work, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Gets the share that is done, rising to 1, a few dozen times a second at most. */
  readonly onProgress?: (share: number) => void;
}

/** Steps of work. Each may tell the share that is done. */
export type Work<Result = void> = Generator<number | undefined, Result>;

/** With a step that runs over and a garbage collection, a stretch stays under the 50 that a page may take. */
const MILLISECONDS_BETWEEN_PAUSES = 16;

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function') {
    throw new NurbsError('invalid-argument', `signal must be an AbortSignal, not ${show(signal)}`);
  }
  signal?.throwIfAborted();
}

export function checkWorkOptions({ signal, onProgress }: WorkOptions): void {
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw new NurbsError('invalid-argument', `onProgress must be a function, not ${show(onProgress)}`);
  }
  checkSignal(signal);
}

export function runToEnd<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** One clock and one share for many pieces of work, each of which may be too short to pause by itself. */
export class Pacer {
  /** The sum of the weights of all the work. */
  total = 1;
  readonly #options: WorkOptions;
  readonly #afterPause: (() => void) | undefined;
  #done = 0;
  #share = 0;
  #due = performance.now() + MILLISECONDS_BETWEEN_PAUSES;

  /** `afterPause` may throw if the work has lost its ground meanwhile. */
  constructor(options: WorkOptions, afterPause?: () => void) {
    this.#options = options;
    this.#afterPause = afterPause;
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
    this.#afterPause?.();
    this.#due = performance.now() + MILLISECONDS_BETWEEN_PAUSES;
  }
}

export async function runPaced<Result>(
  work: Work<Result>,
  options: WorkOptions,
  afterPause?: () => void,
): Promise<Result> {
  checkWorkOptions(options);
  const result = await new Pacer(options, afterPause).run(work, 1);
  options.onProgress?.(1);
  return result;
}

/** The same work as the stretch from … to of a larger one. */
export function* asStage<Result>(work: Work<Result>, from: number, to: number): Work<Result> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    yield from + (step.value ?? 0) * (to - from);
  }
}

/** Lets other tasks run. A timer would be slowed to once a second in a hidden tab. */
export function pause(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
