import type { Work } from '../../../base/pace.js';
import {
  afterComment,
  afterWord,
  CR,
  closingOf,
  EQUALS,
  endsValue,
  HASH,
  isDigit,
  LF,
  nextLoneQuote,
  OPEN,
  QUOTE,
  SEMICOLON,
  SLASH,
  SPACE,
  STAR,
  skipBlanks,
  wordOf,
  ZERO,
} from './scan.js';

/** What an entity is: one type, or all those of a complex entity. */
export interface Kind {
  /** Empty for a complex entity. */
  readonly name: string;
  readonly names: readonly string[];
}

const BYTES_PER_STEP = 2 ** 17;
const FIRST_ROWS = 2 ** 16;
const STOPS = new Uint8Array(256).map((_, byte) => Number([QUOTE, SLASH, SEMICOLON, EQUALS].includes(byte)));
const HEADER_WORDS = /^(ISO-10303-21|HEADER|DATA|ENDSEC|ANCHOR|REFERENCE|SIGNATURE)$/;

/** One pass over a file, which notes for each entity its number, its kind and where its parameters open. */
export class Statements {
  readonly kinds: Kind[] = [];
  /** Three numbers an entity: its own, its kind's, and the place. */
  table: Uint32Array;
  count = 0;
  /** Of the entities' numbers. */
  highest = 0;
  /** The section that is open, or empty. */
  section = '';
  hasData = false;
  hasEnd = false;
  /** Statements among the entities that are none. */
  strays = 0;
  firstStray = 0;

  readonly #bytes: Uint8Array;
  readonly #byName = new Map<string, number>();
  /** By a hash of its first bytes: the kind that was last seen, where its name stood, and how long it was. */
  readonly #recent = new Uint32Array(3 * 256);

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.table = new Uint32Array(3 * Math.min(16 + (bytes.length >> 6), FIRST_ROWS));
  }

  *read(): Work {
    const bytes = this.#bytes;
    const start = bytes[0] === 0xef && bytes[1] === 0xbb ? 3 : 0;
    for (let at = start; at < bytes.length && !this.hasEnd; ) {
      at = this.#readUpTo(at, Math.min(at + BYTES_PER_STEP, bytes.length));
      yield at / bytes.length;
    }
  }

  #readUpTo(from: number, limit: number): number {
    const bytes = this.#bytes;
    let at = skipBlanks(bytes, from, bytes.length);
    while (at < limit && !this.hasEnd) {
      const body = bytes[at] === HASH ? this.#readEntity(at) : this.#readKeyword(at);
      at = skipBlanks(bytes, afterStatement(bytes, body), bytes.length);
    }
    return at;
  }

  #readEntity(start: number): number {
    const bytes = this.#bytes;
    const end = bytes.length;
    let id = 0;
    let at = start + 1;
    for (; isDigit(bytes[at]) || bytes[at] === LF || bytes[at] === CR; at++) {
      if (bytes[at] >= ZERO) id = 10 * id + bytes[at] - ZERO;
    }
    at = skipBlanks(bytes, at, end);
    if (bytes[at] !== EQUALS) return this.#stray(start, at);
    if (id >= 2 ** 32) return this.#stray(start, at + 1);
    at = skipBlanks(bytes, at + 1, end);
    const nameEnd = afterWord(bytes, at, end);
    const kind = bytes[at] === OPEN ? this.#complexKind(at) : this.#simpleKind(at, nameEnd);
    if (3 * this.count === this.table.length) {
      // Ample for the whole file, since a late copy would hold the thread, and rows that stay empty cost no memory.
      const larger = new Uint32Array(3 * Math.ceil((1.5 * this.count * end) / start));
      larger.set(this.table);
      this.table = larger;
    }
    const row = 3 * this.count++;
    if (id > this.highest) this.highest = id;
    this.table[row] = id;
    this.table[row + 1] = kind;
    this.table[row + 2] = nameEnd;
    return nameEnd;
  }

  #readKeyword(start: number): number {
    const end = afterWord(this.#bytes, start, this.#bytes.length);
    const word = wordOf(this.#bytes, start, end);
    if (word === 'END-ISO-10303-21') this.hasEnd = true;
    else if (HEADER_WORDS.test(word)) this.section = word === 'ENDSEC' ? '' : word;
    else if (this.section === 'DATA' && this.#bytes[start] !== SEMICOLON) this.#stray(start, end);
    this.hasData ||= word === 'DATA';
    return end;
  }

  #stray(start: number, next: number): number {
    if (this.strays++ === 0) this.firstStray = start;
    return next;
  }

  /** Makes a string only for a name that was not seen lately. */
  #simpleKind(from: number, to: number): number {
    const bytes = this.#bytes;
    const recent = this.#recent;
    const size = to - from;
    const row = 3 * ((31 * size + 7 * bytes[from] + 3 * bytes[from + 2] + bytes[to - 2]) & 255);
    let same = 0;
    if (recent[row + 2] === size) {
      const seen = recent[row + 1];
      while (same < size && bytes[from + same] === bytes[seen + same]) same++;
    }
    if (same < size || size === 0) {
      const name = wordOf(bytes, from, to);
      recent[row] = this.#kindOf(name, [name]);
      recent[row + 1] = from;
      recent[row + 2] = size;
    }
    return recent[row];
  }

  #complexKind(opening: number): number {
    const end = afterStatement(this.#bytes, opening);
    return this.#kindOf('', [...partsOf(this.#bytes, opening, end).keys()]);
  }

  #kindOf(name: string, names: string[]): number {
    const key = name || `(${names.join()})`;
    const index = this.#byName.get(key) ?? this.kinds.push({ name, names }) - 1;
    this.#byName.set(key, index);
    return index;
  }
}

/** Where the parameters of each type of a complex entity open. */
export function partsOf(bytes: Uint8Array, opening: number, end: number): Map<string, number> {
  const parts = new Map<string, number>();
  for (let at = skipBlanks(bytes, opening + 1, end); ; ) {
    const nameEnd = afterWord(bytes, at, end);
    const parameters = skipBlanks(bytes, nameEnd, end);
    if (nameEnd === at || bytes[parameters] !== OPEN) return parts;
    parts.set(wordOf(bytes, at, nameEnd), parameters);
    at = skipBlanks(bytes, closingOf(bytes, parameters, end) + 1, end);
  }
}

/** Where the next statement may start. A lost quote or semicolon costs no more than its own. */
function afterStatement(bytes: Uint8Array, from: number): number {
  const end = bytes.length;
  let heedsQuotes = true;
  for (let at = from; at < end; at++) {
    const byte = bytes[at];
    if (STOPS[byte] === 0) continue;
    if (byte === SEMICOLON) return at + 1;
    if (byte === EQUALS) {
      let back = at - 1;
      while (back > from && (isDigit(bytes[back]) || bytes[back] <= SPACE)) back--;
      if (back >= from && bytes[back] === HASH) return back;
    } else if (byte === SLASH) {
      if (heedsQuotes && bytes[at + 1] === STAR) at = afterComment(bytes, at, end) - 1;
    } else if (heedsQuotes) {
      const closing = nextLoneQuote(bytes, at + 1, end);
      heedsQuotes = endsValue(bytes, closing + 1, end);
      if (heedsQuotes) at = closing;
    }
  }
  return end;
}
