// The nearest place on a leaf of a surface.

// Newton's method on one leaf, in coordinates from -1 to 1. Returns the squared distance at which it ends.
fn descend(leaf: u32, start: vec2f, steps: u32) -> f32 {
  let head = bank[leaf + 4u];
  let counts = vec2u(head.xy);
  var at = start;
  var footAt = start;
  var foot = FAR;
  for (var turn = 0u; turn < steps; turn++) {
    var p = vec4f(); var pu = vec4f(); var pv = vec4f();
    var puu = vec4f(); var puv = vec4f(); var pvv = vec4f();
    for (var j = 0u; j < counts.y; j++) {
      var row = vec4f(); var slope = vec4f(); var bend = vec4f();
      for (var i = 0u; i < counts.x; i++) {
        bend = bend * at.x + slope;
        slope = slope * at.x + row;
        row = row * at.x + bank[leaf + 5u + j * counts.x + i];
      }
      pvv = pvv * at.y + pv;
      puv = puv * at.y + pu;
      pv = pv * at.y + p;
      puu = puu * at.y + bend;
      pu = pu * at.y + slope;
      p = p * at.y + row;
    }
    let place = p.xyz / p.w;
    let r = place - goal;
    let squared = dot(r, r);
    let moved = abs(at.x - footAt.x) + abs(at.y - footAt.y);
    // The distance is flat at the foot, so its rounding must not judge the last small steps.
    if (squared > foot + select(0.0, 2e-7 * (foot + sqrt(foot)), moved < 0.02)) {
      if (moved < 1e-5) { break; }
      at = mix(footAt, at, 0.25);
      continue;
    }
    if (squared < best.place.w || foot == best.place.w) { best = Answer(vec4f(place, squared), vec4f(at, head.z, 0.0)); }
    foot = squared;
    footAt = at;
    if (turn > 0u && moved < 2e-4) { break; }

    let u = (pu.xyz - pu.w * place) / p.w;
    let v = (pv.xyz - pv.w * place) / p.w;
    // Scaled so that the determinants of small leaves stay within float32.
    let scale = 1.0 / max(dot(u, u) + dot(v, v), 1e-24);
    let gs = scale * dot(r, u);
    let gt = scale * dot(r, v);
    let e = scale * dot(u, u);
    let f = scale * dot(u, v);
    let g = scale * dot(v, v);
    let a = e + 2.0 * (scale * dot(r, puu.xyz - puu.w * place) - pu.w * gs) / p.w;
    let b = f + (scale * dot(r, puv.xyz - puv.w * place) - pu.w * gt - pv.w * gs) / p.w;
    let c = g + 2.0 * (scale * dot(r, pvv.xyz - pvv.w * place) - pv.w * gt) / p.w;
    let det = a * c - b * b;
    weak = weak || !(a > WEAK * e && c > WEAK * g && det > WEAK * (e * g - f * f) && f * f < 0.9 * e * g);
    if (a > 0.0 && det > max(1e-5 * a * c, 1e-30)) {
      let free = at + vec2f(b * gt - c * gs, b * gs - a * gt) / det;
      let cut = clamp(free, vec2f(-1.0), vec2f(1.0));
      let onS = vec2f(cut.x, alone(at.y, gt + b * (cut.x - at.x), c));
      let onT = vec2f(alone(at.x, gs + b * (cut.y - at.y), a), cut.y);
      let x = vec2f(onS.x, onT.x) - at.x;
      let y = vec2f(onS.y, onT.y) - at.y;
      let gains = x * (gs + 0.5 * a * x + b * y) + y * (gt + 0.5 * c * y);
      at = select(select(cut, onT, cut.y != free.y), onS, cut.x != free.x && (cut.y == free.y || gains.x <= gains.y));
    } else {
      at = vec2f(alone(at.x, gs, a), alone(at.y, gt, c));
    }
    if (all(at == footAt)) { break; }
  }
  return foot;
}

// The middle, then a look at each corner, then a descent from each if the distance curved too little anywhere.
fn searchWithin(leaf: u32, guess: f32, safe: f32) {
  for (var start = 0u; start <= 8u; start++) {
    if (start > 0u && start <= 4u && weak) { continue; }
    if (start > 4u && !weak) { break; }
    let corner = vec2f(vec2u(start & 1u, (start >> 1u) & 1u)) * 2.0 - 1.0;
    let steps = select(MAX_STEPS, 1u, start > 0u && start <= 4u);
    let squared = descend(leaf, select(corner, vec2f(), start == 0u), steps);
    if (start == 0u && !weak && squared < safe) { break; }
  }
}
