//! Transfers between different meshes.

use fastrand::Rng;
use remap::Coverage;
use remap::ndarray::Array1;

use super::boundaries::check_closed;
use super::case::Case;
use super::oracle::Oracle;
use super::scheme::Scheme;
use crate::common::checks::{assert_close, assert_within, range};
use crate::common::generators::{jittered, mixed, polar, uniform, voronoi};
use crate::common::mesh::Mesh;
use crate::common::state::State;

#[test]
fn meshes_of_the_same_region() {
    let rng = &mut Rng::with_seed(1);
    let bricks = mixed(7, 6, rng).jittered([0.03; 2], rng);
    for case in [
        Case::new("Voronoi onto Cartesian", voronoi(9, rng), uniform(8, 11)),
        Case::new("mixed onto Voronoi", bricks, voronoi(5, rng)),
        Case::new("refinement", uniform(4, 4), uniform(12, 8)),
        Case::new("clockwise onto concave", uniform(5, 4).mapped(|[x, y]| [y, x]), jittered(6, 6, 0.45, rng)),
        Case::new("rows onto columns", uniform(2, 60), uniform(60, 2)),
    ] {
        case.verify();
        case.reversed().verify();
    }
}

#[test]
fn one_cell_onto_ten_thousand_and_back() {
    let case = Case::new("one cell", uniform(1, 1), uniform(100, 100)).within(1e-12);
    case.verify_first_order();
    case.reversed().verify_first_order();
}

/// Pairs of meshes of which each leaves out some of the other.
fn partly_covered(rng: &mut Rng) -> Vec<Case> {
    let mut holed = uniform(7, 7).unstructured();
    holed.cells = holed
        .cells
        .into_iter()
        .enumerate()
        .filter(|(cell, _)| ![16, 17, 24, 48].contains(cell))
        .map(|(_, nodes)| nodes)
        .collect();
    let islands = Mesh {
        cells: [0, 1, 5, 30, 35].map(|cell| uniform(6, 6).cells[cell].clone()).into(),
        ..uniform(6, 6).unstructured()
    };
    let cases = [
        Case::new("sector", uniform(7, 9).mapped(polar([0.2, 1.2], 1.4)), jittered(8, 8, 0.2, rng)),
        Case::new("shifted", voronoi(6, rng), uniform(5, 7).mapped(|[x, y]| [x + 0.43, y + 0.27])),
        Case::new("holed", holed, voronoi(4, rng)),
        Case::new("islands", islands, jittered(3, 2, 0.2, rng)),
        Case::new(
            "inside",
            uniform(3, 3).mapped(|point| point.map(|value| 0.4 + 0.1 * value)),
            uniform(4, 3),
        ),
        Case::new("apart", uniform(3, 3), uniform(2, 4).mapped(|[x, y]| [x + 3.0, y + 0.5])),
    ];
    cases.iter().flat_map(|case| [case.clone(), case.reversed()]).flat_map(|case| case.geometries()).collect()
}

#[test]
fn coverage_is_reported_and_constants_and_bounds_are_kept() {
    let rng = &mut Rng::with_seed(2);
    for case in partly_covered(rng) {
        let mut oracle = Oracle::new(&case.old, &case.new);
        oracle.geometry = case.geometry;
        let [mut source, mut target] = [&case.old, &case.new].map(|mesh| Array1::zeros(mesh.cells.len()));
        case.handle().coverage(&mut source, &mut target).unwrap();
        for ((found, covered), whole) in [source, target].iter().zip(oracle.covered()).zip(oracle.volumes()) {
            assert_close(found, &(covered / whole), 1e-13, &case.name);
        }
        let old = State::mild(&case.old, 1, rng);
        for scheme in [Scheme::FIRST_ORDER, Scheme::BARTH_JESPERSEN, Scheme::PIECEWISE, Scheme::STEEPENING] {
            for old in [&old, &State::of(case.old.sample(|_| 0.3))] {
                for ((name, before), (_, after)) in
                    old.named_arrays().zip(case.remap(old, scheme).named_arrays())
                {
                    assert_within(after, range(before), &format!("{}, {scheme:?}, {name}", case.name));
                }
            }
        }
    }
}

#[test]
fn totals_are_kept_on_request() {
    let rng = &mut Rng::with_seed(3);
    for case in partly_covered(rng) {
        check_closed(&Case { coverage: Some(Coverage::Conserve), ..case }, rng);
    }
}
