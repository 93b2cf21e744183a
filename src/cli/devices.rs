//! `shadelight devices`.

use super::outcome::Outcome;
use super::terminal;

pub fn run() -> Outcome {
    for device in crate::gpu::list_devices()? {
        let obstacle =
            device.obstacle.as_ref().map(|obstacle| format!("; cannot be used: {obstacle}")).unwrap_or_default();
        terminal::say(format_args!(
            "{}  {}: {}, Vulkan {}{obstacle}",
            device.index,
            device.name,
            device.kind_name(),
            device.version()
        ))?;
    }
    Ok(())
}
