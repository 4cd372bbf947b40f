//! The tests of the Rust interface. They are one binary, so that what they share is compiled once.

mod common;
#[path = "../verify/common/mod.rs"]
mod verify;

mod allocation;
mod costs;
mod flux;
mod hydro;
mod overlap;
mod panic_hook;
mod relax;
mod rezone;
mod soroban;
mod swept;
