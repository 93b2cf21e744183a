//! The forward pass of an opaque scene with MSAA, on a CPU driver, where each sample is dear.
//!
//! The sky and the ground have no edges, so they go straight into the picture. Only the objects get samples, which are
//! resolved over that within the rectangle around them.

use super::late_light::{Parted, Stored};
use super::{ground, sky, surfaces};
use crate::Result;
use crate::gpu::{Attachment, Commands, Image, Start};
use crate::render::area::Area;
use crate::render::bindings::FrameImages;
use crate::render::context::{Context, Filter};
use crate::render::shared::RESOLVE_LIT_FRAG;

/// The lit samples share their image with the stored normals.
pub fn record(
    commands: &mut Commands,
    context: &Context,
    images: FrameImages,
    (opaque, samples): (&Parted, Stored),
    picture: &Image,
) -> Result<()> {
    if opaque.has_late() {
        opaque.store(commands, context, images, samples)?;
    }
    if !opaque.others.is_empty() {
        let start = if opaque.has_late() { Start::Unchanged } else { Start::Cleared([0.0; 4]) };
        let [color, depth] =
            [samples.normals, samples.depths].map(|it| Attachment { start, ..Attachment::overwritten(it) });
        commands.pass("forward", |commands| {
            let rendering = &mut commands.render_to(&[color], Some(depth), None)?;
            context.bind_frame(rendering, images)?;
            rendering
                .labelled("opaque", |it| surfaces::draw(it, context, &opaque.others, context.plan.variant, |_, _| ()))
        })?;
    }
    commands.pass("background", |commands| draw_background(commands, context, images, picture))?;
    if opaque.has_late() {
        opaque.light(commands, context, images, samples, Attachment::continued(picture))?;
    }

    let (area, sources) = (Area::of(context.plan, &opaque.others), [samples.normals]);
    if area.pixel_count() == 0 {
        return Ok(());
    }
    let filter = Filter { over: Some(area), ..Filter::new(&RESOLVE_LIT_FRAG, &sources) };
    commands.pass("resolve", |commands| context.filter(commands, filter, Attachment::continued(picture)))
}

fn draw_background(commands: &mut Commands, context: &Context, images: FrameImages, picture: &Image) -> Result<()> {
    let black = Attachment { start: Start::Cleared([0.0, 0.0, 0.0, 1.0]), ..Attachment::overwritten(picture) };
    let rendering = &mut commands.render_to(&[black], None, None)?;
    context.bind_frame(rendering, images)?;
    sky::draw(rendering, context)?;
    ground::draw(rendering, context)
}
