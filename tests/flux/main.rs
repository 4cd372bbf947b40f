//! The flux methods, and transport on a fixed mesh.

#[path = "../common/mod.rs"]
mod common;

mod blocks;
mod boundaries;
mod hydro;
mod linked;
mod magnitudes;
mod memory;
mod noh;
mod papers;
mod properties;
mod published;
mod refusals;
mod state;
mod substeps;
mod transport;
