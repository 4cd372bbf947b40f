//! What cannot work is refused, with a message that names what does.

use remap::ndarray::Array1;
use remap::{Boundary, ErrorKind, Limiter, Method, Remap, Result, Side};

use super::support::{METHODS, Options};
use crate::common::generators::uniform;
use crate::common::mesh::set_grids;

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, kind: ErrorKind, words: &[&str]) {
    let error = outcome.unwrap_err();
    assert!(error.kind() == kind && words.iter().all(|word| error.to_string().contains(word)), "{error:?}");
}

#[test]
fn polygons_and_transfers_take_only_the_overlap_method() {
    let grid = uniform(3, 3);
    for mut remap in [grid.unstructured().handle(), Remap::between(&grid.handle(), &grid.handle()).unwrap()] {
        for &method in &METHODS[1..] {
            assert_refused(remap.set_method(method), ErrorKind::Unsupported, &["structured", "OVERLAP"]);
        }
        remap.set_method(Method::Overlap).and_then(|()| set_grids(&mut remap, &grid, &grid)).unwrap();
    }
}

#[test]
fn each_family_takes_its_own_limiters() {
    let old = uniform(4, 4);
    let mut out = Array1::from_elem(16, -1.0);
    let families = [
        (Method::Overlap, [Limiter::Minmod, Limiter::Mc, Limiter::Superbee]),
        (Method::Dcu, [Limiter::BarthJespersen, Limiter::Piecewise, Limiter::Steepening]),
    ];
    for (method, limiters) in families {
        let works = if method == Method::Overlap { "NONE, BARTH_JESPERSEN" } else { "NONE, MINMOD" };
        for limiter in limiters {
            let mut remap = Options::of(method).handle(&old);
            set_grids(&mut remap, &old, &old).unwrap();
            remap.set_limiter(limiter);
            assert_refused(remap.field(&Array1::ones(16), &mut out), ErrorKind::Unsupported, &[works]);
            assert_refused(set_grids(&mut remap, &old, &old), ErrorKind::Unsupported, &[works]);
        }
    }
    assert_eq!(out, Array1::from_elem(16, -1.0));
}

#[test]
fn a_changed_method_or_correction_withdraws_the_grids() {
    let old = uniform(4, 4);
    let mut remap = Options::BEST.handle(&old);
    let mut values = Array1::ones(16);
    set_grids(&mut remap, &old, &old).and(remap.set_method(Method::MultipointCtu)).unwrap();
    remap.field_in_place(&mut values).and(remap.set_method(Method::Overlap)).unwrap();
    assert_refused(remap.field_in_place(&mut values), ErrorKind::OutOfOrder, &["method"]);
    remap.set_method(Method::Ctu).and(set_grids(&mut remap, &old, &old)).unwrap();
    remap.set_flux_correction(false);
    assert_refused(remap.field_in_place(&mut values), ErrorKind::OutOfOrder, &["flux correction"]);
    set_grids(&mut remap, &old, &old).unwrap();
    assert_refused(remap.tracers_in_place(&mut values, &mut []), ErrorKind::Unsupported, &["turn it on"]);
    assert_refused(remap.set_min_substeps(0), ErrorKind::BadOption, &["count is 0"]);
}

#[test]
fn bad_cells_and_values_are_named() {
    let old = uniform(12, 4);
    let mut remap = Options::BEST.handle(&old);
    remap.set_boundary(Side::All, Boundary::Open).unwrap();
    let with_line_at =
        |x: f64| old.moved(|node, point| if node % 13 == 10 { [x / 12.0, point[1]] } else { point });
    assert_refused(
        set_grids(&mut remap, &old, &with_line_at(8.5)),
        ErrorKind::TangledCell,
        &["x_new", "cell (9, 0)"],
    );
    assert_refused(
        set_grids(&mut remap, &with_line_at(9.0), &old),
        ErrorKind::Unsupported,
        &["x_old", "cell (9, 0)", "OVERLAP"],
    );
    for map in [|[x, y]: [f64; 2]| [-x, -y], |[x, y]: [f64; 2]| [x + 400.0, y]] {
        assert_refused(
            set_grids(&mut remap, &old, &old.mapped(map)),
            ErrorKind::Unsupported,
            &["cell (", "collapses", "OVERLAP"],
        );
    }
    let mut values = Array1::ones(48);
    assert_refused(remap.field_in_place(&mut values), ErrorKind::OutOfOrder, &["failed"]);

    set_grids(&mut remap, &old, &with_line_at(10.5)).unwrap();
    values[14] = -1.0;
    assert_refused(
        remap.tracers_in_place(&mut values, &mut []),
        ErrorKind::NegativeDensity,
        &["cell (2, 1)"],
    );
    values[14] = f64::INFINITY;
    assert_refused(remap.field_in_place(&mut values), ErrorKind::NotFinite, &["cell (2, 1)"]);
    assert_eq!(values.iter().filter(|&&value| value == 1.0).count(), 47);
}
