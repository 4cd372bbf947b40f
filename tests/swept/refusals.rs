//! What the swept methods cannot do is refused by name, with the method that can.

use fastrand::Rng;
use remap::{ErrorKind, Method, Remap};

use super::support::{METHODS, case};
use crate::common::generators::{swirl, uniform};
use crate::common::mesh::{Mesh, set_grids};
use crate::flux::refusals::assert_refused;
use crate::hydro::blocks::Part;
use crate::hydro::state::Call;

#[test]
fn transfers_take_neither_method_and_polygons_no_logical_places() {
    let grid = uniform(3, 3);
    let mut transfer = Remap::between(&grid.handle(), &grid.handle()).unwrap();
    for method in METHODS {
        assert_refused(transfer.set_method(method), ErrorKind::Unsupported, &["transfer", "OVERLAP"]);
    }
    let refusal = grid.unstructured().handle().set_method(Method::SweptLogical);
    assert_refused(refusal, ErrorKind::Unsupported, &["structured", "SWEPT or OVERLAP"]);
}

#[test]
fn bad_cells_are_named_and_the_handle_works_on() {
    let grid = uniform(4, 1);
    let polygons = grid.unstructured();
    for (method, good, cell) in [
        (Method::Swept, &grid, "cell (2, 0)"),
        (Method::SweptLogical, &grid, "cell (2, 0)"),
        (Method::Swept, &polygons, "cell 2"),
    ] {
        let moved = good.mapped(swirl(0.05));
        let mut case = case("", method, [good, &moved], |_| ());
        let state = case.noise(Call::Staggered, 1.0, &mut Rng::with_seed(51));
        let expected = state.remapped(&mut case.remap);
        let with_line_at = |at: f64| good.mapped(|[x, y]| [if x == 0.5 { at } else { x }, y]);
        let [flat, inverted, sliver] = [0.75, 0.8, 0.75 - 1e-9].map(with_line_at);
        let faults: [([&Mesh; 2], _, &[&str]); 5] = [
            ([&flat, good], ErrorKind::Unsupported, &["x_old", cell, "no volume", "OVERLAP"]),
            ([good, &flat], ErrorKind::Unsupported, &["x_new", cell, "no volume", "OVERLAP"]),
            ([&inverted, good], ErrorKind::TangledCell, &["x_old", cell, "inverted"]),
            ([good, &inverted], ErrorKind::TangledCell, &["x_new", cell, "inverted"]),
            ([good, &sliver], ErrorKind::Unsupported, &["x_new", cell, "4096 sub-steps", "OVERLAP"]),
        ];
        for ([old, new], kind, words) in faults {
            assert_refused(set_grids(&mut case.remap, old, new), kind, words);
            assert_refused(state.clone().remap(&mut case.remap), ErrorKind::OutOfOrder, &["set_grids"]);
        }
        set_grids(&mut case.remap, good, &moved).unwrap();
        state.remapped(&mut case.remap).assert_same(&expected, cell);
    }
}

/// Its volume would be all rounding, and so would its mass.
#[test]
fn a_slanted_cell_that_is_flat_but_for_the_last_bit_is_refused() {
    let grid = uniform(4, 1);
    for (method, good) in [(Method::SweptLogical, grid.clone()), (Method::Swept, grid.unstructured())] {
        let mut remap = good.handle();
        remap.set_method(method).unwrap();
        let with_gap = |gap: f64| good.mapped(|[x, y]| [if x == 0.5 { 0.75 - gap } else { x } + y / 8.0, y]);
        let [flat, thin] = [f64::EPSILON / 2.0, 1e-13].map(with_gap);
        assert_refused(
            set_grids(&mut remap, &flat, &flat),
            ErrorKind::Unsupported,
            &["no volume", "OVERLAP"],
        );
        set_grids(&mut remap, &thin, &thin).unwrap();
        assert_eq!(remap.general_cells().unwrap(), 0);
    }
}

/// A half turn with a stretch: the cells are inside out for a third of the way.
#[test]
fn cells_that_collapse_on_the_way_are_refused() {
    let grid = uniform(3, 3);
    for old in [grid.unstructured(), grid] {
        let mut remap = old.handle();
        remap.set_method(Method::Swept).and(remap.set_wall_tolerance(f64::INFINITY)).unwrap();
        let refusal = set_grids(&mut remap, &old, &old.mapped(|[x, y]| [-2.0 * x, -0.5 * y]));
        assert!(refusal.is_err_and(|error| {
            ["x_new", "cell ", "OVERLAP"].iter().all(|word| error.to_string().contains(word))
        }));
    }
}

/// Each half of each face sweeps nothing on balance, so the pieces alone would leave every cell as it was.
#[test]
fn an_exact_half_turn_is_refused() {
    let grid = uniform(3, 3);
    for method in METHODS {
        let mut remap = grid.handle();
        remap.set_method(method).and(remap.set_wall_tolerance(f64::INFINITY)).unwrap();
        let refusal = set_grids(&mut remap, &grid, &grid.mapped(|[x, y]| [1.0 - x, 1.0 - y]));
        assert!(refusal.is_err_and(|error| error.to_string().contains("OVERLAP")), "{method:?}");
    }
}

#[test]
fn a_part_refuses_too_few_layers_or_sub_steps_and_writes_nothing() {
    let rng = &mut Rng::with_seed(52);
    let grid = uniform(20, 20);
    for (method, old) in [(Method::SweptLogical, grid.clone()), (Method::Swept, grid.unstructured())] {
        for (reach, layers, steps, words) in [
            (0.01, 2, 1, ["there are 2", "need 3"]),
            (0.07, 3, 1, ["2 sub-steps", "set_min_substeps"]),
            (0.07, 5, 2, ["there are 5", "need 6"]),
        ] {
            let new = old.mapped(swirl(reach));
            let whole = case("", method, [&old, &new], |_| ()).noise(Call::Staggered, 1.0, rng);
            let part = match old.extent {
                Some(extent) => Part::block(extent, [[6, 14], [6, 14]], layers),
                None => Part::region(&old, true, layers, rng),
            };
            let mut remap = part.handle(&old, |remap| remap.set_method(method).unwrap());
            remap.set_min_substeps(steps).unwrap();
            set_grids(&mut remap, &part.mesh(&old), &part.mesh(&new)).unwrap();
            let mut state = part.state(&old, &whole, &whole);
            assert_refused(state.remap(&mut remap), ErrorKind::TooFewGhosts, &words);
            state.assert_same(&part.state(&old, &whole, &whole), "refused");
        }
    }
}
