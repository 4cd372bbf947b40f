//! Keeps a fault in the library from printing into, or unwinding through, a C or Fortran host.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::error::{Result, fail};

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Runs `body`, and turns a panic into an `Internal` error without printing it.
///
/// Panics outside `body`, such as a Rust host's own, still reach the hook that was there before.
pub(crate) fn contain<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    install_hook();
    let was_quiet = QUIET.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    QUIET.set(was_quiet);
    outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        fail!(Internal, "internal error, please report it: {text}")
    })
}

/// It allocates nothing, since memory may have run out, and waits for no other thread, since in a forked
/// child that thread may be gone.
fn install_hook() {
    type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;
    static CLAIMED: AtomicBool = AtomicBool::new(false);
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();
    if CLAIMED.load(Relaxed) || std::thread::panicking() || CLAIMED.swap(true, Relaxed) {
        return;
    }
    PREVIOUS.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| match PREVIOUS.get() {
        Some(previous) if !QUIET.get() => previous(info),
        _ => (),
    }));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn a_panic_becomes_an_error_with_its_text() {
        let error = contain::<()>(|| panic!("row {}", 7)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert!(error.to_string().ends_with("row 7"));
        assert!(!QUIET.get());
    }
}
