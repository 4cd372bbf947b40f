//! The general route: for each new cell that needs it, a stored list of the pieces that land there.

use std::sync::Mutex;

use super::gaps::{Gap, Remainders};
use super::ground::{Grounds, Index, Quarry};
use super::search::{Party, Search, Tools};
use crate::base::error::{Result, ensure};
use crate::base::jagged::{BLOCK_ROWS, Block, Jagged};
use crate::base::lanes::MAX_LANES;
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::{Workers, lock};
use crate::mesh::marks::Mark;
use crate::mesh::moments::Moments;
use crate::mesh::pair::MeshPair;
use crate::mesh::point::Point;
use crate::mesh::topology::{Across, Topology};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    /// Ground that the old and the new cell share.
    Overlap,
    /// Ground of the old cell that a wall left behind.
    Remainder,
    /// Ground that no old cell has, filled with the donor's mean. Only its volume counts.
    Fill,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    pub donor: u32,
    pub source: Source,
    /// About the donor's first corner.
    pub moments: Moments,
}

impl Piece {
    fn fill(donor: u32, volume: f64) -> Self {
        Self { donor, source: Source::Fill, moments: Moments { volume, ..Moments::zero() } }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Receiver {
    pub cell: u32,
    /// The cell is its own old self, and nothing else.
    pub unmoved: bool,
    /// The volume of its pieces over its own: exactly 1, unless a wall has moved.
    pub compression: f64,
}

/// The old cell nearest the outer edge of the ghosts that feeds an owned cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reach {
    /// `None` if the cell is too near for any scheme.
    pub margin: Option<usize>,
    pub receiver: u32,
}

#[derive(Default)]
struct Scratch {
    party: Party,
    gap: Gap,
}

/// Some new cells, and the pieces that land in each.
#[derive(Default)]
struct Table {
    cells: Vec<u32>,
    rows: Jagged<Receiver, Piece>,
}

#[derive(Default)]
pub(crate) struct General {
    /// The new cells on this route, in order.
    receivers: Table,
    /// For the sharp limiters, which must see all that an old cell gives away: the cells on the fast route
    /// that share donors with these. They are clipped too, but the fast route still fills them.
    witnesses: Table,
    pub reach: Option<Reach>,
    /// The same, with the rim counted as owned.
    pub rim_reach: Option<Reach>,
    indices: [Index; 2],
    remainders: Remainders,
    /// Blocks of rows take these in turn. Were they tied to threads, chance would decide when each grows.
    scratch: Vec<Mutex<Scratch>>,
}

impl General {
    pub fn len(&self) -> usize {
        self.receivers.cells.len()
    }

    /// Rows from [`len`](Self::len) on are those of witnesses.
    #[inline(always)]
    pub fn row(&self, row: usize) -> (&Receiver, &[Piece]) {
        match row.checked_sub(self.len()) {
            None => self.receivers.rows.row(row),
            Some(row) => self.witnesses.rows.row(row),
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = (&Receiver, &[Piece])> + Clone {
        (0..self.len()).map(|row| self.row(row))
    }

    pub fn rows_and_witnesses(&self) -> impl Iterator<Item = (&Receiver, &[Piece])> + Clone {
        (0..self.len() + self.witnesses.cells.len()).map(|row| self.row(row))
    }

    /// Clips the cells that the survey has marked, or all of a polygon mesh. Witnesses, and ghosts beyond the
    /// rim, are included only for the sharp limiters.
    pub fn build(
        &mut self,
        meshes: &MeshPair,
        for_sharp: bool,
        simd: Available,
        workers: &mut Workers,
    ) -> Result {
        let (old, new) = (meshes.old_mesh(), meshes.new_mesh());
        self.receivers.cells.clear();
        self.witnesses.cells.clear();
        (self.reach, self.rim_reach) = (None, None);
        if new.grid().is_some() && !new.marks.any(Mark::General) {
            return Ok(());
        }
        let [old_index, new_index] = &mut self.indices;
        let grounds = Grounds { meshes, old: old_index.over(old)?, new: new_index.over(new)?, simd };
        // Enough that a thread seldom waits for one.
        let scratch = &*self.scratch.at_least(8 * workers.count() - 7, Mutex::default)?;
        {
            let Scratch { party, gap } = &mut *lock(&scratch[0]);
            party.reset();
            self.remainders.collect(&grounds, party, gap)?;
        }

        let (job, topology) = (Job { grounds, remainders: &self.remainders, scratch }, new.topology);
        job.fill_table(&mut self.receivers, workers, |cell| {
            (topology.grid().is_none() || new.marks.has(cell, Mark::General))
                && (for_sharp || topology.is_within_rim(cell))
        })?;
        if for_sharp && topology.grid().is_some() {
            mark_witnesses(&self.receivers, meshes);
            job.fill_table(&mut self.witnesses, workers, |cell| {
                new.marks.has(cell, Mark::Witness) && !new.marks.has(cell, Mark::General)
            })?;
        }
        self.reach = self.find_reach(meshes, Topology::owns);
        self.rim_reach = self.find_reach(meshes, Topology::is_within_rim);
        Ok(())
    }

    fn find_reach(&self, meshes: &MeshPair, counts: fn(&Topology, u32) -> bool) -> Option<Reach> {
        let (topology, marks) = (&meshes.topology, meshes.old_mesh().marks);
        topology.ghost_layers()?;
        for (_, pieces) in self.rows().filter(|(receiver, _)| topology.margin(receiver.cell) == 0) {
            pieces.iter().for_each(|piece| marks.set(piece.donor, Mark::FeedsCut));
        }
        let margin = |donor| {
            let most = if marks.has(donor, Mark::FeedsCut) { 1 } else { usize::MAX };
            (!marks.has(donor, Mark::SpillsAtCut)).then(|| topology.margin(donor).min(most))
        };
        let owned = self.rows_and_witnesses().filter(|(receiver, _)| counts(topology, receiver.cell));
        let reaches = owned.flat_map(|(receiver, pieces)| {
            pieces.iter().map(move |piece| Reach { margin: margin(piece.donor), receiver: receiver.cell })
        });
        reaches.min()
    }
}

/// Marks the old cells of which the fast route does not know every piece, and the new cells around them.
fn mark_witnesses(receivers: &Table, meshes: &MeshPair) {
    let (topology, old, new) = (&meshes.topology, meshes.old_mesh().marks, meshes.new_mesh().marks);
    let mark = |donor| {
        if !old.has(donor, Mark::FeedsGeneral) {
            old.set(donor, Mark::FeedsGeneral);
            new.set(donor, Mark::Witness);
            topology.around(donor, |cell| new.set(cell, Mark::Witness));
        }
    };
    for (row, &cell) in receivers.cells.iter().enumerate() {
        mark(cell);
        topology.around(cell, mark);
        receivers.rows.row(row).1.iter().for_each(|piece| mark(piece.donor));
    }
}

struct Job<'a> {
    grounds: Grounds<'a>,
    remainders: &'a Remainders,
    scratch: &'a [Mutex<Scratch>],
}

impl Job<'_> {
    /// Adds the chosen new cells to an empty table.
    fn fill_table(&self, table: &mut Table, workers: &mut Workers, chosen: impl Fn(u32) -> bool) -> Result {
        let count = self.grounds.new.mesh.topology.cell_count() as u32;
        (0..count).filter(|&cell| chosen(cell)).try_for_each(|cell| table.cells.try_push(cell))?;
        self.clip(table, workers)
    }

