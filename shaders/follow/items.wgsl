// The placed triangles, and what a view asks of them. They are taken in chunks of at most 32, each within one run, so
// that a set of them is one word, and what is out of view or undivided costs next to nothing.

//#include tables

// Triangles of one look in one placement.
struct Run {
  // The columns of its matrix.
  x: vec3f,
  firstItem: u32,
  y: vec3f,
  firstCorner: u32,
  z: vec3f,
  // The greatest factor by which the matrix stretches. Negative if it mirrors, and 0 if the run is hidden.
  stretch: f32,
  shift: vec3f,
  endItem: u32,
  // What is added, modulo 2^32: to an item for its triangle, and to a coarse vertex and an edge for their placed ones.
  toTriangle: u32,
  fromCorner: u32,
  fromEdge: u32,
  firstChunk: u32,
  look: vec2u,
  chunkSize: u32,
}

struct Marks {
  // Of indexed draws: the opaque triangles, the others, and the edges.
  arguments: array<atomic<u32>, 15>,
  // Items in view.
  seen: atomic<u32>,
  // Chunks in the list UNSETTLED.
  unsettled: atomic<u32>,
  // By which all levels are multiplied to fit the budget, in WHOLE. The last round that ran sets it.
  scale: atomic<u32>,
  // For each round: its scale, and its triangles in two parts.
  rounds: array<atomic<u32>, 3u * ROUNDS>,
  // For each edge: twice its level in sixteenths, plus 1 if the triangle that asked for it runs it the other way.
  demands: array<atomic<u32>>,
}

const WHOLE = 65536u;

@group(0) @binding(4) var<storage, read> runs: array<Run>;
@group(0) @binding(5) var<storage, read_write> marks: Marks;
// Those of a word for each chunk, and then the others.
@group(0) @binding(6) var<storage, read_write> lists: array<u32>;

// Counts, which a scan turns into sums. The word after them gets the last total.
const VERTICES = 0u;
const TRIANGLES = 1u;
const DIVIDED_ITEMS = 2u;
const DIVIDED_TRIANGLES = 3u;
const RUN = 4u;
// Sets of items.
const SEEN = 5u;
const ASKING = 6u;
const DIVIDED = 7u;
// The chunks that need a closer look, in no order.
const UNSETTLED = 8u;

fn ofChunk(list: u32, chunk: u32) -> u32 {
  return list * job.chunkCount + u32(list >= RUN) + chunk;
}

// For an item that is asking: its level across the base, in sixteenths.
fn ofItem(item: u32) -> u32 {
  return ofChunk(CHUNK_LISTS, item);
}

// For an edge whose two triangles share its vertices: the first of those.
fn ofEdge(edge: u32) -> u32 {
  return ofItem(job.itemCount) + edge;
}

// Of the chunks before this one.
fn sumOf(list: u32, chunk: u32) -> u32 {
  return lists[ofChunk(list, chunk)] - lists[ofChunk(list, 0u)];
}

fn firstItemOf(run: u32, chunk: u32) -> u32 {
  return runs[run].firstItem + (chunk - runs[run].firstChunk) * runs[run].chunkSize;
}

fn lowestOf(items: u32) -> u32 {
  return items & (0u - items);
}

struct Placement { axes: mat3x3f, shift: vec3f, stretch: f32 }

fn placementOf(run: u32) -> Placement {
  return Placement(mat3x3f(runs[run].x, runs[run].y, runs[run].z), runs[run].shift, runs[run].stretch);
}

fn placed(placement: Placement, point: vec3f) -> vec3f {
  return placement.shift + placement.axes * point;
}

// The run of a chunk, or of a placed coarse vertex.
fn runOf(index: u32, isCorner: bool) -> u32 {
  var at = 0u;
  for (var left = job.runCount; left > 1u; left -= left >> 1u) {
    let further = at + (left >> 1u);
    at = select(at, further, select(runs[further].firstChunk, runs[further].firstCorner, isCorner) <= index);
  }
  return at;
}
