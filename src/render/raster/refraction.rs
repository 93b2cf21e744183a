//! What glass looks into: the scene behind it, drawn first on its own, and the back faces by which light leaves it.

use super::{forward, peeling, surfaces};
use crate::Result;
use crate::gpu::{Attachment, Commands, DepthMode, Image, ImageDescription, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::{Context, LIGHT_FORMAT};
use crate::render::draw_list::{BackFaces, Batch};
use crate::render::material_data::is_rough_glass;
use crate::render::shared::{ALPHA_BLEND, GLASS_EXIT_FRAG, GLASS_VERT, Variant};
use crate::scene::Material;
use ash::vk::Format;

#[derive(Default)]
pub struct Behind {
    /// The passes draw into the first, and read its copy, which has mip levels for rough glass and for lenses.
    canvas: Option<Image>,
    color: Option<Image>,
    depth: Option<Image>,
    exits: Option<Image>,
    exit_depth: Option<Image>,
    layers: peeling::Layers,
}

impl Behind {
    /// Returns `images` with those that glass reads.
    pub fn record<'a>(
        &'a mut self,
        commands: &mut Commands,
        context: &Context,
        images: FrameImages<'a>,
    ) -> Result<FrameImages<'a>> {
        let (gpu, plan) = (commands.gpu.clone(), context.plan);
        if plan.glass_layers == 0 {
            return Ok(images);
        }
        if plan.shot.behind_glass().is_some() {
            let [behind_color, behind_depth, glass_exits] = [&self.color, &self.depth, &self.exits].map(Option::as_ref);
            return Ok(FrameImages { behind_color, behind_depth, glass_exits, ..images });
        }
        let material = |batch: &Batch| &plan.scene.materials[batch.object.material];
        let image = |format, uses| ImageDescription::new(plan.shot.size, format, uses);
        let canvas = image(LIGHT_FORMAT, &[Use::ColorTarget, Use::CopySource]);
        let canvas = Image::keep_in(&mut self.canvas, &gpu, "canvas behind the glass", canvas)?;
        let copy = image(LIGHT_FORMAT, &[Use::CopySource, Use::CopyTarget, Use::Sampled]);
        let has_solids = plan.draws.glass.iter().map(material).any(Material::is_solid_glass);
        // Refinement averages what a lens makes smaller.
        let blurs = plan.draws.glass.iter().map(material).any(is_rough_glass) || (has_solids && !plan.variant.refining);
        let copy = if blurs { copy.with_mip_chain() } else { copy };
        let color = Image::keep_in(&mut self.color, &gpu, "behind the glass", copy)?;
        let depths = image(gpu.capabilities.depth_format, &[Use::DepthTarget, Use::Sampled]);
        let depth = Image::keep_in(&mut self.depth, &gpu, "depth behind the glass", depths)?;
        let exits = image(Format::R32G32B32A32_SFLOAT, &[Use::ColorTarget, Use::Sampled]);
        let exits = has_solids.then(|| Image::keep_in(&mut self.exits, &gpu, "glass exits", exits)).transpose()?;
        let for_glass =
            FrameImages { behind_color: Some(color), behind_depth: Some(depth), glass_exits: exits, ..images };

        // A sample's later bands look into the pictures that its first one made.
        if plan.band().is_some_and(|rows| rows.start > 0) {
            return Ok(for_glass);
        }
        if let Some(exits) = exits {
            let exit_depth = Image::keep_in(&mut self.exit_depth, &gpu, "depth of the glass exits", depths)?;
            commands.pass("glass exits", |commands| draw_exits(commands, context, exits, exit_depth))?;
        }
        commands.pass("refraction", |commands| {
            let target = Attachment { start: forward::start(plan), ..Attachment::overwritten(canvas) };
            commands.render_in_bands(&[target], Attachment::cleared(depth, 0.0), None, |rendering| {
                context.bind_frame(rendering, images)?;
                forward::draw_opaque_world(rendering, context, &context.plan.draws.opaque)
            })?;
            commands.transition(depth, Use::Sampled);
            commands.copy_for_sampling(canvas, color)
        })?;
        if plan.glass_layers > 1 {
            let pass = FarGlass { context, images: for_glass, canvas, color, depth };
            commands.pass("far glass", |commands| pass.record(commands, &mut self.layers))?;
        }
        Ok(for_glass)
    }
}

fn draw_exits(commands: &mut Commands, context: &Context, exits: &Image, depth: &Image) -> Result<()> {
    let plan = context.plan;
    let solids = plan.draws.glass.iter().filter(|it| plan.scene.materials[it.object.material].is_solid_glass());
    // With the winding turned, culling leaves the back faces.
    let backs: Vec<_> =
        solids.map(|it| Batch { back_faces: BackFaces::Culled, is_mirrored: !it.is_mirrored, ..it.clone() }).collect();
    let mut rendering =
        commands.render_to(&[Attachment::cleared(exits, 0.0)], Some(Attachment::cleared(depth, 0.0)), None)?;
    context.bind_frame(&mut rendering, FrameImages::default())?;
    surfaces::draw(&mut rendering, context, &backs, plan.variant, |pipeline, _| {
        surfaces::set_shaders(pipeline, &GLASS_VERT, &GLASS_EXIT_FRAG)
    })?;
    drop(rendering);
    commands.transition(exits, Use::Sampled);
    Ok(())
}

/// Adds to the picture the glass and the blended surfaces that lie behind the nearest glass.
struct FarGlass<'a> {
    context: &'a Context<'a>,
    images: FrameImages<'a>,
    canvas: &'a Image,
    color: &'a Image,
    depth: &'a Image,
}

impl FarGlass<'_> {
    fn record(&self, commands: &mut Commands, layers: &mut peeling::Layers) -> Result<()> {
        let plan = self.context.plan;
        // The back of a solid is no layer: its front finds that by itself.
        let mut fronts = plan.draws.glass.clone();
        for batch in fronts.iter_mut().filter(|it| plan.scene.materials[it.object.material].is_solid_glass()) {
            batch.back_faces = BackFaces::Culled;
        }
        let layers = layers.peel(commands, self.context, &fronts, plan.glass_layers, None)?;
        for [nearer, layer] in layers.array_windows().rev() {
            self.draw(commands, &fronts, layer, DepthMode::Equal)?;
            // So that the nearer glass's rays land on it.
            peeling::draw_depth(
                commands,
                self.context,
                &fronts,
                Some(nearer),
                Attachment::continued(self.depth),
                None,
            )?;
            commands.transition(self.depth, Use::Sampled);
        }
        if !plan.draws.blended.is_empty() {
            self.draw(commands, &plan.draws.blended, layers[0], DepthMode::Behind)?;
        }
        Ok(())
    }

    fn draw(&self, commands: &mut Commands, batches: &[Batch], layer: &Image, depth: DepthMode) -> Result<()> {
        let mut rendering =
            commands.render_to(&[Attachment::continued(self.canvas)], Some(Attachment::continued(layer)), None)?;
        self.context.bind_frame(&mut rendering, self.images)?;
        let variant = Variant { peeling: true, ..self.context.plan.variant };
        surfaces::draw(&mut rendering, self.context, batches, variant, |pipeline, variant| {
            (pipeline.blends, pipeline.depth) = (variant.alpha == ALPHA_BLEND, depth)
        })?;
        drop(rendering);
        commands.copy_for_sampling(self.canvas, self.color)
    }
}
