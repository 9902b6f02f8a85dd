import { brokenFile } from '../../base/errors.js';
import { parseReal } from '../numbers.js';
import { plainNumbers } from './plain-numbers.js';

export interface Delimiters {
  readonly field: string;
  readonly record: string;
}

export const HOLLERITH: RegExp = /\s*(\d+)[Hh]/y;

/** The first delimiter from `at` on, or the end of the text. */
export function nextDelimiter(text: string, at: number, { field, record }: Delimiters): number {
  let end = at;
  while (end < text.length && text[end] !== field && text[end] !== record) end++;
  return end;
}

/** The delimiter after a string of the stated length, or −1 if none is there. The length may count UTF-8 bytes. */
export function statedEnd(text: string, start: number, length: number, delimiters: Delimiters): number {
  let byBytes = start;
  for (let bytes = 0; bytes < length && byBytes < text.length; byBytes++) {
    const code = text.charCodeAt(byBytes);
    bytes += code < 0x80 ? 1 : code < 0x800 || (code & 0xf800) === 0xd800 ? 2 : 3;
  }
  for (let end of [start + length, byBytes]) {
    while (text[end] === ' ') end++;
    if (text[end] === delimiters.field || text[end] === delimiters.record) return end;
  }
  return -1;
}

/** The fields of an entity, without padding and without the comment after them. Strings keep their prefix. */
export function splitFields(text: string, delimiters: Delimiters): string[] {
  const fields: string[] = [];
  for (let at = 0; ; ) {
    HOLLERITH.lastIndex = at;
    const string = HOLLERITH.exec(text);
    const stated = string ? statedEnd(text, HOLLERITH.lastIndex, Number(string[1]), delimiters) : -1;
    const end = stated >= 0 ? stated : nextDelimiter(text, at, delimiters);
    if (end >= text.length) throw brokenFile(`its parameters do not end with '${delimiters.record}'`);
    const field = text.slice(at, end).trim();
    fields.push(string || !field.includes(' ') ? field : field.replaceAll(' ', ''));
    if (text[end] === delimiters.record) return fields;
    at = end + 1;
  }
}

export function withoutPrefix(field: string): string {
  return field.replace(/^\s*\d+H/i, '').trim();
}

/** Stands for a field that is empty. No number of a file is infinite. */
export const EMPTY: number = Number.POSITIVE_INFINITY;

/** The fields of an entity as numbers, and NaN where one is none. */
export function numbersOf(text: string, delimiters: Delimiters): Float64Array {
  return (
    plainNumbers(text, delimiters.field, delimiters.record) ??
    new Float64Array(splitFields(text, delimiters).map((field) => (field ? parseReal(field) : EMPTY)))
  );
}
