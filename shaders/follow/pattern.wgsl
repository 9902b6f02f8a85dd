// How a triangle is divided, given the levels of its three edges.
//
// The base runs from x = 0 to 1, and the other two edges are the roof, whose apex is at (apex, 1). A column stands on
// each vertex of the base. Its last vertex is half a row below the roof, and is joined to the roof's nearest one. Columns
// follow the direction in which the surface bends least, so a cylinder needs no vertices on them. At a pole all columns
// are whole, and meet there.
//
// Whatever decides a count is an integer, so that all passes agree.

//#include items

struct Pattern {
  triangle: Triangle,
  // By the triangle's edges: the placed ones, their levels, and the vertices on them that this item adds.
  edges: vec3u,
  levels: vec3i,
  added: vec3i,
  base: u32,
  // The levels of the base, of the roof before the apex, and after it.
  columns: i32,
  rising: i32,
  falling: i32,
  // In APEX_STEPS.
  apex: i32,
  // The level of a column under the apex, in sixteenths.
  rows: i32,
}

const FULL_HEIGHT = 16384;
const ROW = 16 * FULL_HEIGHT;

var<private> pattern: Pattern;

fn demandsOn(edges: vec3u) -> vec3u {
  return vec3u(atomicLoad(&marks.demands[edges.x]), atomicLoad(&marks.demands[edges.y]), atomicLoad(&marks.demands[edges.z]));
}

fn byBase(values: vec3i, base: u32) -> vec3i {
  return select(select(values, values.yzx, base == 1u), values.zxy, base == 2u);
}

fn enterPattern(run: u32, item: u32, isAsking: bool, scale: u32) {
  let index = item + runs[run].toTriangle;
  let triangle = triangleAt(index);
  let edges = runs[run].fromEdge + triangle.edges;
  let demands = demandsOn(edges);
  let levels = vec3i(max(((demands >> vec3u(1u)) * scale + 16u * WHOLE - 1u) >> vec3u(20u), vec3u(1u)));
  // Of two triangles in one cell, the one that asked for more adds the vertices between them.
  let isOthers = triangle.isShared & (((demands ^ triangle.sides) & vec3u(1u)) != vec3u());
  let frame = i32(shapes[SHAPE_SIZE * index + 3u].w);
  let base = u32(frame & 3);
  let own = byBase(levels, base);
  let rows = select(0, i32((lists[ofItem(item)] * scale) >> 16u), isAsking);
  pattern = Pattern(triangle, edges, levels, select(levels - 1, vec3i(), isOthers), base, own.x, own.z, own.y, frame >> 2u, rows);
}

fn isBeforeApex(column: i32) -> bool {
  return column * i32(APEX_STEPS) < pattern.columns * pattern.apex;
}

// Of the part of the base that is on the column's side of the apex, in APEX_STEPS.
fn widthAt(column: i32) -> i32 {
  return max(select(i32(APEX_STEPS) - pattern.apex, pattern.apex, isBeforeApex(column)), 1);
}

// In FULL_HEIGHT.
fn heightOf(column: i32) -> i32 {
  let steps = select(pattern.columns - column, column, isBeforeApex(column));
  let height = (steps * 0x200000 / pattern.columns) * (FULL_HEIGHT * i32(APEX_STEPS) / 0x200000) / widthAt(column);
  return select(0, select(height, FULL_HEIGHT, pattern.triangle.hasPole), column > 0 && column < pattern.columns);
}

// The vertices between a column's foot and the roof.
fn innerCountAt(height: i32) -> i32 {
  let rows = pattern.rows * height;
  return select(0, (rows + ROW / 2 - 1) / ROW, rows > 3 * ROW / 4);
}

// What an item adds: its vertices, and its triangles.
fn countsOf() -> vec2u {
  var inner = 0;
  for (var column = 1; column < pattern.columns && pattern.rows > 12; column++) {
    inner += innerCountAt(heightOf(column));
  }
  return vec2u(vec2i(dot(pattern.added, vec3i(1)) + inner, dot(pattern.levels, vec3i(1)) + 2 * inner - 2));
}
