//! What a camera sees from close by, found by a few rays before the frame is planned. Cascades are fitted to that, and
//! the studio lights it. A model that is seen whole needs no ray.

use super::placed::Placed;
use super::sequence;
use crate::geometry::ray::Ray;
use crate::geometry::{Bounds, ramp};
use crate::scene::{Camera, Light, LightKind, Scene};
use glam::{Vec2, Vec3};

/// One ray that hits or misses must change the light by too little to notice.
const SIGHTS: u32 = 160;
/// From each point that is seen. It is in the open once two of them reach the sky.
const SKY_RAYS: u32 = 8;
const OPENINGS: usize = 2;
/// The scene's box reaches this far, in half pictures from the middle, where a view starts to be close and where it is.
/// A box is loose around a framed model, and so goes somewhat past the picture.
const WHOLE_TO_CLOSE: [f32; 2] = [1.7, 3.0];
/// A model that covers less of the picture has too few rays on it to be judged by them alone.
const LEAST_COVER: f32 = 0.2;
/// The shares of the model in view that are cut off from the sky, where it starts to count as indoors and where it is.
const OPEN_TO_SHUT_IN: [f32; 2] = [0.12, 0.7];
/// Fewer of them make the light that leaks into corners worth stopping.
const NO_INTERIOR_TO_SOME: [f32; 2] = [0.05, 0.3];

/// A point that is seen.
#[derive(Clone, Copy)]
pub struct Spot {
    /// A little off its surface.
    pub position: Vec3,
    pub normal: Vec3,
    pub albedo: Vec3,
    /// The height of the view at its depth.
    pub view_height: f32,
    /// From 0 in the open, to 1 where it sees no sky.
    pub darkness: f32,
    is_ground: bool,
}

impl Spot {
    /// The direction and the distance.
    pub fn way_to(&self, light: &Light) -> (Vec3, f32) {
        match light.kind {
            LightKind::Directional => (-light.direction, f32::INFINITY),
            LightKind::Point | LightKind::Spot => (light.position - self.position).normalize_and_length(),
        }
    }

    pub fn is_lit_by(&self, scene: &Scene, light: &Light) -> bool {
        let (way, distance) = self.way_to(light);
        way.dot(self.normal) > 0.0 && !scene.blocks(Ray::new(self.position, way), distance)
    }
}

#[derive(Default)]
pub struct Survey {
    /// From 0, where the scene is seen whole, to 1.
    pub closeness: f32,
    /// The mean over what is seen of the model.
    pub darkness: f32,
    /// From 0 in the open, to 1 in a room or a tunnel.
    pub shut_in: f32,
    /// The same, but it is 1 as soon as a good part of that is indoors.
    pub interior: f32,
    pub spots: Vec<Spot>,
}

impl Survey {
    pub fn new(scene: &Scene, camera: &Camera, aspect: f32) -> Self {
        let placed = Placed::all(scene);
        let frustum =
            Frustum::new(scene, camera, aspect, placed.iter().map(|it| it.bounds).collect::<Bounds>().or_unit());
        let overflow = without_floor(&placed).corners().map(|corner| frustum.overflow(corner));
        let closeness = ramp(WHOLE_TO_CLOSE, overflow.into_iter().fold(0.0, f32::max));
        if closeness == 0.0 || placed.is_empty() {
            return Self::default();
        }
        let spots: Vec<_> = (0..SIGHTS).filter_map(|index| frustum.spot(scene, index)).collect();
        let on_model = (spots.iter().filter(|spot| !spot.is_ground).count() as f32).max(LEAST_COVER * SIGHTS as f32);
        let darkness = spots.iter().map(|spot| spot.darkness).sum::<f32>() / on_model;
        let [shut_in, interior] = [OPEN_TO_SHUT_IN, NO_INTERIOR_TO_SOME].map(|range| closeness * ramp(range, darkness));
        Self { closeness, darkness, shut_in, interior, spots }
    }

    /// The mean over the picture, in which the background counts as 0.
    pub fn share(&self, value: impl Fn(&Spot) -> f32) -> f32 {
        self.spots.iter().map(value).sum::<f32>() / SIGHTS as f32
    }

    /// The mean over what is cut off from the sky. There must be some.
    pub fn mean_in_the_dark(&self, value: impl Fn(&Spot) -> f32) -> f32 {
        self.share(|spot| spot.darkness * value(spot)) / self.share(|spot| spot.darkness)
    }

    /// The least height of the view at anything that is seen.
    pub fn least_view_height(&self) -> f32 {
        self.spots.iter().map(|spot| spot.view_height).fold(f32::INFINITY, f32::min)
    }
}

