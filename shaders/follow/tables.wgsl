// What the passes share that divide a coarse mesh for a view. src/backend/webgpu/follow writes the tables.

struct Job {
  // Of this pass.
  count: u32,
  // Where the coarse vertices begin, in `tables` and in `shapes`. The triangles come first in both.
  corners: u32,
  cornerShapes: u32,
  // An item is a coarse triangle in one of its placements. The opaque ones come first.
  itemCount: u32,
  chunkCount: u32,
  opaqueChunks: u32,
  edgeCount: u32,
  runCount: u32,
  // The placed coarse vertices, which the others follow.
  cornerCount: u32,
  budget: u32,
  round: u32,
  // That one invocation evaluates.
  verticesEach: u32,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> tables: array<vec4u>;

// What is measured. For a vertex: its position, and its normal. For a triangle:
//   its corners, with the greatest distance from the flat triangle, and the roots of its sags along and across the base
//   the roots of the sags of its three sides, and 4 * apex + base. See pattern.wgsl.
//   a sphere around it
//   how far it is from the surface if it is left whole, and the sizes of its sag's terms: along the base, mixed, and across
@group(0) @binding(3) var<storage, read_write> shapes: array<vec4f>;

struct Triangle {
  corners: vec3u,
  cell: u32,
  // Twice the address of the side to the next corner, plus 1 if that runs the other way.
  sides: vec3u,
  // A triangle at a pole has it as its last corner.
  hasPole: bool,
  // The index of each side's level.
  edges: vec3u,
  // A bit for each side that is an edge of the model, and for each that is no line in (u, v).
  drawn: u32,
  bowed: u32,
  // Whether the triangle beyond a side is of the same cell, and so has the same vertices on it.
  isShared: vec3<bool>,
  // Steps in which to measure it, or 0 if it is flat.
  steps: u32,
  // How far a chord across one slight kink of a side can be from it.
  ripple: f32,
}

fn triangleAt(index: u32) -> Triangle {
  let a = tables[3u * index];
  let b = tables[3u * index + 1u];
  let c = tables[3u * index + 2u];
  let isShared = (vec3u(c.w) & vec3u(64u, 128u, 256u)) != vec3u();
  return Triangle(a.xyz, a.w, b.xyz, (b.w & 1u) != 0u, c.xyz, c.w & 7u, (c.w >> 3u) & 7u, isShared, (b.w & 0xffffu) >> 1u, bitcast<f32>(b.w & 0xffff0000u));
}

// Component by component, since a software adapter pays for each.
fn edgesOf(index: u32) -> vec3u {
  return vec3u(tables[3u * index + 2u].x, tables[3u * index + 2u].y, tables[3u * index + 2u].z);
}

fn floatsAt(address: u32) -> vec4f {
  return bitcast<vec4f>(tables[address]);
}

fn sizeOf(v: vec3f) -> f32 {
  return max(dot(abs(v), vec3f(1.0)), 1e-36);
}

// These two scale first, since a square may be beyond float32. Zero stays zero.
fn unit(v: vec3f) -> vec3f {
  let scaled = v * (1.0 / sizeOf(v));
  return scaled * inverseSqrt(max(dot(scaled, scaled), 1e-30));
}

fn lengthOf(v: vec3f) -> f32 {
  return dot(v, unit(v));
}

fn mostOf(v: vec3f) -> f32 {
  return max(v.x, max(v.y, v.z));
}
