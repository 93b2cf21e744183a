//! Levels of detail for the meshes that hiding and cutting make, so that a large model stays quick to turn.

use crate::scene::Scene;
use std::thread::JoinHandle;

#[derive(Default)]
pub struct DetailBuilder {
    thread: Option<JoinHandle<()>>,
    /// Of the scene that it was last given.
    revision: Option<u64>,
}

impl DetailBuilder {
    /// Call it while nothing moves. Only one thread works at a time.
    pub fn follow(&mut self, scene: &Scene) {
        let is_free = self.thread.as_ref().is_none_or(JoinHandle::is_finished);
        let has_new_meshes = scene.section.is_some() || scene.hides_any_part();
        if is_free && has_new_meshes && self.revision != Some(scene.revision) {
            self.revision = Some(scene.revision);
            let scene = Scene { objects: scene.objects.clone(), ..Scene::default() };
            self.thread = Some(std::thread::spawn(move || scene.build_detail(|| true)));
        }
    }
}
