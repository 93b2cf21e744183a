//! Lighting small triangles once for each pixel, and not once for each triangle.
//!
//! lavapipe shades 8 fragments for a triangle however small it is, and 16 under MSAA. So there the forward pass
//! stores only the normals and tints of small ones, and another pass lights them. `stored_surface.glsl` has the format.

use super::surfaces;
use crate::Result;
use crate::gpu::{Attachment, Commands, DepthMode, Descriptor, Image, PipelineDescription, Use};
use crate::render::area::Area;
use crate::render::bindings::FrameImages;
use crate::render::context::Context;
use crate::render::draw_list::Batch;
use crate::render::shared::*;
use crate::scene::Slot;
use std::collections::BTreeMap;

/// Fewer do not repay a pass of their own.
const FEWEST_TRIANGLES: usize = 2000;

/// The opaque batches of a frame.
pub struct Parted<'a> {
    /// Those that are lit late, by their materials.
    late: BTreeMap<usize, Vec<Batch<'a>>>,
    pub others: Vec<Batch<'a>>,
}

#[derive(Clone, Copy)]
pub struct Stored<'a> {
    pub normals: &'a Image,
    pub depths: &'a Image,
    pub tints: Option<&'a Image>,
}

impl<'a> Parted<'a> {
    pub fn new(context: &Context<'a>) -> Self {
        let plan = context.plan;
        // Of the rectangle around them, for each triangle. With more, the forward pass is as quick.
        let most_pixels = if plan.quality.msaa > 1 { 48 } else { 24 };
        let are_small = |batches: &[Batch]| {
            let count: usize = batches.iter().map(Batch::triangle_count).sum();
            Area::of(plan, batches).pixel_count() < most_pixels * count
        };
        let suits = |batch: &Batch| can_be_stored(context, batch) && are_small(std::slice::from_ref(batch));
        let suited: Vec<_> = plan.draws.opaque.iter().map(|batch| (batch, suits(batch))).collect();

        let mut late = BTreeMap::<_, Vec<_>>::new();
        for &(batch, _) in suited.iter().filter(|(_, suits)| *suits) {
            late.entry(batch.object.material).or_default().push(batch.clone());
        }
        late.retain(|_, it| are_small(it) && it.iter().map(Batch::triangle_count).sum::<usize>() >= FEWEST_TRIANGLES);
        let others = suited.into_iter().filter(|&(batch, suits)| !(suits && late.contains_key(&batch.object.material)));
        Self { others: others.map(|(batch, _)| batch.clone()).collect(), late }
    }

    pub fn has_late(&self) -> bool {
        !self.late.is_empty()
    }

