// Locates float32 parameters that are already on the GPU, and clamps them to their curve's domain.
// A curve's pieces may lie in several banks. They are dispatched in order, and a later one overwrites.

//#include shape
//#include location

struct Job { count: u32, firstAddress: u32, pieceCount: u32, curve: u32, lastCurve: u32 }

struct Curve { firstAddress: u32, pieceCount: u32 }

// `start` is the first float32 that is not before the piece, and `s` is its local variable, found in float64.
// So comparing with it is exact, and t - start is small even where the knots are large.
struct Frame { start: f32, s: f32, rate: f32, width: f32 }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> parameters: array<u32>;
@group(0) @binding(2) var<storage, read> curves: array<Curve>;
@group(0) @binding(3) var<storage, read> frames: array<Frame>;
@group(0) @binding(4) var<storage, read_write> locations: array<Location>;
//#if CURVE_LIST
@group(0) @binding(5) var<storage, read> curveIndices: array<u32>;
//#endif

// Shaders may assume that floats are finite, so this works on the bits. NaN becomes the lowest value.
fn finite(bits: u32) -> f32 {
  let magnitude = bits & 0x7fffffffu;
  let signBit = select(bits & 0x80000000u, 0x80000000u, magnitude > 0x7f800000u);
  return bitcast<f32>(signBit | min(magnitude, 0x7e800000u));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.count);
  for (var i = share.first; i < share.end; i += share.stride) {
    var curveIndex = job.curve;
    //#if CURVE_LIST
    curveIndex = min(curveIndices[i], job.lastCurve);
    //#endif
    let curve = curves[curveIndex];
    let first = max(curve.firstAddress, job.firstAddress);
    let end = min(curve.firstAddress + curve.pieceCount, job.firstAddress + job.pieceCount);
    if (first >= end) {
      continue;
    }

    let t = finite(parameters[i]);
    var piece = first - job.firstAddress;
    for (var left = end - first; left > 1u; left -= left / 2u) {
      let probe = piece + left / 2u;
      piece = select(piece, probe, frames[probe].start <= t);
    }

    let frame = frames[piece];
    if (t >= frame.start) {
      let s = frame.s + min(t - frame.start, frame.width) * frame.rate;
      locations[i] = Location(job.firstAddress + piece, min(s, 1.0));
    } else if (first == curve.firstAddress) {
      locations[i] = Location(first, -1.0);
    }
  }
}
