//! The general route: for each new cell that needs it, a stored list of the pieces that land there.

use std::sync::Mutex;

use super::doubled::Doubled;
use super::gaps::{Gap, Remainders, is_same_part};
use super::index::{Index, IndexedPair, SearchTarget};
use super::pieces::{Piece, PieceKind, PieceTable, Reach, Receiver, ReceiverRows};
use super::search::{Search, SearchBatch, Tools};
use super::sides::Sides;
use crate::base::error::{Result, ensure};
use crate::base::jagged::{BLOCK_ROWS, RowBlock};
use crate::base::lanes::MAX_LANES;
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::simd::kernel::scalar_kernel;
use crate::base::workers::{Workers, lock};
use crate::geometry::point::Point;
use crate::mesh::adjacency::Across;
use crate::mesh::adjacency::Region;
use crate::mesh::boundary::Coverage;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

#[derive(Default)]
struct Scratch {
    party: SearchBatch,
    gap: Gap,
}

#[derive(Default)]
pub(crate) struct Intersections {
    pub pieces: PieceTable,
    indices: [Index; 2],
    doubled: [Doubled; 2],
    sides: Sides,
    remainders: Remainders,
    /// Blocks of rows take these in turn. Were they tied to threads, chance would decide when each grows.
    scratch: Vec<Mutex<Scratch>>,
}

impl Intersections {
    /// The volume that the two cells of an overlap have in common, before it is shared with any other.
    pub fn common_volume(&self, piece: &Piece) -> f64 {
        piece.moments.volume / self.remainders.sharing(piece.donor).map_or(1.0, |sharing| sharing.ratio)
    }

    /// Clips the cells that the survey has marked, or all of a polygon mesh. Witnesses, and ghosts beyond the
    /// rim, are included only for the sharp limiters.
    pub fn build(
        &mut self,
        meshes: &MeshPair,
        for_piecewise: bool,
        simd: Available,
        workers: &mut Workers,
    ) -> Result {
        let (old, new) = (meshes.old_mesh(), meshes.new_mesh());
        self.pieces.receivers.cells.clear();
        self.pieces.for_limiter.cells.clear();
        (self.pieces.reach, self.pieces.first_ghosts_reach) = (None, None);
        if new.grid().is_some() && !new.flags.any(CellFlag::General) {
            return Ok(());
        }
        let [old_index, new_index] = &mut self.indices;
        let mut grounds = IndexedPair { meshes, old: old_index.over(old)?, new: new_index.over(new)?, simd };
        self.sides.collect(&grounds)?;
        grounds.old.barred = &self.sides.barred_old;
        grounds.new.barred = &self.sides.barred_new;
        // Between equal meshes each cell keeps what it has, whatever it overlaps.
        if !meshes.is_motion() && !are_equal(&old, &new) {
            let [in_old, in_new] = &mut self.doubled;
            in_old.collect(&grounds.old)?;
            grounds.old.doubled = &in_old.cells;
            if meshes.coverage == Coverage::Conserve {
                in_new.collect(&grounds.new)?;
                grounds.new.doubled = &in_new.cells;
            }
        }
        // Enough that a thread seldom waits for one.
        let scratch = &*self.scratch.at_least(8 * workers.count() - 7, Mutex::default)?;
        {
            let Scratch { party, gap } = &mut *lock(&scratch[0]);
            party.reset();
            self.remainders.collect(&grounds, &self.sides, party, gap)?;
        }

        let job = Job { grounds, sides: &self.sides, remainders: &self.remainders, scratch };
        let topology = new.topology;
        job.fill_table(&mut self.pieces.receivers, workers, |cell| {
            (topology.grid().is_none() || new.flags.has(cell, CellFlag::General))
                && (for_piecewise || topology.is_in(cell, Region::AtOwnedNodes))
        })?;
        if for_piecewise && topology.grid().is_some() {
            mark_witnesses(&self.pieces.receivers, meshes);
            job.fill_table(&mut self.pieces.for_limiter, workers, |cell| {
                new.flags.has(cell, CellFlag::ClippedForLimiter) && !new.flags.has(cell, CellFlag::General)
            })?;
        }
        self.pieces.reach = self.find_reach(meshes, Region::Owned);
        self.pieces.first_ghosts_reach = self.find_reach(meshes, Region::AtOwnedNodes);
        Ok(())
    }

