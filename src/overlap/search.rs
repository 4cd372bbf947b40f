//! Finds every cell of a mesh that one cell, the *subject*, overlaps.
//!
//! A search spreads from a cell that is likely to overlap, across just those faces that cut the subject. If what it
//! finds does not add up to the subject, or overlaps other cells of its own mesh, the search turns to the trees.
//! Several searches go in step, so that their clipping fills the lanes of a vector.

use super::index::{Hit, MeshIndex, SearchTarget};
use super::intersect::Intersect;
use super::subject::{CellClipper, Subject};
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::geometry::moments::Moments;
use crate::geometry::point::{Point, by_axis};
use crate::geometry::polytope::{ALL_FACES, ClipLanes, Clipped, FaceSet, Facet, box_projections};
use crate::mesh::adjacency::{Across, CellImage};
use crate::mesh::flags::CellFlag;
use crate::mesh::view::Mesh;

/// Past this many cells, spreading is slower than the tree: three times a block of 4 cells along each axis.
const fn max_spread(dimension: usize) -> usize {
    3 * 4_usize.pow(dimension as u32)
}

/// The share of a subject's tolerance that is allowed for clipping, whichever way the outer faces near it run.
const CLIPPING_SHARE: f64 = 0.25;

/// Where a search last looked for cells to start from. Each is tried only if those before it fall short.
#[derive(Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SearchStage {
    /// The cell that the caller suggested.
    Likely,
    /// Those at the subject's centre.
    Centre,
    /// Those along the boundary. A part of the subject that spreading cannot reach must cross it.
    /// Spreading now crosses every face, since of two faces in one plane only the first is seen to cut.
    Boundary,
    /// Every cell that may overlap.
    Everywhere,
    #[default]
    Done,
}

/// The part of the subject that lies in one cell.
#[derive(Clone, Copy)]
pub(super) struct Overlap<const D: usize> {
    pub image: CellImage<D>,
    /// About the first corner of `image`.
    pub moments: Moments<f64, D>,
}

/// The search for one subject.
#[derive(Default)]
pub(super) struct Search<const D: usize> {
    pub subject: Subject<D>,
    /// In order of rank.
    pub overlaps: Vec<Overlap<D>>,
    /// Whether they add up to the subject.
    pub is_covered: bool,
    /// The cells that walls keep from the subject, in order.
    barred: Vec<u32>,
    stage: SearchStage,
    /// The cells that have been met. Those from `next` on are still to be clipped.
    queue: Vec<CellImage<D>>,
    next: usize,
    met_boundary: bool,
    /// Spreading cannot be trusted: it met a flat cell, or went too far.
    needs_tree: bool,
}

/// Buffers that any search on a thread may use.
pub(super) struct SearchBuffers<M: Intersect<D>, const D: usize> {
    pub cell_clipper: CellClipper<M, D>,
    pub hits: Vec<Hit<D>>,
    /// The cell at the centre of a recent subject, which is likely to be near the next.
    last_centre: Option<CellImage<D>>,
}

/// One thread's searches.
pub(super) struct Searcher<M: Intersect<D>, const D: usize> {
    pub searches: [Search<D>; MAX_LANES],
    pub buffers: SearchBuffers<M, D>,
    lanes: M::LaneClipper,
}

impl<M: Intersect<D>, const D: usize> Default for Searcher<M, D> {
    fn default() -> Self {
        let buffers =
            SearchBuffers { cell_clipper: CellClipper::default(), hits: Vec::new(), last_centre: None };
        Self { searches: Default::default(), buffers, lanes: M::LaneClipper::default() }
    }
}

