//! Awkward cells and meshes of polygons, against the oracle.

use std::f64::consts::{FRAC_PI_2, TAU};

use fastrand::Rng;
use remap::ndarray::{Array1, array};

use super::case::{Case, Route};
use super::scheme::Scheme;
use crate::common::checks::{assert_close, assert_within};
use crate::common::generators::{jittered, mixed, polar, swirl, uniform, voronoi};
use crate::common::mesh::{Mesh, Point};
use crate::common::state::State;

/// The uniform 8 x 8 grid, with the node in its middle somewhere else.
fn with_middle_at(place: Point) -> Mesh {
    uniform(8, 8).mapped(|point| if point == [0.5; 2] { place } else { point })
}

#[test]
fn a_dart_in_the_old_grid_the_new_or_both() {
    for [dx, dy] in [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]] {
        let dart = with_middle_at([0.5 + 0.1 * dx, 0.5 + 0.09 * dy]);
        let case =
            Case::new(format!("dart toward {dx}, {dy}"), dart.clone(), uniform(8, 8)).taking(Route::Both);
        case.verify();
        case.reversed().taking(Route::Both).verify();
        Case::new("dart to dart", dart.clone(), dart.mapped(swirl(0.01))).taking(Route::Both).verify();
    }
}

#[test]
fn grids_full_of_concave_cells() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..4 {
        let [old, new] = [(); 2].map(|()| jittered(9, 8, 0.45, rng));
        Case::new(format!("round {round}"), old, new).taking(Route::Both).within(1e-12).verify();
    }
}

#[test]
fn quadrilaterals_with_a_straight_angle_or_a_collapsed_edge() {
    for place in [[0.5625, 0.5625], [0.625, 0.5], [0.5, 0.375]] {
        let case = Case::new(format!("{place:?}"), with_middle_at(place), uniform(8, 8).mapped(swirl(0.02)));
        case.clone().taking(Route::Both).verify();
        case.reversed().taking(Route::Both).verify();
    }
}

#[test]
fn a_piece_beyond_a_straight_angle_is_found_beside_a_wall() {
    let nodes = [
        [[0.0, 0.0], [0.75, 0.0], [1.5, 0.0], [3.0, 0.0]],
        [[0.0, 1.0], [1.75, 2.25], [2.5, 1.75], [3.0, 1.25]],
        [[0.0, 2.0], [1.25, 2.75], [1.5, 2.75], [3.0, 1.5]],
        [[0.0, 3.0], [0.25, 3.0], [0.75, 3.0], [3.0, 3.0]],
    ];
    let (old, new) = (Mesh::grid(3, 3, |i, j| [i as f64, j as f64]), Mesh::grid(3, 3, |i, j| nodes[j][i]));
    Case::new("straight angle", old, new).within(1e-12).verify();
}

#[test]
fn a_polar_grid_whose_old_and_new_rays_coincide_or_nearly_do() {
    let square = uniform(8, 12);
    let bend = polar([0.0, 1.0], FRAC_PI_2);
    for turn in [0.0, 1e-15, 1e-9, 0.03, 0.2] {
        // The outer arc stays, so the two grids cover the same region.
        let new =
            square.mapped(|[s, t]| [s + 0.2 * s * (1.0 - s), t + 4.0 * turn * t * (1.0 - t) * (1.0 - s)]);
        let case = Case::new(format!("turned by {turn}"), square.mapped(bend), new.mapped(bend));
        case.taking(Route::Both).within(1e-12).verify();
    }
}

#[test]
fn mixed_triangles_quadrilaterals_and_hexagons() {
    let rng = &mut Rng::with_seed(2);
    let plain = mixed(9, 8, rng);
    let [old, new] = [(); 2].map(|()| plain.jittered([0.02; 2], rng));
    Case::new("straight angles", plain, new.clone()).verify();
    Case::new("far", old.clone(), new.mapped(swirl(0.18))).verify();
    let case = Case::new("near", old, new);
    case.verify();
    let either_way = |mesh: &Mesh| {
        let mut mesh = mesh.clone();
        mesh.cells.iter_mut().step_by(3).for_each(|nodes| nodes.reverse());
        mesh
    };
    case.changed("in both windings", either_way).verify();
}

