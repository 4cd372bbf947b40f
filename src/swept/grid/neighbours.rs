//! The differences and the bounds of a quantity among the `3^D` cells, or nodes, around one.

use super::ring::RingBuffer;
use super::stencil::{Pitch, corner_step, neighbour_step};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::reconstruct::limiter::LimiterInput;
use crate::swept::limiter::Reach;
use crate::swept::mixing::{Slopes, line_factor};
use crate::swept::unrolled::each;

/// Which of the positions around `k` take part. One that does not counts as equal to the middle.
pub(super) trait Presence<V: Real, const D: usize>: Copy {
    /// Whether all do, in every lane.
    fn is_total(&self) -> bool;

    fn at(&self, step: [isize; D]) -> V::Mask;
}

#[derive(Clone, Copy)]
pub(super) struct Everywhere;

impl<V: Real, const D: usize> Presence<V, D> for Everywhere {
    #[inline(always)]
    fn is_total(&self) -> bool {
        true
    }

    #[inline(always)]
    fn at(&self, _: [isize; D]) -> V::Mask {
        V::everywhere()
    }
}

/// The positions around a vector of cells or nodes.
#[derive(Clone, Copy)]
pub(super) struct Around<P, const D: usize> {
    pub k: isize,
    pub pitch: Pitch<D>,
    pub presence: P,
}

impl<P, const D: usize> Around<P, D> {
    #[inline(always)]
    fn value<V: Real, const N: usize>(&self, values: &RingBuffer<N>, step: [isize; D], is_masked: bool) -> V
    where
        P: Presence<V, D>,
    {
        let value = values.get(self.k + self.pitch.of(step));
        if is_masked { V::select(self.presence.at(step), value, values.get(self.k)) } else { value }
    }

    #[inline(always)]
    fn survey<V: Real, const N: usize>(
        &self,
        values: &RingBuffer<N>,
        is_masked: bool,
    ) -> (Point<V, D>, Range<V>)
    where
        P: Presence<V, D>,
    {
        // A range for each row shortens the chain of dependent operations.
        let mut range = Range::of(values.get(self.k));
        let mut in_row = range;
        each!(neighbours::<D>, |neighbour| {
            let value = Range::of(self.value(values, neighbour_step::<D>(neighbour), is_masked));
            in_row = if neighbour % 3 == 0 { value } else { in_row.join(value) };
            if neighbour % 3 == 2 {
                range = if neighbour == 2 { in_row } else { range.join(in_row) };
            }
        });
        let differences = by_axis!(D, |axis| {
            self.value(values, along(axis, 1), is_masked) - self.value(values, along(axis, -1), is_masked)
        });
        (Point(differences), range)
    }

    /// The gradient is the central differences.
    #[inline(always)]
    pub fn limiter_input<V: Real, const N: usize>(
        &self,
        values: &RingBuffer<N>,
        reach: Reach<V, D>,
    ) -> LimiterInput<V, D>
    where
        P: Presence<V, D>,
    {
        let (gradient, range) =
            if self.presence.is_total() { self.survey(values, false) } else { self.survey(values, true) };
        let corner_extrema = reach.extrema(gradient);
        LimiterInput { mean: values.get(self.k), gradient, range, corner_extrema, is_mass: false }
    }

    /// The central differences of the components of a vector, limited along each axis if they are to be.
    #[inline(always)]
    pub fn vector_slopes<V: Real, const N: usize>(
        &self,
        components: [&RingBuffer<N>; D],
        is_limited: bool,
    ) -> Slopes<V, D>
    where
        P: Presence<V, D>,
    {
        let middle = Point::<V, D>(by_axis!(D, |component| components[component].get(self.k)));
        let by_axis = by_axis!(D, |axis| {
            let ahead =
                Point(by_axis!(D, |component| self.value(components[component], along(axis, 1), true)));
            let behind =
                Point(by_axis!(D, |component| self.value(components[component], along(axis, -1), true)));
            let difference = ahead - behind;
            let factor = line_factor(ahead - middle, difference * V::splat(0.5), V::zero());
            if is_limited { difference * factor } else { difference }
        });
        by_axis!(D, |component| Point(by_axis!(D, |axis| by_axis[axis][component])))
    }
}

/// The sum over the positions of the nodes of the cells at `k`.
#[inline(always)]
pub(super) fn corner_sum<V: Real, const D: usize, const N: usize>(
    values: &RingBuffer<N>,
    pitch: Pitch<D>,
    k: isize,
) -> V {
    let pairs = four!(|row| {
        let first = k + pitch.of(corner_step(2 * row));
        values.get::<V>(first) + values.get(first + 1)
    });
    if D == 3 { (pairs[0] + pairs[1]) + (pairs[2] + pairs[3]) } else { pairs[0] + pairs[1] }
}

/// The mean over the nodes of the cells at `k`.
#[inline(always)]
pub(super) fn node_mean<V: Real, const D: usize, const N: usize>(
    values: &RingBuffer<N>,
    pitch: Pitch<D>,
    k: isize,
) -> V {
    corner_sum::<V, D, N>(values, pitch, k) * (1.0 / f64::from(1 << D))
}

#[inline(always)]
fn along<const D: usize>(axis: usize, step: isize) -> [isize; D] {
    by_axis!(D, |other| if other == axis { step } else { 0 })
}
