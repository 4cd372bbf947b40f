//! The way in from C. It sets the default floating-point environment, stops any panic, and returns a status.

use std::ffi::c_void;

use super::status::{REMAP_OK, report};
use crate::Result;
use crate::api::binding::{contain, report_quietly};

unsafe extern "C" {
    fn remap_private_with_default_environment(body: extern "C" fn(*mut c_void), context: *mut c_void);
}

/// Runs the body of an entry point. The entry point itself must do no floating-point arithmetic.
pub(super) fn guard(body: impl FnOnce() -> Result) -> i32 {
    let mut body = Some(body);
    guard_erased(&mut || body.take().map_or(Ok(()), |body| body()))
}

/// [`guard`], compiled once for all entry points.
fn guard_erased(body: &mut dyn FnMut() -> Result) -> i32 {
    let mut status = REMAP_OK;
    with_default_environment(&mut || {
        report_quietly();
        if let Err(error) = contain(body) {
            status = report(&error);
        }
    });
    status
}

fn with_default_environment(mut body: &mut dyn FnMut()) {
    extern "C" fn call(context: *mut c_void) {
        // SAFETY: `context` is the address of `body` below, which outlives the call.
        unsafe { (*context.cast::<&mut dyn FnMut()>())() }
    }
    // SAFETY: the shim calls `call` once with `context`, and keeps neither.
    unsafe { remap_private_with_default_environment(call, (&raw mut body).cast()) }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::sync::Barrier;
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;
    use std::{env, panic, process, thread};

    use super::*;
    use crate::base::workers::Workers;
    use crate::ffi::status::{REMAP_ERROR_INTERNAL, remap_last_error};

    const FAULT_LINE: u32 = line!() + 2;
    fn fault() -> Result {
        panic!("a fault")
    }

    fn last_error() -> String {
        // SAFETY: the message ends with a zero, and is copied before this thread's next failure.
        unsafe { CStr::from_ptr(remap_last_error()) }.to_string_lossy().into()
    }

    fn message_with_source_line() -> String {
        format!("internal error at {}:{FAULT_LINE}, please report it: a fault", file!())
    }

    /// Runs the test `name` again in a process of its own, where it calls `body` with Rust's default hook in place.
    /// Returns what that printed as errors, or `None` in the new process itself.
    fn in_own_process(name: &str, body: fn()) -> Option<String> {
        const IS_CHILD: &str = "REMAP_TEST_IS_CHILD";
        if env::var_os(IS_CHILD).is_some() {
            drop(panic::take_hook());
            body();
            return None;
        }
        let output = process::Command::new(env::current_exe().unwrap())
            .args(["--exact", "--nocapture", &format!("ffi::guard::tests::{name}")])
            .env(IS_CHILD, "1")
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{errors}");
        Some(errors)
    }

    #[test]
    fn a_fault_on_any_thread_is_silent_and_gives_its_line() {
        let printed = in_own_process("a_fault_on_any_thread_is_silent_and_gives_its_line", || {
            assert_eq!(guard(fault), REMAP_ERROR_INTERNAL);
            assert_eq!(last_error(), message_with_source_line());

            let caller = thread::current().id();
            let both_threads = Barrier::new(2);
            let fail_on_helper = |_| {
                both_threads.wait();
                if thread::current().id() == caller { Ok(()) } else { fault() }
            };
            assert_eq!(guard(|| Workers::new(2)?.each(0..2, fail_on_helper)), REMAP_ERROR_INTERNAL);
            assert_eq!(last_error(), message_with_source_line());
        });
        assert_eq!(printed.unwrap_or_default(), "");
    }

    #[test]
    fn a_rust_host_keeps_its_hook() {
        in_own_process("a_rust_host_keeps_its_hook", || {
            static HEARD: AtomicUsize = AtomicUsize::new(0);
            panic::set_hook(Box::new(|_| _ = HEARD.fetch_add(1, Relaxed)));
            assert_eq!(guard(fault), REMAP_ERROR_INTERNAL);
            assert!(panic::catch_unwind(fault).is_err());
            assert_eq!(HEARD.load(Relaxed), 2);
        });
    }

    #[test]
    fn a_panic_of_the_host_is_still_printed() {
        let printed = in_own_process("a_panic_of_the_host_is_still_printed", || {
            assert_eq!(guard(|| Ok(())), REMAP_OK);
            assert!(panic::catch_unwind(fault).is_err());
        });
        assert!(printed.is_none_or(|errors| errors.contains("a fault")));
    }
}
