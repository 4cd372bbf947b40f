//! [`Real`] for the vector registers that `pulp` offers.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use crate::base::lanes::{Mask, Real};

/// What we need of an instruction set beyond `pulp::Simd`.
pub(crate) trait InstructionSet: pulp::Simd {
    /// `pulp`'s proof that the processor runs this set.
    const TOKEN: Self;
    fn mask_bits(mask: Self::m64s) -> u8;
    fn shift_in(previous: Self::f64s, next: Self::f64s) -> Self::f64s;
}

#[cfg(target_arch = "x86_64")]
impl InstructionSet for pulp::x86::V4 {
    // SAFETY: `Vector<V4>` is named only by `with_lanes!`, after detection.
    const TOKEN: Self = unsafe { Self::new_unchecked() };

    #[inline(always)]
    fn mask_bits(mask: Self::m64s) -> u8 {
        mask.0
    }
    #[inline(always)]
    fn shift_in(previous: Self::f64s, next: Self::f64s) -> Self::f64s {
        bytemuck::cast(
            Self::TOKEN.avx512f._mm512_alignr_epi64::<7>(bytemuck::cast(next), bytemuck::cast(previous)),
        )
    }
}

#[cfg(target_arch = "x86_64")]
impl InstructionSet for pulp::x86::V3 {
    // SAFETY: `Vector<V3>` is named only by `with_lanes!`, after detection.
    const TOKEN: Self = unsafe { Self::new_unchecked() };

    #[inline(always)]
    fn mask_bits(mask: Self::m64s) -> u8 {
        Self::TOKEN.avx._mm256_movemask_pd(bytemuck::cast(mask)) as u8
    }
    #[inline(always)]
    fn shift_in(previous: Self::f64s, next: Self::f64s) -> Self::f64s {
        let avx = Self::TOKEN.avx;
        let previous = bytemuck::cast(previous);
        let next = bytemuck::cast(next);
        bytemuck::cast(
            avx._mm256_shuffle_pd::<0b0101>(avx._mm256_permute2f128_pd::<0x21>(previous, next), next),
        )
    }
}

#[cfg(target_arch = "aarch64")]
impl InstructionSet for pulp::aarch64::Neon {
    // SAFETY: `Vector<Neon>` is named only by `with_lanes!`, after detection.
    const TOKEN: Self = unsafe { Self::new_unchecked() };

    #[inline(always)]
    fn mask_bits(mask: Self::m64s) -> u8 {
        let [low, high]: [u64; 2] = bytemuck::cast(mask);
        (low & 1 | high & 2) as u8
    }
    #[inline(always)]
    fn shift_in(previous: Self::f64s, next: Self::f64s) -> Self::f64s {
        pulp::f64x2(previous.1, next.0)
    }
}

/// A register of `f64`s.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Vector<S: InstructionSet>(S::f64s);

/// The outcome of comparing two [`Vector`]s.
#[derive(Debug, Clone, Copy)]
pub(crate) struct VectorMask<S: InstructionSet>(pub(super) S::m64s);

macro_rules! binary_operators {
    ($type:ident: $($operator:ident :: $method:ident = $instruction:ident),+) => {$(
        impl<S: InstructionSet> $operator for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(S::TOKEN.$instruction(self.0, other.0))
            }
        }
    )+};
}
binary_operators!(Vector: Add::add = add_f64s, Sub::sub = sub_f64s, Mul::mul = mul_f64s, Div::div = div_f64s);
binary_operators!(VectorMask: BitAnd::bitand = and_m64s, BitOr::bitor = or_m64s);

impl<S: InstructionSet> Mul<f64> for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }
}

impl<S: InstructionSet> Neg for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(S::TOKEN.neg_f64s(self.0))
    }
}

impl<S: InstructionSet> Not for VectorMask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(S::TOKEN.not_m64s(self.0))
    }
}

impl<S: InstructionSet> Mask for VectorMask<S> {
    #[inline(always)]
    fn bits(self) -> u8 {
        S::mask_bits(self.0)
    }
}

impl<S: InstructionSet> Real for Vector<S> {
    type Mask = VectorMask<S>;
    const LANES: usize = S::F64_LANES;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(S::TOKEN.splat_f64s(value))
    }
    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        let lanes = &from[..Self::LANES];
        // SAFETY: `lanes` is as long as the register, and any bits are a valid register.
        Self(unsafe { lanes.as_ptr().cast::<S::f64s>().read_unaligned() })
    }
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        let lanes = &mut to[..Self::LANES];
        // SAFETY: `lanes` is as long as the register, which holds only `f64`s.
        unsafe { lanes.as_mut_ptr().cast::<S::f64s>().write_unaligned(self.0) }
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(S::TOKEN.mul_add_f64s(self.0, factor.0, term.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        // `pulp`'s own is a call in a build with several code-generation units.
        let all_but_sign = Self::splat(f64::from_bits(u64::MAX >> 1));
        Self(S::TOKEN.and_f64s(self.0, all_but_sign.0))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(S::TOKEN.sqrt_f64s(self.0))
    }
    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        VectorMask(S::TOKEN.less_than_f64s(self.0, other.0))
    }
    #[inline(always)]
    fn le(self, other: Self) -> Self::Mask {
        VectorMask(S::TOKEN.less_than_or_equal_f64s(self.0, other.0))
    }
    #[inline(always)]
    fn equals(self, other: Self) -> Self::Mask {
        VectorMask(S::TOKEN.equal_f64s(self.0, other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(S::TOKEN.select_f64s(mask.0, yes.0, no.0))
    }
    #[inline(always)]
    fn preceded_by(self, previous: Self) -> Self {
        Self(S::shift_in(previous.0, self.0))
    }

    // x86's minimum and maximum return their second operand for a NaN, just as `Real` asks.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn at_most(self, bound: Self) -> Self {
        Self(S::TOKEN.min_f64s(self.0, bound.0))
    }
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn at_least(self, bound: Self) -> Self {
        Self(S::TOKEN.max_f64s(self.0, bound.0))
    }
}
