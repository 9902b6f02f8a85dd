import type { ModelWarning } from '../io/index.js';
import { printable } from '../io/write/text-writer.js';

/** Work that is over sooner shows no progress. */
const PATIENCE_MS = 500;
const LOG_INTERVAL_MS = 2000;
const BAR_WIDTH = 24;

/** Reports go to standard output, and all else to standard error. Names from a file cannot steer the terminal. */
export class Terminal {
  readonly #json: boolean;
  readonly #quiet: boolean;
  #due = performance.now() + PATIENCE_MS;
  #showsProgress = false;

  constructor(json: boolean, quiet: boolean) {
    this.#json = json;
    this.#quiet = quiet;
  }

  /** A bar on a terminal, and a line now and then in a log. */
  progress(task: string): (share: number) => void {
    return (share) => {
      if (this.#quiet || performance.now() < this.#due) return;
      const { isTTY } = process.stderr;
      const percent = `${Math.floor(100 * share)} %`;
      const bar = '█'.repeat(Math.floor(BAR_WIDTH * share)).padEnd(BAR_WIDTH, '░');
      process.stderr.write(isTTY ? `\r\x1b[K${task} ${bar} ${percent}` : `${task} ${percent}\n`);
      this.#showsProgress = isTTY;
      this.#due = performance.now() + (isTTY ? 100 : LOG_INTERVAL_MS);
    };
  }

  /** Puts a task that tells no share in place of the bar, which would else seem stuck. */
  goOnTo(task: string): void {
    if (this.#showsProgress) process.stderr.write(`\r\x1b[K${task}`);
  }

  report(
    data: object,
    rows: readonly (readonly [label: string, text: string])[],
    warnings: readonly ModelWarning[],
  ): void {
    this.#clear();
    if (this.#json) {
      writeJson({ ...data, warnings });
      return;
    }
    for (const { kind, count, source, message } of warnings) {
      const subject =
        source === 'file'
          ? ''
          : `${kind === 'skipped' ? 'skipped ' : ''}${count} × ${/^\d/.test(source) ? 'type ' : ''}${source}: `;
      process.stderr.write(`warning: ${printable(subject + message)}\n`);
    }
    for (const [label, text] of rows) process.stdout.write(`${label.padEnd(11)}${printable(text)}\n`);
  }

  fail(code: string, message: string): void {
    this.#clear();
    if (this.#json) writeJson({ error: { code, message } });
    process.stderr.write(`nurbs-gpu: ${printable(message)}\n`);
  }

  #clear(): void {
    if (this.#showsProgress) process.stderr.write('\r\x1b[K');
    this.#showsProgress = false;
  }
}

/** `JSON.stringify` leaves the upper control characters as they are. */
function writeJson(data: object): void {
  const text = JSON.stringify(data, null, 2).replace(
    /[\x7f-\x9f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
  process.stdout.write(`${text}\n`);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
