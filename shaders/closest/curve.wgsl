// The nearest place on a leaf of a curve. DEGREE is the highest in the batch.

// Lowest power first.
var<private> terms: array<vec4f, DEGREE + 1u>;

// Newton's method, in a coordinate from -1 to 1. Returns the squared distance at which it ends.
fn descend(number: f32, start: f32, steps: u32) -> f32 {
  var at = start;
  var foot = Answer(vec4f(FAR), vec4f(start, 0.0, number, 0.0));
  for (var turn = 0u; turn < steps; turn++) {
    var p = terms[DEGREE];
    var slope = vec4f();
    var bend = vec4f();
    //#unroll
    for (var j = 1u; j <= DEGREE; j++) {
      bend = bend * at + slope;
      slope = slope * at + p;
      p = p * at + terms[DEGREE - j];
    }
    let inverse = 1.0 / p.w;
    let place = p.xyz * inverse;
    let r = place - goal;
    let squared = dot(r, r);
    let u = (slope.xyz - slope.w * place) * inverse;
    let gain = dot(r, u);
    let e = dot(u, u);
    let a = e + 2.0 * (dot(r, bend.xyz - bend.w * place) - slope.w * gain) * inverse;
    let next = alone(at, gain, a);
    let moved = abs(at - foot.on.x);
    let least = foot.place.w;
    // The distance is flat at the foot, so its rounding must not judge the last small steps.
    let isWorse = squared > least + select(0.0, 2e-7 * (least + sqrt(least)), moved < 0.02);
    // So short a step is straight, and needs no evaluation.
    let isLast = abs(next - at) < 5e-4;
    let end = select(at, next, isLast);
    let reached = r + u * (end - at);
    weak = weak || !(isWorse || a > WEAK * e);
    foot.place = select(vec4f(place + u * (end - at), dot(reached, reached)), foot.place, isWorse);
    foot.on.x = select(end, foot.on.x, isWorse);
    if (select(isLast, moved < 1e-5, isWorse)) { break; }
    at = select(next, mix(foot.on.x, at, 0.25), isWorse);
  }
  if (foot.place.w < best.place.w) { best = foot; }
  return foot.place.w;
}

// The guess, then a look at each end, then a descent from both ends and the middle if the distance curved too little.
fn searchWithin(leaf: u32, guess: f32, safe: f32) {
  let head = bank[leaf + 4u];
  let count = u32(head.x);
  //#unroll
  for (var j = 0u; j <= DEGREE; j++) {
    terms[j] = select(vec4f(), bank[leaf + 4u + count - min(j, count)], j < count);
  }
  var start = 0u;
  loop {
    let isLook = start == 1u || start == 2u;
    let at = select(f32(start) - 4.0, 2.0 * f32(start) - 3.0, isLook);
    let squared = descend(head.z, select(at, guess, start == 0u), select(MAX_STEPS, 1u, isLook));
    if (start == 5u || (!weak && (start == 2u || (start == 0u && squared < safe)))) { break; }
    start = select(start + 1u, max(start + 1u, 3u), weak);
  }
}
