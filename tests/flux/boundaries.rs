//! The four kinds of boundary.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::{Boundary, ErrorKind, Geometry, Limiter, Method, Order, Side};

use super::support::{Options, cells_of, periodic};
use crate::common::checks::{assert_close, range};
use crate::common::generators::{jittered, polar, swirl, uniform};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

const UNLIMITED: Options = Options(Method::MultipointCtu, Order::Second, Limiter::None);

#[test]
fn totals_are_kept_while_nodes_slide_along_curved_walls() {
    let mut rng = Rng::with_seed(11);
    let cases = [
        ([12, 9], 0.02, Geometry::Planar),
        ([12, 9], 0.15, Geometry::RadiusY),
        ([1, 9], 0.1, Geometry::Planar),
    ];
    for ([nx, ny], reach, geometry) in cases {
        let square = jittered(nx, ny, 0.1, &mut rng);
        let [old, new] =
            [square.clone(), square.mapped(swirl(reach))].map(|it| it.mapped(polar([0.5, 1.0], 1.2)));
        for options in Options::bounded() {
            let mut state = State::rough(&old, 1e-6, &mut rng);
            let mut remap = options.handle(&old);
            state.field.fill(1.0);
            remap.set_geometry(geometry);
            let next = state.carried_between(&mut remap, &old, &new);
            let what = format!("{options:?} {reach}");
            state.assert_conserved_in(&next, &volumes(&mut remap, &old, &new), 1e-14, &what);
            state.assert_tracers_bounded(&next, &what);
            assert_ne!(range(&next.field), [1.0; 2], "the walls should have moved");
        }
    }
}

#[test]
fn a_wall_that_moves_far_is_refused() {
    let old = uniform(6, 6);
    let error =
        set_grids(&mut Options::BEST.handle(&old), &old, &old.mapped(|[x, y]| [x + 0.1, y])).unwrap_err();
    assert!(error.kind() == ErrorKind::BoundaryMoved && error.to_string().contains("OPEN"), "{error}");
}

#[test]
fn a_mirror_stands_for_the_other_half() {
    let mut rng = Rng::with_seed(12);
    let nx = 9;
    let ny = 8;
    let doubled = |half: &Mesh| {
        Mesh::grid(2 * nx, ny, |i, j| {
            let [x, y] = half.node(j * (nx + 1) + i.abs_diff(nx));
            [if i < nx { -x } else { x }, y]
        })
    };
    for options in Options::bounded().chain([UNLIMITED]) {
        let [old, new] = [(); 2].map(|()| jittered(nx, ny, 0.15, &mut rng));
        let state = State::rough(&old, 0.1, &mut rng);
        let mut remap = options.handle(&old);
        remap.set_boundary(Side::ILow, Boundary::Mirror).unwrap();
        let both = state.select(&cells_of(nx, (0..nx).rev().chain(0..nx), 0..ny));
        let both = both.carried_between(&mut options.handle(&doubled(&old)), &doubled(&old), &doubled(&new));
        let right = both.select(&cells_of(2 * nx, nx..2 * nx, 0..ny));
        state.carried_between(&mut remap, &old, &new).assert_close(&right, 1e-14, &format!("{options:?}"));
    }
}

#[test]
fn an_unlimited_slope_is_one_sided_at_a_closed_wall() {
    let old = uniform(9, 7);
    let linear = |[x, y]: [f64; 2]| 1.0 + 2.0 * x + 0.0 * y;
    let new = old.mapped(|[x, y]| [if x > 0.0 && x < 1.0 { x - 1e-4 * (x - 0.5).signum() } else { x }, y]);
    let mut remap = UNLIMITED.handle(&old);
    let mut values = old.sample(linear);
    set_grids(&mut remap, &new, &old).unwrap();
    values.assign(&new.sample(linear));
    remap.field_in_place(&mut values).unwrap();
    // The scheme is not exact on uneven cells, but a halved slope would be wrong by 5e-5.
    assert_close(&values, &old.sample(linear), 1e-6, "linear");
}

