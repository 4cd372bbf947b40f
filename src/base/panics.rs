//! Turns a fault in the library into an error, so that it cannot unwind through a host or a thread pool.
//!
//! A Rust host sees the panic in its own hook, as it would any other. A C or Fortran host has no hook, and must
//! not be printed into, so the C interface calls [`report_quietly`].

use std::cell::Cell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::error::{Result, fail};

/// Text padded with zeros. A fixed buffer needs no memory, which may have run out, and no destructor.
type SourceLine = [u8; 128];

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
    static PANICKED_AT: Cell<SourceLine> = const { Cell::new([0; size_of::<SourceLine>()]) };
}

/// Runs `body`, and turns a panic into an `Internal` error.
pub(crate) fn contain(body: &mut dyn FnMut() -> Result) -> Result {
    let was_contained = IS_CONTAINED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    IS_CONTAINED.set(was_contained);
    outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        let place = PANICKED_AT.replace([0; size_of::<SourceLine>()]);
        let place = str::from_utf8(&place).unwrap_or_default().trim_end_matches('\0');
        fail!(Internal, "internal error{place}, please report it: {text}")
    })
}

/// From now on a contained panic prints nothing, and its error says where it arose.
///
/// This sets the hook of the Rust runtime inside `libremap`. Should a Rust program share that runtime, its own
/// panics still reach the hook that it had. It waits for no other thread, since in a forked child that may be gone.
pub(crate) fn report_quietly() {
    type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;
    static CLAIMED: AtomicBool = AtomicBool::new(false);
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();
    if CLAIMED.load(Relaxed) || std::thread::panicking() || CLAIMED.swap(true, Relaxed) {
        return;
    }
    PREVIOUS.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| match PREVIOUS.get() {
        Some(previous) if !IS_CONTAINED.get() => previous(info),
        _ => note_place(info),
    }));
}

fn note_place(info: &PanicHookInfo) {
    let mut place = [0; size_of::<SourceLine>()];
    if let Some(location) = info.location() {
        // A dependency's path is long, and only its end matters.
        let file = location.file().as_bytes();
        let tail = str::from_utf8(&file[file.len().saturating_sub(96)..]).unwrap_or_default();
        // What does not fit is left out.
        let _ = write!(&mut place[..], " at {tail}:{}", location.line());
    }
    PANICKED_AT.set(place);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn a_panic_becomes_an_error_with_its_text_and_its_place() {
        report_quietly();
        let (error, line) = (contain(&mut || panic!("row {}", 7)).unwrap_err(), line!());
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert_eq!(
            error.to_string(),
            format!("internal error at {}:{line}, please report it: row 7", file!())
        );
        assert!(!IS_CONTAINED.get());
    }
}
