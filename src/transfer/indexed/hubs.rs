//! Bounds over the cells at a hub, found once for all of them.
//!
//! They follow the cells' values, as those of a few more slots, so a limiter takes them in like neighbours.

use std::ops::Range as Slots;

use super::donors::Donors;
use super::tables::{GROUP, Lanes};
use crate::base::range::Range;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;

/// The cells over which a hub's bounds are taken.
#[derive(Clone, Copy)]
pub(super) enum HubStencil {
    /// Those that have the hub as a node.
    Own,
    /// Those, and the cells that share a node with them.
    Wide,
}

/// The least and the greatest value, for each [`HubStencil`].
const SLOTS_PER_HUB: usize = 4;

impl<const D: usize> Donors<D> {
    /// The number of slots, those of hubs included.
    pub(super) fn slot_count<M: CellMesh<D>>(&self, mesh: &Mesh<M, D>) -> usize {
        self.cells.len() + SLOTS_PER_HUB * mesh.topology.hub_cells().len()
    }

    /// Those of the least and of the greatest value.
    #[inline(always)]
    pub(super) fn hub_slots(&self, hub: u32, hub_stencil: HubStencil) -> Slots<usize> {
        let first = self.cells.len() + SLOTS_PER_HUB * hub as usize + 2 * hub_stencil as usize;
        first..first + 2
    }

    pub(super) fn bound_hubs<M: CellMesh<D>>(&self, mesh: &Mesh<M, D>, values: &mut [f64]) {
        self.bound_hubs_by(mesh, values, |value| value);
    }

    pub(super) fn bound_hubs_of_tracers<M: CellMesh<D>>(
        &self,
        mesh: &Mesh<M, D>,
        values: &mut [Lanes],
        count: usize,
    ) {
        (0..count.min(GROUP)).for_each(|lane| self.bound_hubs_by(mesh, values, |lanes| &mut lanes.0[lane]));
    }

    /// Flat cells and NaN take no part, and bounds over nothing are NaN. A cell without a slot is passed over,
    /// since it lies only in bounds that no donor reads.
    fn bound_hubs_by<M: CellMesh<D>, T>(
        &self,
        mesh: &Mesh<M, D>,
        values: &mut [T],
        number: impl Fn(&mut T) -> &mut f64,
    ) {
        let slot_of = |cell| self.any_slot(cell).filter(|_| !mesh.is_flat(cell));
        for hub_stencil in [HubStencil::Own, HubStencil::Wide] {
            for (hub, cells) in (0..).zip(mesh.topology.hub_cells()) {
                let mut range = Range::<f64>::empty();
                let mut include = |slot: usize| range.include(*number(&mut values[slot]));
                for &cell in cells {
                    slot_of(cell).into_iter().for_each(&mut include);
                    if matches!(hub_stencil, HubStencil::Wide) {
                        mesh.topology.near(cell, |other| slot_of(other).into_iter().for_each(&mut include));
                        let hubs = mesh.topology.hubs(cell).iter();
                        hubs.flat_map(|&other| self.hub_slots(other, HubStencil::Own)).for_each(&mut include);
                    }
                }
                let bounds = if range.low <= range.high { [range.low, range.high] } else { [f64::NAN; 2] };
                for (slot, bound) in self.hub_slots(hub, hub_stencil).zip(bounds) {
                    *number(&mut values[slot]) = bound;
                }
            }
        }
    }
}
