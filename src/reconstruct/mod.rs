//! From cell means to a bounded linear profile in each cell: gradients and limiters.
//!
//! 1. [`gradient`] fits a gradient to the means of a cell's neighbours.
//! 2. [`limiter`] scales it by `phi`, so that the profile stays in range at the cell's corners. A new limiter is a
//!    variant of `Scheme` there, and both routes of `transfer` then have it.
//! 3. [`velocity`] makes the profiles of a hydro state agree; [`state`] says which tracers those are.
//! 4. [`linked`] gives tracers that must add up one common factor.
//! 5. [`piecewise`] bounds the pieces of a cell, for the limiters that do not bound its corners.
//!
//! On a polar grid in r-z, [`sector`] revises steps 1 and 3 for a state whose velocity is limited as a vector.
//!
//! [`schemes`] says which of these each tracer of a batch gets. Every formula is written once, over the lane type.

pub(crate) mod gradient;
pub(crate) mod limiter;
pub(crate) mod linked;
pub(crate) mod piecewise;
pub(crate) mod schemes;
pub(crate) mod sector;
pub(crate) mod state;
pub(crate) mod velocity;
