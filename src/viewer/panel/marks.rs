//! What is drawn over the picture to go with its camera: the axes, the ruler and the lines around caps.

use crate::geometry::section::Plane;
use crate::scene::{Camera, Scene, Section};
use crate::viewer::tools::{Ruler, Selected, Unit};
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke};
use glam::{DVec3, Vec2, Vec3};

/// Of the square in the picture's top right corner.
pub const AXES_SIDE: f32 = 84.0;
const ORANGE: Color32 = Color32::from_rgb(255, 153, 26);
const YELLOW: Color32 = Color32::from_rgb(255, 225, 70);

/// A painter over the picture.
pub struct Marks<'a> {
    pub painter: Painter,
    pub picture: Rect,
    pub camera: &'a Camera,
}

impl Marks<'_> {
    fn place_of(&self, point: DVec3) -> Option<Pos2> {
        let Vec2 { x, y } = self.camera.offset_of(point)? * self.picture.height();
        Some(self.picture.center() + egui::vec2(x, y))
    }

    pub fn axes(&self) {
        const COLORS: [Color32; 3] =
            [Color32::from_rgb(240, 95, 95), Color32::from_rgb(115, 205, 95), Color32::from_rgb(100, 155, 255)];
        let center = self.picture.right_top() + 0.5 * egui::vec2(-AXES_SIDE, AXES_SIDE);
        let seen = Vec3::AXES.map(|axis| self.camera.world_from_view().transpose() * axis);
        let mut far_to_near = [0, 1, 2];
        far_to_near.sort_by(|&a, &b| seen[a].z.total_cmp(&seen[b].z));
        self.painter.circle_filled(center, 0.44 * AXES_SIDE, Color32::from_black_alpha(70));
        for axis in far_to_near {
            let tip = center + 0.32 * AXES_SIDE * egui::vec2(seen[axis].x, -seen[axis].y);
            self.painter.line_segment([center, tip], Stroke::new(2.0, COLORS[axis]));
            self.painter.circle_filled(tip, 7.5, COLORS[axis]);
            let name = Section::AXES[axis].to_uppercase();
            self.painter.text(tip, Align2::CENTER_CENTER, name, FontId::monospace(10.5), Color32::BLACK);
        }
    }

    /// They tell a cap from a surface, and one part's from the next. From the side that is cut away, nothing hides them.
    pub fn contours(&self, scene: &Scene) {
        const MOST_POINTS: usize = 200_000;
        let faces_us = |plane: &Plane| match self.camera.ortho_height {
            Some(_) => plane.normal.dot(self.camera.world_from_view().z_axis.into()) > 1e-3,
            None => plane.height(self.camera.position) > 0.0,
        };
        if !scene.plane.as_ref().is_some_and(faces_us)
            || scene.contours.iter().map(Vec::len).sum::<usize>() > MOST_POINTS
        {
            return;
        }
        let stroke = Stroke::new(1.2, Color32::from_rgb(200, 30, 40));
        for contour in scene.contours.iter() {
            let mut places: Vec<_> =
                contour.iter().chain(contour.first()).map(|&it| self.place_of(it.into())).collect();
            places.dedup_by(|place, last| place.zip(*last).is_some_and(|(place, last)| place.distance(last) < 1.0));
            for run in places.split(Option::is_none) {
                self.painter.line(run.iter().flatten().copied().collect(), stroke);
            }
        }
    }

    /// Only triangles get an outline, so points and lines get a box.
    pub fn selection(&self, selected: &Selected) {
        if selected.triangles > 0 || selected.bounds.is_empty() {
            return;
        }
        let corners = selected.bounds.corners().map(|corner| self.place_of(corner.into()));
        for (from, to) in
            (0..8).flat_map(|from| [1, 2, 4].map(|axis| (from, from | axis))).filter(|(from, to)| from != to)
        {
            if let (Some(from), Some(to)) = (corners[from], corners[to]) {
                self.painter.line_segment([from, to], Stroke::new(1.5, ORANGE));
            }
        }
    }

    pub fn ruler(&self, ruler: &Ruler, unit: Unit) {
        let dark = |width| Stroke::new(width, Color32::from_black_alpha(200));
        let line =
            ruler.ends().and_then(|[from, to]| Some(([self.place_of(from)?, self.place_of(to)?], from.distance(to))));
        if let Some((ends, _)) = line {
            self.painter.line_segment(ends, dark(4.0));
            self.painter.line_segment(ends, Stroke::new(2.0, YELLOW));
        }
        for mark in ruler.marks.iter().chain(&ruler.hovered) {
            let Some(place) = self.place_of(mark.position) else { continue };
            if mark.is_vertex {
                let square = Rect::from_center_size(place, egui::Vec2::splat(8.0));
                self.painter.rect(square, 0.0, YELLOW, dark(1.5), egui::StrokeKind::Outside);
            } else {
                self.painter.circle(place, 4.0, YELLOW, dark(1.5));
            }
        }
        if let Some(([from, to], length)) = line.filter(|&(_, length)| length > 0.0) {
            let label = self.painter.layout_no_wrap(unit.length(length), FontId::proportional(14.0), Color32::WHITE);
            let place = Align2::CENTER_BOTTOM.anchor_size(from.lerp(to, 0.5) - egui::vec2(0.0, 12.0), label.size());
            self.painter.rect_filled(place.expand(4.0), 4.0, Color32::from_black_alpha(220));
            self.painter.galley(place.min, label, Color32::WHITE);
        }
    }
}
