//! Corner weights, for hosts whose node masses follow from the geometry.

use fastrand::Rng;
use remap::ndarray::{Array1, Array2, Array3, Axis};
use remap::{Boundary, ErrorKind, Geometry, Method, Remap, Side};

use super::blocks::Part;
use super::properties::ROUND_OFF;
use super::state::{Call, Case, HydroState, corners_of};
use crate::common::allocations::{Usage, usage_of};
use crate::common::checks::{assert_close, assert_conserved, assert_within, range};
use crate::common::generators::{jittered, mixed, swirl, uniform};
use crate::common::mesh::{Mesh, Point, set_grids};

/// Each is tried on the meshes that it takes, here and in `spheres`.
pub const METHODS: &[Method] = &[Method::Overlap, Method::Ctu, Method::Swept, Method::SweptLogical];

pub fn methods_for(mesh: &Mesh) -> impl Iterator<Item = Method> {
    METHODS.iter().copied().filter(|&method| mesh.handle().set_method(method).is_ok())
}

/// Each corner's share of its cell, in proportion to `size`, which takes the cell and the node.
pub fn shares_by(mesh: &Mesh, mut size: impl FnMut(usize, usize) -> f64) -> Array1<f64> {
    let sizes: Array1<f64> = corners_of(mesh).map(|(cell, node)| size(cell, node)).collect();
    let mut sums = vec![0.0; mesh.cells.len()];
    corners_of(mesh).zip(&sizes).for_each(|((cell, _), size)| sums[cell] += size);
    corners_of(mesh).zip(sizes).map(|((cell, _), size)| size / sums[cell]).collect()
}

/// Those of an area-weighted scheme. `radial` is the axis that is the radius.
pub fn area_weights(mesh: &Mesh, radial: usize) -> Array1<f64> {
    shares_by(mesh, |_, node| mesh.node(node)[radial])
}

/// A staggered state, with the corner masses that its shares give it.
pub fn with_corner_masses(
    state: &HydroState,
    mesh: &Mesh,
    volumes: &Array1<f64>,
    shares: &Array1<f64>,
) -> HydroState {
    let mass =
        corners_of(mesh).zip(shares).map(|((cell, _), share)| share * state.mass[cell] * volumes[cell]);
    HydroState { call: Call::Corners, mass: mass.collect(), ..state.clone() }
}

/// An area-weighted host. The meshes are given with `x` the radius.
fn area_weighted([old, new]: [&Mesh; 2], method: Method, radial: usize, sides: Boundary) -> Case {
    let [old, new] = [old, new].map(|mesh| mesh.mapped(|point| [point[radial], point[1 - radial]]));
    let name = format!("{method:?}, {:?}, radial {radial}, {sides:?}", old.extent);
    let mut case = Case::new(&name, &old, &new, |remap| {
        remap.set_method(method).unwrap();
        remap.set_geometry([Geometry::RadiusX, Geometry::RadiusY][radial]);
        remap.set_boundary(Side::All, sides).unwrap();
    });
    case.remap.set_corner_weights(&area_weights(&old, radial), &area_weights(&new, radial)).unwrap();
    case
}

fn each_host(meshes: [&Mesh; 2], mut check: impl FnMut(Case, Method, usize)) {
    for method in methods_for(meshes[0]) {
        for (radial, sides) in [(0, Boundary::Closed), (1, Boundary::Wall), (0, Boundary::Mirror)] {
            check(area_weighted(meshes, method, radial, sides), method, radial);
        }
    }
}

#[test]
fn an_area_weighted_host_keeps_its_own_energy_and_axial_momentum() {
    let mut rng = Rng::with_seed(81);
    for old in [jittered(13, 16, 0.15, &mut rng), mixed(10, 16, &mut rng)] {
        each_host([&old, &old.mapped(swirl(0.01))], |mut case, _, radial| {
            for light in [0.3, 1e-9, 0.0] {
                // Walls take momentum, so the gas is at rest near the ends, and slides along the sides.
                let mut before = case.state(Call::Staggered, |point| {
                    let [r, z] = [point[radial], point[1 - radial]];
                    let moves = f64::from((z - 0.5).abs() < 0.25);
                    let velocity = [moves * r * (1.0 - r) * (rng.f64() - 0.5), moves * rng.f64()];
                    [
                        if rng.u8(0..3) == 0 { light } else { 1.0 },
                        0.1 + rng.f64(),
                        velocity[radial],
                        velocity[1 - radial],
                    ]
                });
                before.energy.zip_mut_with(&before.mass, |energy, &mass| {
                    *energy = if mass > 0.0 { *energy } else { f64::NAN }
                });
                let after = before.remapped(&mut case.remap);
                let what = &format!("{}, light {light}", case.name);
                assert_within(&after.u, range(&before.u), what);
                assert_within(&after.v, range(&before.v), what);
                let [before, after] = case.amounts(
                    &with_corner_masses(
                        &before,
                        &case.old,
                        &case.volumes[0],
                        &area_weights(&case.old, radial),
                    ),
                    &with_corner_masses(
                        &after,
                        &case.new,
                        &case.volumes[1],
                        &area_weights(&case.new, radial),
                    ),
                );
                assert_conserved(&before.energy, &after.energy, ROUND_OFF, what);
                assert_conserved(&before.momentum[1 - radial], &after.momentum[1 - radial], ROUND_OFF, what);
            }
        });
    }
}