#[test]
fn a_periodic_grid_has_no_seam() {
    let mut rng = Rng::with_seed(13);
    for [nx, ny] in [[13, 10], [2, 3], [1, 1]] {
        let old = periodic(nx, ny, 0.2, &mut rng);
        let new = periodic(nx, ny, 0.2, &mut rng).mapped(|[x, y]| [x + 1.3 / nx as f64, y - 0.4 / ny as f64]);
        let rolled = |mesh: &Mesh| {
            Mesh::grid(nx, ny, |i, j| {
                let [x, y] = mesh.node((j + 2) % ny * (nx + 1) + (i + 5) % nx);
                [x + ((i + 5) / nx) as f64, y + ((j + 2) / ny) as f64]
            })
        };
        let order = cells_of(nx, (5..nx + 5).map(|i| i % nx), (2..ny + 2).map(|j| j % ny));
        let state = State::rough(&old, 0.1, &mut rng);
        let mut remap = Options::BEST.handle(&old);
        remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
        let next = state.carried_between(&mut remap, &old, &new);
        state.assert_conserved_in(&next, &volumes(&mut remap, &old, &new), 1e-14, "periodic");
        state.assert_bounded(&next, "periodic");
        let moved = state.select(&order).carried_between(&mut remap, &rolled(&old), &rolled(&new));
        moved.assert_close(&next.select(&order), 1e-13, "rolled");
    }
}

#[test]
fn a_ring_turns_between_closed_walls() {
    let mut rng = Rng::with_seed(14);
    let square = uniform(5, 30);
    let [old, new] =
        [0.0, 0.08].map(|turn| square.mapped(|[s, t]| [s, t + turn]).mapped(polar([1.0, 2.0], TAU)));
    let state = State::rough(&old, 0.0, &mut rng);
    let mut remap = Options::BEST.handle(&old);
    for side in [Side::JLow, Side::JHigh] {
        remap.set_boundary(side, Boundary::Periodic).unwrap();
    }
    let next = state.carried_between(&mut remap, &old, &new);
    assert!(remap.substeps().unwrap() > 2);
    state.assert_conserved_in(&next, &volumes(&mut remap, &old, &new), 1e-14, "ring");
    state.assert_tracers_bounded(&next, "ring");
}

#[test]
fn open_sides_keep_constants_and_bounds() {
    let mut rng = Rng::with_seed(15);
    for (options, scale) in Options::bounded().zip([1.04, 0.9, 1.3].into_iter().cycle()) {
        let old = jittered(11, 14, 0.2, &mut rng);
        let new = old.mapped(|[x, y]| [scale * x - 0.1 * y, scale * y + 0.1 * x - 0.05]);
        let state = State::rough(&old, 0.0, &mut rng);
        let mut remap = options.handle(&old);
        remap.set_boundary(Side::All, Boundary::Open).unwrap();
        state.assert_bounded(&state.carried_between(&mut remap, &old, &new), &format!("{options:?}"));
    }
}

#[test]
fn a_plane_wave_stays_plane_as_it_slides_across_open_sides() {
    let mut rng = Rng::with_seed(16);
    let old = uniform(8, 16);
    let new = old.mapped(|[x, y]| [x + 0.04, y - 0.02]);
    let first_column = cells_of(8, [0; 8].into_iter(), 0..16);
    for options in Options::bounded().chain([UNLIMITED]) {
        let state = State::rough(&old, 0.1, &mut rng).select(&first_column);
        let mut remap = options.handle(&old);
        remap.set_boundary(Side::All, Boundary::Open).unwrap();
        let next = state.carried_between(&mut remap, &old, &new);
        next.assert_close(&next.select(&first_column), 1e-14, &format!("{options:?}"));
    }
}
