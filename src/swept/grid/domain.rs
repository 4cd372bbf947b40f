//! Which indices of a grid are real cells, and what stands beyond them.
//!
//! Past a side that is not periodic stand *outside* cells. They have no volume, and the values of the real cell that
//! they adjoin, which is what flows in through an open side.

use std::ops::Range;

use crate::arrays::indices::{flatten, unflatten};
use crate::base::lanes::Real;
use crate::geometry::point::by_axis;
use crate::mesh::adjacency::Region;
use crate::mesh::boundary::Boundary;
use crate::mesh::grid::{Grid, faces_of};
use crate::mesh::nodes::NodeCoordinates;

/// What a position of a tile is, as a number that a vector can hold.
pub(super) mod kind {
    /// A real cell that the tile writes.
    pub const OWN: f64 = 2.0;
    pub const REAL: f64 = 1.0;
    pub const OPEN: f64 = 0.5;
    pub const WALL: f64 = 0.0;
    pub const MIRROR: f64 = -0.25;
}

#[inline(always)]
pub(super) fn is_real<V: Real>(kind: V) -> V::Mask {
    V::splat(kind::REAL).le(kind)
}

#[inline(always)]
pub(super) fn is_own<V: Real>(kind: V) -> V::Mask {
    V::splat(kind::OWN).le(kind)
}

/// Where material may cross the face between two positions: one is real, and the other is real or open.
#[inline(always)]
pub(super) fn is_passable<V: Real>(one: V, other: V) -> V::Mask {
    V::splat(kind::REAL * kind::OPEN).le(one * other)
}

/// A box of indices, from `low` up to but not including `high`.
#[derive(Clone, Copy)]
pub(super) struct IndexBox<const D: usize> {
    pub low: [isize; D],
    pub high: [isize; D],
}

impl<const D: usize> IndexBox<D> {
    pub fn of(range: impl Fn(usize) -> Range<isize>) -> Self {
        Self { low: by_axis!(D, |axis| range(axis).start), high: by_axis!(D, |axis| range(axis).end) }
    }

    #[inline(always)]
    pub fn range(&self, axis: usize) -> Range<isize> {
        self.low[axis]..self.high[axis]
    }

    #[inline(always)]
    pub fn extent(&self) -> [usize; D] {
        by_axis!(D, |axis| self.range(axis).len())
    }

    pub fn grown(&self, by: isize) -> Self {
        Self::of(|axis| self.low[axis] - by..self.high[axis] + by)
    }

    pub fn within(&self, other: &Self) -> Self {
        Self::of(|axis| self.low[axis].max(other.low[axis])..self.high[axis].min(other.high[axis]))
    }

    /// The least box that contains both.
    pub fn around(&self, other: &Self) -> Self {
        Self::of(|axis| self.low[axis].min(other.low[axis])..self.high[axis].max(other.high[axis]))
    }

    /// Whether it has any of the row through these indices.
    #[inline(always)]
    pub fn has_row(&self, at: [isize; D]) -> bool {
        (1..D).all(|axis| self.range(axis).contains(&at[axis]))
    }

    /// The first indices of each row.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = [isize; D]> + Clone + use<D> {
        let low = self.low;
        let mut extent = self.extent();
        extent[0] = extent[0].min(1);
        (0..extent.iter().product()).map(move |row| {
            let offset = unflatten(row, extent);
            by_axis!(D, |axis| low[axis] + offset[axis] as isize)
        })
    }
}

/// Indices that are known not to be negative.
#[inline(always)]
pub(super) fn unsigned<const D: usize>(at: [isize; D]) -> [usize; D] {
    by_axis!(D, |axis| at[axis] as usize)
}

pub(super) struct Domain<'a, const D: usize> {
    pub grid: &'a Grid<D>,
    /// All cells but ghosts that are reflected across an axis of revolution.
    pub real: IndexBox<D>,
    /// The [`kind`] of the outside cells at each end of each axis.
    sides: [[f64; 2]; D],
    pub revolved: bool,
}

impl<'a, const D: usize> Domain<'a, D> {
    /// `radii` are the old nodes in r-z geometry.
    pub fn new(grid: &'a Grid<D>, radii: Option<&NodeCoordinates<D>>) -> Self {
        let mut real = IndexBox::of(|axis| 0..grid.cells[axis] as isize);
        let mut sides = by_axis!(D, |axis| faces_of(axis).map(|face| match grid.kind(face) {
            Some(Boundary::Open) => kind::OPEN,
            Some(Boundary::Mirror) => kind::MIRROR,
            _ => kind::WALL,
        }));
        let owned =
            IndexBox::<D>::of(|axis| grid.owned(axis).start as isize..grid.owned(axis).end as isize + 1);
        for axis in (0..D).filter(|_| radii.is_some()) {
            let is_reflected = |&line: &isize| {
                let nodes =
                    IndexBox::<D>::of(
                        |other| if other == axis { line..line + 1 } else { owned.range(other) },
                    );
                nodes.rows().any(|first| {
                    let first = flatten(unsigned(first), grid.nodes());
                    radii.is_some_and(|radii| {
                        radii[0][first..][..nodes.range(0).len()].iter().any(|&r| r < 0.0)
                    })
                })
            };
            if let Some(line) = (0..owned.low[axis]).rfind(is_reflected) {
                real.low[axis] = line + 1;
                sides[axis][0] = kind::MIRROR;
            }
            if let Some(line) = (owned.high[axis]..=real.high[axis]).find(is_reflected) {
                real.high[axis] = line - 1;
                sides[axis][1] = kind::MIRROR;
            }
        }
        Self { grid, real, sides, revolved: radii.is_some() }
    }

    /// The real cells of a region.
    pub fn cells(&self, region: Region) -> IndexBox<D> {
        let span = |axis| self.grid.span(axis, region);
        IndexBox::of(|axis| span(axis).start as isize..span(axis).end as isize).within(&self.real)
    }

    /// The real cells whose pieces are all known: all but the outermost ghosts.
    pub fn complete_cells(&self) -> IndexBox<D> {
        let inner = |axis: usize| {
            let [low, high] = faces_of(axis).map(|face| isize::from(self.grid.kind(face).is_none()));
            low..self.grid.cells[axis] as isize - high
        };
        IndexBox::of(inner).within(&self.real)
    }

    /// The [`kind`] of the cells with this index along an axis, if they are outside.
    #[inline]
    pub fn outside_kind(&self, axis: usize, index: isize) -> Option<f64> {
        match index {
            _ if self.real.range(axis).contains(&index) || self.grid.is_periodic(axis) => None,
            _ if index == self.real.low[axis] - 1 => Some(self.sides[axis][0]),
            _ if index == self.real.high[axis] => Some(self.sides[axis][1]),
            _ => Some(kind::WALL),
        }
    }

    /// The index along an axis of the real cell, or node, whose value stands at `index`.
    #[inline]
    pub fn source(&self, axis: usize, index: isize, is_node: bool) -> isize {
        let Range { start, end } = self.real.range(axis);
        match index {
            _ if (start..end).contains(&index) => index,
            _ if self.grid.is_periodic(axis) => index.rem_euclid(end),
            _ => index.clamp(start, end - isize::from(!is_node)),
        }
    }
}
