//! Points and vectors.

use std::ops::{Add, Deref, DerefMut, Index, IndexMut, Mul, Neg, Sub};

use crate::base::lanes::Real;

/// `[f(0), .., f(D - 1)]`, with no loop. Even `[value; D]` is a loop to the compiler, and unrolling thousands of
/// them would treble the time to compile a kernel.
macro_rules! by_axis {
    ($dimension:ident, |$axis:pat_param| $value:expr) => {{
        let first = {
            let $axis = 0;
            $value
        };
        let second = {
            let $axis = 1;
            $value
        };
        let third = if const { $dimension == 3 } {
            let $axis = $dimension - 1;
            $value
        } else {
            second
        };
        $crate::geometry::point::leading::<_, $dimension>([first, second, third])
    }};
}
pub(crate) use by_axis;

/// The first `D` of three values.
#[inline(always)]
pub(crate) fn leading<T: Copy, const D: usize>(values: [T; 3]) -> [T; D] {
    const { assert!(D == 2 || D == 3) };
    // SAFETY: an array of `D <= 3` elements is the start of one of 3, and `T` may be copied.
    unsafe { (&raw const values).cast::<[T; D]>().read() }
}

/// One coordinate for each axis. In 2D they are also the fields `x` and `y`.
#[derive(Debug, Clone, Copy, PartialEq, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Point<V = f64, const D: usize = 2>(pub [V; D]);

impl<V: Default, const D: usize> Default for Point<V, D> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| V::default()))
    }
}

impl<const D: usize> Point<f64, D> {
    /// Stands for a node that does not exist. Every comparison that it enters is false.
    pub const NOWHERE: Self = Self([f64::NAN; D]);

    /// The vector of length 1 along an axis.
    #[inline(always)]
    pub fn unit(along: usize) -> Self {
        Self(by_axis!(D, |axis| f64::from(u8::from(axis == along))))
    }

    #[inline(always)]
    pub fn splat<V: Real>(self) -> Point<V, D> {
        Point(by_axis!(D, |axis| V::splat(self.0[axis])))
    }
}

impl<V: Real, const D: usize> Point<V, D> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self(by_axis!(D, |_| V::zero()))
    }

    /// Fused, from the last axis to the first.
    #[inline(always)]
    pub fn dot(self, other: Self) -> V {
        self.dot_before_last(other, self.0[D - 1] * other.0[D - 1])
    }

    /// `self.dot(other) + term`.
    #[inline(always)]
    pub fn dot_add(self, other: Self, term: V) -> V {
        self.dot_before_last(other, self.0[D - 1].mul_add(other.0[D - 1], term))
    }

    #[inline(always)]
    fn dot_before_last(self, other: Self, mut sum: V) -> V {
        if const { D == 3 } {
            sum = self.0[1].mul_add(other.0[1], sum);
        }
        self.0[0].mul_add(other.0[0], sum)
    }

    /// The sum of the coordinates, from the first.
    #[inline(always)]
    pub fn sum(self) -> V {
        if const { D == 3 } { self.0[0] + self.0[1] + self.0[D - 1] } else { self.0[0] + self.0[1] }
    }

    /// The greatest coordinate.
    #[inline(always)]
    pub fn greatest(self) -> V {
        self.0[D - 1].at_least(self.0[1].at_least(self.0[0]))
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: V, term: Self) -> Self {
        Self(by_axis!(D, |axis| self.0[axis].mul_add(factor, term.0[axis])))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(by_axis!(D, |axis| self.0[axis].abs()))
    }

    /// The greater of each coordinate.
    #[inline(always)]
    pub fn at_least(self, other: Self) -> Self {
        Self(by_axis!(D, |axis| self.0[axis].at_least(other.0[axis])))
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> V::Mask {
        all::<V, D>(by_axis!(D, |axis| self.0[axis].equals(other.0[axis])))
    }

    /// Where no coordinate is above the other's.
    #[inline(always)]
    pub fn le(self, other: Self) -> V::Mask {
        all::<V, D>(by_axis!(D, |axis| self.0[axis].le(other.0[axis])))
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        Self(by_axis!(D, |axis| V::select(mask, yes.0[axis], no.0[axis])))
    }

    #[inline(always)]
    pub fn only(self, mask: V::Mask) -> Self {
        Self(by_axis!(D, |axis| self.0[axis].only(mask)))
    }
}

#[inline(always)]
fn all<V: Real, const D: usize>(masks: [V::Mask; D]) -> V::Mask {
    if const { D == 3 } { masks[0] & masks[1] & masks[D - 1] } else { masks[0] & masks[1] }
}

impl<V: Real, const D: usize> Add for Point<V, D> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(by_axis!(D, |axis| self.0[axis] + other.0[axis]))
    }
}

impl<V: Real, const D: usize> Sub for Point<V, D> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(by_axis!(D, |axis| self.0[axis] - other.0[axis]))
    }
}

impl<V: Real, const D: usize> Neg for Point<V, D> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(by_axis!(D, |axis| -self.0[axis]))
    }
}

impl<V: Real, const D: usize> Mul<V> for Point<V, D> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: V) -> Self {
        Self(by_axis!(D, |axis| self.0[axis] * factor))
    }
}

impl<V, const D: usize> Index<usize> for Point<V, D> {
    type Output = V;
    #[inline(always)]
    fn index(&self, axis: usize) -> &V {
        &self.0[axis]
    }
}

impl<V, const D: usize> IndexMut<usize> for Point<V, D> {
    #[inline(always)]
    fn index_mut(&mut self, axis: usize) -> &mut V {
        &mut self.0[axis]
    }
}

/// The coordinates of a point in 2D, by name.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Xy<V> {
    pub x: V,
    pub y: V,
}

impl<V> Deref for Point<V, 2> {
    type Target = Xy<V>;
    #[inline(always)]
    fn deref(&self) -> &Xy<V> {
        // SAFETY: a `repr(C)` struct of two `V`s has the layout of `[V; 2]`.
        unsafe { &*(&raw const self.0).cast() }
    }
}

impl<V> DerefMut for Point<V, 2> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Xy<V> {
        // SAFETY: as for `deref`, and the borrow is unique.
        unsafe { &mut *(&raw mut self.0).cast() }
    }
}

impl<V: Real> Point<V, 2> {
    /// Positive if `other` points to the left of `self`. Not fused, so that equal vectors give exactly zero.
    #[inline(always)]
    pub fn cross(self, other: Self) -> V {
        self.0[0] * other.0[1] - self.0[1] * other.0[0]
    }

    /// Turned a quarter turn clockwise: outward, for an edge of a cell.
    #[inline(always)]
    pub fn outward(self) -> Self {
        Self([self.0[1], -self.0[0]])
    }
}