    fn find_reach(&self, meshes: &MeshPair, region: Region) -> Option<Reach> {
        let (topology, flags) = (&meshes.topology, meshes.old_mesh().flags);
        topology.ghost_layers()?;
        for (_, pieces) in self.pieces.rows().filter(|(receiver, _)| topology.margin(receiver.cell) == 0) {
            pieces.iter().for_each(|piece| flags.set(piece.donor, CellFlag::FeedsHaloEdge));
        }
        let margin = |donor| {
            let most = if flags.has(donor, CellFlag::FeedsHaloEdge) { 1 } else { usize::MAX };
            (!flags.has(donor, CellFlag::SpillsAtHaloEdge)).then(|| topology.margin(donor).min(most))
        };
        let owned = self.pieces.all_rows().filter(|(receiver, _)| topology.is_in(receiver.cell, region));
        let reaches = owned.flat_map(|(receiver, pieces)| {
            pieces.iter().map(move |piece| Reach { margin: margin(piece.donor), receiver: receiver.cell })
        });
        reaches.min()
    }
}

/// Whether `old` has a cell of this number at these corners.
#[inline(always)]
fn is_in_place(old: &Mesh, cell: u32, corners: &[Point]) -> bool {
    (cell as usize) < old.topology.cell_count()
        && old.topology.corner_count(cell) == corners.len()
        && corners.iter().enumerate().all(|(k, &corner)| old.corner(cell.into(), k) == corner)
}

fn are_equal(old: &Mesh, new: &Mesh) -> bool {
    let count = old.topology.cell_count();
    let is_equal = |cell: u32| {
        let corners = old.topology.corner_count(cell);
        corners == new.topology.corner_count(cell)
            && (0..corners).all(|k| old.corner(cell.into(), k) == new.corner(cell.into(), k))
    };
    count == new.topology.cell_count() && (0..count as u32).all(is_equal)
}

/// Marks the old cells of which the fast route does not know every piece, and the new cells around them.
fn mark_witnesses(receivers: &ReceiverRows, meshes: &MeshPair) {
    let (topology, old, new) = (&meshes.topology, meshes.old_mesh().flags, meshes.new_mesh().flags);
    let mark = |donor| {
        if !old.has(donor, CellFlag::FeedsGeneral) {
            old.set(donor, CellFlag::FeedsGeneral);
            new.set(donor, CellFlag::ClippedForLimiter);
            topology.around(donor, |cell| new.set(cell, CellFlag::ClippedForLimiter));
        }
    };
    for (row, &cell) in receivers.cells.iter().enumerate() {
        mark(cell);
        topology.around(cell, mark);
        receivers.rows.row(row).1.iter().for_each(|piece| mark(piece.donor));
    }
}

struct Job<'a> {
    grounds: IndexedPair<'a>,
    sides: &'a Sides,
    remainders: &'a Remainders,
    scratch: &'a [Mutex<Scratch>],
}

