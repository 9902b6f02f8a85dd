// Writes the divided items' triangles and edges, and the sites of their vertices.
// A strip is what lies between two columns. An invocation takes the strips that begin in its block of triangles.

//#include indices
//#include vertex

// The vertices of the three edges: the one at a step from the edge's start is origin + step * way, but for the corners.
struct Rim { corners: vec3i, origins: vec3i, ways: vec3i }

// What the strips of one item share. Its lengths are in columns and rows, so that equal ones sag alike.
struct Frame {
  run: u32,
  index: u32,
  mirrors: bool,
  // From the base on.
  rim: Rim,
  size: vec2f,
  // The steps of the roof, from its two feet.
  rising: vec2f,
  falling: vec2f,
}

struct Column {
  index: i32,
  foot: i32,
  firstInner: i32,
  innerCount: i32,
  // The share of the triangle's height from one of its vertices to the next.
  step: f32,
  // Along the roof: the vertex to which it is joined, and the last one towards the apex that is still nearest to it.
  top: i32,
  reach: i32,
}

struct Node { vertex: i32, point: vec2f }

var<private> frame: Frame;
// The next triangle to write.
var<private> cursor: u32;

fn emit(a: i32, b: i32, c: i32) {
  setTriangle(cursor, vec3u(vec3i(a, b, c)), frame.mirrors);
  cursor++;
}

fn rimOf(run: u32, starts: vec3u) -> Rim {
  let edges = pattern.edges;
  let lent = vec3u(lists[ofEdge(edges.x)], lists[ofEdge(edges.y)], lists[ofEdge(edges.z)]);
  let isTurned = (pattern.triangle.sides & vec3u(1u)) != vec3u();
  let origins = vec3i(select(starts, lent, pattern.triangle.isShared)) + select(vec3i(), pattern.levels, isTurned) - 1;
  return Rim(vec3i(pattern.triangle.corners + runs[run].fromCorner), origins, select(vec3i(1), vec3i(-1), isTurned));
}

fn frameOf(run: u32, item: u32, rim: Rim) -> Frame {
  let turned = Rim(byBase(rim.corners, pattern.base), byBase(rim.origins, pattern.base), byBase(rim.ways, pattern.base));
  // A single strip is climbed evenly.
  let size = select(vec2f(f32(pattern.columns), f32(pattern.rows) / 16.0), vec2f(0.0, 1.0), pattern.columns == 1);
  let apex = f32(pattern.apex) / f32(APEX_STEPS);
  let widths = select(vec2f(apex, apex - 1.0), vec2f(), pattern.triangle.hasPole);
  let rising = size * vec2f(widths.x, 1.0) / f32(pattern.rising);
  let falling = size * vec2f(widths.y, 1.0) / f32(pattern.falling);
  return Frame(run, item + runs[run].toTriangle, runs[run].stretch < 0.0, turned, size, rising, falling);
}

// The roof's own ends are on the base, and never asked for.
fn roofNode(along: i32) -> Node {
  let rim = frame.rim;
  let beyond = along - pattern.rising;
  let left = pattern.falling - beyond;
  let vertex = select(rim.origins.y + rim.ways.y * left, rim.origins.z - rim.ways.z * beyond, beyond < 0);
  let point = select(vec2f(frame.size.x, 0.0) + f32(left) * frame.falling, f32(along) * frame.rising, beyond < 0);
  return Node(select(vertex, rim.corners.z, beyond == 0), point);
}

