// One level of an exclusive prefix sum, in place, modulo 2^32. Each invocation takes a chunk in a row, so there are
// no barriers, and no workgroup waits for another.

struct Job { count: u32, chunk: u32 }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read_write> values: array<u32>;
// One for each chunk. Between the two passes, the next level turns them into their own prefix sums.
@group(0) @binding(2) var<storage, read_write> sums: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn gather(@builtin(global_invocation_id) id: vec3u) {
  let first = id.x * job.chunk;
  if (first >= job.count) {
    return;
  }
  var sum = 0u;
  for (var i = first; i < min(first + job.chunk, job.count); i++) {
    sum += values[i];
  }
  sums[id.x] = sum;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn spread(@builtin(global_invocation_id) id: vec3u) {
  let first = id.x * job.chunk;
  if (first >= job.count) {
    return;
  }
  var sum = sums[id.x];
  for (var i = first; i < min(first + job.chunk, job.count); i++) {
    let value = values[i];
    values[i] = sum;
    sum += value;
  }
}
