//! Copies a block's values from the host's arrays, and back.

use super::block::{CellBlock, CornerFlag};
use super::scratch::{BlockScratch, PassSizes, VelocityScratch};
use super::table::GROUP;
use super::tracers::value_layout;
use crate::arrays::strided::Reader;
use crate::arrays::work::WorkArrays;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::mesh::topology::Topology;
use crate::swept::setting::SweptPass;

/// The cells that are copied for one tracer after another, so that their sheet stays in level-1 cache.
const RUN: usize = 128;

/// What one pass exchanges with the host for one block.
#[derive(Clone, Copy)]
pub(super) struct HostExchange<'a> {
    pub pass: &'a SweptPass<'a, Topology, 2>,
    pub block: &'a CellBlock,
    pub sizes: PassSizes,
}

/// An array, and the elements of it that a block reads. It writes the first `own`.
#[derive(Clone, Copy)]
struct Input<'a> {
    array: Reader<'a>,
    elements: &'a [u32],
    own: usize,
}

impl Input<'_> {
    fn halo_len(&self) -> usize {
        self.elements.len() - self.own
    }

    /// Copies the elements from number `first`, or up to `most` of them, to every `stride`th number.
    #[inline(always)]
    fn load(&self, saved: Option<&[f64]>, first: usize, most: usize, to: &mut [f64], stride: usize) {
        let end = self.elements.len().min(first.saturating_add(most));
        let direct = if saved.is_some() { self.own.clamp(first, end) } else { end };
        self.array.gather(&self.elements[first..direct], &mut to[first * stride..], stride);
        if let Some(saved) = saved.filter(|_| direct < end) {
            let halo = &saved[direct - self.own..end - self.own];
            to[direct * stride..].iter_mut().step_by(stride).zip(halo).for_each(|(to, &value)| *to = value);
        }
    }
}

impl<'a> HostExchange<'a> {
    fn cells(&self, array: Reader<'a>, ring: usize) -> Input<'a> {
        let ring = ring + usize::from(self.sizes.is_wide);
        Input { array, elements: &self.block.cells[..self.block.cells_to(ring)], own: self.block.cells_to(0) }
    }

    fn density(&self) -> Input<'a> {
        self.cells(self.pass.batch.density.input, self.sizes.donors + 1)
    }

