//! Closed, mirror, open and periodic boundaries.

use std::f64::consts::{FRAC_PI_2, TAU};

use fastrand::Rng;
use remap::ndarray::{Array1, array};
use remap::{Boundary, Geometry, Side};

use super::case::{Case, Route};
use super::scheme::Scheme;
use crate::common::checks::{assert_close, assert_within, range};
use crate::common::generators::{jittered, polar, swirl, uniform, voronoi};
use crate::common::mesh::{Mesh, set_grids, volumes};
use crate::common::state::State;

/// Totals hold, and tracers keep their range, whatever happens to the volume.
pub fn check_closed(case: &Case, rng: &mut Rng) {
    let old = State::harsh(&case.old, rng);
    let remap = &mut case.handle();
    let volumes = volumes(remap, &case.old, &case.new);
    for scheme in Scheme::ALL {
        let new = old.try_onto(scheme.set(remap), case.new.cells.len()).unwrap();
        let what = format!("{}, {scheme:?}", case.name);
        old.assert_conserved_in(&new, &volumes, 1e-13, &what);
        assert_within(&new.density, [0.0, f64::MAX], &what);
        let with_mass: Vec<_> = (0..new.density.len()).filter(|&cell| new.density[cell] > 0.0).collect();
        for (before, after) in old.tracers.iter().zip(new.select(&with_mass).tracers) {
            if scheme != Scheme::UNLIMITED {
                assert_within(&after, range(before), &what);
            }
        }
    }
}

#[test]
fn nodes_slide_along_curved_walls_and_totals_are_kept() {
    let rng = &mut Rng::with_seed(1);
    let bend = polar([0.3, 1.0], 0.95 * FRAC_PI_2);
    for old in [jittered(9, 12, 0.2, rng), jittered(40, 5, 0.1, rng), voronoi(8, rng)] {
        for reach in [1e-13, 1e-7, 0.003, 0.03, 0.17] {
            let case = Case::new(
                format!("{} cells, {reach}", old.cells.len()),
                old.mapped(bend),
                old.mapped(swirl(reach)).mapped(bend),
            );
            case.geometries().iter().for_each(|case| check_closed(case, rng));
        }
    }
}

#[test]
fn a_wall_that_moves_compresses_or_dilutes_the_cells_beside_it() {
    let row = |end: f64| Mesh::grid(3, 2, |i, j| [if i == 3 { end } else { i as f64 }, j as f64]);
    for (end, density) in [(2.8, 1.25), (3.25, 0.8)] {
        let case = Case::new(format!("wall at {end}"), row(3.0), row(end));
        for case in [case.unstructured(), case] {
            let new = case.remap(&State::of(Array1::ones(6)), Scheme::BARTH_JESPERSEN);
            assert_close(&new.density, &array![1.0, 1.0, density, 1.0, 1.0, density], 1e-15, &case.name);
            assert_eq!(new.tracers[0], Array1::ones(6));
            let swept = case.handle().boundary_swept_volume().unwrap();
            assert!((swept - 2.0 * (end - 3.0).abs()).abs() < 1e-15, "{swept}");
        }
    }
}

#[test]
fn a_mirror_is_the_same_as_the_reflected_problem() {
    let rng = &mut Rng::with_seed(2);
    for (reach, route) in [(0.0, Route::Fast), (0.18, Route::Both)] {
        let half =
            Case::new("half", jittered(9, 7, 0.15, rng), jittered(9, 7, 0.15, rng).mapped(swirl(reach)))
                .taking(route);
        let reflected = |mesh: &Mesh| {
            Mesh::grid(18, 7, |i, j| {
                let [x, y] = mesh.node(j * 10 + i.abs_diff(9));
                [if i < 9 { -x } else { x }, y]
            })
        };
        let whole = half.changed("reflected", reflected);
        let old = State::mild(&half.old, 1, rng);
        let sources: Vec<_> =
            (0..18 * 7).map(|cell: usize| cell / 18 * 9 + (2 * (cell % 18)).abs_diff(17) / 2).collect();
        let faces =
            half.old.boundary_faces().into_iter().filter(|face| face.iter().all(|node| node % 10 == 0));
        let faces: Vec<_> = faces.map(|face| face.map(|node| node as i32)).collect();
        let mut polygons = half.unstructured().bare_handle();
        polygons.set_boundary_faces(&faces, Boundary::Mirror).unwrap();
        set_grids(&mut polygons, &half.old, &half.new).unwrap();
        let grid = half.with(Side::ILow, Boundary::Mirror).handle();
        for (mut remap, whole) in [(polygons, whole.unstructured()), (grid, whole)] {
            for scheme in Scheme::ALL {
                let found = old.remapped(scheme.set(&mut remap));
                let expected = whole.remap(&old.select(&sources), scheme);
                found.select(&sources).assert_close(&expected, 1e-12, &format!("{}, {scheme:?}", whole.name));
            }
        }
    }
}

