//! One thread's pass through a block. The host's arrays are read once and written once.

use super::corners::CornerDonor;
use super::host::HostExchange;
use super::nodes::Arriving;
use super::scratch::{BlockScratch, PassSizes};
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::simd::records::Gather;
use crate::mesh::topology::Topology;
use crate::swept::mixing::is_bounded;
use crate::swept::setting::SweptPass;

/// The rings that a pass reads, and the room that it needs, with vectors of this many lanes.
pub(super) fn pass_sizes(pass: &SweptPass<Topology, 2>, lanes: usize) -> PassSizes {
    PassSizes {
        donors: 1 + usize::from(pass.nodal().is_some()),
        width: pass.batch.capacity.next_multiple_of(tracer_lanes(pass.batch.capacity, lanes)),
        is_by_piece: pass.by_piece_capacity() > 0,
        is_wide: pass.setting.widest().is_wide(),
        has_nodes: pass.nodal().is_some(),
    }
}

/// A single tracer does without vectors.
fn tracer_lanes(count: usize, lanes: usize) -> usize {
    if count > 1 { lanes } else { 1 }
}

/// `saved` is what [`HostExchange::save_halo`] has copied. It is needed in place.
///
/// # Safety
/// No other thread may use the block's own cells and nodes of the outputs meanwhile.
pub(super) unsafe fn pass_through<V: Gather>(
    host: HostExchange,
    saved: Option<&[f64]>,
    scratch: &mut BlockScratch,
) {
    let HostExchange { pass, block, sizes: PassSizes { donors, is_wide, .. } } = host;
    let meshes = pass.setting.meshes;
    let revolved = meshes.frame.is_revolved();
    let limiter = pass.setting.limiter.linear();
    let count = pass.batch.tracers.len();
    let lanes = tracer_lanes(count, V::LANES);
    host.load(saved, lanes, scratch);
    let BlockScratch { geometry, mass, tracers, velocity, arrivals } = scratch;

    geometry.load_nodes(meshes, &block.nodes[..block.node_ends[donors + 1]], pass.step);
    geometry.sweep_edges::<V>(block, donors + 1, revolved);
    mass.density.find_single_ranges::<V>(block, donors + usize::from(is_wide));
    if is_wide {
        mass.density.widen_ranges(block, donors, 1, 0);
    }
    let corners = pass.nodal().map(|nodal| {
        velocity.load_shares(block, donors, &meshes.topology, nodal.shares);
        velocity.differentiate::<V>(block, donors, geometry, mass.density.values.numbers());
        let energies = tracers.table.values.numbers();
        CornerDonor { scratch: &mut *velocity, limiter, heating: nodal.heating, energies, stride: lanes }
    });
    mass.donate::<V>(block, donors, geometry, (pass.density_rule(), revolved), corners);

    if let Some(nodal) = pass.nodal() {
        let arriving = Arriving {
            pieces: mass.pieces.records(),
            positions: geometry.positions.records(),
            are_shares_equal: nodal.shares.is_none() && !block.has_repeats,
            is_bounded: is_bounded(limiter, nodal.heating.as_vector),
        };
        velocity.receive_corners::<V>(block, arriving, arrivals);
        velocity.mix::<V>(block, arriving);
    }

    let ring = 1 + usize::from(is_wide);
    for tracer in (0..count).step_by(lanes) {
        if count == 1 {
            tracers.table.find_single_ranges::<V>(block, ring);
            scalar_kernel!(pass.setting.simd, || tracers.limit::<f64>(block, pass, mass, 0));
        } else {
            tracers.table.find_ranges::<V>(block, ring, tracer);
            kernel!(V, || tracers.limit::<V>(block, pass, mass, tracer));
        }
    }
    if pass.needs_revision() {
        for tracer in (0..count).filter(|&tracer| pass.scheme_of(tracer).is_wide()) {
            tracers.table.widen_ranges(block, 1, lanes, tracer);
        }
        scalar_kernel!(pass.setting.simd, || tracers.revise(block, pass, mass, lanes));
    }
    match count {
        0 | 1 => mass.receive::<V, f64>(block, pass, geometry, tracers, arrivals),
        _ => mass.receive::<V, V>(block, pass, geometry, tracers, arrivals),
    }
    if pass.nodal().is_some_and(|nodal| nodal.heating.fixes_energy) {
        velocity.heat_cells::<V>(
            block,
            mass.new_density.numbers(),
            tracers.table.values.numbers_mut(),
            lanes,
        );
    }
    // SAFETY: the caller has the block to itself.
    unsafe { host.store(lanes, scratch) };
}
