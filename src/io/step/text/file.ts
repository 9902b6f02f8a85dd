import { brokenFile, NurbsError } from '../../../base/errors.js';
import { asStage, type Work } from '../../../base/pace.js';
import { quote } from '../../numbers.js';
import { FILE, noteCutOff, type Subject, type Warnings } from '../../warnings.js';
import { Entity, sourceOf } from './entity.js';
import { type Kind, Statements } from './statements.js';

const ENTITIES_PER_STEP = 2 ** 16;
/** How often a file may have its bytes parsed, besides an allowance for small ones. Real files stay below 5. */
const MAX_REREADING = 50;
const ALLOWANCE = 3e7;

/** The entities of a file by their numbers. None is parsed until it is asked for. */
export class StepFile {
  readonly count: number;
  readonly #bytes: Uint8Array;
  readonly #kinds: readonly Kind[];
  readonly #table: Uint32Array;
  /** From a number to its row in the table, counted from 1: directly, or hashed where numbers are far apart. */
  readonly #rows: Uint32Array;
  readonly #isDense: boolean;
  /** The rows of each kind, as a chain from `#firsts` through `#nexts`. */
  readonly #firsts: Uint32Array;
  readonly #nexts: Uint32Array;
  #parsedBytes = 0;

  static *read(bytes: Uint8Array, partial: boolean, warnings: Warnings): Work<StepFile> {
    const statements = new Statements(bytes);
    yield* asStage(statements.read(), 0, 0.9);
    const { section, hasData, hasEnd, strays, firstStray } = statements;
    // The end marker alone may be lost, or a part of it.
    if (!hasEnd && (section === 'DATA' || !hasData)) {
      noteCutOff(`in its ${hasData ? 'data' : 'header'} section`, partial, warnings);
    } else if (strays > 0) {
      const example = String.fromCharCode(...bytes.subarray(firstStray, firstStray + 30)).split(/[^ -~]/)[0];
      warnings.skipped(FILE, `a statement is no entity, such as ${quote(example)}`, strays);
    }
    const file = new StepFile(bytes, statements);
    for (let end = file.count; end > 0; end -= ENTITIES_PER_STEP) {
      file.#enter(Math.max(0, end - ENTITIES_PER_STEP), end, warnings);
      yield 1 - (0.1 * end) / file.count;
    }
    return file;
  }

  private constructor(bytes: Uint8Array, { kinds, table, count, highest }: Statements) {
    this.count = count;
    this.#bytes = bytes;
    this.#kinds = kinds;
    this.#table = table;
    this.#isDense = highest < 4 * count + 2 ** 16;
    this.#rows = new Uint32Array(this.#isDense ? highest + 1 : 2 * count + 1);
    this.#firsts = new Uint32Array(kinds.length);
    this.#nexts = new Uint32Array(count + 1);
  }

  /** An estimate of the share that has been read. */
  get progress(): number {
    return 1 - Math.exp((-2 * this.#parsedBytes) / this.#bytes.length);
  }

  /** Entities that share others can ask for any amount of work. */
  checkEffort(): void {
    if (this.#parsedBytes <= MAX_REREADING * this.#bytes.length + ALLOWANCE) return;
    throw new NurbsError(
      'limit-exceeded',
      `its entities use each other so often that they multiply the file over ${MAX_REREADING} times: export it again`,
    );
  }

  /** From 1 to `count`, in the file's order, or 0 if there is no such entity. */
  #rowOf(id: number): number {
    return id < (this.#isDense ? this.#rows.length : 2 ** 32) ? this.#rows[this.#placeOf(id)] : 0;
  }

  kindOf(id: number): Kind | undefined {
    const row = this.#rowOf(id);
    return row === 0 ? undefined : this.#kinds[this.#table[3 * row - 2]];
  }

  is(id: number, name: string): boolean {
    return this.kindOf(id)?.names.includes(name) ?? false;
  }

  subject(id: number): Subject {
    const kind = this.kindOf(id);
    return { source: kind ? sourceOf(kind) : 'unknown', place: `#${id}` };
  }

  entity(id: number): Entity {
    const row = this.#rowOf(id);
    if (row === 0) throw brokenFile(`it needs #${id}, which does not exist`);
    const table = this.#table;
    const end = row < this.count ? table[3 * row + 2] : this.#bytes.length;
    this.#parsedBytes += end - table[3 * row - 1];
    this.checkEffort();
    return new Entity(id, this.#kinds[table[3 * row - 2]], this.#bytes, table[3 * row - 1], end);
  }

  /** An entity that must be of one type, at the parameters that this adds to `inherited` others. */
  open(id: number, name: string, inherited = 1): Entity {
    const entity = this.entity(id);
    if (entity.kind.name === name) return entity.skip(inherited);
    if (!entity.is(name)) throw entity.fault(`it stands where ${name} is needed`);
    return entity.partOf(name, inherited);
  }

  /** The numbers of the entities that have a type of such a name, kind after kind. */
  *all(names: RegExp): Iterable<number> {
    for (const [index, kind] of this.#kinds.entries()) {
      if (!kind.names.some((name) => names.test(name))) continue;
      for (let row = this.#firsts[index]; row > 0; row = this.#nexts[row]) yield this.#table[3 * row - 3];
    }
  }

  /** Backwards, so that the chains run forwards. */
  #enter(first: number, end: number, warnings: Warnings): void {
    for (let row = end; row > first; row--) {
      const id = this.#table[3 * row - 3];
      const kind = this.#table[3 * row - 2];
      const place = this.#placeOf(id);
      if (this.#rows[place] > 0) {
        warnings.assumed(this.subject(id), 'several entities have its number, and the last of them is read');
        continue;
      }
      this.#rows[place] = row;
      this.#nexts[row] = this.#firsts[kind];
      this.#firsts[kind] = row;
    }
  }

  #placeOf(id: number): number {
    if (this.#isDense) return id;
    const rows = this.#rows;
    let place = Math.floor(((Math.imul(id, 0x9e3779b1) >>> 0) / 2 ** 32) * rows.length);
    while (rows[place] > 0 && this.#table[3 * rows[place] - 3] !== id) place = (place + 1) % rows.length;
    return place;
  }
}
