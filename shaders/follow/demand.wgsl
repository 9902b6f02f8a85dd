// Culls the placed triangles, and lets each that is seen ask its edges for the levels that it needs.

//#include shape
//#include surface
//#include items

struct Camera {
  // Four sides, and then the near and the far plane.
  sides: mat4x4f,
  ends: mat2x4f,
  // The row of clip w.
  depth: vec4f,
  eye: vec3f,
  // The least clip w of a point in view, for a unit of distance from the eye. 0 without perspective.
  depthPerDistance: f32,
  tolerancePerDepth: f32,
  leastDepth: f32,
  // Towards the middle of the picture it is more: this, times clip w for a unit of distance from the eye.
  tolerancePerFacing: f32,
}

struct View {
  cameraCount: u32,
  // What float32 takes from the tolerance, and leaves of it at least.
  rounding: f32,
  // Whether what is out of view is drawn all the same.
  keepsUnseen: u32,
  cameras: array<Camera>,
}

@group(0) @binding(7) var<storage, read> view: View;
// The arguments of the dispatch of `main`.
@group(0) @binding(8) var<storage, read_write> groups: array<atomic<u32>, 3>;

// In lengths that sag by the tolerance: the distance of rows and of columns, and how much finer the roof is than they.
// With these no triangle of the pattern sags by more than the margin of measure.wgsl allows.
const SPACING = 0.75;
const ROOF_ALONG = 1.25;
const ROOF_ACROSS = 1.75;

var<private> camera: Camera;
var<private> rounding: f32;
var<private> placement: Placement;

@compute @workgroup_size(WORKGROUP_SIZE)
fn clear(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.count);
  for (var at = share.first; at < share.end; at += share.stride) {
    atomicStore(&marks.demands[at], 0u);
  }
  if (share.first == 0u) {
    atomicStore(&marks.arguments[10], 0u);
    atomicStore(&marks.seen, 0u);
    atomicStore(&marks.unsettled, 0u);
    for (var axis = 0u; axis < 3u; axis++) {
      atomicStore(&groups[axis], min(axis, 1u));
    }
    for (var at = 0u; at < 3u * ROUNDS; at++) {
      atomicStore(&marks.rounds[at], 0u);
    }
  }
}

// The shares of the triangle's point that is nearest to a target.
fn nearestIn(flat: mat3x3f, goal: vec3f) -> vec3f {
  let scale = 1.0 / (sizeOf(flat[1] - flat[0]) + sizeOf(flat[2] - flat[0]));
  let ab = scale * (flat[1] - flat[0]);
  let bc = scale * (flat[2] - flat[1]);
  let ca = scale * (flat[0] - flat[2]);
  let a = scale * (goal - flat[0]);
  let b = scale * (goal - flat[1]);
  let c = scale * (goal - flat[2]);
  let normal = unit(cross(ab, bc));
  let areas = normal * mat3x3f(cross(bc, b), cross(ca, c), cross(ab, a));
  let t = clamp(vec3f(dot(a, ab), dot(b, bc), dot(c, ca)) / max(vec3f(dot(ab, ab), dot(bc, bc), dot(ca, ca)), vec3f(1e-30)), vec3f(), vec3f(1.0));
  let gaps = vec3f(lengthOf(a - t.x * ab), lengthOf(b - t.y * bc), lengthOf(c - t.z * ca));
  let ofOthers = select(vec3f(t.z, 0.0, 1.0 - t.z), vec3f(0.0, 1.0 - t.y, t.y), gaps.y <= gaps.z);
  let onEdge = select(ofOthers, vec3f(1.0 - t.x, t.x, 0.0), gaps.x <= min(gaps.y, gaps.z));
  return select(onEdge, areas / sizeOf(areas), all(areas > vec3f()));
}

// At most the distance from the eye to the curved triangle. The flat one and its thickness tell, unless the eye is
// very close. Then it steps towards the nearest point on the surface itself.
fn distanceTo(eye: vec3f, triangle: Triangle, flat: mat3x3f, thickness: f32) -> f32 {
  var shares = nearestIn(flat, eye);
  let bound = lengthOf(eye - flat * shares) - thickness;
  var found = bound;
  var least = 1e38;
  for (var step = 0u; step < NEAREST_STEPS && bound < 1.5 * thickness && tables[triangle.cell].x != READY; step++) {
    let spot = vec2f(select(shares.y, shares.y / max(shares.x + shares.y, 1e-20), triangle.hasPole), shares.z);
    let miss = eye - placed(placement, placeOn(triangle.cell, uvInTriangle(triangle, outlineOf(triangle), spot)).position);
    let start = flat * shares;
    shares = nearestIn(flat, start + miss);
    least = min(least, lengthOf(miss));
    found = 0.7 * (least - 2.0 * lengthOf(flat * shares - start));
  }
  return max(bound, found);
}

// Whether the points, with this much around them, are not all beyond one plane.
fn sees(points: mat3x3f, reach: f32) -> bool {
  let a = vec4f(points[0], 1.0);
  let b = vec4f(points[1], 1.0);
  let c = vec4f(points[2], 1.0);
  let margin = -reach - 4.0 * rounding;
  let sides = max(a * camera.sides, max(b * camera.sides, c * camera.sides));
  return all(sides >= vec4f(margin)) && all(max(a * camera.ends, max(b * camera.ends, c * camera.ends)) >= vec2f(margin));
}

