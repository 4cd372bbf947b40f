//! Fast, cold flow, where kinetic energy dwarfs internal energy.

use remap::{Limiter, VelocityLimiter};

use super::properties::{ROUND_OFF, assert_all_conserved};
use super::state::each_case;
use crate::common::checks::{assert_close, assert_conserved, assert_within, total};

#[test]
fn at_mach_1000_energy_stays_positive_and_is_conserved() {
    each_case(11, |case, call, what, rng| {
        for (limiter, stir) in [
            (VelocityLimiter::Components, 1.0),
            (VelocityLimiter::Components, 1e-2),
            (VelocityLimiter::Vector, 1.0),
        ] {
            case.remap.set_velocity_limiter(limiter);
            let mut old = case.noise(call, 3.0, rng);
            (old.u, old.v, old.energy) = (old.u * stir + 1.0, old.v * stir + 1.0, old.energy * 1e-6);
            let new = old.remapped(&mut case.remap);
            assert_within(&new.energy, [1e-7, f64::MAX], what);
            assert_eq!(case.remap.energy_deficit(), 0.0, "{what}");
            assert_all_conserved(case, &old, &new, what);
        }
    });
}

#[test]
fn with_no_heat_to_spend_the_deficit_is_round_off() {
    each_case(12, |case, call, what, _| {
        let tau = std::f64::consts::TAU;
        let old = case.state(call, |[x, y]| [1.0, 0.0, 2.0 + (tau * x).sin(), 3.0 + (tau * (x + y)).cos()]);
        let new = old.remapped(&mut case.remap);
        assert_within(&new.energy, [0.0, f64::MAX], what);
        let [before, after] = case.amounts(&old, &new);
        // The centre of a sector keeps its old velocity, which can take energy that is not there.
        if !what.starts_with("sector") {
            assert_conserved(&before.energy, &after.energy, ROUND_OFF, what);
        }
        let excess = total(after.energy) - total(before.energy.clone()) - case.remap.energy_deficit();
        assert!(excess.abs() <= ROUND_OFF * total(before.energy), "{what}");
    });
}

#[test]
fn heat_is_the_same_in_a_moving_frame() {
    each_case(13, |case, call, what, rng| {
        let slow = case.noise(call, 1.0, rng);
        let mut fast = slow.clone();
        fast.u += 100.0;
        let [slow, fast] = [slow, fast].map(|state| state.remapped(&mut case.remap));
        assert_close(&fast.energy, &slow.energy, 1e-10, what);
        assert_close(&(fast.u - 100.0), &slow.u, 1e-10, what);
    });
}

#[test]
fn where_positivity_and_conservation_conflict_the_deficit_closes_the_account() {
    let mut conflicts = 0;
    each_case(14, |case, call, what, rng| {
        case.remap.set_limiter(Limiter::None);
        case.remap.set_energy_fix(rng.bool());
        let mut old = case.noise(call, 1.0, rng);
        old.u.fill(0.3);
        old.v.fill(0.1);
        old.energy.mapv_inplace(|energy| if energy > 1.3 { energy } else { 0.0 });
        let new = old.remapped(&mut case.remap);
        assert_within(&new.energy, [0.0, f64::MAX], what);
        let [before, after] = case.amounts(&old, &new).map(|amounts| total(amounts.energy));
        assert!((after - before - case.remap.energy_deficit()).abs() <= ROUND_OFF * before, "{what}");
        conflicts += usize::from(case.remap.energy_deficit() > 1e-6 * before);
    });
    assert!(conflicts > 40, "{conflicts}");
}
