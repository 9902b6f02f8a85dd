/** Where on a curve an error lies. */
export interface CurvePlace {
  readonly vertex: number;
  readonly curve: number;
  readonly parameter: number;
}

/** How far one quantity is from de Boor's value. Distances are in model units. */
export interface ErrorSummary<Place = CurvePlace> {
  /** The largest distance. */
  readonly max: number;
  /** The root mean square of the distances. */
  readonly rms: number;
  /**
   * The measure of the accuracy contract. For positions, `max` as a share of the batch's size. For a derivative,
   * the largest share that an error has of its own curve's largest derivative, among the vertices checked.
   */
  readonly relative: number;
  /** Where `max` lies. Null if there was no vertex to check. */
  readonly worst: Place | null;
}

export class ErrorTally<Place = CurvePlace> {
  worst: Place | null = null;
  #count = 0;
  #squares = 0;
  #max = 0;
  readonly #curveErrors: Float64Array;
  readonly #curveScales: Float64Array;

  constructor(curveCount: number) {
    this.#curveErrors = new Float64Array(curveCount);
    this.#curveScales = new Float64Array(curveCount);
  }

  /** Compares the triple of `actual` at `at` with that of `expected` at `from`. True if that is the new `worst`. */
  add(actual: Float64Array, at: number, expected: Float64Array, from: number, curve: number): boolean {
    const x = expected[from];
    const y = expected[from + 1];
    const z = expected[from + 2];
    const square = (actual[at] - x) ** 2 + (actual[at + 1] - y) ** 2 + (actual[at + 2] - z) ** 2;
    // NaN would slip through every comparison.
    const error = Number.isNaN(square) ? Number.POSITIVE_INFINITY : Math.sqrt(square);
    this.#count++;
    this.#squares += error * error;
    this.#curveErrors[curve] = Math.max(this.#curveErrors[curve], error);
    this.#curveScales[curve] = Math.max(this.#curveScales[curve], Math.sqrt(x * x + y * y + z * z));
    const isWorst = error > this.#max || !this.worst;
    this.#max = Math.max(this.#max, error);
    return isWorst;
  }

  /** Errors are taken relative to `scale`, or without one to each curve's largest value. */
  summary(scale?: number): ErrorSummary<Place> {
    const relative = this.#curveErrors.reduce(
      (most, error, curve) => (error === 0 ? most : Math.max(most, error / (scale ?? this.#curveScales[curve]))),
      0,
    );
    return { max: this.#max, rms: Math.sqrt(this.#squares / Math.max(1, this.#count)), relative, worst: this.worst };
  }
}
