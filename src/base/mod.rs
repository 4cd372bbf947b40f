//! What every module stands on. Nothing here knows about meshes or remapping.

mod cores;
pub(crate) mod error;
pub(crate) mod exec;
pub(crate) mod jagged;
pub(crate) mod lanes;
pub(crate) mod memory;
pub(crate) mod panics;
pub(crate) mod range;
pub(crate) mod simd;
pub(crate) mod workers;
