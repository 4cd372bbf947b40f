//! Remapping whole hydro states.

mod accuracy;
pub mod blocks;
mod by_corner;
mod cold;
mod curved_walls;
mod floors;
mod memory;
pub mod pistons;
mod properties;
mod refusals;
mod rounded_walls;
mod spheres;
pub mod state;
mod symmetry;
mod totals;
mod tracers;
mod walls;
pub mod weights;
