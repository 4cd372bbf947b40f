//! Bad input is named, changes nothing, and leaves the handle as good as new.

use fastrand::Rng;
use remap::{ErrorKind, Method, Quantity, Remap, VelocityLimiter};

use super::state::{CALLS, Call, Case, HydroState};
use crate::common::generators::{swirl, uniform};
use crate::common::mesh::set_grids;

type Element = fn(&mut HydroState) -> &mut f64;

fn bits(state: &HydroState) -> [Vec<u64>; 5] {
    state.arrays().map(|values| values.iter().map(|value| value.to_bits()).collect())
}

#[test]
fn bad_values_are_refused_by_name_and_place() {
    let mesh = uniform(20, 6);
    for (call, totals) in CALLS.into_iter().flat_map(|call| [(call, false), (call, true)]) {
        let mut case = Case::new("", &mesh, &mesh.mapped(swirl(0.02)), |remap| {
            remap.set_totals(Quantity::Energy, totals)
        });
        let good = case.noise(call, 1.0, &mut Rng::with_seed(61));
        let expected = good.remapped(&mut case.remap);
        let moving = if call == Call::Centered { "cell (12, 2)" } else { "node (10, 2)" };
        let mass =
            if call == Call::Corners { "corner of cell (13, 0) at node (13, 0)" } else { "cell (12, 2)" };
        let faults: [(Element, f64, ErrorKind, &str, &str); 8] = [
            (|state| &mut state.mass[52], -1.0, ErrorKind::NegativeDensity, " is -1e0", mass),
            (|state| &mut state.mass[52], f64::NAN, ErrorKind::NotFinite, " is NaN", mass),
            (
                |state| &mut state.energy[52],
                -1e-30,
                ErrorKind::BadValue,
                "energy is negative",
                "cell (12, 2)",
            ),
            (|state| &mut state.energy[52], f64::NAN, ErrorKind::NotFinite, "energy is NaN", "cell (12, 2)"),
            (|state| &mut state.u[52], f64::INFINITY, ErrorKind::NotFinite, "u is inf", moving),
            (|state| &mut state.v[52], f64::NAN, ErrorKind::NotFinite, "v is NaN", moving),
            (|state| &mut state.v[52], -1e150, ErrorKind::NotFinite, "v is -1e150", moving),
            (
                |state| &mut state.tracer[52],
                f64::NAN,
                ErrorKind::NotFinite,
                "tracers[0] is NaN",
                "cell (12, 2)",
            ),
        ];
        for (place, value, kind, cause, name) in faults {
            let mut state = good.clone();
            *place(&mut state) = value;
            let before = bits(&state);
            let error = state.remap(&mut case.remap).unwrap_err();
            let message = error.to_string();
            assert!(
                error.kind() == kind && message.contains(cause) && message.contains(name),
                "{call:?}: {message}"
            );
            assert_eq!(bits(&state), before, "{message}");
            good.remapped(&mut case.remap).assert_same(&expected, &message);
        }
    }
}

#[test]
fn calls_that_cannot_be_served_are_refused() {
    let mesh = uniform(5, 4);
    let mut case = Case::new("", &mesh, &mesh, |_| ());
    let mut state = case.noise(Call::Staggered, 1.0, &mut Rng::with_seed(62));
    assert_eq!(state.remap(&mut mesh.handle()).unwrap_err().kind(), ErrorKind::OutOfOrder);

    let mut transfer = Remap::between(&case.remap, &case.remap).unwrap();
    set_grids(&mut transfer, &mesh, &mesh).unwrap();
    assert_eq!(state.remap(&mut transfer).unwrap_err().kind(), ErrorKind::Unsupported);

    let mut misplaced = HydroState { call: Call::Centered, ..state.clone() };
    assert_eq!(misplaced.remap(&mut case.remap).unwrap_err().kind(), ErrorKind::BadSize);

    let mut by_fluxes = Case::new("", &mesh, &mesh, |remap| remap.set_method(Method::Ctu).unwrap()).remap;
    by_fluxes.set_velocity_limiter(VelocityLimiter::Vector);
    assert!(
        state.remap(&mut by_fluxes).unwrap_err().to_string().contains("VECTOR is for the method OVERLAP")
    );

    let flat = mesh.mapped(|[x, y]| [if x == 0.4 { 0.6 } else { x }, y]);
    set_grids(&mut case.remap, &flat, &mesh).unwrap();
    case.remap.set_totals(Quantity::Density, true);
    let message = state.remap(&mut case.remap).unwrap_err().to_string();
    assert!(message.contains("density is not zero in cell (2, 0), which has no volume"), "{message}");
}
