// Horner's rule on a patch, with s and t from -1 to 1:
//   S = C + (1 + a s) (1 + b t) X.xyz(s, t) / X.w(s, t)
// a and b are 0 except at a pole. s is collapsed once for a row; DEGREE is that of t, and ROWS - 1 that of s.

//#include packed

const PATCH_SIZE = 3u + ROWS * (DEGREE + 1u);
// Below this share of its value at the centre, Su x Sv has lost too many digits to be used.
const SINGULAR = 3e-4;

// For each patch: (C, 3 (a + 1) + b + 1), the x and y axes of its frame, then X in that frame, row by row.
// The x axis has the sine between the tangents at the centre as its fourth component, or 1.
@group(0) @binding(2) var<storage, read> coefficients: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> positions: array<Packed>;
//#if NORMALS
@group(0) @binding(4) var<storage, read_write> normals: array<Packed>;
//#endif

// A row of a patch.
struct Loaded {
  values: array<vec4f, DEGREE + 1u>,
  slopes: array<vec4f, DEGREE + 1u>,
  centre: vec3f,
  frame: mat3x3f,
  poles: vec2f,
  // One over the tangents' sizes at the centre. It keeps their product within float32 for a model of any size.
  scales: vec2f,
  s: f32,
}

const LOADED_BYTES = 32u * (DEGREE + 1u) + 96u;

var<private> loaded: Loaded;

fn sizeOf(v: vec3f) -> f32 {
  return max(abs(v.x) + abs(v.y) + abs(v.z), 1e-36);
}

// Small patches stay in registers from row to row. Others are read again for each.
const IS_HELD = ROWS * (DEGREE + 1u) <= MOST_UNROLLED_TERMS;
var<private> heldTerms: array<vec4f, select(1u, ROWS * (DEGREE + 1u), IS_HELD)>;
var<private> firstTerm: u32;

fn holdTerm(index: u32) {
  heldTerms[index] = coefficients[firstTerm + index];
}

fn termAt(index: u32) -> vec4f {
  if (IS_HELD) { return heldTerms[index]; }
  return coefficients[firstTerm + index];
}

fn loadPatch(index: u32) {
  let first = index * PATCH_SIZE + 3u;
  firstTerm = first;
  if (IS_HELD) {
    //#unroll
    for (var j = 1u; j <= ROWS; j++) {
      //#unroll
      for (var k = 0u; k <= DEGREE; k++) {
        holdTerm((j - 1u) * (DEGREE + 1u) + k);
      }
    }
  }
  let head = coefficients[first - 3u];
  let x = coefficients[first - 2u];
  let y = coefficients[first - 1u].xyz;
  loaded.frame = mat3x3f(x.xyz, y, cross(x.xyz, y));
  loaded.centre = head.xyz;
  loaded.poles = vec2f(vec2u(u32(head.w) / 3u, u32(head.w) % 3u)) - 1.0;
  let constant = termAt(0u).xyz;
  let byS = termAt(DEGREE + 1u);
  let byT = termAt(1u);
  let sizes = vec2f(sizeOf(byS.xyz + (loaded.poles.x - byS.w) * constant), sizeOf(byT.xyz + (loaded.poles.y - byT.w) * constant));
  // A tangent may vanish at the very centre.
  loaded.scales = vec2f(1.0 / x.w, 1.0) / max(sizes, vec2f(1e-12 * sizeOf(termAt(PATCH_SIZE - 4u).xyz)));
}

// Makes a row of the loaded patch.
fn collapse(s: f32) {
  var values: array<vec4f, DEGREE + 1u>;
  var slopes: array<vec4f, DEGREE + 1u>;
  //#unroll
  for (var j = 1u; j <= ROWS; j++) {
    //#unroll
    for (var k = 0u; k <= DEGREE; k++) {
      slopes[k] = slopes[k] * s + values[k];
      values[k] = values[k] * s + termAt((ROWS - j) * (DEGREE + 1u) + k);
    }
  }
  loaded.values = values;
  loaded.slopes = slopes;
  loaded.s = s;
}

struct Place { position: vec3f, normal: vec3f }

// The normal is in the patch's frame, and not yet a unit vector.
fn placeAt(t: f32) -> Place {
  var value = loaded.values[DEGREE];
  var byS = loaded.slopes[DEGREE];
  var byT = value;
  //#unroll
  for (var k = 2u; k <= DEGREE; k++) {
    value = value * t + loaded.values[DEGREE + 1u - k];
    byS = byS * t + loaded.slopes[DEGREE + 1u - k];
    byT = byT * t + value;
  }
  value = value * t + loaded.values[0];
  byS = byS * t + loaded.slopes[0];
  let inverseWeight = 1.0 / value.w;
  let offset = value.xyz * inverseWeight;
  let factors = 1.0 + loaded.poles * vec2f(loaded.s, t);
  // Su and Sv, each without the factor that a pole in the other direction gives it.
  let rates = factors * loaded.scales * inverseWeight;
  let shifts = loaded.poles * loaded.scales - rates * vec2f(byS.w, byT.w);
  let su = byS.xyz * rates.x + offset * shifts.x;
  let sv = byT.xyz * rates.y + offset * shifts.y;
  return Place(loaded.centre + loaded.frame * ((factors.x * factors.y) * offset), cross(su, sv));
}

fn isSingular(normal: vec3f) -> bool {
  return sizeOf(normal) < SINGULAR;
}

// Scaled first, since its square may be beyond float32. Zero stays zero.
fn unit(normal: vec3f) -> vec3f {
  let scaled = normal * (1.0 / sizeOf(normal));
  return scaled * inverseSqrt(max(dot(scaled, scaled), 1e-30));
}

// Returns whether the normal is still to be mended. That is kept apart, since an adapter that runs several
// invocations in step may pay for a branch even where none takes it.
fn writeVertex(vertex: u32, t: f32) -> bool {
  let place = placeAt(t);
  positions[vertex] = packed(place.position);
  let size = sizeOf(place.normal);
  //#if NORMALS
  let scaled = place.normal * (1.0 / size);
  normals[vertex] = packed(loaded.frame * (scaled * inverseSqrt(max(dot(scaled, scaled), 1e-30))));
  //#endif
  return size < SINGULAR;
}

// Where the normal is singular, extrapolates it from two places further into the patch. If there are none with a
// normal, the direct one stays. One loop serves all places, as its code is paid for even where nothing is singular.
fn mendNormal(vertex: u32, index: u32, s: f32, t: f32) {
  //#if NORMALS
  let inwards = select(vec2f(1.0), vec2f(-1.0), vec2f(s, t) > vec2f());
  loadPatch(index);
  var limit = vec3f();
  var nearer = vec3f();
  for (var step = 0.0; step < 1.0; step = max(2.0 * step, 0.004)) {
    collapse(s + inwards.x * step);
    let farther = placeAt(t + inwards.y * step).normal;
    if (step == 0.0) {
      if (!isSingular(farther)) {
        return;
      }
      limit = farther;
    } else if (!isSingular(nearer) && !isSingular(farther)) {
      limit = 2.0 * unit(nearer) - unit(farther);
      break;
    }
    nearer = farther;
  }
  normals[vertex] = packed(loaded.frame * select(unit(limit), vec3f(0.0, 0.0, 1.0), sizeOf(limit) <= 1e-36));
  //#endif
}
