//! The number type that formulas are written in: one `f64`, or a vector of them.
//!
//! All arithmetic is lane-wise and correctly rounded, so a formula gives the same bits at any width.
//!
//! A formula is an `#[inline(always)]` function, and a loop over cells is a [`kernel`](super::simd::kernel).

use std::fmt::Debug;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// The widest vector of any instruction set, in `f64`s.
pub(crate) const MAX_LANES: usize = 8;

/// `[f(0), f(1), f(2), f(3)]`, which unlike a closure is sure to be inlined.
macro_rules! four {
    (|$k:ident| $value:expr) => {
        [
            {
                let $k = 0;
                $value
            },
            {
                let $k = 1;
                $value
            },
            {
                let $k = 2;
                $value
            },
            {
                let $k = 3;
                $value
            },
        ]
    };
}
pub(crate) use four;

/// One truth value a lane.
pub(crate) trait Mask:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// Bit `k` is lane `k`.
    fn bits(self) -> u8;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

/// One or more `f64`s that are worked on together.
pub(crate) trait Real:
    Copy
    + Debug
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Mul<f64, Output = Self>
{
    type Mask: Mask;
    const LANES: usize;

    fn splat(value: f64) -> Self;
    /// Reads the first `LANES` elements.
    fn load(from: &[f64]) -> Self;
    /// Writes the first `LANES` elements.
    fn store(self, to: &mut [f64]);

    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;

    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn equals(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// Every lane moved up by one, with the last lane of `previous` coming in first.
    fn preceded_by(self, previous: Self) -> Self;

    /// The lesser of the two; `bound` if `self` is NaN.
    #[inline(always)]
    fn at_most(self, bound: Self) -> Self {
        Self::select(self.lt(bound), self, bound)
    }

    /// The greater of the two; `bound` if `self` is NaN.
    #[inline(always)]
    fn at_least(self, bound: Self) -> Self {
        Self::select(bound.lt(self), self, bound)
    }

    /// The nearest value in `low..=high`; `low` if `self` is NaN.
    #[inline(always)]
    fn within(self, low: Self, high: Self) -> Self {
        self.at_least(low).at_most(high)
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::splat(1.0)
    }

    #[inline(always)]
    fn positive(self) -> Self::Mask {
        Self::zero().lt(self)
    }

    /// True in every lane.
    #[inline(always)]
    fn everywhere() -> Self::Mask {
        Self::zero().is_number()
    }

    /// Not NaN.
    #[inline(always)]
    fn is_number(self) -> Self::Mask {
        self.equals(self)
    }

    /// `self` where the mask holds, and zero elsewhere, even if `self` is NaN there.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, Self::zero())
    }

    /// `first`, `first + 1`, and so on.
    #[inline(always)]
    fn ramp(first: f64) -> Self {
        Self::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + Self::splat(first)
    }
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u8 {
        self.into()
    }
}

impl Real for f64 {
    type Mask = bool;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        from[0]
    }
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        to[0] = self;
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        f64::mul_add(self, factor, term)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self < other
    }
    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self <= other
    }
    #[inline(always)]
    fn equals(self, other: Self) -> bool {
        self == other
    }
    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        std::hint::select_unpredictable(mask, yes, no)
    }
    #[inline(always)]
    fn preceded_by(self, previous: Self) -> Self {
        previous
    }
}

/// The lanes of a vector, then zeros.
#[inline(always)]
pub(crate) fn lanes<V: Real>(vector: V) -> [f64; MAX_LANES] {
    let mut lanes = [0.0; MAX_LANES];
    vector.store(&mut lanes);
    lanes
}

/// Reads a vector from what is left of a row; lanes past its end are one.
#[inline(always)]
pub(crate) fn load_some<V: Real>(from: &[f64]) -> V {
    if from.len() >= V::LANES {
        return V::load(from);
    }
    let mut padded = [1.0; MAX_LANES];
    padded[..from.len()].copy_from_slice(from);
    V::load(&padded)
}

/// Writes as many lanes as fit.
#[inline(always)]
pub(crate) fn store_some<V: Real>(vector: V, to: &mut [f64]) {
    match to.len() >= V::LANES {
        true => vector.store(to),
        false => to.copy_from_slice(&lanes(vector)[..to.len()]),
    }
}
