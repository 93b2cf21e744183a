//! The tables `[[objects]]`.

use super::materials::{self, Declared};
use super::save::Owner;
use super::table::{ANY, Table};
use crate::geometry::shapes::Shape;
use crate::geometry::{Bounds, Mesh, Substance, Topology, precision};
use crate::import::model::{self, Contents, Part, Up};
use crate::import::text::composed;
use crate::import::{Loader, note_survey};
use crate::names::nearest;
use crate::scene::{Map, Material, Object, Projection, Ray, Scene, Shading, Spin, displaced};
use crate::{Result, limits};
use glam::{DAffine3, DQuat, DVec3, EulerRot, Vec3};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

pub const KEYS: &[&str] = &[
    "mesh",
    "shape",
    "segments",
    "up",
    "material",
    "overrides",
    "position",
    "rotation",
    "scale",
    "spin",
    "shading",
    "uv_projection",
    "uv_ray",
    "casts_shadow",
];

#[derive(Clone, PartialEq, Eq, Hash)]
enum Geometry {
    File(PathBuf),
    Shape(Shape, Option<u32>),
}

/// A mesh, the material that displaces it, and any projection's proxy and ray.
type Displacement = (*const Mesh, usize, Option<(u8, u8)>);

struct Reader<'a> {
    loader: &'a mut Loader,
    folder: &'a Path,
    scene: &'a mut Scene,
    owners: Vec<Owner>,
    declared: HashMap<String, usize>,
    displacements: Vec<Option<Map>>,
    /// Objects with the same geometry share its meshes, and are drawn as instances.
    loaded: HashMap<Geometry, Rc<(Contents, Up)>>,
    /// Where a model's own materials begin among the scene's.
    first_materials: HashMap<Geometry, usize>,
    displaced: HashMap<Displacement, Arc<Mesh>>,
    /// In the file's coordinates, and in 64 bits until the origin is known.
    parts: Vec<(Part, Manner)>,
}

/// What a scene file says of an object, besides its mesh, material and place.
struct Manner {
    /// The pivot, the axis, and degrees a second.
    spin: Option<(DVec3, Vec3, f32)>,
    shading: Option<Shading>,
    projection: Option<Projection>,
    casts_shadow: bool,
}

pub struct Placed {
    /// Of each material.
    pub owners: Vec<Owner>,
    /// In the file's coordinates.
    pub bounds: [DVec3; 2],
    /// What was subtracted from the positions.
    pub origin: DVec3,
}

/// Adds the materials and the objects to `scene`.
pub fn read(
    loader: &mut Loader,
    root: Table,
    folder: &Path,
    declared: Vec<Declared>,
    scene: &mut Scene,
) -> Result<Placed> {
    scene.materials = declared.iter().map(|it| it.material.clone()).collect();
    let mut reader = Reader {
        owners: vec![Owner::Declared; declared.len()],
        declared: scene.materials.iter().enumerate().map(|(index, material)| (material.name.clone(), index)).collect(),
        displacements: declared.into_iter().map(|it| it.displacement).collect(),
        loaded: HashMap::new(),
        first_materials: HashMap::new(),
        displaced: HashMap::new(),
        parts: Vec::new(),
        loader,
        folder,
        scene,
    };
    for (index, table) in root.list("objects")?.into_iter().enumerate() {
        reader.add(index, table.only(KEYS)?)?;
    }
    Ok(reader.finish())
}

