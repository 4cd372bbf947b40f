//! Finds every cell of a mesh that one polygon overlaps.
//!
//! The search spreads from a cell that is likely to overlap, across just those edges that cut the polygon.
//! If what it finds does not add up to the polygon, it turns to the trees.

use super::clip::{Clipper, Crossed, Polygon};
use super::ground::{Ground, Hit, Quarry};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::mesh::marks::Mark;
use crate::mesh::moments::Moments;
use crate::mesh::outline::{rounding_area, twice_area};
use crate::mesh::point::{Bounds, Point};
use crate::mesh::topology::{Across, Site};
use crate::mesh::view::Mesh;

/// Past this many cells, spreading is slower than the tree.
const MAX_SPREAD: usize = 48;

/// The polygon whose overlaps are wanted: a cell of one mesh.
#[derive(Default)]
pub(super) struct Subject {
    pub corners: Vec<Point>,
    convex: bool,
    area: f64,
    pub bounds: Bounds,
    /// About the first corner.
    pub moments: Moments,
    /// The largest coordinates that the overlaps were computed from.
    reach: Point,
}

impl Subject {
    #[inline(always)]
    pub fn set(&mut self, mesh: &Mesh, cell: u32) -> Result {
        mesh.outline(cell.into(), &mut self.corners)?;
        let bounds = Bounds::around(self.corners.iter().copied());
        self.convex = !mesh.marks.has(cell, Mark::Concave);
        self.area = twice_area(&self.corners) / 2.0;
        (self.bounds, self.reach, self.moments) = (bounds, bounds.reach(), mesh.moments(cell));
        Ok(())
    }

    /// The most volume that rounding can leave unaccounted for.
    #[inline(always)]
    pub fn noise(&self, revolved: bool) -> f64 {
        2.0 * rounding_area(self.reach, self.bounds.size())
            * if revolved { self.bounds.reach().x } else { 1.0 }
    }
}

/// One thread's buffers, and the outcome of its last search.
#[derive(Default)]
pub(super) struct Search {
    pub subject: Subject,
    /// The overlaps, each about the first corner of its site, in order of rank.
    pub found: Vec<(Site, Moments)>,
    pub clipper: Clipper,
    pub hits: Vec<Hit>,
    outline: Vec<Point>,
    queue: Vec<Site>,
}

/// What stopped a search from spreading.
#[derive(Default)]
struct Obstacles {
    boundary: bool,
    other: bool,
}

impl Search {
    /// Finds the subject's overlaps, and returns whether they cover it.
    #[inline(always)]
    pub fn run(&mut self, ground: &Ground, likely: Option<u32>) -> Result<bool> {
        let mesh = &ground.mesh;
        self.found.clear();
        self.queue.clear();
        self.queue.make_room(MAX_SPREAD)?;
        self.queue.extend(likely.map(Site::from));
        let (mut obstacles, mut next, mut seeded, mut exhaustive) = (Obstacles::default(), 0, false, false);
        let covered = loop {
            while let Some(&site) = self.queue.get(next) {
                let crossed = self.clip(mesh, site, &mut obstacles)?;
                if !exhaustive {
                    self.spread(mesh, site, crossed, &mut obstacles);
                }
                next += 1;
            }
            self.found.sort_unstable_by_key(|&(site, _)| mesh.topology.rank(site));
            let volume: f64 = self.found.iter().map(|(_, moments)| moments.volume).sum();
            let covered = self.subject.moments.volume - volume <= self.subject.noise(mesh.revolved);
            if exhaustive || (covered && !self.found.is_empty()) || (seeded && !obstacles.other) {
                break covered && !self.found.is_empty();
            } else if obstacles.boundary && !obstacles.other {
                // Any other part of the subject that lies on the mesh must cross the boundary too.
                ground.meeting(Quarry::OuterFaces, &self.subject.bounds, &mut self.hits)?;
                for hit in &self.hits {
                    enqueue(&mut self.queue, hit.site, &mut obstacles);
                }
                seeded = true;
            } else {
                ground.meeting(Quarry::Cells, &self.subject.bounds, &mut self.hits)?;
                self.found.clear();
                self.queue.clear();
                self.queue.make_room(self.hits.len())?;
                self.queue.extend(self.hits.iter().map(|hit| hit.site));
                (next, exhaustive) = (0, true);
            }
        };
        Ok(covered)
    }

    /// Records the subject's overlap with `site`, and returns the edges that it may go on beyond.
    #[inline(always)]
    fn clip(&mut self, mesh: &Mesh, site: Site, obstacles: &mut Obstacles) -> Result<Crossed> {
        if mesh.is_flat(site.cell) {
            obstacles.other = true;
            return Ok(0);
        }
        mesh.outline(site, &mut self.outline)?;
        let subject = Polygon { corners: &self.subject.corners, convex: self.subject.convex };
        let cell = Polygon { corners: &self.outline, convex: !mesh.marks.has(site.cell, Mark::Concave) };
        let (moments, crossed) = self.clipper.overlap(subject, self.subject.area, cell, mesh.revolved)?;
        if moments.volume > 0.0 {
            self.subject.reach = Bounds::around([self.subject.reach, self.outline[0].abs()]).high;
            self.found.try_push((site, moments))?;
            return Ok(crossed);
        }
        Ok(0)
    }

    #[inline(always)]
    fn spread(&mut self, mesh: &Mesh, site: Site, crossed: Crossed, obstacles: &mut Obstacles) {
        let edges = mesh.topology.corner_count(site.cell);
        let mut remaining = crossed;
        while remaining != 0 && (remaining.trailing_zeros() as usize) < edges {
            for edge in (remaining.trailing_zeros() as usize..edges).step_by(64) {
                match mesh.topology.across(site, edge) {
                    Across::Cell(next) => enqueue(&mut self.queue, next, obstacles),
                    Across::Boundary(_) | Across::Cut => obstacles.boundary = true,
                    Across::Nothing => (),
                }
            }
            remaining &= remaining - 1;
        }
    }
}

#[inline(always)]
fn enqueue(queue: &mut Vec<Site>, site: Site, obstacles: &mut Obstacles) {
    if queue.len() >= MAX_SPREAD {
        obstacles.other = true;
    } else if !queue.contains(&site) {
        queue.push(site);
    }
}
