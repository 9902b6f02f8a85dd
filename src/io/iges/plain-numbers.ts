import { compile, ifAllowed, instantiate } from '../../base/simd/instance.js';
import { joined } from '../mesh/join-pieces.js';
import { parseReal } from '../numbers.js';
import { BINARY } from './binary.js';

interface Kernel {
  /** See simd/numbers.ts. */
  readonly readNumbers: (text: number, length: number, field: number, values: number, hard: number) => number;
  readonly text: Uint8Array;
  readonly values: Float64Array;
  readonly hard: Int32Array;
}

const CHARACTERS_AT_ONCE = 8192;
// In bytes. A field takes one character or more, and a hard one five.
const TEXT = 1024;
const VALUES = TEXT + CHARACTERS_AT_ONCE + 8;
const HARD = VALUES + 8 * (CHARACTERS_AT_ONCE + 1);
const PAGES = 2;

const encoder = new TextEncoder();

const loadedKernel = ifAllowed((): Kernel => {
  const pages = { initial: PAGES, maximum: PAGES };
  const { exports, memory } = instantiate<Pick<Kernel, 'readNumbers'>>(compile(BINARY), pages);
  return {
    readNumbers: exports.readNumbers,
    text: new Uint8Array(memory.buffer, TEXT, CHARACTERS_AT_ONCE + 1),
    values: new Float64Array(memory.buffer, VALUES, CHARACTERS_AT_ONCE + 1),
    hard: new Int32Array(memory.buffer, HARD),
  };
});

/**
 * The fields of an entity, without a string for each, and infinite where they are empty. Nothing if there is anything
 * but cleanly written numbers.
 */
export function plainNumbers(text: string, field: string, record: string): Float64Array | undefined {
  const loaded = loadedKernel();
  const end = text.indexOf(record);
  if (!loaded || end < 0) return undefined;
  if (end <= CHARACTERS_AT_ONCE) return readPiece(loaded, text.slice(0, end), field);
  const pieces: Float64Array[] = [];
  for (let from = 0; from <= end; ) {
    const to = end - from <= CHARACTERS_AT_ONCE ? end : text.lastIndexOf(field, from + CHARACTERS_AT_ONCE);
    const piece = to >= from && readPiece(loaded, text.slice(from, to), field);
    if (!piece) return undefined;
    pieces.push(piece);
    from = to + 1;
  }
  return joined(pieces);
}

function readPiece(
  { readNumbers, text, values, hard }: Kernel,
  piece: string,
  field: string,
): Float64Array | undefined {
  const { read, written } = encoder.encodeInto(piece, text);
  if (read !== piece.length || written !== read) return undefined;
  text[written] = 0;
  const count = readNumbers(TEXT, written, field.charCodeAt(0), VALUES, HARD);
  if (count < 0) return undefined;
  for (let at = 1; at < 3 * hard[0]; at += 3) {
    const word = piece.slice(hard[at + 1], hard[at + 2]);
    const value = Number(word);
    values[hard[at]] = Number.isFinite(value) ? value : parseReal(word);
  }
  return values.slice(0, count);
}
