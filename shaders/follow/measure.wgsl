// Measures the coarse mesh on the surfaces as they are now: once, and whenever their points have moved.

//#include shape
//#include surface

// Samples may miss the greatest bend, and the pattern's triangles are not all alike.
const SIDE_MARGIN = 1.15;
const SAG_MARGIN = 1.25;
const THICKNESS_MARGIN = 1.5;
// A cubic leaves the line through three samples by 0.26 of the change in its sag over one step.
const WAVE = 0.3;
// A side may be a crease, on which the normal is that of either hand.
const INSET = 3e-3;

// A vertex has its u and v, its cell and its owner.
@compute @workgroup_size(WORKGROUP_SIZE)
fn corners(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.count);
  for (var index = share.first; index < share.end; index += share.stride) {
    var source = tables[job.corners + index].w;
    // The owner's position comes first, so that all on it get it from the same instructions.
    for (var turn = 0u; turn < 2u && source != READY; turn++) {
      let corner = tables[job.corners + source];
      let place = placeOn(corner.z, bitcast<vec2f>(corner.xy));
      if (turn == 0u) {
        shapes[job.cornerShapes + 2u * index] = vec4f(place.position, 0.0);
      }
      shapes[job.cornerShapes + 2u * index + 1u] = vec4f(place.normal, 0.0);
      source = select(index, READY, source == index);
    }
  }
}

fn cornersOf(triangle: Triangle) -> mat3x3f {
  let at = job.cornerShapes + 2u * triangle.corners;
  return mat3x3f(shapes[at.x].xyz, shapes[at.y].xyz, shapes[at.z].xyz);
}

fn across(offset: vec3f, chord: vec3f) -> f32 {
  let along = unit(chord);
  return lengthOf(offset - dot(offset, along) * along);
}

// A side's sag is that of its chord, if it were bent all along as it is at the worst place.
@compute @workgroup_size(WORKGROUP_SIZE)
fn sides(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.count);
  for (var index = share.first; index < share.end; index += share.stride) {
    let triangle = triangleAt(index);
    var flat = cornersOf(triangle);
    var sags = vec3f();
    var thickness = 0.0;
    for (var k = 0u; k < 3u; k++) {
      let leader = tables[(triangle.sides[k] >> 1u) + 1u].x;
      let side = tables[leader + 1u];
      let steps = stepsOf(side);
      let start = flat[k];
      let chord = flat[(k + 1u) % 3u] - start;
      var before = vec3f();
      var last = vec3f();
      var bend = 0.0;
      for (var i = 0u; i <= steps && steps > 0u; i++) {
        let here = placeOn(side.y, uvOnSide(leader, f32(i) / f32(steps))).position;
        bend = max(bend, select(0.0, across(last - before, here - before), i > 1u));
        thickness = max(thickness, across(here - start, chord));
        before = last;
        last = here;
      }
      sags[k] = 0.25 * SIDE_MARGIN * bend * f32(steps * steps);
    }
    // Between two curves that meet at a sharp angle, an edge from one to the other runs along both. It would cut across
    // the one that bends more, if the other had longer steps.
    let isBowed = (vec3u(triangle.bowed) & vec3u(1u, 2u, 4u)) != vec3u();
    sags = select(sags, vec3f(mostOf(select(vec3f(), sags, isBowed))), isBowed);
    shapes[SHAPE_SIZE * index] = vec4f(flat[0], SIDE_MARGIN * thickness);
    shapes[SHAPE_SIZE * index + 1u] = vec4f(flat[1], 0.0);
    shapes[SHAPE_SIZE * index + 2u] = vec4f(flat[2], 0.0);
    shapes[SHAPE_SIZE * index + 3u] = vec4f(sqrt(sags), 0.0);
  }
}

fn turned(v: vec3f, base: u32) -> vec3f {
  return select(select(v, v.yzx, base == 1u), v.zxy, base == 2u);
}

fn indexOfMost(v: vec3f) -> u32 {
  return select(select(2u, 1u, v.y >= v.z), 0u, v.x >= max(v.y, v.z));
}

fn greaterOf(a: vec3f, b: vec3f) -> vec3f {
  return select(a, b, mostOf(abs(b)) > mostOf(abs(a)));
}

