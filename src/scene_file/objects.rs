//! The tables `[[objects]]`.

use super::choices;
use super::materials::{self, Declared};
use super::save::Owner;
use super::table::{ANY, Table};
use crate::builtin;
use crate::geometry::shapes::Shape;
use crate::geometry::{Bounds, Mesh, Substance, Topology, precision};
use crate::import::{Loader, note_survey};
use crate::names::{composed, name_of, nearest};
use crate::scene::{Instance, Map, Material, Materials, Model, Node, Piece, Projection, Proxy, Ray, Spin, displaced};
use crate::{Result, limits};
use glam::{DAffine3, DQuat, DVec3, EulerRot};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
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
    Builtin(String, Option<u32>),
    Shape(Shape, Option<u32>),
}

/// A mesh, the material that displaces it, and any projection's proxy and ray.
type Displacement = (*const Mesh, usize, Option<(Proxy, Ray)>);

struct Reader<'a> {
    loader: &'a mut Loader,
    folder: &'a Path,
    materials: &'a mut Vec<Material>,
    owners: Vec<Owner>,
    declared: HashMap<String, usize>,
    displacements: Vec<Option<Map>>,
    /// Objects with the same geometry share its meshes, and are drawn as instances.
    loaded: HashMap<Geometry, Instance>,
    /// Where a model's own materials begin among the scene's.
    first_materials: HashMap<Geometry, usize>,
    displaced: HashMap<Displacement, Arc<Mesh>>,
    piece_count: usize,
}

/// Returns an instance for each table, and the owner of each of the `materials`, which it fills.
pub fn read(
    loader: &mut Loader,
    root: Table,
    folder: &Path,
    declared: Vec<Declared>,
    materials: &mut Vec<Material>,
) -> Result<(Vec<Instance>, Vec<Owner>)> {
    *materials = declared.iter().map(|it| it.material.clone()).collect();
    let mut reader = Reader {
        owners: vec![Owner::Declared; declared.len()],
        declared: materials.iter().enumerate().map(|(index, material)| (material.name.clone(), index)).collect(),
        displacements: declared.into_iter().map(|it| it.displacement).collect(),
        loaded: HashMap::new(),
        first_materials: HashMap::new(),
        displaced: HashMap::new(),
        piece_count: 0,
        loader,
        folder,
        materials,
    };
    let keys = [KEYS, choices::KEYS].concat();
    let tables = root.list("objects")?.into_iter().enumerate();
    let instances = tables.map(|(index, table)| reader.instance(index, table.only(&keys)?)).collect::<Result<_>>()?;
    Ok((instances, reader.owners))
}

