import type { CurveVertices, NurbsCurve } from 'nurbs-gpu';

type Point = ArrayLike<number>;

export function distanceToSegment(point: Point, a: Point, b: Point) {
  const [x, y, z] = [point[0] - a[0], point[1] - a[1], point[2] - a[2]];
  const [u, v, w] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
  const along = Math.max(0, Math.min(1, (x * u + y * v + z * w) / (u * u + v * v + w * w) || 0));
  return Math.sqrt((x - along * u) ** 2 + (y - along * v) ** 2 + (z - along * w) ** 2);
}

/** De Boor's points between two parameters: evenly in each span, and ever closer to both ends. */
export function pointsBetween(curve: NurbsCurve, from: number, to: number, perSpan = 12) {
  const stops = [from, ...new Set(curve.knots.filter((knot) => knot > from && knot < to)), to];
  const shares = [
    1e-6,
    1e-4,
    1e-2,
    1 - 1e-2,
    1 - 1e-4,
    1 - 1e-6,
    ...Array.from({ length: perSpan }, (_, i) => i / perSpan),
  ];
  const parameters = stops.slice(1).flatMap((end, i) => shares.map((share) => stops[i] + share * (end - stops[i])));
  return parameters.filter((t) => t > from && t < to).map((t) => curve.point(t));
}

export function segmentsOf({ positions, parameters, offsets, jumps }: CurveVertices, curve = 0) {
  const segments = [];
  for (let end = offsets[curve] + 1; end < offsets[curve + 1]; end++) {
    if (jumps.includes(end)) continue;
    const [a, b] = [end - 1, end].map((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);
    segments.push({ a, b, from: parameters?.[end - 1], to: parameters?.[end] });
  }
  return segments;
}

/** The greatest distance from the curve to the segment that stands for it. */
export function deviationOf(curve: NurbsCurve, segments: ReturnType<typeof segmentsOf>) {
  let most = 0;
  for (const { a, b, from, to } of segments) {
    for (const point of pointsBetween(curve, from, to)) most = Math.max(most, distanceToSegment(point, a, b));
  }
  return most;
}

/** The number of segments that taking the longest chord each time gives, judged by de Boor's points alone. */
export function greedySegments(curve: NurbsCurve, tolerance: number) {
  const fits = (from: number, to: number) => {
    const [a, b] = [curve.point(from), curve.point(to)];
    return pointsBetween(curve, from, to, 8).every((point) => distanceToSegment(point, a, b) <= tolerance);
  };
  const end = curve.domain[1];
  let count = 0;
  for (let from = curve.domain[0], step = (end - from) / 1e4; from < end; count++) {
    let [good, bad] = [from, Math.min(end, from + step)];
    while (good < end && fits(from, bad)) [good, bad] = [bad, Math.min(end, from + 2 * (bad - from))];
    for (let i = 0; good < end && bad - good > (good - from) / 200 && i < 60; i++) {
      if (fits(from, (good + bad) / 2)) good = (good + bad) / 2;
      else bad = (good + bad) / 2;
    }
    step = bad - from;
    from = good > from ? good : bad;
  }
  return count;
}
