//! Where a scene is seen from.

use super::checks::{self, wrong};
use super::scene::Scene;
use crate::scene::{CalibratedCamera, Camera, Choices, ExtraLight, Pick, Side, Spread};
use crate::{Error, Result, limits};
use glam::{DVec3, Vec2, Vec3};

/// What is not given stays, or is fitted to the scene.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placement {
    pub side: Option<Side>,
    pub position: Option<DVec3>,
    pub target: Option<DVec3>,
    pub fov_degrees: Option<f32>,
    pub is_orthographic: bool,
}

impl Scene {
    /// Frames the scene from one side, in whatever picture is drawn. The studio's lights turn with the camera.
    pub fn look_from(&mut self, side: Side) {
        let camera = Camera { shift: Vec2::ZERO, aspect: None, ..self.document.scene.camera };
        self.move_camera(camera.seen_from(side));
    }

    /// Places a camera with perspective, and this vertical field of view. The studio's lights turn with it.
    pub fn look_at(&mut self, position: [f64; 3], target: [f64; 3], up: [f64; 3], fov_degrees: f32) -> Result<()> {
        Camera::check_fov(fov_degrees).map_err(wrong)?;
        let camera = Camera {
            position: self.world_from_scene.undo(checks::point("the camera's position", position)?),
            target: self.world_from_scene.undo(checks::point("the camera's target", target)?),
            up: checks::direction("the camera's up", up)?,
            fov_degrees,
            is_framing: false,
            ..Camera::default()
        };
        check_sight(&camera).map_err(wrong)?;
        self.move_camera(camera);
        Ok(())
    }

    /// Takes the perspective from the camera, and keeps the size of what is at its target.
    pub fn make_orthographic(&mut self) {
        self.hold_camera(self.document.scene.camera.with_ortho(true));
    }

    /// The names of its models' own cameras.
    pub fn camera_names(&self) -> Vec<String> {
        let cameras = self.document.scene.models().into_iter().flat_map(|model| &model.cameras);
        cameras.map(|lens| lens.name.clone()).collect()
    }

    /// Looks through one of those, by its name or its index, and moves with it. The studio's lights turn to it.
    pub fn use_camera(&mut self, name: &str) -> Result<()> {
        self.choose(Choices { camera: Some(Pick::from(name)), ..Choices::default() })?;
        self.light_the_side_in_view();
        Ok(())
    }

    /// Sets the camera by its pose and intrinsics. The lights stay where they are, so that all such views agree: the
    /// studio then always shines from below too, and adds no lamp indoors.
    pub fn set_camera(&mut self, camera: &CalibratedCamera) -> Result<()> {
        let camera = self.camera_in_scene(&camera.checked().map_err(wrong)?);
        check_sight(&camera).map_err(wrong)?;
        self.hold_camera(camera);
        self.set_extra_light(ExtraLight::Below);
        Ok(())
    }

    /// The camera that a picture of this size is drawn with, however it was set.
    pub fn camera(&self, width: u32, height: u32) -> Result<CalibratedCamera> {
        limits::check_picture_size(width, height, limits::OUTPUT_SIDE).map_err(wrong)?;
        let camera = self.document.scene.camera_for(width as f32 / height as f32);
        Ok(CalibratedCamera::of(&camera, [width, height].into(), self.world_from_scene))
    }

    /// Cameras around the middle of [`bounds`](Self::bounds), for [`set_camera`](Self::set_camera).
    pub fn cameras_around(&self, spread: &Spread) -> Result<Vec<CalibratedCamera>> {
        self.cameras_around_all(spread, &[self.time()])
    }

    /// Each sees all the poses at these times.
    pub(crate) fn cameras_around_all(&self, spread: &Spread, times: &[f32]) -> Result<Vec<CalibratedCamera>> {
        let scene = &self.document.scene;
        let bounds = scene.bounds_over(times).or_unit();
        let farthest = scene.outline_over(times).map(|point| point.distance(bounds.center())).fold(0.0, f32::max);
        let radius = if farthest > 0.0 { farthest } else { bounds.radius() };
        let world = self.world_from_scene;
        spread.cameras(world.apply(bounds.center()), world.scale * f64::from(radius)).map_err(wrong)
    }

    pub(crate) fn camera_in_scene(&self, camera: &CalibratedCamera) -> Camera {
        camera.in_scene(self.world_from_scene, self.document.scene.bounds().or_unit())
    }

    /// For a picture of this shape.
    pub(crate) fn place_camera(&mut self, placement: Placement, aspect: f32) -> Result<()> {
        let (scene, before) = (&self.document.scene, self.document.scene.camera);
        let mut camera = Camera {
            fov_degrees: placement.fov_degrees.unwrap_or(before.fov_degrees),
            ..placement.side.map_or(before, |side| before.seen_from(side))
        };
        if placement.position.or(placement.target).is_some() {
            let framed = if camera.is_framing { camera.framing(|| scene.outline(), aspect) } else { camera };
            let middle = if before.is_framing { scene.bounds().or_unit().center() } else { framed.target };
            let inward = |point| self.world_from_scene.undo(point);
            camera = Camera {
                position: placement.position.map_or(framed.position, inward),
                target: placement.target.map_or(middle, inward),
                ..framed
            };
            check_sight(&camera).map_err(|cause| {
                Error::input(&self.document.input, format!("{cause}; change --camera-position or --camera-target"))
            })?;
        }
        self.move_camera(if placement.is_orthographic { camera.with_ortho(true) } else { camera });
        Ok(())
    }

    /// It no longer moves with a model's camera.
    fn hold_camera(&mut self, camera: Camera) {
        self.document.scene.release_camera();
        self.document.scene.camera = camera;
    }

    fn move_camera(&mut self, camera: Camera) {
        if camera != self.document.scene.camera {
            self.hold_camera(camera);
        }
        self.light_the_side_in_view();
    }

    /// Only where the studio's lights are on.
    fn set_extra_light(&mut self, extra_light: ExtraLight) {
        let environment = &mut self.document.scene.environment;
        if self.document.is_studio && environment.extra_light != ExtraLight::None {
            environment.extra_light = extra_light;
        }
    }

    fn light_the_side_in_view(&mut self) {
        self.set_extra_light(ExtraLight::AsNeeded);
        if self.document.is_studio {
            let bearing = self.document.scene.camera.bearing();
            self.document.scene.turn_lights(bearing - self.lit_from, Vec3::ZERO);
            self.lit_from = bearing;
        }
    }
}

fn check_sight(camera: &Camera) -> Result<(), &'static str> {
    if camera.position.abs().max_element() > 1000.0 * limits::COORDINATE {
        return Err("the camera is too far from the scene");
    }
    let back = (camera.position - camera.target).try_normalize();
    back.map(drop).ok_or("the camera is at its target, so it looks nowhere")
}
