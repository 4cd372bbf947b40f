//! The rows that a sweep keeps in cache.
//!
//! Every row has the same fixed length, so the compiler finds each at a constant offset and checks an
//! index once. Lanes past a tile's edge hold leftovers; they are computed like the rest, and never stored.

use std::ops::{Index, IndexMut};

use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::TryGrow;
use crate::base::range::Range;
use crate::mesh::point::Point;

/// Wide enough that the host's rows stream well, and narrow enough that a batch stays in level-2 cache.
pub(crate) const MAX_WIDTH: usize = 256;

/// The column of a tile's first cell. The next column starts a cache line, which suits a sweep whose
/// results lag one column behind its loads. A vector in the halo still has columns to its left.
pub(crate) const FIRST: usize = 2 * MAX_LANES - 1;

/// An odd number of cache lines, so that the rows spread over the cache's sets.
const LEN: usize = MAX_WIDTH + 5 * MAX_LANES;

/// The first column of each vector that covers a tile of this width, and `halo` columns on each side.
#[inline(always)]
pub(crate) fn vectors<V: Real>(width: usize, halo: usize) -> impl Iterator<Item = usize> {
    let start = if halo == 0 { FIRST } else { (FIRST - halo) / V::LANES * V::LANES };
    (0..(FIRST + width.min(MAX_WIDTH) + halo - start).div_ceil(V::LANES))
        .map(move |number| start + number * V::LANES)
}

#[repr(align(64))]
pub(crate) struct Row(pub [f64; LEN]);

/// A struct of rows. It is too large for a host's stack, so [`zeroed`] makes it in place.
///
/// # Safety
/// It must consist of nothing but [`Row`]s.
pub(crate) unsafe trait OnlyRows: Sized {}

/// The first `len` of `items`, adding zeroed ones as needed.
pub(crate) fn zeroed<T: OnlyRows>(items: &mut Vec<T>, len: usize) -> Result<&mut [T]> {
    let (present, missing) = (items.len(), len.saturating_sub(items.len()));
    items.make_room(missing)?;
    // SAFETY: there is room for the missing items, and zero bits are a valid `f64`, which is all they hold.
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
    Point { x, y }
    Range { low, high }
}

/// The last `N` rows of something, indexed by the grid's `j`.
pub(crate) struct Ring<T, const N: usize>([T; N]);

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