    /// The images that `store` fills. That for tints is made only if there are any.
    pub fn stored<'b>(
        &self,
        commands: &Commands,
        context: &Context,
        [normals, depths]: [&'b Image; 2],
        tints: &'b mut Option<Image>,
    ) -> Result<Stored<'b>> {
        let is_needed = self.late.values().any(|batches| has_tints(context, batches));
        let tints = is_needed.then(|| Image::keep_in(tints, &commands.gpu, "stored tints", normals.description));
        Ok(Stored { normals, depths, tints: tints.transpose()? })
    }

    /// Clears the images, and draws the small triangles into them.
    pub fn store(&self, commands: &mut Commands, context: &Context, images: FrameImages, to: Stored) -> Result<()> {
        let mut colors = vec![Attachment::cleared(to.normals, 0.0)];
        colors.extend(to.tints.map(Attachment::overwritten));
        let [vertex, fragment] = match to.tints {
            Some(_) => [&TINTED_STORE_SURFACE_VERT, &TINTED_STORE_SURFACE_FRAG],
            None => [&STORE_SURFACE_VERT, &STORE_SURFACE_FRAG],
        };
        // They know nothing of the lights, so the same pipelines serve for any.
        let variant = Variant { perspective: context.plan.variant.perspective, ..Variant::default() };
        commands.pass("small triangles", |commands| {
            let rendering = &mut commands.render_to(&colors, Some(Attachment::cleared(to.depths, 0.0)), None)?;
            context.bind_frame(rendering, images)?;
            for batches in self.late.values() {
                surfaces::draw(rendering, context, batches, variant, |it, _| {
                    surfaces::set_shaders(it, vertex, fragment)
                })?;
            }
            Ok(())
        })
    }

    /// Lays each material's share of each pixel over the picture.
    pub fn light(
        &self,
        commands: &mut Commands,
        context: &Context,
        images: FrameImages,
        stored: Stored,
        picture: Attachment,
    ) -> Result<()> {
        let layout = context.tools.layouts.late_pipeline.as_ref().expect("nothing is stored without it");
        let shader = if stored.normals.description.samples > 1 { &LATE_RESOLVE_FRAG } else { &LATE_LIGHT_FRAG };
        let sources = [[stored.normals], [stored.depths], [stored.tints.unwrap_or(stored.normals)]];
        let descriptors = sources.each_ref().map(|image| Descriptor::Images(image));
        let stored_set = context.streams.stored_sets.borrow_mut().allocate("stored surfaces", &descriptors)?;
        commands.pass("late light", |commands| {
            sources.iter().for_each(|[image]| commands.transition(image, Use::Sampled));
            let rendering = &mut commands.render_to(&[picture], None, None)?;
            rendering.bind_set(layout, 0, context.frame_set(images)?);
            rendering.bind_set(layout, 2, stored_set);
            for (&material, batches) in &self.late {
                let pipeline = context.scene_pipeline(&LATE_LIGHT_VERT, shader, lighting_variant(context, batches));
                let pipeline = PipelineDescription { layout, depth: DepthMode::Ignore, blends: true, ..pipeline };
                rendering.use_pipeline(&context.tools.pipelines, &pipeline)?;
                rendering.bind_set(layout, 1, context.resources.materials.all[material].set);
                rendering.push(layout, &surfaces::draw_data(context, &batches[0]));
                // An empty pixel costs over half as much as one that is lit.
                for strip in Area::strips(context.plan, batches) {
                    rendering.set_viewport(strip.corner, strip.size);
                    rendering.draw(3);
                }
            }
            Ok(())
        })
    }
}

/// Whether a normal, a tint and a depth tell all that its light depends on.
fn can_be_stored(context: &Context, batch: &Batch) -> bool {
    let plan = context.plan;
    if !plan.cpu.may_light_late || context.tools.layouts.late_pipeline.is_none() {
        return false;
    }
    let variant = surfaces::variant(context, plan.variant, batch.object);
    let diffuse_map = plan.scene.materials[batch.object.material].maps.get(&Slot::Diffuse);
    let may_pass_white = diffuse_map.is_some_and(|map| map.texture.is_float());
    batch.object.material < LATE_MATERIALS as usize
        && (variant.alpha, variant.topology) == (ALPHA_OPAQUE, TOPOLOGY_TRIANGLES)
        && variant.reflection <= REFLECTION_GGX
        && variant.shading != SHADING_GOURAUD
        && variant.maps & !(1 << MAP_DIFFUSE) == 0
        && variant.layers == 0
        && !(variant.mirror || variant.subsurface || may_pass_white)
}

fn has_tints(context: &Context, batches: &[Batch]) -> bool {
    let mut variants = batches.iter().map(|batch| surfaces::variant(context, context.plan.variant, batch.object));
    variants.any(|variant| variant.vertex_colors || variant.maps != 0)
}

/// The stored tint stands for vertex colours.
fn lighting_variant(context: &Context, batches: &[Batch]) -> Variant {
    let frame = context.plan.variant;
    let Variant { reflection, highlight, emission, .. } = surfaces::variant(context, frame, batches[0].object);
    Variant { reflection, highlight, emission, vertex_colors: has_tints(context, batches), ..frame }
}
