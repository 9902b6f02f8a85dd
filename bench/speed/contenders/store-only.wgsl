// Writes what Horner's kernel writes, in the same shape and layout, and reads and computes nothing.

//#include shape
//#include packed

@group(0) @binding(0) var<uniform> count: u32;
@group(0) @binding(1) var<storage, read_write> positions: array<Packed>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, count);
  if (TEAM > 1u) {
    // Four a turn, as in writeLongRun.
    for (var vertex = share.first; vertex < share.end; vertex += 4u * TEAM) {
      let vertices = min(vertex + TEAM * vec4u(0u, 1u, 2u, 3u), vec4u(share.end - 1u));
      write(vertices.x);
      write(vertices.y);
      write(vertices.z);
      write(vertices.w);
    }
  } else {
    for (var vertex = share.first; vertex < share.end; vertex++) {
      write(vertex);
    }
  }
}

fn write(vertex: u32) {
  positions[vertex] = packed(vec3f(f32(vertex)));
}
