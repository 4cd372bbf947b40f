//! One thread's pass through a block. The host's arrays are read once and written once.

use super::block::CellBlock;
use super::corners::CornerDonor;
use super::nodes::Arriving;
use super::scratch::{BlockScratch, PassSizes};
use crate::arrays::strided::Reader;
use crate::base::lanes::Real;
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::simd::records::Gather;
use crate::mesh::topology::Topology;
use crate::swept::mixing::is_bounded;
use crate::swept::setting::SweptPass;

/// One pass through one block.
pub(super) struct SweptBlock<'a> {
    pub pass: &'a SweptPass<'a, Topology, 2>,
    pub block: &'a CellBlock,
}

/// The rings that a pass reads, and the room that it needs.
pub(super) fn pass_sizes(pass: &SweptPass<Topology, 2>, lanes: usize) -> PassSizes {
    PassSizes {
        donors: 1 + usize::from(pass.nodal().is_some()),
        width: tracer_width(pass.batch.capacity, lanes),
        is_by_piece: pass.by_piece_capacity() > 0,
        is_wide: pass.setting.widest().is_wide(),
        has_nodes: pass.nodal().is_some(),
    }
}

/// A single tracer does without vectors.
fn tracer_width(count: usize, lanes: usize) -> usize {
    if count > 1 { count.next_multiple_of(lanes) } else { count }
}

/// An array, and the elements of it that a block reads. It writes the first `own`.
struct Input<'a> {
    array: Reader<'a>,
    elements: &'a [u32],
    own: usize,
}

