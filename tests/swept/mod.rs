//! The swept methods. What they share with the others for hydro states is in `hydro`, and for transport in `flux`.

mod accuracy;
mod blocks;
mod bounds;
mod invariance;
mod memory;
mod refusals;
mod shapes;
mod support;
