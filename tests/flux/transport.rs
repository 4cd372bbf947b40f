//! Transport on a fixed mesh.

use std::f64::consts::PI;

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, ErrorKind, Geometry, Limiter, Method, Order, Remap, Result, Side, Simd};

use super::blocks::{Block, N, layers};
use super::refusals::assert_refused;
use super::support::{METHODS, Options, cells_of};
use crate::common::checks::{assert_close, assert_same_bits};
use crate::common::generators::{jittered, mixed, polar, uniform, voronoi};
use crate::common::mesh::{Mesh, Point, set_grids, volumes};
use crate::common::state::State;

pub fn set_flow(remap: &mut Remap, mesh: &Mesh, velocity: impl FnMut(Point) -> Point, dt: f64) -> Result {
    let flow = mesh.mapped(velocity);
    remap.set_transport(&mesh.x, &mesh.y, &flow.x, &flow.y, dt)
}

/// Compresses and shears the unit square, and runs along its sides.
pub fn stirring([x, y]: Point) -> Point {
    [4.0 * x * (1.0 - x) * (3.0 * y).cos(), 4.0 * y * (1.0 - y) * (2.0 * x - 0.7)]
}

/// A rough grid for every method, and polygons for those that take them.
fn every_method(rng: &mut Rng) -> Vec<(Method, Mesh)> {
    let mut cases = METHODS.map(|method| (method, jittered(20, 14, 0.2, rng))).to_vec();
    cases.extend(
        [mixed(12, 12, rng), voronoi(10, rng).mapped(|point| point.map(|it| it.clamp(0.0, 1.0)))]
            .map(|it| (Method::Overlap, it)),
    );
    cases.extend([Method::Swept, Method::SweptLogical].map(|method| (method, jittered(20, 14, 0.2, rng))));
    cases.push((Method::Swept, mixed(12, 12, rng)));
    cases
}

#[test]
fn totals_are_kept_and_tracers_stay_in_bounds() {
    let mut rng = Rng::with_seed(23);
    for (method, mesh) in every_method(&mut rng) {
        for (geometry, dt) in
            [(Geometry::Planar, 0.01), (Geometry::RadiusX, 0.02), (Geometry::RadiusY, -0.01)]
        {
            let mut state = State::rough(&mesh, 1e-6, &mut rng);
            let mut remap = Options::of(method).handle(&mesh);
            remap.set_geometry(geometry);
            set_flow(&mut remap, &mesh, stirring, dt).unwrap();
            let volumes = volumes(&mut remap, &mesh, &mesh);
            let what = format!("{method:?} {geometry:?}");
            assert_eq!(volumes[0], volumes[1]);
            assert!(remap.boundary_swept_volume().unwrap() < 1e-14, "{what}");
            for _ in 0..5 {
                let next = state.carried(&mut remap);
                state.assert_conserved_in(&next, &volumes, 1e-14, &what);
                state.assert_tracers_bounded(&next, &what);
                state = next;
            }
            set_flow(&mut remap, &mesh, stirring, 0.0).unwrap();
            state.carried(&mut remap).assert_same_bits(&state, &what);
        }
    }
}

#[test]
fn a_linear_flow_has_the_departure_points_of_the_midpoint_rule() {
    let mut rng = Rng::with_seed(24);
    let dt = 0.05;
    let velocity = |[x, y]: Point| [0.3 * x - 0.9 * y + 0.2, 0.7 * x - 0.8 * y];
    let back = |point: Point, at: Point, dt: f64| [0, 1].map(|k| point[k] - dt * velocity(at)[k]);
    for (method, mesh) in every_method(&mut rng) {
        for mesh in [mesh.mapped(|[x, y]| [-x, y]), mesh] {
            let departed = mesh.mapped(|point| back(point, back(point, point, 0.5 * dt), dt));
            let state = State::rough(&mesh, 0.1, &mut rng);
            let mut remap = Options::of(method).handle(&mesh);
            remap.set_boundary(Side::All, Boundary::Open).unwrap();
            set_flow(&mut remap, &mesh, velocity, dt).unwrap();
            let found = state.carried(&mut remap);
            let mut expected = state.carried_between(&mut remap, &mesh, &departed);
            let [fixed, departed] = volumes(&mut remap, &mesh, &departed);
            expected.field *= &(&departed / &fixed);
            expected.density *= &(&departed / &fixed);
            found.assert_close(&expected, 1e-11, &format!("{method:?}"));
        }
    }
}

#[test]
fn a_converging_flow_is_of_second_order() {
    // Along each trajectory of u = sin(pi x), both tan(pi x / 2) / exp(pi t) and density times u are constant.
    let exact = |[x, _]: Point| 1.0 / ((0.25 * PI).cosh() + (0.25 * PI).sinh() * (PI * x).cos());
    for (method, unstructured) in [
        (Method::Overlap, false),
        (Method::Overlap, true),
        (Method::MultipointCtu, false),
        (Method::Swept, true),
        (Method::SweptLogical, false),
    ] {
        let error = |n: usize| {
            let mesh = if unstructured { uniform(n, 3).unstructured() } else { uniform(n, 3) };
            let mut remap = Options::of(method).handle(&mesh);
            let mut density = Array1::ones(3 * n);
            set_flow(&mut remap, &mesh, |[x, _]| [(PI * x).sin(), 0.0], 0.5 / n as f64).unwrap();
            (0..n / 2).for_each(|_| remap.field_in_place(&mut density).unwrap());
            (density - mesh.sample(exact)).abs().mean().unwrap()
        };
        let order = (error(32) / error(64)).log2();
        assert!(order > 1.85, "{method:?}: {order}");
    }
}

