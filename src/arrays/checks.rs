//! The check that a call's values pass before any is written.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::fields::{Field, FieldSet, MAX_VALUE};
use super::indices::{ElementName, unflatten};
use crate::base::error::{Result, ensure, fail};
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::workers::Workers;

/// The cells of one task, roughly.
const BAND: usize = 1 << 14;

/// The cells that are tested at once. Only a run that fails is looked at cell by cell.
const RUN: usize = 1 << 10;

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
        let [ni, nj, nk] = self.density.input.extent();
        let width = ni.min(BAND);
        let height = BAND.div_ceil(ni);
        let bands =
            (0..nj * nk).step_by(height).flat_map(|row| (0..ni).step_by(width).map(move |i| (i, row)));
        workers.each(bands, |(first_i, first_row)| {
            let mut buffer = [0.0; RUN];
            for (number, Field { input, .. }) in self.fields().enumerate() {
                let least = if number == 0 && self.is_mass { 0.0 } else { -MAX_VALUE };
                for row in first_row..(nj * nk).min(first_row + height) {
                    let [j, k] = if nk == 1 { [row, 0] } else { unflatten(row, [nj, nk]) };
                    for i in (first_i..ni.min(first_i + width)).step_by(RUN) {
                        // SAFETY: nothing is written until every check has passed.
                        let values = unsafe { input.row([i, j, k], &mut buffer[..RUN.min(ni - i)]) };
                        if with_lanes!(simd, V => all_within::<V>(values, least, MAX_VALUE)) {
                            continue;
                        }
                        for (cell, &value) in (row * ni + i..).zip(values) {
                            self.check_value(number, cell, value, floor, cell_name)?;
                        }
                        has_negative.fetch_or(number == 0, Relaxed);
                    }
                }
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

fn all_within<V: Real>(values: &[f64], least: f64, most: f64) -> bool {
    kernel!(V, || {
        let vectors = values.chunks_exact(V::LANES);
        let mut good = V::everywhere();
        let rest = vectors.remainder();
        for vector in vectors {
            prefetch(vector.as_ptr().wrapping_add(AHEAD));
            let value = V::load(vector);
            good = good & V::splat(least).le(value) & value.le(V::splat(most));
        }
        good.all() && rest.iter().all(|value| (least..=most).contains(value))
    })
}
