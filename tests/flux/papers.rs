//! The papers' experiments on their coarsest grids. `make verify` runs them in full.

#[path = "../../verify/methods/grid.rs"]
#[allow(dead_code, reason = "the full program uses the rest")]
mod grid;
#[path = "../../verify/methods/limiters.rs"]
mod limiters;
#[path = "../../verify/methods/rotation.rs"]
mod rotation;
#[path = "../../verify/methods/shen_lv.rs"]
mod shen_lv;

use self::common::picture::Panel;
use self::common::table::Table;
use self::grid::Depth;
// The files from verify/ look for it under this name.
use crate::verify as common;

fn run(check: fn(&mut Table, Depth) -> Vec<Panel>) {
    let mut table = Table::default();
    check(&mut table, Depth::Quick);
    table.assert_all_met();
}

#[test]
fn dukowicz_and_baumgardner() {
    run(rotation::check);
}

#[test]
fn he() {
    run(limiters::check);
}

#[test]
fn shen_and_lv() {
    run(shen_lv::check);
}
