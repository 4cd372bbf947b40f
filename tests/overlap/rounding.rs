//! Coordinates that are wrong only by rounding, nodes that no cell has, and moves of very many periods.

use fastrand::Rng;
use remap::ndarray::{Array1, array};
use remap::{Boundary, Coverage, ErrorKind, Geometry, Method, Side};

use super::blocks::Part;
use super::boundaries::check_closed;
use super::case::Case;
use super::scheme::Scheme;
use crate::common::generators::{jittered, swirl, uniform, voronoi};
use crate::common::mesh::{Mesh, set_grids};
use crate::common::state::State;

fn with_axis_at(mesh: &Mesh, radius: f64) -> Mesh {
    mesh.mapped(|[x, y]| [if x == 0.0 { radius } else { x }, y])
}

#[test]
fn a_radius_of_rounding_size_is_the_axis_in_any_units() {
    let rng = &mut Rng::with_seed(1);
    let motion = Case::new("motion", uniform(4, 4), jittered(4, 4, 0.2, rng));
    let transfer = Case::new("transfer", uniform(4, 4), voronoi(3, rng));
    let cases = [(motion.unstructured(), Method::Overlap), (transfer, Method::Overlap)];
    for (case, method) in
        cases.into_iter().chain([Method::Overlap, Method::Ctu].map(|it| (motion.clone(), it)))
    {
        let old = State::mild(&case.old, 1, rng);
        for (geometry, scale) in
            [(Geometry::RadiusX, 1.0), (Geometry::RadiusY, 1e-30), (Geometry::RadiusX, 1e9)]
        {
            let run = |radius: f64| {
                let place = |[r, z]: [f64; 2]| if geometry == Geometry::RadiusX { [r, z] } else { [z, r] };
                let case = case.in_geometry(geometry).changed("off the axis", |mesh| {
                    with_axis_at(mesh, radius).mapped(|point| place(point).map(|value| value * scale))
                });
                let remap = &mut case.bare_handle();
                remap.set_method(method).unwrap();
                set_grids(remap, &case.old, &case.new)?;
                old.try_onto(remap, case.new.cells.len())
            };
            for radius in [-1e-17, 6e-17, -1e-15] {
                run(radius).unwrap().assert_same_bits(&run(0.0).unwrap(), &case.name);
            }
            assert_eq!(run(-1e-11).unwrap_err().kind(), ErrorKind::NegativeRadius);
        }
    }
}

#[test]
fn blocks_put_the_same_nodes_on_the_axis() {
    let rng = &mut Rng::with_seed(2);
    let case = Case::new("axis", uniform(6, 12), jittered(6, 12, 0.2, rng)).in_geometry(Geometry::RadiusX);
    let case = case.changed("off the axis", |mesh| with_axis_at(mesh, -1e-17));
    let old = State::mild(&case.old, 1, rng);
    let scheme = Scheme::BARTH_JESPERSEN;
    assert!(Part::block(&case, [2..6, 4..8], 2).agrees(&old, &case.remap(&old, scheme), scheme));
}

#[test]
fn a_flow_that_leaves_the_axis_by_rounding() {
    let mesh = uniform(4, 4);
    let old = State::mild(&mesh, 1, &mut Rng::with_seed(3));
    for (mesh, method) in [(mesh.unstructured(), Method::Overlap), (mesh, Method::Ctu)] {
        let [exact, rounded] = [0.0, 1e-17].map(|error| {
            let remap = &mut mesh.handle();
            remap.set_geometry(Geometry::RadiusX);
            remap.set_method(method).unwrap();
            let u = mesh.x.mapv(|x| if x == 0.0 { error } else { x * (1.0 - x) });
            remap.set_transport(&with_axis_at(&mesh, -error).x, &mesh.y, &u, &(&mesh.y * 0.0), 0.1).unwrap();
            old.remapped(remap)
        });
        rounded.assert_close(&exact, 1e-15, "transport");
    }
}

#[test]
fn an_edge_that_is_flipped_by_rounding() {
    let rng = &mut Rng::with_seed(4);
    // The edges from line 2 to line 3 are flipped: one of them, or a whole column.
    for rows in [2..3, 0..5] {
        for (at, flip) in [(0.0, 1e-17), (0.0, 2e-16), (0.5, 1.2e-16), (0.5, 5e-16), (1e6, 1.2e-10)] {
            let place = |flip: f64| {
                Mesh::grid(5, 4, |i, j| {
                    let x = [-0.5, -0.25, 0.0, if rows.contains(&j) { -flip } else { 0.1 }, 0.25, 0.5][i];
                    [at + x, 0.25 * j as f64]
                })
            };
            let regular = uniform(5, 4).mapped(|[x, y]| [at + x - 0.5, y]);
            let case = Case::new(format!("{flip:e} at {at}, {rows:?}"), place(flip), regular);
            let case =
                if at > 1.0 { case.changed("transposed", |mesh| mesh.mapped(|[x, y]| [y, x])) } else { case };
            let exact = Case::new("collapsed", place(0.0), case.new.clone());
            let transfer = Case { coverage: Some(Coverage::Conserve), new: voronoi(3, rng), ..case.clone() };
            for case in [case.reversed(), case.unstructured(), case.clone(), transfer.reversed(), transfer] {
                if at < 1.0 { check_closed(&case, rng) } else { drop(case.handle()) }
            }
            if at < 1.0 {
                let old = State::mild(&case.old, 1, rng);
                let [found, expected] = [&case, &exact].map(|case| case.remap(&old, Scheme::FIRST_ORDER));
                found.assert_close(&expected, 1e-13, &case.name);
            }
            let tangled = set_grids(&mut case.bare_handle(), &place(1e-11 + 1e-13 * at), &exact.old);
            assert_eq!(tangled.unwrap_err().kind(), ErrorKind::TangledCell, "{}", case.name);
        }
    }
}

