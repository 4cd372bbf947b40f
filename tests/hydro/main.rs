//! Remapping whole hydro states.

#[path = "../common/mod.rs"]
mod common;

mod accuracy;
mod blocks;
mod by_corner;
mod cold;
mod memory;
mod properties;
mod refusals;
mod state;
mod symmetry;
mod totals;
mod walls;
