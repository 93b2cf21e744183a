//! The numbers in one element of an accessor.

use gltf::json::accessor::ComponentType;

#[derive(Clone, Copy)]
pub struct Layout {
    pub component: ComponentType,
    pub width: usize,
    pub is_normalized: bool,
}

impl Layout {
    /// In bytes.
    pub fn size(self) -> usize {
        self.width * self.component.size()
    }

    /// Components that it lacks are 1.
    #[inline]
    pub fn decode<const N: usize>(self, element: &[u8]) -> [f64; N] {
        let component =
            |place: usize| number(self.component, &element[place * self.component.size()..], self.is_normalized);
        std::array::from_fn(|place| if place < self.width { component(place) } else { 1.0 })
    }
}

pub fn number(kind: ComponentType, bytes: &[u8], is_normalized: bool) -> f64 {
    let (value, full) = match kind {
        ComponentType::I8 => (f64::from(bytes[0] as i8), 127.0),
        ComponentType::U8 => (f64::from(bytes[0]), 255.0),
        ComponentType::I16 => (f64::from(i16::from_le_bytes([bytes[0], bytes[1]])), 32767.0),
        ComponentType::U16 => (f64::from(u16::from_le_bytes([bytes[0], bytes[1]])), 65535.0),
        ComponentType::U32 => return f64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])),
        ComponentType::F32 => return f64::from(f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])),
    };
    if is_normalized { (value / full).max(-1.0) } else { value }
}
