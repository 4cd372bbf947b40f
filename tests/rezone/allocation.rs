//! A steady cycle allocates nothing.

use remap::Side;
use remap::rezone::{BoxGrid, FieldMonitor, Nodes};

use super::cases::{grid, in_cells, ring};
use super::handle;
use crate::common::allocations::usage_of;

#[test]
fn only_the_first_cycle_allocates() {
    let old = grid("zigzag", 44);
    let mut remap = handle(&old);
    let mut new = old.clone();
    let field = in_cells(&old, ring);
    let mut monitor = field.clone();
    let recipe = FieldMonitor::default().value(2.0).curvature(1e-4).spread(1);
    remap.set_rezone_boundary(Side::JLow, Nodes::Fixed);
    let mut moving = BoxGrid::new([44, 44], [0.0; 2], [1.0; 2]).unwrap();
    let counts = [(); 2].map(|()| {
        usage_of(|| {
            remap.monitor_from_field(&old.x, &old.y, &field, recipe, &mut monitor).unwrap();
            remap.rezone(&old.x, &old.y, Some(&monitor), &mut new.x, &mut new.y).unwrap();
            remap.rezone(&old.x, &old.y, None, &mut new.x, &mut new.y).unwrap();
            moving.adapt(&field).unwrap();
            moving.advance(&monitor, 0.1).unwrap();
        })
        .bytes_taken
    });
    assert!(counts[0] > 0 && counts[1] == 0, "{counts:?}");
}