// A placed triangle, the least and the greatest clip w on it, and its least clip w for a unit of distance from the eye.
struct Sight { flat: mat3x3f, thickness: f32, nearest: f32, farthest: f32, facing: f32 }

fn sightOf(index: u32) -> Sight {
  let at = SHAPE_SIZE * index;
  let first = shapes[at];
  let flat = mat3x3f(placed(placement, first.xyz), placed(placement, shapes[at + 1u].xyz), placed(placement, shapes[at + 2u].xyz));
  let thickness = abs(placement.stretch) * first.w;
  let depths = camera.depth.xyz * flat + camera.depth.w;
  let least = depths - thickness * lengthOf(camera.depth.xyz);
  let distances = vec3f(lengthOf(flat[0] - camera.eye), lengthOf(flat[1] - camera.eye), lengthOf(flat[2] - camera.eye));
  return Sight(flat, thickness, -mostOf(-least), mostOf(depths), -mostOf(-least / max(distances + thickness, vec3f(1e-30))));
}

// In the triangle's own units.
fn toleranceAt(depth: f32, facing: f32) -> f32 {
  let perDepth = max(camera.tolerancePerDepth, camera.tolerancePerFacing * facing);
  return max(perDepth * max(depth, camera.leastDepth) - rounding, rounding) / abs(placement.stretch);
}

fn sixteenths(levels: vec4f) -> vec4u {
  return vec4u(vec4i(ceil(16.0 * clamp(levels, vec4f(), vec4f(f32(MAX_LEVEL))))));
}

// The levels of the base, of the roof after the apex and before it, and of a column. `along` and `across` are the roots
// of the sags in tolerances, and `shares` those of the base under the two parts of the roof.
fn withRows(along: f32, across: f32, leastColumns: f32, shares: vec2f) -> vec4f {
  // The sags of both directions add up. One that needs no division leaves the other what it does not use.
  let taken = min(1.5 * across * across / (1.0 - SPACING * SPACING), 1.0);
  let columns = max(along * inverseSqrt(1.0 - taken * (1.0 - SPACING * SPACING)), leastColumns);
  let wide = columns * mix(1.0, ROOF_ALONG, taken) * shares;
  return vec4f(columns, sqrt(wide * wide + (ROOF_ACROSS * ROOF_ACROSS) * across * across), across / SPACING);
}

// The same if the columns stay whole. Closer columns make up for a twist, but not for a bend across the base.
fn withoutRows(terms: vec3f, shares: vec2f) -> vec4f {
  let left = max(1.0 - terms.z, 1e-6);
  let columns = (terms.y + sqrt(terms.y * terms.y + terms.x * left)) / left;
  return vec4f(select(columns, 1e9, terms.z >= 1.0) * vec3f(1.0, shares), 0.0);
}

// About.
fn trianglesFor(levels: vec4f) -> f32 {
  let edges = max(ceil(levels.xyz), vec3f(1.0));
  return dot(edges, vec3f(1.0)) + (edges.x - 1.0) * select(0.0, levels.w, levels.w > 0.75);
}

// Returns whether it has asked for anything.
fn demand(run: u32, item: u32, tolerance: f32, hasAsked: bool) -> bool {
  let index = item + runs[run].toTriangle;
  let sags = shapes[SHAPE_SIZE * index + 5u];
  if (sags.x <= tolerance) {
    return false;
  }
  let rate = inverseSqrt(tolerance);
  let triangle = triangleAt(index);
  let frame = shapes[SHAPE_SIZE * index + 3u];
  let base = i32(frame.w) & 3;
  let apex = f32(i32(frame.w) >> 2u) / f32(APEX_STEPS);
  let shares = select(vec2f(1.0 - apex, apex), vec2f(), triangle.hasPole);
  // Below its ripple a side is a polyline, from which a chord's distance goes with the length and not with its square.
  let ofSides = rate * sqrt(1.0 + 2.0 * triangle.ripple / tolerance) * frame.xyz;
  let least = vec4f(select(select(ofSides, ofSides.yzx, base == 1), ofSides.zxy, base == 2), 0.0);
  let terms = sags.yzw / tolerance;
  let roots = rate * vec2f(shapes[SHAPE_SIZE * index + 1u].w, shapes[SHAPE_SIZE * index + 2u].w);
  let one = max(withRows(roots.x, roots.y, sqrt(terms.x), shares), least);
  let other = max(withoutRows(terms, shares), least);
  let own = select(one, other, other.x <= f32(MAX_LEVEL) && trianglesFor(other) <= trianglesFor(one));
  let levels = sixteenths(select(select(own, own.zxyw, base == 1), own.yzxw, base == 2));
  lists[ofItem(item)] = max(levels.w, select(0u, lists[ofItem(item)], hasAsked));
  let edges = runs[run].fromEdge + triangle.edges;
  let asked = 2u * levels.xyz + (triangle.sides & vec3u(1u));
  if (levels.x > 16u) {
    atomicMax(&marks.demands[edges.x], asked.x);
  }
  if (levels.y > 16u) {
    atomicMax(&marks.demands[edges.y], asked.y);
  }
  if (levels.z > 16u) {
    atomicMax(&marks.demands[edges.z], asked.z);
  }
  return true;
}

