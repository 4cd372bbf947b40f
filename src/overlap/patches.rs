//! Sorts the cells that one cell lies over into patches, and tells which are on its own side of the walls.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::index::{Hit, MeshIndex, SearchTarget};
use super::search::Subject;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;
use crate::geometry::polygon::clip::Clipper;
use crate::geometry::polygon::validity::{edges, rounding_area, twice_area};
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;

const NO_PATCH: usize = usize::MAX;

/// A cell whose box meets the subject's.
#[derive(Clone, Copy)]
struct Candidate {
    cell: u32,
    patch: usize,
    is_own: bool,
}

/// Candidates that are joined by edges which pass through the subject.
#[derive(Clone, Copy, Default)]
struct Patch {
    part: u32,
    /// Of its overlap with the subject. Zero if that is only rounding.
    area: f64,
    /// The first moment of that overlap, about the subject's first corner.
    moment: Point,
    /// An open face of it passes through the subject.
    is_open: bool,
    is_own: bool,
}

/// Where the subject's own side is found, on the way from its former place.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    Patch(usize),
    /// The subject's centre lies where this wall has advanced.
    BeyondWall(Face),
    Nowhere,
    PastGhosts,
}

#[derive(Default)]
pub(super) struct Patches {
    subject: Subject,
    /// In order of rank.
    candidates: Vec<Candidate>,
    patches: Vec<Patch>,
    /// The walls that pass through the subject: the patch and the direction of each.
    walls: Vec<(usize, Point)>,
    clipper: Clipper,
    outline: Vec<Point>,
    hits: Vec<Hit>,
    stack: Vec<usize>,
    /// For the way home: squared distance as bits, rank and cell.
    frontier: Vec<Reverse<(u64, i64, u32)>>,
    visited: Vec<u32>,
    is_visited: Vec<bool>,
}

impl Patches {
    pub fn len(&self) -> usize {
        self.candidates.len()
    }

    /// The cells that the subject overlaps, and some that it only touches.
    pub fn cells(&self) -> impl Iterator<Item = u32> {
        self.candidates.iter().filter(|it| self.patches[it.patch].area > 0.0).map(|it| it.cell)
    }

    /// Candidate `k` if it is barred, and whether its patch overlaps the subject.
    pub fn barred(&self, k: usize) -> Option<(u32, bool)> {
        let Candidate { cell, patch, is_own } = self.candidates[k];
        (!is_own).then_some((cell, self.patches[patch].area > 0.0))
    }

    /// Finds the patches of `ground` under a cell of `own`.
    pub fn find(&mut self, own: &Mesh, cell: u32, ground: &MeshIndex) -> Result {
        self.candidates.clear();
        self.patches.clear();
        self.walls.clear();
        if own.is_flat(cell) {
            return Ok(());
        }
        self.subject.set(own, cell)?;
        self.list_candidates(ground)?;
        for first in 0..self.candidates.len() {
            if self.candidates[first].patch == NO_PATCH {
                self.grow_patch(first, &ground.mesh)?;
            }
        }
        Ok(())
    }

    fn list_candidates(&mut self, ground: &MeshIndex) -> Result {
        let (mesh, bounds) = (&ground.mesh, self.subject.bounds);
        let candidate = |cell| Candidate { cell, patch: NO_PATCH, is_own: false };
        ground.meeting(SearchTarget::Cells, &bounds, &mut self.hits)?;
        self.hits.iter().try_for_each(|hit| self.candidates.try_push(candidate(hit.image.cell)))?;
        // Flat cells are not in the tree, but they join their neighbours.
        let mut next = 0;
        while let Some(&Candidate { cell, .. }) = self.candidates.get(next) {
            next += 1;
            for edge in 0..mesh.topology.corner_count(cell) {
                let Across::Cell(image) = mesh.topology.across(cell.into(), edge) else { continue };
                if mesh.is_flat(image.cell)
                    && mesh.bounds(image.cell).meets(&bounds)
                    && let Err(place) = self.place(mesh, image.cell)
                {
                    self.candidates.make_room(1)?;
                    self.candidates.insert(place, candidate(image.cell));
                    next = next.min(place);
                }
            }
        }
        Ok(())
    }

    fn place(&self, mesh: &Mesh, cell: u32) -> Result<usize, usize> {
        let rank = |cell: u32| mesh.topology.rank(cell.into());
        self.candidates.binary_search_by_key(&rank(cell), |candidate| rank(candidate.cell))
    }

