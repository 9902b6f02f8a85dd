// Draws the items that are seen and stay whole, lists the divided ones, and writes the arguments of what follows.

//#include indices

// Of two dispatches: for the divided items' triangles, and for their vertices.
@group(0) @binding(8) var<storage, read_write> groups: array<u32, 6>;

fn writeArguments() {
  let sizes = indicesPerTriangle() * vec2u(sumOf(TRIANGLES, job.opaqueChunks), sumOf(TRIANGLES, job.chunkCount));
  atomicStore(&marks.arguments[0], sizes.x);
  atomicStore(&marks.arguments[5], sizes.y - sizes.x);
  atomicStore(&marks.arguments[7], sizes.x);
  atomicStore(&marks.arguments[12], edgeStart());
  for (var draw = 0u; draw < 3u; draw++) {
    atomicStore(&marks.arguments[5u * draw + 1u], 1u);
  }
  let perGroup = WORKGROUP_SIZE * vec2u(BLOCK, job.verticesEach);
  let counts = (vec2u(sumOf(DIVIDED_TRIANGLES, job.chunkCount), sumOf(VERTICES, job.chunkCount)) + perGroup - 1u) / perGroup;
  groups = array(counts.x, 1u, 1u, counts.y, 1u, 1u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let chunk = id.x;
  if (chunk >= job.chunkCount) {
    return;
  }
  if (chunk == 0u) {
    writeArguments();
  }
  let run = lists[ofChunk(RUN, chunk)];
  let first = firstItemOf(run, chunk);
  let firstTriangle = first + runs[run].toTriangle;
  let fromCorner = runs[run].fromCorner;
  let mirrors = runs[run].stretch < 0.0;
  let divided = lists[ofChunk(DIVIDED, chunk)];
  var triangle = sumOf(TRIANGLES, chunk);
  for (var left = lists[ofChunk(SEEN, chunk)] & ~divided; left != 0u; left &= left - 1u) {
    let index = firstTriangle + firstTrailingBit(left);
    let corners = fromCorner + tables[3u * index].xyz;
    setTriangle(triangle, corners, mirrors);
    triangle++;
    //#if EDGES
    for (var drawn = triangleAt(index).drawn; drawn != 0u; drawn &= drawn - 1u) {
      let edge = firstTrailingBit(drawn);
      let at = addSegments(1u);
      indices[at] = corners[edge];
      indices[at + 1u] = corners.yzx[edge];
    }
    //#endif
  }

  let scale = atomicLoad(&marks.scale);
  let asking = lists[ofChunk(ASKING, chunk)];
  let toDivided = sumOf(DIVIDED_TRIANGLES, chunk) - triangle;
  var vertex = job.cornerCount + sumOf(VERTICES, chunk);
  var at = ofDivided(sumOf(DIVIDED_ITEMS, chunk));
  for (var left = divided; left != 0u; left &= left - 1u) {
    let item = first + firstTrailingBit(left);
    let isAsking = (asking & lowestOf(left)) != 0u;
    lists[at + FIRST_DIVIDED] = triangle + toDivided;
    lists[at + FIRST_TRIANGLE] = triangle;
    lists[at + FIRST_VERTEX] = vertex;
    lists[at + ITEM] = item;
    lists[at + RUN_AND_ASKING] = 2u * run + u32(isAsking);
    at += DIVIDED_WORDS;
    enterPattern(run, item, isAsking, scale);
    let starts = startsFrom(vertex);
    let isLent = pattern.triangle.isShared & (pattern.added > vec3i());
    if (isLent.x) {
      lists[ofEdge(pattern.edges.x)] = starts.x;
    }
    if (isLent.y) {
      lists[ofEdge(pattern.edges.y)] = starts.y;
    }
    if (isLent.z) {
      lists[ofEdge(pattern.edges.z)] = starts.z;
    }
    let counts = countsOf();
    vertex += counts.x;
    triangle += counts.y;
  }
}
