//! Measuring between two points.

use crate::scene::{Scene, Sight};
use glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub position: DVec3,
    pub is_vertex: bool,
}

pub struct Ruler {
    /// At most two.
    pub marks: Vec<Mark>,
    /// Where a click would put the next.
    pub hovered: Option<Mark>,
    pub snaps: bool,
    /// Of the scene, when the marks were made.
    seconds: f32,
}

impl Default for Ruler {
    fn default() -> Self {
        Self { marks: Vec::new(), hovered: None, snaps: true, seconds: 0.0 }
    }
}

impl Ruler {
    /// `reach` is how many pixels away a vertex draws the pointer to it.
    pub fn aim(&mut self, scene: &Scene, sight: Option<Sight>, reach: f32) {
        self.hovered = sight.and_then(|sight| {
            let vertex = self.snaps.then(|| scene.vertex_near(sight, reach.into())).flatten();
            Some(Mark { position: vertex.or_else(|| Some(scene.hit(sight)?.position))?, is_vertex: vertex.is_some() })
        });
    }

    /// A third mark begins anew.
    pub fn mark(&mut self, scene: &Scene) {
        let Some(mark) = self.hovered.filter(|mark| self.marks != [*mark]) else { return };
        if self.marks.len() == 2 {
            self.marks.clear();
        }
        self.marks.push(mark);
        self.seconds = scene.settings.time;
    }

    /// Marks would be left behind by what moves. They outlast hiding and cutting, by which one gets at a second point.
    pub fn follow(&mut self, scene: &Scene) {
        self.hovered = None;
        if scene.settings.time != self.seconds {
            self.marks.clear();
        }
    }

    /// The two marks, or the first and the pointer.
    pub fn ends(&self) -> Option<[DVec3; 2]> {
        Some([self.marks.first()?.position, self.marks.get(1).or(self.hovered.as_ref())?.position])
    }
}
