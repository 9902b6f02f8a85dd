import { NurbsError } from '../errors.js';

export interface Disposable {
  dispose(): void;
}

export function disposedError(what: string): NurbsError {
  return new NurbsError('disposed', `${what} was disposed: make a new one`);
}

/** What an engine has handed out. Held weakly, so that a result nobody disposes can still be collected. */
export class Dependants {
  readonly #references = new Set<WeakRef<Disposable>>();
  readonly #registry = new FinalizationRegistry<WeakRef<Disposable>>((gone) => this.#references.delete(gone));

  add<T extends Disposable>(dependant: T): T {
    const reference = new WeakRef(dependant);
    this.#references.add(reference);
    this.#registry.register(dependant, reference);
    return dependant;
  }

  disposeAll(): void {
    for (const reference of this.#references) reference.deref()?.dispose();
    this.#references.clear();
  }
}
