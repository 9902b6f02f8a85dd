export type { VertexCounts } from './drawing/drawing.js';
export { type LineGeometryOptions, toLineGeometry } from './line-geometry.js';
export { NurbsLines } from './nurbs-lines.js';
export type { Detail, LineStyle, NurbsLinesOptions, ViewDetail } from './options.js';
export type { CurveIntersection } from './raycast.js';
export { createEngineFor } from './renderer-engine.js';
export { fromThree, type ThreeCurveFields, ThreeNurbsCurve, type WeightedPoint } from './three-curve.js';