// From the sags of three edges: the terms along the base, mixed, and along a column.
fn formOf(sags: vec3f, base: u32, apex: f32) -> vec3f {
  let own = turned(sags, base);
  let mixed = 0.5 * (own.x + own.z - own.y);
  return vec3f(own.x, mixed - apex * own.x, own.z - apex * (2.0 * mixed - apex * own.x));
}

// How much closer rows should be than columns, if the mixed term is shared out between the two directions.
fn ratioFor(sizes: vec3f) -> f32 {
  let most = max(mostOf(sizes), 1e-30);
  let mixed = sizes.y * (sizes.y / most);
  return clamp(sqrt(max(sizes.z, mixed) / max(sizes.x, max(mixed, 1e-6 * most))), 1e-4, 1e4);
}

// For each ratio, half the greatest sag in a cell of unit area. On a saddle the two directions cancel, but not on an
// edge that runs along one of them, which may be a little longer than the cell.
fn cellSags(form: vec3f, ratios: vec4f) -> vec4f {
  let along = form.x * ratios;
  let across = form.z / ratios;
  return 0.5 * max(abs(along + across) + 2.0 * abs(form.y), 1.25 * max(abs(along), abs(across)));
}

fn areaOf(a: vec2f, b: vec2f) -> f32 {
  return a.x * b.y - a.y * b.x;
}

// How deep a whole column would cut into a side of the roof that bows inwards, as at a hole. It does so only where the
// side is steep: `width` is the share of the base under it.
fn overhangOf(triangle: Triangle, outline: Outline, flat: mat3x3f, k: u32, width: f32) -> f32 {
  let chord = outline.ends[k] - outline.starts[k];
  let area = areaOf(chord, outline.starts[(k + 2u) % 3u] - outline.starts[k]);
  // As a share of the opposite corner's height.
  var bow = 0.0;
  for (var quarter = 1u; quarter < 4u && area != 0.0; quarter++) {
    let t = 0.25 * f32(quarter);
    bow = max(bow, min(areaOf(chord, bowOf(triangle.sides[k] >> 1u, t)) / (4.0 * t * (1.0 - t) * area), 1.0));
  }
  let share = max(1.0 - width / max(6.0 * bow, 1e-6), 0.0);
  return share * share * bow * across(flat[(k + 2u) % 3u] - flat[k], flat[(k + 1u) % 3u] - flat[k]);
}