#[test]
fn an_axial_flow_stays_one_dimensional_on_the_massless_axis_too() {
    let nr = 11;
    let stretched = |across: f64, along: f64| {
        uniform(nr, 16).mapped(|[r, z]| [r + across * r * (1.0 - r), z + along * z * (1.0 - z)])
    };
    let grids = [stretched(-0.03, 0.03), stretched(-0.03, -0.02), stretched(0.02, -0.02)];
    let polygons = grids.each_ref().map(Mesh::unstructured);
    for (meshes, is_diagonal) in [(&grids, false), (&grids, true), (&polygons, false), (&polygons, true)] {
        each_host([&meshes[0], &meshes[if is_diagonal { 2 } else { 1 }]], |mut case, method, radial| {
            // Only true overlaps keep a flow one-dimensional in a move along both axes, with or without weights.
            if is_diagonal && method != Method::Overlap {
                return;
            }
            let before = case.state(Call::Staggered, |point| {
                let z = point[1 - radial];
                let mut flow = [if z < 0.4 { 8.0 } else { (0.8 - z).max(0.0) }, 1.0 + z, 0.0, 0.0];
                flow[3 - radial] = 9.0 * z * (1.0 - z) * (12.0 * z).sin();
                flow
            });
            let after = before.remapped(&mut case.remap);
            let outermost = |values: &Array1<f64>, width: usize| -> Array1<f64> {
                (0..values.len()).map(|k| values[k - k % width + width - 1]).collect()
            };
            let [sideways, axial] = [radial, 1 - radial].map(|k| [&after.u, &after.v][k]);
            for (values, width) in [(&after.mass, nr), (&after.energy, nr), (axial, nr + 1)] {
                assert_close(values, &outermost(values, width), ROUND_OFF, &case.name);
            }
            assert_within(sideways, [0.0; 2], &case.name);
            let on_axis = 5 * (nr + 1);
            assert!((axial[on_axis] - [&before.v, &before.u][radial][on_axis]).abs() > 0.01, "{}", case.name);
        });
    }
}

#[test]
fn parts_with_ghosts_give_the_same_bits() {
    let mut rng = Rng::with_seed(82);
    for old in [jittered(20, 14, 0.15, &mut rng), mixed(14, 12, &mut rng)] {
        let new = old.mapped(swirl(0.003));
        for method in methods_for(&old) {
            let mut whole = area_weighted([&old, &new], method, 0, Boundary::Closed);
            let before = whole.noise(Call::Staggered, 2.0, &mut rng);
            let after = before.remapped(&mut whole.remap);
            let layers = whole.remap.staggered_ghost_depth();
            let part = match old.extent {
                Some(extent) => Part::block(extent, [[0, 12], [6, 14]], layers),
                None => Part::region(&old, false, layers, &mut rng),
            };
            let mut remap = part.handle(&old, |remap| {
                remap.set_method(method).unwrap();
                remap.set_geometry(Geometry::RadiusX);
            });
            let [from, to] = [&old, &new].map(|mesh| part.mesh(mesh));
            set_grids(&mut remap, &from, &to).unwrap();
            remap.set_corner_weights(&area_weights(&from, 0), &area_weights(&to, 0)).unwrap();
            let found = part.state(&old, &before, &before).remapped(&mut remap);
            found.assert_same(&part.state(&old, &after, &before), &whole.name);
        }
    }
}

#[test]
fn equal_grids_keep_their_bits_unless_the_weights_change() {
    let mut rng = Rng::with_seed(83);
    let mesh = jittered(11, 7, 0.2, &mut rng);
    for method in methods_for(&mesh) {
        let mut case = area_weighted([&mesh, &mesh], method, 0, Boundary::Open);
        let before = case.noise(Call::Staggered, 2.0, &mut rng);
        before.remapped(&mut case.remap).assert_same(&before, &case.name);

        let shares = [area_weights(&mesh, 0), shares_by(&mesh, |_, _| 0.5 + rng.f64())];
        case.remap.set_corner_weights(&shares[0], &shares[1]).unwrap();
        let after = before.remapped(&mut case.remap);
        let [before, after] = case.amounts(
            &with_corner_masses(&before, &mesh, &case.volumes[0], &shares[0]),
            &with_corner_masses(&after, &mesh, &case.volumes[1], &shares[1]),
        );
        assert_conserved(&before.energy, &after.energy, ROUND_OFF, &case.name);
        assert_conserved(&before.momentum[1], &after.momentum[1], ROUND_OFF, &case.name);
    }
}

