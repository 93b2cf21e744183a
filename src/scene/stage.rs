//! The scene itself, and what can be asked of it as it is posed.

use super::{
    Camera, Instance, Light, Material, Model, Object, PartFilter, Reflection, Section, Settings, Shading, Sky,
};
use crate::geometry::section::Plane;
use crate::geometry::{Bounds, Clusters, Substance, Topology, simplify};
use crate::limits;
use glam::{DVec3, Quat, Vec3};
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

/// Cheap to clone: meshes, textures and the sky are shared.
#[derive(Clone, Default)]
pub struct Scene {
    pub instances: Vec<Instance>,
    /// For all the instances.
    pub parts: PartFilter,
    pub section: Option<Section>,
    /// What `settle` makes of the section.
    pub plane: Option<Plane>,
    /// What is subtracted from a far-off scene's positions.
    pub origin: DVec3,
    /// These four are what `pose` makes of the instances.
    pub objects: Vec<Object>,
    /// The objects as they were before the plane, if there is one, cut them.
    pub uncut: Option<Vec<Object>>,
    /// The loops around the caps, while there is a plane.
    pub contours: Arc<[Vec<Vec3>]>,
    pub model_lights: Vec<Light>,
    /// Counts the times that they were made, and those among them at which more than the section had changed.
    pub revision: u64,
    pub pose_count: u64,
    /// Of the objects, once a ray has needed them.
    pub object_clusters: Arc<OnceLock<Clusters>>,
    pub sweep: Option<Sweep>,
    pub materials: Vec<Material>,
    pub lights: Vec<Light>,
    pub environment: Environment,
    pub camera: Camera,
    pub settings: Settings,
}

/// The room that a moving scene takes over time. What is fitted to this stays still.
#[derive(Clone, Copy)]
pub struct Sweep {
    pub bounds: Bounds,
    pub lowest_height: f32,
}

#[derive(Clone)]
pub struct Environment {
    pub sky: Option<Arc<Sky>>,
    /// A hidden sky still lights surfaces and shows in mirrors.
    pub show_sky: bool,
    pub sky_light: f32,
    pub background: Vec3,
    /// Whether the background darkens toward the corners, like a studio's wall.
    pub backdrop: bool,
    pub ambient: Vec3,
    /// Whether an unseen ground under the objects catches their shadows.
    pub ground: bool,
    pub extra_light: ExtraLight,
}

/// What is added where the lights do not reach. See `render/extra_lights.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ExtraLight {
    None,
    /// A light from below, whatever the camera does.
    Below,
    /// That light while the camera looks up, and a lamp beside it indoors.
    AsNeeded,
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            sky: None,
            show_sky: true,
            sky_light: 1.0,
            background: Vec3::ZERO,
            backdrop: false,
            ambient: Vec3::ZERO,
            ground: false,
            extra_light: ExtraLight::None,
        }
    }
}

impl Scene {
    /// Each once, however many instances it has.
    pub fn models(&self) -> Vec<&Model> {
        let mut seen = HashSet::new();
        self.instances.iter().filter(|it| seen.insert(Arc::as_ptr(&it.model))).map(|it| &*it.model).collect()
    }

    /// As if there were no section.
    pub fn whole_objects(&self) -> &[Object] {
        self.uncut.as_ref().unwrap_or(&self.objects)
    }

    pub fn without_section(&self) -> Self {
        let mut scene = Self { section: None, plane: None, object_clusters: Arc::default(), ..self.clone() };
        scene.objects = scene.uncut.take().unwrap_or(scene.objects);
        scene
    }

    /// The objects that show, each with the part of it that is really there. If none shows, all do, whole.
    pub fn substance(&self) -> Vec<(&Object, &Substance)> {
        let shows =
            |object: &&Object| object.substance != Substance::Nothing && !self.materials[object.material].is_clear();
        let shown: Vec<_> = self.objects.iter().filter(shows).map(|object| (object, &object.substance)).collect();
        if shown.is_empty() { self.objects.iter().map(|object| (object, &Substance::Whole)).collect() } else { shown }
    }

    /// A box around the substance, which may be loose around what is rotated.
    pub fn bounds(&self) -> Bounds {
        let around = |(object, substance): (&Object, &Substance)| {
            substance.bounds(object.own_bounds()).transformed(object.world_from_object)
        };
        self.substance().into_iter().map(around).collect()
    }

    /// The substance's vertices in world space, or the corners of each object's box where that would be too many.
    pub fn outline(&self) -> impl Iterator<Item = Vec3> {
        const MOST_POINTS: usize = 4_000_000;
        let is_exact = self.objects.iter().map(|object| object.mesh.positions.len()).sum::<usize>() <= MOST_POINTS;
        self.substance().into_iter().flat_map(move |(object, substance)| {
            let world_from_object = object.world_from_object;
            let vertices = substance.points(object.positions()).take(if is_exact { usize::MAX } else { 0 });
            let corners =
                substance.bounds(object.own_bounds()).corners().into_iter().take(if is_exact { 0 } else { 8 });
            vertices.chain(corners).map(move |point| world_from_object.transform_point3(point))
        })
    }

