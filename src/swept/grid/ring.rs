//! Ring buffers, which hold a quantity at the last few rows of a tile's positions.
//!
//! A position is reduced to its place in the ring by a mask, so the compiler need check no index. The first vector of
//! a ring is repeated after its last, so that a load may start anywhere.

use bytemuck::Zeroable;

use crate::base::lanes::{MAX_LANES, Real};
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::swept::unrolled::each;

/// `N` is a power of two.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct RingBuffer<const N: usize> {
    values: [f64; N],
    repeated: [f64; MAX_LANES],
}

impl<const N: usize> RingBuffer<N> {
    #[inline(always)]
    fn index(position: isize) -> usize {
        const { assert!(N.is_power_of_two() && N >= MAX_LANES) };
        position as usize & (N - 1)
    }

    #[inline(always)]
    pub fn get<V: Real>(&self, position: isize) -> V {
        // SAFETY: the struct is `N + MAX_LANES` numbers with no padding, and the index is below `N`.
        V::load(unsafe {
            std::slice::from_raw_parts((&raw const *self).cast::<f64>().add(Self::index(position)), V::LANES)
        })
    }

    /// The position is a multiple of the lanes. After writing the first vector, [`mend`](Rings::mend) the ring.
    #[inline(always)]
    pub fn set<V: Real>(&mut self, position: isize, value: V) {
        value.store(&mut self.values[Self::index(position) & !(V::LANES - 1)..]);
    }

    /// Visits the one or two runs that hold some positions, each with how many come before it.
    #[inline(always)]
    pub fn runs(&mut self, first: isize, count: usize, mut visit: impl FnMut(usize, &mut [f64])) {
        let start = Self::index(first);
        let before = count.min(N - start);
        visit(0, &mut self.values[start..start + before]);
        if before < count {
            visit(before, &mut self.values[..count - before]);
        }
    }

    /// Whether some positions include any of the first vector.
    #[inline(always)]
    pub fn is_start_among(positions: Stretch) -> bool {
        let start = Self::index(positions.start);
        start < MAX_LANES || start + (positions.end - positions.start) as usize > N
    }
}

/// One or more rings.
pub(super) trait Rings {
    /// Repeats the first vector of each.
    fn mend(&mut self);
}

impl<const N: usize> Rings for RingBuffer<N> {
    #[inline(always)]
    fn mend(&mut self) {
        self.repeated.copy_from_slice(&self.values[..MAX_LANES]);
    }
}

impl<T: Rings> Rings for [T] {
    fn mend(&mut self) {
        self.iter_mut().for_each(T::mend);
    }
}

impl<T: Rings, const COUNT: usize> Rings for [T; COUNT] {
    fn mend(&mut self) {
        self[..].mend();
    }
}

impl<T: Rings, const D: usize> Rings for Point<T, D> {
    fn mend(&mut self) {
        self.0.mend();
    }
}

impl<T: Rings> Rings for Range<T> {
    fn mend(&mut self) {
        self.low.mend();
        self.high.mend();
    }
}

/// Declares a struct of rings.
macro_rules! rings {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)+ }) => {
        $(#[$doc])*
        #[derive(bytemuck::Zeroable)]
        pub(super) struct $name<const D: usize, const N: usize> {
            $($(#[$field_doc])* pub $field: $type,)+
        }

        impl<const D: usize, const N: usize> $crate::swept::grid::ring::Rings for $name<D, N> {
            fn mend(&mut self) {
                $(self.$field.mend();)+
            }
        }
    };
}
pub(super) use rings;

/// A ring for each axis.
pub(super) type PointRing<const D: usize, const N: usize> = Point<RingBuffer<N>, D>;

impl<const D: usize, const N: usize> PointRing<D, N> {
    #[inline(always)]
    pub(super) fn at<V: Real>(&self, position: isize) -> Point<V, D> {
        Point(by_axis!(D, |axis| self.0[axis].get(position)))
    }

    #[inline(always)]
    pub(super) fn put<V: Real>(&mut self, position: isize, point: Point<V, D>) {
        each!(axes::<D>, |axis| self.0[axis].set(position, point[axis]));
    }
}

impl<const N: usize> Range<RingBuffer<N>> {
    #[inline(always)]
    pub(super) fn at<V: Real>(&self, position: isize) -> Range<V> {
        Range { low: self.low.get(position), high: self.high.get(position) }
    }

    #[inline(always)]
    pub(super) fn put<V: Real>(&mut self, position: isize, range: Range<V>) {
        self.low.set(position, range.low);
        self.high.set(position, range.high);
    }
}

/// Some consecutive positions. Both ends are multiples of [`MAX_LANES`].
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub start: isize,
    pub end: isize,
}

impl Stretch {
    /// The first position of each vector.
    #[inline(always)]
    pub fn vectors<V: Real>(self) -> impl Iterator<Item = isize> + use<V> {
        (self.start / V::LANES as isize..self.end / V::LANES as isize)
            .map(|number| number * V::LANES as isize)
    }
}