impl<M: Intersect<D>, const D: usize> Searcher<M, D> {
    /// Completes every search that has been started.
    #[inline(never)]
    pub fn run(&mut self, index: &MeshIndex<M, D>, simd: Available) -> Result {
        let Self { searches, buffers, lanes } = self;
        let mesh = &index.mesh;
        lanes.clear_subjects();
        for (lane, Search { subject, stage, .. }) in searches.iter().enumerate() {
            if *stage != SearchStage::Done && Self::fits_a_lane(subject) {
                lanes.set_subject(lane, &subject.corners, subject.unweighted_volume);
            }
        }
        let any_irregular = mesh.flags.any(CellFlag::Flat) || mesh.flags.any(CellFlag::Concave);
        loop {
            // Each search goes on until it has a cell for its lane.
            let mut images = [None; MAX_LANES];
            lanes.clear_cells();
            for (lane, search) in searches.iter_mut().enumerate() {
                while let Some(image) = search.next_cell(index, buffers)? {
                    let is_irregular = any_irregular
                        && (mesh.is_flat(image.cell) || mesh.flags.has(image.cell, CellFlag::Concave));
                    if is_irregular
                        || !Self::fits_a_lane(&search.subject)
                        || mesh.topology.corner_count(image.cell) > M::LaneClipper::MAX_CORNERS
                    {
                        search.clip_alone(mesh, image, &mut buffers.cell_clipper)?;
                        continue;
                    }
                    let mut number = 0;
                    mesh.corners(image, |corner| {
                        lanes.set_cell_corner(lane, number, corner);
                        number += 1;
                    });
                    images[lane] = Some(image);
                    break;
                }
            }
            if images.iter().all(Option::is_none) {
                return Ok(());
            }
            lanes.clip(simd, mesh.revolved);
            for (lane, search) in searches.iter_mut().enumerate() {
                let Some(image) = images[lane] else { continue };
                match lanes.overlap(lane) {
                    Some(clipped) => search.record(mesh, image, lanes.first_cell_corner(lane), clipped)?,
                    None => search.clip_alone(mesh, image, &mut buffers.cell_clipper)?,
                }
            }
        }
    }

    #[inline(always)]
    fn fits_a_lane(subject: &Subject<D>) -> bool {
        subject.is_convex && subject.corners.len() <= M::LaneClipper::MAX_CORNERS
    }

    /// Readies it for another mesh, and abandons searches that a failure left unfinished.
    pub fn reset(&mut self) {
        self.buffers.last_centre = None;
        self.searches.iter_mut().for_each(|search| search.stage = SearchStage::Done);
    }
}

impl<const D: usize> Search<D> {
    /// Sets out to find the overlaps of the subject, from a cell that is `likely` to be one.
    #[inline(always)]
    pub fn start<M>(&mut self, index: &MeshIndex<M, D>, likely: Option<u32>) -> Result {
        self.barred.clear();
        if !index.barred.is_empty() {
            self.list_barred(index.barred)?;
        }
        self.overlaps.clear();
        self.queue.clear();
        self.queue.make_room(const { max_spread(D) })?;
        self.queue.extend(likely.map(CellImage::from));
        self.stage = SearchStage::Likely;
        self.next = 0;
        self.met_boundary = false;
        self.needs_tree = false;
        Ok(())
    }

    #[inline(never)]
    fn list_barred(&mut self, pairs: &[[u32; 2]]) -> Result {
        let first = pairs.partition_point(|pair| pair[0] < self.subject.cell);
        let mut own = pairs[first..].iter().take_while(|pair| pair[0] == self.subject.cell);
        own.try_for_each(|pair| self.barred.try_push(pair[1]))
    }

    #[inline(always)]
    pub fn is_barred(&self, cell: u32) -> bool {
        !self.barred.is_empty() && self.barred.binary_search(&cell).is_ok()
    }

    /// Whether walls keep some cell of its own part from the subject, in a moving mesh.
    pub fn is_barred_within_part<M: Intersect<D>>(&self, mesh: &Mesh<M, D>) -> bool {
        let part = mesh.topology.part(self.subject.cell);
        self.barred.iter().any(|&cell| mesh.topology.part(cell) == part)
    }

    /// How many of the overlaps are with cells that overlap others of their own mesh.
    #[inline(always)]
    pub fn doubled_count<M: Intersect<D>>(&self, index: &MeshIndex<M, D>) -> usize {
        if index.doubled.is_empty() {
            return 0;
        }
        self.overlaps.iter().filter(|overlap| index.is_doubled(overlap.image.cell)).count()
    }

