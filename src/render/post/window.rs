//! Shows the finished picture in the window. The panel can so be redrawn without redrawing the scene.

use crate::Result;
use crate::gpu::{Attachment, Commands, Descriptor, DescriptorPools, Image, Rendering, Start, Use};
use crate::render::context::{Filter, Tools, draw_filter};
use crate::render::shared::*;
use glam::UVec2;

pub struct Target<'a> {
    pub image: &'a Image,
    pub is_srgb: bool,
    /// Where the picture goes. A smaller one is stretched to it.
    pub corner: UVec2,
    pub size: UVec2,
}

pub fn record(
    commands: &mut Commands,
    tools: &Tools,
    picture: Option<&Image>,
    target: Target,
    draw_over: impl FnOnce(&mut Rendering) -> Result<()>,
) -> Result<()> {
    // Like any object, the pool outlives the commands that use it.
    let mut pools = DescriptorPools::new(&tools.layouts.filter);
    commands.pass("window", |commands| {
        picture.inspect(|picture| commands.transition(picture, Use::Sampled));
        let color =
            Attachment { start: Start::Cleared([0.02, 0.02, 0.02, 1.0]), ..Attachment::overwritten(target.image) };
        let mut rendering = commands.render_to(&[color], None, None)?;
        if let Some(picture) = picture {
            let mut filter = Filter::new(&WINDOW_FRAG, &[]);
            filter.variant.encoding = if target.is_srgb { ENCODING_SRGB } else { ENCODING_NONE };
            rendering.set_viewport(target.corner, target.size);
            draw_filter(
                &mut rendering,
                tools,
                &WINDOW_VERT,
                &filter,
                pools.allocate("picture", &[Descriptor::Image(picture); 2])?,
            )?;
        }
        rendering.labelled("panel", draw_over)
    })
}
