//! Ground that only one of the two meshes covers, and the outer faces that answer for it.
//!
//! A gap's size comes from subtraction, so nothing is lost. Geometry only decides how it is shared.

use super::doubled::Sharing;
use super::index::{Hit, IndexedPair, MeshIndex, SearchTarget, Walk};
use super::pieces::{Piece, PieceKind};
use super::search::{Search, SearchBatch, Tools};
use super::sides::Sides;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::bounds::Bounds;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::view::Mesh;

/// If the faces' strips hold less than this share of a gap, it lies elsewhere, such as off a corner.
const LEAST_SHARE: f64 = 1e-3;

/// The part of a search's subject that its overlaps leave out.
#[derive(Default)]
pub(super) struct Gap {
    /// About the subject's first corner.
    pub moments: Moments,
    /// Outer faces of the searched mesh, with weights that add up to 1. A flat cell is replaced by the
    /// nearest with volume, which is given second.
    pub shares: Vec<(Hit, u32, f64)>,
    /// The strips leave some of it out near the outer edge of the ghosts, so faces beyond that may have a share.
    pub may_pass_ghosts: bool,
}

impl Gap {
    /// Shares the gap among outer faces by how much of the subject lies in the strip straight out from each.
    /// The subject is a cell of `own`.
    #[inline(never)]
    pub fn measure(
        &mut self,
        search: &Search,
        own: &Mesh,
        ground: &MeshIndex,
        is_motion: bool,
        tools: &mut Tools,
    ) -> Result {
        let (Search { subject, found, .. }, Tools { clipper, hits, .. }, mesh) =
            (search, tools, &ground.mesh);
        let origin = subject.corners[0];
        let covered = found.iter().map(|&(image, moments)| moments.shifted(mesh.corner(image, 0) - origin));
        self.moments = covered.fold(own.moments(subject.cell), |rest, part| rest - part);
        let admits = |hit: Hit| !is_motion || is_on_own_side(hit, search, own, mesh);

        self.shares.clear();
        ground.meeting(SearchTarget::OuterFaces, &subject.bounds, hits)?;
        for &hit in hits.iter() {
            let [start, end] = mesh.ends(hit.face(), hit.image.wraps);
            clipper.start(&subject.corners, start)?;
            let along = end - start;
            for (point, direction) in
                [(along, -along), (Point::zero(), along.outward()), (along, -along.outward())]
            {
                clipper.cut(point, direction)?;
            }
            let volume = clipper.moments(mesh.radius(start)).volume;
            if start != end && volume > subject.noise(mesh.revolved) / 2.0 && admits(hit) {
                self.shares.try_push((hit, hit.image.cell, volume))?;
            }
        }
        let is_cut = |hit: &Hit| mesh.topology.across(hit.image, hit.edge as usize) == Across::HaloEdge;
        self.may_pass_ghosts = self.moments.volume - self.total_weight() > subject.noise(mesh.revolved)
            && hits.iter().any(|hit| is_cut(hit) && admits(*hit));
        if self.total_weight() < LEAST_SHARE * self.moments.volume {
            let centre = origin + self.moments.first * (1.0 / self.moments.volume);
            let (low, high) = (subject.bounds.low, subject.bounds.high);
            let centre = Point([centre.x.max(low.x).min(high.x), centre.y.max(low.y).min(high.y)]);
            ground.nearest(SearchTarget::OuterFaces, centre, &admits, hits)?;
            if hits.is_empty() && is_motion {
                ground.nearest(
                    SearchTarget::OuterFaces,
                    centre,
                    &|hit| is_same_part(hit, subject.cell, mesh),
                    hits,
                )?;
            }
            self.shares.clear();
            hits.iter().try_for_each(|&hit| self.shares.try_push((hit, hit.image.cell, 1.0)))?;
        }
        let total = self.total_weight();
        for (hit, cell, weight) in &mut self.shares {
            *weight /= total;
            if mesh.is_flat(*cell) {
                let [start, end] = mesh.ends(hit.face(), hit.image.wraps);
                let admits = |solid: Hit| !is_motion || is_same_part(solid, *cell, mesh);
                ground.nearest(SearchTarget::Cells, (start + end) * 0.5, &admits, hits)?;
                *cell = hits.first().map_or(*cell, |solid| solid.image.cell);
            }
        }
        Ok(())
    }

    fn total_weight(&self) -> f64 {
        self.shares.iter().map(|share| share.2).sum()
    }
}

pub(super) fn is_same_part(hit: Hit, cell: u32, mesh: &Mesh) -> bool {
    mesh.topology.part(hit.image.cell) == mesh.topology.part(cell)
}

/// Whether a cell's centre lies outside the line of a face.
pub(super) fn lies_before(mesh: &Mesh, cell: u32, face: Face) -> bool {
    is_outside(mesh, face, mesh.centre(cell))
}

