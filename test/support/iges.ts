import type { NurbsCurve, NurbsSurface } from 'nurbs-gpu';
import { readModel } from 'nurbs-gpu/io';
import { type EntityOptions, IgesText } from '../../bench/samples/iges-text.ts';

export const TURN = 2 * Math.PI;

/** Shorthands for the entities that tests need most. */
export class Iges extends IgesText {
  line(from: number[], to: number[], options?: EntityOptions) {
    return this.add(
      110,
      [from, to].flatMap(([x, y, z = 0]) => [x, y, z]),
      options,
    );
  }

  arc(radius: number, z = 0, from = 0, to = from, [x, y] = [0, 0], options?: EntityOptions) {
    return this.add(
      100,
      [z, x, y, ...[from, to].flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)])],
      options,
    );
  }

  /** Takes the xy plane to the xz plane. */
  upright() {
    return { matrix: this.add(124, [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0]) };
  }

  composite(...members: number[]) {
    return this.add(102, [members.length, ...members]);
  }

  polygon(...corners: number[][]) {
    return this.composite(...corners.map((corner, i) => this.line(corner, corners[(i + 1) % corners.length])));
  }

  rectangle(left: number, right: number, bottom: number, top: number) {
    return this.polygon([left, bottom], [right, bottom], [right, top], [left, top]);
  }

  curve({ degree, points, weights, knots, domain }: NurbsCurve, range = domain, periodic = 0) {
    const head = [points.length - 1, degree, 0, 0, 0, periodic];
    return this.add(126, [...head, ...knots, ...weights, ...points.flat(), ...range]);
  }

  surface(
    surface: NurbsSurface,
    range = [...surface.domainU, ...surface.domainV],
    options?: EntityOptions,
    periodic = [0, 0],
  ) {
    const { degreeU, degreeV, points, weights, knotsU, knotsV } = surface;
    const byColumns = (net) => net[0].flatMap((_, j) => net.flatMap((row) => row[j]));
    const head = [points.length - 1, points[0].length - 1, degreeU, degreeV, 0, 0, 0, ...periodic];
    return this.add(
      128,
      [...head, ...knotsU, ...knotsV, ...byColumns(weights), ...byColumns(points), ...range],
      options,
    );
  }

  /** About the z axis. */
  revolve(generatrix: number, from = 0, to = TURN) {
    return this.add(120, [this.line([0, 0, 0], [0, 0, 1]), generatrix, from, to]);
  }

  /** Each loop has its curve in parameters and in space, or 0. An outer loop of null is the surface's border. */
  face(surface: number, outer: number[] | null, ...holes: number[][]) {
    const loops = [outer, ...holes].map((loop) =>
      loop ? this.add(142, [0, surface, loop[0], loop[1] ?? 0, loop[2] ?? 0]) : 0,
    );
    return this.add(144, [surface, Number(outer !== null), holes.length, ...loops]);
  }
}

export function igesText(build: (file: Iges) => unknown) {
  const file = new Iges();
  build(file);
  return file.toString();
}

export const readIges = (build: (file: Iges) => unknown) => readModel(igesText(build));
