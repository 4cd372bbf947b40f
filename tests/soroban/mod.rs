//! CIP on Soroban grids, through the Rust interface. c_tests/ covers the C and Fortran ones.

#[path = "../../verify/soroban/setup.rs"]
mod setup;
#[path = "../../verify/soroban/smooth.rs"]
mod smooth;
#[allow(dead_code, reason = "only the short runs are made here")]
#[path = "../../verify/soroban/zalesak.rs"]
mod zalesak;

mod adaptation;
mod advection;
mod children;
mod experiments;
mod interpolation;
mod promises;
mod refusals;
mod support;

// The files from verify/ look for it under this name.
use crate::verify as common;
