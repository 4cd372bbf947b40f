//! Nodes on a WALL or MIRROR keep their normal velocity, whatever that is.

use fastrand::Rng;
use remap::ndarray::array;
use remap::{Boundary, Geometry, Limiter, Method, Remap, Side, VelocityLimiter};

use super::properties::ROUND_OFF;
use super::state::{CALLS, Call, Case, HydroState, each_case};
use crate::common::checks::{assert_conserved, assert_within, range};
use crate::common::generators::{jittered, mixed, polar, swirl, uniform};
use crate::common::mesh::{Mesh, set_grids};

pub const STAGGERED: [Call; 2] = [Call::Staggered, Call::Corners];

pub fn walls(remap: &mut Remap) {
    remap.set_boundary(Side::All, Boundary::Wall).unwrap();
}

/// Checks mass and total energy, with no deficit.
#[track_caller]
pub fn assert_no_work(case: &Case, old: &HydroState, new: &HydroState, what: &str) {
    let [before, after] = case.amounts(old, new);
    assert_conserved(&before.mass, &after.mass, ROUND_OFF, &format!("{what}: mass"));
    assert_conserved(&before.energy, &after.energy, ROUND_OFF, &format!("{what}: energy"));
    assert_eq!(case.remap.energy_deficit(), 0.0, "{what}");
}

/// On the unit square.
#[track_caller]
fn assert_normals_kept(mesh: &Mesh, old: &HydroState, new: &HydroState, what: &str) {
    for node in 0..mesh.x.len() {
        assert!(mesh.x[node] % 1.0 != 0.0 || new.u[node] == old.u[node], "{what}: u at node {node}");
        assert!(mesh.y[node] % 1.0 != 0.0 || new.v[node] == old.v[node], "{what}: v at node {node}");
    }
}

/// Cell 0 has compressed to 0.8, and is put back to 1.
fn tube(energy: f64) -> (Case, HydroState) {
    let [old, new] = [0.8, 1.0].map(|x| Mesh::grid(3, 1, |i, j| [[0.0, x, 2.0, 3.0][i], j as f64]));
    let case = Case::new("", &old, &new, walls);
    let mut state = case.state(Call::Staggered, |[x, _]| [1.0, energy, f64::from(x == 0.0), 0.0]);
    state.mass = array![2.0, 1.0, 1.0];
    (case, state)
}

#[test]
fn a_piston_keeps_its_speed_and_does_no_work() {
    let (mut case, old) = tube(1.0);
    let new = old.remapped(&mut case.remap);
    assert_eq!([new.u[0], new.u[4]], [1.0; 2]);
    assert_within(&new.u, [0.0, 1.0], "u");
    assert_no_work(&case, &old, &new, "tube");
}

