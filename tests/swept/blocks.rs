//! A part of a mesh with just the ghosts that the library asks for gives the bits of the whole.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, Geometry, Limiter, Method, Order, Quantity, Remap, Side, VelocityLimiter};

use super::support::{METHODS, Setup, case, with_vacuum};
use crate::common::generators::{jittered, swirl};
use crate::common::mesh::{Mesh, set_grids};
use crate::hydro::blocks::Part;
use crate::hydro::pistons::walls;
use crate::hydro::state::{CALLS, Call, HydroState};
use crate::hydro::weights::shares_by;

const N: usize = 24;

const OPTIONS: [fn(&mut Remap); 7] = [
    |_| (),
    |remap| remap.set_order(Order::First),
    walls,
    |remap| remap.set_limiter(Limiter::Steepening),
    |remap| {
        remap.set_steepened_tracers(0, 1).unwrap();
        remap.set_boundary(Side::All, Boundary::Open).unwrap();
    },
    |remap| [Quantity::Density, Quantity::Tracers].into_iter().for_each(|it| remap.set_totals(it, true)),
    |remap| {
        remap.set_geometry(Geometry::RadiusY);
        remap.set_velocity_limiter(VelocityLimiter::Vector);
        remap.set_boundary(Side::All, Boundary::Mirror).unwrap();
    },
];

/// How the two meshes are given to a handle.
type Placing = fn(&mut Remap, &Mesh, &Mesh) -> remap::Result;

fn set_transport(remap: &mut Remap, old: &Mesh, new: &Mesh) -> remap::Result {
    remap.set_transport(&old.x, &old.y, &(&old.x - &new.x), &(&old.y - &new.y), 0.5)
}

fn parts(mesh: &Mesh, layers: usize, rng: &mut Rng) -> [Part; 2] {
    match mesh.extent {
        Some(extent) => {
            [[[0, 12], [0, 9]], [[12, 13], [12, N]]].map(|owned| Part::block(extent, owned, layers))
        }
        None => [false, true].map(|side| Part::region(mesh, side, layers, rng)),
    }
}

/// Corner weights, in the place of the masses of a state, so that a part can pick its own.
fn random_shares(mesh: &Mesh, rng: &mut Rng) -> HydroState {
    let state = HydroState::new(Call::Corners, mesh, &Array1::ones(mesh.cells.len()), |_| [0.0; 4]);
    HydroState { mass: shares_by(mesh, |_, _| 0.5 + rng.f64()), ..state }
}

/// Returns the number of sub-steps.
fn assert_parts_agree(setup: &Setup, new: &Mesh, place: Placing, option: usize, rng: &mut Rng) -> usize {
    let old = &setup.mesh;
    let mut whole = setup.case(new, OPTIONS[option]);
    place(&mut whole.remap, old, new).unwrap();
    let steps = whole.remap.substeps().unwrap();
    whole.remap.set_min_substeps(steps).unwrap();
    for (call, is_weighted) in CALLS.map(|call| (call, false)).into_iter().chain([(Call::Staggered, true)]) {
        let what = &format!("{}, options {option}, {steps} steps, {call:?}, {is_weighted}", setup.name);
        let shares = is_weighted.then(|| [(); 2].map(|()| random_shares(old, rng)));
        if let Some([before, after]) = &shares {
            whole.remap.set_corner_weights(&before.mass, &after.mass).unwrap();
        }
        let before = with_vacuum(&whole, whole.noise(call, 2.0, rng), 0.25);
        let after = before.remapped(&mut whole.remap);
        let layers = if call == Call::Centered {
            whole.remap.ghost_depth()
        } else {
            whole.remap.staggered_ghost_depth()
        };
        for part in parts(old, layers, rng) {
            let mut remap = part.handle(old, OPTIONS[option]);
            remap.set_method(setup.method).and(remap.set_min_substeps(steps)).unwrap();
            place(&mut remap, &part.mesh(old), &part.mesh(new)).unwrap();
            if let Some(shares) = &shares {
                let [before, after] = shares.each_ref().map(|shares| part.state(old, shares, shares).mass);
                remap.set_corner_weights(&before, &after).unwrap();
            }
            let found = part.state(old, &before, &before).remapped(&mut remap);
            found.assert_same(&part.state(old, &after, &before), what);
        }
    }
    steps
}

