//! The layer behind a window on macOS.

use objc2::msg_send;
use objc2::runtime::AnyObject;
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::Window;

/// ash-window sets the scale once, so on another display the picture would be halved or cropped.
pub(super) fn follow_scale_factor(window: &Window) {
    let Ok(RawWindowHandle::AppKit(handle)) = window.window_handle().map(|it| it.as_raw()) else { return };
    // SAFETY: winit gives the handle only on the main thread, and it is a live NSView. Its `layer` is a CALayer or
    // nil, and a CGFloat has 64 bits.
    unsafe {
        let layer: *mut AnyObject = msg_send![handle.ns_view.cast::<AnyObject>().as_ref(), layer];
        if let Some(layer) = layer.as_ref() {
            let () = msg_send![layer, setContentsScale: window.scale_factor()];
        }
    }
}