fn is_outside(mesh: &Mesh, face: Face, point: Point) -> bool {
    let [start, end] = mesh.ends(face, [0; 2]);
    (end - start).cross(point - start) < 0.0
}

/// Whether an outer face of a moving mesh bounds the subject's side, and does not face it across a slit.
fn is_on_own_side(hit: Hit, search: &Search, own: &Mesh, mesh: &Mesh) -> bool {
    let (cell, noise) = (search.subject.cell, search.subject.noise(mesh.revolved));
    let mut overlaps = search.found.iter().filter(|(_, moments)| moments.volume > noise);
    if overlaps.clone().any(|&(image, _)| image == hit.image) {
        return true;
    }
    let is_joined =
        is_same_part(hit, cell, mesh) || overlaps.any(|(image, _)| is_same_part(hit, image.cell, mesh));
    if !is_joined || search.is_barred(hit.image.cell) {
        return false;
    } else if !matches!(mesh.topology.across(hit.image, hit.edge as usize), Across::Boundary(kind) if kind.is_wall())
    {
        return true;
    }
    // The subject's side is behind its own walls.
    let [start, end] = mesh.ends(hit.face(), hit.image.wraps);
    let parts = search.found.iter().map(|&(image, moments)| moments.shifted(mesh.corner(image, 0) - start));
    let covered = parts.fold(Moments::zero(), |sum, part| sum + part);
    if covered.volume > noise {
        return (end - start).cross(covered.first) >= 0.0;
    }
    // The subject is wholly outside. If it lies over the other side of a slit, its own wall has passed over it.
    let centre = own.centre(cell);
    (end - start).cross(centre - start) < 0.0
        && if search.is_barred_within_part(mesh) {
            !is_outside(own, hit.face(), centre)
        } else {
            !(lies_before(mesh, cell, hit.face()) && lies_before(own, cell, hit.face()))
        }
}

/// The old ground that walls have left behind, and the new cells that take it in.
#[derive(Default)]
pub(super) struct Remainders {
    /// Sorted by new cell, then by the donor's rank.
    pieces: Vec<(u32, Piece)>,
    /// The old cells that new ones would take more than once, in order.
    shared: Vec<(u32, Sharing)>,
    queue: Vec<u32>,
}

impl Remainders {
    /// Looks at the old cells along walls that may have moved, and inward while there is more to find.
    pub fn collect(
        &mut self,
        grounds: &IndexedPair,
        sides: &Sides,
        party: &mut SearchBatch,
        gap: &mut Gap,
    ) -> Result {
        let IndexedPair { meshes, old, new, simd } = grounds;
        self.pieces.clear();
        self.shared.clear();
        self.queue.drain(..).for_each(|cell| old.mesh.flags.clear(cell, CellFlag::Queued));
        self.enqueue_at_old_walls(grounds)?;
        self.enqueue_at_new_walls(grounds, &mut party.tools.hits)?;
        sides.cells.iter().try_for_each(|&cell| self.enqueue(old, cell))?;
        let mut next = 0;
        while next < self.queue.len() {
            let group = next..self.queue.len().min(next + party.searches.len());
            for (search, &donor) in party.searches.iter_mut().zip(&self.queue[group.clone()]) {
                search.subject.set(&old.mesh, donor)?;
                if search.subject.volume > 0.0 {
                    search.start(new, meshes.is_motion().then_some(donor))?;
                }
            }
            party.run(new, *simd)?;
            for (search, place) in party.searches.iter().zip(group.clone()) {
                let (donor, before) = (self.queue[place], self.pieces.len());
                let has_volume = search.subject.volume > 0.0;
                let is_shared = has_volume
                    && (search.doubled_count(new) > 1
                        || (sides.has(donor) && search.has_surplus(old.mesh.revolved)));
                if is_shared {
                    self.share(search, grounds)?;
                } else if has_volume && !search.covered {
                    gap.measure(search, &old.mesh, new, meshes.is_motion(), &mut party.tools)?;
                    self.keep(donor, gap, grounds)?;
                }
                if !has_volume || is_shared || self.pieces.len() > before {
                    self.enqueue_neighbours(old, donor)?;
                }
            }
            next = group.end;
        }
        let rank = |piece: &Piece| old.mesh.topology.rank(piece.donor.into());
        self.pieces
            .sort_unstable_by_key(|(cell, piece)| (*cell, rank(piece), piece.moments.volume.to_bits()));
        self.shared.sort_unstable_by_key(|&(donor, _)| donor);
        Ok(())
    }

