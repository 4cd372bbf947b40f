//! Short forms of the experiments of `make verify`.

use remap::soroban::Scheme;

use super::smooth;
use super::zalesak::{Mesh, Turn};
use crate::verify::table::Table;

#[test]
fn one_dimension_is_third_order() {
    let mut table = Table::default();
    smooth::one_dimension(&mut table, 3);
    table.assert_all_met();
}

#[test]
fn two_dimensions_match_their_references_and_keep_their_order_at_large_cfl() {
    let mut table = Table::default();
    smooth::two_dimensions(&mut table, 1);
    smooth::long_steps(&mut table, 100);
    table.assert_all_met();
}

#[test]
fn the_adaptive_disc_turns_at_cfl_above_ten() {
    let mut turn = Turn::start(Mesh::Adaptive, Scheme::TypeC, 100);
    turn.field.set_bounded(true);
    let score = turn.finish();
    assert!(turn.cfl > 10.0 && score.l1 < 0.16, "{} {}", turn.cfl, score.l1);
    assert!(score.range[0] >= 0.0 && score.range[1] <= 1.0, "{:?}", score.range);
}

#[test]
fn a_moving_child_halves_the_error_of_the_disc() {
    let [alone, refined] =
        [Mesh::Coarse, Mesh::Child].map(|mesh| Turn::start(mesh, Scheme::TypeC, 100).finish().l1);
    assert!(refined < 0.5 * alone, "{alone} {refined}");
}
