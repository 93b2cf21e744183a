//! The common profile's materials: constant, Lambert, Phong and Blinn.

use super::document::{Document, Ref, name, number, numbers};
use super::images;
use crate::import::checked::Notes;
use crate::import::images::Remap;
use crate::import::looks::{Draft, Wanted, radiance, set_highlight, share};
use crate::names::name_or;
use crate::scene::{Material, Reflection, Slot, linear_from_srgb};
use glam::{Vec3, Vec4};

/// These write colours as the screen shows them. Others are taken to be linear, as Blender's are.
const SRGB_TOOLS: [&str; 6] = ["sketchup", "google earth", "cinema4d", "cinema 4d", "meshlab", "vcglib"];

pub struct Effect<'a> {
    pub draft: Draft<'static>,
    /// The names by which its maps ask for their first and second coordinates.
    pub uv_names: [Option<&'a str>; 2],
}

struct Reader<'a, 'b, 'c> {
    document: &'b Document<'a>,
    notes: &'b mut Notes<'c>,
    effect: Ref<'a>,
    shading: Ref<'a>,
    result: Effect<'a>,
}

pub fn read<'a>(material: Ref<'a>, document: &Document<'a>, notes: &mut Notes) -> Effect<'a> {
    let name = name_or(name(material), "material", 0);
    let effect = material.at("instance_effect").and_then(|it| document.follow(it, "url", "effect"));
    let technique = effect.and_then(|effect| effect.at("profile_COMMON/technique"));
    let shading =
        technique.and_then(|it| ["phong", "blinn", "lambert", "constant"].iter().find_map(|kind| it.at(kind)));
    let (Some(effect), Some(shading)) = (effect, shading) else {
        notes.warn("a material is drawn plain, having no effect or only a shader's code", &name);
        return Effect { draft: Draft::new(Material { name, ..Material::neutral(false) }), uv_names: [None; 2] };
    };
    let draft = Draft { guesses_cutout: true, ..Draft::new(Material { name, ..Material::default() }) };
    let mut reader = Reader { document, notes, effect, shading, result: Effect { draft, uv_names: [None; 2] } };
    reader.read_colors();
    reader.read_transparency();
    reader.add_map(Slot::Bump, effect.find("bump"));
    reader.result
}

impl<'a> Reader<'a, '_, '_> {
    fn add_map(&mut self, slot: Slot, holder: Option<Ref<'a>>) -> Option<&mut Wanted<'static>> {
        let texture = holder?.at("texture")?;
        let Some(mut wanted) = images::wanted(slot, texture, self.effect, self.document) else {
            self.notes.warn("a texture names no image", &self.result.draft.material.name);
            return None;
        };
        let (set, [first, second]) = (texture.get("texcoord"), &mut self.result.uv_names);
        *first = first.or(set);
        *second = second.or(set.filter(|_| set != *first));
        wanted.uses_second_uv = set.is_some() && set == *second;
        self.result.draft.maps.push(wanted);
        self.result.draft.maps.last_mut()
    }

    /// The element that holds a value, which may be a parameter's.
    fn value(&self, property: &str) -> Option<Ref<'a>> {
        let holder = self.shading.at(property)?;
        let parameter = || {
            let sid = holder.at("param")?.get("ref");
            self.effect.descendants().find(|it| it.name == "newparam" && it.get("sid") == sid)
        };
        let is_value = |it: &Ref| it.name == "color" || it.name.starts_with("float");
        parameter().unwrap_or(holder).children.iter().find(is_value)
    }

    fn rgba(&self, property: &str) -> Option<Vec4> {
        match numbers(self.value(property)?)[..] {
            [r, g, b] => Some(glam::DVec4::new(r, g, b, 1.0).as_vec4()),
            [r, g, b, alpha, ..] => Some(glam::DVec4::new(r, g, b, alpha).as_vec4()),
            _ => None,
        }
    }

    /// White under a map.
    fn color_or_map(&mut self, slot: Slot, property: &str) -> Option<Vec3> {
        if self.add_map(slot, self.shading.at(property)).is_some() {
            return Some(Vec3::ONE);
        }
        let is_srgb = SRGB_TOOLS.iter().any(|tool| self.document.tools.contains(tool));
        let color = radiance(self.rgba(property)?.truncate());
        Some(if is_srgb { color.map(linear_from_srgb) } else { color })
    }