/// The piston's nodes go from a mass of 0.8 to half of the new cell's, and nothing can pay for that.
#[test]
fn in_gas_with_no_heat_the_deficit_is_what_the_piston_gained() {
    let (mut case, old) = tube(0.0);
    let new = old.remapped(&mut case.remap);
    assert_eq!(new.u.to_vec(), [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
    assert_within(&new.energy, [0.0; 2], "energy");
    assert!((case.remap.energy_deficit() - (new.mass[0] / 2.0 - 0.8) / 2.0).abs() < 1e-15);
}

#[test]
fn every_method_and_limiter_keeps_any_normal_velocity() {
    let mut rng = Rng::with_seed(81);
    let grid = jittered(17, 12, 0.15, &mut rng);
    let mut shards = mixed(9, 8, &mut rng);
    shards.cells.iter_mut().filter(|_| rng.bool()).for_each(|nodes| nodes.reverse());
    let by_components = VelocityLimiter::Components;
    let as_vector = VelocityLimiter::Vector;
    let setups = [
        (&grid, Method::Overlap, by_components),
        (&grid, Method::Overlap, as_vector),
        (&shards, Method::Overlap, by_components),
        (&shards, Method::Overlap, as_vector),
        (&grid, Method::Dcu, by_components),
        (&grid, Method::Ctu, by_components),
        (&grid, Method::MultipointDcu, by_components),
        (&grid, Method::MultipointCtu, by_components),
        (&grid, Method::SweptLogical, by_components),
        (&grid, Method::Swept, as_vector),
        (&shards, Method::Swept, by_components),
        (&shards, Method::Swept, as_vector),
    ];
    for (old, method, limiter) in setups {
        for geometry in [Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY] {
            for kind in [Boundary::Wall, Boundary::Mirror] {
                let mut case = Case::new("", old, &old.mapped(swirl(0.02)), |remap| {
                    remap.set_method(method).unwrap();
                    remap.set_geometry(geometry);
                    remap.set_velocity_limiter(limiter);
                    remap.set_boundary(Side::All, kind).unwrap();
                });
                for call in STAGGERED {
                    let what = &format!("{method:?}, {limiter:?}, {geometry:?}, {kind:?}, {call:?}");
                    let before = case.noise(call, 2.0, &mut rng);
                    let before = HydroState { energy: &before.energy * 4.0, ..before };
                    let after = before.remapped(&mut case.remap);
                    assert_normals_kept(old, &before, &after, what);
                    assert_no_work(&case, &before, &after, what);
                    if limiter == by_components {
                        assert_within(&after.u, range(&before.u), what);
                        assert_within(&after.v, range(&before.v), what);
                    }
                }
            }
        }
    }
}

#[test]
fn on_any_mesh_walls_keep_bounds_and_energy_and_equal_grids_change_nothing() {
    each_case(82, |case, call, what, rng| {
        if what.starts_with("periodic") {
            return;
        }
        let before = case.noise(call, 2.0, rng);
        let before = HydroState { energy: &before.energy * 4.0, ..before };
        let when_closed = before.remapped(&mut case.remap);
        walls(&mut case.remap);
        set_grids(&mut case.remap, &case.old, &case.new).unwrap();
        let after = before.remapped(&mut case.remap);
        assert_no_work(case, &before, &after, what);
        if call == Call::Centered {
            after.assert_same(&when_closed, what);
        }
        // On the sector's arc, velocities turn with the wall.
        if !what.starts_with("sector") {
            assert_within(&after.u, range(&before.u), what);
            assert_within(&after.v, range(&before.v), what);
        }
        set_grids(&mut case.remap, &case.old, &case.old).unwrap();
        before.remapped(&mut case.remap).assert_same(&before, what);
    });
}

#[test]
fn a_periodic_channel_keeps_its_momentum_and_its_twins() {
    let mut rng = Rng::with_seed(83);
    let old = uniform(12, 7);
    let new = old.mapped(|[x, y]| [x + 0.03, y + 0.1 * y * (1.0 - y)]);
    for limiter in [Limiter::Default, Limiter::None] {
        let mut case = Case::new("periodic", &old, &new, |remap| {
            walls(remap);
            remap.set_limiter(limiter);
            remap.set_boundary(Side::ILow, Boundary::Periodic).unwrap();
            remap.set_boundary(Side::IHigh, Boundary::Periodic).unwrap();
        });
        for call in STAGGERED {
            let before = case.noise(call, 0.5, &mut rng);
            let after = before.remapped(&mut case.remap);
            for node in (0..13).chain(91..104) {
                assert!(after.v[node] == before.v[node] && after.u[node] != before.u[node]);
            }
            assert!((0..8).all(|j| after.u[13 * j] == after.u[13 * j + 12]));
            assert_no_work(&case, &before, &after, "channel");
            let [before, after] = case.amounts(&before, &after);
            assert_conserved(&before.momentum[0], &after.momentum[0], ROUND_OFF, "momentum");
        }
    }
}

/// The piston is side I_LOW, and node 0 is where it meets side J_LOW.
#[test]
fn where_kinds_meet_each_keeps_its_own_component() {
    let old = uniform(8, 6);
    for (kind, v, is_kept) in [
        (Boundary::Wall, 0.3, true),
        (Boundary::Mirror, 0.3, true),
        (Boundary::Closed, 0.0, true),
        (Boundary::Closed, 0.3, false),
        (Boundary::Open, 0.0, false),
    ] {
        let mut case = Case::new("", &old, &old.mapped(swirl(0.03)), |remap| {
            remap.set_boundary(Side::ILow, Boundary::Wall).unwrap();
            remap.set_boundary(Side::JLow, kind).unwrap();
        });
        let before = case.state(Call::Staggered, |[x, y]| [1.0 + x, 1.0, 1.0 - x * x - y, v + y * y]);
        let after = before.remapped(&mut case.remap);
        assert!((0..7).all(|j| after.u[9 * j] == before.u[9 * j]), "{kind:?}");
        assert_eq!(after.v[0] == v, is_kept, "{kind:?}");
        assert_no_work(&case, &before, &after, &format!("{kind:?}"));
    }
}

#[test]
fn a_wall_that_goes_on_as_a_mirror_has_no_corner() {
    let old = uniform(8, 6).unstructured();
    let mut case = Case::new("", &old, &old.mapped(swirl(0.03)), |remap| {
        walls(remap);
        remap.set_boundary_faces(&[[0, 1], [1, 2], [2, 3]], Boundary::Mirror).unwrap();
    });
    let before = case.state(Call::Staggered, |[x, y]| [1.0, 1.0, x * (1.0 - x), y * (1.0 - y)]);
    let after = before.remapped(&mut case.remap);
    let x = case.new.x[3];
    assert!(
        after.v[3] == 0.0 && (after.u[3] - x * (1.0 - x)).abs() < 0.5 * (before.u[3] - x * (1.0 - x)).abs()
    );
}

#[test]
fn faces_with_no_length_pin_their_nodes() {
    let mut rng = Rng::with_seed(84);
    // Rounding may leave the centre's faces a length, and any direction.
    for inner in [0.0, 1e-17] {
        let sector = polar([inner, 1.0], 1.2);
        let [old, new] = [uniform(6, 9), uniform(6, 9).mapped(swirl(0.01))].map(|mesh| mesh.mapped(sector));
        let mut case = Case::new("", &old, &new, walls);
        for call in STAGGERED {
            let before = case.noise(call, 1.0, &mut rng);
            let after = before.remapped(&mut case.remap);
            assert!((0..70).step_by(7).all(|k| after.u[k] == before.u[k] && after.v[k] == before.v[k]));
            assert_no_work(&case, &before, &after, "sector");
        }
    }
}

/// Gas spreads along the side J_LOW into vacuum, whose nodes have the velocity `junk`.
#[test]
fn gas_that_comes_from_vacuum_finds_the_wall() {
    let old = uniform(8, 4);
    let new = old.mapped(|[x, y]| [x - 0.2 * x * (1.0 - x), y]);
    for (kind, junk, expected) in [
        (Boundary::Wall, f64::NAN, 0.0),
        (Boundary::Wall, 0.25, 0.25),
        (Boundary::Mirror, f64::NAN, 0.0),
        (Boundary::Mirror, 1e30, 0.0),
    ] {
        let mut case = Case::new("", &old, &new, |remap| remap.set_boundary(Side::JLow, kind).unwrap());
        for call in CALLS {
            let before = case
                .state(call, |[x, y]| if x <= 0.5 { [1.0, 1.0, 1.0, y] } else { [0.0, junk, junk, junk] });
            let after = before.remapped(&mut case.remap);
            assert!(
                call == Call::Centered || (after.u[5], after.v[5]) == (1.0, expected),
                "{kind:?}, {junk}"
            );
            assert_no_work(&case, &before, &after, &format!("{kind:?}, {junk}"));
        }
    }
}