#[test]
fn a_radial_problem_stays_radial_on_a_wedge_and_on_a_ring() {
    let nr = 24;
    let nt = 12;
    let meshes = [
        (0.0, FRAC_PI_2, Boundary::Mirror),
        (0.2, 1.0, Boundary::Mirror),
        (0.0, TAU, Boundary::Periodic),
        (0.2, TAU, Boundary::Periodic),
    ];
    for (inner, angle, kind) in meshes {
        for (pace, scheme) in [0.3, 1.3].into_iter().flat_map(|pace| Scheme::ALL.map(|scheme| (pace, scheme)))
        {
            let at = |step: u32| {
                let reach = 0.6 * (pace * f64::from(step)).sin();
                uniform(nr, nt).mapped(|[s, t]| polar([inner, 1.0], angle)([s + reach * s * (1.0 - s), t]))
            };
            let radius = uniform(nr, nt).sample(|[s, _]| s);
            let mut state = State {
                field: radius.mapv(|s| (7.0 * s).cos()),
                density: radius.mapv(|s| if s < 0.4 { 1.0 + s } else { 0.125 }),
                tracers: vec![radius.mapv(|s| f64::from(u8::from(s > 0.6)))],
            };
            for step in 0..20 {
                let case = Case::new("polar", at(step), at(step + 1));
                state = case.with(Side::JLow, kind).with(Side::JHigh, kind).remap(&state, scheme);
            }
            let first_ray: Vec<_> = (0..nr * nt).map(|cell| cell % nr).collect();
            state.assert_close(
                &state.select(&first_ray),
                1e-10,
                &format!("{kind:?} from {inner}, pace {pace}, {scheme:?}"),
            );
        }
    }
}

#[test]
fn a_new_region_at_an_open_side_takes_the_adjoining_value() {
    let old = Mesh::grid(3, 2, |i, j| [i as f64, j as f64]);
    let state = State::of(array![1.0, 2.0, 4.0, 8.0, 16.0, 32.0]);
    for ([dx, dy], expected) in [
        ([-0.25, 0.0], array![1.0, 1.75, 3.5, 8.0, 14.0, 28.0]),
        ([0.0, 0.5], array![4.5, 9.0, 18.0, 8.0, 16.0, 32.0]),
        ([0.5, -0.5], array![1.5, 3.0, 4.0, 6.75, 13.5, 18.0]),
        ([1.5, 0.0], array![3.0, 4.0, 4.0, 24.0, 32.0, 32.0]),
        ([-7.0, 0.0], array![1.0, 1.0, 1.0, 8.0, 8.0, 8.0]),
        ([9.0, 9.0], Array1::from_elem(6, 32.0)),
    ] {
        let case =
            Case::new(format!("{dx}, {dy}"), old.clone(), old.mapped(|[x, y]| [x + dx, y + dy])).open();
        for case in [case.unstructured(), case] {
            assert_close(&case.remap(&state, Scheme::FIRST_ORDER).density, &expected, 1e-14, &case.name);
        }
    }
}

/// A grid with periods of 1, shifted by some cells, and the same grid laid out `copies` times each way.
fn periodic(nx: usize, ny: usize, shift: [f64; 2], copies: usize, rng: &mut Rng) -> [Mesh; 2] {
    let jitter: Vec<[f64; 2]> = (0..nx * ny).map(|_| [(); 2].map(|()| 0.3 * (rng.f64() - 0.5))).collect();
    [1, copies].map(|copies| {
        Mesh::grid(copies * nx, copies * ny, |i, j| {
            let [dx, dy] = jitter[j % ny * nx + i % nx];
            let [x, y] = [(i as f64 + dx + shift[0]) / nx as f64, (j as f64 + dy + shift[1]) / ny as f64];
            [x + 1.0, y]
        })
    })
}

