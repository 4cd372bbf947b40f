//! The general route: for each new cell that needs it, a stored list of the pieces that land there.

use std::sync::Mutex;

use super::doubled::Doubled;
use super::index::{IndexedPair, MeshIndex, SearchTrees};
use super::intersect::Intersect;
use super::pieces::{LeastMargin, Piece, PieceTable, ReceiverRows};
use super::receivers::{PieceFinder, SearchScratch};
use super::remainders::Remainders;
use super::route_map::{Route, RouteMap};
use super::slide_lines::SlideLines;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::{Workers, lock};
use crate::mesh::adjacency::Region;
use crate::mesh::boundary::Coverage;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;
use crate::mesh::view::Mesh;

/// Code that is only for 2D writes just `Intersections`.
pub(crate) struct Intersections<M: Intersect<D> = Topology, const D: usize = 2> {
    pub pieces: PieceTable<D>,
    /// These two are for the old mesh, and then the new.
    trees: [SearchTrees<D>; 2],
    doubled: [Doubled<D>; 2],
    slide_lines: SlideLines<D>,
    remainders: Remainders<D>,
    /// Tasks take these in a fixed rotation. With one for each thread, scheduling would decide which buffer meets
    /// the largest search, and a steady cycle could allocate.
    scratch: Vec<Mutex<SearchScratch<M, D>>>,
}

impl<M: Intersect<D>, const D: usize> Default for Intersections<M, D> {
    fn default() -> Self {
        Self {
            pieces: PieceTable::default(),
            trees: Default::default(),
            doubled: Default::default(),
            slide_lines: SlideLines::default(),
            remainders: Remainders::default(),
            scratch: Vec::new(),
        }
    }
}

impl<M: Intersect<D>, const D: usize> Intersections<M, D> {
    /// The volume that the two cells of an overlap have in common, before it is shared with any other.
    pub fn common_volume(&self, piece: &Piece<D>) -> f64 {
        piece.moments.volume / self.remainders.sharing(piece.donor).map_or(1.0, |sharing| sharing.ratio)
    }

    /// Clips the cells of a grid that are flagged for the general route, or those of any other mesh that are not still.
    ///
    /// The piecewise limiters must see all that an old cell gives away. For them it also clips the ghosts beyond the
    /// first ring, and the other cells that share donors with those on this one.
    pub fn build(
        &mut self,
        meshes: &MeshPair<M, D>,
        for_piecewise: bool,
        simd: Available,
        workers: &mut Workers,
    ) -> Result {
        let (old, new) = (meshes.old_mesh(), meshes.new_mesh());
        self.pieces.clear();
        if new.grid().is_some() && !new.flags.any(CellFlag::General) {
            return Ok(());
        }
        let [old_trees, new_trees] = &mut self.trees;
        let mut pair = IndexedPair {
            meshes,
            old: MeshIndex::new(old, old_trees)?,
            new: MeshIndex::new(new, new_trees)?,
            simd,
        };
        // Enough that a thread seldom waits for one.
        let scratch = &*self.scratch.at_least(8 * workers.count() - 7, Mutex::default)?;
        {
            let SearchScratch { searcher, gap } = &mut *lock(&scratch[0]);
            searcher.reset();
            self.slide_lines.collect(&pair, &mut searcher.buffers)?;
            pair.old.barred = &self.slide_lines.barred_old;
            pair.new.barred = &self.slide_lines.barred_new;
            // Between equal meshes each cell keeps what it has, whatever it overlaps.
            if !meshes.is_motion() && !are_equal(&old, &new) {
                let [in_old, in_new] = &mut self.doubled;
                in_old.collect(&pair.old, &mut searcher.buffers)?;
                pair.old.doubled = &in_old.cells;
                if meshes.coverage == Coverage::Conserve {
                    in_new.collect(&pair.new, &mut searcher.buffers)?;
                    pair.new.doubled = &in_new.cells;
                }
            }
            self.remainders.collect(&pair, &self.pieces.routes, &self.slide_lines, searcher, gap)?;
        }

        let finder =
            PieceFinder { pair, slide_lines: &self.slide_lines, remainders: &self.remainders, scratch };
        let PieceTable { routes, receivers, for_limiter, .. } = &mut self.pieces;
        finder.fill_table(receivers, workers, |cell| {
            (routes.of(cell) == Route::General || new.flags.has(cell, CellFlag::General))
                && (for_piecewise || new.topology.is_in(cell, Region::AtOwnedNodes))
        })?;
        receivers.cells.iter().for_each(|&cell| routes.set_general(cell));
        if for_piecewise && receivers.cells.len() < new.topology.cell_count() {
            match new.grid() {
                Some(_) => flag_for_limiter(receivers, meshes),
                None => flag_still_donors(receivers, routes, &new),
            }
            finder.fill_table(for_limiter, workers, |cell| {
                new.flags.has(cell, CellFlag::ClippedForLimiter) && routes.of(cell) != Route::General
            })?;
        }
        self.pieces.least_margin = self.find_least_margin(&old, Region::Owned);
        self.pieces.least_margin_with_rim = self.find_least_margin(&old, Region::AtOwnedNodes);
        Ok(())
    }

