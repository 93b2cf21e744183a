//! Calling a decoder that we did not write.

/// A panic on damaged data becomes its error, so that it cannot end a batch or the viewer.
pub fn guarded<T>(decode: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode)).unwrap_or_else(|_| Err("it is damaged".into()))
}
