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

  const bends = periodic ? cyclicBends(steps, chords) : openBends(steps, chords, startSlope, endSlope);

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

/** An end's second derivative is `given`, less `share` of its neighbour's. */
type End = readonly [given: number, share: number];

function openBends(steps: Float64Array, chords: Float64Array, startSlope?: number, endSlope?: number): Float64Array {
  const last = steps.length - 1;
  const start: End = startSlope === undefined ? [0, 0] : [(3 * (chords[0] - startSlope)) / steps[0], 0.5];
  const end: End = endSlope === undefined ? [0, 0] : [(3 * (endSlope - chords[last])) / steps[last], 0.5];
  return bendsBetween(steps, chords, start, end);
}

/** The open spline, and as much of one that bends only from its ends as makes the slopes there agree. */
function cyclicBends(steps: Float64Array, chords: Float64Array): Float64Array {
  const last = steps.length - 1;
  const open = bendsBetween(steps, chords, [0, 0], [0, 0]);
  const unit = bendsBetween(steps, new Float64Array(last + 1), [1, 0], [1, 0]);
  const pull = 6 * (chords[0] - chords[last]) - steps[last] * open[last] - steps[0] * open[1];
  const atSeam = pull / (steps[last] * (2 + unit[last]) + steps[0] * (2 + unit[1]));
  return open.map((bend, i) => bend + atSeam * unit[i]);
}

/** The second derivatives at the knots. The diagonal is twice the rest of its row, so elimination needs no pivots. */
function bendsBetween(steps: Float64Array, chords: Float64Array, start: End, end: End): Float64Array {
  const last = steps.length;
  const bends = new Float64Array(last + 1);
  const shares = new Float64Array(last);
  [bends[0], shares[0]] = start;
  for (let i = 1; i < last; i++) {
    const pivot = 2 * (steps[i - 1] + steps[i]) - steps[i - 1] * shares[i - 1];
    shares[i] = steps[i] / pivot;
    bends[i] = (6 * (chords[i] - chords[i - 1]) - steps[i - 1] * bends[i - 1]) / pivot;
  }
  bends[last] = (end[0] - end[1] * bends[last - 1]) / (1 - end[1] * shares[last - 1]);
  for (let i = last - 1; i >= 0; i--) bends[i] -= shares[i] * bends[i + 1];
  return bends;
}
