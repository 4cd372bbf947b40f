//! The rows that a sweep of the overlap method keeps in cache.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::moments::{Shape, Symmetric};
use crate::mesh::point::Point;
use crate::mesh::tiling::rows::{Ring, Row, by_field};
use crate::reconstruct::limiter::Profile;
use crate::transfer::parcel::Parcel;

by_field! {
    Symmetric { xx, xy, yy }
    Shape { volume, centroid, spread }
    Profile { mean, slope, range }
    Parcel { volume, amount, moment }
}

/// Old means, with NaN for a cell that takes no part: outside the grid, flat, or massless for a tracer.
pub(super) type Values = Ring<Row, 5>;

/// The parcels of a donor: eight in the order of [`crate::mesh::grid::AROUND`], then the one that stays.
pub(super) const PARCELS: usize = 9;
pub(super) const OWN: usize = PARCELS - 1;

/// What the tracers of one row of donors share.
#[derive(Default)]
pub(super) struct TracerGeometry {
    pub weights: [Point<Row>; 4],
    /// From the centre of mass.
    pub corners: [Point<Row>; 4],
    pub piece_centres: [Point<Row>; PARCELS],
}

#[derive(Default)]
pub(super) struct Rows {
    pub old_nodes: Ring<Point<Row>, 4>,
    pub new_nodes: Ring<Point<Row>, 4>,
    pub shapes: Ring<Shape<Row>, 3>,
    pub values: Values,
    /// For the sharp limiters: 1 for a donor whose pieces are all on the fast route, else 0.
    pub complete: Row,
    pub ranges: Ring<Range<Row>, 3>,
    pub parcels: Ring<[Parcel<Row>; PARCELS], 3>,
    pub for_tracers: TracerGeometry,
}

#[derive(Default)]
pub(super) struct TracerRows {
    pub values: Values,
    pub profiles: Ring<Profile<Row>, 3>,
}
