//! The rows that a sweep keeps in cache.
//!
//! Every row has the same fixed length, so the compiler finds each at a constant offset and checks an
//! index once. Lanes past a tile's edge hold leftovers; they are computed like the rest, and never stored.

use std::ops::{Index, IndexMut};

use crate::base::lanes::{MAX_LANES, Real};
use crate::mesh::moments::{Shape, Symmetric};
use crate::mesh::point::Point;
use crate::reconstruct::limiter::{Profile, Range};
use crate::transfer::parcel::Parcel;

/// Wide enough that the host's rows stream well, and narrow enough that a batch stays in level-2 cache.
pub(super) const MAX_WIDTH: usize = 256;

/// The column of a tile's first cell. The first donor, just before it, then starts a cache line.
pub(super) const FIRST: usize = MAX_LANES + 1;

/// An odd number of cache lines, so that the rows spread over the cache's sets.
const LEN: usize = MAX_WIDTH + 5 * MAX_LANES;

/// The first column of each vector that covers a tile of this width, and `halo` columns on each side.
#[inline(always)]
pub(super) fn vectors<V: Real>(width: usize, halo: usize) -> impl Iterator<Item = usize> {
    let start = if halo == 0 { FIRST } else { (FIRST - halo) / V::LANES * V::LANES };
    (0..(FIRST + width.min(MAX_WIDTH) + halo - start).div_ceil(V::LANES))
        .map(move |number| start + number * V::LANES)
}

#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Row(pub [f64; LEN]);

impl Default for Row {
    fn default() -> Self {
        Self([f64::NAN; LEN])
    }
}

impl Row {
    #[inline(always)]
    pub fn get<V: Real>(&self, k: usize) -> V {
        V::load(&self.0[k..k + V::LANES])
    }

    #[inline(always)]
    pub fn set<V: Real>(&mut self, k: usize, value: V) {
        value.store(&mut self.0[k..k + V::LANES]);
    }
}

/// Gives a struct of rows the `get` and `set` of a row, field by field.
macro_rules! by_field {
    ($($type:ident { $($field:ident),+ })+) => {$(
        impl $type<Row> {
            #[inline(always)]
            pub(super) fn get<V: Real>(&self, k: usize) -> $type<V> {
                $type { $($field: self.$field.get(k)),+ }
            }

            #[inline(always)]
            pub(super) fn set<V: Real>(&mut self, k: usize, value: $type<V>) {
                $(self.$field.set(k, value.$field);)+
            }
        }
    )+};
}
by_field! {
    Point { x, y }
    Symmetric { xx, xy, yy }
    Shape { volume, centroid, spread }
    Range { low, high }
    Profile { mean, slope, range }
    Parcel { volume, amount, moment }
}

/// The last `N` rows of something, indexed by the grid's `j`.
pub(super) struct Ring<T, const N: usize>([T; N]);

impl<T: Default, const N: usize> Default for Ring<T, N> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| T::default()))
    }
}

impl<T, const N: usize> Index<isize> for Ring<T, N> {
    type Output = T;
    #[inline(always)]
    fn index(&self, j: isize) -> &T {
        &self.0[j.rem_euclid(N as isize) as usize]
    }
}

impl<T, const N: usize> IndexMut<isize> for Ring<T, N> {
    #[inline(always)]
    fn index_mut(&mut self, j: isize) -> &mut T {
        &mut self.0[j.rem_euclid(N as isize) as usize]
    }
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
