//! Options for some of a call's tracers.

use super::handle::{remap_t, with};
use super::pointers;

/// Makes count tracers, from number first, share one limiter factor, so that any linear relation among them
/// is preserved to round-off. Mass fractions that add up to 1 then go on doing so. The grids stay set.
///
/// It serves every method, in remap_tracers and the hydro calls. first counts from 0, whatever the index base.
/// At most 128 may be linked, and they should be in the same units. A count of 0, the default, links none.
/// A call must have all of these tracers, or none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_linked_tracers(r: *mut remap_t, first: i64, count: i64) -> i32 {
    let set = |r: &mut remap_t| {
        r.engine.set_linked_tracers(pointers::count("first", first)?, pointers::count("count", count)?)
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Gives count tracers, from number first, REMAP_LIMITER_STEEPENING, while all else keeps the handle's limiter.
/// This keeps interfaces thin without steepening a hydro state. Not for the flux methods. The grids stay set.
///
/// first counts from 0, whatever the index base. A count of 0, the default, chooses none. A call must have all
/// of these tracers, or none. Of linked tracers, all must be steepened, or none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_steepened_tracers(r: *mut remap_t, first: i64, count: i64) -> i32 {
    let set = |r: &mut remap_t| {
        r.engine.set_steepened_tracers(pointers::count("first", first)?, pointers::count("count", count)?)
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}
