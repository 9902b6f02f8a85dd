import type { Assume } from '../base/errors.js';
import { brokenFile, NurbsError } from '../base/errors.js';
import type { Work } from '../base/pace.js';
import type { ModelWarning } from './model.js';

/** An entity, for a message. */
export interface Subject {
  readonly source: string;
  /** As 'line 12'. */
  readonly place?: string;
}

export const FILE: Subject = { source: 'file' };

/** Refuses a file that has lost geometry, unless the caller wants what is left of it. */
export function noteCutOff(where: string, partial: boolean, warnings: Warnings): void {
  const message = `the file is cut off ${where}`;
  if (!partial) throw brokenFile(`${message}: get the whole file, or ask for a partial read to see what is left`);
  warnings.skipped(FILE, `${message}, and whatever followed is missing`);
}

/** Counts alike warnings as one, with the figures and the place of the first. */
export class Warnings {
  readonly #entries = new Map<string, { warning: ModelWarning; place?: string; count: number }>();

  skipped(subject: Subject, message: string, count: number = 1): void {
    this.#add('skipped', subject, message, count);
  }

  assumed(subject: Subject, message: string): void {
    this.#add('assumed', subject, message, 1);
  }

  /** A refusal costs this entity alone. What was assumed counts only if the entity is read. */
  attempt<Result>(subject: Subject, read: (assume: Assume) => Result): Result | undefined {
    const assumptions: string[] = [];
    try {
      const result = read((message) => assumptions.push(message));
      this.#assumedAll(subject, assumptions);
      return result;
    } catch (error) {
      return this.#refused(subject, error);
    }
  }

  /** The same for a reading that pauses. */
  *attemptInSteps<Result>(subject: Subject, read: (assume: Assume) => Work<Result>): Work<Result | undefined> {
    const assumptions: string[] = [];
    try {
      const result = yield* read((message) => assumptions.push(message));
      this.#assumedAll(subject, assumptions);
      return result;
    } catch (error) {
      return this.#refused(subject, error);
    }
  }

  #assumedAll(subject: Subject, messages: readonly string[]): void {
    for (const message of new Set(messages)) this.assumed(subject, message);
  }

  #refused(subject: Subject, error: unknown): undefined {
    if (!(error instanceof NurbsError)) throw error;
    this.skipped(subject, error.message);
    return undefined;
  }

  list(): ModelWarning[] {
    return Array.from(this.#entries.values(), ({ warning, place, count }) => ({
      ...warning,
      count,
      message: place ? `${warning.message} (${count > 1 ? 'first at ' : ''}${place})` : warning.message,
    }));
  }

  #add(kind: ModelWarning['kind'], { source, place }: Subject, message: string, count: number): void {
    // Figures differ from entity to entity, but quoted names tell causes apart.
    const key = `${kind} ${source} ${message.replace(/('[^']*')|-?\d[\d.e+-]*/g, '$1')}`;
    const entry = this.#entries.get(key) ?? { warning: { kind, source, count, message }, place, count: 0 };
    entry.count += count;
    this.#entries.set(key, entry);
  }
}
