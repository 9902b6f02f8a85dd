// Where a parameter lies. An address holds the piece's degree above its index, so it is unique in the batch.
struct Location { address: u32, s: f32 }
