//! Posing a scene: from its instances, at a time, to the flat list that is drawn.

use super::cut::cut;
use super::{Camera, Extent, Instance, Object, Pose, Scene, Section, Sweep};
use crate::geometry::precision::origin_for;
use crate::geometry::{Bounds, Substance};
use glam::{DAffine3, DVec3, Vec3};
use std::collections::HashMap;
use std::sync::Arc;

impl Scene {
    /// Takes the instances, brings them to the origin if they are far off, and poses them. Returns the box around
    /// them, in the coordinates in which they were given.
    pub fn assemble(&mut self, instances: Vec<Instance>) -> [DVec3; 2] {
        let extent: Extent = instances.iter().map(|it| it.extent(it.world_from_model)).collect();
        (self.instances, self.origin) = (instances, origin_for(extent.substance()));
        self.pose();
        if self.instances.is_empty() { [self.origin; 2] } else { extent.whole }
    }

    /// Brings `objects`, `model_lights` and any camera of a model's up to date with the time and the instances.
    pub fn pose(&mut self) {
        let (seconds, from_origin) = (self.settings.time, DAffine3::from_translation(-self.origin));
        self.objects.clear();
        self.model_lights.clear();
        // Instances in one pose share its deformed meshes, and so are drawn together.
        let mut poses = HashMap::new();
        for (index, instance) in self.instances.iter_mut().enumerate() {
            let moment = instance.clip.map(|clip| (clip, seconds));
            if instance.pose.moment != moment {
                let shared = poses.entry((Arc::as_ptr(&instance.model), instance.clip));
                instance.pose = shared.or_insert_with(|| Arc::new(Pose::new(&instance.model, moment))).clone();
            }
            let world_from_model = from_origin * instance.world_from_model_at(seconds);
            // The file's own pose is checked when it is loaded, but a clip can carry a part anywhere.
            let objects =
                instance.objects(index, world_from_model).filter(|it| moment.is_none() || it.is_within_limits());
            self.objects.extend(objects);
            self.model_lights.extend(instance.lights(world_from_model));
        }
        if let Some(holder) = self.instances.iter().find(|instance| instance.camera.is_some()) {
            let view = holder.view(from_origin * holder.world_from_model_at(seconds), self.bounds().or_unit());
            self.camera = view.unwrap_or(self.camera);
        }
        self.pose_count += 1;
        self.uncut = None;
        self.apply_plane(None);
    }

    /// A percentage is of all that the clips do, so that the plane stays still while they play.
    pub fn set_section(&mut self, section: Option<Section>) {
        self.draft_section(section, None);
    }

    /// The same, but quicker: the meshes that are cut may stray by `tolerance`.
    pub fn draft_section(&mut self, section: Option<Section>, tolerance: Option<f32>) {
        self.objects = self.uncut.take().unwrap_or_else(|| std::mem::take(&mut self.objects));
        self.plane = section.map(|section| section.plane(self.origin, || self.room()));
        self.section = section;
        self.apply_plane(tolerance);
    }

    /// The box around the parts that show, with no section, and through all of any clips.
    pub fn room(&self) -> Bounds {
        let times = if self.has_clip() { self.sample_times() } else { vec![self.settings.time] };
        self.outline_over(&times).collect::<Bounds>().or_unit()
    }

    fn apply_plane(&mut self, tolerance: Option<f32>) {
        self.revision += 1;
        self.object_clusters = Default::default();
        if let Some(plane) = self.plane {
            let remains;
            (remains, self.contours) = cut(&self.objects, &self.materials, plane, tolerance);
            self.uncut = Some(std::mem::replace(&mut self.objects, remains));
        }
    }

    pub fn set_time(&mut self, seconds: f32) {
        if seconds != self.settings.time {
            self.settings.time = seconds;
            self.pose();
        }
    }

    pub fn is_spinning(&self) -> bool {
        self.instances.iter().any(|instance| instance.spin.is_some())
    }

    pub fn has_clip(&self) -> bool {
        self.instances.iter().any(|instance| instance.clip.is_some())
    }

    pub fn moves(&self) -> bool {
        self.has_clip() || self.is_spinning()
    }

    /// Of the longest clip that is chosen, or with none, of the slowest full turn.
    pub fn duration(&self) -> f32 {
        let clips = self.instances.iter().filter_map(|it| Some(it.model.clips[it.clip?].seconds));
        let turns = self.instances.iter().filter_map(|it| Some(360.0 / it.spin?.degrees_per_second.abs()));
        clips.reduce(f32::max).or(turns.reduce(f32::max)).unwrap_or(0.0)
    }

    /// Moments from all through the clips: as many as are quick to pose.
    pub fn sample_times(&self) -> Vec<f32> {
        const STEPS_PER_SECOND: f32 = 30.0;
        const AFFORDABLE_VERTICES: usize = 4_000_000;
        const VERTICES_FOR_A_NODE: usize = 20;
        let pieces = self.instances.iter().flat_map(Instance::pieces);
        let nodes: usize = self.instances.iter().map(|instance| instance.model.nodes.len()).sum();
        let vertices = pieces.map(|piece| piece.mesh.positions.len()).sum::<usize>() + VERTICES_FOR_A_NODE * nodes;
        let most = (AFFORDABLE_VERTICES / vertices.max(1)).clamp(8, 120);
        let steps = ((STEPS_PER_SECOND * self.duration()).ceil() as usize).clamp(8, most);
        (0..=steps).map(|step| self.duration() * (step as f32 / steps as f32)).collect()
    }

    /// What `look` makes of the scene, uncut, at each of the times.
    fn at_each<T>(&self, times: &[f32], look: impl Fn(&Scene) -> T) -> impl Iterator<Item = T> {
        let mut scene = self.without_section();
        times.iter().map(move |&seconds| {
            scene.set_time(seconds);
            look(&scene)
        })
    }

    pub fn outline_over(&self, times: &[f32]) -> impl Iterator<Item = Vec3> {
        self.at_each(times, |scene| scene.outline().collect::<Vec<_>>()).flatten()
    }

    /// The exact box around the substance of those poses, however many vertices it has.
    pub fn bounds_over(&self, times: &[f32]) -> Bounds {
        let of_object = |(object, substance): (&Object, &Substance)| -> Bounds {
            substance.points(object.positions()).map(|point| object.world_from_object.transform_point3(point)).collect()
        };
        self.at_each(times, |scene| scene.substance().into_iter().map(of_object).collect::<Bounds>()).collect()
    }

    /// Fixes the ground under the lowest of the poses at these times.
    pub fn hold_ground(&mut self, times: &[f32]) {
        let of_pose = |scene: &Scene| Sweep { bounds: scene.bounds(), lowest_height: scene.lowest_height() };
        let sweeps = self.at_each(times, of_pose).filter(|sweep| !sweep.bounds.is_empty());
        self.sweep = sweeps.reduce(|a, b| Sweep {
            bounds: a.bounds.union(b.bounds),
            lowest_height: a.lowest_height.min(b.lowest_height),
        });
    }

    /// As `camera_for`, but framing all that the scene's clips do.
    pub fn camera_for_motion(&self, aspect: f32) -> Camera {
        if !(self.camera.is_framing && self.has_clip()) {
            return self.camera_for(aspect);
        }
        let times = self.sample_times();
        self.camera.framing(|| self.outline_over(&times), aspect)
    }

    /// Leaves the camera where it is, and no longer with any model's.
    pub fn release_camera(&mut self) {
        self.instances.iter_mut().for_each(|instance| instance.camera = None);
    }
}
