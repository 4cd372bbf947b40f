//! Keeps the two sides of a slide line apart in a moving mesh.
//!
//! Where walls face each other, a cell may lie over cells of the other mesh that are behind a wall:
//!
//! ```text
//!     old    |    A    | |    B    |
//!     new    |   A   | |     B     |        new B lies over old A, and must take nothing from it
//! ```
//!
//! What a cell lies over falls into *patches*, which are joined by the faces that pass through that cell.
//! One patch continues the cell's own side, and the others are *barred* unless open faces lead to them.
//! An overlap that is barred for the new cell or for the old one is barred for both, so that the searches
//! in the two directions agree, and each old cell gives away exactly what it has.

use super::index::{Hit, IndexedPair, MeshIndex, SearchTarget};
use super::intersect::Intersect;
use super::patches::Patches;
use super::search::SearchBuffers;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::polytope::Facet;
use crate::mesh::adjacency::{Across, Face, Region};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;

/// Whether two cells are in the same part of the mesh. The two kinds of pair are examined in separate passes, so
/// that the result for one part does not depend on whether other parts lie beside it.
#[derive(Clone, Copy, Default, PartialEq)]
enum PairKind {
    #[default]
    WithinPart = 1,
    BetweenParts = 2,
}

impl PairKind {
    fn of<const D: usize>(topology: &impl CellMesh<D>, one: u32, other: u32) -> Self {
        if topology.is_same_part(one, other) { Self::WithinPart } else { Self::BetweenParts }
    }
}

#[derive(Default)]
pub(super) struct SlideLines<const D: usize> {
    /// Sorted pairs of a new cell and an old one that its search must pass over.
    pub barred_old: Vec<[u32; 2]>,
    /// The same for the searches of old cells in the new mesh.
    pub barred_new: Vec<[u32; 2]>,
    /// The cells near walls that face each other.
    pub cells: Vec<u32>,
    /// By cell: the kinds of pair for which it is listed, as bits.
    listed: Vec<u8>,
    /// The kind that is being examined.
    pair_kind: PairKind,
    patches: Patches<D>,
}

impl<const D: usize> SlideLines<D> {
    /// Examines the cells at walls that face others, and inward while there is more to bar.
    pub fn collect<M: Intersect<D>>(
        &mut self,
        pair: &IndexedPair<M, D>,
        buffers: &mut SearchBuffers<M, D>,
    ) -> Result {
        let IndexedPair { meshes, old, .. } = pair;
        self.barred_old.clear();
        self.barred_new.clear();
        self.cells.drain(..).for_each(|cell| self.listed[cell as usize] = 0);
        let has_walls = old.outer_faces().iter().any(|&face| meshes.is_wall(&old.mesh, face));
        if !meshes.is_motion() || !has_walls || old.has_images() {
            return Ok(());
        }
        let kinds = if old.mesh.topology.part_count() > 1 { 2 } else { 1 };
        for &pair_kind in &[PairKind::WithinPart, PairKind::BetweenParts][..kinds] {
            self.pair_kind = pair_kind;
            let mut next = self.cells.len();
            self.list_facing_cells(pair, &mut buffers.hits)?;
            while let Some(&cell) = self.cells.get(next) {
                self.examine(cell, true, pair, buffers)?;
                self.examine(cell, false, pair, buffers)?;
                next += 1;
            }
        }
        for pairs in [&mut self.barred_old, &mut self.barred_new] {
            pairs.sort_unstable();
            pairs.dedup();
        }
        Ok(())
    }

    /// Whether a cell is among [`cells`](Self::cells).
    #[inline]
    pub fn is_near(&self, cell: u32) -> bool {
        !self.cells.is_empty() && self.listed[cell as usize] != 0
    }

