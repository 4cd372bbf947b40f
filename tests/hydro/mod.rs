//! Remapping whole hydro states.

mod accuracy;
mod blocks;
mod by_corner;
mod cold;
mod curved_walls;
mod floors;
mod memory;
mod pistons;
mod properties;
mod refusals;
mod rounded_walls;
mod spheres;
mod state;
mod symmetry;
mod totals;
mod tracers;
mod walls;
mod weights;
