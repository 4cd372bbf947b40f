//! The topology of a logically rectangular grid.
//!
//! Cell `(i, j)` has nodes `(i, j)`, `(i+1, j)`, `(i+1, j+1)`, `(i, j+1)` as corners 0 to 3.

use std::ops::Range;

use super::boundary::{Boundary, Side};
use super::frame::Nodes;
use super::point::Point;
use super::topology::{Across, Face, MAX_COUNT, Site};
use crate::base::error::{Result, ensure};
use crate::base::strided::Extent;

/// From a cell to the node at each corner.
pub(crate) const CORNERS: [[isize; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 1]];

/// From a cell to the cell across each edge.
pub(crate) const ACROSS: [[isize; 2]; 4] = [[0, -1], [1, 0], [0, 1], [-1, 0]];

/// From a cell or node to its eight neighbours, anticlockwise: past corner 0, across edge 0, and so on.
pub(crate) const AROUND: [[isize; 2]; 8] =
    [[-1, -1], [0, -1], [1, -1], [1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0]];

/// The edges that face the low and the high side of each axis.
pub(crate) const ENDS: [[usize; 2]; 2] = [[3, 1], [0, 2]];

#[derive(Debug, Clone)]
pub(crate) struct Grid {
    /// Ghosts included.
    pub cells: Extent,
    /// By edge, as in [`Side::BY_EDGE`].
    kinds: [Boundary; 4],
    ghosts: [usize; 4],
    /// Periodic sides that coincide, as in a full ring. Such an axis has no images.
    pub joined: [bool; 2],
    pub(super) owns_rim: bool,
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
            kinds: [Boundary::Closed; 4],
            ghosts: [0; 4],
            joined: [false; 2],
            owns_rim: false,
        })
    }

    /// Returns whether anything changed.
    pub fn set_boundary(&mut self, side: Side, kind: Boundary) -> bool {
        side.edges()
            .fold(false, |changed, edge| changed | (std::mem::replace(&mut self.kinds[edge], kind) != kind))
    }

    /// Returns whether anything changed.
    pub fn set_ghosts(&mut self, side: Side, layers: usize) -> Result<bool> {
        let mut ghosts = self.ghosts;
        side.edges().for_each(|edge| ghosts[edge] = layers);
        for (axis, [low, high]) in ENDS.into_iter().enumerate() {
            let (name, count, low, high) = (["nx", "ny"][axis], self.cells[axis], ghosts[low], ghosts[high]);
            ensure!(
                low.saturating_add(high) < count,
                BadSize,
                "layers: {low} + {high} ghost layers leave no owned cell of {name} = {count}, which counts them"
            );
        }
        Ok(std::mem::replace(&mut self.ghosts, ghosts) != ghosts)
    }

    /// The kind of the side that `edge` faces; `None` if ghost cells stand in for a boundary there.
    #[inline]
    pub fn kind(&self, edge: usize) -> Option<Boundary> {
        (self.ghosts[edge] == 0).then_some(self.kinds[edge])
    }

    #[inline]
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.kind(ENDS[axis][0]) == Some(Boundary::Periodic)
    }

    pub fn check_periodic_pairs(&self) -> Result {
        for edge in 0..4 {
            let opposite = (edge + 2) % 4;
            ensure!(
                self.kind(edge) != Some(Boundary::Periodic) || self.kind(opposite) == self.kind(edge),
                NotPeriodic,
                "side {} is periodic, so side {} must be periodic too, and have no ghost layers",
                Side::BY_EDGE[edge].name(),
                Side::BY_EDGE[opposite].name()
            );
        }
        Ok(())
    }

    pub fn nodes(&self) -> Extent {
        self.cells.map(|count| count + 1)
    }

    /// The indices of the cells that are not ghosts.
    #[inline]
    pub fn owned(&self, axis: usize) -> Range<usize> {
        self.within(axis, usize::from(self.owns_rim))
    }

    /// The indices of the host's own cells and of so many rings of ghosts.
    #[inline]
    pub fn within(&self, axis: usize, rings: usize) -> Range<usize> {
        let [low, high] = ENDS[axis].map(|edge| self.ghosts[edge].saturating_sub(rings));
        low..self.cells[axis] - high
    }

    #[inline(always)]
    pub fn index(&self, [i, j]: [usize; 2]) -> u32 {
        (j * self.cells[0] + i) as u32
    }

    #[inline(always)]
    pub fn position(&self, cell: u32) -> [usize; 2] {
        let nx = self.cells[0] as u32;
        [(cell % nx) as usize, (cell / nx) as usize]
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

    /// The real cell that `(i, j)` stands for, if any.
    #[inline(always)]
    pub fn cell_at(&self, i: isize, j: isize) -> Option<u32> {
        Some(self.index([self.wrap(0, i)?, self.wrap(1, j)?]))
    }

    /// The position of any node: past a periodic side an image, and past any other side nowhere.
    #[inline(always)]
    pub fn point(&self, nodes: &Nodes, i: isize, j: isize) -> Point {
        let [nx, ny] = self.cells;
        if i as usize <= nx && j as usize <= ny {
            nodes.at(j as usize * (nx + 1) + i as usize)
        } else if self.kinds.contains(&Boundary::Periodic) {
            self.point_outside(nodes, [i, j])
        } else {
            Point::NOWHERE
        }
    }

    /// Each grid line has its own period, so that the bits do not depend on how the grid is split.
    #[inline(never)]
    fn point_outside(&self, nodes: &Nodes, index: [isize; 2]) -> Point {
        let axis = usize::from(index[0] as usize <= self.cells[0]);
        if !self.is_periodic(axis) {
            return Point::NOWHERE;
        }
        let count = self.cells[axis] as isize;
        let periods = (index[axis] - isize::from(index[axis] > 0)).div_euclid(count);
        let on_line = |along: isize| match axis {
            0 => self.point(nodes, along, index[1]),
            _ => self.point(nodes, index[0], along),
        };
        on_line(index[axis] - periods * count) + (on_line(count) - on_line(0)) * periods as f64
    }

    /// The indices of a site, which run past the grid for an image.
    #[inline(always)]
    pub fn indices(&self, site: Site) -> [isize; 2] {
        let [i, j] = self.position(site.cell);
        let [nx, ny] = self.cells.map(|count| count as isize);
        [i as isize + isize::from(site.image[0]) * nx, j as isize + isize::from(site.image[1]) * ny]
    }

    #[inline]
    pub fn node(&self, cell: u32, corner: usize) -> u32 {
        let ([i, j], [di, dj]) = (self.position(cell), CORNERS[corner]);
        ((j + dj as usize) * (self.cells[0] + 1) + i + di as usize) as u32
    }

    #[inline(always)]
    pub fn across(&self, mut site: Site, edge: usize) -> Across {
        let axis = 1 - edge % 2;
        let (mut position, step) = (self.position(site.cell), ACROSS[edge][axis]);
        let next = position[axis] as isize + step;
        let Some(wrapped) = self.wrap(axis, next) else {
            return self.kind(edge).map_or(Across::Cut, Across::Boundary);
        };
        if wrapped as isize != next && !self.joined[axis] {
            site.image[axis] += step as i16;
        }
        position[axis] = wrapped;
        Across::Cell(Site { cell: self.index(position), ..site })
    }

    #[inline(always)]
    pub fn around(&self, cell: u32, mut visit: impl FnMut(u32)) {
        let [i, j] = self.position(cell);
        for [di, dj] in AROUND {
            if let Some(neighbour) = self.cell_at(i as isize + di, j as isize + dj) {
                visit(neighbour);
            }
        }
    }

    pub fn outer_faces<E>(&self, mut visit: impl FnMut(Face) -> Result<(), E>) -> Result<(), E> {
        for axis in (0..2).filter(|&axis| !self.is_periodic(axis)) {
            for (edge, end) in ENDS[axis].into_iter().zip([0, self.cells[axis] - 1]) {
                for along in 0..self.cells[1 - axis] {
                    let cell = self.index(if axis == 0 { [end, along] } else { [along, end] });
                    visit(Face { cell, edge: edge as u32 })?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub fn owns(&self, cell: u32) -> bool {
        let [i, j] = self.position(cell);
        self.owned(0).contains(&i) && self.owned(1).contains(&j)
    }

    #[inline]
    pub fn is_within_rim(&self, cell: u32) -> bool {
        let [i, j] = self.position(cell);
        self.within(0, 1).contains(&i) && self.within(1, 1).contains(&j)
    }

    pub fn ghost_layers(&self) -> Option<usize> {
        self.ghosts.into_iter().filter(|&layers| layers > 0).min()
    }

    #[inline]
    pub fn margin(&self, cell: u32) -> usize {
        let ([i, j], [nx, ny]) = (self.position(cell), self.cells);
        let to_side = [j, nx - 1 - i, ny - 1 - j, i];
        (0..4).filter(|&edge| self.ghosts[edge] > 0).map(|edge| to_side[edge]).min().unwrap_or(usize::MAX)
    }
}
