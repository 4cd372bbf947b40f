//! Work on a grid row by row, with totals that depend on neither threads nor vector width.

use crate::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::Workers;

/// The threads and the instruction set of one call.
pub(crate) struct Team<'a> {
    pub workers: &'a mut Workers,
    pub simd: Available,
    /// Room for one tally a row, kept by the caller so that a steady cycle allocates nothing.
    pub tallies: &'a mut Vec<Tally>,
}

impl Team<'_> {
    /// Calls `work` with the number of each row and the row, and merges the tallies in order.
    pub fn rows<R>(
        &mut self,
        rows: impl ExactSizeIterator<Item = R> + Send,
        work: impl Fn(usize, R) -> Tally + Sync,
    ) -> Result<Tally> {
        self.try_rows(rows, |number, row| Ok(work(number, row)))
    }

    /// [`rows`](Self::rows) for work that can fail.
    pub fn try_rows<R>(
        &mut self,
        rows: impl ExactSizeIterator<Item = R> + Send,
        work: impl Fn(usize, R) -> Result<Tally> + Sync,
    ) -> Result<Tally> {
        let tallies = self.tallies.at_least(rows.len(), || Tally::NONE)?;
        self.workers.each(rows.zip(tallies.iter_mut()).enumerate(), |(number, (row, tally))| {
            work(number, row).map(|found| *tally = found)
        })?;
        Ok(tallies.iter().fold(Tally::NONE, |all, row| all.and(*row)))
    }
}

/// A sum and a maximum, of whatever a loop wants to know.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tally {
    pub sum: f64,
    pub most: f64,
}

impl Tally {
    pub const NONE: Self = Self { sum: 0.0, most: f64::NEG_INFINITY };

    pub fn and(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, most: other.most.at_least(self.most) }
    }
}

/// The [`Tally`] of one row in the making. Column `i` always goes to slot `i % MAX_LANES`.
pub(super) struct Running<V> {
    columns: usize,
    sums: [f64; MAX_LANES],
    most: V,
}

impl<V: Real> Running<V> {
    #[inline(always)]
    pub fn new(columns: usize) -> Self {
        Self { columns, sums: [0.0; MAX_LANES], most: V::splat(Tally::NONE.most) }
    }

    /// The lanes from column `i` on that are in the row.
    #[inline(always)]
    pub fn inside(&self, i: usize) -> V::Mask {
        V::ramp(i as f64).lt(V::splat(self.columns as f64))
    }

    #[inline(always)]
    pub fn add(&mut self, i: usize, terms: V) {
        let terms = terms.only(self.inside(i));
        let sums = &mut self.sums[i % MAX_LANES..];
        (V::load(sums) + terms).store(sums);
    }

    #[inline(always)]
    pub fn raise(&mut self, i: usize, values: V) {
        self.most = V::select(self.inside(i), values.at_least(self.most), self.most);
    }

    #[inline(always)]
    pub fn finish(self) -> Tally {
        let most = lanes(self.most)[..V::LANES].iter().fold(Tally::NONE.most, |a, &b| b.at_least(a));
        Tally { sum: self.sums.iter().sum(), most }
    }
}

/// The lanes of a vector, then zeros.
#[inline(always)]
pub(super) fn lanes<V: Real>(vector: V) -> [f64; MAX_LANES] {
    let mut lanes = [0.0; MAX_LANES];
    vector.store(&mut lanes);
    lanes
}

/// Reads a vector from what is left of a row; lanes past its end are one.
#[inline(always)]
pub(super) fn load_some<V: Real>(from: &[f64]) -> V {
    if from.len() >= V::LANES {
        return V::load(from);
    }
    let mut padded = [1.0; MAX_LANES];
    padded[..from.len()].copy_from_slice(from);
    V::load(&padded)
}

/// Writes as many lanes as fit.
#[inline(always)]
pub(super) fn store_some<V: Real>(vector: V, to: &mut [f64]) {
    match to.len() >= V::LANES {
        true => vector.store(to),
        false => to.copy_from_slice(&lanes(vector)[..to.len()]),
    }
}
