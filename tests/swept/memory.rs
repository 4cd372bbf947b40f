//! What the swept methods allocate, and when.

use fastrand::Rng;
use remap::ndarray::Array1;
use remap::{ErrorKind, Limiter, Method};

use super::support::Setup;
use crate::common::allocations::{Usage, usage_of, with_refusal_after};
use crate::common::generators::{swirl, uniform};
use crate::common::mesh::set_grids;
use crate::common::state::State;
use crate::hydro::state::{CALLS, Call, HydroState};

#[test]
fn after_one_cycle_no_move_allocates() {
    let rng = &mut Rng::with_seed(61);
    for (setup, limiter) in
        Setup::all(36, rng).iter().zip([Limiter::Default, Limiter::Steepening].iter().cycle())
    {
        let old = &setup.mesh;
        let moved = setup.jittered(rng);
        let patch = old.moved(|node, [x, y]| if x + y < 0.4 { moved.node(node) } else { [x, y] });
        let mut case = setup.case(old, |remap| remap.set_limiter(*limiter));
        let mut states = CALLS.map(|call| case.noise(call, 1.0, rng));
        let mut fields = State::mild(old, 20, rng);
        let mut tracers: Vec<_> = fields.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
        for (cycle, new) in [old, &patch, &moved, &old.mapped(swirl(0.05))].into_iter().enumerate() {
            let usage = usage_of(|| {
                set_grids(&mut case.remap, old, new).unwrap();
                case.remap.tracers_in_place(&mut fields.density, &mut tracers).unwrap();
                case.remap.field_in_place(&mut fields.field).unwrap();
                states.iter_mut().for_each(|state| state.remap(&mut case.remap).unwrap());
            });
            assert_eq!(usage == Usage::NONE, cycle > 0, "{}, cycle {cycle}: {usage:?}", setup.name);
        }
    }
}

#[test]
fn a_remap_that_runs_out_of_memory_writes_nothing_and_can_be_tried_again() {
    let rng = &mut Rng::with_seed(62);
    for setup in Setup::all(4, rng) {
        let new = setup.mesh.mapped(swirl(0.1));
        let fresh = || setup.case(&new, |remap| remap.set_min_substeps(2).unwrap());
        for call in CALLS {
            let before = fresh().noise(call, 1.0, rng);
            let expected = before.remapped(&mut fresh().remap);
            for granted in 0.. {
                let mut remap = fresh().remap;
                let mut state = before.clone();
                let Err(error) = with_refusal_after(granted, || state.remap(&mut remap)) else { break };
                assert_eq!(error.kind(), ErrorKind::OutOfMemory);
                state.assert_same(&before, setup.name);
                state.remapped(&mut remap).assert_same(&expected, setup.name);
            }
        }
    }
}

#[test]
fn a_handle_holds_at_most_64_bytes_a_cell_on_grids_and_250_on_polygons() {
    let n = 400;
    let grid = uniform(n, n);
    let polygons = grid.unstructured();
    let rng = &mut Rng::with_seed(63);
    for (method, old, most) in
        [(Method::SweptLogical, &grid, 64), (Method::Swept, &grid, 64), (Method::Swept, &polygons, 250)]
    {
        let new = old.mapped(swirl(0.0005));
        let mut state = HydroState::random(Call::Staggered, old, &Array1::ones(n * n), 1.0, rng);
        let mut fields = State::mild(old, 8, rng);
        let mut handle = None;
        let usage = usage_of(|| {
            let remap = handle.insert(old.handle());
            remap.set_method(method).unwrap();
            set_grids(remap, old, &new).unwrap();
            state.remap(remap).unwrap();
            fields.remap_in_place(remap);
        });
        let bytes = usage.bytes_kept() / (n * n);
        println!("{method:?}, {:?}: {bytes} bytes a cell", old.extent);
        assert!((32..=most).contains(&bytes), "{method:?}, {:?}: {bytes} bytes a cell", old.extent);
    }
}
