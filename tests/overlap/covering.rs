//! Transfers onto meshes with holes, and between meshes whose cells overlap.

use fastrand::Rng;
use remap::Coverage;
use remap::ndarray::{Array1, array};

use super::boundaries::check_closed;
use super::case::Case;
use super::scheme::Scheme;
use super::sides::{joined, row};
use crate::common::checks::{assert_close, assert_within, range, total};
use crate::common::generators::{jittered, mixed, polar, uniform, voronoi};
use crate::common::mesh::Mesh;
use crate::common::state::State;

fn conserving(name: &str, old: Mesh, new: Mesh) -> Case {
    Case { coverage: Some(Coverage::Conserve), ..Case::new(name, old, new) }
}

fn without(mesh: &Mesh, is_hole: impl Fn([f64; 2]) -> bool) -> Mesh {
    let holes = mesh.sample(|point| f64::from(u8::from(is_hole(point))));
    let kept = mesh.cells.iter().zip(holes).filter(|(_, hole)| *hole == 0.0);
    Mesh { cells: kept.map(|(nodes, _)| nodes.clone()).collect(), ..mesh.unstructured() }
}

#[test]
fn what_lies_in_a_hole_goes_to_the_cells_around_it() {
    let whole = Mesh::grid(3, 3, |i, j| [i as f64, j as f64]);
    let case = conserving("3 x 3", whole.clone(), without(&whole, |point| point == [1.5; 2]));
    let new = case.remap(&State::of(Array1::ones(9)), Scheme::BARTH_JESPERSEN);
    assert_close(&new.density, &array![1.0, 1.25, 1.0, 1.25, 1.25, 1.0, 1.25, 1.0], 1e-15, "3 x 3");
}

#[test]
fn holes_of_any_size_and_islands_lose_nothing() {
    let rng = &mut Rng::with_seed(1);
    let far = uniform(3, 3).mapped(|[x, y]| [x + 40.0, y + 7.0]);
    for radius in [0.05, 0.2, 0.4] {
        let holed = without(&jittered(21, 21, 0.2, rng), |[x, y]| (x - 0.5).hypot(y - 0.5) < radius);
        for source in [voronoi(14, rng), uniform(40, 40), joined(&mixed(9, 9, rng), &far)] {
            for case in conserving(&format!("hole of {radius}"), source, holed.clone()).geometries() {
                check_closed(&case, rng);
                check_closed(&case.reversed(), rng);
            }
        }
    }
}

#[test]
fn source_cells_that_overlap_each_give_all_they_have() {
    let case = conserving("source", joined(&row(&[0.0, 1.01]), &row(&[1.0, 2.0])), row(&[0.0, 2.0]));
    let ones = State::of(Array1::ones(2));
    assert_close(
        &case.remap(&ones, Scheme::BARTH_JESPERSEN).density,
        &array![2.01 / 2.0],
        1e-15,
        "conserving",
    );

    let case = Case { coverage: None, ..case };
    assert_eq!(case.remap(&ones, Scheme::BARTH_JESPERSEN).density, array![1.0]);
    let mean = case.remap(&State::of(array![1.0, 3.0]), Scheme::FIRST_ORDER).density;
    assert_close(&mean, &array![4.01 / 2.01], 1e-15, "keeping constants");
}

#[test]
fn target_cells_that_overlap_share() {
    let case = conserving("target", row(&[0.0, 2.0]), joined(&row(&[0.0, 1.01]), &row(&[1.0, 2.0])));
    let new = case.remap(&State::of(array![1.0]), Scheme::BARTH_JESPERSEN);
    assert_close(&new.density, &Array1::from_elem(2, 2.0 / 2.01), 1e-15, "shared");
    let mut source = Array1::zeros(1);
    let mut target = Array1::zeros(2);
    case.handle().coverage(&mut source, &mut target).unwrap();
    assert_close(&array![source[0], target[0], target[1]], &Array1::ones(3), 1e-15, "coverage");
}

#[test]
fn meshes_that_lie_over_themselves() {
    let rng = &mut Rng::with_seed(2);
    let inset = |mesh: &Mesh| mesh.mapped(|[x, y]| [0.33 + 0.3 * x, 0.41 + 0.2 * y]);
    let spiral = uniform(3, 40).mapped(polar([0.2, 0.45], 8.0)).mapped(|[x, y]| [x + 0.5, y + 0.5]);
    let meshes = [
        ("nested", joined(&uniform(9, 9), &inset(&voronoi(5, rng)))),
        ("crossing", joined(&mixed(6, 6, rng), &uniform(5, 4).mapped(|[x, y]| [x + 0.47, y + 0.2]))),
        ("thrice", joined(&joined(&uniform(4, 4), &uniform(4, 4)), &jittered(5, 5, 0.4, rng))),
        ("spiral", spiral),
        ("plain", voronoi(11, rng)),
        ("same cells", uniform(9, 9)),
    ];
    for (one, old) in &meshes {
        for (other, new) in meshes.iter().filter(|(other, _)| other != one) {
            let case = conserving(&format!("{one} onto {other}"), old.clone(), new.clone());
            let case = rng.choice(case.geometries()).unwrap();
            check_closed(&case, rng);
            let case = Case { coverage: None, ..case };
            let old = State::mild(old, 1, rng);
            for ((name, before), (_, after)) in
                old.named_arrays().zip(case.remap(&old, Scheme::PIECEWISE).named_arrays())
            {
                assert_within(after, range(before), &format!("{}, {name}", case.name));
            }
        }
    }
}

#[test]
fn a_small_overlap_makes_a_small_change() {
    let halves = |overlap: f64| {
        let half = |from: f64, to: f64| uniform(4, 5).mapped(|[x, y]| [from + (to - from) * x, y]);
        joined(&half(0.0, 0.5 + overlap), &half(0.5, 1.0))
    };
    let source = uniform(7, 7);
    let old = State::of(source.sample(|[x, y]| 1.0 + x + y));
    let [apart, overlapping] = [0.0, 1e-9]
        .map(|overlap| conserving("halves", source.clone(), halves(overlap)).remap(&old, Scheme::UNLIMITED));
    overlapping.assert_close(&apart, 1e-7, "halves");
    assert!((total(apart.density) / 40.0 - 2.0).abs() < 1e-14);
}
