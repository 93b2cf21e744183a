//! Finding the Vulkan loader, and what to tell someone who has none.

use crate::{Error, Result};
use std::env::consts::OS;
use std::path::{Path, PathBuf};

pub(super) fn load() -> Result<ash::Entry> {
    // SAFETY: a Vulkan loader or driver has no initializers with preconditions, and the entry keeps it loaded.
    let load_from = |path: PathBuf| unsafe { ash::Entry::load_from(path) }.ok();
    let sdk = std::env::var_os("VULKAN_SDK").map(PathBuf::from);
    // SAFETY: as above.
    let entry = unsafe { ash::Entry::load() }.ok();
    entry
        .or_else(|| other_places(OS, sdk.as_deref()).into_iter().find_map(load_from))
        .ok_or_else(|| Error::Device(format!("there is no Vulkan loader; {}", driver_advice(OS))))
}

/// Where the system's own search does not look. With no loader at all, MoltenVK can stand in for one.
pub(super) fn other_places(system: &str, sdk: Option<&Path>) -> Vec<PathBuf> {
    let (names, folders): (&[&str], &[&str]) = match system {
        "macos" => {
            (&["libvulkan.1.dylib", "libMoltenVK.dylib"], &["/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib"])
        }
        "windows" => return Vec::new(),
        _ => (&["libvulkan.so.1"], &[]),
    };
    let sdk = sdk.filter(|folder| folder.has_root()).map(|folder| folder.join("lib"));
    let folders: Vec<_> = sdk.into_iter().chain(folders.iter().map(PathBuf::from)).collect();
    names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name))).collect()
}

pub(super) fn driver_advice(system: &str) -> &'static str {
    match system {
        "macos" => "install MoltenVK (brew install molten-vk vulkan-loader), or the SDK from https://vulkan.lunarg.com",
        "windows" => "install the latest driver from your GPU's maker, which includes Vulkan",
        _ => {
            "install your GPU's Vulkan driver, or Mesa's lavapipe, which needs no GPU \
             (Debian and Ubuntu: apt install libvulkan1 mesa-vulkan-drivers)"
        }
    }
}

pub(super) fn validation_advice(system: &str) -> &'static str {
    match system {
        "macos" | "windows" => "the validation layer is not installed; it is in the SDK from https://vulkan.lunarg.com",
        _ => "the validation layer is not installed (Debian and Ubuntu: apt install vulkan-validationlayers)",
    }
}

pub(super) fn renderdoc_advice(system: &str) -> &'static str {
    match system {
        "macos" => "RenderDoc does not run on macOS, so nothing can be captured",
        "windows" => "RenderDoc is not installed; get it from https://renderdoc.org and run with --capture PATH",
        _ => {
            "RenderDoc is not installed; get it from https://renderdoc.org \
             (Debian and Ubuntu: apt install renderdoc) and run with --capture PATH"
        }
    }
}
