//! What every layer uses. Nothing here knows about meshes or remapping.
//!
//! - Failure: [`error`] has the error type, [`memory`] allocation that can fail, and [`panics`] contains faults.
//! - Numbers: [`lanes`] has the type that formulas are written in, [`simd`] its instruction sets, and [`range`] bounds.
//! - Threads: [`workers`] runs tasks, on the [`cores`] of the process. [`exec`] adds sums in a fixed order, and
//!   [`jagged`] is a table that threads fill at once.

mod cores;
pub(crate) mod error;
pub(crate) mod exec;
pub(crate) mod jagged;
pub(crate) mod lanes;
pub(crate) mod memory;
pub(crate) mod panics;
mod races;
pub(crate) mod range;
pub(crate) mod simd;
pub(crate) mod workers;
