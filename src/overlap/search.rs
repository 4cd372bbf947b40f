//! Finds every cell of a mesh that a polygon overlaps.
//!
//! A search spreads from a cell that is likely to overlap, across just those edges that cut the polygon.
//! If what it finds does not add up to the polygon, or overlaps other cells of its mesh, it turns to the trees.
//! Several searches go in step,
//! so that their clipping fills the lanes of a vector.

use super::index::{Hit, MeshIndex, SearchTarget};
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::TryGrow;
use crate::base::simd::{Available, with_lanes};
use crate::geometry::bounds::Bounds;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polygon::clip::{Clipper, Crossed, Polygon};
use crate::geometry::polygon::convex::{MAX_CORNERS, Pairs};
use crate::geometry::polygon::validity::{rounding_area, twice_area};
use crate::mesh::adjacency::{Across, CellImage, Face};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::view::Mesh;

/// Past this many cells, spreading is slower than the tree.
const MAX_SPREAD: usize = 48;

/// The share of a subject's noise that is allowed for clipping, whichever way the outer faces near it run.
const CLIPPING_SHARE: f64 = 0.25;

/// The polygon whose overlaps are wanted: a cell of one mesh.
#[derive(Default)]
pub(super) struct Subject {
    pub cell: u32,
    pub corners: Vec<Point>,
    pub convex: bool,
    area: f64,
    /// Zero if it is flat.
    pub volume: f64,
    pub bounds: Bounds,
    /// The largest coordinates that the overlaps were computed from.
    reach: Point,
}

impl Subject {
    #[inline(always)]
    pub fn set(&mut self, mesh: &Mesh, cell: u32) -> Result {
        mesh.outline(cell.into(), &mut self.corners)?;
        self.cell = cell;
        self.bounds = Bounds::around(self.corners.iter().copied());
        self.reach = self.bounds.reach();
        self.convex = !mesh.flags.has(cell, CellFlag::Concave);
        self.area = twice_area(&self.corners) / 2.0;
        self.volume = if mesh.revolved || mesh.is_flat(cell) { mesh.volume(cell) } else { self.area };
        Ok(())
    }

    /// The most volume that rounding can leave unaccounted for.
    #[inline(always)]
    pub fn noise(&self, revolved: bool) -> f64 {
        2.0 * rounding_area(self.reach, self.bounds.size())
            * if revolved { self.bounds.reach().x } else { 1.0 }
    }

    /// The least area of an overlap that is surely more than rounding.
    pub fn least_area(&self) -> f64 {
        2.0 * self.noise(false)
    }

    /// The plane moments of the overlap with one cell, about the subject's first corner.
    pub fn overlap(
        &self,
        mesh: &Mesh,
        cell: u32,
        clipper: &mut Clipper,
        outline: &mut Vec<Point>,
    ) -> Result<Moments> {
        if mesh.is_flat(cell) {
            return Ok(Moments::zero());
        }
        mesh.outline(cell.into(), outline)?;
        let subject = Polygon { corners: &self.corners, convex: self.convex };
        let other = Polygon { corners: outline, convex: !mesh.flags.has(cell, CellFlag::Concave) };
        Ok(clipper.overlap(subject, self.area, other, false)?.0.shifted(outline[0] - self.corners[0]))
    }

    #[inline(always)]
    fn fits_a_lane(&self) -> bool {
        self.convex && self.corners.len() <= MAX_CORNERS
    }
}

/// Where a search last looked for cells to start from. Each is tried only if those before it fall short.
#[derive(Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// The cell that the caller suggested.
    Likely,
    /// Those at the subject's centre.
    Centre,
    /// Those along the boundary. A part of the subject that spreading cannot reach must cross it.
    /// Spreading now crosses every edge, since of two edges in line only the first is seen to cut.
    Boundary,
    /// Every cell that may overlap.
    Everywhere,
    #[default]
    Done,
}