/// A model on a floor that runs to the horizon is still seen whole.
fn without_floor(placed: &[Placed]) -> Bounds {
    let largest = (0..placed.len()).max_by(|&a, &b| placed[a].bounds.radius().total_cmp(&placed[b].bounds.radius()));
    let floor = largest.filter(|&index| placed.len() > 1 && placed[index].plane().is_some());
    let others = (0..placed.len()).filter(|&index| Some(index) != floor);
    others.map(|index| placed[index].bounds).collect::<Bounds>().or_unit()
}

/// The whole picture's view, with no pixels. A `Viewpoint` is of one tile and one sample, which all share a survey.
struct Frustum<'a> {
    camera: &'a Camera,
    axes: glam::Mat3,
    /// Half the view's width and height; under perspective, at distance 1.
    reach: Vec2,
    /// The depth at which the view begins.
    near: f32,
    bounds: Bounds,
}

impl<'a> Frustum<'a> {
    fn new(scene: &Scene, camera: &'a Camera, aspect: f32, bounds: Bounds) -> Self {
        let axes = camera.world_from_view();
        let half_height = 0.5 * camera.view_height_at(1.0);
        let before_all = bounds.span_along(-axes.z_axis).0 + camera.position.dot(axes.z_axis) - 0.01 * bounds.radius();
        let least = if camera.ortho_height.is_some() { before_all } else { 0.0 };
        let near = scene.settings.near.map_or(least, |near| near.max(least));
        Self { camera, axes, reach: half_height * Vec2::new(camera.aspect.unwrap_or(aspect), 1.0), near, bounds }
    }

    fn widening_at(&self, depth: f32) -> f32 {
        if self.camera.ortho_height.is_some() { 1.0 } else { depth }
    }

    /// The view's axis meets the picture here, from −1 to 1 and with y up.
    fn axis_place(&self) -> Vec2 {
        self.camera.shift * Vec2::new(2.0, -2.0)
    }

    /// How many half pictures from the middle a point is seen.
    fn overflow(&self, point: Vec3) -> f32 {
        let seen = self.axes.transpose() * (point - self.camera.position);
        let place = seen.truncate() / (self.reach * self.widening_at(-seen.z)) + self.axis_place();
        if -seen.z > self.near { place.abs().max_element() } else { f32::MAX }
    }

    fn spot(&self, scene: &Scene, index: u32) -> Option<Spot> {
        // The nearest ground is at the very edge, so the sights go a little past that.
        let place = 1.04 * (2.0 * sequence::square_point(index) - 1.0) - self.axis_place();
        let point_at = |depth| self.axes * (place * self.reach * self.widening_at(depth)).extend(-depth);
        let way = self.axes * (place * self.reach * (self.widening_at(1.0) - self.widening_at(0.0))).extend(-1.0);
        let ray = Ray::new(self.camera.position + point_at(self.near), way);
        let landing = scene.first_seen(ray);
        let to_ground = Some((self.bounds.min.y - ray.origin.y) / way.y)
            .filter(|&distance| scene.environment.ground && way.y < 0.0 && distance > 0.0);
        let distance = landing.map(|it| it.distance).or(to_ground)?;
        let view_height = self.camera.view_height_at(self.near + distance);
        let (normal, albedo) = landing.map_or((Vec3::Y, Vec3::ZERO), |it| (it.normal, it.albedo));
        let rounding = 4e-6 * (ray.origin.abs().max_element() + distance);
        let position = ray.at(distance) + normal * (1e-3 * view_height).max(rounding);
        let darkness = landing.map_or(0.0, |_| darkness_at(scene, position, normal, index));
        Some(Spot { position, normal, albedo, view_height, darkness, is_ground: landing.is_none() })
    }
}

fn darkness_at(scene: &Scene, position: Vec3, normal: Vec3, sight: u32) -> f32 {
    let (across, up) = normal.any_orthonormal_pair();
    let is_open = |&index: &u32| {
        // A disc's points, lifted to the hemisphere, are as dense as the cosine.
        let on_disc = sequence::disc_point(sight * SKY_RAYS + index);
        let way = across * on_disc.x + up * on_disc.y + normal * (1.0 - on_disc.length_squared()).max(0.0).sqrt();
        !scene.blocks(Ray::new(position, way), f32::INFINITY)
    };
    1.0 - (0..SKY_RAYS).filter(is_open).take(OPENINGS).count() as f32 / OPENINGS as f32
}
