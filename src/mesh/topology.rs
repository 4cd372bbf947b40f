//! Which cells there are and how they join, for either kind of mesh.

use std::fmt;

use super::boundary::Boundary;
use super::grid::Grid;
use super::polygons::Polygons;
use crate::base::error::{Result, ensure};
use crate::base::strided::Extent;

/// The most nodes, cells or cell corners of a mesh.
pub(crate) const MAX_COUNT: usize = i32::MAX as usize;

/// A cell, or one of its periodic images.
#[derive(Debug, Clone, Copy, Eq)]
pub(crate) struct Site {
    pub cell: u32,
    /// Periods along `i` and `j`.
    pub image: [i16; 2],
}

impl Site {
    /// One word, so that a list of sites is searched without branches.
    #[inline(always)]
    fn key(self) -> i64 {
        i64::from(self.image[1]) << 48 | i64::from(self.image[0] as u16) << 32 | i64::from(self.cell)
    }
}

impl PartialEq for Site {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl From<u32> for Site {
    #[inline]
    fn from(cell: u32) -> Self {
        Self { cell, image: [0; 2] }
    }
}

/// What lies across an edge of a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Across {
    Cell(Site),
    /// The edge of the problem. Never `Periodic`.
    Boundary(Boundary),
    /// The outer edge of the ghost cells.
    Cut,
    /// The edge joins a node to itself.
    Nothing,
}

/// An edge of a cell.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Face {
    pub cell: u32,
    pub edge: u32,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a handle has one, and inner loops read it")]
pub(crate) enum Topology {
    Grid(Grid),
    Polygons(Polygons),
}

macro_rules! either {
    ($topology:expr, $mesh:ident => $body:expr) => {
        match $topology {
            Topology::Grid($mesh) => $body,
            Topology::Polygons($mesh) => $body,
        }
    };
}

impl Topology {
    pub fn grid(&self) -> Option<&Grid> {
        match self {
            Self::Grid(grid) => Some(grid),
            Self::Polygons(_) => None,
        }
    }

    /// The extent of the host's cell arrays. Cells are numbered with `i` fastest.
    #[inline]
    pub fn cells(&self) -> Extent {
        either!(self, mesh => mesh.cells)
    }

    /// The extent of the host's node arrays.
    pub fn nodes(&self) -> Extent {
        either!(self, mesh => mesh.nodes())
    }

    pub fn cell_count(&self) -> usize {
        self.cells().iter().product()
    }

    /// Where a cell is in the host's arrays.
    #[inline(always)]
    pub fn position(&self, cell: u32) -> [usize; 2] {
        match self.cells() {
            [_, 1] => [cell as usize, 0],
            [ni, _] => [(cell % ni as u32) as usize, (cell / ni as u32) as usize],
        }
    }

    #[inline(always)]
    pub fn corner_count(&self, cell: u32) -> usize {
        match self {
            Self::Grid(_) => 4,
            Self::Polygons(polygons) => polygons.nodes_of(cell).len(),
        }
    }

    /// The node at a corner of a cell.
    #[inline]
    pub fn node(&self, cell: u32, corner: usize) -> u32 {
        either!(self, mesh => mesh.node(cell, corner))
    }

    #[inline(always)]
    pub fn across(&self, site: Site, edge: usize) -> Across {
        either!(self, mesh => mesh.across(site, edge))
    }

    /// Visits the other cells that share a node with `cell`, some perhaps twice. A loop over all cells should
    /// take [`near`](Self::near) and [`hubs`](Self::hubs) instead, or it is quadratic in the cells at a node.
    #[inline(always)]
    pub fn around(&self, cell: u32, visit: impl FnMut(u32)) {
        either!(self, mesh => mesh.around(cell, visit))
    }

    /// [`around`](Self::around), less most of the cells at hubs: nodes that very many cells share.
    #[inline(always)]
    pub fn near(&self, cell: u32, visit: impl FnMut(u32)) {
        match self {
            Self::Grid(grid) => grid.around(cell, visit),
            Self::Polygons(polygons) => polygons.near(cell, visit),
        }
    }

    /// [`around`](Self::around), less the cells of hubs that an earlier call has done.
    pub fn around_once(&self, cell: u32, is_hub_done: &mut [bool], visit: impl FnMut(u32)) {
        match self {
            Self::Grid(grid) => grid.around(cell, visit),
            Self::Polygons(polygons) => polygons.around_once(cell, is_hub_done, visit),
        }
    }

