import type { Work } from '../../base/pace.js';
import { quote } from '../numbers.js';
import { decodeFile, tidy } from '../text.js';
import type { Units } from '../units.js';
import { FILE, noteCutOff, type Warnings } from '../warnings.js';
import { Entity, type ParameterText } from './entity.js';
import { readGlobal } from './global.js';

/** The section's letter and the line's number, in the last 8 columns. */
const TAIL = /([SGDPT])( *\d*)$/;
/** Columns 65 to 73 of a parameter line, as the standard has them. */
const PLAIN_TAG = /^[ 0][ \d]{7}P$/;
const SECTION_NAMES: Record<string, string> = { S: 'start', G: 'global', D: 'directory', P: 'parameter' };
const CHARACTERS_PER_STEP = 20_000;
const ENTITIES_PER_STEP = 256;
const [MAX_AT_ONCE, BYTES_PER_PIECE] = [2 ** 22, 2 ** 20];
const LF = 10;

interface Line {
  readonly section: string;
  /** 0 if it has none. */
  readonly number: number;
  /** The 72 columns before the section's letter. */
  readonly data: string;
}

export function* readSections(
  content: Uint8Array | string,
  partial: boolean,
  warnings: Warnings,
): Work<{ entities: Map<number, Entity>; units: Units | null }> {
  let global = '';
  const directory: Line[] = [];
  const parameters = new ParameterSection();
  const strays: string[] = [];
  let last: Line | undefined;
  let lastIsStray = false;
  let done = 0;
  for (const piece of piecesOf(content, warnings)) {
    const hasLineEnds = done > 0 || piece.slice(0, 4096).trimEnd().includes('\n') || piece.length <= 82;
    for (let at = 0, due = CHARACTERS_PER_STEP; at < piece.length && last?.section !== 'T'; ) {
      // A file from tape has no line ends at all.
      const end = hasLineEnds ? piece.indexOf('\n', at) + 1 || piece.length : at + 80;
      const text = piece.slice(at, end).trimEnd();
      at = end;
      if (at > due) {
        due = at + CHARACTERS_PER_STEP;
        yield Math.min(1, (done + at) / content.length);
      }
      if (text === '') continue;
      const line = readLine(text);
      lastIsStray = !line;
      if (!line && last && last.section !== 'S') strays.push(text);
      last = line ?? last;
      if (line?.section === 'G') global += line.data;
      else if (line?.section === 'D') directory.push(line);
      else if (line?.section === 'P') {
        parameters.add(line);
        if (text.length === 80) at = parameters.addAlike(piece, at, text.slice(64, 73));
      }
    }
    done += piece.length;
  }

  const { delimiters, units } = readGlobal(global, warnings);
  const entities = new Map<number, Entity>();
  const numberAt = (i: number): number => directory[i].number || i + 1;
  for (let i = 0; i < directory.length; i++) {
    const id = numberAt(i);
    if (id % 2 === 0 || i + 1 === directory.length || numberAt(i + 1) !== id + 1) {
      warnings.skipped(
        { source: 'file', place: `directory line ${id}` },
        'an entity lacks one of its two directory lines',
      );
      continue;
    }
    const entity = new Entity(id, directory[i].data, directory[++i].data, delimiters);
    entity.parameters = parameters.of(entity);
    entities.set(id, entity);
    if (entities.size % ENTITIES_PER_STEP === 0) yield;
  }

  if (last?.section !== 'T') {
    const isWhole = ({ type, parameters }: Entity): boolean =>
      type === 0 || !!parameters?.text.includes(delimiters.record);
    // The end marker alone may be lost, or a part of it.
    if (last?.section !== 'P' || ![...entities.values()].every(isWhole)) {
      noteCutOff(`in its ${SECTION_NAMES[last?.section ?? 'S']} section`, partial, warnings);
    }
    if (lastIsStray) strays.pop();
  }
  if (strays.length > 0)
    warnings.skipped(FILE, `a line belongs to no section, such as ${quote(strays[0].trim())}`, strays.length);
  return { entities, units };
}

/** Whole lines of tidy text. To decode a large file at once would hold the thread. */
function* piecesOf(content: Uint8Array | string, warnings: Warnings): Iterable<string> {
  const isWide = typeof content !== 'string' && content.subarray(0, 8).includes(0);
  const step = isWide || content.length <= MAX_AT_ONCE ? content.length : BYTES_PER_PIECE;
  for (let at = 0; at < content.length; ) {
    const isText = typeof content === 'string';
    const end = (isText ? content.indexOf('\n', at + step) : content.indexOf(LF, at + step)) + 1 || content.length;
    yield isText ? tidy(content.slice(at, end)) : decodeFile(content.subarray(at, end), warnings);
    at = end;
  }
}

/** Columns count from the right, since a character outside ASCII may have filled one of them or several. */
function readLine(content: string): Line | undefined {
  if (content.length === 80 && (content[72] === 'P' || content[72] === 'D')) {
    const number = Number(content.slice(73));
    if (Number.isInteger(number) && number > 0) return { section: content[72], number, data: content.slice(0, 72) };
  }
  const tail = TAIL.exec(content.slice(-8));
  const end = content.length - (tail?.[0].length ?? 0);
  if (!tail || (tail[0].length < 8 && end !== 72)) return undefined;
  const isIndented = end > 72 && content.slice(0, end - 72).trim() === '';
  const data = content.slice(isIndented ? end - 72 : 0, end);
  return { section: tail[1], number: Number(tail[2]), data: tail[1] === 'D' ? data.padStart(72) : data };
}

/** An entity points to its first line here, and each line points back. Either is enough. */
class ParameterSection {
  readonly #byOwner = new Map<number, ParameterText>();
  readonly #byFirstLine = new Map<number, ParameterText>();
  #current?: ParameterText;
  #owner = 0;
  #number = 0;

  add({ number, data }: Line): void {
    const owner = Number(data.slice(-7));
    const expected = this.#number + 1;
    this.#number = number || expected;
    if (!this.#current || !Object.is(owner, this.#owner)) {
      this.#current = { text: '', hasGap: false };
      this.#owner = owner;
      this.#byFirstLine.set(this.#number, this.#current);
      if (!this.#byOwner.has(owner)) this.#byOwner.set(owner, this.#current);
    } else if (this.#number !== expected) this.#current.hasGap = true;
    // Column 65 should be blank, and some programs fill it.
    this.#current.text += data.slice(0, data[data.length - 8] === ' ' || data[data.length - 8] === '0' ? -8 : -7);
  }

  /** Adds the lines from `from` on that are in order, and have this tag of the last one in its columns. Gives their end. */
  addAlike(piece: string, from: number, tag: string): number {
    const current = this.#current as ParameterText;
    if (!PLAIN_TAG.test(tag)) return from;
    let at = from;
    for (const end = from + CHARACTERS_PER_STEP; at < end && piece.startsWith(tag, at + 64); at += 81) {
      if (piece.charCodeAt(at + 80) !== LF || Number(piece.slice(at + 73, at + 80)) !== this.#number + 1) break;
      current.text += piece.slice(at, at + 64);
      this.#number++;
    }
    return at;
  }

  of({ id, type, parameterLine }: Entity): ParameterText | undefined {
    const candidates = [this.#byOwner.get(id), this.#byFirstLine.get(parameterLine)];
    return candidates.find((found) => found && Number.parseInt(found.text, 10) === type);
  }
}
