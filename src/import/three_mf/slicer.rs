//! What Bambu Studio, OrcaSlicer and PrusaSlicer keep in `Metadata`: names, kinds of parts, plates and filaments.

use super::properties::color;
use crate::import::archive::Archive;
use crate::import::checked::{Checked, Notes};
use crate::import::text;
use crate::import::xml::{self, Element};
use crate::names::name_or;
use glam::Vec4;
use std::collections::HashMap;
use std::ops::Range;

/// Empty for a file that no slicer wrote.
#[derive(Default)]
pub struct Project {
    pub filaments: Vec<Option<Vec4>>,
    /// By the ids of the root part.
    pub objects: HashMap<u32, ObjectSettings>,
    pub plates: Vec<String>,
    /// For an object, and which of its items in the build it is.
    pub plate_of: HashMap<(u32, u32), usize>,
}

#[derive(Default)]
pub struct ObjectSettings {
    pub own: Settings,
    /// By the ids of its components' objects. Components that share one have theirs in order.
    pub parts: HashMap<u32, Vec<Settings>>,
    /// Stretches of its own triangles.
    pub volumes: Vec<(Range<usize>, Settings)>,
}

#[derive(Default)]
pub struct Settings {
    pub name: Option<String>,
    /// From 1. 0 is the parent's.
    pub filament: u32,
    pub role: Role,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Printed,
    Negative,
    /// A modifier, or what blocks or enforces supports.
    Helper,
}

impl Project {
    pub fn read(archive: &Archive, notes: &mut Notes) -> Self {
        let mut project = Self::default();
        type Reader = fn(&mut Project, &str) -> Checked<()>;
        let readers: [(&str, Reader); 4] = [
            ("Slic3r_PE_model", Self::read_objects),
            ("model_settings", Self::read_objects),
            ("Slic3r_PE", Self::read_prusa_colors),
            ("project_settings", Self::read_bambu_colors),
        ];
        for (name, read) in readers {
            let file = archive.root.join(format!("Metadata/{name}.config"));
            if archive.size(&file).is_some() {
                let outcome = archive.read(&file).and_then(|bytes| read(&mut project, &text::decode(&bytes).0));
                notes.unless_faulty(
                    "a slicer's settings cannot be read",
                    outcome.map_err(|it| format!("{name}.config: {it}")),
                );
            }
        }
        project
    }

    fn read_objects(&mut self, text: &str) -> Checked<()> {
        let (config, fault) = xml::parse(text).map_err(|(cause, _)| cause)?;
        for object in config.all("object") {
            let mut settings = ObjectSettings { own: Settings::of(object), ..ObjectSettings::default() };
            for part in object.all("part") {
                settings.parts.entry(part.parsed("id").unwrap_or(0)).or_default().push(Settings::of(part));
            }
            let stretch = |it: &Element| Some(it.parsed("firstid")?..it.parsed::<usize>("lastid")?.checked_add(1)?);
            settings.volumes = object.all("volume").filter_map(|it| Some((stretch(it)?, Settings::of(it)))).collect();
            self.objects.extend(object.parsed("id").map(|id| (id, settings)));
        }
        for (number, plate) in config.all("plate").enumerate() {
            self.plates.push(name_or(value(plate, "plater_name"), "plate", number + 1));
            for instance in plate.all("model_instance") {
                let [object, item] = ["object_id", "instance_id"].map(|key| value(instance, key)?.parse().ok());
                self.plate_of.extend(object.map(|object| ((object, item.unwrap_or(0)), number)));
            }
        }
        fault.map_or(Ok(()), |(cause, _)| Err(cause))
    }

    /// An extruder's colour, where it has one, stands before its filament's.
    fn read_prusa_colors(&mut self, text: &str) -> Checked<()> {
        let [extruders, filaments] = ["extruder_colour", "filament_colour"].map(|key| {
            let pairs =
                text::lines(text).filter_map(|(_, line)| line.trim_start_matches([';', ' ', '\t']).split_once('='));
            let list = pairs.filter(|(name, _)| name.trim() == key).flat_map(|(_, list)| list.split(';'));
            list.map(|word| color(word.trim().trim_matches('"'))).collect::<Vec<_>>()
        });
        let color = |index: usize| extruders.get(index).copied().flatten().or(filaments.get(index).copied().flatten());
        self.filaments = (0..extruders.len().max(filaments.len())).map(color).collect();
        Ok(())
    }

    fn read_bambu_colors(&mut self, text: &str) -> Checked<()> {
        let settings: serde_json::Value = serde_json::from_str(text).map_err(|error| error.to_string())?;
        let list = settings["filament_colour"].as_array().into_iter().flatten();
        self.filaments = list.map(|it| color(it.as_str()?)).collect();
        Ok(())
    }
}

fn value<'a>(element: &'a Element, key: &str) -> Option<&'a str> {
    element.all("metadata").find(|it| it.get("key") == Some(key))?.get("value")
}

impl Settings {
    fn of(element: &Element) -> Self {
        let role = match element.get("subtype").or(value(element, "volume_type")) {
            Some("normal_part" | "ModelPart") => Role::Printed,
            Some("negative_part" | "NegativeVolume") => Role::Negative,
            // Old projects have this alone.
            None if value(element, "modifier") != Some("1") => Role::Printed,
            _ => Role::Helper,
        };
        Self {
            name: value(element, "name").map(Into::into),
            filament: value(element, "extruder").and_then(|it| it.trim().parse().ok()).unwrap_or(0),
            role,
        }
    }
}