// The surface's sag is a quadratic form, which three edges of a small copy of the triangle give. The copies at
// the corners choose the base, and the apex towards which the form has no mixed term. All of them bound the form.
@compute @workgroup_size(WORKGROUP_SIZE)
fn triangles(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.count);
  for (var index = share.first; index < share.end; index += share.stride) {
    let triangle = triangleAt(index);
    let flat = cornersOf(triangle);
    let ofSides = shapes[SHAPE_SIZE * index + 3u].xyz;
    let steps = triangle.steps;
    var base = select(indexOfMost(-ofSides), 0u, triangle.hasPole);
    var apex = 0.5;
    var hasColumns = ofSides[base] > 0.0;
    let outline = outlineOf(triangle);
    var atCorners = mat3x3f();
    var sizes = vec3f();
    var ratios = vec4f(1.0);
    var ofCells = vec4f();
    var least = vec3f(1e38);
    var most = vec3f(-1e38);
    var thickness = 0.0;
    var node = vec2u();
    for (var sample = 0u; sample < (steps + 1u) * (steps + 2u) / 2u && steps > 0u; sample++) {
      // The corners of the lattice come first, and then its other nodes row by row.
      var at = select(vec2u(), vec2u(steps), vec2u(sample) == vec2u(1u, 2u));
      if (sample >= 3u) {
        node = select(node + vec2u(1u, 0u), vec2u(0u, node.y + 1u), node.x + max(node.y, 1u) == steps);
        at = node;
      }
      // Copies within must cover much of what lies between them. The others are as small as float32 allows.
      let size = select(1.0 / 32.0, 0.5 / f32(steps), steps > 2u && sample >= 3u);
      var positions: mat3x3f;
      var normals: mat3x3f;
      for (var k = 0u; k < 3u; k++) {
        var spot = vec2f(at) * ((1.0 - size) / f32(steps)) + select(vec2f(), vec2f(size), vec2u(k) == vec2u(1u, 2u));
        spot = mix(spot, vec2f(1.0 / 3.0), INSET);
        spot.x += select(0.0, 0.5 * spot.y, triangle.hasPole);
        let place = placeOn(triangle.cell, uvInTriangle(triangle, outline, spot));
        positions = mat3x3f(positions[1], positions[2], place.position);
        normals = mat3x3f(normals[1], normals[2], place.normal);
        thickness = max(thickness, lengthOf(place.position - flat * sharesOf(triangle.hasPole, spot)));
      }
      let sags = (0.125 / (size * size)) * vec3f(
        dot(normals[1] - normals[0], positions[1] - positions[0]),
        dot(normals[2] - normals[1], positions[2] - positions[1]),
        dot(normals[0] - normals[2], positions[0] - positions[2]),
      );
      if (sample == 2u) {
        let telling = greaterOf(sags, greaterOf(atCorners[1], atCorners[2]));
        // On a plane the straightest side is the base, so that two curves are joined rung by rung.
        if (!triangle.hasPole && sqrt(mostOf(abs(telling))) > 0.1 * mostOf(ofSides)) {
          base = indexOfMost(abs(telling));
          hasColumns = true;
          let own = turned(telling, base);
          apex = round(f32(APEX_STEPS) * clamp(0.5 * (own.x + own.z - own.y) / own.x, 0.0, 1.0)) / f32(APEX_STEPS);
        }
        let first = formOf(atCorners[1], base, apex);
        let second = formOf(atCorners[2], base, apex);
        sizes = max(abs(first), abs(second));
        ratios = ratioFor(max(sizes, abs(formOf(sags, base, apex)))) * vec4f(0.55, 0.85, 1.2, 1.8);
        ofCells = max(cellSags(first, ratios), cellSags(second, ratios));
      }
      let form = formOf(sags, base, apex);
      sizes = max(sizes, abs(form));
      ofCells = max(ofCells, cellSags(form, ratios));
      least = min(least, sags);
      most = max(most, sags);
      atCorners = mat3x3f(atCorners[1], atCorners[2], sags);
    }
    // The corners may have misled as to the ratio. The sizes of the terms always give a bound.
    var ratio = ratioFor(sizes);
    var bounds = vec2f(sizes.x + sizes.y / ratio, sizes.z + sizes.y * ratio);
    let best = min(min(ofCells.x, ofCells.y), min(ofCells.z, ofCells.w));
    ratio = select(select(ratios.w, ratios.x, best == ofCells.x), select(ratios.z, ratios.y, best == ofCells.y), best == min(ofCells.y, ofCells.z));
    bounds = select(bounds, best * vec2f(1.0 / ratio, ratio), best < 0.95 * sqrt(bounds.x) * sqrt(bounds.y));
    for (var roof = 1u; roof < 3u && hasColumns && !triangle.hasPole; roof++) {
      let overhang = overhangOf(triangle, outline, flat, (base + roof) % 3u, select(apex, 1.0 - apex, roof == 1u));
      bounds.y = max(bounds.y, overhang);
      sizes.z = max(sizes.z, overhang);
    }
    bounds = sqrt(SAG_MARGIN * bounds);
    // A bend that changes its sign may pass through all the samples.
    let wave = select(0.0, WAVE * mostOf(most - least) / f32(steps * steps), steps > 0u);
    thickness = max(shapes[SHAPE_SIZE * index].w, THICKNESS_MARGIN * thickness + wave);
    // Its middle sags by at most a third more than its edges. At a pole the copies are not of its own shape.
    let byBend = max(select(0.0, SAG_MARGIN * 4.0 / 3.0 * mostOf(max(most, -least)), steps > 0u), mostOf(ofSides * ofSides) + triangle.ripple);
    let whole = select(min(thickness, byBend), thickness, triangle.hasPole);
    let centre = flat * vec3f(1.0 / 3.0);
    let radius = mostOf(vec3f(lengthOf(flat[0] - centre), lengthOf(flat[1] - centre), lengthOf(flat[2] - centre)));
    shapes[SHAPE_SIZE * index].w = thickness;
    shapes[SHAPE_SIZE * index + 5u] = vec4f(whole, SAG_MARGIN * sizes);
    shapes[SHAPE_SIZE * index + 4u] = vec4f(centre, radius + thickness);
    shapes[SHAPE_SIZE * index + 1u].w = bounds.x;
    shapes[SHAPE_SIZE * index + 2u].w = bounds.y;
    shapes[SHAPE_SIZE * index + 3u].w = 4.0 * f32(APEX_STEPS) * apex + f32(base);
  }
}
