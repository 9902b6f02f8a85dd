// A vertex of a view. Until it is evaluated, its own words say where it lies.

// Its position, its normal, and the look of its run. With UVS the look is the shares of the surface's domain, and the
// run's says which face this is.
const VERTEX_WORDS = 9u;
const POSITION = 0u;
const NORMAL = 3u;
const LOOK = 6u;
// Before that: its site, which gives way to its leader's place; its own place; and its run.
const SITE = 0u;
const LEADING_PLACE = 0u;
const OWN_PLACE = 3u;
const OWN_RUN = 6u;

@group(0) @binding(8) var<storage, read_write> vertices: array<u32>;

// A site's word is 4 times its owner plus one of these. It is a spot in a coarse triangle, or a share along the side at
// an address. A shared side lies within a cell, and is a line in (u, v).
const IN_TRIANGLE = 0u;
const ON_SHARED_SIDE = 1u;
const ON_BORDER = 2u;

fn wordOf(vertex: u32, at: u32) -> u32 {
  return vertices[VERTEX_WORDS * vertex + at];
}

fn setWords(vertex: u32, at: u32, words: vec3u) {
  vertices[VERTEX_WORDS * vertex + at] = words.x;
  vertices[VERTEX_WORDS * vertex + at + 1u] = words.y;
  vertices[VERTEX_WORDS * vertex + at + 2u] = words.z;
}

// A site has a word and a spot, and a place has a cell and (u, v).
fn setPair(vertex: u32, at: u32, word: u32, pair: vec2f) {
  setWords(vertex, at, vec3u(word, bitcast<vec2u>(pair)));
}

fn pairOf(vertex: u32, at: u32) -> vec2f {
  return bitcast<vec2f>(vec2u(wordOf(vertex, at + 1u), wordOf(vertex, at + 2u)));
}

fn setSite(vertex: u32, kind: u32, owner: u32, run: u32, spot: vec2f) {
  setPair(vertex, SITE, 4u * owner + kind, spot);
  vertices[VERTEX_WORDS * vertex + OWN_RUN] = run;
}
