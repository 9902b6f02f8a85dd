// A vec3f would be padded to 16 bytes.
struct Packed { x: f32, y: f32, z: f32 }

fn packed(v: vec3f) -> Packed {
  return Packed(v.x, v.y, v.z);
}