    /// The numbers of the hubs among a cell's nodes.
    #[inline(always)]
    pub fn hubs(&self, cell: u32) -> &[u32] {
        match self {
            Self::Grid(_) => &[],
            Self::Polygons(polygons) => polygons.hubs(cell),
        }
    }

    /// The cells of each hub in turn.
    pub fn hub_cells(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        let polygons = match self {
            Self::Grid(_) => None,
            Self::Polygons(polygons) => Some(polygons),
        };
        (0..polygons.map_or(0, Polygons::hub_count))
            .map(move |hub| polygons.map_or(&[][..], |it| it.hub_cells(hub)))
    }

    /// Visits the faces with no cell across them, in a fixed order.
    pub fn outer_faces<E>(&self, visit: impl FnMut(Face) -> Result<(), E>) -> Result<(), E> {
        either!(self, mesh => mesh.outer_faces(visit))
    }

    /// The nodes that no cell has, in order.
    pub fn unused_nodes(&self) -> &[u32] {
        match self {
            Self::Grid(_) => &[],
            Self::Polygons(polygons) => polygons.unused_nodes(),
        }
    }

    /// A number that is the same for cells that are joined by way of edges.
    #[inline]
    pub fn part(&self, cell: u32) -> u32 {
        match self {
            Self::Grid(_) => 0,
            Self::Polygons(polygons) => polygons.part(cell),
        }
    }

    pub fn part_count(&self) -> usize {
        match self {
            Self::Grid(_) => 1,
            Self::Polygons(polygons) => polygons.part_count(),
        }
    }

    /// Not a ghost.
    #[inline]
    pub fn owns(&self, cell: u32) -> bool {
        either!(self, mesh => mesh.owns(cell))
    }

    /// Not a ghost, or in the *rim*: the first ring of ghosts, which share nodes with owned cells.
    #[inline]
    pub fn is_within_rim(&self, cell: u32) -> bool {
        either!(self, mesh => mesh.is_within_rim(cell))
    }

    /// Counts the rim as owned, or no longer, so that a transfer writes it too.
    pub fn own_rim(&mut self, owns: bool) {
        either!(self, mesh => mesh.owns_rim = owns);
    }

    /// The fewest ghost layers on any side that has them.
    pub fn ghost_layers(&self) -> Option<usize> {
        either!(self, mesh => mesh.ghost_layers())
    }

    pub fn check_ghost_layers(&self, needed: usize) -> Result {
        let layers = self.ghost_layers().unwrap_or(needed);
        ensure!(
            layers >= needed,
            TooFewGhosts,
            "ghost layers: there are {layers}, and these options need {needed}"
        );
        Ok(())
    }

    /// How many whole rings of cells lie between `cell` and the outer edge of the ghosts.
    #[inline]
    pub fn margin(&self, cell: u32) -> usize {
        either!(self, mesh => mesh.margin(cell))
    }

    /// Orders cells in the same way in every part of a split mesh.
    #[inline(always)]
    pub fn rank(&self, site: Site) -> i64 {
        match self {
            Self::Grid(_) => site.key(),
            Self::Polygons(polygons) => polygons.rank(site.cell),
        }
    }

    /// Whether the host indexes this mesh by `(i, j)`.
    pub fn is_structured(&self) -> bool {
        self.nodes()[1] > 1
    }

    /// "cell (3, 7)" or "cell 12", counted from `base`.
    pub fn cell_name(&self, cell: u32, base: usize) -> Place {
        Place { noun: "cell", position: self.position(cell), structured: self.is_structured(), base }
    }

    pub fn node_name(&self, node: u32, base: usize) -> Place {
        let (node, ni) = (node as usize, self.nodes()[0]);
        Place { noun: "node", position: [node % ni, node / ni], structured: self.is_structured(), base }
    }
}

/// A cell or node as the host would name it.
pub(crate) struct Place {
    noun: &'static str,
    position: [usize; 2],
    structured: bool,
    base: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (noun, [i, j]) = (self.noun, self.position.map(|index| index + self.base));
        if self.structured { write!(out, "{noun} ({i}, {j})") } else { write!(out, "{noun} {i}") }
    }
}
