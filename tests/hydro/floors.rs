//! Energies below zero, and densities just below it.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Boundary, ErrorKind, Limiter, Method, Quantity, Remap, Side};

use super::properties::assert_all_conserved;
use super::state::{CALLS, Call, Case, HydroState, each_case};
use crate::common::checks::{assert_close, assert_same_bits, assert_within, total};
use crate::common::generators::{swirl, uniform};
use crate::common::mesh::set_grids;

fn swirled(options: impl FnOnce(&mut Remap)) -> Case {
    let mesh = uniform(20, 8);
    Case::new("", &mesh, &mesh.mapped(swirl(0.02)), options)
}

#[track_caller]
fn assert_refused(state: &HydroState, remap: &mut Remap, kind: ErrorKind, words: [&str; 2]) {
    let mut tried = state.clone();
    let error = tried.remap(remap).unwrap_err();
    let message = error.to_string();
    let says = |word| message.contains(word);
    assert!(error.kind() == kind && says("remap_set_floor") && words.into_iter().all(says), "{message}");
    tried.assert_same(state, &message);
}

/// The zero of energy is a convention, so moving it with the floor must change nothing else.
#[test]
fn results_move_with_the_floor() {
    each_case(101, |case, call, what, rng| {
        if !what.starts_with("periodic") && rng.bool() {
            case.remap.set_boundary(Side::All, Boundary::Wall).unwrap();
            set_grids(&mut case.remap, &case.old, &case.new).unwrap();
        }
        case.remap.set_limiter(if rng.bool() { Limiter::Default } else { Limiter::None });
        let mut cold = case.noise(call, 1.0, rng);
        cold.energy *= 1e-3;
        case.remap.set_floor(Quantity::Energy, 0.0).unwrap();
        let expected = cold.remapped(&mut case.remap);
        let deficit = case.remap.energy_deficit();
        for floor in [-2.0, 0.5] {
            case.remap.set_floor(Quantity::Energy, floor).unwrap();
            let found = HydroState { energy: &cold.energy + floor, ..cold.clone() }.remapped(&mut case.remap);
            let has_mass = case.volumes[1].mapv(|volume| f64::from(volume > 0.0));
            assert_close(
                &((&found.energy - floor) * &has_mass),
                &(&expected.energy * &has_mass),
                1e-11,
                what,
            );
            assert_close(&found.u, &expected.u, 1e-11, what);
            assert!((case.remap.energy_deficit() - deficit).abs() < 1e-13, "{what}");
        }
    });
}

#[test]
fn with_no_floor_any_energy_is_conserved() {
    each_case(102, |case, call, what, rng| {
        case.remap.set_floor(Quantity::Energy, f64::NEG_INFINITY).unwrap();
        let mut old = case.noise(call, 2.0, rng);
        old.energy -= 1.0;
        let new = old.remapped(&mut case.remap);
        assert_eq!(case.remap.energy_deficit(), 0.0, "{what}");
        assert_all_conserved(case, &old, &new, what);
        set_grids(&mut case.remap, &case.old, &case.old).unwrap();
        old.remapped(&mut case.remap).assert_same(&old, what);
        set_grids(&mut case.remap, &case.old, &case.new).unwrap();
    });
}

#[test]
fn noise_below_zero_is_accepted_in_any_units() {
    for call in CALLS {
        for unit in [1.0, 1e-40, 1e60] {
            let mut case = swirled(|_| ());
            let mut old = case.state(call, |_| [1.0, 0.0, 0.0, 0.0]);
            old.energy[0] = 4290.0 * unit;
            old.energy[90] = -2e-65 * unit;
            let new = old.remapped(&mut case.remap);
            assert_within(&new.energy, [0.0, 4290.0 * unit], "energy");
            let lacking = 2e-65 * unit * case.volumes[0][90];
            assert!((case.remap.energy_deficit() / lacking - 1.0).abs() < 1e-13, "{call:?}");

            old.energy[90] = -1e-5 * unit;
            let value = format!("{:e}", old.energy[90]);
            assert_refused(&old, &mut case.remap, ErrorKind::BadValue, ["negative in cell (10, 4)", &value]);
        }
    }
}

#[test]
fn a_part_that_has_only_cold_cells_accepts_that_noise_too() {
    let mut case = swirled(|remap| remap.set_ghosts(Side::ILow, 3).unwrap());
    let mut old = case.state(Call::Staggered, |_| [1.0, 0.0, 0.0, 0.0]);
    old.energy[90] = -2e-65;
    assert_within(&old.remapped(&mut case.remap).energy, [0.0; 2], "energy");
}

