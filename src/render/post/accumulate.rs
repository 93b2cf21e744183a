//! The running mean of refined samples.

use crate::Result;
use crate::gpu::{Attachment, Commands, Image, ImageDescription, Use};
use crate::render::context::{Context, Filter};
use crate::render::shared::ACCUMULATE_FRAG;

/// Two images take turns, because blending 32-bit floats is optional in Vulkan.
#[derive(Default)]
pub struct Mean([Option<Image>; 2]);

impl Mean {
    /// Returns the light that is to be shown: an ordinary frame's own, or the mean if the sample asks for it.
    pub fn record<'a>(
        &'a mut self,
        commands: &mut Commands,
        context: &Context,
        light: &'a Image,
    ) -> Result<Option<&'a Image>> {
        let Some(sample) = &context.plan.shot.sample else { return Ok(Some(light)) };
        let size = light.description.size;
        if sample.rows.end < size.y {
            return Ok(None);
        }
        self.0.reverse();
        let [new, old] = &mut self.0;
        let description =
            ImageDescription::new(size, ash::vk::Format::R32G32B32A32_SFLOAT, &[Use::ColorTarget, Use::Sampled]);
        let new = Image::keep_in(new, &commands.gpu, "mean of the samples", description)?;
        let sources = [light, Image::keep_in(old, &commands.gpu, "mean of the samples", description)?];
        let mut filter = Filter::new(&ACCUMULATE_FRAG, &sources);
        filter.data.weight = 1.0 / (sample.index + 1) as f32;
        commands.pass("accumulate", |commands| context.filter(commands, filter, Attachment::overwritten(new)))?;
        Ok(sample.is_shown.then_some(new))
    }
}
