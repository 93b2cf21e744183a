//! Shading a very large picture in pieces, none of which is too long for a submission.

use super::{Attachment, Commands, Rendering};
use crate::Result;
use std::ops::Range;

impl Commands {
    /// As `render_to`, for shading that is dear. `draw` is called once for each band.
    pub fn render_in_bands(
        &mut self,
        colors: &[Attachment],
        depth: Attachment,
        rows: Option<Range<u32>>,
        mut draw: impl FnMut(&mut Rendering) -> Result<()>,
    ) -> Result<()> {
        let size = depth.image.description.size;
        let rows = rows.unwrap_or(0..size.y);
        // Half, which leaves room for the band's triangles.
        let most = (self.gpu.capabilities.work_limit / 2 / u64::from(size.x)).clamp(1, size.y.into()) as u32;
        for start in rows.clone().step_by(most as usize) {
            let band = start..rows.end.min(start + most);
            self.make_room_for(u64::from(size.x) * band.len() as u64)?;
            draw(&mut self.render_to(colors, Some(depth), Some(band))?)?;
        }
        Ok(())
    }
}