    /// The moments of each overlap about one `origin`.
    pub fn moments_about<M: Intersect<D>>(
        &self,
        mesh: &Mesh<M, D>,
        origin: Point<f64, D>,
    ) -> impl Iterator<Item = Moments<f64, D>> {
        self.overlaps
            .iter()
            .map(move |overlap| overlap.moments.shifted(mesh.corner(overlap.image, 0) - origin))
    }

    #[inline(always)]
    fn covered_volume(&self) -> f64 {
        self.overlaps.iter().map(|overlap| overlap.moments.volume).sum()
    }

    /// Whether the overlaps add up to more than the subject, beyond rounding.
    pub fn has_surplus(&self, revolved: bool) -> bool {
        self.covered_volume() - self.subject.volume > 8.0 * self.subject.tolerance(revolved)
    }

    /// Whether the overlaps add up to the subject, but for rounding.
    #[inline(always)]
    fn adds_up<M: Intersect<D>>(&self, mesh: &Mesh<M, D>) -> bool {
        let volume = self.covered_volume();
        let sum_rounding = self.overlaps.len() as f64 * f64::EPSILON / 2.0 * volume;
        let deficit = self.subject.volume - volume;
        let tolerance = self.subject.tolerance(mesh.revolved);
        !self.overlaps.is_empty()
            && (deficit <= CLIPPING_SHARE * tolerance + sum_rounding
                || (deficit <= tolerance + sum_rounding
                    && deficit <= self.tolerance_at_boundary(mesh) + sum_rounding))
    }

    /// The most volume that rounding can have moved across the boundary faces of the cells found, as far as those
    /// run within the subject's box. Infinite if the cells have none.
    #[inline(never)]
    fn tolerance_at_boundary<M: Intersect<D>>(&self, mesh: &Mesh<M, D>) -> f64 {
        let mut total = None;
        for &Overlap { image, .. } in &self.overlaps {
            for face in
                mesh.faces(image.cell).filter(|&face| matches!(mesh.across(face), Across::Boundary(_)))
            {
                let facet = M::facet(mesh, face, image.wraps);
                let within = facet.projections() * facet.bounds().share_within(&self.subject.bounds);
                total = Some(total.unwrap_or(Point::zero()) + within);
            }
        }
        let Some(total) = total else { return f64::INFINITY };
        let most = box_projections(self.subject.bounds.size());
        self.subject.tolerance_at_faces(Point(by_axis!(D, |axis| total[axis].min(most[axis]))), mesh.revolved)
    }

    /// The next cell to clip the subject by, or `None` once the search is done.
    #[inline(always)]
    fn next_cell<M: Intersect<D>>(
        &mut self,
        index: &MeshIndex<M, D>,
        buffers: &mut SearchBuffers<M, D>,
    ) -> Result<Option<CellImage<D>>> {
        while self.stage != SearchStage::Done {
            if let Some(&image) = self.queue.get(self.next) {
                self.next += 1;
                return Ok(Some(image));
            }
            self.is_covered = self.adds_up(&index.mesh);
            if self.stage < SearchStage::Everywhere && self.doubled_count(index) > 0 {
                self.look_everywhere(index, &mut buffers.hits)?;
            } else if self.is_covered {
                self.stage = SearchStage::Done;
            } else {
                self.look_further(index, buffers)?;
            }
        }
        Ok(None)
    }

