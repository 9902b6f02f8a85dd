// Dynamic batches: coefficients = matrix * control points, one piece an invocation.
// The matrix is A with the weights folded in. The host prepends the constants DEGREE and WORKGROUP_SIZE.

const ORDER = DEGREE + 1u;

// Offset and stride count floats.
struct Job { pieceCount: u32, pointOffset: u32, pointStride: u32 }

struct Source { firstPoint: u32, pivot: u32 }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> points: array<f32>;
@group(0) @binding(2) var<storage, read> sources: array<Source>;
@group(0) @binding(3) var<storage, read> matrices: array<f32>;
@group(0) @binding(4) var<storage, read_write> coefficients: array<vec4f>;

fn pointAt(index: u32) -> vec3f {
  let first = job.pointOffset + index * job.pointStride;
  return vec3f(points[first], points[first + 1u], points[first + 2u]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let piece = id.x;
  if (piece >= job.pieceCount) {
    return;
  }

  // Row 0 sums to 1 and the others to 0, so the points can be taken relative to one of them.
  // The rounding of the products then scales with the span, not with the batch.
  let source = sources[piece];
  let pivot = pointAt(source.pivot);
  var offsets: array<vec3f, ORDER>;
  //#unroll
  for (var c = 0u; c <= DEGREE; c++) {
    offsets[c] = pointAt(source.firstPoint + c) - pivot;
  }

  for (var j = 0u; j <= DEGREE; j++) {
    let row = piece * ORDER + j;
    var sum = vec3f();
    //#unroll
    for (var c = 0u; c <= DEGREE; c++) {
      sum += matrices[row * ORDER + c] * offsets[c];
    }
    // The fourth component does not depend on the points.
    coefficients[row] = vec4f(select(sum, sum + pivot, j == 0u), coefficients[row].w);
  }
}
