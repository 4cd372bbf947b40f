//! The differences and the bounds of a quantity among the `3^D` cells, or nodes, around one.

use super::ring::RingBuffer;
use super::stencil::{Pitch, neighbour_step};
use crate::base::lanes::Real;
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
        let mut range = Range::of(values.get(self.k));
        each!(neighbours::<D>, |neighbour| {
            let step = neighbour_step::<D>(neighbour);
            if neighbour != 3_usize.pow(D as u32) / 2 {
                range.include(self.value(values, step, is_masked));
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

#[inline(always)]
fn along<const D: usize>(axis: usize, step: isize) -> [isize; D] {
    by_axis!(D, |other| if other == axis { step } else { 0 })
}
