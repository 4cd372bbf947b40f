//! The limiters of linked tracers. Fluxes are linear in a tracer but for these factors, so tracers that share
//! them keep every linear relation.

use super::scheme::Slope;
use super::swept_volumes::{entering, leaving, sum};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;

/// One factor on the centred slope along each axis.
///
/// With `c` the centred slopes, `s` the limited ones and `top` the limiter's largest `s / c`, it is
/// `min(|s| + top (max |c| - |c|)) / max |c|`. That is the limiter's own factor for the steepest tracer. A flat
/// tracer has no say, where a plain minimum of `s / c` would let its rounding errors decide.
pub(super) struct SharedSlope<V> {
    limiter: Option<Slope>,
    top: f64,
    steepest: [V; 2],
    /// The greatest `top |c| - |s|`.
    deepest_cut: [V; 2],
}

/// The jumps behind and ahead along each axis.
#[inline(always)]
fn by_axis<V: Real>(jumps: [V; 4]) -> [[V; 2]; 2] {
    [[-jumps[3], jumps[1]], [-jumps[0], jumps[2]]]
}

impl<V: Real> SharedSlope<V> {
    #[inline(always)]
    pub fn new(slope: Option<Slope>) -> Self {
        let top = if slope == Some(Slope::Superbee) { 4.0 / 3.0 } else { 1.0 };
        let limiter = slope.filter(|&slope| slope != Slope::Centred);
        Self { limiter, top, steepest: [V::zero(); 2], deepest_cut: [V::zero(); 2] }
    }

    #[inline(always)]
    pub fn include(&mut self, jumps: [V; 4]) {
        let Some(limiter) = self.limiter else { return };
        for (axis, [behind, ahead]) in by_axis(jumps).into_iter().enumerate() {
            let centred = Slope::Centred.of(behind, ahead).abs();
            let cut = centred * self.top - limiter.of(behind, ahead).abs();
            self.steepest[axis] = centred.at_least(self.steepest[axis]);
            self.deepest_cut[axis] = cut.at_least(self.deepest_cut[axis]);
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
        (V::splat(self.top) - self.deepest_cut[axis] / self.steepest[axis]).at_least(V::zero())
    }

    #[inline(always)]
    pub fn scaled(factors: [V; 2], jumps: [V; 4]) -> [V; 2] {
        let [i, j] = by_axis(jumps);
        [Slope::Centred.of(i[0], i[1]) * factors[0], Slope::Centred.of(j[0], j[1]) * factors[1]]
    }
}

/// Zalesak shares out a cell's room in proportion to the fluxes, so an edge's factor jumps as its flux changes
/// sign. That would shake the other tracers. So each edge's weight is raised by this share of the total.
const RESERVE: f64 = 1.0 / 16.0;

/// A tracer that would leave its bounds by less than this share of the largest is limited alone. So neither
/// rounding errors nor the far tail of a fraction can stop the others.
const SLACK: f64 = 8.0 * f64::EPSILON;

/// Fluxes much heavier than a cell would bring it more than its own share of rounding error. These are the
/// greatest ratios that are let through in full: of the mass moved to the cell's, and of densities for the slack.
const MAX_TURNOVER: f64 = 4.0;
const MAX_CONTRAST: f64 = 4.0;

/// One cell's factor on the antidiffusive fluxes through each edge, which keeps every tracer within bounds.
pub(super) struct SharedFactors<V> {
    mass: V,
    /// As an amount.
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
        let to_fall = ((value - range.low) * self.mass).at_least(V::zero());
        let to_rise = ((range.high - value) * self.mass).at_least(V::zero());
        let outflow = sum(four!(|edge| leaving(fluxes[edge])));
        let inflow = sum(four!(|edge| entering(fluxes[edge])));
        four!(|edge| {
            let size = fluxes[edge].abs();
            let room = V::select(fluxes[edge].positive(), to_fall, to_rise);
            let total = V::select(fluxes[edge].positive(), outflow, inflow);
            // No flux gives infinity or NaN, which limits nothing.
            let weight = (size / total + V::splat(RESERVE)) * (1.0 / (1.0 + 4.0 * RESERVE));
            self.factors[edge] = ((room + self.slack) * weight / size).at_most(self.factors[edge]);
            (room * weight).at_most(size)
        })
    }

    /// A tracer's fluxes once all have been taken in, given what [`include`](Self::include) returned for it.
    #[inline(always)]
    pub fn limit(&self, fluxes: [V; 4], largest: [V; 4]) -> [V; 4] {
        four!(|edge| (fluxes[edge] * self.factors[edge]).within(-largest[edge], largest[edge]))
    }
}