    fn grow_patch(&mut self, first: usize, mesh: &Mesh) -> Result {
        let number = self.patches.len();
        let mut patch = Patch { part: mesh.topology.part(self.candidates[first].cell), ..Patch::default() };
        self.candidates[first].patch = number;
        self.stack.clear();
        self.stack.try_push(first)?;
        while let Some(place) = self.stack.pop() {
            let cell = self.candidates[place].cell;
            let overlap = self.subject.overlap(mesh, cell, &mut self.clipper, &mut self.outline)?;
            patch.area += overlap.volume;
            patch.moment = patch.moment + overlap.first;
            for edge in 0..mesh.topology.corner_count(cell) {
                let ends = mesh.ends(Face { cell, number: edge as u32 }, [0; 2]);
                if !passes_through(ends, &self.subject) {
                    continue;
                }
                match mesh.topology.across(cell.into(), edge) {
                    Across::Cell(image) => {
                        if let Ok(next) = self.place(mesh, image.cell)
                            && self.candidates[next].patch == NO_PATCH
                        {
                            self.candidates[next].patch = number;
                            self.stack.try_push(next)?;
                        }
                    }
                    Across::Boundary(kind) if kind.is_wall() => {
                        self.walls.try_push((number, ends[1] - ends[0]))?;
                    }
                    Across::Boundary(_) => patch.is_open = true,
                    Across::HaloEdge | Across::Nothing => (),
                }
            }
        }
        if patch.area <= self.subject.least_area() {
            patch.area = 0.0;
        }
        self.patches.try_push(patch)
    }

    /// Decides which candidates are on the subject's own side. Returns false if the ghosts are too few to tell.
    pub fn choose(&mut self, own: &Mesh, cell: u32, ground: &MeshIndex) -> Result<bool> {
        let mesh = &ground.mesh;
        let home = if self.cells().next().is_some() { self.home(own, cell, mesh)? } else { Home::Nowhere };
        if home == Home::PastGhosts {
            return Ok(false);
        }
        for number in 0..self.patches.len() {
            self.patches[number].is_own = self.patches[number].area > 0.0
                && (home == Home::Patch(number)
                    || self.shares_walls(number, home, mesh)
                    || self.is_reached_openly(number, home, cell, ground)?);
        }
        self.mark_own_candidates(cell, mesh)?;
        Ok(true)
    }

    fn home(&mut self, own: &Mesh, cell: u32, mesh: &Mesh) -> Result<Home> {
        if let Some(patch) = self.patch_of(mesh, cell) {
            return Ok(Home::Patch(patch));
        }
        let part = mesh.topology.part(cell);
        let is_on_own_part = self.patches.iter().any(|patch| patch.area > 0.0 && patch.part == part);
        if !is_on_own_part && mesh.topology.ghost_layers().is_none() {
            return Ok(Home::Nowhere);
        }
        self.walk_home(own, cell, mesh)
    }

    fn patch_of(&self, mesh: &Mesh, cell: u32) -> Option<usize> {
        let patch = self.candidates[self.place(mesh, cell).ok()?].patch;
        (self.patches[patch].area > 0.0).then_some(patch)
    }

