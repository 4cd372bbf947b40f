//! Ground that only one of the two meshes covers, and the outer faces that answer for it.
//!
//! A gap's size comes from subtraction, so nothing is lost. Geometry only decides how it is shared.

use super::general::{Piece, Source};
use super::ground::{Ground, Grounds, Hit, Quarry};
use super::search::{Party, Search, Tools};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::mesh::marks::Mark;
use crate::mesh::moments::Moments;
use crate::mesh::point::Point;
use crate::mesh::topology::Across;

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
}

impl Gap {
    /// Shares the gap among outer faces by how much of the subject lies in the strip straight out from each.
    #[inline(never)]
    pub fn measure(&mut self, search: &Search, whole: Moments, ground: &Ground, tools: &mut Tools) -> Result {
        let (Search { subject, found, .. }, Tools { clipper, hits, .. }, mesh) =
            (search, tools, &ground.mesh);
        let origin = subject.corners[0];
        let covered = found.iter().map(|&(site, moments)| moments.shifted(mesh.corner(site, 0) - origin));
        self.moments = covered.fold(whole, |rest, part| rest - part);

        self.shares.clear();
        ground.meeting(Quarry::OuterFaces, &subject.bounds, hits)?;
        for &hit in hits.iter() {
            let [start, end] = mesh.ends(hit.face(), hit.site.image);
            clipper.start(&subject.corners, start)?;
            let along = end - start;
            for (point, direction) in
                [(along, -along), (Point::zero(), along.outward()), (along, -along.outward())]
            {
                clipper.cut(point, direction)?;
            }
            let volume = clipper.moments(mesh.radius(start)).volume;
            if start != end && volume > subject.noise(mesh.revolved) / 2.0 {
                self.shares.try_push((hit, hit.site.cell, volume))?;
            }
        }
        if self.total_weight() < LEAST_SHARE * self.moments.volume {
            let centre = origin + self.moments.first * (1.0 / self.moments.volume);
            let (low, high) = (subject.bounds.low, subject.bounds.high);
            let centre = Point { x: centre.x.max(low.x).min(high.x), y: centre.y.max(low.y).min(high.y) };
            ground.nearest(Quarry::OuterFaces, centre, hits)?;
            self.shares.clear();
            hits.iter().try_for_each(|&hit| self.shares.try_push((hit, hit.site.cell, 1.0)))?;
        }
        let total = self.total_weight();
        for (hit, cell, weight) in &mut self.shares {
            *weight /= total;
            if mesh.is_flat(*cell) {
                let [start, end] = mesh.ends(hit.face(), hit.site.image);
                ground.nearest(Quarry::Cells, (start + end) * 0.5, hits)?;
                *cell = hits.first().map_or(*cell, |solid| solid.site.cell);
            }
        }
        Ok(())
    }

    fn total_weight(&self) -> f64 {
        self.shares.iter().map(|share| share.2).sum()
    }
}

/// The old ground that walls have left behind, and the new cells that take it in.
#[derive(Default)]
pub(super) struct Remainders {
    /// Sorted by new cell, then by the donor's rank.
    pieces: Vec<(u32, Piece)>,
    queue: Vec<u32>,
}

impl Remainders {
    /// Looks at the old cells along walls that may have moved, and inward while there is more to find.
    pub fn collect(&mut self, grounds: &Grounds, party: &mut Party, gap: &mut Gap) -> Result {
        let Grounds { meshes, old, new, simd } = grounds;
        self.pieces.clear();
        self.queue.drain(..).for_each(|cell| old.mesh.marks.clear(cell, Mark::Queued));
        for face in old.outer_faces().iter().filter(|&&face| meshes.is_wall(&old.mesh, face)) {
            let mut disturbed = false;
            let mut look = |cell| disturbed |= new.mesh.marks.has(cell, Mark::General);
            if old.mesh.grid().is_some() {
                look(face.cell);
                old.mesh.topology.around(face.cell, look);
            }
            if disturbed || old.mesh.grid().is_none() {
                self.enqueue(old, face.cell)?;
            }
        }
        let mut next = 0;
        while next < self.queue.len() {
            let group = next..self.queue.len().min(next + party.searches.len());
            for (search, &donor) in party.searches.iter_mut().zip(&self.queue[group.clone()]) {
                search.subject.set(&old.mesh, donor)?;
                if search.subject.volume > 0.0 {
                    search.start(meshes.is_motion().then_some(donor))?;
                }
            }
            party.run(new, *simd)?;
            for (search, place) in party.searches.iter().zip(group.clone()) {
                let (donor, before) = (self.queue[place], self.pieces.len());
                if search.subject.volume > 0.0 && !search.covered {
                    gap.measure(search, old.mesh.moments(donor), new, &mut party.tools)?;
                    self.keep(donor, gap, grounds)?;
                }
                if old.mesh.is_flat(donor) || self.pieces.len() > before {
                    self.enqueue_neighbours(old, donor)?;
                }
            }
            next = group.end;
        }
        let rank = |piece: &Piece| old.mesh.topology.rank(piece.donor.into());
        self.pieces
            .sort_unstable_by_key(|(cell, piece)| (*cell, rank(piece), piece.moments.volume.to_bits()));
        Ok(())
    }

    fn enqueue(&mut self, old: &Ground, cell: u32) -> Result {
        if !old.mesh.marks.has(cell, Mark::Queued) {
            self.queue.try_push(cell)?;
            old.mesh.marks.set(cell, Mark::Queued);
        }
        Ok(())
    }

    fn enqueue_neighbours(&mut self, old: &Ground, cell: u32) -> Result {
        for edge in 0..old.mesh.topology.corner_count(cell) {
            if let Across::Cell(site) = old.mesh.topology.across(cell.into(), edge) {
                self.enqueue(old, site.cell)?;
            }
        }
        Ok(())
    }

    /// Gives the new cells at walls their shares of what is left of `donor`.
    fn keep(&mut self, donor: u32, gap: &Gap, Grounds { meshes, old, new, .. }: &Grounds) -> Result {
        let is_cut = |hit: &Hit| new.mesh.topology.across(hit.site, hit.edge as usize) == Across::Cut;
        let at_cut = old.mesh.topology.margin(donor) == 0 || gap.shares.iter().any(|share| is_cut(&share.0));
        for &(_, cell, weight) in gap.shares.iter().filter(|share| meshes.is_wall(&new.mesh, share.0.face()))
        {
            if at_cut {
                old.mesh.marks.set(donor, Mark::SpillsAtCut);
            }
            new.mesh.marks.set(cell, Mark::General);
            self.pieces.try_push((
                cell,
                Piece { donor, source: Source::Remainder, moments: gap.moments.scaled(weight) },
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