    fn tracers(&self) -> impl Iterator<Item = Input<'a>> {
        self.pass.batch.tracers.iter().map(|field| self.cells(field.input, 2))
    }

    fn velocity(&self) -> impl Iterator<Item = Input<'a>> {
        let elements = &self.block.nodes[..self.block.node_ends[self.sizes.donors + 1]];
        let arrays = self.pass.nodal().into_iter().flat_map(|nodal| nodal.arrays);
        arrays.map(move |array| Input { array: array.reader(), elements, own: self.block.own_nodes })
    }

    /// The numbers that [`save_halo`](Self::save_halo) copies, at most, in any batch of the call.
    pub fn halo_len(&self) -> usize {
        let of_tracers = self.pass.batch.capacity * self.cells(self.pass.batch.density.input, 2).halo_len();
        self.density().halo_len() + of_tracers + self.velocity().map(|input| input.halo_len()).sum::<usize>()
    }

    /// Copies what the block reads and other blocks write.
    pub fn save_halo(&self, mut saved: &mut [f64]) {
        for input in [self.density()].into_iter().chain(self.velocity()).chain(self.tracers()) {
            let (halo, rest) = saved.split_at_mut(input.halo_len());
            input.array.gather(&input.elements[input.own..], halo, 1);
            saved = rest;
        }
    }

    /// Loads the values, in sheets of `lanes` tracers, with NaN for those of cells that have no mass.
    #[inline(never)]
    pub fn load(&self, mut saved: Option<&[f64]>, lanes: usize, scratch: &mut BlockScratch) {
        let BlockScratch { mass, tracers, velocity, .. } = scratch;
        let mut load_whole = |input: Input, to: &mut [f64], stride| {
            input.load(saved, 0, usize::MAX, to, stride);
            saved = saved.map(|saved| &saved[input.halo_len()..]);
        };
        load_whole(self.density(), mass.density.values.numbers_mut(), 1);
        for (axis, input) in self.velocity().enumerate() {
            load_whole(input, &mut velocity.nodes.numbers_mut()[axis..], 4);
        }
        if self.pass.nodal().is_some_and(|nodal| nodal.has_junk) {
            let nodes = velocity.nodes.records_mut().iter_mut();
            nodes
                .filter(|node| !(node[0].is_finite() && node[1].is_finite()))
                .for_each(|node| *node = [0.0; 4]);
        }

        let Some(cells) = self.tracers().next().map(|input| input.elements.len()) else { return };
        let layout = value_layout(self.block, lanes);
        let values = tracers.table.values.numbers_mut();
        let count = self.pass.batch.tracers.len();
        // Lanes past the last tracer must hold ordinary numbers, or they would slow their vector down.
        if !count.is_multiple_of(lanes) {
            values[layout.start(count / lanes * lanes)..][..cells * lanes].fill(0.0);
        }
        for first in (0..cells).step_by(RUN) {
            for (tracer, input) in self.tracers().enumerate() {
                let saved = saved.map(|saved| &saved[tracer * input.halo_len()..]);
                input.load(saved, first, RUN, &mut values[layout.start(tracer)..], lanes);
            }
        }
        for (cell, _) in
            mass.density.values.numbers()[..cells].iter().enumerate().filter(|&(_, &density)| density <= 0.0)
        {
            for sheet in (0..count).step_by(lanes) {
                values[layout.start(sheet) + cell * lanes..][..lanes].fill(f64::NAN);
            }
        }
    }

    /// # Safety
    /// No other thread may use the block's own cells and nodes of the outputs meanwhile.
    #[inline(never)]
    pub unsafe fn store(&self, lanes: usize, scratch: &BlockScratch) {
        let Self { pass, block, .. } = *self;
        let cells = &block.cells[..block.cells_to(0)];
        let values = scratch.tracers.table.values.numbers();
        // SAFETY: the caller rules out races.
        unsafe {
            for (first, cells) in (0..).step_by(RUN).zip(cells.chunks(RUN)) {
                for (tracer, field) in pass.batch.tracers.iter().enumerate() {
                    field.output.scatter(
                        cells,
                        &values[value_layout(block, lanes).start(tracer) + first * lanes..],
                        lanes,
                    );
                }
            }
            if pass.batch.writes_density {
                pass.batch.density.output.scatter(cells, scratch.mass.new_density.numbers(), 1);
            }
            for (array, new) in
                pass.nodal().iter().flat_map(|nodal| &nodal.arrays).zip(&scratch.velocity.new_velocity)
            {
                array.scatter(&block.nodes[..block.own_nodes], new.numbers(), 1);
            }
        }
    }
}

impl VelocityScratch {
    /// Loads the corners' shares up to a ring. A corner that is repeated has half of its share each time.
    #[inline(never)]
    pub fn load_shares(
        &mut self,
        block: &CellBlock,
        ring: usize,
        topology: &Topology,
        host: Option<WorkArrays>,
    ) {
        for (array, shares) in self.shares.iter_mut().enumerate() {
            let shares = shares.numbers_mut();
            for (first, group) in block.groups_to(ring) {
                let rows = &mut shares[group.corner_row * GROUP..][..group.corners * GROUP];
                if host.is_none() && !block.has_repeats {
                    rows.fill(1.0 / group.corners as f64);
                    continue;
                }
                let flags = &block.flags[group.corner_row..][..group.corners];
                for (lane, &cell) in block.cells[first..first + GROUP].iter().enumerate() {
                    let repeat = flags.iter().position(|flags| flags.has(CornerFlag::Repeat, lane));
                    let count = group.corners - usize::from(repeat.is_some());
                    for k in 0..group.corners {
                        let corner = k - usize::from(repeat.is_some_and(|repeat| repeat <= k));
                        let share = host.map_or(1.0 / count as f64, |host| {
                            host.load(array, topology.host_corner(cell, corner))
                        });
                        rows[k * GROUP + lane] = if repeat == Some(corner + 1) { 0.5 * share } else { share };
                    }
                }
            }
        }
    }
}
