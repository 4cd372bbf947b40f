//! Lists the pieces that land in each new cell of the general route.

use std::sync::Mutex;

use super::gaps::Gap;
use super::index::{Hit, IndexedPair, SearchTarget};
use super::intersect::Intersect;
use super::pieces::{Piece, PieceKind, Receiver, ReceiverRows};
use super::remainders::Remainders;
use super::search::{Overlap, Search, Searcher};
use super::slide_lines::SlideLines;
use super::subject::Subject;
use crate::base::error::{Result, ensure};
use crate::base::jagged::{BLOCK_ROWS, RowBlock};
use crate::base::lanes::MAX_LANES;
use crate::base::memory::TryGrow;
use crate::base::simd::kernel::scalar_kernel;
use crate::base::workers::{Workers, lock};
use crate::mesh::adjacency::{Across, Region};
use crate::mesh::boundary::Coverage;
use crate::mesh::flags::CellFlag;

/// The buffers of one task.
pub(super) struct SearchScratch<M: Intersect<D>, const D: usize> {
    pub searcher: Searcher<M, D>,
    pub gap: Gap<D>,
}

impl<M: Intersect<D>, const D: usize> Default for SearchScratch<M, D> {
    fn default() -> Self {
        Self { searcher: Searcher::default(), gap: Gap::default() }
    }
}

pub(super) struct PieceFinder<'a, M: Intersect<D>, const D: usize> {
    pub pair: IndexedPair<'a, M, D>,
    pub slide_lines: &'a SlideLines<D>,
    pub remainders: &'a Remainders<D>,
    pub scratch: &'a [Mutex<SearchScratch<M, D>>],
}

