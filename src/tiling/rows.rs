//! The rows that a pass keeps in cache.
//!
//! Every row has the same fixed length, so the compiler finds each at a constant offset and checks an
//! index once. Lanes past a tile's edge hold leftovers; they are computed like the rest, and never stored.

use std::ops::{Index, IndexMut};

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::TryGrow;
use crate::base::range::Range;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;

/// Wide enough that the host's rows stream well, and narrow enough that a batch stays in level-2 cache.
pub(crate) const MAX_WIDTH: usize = 256;

/// The column of a tile's first cell. The next column starts a cache line, which suits a pass whose
/// results lag one column behind its loads. A vector in the halo still has columns to its left.
pub(crate) const FIRST: usize = 2 * MAX_LANES - 1;

/// The most rows of a [`Ring`].
pub(super) const MAX_RING: usize = 5;

/// An odd number of cache lines, so that the rows spread over the cache's sets.
const LEN: usize = MAX_WIDTH + 5 * MAX_LANES;

/// The first column of each vector that covers a tile of this width, and `halo` columns on each side.
#[inline(always)]
pub(crate) fn vectors<V: Real>(width: usize, halo: usize) -> impl Iterator<Item = usize> {
    let start = if halo == 0 { FIRST } else { (FIRST - halo) / V::LANES * V::LANES };
    (0..(FIRST + width.min(MAX_WIDTH) + halo - start).div_ceil(V::LANES))
        .map(move |number| start + number * V::LANES)
}

#[derive(Zeroable)]
#[repr(align(64))]
pub(crate) struct Row(pub [f64; LEN]);

/// The first `len` of `items`, adding zeroed ones as needed. A struct of rows is too large for a host's stack,
/// so it is made in place.
pub(crate) fn zeroed<T: Zeroable>(items: &mut Vec<T>, len: usize) -> Result<&mut [T]> {
    let present = items.len();
    let missing = len.saturating_sub(items.len());
    items.make_room(missing)?;
    // SAFETY: there is room for the missing items, and zero bits are a valid `T`.
    unsafe {
        items.as_mut_ptr().add(present).write_bytes(0, missing);
        items.set_len(present + missing);
    }
    Ok(&mut items[..len])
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
            pub(crate) fn get<V: Real>(&self, k: usize) -> $type<V> {
                $type { $($field: self.$field.get(k)),+ }
            }

            #[inline(always)]
            pub(crate) fn set<V: Real>(&mut self, k: usize, value: $type<V>) {
                $(self.$field.set(k, value.$field);)+
            }
        }
    )+};
}
pub(crate) use by_field;

by_field! {
    Range { low, high }
}

impl Point<Row> {
    #[inline(always)]
    pub(crate) fn get<V: Real>(&self, k: usize) -> Point<V> {
        Point([self.0[0].get(k), self.0[1].get(k)])
    }

    #[inline(always)]
    pub(crate) fn set<V: Real>(&mut self, k: usize, Point([x, y]): Point<V>) {
        self.0[0].set(k, x);
        self.0[1].set(k, y);
    }
}

impl Symmetric<Row> {
    #[inline(always)]
    pub(crate) fn get<V: Real>(&self, k: usize) -> Symmetric<V> {
        Symmetric::new(self.diagonal.0[0].get(k), self.off_diagonal.0[0].get(k), self.diagonal.0[1].get(k))
    }

    #[inline(always)]
    pub(crate) fn set<V: Real>(&mut self, k: usize, value: Symmetric<V>) {
        self.diagonal.set(k, value.diagonal);
        self.off_diagonal.0[0].set(k, value.entry(0, 1));
    }
}

/// The last `N` rows of something, indexed by the grid's `j`.
#[derive(Zeroable)]
pub(crate) struct Ring<T, const N: usize>([T; N]);

impl<T, const N: usize> Index<isize> for Ring<T, N> {
    type Output = T;
    #[inline(always)]
    fn index(&self, j: isize) -> &T {
        const { assert!(N <= MAX_RING) };
        &self.0[j.rem_euclid(N as isize) as usize]
    }
}

impl<T, const N: usize> IndexMut<isize> for Ring<T, N> {
    #[inline(always)]
    fn index_mut(&mut self, j: isize) -> &mut T {
        &mut self.0[j.rem_euclid(N as isize) as usize]
    }
}