fn columnAt(index: i32, firstInner: i32) -> Column {
  let before = isBeforeApex(index);
  let height = heightOf(index);
  let innerCount = innerCountAt(height);
  let level = select(pattern.falling, pattern.rising, before);
  let length = pattern.rising + pattern.falling;
  // On a steep roof, the nearest place is lower than the column's own: by this many 32nds of the gap.
  let wide = pattern.columns * widthAt(index) / i32(APEX_STEPS / 8u);
  let high = select(pattern.rows / 2, 0, pattern.triangle.hasPole);
  let lean = (64 * high * high / max(wide * wide + high * high, 1) + 1) / 2;
  let gap = height / (2 * innerCount + 1);
  let nearest = height - lean * gap / 32;
  let top = (nearest * level + FULL_HEIGHT / 2) / FULL_HEIGHT;
  // It reaches half way to the next column, and at least to above its last vertex.
  let further = f32(32 - lean) * (f32(FULL_HEIGHT) * f32(APEX_STEPS) / 64.0) / f32(pattern.columns * widthAt(index));
  let rate = f32(level) / f32(FULL_HEIGHT);
  let reach = i32(max((f32(nearest) + further) * rate + 0.5, f32(height - gap) * rate + 1.5));
  let isInner = index > 0 && index < pattern.columns;
  let onRoof = select(length - vec2i(top, reach), vec2i(top, reach), before);
  let ends = clamp(select(vec2i(select(length, 0, index == 0)), onRoof, isInner), vec2i(1), vec2i(length - 1));
  let foot = select(select(frame.rim.corners.y, frame.rim.corners.x, index == 0), frame.rim.origins.x + frame.rim.ways.x * index, isInner);
  return Column(index, foot, firstInner, innerCount, f32(height) / (f32(FULL_HEIGHT) * (f32(innerCount) + 0.5)), ends.x, ends.y);
}

fn setColumnSites(column: Column) {
  let x = f32(column.index) / f32(pattern.columns);
  let apex = f32(pattern.apex) / f32(APEX_STEPS);
  for (var row = 1; row <= column.innerCount; row++) {
    let y = f32(row) * column.step;
    let second = x - y * apex;
    let shares = vec3f(1.0 - second - y, second, y);
    let spot = select(select(shares.yz, shares.xy, pattern.base == 1u), shares.zx, pattern.base == 2u);
    setSite(u32(column.firstInner + row - 1), IN_TRIANGLE, frame.index, frame.run, select(spot, vec2f(x, y), pattern.triangle.hasPole));
  }
}

fn setEdgeSites(run: u32, starts: vec4u) {
  let kinds = select(vec3u(ON_BORDER), vec3u(ON_SHARED_SIDE), pattern.triangle.isShared);
  let edges = array(
    vec4u(kinds.x, pattern.triangle.sides.x, u32(pattern.levels.x), starts.x),
    vec4u(kinds.y, pattern.triangle.sides.y, u32(pattern.levels.y), starts.y),
    vec4u(kinds.z, pattern.triangle.sides.z, u32(pattern.levels.z), starts.z),
  );
  for (var vertex = starts.x; vertex < starts.w; vertex++) {
    let own = select(select(edges[0], edges[1], vertex >= starts.y), edges[2], vertex >= starts.z);
    setSite(vertex, own.x, own.y >> 1u, run, vec2f(f32(i32(vertex - own.w) + 1) / f32(i32(own.z)), 0.0));
  }
}

fn emitEdges(rim: Rim) {
  //#if EDGES
  for (var drawn = pattern.triangle.drawn; drawn != 0u; drawn &= drawn - 1u) {
    let edge = firstTrailingBit(drawn);
    let level = pattern.levels[edge];
    var at = addSegments(u32(level));
    var last = rim.corners[edge];
    for (var step = 1; step <= level; step++) {
      indices[at] = u32(last);
      last = select(rim.origins[edge] + step * rim.ways[edge], rim.corners.yzx[edge], step == level);
      indices[at + 1u] = u32(last);
      at += 2u;
    }
  }
  //#endif
}

// One side of a strip is a column, and then the roof from `top` on, the way that leads to the other side.
struct Chain { x: f32, step: f32, firstInner: i32, innerCount: i32, top: i32, way: i32 }

fn chainOf(column: Column, top: i32, way: i32) -> Chain {
  return Chain(min(f32(column.index), frame.size.x), column.step * frame.size.y, column.firstInner, column.innerCount, top, way);
}

fn nodeOf(chain: Chain, index: i32) -> Node {
  let roof = roofNode(chain.top + chain.way * (index - chain.innerCount - 1));
  let isInner = index <= chain.innerCount;
  return Node(select(roof.vertex, chain.firstInner + index - 1, isInner), select(roof.point, vec2f(chain.x, f32(index) * chain.step), isInner));
}