impl Job<'_> {
    /// Adds the chosen new cells to an empty table.
    fn fill_table(
        &self,
        table: &mut ReceiverRows,
        workers: &mut Workers,
        chosen: impl Fn(u32) -> bool,
    ) -> Result {
        let count = self.grounds.new.mesh.topology.cell_count() as u32;
        (0..count).filter(|&cell| chosen(cell)).try_for_each(|cell| table.cells.try_push(cell))?;
        self.clip(table, workers)
    }

    fn clip(&self, table: &mut ReceiverRows, workers: &mut Workers) -> Result {
        workers.each(table.rows.refill(table.cells.len())?, |(rows, block)| {
            let scratch = &mut *lock(&self.scratch[rows.start / BLOCK_ROWS % self.scratch.len()]);
            scratch.party.reset();
            scalar_kernel!(self.grounds.simd, || {
                for cells in table.cells[rows].chunks(MAX_LANES) {
                    self.receive(cells, scratch, block)?;
                }
                Ok(())
            })
        })
    }

    /// Adds the rows of as many new cells as there are searches.
    #[inline(always)]
    fn receive(
        &self,
        cells: &[u32],
        Scratch { party, gap }: &mut Scratch,
        block: &mut RowBlock<Receiver, Piece>,
    ) -> Result {
        let (IndexedPair { meshes, old, new, simd }, mut unmoved) = (&self.grounds, [false; MAX_LANES]);
        for ((search, &cell), unmoved) in party.searches.iter_mut().zip(cells).zip(&mut unmoved) {
            search.subject.set(&new.mesh, cell)?;
            *unmoved = is_in_place(&old.mesh, cell, &search.subject.corners) && !self.shares_its_place(cell);
            if search.subject.volume > 0.0 && !*unmoved {
                search.start(old, meshes.is_motion().then_some(cell))?;
            }
        }
        party.run(old, *simd)?;
        for ((search, &cell), unmoved) in party.searches.iter().zip(cells).zip(unmoved) {
            let mut receiver = Receiver { cell, unmoved, compression: 1.0 };
            let remainders = self.remainders.of(cell);
            let mut walled = !remainders.is_empty();
            if search.subject.volume <= 0.0 {
                self.sample(&receiver, search, &mut party.tools, block)?;
            } else if unmoved {
                block.push(Piece {
                    donor: cell,
                    kind: PieceKind::Overlap,
                    moments: new.mesh.moments(cell),
                })?;
            } else {
                for &(image, moments) in &search.found {
                    block.push(Piece { donor: image.cell, kind: PieceKind::Overlap, moments })?;
                }
                if !search.covered {
                    gap.measure(search, &new.mesh, old, meshes.is_motion(), &mut party.tools)?;
                    walled |= self.fill(cell, gap, block)?;
                }
                if self.remainders.any_shared() || !old.doubled.is_empty() || self.sides.has(cell) {
                    walled |= self.settle_overlaps(search, block.open_row());
                }
            }
            if walled && search.subject.volume > 0.0 {
                remainders.iter().try_for_each(|&(_, piece)| block.push(piece))?;
                let volume: f64 = block.open_row().iter().map(|piece| piece.moments.volume).sum();
                receiver = Receiver { cell, unmoved: false, compression: volume / search.subject.volume };
            }
            block.end_row(receiver)?;
        }
        Ok(())
    }

    /// Whether an unmoved cell must give some of its old self to others, or take from them.
    #[inline(always)]
    fn shares_its_place(&self, cell: u32) -> bool {
        let IndexedPair { meshes, old, .. } = &self.grounds;
        (self.remainders.any_shared() && self.remainders.sharing(cell).is_some())
            || (old.is_doubled(cell) && meshes.coverage == Coverage::Conserve)
    }

    /// Reduces the pieces that other new cells take too. Returns whether the row's volume is now not the cell's.
    #[inline(never)]
    fn settle_overlaps(&self, search: &Search, pieces: &mut [Piece]) -> bool {
        let IndexedPair { meshes, old, .. } = &self.grounds;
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

    /// A cell with no volume holds nothing, and shows the mean of the old cell in which it lies.
    #[inline(never)]
    fn sample(
        &self,
        receiver: &Receiver,
        search: &Search,
        tools: &mut Tools,
        block: &mut RowBlock<Receiver, Piece>,
    ) -> Result {
        if receiver.unmoved {
            return block.push(Piece::fill(receiver.cell, 1.0));
        }
        let bounds = search.subject.bounds;
        let (IndexedPair { meshes, old, .. }, middle) = (&self.grounds, (bounds.low + bounds.high) * 0.5);
        let is_own = |hit| !meshes.is_motion() || is_same_part(hit, receiver.cell, &old.mesh);
        old.nearest(SearchTarget::Cells, middle, &is_own, &mut tools.hits)?;
        if tools.hits.is_empty() {
            old.nearest(SearchTarget::Cells, middle, &|_| true, &mut tools.hits)?;
        }
        tools.hits.iter().try_for_each(|hit| block.push(Piece::fill(hit.image.cell, 1.0)))
    }

    /// Fills the part of a gap that lies beyond open faces, and returns whether any lies beyond walls.
    #[inline(never)]
    fn fill(&self, cell: u32, gap: &Gap, block: &mut RowBlock<Receiver, Piece>) -> Result<bool> {
        let (old, new, mut walled) = (&self.grounds.old.mesh, &self.grounds.new.mesh, false);
        for &(hit, donor, weight) in &gap.shares {
            ensure!(
                old.topology.across(hit.image, hit.edge as usize) != Across::HaloEdge
                    || !new.topology.owns(cell),
                TooFewGhosts,
                "{}: {} moves past the ghost cells; pass more layers, or move it less",
                new.name,
                new.cell_name(cell)
            );
            if self.grounds.meshes.is_wall(old, hit.face()) {
                walled = true;
            } else {
                block.push(Piece::fill(donor, weight * gap.moments.volume))?;
                // The rim is read only by calls that need three layers.
                let is_read = new.topology.owns(cell)
                    || (new.topology.is_in(cell, Region::AtOwnedNodes) && new.topology.margin(cell) > 1);
                if gap.may_pass_ghosts && is_read {
                    old.flags.set(donor, CellFlag::SpillsAtHaloEdge);
                }
            }
        }
        Ok(walled)
    }
}
