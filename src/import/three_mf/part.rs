//! One model part, read as a stream.

use super::properties::Properties;
use crate::import::checked::Checked;
use crate::import::text;
use crate::import::xml::{self, Element};
use crate::limits;
use glam::{DAffine3, DVec3};
use quick_xml::events::{BytesStart, Event};
use std::collections::{BTreeMap, HashMap};
use std::io::BufRead;

pub const NONE: u32 = u32::MAX;

#[derive(Default)]
pub struct Part {
    pub metres_per_unit: f64,
    pub objects: HashMap<u32, Object>,
    pub properties: Properties,
    pub build: Vec<Placement>,
    /// Kinds of warning, each with a detail.
    pub losses: BTreeMap<&'static str, String>,
}

#[derive(Default)]
pub struct Object {
    pub id: u32,
    pub name: Option<String>,
    /// A group of properties, and a place in it.
    pub property: Option<[u32; 2]>,
    pub positions: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For the triangles up to the last that has any: a group, and each corner's place in it.
    pub triangle_properties: Vec<[u32; 4]>,
    /// By triangle.
    pub paint: BTreeMap<usize, Box<[u8]>>,
    pub components: Vec<Placement>,
}

/// An item of the build, or a component.
pub struct Placement {
    pub object: u32,
    /// The name of the part in which that lies, if it is another.
    pub part: Option<String>,
    pub transform: DAffine3,
    pub is_printed: bool,
}

impl Part {
    pub fn placements(&self) -> impl Iterator<Item = &Placement> {
        self.build.iter().chain(self.objects.values().flat_map(|object| &object.components))
    }
}

pub fn parse(source: impl BufRead) -> Checked<Part> {
    let mut reader = quick_xml::Reader::from_reader(source);
    let (mut part, mut object) = (Part { metres_per_unit: 1e-3, ..Part::default() }, None::<Object>);
    let (mut buffer, mut depth) = (Vec::new(), 0);
    loop {
        buffer.clear();
        let event =
            reader.read_event_into(&mut buffer).map_err(|error| format!("the XML is cut short or damaged: {error}"))?;
        depth += usize::from(matches!(event, Event::Start(_)));
        match event {
            Event::Start(_) if depth > limits::NODE_DEPTH => {
                return Err(limits::exceeded("levels of elements", depth, limits::NODE_DEPTH));
            }
            Event::Start(tag) | Event::Empty(tag) => match (tag.local_name().as_ref(), &mut object) {
                (b"vertex", Some(object)) => object.add_vertex(&tag),
                (b"triangle", Some(object)) => object.add_triangle(&tag),
                _ => part.add(&Element::of(&tag), &mut object)?,
            },
            Event::End(tag) => {
                depth -= 1;
                let ended = object.take_if(|_| tag.local_name().as_ref() == b"object");
                part.objects.extend(ended.map(|object| (object.id, object)));
            }
            Event::DocType(declaration) => xml::check_doctype(&declaration)?,
            Event::Eof if depth > 0 => return Err("the XML is cut short".into()),
            Event::Eof => return Ok(part),
            _ => {}
        }
    }
}

impl Part {
    fn add(&mut self, element: &Element, object: &mut Option<Object>) -> Checked<()> {
        let mut lose = |kind, advice: &str| drop(self.losses.insert(kind, advice.into()));
        match element.name.as_str() {
            "model" => self.metres_per_unit = metres(element.get("unit").unwrap_or("millimeter"))?,
            "object" => {
                let property = element.parsed("pid").map(|group| [group, element.parsed("pindex").unwrap_or(0)]);
                let (id, name) = (element.parsed("id").unwrap_or(NONE), element.get("name").map(Into::into));
                let unclosed = object.replace(Object { id, name, property, ..Object::default() });
                self.objects.extend(unclosed.map(|object| (object.id, object)));
            }
            "component" => add_component(object, element),
            "item" => self.build.push(placement(element)),
            "booleanshape" => {
                lose("boolean operations are not applied", "the shape that they start from is drawn");
                add_component(object, element);
            }
            "beamlattice" => lose("beam lattices are not drawn", "export them as meshes"),
            "displacementmesh" => lose("displacement is not applied", ""),
            "levelset" | "volumedata" => lose("volumes and level sets are not drawn", "export them as meshes"),
            name if name.ends_with("displayproperties") => {
                lose("display properties are not read", "colours are drawn plain")
            }
            _ => self.properties.add(element),
        }
        Ok(())
    }
}

/// One that stands outside any object is passed over.
fn add_component(object: &mut Option<Object>, element: &Element) {
    if let Some(object) = object {
        object.components.push(placement(element));
    }
}

fn metres(unit: &str) -> Checked<f64> {
    Ok(match unit.trim() {
        "micron" => 1e-6,
        "millimeter" => 1e-3,
        "centimeter" => 1e-2,
        "inch" => 0.0254,
        "foot" => 0.3048,
        "meter" => 1.0,
        other => return Err(format!("its unit `{other}` is not one of 3MF's")),
    })
}

fn placement(element: &Element) -> Placement {
    let numbers = element.get("transform").and_then(text::numbers);
    Placement {
        object: element.parsed("objectid").unwrap_or(NONE),
        part: element.get("path").map(Into::into),
        // Points are rows there, so its rows are our columns.
        transform: numbers
            .as_deref()
            .and_then(<[f64]>::first_chunk)
            .map_or(DAffine3::IDENTITY, DAffine3::from_cols_array),
        is_printed: !matches!(element.get("printable"), Some("0" | "false")),
    }
}

impl Object {
    fn add_vertex(&mut self, tag: &BytesStart) {
        let number = |value: &[u8]| {
            let slowly = || text::number(String::from_utf8_lossy(value).trim()).unwrap_or(f64::NAN);
            fast_float2::parse(value).unwrap_or_else(|_| slowly())
        };
        let mut point = DVec3::NAN;
        for (name, value) in attributes(tag) {
            if let [axis @ b'x'..=b'z'] = name {
                point[usize::from(axis - b'x')] = number(value);
            }
        }
        self.positions.push(point);
    }

    fn add_triangle(&mut self, tag: &BytesStart) {
        let (mut corners, mut properties) = ([NONE; 3], [NONE; 4]);
        for (name, value) in attributes(tag) {
            match name {
                [b'v', corner @ b'1'..=b'3'] => corners[usize::from(corner - b'1')] = index(value),
                [b'p', corner @ b'1'..=b'3'] => properties[usize::from(corner - b'0')] = index(value),
                b"pid" => properties[0] = index(value),
                _ if name == b"paint_color" || name.ends_with(b":mmu_segmentation") => {
                    self.paint.insert(self.triangles.len(), value.into());
                }
                _ => {}
            }
        }
        if properties != [NONE; 4] {
            self.triangle_properties.resize(self.triangles.len(), [NONE; 4]);
            self.triangle_properties.push(properties);
        }
        self.triangles.push(corners);
    }
}

fn attributes<'a>(tag: &'a BytesStart) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
    let mut all = tag.attributes();
    all.with_checks(false);
    all.map_while(|attribute| match attribute.ok()? {
        quick_xml::events::attributes::Attribute { key, value: std::borrow::Cow::Borrowed(value) } => {
            Some((key.0, value))
        }
        _ => None,
    })
}

fn index(digits: &[u8]) -> u32 {
    std::str::from_utf8(digits.trim_ascii()).ok().and_then(|digits| digits.parse().ok()).unwrap_or(NONE)
}