/// The search for one subject.
#[derive(Default)]
pub(super) struct Search {
    pub subject: Subject,
    /// The overlaps, each about the first corner of its site, in order of rank.
    pub found: Vec<(CellImage, Moments)>,
    /// Whether they add up to the subject.
    pub covered: bool,
    /// The cells that walls keep from the subject.
    barred: Vec<u32>,
    stage: Stage,
    queue: Vec<CellImage>,
    next: usize,
    met_boundary: bool,
    /// Spreading cannot be trusted: it met a flat cell, or went too far.
    obstructed: bool,
}

/// Buffers that any search on a thread may use.
#[derive(Default)]
pub(super) struct Tools {
    pub clipper: Clipper,
    pub hits: Vec<Hit>,
    outline: Vec<Point>,
    /// The cell at the centre of a recent subject, which is likely to be near the next.
    last_centre: Option<CellImage>,
}

/// One thread's searches.
#[derive(Default)]
pub(super) struct SearchBatch {
    pub searches: [Search; MAX_LANES],
    pub tools: Tools,
    pairs: Pairs,
}

impl SearchBatch {
    /// Completes every search that has been started.
    #[inline(never)]
    pub fn run(&mut self, ground: &MeshIndex, simd: Available) -> Result {
        let (Self { searches, tools, pairs }, mesh) = (self, &ground.mesh);
        pairs.subjects.clear();
        for (lane, Search { subject, stage, .. }) in searches.iter().enumerate() {
            if *stage != Stage::Done && subject.fits_a_lane() {
                subject.corners.iter().for_each(|&corner| pairs.subjects.push(lane, corner));
                pairs.subject_areas[lane] = subject.area;
            }
        }
        let any_odd = mesh.flags.any(CellFlag::Flat) || mesh.flags.any(CellFlag::Concave);
        loop {
            let mut images = [None; MAX_LANES];
            pairs.cells.clear();
            for (lane, search) in searches.iter_mut().enumerate() {
                while let Some(image) = search.next_site(ground, tools)? {
                    let is_odd = any_odd
                        && (mesh.is_flat(image.cell) || mesh.flags.has(image.cell, CellFlag::Concave));
                    if is_odd
                        || !search.subject.fits_a_lane()
                        || mesh.topology.corner_count(image.cell) > MAX_CORNERS
                    {
                        search.clip_alone(mesh, image, tools)?;
                        continue;
                    }
                    mesh.corners(image, |corner| pairs.cells.push(lane, corner));
                    images[lane] = Some(image);
                    break;
                }
            }
            if images.iter().all(Option::is_none) {
                return Ok(());
            }
            with_lanes!(simd, V => pairs.clip::<V>(mesh.revolved));
            for (lane, search) in searches.iter_mut().enumerate() {
                let Some(image) = images[lane] else { continue };
                match pairs.overlap(lane) {
                    Some(overlap) => search.record(mesh, image, pairs.cells.first_corner(lane), overlap)?,
                    None => search.clip_alone(mesh, image, tools)?,
                }
            }
        }
    }

    /// Readies the party for another mesh, and abandons searches that a failure left unfinished.
    pub fn reset(&mut self) {
        self.tools.last_centre = None;
        self.searches.iter_mut().for_each(|search| search.stage = Stage::Done);
    }
}

impl Search {
    /// Sets out to find the overlaps of the subject.
    #[inline(always)]
    pub fn start(&mut self, ground: &MeshIndex, likely: Option<u32>) -> Result {
        self.barred.clear();
        if !ground.barred.is_empty() {
            self.list_barred(ground)?;
        }
        self.found.clear();
        self.queue.clear();
        self.queue.make_room(MAX_SPREAD)?;
        self.queue.extend(likely.map(CellImage::from));
        (self.stage, self.next, self.met_boundary, self.obstructed) = (Stage::Likely, 0, false, false);
        Ok(())
    }

    #[inline(never)]
    fn list_barred(&mut self, ground: &MeshIndex) -> Result {
        let pairs = &ground.barred[ground.barred.partition_point(|pair| pair[0] < self.subject.cell)..];
        let mut own = pairs.iter().take_while(|pair| pair[0] == self.subject.cell);
        own.try_for_each(|pair| self.barred.try_push(pair[1]))
    }

    #[inline(always)]
    pub fn is_barred(&self, cell: u32) -> bool {
        !self.barred.is_empty() && self.barred.binary_search(&cell).is_ok()
    }