#[test]
fn a_disc_turns_about_its_centre_with_its_density_unchanged() {
    let mesh = uniform(8, 32).mapped(polar([0.0, 1.0], 2.0 * PI));
    for method in METHODS {
        let mut remap = Options::of(method).handle(&mesh);
        let mut density = Array1::ones(8 * 32);
        for side in [Side::JLow, Side::JHigh] {
            remap.set_boundary(side, Boundary::Periodic).unwrap();
        }
        set_flow(&mut remap, &mesh, |[x, y]| [-y, x], 0.02)
            .and_then(|()| remap.field_in_place(&mut density))
            .unwrap();
        // The midpoint rule enlarges areas by a quarter of the angle's fourth power, which the wall cells pay for.
        assert_close(&density, &Array1::ones(8 * 32), 2e-7, &format!("{method:?}"));
    }
}

#[test]
fn blocks_threads_and_instruction_sets_give_the_same_bits() {
    let mut rng = Rng::with_seed(25);
    let mesh = jittered(N, N, 0.15, &mut rng);
    let state = State::rough(&mesh, 1e-3, &mut rng);
    for options in Options::bounded().chain([Options::of(Method::Overlap)]) {
        let mut remap = options.handle(&mesh);
        remap.set_simd(Simd::Portable).and(remap.set_threads(3)).unwrap();
        set_flow(&mut remap, &mesh, stirring, 0.005).unwrap();
        let whole = state.carried(&mut remap);
        for block in Block::quarters(layers(options, true) + usize::from(options.1 == Order::First)) {
            let mut remap = block.handle(options, &mesh);
            set_flow(&mut remap, &block.part(&mesh), stirring, 0.005).unwrap();
            block.assert_agrees(&mut remap, &state, &whole, &format!("{options:?}"));
        }
    }
}

#[test]
fn the_numbering_of_polygons_does_not_matter() {
    let mut rng = Rng::with_seed(26);
    let mesh = mixed(9, 9, &mut rng).jittered([0.02; 2], &mut rng);
    let mut order: Vec<_> = (0..mesh.cells.len()).collect();
    rng.shuffle(&mut order);
    let shuffled =
        Mesh { cells: order.iter().map(|&cell| mesh.cells[cell].clone()).collect(), ..mesh.clone() };
    let state = State::rough(&mesh, 0.1, &mut rng);
    let [mut plain, mut renumbered] = [&mesh, &shuffled].map(Mesh::handle);
    renumbered.set_global_ids(&Vec::from_iter(order.iter().map(|&cell| cell as i64))).unwrap();
    for remap in [&mut plain, &mut renumbered] {
        set_flow(remap, &mesh, stirring, 0.02).unwrap();
    }
    state
        .select(&order)
        .carried(&mut renumbered)
        .assert_same_bits(&state.carried(&mut plain).select(&order), "ids");
}

#[test]
fn a_periodic_flow_has_no_seam() {
    let mut rng = Rng::with_seed(27);
    let mesh = uniform(16, 4);
    let state = State::rough(&mesh, 0.1, &mut rng);
    let order = cells_of(16, (4..20).map(|i| i % 16), 0..4);
    let mut remap = Options(Method::Ctu, Order::Second, Limiter::Mc).handle(&mesh);
    remap.set_boundary(Side::All, Boundary::Periodic).unwrap();
    let [plain, rolled] = [(&state, 0.0), (&state.select(&order), 0.25)].map(|(state, start)| {
        set_flow(&mut remap, &mesh, |[x, _]| [1.0 + 0.5 * (2.0 * PI * (x + start)).cos(), 0.3], 0.03)
            .unwrap();
        state.carried(&mut remap)
    });
    rolled.assert_close(&plain.select(&order), 1e-13, "rolled");
}

#[test]
fn bad_flows_are_refused_and_grids_work_as_before() {
    let mesh = uniform(6, 6);
    let mut remap = mesh.handle();
    let mut values = Array1::ones(36);
    assert_refused(set_flow(&mut remap, &mesh, stirring, f64::NAN), ErrorKind::NotFinite, &["dt"]);
    assert_refused(
        set_flow(&mut remap, &mesh, |[x, _]| [0.0, 1.0 / x], 0.1),
        ErrorKind::NotFinite,
        &["v is inf", "node (0, 0)"],
    );
    assert_refused(
        set_flow(&mut remap, &mesh, |_| [1.0, 0.0], 0.1),
        ErrorKind::BoundaryMoved,
        &["departure", "OPEN"],
    );
    let collision = |[x, _]: Point| [f64::from(x == 0.5), 0.0];
    assert_refused(
        set_flow(&mut remap, &mesh, collision, 0.3),
        ErrorKind::TangledCell,
        &["departure", "cell (2, 0)"],
    );
    assert_refused(remap.field_in_place(&mut values), ErrorKind::OutOfOrder, &["failed"]);
    let pinched = mesh.mapped(|[x, y]| [if x == 0.5 { 2.0 / 6.0 } else { x }, y]);
    let flow = mesh.mapped(collision);
    assert_refused(
        remap.set_transport(&pinched.x, &pinched.y, &flow.x, &flow.y, -0.01),
        ErrorKind::BadValue,
        &["cell (2, 0)"],
    );
    let mut transfer = Remap::between(&remap, &remap).unwrap();
    assert_refused(set_flow(&mut transfer, &mesh, stirring, 0.1), ErrorKind::Unsupported, &["set_grids"]);

    set_flow(&mut remap, &mesh, stirring, 0.05).unwrap();
    set_grids(&mut remap, &mesh, &mesh.mapped(|[x, y]| [x * x, y]))
        .and_then(|()| remap.field_in_place(&mut values))
        .unwrap();
    assert_same_bits(&values, &Array1::ones(36), "a remap after a transport");
}
