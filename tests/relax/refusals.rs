//! Bad input is refused by name.

use ndarray::Array2;
use remap::{Boundary, ErrorKind, Geometry, Remap, Side};

use super::meshes::Mesh;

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

#[test]
fn a_bad_mesh_monitor_or_option_is_refused() {
    let mut mesh = Mesh::square(6);
    let mut remap = mesh.handle();
    let [mut x, mut y] = mesh.arrays();
    assert_refused(remap.relax_more(&mut x, &mut y), ErrorKind::OutOfOrder, "call relax first");
    let mut monitor = [1.0; 36];
    for (value, kind) in [(0.0, ErrorKind::BadValue), (f64::INFINITY, ErrorKind::NotFinite)] {
        monitor[8] = value;
        assert_refused(
            mesh.try_relax(&mut remap, Some(&monitor)),
            kind,
            &format!("monitor is {value} in cell (2, 1)"),
        );
    }
    assert_refused(mesh.try_relax(&mut remap, Some(&[1.0; 49])), ErrorKind::BadSize, "monitor");
    let mut bad = mesh.clone();
    bad.nodes[9][1] = f64::NAN;
    assert_refused(bad.try_relax(&mut remap, None), ErrorKind::NotFinite, "y is NaN at node (2, 1)");
    bad = mesh.mapped(&|[x, y]| [y, x]);
    assert_refused(bad.try_relax(&mut remap, None), ErrorKind::TangledCell, "mirror image");
    for value in [0.0, 1.5, f64::NAN] {
        assert_refused(remap.set_rezone_threshold(value), ErrorKind::BadOption, "quality");
        assert_refused(remap.set_rezone_compression(value - 1.0), ErrorKind::BadOption, "ratio");
    }

    mesh.relax(&mut remap);
    remap.set_geometry(Geometry::RadiusY);
    assert_refused(remap.relax_more(&mut x, &mut y), ErrorKind::OutOfOrder, "call relax first");
    assert_refused(mesh.try_relax(&mut remap, None), ErrorKind::NegativeRadius, "y is -5e-1 at node (0, 0)");
    remap.set_ghosts(Side::JLow, 2).unwrap();
    assert_refused(
        mesh.try_relax(&mut remap, None),
        ErrorKind::TooFewGhosts,
        "10 passes of relaxation need 20",
    );
    remap.set_boundary(Side::ILow, Boundary::Periodic).unwrap();
    assert_refused(mesh.try_relax(&mut remap, None), ErrorKind::NotPeriodic, "I_HIGH");
    let mut transfer = Remap::between(&mesh.handle(), &mesh.handle()).unwrap();
    assert_refused(mesh.try_relax(&mut transfer, None), ErrorKind::Unsupported, "transfer");
}

#[test]
fn a_node_that_no_cell_has_may_hold_anything() {
    let mut mesh = Mesh::square(3).cut(2);
    mesh.nodes.push([f64::INFINITY, 7.0]);
    let [x, y] = mesh.arrays();
    let [mut x_out, mut y_out] = mesh.mapped(&|_| [0.0; 2]).arrays();
    mesh.handle().relax(&x, &y, None, &mut x_out, &mut y_out).unwrap();
    assert!(x_out == x && y_out == y);
}
