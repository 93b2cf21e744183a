//! Texture coordinates projected from a proxy around an object.

use crate::geometry::Bounds;
use crate::geometry::cube::{face_axes, face_toward};
use glam::{Affine3A, Mat3, Vec2, Vec3, Vec3Swizzles};
use std::f32::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Proxy {
    Planar,
    Cylindrical,
    Spherical,
    Box,
}

/// How a point of the surface finds the proxy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Ray {
    ProxyNormal,
    Center,
    SurfaceNormal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    pub proxy: Proxy,
    pub ray: Ray,
    /// Into the space where the proxy has radius 1.
    pub proxy_from_object: Affine3A,
}

impl Projection {
    /// A plane lies across the thinnest axis, and faces +z where there is none.
    pub fn around(bounds: Bounds, proxy: Proxy, ray: Ray) -> Self {
        let half = (0.5 * bounds.or_unit().size()).max(Vec3::splat(1e-3 * bounds.or_unit().radius()));
        let reach = match proxy {
            Proxy::Planar | Proxy::Box => half,
            Proxy::Cylindrical => Vec3::new(half.xz().length(), half.y, half.xz().length()),
            Proxy::Spherical => Vec3::splat(half.length()),
        };
        let facing = match proxy {
            Proxy::Planar if half.y < 0.99 * half.z && half.y <= half.x => Mat3::from_rotation_x(0.5 * PI),
            Proxy::Planar if half.x < 0.99 * half.z => Mat3::from_rotation_y(-0.5 * PI),
            _ => Mat3::IDENTITY,
        };
        let proxy_from_object = Affine3A::from_mat3(facing * Mat3::from_diagonal(reach.recip()))
            * Affine3A::from_translation(-bounds.center());
        Self { proxy, ray, proxy_from_object }
    }

    /// What `projection.glsl` does for each fragment, for the vertices that a displacement map moves.
    pub fn coordinates(&self, position: Vec3, normal: Vec3) -> Vec2 {
        let (point, normal) =
            (self.proxy_from_object.transform_point3(position), self.proxy_from_object.transform_vector3(normal));
        let exit = if self.ray == Ray::SurfaceNormal {
            normal / (1.0 - normal.signum() * point).max(Vec3::splat(1e-4))
        } else {
            point
        };
        let axes = face_axes(if self.proxy == Proxy::Box { face_toward(exit) } else { 4 });
        let round = Vec3::new(1.0, if self.proxy == Proxy::Spherical { 1.0 } else { 0.0 }, 1.0);
        let ray = match (self.ray, self.proxy) {
            (Ray::SurfaceNormal, _) => normal,
            (Ray::Center, _) => point,
            (Ray::ProxyNormal, Proxy::Spherical | Proxy::Cylindrical) => point * round,
            (Ray::ProxyNormal, Proxy::Planar | Proxy::Box) => axes.z_axis,
        }
        .normalize_or_zero();
        if matches!(self.proxy, Proxy::Planar | Proxy::Box) {
            let (point, ray) = (axes.transpose() * point, axes.transpose() * ray);
            return 0.5
                + Vec2::new(0.5, -0.5)
                    * (point.xy() + ray.xy() * (1.0 - ray.z.signum() * point.z) / ray.z.abs().max(1e-4));
        }
        let (a, b) = ((ray * round).length_squared().max(1e-8), (point * round).dot(ray));
        let hit = point + ray * ((b * b - a * ((point * round).length_squared() - 1.0)).max(0.0).sqrt() - b) / a;
        let height = if self.proxy == Proxy::Spherical { hit.y.atan2(hit.xz().length()) / PI } else { 0.5 * hit.y };
        0.5 + Vec2::new(hit.x.atan2(hit.z) / TAU, height)
    }
}
