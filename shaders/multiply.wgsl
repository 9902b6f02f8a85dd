// Dynamic batches: coefficients = A * weighted control points, one piece an invocation. Pieces with the same
// local knots share one A. The host prepends the constants DEGREE and WORKGROUP_SIZE.

//#include points

const ORDER = DEGREE + 1u;

struct Job { pieceCount: u32, pointOffset: u32, pointStride: u32, firstMatrix: u32, matrixCount: u32 }

struct Source { firstPoint: u32, pivot: u32, matrix: u32 }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(2) var<storage, read> sources: array<Source>;
@group(0) @binding(3) var<storage, read> weights: array<f32>;
@group(0) @binding(4) var<storage, read> matrices: array<f32>;
@group(0) @binding(5) var<storage, read_write> coefficients: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let piece = id.x;
  if (piece >= job.pieceCount) {
    return;
  }

  // An index below the first wraps around, and fails the test too.
  let source = sources[piece];
  let matrix = source.matrix - job.firstMatrix;
  if (matrix >= job.matrixCount) {
    return;
  }

  // Relative to one of the points, the rounding of the products scales with the span, not with the batch.
  let pivot = pointAt(source.pivot);
  var weighted: array<vec3f, ORDER>;
  //#unroll
  for (var c = 0u; c <= DEGREE; c++) {
    weighted[c] = weights[piece * ORDER + c] * (pointAt(source.firstPoint + c) - pivot);
  }

  var centre = vec3f();
  for (var j = 0u; j <= DEGREE; j++) {
    var sum = vec3f();
    //#unroll
    for (var c = 0u; c <= DEGREE; c++) {
      sum += matrices[(matrix * ORDER + j) * ORDER + c] * weighted[c];
    }
    // The fourth component does not depend on the points.
    let fourth = coefficients[piece * ORDER + j].w;
    if (j == 0u) {
      centre = sum;
      coefficients[piece * ORDER] = vec4f(pivot + centre, fourth);
    } else {
      coefficients[piece * ORDER + j] = vec4f(sum - fourth * centre, fourth);
    }
  }
}
