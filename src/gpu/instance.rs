//! The Vulkan instance, its layers, and the log of validation messages.

use super::{Checked, loader};
use crate::{Error, Result};
use ash::{ext, khr, vk};
use std::env::consts::OS;
use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, PoisonError};
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";
const RENDERDOC_LAYER: &CStr = c"VK_LAYER_RENDERDOC_Capture";

/// What the validation layer has said. A clone outlives the device, and so also hears of leaked objects.
#[derive(Clone, Default)]
pub struct ValidationLog(Arc<Mutex<Vec<String>>>);

impl ValidationLog {
    /// Fails with the messages since the last check, if there are any.
    pub fn check(&self) -> Result<()> {
        let messages = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if messages.is_empty() { Ok(()) } else { Err(Error::Validation(messages)) }
    }
}

pub(super) struct Instance {
    pub raw: ash::Instance,
    pub entry: ash::Entry,
    pub has_debug_utils: bool,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    log: ValidationLog,
}

impl Instance {
    pub fn new(log: Option<&ValidationLog>, capture: bool, window: Option<&Window>) -> Result<Self> {
        let entry = loader::load()?;
        let layers = choose_layers(&entry, log.is_some(), capture)?;
        let offered = extension_names(&entry, None)?;
        let offers = |name: &CStr| offered.iter().any(|offer| offer.as_c_str() == name);

        let mut extensions = Vec::new();
        if let Some(window) = window {
            let display = window.display_handle().map_err(window_error)?.as_raw();
            extensions.extend(ash_window::enumerate_required_extensions(display).checked("draw in this window")?);
        }
        let has_debug_utils = log.is_some() || offers(ext::debug_utils::NAME);
        extensions.extend(has_debug_utils.then_some(ext::debug_utils::NAME.as_ptr()));
        // Without this, the loader hides MoltenVK.
        let portable = offers(khr::portability_enumeration::NAME) && !capture;
        extensions.extend(portable.then_some(khr::portability_enumeration::NAME.as_ptr()));

        let application =
            vk::ApplicationInfo::default().application_name(c"shadelight").api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application).enabled_layer_names(&layers);
        if portable {
            info.flags |= vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
        }
        let kept_log = log.cloned().unwrap_or_default();
        let mut messenger_info = messenger_info(&kept_log);
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut features = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        if log.is_some() {
            extensions.push(ext::validation_features::NAME.as_ptr());
            info = info.push_next(&mut features).push_next(&mut messenger_info);
        }
        // SAFETY: all that `info` points to lives until the call returns, and the log lives as long as `Self`.
        let raw = match unsafe { entry.create_instance(&info.enabled_extension_names(&extensions), None) } {
            Err(vk::Result::ERROR_INCOMPATIBLE_DRIVER | vk::Result::ERROR_EXTENSION_NOT_PRESENT) => {
                return Err(Error::Device(format!("there is no Vulkan driver; {}", loader::driver_advice(OS))));
            }
            other => other.checked("start")?,
        };
        let mut instance = Self { raw, entry, has_debug_utils, messenger: None, log: kept_log };
        if log.is_some() {
            let info = self::messenger_info(&instance.log);
            // SAFETY: the extension is enabled, and `drop` destroys the messenger before the log.
            let messenger = unsafe { instance.debug_utils().create_debug_utils_messenger(&info, None) };
            instance.messenger = Some(messenger.checked("listen to the validation layer")?);
        }
        Ok(instance)
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }

    pub fn surfaces(&self) -> khr::surface::Instance {
        khr::surface::Instance::new(&self.entry, &self.raw)
    }

    /// # Safety
    /// The caller destroys the surface before the window and this instance.
    pub unsafe fn create_surface(&self, window: &Window) -> Result<vk::SurfaceKHR> {
        let display = window.display_handle().map_err(window_error)?.as_raw();
        let handle = window.window_handle().map_err(window_error)?.as_raw();
        // SAFETY: both handles come from a live window, and `new` enabled the extensions for its display.
        unsafe { ash_window::create_surface(&self.entry, &self.raw, display, handle, None) }.checked("make a surface")
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: devices and surfaces keep the instance alive, so none is left.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils().destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

fn window_error(error: winit::raw_window_handle::HandleError) -> Error {
    Error::Device(format!("the window cannot be drawn in: {error}"))
}

fn extension_names(entry: &ash::Entry, layer: Option<&CStr>) -> Result<Vec<std::ffi::CString>> {
    // SAFETY: the loader is alive, and any layer named is one that it listed.
    let found = unsafe { entry.enumerate_instance_extension_properties(layer) }.checked("list its extensions")?;
    Ok(found.iter().filter_map(|extension| extension.extension_name_as_c_str().ok()).map(CStr::to_owned).collect())
}

fn choose_layers(entry: &ash::Entry, validate: bool, capture: bool) -> Result<Vec<*const std::ffi::c_char>> {
    let wanted = [
        (capture, RENDERDOC_LAYER, loader::renderdoc_advice(OS)),
        (validate, VALIDATION_LAYER, loader::validation_advice(OS)),
    ];
    let mut layers = Vec::new();
    for (_, name, advice) in wanted.into_iter().filter(|(wanted, ..)| *wanted) {
        // SAFETY: the loader is alive.
        let offered = unsafe { entry.enumerate_instance_layer_properties() }.checked("list its layers")?;
        if !offered.iter().any(|layer| layer.layer_name_as_c_str() == Ok(name)) {
            return Err(Error::Device(advice.into()));
        }
        layers.push(name.as_ptr());
    }
    Ok(layers)
}

fn messenger_info(log: &ValidationLog) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
    use vk::{DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};
    // General messages come from the loader, about drivers that we do not use.
    vk::DebugUtilsMessengerCreateInfoEXT::default()
        .message_severity(Severity::WARNING | Severity::ERROR)
        .message_type(Kind::VALIDATION | Kind::PERFORMANCE)
        .pfn_user_callback(Some(on_message))
        .user_data(Arc::as_ptr(&log.0).cast_mut().cast())
}

unsafe extern "system" fn on_message(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT,
    log: *mut c_void,
) -> vk::Bool32 {
    const MOST_KEPT: usize = 20;
    // SAFETY: the layer passes valid data, and the pointer that `messenger_info` gave it.
    let (id, text, log) =
        unsafe { ((*data).message_id_name_as_c_str(), (*data).message_as_c_str(), &*log.cast::<Mutex<Vec<String>>>()) };
    let mut messages = log.lock().unwrap_or_else(PoisonError::into_inner);
    if messages.len() < MOST_KEPT {
        messages.push(format!(
            "{}: {}",
            id.unwrap_or_default().to_string_lossy(),
            text.unwrap_or_default().to_string_lossy()
        ));
    }
    vk::FALSE
}
