//! The topology of a logically rectangular grid.
//!
//! ```text
//!     3 --- 2 --- 2        j       A cell's corners, and between them its faces. A third axis adds
//!     |           |        ^       corners 4 to 7 above these, and faces 4 and 5 at its low and high end.
//!     3           1        |
//!     |           |        +--> i
//!     0 --- 0 --- 1
//! ```

use std::ops::Range;

use super::adjacency::{Across, CellImage, Face, MAX_COUNT, Region};
use super::boundary::{Boundary, Side};
use super::nodes::NodeCoordinates;
use crate::arrays::indices::{flatten, unflatten};
use crate::arrays::strided::Extent;
use crate::base::error::{Result, ensure};
use crate::geometry::point::{Point, by_axis};

/// In 2D: from a cell to the node at each corner.
pub(crate) const CORNERS: [[isize; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 1]];

/// In 2D: from a cell to the cell across each face.
pub(crate) const ACROSS: [[isize; 2]; 4] = [[0, -1], [1, 0], [0, 1], [-1, 0]];

/// In 2D: from a cell or node to its eight neighbours, anticlockwise: past corner 0, across face 0, and so on.
pub(crate) const AROUND: [[isize; 2]; 8] =
    [[-1, -1], [0, -1], [1, -1], [1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0]];

/// In 2D: the faces towards the low and the high side of each axis.
pub(crate) const ENDS: [[usize; 2]; 2] = [[3, 1], [0, 2]];

/// The faces towards the low and the high side of an axis.
#[inline(always)]
pub(crate) fn faces_of(axis: usize) -> [usize; 2] {
    if axis < 2 { ENDS[axis] } else { [2 * axis, 2 * axis + 1] }
}

/// The axis that a face looks along, and 0 or 1 for its low or its high side.
#[inline(always)]
pub(crate) fn side_of(face: usize) -> [usize; 2] {
    if face < 4 { [1 - face % 2, usize::from(face == 1 || face == 2)] } else { [face / 2, face % 2] }
}

/// From a cell to the node at one of its `2^D` corners.
#[inline(always)]
pub(crate) fn corner_offset<const D: usize>(corner: usize) -> [usize; D] {
    by_axis!(D, |axis| if axis < 2 { CORNERS[corner % 4][axis] as usize } else { corner >> axis & 1 })
}

#[derive(Debug, Clone)]
pub(crate) struct Grid<const D: usize = 2> {
    /// Ghosts included.
    pub cells: Extent<D>,
    /// By axis, and then for the low and the high side.
    kinds: [[Boundary; 2]; D],
    ghosts: [[usize; 2]; D],
    /// Periodic sides that coincide, as in a full ring. Such an axis has no images.
    pub joined: [bool; D],
}

impl Grid {
    pub fn new(nx: usize, ny: usize) -> Result<Self> {
        ensure!(nx > 0 && ny > 0, BadSize, "nx, ny are {nx}, {ny}; a grid needs at least 1 x 1 cells");
        ensure!(
            nx.saturating_add(1).saturating_mul(ny.saturating_add(1)) <= MAX_COUNT,
            BadSize,
            "nx, ny are {nx}, {ny}; a grid may have at most {MAX_COUNT} nodes"
        );
        Ok(Self {
            cells: [nx, ny],
            kinds: [[Boundary::Closed; 2]; 2],
            ghosts: [[0; 2]; 2],
            joined: [false; 2],
        })
    }

    /// Returns whether anything changed.
    pub fn set_boundary(&mut self, side: Side, kind: Boundary) -> bool {
        let before = self.kinds;
        side.edges().map(side_of).for_each(|[axis, end]| self.kinds[axis][end] = kind);
        self.kinds != before
    }

    /// Returns whether anything changed.
    pub fn set_ghosts(&mut self, side: Side, layers: usize) -> Result<bool> {
        let mut ghosts = self.ghosts;
        side.edges().map(side_of).for_each(|[axis, end]| ghosts[axis][end] = layers);
        for (([low, high], count), name) in ghosts.into_iter().zip(self.cells).zip(["nx", "ny"]) {
            ensure!(
                low.saturating_add(high) < count,
                BadSize,
                "layers: {low} + {high} ghost layers leave no owned cell of {name} = {count}, which counts them"
            );
        }
        Ok(std::mem::replace(&mut self.ghosts, ghosts) != ghosts)
    }

    pub fn check_periodic_pairs(&self) -> Result {
        for face in 0..4 {
            let opposite = (face + 2) % 4;
            ensure!(
                self.kind(face) != Some(Boundary::Periodic) || self.kind(opposite) == self.kind(face),
                NotPeriodic,
                "side {} is periodic, so side {} must be periodic too, and have no ghost layers",
                Side::BY_EDGE[face].name(),
                Side::BY_EDGE[opposite].name()
            );
        }
        Ok(())
    }
}

impl<const D: usize> Grid<D> {
    /// The kind of the side that `face` looks towards; `None` if ghost cells stand in for a boundary there.
    #[inline]
    pub fn kind(&self, face: usize) -> Option<Boundary> {
        let [axis, end] = side_of(face);
        (self.ghosts[axis][end] == 0).then_some(self.kinds[axis][end])
    }

