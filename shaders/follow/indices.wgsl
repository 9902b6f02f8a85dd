// The indices of a view, and the list of its divided items.

//#include pattern

// The triangles, and from `edgeStart` on the edges.
@group(0) @binding(7) var<storage, read_write> indices: array<u32>;

fn indicesPerTriangle() -> u32 {
  var count = 3u;
  //#if WIRES
  count = 6u;
  //#endif
  return count;
}

fn edgeStart() -> u32 {
  return indicesPerTriangle() * max(job.budget, job.itemCount);
}

fn setTriangle(triangle: u32, corners: vec3u, mirrors: bool) {
  let at = indicesPerTriangle() * triangle;
  let others = select(corners.yz, corners.zy, mirrors);
  indices[at] = corners.x;
  indices[at + 1u] = others.x;
  indices[at + 2u] = others.y;
  //#if WIRES
  indices[at + 3u] = others.x;
  indices[at + 4u] = corners.x;
  indices[at + 5u] = others.y;
  //#endif
}

// Returns the place of the first index.
fn addSegments(count: u32) -> u32 {
  return edgeStart() + atomicAdd(&marks.arguments[10], 2u * count);
}

// The words of a divided item. Its triangles are counted among those of divided items, and among all.
const FIRST_DIVIDED = 0u;
const FIRST_TRIANGLE = 1u;
const FIRST_VERTEX = 2u;
const ITEM = 3u;
// Twice its run, plus 1 if it is asking.
const RUN_AND_ASKING = 4u;

fn ofDivided(index: u32) -> u32 {
  return ofEdge(job.edgeCount) + DIVIDED_WORDS * index;
}

// By the pattern's edges: where the vertices begin that the item adds on each, and then on its columns.
fn startsFrom(firstVertex: u32) -> vec4u {
  let added = vec3u(pattern.added);
  return firstVertex + vec4u(0u, added.x, added.x + added.y, added.x + added.y + added.z);
}
