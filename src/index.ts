export { createEngine } from './engine/engine.js';
export type {
  BatchOptions,
  BindPointsOptions,
  CurveBatch,
  CurveChunk,
  CurveResult,
  CurveVertices,
  Engine,
  EngineOptions,
  EvaluateOptions,
  ResultPart,
  SampleOptions,
  SetPointsOptions,
  StreamOptions,
} from './engine/types.js';
export type { ErrorSummary } from './engine/validate/error-tally.js';
export { type ValidateOptions, type Validation, validate } from './engine/validate/validate.js';
export { NurbsError, type NurbsErrorCode } from './errors.js';
export type { Bounds } from './geometry/bounds.js';
export { NurbsCurve, type NurbsCurveOptions } from './geometry/curve.js';
export type { PointInput, PointsInput, Vec3 } from './geometry/points.js';
export { type CoefficientMatrixOptions, coefficientMatrix } from './matrix/coefficient-matrix.js';
export type { Sampling } from './tessellate/sample-layout.js';
