// Writes the vertices: the placed coarse ones when they have moved, and the others for each view.

//#include shape
//#include surface
//#include items
//#include vertex

fn setPosition(vertex: u32, placement: Placement, position: vec3f) {
  setWords(vertex, POSITION, bitcast<vec3u>(placed(placement, position)));
}

fn setShading(vertex: u32, run: u32, placement: Placement, normal: vec3f, cell: u32, uv: vec2f) {
  let axes = placement.axes * (1.0 / max(abs(placement.stretch), 1e-36));
  let cofactors = mat3x3f(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]));
  setWords(vertex, NORMAL, bitcast<vec3u>(sign(placement.stretch) * unit(cofactors * normal)));
  var look = runs[run].look.xyx;
  //#if UVS
  let domain = floatsAt(cell + 1u);
  look = vec3u(bitcast<vec2u>(domain.xy + uv * domain.zw), look.z);
  //#endif
  setWords(vertex, LOOK, look);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn corners(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.count);
  for (var vertex = share.first; vertex < share.end; vertex += share.stride) {
    let run = runOf(vertex, true);
    let index = vertex - runs[run].fromCorner;
    let corner = tables[job.corners + index];
    let at = job.cornerShapes + 2u * index;
    let placement = placementOf(run);
    setPosition(vertex, placement, shapes[at].xyz);
    setShading(vertex, run, placement, shapes[at + 1u].xyz, corner.z, bitcast<vec2f>(corner.xy));
  }
}

// An invocation has at most 16 vertices, a workgroup's size apart. A set of them is a word, with two bits for each: one
// for its own place, and one for its leader's.
var<private> firstVertex: u32;

fn lowestVertexOf(tasks: u32) -> u32 {
  return firstVertex + WORKGROUP_SIZE * (firstTrailingBit(tasks) & 15u);
}

fn placeInTriangles(tasks: u32) {
  for (var left = tasks; left != 0u;) {
    let vertex = lowestVertexOf(left);
    let triangle = triangleAt(wordOf(vertex, SITE) >> 2u);
    setPair(vertex, OWN_PLACE, triangle.cell, uvInTriangle(triangle, outlineOf(triangle), pairOf(vertex, SITE)));
    left &= left - 1u;
    if (left == 0u) {
      break;
    }
  }
}

fn placeOnSharedSides(tasks: u32) {
  for (var left = tasks; left != 0u; left &= left - 1u) {
    let vertex = lowestVertexOf(left);
    let side = wordOf(vertex, SITE) >> 2u;
    let ends = floatsAt(side);
    setPair(vertex, OWN_PLACE, tables[side + 1u].y, ends.xy + bitcast<f32>(wordOf(vertex, SITE + 1u)) * (ends.zw - ends.xy));
  }
}

// Returns those that have a leader in another place.
fn placeOnBorders(tasks: u32) -> u32 {
  var followers = 0u;
  for (var left = tasks; left != 0u;) {
    let bit = lowestOf(left);
    let vertex = lowestVertexOf(left);
    let own = wordOf(vertex, SITE) >> 2u;
    let leader = tables[own + 1u].x;
    let isOwn = bit < 0x10000u;
    let side = select(leader, own, isOwn);
    let uv = uvOnSide(side, bitcast<f32>(wordOf(vertex, SITE + 1u)));
    setPair(vertex, select(LEADING_PLACE, OWN_PLACE, isOwn), tables[side + 1u].y, uv);
    let follower = select(0u, bit, side != leader);
    followers |= follower;
    left = (left ^ bit) | (follower << 16u);
    if (left == 0u) {
      break;
    }
  }
  return followers;
}

// Every cell at an edge takes the position from the leader, by these very instructions.
fn evaluate(all: u32, followers: u32) {
  for (var left = followers | (all << 16u); left != 0u;) {
    let bit = lowestOf(left);
    let vertex = lowestVertexOf(left);
    let isOwn = bit >= 0x10000u;
    let at = select(LEADING_PLACE, OWN_PLACE, isOwn);
    let cell = wordOf(vertex, at);
    let uv = pairOf(vertex, at);
    let run = wordOf(vertex, OWN_RUN);
    let placement = placementOf(run);
    let place = placeOn(cell, uv);
    if (((bit >> 16u) & followers) == 0u) {
      setPosition(vertex, placement, place.position);
    }
    if (isOwn) {
      setShading(vertex, run, placement, place.normal, cell, uv);
    }
    left ^= bit;
    if (left == 0u) {
      break;
    }
  }
}

// Each kind of site has a loop of its own, so that no vertex pays for what only others need.
@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let end = job.cornerCount + min(sumOf(VERTICES, job.chunkCount), job.budget);
  firstVertex = job.cornerCount + group.x * WORKGROUP_SIZE * job.verticesEach + lane;
  var kinds = vec3u();
  for (var k = 0u; k < job.verticesEach && firstVertex + WORKGROUP_SIZE * k < end; k++) {
    let kind = wordOf(firstVertex + WORKGROUP_SIZE * k, SITE) & 3u;
    kinds |= select(vec3u(), vec3u(1u << k), vec3u(kind) == vec3u(IN_TRIANGLE, ON_SHARED_SIDE, ON_BORDER));
  }
  placeInTriangles(kinds.x);
  placeOnSharedSides(kinds.y);
  evaluate(kinds.x | kinds.y | kinds.z, placeOnBorders(kinds.z));
}
