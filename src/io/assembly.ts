import { checkLimit } from '../base/checks.js';
import { brokenFile, NurbsError } from '../base/errors.js';
import { MAX_MAGNITUDE, MAX_MODEL_PARTS, MAX_MODEL_POINTS, MAX_NESTING } from '../base/limits.js';
import type { Work } from '../base/pace.js';
import { dataOf, NurbsCurve } from '../geometry/curve.js';
import { NurbsSurface, surfaceData } from '../geometry/surface/surface.js';
import type { Topology } from '../solid/topology.js';
import { type Affine, IDENTITY } from './affine.js';
import type { ModelAttributes, ModelNode } from './model.js';
import { quote } from './numbers.js';
import type { Assembly, PartContent, PartShape, Triangles } from './parts/part.js';

export type Shape = NurbsCurve | NurbsSurface;

/**
 * A product, a DXF block or an IGES subfigure; or the model itself. Its own shapes become one part of the model.
 * `Style` is what its members say of their looks, in plain data.
 */
export interface Block<Style> {
  readonly name: string;
  readonly parts: Part<Style>[];
}

export type Part<Style> = { readonly style: Style } & (
  | { readonly shape: Shape }
  | { readonly triangles: Triangles }
  | Solid<Style>
  | Copies<Style>
);

export interface Solid<Style> {
  readonly topology: Topology;
  /** By face, in place of the solid's style. */
  readonly faceStyles?: readonly (Style | undefined)[];
}

export interface Copies<Style> {
  readonly block: Block<Style>;
  /** Default: the block's. */
  readonly name?: string;
  readonly count: number;
  readonly matrixAt: (index: number) => Affine;
}

/** How a format hands looks down from a block's copy to its members. */
export interface Inheritance<Style> {
  inherit(style: Style, parent: Style): Style;
  attributesOf(style: Style): ModelAttributes;
}

type Content = Omit<ModelNode, 'name' | 'matrix'>;

/** A block's part, its distinct styles, and what its copies hold by the style that they hand down. */
interface Stored<Style> {
  readonly part: number | null;
  readonly styles: readonly Style[];
  readonly contents: Map<string, Content>;
}

/** Parts and tree from blocks. What cannot end, or would pass a limit, is refused before anything is made. */
export function* assemble<Style>(root: Block<Style>, rules: Inheritance<Style>): Work<Assembly> {
  const members = checkBlocks(root);
  const parts: PartContent[] = [];
  const blocks = new Map<Block<Style>, Stored<Style>>();
  let done = 0;

  function* contentOf(block: Block<Style>, parent: Style | undefined, key: string): Work<Content> {
    const inherited = (style: Style): Style => (parent === undefined ? style : rules.inherit(style, parent));
    const looksOf = (styles: readonly Style[]): ModelAttributes[] =>
      styles.map((style) => rules.attributesOf(inherited(style)));
    let stored = blocks.get(block);
    let looks: ModelAttributes[] | undefined;
    if (!stored) {
      const { shapes, styles } = yield* shapesOf(block);
      const part = shapes.length > 0 ? parts.push({ name: block.name, looks: looksOf(styles), shapes }) - 1 : null;
      stored = { part, styles, contents: new Map() };
      blocks.set(block, stored);
    } else if (stored.part !== null) {
      looks = looksOf(stored.styles);
      if (JSON.stringify(looks) === JSON.stringify(parts[stored.part].looks)) looks = undefined;
    }
    const children: ModelNode[] = [];
    const shapeCount = stored.part === null ? 0 : parts[stored.part].shapes.length;
    let after = 0;
    for (const member of block.parts) {
      if (!('block' in member)) {
        after++;
        continue;
      }
      const style = inherited(member.style);
      const styleKey = JSON.stringify(style);
      const inner =
        blocks.get(member.block)?.contents.get(styleKey) ?? (yield* contentOf(member.block, style, styleKey));
      const name = member.name || member.block.name;
      for (let copy = 0; copy < member.count; copy++) {
        const matrix = checkMatrix(member.matrixAt(copy), name);
        children.push(after < shapeCount ? { name, matrix, ...inner, after } : { name, matrix, ...inner });
        if (++done % 256 === 0) yield done / members;
      }
    }
    const content = { part: stored.part, children, ...(looks && { looks }) };
    stored.contents.set(key, content);
    return content;
  }

  return { parts, tree: { name: root.name, matrix: IDENTITY, ...(yield* contentOf(root, undefined, '')) } };
}