fn lastOf(column: Column) -> i32 {
  return select(column.firstInner + column.innerCount - 1, column.foot, column.innerCount == 0);
}

// First the fans from each column's last vertex to the roof that it reaches. Then it climbs both sides, always by the
// shorter diagonal.
fn emitStrip(left: Column, right: Column) {
  let summit = clamp(pattern.rising, left.top, right.top);
  let leftTop = clamp(left.reach, left.top, summit);
  let rightTop = clamp(right.reach, summit, right.top);
  for (var fan = left.top; fan < leftTop + right.top - rightTop; fan++) {
    let isLeft = fan < leftTop;
    let along = select(fan - leftTop + rightTop, fan, isLeft);
    emit(select(lastOf(right), lastOf(left), isLeft), roofNode(along + 1).vertex, roofNode(along).vertex);
  }

  let leftChain = chainOf(left, leftTop, 1);
  let rightChain = chainOf(right, rightTop, -1);
  // The last index of each side below the summit.
  let ends = vec2i(left.innerCount + summit - leftTop, right.innerCount + rightTop - summit);
  var at = vec2i();
  var l = Node(left.foot, vec2f(leftChain.x, 0.0));
  var r = Node(right.foot, vec2f(rightChain.x, 0.0));
  loop {
    let nextL = nodeOf(leftChain, at.x + 1);
    let nextR = nodeOf(rightChain, at.y + 1);
    let byLeft = nextL.point - r.point;
    let byRight = nextR.point - l.point;
    let goesLeft = at.y == ends.y || (at.x < ends.x && dot(byLeft, byLeft) < dot(byRight, byRight));
    emit(l.vertex, r.vertex, select(nextR.vertex, nextL.vertex, goesLeft));
    if (all(at == ends)) {
      break;
    }
    if (goesLeft) {
      at.x++;
      l = nextL;
    } else {
      at.y++;
      r = nextR;
    }
  }
}

// Those of an item that begin in this range of its triangles, if its roof is left out of the count.
fn emitStrips(firstTriangle: u32, firstInner: i32, range: vec2i) {
  var index = 0;
  var before = 0;
  for (; index < pattern.columns && 2 * before + index < range.x; index++) {
    before += innerCountAt(heightOf(index));
  }
  var left = columnAt(index, firstInner + before);
  cursor = firstTriangle + u32(2 * before + left.innerCount + index + left.top - 1);
  if (index == pattern.columns || 2 * before + index >= range.y) {
    return;
  }
  loop {
    before += left.innerCount;
    index++;
    let right = columnAt(index, firstInner + before);
    setColumnSites(right);
    emitStrip(left, right);
    left = right;
    if (index == pattern.columns || 2 * before + index >= range.y) {
      break;
    }
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let first = BLOCK * id.x;
  let count = select(0u, sumOf(DIVIDED_ITEMS, job.chunkCount), first < sumOf(DIVIDED_TRIANGLES, job.chunkCount));
  let scale = atomicLoad(&marks.scale);
  var divided = 0u;
  for (var left = count; left > 1u; left -= left >> 1u) {
    let further = divided + (left >> 1u);
    divided = select(divided, further, lists[ofDivided(further) + FIRST_DIVIDED] <= first);
  }
  while (count > 0u) {
    let at = ofDivided(divided);
    let item = lists[at + ITEM];
    let runAndAsking = lists[at + RUN_AND_ASKING];
    let run = runAndAsking >> 1u;
    enterPattern(run, item, (runAndAsking & 1u) != 0u, scale);
    let starts = startsFrom(lists[at + FIRST_VERTEX]);
    let rim = rimOf(run, starts.xyz);
    let done = i32(first) - i32(lists[at + FIRST_DIVIDED]);
    if (done <= 0) {
      setEdgeSites(run, starts);
      emitEdges(rim);
    }
    frame = frameOf(run, item, rim);
    emitStrips(lists[at + FIRST_TRIANGLE], i32(starts.w), vec2i(done, done + i32(BLOCK)));
    divided++;
    if (divided == count || lists[ofDivided(divided) + FIRST_DIVIDED] >= first + BLOCK) {
      break;
    }
  }
}
