import { brokenFile } from '../../base/errors.js';
import type { Vec3 } from '../../geometry/points.js';
import { quote } from '../numbers.js';
import type { Subject } from '../warnings.js';
import { type Delimiters, EMPTY, numbersOf, splitFields, withoutPrefix } from './fields.js';

/** The lines of the parameter section that belong together. */
export interface ParameterText {
  text: string;
  /** Whether one was lost from their middle. */
  hasGap: boolean;
}

/** A directory entry with its parameters, which count from 1 as in the standard. */
export class Entity implements Subject {
  /** The number of its first directory line, by which others point to it. */
  readonly id: number;
  readonly type: number;
  readonly form: number;
  readonly source: string;
  readonly parameterLine: number;
  readonly level: number;
  readonly matrix: number;
  readonly color: number;
  readonly label: string;
  readonly blanked: boolean;
  /** Whether it exists only as a part of another. */
  readonly dependent: boolean;
  /** Whether its coordinates are a surface's parameters. */
  readonly parametric: boolean;
  parameters?: ParameterText;
  readonly #delimiters: Delimiters;
  #values?: Float64Array;

  constructor(id: number, first: string, second: string, delimiters: Delimiters) {
    const status = first.slice(64, 72).replaceAll(' ', '0');
    this.id = id;
    this.type = column(first, 0);
    this.parameterLine = column(first, 1);
    this.level = column(first, 4) || 0;
    this.matrix = column(first, 6);
    this.color = column(second, 2);
    this.label = second.slice(56, 64).trim();
    this.form = column(second, 4) || 0;
    this.blanked = status[1] === '1';
    this.dependent = status[3] === '1' || status[3] === '3';
    this.parametric = status[5] === '5';
    this.source = Number.isNaN(this.type) ? 'unknown' : String(this.type);
    this.#delimiters = delimiters;
  }

  get place(): string {
    return `directory entry ${this.id}`;
  }

  /** Of its fields, with its type as the first. */
  get size(): number {
    return this.#read().length;
  }

  /** An empty field is 0, unless it has another default. Only one with a default may be left off the end. */
  number(index: number, fallback?: number): number {
    const value = this.#read()[index];
    if (value < EMPTY) return value;
    if (Number.isNaN(value)) {
      throw brokenFile(`its parameter ${index} is ${quote(this.#field(index))}, which is no finite number`);
    }
    if (value === EMPTY || fallback !== undefined) return fallback ?? 0;
    throw brokenFile(`it has ${this.size - 1} parameters, and needs at least ${index}`);
  }

  /** A number of things that follow, which cannot be more than there are fields. */
  count(index: number, least: number = 0): number {
    const count = this.number(index);
    if (Number.isInteger(count) && count >= least && count < this.size) return count;
    throw brokenFile(
      `its parameter ${index} counts ${count} things, which does not fit its ${this.size - 1} parameters`,
    );
  }

  numbers(first: number, count: number): number[] {
    if (count > 0) this.number(first + count - 1);
    const values: number[] = [];
    for (let i = 0; i < count; i++) values.push(this.number(first + i));
    return values;
  }

  /** The same for long lists. It may be a view of the entity's own, so it is not to be changed. */
  floats(first: number, count: number): Float64Array {
    const values = this.#read().subarray(first, first + count);
    const isPlain = values.length === count && !values.includes(EMPTY) && !values.includes(Number.NaN);
    return isPlain ? values : new Float64Array(this.numbers(first, count));
  }

  point(first: number): Vec3 {
    return [this.number(first), this.number(first + 1), this.number(first + 2, 0)];
  }

  text(index: number): string {
    return withoutPrefix(this.#field(index));
  }

  #text(): string {
    if (!this.parameters) throw brokenFile('its parameters are missing');
    if (this.parameters.hasGap) throw brokenFile('a line of its parameters is missing');
    return this.parameters.text;
  }

  #read(): Float64Array {
    this.#values ??= numbersOf(this.#text(), this.#delimiters);
    return this.#values;
  }

  #field(index: number): string {
    return splitFields(this.#text(), this.#delimiters)[index] ?? '';
  }
}

function column(line: string, index: number): number {
  return Number(line.slice(8 * index, 8 * index + 8));
}
