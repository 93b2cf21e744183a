//! An MTL statement that names an image, with its options.

use crate::import::text;
use crate::scene::Slot;
use glam::Vec2;

#[derive(Clone, Debug, PartialEq)]
pub struct MapStatement {
    /// `Bump` for every keyword of surface detail: the pixels will tell normals from heights.
    pub slot: Slot,
    pub name: String,
    pub line: usize,
    pub offset: Vec2,
    pub scale: Vec2,
    pub bump_multiplier: f32,
    pub clamps: bool,
    /// Whether it came as `refl`, which some exporters use for a metallic map and the specification for a sky.
    pub is_reflection: bool,
    /// Whether `-type` makes it a sphere or a cube's face.
    pub surrounds: bool,
}

impl MapStatement {
    /// `keyword` is in lower case. Options may stand before or after the name, which may hold spaces.
    pub fn parse(keyword: &str, mut rest: &str, line: usize) -> Option<Self> {
        let slot = match keyword {
            "map_kd" => Slot::Diffuse,
            "map_ks" => Slot::Specular,
            "map_ke" => Slot::Emission,
            "map_d" | "map_opacity" => Slot::Opacity,
            "map_pr" => Slot::Roughness,
            "map_ns" => Slot::Shininess,
            "map_pm" | "map_refl" | "refl" => Slot::Metallic,
            "map_ao" => Slot::Occlusion,
            "bump" | "map_bump" | "norm" | "map_norm" | "map_normal" | "map_kn" | "disp" | "map_disp" => Slot::Bump,
            _ => return None,
        };
        let mut map = Self {
            slot,
            name: String::new(),
            line,
            offset: Vec2::ZERO,
            scale: Vec2::ONE,
            bump_multiplier: 1.0,
            clamps: false,
            is_reflection: keyword.ends_with("refl"),
            surrounds: false,
        };
        let mut name_is_whole = false;
        while !rest.is_empty() {
            let (word, after) = text::split_keyword(rest);
            if let Some(after) = map.take_option(&word.to_ascii_lowercase(), after) {
                name_is_whole = !map.name.is_empty();
                rest = after;
            } else {
                map.name.push_str(if name_is_whole { "" } else { &rest[..rest.len() - after.len()] });
                rest = after;
            }
        }
        map.name.truncate(map.name.trim_end_matches(text::is_blank).len());
        (!map.name.is_empty()).then_some(map)
    }

    /// If `option` is one, applies it and returns what follows its values.
    fn take_option<'a>(&mut self, option: &str, mut rest: &'a str) -> Option<&'a str> {
        let most_numbers = match option {
            "-o" | "-s" | "-t" => 3,
            "-mm" => 2,
            "-bm" | "-boost" | "-texres" => 1,
            "-clamp" | "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => {
                let (value, after) = text::split_keyword(rest);
                self.clamps |= option == "-clamp" && value.eq_ignore_ascii_case("on");
                self.surrounds |= option == "-type";
                return Some(after);
            }
            _ => return None,
        };
        let mut values = Vec::new();
        while values.len() < most_numbers {
            let (word, after) = text::split_keyword(rest);
            let Some(value) = text::number(word).map(|it| it as f32).filter(|it| it.is_finite()) else { break };
            values.push(value);
            rest = after;
        }
        let pair = |default| Vec2::from([0, 1].map(|index| values.get(index).copied().unwrap_or(default)));
        match option {
            "-o" => self.offset = pair(0.0),
            "-s" => self.scale = pair(1.0),
            "-bm" => self.bump_multiplier = pair(1.0).x,
            _ => {}
        }
        Some(rest)
    }
}
