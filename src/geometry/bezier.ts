// Rational Bézier segments in flat arrays: degree + 1 groups of (w·x, w·y, w·z, w) from `at` on.

/** Cuts the segment down to its part before u, by de Casteljau's algorithm. */
export function keepBefore(points: Float64Array, at: number, degree: number, u: number): void {
  for (let level = 1; level <= degree; level++) {
    for (let i = at + 4 * degree + 3; i >= at + 4 * level; i--) points[i] = (1 - u) * points[i - 4] + u * points[i];
  }
}

/** Cuts the segment down to its part after u. */
export function keepAfter(points: Float64Array, at: number, degree: number, u: number): void {
  for (let level = degree; level > 0; level--) {
    for (let i = at; i < at + 4 * level; i++) points[i] = (1 - u) * points[i] + u * points[i + 4];
  }
}

/** Writes the plain points, with their weights after them, from `out`'s start. */
export function project(points: Float64Array, at: number, degree: number, out: Float64Array): void {
  for (let i = 0; i <= 4 * degree; i += 4) {
    const weight = points[at + i + 3];
    out[i] = points[at + i] / weight;
    out[i + 1] = points[at + i + 1] / weight;
    out[i + 2] = points[at + i + 2] / weight;
    out[i + 3] = weight;
  }
}

/** The length of (x, y, z). `Math.hypot` is many times slower. */
export function norm(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}