    /// Lists the cells at walls that face another outer face, and their neighbours.
    fn list_facing_cells<M: Intersect<D>>(
        &mut self,
        pair: &IndexedPair<M, D>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result {
        let IndexedPair { meshes, old, new, .. } = pair;
        let topology = old.mesh.topology;
        let pair_kind = self.pair_kind;
        let mut last_part = topology.part(0);
        for &face in old.outer_faces() {
            let is_on_fast_route =
                topology.grid().is_some() && !new.mesh.flags.has(face.cell, CellFlag::General);
            if is_on_fast_route || old.mesh.across(face) == Across::GhostEdge {
                continue;
            }
            // One part may lie wholly over another, with none of their faces near.
            let part = topology.part(face.cell);
            if std::mem::replace(&mut last_part, part) != part && pair_kind == PairKind::BetweenParts {
                self.list(old, face.cell)?;
            }
            let old_facet = old.mesh.facet(face);
            let new_facet = new.mesh.facet(face);
            let is_opposed = |other: Face| {
                let other_facet = old.mesh.facet(other);
                new_facet.alignment(&other_facet) < 0.0
                    && (other_facet.has_outside(old.mesh.centre(face.cell))
                        || old_facet.has_outside(old.mesh.centre(other.cell)))
            };
            let is_facing = |other: Face| {
                PairKind::of(topology, face.cell, other.cell) == pair_kind
                    && (pair_kind == PairKind::BetweenParts || is_opposed(other))
                    && (meshes.is_wall(&old.mesh, face) || meshes.is_wall(&old.mesh, other))
            };
            let bounds = new.mesh.bounds(face.cell).join(old_facet.bounds());
            old.meeting_in_any_order(SearchTarget::OuterFaces, &bounds, hits)?;
            for other in hits.iter().map(Hit::face) {
                if other.cell != face.cell && is_facing(other) {
                    self.list_with_neighbours(old, face.cell)?;
                    self.list_with_neighbours(old, other.cell)?;
                }
            }
        }
        Ok(())
    }

    /// Bars what a cell of the new mesh, or else of the old one, lies over beyond its walls.
    fn examine<M: Intersect<D>>(
        &mut self,
        cell: u32,
        is_new: bool,
        pair: &IndexedPair<M, D>,
        buffers: &mut SearchBuffers<M, D>,
    ) -> Result {
        let IndexedPair { old, new, .. } = pair;
        let [own, other] = if is_new { [new, old] } else { [old, new] };
        self.patches.find(&own.mesh, cell, other, buffers)?;
        if !self.patches.choose(&own.mesh, cell, other, &mut buffers.hits)? {
            // The walk to the home patch reached the outer edge of the ghosts, so this block cannot tell which
            // cells are barred. Flag the old cells concerned, so that a remap which needs them is refused.
            let topology = own.mesh.topology;
            let is_read = !is_new || topology.is_in(cell, Region::AtOwnedNodes);
            let matters =
                |&found: &u32| is_read || PairKind::of(topology, cell, found) == PairKind::WithinPart;
            for found in self.patches.cells().filter(matters) {
                old.mesh.flags.set(if is_new { found } else { cell }, CellFlag::SpillsAtGhostEdge);
            }
            return Ok(());
        }
        for k in 0..self.patches.len() {
            let Some((found, overlaps)) = self.patches.barred(k) else { continue };
            let [new_cell, old_cell] = if is_new { [cell, found] } else { [found, cell] };
            if PairKind::of(new.mesh.topology, cell, found) != self.pair_kind
                || is_fed_on_fast_route(new, new_cell, old_cell)
            {
                continue;
            }
            if is_new || overlaps {
                self.barred_old.try_push([new_cell, old_cell])?;
            }
            if !is_new || overlaps {
                self.barred_new.try_push([old_cell, new_cell])?;
            }
            if overlaps {
                self.list_with_neighbours(own, cell)?;
                self.list_with_neighbours(own, found)?;
            }
        }
        Ok(())
    }

    fn list<M: Intersect<D>>(&mut self, index: &MeshIndex<M, D>, cell: u32) -> Result {
        self.listed.try_resize(index.mesh.topology.cell_count(), || 0)?;
        if self.listed[cell as usize] & self.pair_kind as u8 == 0 {
            self.cells.try_push(cell)?;
            self.listed[cell as usize] |= self.pair_kind as u8;
        }
        Ok(())
    }

    fn list_with_neighbours<M: Intersect<D>>(&mut self, index: &MeshIndex<M, D>, cell: u32) -> Result {
        let mut outcome = self.list(index, cell);
        index.mesh.topology.around(cell, |other| {
            if outcome.is_ok() {
                outcome = self.list(index, other);
            }
        });
        outcome
    }
}

/// The fast route takes from the cells around a new one, and reads no list of barred pairs.
fn is_fed_on_fast_route<M: Intersect<D>, const D: usize>(
    new: &MeshIndex<M, D>,
    new_cell: u32,
    old_cell: u32,
) -> bool {
    let mut is_beside = false;
    if new.mesh.grid().is_some() && !new.mesh.flags.has(new_cell, CellFlag::General) {
        new.mesh.topology.around(new_cell, |cell| is_beside |= cell == old_cell);
    }
    is_beside
}
