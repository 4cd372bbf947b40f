//! Bad input is named, leaves the outputs alone, and leaves the handle usable.

use ndarray::{Array2, array};
use remap::ErrorKind::{BadOption, BadSize, BadValue, NegativeRadius, NotFinite, TangledCell, Unsupported};
use remap::rezone::{FieldMonitor, monitor_from_distance};
use remap::{Geometry, Remap};

use super::cases::{grid, in_cells, ring};
use super::{assert_refused, handle};

#[test]
fn bad_grids_and_monitors_are_named_in_the_callers_index_base() {
    let good = grid("uniform", 12);
    let mut remap = handle(&good);
    remap.set_index_base(1).unwrap();
    remap.set_geometry(Geometry::RadiusX);
    let expected = good.rezoned(&mut remap, Some(&in_cells(&good, ring))).unwrap();
    for (array, value, kind, words) in [
        (0, f64::NAN, NotFinite, "x is NaN at node (10, 4)"),
        (1, f64::INFINITY, NotFinite, "y is inf at node (10, 4)"),
        (1, 1e300, NotFinite, "y is 1e300 at node (10, 4)"),
        (0, -0.5, NegativeRadius, "x is -5e-1 at node (10, 4)"),
        (0, 0.95, TangledCell, "cell (10, 3)"),
        (2, 0.0, BadValue, "monitor is 0 in cell (10, 4)"),
        (2, -2.0, BadValue, "monitor is -2 in cell (10, 4)"),
        (2, f64::NAN, NotFinite, "monitor is NaN in cell (10, 4)"),
        (2, f64::INFINITY, NotFinite, "monitor is inf in cell (10, 4)"),
    ] {
        let mut inputs = [good.x.clone(), good.y.clone(), in_cells(&good, ring)];
        let mut out = grid("sine", 12);
        inputs[array][[3, 9]] = value;
        assert_refused(
            remap.rezone(&inputs[0], &inputs[1], Some(&inputs[2]), &mut out.x, &mut out.y),
            kind,
            words,
        );
        assert_eq!(out, grid("sine", 12));
    }
    assert_refused(good.rezoned(&mut remap, Some(&good.x)), BadSize, "monitor");
    assert_eq!(good.rezoned(&mut remap, Some(&in_cells(&good, ring))).unwrap(), expected);
}

#[test]
fn bad_options_are_refused() {
    let mut remap = Remap::new(3, 3).unwrap();
    assert_refused(remap.set_rezone_passes(0), BadOption, "passes is 0");
    for bad in [-1.0, f64::NAN] {
        assert_refused(remap.set_rezone_tolerance(bad), BadOption, "tolerance");
        assert_refused(remap.set_rezone_max_move(bad), BadOption, "cap on node movement");
        assert_refused(remap.set_rezone_smoothing(1.0 - bad), BadOption, "strength");
    }
}

#[test]
fn only_structured_grids_are_rezoned() {
    let square = grid("uniform", 1);
    let mut polygon = Remap::polygons(4, &[4], &[0, 1, 3, 2], 0).unwrap();
    assert_refused(square.rezoned(&mut polygon, None), Unsupported, "polygon mesh");
    let mut transfer = Remap::between(&handle(&square), &polygon).unwrap();
    assert_refused(square.rezoned(&mut transfer, None), Unsupported, "transfer");
}

#[test]
fn monitor_builders_refuse_bad_input() {
    let nodes = grid("uniform", 4);
    let plain = FieldMonitor::default();
    let mut monitor = Array2::zeros((4, 4));
    for (value, recipe, kind, words) in [
        (f64::NAN, plain, NotFinite, "field is NaN in cell (2, 1)"),
        (1e300, plain.value(1e300), NotFinite, "overflows in cell (2, 1)"),
        (1.0, plain.gradient(-1.0), BadOption, "gradient weight is -1"),
    ] {
        let field = Array2::from_shape_fn((4, 4), |cell| if cell == (1, 2) { value } else { 0.0 });
        assert_refused(
            handle(&nodes).monitor_from_field(&nodes.x, &nodes.y, &field, recipe, &mut monitor),
            kind,
            words,
        );
    }
    let mut pair = array![0.0, 0.0];
    assert_refused(
        monitor_from_distance(&array![0.0, f64::NAN], 1.0, 2.0, &mut pair),
        NotFinite,
        "element 1",
    );
    assert_refused(monitor_from_distance(&array![0.0, 1.0], 0.0, 2.0, &mut pair), BadOption, "width is 0");
    assert_refused(monitor_from_distance(&array![0.0], 1.0, 2.0, &mut pair), BadSize, "shape");
    assert!(monitor.iter().chain(&pair).all(|&value| value == 0.0));
}
