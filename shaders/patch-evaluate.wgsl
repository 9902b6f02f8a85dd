// Evaluates those of the located places that lie on the patches bound here.

//#include shape
//#include patch

struct Job { vertexCount: u32, firstAddress: u32, patchCount: u32 }

struct Location { address: u32, s: f32, t: f32 }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> locations: array<Location>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.vertexCount);
  var singular = false;
  for (var vertex = share.first; vertex < share.end; vertex += share.stride) {
    let here = locations[vertex];
    // An address below the first wraps around, and fails the test too.
    if (here.address - job.firstAddress < job.patchCount) {
      loadPatch(here.address - job.firstAddress);
      collapse(here.s);
      singular |= writeVertex(vertex, here.t);
    }
  }
  for (var vertex = share.first; singular && vertex < share.end; vertex += share.stride) {
    let here = locations[vertex];
    if (here.address - job.firstAddress < job.patchCount) {
      mendNormal(vertex, here.address - job.firstAddress, here.s, here.t);
    }
  }
}