fn flow([x, y]: Point) -> [f64; 4] {
    [1.0 + x * y, 2.0 - x, (5.0 * y).sin(), (4.0 * x).cos()]
}

#[test]
fn weights_serve_only_the_staggered_call_on_the_present_grids() {
    let old = uniform(9, 6);
    let new = old.mapped(swirl(0.02));
    let shares = area_weights(&old, 0);
    let mut case = Case::new("", &old, &new, |_| ());
    let states = [Call::Staggered, Call::Corners, Call::Centered].map(|call| case.state(call, flow));
    let plain = states.each_ref().map(|state| state.remapped(&mut case.remap));
    let remap = &mut case.remap;

    remap.set_corner_weights(&shares, &shares).unwrap();
    let weighted = states[0].remapped(remap);
    assert_ne!(weighted.u, plain[0].u);
    states[1].remapped(remap).assert_same(&plain[1], "corner masses");
    states[2].remapped(remap).assert_same(&plain[2], "centred");
    states[0].remapped(remap).assert_same(&weighted, "a second call");
    remap.clear_corner_weights();
    states[0].remapped(remap).assert_same(&plain[0], "cleared");

    let mut state = states[0].clone();
    let usage = usage_of(|| {
        set_grids(remap, &old, &new).unwrap();
        remap.set_corner_weights(&shares, &shares).unwrap();
        state.remap(remap).unwrap();
    });
    assert_eq!(usage, Usage::NONE);
    set_grids(remap, &old, &new).unwrap();
    states[0].remapped(remap).assert_same(&plain[0], "new grids");

    let transport = |remap: &mut Remap| {
        remap.set_transport(&old.x, &old.y, &(&new.x - &old.x), &(&new.y - &old.y), 1.0).unwrap()
    };
    transport(remap);
    let transported = states[0].remapped(remap);
    remap.set_corner_weights(&shares, &shares).unwrap();
    transport(remap);
    states[0].remapped(remap).assert_same(&transported, "a new transport");
}

#[test]
fn shares_may_be_in_single_precision_and_in_any_order() {
    let old = jittered(9, 6, 0.2, &mut Rng::with_seed(84));
    let mut case = area_weighted([&old, &old.mapped(swirl(0.02))], Method::Overlap, 0, Boundary::Closed);
    let before = case.state(Call::Staggered, flow);
    let exact = before.remapped(&mut case.remap);
    let shares = [&case.old, &case.new].map(|mesh| area_weights(mesh, 0));

    let by_cell = shares.clone().map(|shares| Array3::from_shape_vec((6, 9, 4), shares.to_vec()).unwrap());
    let [from, to]: [Vec<_>; 2] = by_cell.each_ref().map(|shares| shares.axis_iter(Axis(2)).collect());
    case.remap.clear_corner_weights();
    assert_eq!(case.remap.set_weights_by_corner(&from[..3], &to).unwrap_err().kind(), ErrorKind::BadSize);
    case.remap.set_weights_by_corner(&from, &to).unwrap();
    before.remapped(&mut case.remap).assert_same(&exact, "by corner");

    let [from, to] = shares.map(|shares| shares.mapv(|share| f64::from(share as f32) - 1e-9));
    case.remap.set_corner_weights(&from, &to).unwrap();
    let rounded = before.remapped(&mut case.remap);
    for (found, exact) in rounded.arrays().into_iter().zip(exact.arrays()) {
        assert_close(found, exact, 1e-6, "single precision");
    }
}

#[test]
fn bad_shares_are_refused_by_name() {
    let mesh = uniform(5, 4);
    let good = Array2::from_elem((4, 20), 0.25);
    let mut remap = mesh.handle();
    assert_eq!(remap.set_corner_weights(&good, &good).unwrap_err().kind(), ErrorKind::OutOfOrder);
    set_grids(&mut remap, &mesh, &mesh).unwrap();
    for (share, kind, words) in [
        (
            f64::INFINITY,
            ErrorKind::NotFinite,
            "new_shares is inf in the corner of cell (2, 3) at node (3, 4)",
        ),
        (-1e-4, ErrorKind::BadValue, "new_shares is -1e-4 in the corner of cell (2, 3)"),
        (0.2501, ErrorKind::BadValue, "new_shares add up to 1.0001e0 in cell (2, 3)"),
    ] {
        let mut bad = good.clone();
        bad[(3, 10)] = share;
        let error = remap.set_corner_weights(&good, &bad).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
    assert_eq!(remap.set_corner_weights(&good.t(), &good.t()).unwrap_err().kind(), ErrorKind::BadSize);
    let mut transfer = Remap::between(&remap, &remap).unwrap();
    let list = Array1::from_elem(80, 0.25);
    assert_eq!(transfer.set_corner_weights(&list, &list).unwrap_err().kind(), ErrorKind::Unsupported);
}
