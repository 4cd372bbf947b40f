//! Loads of one four-number record a lane, for tables that are read at scattered places.
//!
//! Whole records and a transposition cost about a third of what gathering each field would.

use crate::base::lanes::Real;

/// The numbers that a table holds for one place.
pub(crate) type Record = [f64; 4];

/// A [`Real`] that can be filled from records.
pub(crate) trait Gather: Real {
    /// Element `f` of the result holds field `f` of `record(lane)` in each lane.
    #[inline(always)]
    fn gather<'a>(record: impl Fn(usize) -> &'a Record) -> [Self; 4] {
        let mut fields = [[0.0; crate::base::lanes::MAX_LANES]; 4];
        for lane in 0..Self::LANES {
            for (field, &value) in fields.iter_mut().zip(record(lane)) {
                field[lane] = value;
            }
        }
        [Self::load(&fields[0]), Self::load(&fields[1]), Self::load(&fields[2]), Self::load(&fields[3])]
    }
}

impl Gather for f64 {}

#[cfg(target_arch = "aarch64")]
impl Gather for super::vector::Vector<pulp::aarch64::Neon> {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use bytemuck::cast;
    use pulp::x86::{V3, V4};

    use super::{Gather, Real, Record};
    use crate::base::simd::vector::{InstructionSet, Vector};

    impl Gather for Vector<V3> {
        #[inline(always)]
        fn gather<'a>(record: impl Fn(usize) -> &'a Record) -> [Self; 4] {
            let avx = V3::TOKEN.avx;
            let [a, b, c, d] = [cast(*record(0)), cast(*record(1)), cast(*record(2)), cast(*record(3))];
            let even = [avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d)];
            let odd = [avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d)];
            let fields: [[f64; 4]; 4] = cast([
                avx._mm256_permute2f128_pd::<0x20>(even[0], even[1]),
                avx._mm256_permute2f128_pd::<0x20>(odd[0], odd[1]),
                avx._mm256_permute2f128_pd::<0x31>(even[0], even[1]),
                avx._mm256_permute2f128_pd::<0x31>(odd[0], odd[1]),
            ]);
            [Self::load(&fields[0]), Self::load(&fields[1]), Self::load(&fields[2]), Self::load(&fields[3])]
        }
    }

    impl Gather for Vector<V4> {
        #[inline(always)]
        fn gather<'a>(record: impl Fn(usize) -> &'a Record) -> [Self; 4] {
            let avx = V4::TOKEN.avx512f;
            let [a, b, c, d] = [
                avx._mm512_insertf64x4::<1>(avx._mm512_castpd256_pd512(cast(*record(0))), cast(*record(2))),
                avx._mm512_insertf64x4::<1>(avx._mm512_castpd256_pd512(cast(*record(1))), cast(*record(3))),
                avx._mm512_insertf64x4::<1>(avx._mm512_castpd256_pd512(cast(*record(4))), cast(*record(6))),
                avx._mm512_insertf64x4::<1>(avx._mm512_castpd256_pd512(cast(*record(5))), cast(*record(7))),
            ];
            let even = [avx._mm512_unpacklo_pd(a, b), avx._mm512_unpacklo_pd(c, d)];
            let odd = [avx._mm512_unpackhi_pd(a, b), avx._mm512_unpackhi_pd(c, d)];
            let fields: [[f64; 8]; 4] = cast([
                avx._mm512_shuffle_f64x2::<0x88>(even[0], even[1]),
                avx._mm512_shuffle_f64x2::<0x88>(odd[0], odd[1]),
                avx._mm512_shuffle_f64x2::<0xDD>(even[0], even[1]),
                avx._mm512_shuffle_f64x2::<0xDD>(odd[0], odd[1]),
            ]);
            [Self::load(&fields[0]), Self::load(&fields[1]), Self::load(&fields[2]), Self::load(&fields[3])]
        }
    }
}
