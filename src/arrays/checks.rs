//! The check that a call's values pass before any is written.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::fields::{Field, FieldSet, MAX_VALUE};
use super::indices::{ElementName, unflatten};
use super::strided::Reader;
use crate::base::error::{Result, ensure, fail};
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::workers::Workers;

/// The cells of one task.
const BAND: usize = 1 << 14;

/// The cells that are tested at once. Only a run that fails is looked at cell by cell.
const RUN: usize = 1 << 10;

/// One core draws more from memory by reading at several places at once.
const STREAMS: usize = 4;

/// A density or mass that has passed the check, with zero for a negative one. Others keep their bits.
#[inline(always)]
pub(crate) fn not_negative<V: Real>(density: V) -> V {
    density.only(!density.lt(V::zero()))
}

impl FieldSet<'_> {
    /// Refuses values that are not finite, and density below `floor`. A tracer in an empty cell is ignored.
    /// Returns whether any density is negative, and so stands for vacuum.
    pub fn check_values(
        &self,
        floor: f64,
        cell_name: &(dyn Fn(usize) -> ElementName + Sync),
        simd: Available,
        workers: &mut Workers,
    ) -> Result<bool> {
        let has_negative = AtomicBool::new(false);
        let count = self.density.input.extent().iter().product();
        workers.each((0..count).step_by(BAND), |first| {
            for (number, Field { input, .. }) in self.fields().enumerate() {
                let least = if number == 0 && self.is_mass { 0.0 } else { -MAX_VALUE };
                let mut check = |first: usize, values: &[f64]| {
                    has_negative.fetch_or(number == 0, Relaxed);
                    let mut cells = (first..).zip(values);
                    cells.try_for_each(|(cell, &value)| {
                        self.check_value(number, cell, value, floor, cell_name)
                    })
                };
                // SAFETY: nothing is written until every check has passed.
                unsafe {
                    each_doubtful_run(
                        &input,
                        first..count.min(first + BAND),
                        [least, MAX_VALUE],
                        simd,
                        &mut check,
                    )
                }?;
            }
            Ok(())
        })?;
        Ok(has_negative.into_inner())
    }

    /// `number` is 0 for the density, and counts tracers from 1.
    fn check_value(
        &self,
        number: usize,
        cell: usize,
        value: f64,
        floor: f64,
        cell_name: &dyn Fn(usize) -> ElementName,
    ) -> Result {
        let density = &self.density.input;
        let least = if number == 0 && self.is_mass { floor.max(-MAX_VALUE) } else { -MAX_VALUE };
        let is_ignored = || number > 0 && density.get(unflatten(cell, density.extent())) <= 0.0;
        if (least..=MAX_VALUE).contains(&value) || is_ignored() {
            return Ok(());
        }
        let name = self.field_at(number).input.name;
        let location = cell_name(cell);
        ensure!(value.is_finite(), NotFinite, "{name} is {value} in {location}");
        ensure!(
            value.abs() <= MAX_VALUE,
            NotFinite,
            "{name} is {value:e} in {location}; the largest magnitude allowed is {MAX_VALUE:e}"
        );
        fail!(
            NegativeDensity,
            "{name} is {value:e} in {location}; a density cannot be negative, unless remap_set_floor makes it vacuum \
             (the floor is {floor:e})"
        )
    }
}

impl Reader<'_> {
    /// Whether every element is within `bounds`. Nothing may be writing the array.
    pub fn is_within(&self, bounds: [f64; 2], simd: Available, workers: &mut Workers) -> bool {
        let is_any_outside = AtomicBool::new(false);
        let count = self.extent().iter().product();
        let outcome = workers.each((0..count).step_by(BAND), |first| {
            // SAFETY: the workers are borrowed, so only these tasks run, and they write nothing.
            unsafe {
                each_doubtful_run(self, first..count.min(first + BAND), bounds, simd, &mut |_, _| {
                    is_any_outside.fetch_or(true, Relaxed);
                    Ok(())
                })
            }
        });
        outcome.is_ok() && !is_any_outside.into_inner()
    }
}

/// Visits the runs of a band of elements that have any value outside `bounds`, each with its first number.
///
/// # Safety
/// The elements must not be written meanwhile.
unsafe fn each_doubtful_run(
    array: &Reader,
    band: Range<usize>,
    bounds: [f64; 2],
    simd: Available,
    visit: &mut dyn FnMut(usize, &[f64]) -> Result,
) -> Result {
    let array = array.in_long_rows();
    // SAFETY: the caller rules out writes.
    let whole = unsafe { in_one_piece(&array, &band) };
    if whole.is_some_and(|values| with_lanes!(simd, V => all_within::<V, STREAMS>(values, bounds))) {
        return Ok(());
    }
    let mut buffer = [0.0; RUN];
    let mut next = band.start;
    while next < band.end {
        let at = unflatten(next, array.extent());
        let len = RUN.min(array.extent()[0] - at[0]).min(band.end - next);
        // SAFETY: as above.
        let values = unsafe { array.row(at, &mut buffer[..len]) };
        if !with_lanes!(simd, V => all_within::<V, 1>(values, bounds)) {
            visit(next, values)?;
        }
        next += len;
    }
    Ok(())
}

/// The elements with these numbers, if they lie side by side.
///
/// # Safety
/// They must not be written while the slice lives.
unsafe fn in_one_piece<'a>(array: &'a Reader, numbers: &Range<usize>) -> Option<&'a [f64]> {
    let at = unflatten(numbers.start, array.extent());
    if at[0] + numbers.len() > array.extent()[0] {
        return None;
    }
    // SAFETY: the caller rules out writes.
    unsafe { array.contiguous_row(at, numbers.len()) }
}

/// Whether all values are from `least` to `most`. It reads so many `PARTS` of them in step.
fn all_within<V: Real, const PARTS: usize>(values: &[f64], [least, most]: [f64; 2]) -> bool {
    kernel!(V, || {
        let vectors = values.len() / (PARTS * V::LANES);
        let len = vectors * V::LANES;
        let mut good = V::everywhere();
        for vector in 0..vectors {
            for part in 0..PARTS {
                let from = &values[part * len + vector * V::LANES..];
                prefetch(from.as_ptr().wrapping_add(AHEAD / PARTS));
                let value = V::load(from);
                good = good & V::splat(least).le(value) & value.le(V::splat(most));
            }
        }
        good.all() && values[PARTS * len..].iter().all(|value| (least..=most).contains(value))
    })
}
