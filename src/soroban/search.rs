//! Finds the interval that holds a point, by a table of equal buckets over the knots.
//!
//! Only the knots that share the point's bucket are bisected. So look-up takes constant time while no
//! interval is much narrower than a bucket, and is never worse than bisection.

use std::ops::Range;

use super::cubic::Bracket;

/// A sorted run of knots within a longer list, and its part of a shared table.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Axis {
    pub first: usize,
    pub len: usize,
    pub low: f64,
    pub high: f64,
    first_bucket: usize,
    last_bucket: usize,
    buckets_per_length: f64,
}

impl Axis {
    /// Appends `density` entries a knot to `table`, which has the capacity. An entry counts the inner knots in
    /// earlier buckets, which is the first interval that its bucket touches.
    pub fn new(all: &[f64], run: Range<usize>, density: usize, table: &mut Vec<u32>) -> Self {
        let first = run.start;
        let knots = &all[run];
        let len = knots.len();
        let buckets = density * knots.len() - 1;
        let low = knots[0];
        let high = knots[len - 1];
        let first_bucket = table.len();
        let buckets_per_length = buckets as f64 / (high - low);
        let axis = Self { first, len, low, high, first_bucket, last_bucket: buckets - 1, buckets_per_length };
        table.resize(first_bucket + buckets + 1, 0);
        for &knot in knots[..len - 1].iter().skip(1) {
            table[axis.bucket(knot) + 1] += 1;
        }
        (first_bucket..first_bucket + buckets).for_each(|bucket| table[bucket + 1] += table[bucket]);
        axis
    }

    #[inline(always)]
    pub fn range(&self) -> Range<usize> {
        self.first..self.first + self.len
    }

    #[inline(always)]
    pub fn holds(&self, at: f64) -> bool {
        self.low <= at && at <= self.high
    }

    /// This never decreases as `at` grows, whatever the rounding, so the search is exact.
    #[inline(always)]
    fn bucket(&self, at: f64) -> usize {
        self.first_bucket
            + (((at - self.low) * self.buckets_per_length) as u32 as usize).min(self.last_bucket)
    }

    /// The interval around `at`, or the end one if `at` is beyond it. There must be two knots.
    #[inline(always)]
    pub fn bracket(&self, all: &[f64], table: &[u32], at: f64) -> Bracket {
        let bucket = self.bucket(at);
        let (first, last) = (self.first + table[bucket] as usize, self.first + table[bucket + 1] as usize);
        let passed = match last - first {
            0 => 0,
            1 => usize::from(all[last] <= at),
            _ => all[first + 1..=last].partition_point(|&knot| knot <= at),
        };
        Bracket::new(all, first + passed, at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_up_agrees_with_a_scan_on_runs_stored_end_to_end() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut all = Vec::new();
        let mut table = Vec::new();
        for trial in 0..300 {
            let first = all.len();
            let mut position = random.f64() - 0.5;
            for _ in 0..random.usize(2..40) {
                position += 0.1f64.powi(random.i32(0..=trial % 12));
                all.push(position);
            }
            let axis = Axis::new(&all, first..all.len(), random.usize(2..9), &mut table);
            let near_knots = all[first..].iter().flat_map(|&knot| [knot.next_down(), knot, knot.next_up()]);
            for at in near_knots.chain([-1e300, 1e300, 0.5 * (axis.low + axis.high)]) {
                let expected = (first..all.len() - 1).rfind(|&k| all[k] <= at).unwrap_or(first);
                let found = axis.bracket(&all, &table, at);
                assert_eq!(found.near.min(found.far), expected);
            }
        }
    }
}