    fn read_colors(&mut self) {
        let neutral = Material::neutral(false).diffuse;
        if self.shading.name == "constant" {
            let stated =
                ["emission", "diffuse", "ambient"].into_iter().find_map(|it| self.color_or_map(Slot::Diffuse, it));
            // SketchUp's edges have their colour here.
            let edge = self.rgba("transparent").map(Vec4::truncate);
            let material = &mut self.result.draft.material;
            (material.reflection, material.diffuse) =
                (Reflection::Unlit, stated.or(edge).unwrap_or(neutral).map(share));
            return;
        }
        let diffuse = self.color_or_map(Slot::Diffuse, "diffuse");
        let emission = self.color_or_map(Slot::Emission, "emission").unwrap_or_default();
        let specular = self.color_or_map(Slot::Specular, "specular").unwrap_or_default();
        let exponent = match (self.shading.name.as_str(), number(self.value("shininess")).unwrap_or(20.0) as f32) {
            // Maya's eccentricity, which is a slope.
            ("blinn", slope) if slope > 0.0 && slope <= 1.0 => 2.0 / (slope * slope),
            // Phong's cosine falls off four times as fast as Blinn's.
            ("phong", exponent) if exponent > 1.0 => 4.0 * exponent,
            ("blinn", exponent) => exponent,
            _ => 0.0,
        };
        let material = &mut self.result.draft.material;
        material.diffuse = diffuse.unwrap_or(if emission == Vec3::ZERO { neutral } else { Vec3::ZERO }).map(share);
        material.emission = emission;
        set_highlight(material, specular, exponent);
    }

    fn read_transparency(&mut self) {
        let transparent = self.shading.at("transparent");
        let mode = transparent.and_then(|it| it.get("opaque")).unwrap_or("A_ONE");
        let (is_inverted, factor) = (mode.ends_with("ZERO"), number(self.value("transparency")).unwrap_or(1.0) as f32);
        let color_image = self.shading.at("diffuse/texture").and_then(|it| it.get("texture"));
        let is_color_image = color_image == transparent.and_then(|it| it.at("texture")?.get("texture"));
        if let Some(map) = self.add_map(Slot::Opacity, transparent) {
            // Under any mode, exporters name the colour map here to say that its alpha counts.
            if is_inverted && !is_color_image && mode.starts_with("RGB") {
                map.remap = Remap::INVERT;
            }
            self.result.draft.material.opacity = if !is_inverted && factor > 0.0 { share(factor) } else { 1.0 };
            return;
        }
        let color = self.rgba("transparent");
        let amount = match color {
            Some(color) if mode.starts_with("RGB") => color.truncate().dot(Vec3::new(0.212671, 0.715160, 0.072169)),
            Some(color) => color.w,
            None => 1.0,
        };
        let mut opacity = if is_inverted { 1.0 - amount * factor } else { amount * factor };
        let has_mode = transparent.is_some_and(|it| it.get("opaque").is_some());
        if !has_mode && self.writes_transparency() {
            opacity = 1.0 - factor * f32::from(self.value("transparency").is_some());
        } else if opacity <= 0.0 && !self.document.tools.contains("sketchup") {
            self.notes
                .repaired("a transparency that would hide a material means none", &self.result.draft.material.name);
            opacity = 1.0;
        }
        // Blender may say it in the diffuse colour alone.
        let in_diffuse =
            self.rgba("diffuse").map(|it| it.w).filter(|&alpha| alpha > 0.0 && self.document.tools.contains("blender"));
        self.result.draft.material.opacity = share(opacity.min(in_diffuse.unwrap_or(1.0)));
    }

    /// Before version 7.1, SketchUp wrote 0 for opaque where the specification has 1.
    fn writes_transparency(&self) -> bool {
        ["sketchup 5", "sketchup 6", "sketchup 7.0", "google earth"]
            .iter()
            .any(|tool| self.document.tools.contains(tool))
    }
}
