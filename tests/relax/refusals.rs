//! Bad input is refused by name.

use ndarray::Array2;
use remap::{ErrorKind, Remap};

#[track_caller]
fn assert_refused<T>(result: remap::Result<T>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("the call should fail");
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[test]
fn a_bad_reference_or_list_is_refused() {
    let x = Array2::from_shape_fn((4, 5), |(_, i)| i as f64);
    let y = Array2::from_shape_fn((4, 5), |(j, _)| j as f64);
    let mut remap = Remap::new(4, 3).unwrap();
    remap.set_rezone_reference(&x, &y).unwrap();
    remap.set_rezone_reference(&(&y * 1e-200), &(&x * 1e-200)).unwrap();
    let mut bad = x.clone();
    bad[[2, 1]] = f64::NAN;
    assert_refused(remap.set_rezone_reference(&bad, &y), ErrorKind::NotFinite, "x is NaN at node (1, 2)");
    bad[[2, 1]] = 2.5;
    assert_refused(remap.set_rezone_reference(&bad, &y), ErrorKind::TangledCell, "cell (1, 1) crosses");
    assert_refused(remap.set_rezone_reference(&x, &x), ErrorKind::TangledCell, "no volume");
    remap.set_rezone_pinned(&[0, 19, 0]).unwrap();
    assert_refused(remap.set_rezone_pinned(&[3, 20]), ErrorKind::BadValue, "element 1 is 20");
}
