import { checkInteger, checkOptions, show } from '../checks.js';
import { NurbsError } from '../errors.js';
import { readDegree, readKnots } from '../geometry/knots.js';
import { marsdenMatrix } from './marsden.js';

/** Options of {@link coefficientMatrix}. */
export interface CoefficientMatrixOptions {
  /** The formula to use. Default: `'marsden'`. */
  readonly method?: 'marsden';
}

/**
 * The matrix A that turns one knot span into a polynomial: with u from 0 to 1 across the span and
 * H = (w·P, w), the span is (1, u, …, u^degree) · A · (H[span − degree], …, H[span])ᵀ.
 *
 * @param span The index r with `knots[r] <= t < knots[r + 1]`.
 * @returns (degree + 1)² numbers, row by row. Row j belongs to u^j, and column c to point span − degree + c.
 */
export function coefficientMatrix(
  knots: ArrayLike<number>,
  degree: number,
  span: number,
  options: CoefficientMatrixOptions = {},
): Float64Array {
  checkOptions('coefficientMatrix', options, '{ method }');
  const { method = 'marsden' } = options;
  if (method !== 'marsden') throw new NurbsError('invalid-argument', `method must be 'marsden', not ${show(method)}`);
  const order = readDegree(degree) + 1;
  const checked = readKnots(knots);
  if (checked.length < 2 * order) {
    throw new NurbsError(
      'invalid-knots',
      `${checked.length} knots given, at least ${2 * order} needed for degree ${degree}`,
    );
  }
  checkInteger('span', span, degree, checked.length - order - 1);
  const length = checked[span + 1] - checked[span];
  if (length === 0) {
    throw new NurbsError(
      'invalid-argument',
      `span ${span} is empty, as both its knots are ${checked[span]}: choose one with knots[span] < knots[span + 1]`,
    );
  }
  const matrix = new Float64Array(order * order);
  marsdenMatrix(checked, degree, span, checked[span], 0, length, true, matrix);
  // Adding zero turns −0 into 0.
  return matrix.map((entry) => entry + 0);
}
