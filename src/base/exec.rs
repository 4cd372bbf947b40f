//! Threaded loops with sums and maxima that depend on neither threads nor vector width.

use super::error::Result;
use super::lanes::{MAX_LANES, Real, lanes};
use super::memory::TryGrow;
use super::simd::Available;
use super::workers::Workers;

/// The threads and the instruction set of one call.
pub(crate) struct Exec<'a> {
    pub workers: &'a mut Workers,
    pub simd: Available,
    /// Room for one reduction a row, kept by the caller so that a steady cycle allocates nothing.
    pub reductions: &'a mut Vec<Reduction>,
}

impl Exec<'_> {
    /// Calls `work` with the number of each row and the row, and merges the reductions in order.
    pub fn rows<R>(
        &mut self,
        rows: impl ExactSizeIterator<Item = R> + Send,
        work: impl Fn(usize, R) -> Reduction + Sync,
    ) -> Result<Reduction> {
        self.try_rows(rows, |number, row| Ok(work(number, row)))
    }

    /// [`rows`](Self::rows) for work that can fail.
    pub fn try_rows<R>(
        &mut self,
        rows: impl ExactSizeIterator<Item = R> + Send,
        work: impl Fn(usize, R) -> Result<Reduction> + Sync,
    ) -> Result<Reduction> {
        let reductions = self.reductions.at_least(rows.len(), || Reduction::NONE)?;
        self.workers.each(rows.zip(reductions.iter_mut()).enumerate(), |(number, (row, tally))| {
            work(number, row).map(|found| *tally = found)
        })?;
        Ok(reductions.iter().fold(Reduction::NONE, |all, row| all.and(*row)))
    }

    /// Adds up the results of `work` in the order of the tasks. A thread has one element of `scratch` to itself.
    pub fn sum_with<S: Send, T>(
        &mut self,
        scratch: &mut [S],
        tasks: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(&mut S, T) -> Result<f64> + Sync,
    ) -> Result<f64> {
        let reductions = self.reductions.at_least(tasks.len(), || Reduction::NONE)?;
        self.workers.each_with(scratch, tasks.zip(reductions.iter_mut()), |scratch, (task, reduction)| {
            work(scratch, task).map(|sum| reduction.sum = sum)
        })?;
        Ok(reductions.iter().map(|reduction| reduction.sum).sum())
    }
}

/// A sum and a maximum, of whatever a loop wants to know.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reduction {
    pub sum: f64,
    pub most: f64,
}

impl Reduction {
    pub const NONE: Self = Self { sum: 0.0, most: f64::NEG_INFINITY };

    pub fn and(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, most: other.most.at_least(self.most) }
    }
}

/// The [`Reduction`] of one row in the making. Column `i` always goes to partial sum `i % MAX_LANES`.
pub(crate) struct Running<V> {
    columns: usize,
    sums: [f64; MAX_LANES],
    most: V,
}

impl<V: Real> Running<V> {
    #[inline(always)]
    pub fn new(columns: usize) -> Self {
        Self { columns, sums: [0.0; MAX_LANES], most: V::splat(Reduction::NONE.most) }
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
    pub fn finish(self) -> Reduction {
        let most = lanes(self.most)[..V::LANES].iter().fold(Reduction::NONE.most, |a, &b| b.at_least(a));
        Reduction { sum: self.sums.iter().sum(), most }
    }
}
