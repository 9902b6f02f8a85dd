// The control points of a dynamic batch. The job's offset and stride count floats.

@group(0) @binding(1) var<storage, read> points: array<f32>;

fn pointAt(index: u32) -> vec3f {
  let first = job.pointOffset + index * job.pointStride;
  return vec3f(points[first], points[first + 1u], points[first + 2u]);
}
