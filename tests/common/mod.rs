//! Meshes and checks that the test binaries share, through `#[path = "../common/mod.rs"] mod common;`.

#![allow(dead_code, reason = "each test binary uses a part")]

pub mod checks;
pub mod generators;
pub mod mesh;
