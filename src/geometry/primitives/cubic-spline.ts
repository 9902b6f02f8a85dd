/** Each sweep at least halves the error, so this many leave none that float64 could show. */
const SWEEPS = 64;

/**
 * One coordinate of the B-spline control points of the C² cubic with these values at these knots. An end without a
 * slope has no second derivative. A periodic spline has its first value again at the end, and gives one period of
 * controls, in the order that `NurbsCurve.periodic` takes.
 */
export function splineControls(
  knots: readonly number[],
  values: readonly number[],
  periodic: boolean,
  startSlope?: number,
  endSlope?: number,
): Float64Array {
  const last = knots.length - 1;
  const steps = new Float64Array(last).map((_, i) => knots[i + 1] - knots[i]);
  const chords = steps.map((step, i) => (values[i + 1] - values[i]) / step);
  const previous = (i: number): number => (i === 0 && periodic ? last - 1 : i - 1);

  // The second derivatives, by Gauss–Seidel: the diagonal is twice the rest of its row, open or cyclic.
  const bends = new Float64Array(last + 1);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let i = periodic ? 0 : 1; i < last; i++) {
      const before = previous(i);
      const pull = 6 * (chords[i] - chords[before]) - steps[before] * bends[before] - steps[i] * bends[i + 1];
      bends[i] = pull / (2 * (steps[before] + steps[i]));
    }
    if (periodic) bends[last] = bends[0];
    if (startSlope !== undefined) bends[0] = (3 * (chords[0] - startSlope)) / steps[0] - bends[1] / 2;
    if (endSlope !== undefined)
      bends[last] = (3 * (endSlope - chords[last - 1])) / steps[last - 1] - bends[last - 1] / 2;
  }

  // The blossom of the spline at a knot and its two neighbours.
  const control = (i: number): number => {
    const before = steps[previous(i)] ?? 0;
    const after = steps[i] ?? 0;
    const slope =
      i < last
        ? chords[i] - (after * (2 * bends[i] + bends[i + 1])) / 6
        : chords[i - 1] + (before * (2 * bends[i] + bends[i - 1])) / 6;
    return values[i] + ((after - before) / 3) * slope - ((before * after) / 6) * bends[i];
  };
  if (periodic) return new Float64Array(last).map((_, i) => control(previous(i)));
  return new Float64Array(last + 3).map((_, i) =>
    i === 0 ? values[0] : i === last + 2 ? values[last] : control(i - 1),
  );
}