    /// Whether walls keep some cell of its own part from the subject, in a moving mesh.
    pub fn is_barred_within_part(&self, mesh: &Mesh) -> bool {
        let part = mesh.topology.part(self.subject.cell);
        self.barred.iter().any(|&cell| mesh.topology.part(cell) == part)
    }

    /// How many of the overlaps are with cells that overlap others of their own mesh.
    #[inline(always)]
    pub fn doubled_count(&self, ground: &MeshIndex) -> usize {
        if ground.doubled.is_empty() {
            return 0;
        }
        self.found.iter().filter(|(image, _)| ground.is_doubled(image.cell)).count()
    }

    /// Whether the overlaps add up to more than the subject, beyond rounding.
    pub fn has_surplus(&self, revolved: bool) -> bool {
        let volume: f64 = self.found.iter().map(|(_, moments)| moments.volume).sum();
        volume - self.subject.volume > 8.0 * self.subject.noise(revolved)
    }

    #[inline(always)]
    fn next_site(&mut self, ground: &MeshIndex, tools: &mut Tools) -> Result<Option<CellImage>> {
        while self.stage != Stage::Done {
            if let Some(&image) = self.queue.get(self.next) {
                self.next += 1;
                return Ok(Some(image));
            }
            let volume: f64 = self.found.iter().map(|(_, moments)| moments.volume).sum();
            let sum_rounding = self.found.len() as f64 * f64::EPSILON / 2.0 * volume;
            let (deficit, noise) = (self.subject.volume - volume, self.subject.noise(ground.mesh.revolved));
            self.covered = !self.found.is_empty()
                && (deficit <= CLIPPING_SHARE * noise + sum_rounding
                    || (deficit <= noise + sum_rounding
                        && deficit <= self.noise_at_faces(ground) + sum_rounding));
            if self.stage < Stage::Everywhere && self.doubled_count(ground) > 0 {
                self.look_everywhere(ground, &mut tools.hits)?;
            } else if self.covered {
                self.stage = Stage::Done;
            } else {
                self.look_further(ground, tools)?;
            }
        }
        Ok(None)
    }

    /// The most volume that rounding can have moved across the outer faces of the cells found, as far as
    /// those run within the subject's box. Infinite if the cells have none.
    #[inline(never)]
    fn noise_at_faces(&self, MeshIndex { mesh, .. }: &MeshIndex) -> f64 {
        let (Bounds { low, high }, mut extent) = (self.subject.bounds, None);
        for &(image, _) in &self.found {
            for edge in 0..mesh.topology.corner_count(image.cell) {
                if matches!(mesh.topology.across(image, edge), Across::Boundary(_)) {
                    let face = Bounds::around(
                        mesh.ends(Face { cell: image.cell, number: edge as u32 }, image.wraps),
                    );
                    // A face along one axis has the share NaN along the other, which `min` passes over.
                    let along_x = (face.high.x.min(high.x) - face.low.x.max(low.x)) / face.size().x;
                    let along_y = (face.high.y.min(high.y) - face.low.y.max(low.y)) / face.size().y;
                    let within = face.size() * along_x.min(along_y).max(0.0);
                    extent = Some(extent.unwrap_or(Point::zero()) + within);
                }
            }
        }
        let Some(extent) = extent else { return f64::INFINITY };
        let size = high - low;
        let extent = Point([extent.x.min(size.x), extent.y.min(size.y)]);
        let radius = if mesh.revolved { self.subject.bounds.reach().x } else { 1.0 };
        2.0 * rounding_area(self.subject.reach, extent) * radius
    }

