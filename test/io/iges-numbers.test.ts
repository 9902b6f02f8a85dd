import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EMPTY, splitFields } from '../../src/io/iges/fields.ts';
import { plainNumbers } from '../../src/io/iges/plain-numbers.ts';
import { parseReal } from '../../src/io/numbers.ts';

const SEED = 15;
const fieldByField = (text: string) =>
  splitFields(text, { field: ',', record: ';' }).map((field) => (field ? parseReal(field) : EMPTY));
const atOnce = (text: string) => {
  const values = plainNumbers(text, ',', ';');
  return values && [...values];
};

test(`clean numbers are read as they are field by field, in lists of any length (seed ${SEED})`, () => {
  const written = fc
    .tuple(fc.double({ noNaN: true, min: -1e30, max: 1e30 }), fc.integer({ min: 0, max: 18 }), fc.nat(3))
    .map(([value, digits, form]) => {
      const text = value.toExponential(digits).toUpperCase();
      return [text, text.replace('E', 'D'), ` ${Math.cbrt(value).toFixed(digits)} `, ''][form];
    });
  fc.assert(
    fc.property(fc.array(written, { minLength: 1, maxLength: 40 }), fc.constantFrom(1, 70), (fields, repeats) => {
      const text = `${Array(repeats).fill(fields.join()).join()}; a comment, 1`;
      expect(atOnce(text)).toEqual(fieldByField(text));
    }),
    { seed: SEED, numRuns: 60 },
  );
  const ends = `1.,.5,-0.,+2E3,1E999,9007199254740993,1E23${',1E99'.repeat(4000)}${','.repeat(20_000)};`;
  expect(atOnce(ends)).toEqual(fieldByField(ends));
});

test.each(['1,2', '1 2;', '1.2.3;', '.;', '-;', '1E;', 'E5;', '3HA,B;', '1,é;', '1\0,2;', `${'1'.repeat(9000)};`])(
  'anything else is left to the long way: %#',
  (text) => expect(atOnce(text)).toBeUndefined(),
);
