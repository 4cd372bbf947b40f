//! The parts of old cells that walls have left behind, and the new cells that take them in.
//!
//! The search runs in reverse here: each old cell near a wall is sought in the new mesh. That also finds the old
//! cells which new ones cover more than once.

use super::gaps::Gap;
use super::index::{Hit, IndexedPair, MeshIndex, SearchTarget, Walk};
use super::intersect::Intersect;
use super::pieces::{Piece, PieceKind};
use super::route_map::{Route, RouteMap};
use super::search::{Search, Searcher};
use super::sharing::Sharing;
use super::slide_lines::SlideLines;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::moments::Moments;
use crate::geometry::polytope::Facet;
use crate::mesh::adjacency::Across;
use crate::mesh::flags::CellFlag;

#[derive(Default)]
pub(super) struct Remainders<const D: usize> {
    /// Each with its new cell. Sorted by that, then by the donor's rank.
    pieces: Vec<(u32, Piece<D>)>,
    /// The old cells that new ones would take more than once, in order.
    shared: Vec<(u32, Sharing<D>)>,
    queue: Vec<u32>,
}

impl<const D: usize> Remainders<D> {
    /// Looks at the old cells along walls that may have moved, and inward while there is more to find.
    pub fn collect<M: Intersect<D>>(
        &mut self,
        pair: &IndexedPair<M, D>,
        routes: &RouteMap,
        slide_lines: &SlideLines<D>,
        searcher: &mut Searcher<M, D>,
        gap: &mut Gap<D>,
    ) -> Result {
        let IndexedPair { meshes, old, new, simd } = pair;
        self.pieces.clear();
        self.shared.clear();
        self.queue.drain(..).for_each(|cell| old.mesh.flags.clear(cell, CellFlag::Queued));
        self.enqueue_at_old_walls(pair)?;
        self.enqueue_at_new_walls(pair, &mut searcher.buffers.hits)?;
        slide_lines.cells.iter().try_for_each(|&cell| self.enqueue(old, cell))?;
        // A still cell leaves nothing behind. But a flat one leads on to others, and one at a slide line may be shared.
        let keeps_all = |cell: u32| {
            meshes.is_motion()
                && routes.of(cell) == Route::Still
                && !old.mesh.is_flat(cell)
                && !slide_lines.is_near(cell)
        };
        let mut next = 0;
        while next < self.queue.len() {
            let mut started = 0;
            while started < searcher.searches.len() && next < self.queue.len() {
                let donor = self.queue[next];
                next += 1;
                if keeps_all(donor) {
                    continue;
                }
                let search = &mut searcher.searches[started];
                started += 1;
                search.subject.set(&old.mesh, donor)?;
                if search.subject.volume > 0.0 {
                    search.start(new, meshes.is_motion().then_some(donor))?;
                }
            }
            searcher.run(new, *simd)?;
            for search in &searcher.searches[..started] {
                let donor = search.subject.cell;
                let count_before = self.pieces.len();
                let has_volume = search.subject.volume > 0.0;
                let is_shared = has_volume
                    && (search.doubled_count(new) > 1
                        || (slide_lines.is_near(donor) && search.has_surplus(old.mesh.revolved)));
                if is_shared {
                    self.share(search, pair)?;
                } else if has_volume && !search.is_covered {
                    gap.measure(search, &old.mesh, new, meshes.is_motion(), &mut searcher.buffers)?;
                    self.give_to_walls(donor, gap, pair)?;
                }
                if !has_volume || is_shared || self.pieces.len() > count_before {
                    self.enqueue_neighbours(old, donor)?;
                }
            }
        }
        let rank = |piece: &Piece<D>| old.mesh.topology.rank(piece.donor.into());
        self.pieces
            .sort_unstable_by_key(|(cell, piece)| (*cell, rank(piece), piece.moments.volume.to_bits()));
        self.shared.sort_unstable_by_key(|&(donor, _)| donor);
        Ok(())
    }

    /// The remainders that a new cell takes in.
    #[inline]
    pub fn of(&self, cell: u32) -> &[(u32, Piece<D>)] {
        let from = &self.pieces[self.pieces.partition_point(|piece| piece.0 < cell)..];
        &from[..from.partition_point(|piece| piece.0 == cell)]
    }

    #[inline]
    pub fn any_shared(&self) -> bool {
        !self.shared.is_empty()
    }

    pub fn sharing(&self, donor: u32) -> Option<&Sharing<D>> {
        let at = self.shared.binary_search_by_key(&donor, |&(donor, _)| donor).ok()?;
        Some(&self.shared[at].1)
    }

