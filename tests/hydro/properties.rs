//! What holds on every mesh, in every geometry and for every call.

use crate::common::generators::{jittered, swirl};
use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{Limiter, Method, Order, Simd};

use super::state::{CALLS, Call, Case, HydroState, corners_of, each_case};
use crate::common::checks::{assert_close, assert_conserved, assert_within, range, total};
use crate::common::mesh::set_grids;

pub const ROUND_OFF: f64 = 1e-13;

#[track_caller]
pub fn assert_all_conserved(case: &Case, old: &HydroState, new: &HydroState, what: &str) {
    let [before, mut after] = case.amounts(old, new);
    after.energy[0] -= case.remap.energy_deficit();
    assert_conserved(&before.mass, &after.mass, ROUND_OFF, &format!("{what}: mass"));
    assert_conserved(&before.tracer, &after.tracer, ROUND_OFF, &format!("{what}: tracer"));
    assert_conserved(&before.energy, &after.energy, ROUND_OFF, &format!("{what}: energy"));
    for (before, after) in before.momentum.iter().zip(&after.momentum) {
        assert_conserved(before, after, ROUND_OFF, &format!("{what}: momentum"));
    }
}

#[test]
fn mass_momentum_and_total_energy_are_conserved_and_velocity_is_bounded() {
    each_case(1, |case, call, what, rng| {
        for (order, limiter) in [
            (Order::First, Limiter::Default),
            (Order::Second, Limiter::Default),
            (Order::Second, Limiter::Piecewise),
            (Order::Second, Limiter::Steepening),
        ] {
            case.remap.set_order(order);
            case.remap.set_limiter(limiter);
            for decades in [1.0, 12.0] {
                let old = case.noise(call, decades, rng);
                let new = old.remapped(&mut case.remap);
                let what = &format!("{what}, {order:?}, {limiter:?}");
                assert_all_conserved(case, &old, &new, what);
                assert_within(&new.u, range(&old.u), what);
                assert_within(&new.v, range(&old.v), what);
                assert_within(&new.energy, [0.0, f64::MAX], what);
                assert_within(&new.mass, [0.0, f64::MAX], what);
            }
        }
    });
}

#[test]
fn the_flux_methods_conserve_and_bound_as_well() {
    let mut rng = Rng::with_seed(7);
    let old = jittered(23, 14, 0.15, &mut rng);
    for method in [Method::Dcu, Method::Ctu, Method::MultipointDcu, Method::MultipointCtu] {
        let mut case =
            Case::new("", &old, &old.mapped(swirl(0.05)), |remap| remap.set_method(method).unwrap());
        for call in CALLS {
            let old = case.noise(call, 3.0, &mut rng);
            let what = &format!("{method:?}, {call:?}");
            let new = old.remapped(&mut case.remap);
            assert_all_conserved(&case, &old, &new, what);
            assert_within(&new.u, range(&old.u), what);
            assert_within(&new.energy, [0.0, f64::MAX], what);
        }
    }
}

#[test]
fn a_uniform_velocity_stays_uniform_over_any_density_and_makes_no_heat() {
    each_case(2, |case, call, what, rng| {
        let mut old = case.state(call, |_| [1.0, 1e-9, 1000.0 / 3.0, -0.7]);
        old.mass = case.noise(call, 20.0, rng).mass;
        let new = old.remapped(&mut case.remap);
        assert_eq!((new.u, new.v, new.energy), (old.u, old.v, old.energy), "{what}");
    });
}

#[test]
fn equal_grids_change_nothing_and_a_tiny_move_changes_little() {
    each_case(3, |case, call, what, rng| {
        let old = case.noise(call, 1.0, rng);
        set_grids(&mut case.remap, &case.old, &case.old).unwrap();
        old.remapped(&mut case.remap).assert_same(&old, what);

        let step =
            |node: usize, from: [f64; 2]| [0, 1].map(|k| from[k] + 1e-9 * (case.new.node(node)[k] - from[k]));
        set_grids(&mut case.remap, &case.old, &case.old.moved(step)).unwrap();
        for (new, old) in old.remapped(&mut case.remap).arrays().into_iter().zip(old.arrays()) {
            assert_close(new, old, 1e-6 * range(&old.abs())[1], what);
        }
    });
}

#[test]
fn without_the_fix_internal_energy_is_conserved_and_bounded() {
    each_case(4, |case, call, what, rng| {
        case.remap.set_energy_fix(false);
        let old = case.noise(call, 3.0, rng);
        let new = old.remapped(&mut case.remap);
        let [before, after] = case.amounts(&old, &new);
        assert_conserved(&before.internal, &after.internal, ROUND_OFF, what);
        assert_conserved(&before.momentum[0], &after.momentum[0], ROUND_OFF, what);
        assert_within(&new.energy, range(&old.energy), what);
        assert!(total(after.energy) < total(before.energy), "{what}");
    });
}

#[test]
fn what_vacuum_holds_is_ignored() {
    each_case(5, |case, call, what, rng| {
        let mut old = case.noise(call, 2.0, rng);
        let empty = case.old.sample(|[x, y]| (7.0 * x).sin() * (5.0 * y).cos()).mapv(|wave| wave > 0.1);
        let cell_of =
            |k: usize| if call == Call::Corners { corners_of(&case.old).nth(k).unwrap().0 } else { k };
        old.mass.indexed_iter_mut().filter(|(k, _)| empty[cell_of(*k)]).for_each(|(_, mass)| *mass = 0.0);
        let [cells, moving] = old.masses(&case.old, &case.volumes[0]);
        let spoil = |values: &mut Array1<f64>, masses| {
            values.zip_mut_with(masses, |value, &mass: &f64| {
                *value = if mass == 0.0 { f64::NAN } else { *value }
            });
        };
        spoil(&mut old.energy, &cells);
        spoil(&mut old.tracer, &cells);
        spoil(&mut old.u, &moving);
        spoil(&mut old.v, &moving);
        assert!(old.u.iter().any(|u| u.is_nan()), "{what}");

        let new = old.remapped(&mut case.remap);
        assert_all_conserved(case, &old, &new, what);
        assert_within(&new.u, range(&old.u), what);
        assert_within(&new.energy, [0.0, f64::MAX], what);
    });
}

#[test]
fn threads_and_instruction_sets_give_the_same_bits() {
    each_case(6, |case, call, what, rng| {
        let mut old = case.noise(call, 2.0, rng);
        old.energy *= 1e-3;
        let expected = old.remapped(&mut case.remap);
        let deficit = case.remap.energy_deficit();
        for simd in [Simd::Portable, Simd::Avx2, Simd::Neon].into_iter().filter(|simd| simd.is_available()) {
            case.remap.set_simd(simd).unwrap();
            case.remap.set_threads(3).unwrap();
            old.remapped(&mut case.remap).assert_same(&expected, what);
            assert_eq!(case.remap.energy_deficit(), deficit, "{what}");
        }
        case.remap.set_simd(Simd::best()).unwrap();
        case.remap.set_threads(1).unwrap();
    });
}
