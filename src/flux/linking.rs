//! The limiters of linked tracers. Fluxes are linear in a tracer but for these factors, so tracers that share
//! them keep every linear relation.

use super::scheme::Slope;
use super::swept_volumes::{entering, leaving, sum};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;

/// One factor on the centred slope along each axis.
///
/// With `c` the centred slopes, `s` the limited ones and `max_ratio` the limiter's largest `s / c`, it is
///
/// ```text
/// max_ratio - max(max_ratio |c| - |s|) / max |c|
/// ```
///
/// with maxima over the tracers. That is `s / c` of the steepest tracer, unless another needs less. A nearly constant
/// tracer has no effect on it, whereas its rounding errors would decide a plain minimum of `s / c`.
pub(super) struct SharedSlope<V> {
    limiter: Option<Slope>,
    max_ratio: f64,
    /// The greatest `|c|`.
    steepest: [V; 2],
    /// The greatest `max_ratio |c| - |s|`.
    largest_reduction: [V; 2],
}

/// The jumps behind and ahead along each axis.
#[inline(always)]
fn jumps_by_axis<V: Real>(jumps: [V; 4]) -> [[V; 2]; 2] {
    [[-jumps[3], jumps[1]], [-jumps[0], jumps[2]]]
}

impl<V: Real> SharedSlope<V> {
    #[inline(always)]
    pub fn new(slope: Option<Slope>) -> Self {
        let max_ratio = if slope == Some(Slope::Superbee) { 4.0 / 3.0 } else { 1.0 };
        let limiter = slope.filter(|&slope| slope != Slope::Centred);
        Self { limiter, max_ratio, steepest: [V::zero(); 2], largest_reduction: [V::zero(); 2] }
    }

    #[inline(always)]
    pub fn include(&mut self, jumps: [V; 4]) {
        let Some(limiter) = self.limiter else { return };
        for (axis, [behind, ahead]) in jumps_by_axis(jumps).into_iter().enumerate() {
            let centred = Slope::Centred.of(behind, ahead).abs();
            let reduction = centred * self.max_ratio - limiter.of(behind, ahead).abs();
            self.steepest[axis] = centred.at_least(self.steepest[axis]);
            self.largest_reduction[axis] = reduction.at_least(self.largest_reduction[axis]);
        }
    }

    /// `None` if slopes are not limited.
    #[inline(always)]
    pub fn factors(&self) -> Option<[V; 2]> {
        self.limiter?;
        Some([self.factor(0), self.factor(1)])
    }

    #[inline(always)]
    fn factor(&self, axis: usize) -> V {
        // No slope at all gives NaN, and so 0.
        (V::splat(self.max_ratio) - self.largest_reduction[axis] / self.steepest[axis]).at_least(V::zero())
    }

    /// The centred slopes times the factors.
    #[inline(always)]
    pub fn scaled(factors: [V; 2], jumps: [V; 4]) -> [V; 2] {
        let [i, j] = jumps_by_axis(jumps);
        [Slope::Centred.of(i[0], i[1]) * factors[0], Slope::Centred.of(j[0], j[1]) * factors[1]]
    }
}

/// Zalesak's limiter divides a cell's Q+ or Q- in proportion to the fluxes, so an edge's factor jumps as its flux
/// changes sign. The jump would pass to the other tracers, so each edge's weight is raised by this share of the total.
const EXTRA_WEIGHT: f64 = 1.0 / 16.0;

/// A tracer that would leave its bounds by less than this share of the largest is limited alone. So neither
/// rounding errors nor the far tail of a fraction can stop the others' fluxes.
const SLACK: f64 = 8.0 * f64::EPSILON;

/// Fluxes that move more than this many times a cell's mass are scaled down, because their rounding errors would
/// be large beside its contents.
const MAX_TURNOVER: f64 = 4.0;

/// For the same reason, the slack is reduced where the densities round a cell differ by more than this factor.
const MAX_CONTRAST: f64 = 4.0;

/// One cell's factor on the antidiffusive fluxes through each edge, which keeps every tracer within bounds.
///
/// It is the least over the tracers of `(Q + slack) w / |flux|`, where `w` is about `|flux| / P`. P and Q are
/// Zalesak's, for the direction of the flux.
pub(super) struct SharedFactors<V> {
    mass: V,
    /// [`SLACK`] as an amount of tracer.
    slack: V,
    factors: [V; 4],
}

impl<V: Real> SharedFactors<V> {
    /// `moved` bounds the mass that crosses the cell's edges, `densities` are those around it, and `magnitude` is
    /// its largest tracer's.
    #[inline(always)]
    pub fn new(mass: V, moved: V, densities: Range<V>, magnitude: V) -> Self {
        let evenness = (densities.low * MAX_CONTRAST / densities.high).at_most(V::one());
        let factor = (mass * MAX_TURNOVER / moved).at_most(V::one());
        Self { mass, slack: mass * magnitude * evenness * SLACK, factors: [factor; 4] }
    }

    /// Takes in a tracer's outward fluxes, and returns the largest magnitudes that keep it exactly in range.
    #[inline(always)]
    pub fn include(&mut self, fluxes: [V; 4], value: V, range: Range<V>) -> [V; 4] {
        let q_minus = ((value - range.low) * self.mass).at_least(V::zero());
        let q_plus = ((range.high - value) * self.mass).at_least(V::zero());
        let p_minus = sum(four!(|edge| leaving(fluxes[edge])));
        let p_plus = sum(four!(|edge| entering(fluxes[edge])));
        four!(|edge| {
            let size = fluxes[edge].abs();
            let q = V::select(fluxes[edge].positive(), q_minus, q_plus);
            let p = V::select(fluxes[edge].positive(), p_minus, p_plus);
            // No flux gives infinity or NaN, which limits nothing.
            let weight = (size / p + V::splat(EXTRA_WEIGHT)) * (1.0 / (1.0 + 4.0 * EXTRA_WEIGHT));
            self.factors[edge] = ((q + self.slack) * weight / size).at_most(self.factors[edge]);
            (q * weight).at_most(size)
        })
    }

    /// A tracer's fluxes once all have been taken in, given what [`include`](Self::include) returned for it.
    #[inline(always)]
    pub fn limit(&self, fluxes: [V; 4], largest: [V; 4]) -> [V; 4] {
        four!(|edge| (fluxes[edge] * self.factors[edge]).within(-largest[edge], largest[edge]))
    }
}
