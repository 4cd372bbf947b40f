//! Tells a race detector how threads wait for each other, since Valgrind cannot see Rust's locks.
//!
//! Only tests/races listens. In any other program a note does nothing.

use std::ffi::{c_int, c_void};

/// tests/races/detector.c has the same list.
#[derive(Clone, Copy)]
pub(super) enum Event {
    /// The caller is about to share a loop's tasks with its helpers.
    Fork,
    /// Every thread has finished with that loop.
    Join,
    TaskStart,
    TaskEnd,
    /// This thread has locked the mutex at the note's address.
    Locked,
    /// This thread may now initialise a `OnceLock`.
    OnceStart,
    OnceEnd,
}

unsafe extern "C" {
    safe fn remap_private_note(event: c_int, address: *const c_void);
}

pub(super) fn note(event: Event) {
    note_at(event, std::ptr::null());
}

pub(super) fn note_at(event: Event, address: *const c_void) {
    remap_private_note(event as c_int, address);
}
