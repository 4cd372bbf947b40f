//! The verification's experiments, at their smaller sizes.

use remap::{Remap, Result};

use super::{cavity, experiments};
use crate::verify::table::Table;

fn check<T>(experiment: impl FnOnce(&mut Table) -> Result<T>) {
    let mut table = Table::default();
    experiment(&mut table).unwrap();
    table.assert_all_met();
}

#[test]
fn the_ring_in_a_box() {
    check(|table| experiments::ring_in_a_box(table, 2));
}

#[test]
fn six_distorted_grids() {
    check(experiments::distorted_grids);
}

#[test]
fn the_volume_error_falls_in_three_dimensions() {
    check(|table| experiments::spheres(table, &[12, 24]));
}

#[test]
fn moving_grids_beat_uniform_ones() {
    check(|table| experiments::advection(table, 1));
}

#[test]
fn an_orbiting_ring_leaves_no_lasting_shear() {
    let (_, least) = experiments::orbit(&mut Remap::new(32, 32).unwrap(), 32, 8).unwrap();
    assert!(least.iter().all(|&angle| angle > 20.0) && (least[7] - least[2]).abs() < 0.5, "{least:?}");
}

/// Ghia, Ghia and Shin give -0.1034 at Re = 100.
#[test]
fn a_slow_cavity_flow_on_a_moving_grid() {
    let psi = cavity::Cavity::run(28, 100.0, 12.0, true).unwrap().vortex().psi;
    assert!((psi / -0.1034 - 1.0).abs() < 0.02, "{psi}");
}