impl Reader<'_> {
    /// Brings a far-off scene to the origin.
    fn finish(self) -> Placed {
        let (parts, manners): (Vec<_>, Vec<_>) = self.parts.into_iter().unzip();
        let bounds = model::whole_bounds(&parts);
        let (objects, origin) = model::into_objects(parts);
        for (object, Manner { spin, shading, projection, casts_shadow }) in objects.into_iter().zip(manners) {
            let spin = spin.map(|(pivot, axis, degrees_per_second)| Spin {
                pivot: (pivot - origin).as_vec3(),
                axis,
                degrees_per_second,
            });
            self.scene.objects.push(Object { spin, shading, projection, casts_shadow, ..object });
        }
        Placed { owners: self.owners, bounds: if self.scene.objects.is_empty() { [origin; 2] } else { bounds }, origin }
    }

    fn add(&mut self, index: usize, table: Table) -> Result<()> {
        let geometry = match (table.text("mesh")?, table.choice("shape")?) {
            (Some(file), None) => {
                let found = self.loader.find_as_written(file, &[self.folder], table.at("mesh"));
                Geometry::File(found.unwrap_or_else(|| self.folder.join(file)))
            }
            (None, Some(shape)) => Geometry::Shape(shape, table.whole("segments", 1..=limits::SEGMENTS)?),
            _ => return Err(table.error("", "an object needs either a `mesh` or a `shape`")),
        };
        let loaded = self.load(&geometry, table)?;
        let ((parts, own_materials), own_up) = &*loaded;
        if self.parts.len() + parts.len() > limits::OBJECTS {
            return Err(
                table.error("", limits::exceeded("objects or more", self.parts.len() + parts.len(), limits::OBJECTS))
            );
        }
        let chosen = self.declared_material(table)?;
        let first_own = if chosen.is_none() { self.own_materials(index, table, &geometry, own_materials)? } else { 0 };

        let [x, y, z] = table.point("rotation")?.unwrap_or_default().to_array().map(f64::to_radians);
        let (rotation, position) =
            (DQuat::from_euler(EulerRot::ZYX, z, y, x), table.point("position")?.unwrap_or_default());
        let stated_up = table.choice("up")?;
        let up = self.loader.options.up.filter(|_| table.has("mesh")).or(stated_up).unwrap_or(*own_up);
        if stated_up.or(self.loader.options.up).is_none() {
            note_survey(parts, up, table.at("mesh"), &mut self.loader.report);
        }
        let scale = table.scale("scale")?.unwrap_or(DVec3::ONE);
        let world_from_file =
            DAffine3::from_scale_rotation_translation(scale, rotation, position) * DAffine3::from_quat(up.rotation());
        let spin = table.number("spin", ANY)?.filter(|&speed| speed != 0.0);
        let spin = spin.map(|speed| (position, (rotation * DVec3::Y).as_vec3(), speed));
        let (shading, casts_shadow) = (table.choice("shading")?, table.flag("casts_shadow")?.unwrap_or(true));
        let (proxy, ray) = (table.choice("uv_projection")?, table.choice("uv_ray")?.unwrap_or(Ray::ProxyNormal));

        // One proxy goes around the whole model, standing upright.
        let upright = |part: &Part| precision::narrowed(DAffine3::from_quat(up.rotation()) * part.transform);
        let projection = proxy.map(|proxy| {
            Projection::around(
                parts.iter().map(|part| part.mesh.bounds.transformed(upright(part))).collect::<Bounds>(),
                proxy,
                ray,
            )
        });
        for part in parts {
            let material = chosen.unwrap_or(first_own + part.material);
            let projection = projection
                .map(|whole| Projection { proxy_from_object: whole.proxy_from_object * upright(part), ..whole });
            let mesh = self.mesh_for(part, material, projection);
            let is_displaced = !Arc::ptr_eq(&mesh, &part.mesh);
            let substance = if is_displaced { Substance::Whole } else { part.substance.clone() };
            let part = Part { mesh, material, substance, ..part.moved(world_from_file) };
            self.parts.push((part, Manner { spin, shading, projection, casts_shadow }));
        }
        Ok(())
    }

    fn load(&mut self, geometry: &Geometry, table: Table) -> Result<Rc<(Contents, Up)>> {
        if !self.loaded.contains_key(geometry) {
            let contents = match geometry {
                Geometry::File(path) => self
                    .loader
                    .model(path)
                    .map(|model| ((model.parts, model.materials), model.up))
                    .map_err(|error| table.error("mesh", error))?,
                Geometry::Shape(shape, segments) => {
                    let part = Part::new(shape.mesh(*segments).finish(), 0, DAffine3::IDENTITY);
                    ((vec![part], vec![Material::default()]), Up::Y)
                }
            };
            self.loaded.insert(geometry.clone(), Rc::new(contents));
        }
        Ok(self.loaded[geometry].clone())
    }

    fn declared_material(&self, table: Table) -> Result<Option<usize>> {
        let Some(name) = table.text("material")? else { return Ok(None) };
        if table.has("overrides") {
            return Err(table.error(
                "material",
                "`material` replaces the model's own materials, so `overrides` would have no effect",
            ));
        }
        let cause = match self.declared.get(name) {
            Some(&index) => return Ok(Some(index)),
            None if Material::PRESETS.contains(&name) => {
                format!("`{name}` is a preset; declare [materials.{name}] with `preset = \"{name}\"`")
            }
            None => no_such_material(name, self.declared.keys().map(String::as_str)),
        };
        Err(table.error("material", cause))
    }

    /// Adds the model's own materials, unless an earlier object's serve, and returns the first one's index.
    fn own_materials(&mut self, object: usize, table: Table, geometry: &Geometry, own: &[Material]) -> Result<usize> {
        let overrides = table.named_tables("overrides")?;
        let next = self.scene.materials.len();
        let first =
            if overrides.is_empty() { *self.first_materials.entry(geometry.clone()).or_insert(next) } else { next };
        if first == next {
            self.scene.materials.extend_from_slice(own);
            self.owners.resize(self.scene.materials.len(), Owner::Model(Vec::new()));
        }
        for owner in &mut self.owners[first..first + own.len()] {
            if let Owner::Model(objects) = owner {
                objects.push(object);
            }
        }
        for (name, values) in overrides {
            let missing =
                || values.error("", no_such_material(name, own.iter().map(|material| material.name.as_str())));
            let exact = own.iter().position(|it| it.name == name);
            let index =
                exact.or_else(|| own.iter().position(|it| composed(&it.name) == composed(name))).ok_or_else(missing)?;
            let material = &mut self.scene.materials[first + index];
            materials::read_values(values.only(materials::VALUE_KEYS)?, material, &mut self.loader.report)?;
        }
        Ok(first)
    }

    fn mesh_for(&mut self, part: &Part, material: usize, projection: Option<Projection>) -> Arc<Mesh> {
        let Some(Some(map)) = self.displacements.get(material).filter(|_| part.mesh.topology == Topology::Triangles)
        else {
            return part.mesh.clone();
        };
        let key = (Arc::as_ptr(&part.mesh), material, projection.map(|it| (it.proxy as u8, it.ray as u8)));
        self.displaced.entry(key).or_insert_with(|| displaced(&part.mesh, map, projection.as_ref()).finish()).clone()
    }
}

fn no_such_material<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    match nearest(name, known) {
        Some(nearest) => format!("there is no material `{name}`; the nearest is `{nearest}`"),
        None => format!("there is no material `{name}`; declare it as [materials.{name}]"),
    }
}
