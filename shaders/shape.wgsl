// How the items of a dispatch are dealt to invocations. The host prepends the constant WORKGROUP_SIZE.

override ITEMS_PER_INVOCATION: u32;
// True: neighbouring invocations take neighbouring items, so that a GPU merges their writes.
// False: an invocation takes its items in a row, which suits an adapter that runs on the CPU.
override INTERLEAVED: bool;

// The items first, first + stride, ... below end.
struct Share { first: u32, end: u32, stride: u32 }

fn shareOf(group: u32, lane: u32, itemCount: u32) -> Share {
  let stride = select(1u, WORKGROUP_SIZE, INTERLEAVED);
  let first = group * WORKGROUP_SIZE * ITEMS_PER_INVOCATION + lane * select(ITEMS_PER_INVOCATION, 1u, INTERLEAVED);
  return Share(first, min(first + ITEMS_PER_INVOCATION * stride, itemCount), stride);
}