#[test]
fn voronoi_cells() {
    let old = voronoi(9, &mut Rng::with_seed(3));
    for reach in [0.01, 0.15] {
        Case::new(format!("swirled by {reach}"), old.clone(), old.mapped(swirl(reach))).verify();
    }
}

#[test]
fn a_polygon_of_600_sides() {
    let ring = |turn: f64, radius: f64| -> Vec<Point> {
        let corner = |k: u32| (TAU * f64::from(k) / 600.0 + turn).sin_cos();
        (0..600).map(corner).map(|(sin, cos)| [0.5 + radius * cos, 0.5 + radius * sin]).collect()
    };
    let disc = Mesh::polygons(&ring(0.0, 0.45), vec![(0..600).collect()]);
    let case = Case::new("600-gon onto a grid", disc, uniform(6, 6)).within(1e-12);
    case.verify_first_order();
    case.reversed().verify();

    // The polygon as the hub of a wheel of quadrilaterals.
    let spokes = (0..600).map(|k| vec![k, 600 + k, 600 + (k + 1) % 600, (k + 1) % 600]);
    let cells: Vec<_> = [(0..600).collect()].into_iter().chain(spokes).collect();
    let wheel = |turn, radius| Mesh::polygons(&[ring(turn, radius), ring(0.0, 0.5)].concat(), cells.clone());
    Case::new("wheel", wheel(0.0, 0.3), wheel(0.004, 0.31)).within(1e-11).verify_first_order();
}

#[test]
fn cells_with_an_aspect_ratio_of_1e8() {
    let rng = &mut Rng::with_seed(4);
    for (reach, route) in [(0.0, Route::Fast), (0.15, Route::Both)] {
        let case =
            Case::new("thin", jittered(9, 8, 0.15, rng), jittered(9, 8, 0.15, rng).mapped(swirl(reach)));
        for [wide, high] in [[1.0, 1e-8], [1e-8, 1.0]] {
            let squeeze = |mesh: &Mesh| mesh.mapped(|[x, y]| [x * wide, y * high]);
            case.changed(&format!("{wide} by {high}"), squeeze).taking(route).verify_first_order();
        }
    }
}

#[test]
fn a_column_of_flat_cells_opens_closes_and_moves() {
    let rng = &mut Rng::with_seed(5);
    let pinched = |at: f64| Mesh::grid(9, 4, |i, j| [if i == 4 || i == 5 { at } else { i as f64 }, j as f64]);
    let full = Mesh::grid(9, 4, |i, j| [i as f64, j as f64]).jittered([0.2; 2], rng);
    let case = Case::new("opening", pinched(4.5), full).taking(Route::Both);
    case.verify_first_order();
    case.reversed().verify();
    Case::new("moving", pinched(4.5), pinched(4.2)).verify_first_order();
}

#[test]
fn a_flat_old_cell_holds_nothing_and_a_flat_new_one_shows_where_it_lies() {
    let row = |lines: [f64; 5]| Mesh::grid(4, 1, |i, j| [lines[i], j as f64]);
    let case = Case::new("row", row([0.0, 1.0, 1.0, 2.0, 4.0]), row([0.0, 1.5, 3.0, 3.0, 4.0]));
    let state = State::of(array![1.0, 1e9, 4.0, 7.0]);
    for case in [case.unstructured(), case] {
        let new = case.remap(&state, Scheme::FIRST_ORDER);
        assert_close(&new.density, &array![2.0, 6.0, 7.0, 7.0], 1e-14, &case.name);
        assert_close(&new.tracers[0], &Array1::from(vec![3.0, 57.0 / 9.0, 7.0, 7.0]), 1e-14, &case.name);
        for scheme in [Scheme::BARTH_JESPERSEN, Scheme::PIECEWISE, Scheme::STEEPENING] {
            case.remap(&state, scheme)
                .named_arrays()
                .for_each(|(name, values)| assert_within(values, [1.0, 7.0], &name));
        }
    }
}
