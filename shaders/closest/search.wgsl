// The nearest places on flat cells, one point an invocation. src/query/closest/bank.ts lays out the tree, and
// descend.ts there explains the method. The model has size 1.

// Until it has a place, `place.w` is larger than any squared distance. `on` is two coordinates on a leaf, and its number.
struct Answer { place: vec4f, on: vec4f }

@group(0) @binding(0) var<storage, read> bank: array<vec4f>;
@group(0) @binding(1) var<storage, read> goals: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> answers: array<Answer>;

const MAX_STEPS = 24u;
const WEAK = 0.35;
const FAR = 1e37;

var<private> goal: vec3f;
var<private> best: Answer;
var<private> weak: bool;

fn alone(at: f32, slope: f32, bend: f32) -> f32 {
  return clamp(at - select(2.0 * sign(slope), slope / bend, bend > 1e-30), -1.0, 1.0);
}

//#if CURVE
//#include curve
//#endif
//#if SURFACE
//#include surface
//#endif

fn searchLeaf(leaf: u32) {
  let a = bank[leaf];
  let b = bank[leaf + 1u];
  let c = bank[leaf + 2u];
  let d = bank[leaf + 3u];
  let along = vec3f(dot(goal, a.xyz), dot(goal, vec3f(a.w, b.xy)), dot(goal, vec3f(b.zw, c.x)));
  let gap = along - max(c.yzw, min(along, d.xyz));
  if (dot(gap, gap) < best.place.w) {
    weak = false;
    // The box's first axis runs along a curve's chord.
    searchWithin(leaf, clamp(2.0 * (along.x - c.y) / max(d.x - c.y, 1e-30) - 1.0, -1.0, 1.0), d.w);
  }
}

// Its link, and the squared distance to its box.
fn nodeAt(node: u32) -> vec2f {
  let low = bank[node];
  let gap = goal - max(low.xyz, min(goal, bank[node + 1u].xyz));
  return vec2f(low.w, dot(gap, gap));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&goals)) { return; }
  goal = goals[id.x].xyz;
  best = answers[id.x];
  // A fresh buffer holds zeros, and a written answer has a 1 at its end.
  if (best.on.w == 0.0) { best.place.w = FAR; }
  var stack: array<vec2f, 24>;
  var top = 0u;
  var node = vec2f(bank[0].w, 0.0);
  loop {
    // Neighbouring invocations walk to their next leaves first, and then search those together.
    while (node.x > 0.0 && node.y < best.place.w) {
      let first = nodeAt(u32(node.x) / 4u);
      let second = nodeAt(u32(node.x) / 4u + 2u);
      let farther = select(second, first, second.y < first.y);
      node = select(first, second, second.y < first.y);
      stack[top] = farther;
      top += u32(farther.y < best.place.w);
      if (node.y >= best.place.w) { node = takeNearer(&stack, &top); }
    }
    if (node.y >= best.place.w) { break; }
    searchLeaf(u32(-node.x) / 4u);
    node = takeNearer(&stack, &top);
    if (node.y >= best.place.w) { break; }
  }
  best.on.w = 1.0;
  answers[id.x] = best;
}

// The last node on the stack that may hold a nearer place, or one that cannot.
fn takeNearer(stack: ptr<function, array<vec2f, 24>>, top: ptr<function, u32>) -> vec2f {
  var node = vec2f(0.0, FAR);
  while (*top > 0u && node.y >= best.place.w) {
    *top -= 1u;
    node = (*stack)[*top];
  }
  return node;
}
