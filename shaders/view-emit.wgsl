// Writes the vertices of one bank's pieces. The dispatch is as large as the budget, and what is not needed ends at once.

//#include shape
//#include view
//#include horner
//#if DASHED
//#include arc
@group(0) @binding(9) var<storage, read> piecePhases: array<u32>;
@group(0) @binding(10) var<storage, read_write> phases: array<u32>;
//#endif

@group(0) @binding(5) var<storage, read> offsets: array<u32>;
@group(0) @binding(6) var<uniform> bank: Bank;
@group(0) @binding(7) var<storage, read_write> tags: array<u32>;
// The first and the last vertex of each curve. Where an end is culled, its entry is stale and out of sight.
@group(0) @binding(8) var<storage, read_write> curveEnds: array<u32>;

// The piece that holds the vertex, from `first` on.
fn findPiece(vertex: u32, first: u32) -> u32 {
  var low = first;
  if (offsets[first + 1u] <= vertex) {
    for (var left = bank.firstPiece + bank.pieceCount - first; left > 1u; left -= left / 2u) {
      let probe = low + left / 2u;
      low = select(low, probe, offsets[probe] <= vertex);
    }
  }
  return low;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let base = offsets[bank.firstPiece];
  let share = shareOf(group.x, lane, offsets[bank.firstPiece + bank.pieceCount] - base);
  var piece = bank.firstPiece;
  for (var slot = share.first; slot < share.end; piece++) {
    piece = findPiece(base + slot, piece);
    loadPiece(piece - bank.firstPiece);
    let plan = plans[piece];
    let curve = plan.link & CURVE_MASK;
    let first = offsets[piece];
    let segments = offsets[piece + 1u] - first - plan.endVertices;
    let opens = piece == plan.curveStart || plans[piece - 1u].endVertices == 1u;
    let closesCurve = piece + 1u == view.pieceCount || plans[piece + 1u].curveStart != plan.curveStart;
    let step = (plan.high - plan.low) / f32(segments);

    for (let end = min(offsets[piece + 1u] - base, share.end); slot < end; slot += share.stride) {
      let vertex = base + slot;
      let i = vertex - first;
      let s = plan.low + step * f32(i);
      writeVertex(vertex, s);
      tags[vertex] = curve | select(0u, STARTS_STRIP, opens && i == 0u) | select(0u, ENDS_STRIP, i == segments);
      if (i == 0u && piece == plan.curveStart) {
        curveEnds[2u * curve] = vertex;
      }
      if (i == segments && closesCurve) {
        curveEnds[2u * curve + 1u] = vertex;
      }
      //#if DASHED
      phases[vertex] = piecePhases[piece] - piecePhases[plan.curveStart] + phaseAt(s);
      //#endif
    }
  }
}
