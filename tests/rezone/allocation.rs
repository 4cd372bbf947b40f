//! A steady cycle allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use remap::Side;
use remap::rezone::{BoxGrid, FieldMonitor, Nodes};

use crate::cases::{grid, in_cells, ring};
use crate::handle;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn only_the_first_cycle_allocates() {
    let old = grid("zigzag", 44);
    let (mut remap, mut new, field) = (handle(&old), old.clone(), in_cells(&old, ring));
    let (mut monitor, recipe) = (field.clone(), FieldMonitor::default().value(2.0).curvature(1e-4).spread(1));
    remap.set_rezone_boundary(Side::JLow, Nodes::Fixed);
    let mut moving = BoxGrid::new([44, 44], [0.0; 2], [1.0; 2]).unwrap();
    let counts = [(); 2].map(|()| {
        let before = ALLOCATIONS.get();
        remap.monitor_from_field(&old.x, &old.y, &field, recipe, &mut monitor).unwrap();
        remap.rezone(&old.x, &old.y, Some(&monitor), &mut new.x, &mut new.y).unwrap();
        remap.rezone(&old.x, &old.y, None, &mut new.x, &mut new.y).unwrap();
        moving.adapt(&field).unwrap();
        moving.advance(&monitor, 0.1).unwrap();
        ALLOCATIONS.get() - before
    });
    assert!(counts[0] > 0 && counts[1] == 0, "{counts:?}");
}
