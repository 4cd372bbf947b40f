//! Keeps the two sides of a slide line apart in a moving mesh.
//!
//! Where walls face each other, a cell may lie over cells of the other mesh that are behind a wall:
//!
//! ```text
//!     old    |    A    | |    B    |
//!     new    |   A   | |     B     |        new B lies over old A, and must take nothing from it
//! ```
//!
//! What a cell lies over falls into *patches*, which are joined by the edges that pass through that cell.
//! One patch continues the cell's own side, and the others are *barred* unless open faces lead to them.
//! An overlap that is barred for the new cell or for the old one is barred for both, so that the searches
//! in the two directions agree, and each old cell gives away exactly what it has.

use super::gaps::lies_before;
use super::index::{Hit, IndexedPair, MeshIndex, SearchTarget};
use super::patches::Patches;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::bounds::Bounds;
use crate::mesh::adjacency::{Across, Face, Region};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::topology::Topology;

/// Each kind is examined by itself, so that a part is treated alike whether or not others lie beside it.
#[derive(Clone, Copy, Default, PartialEq)]
enum Contact {
    #[default]
    WithinPart = 1,
    BetweenParts = 2,
}

impl Contact {
    fn of(topology: &Topology, one: u32, other: u32) -> Self {
        if topology.part(one) == topology.part(other) { Self::WithinPart } else { Self::BetweenParts }
    }
}

#[derive(Default)]
pub(super) struct Sides {
    /// Sorted pairs of a new cell and an old one that its search must pass over.
    pub barred_old: Vec<[u32; 2]>,
    /// The same for the searches of old cells in the new mesh.
    pub barred_new: Vec<[u32; 2]>,
    /// The cells near walls that face each other.
    pub cells: Vec<u32>,
    /// By cell: the kinds of contact for which it is listed, as bits.
    listed: Vec<u8>,
    /// The kind in hand.
    contact: Contact,
    patches: Patches,
    hits: Vec<Hit>,
}

impl Sides {
    /// Examines the cells at walls that face others, and inward while there is more to bar.
    pub fn collect(&mut self, grounds: &IndexedPair) -> Result {
        let IndexedPair { meshes, old, new, .. } = grounds;
        self.barred_old.clear();
        self.barred_new.clear();
        self.cells.drain(..).for_each(|cell| self.listed[cell as usize] = 0);
        let has_walls = old.outer_faces().iter().any(|&face| meshes.is_wall(&old.mesh, face));
        if !meshes.is_motion() || !has_walls || old.has_images() {
            return Ok(());
        }
        let kinds = if old.mesh.topology.part_count() > 1 { 2 } else { 1 };
        for &contact in &[Contact::WithinPart, Contact::BetweenParts][..kinds] {
            self.contact = contact;
            let mut next = self.cells.len();
            self.list_facing_cells(grounds)?;
            while let Some(&cell) = self.cells.get(next) {
                self.examine(cell, new, old, true)?;
                self.examine(cell, old, new, false)?;
                next += 1;
            }
        }
        for pairs in [&mut self.barred_old, &mut self.barred_new] {
            pairs.sort_unstable();
            pairs.dedup();
        }
        Ok(())
    }

    #[inline]
    pub fn has(&self, cell: u32) -> bool {
        !self.cells.is_empty() && self.listed[cell as usize] != 0
    }

    fn list_facing_cells(&mut self, IndexedPair { meshes, old, new, .. }: &IndexedPair) -> Result {
        let topology = old.mesh.topology;
        let contact = self.contact;
        let mut last_part = topology.part(0);
        for &face in old.outer_faces() {
            let is_cut = topology.across(face.cell.into(), face.number as usize) == Across::HaloEdge;
            if is_cut || (topology.grid().is_some() && !new.mesh.flags.has(face.cell, CellFlag::General)) {
                continue;
            }
            // One part may lie wholly over another, with none of their faces near.
            let part = topology.part(face.cell);
            if std::mem::replace(&mut last_part, part) != part && contact == Contact::BetweenParts {
                self.list(old, face.cell)?;
            }
            let ends = old.mesh.ends(face, [0; 2]);
            let bounds = new.mesh.bounds(face.cell).join(Bounds::around(ends));
            let direction = new.mesh.direction(face);
            let is_facing = |other: Face| {
                let is_opposed = || {
                    direction.dot(old.mesh.direction(other)) < 0.0
                        && (lies_before(&old.mesh, face.cell, other)
                            || lies_before(&old.mesh, other.cell, face))
                };
                Contact::of(topology, face.cell, other.cell) == contact
                    && (contact == Contact::BetweenParts || is_opposed())
                    && (meshes.is_wall(&old.mesh, face) || meshes.is_wall(&old.mesh, other))
            };
            old.meeting_in_any_order(SearchTarget::OuterFaces, &bounds, &mut self.hits)?;
            for k in 0..self.hits.len() {
                let other = self.hits[k].face();
                if other.cell != face.cell && is_facing(other) {
                    self.list_with_neighbours(old, face.cell)?;
                    self.list_with_neighbours(old, other.cell)?;
                }
            }
        }
        Ok(())
    }

    fn examine(&mut self, cell: u32, own: &MeshIndex, other: &MeshIndex, is_new: bool) -> Result {
        self.patches.find(&own.mesh, cell, other)?;
        if !self.patches.choose(&own.mesh, cell, other)? {
            // The way to the cell's own patch leads past the ghosts.
            let old = if is_new { other } else { own };
            let topology = own.mesh.topology;
            let is_read = !is_new || topology.is_in(cell, Region::AtOwnedNodes);
            let matters = |&found: &u32| is_read || Contact::of(topology, cell, found) == Contact::WithinPart;
            for found in self.patches.cells().filter(matters) {
                old.mesh.flags.set(if is_new { found } else { cell }, CellFlag::SpillsAtHaloEdge);
            }
            return Ok(());
        }
        for k in 0..self.patches.len() {
            let Some((found, overlaps)) = self.patches.barred(k) else { continue };
            let [new_cell, old_cell] = if is_new { [cell, found] } else { [found, cell] };
            let new = if is_new { own } else { other };
            if Contact::of(new.mesh.topology, cell, found) != self.contact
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

    fn list(&mut self, ground: &MeshIndex, cell: u32) -> Result {
        self.listed.try_resize(ground.mesh.topology.cell_count(), || 0)?;
        if self.listed[cell as usize] & self.contact as u8 == 0 {
            self.cells.try_push(cell)?;
            self.listed[cell as usize] |= self.contact as u8;
        }
        Ok(())
    }

    fn list_with_neighbours(&mut self, ground: &MeshIndex, cell: u32) -> Result {
        let mut outcome = self.list(ground, cell);
        ground.mesh.topology.around(cell, |other| {
            if outcome.is_ok() {
                outcome = self.list(ground, other);
            }
        });
        outcome
    }
}

/// The fast route takes from the cells around a new one, and reads no list of barred pairs.
fn is_fed_on_fast_route(new: &MeshIndex, new_cell: u32, old_cell: u32) -> bool {
    let mut is_beside = false;
    if new.mesh.grid().is_some() && !new.mesh.flags.has(new_cell, CellFlag::General) {
        new.mesh.topology.around(new_cell, |cell| is_beside |= cell == old_cell);
    }
    is_beside
}
