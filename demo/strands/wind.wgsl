// Moves each control point from its place at rest. wind.ts does the same where there is no GPU.

@group(0) @binding(0) var<uniform> time: f32;
// x, y, z at rest, and how far the point gives.
@group(0) @binding(1) var<storage, read> rest: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> points: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&rest)) {
    let point = rest[id.x];
    points[id.x] = vec4f(point.xyz + point.w * sin(2.0 * point.yzx + vec3f(1.1, 1.4, 0.9) * time), 0.0);
  }
}
