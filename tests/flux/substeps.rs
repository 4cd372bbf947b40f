//! Moves beyond the step limit.

use fastrand::Rng;
use remap::{Boundary, Geometry, Method, Side};

use super::support::{METHODS, Options, cells_of};
use crate::common::generators::{jittered, swirl, uniform};
use crate::common::mesh::{set_grids, volumes};
use crate::common::state::State;

#[test]
fn a_long_move_is_the_short_ones_in_turn() {
    let mut rng = Rng::with_seed(21);
    for (options, geometry) in
        Options::bounded().zip([Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY].into_iter().cycle())
    {
        let old = jittered(30, 26, 0.2, &mut rng);
        let new = old.mapped(swirl(0.15));
        let what = format!("{options:?}");
        let state = State::rough(&old, 0.1, &mut rng);
        let mut remap = options.handle(&old);
        remap.set_geometry(geometry);
        let at_once = state.carried_between(&mut remap, &old, &new);
        let count = remap.substeps().unwrap();
        assert!(count > 4, "{count}");
        state.assert_conserved_in(&at_once, &volumes(&mut remap, &old, &new), 1e-14, &what);
        state.assert_bounded(&at_once, &what);

        let part_way = |step: usize, count: usize| {
            old.moved(|node, from| {
                [0, 1].map(|k| from[k] + (new.node(node)[k] - from[k]) * step as f64 / count as f64)
            })
        };
        let in_turn = (0..count).fold(state, |state, step| {
            state.carried_between(&mut remap, &part_way(step, count), &part_way(step + 1, count))
        });
        at_once.assert_close(&in_turn, 1e-11, &what);
        let one_fewer_fails = (0..count - 1).any(|step| {
            set_grids(&mut remap, &part_way(step, count - 1), &part_way(step + 1, count - 1)).unwrap();
            remap.substeps().unwrap() > 1
        });
        assert!(one_fewer_fails, "{what}");
    }
}

#[test]
fn a_shift_by_whole_cells_is_exact() {
    let mut rng = Rng::with_seed(22);
    let old = uniform(10, 7);
    let state = State::rough(&old, 0.1, &mut rng);
    let new = old.mapped(|[x, y]| [x + 1.3, y]);
    for &method in &METHODS[1..] {
        let mut remap = Options::of(method).handle(&old);
        remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
        let expected = state.select(&cells_of(10, (13..23).map(|i| i % 10), 0..7));
        state.carried_between(&mut remap, &old, &new).assert_close(&expected, 1e-12, "shift");
        assert_eq!(remap.substeps().unwrap(), 13);
    }
}

#[test]
fn corner_transport_alone_takes_a_diagonal_cell_in_one_step() {
    let old = uniform(10, 10);
    let new = old.mapped(|[x, y]| [x + 0.1, y + 0.1]);
    for (method, corrected, count) in
        [(Method::Ctu, false, 1), (Method::Ctu, true, 2), (Method::Dcu, false, 2)]
    {
        let mut remap = Options::of(method).handle(&old);
        remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
        remap.set_flux_correction(corrected);
        set_grids(&mut remap, &old, &new).unwrap();
        assert_eq!(remap.substeps().unwrap(), count);
        for least in [5, 1] {
            remap.set_min_substeps(least).unwrap();
            assert_eq!(remap.substeps().unwrap(), count.max(least));
        }
    }
}
