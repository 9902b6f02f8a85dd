import { show } from '../checks.js';
import { NurbsError } from '../errors.js';
import { NurbsCurve } from './curve.js';

interface RhinoList<Item> {
  readonly count: number;
  get(index: number): Item;
  delete?(): void;
}

/** What is used of a rhino3dm curve. */
export interface RhinoCurve {
  toNurbsCurve(): unknown;
}

interface RhinoNurbsCurve {
  readonly degree: number;
  /** Each is (w·x, w·y, w·z, w). */
  points(): RhinoList<number[]>;
  knots(): RhinoList<number>;
  delete?(): void;
}

/** The same curve, with the same domain, from any curve of the rhino3dm package: NURBS, line, arc, polycurve, … */
export function fromRhino(curve: RhinoCurve): NurbsCurve {
  const nurbs = (typeof curve?.toNurbsCurve === 'function' ? curve.toNurbsCurve() : null) as RhinoNurbsCurve | null;
  if (!nurbs) throw new NurbsError('invalid-argument', `fromRhino takes a valid curve of rhino3dm, not ${show(curve)}`);
  try {
    const points = drain(nurbs.points());
    const knots = drain(nurbs.knots());
    return new NurbsCurve({
      degree: nurbs.degree,
      points: points.map(([x, y, z, w]) => [x / (w || 1), y / (w || 1), z / (w || 1)]),
      weights: points.map((point) => point[3]),
      // Rhino leaves out the two outer knots, which have no effect within the domain.
      knots: [knots[0], ...knots, knots[knots.length - 1]],
    });
  } finally {
    nurbs.delete?.();
  }
}

/** These objects live in WebAssembly memory, which no garbage collector frees. */
function drain<Item>(list: RhinoList<Item>): Item[] {
  const items = Array.from({ length: list.count }, (_, i) => list.get(i));
  list.delete?.();
  return items;
}
