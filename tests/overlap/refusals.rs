//! Bad input is refused by name, nothing is written, and the handle goes on working.

use fastrand::Rng;
use remap::ndarray::{Array1, Array2};
use remap::{Boundary, ErrorKind, Geometry, Remap, Result, Side};

use super::case::Case;
use super::scheme::Scheme;
use crate::common::generators::{jittered, uniform};
use crate::common::mesh::{Mesh, Point, set_grids};
use crate::common::state::State;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, kind: ErrorKind, words: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{words:?} are not all in: {error}");
}

fn good_case() -> Case {
    Case::new("good", uniform(20, 4), jittered(20, 4, 0.2, &mut Rng::with_seed(1)))
}

#[test]
fn bad_coordinates() {
    let case = good_case().in_geometry(Geometry::RadiusX);
    let with_node = |mesh: &Mesh, [i, j]: [usize; 2], place: Point| {
        mesh.moved(|node, point| if node == 21 * j + i { place } else { point })
    };
    let state = State::mild(&case.old, 1, &mut Rng::with_seed(2));
    let remap = &mut case.handle();
    let expected = state.remapped(remap);
    for (node, place, kind, words) in [
        ([13, 2], [f64::NAN, 0.5], ErrorKind::NotFinite, ["x_", "node (13, 2)"]),
        ([20, 4], [1.0, f64::INFINITY], ErrorKind::NotFinite, ["y_", "node (20, 4)"]),
        ([0, 0], [f64::NEG_INFINITY, 0.0], ErrorKind::NotFinite, ["x_", "node (0, 0)"]),
        ([0, 3], [-1e-9, 0.75], ErrorKind::NegativeRadius, ["x_", "node (0, 3)"]),
        ([13, 2], [0.76, 0.5], ErrorKind::TangledCell, ["crosses itself", "cell (13, 1)"]),
    ] {
        let [old, new] = [&case.old, &case.new].map(|mesh| with_node(mesh, node, place));
        for (old, new, name) in [(&old, &case.new, "_old"), (&case.old, &new, "_new")] {
            assert_refused(set_grids(remap, old, new), kind, &[words[0], words[1], name]);
            assert_refused(state.try_onto(remap, 80), ErrorKind::OutOfOrder, &["set_grids", "failed"]);
            set_grids(remap, &case.old, &case.new).unwrap();
            state.remapped(remap).assert_same_bits(&expected, "after a refusal");
        }
    }
    let folded = case.old.moved(|node, [x, y]| [if node % 21 == 7 { 0.41 } else { x }, y]);
    assert_refused(
        set_grids(remap, &case.old, &folded),
        ErrorKind::TangledCell,
        &["cell (7, 0)", "inverted"],
    );
    let polygons = &mut case.unstructured().bare_handle();
    polygons.set_index_base(1).unwrap();
    assert_refused(set_grids(polygons, &folded, &case.new), ErrorKind::TangledCell, &["x_old", "cell 8 "]);
}

#[test]
fn bad_values() {
    let case = good_case();
    for (case, place) in [(case.unstructured(), "cell 79"), (case, "cell (19, 3)")] {
        let good = State::mild(&case.old, 40, &mut Rng::with_seed(3));
        let remap = &mut case.handle();
        let expected = good.remapped(remap);
        for (array, value, kind, name) in [
            (0, -1e-300, ErrorKind::NegativeDensity, "density"),
            (0, f64::NAN, ErrorKind::NotFinite, "density"),
            (1, f64::INFINITY, ErrorKind::NotFinite, "tracers[0]"),
            (40, f64::NAN, ErrorKind::NotFinite, "tracers[39]"),
        ] {
            let mut arrays = [vec![good.density.clone()], good.tracers.clone()].concat();
            arrays[array][79] = value;
            let before: Vec<_> = arrays.iter().map(|values| values.mapv(f64::to_bits)).collect();
            let mut views: Vec<_> = arrays.iter_mut().map(|values| values.view_mut()).collect();
            let (density, tracers) = views.split_first_mut().unwrap();
            assert_refused(remap.tracers_in_place(density, tracers), kind, &[name, place]);
            assert!(arrays.iter().map(|values| values.mapv(f64::to_bits)).eq(before));
        }
        let mut field = good.field.clone();
        let mut output = Array1::zeros(80);
        field[79] = f64::NAN;
        assert_refused(remap.field(&field, &mut output), ErrorKind::NotFinite, &["input", place]);
        assert_eq!(output, Array1::zeros(80));
        good.remapped(remap).assert_same_bits(&expected, "after refusals");
    }
}

