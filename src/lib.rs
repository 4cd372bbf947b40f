//! Conservative, bounded, second-order remapping for ALE hydrocodes.

#![allow(dead_code, unused_imports, unused_macros)]

mod base;
mod ffi;

pub use base::error::{Error, ErrorKind, Result};
pub use base::simd::Simd;