    /// Spreads across edges from the subject's former place, always from the cell nearest to where it is now.
    fn walk_home(&mut self, own: &Mesh, start: u32, mesh: &Mesh) -> Result<Home> {
        let (topology, goal) = (mesh.topology, own.centre(start));
        self.visited.drain(..).for_each(|cell| self.is_visited[cell as usize] = false);
        self.is_visited.try_resize(topology.cell_count(), || false)?;
        self.frontier.clear();
        let mut frontier = BinaryHeap::from(std::mem::take(&mut self.frontier));
        self.visit(start, goal, mesh, &mut frontier)?;
        let home = 'walk: loop {
            let Some(Reverse((_, _, cell))) = frontier.pop() else { break Home::Nowhere };
            if let Some(patch) = self.patch_of(mesh, cell) {
                break Home::Patch(patch);
            } else if topology.margin(cell) == 0 {
                break Home::PastGhosts;
            }
            for edge in 0..topology.corner_count(cell) {
                let face = Face { cell, number: edge as u32 };
                match topology.across(cell.into(), edge) {
                    Across::Cell(image) => self.visit(image.cell, goal, mesh, &mut frontier)?,
                    Across::Boundary(kind) if kind.is_wall() && has_passed(face, goal, mesh, own) => {
                        break 'walk Home::BeyondWall(face);
                    }
                    _ => (),
                }
            }
        };
        self.frontier = frontier.into_vec();
        Ok(home)
    }

    fn visit(
        &mut self,
        cell: u32,
        goal: Point,
        mesh: &Mesh,
        frontier: &mut BinaryHeap<Reverse<(u64, i64, u32)>>,
    ) -> Result {
        if self.is_visited[cell as usize] {
            return Ok(());
        }
        self.visited.try_push(cell)?;
        self.is_visited[cell as usize] = true;
        if frontier.len() == frontier.capacity() {
            let mut items = std::mem::take(frontier).into_vec();
            items.make_room(1)?;
            *frontier = items.into();
        }
        let offset = mesh.centre(cell) - goal;
        frontier.push(Reverse((offset.dot(offset).to_bits(), mesh.topology.rank(cell.into()), cell)));
        Ok(())
    }

    fn walls_of(&self, patch: usize) -> impl Iterator<Item = Point> + Clone {
        self.walls.iter().filter(move |wall| wall.0 == patch).map(|wall| wall.1)
    }

    /// Whether a patch is cut off from home only by the bends of a wall that both lie behind.
    fn shares_walls(&self, number: usize, home: Home, mesh: &Mesh) -> bool {
        let (part, patch, face) = match home {
            Home::Patch(patch) => (self.patches[patch].part, patch, None),
            Home::BeyondWall(face) => (mesh.topology.part(face.cell), NO_PATCH, Some(mesh.direction(face))),
            Home::Nowhere | Home::PastGhosts => return false,
        };
        let at_home = self.walls_of(patch).chain(face);
        let mut turns =
            self.walls_of(number).flat_map(|wall| at_home.clone().map(move |own| own.dot(wall))).peekable();
        part == self.patches[number].part && turns.peek().is_some() && turns.all(|turn| turn >= 0.0)
    }

    /// Whether the straight way to a patch leaves home by an open face, and crosses no wall.
    fn is_reached_openly(
        &mut self,
        number: usize,
        home: Home,
        cell: u32,
        ground: &MeshIndex,
    ) -> Result<bool> {
        let mesh = &ground.mesh;
        let centroid = |patch: &Patch| self.subject.corners[0] + patch.moment * (1.0 / patch.area);
        let from = match home {
            Home::Patch(patch) if self.patches[patch].is_open => centroid(&self.patches[patch]),
            Home::Nowhere => mesh.centre(cell),
            _ => return Ok(false),
        };
        let way = [from, centroid(&self.patches[number])];
        ground.meeting(SearchTarget::OuterFaces, &Bounds::around(way), &mut self.hits)?;
        let mut is_open = home != Home::Nowhere;
        for hit in self.hits.iter().filter(|hit| cross(way, mesh.ends(hit.face(), [0; 2]))) {
            match mesh.topology.across(hit.image, hit.edge as usize) {
                Across::Boundary(kind) if !kind.is_wall() => is_open = true,
                _ => return Ok(false),
            }
        }
        Ok(is_open)
    }

    /// Candidates with no overlap belong to the subject's side if such candidates lead to them from its patches.
    fn mark_own_candidates(&mut self, cell: u32, mesh: &Mesh) -> Result {
        let has_own_patch = self.patches.iter().any(|patch| patch.is_own);
        self.stack.clear();
        self.stack.make_room(self.candidates.len())?;
        for (place, candidate) in self.candidates.iter_mut().enumerate() {
            let patch = &self.patches[candidate.patch];
            candidate.is_own =
                patch.is_own || candidate.cell == cell || (!has_own_patch && patch.area == 0.0);
            if candidate.is_own {
                self.stack.push(place);
            }
        }
        while let Some(place) = self.stack.pop() {
            mesh.topology.around(self.candidates[place].cell, |other| {
                let Ok(next) = self.place(mesh, other) else { return };
                let candidate = &mut self.candidates[next];
                if !candidate.is_own && self.patches[candidate.patch].area == 0.0 {
                    candidate.is_own = true;
                    self.stack.push(next);
                }
            });
        }
        Ok(())
    }
}

/// Whether a face has passed over `point` between one mesh and the other.
fn has_passed(face: Face, point: Point, from: &Mesh, to: &Mesh) -> bool {
    let ([a, b], [c, d]) = (from.ends(face, [0; 2]), to.ends(face, [0; 2]));
    let is_abreast = (point - a).dot(b - a) >= 0.0 && (point - b).dot(a - b) >= 0.0;
    let depth = |point: Point| (point - a).cross(b - a);
    is_abreast && (b - a).dot(d - c) > 0.0 && depth(point) > 0.0 && depth(point) <= depth(c).max(depth(d))
}

/// Whether two segments meet in one point.
fn cross(one: [Point; 2], other: [Point; 2]) -> bool {
    let splits = |[from, to]: [Point; 2], ends: [Point; 2]| {
        let [p, q] = ends.map(|end| (to - from).cross(end - from));
        p != q && p.min(q) <= 0.0 && p.max(q) >= 0.0
    };
    splits(one, other) && splits(other, one)
}

/// Whether a segment enters the subject by more than rounding. A concave one is taken as a fan of triangles.
fn passes_through(ends: [Point; 2], subject: &Subject) -> bool {
    let corners = &subject.corners;
    let reach = subject.bounds.join(Bounds::around(ends)).reach();
    if subject.convex {
        return enters_convex(ends, corners, reach);
    }
    // The best hub is one from which no triangle runs backwards, and so none reaches outside.
    let fan = |hub: usize| edges(corners).map(move |[from, to]| [corners[hub], from, to]);
    let hub = (0..corners.len()).find(|&hub| fan(hub).all(|triangle| twice_area(&triangle) >= 0.0));
    fan(hub.unwrap_or(0)).any(|triangle| twice_area(&triangle) > 0.0 && enters_convex(ends, &triangle, reach))
}

/// Narrows the range of `t` in `a + t (b - a)` by the line of each edge (Cyrus and Beck).
fn enters_convex(ends: [Point; 2], corners: &[Point], reach: Point) -> bool {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for [from, to] in edges(corners) {
        let margin = rounding_area(reach, (to - from).abs());
        let [a, b] = ends.map(|end| (to - from).cross(end - from) - margin);
        match (a < 0.0, b < 0.0) {
            (true, true) => return false,
            (true, false) => first = first.max(a / (a - b)),
            (false, true) => last = last.min(a / (a - b)),
            (false, false) => (),
        }
    }
    first < last
}