impl Reader<'_> {
    fn instance(&mut self, index: usize, table: Table) -> Result<Instance> {
        let geometry = self.geometry(table)?;
        let mut instance = self.load(&geometry, table)?;
        self.piece_count += instance.pieces().len();
        if self.piece_count > limits::OBJECTS {
            return Err(table.error("", limits::exceeded("objects or more", self.piece_count, limits::OBJECTS)));
        }
        instance.materials = match self.declared_material(table)? {
            Some(material) => Materials::Only(material),
            None => Materials::From(self.own_materials(index, table, &geometry, &instance.model.materials)?),
        };
        instance.shading = table.choice("shading")?;
        instance.casts_shadow = table.flag("casts_shadow")?.unwrap_or(true);

        let stated_up = table.choice("up")?;
        let up = self.loader.options.up.filter(|_| table.has("mesh")).or(stated_up).unwrap_or(instance.model.up);
        if stated_up.or(self.loader.options.up).is_none() {
            note_survey(instance.extent(DAffine3::IDENTITY).substance(), up, table.at("mesh"), &mut self.loader.report);
        }
        let upright = DAffine3::from_quat(up.rotation());
        place(&mut instance, table, upright)?;
        project(&mut instance, table, upright)?;
        self.displace(&mut instance);
        Ok(instance)
    }

    fn geometry(&mut self, table: Table) -> Result<Geometry> {
        let segments = || table.whole("segments", 1..=limits::SEGMENTS);
        match (table.text("mesh")?, table.choice("shape")?) {
            (Some(file), None) if let Some(name) = file.strip_prefix(builtin::PREFIX) => {
                Ok(Geometry::Builtin(name.into(), segments()?))
            }
            (Some(file), None) => {
                let found = self.loader.find_as_written(file, &[self.folder], table.at("mesh"));
                Ok(Geometry::File(found.unwrap_or_else(|| self.folder.join(file))))
            }
            (None, Some(shape)) => Ok(Geometry::Shape(shape, segments()?)),
            _ => Err(table.error("", "an object needs either a `mesh` or a `shape`")),
        }
    }

    fn load(&mut self, geometry: &Geometry, table: Table) -> Result<Instance> {
        if !self.loaded.contains_key(geometry) {
            let model = match geometry {
                Geometry::File(path) => self.loader.model(path).map_err(|error| table.error("mesh", error))?,
                Geometry::Builtin(name, segments) => {
                    builtin::model(name, *segments).map_err(|cause| table.error("mesh", cause))?
                }
                Geometry::Shape(shape, segments) => {
                    let piece = Piece::new(shape.mesh(*segments).finish(), 0, DAffine3::IDENTITY);
                    Model::still(vec![Node::new(name_of(shape), None)], vec![piece], vec![Material::default()])
                }
            };
            self.loaded.insert(geometry.clone(), Instance::new(model));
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
        let next = self.materials.len();
        let first =
            if overrides.is_empty() { *self.first_materials.entry(geometry.clone()).or_insert(next) } else { next };
        if first == next {
            self.materials.extend_from_slice(own);
            self.owners.resize(self.materials.len(), Owner::Model(Vec::new()));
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
            let material = &mut self.materials[first + index];
            materials::read_values(values.only(&materials::value_keys())?, material, &mut self.loader.report)?;
        }
        Ok(first)
    }

    fn displace(&mut self, instance: &mut Instance) {
        let Materials::Only(material) = instance.materials else { return };
        let Some(map) = &self.displacements[material] else { return };
        let mut pieces = instance.pieces().to_vec();
        for (index, piece) in pieces.iter_mut().enumerate().filter(|(_, it)| it.mesh.topology == Topology::Triangles) {
            let projection = instance.projections.get(index);
            let key = (Arc::as_ptr(&piece.mesh), material, projection.map(|it| (it.proxy, it.ray)));
            let mesh = self.displaced.entry(key).or_insert_with(|| displaced(&piece.mesh, map, projection).finish());
            (piece.mesh, piece.substance) = (mesh.clone(), Substance::Whole);
        }
        instance.displaced = Some(pieces.into());
    }
}

fn place(instance: &mut Instance, table: Table, upright: DAffine3) -> Result<()> {
    let [x, y, z] = table.point("rotation")?.unwrap_or_default().to_array().map(f64::to_radians);
    let rotation = DQuat::from_euler(EulerRot::ZYX, z, y, x);
    let (position, scale) = (table.point("position")?.unwrap_or_default(), table.scale("scale")?.unwrap_or(DVec3::ONE));
    instance.world_from_model = DAffine3::from_scale_rotation_translation(scale, rotation, position) * upright;
    let speed = table.number("spin", ANY)?.filter(|&speed| speed != 0.0);
    instance.spin = speed.map(|it| Spin { pivot: position, axis: rotation * DVec3::Y, degrees_per_second: it });
    Ok(())
}

/// One proxy goes around the whole model, standing upright in the file's own pose.
fn project(instance: &mut Instance, table: Table, upright: DAffine3) -> Result<()> {
    let ray = table.choice("uv_ray")?.unwrap_or(Ray::ProxyNormal);
    let Some(proxy) = table.choice("uv_projection")? else { return Ok(()) };
    let [min, max] = instance.extent(upright).whole.map(|corner| corner.as_vec3());
    let whole = Projection::around(Bounds { min, max }, proxy, ray);
    let of_piece = |piece| {
        let upright_from_mesh = precision::narrowed(upright * instance.pose.model_from_mesh(piece));
        Projection { proxy_from_object: whole.proxy_from_object * upright_from_mesh, ..whole }
    };
    instance.projections = instance.pieces().iter().map(of_piece).collect();
    Ok(())
}

fn no_such_material<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    match nearest(name, known) {
        Some(nearest) => format!("there is no material `{name}`; the nearest is `{nearest}`"),
        None => format!("there is no material `{name}`; declare it as [materials.{name}]"),
    }
}
