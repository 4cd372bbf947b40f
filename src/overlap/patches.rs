//! Sorts the cells that one cell lies over into patches, and tells which are on its own side of the walls.
//!
//! The patch that continues the cell's own side is its *home*. It is the first that a walk across faces reaches from
//! the same cell of the other mesh.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::index::{Hit, MeshIndex, SearchTarget};
use super::intersect::Intersect;
use super::search::SearchBuffers;
use super::subject::{CellClipper, Subject};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;
use crate::geometry::polytope::Facet;
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::view::Mesh;

const NO_PATCH: usize = usize::MAX;

/// A cell whose box meets the subject's.
#[derive(Clone, Copy)]
struct Candidate {
    cell: u32,
    patch: usize,
    is_own: bool,
}

/// Candidates that are joined by faces which pass through the subject.
#[derive(Clone, Copy, Default)]
struct Patch<const D: usize> {
    part: u32,
    /// Of its overlap with the subject, without the weight of the radius. Zero if that is only rounding.
    volume: f64,
    /// The first moment of that overlap, about the subject's first corner.
    moment: Point<f64, D>,
    /// An open face of it passes through the subject.
    is_open: bool,
    is_own: bool,
}

/// Where the subject's own side is found, by a walk from the same cell of the other mesh.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    Patch(usize),
    /// The subject's centre lies where this wall has advanced.
    BeyondWall(Face),
    Nowhere,
    PastGhosts,
}

/// A cell that the walk to the home patch may go through next. They are ordered by these fields in turn.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FrontierCell {
    /// The bits of its squared distance from the subject, which are in the same order as the distances.
    distance: u64,
    rank: i64,
    cell: u32,
}

#[derive(Default)]
pub(super) struct Patches<const D: usize> {
    subject: Subject<D>,
    /// In order of rank.
    candidates: Vec<Candidate>,
    patches: Vec<Patch<D>>,
    /// The walls that pass through the subject, each with its patch.
    walls: Vec<(usize, Face)>,
    stack: Vec<usize>,
    /// The memory of the heap in [`walk_home`](Self::walk_home).
    frontier: Vec<Reverse<FrontierCell>>,
    visited: Vec<u32>,
    is_visited: Vec<bool>,
}

impl<const D: usize> Patches<D> {
    /// The number of candidates.
    pub fn len(&self) -> usize {
        self.candidates.len()
    }

    /// The cells that the subject overlaps, and some that it only touches.
    pub fn cells(&self) -> impl Iterator<Item = u32> {
        self.candidates.iter().filter(|it| self.patches[it.patch].volume > 0.0).map(|it| it.cell)
    }

    /// Candidate `k` if it is barred, and whether its patch overlaps the subject.
    pub fn barred(&self, k: usize) -> Option<(u32, bool)> {
        let Candidate { cell, patch, is_own } = self.candidates[k];
        (!is_own).then_some((cell, self.patches[patch].volume > 0.0))
    }

    /// Finds the patches of the indexed mesh that lie under a cell of `own`.
    pub fn find<M: Intersect<D>>(
        &mut self,
        own: &Mesh<M, D>,
        cell: u32,
        index: &MeshIndex<M, D>,
        buffers: &mut SearchBuffers<M, D>,
    ) -> Result {
        self.candidates.clear();
        self.patches.clear();
        self.walls.clear();
        if own.is_flat(cell) {
            return Ok(());
        }
        self.subject.set(own, cell)?;
        self.list_candidates(index, &mut buffers.hits)?;
        for first in 0..self.candidates.len() {
            if self.candidates[first].patch == NO_PATCH {
                self.grow_patch(first, &index.mesh, &mut buffers.cell_clipper)?;
            }
        }
        Ok(())
    }

