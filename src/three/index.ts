export { NurbsLines, type NurbsLinesOptions } from './nurbs-lines.js';
export { createEngineFor } from './renderer-engine.js';