    /// The height on which the scene stands. Only a tilted object needs a look at its vertices.
    pub fn lowest_height(&self) -> f32 {
        let lowest = |(object, substance): (&Object, &Substance)| {
            let world_from_object = object.world_from_object;
            let up = Vec3::from(world_from_object.matrix3.row(1));
            let is_upright = up.abs().element_sum() <= 1.0001 * up.abs().max_element();
            let height = match is_upright || self.objects.len() > 1000 {
                true => substance.bounds(object.own_bounds()).span_along(up).0,
                false => substance.points(object.positions()).map(|point| point.dot(up)).fold(f32::INFINITY, f32::min),
            };
            height + world_from_object.translation.y
        };
        self.substance().into_iter().map(lowest).reduce(f32::min).unwrap_or(0.0)
    }

    /// The exact box around every vertex that is drawn.
    pub fn vertex_bounds(&self) -> Bounds {
        let mut bounds = Bounds::default();
        // A stray is drawn, but not what is scaled away.
        let is_drawn = |it: &&Object| {
            it.substance != Substance::Nothing || it.bounds().radius() > 0.0 || it.mesh.bounds.radius() == 0.0
        };
        for object in self.objects.iter().filter(is_drawn) {
            if !bounds.contains(object.bounds()) {
                let placed = object.positions().iter().map(|&point| object.world_from_object.transform_point3(point));
                bounds = bounds.union(placed.collect());
            }
        }
        bounds
    }

    pub fn triangle_count(&self) -> u64 {
        self.objects.iter().map(|object| object.mesh.triangle_count() as u64).sum()
    }

    /// What `info` and the viewer list. Vertices and textures that are shared count once.
    pub fn counts(&self) -> [(&'static str, u64); 8] {
        let meshes: HashMap<_, _> =
            self.objects.iter().map(|object| (Arc::as_ptr(&object.mesh), &object.mesh)).collect();
        let maps = self.materials.iter().flat_map(|material| material.maps.values());
        let primitives = |topology: Topology| {
            let meshes = self.objects.iter().map(|object| &object.mesh).filter(|mesh| mesh.topology == topology);
            meshes.map(|mesh| mesh.primitives().len()).sum()
        };
        [
            ("triangles", primitives(Topology::Triangles)),
            ("lines", primitives(Topology::Lines)),
            ("points", primitives(Topology::Points)),
            ("vertices", meshes.values().map(|mesh| mesh.positions.len()).sum()),
            ("objects", self.objects.len()),
            ("materials", self.materials.len()),
            ("textures", maps.map(|map| Arc::as_ptr(&map.texture)).collect::<HashSet<_>>().len()),
            ("lights", self.all_lights().count()),
        ]
        .map(|(name, count)| (name, count as u64))
    }

    /// For every object, whatever it had.
    pub fn set_shading(&mut self, shading: Shading) {
        self.settings.shading = shading;
        self.instances.iter_mut().for_each(|instance| instance.shading = None);
        self.objects.iter_mut().chain(self.uncut.iter_mut().flatten()).for_each(|object| object.shading = None);
    }

    pub fn set_reflection(&mut self, reflection: Reflection) {
        self.materials.iter_mut().for_each(|material| material.reflection = reflection);
    }

    /// Its own, and then its models'.
    pub fn all_lights(&self) -> impl Iterator<Item = &Light> + Clone {
        self.lights.iter().chain(&self.model_lights).take(limits::LIGHTS)
    }

    /// The environment's and the lights' together.
    pub fn ambient_light(&self) -> Vec3 {
        self.environment.ambient + self.lights.iter().map(|light| light.ambient).sum::<Vec3>()
    }

    /// The camera for a picture of this shape.
    pub fn camera_for(&self, aspect: f32) -> Camera {
        if self.camera.is_framing { self.camera.framing(|| self.outline(), aspect) } else { self.camera }
    }

    /// Turns the lights about the vertical line through `pivot`.
    pub fn turn_lights(&mut self, radians: f32, pivot: Vec3) {
        self.lights.iter_mut().for_each(|light| light.turn(Quat::from_rotation_y(radians), pivot));
    }

    /// Builds each mesh's levels of detail and its clusters, unless `is_wanted` turns false meanwhile. Slow: call it off
    /// the thread that draws, which uses each as soon as it is there.
    pub fn build_detail(&self, is_wanted: impl Fn() -> bool) {
        for object in self.whole_objects().iter().take_while(|_| is_wanted()) {
            object.mesh.detail.get_or_init(|| simplify::levels(&object.mesh));
            object.mesh.clusters();
        }
    }
}