    /// A grid's wall can have moved only where some cell beside it has left the fast route.
    fn enqueue_at_old_walls<M: Intersect<D>>(&mut self, pair: &IndexedPair<M, D>) -> Result {
        let IndexedPair { meshes, old, new, .. } = pair;
        for face in old.outer_faces().iter().filter(|&&face| meshes.is_wall(&old.mesh, face)) {
            let mut may_have_moved = old.mesh.grid().is_none();
            if old.mesh.grid().is_some() {
                let mut look = |cell| may_have_moved |= new.mesh.flags.has(cell, CellFlag::General);
                look(face.cell);
                old.mesh.topology.around(face.cell, look);
            }
            if may_have_moved {
                self.enqueue(old, face.cell)?;
            }
        }
        Ok(())
    }

    /// A hole in the new mesh, or a region that it covers twice, may lie far from any old wall.
    fn enqueue_at_new_walls<M: Intersect<D>>(
        &mut self,
        pair: &IndexedPair<M, D>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result {
        let IndexedPair { meshes, old, new, .. } = pair;
        let may_have_holes = new.mesh.grid().is_none_or(|grid| grid.joined.contains(&true));
        let faces = if may_have_holes { new.outer_faces() } else { &[] };
        for &face in faces.iter().filter(|&&face| meshes.is_wall(&new.mesh, face)) {
            if new.mesh.grid().is_some() && !new.mesh.flags.has(face.cell, CellFlag::General) {
                continue;
            }
            let wall = new.mesh.facet(face);
            if meshes.is_motion() {
                match old.walk(wall.centre(), face.cell.into()) {
                    Walk::Arrived(image) => {
                        self.enqueue(old, image.cell)?;
                        continue;
                    }
                    // The walk left the old mesh. If the cell's old and new boxes meet, the face has not jumped a
                    // hole, so it lies outside the old mesh and there is no cell to queue.
                    Walk::Left if old.mesh.bounds(face.cell).meets(&new.mesh.bounds(face.cell)) => continue,
                    Walk::Left | Walk::Unfinished => (),
                }
            }
            old.meeting_in_any_order(SearchTarget::Cells, &wall.bounds(), hits)?;
            hits.iter().try_for_each(|hit| self.enqueue(old, hit.image.cell))?;
        }
        Ok(())
    }

    fn enqueue_neighbours<M: Intersect<D>>(&mut self, old: &MeshIndex<M, D>, cell: u32) -> Result {
        for face in old.mesh.faces(cell) {
            if let Across::Cell(image) = old.mesh.across(face) {
                self.enqueue(old, image.cell)?;
            }
        }
        Ok(())
    }

    fn enqueue<M>(&mut self, old: &MeshIndex<M, D>, cell: u32) -> Result {
        if !old.mesh.flags.has(cell, CellFlag::Queued) {
            self.queue.try_push(cell)?;
            old.mesh.flags.set(cell, CellFlag::Queued);
        }
        Ok(())
    }

    /// Records how the subject is shared among the new cells that overlap it.
    fn share<M: Intersect<D>>(&mut self, search: &Search<D>, pair: &IndexedPair<M, D>) -> Result {
        let IndexedPair { old, new, .. } = pair;
        let donor = search.subject.cell;
        for overlap in &search.overlaps {
            new.mesh.flags.set(overlap.image.cell, CellFlag::General);
            if new.mesh.topology.margin(overlap.image.cell) == 0 {
                old.mesh.flags.set(donor, CellFlag::SpillsAtGhostEdge);
            }
        }
        let parts = search.moments_about(&new.mesh, search.subject.corners[0]);
        let sum = parts.fold(Moments::zero(), |sum, part| sum + part);
        self.shared.try_push((donor, Sharing::new(old.mesh.moments(donor), sum)))
    }

    /// Gives the new cells at walls their shares of what is left of `donor`.
    fn give_to_walls<M: Intersect<D>>(
        &mut self,
        donor: u32,
        gap: &Gap<D>,
        pair: &IndexedPair<M, D>,
    ) -> Result {
        let IndexedPair { meshes, old, new, .. } = pair;
        let is_at_ghost_edge = old.mesh.topology.margin(donor) == 0
            || gap.shares.iter().any(|share| new.mesh.across(share.hit.face()) == Across::GhostEdge);
        for share in gap.shares.iter().filter(|share| meshes.is_wall(&new.mesh, share.hit.face())) {
            if is_at_ghost_edge {
                old.mesh.flags.set(donor, CellFlag::SpillsAtGhostEdge);
            }
            new.mesh.flags.set(share.cell, CellFlag::General);
            let piece =
                Piece { donor, kind: PieceKind::Remainder, moments: gap.moments.scaled(share.weight) };
            self.pieces.try_push((share.cell, piece))?;
        }
        Ok(())
    }
}
