//! The check that a call's values pass before any is written.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::cargo::{Cargo, Channel, MAX_VALUE};
use super::view::Mesh;
use crate::base::error::{Result, fail};
use crate::base::lanes::{Mask, Real};
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::strided::Reader;
use crate::base::workers::Workers;

/// Cells to a task, roughly, and to a run within it.
const BAND: usize = 1 << 14;
const RUN: usize = 1 << 10;

/// A density or mass that has passed the check, with zero for a negative one. Others keep their bits.
#[inline(always)]
pub(crate) fn not_negative<V: Real>(density: V) -> V {
    density.only(!density.lt(V::zero()))
}

impl Cargo<'_> {
    /// Refuses values that are not finite, and density below `floor`. A tracer where there is no mass is free.
    /// Returns whether any density is negative, and so stands for vacuum.
    pub fn check_values(
        &self,
        floor: f64,
        mesh: &Mesh,
        simd: Available,
        workers: &mut Workers,
    ) -> Result<bool> {
        let has_negative = AtomicBool::new(false);
        let [ni, nj] = mesh.topology.cells();
        let (width, height) = (ni.min(BAND), BAND.div_ceil(ni));
        let bands = (0..nj).step_by(height).flat_map(|j| (0..ni).step_by(width).map(move |i| (i, j)));
        workers.each(bands, |(i0, j0)| {
            let mut buffer = [0.0; RUN];
            for (number, Channel { input, .. }) in self.channels().enumerate() {
                let least = if number == 0 && self.is_density { 0.0 } else { -MAX_VALUE };
                for j in j0..nj.min(j0 + height) {
                    for i in (i0..ni.min(i0 + width)).step_by(RUN) {
                        // SAFETY: nothing is written until every check has passed.
                        let values = unsafe { input.row(i, j, &mut buffer[..RUN.min(ni - i)]) };
                        if !with_lanes!(simd, V => all_within::<V>(values, least, MAX_VALUE)) {
                            self.explain(mesh, number, &input, [i, j], values, floor)?;
                            if number == 0 {
                                has_negative.store(true, Relaxed);
                            }
                        }
                    }
                }
            }
            Ok(())
        })?;
        Ok(has_negative.into_inner())
    }

    fn explain(
        &self,
        mesh: &Mesh,
        number: usize,
        input: &Reader,
        [i, j]: [usize; 2],
        values: &[f64],
        floor: f64,
    ) -> Result {
        let least = if number == 0 && self.is_density { floor.max(-MAX_VALUE) } else { -MAX_VALUE };
        for (i, &value) in (i..).zip(values) {
            if (least..=MAX_VALUE).contains(&value) || (number > 0 && self.base.input.get(i, j) <= 0.0) {
                continue;
            }
            let (name, place) = (input.name, mesh.cell_name((j * input.extent()[0] + i) as u32));
            if !value.is_finite() {
                fail!(NotFinite, "{name} is {value} in {place}");
            } else if value.abs() > MAX_VALUE {
                fail!(
                    NotFinite,
                    "{name} is {value:e} in {place}; the largest magnitude allowed is {MAX_VALUE:e}"
                );
            }
            fail!(
                NegativeDensity,
                "{name} is {value:e} in {place}; a density cannot be negative, unless remap_set_floor makes it vacuum (the floor is {floor:e})"
            );
        }
        Ok(())
    }
}

fn all_within<V: Real>(values: &[f64], least: f64, most: f64) -> bool {
    V::enter(
        #[inline(always)]
        || {
            let (vectors, mut good) = (values.chunks_exact(V::LANES), V::everywhere());
            let rest = vectors.remainder();
            for vector in vectors {
                prefetch(vector.as_ptr().wrapping_add(AHEAD));
                let value = V::load(vector);
                good = good & V::splat(least).le(value) & value.le(V::splat(most));
            }
            good.all() && rest.iter().all(|value| (least..=most).contains(value))
        },
    )
}
