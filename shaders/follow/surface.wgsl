// The point and the normal of any cell, and the way from a place in a coarse triangle to its (u, v).
// Parameters count from the middle of the cell.
//
// Short loops test for their end at the bottom. After a test at the top, a software adapter runs the body once more.

//#include tables

// The records of patch.wgsl, of all degrees.
@group(0) @binding(2) var<storage, read> patches: array<vec4f>;

// Below this share of the others' size, a tangent has lost too many digits. So has the sine between the two.
const SINGULAR = 5e-5;

struct Place { position: vec3f, normal: vec3f }

// The sine, and 1 - cosine. WGSL's own may be wrong from the fourth digit on.
fn turnOf(angle: f32) -> vec2f {
  let x = 0.5 * (angle - 6.2831855 * round(angle * 0.15915494));
  let q = x * x;
  let s = x + x * q * (-1.0 / 6.0 + q * (1.0 / 120.0 + q * (-1.0 / 5040.0 + q * (2.7557319e-6 + q * (-2.5052108e-8 + q * 1.6059044e-10)))));
  let c = 1.0 + q * (-0.5 + q * (1.0 / 24.0 + q * (-1.0 / 720.0 + q * (2.4801587e-5 + q * (-2.7557319e-7 + q * 2.0876757e-9)))));
  return 2.0 * s * vec2f(c, s);
}

// A plane, or a line or a circle that is turned about an axis. From the cell's middle, so that a slight arc keeps its digits.
fn analyticPlace(cell: u32, kind: u32, uv: vec2f) -> Place {
  let middle = floatsAt(cell + 2u);
  let x = floatsAt(cell + 3u).xyz;
  let y = floatsAt(cell + 4u).xyz;
  let z = cross(x, y);
  if (kind == PLANE) {
    return Place(middle.xyz + (uv.x * x + uv.y * y), z);
  }
  // The profile's tangent and the way to its centre, outwards and along the axis.
  let profile = floatsAt(cell + 5u);
  let along = select(vec2f(uv.y, 0.0), turnOf(uv.y), kind == TURNED_CIRCLE);
  let offset = along.x * profile.xy + along.y * profile.zw;
  let tangent = (1.0 - along.y) * profile.xy + along.x * profile.zw;
  let turn = turnOf(uv.x);
  let swing = turn.x * y - turn.y * x;
  let position = middle.xyz + ((middle.w + offset.x) * swing + offset.x * x + offset.y * z);
  return Place(position, unit(tangent.y * (x + swing) - tangent.x * z));
}

// The last of some records, `size` apart, that starts at or before t.
fn pieceOf(first: u32, count: u32, size: u32, t: f32) -> u32 {
  var at = first;
  var left = count;
  loop {
    let further = at + size * (left >> 1u);
    at = select(at, further, bitcast<f32>(tables[further].x) <= t);
    left -= left >> 1u;
    if (left <= 1u) {
      break;
    }
  }
  return at;
}

fn patchPlace(cell: u32, degrees: vec2u, uv: vec2f) -> Place {
  let lists = tables[cell + 2u];
  // A piece has its start, its middle, the rate of its variable, and its share of the patch's address.
  let alongU = tables[pieceOf(lists.x, lists.y, 1u, uv.x)];
  let alongV = tables[pieceOf(lists.z, lists.w, 1u, uv.y)];
  let frames = bitcast<vec4f>(vec4u(alongU.y, alongV.y, alongU.z, alongV.z));
  var st = clamp((uv - frames.xy) * frames.zw, vec2f(-1.0), vec2f(1.0));
  let first = alongU.w + alongV.w + 3u;
  let columns = degrees.y + 1u;
  let last = first + degrees.x * columns + degrees.y;
  let head = patches[first - 3u];
  let x = patches[first - 2u];
  let y = patches[first - 1u].xyz;
  let frame = mat3x3f(x.xyz, y, cross(x.xyz, y));
  let third = floor(head.w * 0.34);
  let poles = vec2f(third, head.w - 3.0 * third) - 1.0;

  var position = vec3f();
  var normal = vec3f();
  // Where there is no normal, it is taken from a little further in.
  for (var attempt = 0u; attempt < NORMAL_ATTEMPTS; attempt++) {
    var value = vec4f();
    var byS = vec4f();
    var byT = vec4f();
    var at = last;
    loop {
      var row = patches[at];
      var slope = vec4f();
      let start = at - degrees.y;
      loop {
        at--;
        slope = slope * st.y + row;
        row = row * st.y + patches[at];
        if (at <= start) {
          break;
        }
      }
      at--;
      byS = byS * st.x + value;
      value = value * st.x + row;
      byT = byT * st.x + slope;
      if (at < first) {
        break;
      }
    }
    let inverseWeight = 1.0 / value.w;
    let offset = value.xyz * inverseWeight;
    let factors = 1.0 + poles * st;
    let su = poles.x * offset + (byS.xyz - offset * byS.w) * (factors.x * inverseWeight);
    let sv = poles.y * offset + (byT.xyz - offset * byT.w) * (factors.y * inverseWeight);
    position = select(position, (factors.x * factors.y) * offset, attempt == 0u);
    let sizes = vec3f(sizeOf(su), sizeOf(sv), sizeOf(offset));
    let own = cross(su * (1.0 / sizes.x), sv * (1.0 / sizes.y));
    let isSound = min(sizes.x, sizes.y) >= SINGULAR * mostOf(sizes) && sizeOf(own) >= SINGULAR * x.w;
    normal = select(normal, own, isSound || attempt == 0u);
    if (isSound) {
      break;
    }
    st -= select(vec2f(-1.0), vec2f(1.0), st > vec2f()) * select(0.05, 0.003, attempt == 0u);
  }
  return Place(head.xyz + frame * position, frame * unit(normal));
}

