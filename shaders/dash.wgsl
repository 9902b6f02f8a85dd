// The length of the segment after each vertex, as a phase.

//#include shape
//#include phase

struct Job { count: u32, frequency: f32 }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> positions: array<f32>;
@group(0) @binding(2) var<storage, read> tags: array<u32>;
@group(0) @binding(3) var<storage, read_write> phases: array<u32>;

fn positionAt(vertex: u32) -> vec3f {
  return vec3f(positions[3u * vertex], positions[3u * vertex + 1u], positions[3u * vertex + 2u]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.count);
  for (var vertex = share.first; vertex < share.end; vertex += share.stride) {
    let next = select(vertex + 1u, vertex, (tags[vertex] & ENDS_STRIP) != 0u);
    phases[vertex] = phaseOf(length((positionAt(next) - positionAt(vertex)) * job.frequency));
  }
}
