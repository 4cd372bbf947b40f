//! What the general route keeps for each donor, by slot.

use crate::base::lanes::{MAX_LANES, Real};
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::reconstruct::limiter::{Profile, Scheme};
use crate::reconstruct::piecewise::Balance;

/// Tracers that are stored side by side.
pub(crate) const GROUP: usize = MAX_LANES;

/// One number for each tracer of a group.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; GROUP]);

impl Lanes {
    #[inline(always)]
    pub fn get<V: Real>(&self, lane: usize) -> V {
        V::load(&self.0[lane..])
    }

    #[inline(always)]
    pub fn set<V: Real>(&mut self, lane: usize, value: V) {
        value.store(&mut self.0[lane..]);
    }
}

impl<const D: usize> Profile<Lanes, D> {
    #[inline(always)]
    pub(super) fn lanes<V: Real>(&self, lane: usize) -> Profile<V, D> {
        Profile {
            mean: self.mean.get(lane),
            slope: Point(by_axis!(D, |axis| self.slope[axis].get(lane))),
            range: Range { low: self.range.low.get(lane), high: self.range.high.get(lane) },
        }
    }

    #[inline(always)]
    pub(super) fn set_lanes<V: Real>(&mut self, lane: usize, Profile { mean, slope, range }: Profile<V, D>) {
        self.mean.set(lane, mean);
        self.set_slope(lane, slope);
        self.range.low.set(lane, range.low);
        self.range.high.set(lane, range.high);
    }

    #[inline(always)]
    pub(super) fn set_slope<V: Real>(&mut self, lane: usize, slope: Point<V, D>) {
        by_axis!(D, |axis| self.slope[axis].set(lane, slope[axis]));
    }
}

impl Balance<Lanes> {
    #[inline(always)]
    pub(super) fn lanes<V: Real>(&self, lane: usize) -> Balance<V> {
        Balance { shift: self.shift.get(lane), scale: self.scale.get(lane) }
    }

    #[inline(always)]
    pub(super) fn set_lanes<V: Real>(&mut self, lane: usize, balance: Balance<V>) {
        self.shift.set(lane, balance.shift);
        self.scale.set(lane, balance.scale);
    }
}

/// For a group of `count` tracers: at the first lane of each vector, their `kind` if they all have the same.
pub(super) fn common_kinds<V: Real, T: Copy + PartialEq>(
    count: usize,
    kind: impl Fn(usize) -> T,
) -> [Option<T>; GROUP] {
    let agree = |first: usize| (first..count.min(first + V::LANES)).all(|lane| kind(lane) == kind(first));
    std::array::from_fn(|first| (first < count && first % V::LANES == 0 && agree(first)).then(|| kind(first)))
}

/// A donor's density.
#[derive(Clone, Copy, Default)]
pub(super) struct Density<const D: usize> {
    pub profile: Profile<f64, D>,
    /// From the first corner.
    pub centroid: Point<f64, D>,
    /// The centre of mass, from the centroid.
    pub centre: Point<f64, D>,
}

/// Every donor's density.
#[derive(Clone, Copy)]
pub(super) struct Densities<'a, const D: usize> {
    pub profiles: &'a [Density<D>],
    /// If it is bounded piece by piece.
    pub balances: Option<&'a [Balance]>,
}

impl<'a, const D: usize> Densities<'a, D> {
    pub fn new(profiles: &'a [Density<D>], balances: &'a [Balance], scheme: Scheme) -> Self {
        Self { profiles, balances: scheme.is_piecewise().then_some(balances) }
    }
}

/// Up to [`GROUP`] tracers.
#[derive(Default)]
pub(super) struct Group<const D: usize> {
    /// NaN where there is no mass.
    pub values: Vec<Lanes>,
    pub profiles: Vec<Profile<Lanes, D>>,
    /// For the piecewise limiters.
    pub balances: Vec<Balance<Lanes>>,
}