fn placeOn(cell: u32, uv: vec2f) -> Place {
  // The kind, whether the face is the surface's back, and the degrees.
  let head = tables[cell];
  var place: Place;
  // A binding that no entry point reads is not in the layout.
  _ = &patches;
  //#if SPLINES
  if (head.x == PATCHES) {
    place = patchPlace(cell, head.zw, uv);
  }
  //#endif
  //#if ANALYTIC
  if (head.x != PATCHES) {
    place = analyticPlace(cell, head.x, uv);
  }
  //#endif
  place.normal *= select(1.0, -1.0, head.y != 0u);
  return place;
}

// A side has its two ends, and then its leader, its cell, its first piece, and these two:
fn pieceCountOf(side: vec4u) -> u32 {
  return side.w >> 8u;
}

fn stepsOf(side: vec4u) -> u32 {
  return side.w & 255u;
}

// How far a side is from the line between its ends.
fn bowOf(address: u32, t: f32) -> vec2f {
  let side = tables[address + 1u];
  if (pieceCountOf(side) == 0u) {
    return vec2f();
  }
  let piece = pieceOf(side.z, pieceCountOf(side), 4u, t);
  let a = floatsAt(piece);
  let b = floatsAt(piece + 1u);
  let c = floatsAt(piece + 2u);
  let d = floatsAt(piece + 3u);
  let s = (t - a.x) * a.y - 1.0;
  return a.zw + s * (b.xy + s * (b.zw + s * (c.xy + s * (c.zw + s * (d.xy + s * d.zw)))));
}

fn uvOnSide(address: u32, t: f32) -> vec2f {
  let ends = floatsAt(address);
  return ends.xy + (t * (ends.zw - ends.xy) + bowOf(address, t));
}

// A spot is the shares of the second and the third corner. At a pole its first number is the share along the base
// alone, so that a line to the pole is a meridian.
fn sharesOf(hasPole: bool, spot: vec2f) -> vec3f {
  let second = select(spot.x, spot.x * (1.0 - spot.y), hasPole);
  return vec3f(1.0 - second - spot.y, second, spot.y);
}

// A triangle in (u, v): where each side starts and ends, counted from the first corner.
struct Outline { corner: vec2f, starts: mat3x2f, ends: mat3x2f }

fn outlineOf(triangle: Triangle) -> Outline {
  let isTurned = (triangle.sides & vec3u(1u)) != vec3u();
  let a = floatsAt(triangle.sides.x >> 1u);
  let b = floatsAt(triangle.sides.y >> 1u);
  let c = floatsAt(triangle.sides.z >> 1u);
  let corner = select(a.xy, a.zw, isTurned.x);
  let first = select(a, a.zwxy, isTurned.x) - corner.xyxy;
  let second = select(b, b.zwxy, isTurned.y) - corner.xyxy;
  let third = select(c, c.zwxy, isTurned.z) - corner.xyxy;
  return Outline(corner, mat3x2f(first.xy, second.xy, third.xy), mat3x2f(first.zw, second.zw, third.zw));
}

// Each side's bow fades towards the opposite corner. At a pole it is a quadrangle, of which one side is the pole.
fn uvInTriangle(triangle: Triangle, outline: Outline, spot: vec2f) -> vec2f {
  let shares = sharesOf(false, spot);
  let rest = 1.0 - spot;
  let fades = select(shares + shares.yzx, vec3f(rest.y, spot.x, rest.x), triangle.hasPole);
  let along = select(shares.yzx / max(fades, vec3f(1e-20)), vec3f(spot, rest.y), triangle.hasPole);
  let ofStarts = select(shares, fades * vec3f(0.0, rest.y, spot.y), triangle.hasPole);
  let ofEnds = select(vec3f(), fades * vec3f(0.0, spot.y, rest.y), triangle.hasPole);
  var sum = outline.starts * ofStarts + outline.ends * ofEnds;
  for (var bowed = triangle.bowed; bowed != 0u;) {
    let k = firstTrailingBit(bowed);
    let side = triangle.sides[k];
    sum += fades[k] * bowOf(side >> 1u, select(along[k], 1.0 - along[k], (side & 1u) != 0u));
    bowed &= bowed - 1u;
    if (bowed == 0u) {
      break;
    }
  }
  return outline.corner + sum;
}