    /// Goes on to the next stage that may find more.
    #[inline(never)]
    fn look_further<M: Intersect<D>>(
        &mut self,
        index: &MeshIndex<M, D>,
        buffers: &mut SearchBuffers<M, D>,
    ) -> Result {
        let SearchBuffers { hits, last_centre, .. } = buffers;
        self.stage = match self.stage {
            SearchStage::Likely if self.overlaps.is_empty() => {
                // `needs_tree` stays as it is, since a flat cell that was suggested is not visited again.
                let near = last_centre.filter(|_| self.barred.is_empty());
                index.containing(self.subject.centre(), near, hits)?;
                *last_centre = hits.first().map(|hit| hit.image);
                SearchStage::Centre
            }
            SearchStage::Likely | SearchStage::Centre if self.met_boundary && !self.needs_tree => {
                for k in 0..self.overlaps.len() {
                    self.spread(&index.mesh, self.overlaps[k].image, ALL_FACES);
                }
                index.meeting(SearchTarget::OuterFaces, &self.subject.bounds, hits)?;
                SearchStage::Boundary
            }
            SearchStage::Boundary if !self.needs_tree => SearchStage::Done,
            SearchStage::Everywhere | SearchStage::Done => SearchStage::Done,
            _ => return self.look_everywhere(index, hits),
        };
        if self.stage < SearchStage::Everywhere {
            hits.retain(|hit| !self.is_barred(hit.image.cell));
            hits.iter().for_each(|hit| self.enqueue(hit.image));
        }
        Ok(())
    }

    /// Starts again with every cell whose box meets the subject's.
    #[inline(never)]
    fn look_everywhere<M: Intersect<D>>(
        &mut self,
        index: &MeshIndex<M, D>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result {
        index.meeting(SearchTarget::Cells, &self.subject.bounds, hits)?;
        self.overlaps.clear();
        self.queue.clear();
        self.queue.make_room(hits.len())?;
        self.queue.extend(hits.iter().map(|hit| hit.image));
        self.next = 0;
        self.stage = SearchStage::Everywhere;
        Ok(())
    }

    /// Clips a pair that the lanes cannot take.
    #[inline(never)]
    fn clip_alone<M: Intersect<D>>(
        &mut self,
        mesh: &Mesh<M, D>,
        image: CellImage<D>,
        clipper: &mut CellClipper<M, D>,
    ) -> Result {
        if mesh.is_flat(image.cell) {
            self.needs_tree = true;
            return Ok(());
        }
        let clipped = clipper.overlap(&self.subject, mesh, image)?;
        self.record(mesh, image, clipper.origin(), clipped)
    }

    /// Keeps an overlap if it has volume, and goes on across the faces that it meets.
    #[inline(always)]
    fn record<M: Intersect<D>>(
        &mut self,
        mesh: &Mesh<M, D>,
        image: CellImage<D>,
        origin: Point<f64, D>,
        Clipped { moments, crossed }: Clipped<D>,
    ) -> Result {
        if !moments.volume.positive() || self.is_barred(image.cell) {
            return Ok(());
        }
        self.subject.note_origin(origin);
        self.overlaps.try_push(Overlap { image, moments })?;
        if self.stage >= SearchStage::Everywhere {
            // The tree gave the cells in order of rank, and there are no others.
            return Ok(());
        }
        let rank = mesh.topology.rank(image);
        let mut at = self.overlaps.len() - 1;
        while at > 0 && mesh.topology.rank(self.overlaps[at - 1].image) > rank {
            self.overlaps[at] = self.overlaps[at - 1];
            at -= 1;
        }
        self.overlaps[at] = Overlap { image, moments };
        self.spread(mesh, image, if self.stage == SearchStage::Boundary { ALL_FACES } else { crossed });
        Ok(())
    }

    /// Queues the cells across some of a cell's faces.
    #[inline(always)]
    fn spread<M: Intersect<D>>(&mut self, mesh: &Mesh<M, D>, image: CellImage<D>, mut faces: FaceSet) {
        let count = mesh.topology.face_count(image.cell);
        while faces != 0 {
            let mut face = faces.trailing_zeros() as usize;
            while face < count {
                match mesh.topology.across(image, face) {
                    Across::Cell(next) => self.enqueue(next),
                    Across::Boundary(_) | Across::GhostEdge => self.met_boundary = true,
                    Across::Nothing => (),
                }
                face += FaceSet::BITS as usize;
            }
            faces &= faces - 1;
        }
    }

    #[inline(always)]
    fn enqueue(&mut self, image: CellImage<D>) {
        if self.queue.len() >= const { max_spread(D) } {
            self.needs_tree = true;
        } else if !self.queue.iter().fold(false, |seen, &other| seen | (other == image)) {
            self.queue.push(image);
        }
    }
}
