import type { Rect } from '../../solid/surfaces.js';
import { type Arc, boxOf, lineArc, splitAt, type Uv, uvAt, uvsAlong } from './arc.js';
import { crossingsOf } from './crossings.js';

/** What stays within this share of the rectangle from its border counts as on it. */
const ON_BORDER = 1e-7;
/** What goes no further beyond it is not cut, and is held at the border point by point. */
const SLIGHTLY = 1e-4;

/**
 * The boundary of the part of a face within a rectangle. What lies outside is pressed onto the border, where the
 * stretches that go there and back cancel.
 */
export function clipBoundary(arcs: readonly Arc[], rect: Rect): Arc[] {
  const steps: [at: number, change: number][][] = [[], [], [], []];
  const press = (arc: Arc, side: number): void => {
    const along = side < 2 ? 1 : 0;
    const low = rect[2 * along];
    const high = rect[2 * along + 1];
    steps[side].push(
      [Math.max(low, Math.min(uvAt(arc, 0)[along], high)), 1],
      [Math.max(low, Math.min(uvAt(arc, 1)[along], high)), -1],
    );
  };

  const kept: Arc[] = [];
  for (let i = 0; i < arcs.length; i++) {
    const arc = arcs[i];
    const box = boxOf(arc);
    const crossed: number[] = [];
    let outside = 0;
    for (; outside < 4 && beyond(box[outside ^ 1], outside, rect) < -ON_BORDER; outside++)
      if (beyond(box[outside], outside, rect) > SLIGHTLY) crossed.push(outside);
    if (outside < 4) press(arc, outside);
    else if (crossed.length === 0 && arc.curve.degree === 1) kept.push(arc);
    else {
      for (const part of crossed.length === 0
        ? [arc]
        : splitAt(
            arc,
            crossed.flatMap((side) => crossingsOf(arc, side >> 1, rect[side])),
          )) {
        const side = sideBehind(part, rect);
        if (side >= 0) press(part, side);
        else kept.push(part);
      }
    }
  }
  for (let side = 0; side < 4; side++) if (steps[side].length > 0) addBorderArcs(steps[side], side, rect, kept);
  return kept;
}

/** As a share of the rectangle; negative inside. */
function beyond(value: number, side: number, rect: Rect): number {
  return (side % 2 === 0 ? rect[side] - value : value - rect[side]) / (rect[side | 1] - rect[side & 2]);
}

/** The side that all of an arc is on or beyond, or −1. */
function sideBehind(arc: Arc, rect: Rect): number {
  const among = (uvs: readonly Uv[]): number => {
    let found = -1;
    for (let side = 3, most = -ON_BORDER; side >= 0; side--) {
      let least = Infinity;
      for (let i = 0; i < uvs.length; i++) least = Math.min(least, beyond(uvs[i][side >> 1], side, rect));
      if (least < most) continue;
      most = least;
      found = side;
    }
    return found;
  };
  return among([uvAt(arc, 0), uvAt(arc, 1)]) < 0 || among([uvAt(arc, 0.5)]) < 0 ? -1 : among(uvsAlong(arc));
}

/** The stretches of one side that are run through more often in one direction than in the other. */
function addBorderArcs(steps: [at: number, change: number][], side: number, rect: Rect, arcs: Arc[]): void {
  const low = rect[side < 2 ? 2 : 0];
  const high = rect[side < 2 ? 3 : 1];
  const rounding = 1e-12 * (high - low) + 8 * Number.EPSILON * Math.max(Math.abs(low), Math.abs(high));
  const place = (at: number): Uv => (side < 2 ? [rect[side], at] : [at, rect[side]]);
  let start = low;
  let runs = 0;
  let pending = 0;
  steps.sort((a, b) => a[0] - b[0]);
  for (let i = 0; i < steps.length; i++) {
    const at = steps[i][0];
    pending += steps[i][1];
    if (pending === runs || (i + 1 < steps.length && steps[i + 1][0] - at <= rounding)) continue;
    for (let run = 0; run < Math.abs(runs); run++)
      arcs.push(runs > 0 ? lineArc(place(start), place(at)) : lineArc(place(at), place(start)));
    start = at;
    runs = pending;
  }
}
