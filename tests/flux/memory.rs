//! A steady cycle allocates nothing, and buffers do not grow with the number of tracers.

use fastrand::Rng;
use remap::Method;

use super::support::Options;
use super::transport::stirring;
use crate::common::allocations::usage_of;
use crate::common::generators::{jittered, swirl};
use crate::common::mesh::set_grids;

/// The bytes of each of two cycles, with a short move, a sub-stepped one and a transport.
fn cycles(method: Method, is_grid: bool, tracer_count: usize) -> [usize; 2] {
    let grid = jittered(30, 20, 0.2, &mut Rng::with_seed(31));
    let old = if is_grid { grid } else { grid.unstructured() };
    let moves = [0.005, 0.06].map(|reach| old.mapped(swirl(reach)));
    let flow = old.mapped(stirring);
    let mut remap = Options::of(method).handle(&old);
    let mut density = old.sample(|[x, _]| 1.0 + x);
    let mut tracers = vec![density.clone(); tracer_count];
    let mut tracers: Vec<_> = tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
    [(); 2].map(|()| {
        usage_of(|| {
            for new in [Some(&moves[0]), Some(&moves[1]), None] {
                match new {
                    Some(new) => set_grids(&mut remap, &old, new).unwrap(),
                    None => remap.set_transport(&old.x, &old.y, &flow.x, &flow.y, 0.01).unwrap(),
                }
                remap.field_in_place(&mut density).unwrap();
                remap.tracers_in_place(&mut density, &mut tracers).unwrap();
            }
        })
        .bytes_taken
    })
}

#[test]
fn only_the_first_cycle_allocates() {
    for (method, is_grid) in
        [(Method::MultipointCtu, true), (Method::Overlap, true), (Method::Overlap, false)]
    {
        let [first, second] = cycles(method, is_grid, 3);
        assert!(first > 0 && second == 0, "{method:?}: {first}, then {second}");
    }
}

#[test]
fn eighty_tracers_need_no_more_memory_than_eight() {
    assert_eq!(cycles(Method::Ctu, true, 80), cycles(Method::Ctu, true, 8));
}