#[test]
fn a_tangled_cell_is_refused_in_a_strip_thinner_than_the_rounding_of_its_length() {
    for height in [1e-3, 1e-12, 1e-20] {
        let strip = |lines: [f64; 4]| {
            Mesh::grid(3, 1, |i, j| [if j == 0 { lines[i] } else { i as f64 }, height * j as f64])
        };
        let (old, new) = (strip([0.0, 1.0, 2.0, 3.0]), strip([0.0, 1.0, 0.7, 3.0]));
        let refusal = set_grids(&mut old.handle(), &old, &new).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::TangledCell, "{height:e}");
    }
}

#[test]
fn the_nodes_at_the_centre_of_a_polar_grid_may_differ_by_rounding() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..60 {
        let centre = rng.choice([0.0, 0.3]).unwrap();
        let [old, new] = [1.0, 1.1].map(|power| {
            uniform(4, 6).mapped(|[s, t]| {
                let mut noise = || if s == 0.0 { 1e-16 * (rng.f64() - 0.5) } else { 0.0 };
                let radius = s.powf(power);
                let (sin, cos) = (1.5 * t).sin_cos();
                [centre + radius * cos + noise(), centre + radius * sin + noise()]
            })
        });
        let case = Case::new(format!("round {round}"), old, new).in_geometry(Geometry::RadiusX);
        check_closed(&case, rng);
        let remap = &mut case.bare_handle();
        remap.set_method(Method::Ctu).unwrap();
        set_grids(remap, &case.old, &case.new).unwrap();
    }
}

#[test]
fn a_node_that_no_cell_has_may_be_anywhere() {
    let rng = &mut Rng::with_seed(6);
    let old = voronoi(4, rng);
    let other = uniform(3, 3).unstructured();
    let state = State::mild(&old, 1, rng);
    let with_stray = |mesh: &Mesh, value: f64| {
        let nodes: Vec<_> =
            [[value; 2]].into_iter().chain((0..mesh.x.len()).map(|node| mesh.node(node))).collect();
        Mesh::polygons(
            &nodes,
            mesh.cells.iter().map(|nodes| nodes.iter().map(|node| node + 1).collect()).collect(),
        )
    };
    let run = |value: f64| {
        let cases = [old.mapped(swirl(0.05)), other.clone()].map(|new| {
            Case::new(format!("{value}"), with_stray(&old, value), with_stray(&new, value))
                .in_geometry(Geometry::RadiusX)
        });
        let mesh = &cases[0].old;
        let remap = &mut cases[0].bare_handle();
        let [u, v] = [&mesh.x, &mesh.y].map(|axis| axis.mapv(|x| x * (1.0 - x)));
        remap.set_transport(&mesh.x, &mesh.y, &u, &v, 0.1).unwrap();
        let [moved, transferred] = cases.each_ref().map(|case| case.remap(&state, Scheme::BARTH_JESPERSEN));
        [moved, transferred, state.remapped(remap)]
    };
    for value in [f64::NAN, f64::NEG_INFINITY, 1e300, -1.0] {
        for (found, expected) in run(value).iter().zip(run(0.5)) {
            found.assert_same_bits(&expected, &format!("{value}"));
        }
    }
}

#[test]
fn a_move_of_20000_periods_along_both_axes() {
    let old = uniform(2, 2);
    let case = Case::new("far", old.clone(), old.mapped(|[x, y]| [x + 20_000.25, y - 20_000.0]));
    let new = case
        .with(Side::All, Boundary::Periodic)
        .remap(&State::of(array![1.0, 3.0, 5.0, 9.0]), Scheme::FIRST_ORDER);
    crate::common::checks::assert_close(&new.density, &Array1::from(vec![2.0, 2.0, 7.0, 7.0]), 1e-11, "far");
}

#[test]
fn a_cell_that_spans_too_many_periods_is_refused_along_either_axis() {
    for (sides, shear) in
        [([Side::ILow, Side::IHigh], [9000.0, 0.0]), ([Side::JLow, Side::JHigh], [0.0, 9000.0])]
    {
        let old = uniform(1, 1);
        let case =
            Case::new("sheared", old.clone(), old.mapped(|[x, y]| [x + shear[0] * y, y + shear[1] * x]));
        let case = case.with(sides[0], Boundary::Periodic).with(sides[1], Boundary::Periodic);
        let error = set_grids(&mut case.bare_handle(), &case.old, &case.new).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotPeriodic, "{error}");
    }
}
