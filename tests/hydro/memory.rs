//! What the hydro calls allocate.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use fastrand::Rng;
use remap::Quantity;
use remap::ndarray::Array1;

use crate::common::generators::{swirl, uniform};
use crate::common::mesh::set_grids;
use crate::state::{Call, State, each_case};

thread_local! {
    /// This thread's allocations, and the bytes that it holds.
    static TALLY: Cell<[isize; 2]> = const { Cell::new([0; 2]) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: it passes every request on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        TALLY.set([TALLY.get()[0] + 1, TALLY.get()[1] + layout.size() as isize]);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        TALLY.set([TALLY.get()[0], TALLY.get()[1] - layout.size() as isize]);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn a_steady_cycle_allocates_nothing() {
    each_case(71, |case, call, what, rng| {
        case.remap.set_totals(Quantity::Tracers, rng.bool());
        let mut state = case.noise(call, 1.0, rng);
        state.remap(&mut case.remap).unwrap();
        // Now the walls hold their nodes.
        state.u.fill(0.0);
        let before = TALLY.get();
        state.remap(&mut case.remap).unwrap();
        assert_eq!(TALLY.get(), before, "{what}");
    });
}

#[test]
fn the_first_negative_density_allocates_nothing() {
    let old = uniform(12, 9);
    let mut remap = old.handle();
    remap.set_floor(Quantity::Density, -1e-9).unwrap();
    set_grids(&mut remap, &old, &old.mapped(swirl(0.01))).unwrap();
    let mut state = State::random(Call::Staggered, &old, &Array1::ones(108), 1.0, &mut Rng::with_seed(73));
    state.remap(&mut remap).unwrap();
    state.mass[50] = -1e-20;
    let before = TALLY.get();
    state.remap(&mut remap).unwrap();
    assert_eq!(TALLY.get(), before);
}

#[test]
fn a_structured_handle_stays_within_400_bytes_a_cell() {
    let (old, cells) = (uniform(256, 256), 256 * 256);
    let new = old.mapped(swirl(0.001));
    for call in [Call::Centered, Call::Staggered, Call::Corners] {
        let mut state = State::random(call, &old, &Array1::ones(cells), 1.0, &mut Rng::with_seed(72));
        let (before, mut remap) = (TALLY.get()[1], old.handle());
        set_grids(&mut remap, &old, &new).unwrap();
        state.remap(&mut remap).unwrap();
        let bytes = (TALLY.get()[1] - before) as usize / cells;
        println!("{call:?}: {bytes} bytes a cell");
        assert!(bytes <= 400, "{call:?}: {bytes} bytes a cell");
    }
}
