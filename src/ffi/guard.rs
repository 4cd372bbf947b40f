//! The one way in from C: default floating-point environment, no panic, and a status at the end.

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