    fn enqueue_at_old_walls(&mut self, IndexedPair { meshes, old, new, .. }: &IndexedPair) -> Result {
        for face in old.outer_faces().iter().filter(|&&face| meshes.is_wall(&old.mesh, face)) {
            let mut disturbed = false;
            let mut look = |cell| disturbed |= new.mesh.flags.has(cell, CellFlag::General);
            if old.mesh.grid().is_some() {
                look(face.cell);
                old.mesh.topology.around(face.cell, look);
            }
            if disturbed || old.mesh.grid().is_none() {
                self.enqueue(old, face.cell)?;
            }
        }
        Ok(())
    }

    /// A hole in the new mesh, or a region that it covers twice, may lie far from any old wall.
    fn enqueue_at_new_walls(
        &mut self,
        IndexedPair { meshes, old, new, .. }: &IndexedPair,
        hits: &mut Vec<Hit>,
    ) -> Result {
        let may_have_holes = new.mesh.grid().is_none_or(|grid| grid.joined.contains(&true));
        let faces = if may_have_holes { new.outer_faces() } else { &[] };
        for &face in faces.iter().filter(|&&face| meshes.is_wall(&new.mesh, face)) {
            if new.mesh.grid().is_some() && !new.mesh.flags.has(face.cell, CellFlag::General) {
                continue;
            }
            let ends = new.mesh.ends(face, [0; 2]);
            if meshes.is_motion() {
                match old.walk((ends[0] + ends[1]) * 0.5, face.cell.into()) {
                    Walk::Arrived(image) => {
                        self.enqueue(old, image.cell)?;
                        continue;
                    }
                    // Unless it has crossed a hole, the face is still beside its old place.
                    Walk::Left if old.mesh.bounds(face.cell).meets(&new.mesh.bounds(face.cell)) => continue,
                    Walk::Left | Walk::Unfinished => (),
                }
            }
            old.meeting_in_any_order(SearchTarget::Cells, &Bounds::around(ends), hits)?;
            hits.iter().try_for_each(|hit| self.enqueue(old, hit.image.cell))?;
        }
        Ok(())
    }

    fn share(&mut self, search: &Search, IndexedPair { old, new, .. }: &IndexedPair) -> Result {
        let (donor, origin) = (search.subject.cell, search.subject.corners[0]);
        let mut sum = Moments::zero();
        for &(image, moments) in &search.found {
            sum = sum + moments.shifted(new.mesh.corner(image, 0) - origin);
            new.mesh.flags.set(image.cell, CellFlag::General);
            if new.mesh.topology.margin(image.cell) == 0 {
                old.mesh.flags.set(donor, CellFlag::SpillsAtHaloEdge);
            }
        }
        self.shared.try_push((donor, Sharing::new(old.mesh.moments(donor), sum)))
    }

    #[inline]
    pub fn any_shared(&self) -> bool {
        !self.shared.is_empty()
    }

    pub fn sharing(&self, donor: u32) -> Option<&Sharing> {
        let place = self.shared.binary_search_by_key(&donor, |&(donor, _)| donor).ok()?;
        Some(&self.shared[place].1)
    }

    fn enqueue(&mut self, old: &MeshIndex, cell: u32) -> Result {
        if !old.mesh.flags.has(cell, CellFlag::Queued) {
            self.queue.try_push(cell)?;
            old.mesh.flags.set(cell, CellFlag::Queued);
        }
        Ok(())
    }

    fn enqueue_neighbours(&mut self, old: &MeshIndex, cell: u32) -> Result {
        for edge in 0..old.mesh.topology.corner_count(cell) {
            if let Across::Cell(image) = old.mesh.topology.across(cell.into(), edge) {
                self.enqueue(old, image.cell)?;
            }
        }
        Ok(())
    }

    /// Gives the new cells at walls their shares of what is left of `donor`.
    fn keep(&mut self, donor: u32, gap: &Gap, IndexedPair { meshes, old, new, .. }: &IndexedPair) -> Result {
        let is_cut = |hit: &Hit| new.mesh.topology.across(hit.image, hit.edge as usize) == Across::HaloEdge;
        let at_cut = old.mesh.topology.margin(donor) == 0 || gap.shares.iter().any(|share| is_cut(&share.0));
        for &(_, cell, weight) in gap.shares.iter().filter(|share| meshes.is_wall(&new.mesh, share.0.face()))
        {
            if at_cut {
                old.mesh.flags.set(donor, CellFlag::SpillsAtHaloEdge);
            }
            new.mesh.flags.set(cell, CellFlag::General);
            self.pieces.try_push((
                cell,
                Piece { donor, kind: PieceKind::Remainder, moments: gap.moments.scaled(weight) },
            ))?;
        }
        Ok(())
    }

    #[inline]
    pub fn of(&self, cell: u32) -> &[(u32, Piece)] {
        let from = &self.pieces[self.pieces.partition_point(|piece| piece.0 < cell)..];
        &from[..from.partition_point(|piece| piece.0 == cell)]
    }
}
