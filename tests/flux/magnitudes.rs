//! Densities and tracers whose product no number can hold.

use fastrand::Rng;

use super::support::Options;
use crate::common::checks::{assert_close, assert_same_bits};
use crate::common::generators::{jittered, swirl};
use crate::common::mesh::set_grids;
use crate::common::state::State;

/// Powers of two do not round, so the answer in other units has the same digits.
#[test]
fn results_scale_exactly_with_density_and_tracers() {
    let mut rng = Rng::with_seed(40);
    let old = jittered(13, 9, 0.2, &mut rng);
    for (options, reach) in Options::bounded().flat_map(|options| [(options, 0.02), (options, 0.15)]) {
        let mut remap = options.handle(&old);
        set_grids(&mut remap, &old, &old.mapped(swirl(reach))).unwrap();
        let state = State::rough(&old, 1e-3, &mut rng);
        let wanted = state.carried(&mut remap);
        for exponents in [[532, 532], [660, 660], [-532, -532], [-660, -660], [660, -660], [60, 660]] {
            let [density_unit, tracer_unit] = exponents.map(|exponent| 2f64.powi(exponent));
            let scaled =
                State { density: &state.density * density_unit, ..state.map(|values| values * tracer_unit) };
            let found = scaled.carried(&mut remap);
            let what = format!("{options:?} {exponents:?}");
            assert_same_bits(&(found.density / density_unit), &wanted.density, &what);
            for (found, wanted) in found.tracers.iter().zip(&wanted.tracers) {
                assert_same_bits(&(found / tracer_unit), wanted, &what);
            }
        }
    }
}

#[test]
fn a_tiny_tracer_in_a_light_gas_is_carried_beside_a_dense_one() {
    let mut rng = Rng::with_seed(41);
    let old = jittered(24, 6, 0.2, &mut rng);
    let mut remap = Options::BEST.handle(&old);
    set_grids(&mut remap, &old, &jittered(24, 6, 0.1, &mut rng)).unwrap();
    let mut state = State::rough(&old, 1.0, &mut rng);
    let wanted = state.carried(&mut remap);
    state = state.map(|values| values * 1e-160);
    state.density[0] = 1.0;
    let found = state.carried(&mut remap);
    let far: Vec<usize> = (0..24 * 6).filter(|cell| cell % 24 > 12).collect();
    assert_close(&(&found.select(&far).tracers[1] * 1e160), &wanted.select(&far).tracers[1], 1e-13, "tracer");
}