// By their spheres: the items that are in view and fine as they are, and those that need a closer look.
fn sortBySpheres(firstTriangle: u32, count: u32) -> vec2u {
  let depthRate = lengthOf(camera.depth.xyz);
  var found = vec2u();
  var bit = 1u;
  for (var index = firstTriangle; index < firstTriangle + count; index++) {
    let sphere = shapes[SHAPE_SIZE * index + 4u];
    let centre = vec4f(placed(placement, sphere.xyz), 1.0);
    let radius = abs(placement.stretch) * sphere.w;
    let sides = centre * camera.sides;
    let gaps = min(min(sides.xy, sides.zw), centre * camera.ends);
    let gap = min(gaps.x, gaps.y);
    let isSettled = gap >= 0.0 && shapes[SHAPE_SIZE * index + 5u].x <= toleranceAt(dot(centre, camera.depth) - radius * depthRate, 0.0);
    found |= select(vec2u(), vec2u(bit), vec2(isSettled, !isSettled && gap >= -radius - 4.0 * rounding));
    bit += bit;
  }
  return found;
}

// Returns the chunk's first item, how many it has, and the set of those that are drawn in any case.
fn enterChunk(run: u32, chunk: u32) -> vec3u {
  placement = placementOf(run);
  rounding = view.rounding;
  let first = firstItemOf(run, chunk);
  let count = select(min(runs[run].chunkSize, runs[run].endItem - first), 0u, placement.stretch == 0.0);
  return vec3u(first, count, select(0u, 0xffffffffu >> (32u - count), view.keepsUnseen != 0u && count > 0u));
}

fn settle(chunk: u32, seen: u32, asking: u32) {
  lists[ofChunk(SEEN, chunk)] = seen;
  lists[ofChunk(ASKING, chunk)] = asking;
  if (seen != 0u) {
    atomicAdd(&marks.seen, countOneBits(seen));
  }
}

// Spheres settle most chunks. The others are left to a pass of their own, since an adapter that runs several
// invocations in step may pay for a branch even where none takes it.
@compute @workgroup_size(WORKGROUP_SIZE)
fn cull(@builtin(global_invocation_id) id: vec3u) {
  let chunk = id.x;
  if (chunk >= job.chunkCount) {
    return;
  }
  let run = runOf(chunk, false);
  let items = enterChunk(run, chunk);
  var sorted = vec2u(items.z, 0u);
  for (var at = 0u; at < view.cameraCount; at++) {
    camera = view.cameras[at];
    sorted |= sortBySpheres(items.x + runs[run].toTriangle, items.y);
  }
  lists[ofChunk(RUN, chunk)] = run;
  if (sorted.y == 0u) {
    settle(chunk, sorted.x, 0u);
    return;
  }
  let place = atomicAdd(&marks.unsettled, 1u);
  lists[ofChunk(UNSETTLED, place)] = chunk;
  atomicMax(&groups[0], place / WORKGROUP_SIZE + 1u);
}

// For the same reason, in three loops over ever fewer items.
@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= atomicLoad(&marks.unsettled)) {
    return;
  }
  let chunk = lists[ofChunk(UNSETTLED, id.x)];
  let run = lists[ofChunk(RUN, chunk)];
  let items = enterChunk(run, chunk);
  let first = items.x;
  let firstTriangle = first + runs[run].toTriangle;
  var seen = items.z;
  var asking = 0u;
  for (var at = 0u; at < view.cameraCount; at++) {
    camera = view.cameras[at];
    let sorted = sortBySpheres(firstTriangle, items.y);
    seen |= sorted.x;
    var close = 0u;
    for (var left = sorted.y; left != 0u; left &= left - 1u) {
      let bit = lowestOf(left);
      let place = firstTrailingBit(left);
      let sight = sightOf(firstTriangle + place);
      if (sees(sight.flat, sight.thickness)) {
        seen |= bit;
        // Where the depth varies much, the nearest corner may be far out of view.
        if (sight.nearest < 0.7 * sight.farthest) {
          close |= bit;
        } else if (demand(run, first + place, toleranceAt(sight.nearest, sight.facing), (asking & bit) != 0u)) {
          asking |= bit;
        }
      }
    }
    for (; close != 0u; close &= close - 1u) {
      let bit = lowestOf(close);
      let place = firstTrailingBit(close);
      let sight = sightOf(firstTriangle + place);
      let distance = distanceTo(camera.eye, triangleAt(firstTriangle + place), sight.flat, sight.thickness);
      let tolerance = toleranceAt(max(sight.nearest, distance * camera.depthPerDistance), sight.facing);
      if (demand(run, first + place, tolerance, (asking & bit) != 0u)) {
        asking |= bit;
      }
    }
  }
  settle(chunk, seen, asking);
}