    fn list_candidates<M: Intersect<D>>(
        &mut self,
        index: &MeshIndex<M, D>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result {
        let mesh = &index.mesh;
        let bounds = self.subject.bounds;
        let candidate = |cell| Candidate { cell, patch: NO_PATCH, is_own: false };
        index.meeting(SearchTarget::Cells, &bounds, hits)?;
        hits.iter().try_for_each(|hit| self.candidates.try_push(candidate(hit.image.cell)))?;
        // Flat cells are not in the tree, but they join their neighbours.
        let mut next = 0;
        while let Some(&Candidate { cell, .. }) = self.candidates.get(next) {
            next += 1;
            for face in mesh.faces(cell) {
                let Across::Cell(image) = mesh.across(face) else { continue };
                if mesh.is_flat(image.cell)
                    && mesh.bounds(image.cell).meets(&bounds)
                    && let Err(at) = self.index_of(mesh, image.cell)
                {
                    self.candidates.make_room(1)?;
                    self.candidates.insert(at, candidate(image.cell));
                    next = next.min(at);
                }
            }
        }
        Ok(())
    }

    /// Where a cell is among the candidates, or else where it would go.
    fn index_of<M: Intersect<D>>(&self, mesh: &Mesh<M, D>, cell: u32) -> Result<usize, usize> {
        let rank = |cell: u32| mesh.topology.rank(cell.into());
        self.candidates.binary_search_by_key(&rank(cell), |candidate| rank(candidate.cell))
    }

    /// Makes a patch of candidate `first` and all that are joined to it.
    fn grow_patch<M: Intersect<D>>(
        &mut self,
        first: usize,
        mesh: &Mesh<M, D>,
        clipper: &mut CellClipper<M, D>,
    ) -> Result {
        let number = self.patches.len();
        let mut patch = Patch { part: mesh.topology.part(self.candidates[first].cell), ..Patch::default() };
        self.candidates[first].patch = number;
        self.stack.clear();
        self.stack.try_push(first)?;
        while let Some(at) = self.stack.pop() {
            let cell = self.candidates[at].cell;
            let overlap = clipper.unweighted_overlap(&self.subject, mesh, cell)?;
            patch.volume += overlap.volume;
            patch.moment = patch.moment + overlap.first;
            for face in mesh.faces(cell) {
                if !mesh.facet(face).enters(self.subject.polytope(), self.subject.bounds) {
                    continue;
                }
                match mesh.across(face) {
                    Across::Cell(image) => {
                        if let Ok(next) = self.index_of(mesh, image.cell)
                            && self.candidates[next].patch == NO_PATCH
                        {
                            self.candidates[next].patch = number;
                            self.stack.try_push(next)?;
                        }
                    }
                    Across::Boundary(kind) if kind.is_wall() => {
                        self.walls.try_push((number, face))?;
                    }
                    Across::Boundary(_) => patch.is_open = true,
                    Across::GhostEdge | Across::Nothing => (),
                }
            }
        }
        if patch.volume <= self.subject.least_overlap() {
            patch.volume = 0.0;
        }
        self.patches.try_push(patch)
    }

    /// Decides which candidates are on the subject's own side. Returns false if the ghosts are too few to tell.
    pub fn choose<M: Intersect<D>>(
        &mut self,
        own: &Mesh<M, D>,
        cell: u32,
        index: &MeshIndex<M, D>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result<bool> {
        let mesh = &index.mesh;
        let home = if self.cells().next().is_some() { self.home(own, cell, mesh)? } else { Home::Nowhere };
        if home == Home::PastGhosts {
            return Ok(false);
        }
        for number in 0..self.patches.len() {
            self.patches[number].is_own = self.patches[number].volume > 0.0
                && (home == Home::Patch(number)
                    || self.shares_walls(number, home, own, mesh)
                    || self.is_reached_openly(number, home, cell, index, hits)?);
        }
        self.find_own_candidates(cell, mesh)?;
        Ok(true)
    }

    fn home<M: Intersect<D>>(&mut self, own: &Mesh<M, D>, cell: u32, mesh: &Mesh<M, D>) -> Result<Home> {
        if let Some(patch) = self.patch_of(mesh, cell) {
            return Ok(Home::Patch(patch));
        }
        let part = mesh.topology.part(cell);
        let is_on_own_part = self.patches.iter().any(|patch| patch.volume > 0.0 && patch.part == part);
        if !is_on_own_part && mesh.topology.ghost_layers().is_none() {
            return Ok(Home::Nowhere);
        }
        self.walk_home(own, cell, mesh)
    }

    fn patch_of<M: Intersect<D>>(&self, mesh: &Mesh<M, D>, cell: u32) -> Option<usize> {
        let patch = self.candidates[self.index_of(mesh, cell).ok()?].patch;
        (self.patches[patch].volume > 0.0).then_some(patch)
    }

    /// Spreads across faces from the same cell of the other mesh, always from the cell nearest to the subject.
    fn walk_home<M: Intersect<D>>(
        &mut self,
        own: &Mesh<M, D>,
        start: u32,
        mesh: &Mesh<M, D>,
    ) -> Result<Home> {
        let topology = mesh.topology;
        let goal = own.centre(start);
        self.visited.drain(..).for_each(|cell| self.is_visited[cell as usize] = false);
        self.is_visited.try_resize(topology.cell_count(), || false)?;
        self.frontier.clear();
        let mut frontier = BinaryHeap::from(std::mem::take(&mut self.frontier));
        self.visit(start, goal, mesh, &mut frontier)?;
        let home = 'walk: loop {
            let Some(Reverse(FrontierCell { cell, .. })) = frontier.pop() else { break Home::Nowhere };
            if let Some(patch) = self.patch_of(mesh, cell) {
                break Home::Patch(patch);
            } else if topology.margin(cell) == 0 {
                break Home::PastGhosts;
            }
            for face in mesh.faces(cell) {
                match mesh.across(face) {
                    Across::Cell(image) => self.visit(image.cell, goal, mesh, &mut frontier)?,
                    Across::Boundary(kind)
                        if kind.is_wall() && mesh.facet(face).passes_over(goal, &own.facet(face)) =>
                    {
                        break 'walk Home::BeyondWall(face);
                    }
                    _ => (),
                }
            }
        };
        self.frontier = frontier.into_vec();
        Ok(home)
    }

    /// Adds a cell to the frontier, unless it has been there.
    fn visit<M: Intersect<D>>(
        &mut self,
        cell: u32,
        goal: Point<f64, D>,
        mesh: &Mesh<M, D>,
        frontier: &mut BinaryHeap<Reverse<FrontierCell>>,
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
        let distance = offset.dot(offset).to_bits();
        frontier.push(Reverse(FrontierCell { distance, rank: mesh.topology.rank(cell.into()), cell }));
        Ok(())
    }

    fn walls_of(&self, patch: usize) -> impl Iterator<Item = Face> + Clone {
        self.walls.iter().filter(move |wall| wall.0 == patch).map(|wall| wall.1)
    }

    /// Whether a patch is on the same side of the walls as the home patch: it is in the same part, and none of
    /// its walls faces against one of the home's. A bend in one wall can separate two such patches.
    fn shares_walls<M: Intersect<D>>(
        &self,
        number: usize,
        home: Home,
        own: &Mesh<M, D>,
        mesh: &Mesh<M, D>,
    ) -> bool {
        let (home_part, home_walls) = match home {
            Home::Patch(patch) => (self.patches[patch].part, self.walls_of(patch).chain(None)),
            // A wall that has advanced over the subject has put it on the other side, whatever walls lie there.
            Home::BeyondWall(face) if !mesh.facet(face).slides_to(&own.facet(face)) => return false,
            Home::BeyondWall(face) => {
                (mesh.topology.part(face.cell), self.walls_of(NO_PATCH).chain(Some(face)))
            }
            Home::Nowhere | Home::PastGhosts => return false,
        };
        let with_home =
            |wall| home_walls.clone().map(move |face| mesh.facet(face).alignment(&mesh.facet(wall)));
        let mut alignments = self.walls_of(number).flat_map(with_home).peekable();
        home_part == self.patches[number].part
            && alignments.peek().is_some()
            && alignments.all(|alignment| alignment >= 0.0)
    }

    /// Whether the straight way to a patch leaves home by an open face, and crosses no wall.
    fn is_reached_openly<M: Intersect<D>>(
        &self,
        number: usize,
        home: Home,
        cell: u32,
        index: &MeshIndex<M, D>,
        hits: &mut Vec<Hit<D>>,
    ) -> Result<bool> {
        let mesh = &index.mesh;
        let centroid = |patch: &Patch<D>| self.subject.corners[0] + patch.moment * (1.0 / patch.volume);
        let from = match home {
            Home::Patch(patch) if self.patches[patch].is_open => centroid(&self.patches[patch]),
            Home::Nowhere => mesh.centre(cell),
            _ => return Ok(false),
        };
        let way = [from, centroid(&self.patches[number])];
        index.meeting(SearchTarget::OuterFaces, &Bounds::around(way), hits)?;
        let mut is_open = home != Home::Nowhere;
        for hit in hits.iter().filter(|hit| mesh.facet(hit.face()).is_crossed_by(way)) {
            match mesh.across(hit.face()) {
                Across::Boundary(kind) if !kind.is_wall() => is_open = true,
                _ => return Ok(false),
            }
        }
        Ok(is_open)
    }

    /// Candidates with no overlap belong to the subject's side if such candidates lead to them from its patches.
    fn find_own_candidates<M: Intersect<D>>(&mut self, cell: u32, mesh: &Mesh<M, D>) -> Result {
        let has_own_patch = self.patches.iter().any(|patch| patch.is_own);
        self.stack.clear();
        self.stack.make_room(self.candidates.len())?;
        for (at, candidate) in self.candidates.iter_mut().enumerate() {
            let patch = &self.patches[candidate.patch];
            candidate.is_own =
                patch.is_own || candidate.cell == cell || (!has_own_patch && patch.volume == 0.0);
            if candidate.is_own {
                self.stack.push(at);
            }
        }
        while let Some(at) = self.stack.pop() {
            mesh.topology.around(self.candidates[at].cell, |other| {
                let Ok(next) = self.index_of(mesh, other) else { return };
                let candidate = &mut self.candidates[next];
                if !candidate.is_own && self.patches[candidate.patch].volume == 0.0 {
                    candidate.is_own = true;
                    self.stack.push(next);
                }
            });
        }
        Ok(())
    }
}
