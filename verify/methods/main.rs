//! Reruns the experiments behind the remap methods and limiters, and draws the pictures of docs/methods.md.
//!
//! Arguments choose among the parts; with none, all run.

#[path = "../common/mod.rs"]
mod common;

mod choice;
mod grid;
mod limiters;
mod rotation;
mod shen_lv;

use std::process::ExitCode;

use common::picture::{Panel, save};
use common::table::Table;
use grid::Depth;

type Part = fn(&mut Table, Depth) -> Vec<Panel>;

fn main() -> std::io::Result<ExitCode> {
    let parts: [(&str, Part); 4] = [
        ("rotation", rotation::check),
        ("limiters", limiters::check),
        ("choice", choice::check),
        ("corner-transport", shen_lv::check),
    ];
    let chosen = Vec::from_iter(std::env::args().skip(1));
    let mut table = Table::default();
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            save(&format!("methods-{name}"), &part(&mut table, Depth::Full), 4)?;
        }
    }
    Ok(table.finish())
}