impl<M: Intersect<D>, const D: usize> PieceFinder<'_, M, D> {
    /// Adds the chosen new cells to an empty table.
    pub fn fill_table(
        &self,
        table: &mut ReceiverRows<D>,
        workers: &mut Workers,
        is_chosen: impl Fn(u32) -> bool,
    ) -> Result {
        let count = self.pair.new.mesh.topology.cell_count() as u32;
        (0..count).filter(|&cell| is_chosen(cell)).try_for_each(|cell| table.cells.try_push(cell))?;
        self.fill_rows(table, workers)
    }

    fn fill_rows(&self, table: &mut ReceiverRows<D>, workers: &mut Workers) -> Result {
        workers.each(table.rows.refill(table.cells.len())?, |(rows, block)| {
            let scratch = &mut *lock(&self.scratch[rows.start / BLOCK_ROWS % self.scratch.len()]);
            scratch.searcher.reset();
            scalar_kernel!(self.pair.simd, || {
                for cells in table.cells[rows].chunks(MAX_LANES) {
                    self.push_rows(cells, scratch, block)?;
                }
                Ok(())
            })
        })
    }

    /// Adds the rows of as many new cells as there are searches.
    #[inline(always)]
    fn push_rows(
        &self,
        cells: &[u32],
        SearchScratch { searcher, gap }: &mut SearchScratch<M, D>,
        block: &mut RowBlock<Receiver, Piece<D>>,
    ) -> Result {
        let IndexedPair { meshes, old, new, simd } = &self.pair;
        let mut unmoved = [false; MAX_LANES];
        for ((search, &cell), unmoved) in searcher.searches.iter_mut().zip(cells).zip(&mut unmoved) {
            search.subject.set(&new.mesh, cell)?;
            *unmoved = self.is_unmoved(&search.subject) && !self.exchanges_anyway(cell);
            if search.subject.volume > 0.0 && !*unmoved {
                search.start(old, meshes.is_motion().then_some(cell))?;
            }
        }
        searcher.run(old, *simd)?;
        for ((search, &cell), unmoved) in searcher.searches.iter().zip(cells).zip(unmoved) {
            let mut receiver = Receiver { cell, unmoved, compression: 1.0 };
            let remainders = self.remainders.of(cell);
            // Whether the volume of the pieces differs from the cell's.
            let mut is_compressed = !remainders.is_empty();
            if search.subject.volume <= 0.0 {
                self.sample(&receiver, &search.subject, &mut searcher.buffers.hits, block)?;
            } else if unmoved {
                block.push(Piece {
                    donor: cell,
                    kind: PieceKind::Overlap,
                    moments: new.mesh.moments(cell),
                })?;
            } else {
                for &Overlap { image, moments } in &search.overlaps {
                    block.push(Piece { donor: image.cell, kind: PieceKind::Overlap, moments })?;
                }
                if !search.is_covered {
                    gap.measure(search, &new.mesh, old, meshes.is_motion(), &mut searcher.buffers)?;
                    is_compressed |= self.fill_gap(cell, gap, block)?;
                }
                if self.remainders.any_shared() || !old.doubled.is_empty() || self.slide_lines.is_near(cell) {
                    is_compressed |= self.reduce_shared(search, block.open_row());
                }
            }
            if is_compressed && search.subject.volume > 0.0 {
                remainders.iter().try_for_each(|&(_, piece)| block.push(piece))?;
                let volume: f64 = block.open_row().iter().map(|piece| piece.moments.volume).sum();
                receiver = Receiver { cell, unmoved: false, compression: volume / search.subject.volume };
            }
            block.end_row(receiver)?;
        }
        Ok(())
    }

    /// Whether the old mesh has a cell with the same number and the same corners.
    #[inline(always)]
    fn is_unmoved(&self, subject: &Subject<D>) -> bool {
        let old = &self.pair.old.mesh;
        let cell = subject.cell;
        (cell as usize) < old.topology.cell_count()
            && old.topology.corner_count(cell) == subject.corners.len()
            && subject.corners.iter().enumerate().all(|(k, &corner)| old.corner(cell.into(), k) == corner)
    }

    /// Whether an unmoved cell must still give to other cells, or take from them.
    #[inline(always)]
    fn exchanges_anyway(&self, cell: u32) -> bool {
        let IndexedPair { meshes, old, .. } = &self.pair;
        (self.remainders.any_shared() && self.remainders.sharing(cell).is_some())
            || (old.is_doubled(cell) && meshes.coverage == Coverage::Conserve)
    }

    /// Reduces the pieces that other new cells take too. Returns whether the row's volume is now not the cell's.
    #[inline(never)]
    fn reduce_shared(&self, search: &Search<D>, pieces: &mut [Piece<D>]) -> bool {
        let IndexedPair { meshes, old, .. } = &self.pair;
        let mut differs = match meshes.is_motion() {
            true => search.has_surplus(old.mesh.revolved),
            false => meshes.coverage == Coverage::Conserve && search.doubled_count(old) > 1,
        };
        for piece in pieces.iter_mut().filter(|piece| piece.kind == PieceKind::Overlap) {
            if let Some(sharing) = self.remainders.sharing(piece.donor) {
                piece.moments = sharing.share(piece.moments);
                differs = true;
            }
        }
        differs
    }

    /// A cell with no volume receives no mass, and takes the mean of the old cell in which it lies.
    #[inline(never)]
    fn sample(
        &self,
        receiver: &Receiver,
        subject: &Subject<D>,
        hits: &mut Vec<Hit<D>>,
        block: &mut RowBlock<Receiver, Piece<D>>,
    ) -> Result {
        if receiver.unmoved {
            return block.push(Piece::fill(receiver.cell, 1.0));
        }
        let IndexedPair { meshes, old, .. } = &self.pair;
        let middle = (subject.bounds.low + subject.bounds.high) * 0.5;
        let is_own_part = |hit: Hit<D>| {
            !meshes.is_motion() || old.mesh.topology.is_same_part(hit.image.cell, receiver.cell)
        };
        old.nearest(SearchTarget::Cells, middle, &is_own_part, hits)?;
        if hits.is_empty() {
            old.nearest(SearchTarget::Cells, middle, &|_| true, hits)?;
        }
        hits.iter().try_for_each(|hit| block.push(Piece::fill(hit.image.cell, 1.0)))
    }

    /// Fills the part of a gap that lies beyond open faces, and returns whether any lies beyond walls.
    #[inline(never)]
    fn fill_gap(&self, cell: u32, gap: &Gap<D>, block: &mut RowBlock<Receiver, Piece<D>>) -> Result<bool> {
        let (old, new) = (&self.pair.old.mesh, &self.pair.new.mesh);
        let mut is_beyond_wall = false;
        for share in &gap.shares {
            let face = share.hit.face();
            ensure!(
                old.across(face) != Across::GhostEdge || !new.topology.owns(cell),
                TooFewGhosts,
                "{}: {} moves past the ghost cells; pass more layers, or move it less",
                new.name,
                new.cell_name(cell)
            );
            if self.pair.meshes.is_wall(old, face) {
                is_beyond_wall = true;
                continue;
            }
            block.push(Piece::fill(share.cell, share.weight * gap.moments.volume))?;
            // The first ring of ghosts is read only by calls that need three layers.
            let is_read = new.topology.owns(cell)
                || (new.topology.is_in(cell, Region::AtOwnedNodes) && new.topology.margin(cell) > 1);
            if gap.may_pass_ghosts && is_read {
                old.flags.set(share.cell, CellFlag::SpillsAtGhostEdge);
            }
        }
        Ok(is_beyond_wall)
    }
}