impl<'a> SweptBlock<'a> {
    /// The density, each tracer, and each component of a nodal velocity.
    fn inputs(&self) -> impl Iterator<Item = Input<'a>> {
        let Self { pass, block } = *self;
        let PassSizes { donors, is_wide, .. } = pass_sizes(pass, 1);
        let cells = move |array, ring: usize| Input {
            array,
            elements: &block.cells[..block.cells_to(ring)],
            own: block.cells_to(0),
        };
        let density = cells(pass.batch.density.input, donors + 1 + usize::from(is_wide));
        // An energy that pays is needed as far out as the corners' profiles are.
        let tracers =
            pass.batch.tracers.iter().map(move |field| cells(field.input, 2 + usize::from(is_wide)));
        let velocity = pass.nodal().into_iter().flat_map(|nodal| nodal.arrays).map(move |array| Input {
            array: array.reader(),
            elements: &block.nodes[..block.node_ends[donors + 1]],
            own: block.own_nodes,
        });
        [density].into_iter().chain(tracers).chain(velocity)
    }

    /// The numbers that [`save_halo`](Self::save_halo) copies, at most, in any batch of the call.
    pub fn halo_len(&self) -> usize {
        let lengths = || self.inputs().map(|input| input.elements.len() - input.own);
        let absent = self.pass.batch.capacity - self.pass.batch.tracers.len();
        lengths().sum::<usize>() + absent * lengths().max().unwrap_or(0)
    }

    /// Copies what the block reads and other blocks write.
    pub fn save_halo(&self, mut saved: &mut [f64]) {
        for Input { array, elements, own } in self.inputs() {
            let (halo, rest) = saved.split_at_mut(elements.len() - own);
            array.gather(&elements[own..], halo, 1);
            saved = rest;
        }
    }

    /// Loads the host's values, with NaN for the tracers of cells that have no mass.
    #[inline(never)]
    fn load(&self, mut saved: Option<&[f64]>, width: usize, scratch: &mut BlockScratch) {
        let count = self.pass.batch.tracers.len();
        let BlockScratch { mass, tracers, velocity, .. } = scratch;
        let mut cells = 0;
        for (number, Input { array, elements, own }) in self.inputs().enumerate() {
            let (to, stride) = match number {
                0 => (mass.density.values.numbers_mut(), 1),
                _ if number <= count => {
                    cells = elements.len();
                    (&mut tracers.table.values.numbers_mut()[number - 1..], width)
                }
                _ => (&mut velocity.nodes.numbers_mut()[number - 1 - count..], 4),
            };
            let Some((halo, rest)) = saved.map(|saved| saved.split_at(elements.len() - own)) else {
                array.gather(elements, to, stride);
                continue;
            };
            array.gather(&elements[..own], to, stride);
            to.iter_mut().step_by(stride).skip(own).zip(halo).for_each(|(to, &value)| *to = value);
            saved = Some(rest);
        }
        for (cell, &density) in mass.density.values.numbers()[..cells].iter().enumerate() {
            // The numbers past the last tracer must be ordinary, or they would slow their vector down.
            let first = if density > 0.0 { count } else { 0 };
            if first < width {
                let filler = if density > 0.0 { 0.0 } else { f64::NAN };
                tracers.table.values.numbers_mut()[cell * width..][first..width].fill(filler);
            }
        }
        if self.pass.nodal().is_some_and(|nodal| nodal.has_junk) {
            for node in velocity
                .nodes
                .records_mut()
                .iter_mut()
                .filter(|node| !(node[0].is_finite() && node[1].is_finite()))
            {
                *node = [0.0; 4];
            }
        }
    }

    /// `saved` is what [`save_halo`](Self::save_halo) has copied. It is needed in place.
    ///
    /// # Safety
    /// No other thread may use the block's own cells and nodes of the outputs meanwhile.
    pub unsafe fn run<V: Gather>(&self, saved: Option<&[f64]>, scratch: &mut BlockScratch) {
        let Self { pass, block } = *self;
        let meshes = pass.setting.meshes;
        let simd = pass.setting.simd;
        let revolved = meshes.frame.is_revolved();
        let PassSizes { donors, is_wide, .. } = pass_sizes(pass, V::LANES);
        let width = tracer_width(pass.batch.tracers.len(), V::LANES);
        self.load(saved, width, scratch);
        let BlockScratch { tables, geometry, mass, tracers, velocity } = scratch;
        let open = block.open::<V>(tables, 6 + usize::from(pass.nodal().is_some()));

        geometry.load_nodes(meshes, &block.nodes[..block.node_ends[donors + 1]], pass.step);
        geometry.sweep_edges::<V>(open, donors + 1, revolved);
        scalar_kernel!(simd, || mass.density.find_ranges::<f64>(open, donors, 1, is_wide));
        let limiter = pass.setting.limiter.linear();
        let corners = pass.nodal().map(|nodal| {
            scalar_kernel!(simd, || {
                velocity.load_shares(open, donors, &meshes.topology, nodal.shares);
                velocity.differentiate(open, donors, geometry, mass.density.values.numbers());
            });
            let energies = tracers.table.values.numbers();
            CornerDonor { scratch: &mut *velocity, limiter, heating: nodal.heating, energies, width }
        });
        mass.donate::<V>(open, donors, geometry, (pass.density_rule(), revolved), corners);

        match width {
            0 => (),
            1 => scalar_kernel!(simd, || tracers.profile::<f64>(open, pass, mass, 1)),
            _ => kernel!(V, || tracers.profile::<V>(open, pass, mass, width)),
        }
        if pass.needs_revision() {
            scalar_kernel!(simd, || tracers.revise(open, pass, mass, width, V::LANES.min(width)));
        }
        match width {
            0 | 1 => scalar_kernel!(simd, || mass.receive::<f64>(open, pass, geometry, tracers, width)),
            _ => kernel!(V, || mass.receive::<V>(open, pass, geometry, tracers, width)),
        }

        let cells = &block.cells[..block.cells_to(0)];
        if let Some(nodal) = pass.nodal() {
            let arriving = Arriving {
                pieces: mass.pieces.records(),
                positions: geometry.positions.records(),
                are_shares_equal: nodal.shares.is_none() && !block.has_repeats,
                is_bounded: is_bounded(limiter, nodal.heating.as_vector),
            };
            scalar_kernel!(simd, || velocity.receive_corners(open, arriving));
            scalar_kernel!(simd, || {
                velocity.mix(open, arriving.is_bounded);
                let energies = tracers.table.values.numbers_mut().iter_mut().step_by(width);
                let heated = energies.zip(&mass.new_density.numbers()[..cells.len()]).enumerate();
                for (cell, (energy, &density)) in heated.take_while(|_| nodal.heating.fixes_energy) {
                    let heat = velocity.heat(open, cell);
                    *energy = f64::select(heat > 0.0 && density > 0.0, *energy + heat, *energy);
                }
            });
            for (axis, array) in nodal.arrays.iter().enumerate() {
                // SAFETY: the caller has the block's nodes to itself.
                unsafe {
                    array.scatter(&block.nodes[..block.own_nodes], &velocity.new_nodes.numbers()[axis..], 4)
                };
            }
        }
        // SAFETY: the caller has the block's cells to itself.
        unsafe {
            for (number, field) in pass.batch.tracers.iter().enumerate() {
                field.output.scatter(cells, &tracers.table.values.numbers()[number..], width);
            }
            if pass.batch.writes_density {
                pass.batch.density.output.scatter(cells, mass.new_density.numbers(), 1);
            }
        }
    }
}
