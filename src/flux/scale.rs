//! Density times tracer may overflow or underflow where neither factor does. So the masses that weigh tracers
//! are multiplied by a power of two, which changes no other result.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::arrays::strided::Reader;
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::workers::Workers;

/// The exponent of the scale, for any largest density whose exponent is in this range. It is fixed there, so
/// that blocks of one grid agree even on what underflows.
const ORDINARY_SCALE: i32 = 160;
const ORDINARY_DENSITIES: [i32; 2] = [-400, 64];

/// Cells to a task, roughly.
const BAND: usize = 1 << 15;

/// Cells that are read at a time.
const RUN: usize = 1 << 10;

/// Brings the largest density between 1e-72 and 1e68, so that its product with any tracer and volume is in range.
pub(super) fn mass_scale(density: &Reader, simd: Available, workers: &mut Workers) -> Result<f64> {
    let [nx, ny, _] = density.extent();
    let height = BAND.div_ceil(nx);
    // Numbers that are not negative are in the order of their bits.
    let largest = AtomicU64::new(0);
    workers.each((0..ny).step_by(height), |first| {
        let rows = first..ny.min(first + height);
        let in_band = with_lanes!(simd, V => largest_in::<V>(density, rows));
        largest.fetch_max(in_band.to_bits(), Ordering::Relaxed);
        Ok(())
    })?;
    let exponent = (largest.into_inner() >> 52) as i32 - 1023;
    let [least, most] = ORDINARY_DENSITIES;
    let scale = ORDINARY_SCALE + exponent.clamp(least, most) - exponent;
    Ok(f64::from_bits(((scale + 1023) as u64) << 52))
}

/// The largest density in these rows, and at least +0.
fn largest_in<V: Real>(density: &Reader, rows: std::ops::Range<usize>) -> f64 {
    let [nx, ..] = density.extent();
    let mut buffer = [0.0; RUN];
    kernel!(V, || {
        let mut in_vectors = V::zero();
        let mut in_rest = 0.0;
        for j in rows {
            for i in (0..nx).step_by(RUN) {
                // SAFETY: nothing is written until the scale is known.
                let vectors =
                    unsafe { density.row([i, j], &mut buffer[..RUN.min(nx - i)]) }.chunks_exact(V::LANES);
                in_rest = vectors.remainder().iter().fold(in_rest, |most, value| value.at_least(most));
                for vector in vectors {
                    prefetch(vector.as_ptr().wrapping_add(AHEAD));
                    in_vectors = V::load(vector).at_least(in_vectors);
                }
            }
        }
        let mut lanes = [0.0; MAX_LANES];
        in_vectors.store(&mut lanes);
        lanes.into_iter().fold(in_rest, |most, value| value.at_least(most))
    })
}
