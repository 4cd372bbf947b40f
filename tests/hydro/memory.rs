//! What the hydro calls allocate.

use fastrand::Rng;
use remap::Quantity;
use remap::ndarray::Array1;

use super::state::{Call, HydroState, each_case};
use crate::common::allocations::{Usage, usage_of};
use crate::common::generators::{swirl, uniform};
use crate::common::mesh::set_grids;

#[test]
fn a_steady_cycle_allocates_nothing() {
    each_case(71, |case, call, what, rng| {
        case.remap.set_totals(Quantity::Tracers, rng.bool());
        let mut state = case.noise(call, 1.0, rng);
        state.remap(&mut case.remap).unwrap();
        // Now no node moves through a wall.
        state.u.fill(0.0);
        assert_eq!(usage_of(|| state.remap(&mut case.remap).unwrap()), Usage::NONE, "{what}");
    });
}

#[test]
fn the_first_negative_density_allocates_nothing() {
    let old = uniform(12, 9);
    let mut remap = old.handle();
    remap.set_floor(Quantity::Density, -1e-9).unwrap();
    set_grids(&mut remap, &old, &old.mapped(swirl(0.01))).unwrap();
    let mut state =
        HydroState::random(Call::Staggered, &old, &Array1::ones(108), 1.0, &mut Rng::with_seed(73));
    state.remap(&mut remap).unwrap();
    state.mass[50] = -1e-20;
    assert_eq!(usage_of(|| state.remap(&mut remap).unwrap()), Usage::NONE);
}

#[test]
fn a_structured_handle_stays_within_400_bytes_a_cell() {
    let old = uniform(256, 256);
    let cells = 256 * 256;
    let new = old.mapped(swirl(0.001));
    for call in [Call::Centered, Call::Staggered, Call::Corners] {
        let mut state = HydroState::random(call, &old, &Array1::ones(cells), 1.0, &mut Rng::with_seed(72));
        let mut handle = None;
        let usage = usage_of(|| {
            let remap = handle.insert(old.handle());
            set_grids(remap, &old, &new).unwrap();
            state.remap(remap).unwrap();
        });
        let bytes = usage.bytes_kept() / cells;
        println!("{call:?}: {bytes} bytes a cell");
        assert!(bytes <= 400, "{call:?}: {bytes} bytes a cell");
    }
}
