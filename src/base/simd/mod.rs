//! Instruction sets: the vector types behind `Real`, and the choice among them at run time.
//!
//! A handle keeps an [`Available`] set. [`with_lanes!`] turns it into a type from `vector`, and [`kernel`] compiles a
//! loop for that type. [`records`] loads vectors from scattered places.

pub(crate) mod kernel;
pub(crate) mod records;

use super::error::{Result, ensure};

/// An instruction set for the kernels. All give the same bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// Plain scalar code, for any processor.
    Portable,
    /// x86-64 with AVX2 and FMA: four lanes.
    Avx2,
    /// x86-64 with AVX-512 F, BW, CD, DQ and VL: eight lanes.
    Avx512,
    /// AArch64: two lanes.
    Neon,
}

impl Simd {
    /// The widest set that this processor runs.
    pub fn best() -> Self {
        let widest_first = [Self::Avx512, Self::Avx2, Self::Neon];
        widest_first.into_iter().find(|set| set.is_available()).unwrap_or(Self::Portable)
    }

    /// Whether this processor runs the set.
    pub fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::is_available(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => pulp::x86::V4::is_available(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => pulp::aarch64::Neon::is_available(),
            _ => false,
        }
    }
}

/// An instruction set that this processor has been seen to run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Available(Simd);

impl Available {
    pub fn best() -> Self {
        Self(Simd::best())
    }

    pub fn new(set: Simd) -> Result<Self> {
        ensure!(
            set.is_available(),
            Unsupported,
            "simd: this processor does not run {set:?}; its best is {:?}",
            Simd::best()
        );
        Ok(Self(set))
    }

    pub fn get(self) -> Simd {
        self.0
    }
}

/// Evaluates `$body` with `$lanes` naming the [`Real`](crate::base::lanes::Real) of an [`Available`] set.
///
/// Nothing else may name the types of [`vector`]: that they are used only behind this check is what
/// makes their operations sound.
macro_rules! with_lanes {
    ($available:expr, $lanes:ident => $body:expr) => {
        match $crate::base::simd::Available::get($available) {
            #[cfg(target_arch = "x86_64")]
            $crate::base::simd::Simd::Avx512 => {
                type $lanes = $crate::base::simd::vector::Vector<pulp::x86::V4>;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::base::simd::Simd::Avx2 => {
                type $lanes = $crate::base::simd::vector::Vector<pulp::x86::V3>;
                $body
            }
            #[cfg(target_arch = "aarch64")]
            $crate::base::simd::Simd::Neon => {
                type $lanes = $crate::base::simd::vector::Vector<pulp::aarch64::Neon>;
                $body
            }
            _ => {
                type $lanes = f64;
                $body
            }
        }
    };
}
pub(crate) use with_lanes;

/// A stream of `f64`s is fetched a page ahead, since the processor's own prefetcher stops at each.
pub(crate) const AHEAD: usize = 512;

/// Asks for the cache line at `address`, which need not be valid, ahead of its use.
#[inline(always)]
pub(crate) fn prefetch(address: *const f64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T1);
    }
    let _ = address;
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) mod vector;
