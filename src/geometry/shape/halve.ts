import type { CurveData } from '../de-boor.js';
import { between } from '../operations/split.js';

/** The two halves of a Bézier segment. Each is on [0, 1] again, so that halving never runs out of parameters. */
export function halve(segment: CurveData): [CurveData, CurveData] {
  const { degree } = segment;
  const knots = segment.knots.map((_, i) => Number(i > degree));
  const onUnit = { ...segment, knots };
  return [between(onUnit, 0, 0.5), between(onUnit, 0.5, 1)];
}

/** Weights 1e12 apart take 40 halvings to even out, and float64 has 53 more to give. */
export const MAX_HALVINGS = 100;
