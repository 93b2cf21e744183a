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
    pub outline_pixels: f32,
}

pub fn record(
    commands: &mut Commands,
    tools: &Tools,
    [picture, selection]: [Option<&Image>; 2],
    target: Target,
    draw_over: impl FnOnce(&mut Rendering) -> Result<()>,
) -> Result<()> {
    // Like any object, the pool outlives the commands that use it.
    let mut pools = DescriptorPools::new(&tools.layouts.filter);
    commands.pass("window", |commands| {
        [picture, selection].into_iter().flatten().for_each(|image| commands.transition(image, Use::Sampled));
        let color =
            Attachment { start: Start::Cleared([0.02, 0.02, 0.02, 1.0]), ..Attachment::overwritten(target.image) };
        let mut rendering = commands.render_to(&[color], None, None)?;
        if let Some(picture) = picture {
            let mut filter = Filter::new(&WINDOW_FRAG, &[]);
            filter.variant.encoding = if target.is_srgb { ENCODING_SRGB } else { ENCODING_NONE };
            if let Some(selection) = selection {
                let texels_a_pixel = selection.description.size.y as f32 / target.size.y as f32;
                (filter.variant.outlined, filter.data.size) = (true, (target.outline_pixels * texels_a_pixel).max(1.0));
            }
            rendering.set_viewport(target.corner, target.size);
            draw_filter(
                &mut rendering,
                tools,
                &WINDOW_VERT,
                &filter,
                pools.allocate("picture", &[picture, selection.unwrap_or(picture)].map(Descriptor::Image))?,
            )?;
        }
        rendering.labelled("panel", draw_over)
    })
}