#[test]
fn parts_give_the_same_bits_with_any_option() {
    let rng = &mut Rng::with_seed(21);
    for setup in Setup::all(N, rng) {
        let new = setup.jittered(rng);
        for option in 0..OPTIONS.len() {
            assert_parts_agree(&setup, &new, set_grids, option, rng);
        }
    }
}

#[test]
fn parts_give_the_same_bits_in_sub_steps_and_in_transport() {
    let rng = &mut Rng::with_seed(22);
    for setup in Setup::all(N, rng) {
        let far = setup.mesh.mapped(swirl(0.04));
        for option in [0, 1, 2, 3] {
            assert!(assert_parts_agree(&setup, &far, set_grids, option, rng) > 1);
            assert_parts_agree(&setup, &setup.jittered(rng), set_transport, option, rng);
        }
    }
}

#[test]
fn a_part_may_have_fewer_cells_than_ghost_layers() {
    let old = jittered(4, 1, 0.1, &mut Rng::with_seed(23)).unstructured();
    let new = old.mapped(swirl(0.05));
    let options = |remap: &mut Remap| remap.set_method(Method::Swept).and(remap.set_min_substeps(2)).unwrap();
    let rng = &mut Rng::with_seed(24);
    let mut whole = case("", Method::Swept, [&old, &new], options);
    let before = whole.noise(Call::Staggered, 1.0, rng);
    let after = before.remapped(&mut whole.remap);
    let part = Part::region(&old, true, whole.remap.staggered_ghost_depth(), rng);
    let mut remap = part.handle(&old, options);
    set_grids(&mut remap, &part.mesh(&old), &part.mesh(&new)).unwrap();
    part.state(&old, &before, &before)
        .remapped(&mut remap)
        .assert_same(&part.state(&old, &after, &before), "");
}

#[test]
fn ghosts_that_are_reflected_across_the_axis_are_a_mirror() {
    let rng = &mut Rng::with_seed(25);
    let halves = [(); 2].map(|()| jittered(9, 6, 0.2, rng));
    let with_ghosts = |values: &Array1<f64>, width: usize, sign: f64| -> Array1<f64> {
        let rows = values.as_slice().unwrap().chunks(width);
        let first = width - 9;
        rows.flat_map(|row| {
            row[first..first + 3].iter().rev().map(move |value| sign * value).chain(row.to_vec())
        })
        .collect()
    };
    let wholes = halves.each_ref().map(|half| Mesh {
        x: with_ghosts(&half.x, 10, -1.0),
        y: with_ghosts(&half.y, 10, 1.0),
        ..jittered(12, 6, 0.0, rng)
    });
    for method in METHODS {
        let mut mirrored = case("", method, halves.each_ref(), |remap| {
            remap.set_geometry(Geometry::RadiusX);
            remap.set_boundary(Side::ILow, Boundary::Mirror).unwrap();
        });
        let mut reflected = case("", method, wholes.each_ref(), |remap| {
            remap.set_geometry(Geometry::RadiusX);
            remap.set_ghosts(Side::ILow, 3).unwrap();
        });
        let mut before = mirrored.noise(Call::Staggered, 2.0, rng);
        before.u *= &halves[0].x;
        let extended = |state: &HydroState| HydroState {
            call: Call::Staggered,
            mass: with_ghosts(&state.mass, 9, 1.0),
            energy: with_ghosts(&state.energy, 9, 1.0),
            u: with_ghosts(&state.u, 10, -1.0),
            v: with_ghosts(&state.v, 10, 1.0),
            tracer: with_ghosts(&state.tracer, 9, 1.0),
        };
        let part = Part::block([12, 6], [[3, 12], [0, 6]], 3);
        let expected =
            part.state(&wholes[0], &extended(&before.remapped(&mut mirrored.remap)), &extended(&before));
        extended(&before).remapped(&mut reflected.remap).assert_same(&expected, "reflected");
    }
}