#[test]
fn a_periodic_grid_is_the_same_as_the_middle_of_many_copies() {
    let rng = &mut Rng::with_seed(3);
    for [nx, ny] in [[1, 1], [1, 4], [2, 2], [3, 1], [11, 7]] {
        for (shift, route) in
            [([0.2, -0.1], Some(Route::Fast)), ([0.8, 0.3], None), ([-3.4, 2.7], Some(Route::General))]
        {
            let copies = 2 * 8_usize.div_ceil(nx.min(ny)) + 1;
            let [old, all_old] = periodic(nx, ny, [0.0; 2], copies, rng);
            let [new, all_new] = periodic(nx, ny, shift, copies, rng);
            let case =
                Case::new(format!("{nx} x {ny} by {shift:?}"), old, new).with(Side::All, Boundary::Periodic);
            let case = route.into_iter().fold(case, Case::taking);
            let all = &mut Case::new("copies", all_old, all_new).open().handle();
            let state = State::mild(&case.old, 1, rng);
            let width = copies * nx;
            let sources: Vec<_> =
                (0..width * copies * ny).map(|cell| cell / width % ny * nx + cell % nx).collect();
            let middle: Vec<_> = (0..nx * ny)
                .map(|cell| (copies / 2 * ny + cell / nx) * width + copies / 2 * nx + cell % nx)
                .collect();
            for scheme in Scheme::ALL {
                let expected = state.select(&sources).remapped(scheme.set(all)).select(&middle);
                case.remap(&state, scheme).assert_close(
                    &expected,
                    1e-11,
                    &format!("{}, {scheme:?}", case.name),
                );
            }
            check_closed(&case, rng);
        }
    }
}

#[test]
fn whole_periods_of_motion_change_nothing() {
    let rng = &mut Rng::with_seed(4);
    let (old, new) = (jittered(8, 5, 0.2, rng), jittered(8, 5, 0.2, rng));
    // Both sides of the period get the same nodes.
    let seam = |mesh: &Mesh| mesh.moved(|node, [_, y]| [mesh.x[node % 45], y]);
    let case = Case::new("channel", seam(&old), seam(&new))
        .with(Side::JLow, Boundary::Periodic)
        .with(Side::JHigh, Boundary::Periodic);
    let state = State::mild(&case.old, 1, rng);
    for case in [case.in_geometry(Geometry::RadiusX), case] {
        for periods in [1.0, -3.0, 100.0] {
            let far = Case { new: case.new.mapped(|[x, y]| [x, y + periods]), ..case.clone() }
                .taking(Route::General);
            for scheme in Scheme::ALL {
                let what = format!("{}, {periods} periods, {scheme:?}", case.name);
                far.remap(&state, scheme).assert_close(&case.remap(&state, scheme), 1e-11, &what);
            }
            check_closed(&far, rng);
        }
    }
}

#[test]
fn a_ring_that_turns_by_whole_cells_passes_its_values_round() {
    let rng = &mut Rng::with_seed(5);
    let nr = 4;
    let nt = 16;
    for inner in [0.0, 0.5] {
        let ring = |cells: f64| {
            uniform(nr, nt).mapped(|[s, t]| polar([inner, 1.0], TAU)([s, t + cells / nt as f64]))
        };
        let case = |cells| {
            Case::new(format!("{cells} cells from {inner}"), ring(0.0), ring(cells))
                .with(Side::JLow, Boundary::Periodic)
                .with(Side::JHigh, Boundary::Periodic)
        };
        let old = State::mild(&ring(0.0), 1, rng);
        for cells in [1, 5, 8, 15] {
            let expected =
                old.select(&(0..nr * nt).map(|cell| (cell + cells * nr) % (nr * nt)).collect::<Vec<_>>());
            for scheme in Scheme::ALL {
                case(cells as f64).remap(&old, scheme).assert_close(
                    &expected,
                    1e-12,
                    &format!("{cells} cells, {scheme:?}"),
                );
            }
        }
        [1e-9, 0.3, -0.5, 6.4].into_iter().for_each(|cells| check_closed(&case(cells), rng));
    }
}
