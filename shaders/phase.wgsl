// A place in a dash pattern is a u32 that wraps once in each period, so sums of any length lose nothing.

fn phaseOf(periods: f32) -> u32 {
  return u32(fract(periods) * 4294967296.0);
}
