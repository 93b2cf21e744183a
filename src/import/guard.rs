//! Calling a decoder that we did not write.

use std::cell::Cell;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// A panic on damaged data becomes its error, so that it cannot end a batch or the viewer.
pub fn guarded<T>(decode: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode));
    IS_GUARDED.set(was_guarded);
    outcome.unwrap_or_else(|_| Err("it is damaged".into()))
}

/// Keeps those panics off the terminal. It holds for the whole process, so it is the program's to call.
pub fn silence_guarded_panics() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match IS_GUARDED.get() {
        true => log::debug!("{}", crate::error::printable(&panic.to_string())),
        false => print(panic),
    }));
}

/// As `guarded`, for a decoder that recurses as deep as our limits let a file go: more than a usual stack holds.
pub fn on_a_deep_stack<T: Send>(work: impl FnOnce() -> Result<T, String> + Send) -> Result<T, String> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, || guarded(work));
        let thread = thread.map_err(|error| format!("there is no thread to read it on: {error}"))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