/** Refuses what cannot end or would pass a limit, and else counts the placed shapes and copies. */
export function checkBlocks<Style>(root: Block<Style>): number {
  const { members, points } = measure(root, [], new Map());
  const mend = 'the blocks multiply too much, so export a part of the model';
  checkLimit('curves, faces and block copies', members, MAX_MODEL_PARTS, mend);
  checkLimit('control points', points, MAX_MODEL_POINTS, mend);
  return members;
}

export function checkMatrix(matrix: Affine, name: string): Affine {
  if (matrix.every((value) => Math.abs(value) <= MAX_MAGNITUDE)) return matrix;
  throw brokenFile(`a copy of ${quote(name)} is moved or scaled beyond ${MAX_MAGNITUDE}`);
}

function* shapesOf<Style>(block: Block<Style>): Work<{ shapes: PartShape[]; styles: Style[] }> {
  const styles: Style[] = [];
  const indices = new Map<string, number>();
  let last = { style: undefined as Style | undefined, look: 0 };
  const lookOf = (style: Style): number => {
    if (style !== last.style) {
      const key = JSON.stringify(style);
      last = { style, look: indices.get(key) ?? styles.push(style) - 1 };
      indices.set(key, last.look);
    }
    return last.look;
  };
  const shapes: PartShape[] = [];
  for (const member of block.parts) {
    if ('block' in member) continue;
    if ('topology' in member) {
      const { topology, faceStyles, style } = member;
      shapes.push({ topology, looks: topology.faces.map((_, face) => lookOf(faceStyles?.[face] ?? style)) });
    } else if ('triangles' in member) shapes.push({ look: lookOf(member.style), triangles: member.triangles });
    else if (member.shape instanceof NurbsCurve) shapes.push({ look: lookOf(member.style), curve: member.shape });
    else shapes.push({ look: lookOf(member.style), surface: member.shape });
    if ('topology' in member || shapes.length % 256 === 0) yield;
  }
  return { shapes, styles };
}

interface Extent {
  readonly members: number;
  readonly points: number;
  readonly depth: number;
}

/** A solid counts as one member: its faces are placed only if someone asks for the flat lists. */
function measure<Style>(block: Block<Style>, path: Block<Style>[], known: Map<Block<Style>, Extent>): Extent {
  let extent = known.get(block);
  if (!extent && path.includes(block)) {
    const circle = [...path.slice(path.indexOf(block)), block].map(({ name }) => quote(name));
    throw brokenFile(`the block ${circle[0]} contains itself (${circle.join(' → ')}), so it has no end`);
  }
  if (path.length + (extent?.depth ?? 0) > MAX_NESTING) {
    throw new NurbsError('limit-exceeded', `blocks are nested more than ${MAX_NESTING} deep: explode some of them`);
  }
  if (extent) return extent;
  let [members, points, depth] = [0, 0, 0];
  path.push(block);
  for (const member of block.parts) {
    if ('block' in member) {
      const inner = measure(member.block, path, known);
      members += member.count * (1 + inner.members);
      points += member.count * inner.points;
      depth = Math.max(depth, inner.depth + 1);
    } else {
      members++;
      if ('shape' in member) points += pointsOf(member.shape);
    }
  }
  path.pop();
  extent = { members, points, depth };
  known.set(block, extent);
  return extent;
}

export function pointsOf(shape: Shape): number {
  if (!(shape instanceof NurbsSurface)) return dataOf(shape).weights.length;
  const { weights, trims } = surfaceData(shape);
  let count = weights.length;
  for (const loop of trims) for (const trim of loop) count += trim.weights.length;
  return count;
}