#[test]
fn bad_sizes_and_options() {
    assert_refused(Remap::new(0, 3), ErrorKind::BadSize, &["nx"]);
    assert_refused(Remap::new(usize::MAX, 3), ErrorKind::BadSize, &["nx"]);
    let case = good_case();
    let cells = &mut Array1::zeros(80);
    let remap = &mut case.handle();
    assert_refused(remap.field(&Array2::zeros((20, 4)), cells), ErrorKind::BadSize, &["input", "[4, 20]"]);
    assert_refused(
        remap.tracers(&case.old.sample(|_| 1.0), cells, &[case.old.sample(|_| 1.0).view()], &mut []),
        ErrorKind::BadSize,
        &["outputs"],
    );
    assert_refused(remap.set_steepness(f64::NAN), ErrorKind::BadOption, &["steepness"]);
    assert_refused(remap.set_ghosts(Side::All, 2), ErrorKind::BadSize, &["ny"]);
    remap.field_in_place(cells).unwrap();
    assert_refused(set_grids(remap, &case.old, &uniform(4, 4)), ErrorKind::BadSize, &["x_new"]);
    assert_refused(remap.field_in_place(cells), ErrorKind::OutOfOrder, &["failed"]);
}

#[test]
fn calls_out_of_order() {
    let case = good_case();
    let cells = &mut Array1::ones(80);
    assert_refused(case.bare_handle().field_in_place(cells), ErrorKind::OutOfOrder, &["set_grids"]);
    assert_refused(case.bare_handle().new_volumes(cells), ErrorKind::OutOfOrder, &["set_grids"]);
    type Change = fn(&mut Remap);
    let changes: [(Change, &str); 3] = [
        (|remap| remap.set_geometry(Geometry::RadiusY), "geometry"),
        (|remap| remap.set_boundary(Side::ILow, Boundary::Open).unwrap(), "boundary"),
        (|remap| remap.set_ghosts(Side::IHigh, 2).unwrap(), "ghosts"),
    ];
    for (change, word) in changes {
        let remap = &mut case.handle();
        Scheme::STEEPENING.set(remap).set_threads(2).unwrap();
        remap.field_in_place(cells).unwrap();
        change(remap);
        assert_refused(remap.field_in_place(cells), ErrorKind::OutOfOrder, &[word]);
    }
}

#[test]
fn boundaries_that_do_not_fit_the_motion() {
    let old = uniform(4, 4);
    let new = old.mapped(|[x, y]| [x * 1.1, y]);
    let remap = &mut old.handle();
    assert_refused(
        set_grids(remap, &old, &new),
        ErrorKind::BoundaryMoved,
        &["I_HIGH", "cell (3, 0)", "0.400", "OPEN"],
    );
    remap.set_wall_tolerance(0.5).unwrap();
    set_grids(remap, &old, &new).unwrap();
    assert!((remap.largest_displacement().unwrap() - 0.4).abs() < 1e-14);

    remap.set_boundary(Side::ILow, Boundary::Periodic).unwrap();
    assert_refused(set_grids(remap, &old, &old), ErrorKind::NotPeriodic, &["I_LOW", "I_HIGH"]);
    remap.set_boundary(Side::IHigh, Boundary::Periodic).unwrap();
    assert_refused(set_grids(remap, &old, &new), ErrorKind::NotPeriodic, &["x_new", "node (4, 0)"]);
    remap.set_geometry(Geometry::RadiusX);
    assert_refused(set_grids(remap, &old, &old), ErrorKind::NotPeriodic, &["radii"]);
}

#[test]
fn bad_connectivity() {
    let cases: [(&[i32], &[i32], &str); 6] = [
        (&[3, 2], &[1, 2, 3, 1, 3], "cell 2 has 2 nodes"),
        (&[3], &[0, 1, 2], "cell 1 names node 0"),
        (&[3], &[1, 2, 6], "cell 1 names node 6"),
        (&[5], &[1, 2, 3, 2, 4], "node 2 twice"),
        (&[3, 3, 3], &[1, 2, 3, 2, 1, 4, 1, 2, 5], "nodes [1, 2]"),
        (&[3, 3], &[1, 2, 3, 3, 2, 1], "the same nodes"),
    ];
    for (counts, nodes, words) in cases {
        assert_refused(Remap::polygons(5, counts, nodes, 1), ErrorKind::BadConnectivity, &[words]);
    }
    let remap = &mut uniform(2, 2).unstructured().handle();
    assert_refused(
        remap.set_boundary_faces(&[[0, 1], [1, 4]], Boundary::Open),
        ErrorKind::BadConnectivity,
        &["face 1"],
    );
}