    /// How near the donors of a region's cells come to the outer edge of the ghosts. `None` if there are no ghosts.
    fn find_least_margin(&self, old: &Mesh<M, D>, region: Region) -> Option<LeastMargin> {
        let Mesh { topology, flags, .. } = *old;
        topology.ghost_layers()?;
        for (_, pieces) in self.pieces.rows().filter(|(receiver, _)| topology.margin(receiver.cell) == 0) {
            pieces.iter().for_each(|piece| flags.set(piece.donor, CellFlag::FeedsGhostEdge));
        }
        let margin = |donor| {
            let most = if flags.has(donor, CellFlag::FeedsGhostEdge) { 1 } else { usize::MAX };
            (!flags.has(donor, CellFlag::SpillsAtGhostEdge)).then(|| topology.margin(donor).min(most))
        };
        let rows = self.pieces.all_rows().filter(|(receiver, _)| topology.is_in(receiver.cell, region));
        let reaches = rows.flat_map(|(receiver, pieces)| {
            pieces
                .iter()
                .map(move |piece| LeastMargin { margin: margin(piece.donor), receiver: receiver.cell })
        });
        // A still cell is its own donor. On a grid, it has passed the tests of the fast route.
        let cells = 0..if topology.grid().is_some() { 0 } else { topology.cell_count() as u32 };
        let still =
            cells.filter(|&cell| self.pieces.routes.of(cell) == Route::Still && topology.is_in(cell, region));
        reaches.chain(still.map(|cell| LeastMargin { margin: margin(cell), receiver: cell })).min()
    }
}

fn are_equal<M: CellMesh<D>, const D: usize>(old: &Mesh<M, D>, new: &Mesh<M, D>) -> bool {
    let count = old.topology.cell_count();
    let is_equal = |cell: u32| {
        let corners = old.topology.corner_count(cell);
        corners == new.topology.corner_count(cell)
            && (0..corners).all(|k| old.corner(cell.into(), k) == new.corner(cell.into(), k))
    };
    count == new.topology.cell_count() && (0..count as u32).all(is_equal)
}

/// Flags the still cells that give to others too, as they do where cells overlap or a wall has moved.
fn flag_still_donors<M, const D: usize>(receivers: &ReceiverRows<D>, routes: &RouteMap, new: &Mesh<M, D>) {
    let pieces = (0..receivers.cells.len()).flat_map(|row| receivers.rows.row(row).1);
    for piece in pieces.filter(|piece| routes.of(piece.donor) == Route::Still) {
        new.flags.set(piece.donor, CellFlag::ClippedForLimiter);
    }
}

/// Flags the old cells of which the fast route does not know every piece, and the new cells around them.
fn flag_for_limiter<M: CellMesh<D>, const D: usize>(receivers: &ReceiverRows<D>, meshes: &MeshPair<M, D>) {
    let topology = &meshes.topology;
    let (old, new) = (meshes.old_mesh().flags, meshes.new_mesh().flags);
    let flag = |donor| {
        if !old.has(donor, CellFlag::FeedsGeneral) {
            old.set(donor, CellFlag::FeedsGeneral);
            new.set(donor, CellFlag::ClippedForLimiter);
            topology.around(donor, |cell| new.set(cell, CellFlag::ClippedForLimiter));
        }
    };
    for (row, &cell) in receivers.cells.iter().enumerate() {
        flag(cell);
        topology.around(cell, flag);
        let (_, pieces) = receivers.rows.row(row);
        pieces.iter().for_each(|piece| flag(piece.donor));
    }
}
