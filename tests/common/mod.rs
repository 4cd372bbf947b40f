//! The meshes, fields and checks that the areas share.

pub mod allocations;
pub mod checks;
pub mod generators;
pub mod mesh;
pub mod process;
pub mod state;
