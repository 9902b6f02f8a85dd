// Counts each chunk's vertices and triangles. It is run in rounds: if one exceeds the budget, the next lowers all
// levels by one factor and counts again. The last round divides nothing.

//#include pattern

// A total may exceed 32 bits.
fn extraOf(round: u32, seen: f32) -> f32 {
  return 4096.0 * f32(atomicLoad(&marks.rounds[3u * round + 1u])) + f32(atomicLoad(&marks.rounds[3u * round + 2u])) - seen;
}

// Above WHOLE if the round before has fitted.
fn nextScale() -> u32 {
  if (job.round == 0u) {
    return WHOLE;
  }
  let last = job.round - 1u;
  let seen = f32(atomicLoad(&marks.seen));
  let room = max(f32(job.budget) - seen, 0.0);
  let extra = extraOf(last, seen);
  if (extra <= room) {
    return WHOLE + 1u;
  }
  if (room == 0.0 || job.round == ROUNDS - 1u) {
    return 0u;
  }
  // The count goes with the scale on cylinders, and with its square on spheres. Two rounds tell which it is.
  let scale = f32(atomicLoad(&marks.rounds[3u * last]));
  var power = 2.0;
  if (last > 0u) {
    let earlier = f32(atomicLoad(&marks.rounds[3u * last - 3u]));
    power = clamp(log2(max(extraOf(last - 1u, seen) / extra, 1.0)) / max(log2(earlier / max(scale, 1.0)), 1e-3), 1.0, 2.0);
  }
  return min(u32(scale * pow((1.0 - 0.03 * f32(job.round * job.round)) * room / extra, 1.0 / power)), WHOLE);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let chunk = id.x;
  let scale = nextScale();
  if (chunk >= job.chunkCount || scale > WHOLE) {
    return;
  }
  if (chunk == 0u) {
    atomicStore(&marks.rounds[3u * job.round], scale);
    atomicStore(&marks.scale, scale);
  }
  let run = lists[ofChunk(RUN, chunk)];
  let first = firstItemOf(run, chunk);
  let firstTriangle = first + runs[run].toTriangle;
  let fromEdge = runs[run].fromEdge;
  let seen = lists[ofChunk(SEEN, chunk)];
  let asking = lists[ofChunk(ASKING, chunk)];
  var divided = 0u;
  for (var left = seen; left != 0u; left &= left - 1u) {
    let demands = demandsOn(fromEdge + edgesOf(firstTriangle + firstTrailingBit(left)));
    let most = max(demands.x, max(demands.y, demands.z)) >> 1u;
    divided |= select(0u, lowestOf(left), most * scale > 16u * WHOLE);
  }
  var counts = vec2u();
  for (var left = divided; left != 0u; left &= left - 1u) {
    enterPattern(run, first + firstTrailingBit(left), (asking & lowestOf(left)) != 0u, scale);
    counts += countsOf();
  }
  let total = counts.y + countOneBits(seen & ~divided);
  lists[ofChunk(VERTICES, chunk)] = counts.x;
  lists[ofChunk(TRIANGLES, chunk)] = total;
  lists[ofChunk(DIVIDED_ITEMS, chunk)] = countOneBits(divided);
  lists[ofChunk(DIVIDED_TRIANGLES, chunk)] = counts.y;
  lists[ofChunk(DIVIDED, chunk)] = divided;
  if (total > 0u) {
    atomicAdd(&marks.rounds[3u * job.round + 1u], total >> 12u);
    atomicAdd(&marks.rounds[3u * job.round + 2u], total & 4095u);
  }
}
