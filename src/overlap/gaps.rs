//! The part of a cell that the other mesh does not cover, and its sharing among that mesh's outer faces.
//!
//! A gap's moments are the cell's less those of its overlaps, so nothing is lost. Geometry only decides the shares.

use super::index::{Hit, MeshIndex, SearchTarget};
use super::intersect::Intersect;
use super::search::{Search, SearchBuffers};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::moments::Moments;
use crate::geometry::polytope::{Clip, Facet};
use crate::mesh::adjacency::Across;
use crate::mesh::view::Mesh;

/// If the faces' prisms contain less than this share of a gap, it lies elsewhere, such as off a corner.
const LEAST_SHARE: f64 = 1e-3;

/// The part of a gap that goes to one outer face of the searched mesh.
#[derive(Clone, Copy)]
pub(super) struct GapShare<const D: usize> {
    pub hit: Hit<D>,
    /// The face's cell or, if that is flat, the nearest with volume.
    pub cell: u32,
    pub weight: f64,
}

/// The part of a search's subject that its overlaps leave out.
#[derive(Default)]
pub(super) struct Gap<const D: usize> {
    /// About the subject's first corner.
    pub moments: Moments<f64, D>,
    /// Their weights add up to 1.
    pub shares: Vec<GapShare<D>>,
    /// The prisms leave some of it out near the outer edge of the ghosts, so faces beyond that may have a share.
    pub may_pass_ghosts: bool,
}

impl<const D: usize> Gap<D> {
    /// Shares the gap among outer faces by how much of the subject lies in the prism straight out from each.
    /// The subject is a cell of `own`.
    #[inline(never)]
    pub fn measure<M: Intersect<D>>(
        &mut self,
        search: &Search<D>,
        own: &Mesh<M, D>,
        index: &MeshIndex<M, D>,
        is_motion: bool,
        buffers: &mut SearchBuffers<M, D>,
    ) -> Result {
        let SearchBuffers { cell_clipper, hits, .. } = buffers;
        let subject = &search.subject;
        let mesh = &index.mesh;
        let origin = subject.corners[0];
        let tolerance = subject.tolerance(mesh.revolved);
        let admits = |hit: Hit<D>| !is_motion || is_on_own_side(hit, search, own, mesh);
        self.moments =
            search.moments_about(mesh, origin).fold(own.moments(subject.cell), |rest, part| rest - part);

        self.shares.clear();
        index.meeting(SearchTarget::OuterFaces, &subject.bounds, hits)?;
        for &hit in hits.iter() {
            let volume =
                cell_clipper.clipper.volume_in_prism(&subject.corners, &hit.facet(mesh), mesh.revolved)?;
            if volume > tolerance / 2.0 && admits(hit) {
                self.add_share(hit, volume)?;
            }
        }
        self.may_pass_ghosts = self.moments.volume - self.total_weight() > tolerance
            && hits.iter().any(|&hit| mesh.across(hit.face()) == Across::GhostEdge && admits(hit));

        if self.total_weight() < LEAST_SHARE * self.moments.volume {
            // The faces nearest to the gap's centroid share it equally.
            let centroid = subject.bounds.nearest(origin + self.moments.first * (1.0 / self.moments.volume));
            index.nearest(SearchTarget::OuterFaces, centroid, &admits, hits)?;
            if hits.is_empty() && is_motion {
                let is_own_part = |hit: Hit<D>| mesh.topology.is_same_part(hit.image.cell, subject.cell);
                index.nearest(SearchTarget::OuterFaces, centroid, &is_own_part, hits)?;
            }
            self.shares.clear();
            hits.iter().try_for_each(|&hit| self.add_share(hit, 1.0))?;
        }

        let total = self.total_weight();
        for GapShare { hit, cell, weight } in &mut self.shares {
            *weight /= total;
            if mesh.is_flat(*cell) {
                let admits =
                    |other: Hit<D>| !is_motion || mesh.topology.is_same_part(other.image.cell, *cell);
                index.nearest(SearchTarget::Cells, hit.facet(mesh).centre(), &admits, hits)?;
                *cell = hits.first().map_or(*cell, |other| other.image.cell);
            }
        }
        Ok(())
    }

    fn add_share(&mut self, hit: Hit<D>, weight: f64) -> Result {
        self.shares.try_push(GapShare { hit, cell: hit.image.cell, weight })
    }

    fn total_weight(&self) -> f64 {
        self.shares.iter().map(|share| share.weight).sum()
    }
}

/// Whether an outer face of a moving mesh bounds the subject's side, and does not face it across a slit.
fn is_on_own_side<M: Intersect<D>, const D: usize>(
    hit: Hit<D>,
    search: &Search<D>,
    own: &Mesh<M, D>,
    mesh: &Mesh<M, D>,
) -> bool {
    let cell = search.subject.cell;
    let tolerance = search.subject.tolerance(mesh.revolved);
    let mut overlaps = search.overlaps.iter().filter(|overlap| overlap.moments.volume > tolerance);
    if overlaps.clone().any(|overlap| overlap.image == hit.image) {
        return true;
    }
    let is_joined_to = |other: u32| mesh.topology.is_same_part(hit.image.cell, other);
    let is_joined = is_joined_to(cell) || overlaps.any(|overlap| is_joined_to(overlap.image.cell));
    if !is_joined || search.is_barred(hit.image.cell) {
        return false;
    }
    if !matches!(mesh.across(hit.face()), Across::Boundary(kind) if kind.is_wall()) {
        return true;
    }

    // What the subject overlaps lies on the inner side of its own walls.
    let wall = hit.facet(mesh);
    let covered = search.moments_about(mesh, wall.origin()).fold(Moments::zero(), |sum, part| sum + part);
    if covered.volume > tolerance {
        return wall.depth(covered.first) >= 0.0;
    }

    // The subject is wholly outside. If it lies over the other side of a slit, its own wall has passed over it.
    let centre = own.centre(cell);
    if !wall.has_outside(centre) {
        return false;
    }
    let is_outside_in_own_mesh = own.facet(hit.face()).has_outside(centre);
    if search.is_barred_within_part(mesh) {
        // A face that slides along a curve turns its plane over distant cells too.
        let before = own.facet(hit.face());
        return !is_outside_in_own_mesh && (!wall.slides_to(&before) || wall.passes_over(centre, &before));
    }
    !(is_outside_in_own_mesh && mesh.facet(hit.face()).has_outside(mesh.centre(cell)))
}
