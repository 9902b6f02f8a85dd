// Dynamic surfaces: X = A_u * weighted control points * transpose(A_v), one row of a patch an invocation.

//#include points

const ORDER = DEGREE + 1u;

struct Job { patchCount: u32, pointOffset: u32, pointStride: u32 }

struct Source { firstPoint: u32, pointsInRow: u32, pivot: u32, matrixU: u32, matrixV: u32 }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(2) var<storage, read> sources: array<Source>;
@group(0) @binding(3) var<storage, read> weights: array<f32>;
@group(0) @binding(4) var<storage, read> matricesU: array<f32>;
@group(0) @binding(5) var<storage, read> matricesV: array<f32>;
@group(0) @binding(6) var<storage, read_write> coefficients: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = id.x / ROWS;
  let j = id.x % ROWS;
  if (index >= job.patchCount) {
    return;
  }
  let source = sources[index];
  let pivot = pointAt(source.pivot);
  var halfway: array<vec3f, ORDER>;
  for (var i = 0u; i < ROWS; i++) {
    let entry = matricesU[(source.matrixU * ROWS + j) * ROWS + i];
    //#unroll
    for (var c = 0u; c <= DEGREE; c++) {
      let offset = pointAt(source.firstPoint + i * source.pointsInRow + c) - pivot;
      halfway[c] += (entry * weights[(index * ROWS + i) * ORDER + c]) * offset;
    }
  }

  let head = index * (3u + ROWS * ORDER);
  for (var k = 0u; k <= DEGREE; k++) {
    var sum = vec3f();
    //#unroll
    for (var c = 0u; c <= DEGREE; c++) {
      sum += matricesV[(source.matrixV * ORDER + k) * ORDER + c] * halfway[c];
    }
    // The fourth component does not depend on the points.
    let at = head + 3u + j * ORDER + k;
    coefficients[at] = vec4f(sum, coefficients[at].w);
  }
  if (j == 0u) {
    // Poles come and go with the points, so none is split off.
    coefficients[head] = vec4f(pivot, 4.0);
  }
}