    #[inline]
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.ghosts[axis][0] == 0 && self.kinds[axis][0] == Boundary::Periodic
    }

    #[inline(always)]
    pub fn nodes(&self) -> Extent<D> {
        by_axis!(D, |axis| self.cells[axis] + 1)
    }

    /// The indices of the cells that are not ghosts.
    #[inline]
    pub fn owned(&self, axis: usize) -> Range<usize> {
        self.span(axis, Region::Owned)
    }

    /// The indices of a region's cells.
    #[inline]
    pub fn span(&self, axis: usize, region: Region) -> Range<usize> {
        let rings = match region {
            Region::Owned => 0,
            Region::AtOwnedNodes => 1,
            Region::All => usize::MAX,
        };
        let [low, high] = self.ghosts[axis];
        low.saturating_sub(rings)..self.cells[axis] - high.saturating_sub(rings)
    }

    #[inline(always)]
    pub fn index(&self, position: [usize; D]) -> u32 {
        flatten(position, self.cells) as u32
    }

    #[inline(always)]
    pub fn position(&self, cell: u32) -> [usize; D] {
        unflatten(cell as usize, self.cells)
    }

    /// The real index that an index along `axis` stands for, if any.
    #[inline(always)]
    pub fn wrap(&self, axis: usize, index: isize) -> Option<usize> {
        let count = self.cells[axis] as isize;
        if (0..count).contains(&index) {
            Some(index as usize)
        } else {
            self.is_periodic(axis).then(|| index.rem_euclid(count) as usize)
        }
    }

    /// The real cell that these indices stand for, if any.
    #[inline(always)]
    pub fn cell_at(&self, indices: [isize; D]) -> Option<u32> {
        Some(self.index(by_axis!(D, |axis| self.wrap(axis, indices[axis])?)))
    }

    /// The position of any node: past a periodic side an image, and past any other side nowhere.
    #[inline(always)]
    pub fn point(&self, nodes: &NodeCoordinates<D>, indices: [isize; D]) -> Point<f64, D> {
        match (0..D).find(|&axis| indices[axis] as usize > self.cells[axis]) {
            None => nodes.at(flatten(by_axis!(D, |axis| indices[axis] as usize), self.nodes())),
            Some(axis) if self.is_periodic(axis) => self.node_image(nodes, indices, axis),
            Some(_) => Point::NOWHERE,
        }
    }

    /// Each grid line has its own period, so that the bits do not depend on how the grid is partitioned.
    #[inline(never)]
    fn node_image(&self, nodes: &NodeCoordinates<D>, indices: [isize; D], axis: usize) -> Point<f64, D> {
        let count = self.cells[axis] as isize;
        let periods = (indices[axis] - isize::from(indices[axis] > 0)).div_euclid(count);
        let on_line = |along: isize| {
            let mut indices = indices;
            indices[axis] = along;
            self.point(nodes, indices)
        };
        on_line(indices[axis] - periods * count) + (on_line(count) - on_line(0)) * periods as f64
    }

    /// The indices of a cell, which run past the grid for a periodic image.
    #[inline(always)]
    pub fn indices(&self, image: CellImage<D>) -> [isize; D] {
        let position = self.position(image.cell);
        by_axis!(D, |axis| position[axis] as isize
            + isize::from(image.wraps[axis]) * self.cells[axis] as isize)
    }

    #[inline]
    pub fn node(&self, cell: u32, corner: usize) -> u32 {
        let position = self.position(cell);
        let offset = corner_offset::<D>(corner);
        flatten(by_axis!(D, |axis| position[axis] + offset[axis]), self.nodes()) as u32
    }

    #[inline(always)]
    pub fn across(&self, mut image: CellImage<D>, face: usize) -> Across<D> {
        let [axis, end] = side_of(face);
        let step = 2 * end as isize - 1;
        let mut position = self.position(image.cell);
        let next = position[axis] as isize + step;
        let Some(wrapped) = self.wrap(axis, next) else {
            return self.kind(face).map_or(Across::GhostEdge, Across::Boundary);
        };
        if wrapped as isize != next && !self.joined[axis] {
            image.wraps[axis] += step as i16;
        }
        position[axis] = wrapped;
        Across::Cell(CellImage { cell: self.index(position), ..image })
    }

    /// Visits the cells that share a node with `cell`: the ring in its own layer, then any layers below and above.
    #[inline(always)]
    pub fn around(&self, cell: u32, mut visit: impl FnMut(u32)) {
        let position = self.position(cell);
        for layer in [0, -1, 1].into_iter().take(if D == 3 { 3 } else { 1 }) {
            for [di, dj] in AROUND.into_iter().chain((layer != 0).then_some([0, 0])) {
                let step = [di, dj, layer];
                if let Some(other) = self.cell_at(by_axis!(D, |axis| position[axis] as isize + step[axis])) {
                    visit(other);
                }
            }
        }
    }

    pub fn outer_faces<E>(&self, mut visit: impl FnMut(Face) -> Result<(), E>) -> Result<(), E> {
        for axis in (0..D).filter(|&axis| !self.is_periodic(axis)) {
            let mut side = self.cells;
            side[axis] = 1;
            for (face, end) in faces_of(axis).into_iter().zip([0, self.cells[axis] - 1]) {
                for number in 0..side.iter().product() {
                    let mut position = unflatten(number, side);
                    position[axis] = end;
                    visit(Face { cell: self.index(position), number: face as u32 })?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub fn is_in(&self, cell: u32, region: Region) -> bool {
        let position = self.position(cell);
        (0..D).all(|axis| self.span(axis, region).contains(&position[axis]))
    }

    pub fn ghost_layers(&self) -> Option<usize> {
        self.ghosts.into_iter().flatten().filter(|&layers| layers > 0).min()
    }

    #[inline]
    pub fn margin(&self, cell: u32) -> usize {
        let position = self.position(cell);
        let to_sides = (0..D).flat_map(|axis| {
            [position[axis], self.cells[axis] - 1 - position[axis]].into_iter().zip(self.ghosts[axis])
        });
        to_sides.filter(|&(_, layers)| layers > 0).map(|(cells, _)| cells).min().unwrap_or(usize::MAX)
    }
}