    fn clip(&self, table: &mut Table, workers: &mut Workers) -> Result {
        workers.each(table.rows.refill(table.cells.len())?, |(rows, block)| {
            let scratch = &mut *lock(&self.scratch[rows.start / BLOCK_ROWS % self.scratch.len()]);
            scratch.party.reset();
            self.grounds.simd.scalar(
                #[inline(always)]
                || {
                    for cells in table.cells[rows].chunks(MAX_LANES) {
                        self.receive(cells, scratch, block)?;
                    }
                    Ok(())
                },
            )
        })
    }

    /// Adds the rows of as many new cells as there are searches.
    #[inline(always)]
    fn receive(
        &self,
        cells: &[u32],
        Scratch { party, gap }: &mut Scratch,
        block: &mut Block<Receiver, Piece>,
    ) -> Result {
        let (Grounds { meshes, old, new, simd }, mut unmoved) = (&self.grounds, [false; MAX_LANES]);
        for ((search, &cell), unmoved) in party.searches.iter_mut().zip(cells).zip(&mut unmoved) {
            search.subject.set(&new.mesh, cell)?;
            *unmoved = self.is_unmoved(cell, &search.subject.corners);
            if search.subject.volume > 0.0 && !*unmoved {
                search.start(meshes.is_motion().then_some(cell))?;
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
                    source: Source::Overlap,
                    moments: new.mesh.moments(cell),
                })?;
            } else {
                for &(site, moments) in &search.found {
                    block.push(Piece { donor: site.cell, source: Source::Overlap, moments })?;
                }
                if !search.covered {
                    gap.measure(search, new.mesh.moments(cell), old, &mut party.tools)?;
                    walled |= self.fill(cell, gap, block)?;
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

    #[inline(always)]
    fn is_unmoved(&self, cell: u32, corners: &[Point]) -> bool {
        let old = &self.grounds.old.mesh;
        (cell as usize) < old.topology.cell_count()
            && old.topology.corner_count(cell) == corners.len()
            && corners.iter().enumerate().all(|(k, &corner)| old.corner(cell.into(), k) == corner)
    }

    /// A cell with no volume holds nothing, and shows the mean of the old cell in which it lies.
    #[inline(never)]
    fn sample(
        &self,
        receiver: &Receiver,
        search: &Search,
        tools: &mut Tools,
        block: &mut Block<Receiver, Piece>,
    ) -> Result {
        if receiver.unmoved {
            return block.push(Piece::fill(receiver.cell, 1.0));
        }
        let bounds = search.subject.bounds;
        self.grounds.old.nearest(Quarry::Cells, (bounds.low + bounds.high) * 0.5, &mut tools.hits)?;
        tools.hits.iter().try_for_each(|hit| block.push(Piece::fill(hit.site.cell, 1.0)))
    }

    /// Fills the part of a gap that lies beyond open faces, and returns whether any lies beyond walls.
    #[inline(never)]
    fn fill(&self, cell: u32, gap: &Gap, block: &mut Block<Receiver, Piece>) -> Result<bool> {
        let (old, new, mut walled) = (&self.grounds.old.mesh, &self.grounds.new.mesh, false);
        for &(hit, donor, weight) in &gap.shares {
            ensure!(
                old.topology.across(hit.site, hit.edge as usize) != Across::Cut || !new.topology.owns(cell),
                TooFewGhosts,
                "{}: {} moves past the ghost cells; pass more layers, or move it less",
                new.name,
                new.cell_name(cell)
            );
            if self.grounds.meshes.is_wall(old, hit.face()) {
                walled = true;
            } else {
                block.push(Piece::fill(donor, weight * gap.moments.volume))?;
            }
        }
        Ok(walled)
    }
}
