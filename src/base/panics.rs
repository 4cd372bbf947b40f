//! Turns a fault in the library into an error, so that it cannot unwind through a host or a thread pool.
//!
//! Only a panic hook is told where a panic arose, and Rust's default hook prints. So:
//! - A Rust host's own hook is left in place. It sees our panics as it does any other, with their file and line.
//! - A C or Fortran host has no hook, and nothing may be printed. The C interface calls [`report_quietly`], and the
//!   error's message then has the file and line.

use std::cell::Cell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::error::{Result, fail};

type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;

/// " at file:line", padded with zeros. A fixed buffer needs no destructor, and no memory, which may have run out.
type SourceLine = [u8; 128];

const UNKNOWN: SourceLine = [0; size_of::<SourceLine>()];

/// A dependency's path is long, so only this many bytes of its end are kept.
const PATH_BYTES: usize = 96;

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
    static PANICKED_AT: Cell<SourceLine> = const { Cell::new(UNKNOWN) };
}

/// Runs `body`, and turns a panic into an `Internal` error. It sees only this thread, so each helper calls it too.
pub(crate) fn contain(body: &mut dyn FnMut() -> Result) -> Result {
    let was_contained = IS_CONTAINED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    IS_CONTAINED.set(was_contained);
    outcome.unwrap_or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let literal = payload.downcast_ref::<&str>().copied();
        let text = formatted.or(literal).unwrap_or("no message");
        let at = PANICKED_AT.replace(UNKNOWN);
        let at = str::from_utf8(&at).unwrap_or_default().trim_end_matches('\0');
        fail!(Internal, "internal error{at}, please report it: {text}")
    })
}

/// Unless the program has set a panic hook, a contained panic from now on prints nothing, and its error says where
/// it arose. Any other panic still goes to the default hook.
///
/// Only the first call does anything. Later ones do not wait for it, since in a forked child its thread may be gone.
pub(crate) fn report_quietly() {
    static IS_CALLED: AtomicBool = AtomicBool::new(false);
    // A static keeps our hook free of captures, so that it is not allocated.
    static DEFAULT_HOOK: OnceLock<Hook> = OnceLock::new();
    if IS_CALLED.load(Relaxed) || std::thread::panicking() || IS_CALLED.swap(true, Relaxed) {
        return;
    }
    // Rust cannot be asked whether a hook is set. Taking one leaves the default, so take two and compare them.
    let found = panic::take_hook();
    let default = panic::take_hook();
    if !std::ptr::eq(&*found, &*default) {
        return panic::set_hook(found);
    }
    DEFAULT_HOOK.get_or_init(|| default);
    panic::set_hook(Box::new(|info| match DEFAULT_HOOK.get() {
        Some(default) if !IS_CONTAINED.get() => default(info),
        _ => PANICKED_AT.set(source_line(info)),
    }));
}

fn source_line(info: &PanicHookInfo) -> SourceLine {
    let mut text = UNKNOWN;
    if let Some(location) = info.location() {
        let path = location.file();
        let start = path.len().saturating_sub(PATH_BYTES);
        let tail = (start..path.len()).find_map(|start| path.get(start..)).unwrap_or_default();
        // This cannot fail: the buffer is long enough for the tail and any line number.
        let _ = write!(&mut text[..], " at {tail}:{}", location.line());
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    // The hook belongs to the process, so its tests are in `ffi::guard`, which gives each a process.
    #[test]
    fn a_panic_becomes_an_error_with_its_text() {
        let row = std::hint::black_box(7);
        let bodies: [&mut dyn FnMut() -> Result; 3] =
            [&mut || panic!("row {row}"), &mut || panic!("literal"), &mut || panic::panic_any(0)];
        for (body, text) in bodies.into_iter().zip(["row 7", "literal", "no message"]) {
            let error = contain(body).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Internal);
            assert!(error.to_string().ends_with(&format!("please report it: {text}")), "{error}");
            assert!(!IS_CONTAINED.get());
        }
    }
}
