//! Nodes on walls, mirrors and the axis keep their constraint.

use fastrand::Rng;
use remap::{Boundary, Geometry, Side};

use super::properties::{ROUND_OFF, assert_all_conserved};
use super::state::{Call, Case, HydroState};
use crate::common::checks::{assert_conserved, assert_within, range};
use crate::common::generators::{jittered, mixed, swirl, uniform};
use crate::common::mesh::{Mesh, Point};

/// Slides along the sides of the unit square.
fn sliding([x, y]: Point) -> [f64; 4] {
    [1.0 + x * y, 1.0, x * (1.0 - x) * (2.0 + (5.0 * y).sin()), y * (1.0 - y) * (1.5 - x)]
}

fn pairs() -> [[Mesh; 2]; 3] {
    let mut rng = Rng::with_seed(31);
    let shards = mixed(14, 12, &mut rng);
    [
        [jittered(20, 15, 0.1, &mut rng), jittered(20, 15, 0.1, &mut rng)],
        [uniform(20, 15), uniform(20, 15).mapped(swirl(0.03))],
        [shards.mapped(swirl(0.02)), shards],
    ]
}

fn assert_no_normal_velocity(mesh: &Mesh, state: &HydroState) {
    for (position, velocity) in [(&mesh.x, &state.u), (&mesh.y, &state.v)] {
        let on_walls = position.iter().zip(velocity).filter(|&(&at, _)| at == 0.0 || at == 1.0);
        assert!(on_walls.clone().count() > 20 && on_walls.clone().all(|(_, &normal)| normal == 0.0));
    }
}

#[test]
fn closed_walls_constrain_their_nodes_and_conserve_momentum() {
    for [old, new] in pairs() {
        for geometry in [Geometry::Planar, Geometry::RadiusX, Geometry::RadiusY] {
            for call in [Call::Staggered, Call::Corners] {
                let mut case = Case::new("", &old, &new, |remap| remap.set_geometry(geometry));
                let before = case.state(call, sliding);
                let after = before.remapped(&mut case.remap);
                assert_no_normal_velocity(&new, &after);
                assert_all_conserved(&case, &before, &after, &format!("{geometry:?}, {call:?}"));
            }
        }
    }
}

#[test]
fn an_oblique_wall_constrains_its_nodes() {
    let (sin, cos) = 0.7_f64.sin_cos();
    let turn = |[x, y]: Point| [cos * x - sin * y, sin * x + cos * y];
    for ([old, new], kind) in pairs().into_iter().zip([Boundary::Closed, Boundary::Mirror, Boundary::Closed])
    {
        let mut case = Case::new("", &old.mapped(turn), &new.mapped(turn), |remap| {
            remap.set_boundary(Side::All, kind).unwrap()
        });
        let mut before = HydroState::new(Call::Staggered, &old, &case.volumes[0], sliding);
        (before.u, before.v) = (cos * &before.u - sin * &before.v, sin * &before.u + cos * &before.v);
        let after = before.remapped(&mut case.remap);
        for (position, normal) in
            [(&new.x, cos * &after.u + sin * &after.v), (&new.y, cos * &after.v - sin * &after.u)]
        {
            assert!(position.iter().zip(normal).all(|(&at, normal)| at % 1.0 != 0.0 || normal.abs() < 1e-14));
        }
        let [before, after] = case.amounts(&before, &after);
        assert_conserved(&before.energy, &after.energy, ROUND_OFF, "energy");
    }
}

#[test]
fn the_axis_constrains_its_nodes_and_axial_momentum_is_conserved() {
    let mut rng = Rng::with_seed(32);
    for [old, new] in pairs().into_iter().take(2) {
        let mut case = Case::new("", &old, &new, |remap| {
            remap.set_geometry(Geometry::RadiusX);
            remap.set_boundary(Side::ILow, Boundary::Mirror).unwrap();
        });
        let mut before = case.noise(Call::Staggered, 4.0, &mut rng);
        before.u *= &old.x.mapv(|x| f64::from(x > 0.0));
        let after = before.remapped(&mut case.remap);
        assert!(new.x.iter().zip(&after.u).all(|(&x, &u)| (x == 0.0) == (u == 0.0)));
        let [before, after] = case.amounts(&before, &after);
        assert_conserved(&before.momentum[1], &after.momentum[1], ROUND_OFF, "axial momentum");
        assert_conserved(&before.energy, &after.energy, ROUND_OFF, "energy");
    }
}

/// The wall's nodes gain mass and every other node is at the bound, so momentum cannot be kept.
#[test]
fn cold_gas_against_a_wall_keeps_its_bounds_and_its_energy() {
    for [old, new] in pairs() {
        let mut case = Case::new("", &old, &new, |_| ());
        let inside = |at: f64| f64::from(at % 1.0 != 0.0);
        let before = case.state(Call::Staggered, |[x, y]| [1.0, 1e-9, -inside(x), -0.5 * inside(y)]);
        let after = before.remapped(&mut case.remap);
        assert_no_normal_velocity(&new, &after);
        assert_within(&after.u, range(&before.u), "u");
        assert_within(&after.v, range(&before.v), "v");
        let [before, after] = case.amounts(&before, &after);
        assert_conserved(&before.energy, &after.energy, ROUND_OFF, "energy");
    }
}
