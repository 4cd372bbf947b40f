//! The rows that a pass of the overlap method keeps in cache, and windows on them.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::moments::Shape;
use crate::geometry::point::Point;
use crate::mesh::grid::{ACROSS, CORNERS};
use crate::reconstruct::limiter::Profile;
use crate::reconstruct::piecewise::{Balance, Portion};
use crate::tiling::rows::{Ring, Row, by_field};
use crate::transfer::parcel::Parcel;

by_field! {
    Shape { volume, centroid, covariance }
    Profile { mean, slope, range }
    Parcel { volume, amount, moment }
    Portion { share, centre }
    Balance { shift, scale }
}

/// The parcels of a donor: eight in the order of [`crate::mesh::grid::AROUND`], then the one that stays.
pub(super) const PARCELS: usize = 9;
pub(super) const OWN: usize = PARCELS - 1;

/// One quantity.
#[derive(bytemuck::Zeroable)]
pub(super) struct FieldRows {
    /// Old means, with NaN for a cell that takes no part: outside the grid, flat, or massless for a tracer.
    pub values: Ring<Row, 5>,
    pub profiles: Ring<Profile<Row>, 3>,
    /// For a quantity that is bounded piece by piece.
    pub balances: Ring<Balance<Row>, 3>,
    /// New means. Many arrays written a vector at a time would fight over the same lines of cache.
    pub results: Row,
}

/// The geometry that turns means into a limited slope.
#[derive(bytemuck::Zeroable)]
pub(super) struct Stencil<V> {
    /// On the difference to the neighbour across each edge; zero for one that takes no part.
    pub weights: [Point<V>; 4],
    /// From the point at which the cell has its mean.
    pub corners: [Point<V>; 4],
}

#[derive(bytemuck::Zeroable)]
pub(super) struct Rows {
    pub old_nodes: Ring<Point<Row>, 4>,
    pub new_nodes: Ring<Point<Row>, 4>,
    pub shapes: Ring<Shape<Row>, 3>,
    pub density: FieldRows,
    pub centres_of_mass: Point<Row>,
    pub tracer_stencil: Stencil<Row>,
    pub parcels: Ring<[Parcel<Row>; PARCELS], 3>,
    /// One over each new cell's mass, or zero in vacuum.
    pub per_mass: Row,
    /// 1 where a new cell's only piece is the whole old cell with the same index, and 0 elsewhere.
    pub unchanged: Row,
}

/// For the piecewise limiters: each donor's pieces, first by volume and then by mass.
#[derive(bytemuck::Zeroable)]
pub(super) struct PortionRows(pub Ring<[Portion<Row>; PARCELS], 3>);

/// The nodes near a vector of cells, by their offset from the first corner.
#[derive(Clone, Copy)]
pub(super) struct NodeWindow<'a> {
    rows: [&'a Point<Row>; 4],
    k: usize,
}

impl<'a> NodeWindow<'a> {
    #[inline(always)]
    pub fn new(nodes: &'a Ring<Point<Row>, 4>, j: isize, k: usize) -> Self {
        Self { rows: [&nodes[j - 1], &nodes[j], &nodes[j + 1], &nodes[j + 2]], k }
    }

    #[inline(always)]
    pub fn at<V: Real>(&self, [di, dj]: [isize; 2]) -> Point<V> {
        self.rows[(dj + 1) as usize].get(self.k.wrapping_add_signed(di))
    }

    /// From the first corner to another.
    #[inline(always)]
    pub fn corner<V: Real>(&self, corner: usize) -> Point<V> {
        if corner == 0 { Point::zero() } else { self.at(CORNERS[corner]) - self.at([0, 0]) }
    }

    /// The step from a corner in the direction that an edge faces.
    #[inline(always)]
    pub fn step<V: Real>(&self, corner: usize, facing: usize) -> Point<V> {
        let [i, j] = CORNERS[corner];
        let [di, dj] = ACROSS[facing % 4];
        self.at([i + di, j + dj]) - self.at([i, j])
    }
}

/// The means near a vector of cells.
#[derive(Clone, Copy)]
pub(super) struct ValueWindow<'a> {
    rows: [&'a Row; 5],
    k: usize,
}

impl<'a> ValueWindow<'a> {
    #[inline(always)]
    pub fn new(values: &'a Ring<Row, 5>, j: isize, k: usize) -> Self {
        Self { rows: [&values[j - 2], &values[j - 1], &values[j], &values[j + 1], &values[j + 2]], k }
    }

    #[inline(always)]
    pub fn at<V: Real>(&self, [di, dj]: [isize; 2]) -> V {
        self.rows[(dj + 2) as usize].get(self.k.wrapping_add_signed(di))
    }

    /// `range`, widened by the ring of cells `distance` steps away.
    #[inline(always)]
    pub fn widen<V: Real>(&self, mut range: Range<V>, distance: isize) -> Range<V> {
        // Two ranges halve the chain of dependent steps.
        let mut other = range;
        for along in -distance..distance {
            range.include(self.at([along, -distance]));
            other.include(self.at([distance, along]));
            range.include(self.at([-along, distance]));
            other.include(self.at([-distance, -along]));
        }
        range.join(other)
    }
}