#[test]
fn totals_at_the_floor_can_be_remapped_again() {
    for floor in [-0.3, 0.7] {
        let mut case = swirled(|remap| {
            remap.set_totals(Quantity::Density, true);
            remap.set_totals(Quantity::Energy, true);
            remap.set_floor(Quantity::Energy, floor).unwrap();
        });
        let mut state = case.state(Call::Staggered, |[x, y]| [0.1 + x * y, 0.0, 0.0, 0.0]);
        state.energy = &state.mass * floor;
        let energy = total(state.energy.clone());
        (0..5).for_each(|_| state.remap(&mut case.remap).unwrap());
        assert!((total(state.energy.clone()) / energy - 1.0).abs() < 1e-14);
        state.energy[3] = state.mass[3] * (floor - 1e-9);
        assert_refused(&state, &mut case.remap, ErrorKind::BadValue, ["cell (3, 0)", &format!("{floor:e}")]);
    }
}

#[test]
fn densities_down_to_the_floor_are_vacuum() {
    let mut rng = Rng::with_seed(103);
    let by_fluxes = [Method::Dcu, Method::Ctu, Method::MultipointDcu, Method::MultipointCtu];
    for method in [Method::Overlap, Method::Swept, Method::SweptLogical].into_iter().chain(by_fluxes) {
        for (call, totals) in CALLS.into_iter().flat_map(|call| [(call, false), (call, true)]) {
            let what = &format!("{method:?}, {call:?}, {totals}");
            let mut case = swirled(|remap| remap.set_method(method).unwrap());
            case.remap.set_totals(Quantity::Density, totals);
            case.remap.set_totals(Quantity::Tracers, rng.bool());
            let mut clean = case.noise(call, 1.0, &mut rng);
            let per_cell = if call == Call::Corners { 4 } else { 1 };
            let mut noisy = clean.clone();
            for k in 40 * per_cell..100 * per_cell + 1 {
                clean.mass[k] = 0.0;
                noisy.mass[k] = -1e-20;
            }
            assert_refused(&noisy, &mut case.remap, ErrorKind::NegativeDensity, ["-1e-20", "cell (0, 2)"]);
            let expected = clean.remapped(&mut case.remap);

            case.remap.set_floor(Quantity::Density, -1e-20).unwrap();
            let mut too_low = noisy.clone();
            too_low.mass[0] = -2e-20;
            assert_refused(&too_low, &mut case.remap, ErrorKind::NegativeDensity, ["-2e-20", "-1e-20"]);
            let mut bad_energy = noisy.clone();
            bad_energy.energy[0] = -1.0;
            assert_refused(&bad_energy, &mut case.remap, ErrorKind::BadValue, ["-1e0", "cell (0, 0)"]);

            noisy.energy[50] = f64::NAN;
            noisy.tracer[50] = f64::NAN;
            noisy.remapped(&mut case.remap).assert_same(&expected, what);
            set_grids(&mut case.remap, &case.old, &case.old).unwrap();
            assert_same_bits(&noisy.remapped(&mut case.remap).mass, &clean.mass, what);
        }
    }
}

#[test]
fn the_density_floor_serves_tracers_in_a_transfer_and_leaves_fields_alone() {
    let source = uniform(4, 1);
    let target = uniform(2, 1);
    let mut remap = Remap::between(&source.handle(), &target.handle()).unwrap();
    remap.set_order(remap::Order::First);
    remap.set_floor(Quantity::Density, f64::NEG_INFINITY).unwrap();
    set_grids(&mut remap, &source, &target).unwrap();
    let density = Array1::from(vec![2.0, -1.0, -1.0, -3.0]);
    let tracer = Array1::from(vec![5.0, f64::NAN, 7.0, 9.0]);
    let [mut new_density, mut new_tracer] = [(); 2].map(|()| Array1::ones(2));
    remap.tracers(&density, &mut new_density, &[tracer.view()], &mut [new_tracer.view_mut()]).unwrap();
    assert_eq!([new_density.to_vec(), new_tracer.to_vec()], [[1.0, 0.0], [5.0, 0.0]]);
    remap.field(&density, &mut new_density).unwrap();
    assert_eq!(new_density.to_vec(), [0.5, -2.0]);
}

#[test]
fn floors_that_mean_nothing_are_refused() {
    let mut remap = Remap::new(2, 2).unwrap();
    for (quantity, floor) in [
        (Quantity::Field, 0.0),
        (Quantity::Tracers, -1.0),
        (Quantity::Density, 1e-300),
        (Quantity::Density, f64::NAN),
        (Quantity::Energy, f64::NAN),
        (Quantity::Energy, f64::INFINITY),
    ] {
        assert_eq!(remap.set_floor(quantity, floor).unwrap_err().kind(), ErrorKind::BadOption);
    }
}
