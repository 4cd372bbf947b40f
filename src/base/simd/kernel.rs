//! Compiles a closure for an instruction set, as a function with a name of its own.
//!
//! The function is declared inside the one that contains the closure, so a profile shows `cut::avx512`.
//! Vector code is fast only where it is inlined into such a closure.

/// Runs a closure compiled for the instruction set of `$lanes`, a [`Real`](crate::base::lanes::Real).
macro_rules! kernel {
    ($lanes:ty, $($closure:tt)+) => {{
        let body = $crate::base::simd::kernel::once(#[inline(always)] $($closure)+);
        match const { <$lanes as $crate::base::lanes::Real>::LANES } {
            #[cfg(target_arch = "x86_64")]
            8 => {
                $crate::base::simd::kernel::compiled!(avx512, "avx512f,avx512bw,avx512cd,avx512dq,avx512vl");
                // SAFETY: only `with_lanes!` names a type of eight lanes, and only where the processor has AVX-512.
                unsafe { avx512(body) }
            }
            #[cfg(target_arch = "x86_64")]
            4 => {
                $crate::base::simd::kernel::compiled!(avx2, "avx2");
                // SAFETY: only `with_lanes!` names a type of four lanes, and only where the processor has AVX2.
                unsafe { avx2(body) }
            }
            // NEON is part of AArch64, so it needs no more than scalar code does.
            _ => body(),
        }
    }};
}

/// Runs a closure of scalar code with fused multiply-add as an instruction, if the [`Available`](super::Available)
/// set has it. Otherwise that is a library call, with the same result.
macro_rules! scalar_kernel {
    ($available:expr, $($closure:tt)+) => {{
        let set = $crate::base::simd::Available::get($available);
        let body = $crate::base::simd::kernel::once(#[inline(always)] $($closure)+);
        match set {
            #[cfg(target_arch = "x86_64")]
            $crate::base::simd::Simd::Avx2 | $crate::base::simd::Simd::Avx512 => {
                $crate::base::simd::kernel::compiled!(fused, "avx2");
                // SAFETY: the processor has been seen to run the set, which includes AVX2.
                unsafe { fused(body) }
            }
            _ => body(),
        }
    }};
}

/// Declares a function that runs a closure with these features, and the rest of x86-64-v3.
#[cfg(target_arch = "x86_64")]
macro_rules! compiled {
    ($name:ident, $features:literal) => {
        #[target_feature(enable = $features, enable = "fma,bmi1,bmi2,lzcnt,popcnt")]
        fn $name<R>(body: impl FnOnce() -> R) -> R {
            $crate::base::simd::kernel::align_stack();
            body()
        }
    };
}

#[cfg(target_arch = "x86_64")]
pub(crate) use compiled;
pub(crate) use {kernel, scalar_kernel};

/// Gives a closure a place to carry its `#[inline(always)]`.
#[inline(always)]
pub(crate) fn once<R, F: FnOnce() -> R>(body: F) -> F {
    body
}

/// The compiler aligns the stack only for a variable that asks. Otherwise each spilled register straddles two
/// cache lines, which costs the larger kernels a third of their speed.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn align_stack() {
    #[repr(align(64))]
    struct Aligned(#[expect(dead_code)] u8);
    std::hint::black_box(&mut Aligned(0));
}
