//! Loads of one four-number record a lane, for tables that are read at scattered places.
//!
//! Whole records and a transposition cost about a third of what gathering each field would.

use crate::base::lanes::{MAX_LANES, Real, lanes};

/// The numbers that a table holds for one place.
pub(crate) type Record = [f64; 4];

/// A [`Real`] that can be filled from records.
pub(crate) trait Gather: Real {
    /// Element `f` of the result holds field `f` of `record(lane)` in each lane.
    #[inline(always)]
    fn gather<'a>(record: impl Fn(usize) -> &'a Record) -> [Self; 4] {
        let mut fields = [[0.0; MAX_LANES]; 4];
        for lane in 0..Self::LANES {
            for (field, &value) in fields.iter_mut().zip(record(lane)) {
                field[lane] = value;
            }
        }
        [Self::load(&fields[0]), Self::load(&fields[1]), Self::load(&fields[2]), Self::load(&fields[3])]
    }

    /// The reverse, into the first `LANES` records.
    #[inline(always)]
    fn scatter(fields: [Self; 4], records: &mut [Record]) {
        let fields = [lanes(fields[0]), lanes(fields[1]), lanes(fields[2]), lanes(fields[3])];
        for (lane, record) in records[..Self::LANES].iter_mut().enumerate() {
            *record = [fields[0][lane], fields[1][lane], fields[2][lane], fields[3][lane]];
        }
    }

    /// `value(lane)` in each lane.
    #[inline(always)]
    fn pick(value: impl Fn(usize) -> f64) -> Self {
        let mut values = [0.0; MAX_LANES];
        for (lane, slot) in values[..Self::LANES].iter_mut().enumerate() {
            *slot = value(lane);
        }
        Self::load(&values)
    }

    /// The mask whose lane `k` is bit `k`.
    #[inline(always)]
    fn mask_of(bits: u8) -> Self::Mask {
        Self::pick(|lane| f64::from(bits >> lane & 1)).positive()
    }
}

impl Gather for f64 {}

#[cfg(target_arch = "aarch64")]
impl Gather for super::vector::Vector<pulp::aarch64::Neon> {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use bytemuck::cast;
    use pulp::x86::{V3, V4};

    use super::{Gather, Real, Record, lanes};
    use crate::base::simd::vector::{InstructionSet, Vector, VectorMask};

    impl Gather for Vector<V3> {
        #[inline(always)]
        fn scatter(fields: [Self; 4], records: &mut [Record]) {
            // A transposition is its own inverse.
            let mut rows = [[0.0; 4]; 4];
            for (field, row) in fields.into_iter().zip(&mut rows) {
                field.store(row);
            }
            for (column, record) in Self::gather(|lane| &rows[lane]).into_iter().zip(&mut records[..4]) {
                column.store(record);
            }
        }

        #[inline(always)]
        fn mask_of(bits: u8) -> Self::Mask {
            let avx2 = V3::TOKEN.avx2;
            let each = cast([1_u64, 2, 4, 8]);
            let chosen = avx2._mm256_and_si256(V3::TOKEN.avx._mm256_set1_epi64x(bits.into()), each);
            VectorMask(cast(avx2._mm256_cmpeq_epi64(chosen, each)))
        }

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
        fn scatter([a, b, c, d]: [Self; 4], records: &mut [Record]) {
            let avx = V4::TOKEN.avx512f;
            let [a, b, c, d] = [cast(lanes(a)), cast(lanes(b)), cast(lanes(c)), cast(lanes(d))];
            // Half-records, of the even lanes and of the odd.
            let even = [avx._mm512_unpacklo_pd(a, b), avx._mm512_unpacklo_pd(c, d)];
            let odd = [avx._mm512_unpackhi_pd(a, b), avx._mm512_unpackhi_pd(c, d)];
            let low = cast([0_u64, 1, 8, 9, 2, 3, 10, 11]);
            let high = cast([4_u64, 5, 12, 13, 6, 7, 14, 15]);
            let joined: [[Record; 2]; 4] = cast([
                avx._mm512_permutex2var_pd(even[0], low, even[1]),
                avx._mm512_permutex2var_pd(odd[0], low, odd[1]),
                avx._mm512_permutex2var_pd(even[0], high, even[1]),
                avx._mm512_permutex2var_pd(odd[0], high, odd[1]),
            ]);
            let [[r0, r2], [r1, r3], [r4, r6], [r5, r7]] = joined;
            records[..8].copy_from_slice(&[r0, r1, r2, r3, r4, r5, r6, r7]);
        }

        #[inline(always)]
        fn mask_of(bits: u8) -> Self::Mask {
            VectorMask(pulp::b8(bits))
        }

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
