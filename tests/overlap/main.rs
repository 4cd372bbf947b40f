//! The overlap method against exact arithmetic, and against everything that a host is promised.

#[path = "../common/mod.rs"]
mod common;

mod case;
mod clipper;
mod oracle;
mod samples;
mod state;

mod accuracy;
mod blocks;
mod boundaries;
mod invariance;
mod meshes;
mod moves;
mod refusals;
mod shapes;
mod transfers;
mod wild;
