//! The flux methods, and transport on a fixed mesh.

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
pub mod refusals;
mod substeps;
mod support;
mod transport;
