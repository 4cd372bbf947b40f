//! Remapping whole hydro states.

#[path = "../common/mod.rs"]
mod common;

mod properties;
mod state;
