//! What the engine keeps between calls for hydro states, totals and floors.

use super::choices::VelocityLimiter;
use crate::arrays::work::WorkMemory;
use crate::cell_loop::driver::LoopMemory;
use crate::hydro::corner_weights::CornerWeights;
use crate::hydro::driver::HydroMemory;

#[derive(Default)]
pub(super) struct Floors {
    pub density: f64,
    pub energy: f64,
}

#[derive(Default)]
pub(super) struct Totals {
    /// By `Quantity`.
    pub chosen: [bool; 4],
    pub staged: WorkMemory,
    pub loops: LoopMemory,
}

#[derive(Default)]
pub(super) struct Hydro<const D: usize> {
    pub skips_energy_fix: bool,
    pub velocity_limiter: VelocityLimiter,
    pub deficit: f64,
    pub weights: CornerWeights,
    pub memory: HydroMemory<D>,
}