    #[inline(never)]
    fn look_further(&mut self, ground: &MeshIndex, tools: &mut Tools) -> Result {
        let (&Subject { bounds, ref corners, .. }, Tools { hits, last_centre, .. }) = (&self.subject, tools);
        self.stage = match self.stage {
            Stage::Likely if self.found.is_empty() => {
                // A flat cell that was suggested is not visited twice, so it must go on obstructing.
                let sum = corners.iter().fold(Point::zero(), |sum, &corner| sum + (corner - corners[0]));
                let near = last_centre.filter(|_| self.barred.is_empty());
                ground.holding(corners[0] + sum * (1.0 / corners.len() as f64), near, hits)?;
                *last_centre = hits.first().map(|hit| hit.image);
                Stage::Centre
            }
            Stage::Likely | Stage::Centre if self.met_boundary && !self.obstructed => {
                for k in 0..self.found.len() {
                    self.spread(&ground.mesh, self.found[k].0, Crossed::MAX);
                }
                ground.meeting(SearchTarget::OuterFaces, &bounds, hits)?;
                Stage::Boundary
            }
            Stage::Boundary if !self.obstructed => Stage::Done,
            Stage::Everywhere | Stage::Done => Stage::Done,
            _ => return self.look_everywhere(ground, hits),
        };
        if self.stage < Stage::Everywhere {
            hits.retain(|hit| !self.is_barred(hit.image.cell));
            hits.iter().for_each(|hit| self.enqueue(hit.image));
        }
        Ok(())
    }

    #[inline(never)]
    fn look_everywhere(&mut self, ground: &MeshIndex, hits: &mut Vec<Hit>) -> Result {
        ground.meeting(SearchTarget::Cells, &self.subject.bounds, hits)?;
        self.found.clear();
        self.queue.clear();
        self.queue.make_room(hits.len())?;
        self.queue.extend(hits.iter().map(|hit| hit.image));
        self.next = 0;
        self.stage = Stage::Everywhere;
        Ok(())
    }

    #[inline(never)]
    fn clip_alone(&mut self, mesh: &Mesh, image: CellImage, tools: &mut Tools) -> Result {
        if mesh.is_flat(image.cell) {
            self.obstructed = true;
            return Ok(());
        }
        mesh.outline(image, &mut tools.outline)?;
        let subject = Polygon { corners: &self.subject.corners, convex: self.subject.convex };
        let cell =
            Polygon { corners: &tools.outline, convex: !mesh.flags.has(image.cell, CellFlag::Concave) };
        let overlap = tools.clipper.overlap(subject, self.subject.area, cell, mesh.revolved)?;
        self.record(mesh, image, tools.outline[0], overlap)
    }

    /// Keeps an overlap if it has volume, and goes on across the edges that it meets.
    #[inline(always)]
    fn record(
        &mut self,
        mesh: &Mesh,
        image: CellImage,
        origin: Point,
        (moments, crossed): (Moments, Crossed),
    ) -> Result {
        if !moments.volume.positive() || self.is_barred(image.cell) {
            return Ok(());
        }
        self.subject.reach = Bounds::around([self.subject.reach, origin.abs()]).high;
        self.found.try_push((image, moments))?;
        let (rank, mut place) = (mesh.topology.rank(image), self.found.len() - 1);
        while self.stage < Stage::Everywhere
            && place > 0
            && mesh.topology.rank(self.found[place - 1].0) > rank
        {
            self.found[place] = self.found[place - 1];
            place -= 1;
        }
        self.found[place] = (image, moments);
        if self.stage < Stage::Everywhere {
            self.spread(mesh, image, if self.stage == Stage::Boundary { Crossed::MAX } else { crossed });
        }
        Ok(())
    }

    #[inline(always)]
    fn spread(&mut self, mesh: &Mesh, image: CellImage, mut crossed: Crossed) {
        let edges = mesh.topology.corner_count(image.cell);
        while crossed != 0 {
            let mut edge = crossed.trailing_zeros() as usize;
            while edge < edges {
                match mesh.topology.across(image, edge) {
                    Across::Cell(next) => self.enqueue(next),
                    Across::Boundary(_) | Across::HaloEdge => self.met_boundary = true,
                    Across::Nothing => (),
                }
                edge += Crossed::BITS as usize;
            }
            crossed &= crossed - 1;
        }
    }

    #[inline(always)]
    fn enqueue(&mut self, image: CellImage) {
        if self.queue.len() >= MAX_SPREAD {
            self.obstructed = true;
        } else if !self.queue.iter().fold(false, |seen, &other| seen | (other == image)) {
            self.queue.push(image);
        }
    }
}
