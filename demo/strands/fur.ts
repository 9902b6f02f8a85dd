import { NurbsCurve } from 'nurbs-gpu';
import { Color, Vector3 } from 'three/webgpu';

export const POINTS_PER_STRAND = 6;

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const ROOT_RADIUS = 0.9;
const LENGTH = 1.25;
const UP = new Vector3(0, 1, 0);

export interface Fur {
  readonly curves: NurbsCurve[];
  /** For each control point: x, y, z, and how far it gives in the wind. */
  readonly rest: Float32Array<ArrayBuffer>;
  readonly colors: Color[];
}

/** Cubic strands that grow evenly out of a ball, curl, and droop. */
export function growFur(count: number): Fur {
  const rest = new Float32Array(4 * POINTS_PER_STRAND * count);
  const curves: NurbsCurve[] = [];
  const colors: Color[] = [];
  for (let strand = 0; strand < count; strand++) {
    const out = new Vector3().setFromSphericalCoords(1, Math.acos(1 - (2 * strand + 1) / count), strand * GOLDEN_ANGLE);
    const side = out.clone().cross(UP).normalize();
    const variety = (strand * Math.SQRT2) % 1;
    const twist = 4 * Math.sin(4 * out.x + 1) + 4 * Math.sin(5 * out.y) + 4 * Math.sin(3 * out.z) + 0.6 * variety;
    const points = Array.from({ length: POINTS_PER_STRAND }, (_, i) => {
      const along = i / (POINTS_PER_STRAND - 1);
      const point = side
        .clone()
        .applyAxisAngle(out, twist + 7 * along)
        .multiplyScalar(0.26 * along);
      point
        .addScaledVector(out, ROOT_RADIUS + LENGTH * along * (0.75 + 0.25 * variety))
        .addScaledVector(UP, 0.15 - 0.35 * along ** 2);
      rest.set([point.x, point.y, point.z, 0.16 * along ** 2], 4 * (POINTS_PER_STRAND * strand + i));
      return point;
    });
    curves.push(new NurbsCurve({ degree: 3, points }));
    colors.push(new Color().setHSL(0.6 + 0.13 * out.x + 0.09 * out.y + 0.012 * twist, 0.75, 0.08 + 0.4 * variety ** 2));
  }
  return { curves, rest, colors };
}
