//! Status codes, and the message of each thread's last failure.

use std::cell::Cell;
use std::ffi::c_char;

use crate::{Error, ErrorKind};

/// The call succeeded.
pub const REMAP_OK: i32 = 0;
/// A required pointer is NULL or misaligned.
pub const REMAP_ERROR_NULL_POINTER: i32 = 1;
/// A count, shape or stride is out of range or does not fit the mesh.
pub const REMAP_ERROR_BAD_SIZE: i32 = 2;
/// An option has a value that it cannot take, such as an unknown constant.
pub const REMAP_ERROR_BAD_OPTION: i32 = 3;
/// An input is NaN, infinite, or so large that arithmetic on it would overflow.
pub const REMAP_ERROR_NOT_FINITE: i32 = 4;
/// A density or mass is below its floor, which is zero by default.
pub const REMAP_ERROR_NEGATIVE_DENSITY: i32 = 5;
/// A cell is inverted or crosses itself.
pub const REMAP_ERROR_TANGLED_CELL: i32 = 6;
/// An output shares memory with another array, other than by being its own input.
pub const REMAP_ERROR_OVERLAPPING_ARRAYS: i32 = 7;
/// The call needs data that has not been set, or that a failure or a changed option withdrew.
pub const REMAP_ERROR_OUT_OF_ORDER: i32 = 8;
/// A face of a closed boundary swept too much of its cell.
pub const REMAP_ERROR_BOUNDARY_MOVED: i32 = 9;
/// Periodic sides are unpaired, or are not translates of each other.
pub const REMAP_ERROR_NOT_PERIODIC: i32 = 10;
/// The stencil or the motion reaches past the ghost cells.
pub const REMAP_ERROR_TOO_FEW_GHOSTS: i32 = 11;
/// A node has a negative radius in r-z geometry.
pub const REMAP_ERROR_NEGATIVE_RADIUS: i32 = 12;
/// The cells' node lists do not form a mesh.
pub const REMAP_ERROR_BAD_CONNECTIVITY: i32 = 13;
/// An input is finite but breaks the call's rules, such as a monitor that is not positive.
pub const REMAP_ERROR_BAD_VALUE: i32 = 14;
/// The options are each valid but do not work together, or on this mesh or processor.
pub const REMAP_ERROR_UNSUPPORTED: i32 = 15;
/// Memory could not be had.
pub const REMAP_ERROR_OUT_OF_MEMORY: i32 = 16;
/// A thread could not be started.
pub const REMAP_ERROR_NO_THREAD: i32 = 17;
/// A fault in the library. Please report it.
pub const REMAP_ERROR_INTERNAL: i32 = 18;

/// A fixed buffer has no destructor, so it can be used while a thread or the process is ending.
const MESSAGE_BYTES: usize = 512;

thread_local! {
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
}

/// Keeps the error's message for `remap_last_error`, and returns its status.
pub(super) fn report(error: &Error) -> i32 {
    let mut message = [0; MESSAGE_BYTES];
    // Writing stops when the buffer is full, which leaves the final zero.
    let _ = std::io::Write::write_fmt(&mut &mut message[..MESSAGE_BYTES - 1], format_args!("{error}"));
    MESSAGE.set(message);
    match error.kind() {
        ErrorKind::NullPointer => REMAP_ERROR_NULL_POINTER,
        ErrorKind::BadSize => REMAP_ERROR_BAD_SIZE,
        ErrorKind::BadOption => REMAP_ERROR_BAD_OPTION,
        ErrorKind::NotFinite => REMAP_ERROR_NOT_FINITE,
        ErrorKind::NegativeDensity => REMAP_ERROR_NEGATIVE_DENSITY,
        ErrorKind::TangledCell => REMAP_ERROR_TANGLED_CELL,
        ErrorKind::OverlappingArrays => REMAP_ERROR_OVERLAPPING_ARRAYS,
        ErrorKind::OutOfOrder => REMAP_ERROR_OUT_OF_ORDER,
        ErrorKind::BoundaryMoved => REMAP_ERROR_BOUNDARY_MOVED,
        ErrorKind::NotPeriodic => REMAP_ERROR_NOT_PERIODIC,
        ErrorKind::TooFewGhosts => REMAP_ERROR_TOO_FEW_GHOSTS,
        ErrorKind::NegativeRadius => REMAP_ERROR_NEGATIVE_RADIUS,
        ErrorKind::BadConnectivity => REMAP_ERROR_BAD_CONNECTIVITY,
        ErrorKind::BadValue => REMAP_ERROR_BAD_VALUE,
        ErrorKind::Unsupported => REMAP_ERROR_UNSUPPORTED,
        ErrorKind::OutOfMemory => REMAP_ERROR_OUT_OF_MEMORY,
        ErrorKind::NoThread => REMAP_ERROR_NO_THREAD,
        ErrorKind::Internal => REMAP_ERROR_INTERNAL,
    }
}

/// This thread's last failure in words, or "" if it has had none. Never NULL.
///
/// A call that succeeds leaves the text alone; the thread's next failure overwrites it.
#[unsafe(no_mangle)]
pub extern "C" fn remap_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast())
}

/// The library's version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn remap_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
