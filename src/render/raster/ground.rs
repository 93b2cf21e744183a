//! The unseen ground that catches shadows.

use crate::Result;
use crate::geometry::Bounds;
use crate::gpu::Rendering;
use crate::render::context::Context;
use crate::render::plan::Plan;
use crate::render::shared::*;
use crate::scene::LightKind;
use glam::{Vec3, Vec4};

pub fn draw(rendering: &mut Rendering, context: &Context) -> Result<()> {
    if !context.plan.has_ground {
        return Ok(());
    }
    rendering.labelled("ground", |rendering| {
        // On a plain ground the grain of too few taps would show.
        let variant = Variant { soft_shadow_taps: 2 * context.plan.variant.soft_shadow_taps, ..context.plan.variant };
        let pipeline = match context.plan.cpu.may_carry_uniforms {
            true => context.scene_pipeline(&CARRYING_GROUND_VERT, &CARRYING_GROUND_FRAG, variant),
            false => context.scene_pipeline(&GROUND_VERT, &GROUND_FRAG, variant),
        };
        rendering.use_pipeline(&context.tools.pipelines, &pipeline)?;
        rendering.set_culling(ash::vk::CullModeFlags::BACK, false);
        rendering.draw(6);
        Ok(())
    })
}

/// The rectangle that shadows can reach, as the least x and z and then the greatest.
pub fn extent(plan: &Plan, height: f32) -> Vec4 {
    let (bounds, radius) = (plan.bounds, plan.bounds.radius());
    let shadow_of = |corner: Vec3, light: &crate::scene::Light| {
        let way = if light.kind == LightKind::Directional {
            light.direction
        } else {
            (corner - light.position).normalize_or_zero()
        };
        corner + way * ((corner.y - height) / (-way.y).max(0.01)).min(4.0 * radius)
    };
    let lights = plan.scene.all_lights().filter(|light| light.shadows);
    let shadows: Bounds = lights
        .flat_map(|light| bounds.corners().map(|corner| shadow_of(corner, light)))
        .chain(bounds.corners())
        .collect();
    // The sky shades all around, so refinement takes in much more.
    let margin = if plan.shot.sample.is_some() {
        0.8 * shadows.size().max_element()
    } else {
        0.06 * shadows.size().max_element()
    };
    Vec4::new(shadows.min.x - margin, shadows.min.z - margin, shadows.max.x + margin, shadows.max.z + margin)
}
