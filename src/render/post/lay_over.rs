//! Rasterized light over traced light.

use crate::Result;
use crate::gpu::{Attachment, Commands, Image, ImageDescription, Use};
use crate::render::context::{Context, Filter};
use crate::render::shared::LAY_OVER_FRAG;

/// With nothing beneath, `upper` is all.
pub fn record<'a>(
    commands: &mut Commands,
    context: &Context,
    upper: &'a Image,
    lower: Option<&Image>,
    slot: &'a mut Option<Image>,
) -> Result<&'a Image> {
    let Some(lower) = lower else { return Ok(upper) };
    let description = ImageDescription { uses: &[Use::ColorTarget, Use::Sampled], ..lower.description };
    let target = Image::keep_in(slot, &commands.gpu, "traced and rasterized light", description)?;
    let sources = [upper, lower];
    let filter = Filter::new(&LAY_OVER_FRAG, &sources);
    commands.pass("lay over", |commands| context.filter(commands, filter, Attachment::overwritten(target)))?;
    Ok(target)
}
