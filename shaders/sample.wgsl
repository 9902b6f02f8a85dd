// Samples at equal steps, with no parameter buffer. The samples of a dispatch are numbered without gaps as slots.

//#include shape
//#if CURVE
//#include horner
//#endif
//#if SURFACE
//#include patch
//#endif
//#include stage

struct Job { slotCount: u32, runCount: u32, bundleCount: u32 }

// Samples in a row on one piece, at start + step * (slot - firstSlot). On a patch that is t, and `row` is s.
struct Run { firstSlot: u32, firstVertex: u32, piece: u32, start: f32, step: f32, row: f32 }

@group(0) @binding(0) var<uniform> job: Job;
// One more run, with firstSlot = slotCount, closes the list.
@group(0) @binding(1) var<storage, read> runs: array<Run>;
// The first run and the number of runs: of each workgroup in `tiled`, and of each invocation in `byPatch`.
@group(0) @binding(6) var<storage, read> tiles: array<vec2u>;

var<workgroup> stagedRuns: array<Run, STAGED>;
var<private> singular: bool;

// The run that holds the slot, among `length` runs from `first` on.
fn findRun(slot: u32, first: u32, length: u32) -> u32 {
  var low = first;
  for (var left = length; left > 1u; left -= left / 2u) {
    let probe = low + left / 2u;
    low = select(low, probe, runs[probe].firstSlot <= slot);
  }
  return low;
}

fn loadRun(run: Run) {
  //#if CURVE
  loadPiece(run.piece);
  //#endif
  //#if SURFACE
  loadPatch(run.piece);
  collapse(run.row);
  //#endif
}

fn placeOf(run: Run, slot: u32) -> f32 {
  return run.start + run.step * f32(i32(slot - run.firstSlot));
}

fn writeSlot(run: Run, slot: u32) {
  let vertex = slot + (run.firstVertex - run.firstSlot);
  //#if CURVE
  writeVertex(vertex, placeOf(run, slot));
  //#endif
  //#if SURFACE
  singular |= writeVertex(vertex, placeOf(run, slot));
  //#endif
}

// Writes the slots first, first + stride, ... below end, and returns the next.
fn writeRun(run: Run, first: u32, end: u32, stride: u32) -> u32 {
  var slot = first;
  for (; slot < end; slot += stride) {
    writeSlot(run, slot);
  }
  return slot;
}

// As writeRun, four slots a turn: on a software adapter a turn costs more than a vertex of low degree.
// Where fewer are left, the last is written again.
fn writeLongRun(run: Run, first: u32, end: u32, stride: u32) -> u32 {
  let last = first + (end - 1u - first) / stride * stride;
  for (var slot = first; slot < end; slot += 4u * stride) {
    let slots = min(slot + stride * vec4u(0u, 1u, 2u, 3u), vec4u(last));
    writeSlot(run, slots.x);
    writeSlot(run, slots.y);
    writeSlot(run, slots.z);
    writeSlot(run, slots.w);
  }
  return last + stride;
}

fn mendSlot(run: Run, slot: u32) {
  //#if SURFACE
  mendNormal(slot + run.firstVertex - run.firstSlot, run.piece, run.row, placeOf(run, slot));
  //#endif
}

// For curves. Each invocation finds and loads the pieces of its own slots.
@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.slotCount);
  var slot = share.first;
  var firstCandidate = 0u;
  var candidates = job.runCount;
  while (slot < share.end) {
    let index = findRun(slot, firstCandidate, candidates);
    let run = runs[index];
    let runEnd = runs[index + 1u].firstSlot;
    loadRun(run);
    if (TEAM > 1u && DEGREE <= 7u) {
      slot = writeLongRun(run, slot, min(runEnd, share.end), share.stride);
    } else {
      slot = writeRun(run, slot, min(runEnd, share.end), share.stride);
    }
    // No run is empty, so each slot passed over is at most one run passed over.
    firstCandidate = index + 1u;
    candidates = min(slot - runEnd + 1u, job.runCount - firstCandidate);
  }
}

//#if SURFACE
// Each invocation takes runs of one length on one patch. The host puts equal loads side by side, so lanes that run in
// step end together.
@compute @workgroup_size(WORKGROUP_SIZE)
fn byPatch(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= job.bundleCount) { return; }
  let tile = tiles[id.x];
  let length = runs[tile.x + 1u].firstSlot - runs[tile.x].firstSlot;
  loadPatch(runs[tile.x].piece);
  for (var index = tile.x; index < tile.x + tile.y; index++) {
    let run = runs[index];
    collapse(run.row);
    _ = writeRun(run, run.firstSlot, run.firstSlot + length, 1u);
  }
  for (var done = 0u; singular && done < tile.y * length; done++) {
    let run = runs[tile.x + done / length];
    mendSlot(run, run.firstSlot + done % length);
  }
}
//#endif

// In rounds: each invocation loads one run for the whole workgroup, and then all write the slots of those runs in turn.
@compute @workgroup_size(WORKGROUP_SIZE)
fn tiled(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = shareOf(group.x, lane, job.slotCount);
  let tile = tiles[group.x];
  var slot = share.first;
  for (var done = 0u; done < tile.y; done += STAGED) {
    let count = min(STAGED, tile.y - done);
    if (lane < count) {
      let run = runs[tile.x + done + lane];
      loadRun(run);
      stagedRuns[lane] = run;
      stagedPieces[lane] = loaded;
      stagedStarts[lane] = run.firstSlot;
      if (lane + 1u == count) {
        stagedStarts[count] = runs[tile.x + done + count].firstSlot;
      }
    }
    workgroupBarrier();
    for (var index = 0u; slot < min(stagedStarts[count], share.end); index++) {
      index = findStaged(slot, index, count);
      loaded = stagedPieces[index];
      slot = writeRun(stagedRuns[index], slot, min(stagedStarts[index + 1u], share.end), share.stride);
    }
    workgroupBarrier();
  }
  //#if SURFACE
  for (slot = share.first; singular && slot < share.end; slot += share.stride) {
    mendSlot(runs[findRun(slot, 0u, job.runCount)], slot);
  }
  //#endif
}
