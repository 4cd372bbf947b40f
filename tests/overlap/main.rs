//! The overlap method against exact arithmetic, and against everything that a host is promised.

#[path = "../common/mod.rs"]
mod common;

mod meshes;
