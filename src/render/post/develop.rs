//! Tone mapping and encoding, for frames that pass through linear light.

use crate::Result;
use crate::gpu::{Attachment, Commands, Gpu, Image, ImageDescription, Use};
use crate::render::Output;
use crate::render::context::{Context, Filter};
use crate::render::plan::Plan;
use crate::render::shared::*;
use std::rc::Rc;

/// The image that holds the finished picture.
pub fn picture<'a>(slot: &'a mut Option<Image>, gpu: &Rc<Gpu>, plan: &Plan) -> Result<&'a Image> {
    let uses = &[Use::ColorTarget, Use::Sampled, Use::CopySource];
    Image::keep_in(slot, gpu, "picture", ImageDescription::new(plan.shot.size, plan.shot.output.format(), uses))
}

pub fn record(commands: &mut Commands, context: &Context, light: &Image, slot: &mut Option<Image>) -> Result<()> {
    let (plan, settings) = (context.plan, &context.plan.scene.settings);
    let target = picture(slot, &commands.gpu, plan)?;
    let sources = [light];
    let mut filter = Filter::new(&DEVELOP_FRAG, &sources);
    filter.variant.encoding = plan.encoding;
    if settings.transparent && plan.shot.output == Output::Display {
        filter.variant.background = BACKGROUND_TRANSPARENT;
    }
    (filter.data.exposure, filter.data.gamma) = (settings.exposure_stops.exp2(), settings.gamma);
    commands.pass("tone map", |commands| context.filter(commands, filter, Attachment::overwritten(target)))
}
