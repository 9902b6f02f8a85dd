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
export const MILLISECONDS_BETWEEN_PAUSES = 16;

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

/** `afterPause` may throw if the work has lost its ground meanwhile. */
export async function runPaced<Result>(
  work: Work<Result>,
  options: WorkOptions,
  afterPause?: () => void,
): Promise<Result> {
  checkWorkOptions(options);
  let share = 0;
  for (let due = performance.now() + MILLISECONDS_BETWEEN_PAUSES; ; ) {
    const step = work.next();
    if (step.done) {
      options.onProgress?.(1);
      return step.value;
    }
    share = Math.max(share, step.value ?? 0);
    if (performance.now() < due) continue;
    options.onProgress?.(share);
    await pause();
    options.signal?.throwIfAborted();
    afterPause?.();
    due = performance.now() + MILLISECONDS_BETWEEN_PAUSES;
  }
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
