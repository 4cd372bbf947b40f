//! Limiters: how much of its gradient a cell may keep.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::Point;

/// The order of accuracy.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Each old cell is uniform.
    First,
    /// Each old cell is linear.
    #[default]
    Second,
}

/// How second-order slopes are kept from making new extremes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limiter {
    /// The method's own choice: MC for the flux methods, and Barth-Jespersen for the others.
    #[default]
    Default,
    /// Exact for linear fields, but overshoots at jumps. A density that carries tracers is still kept
    /// from going negative.
    None,
    /// Keeps each cell's corner values within the range of the cells that share a node with it.
    BarthJespersen,
    /// Keeps only the mean over each piece within that range. More accurate on smooth data.
    Piecewise,
    /// Steepens slopes at jumps, which then stay two or three cells wide, and is piecewise elsewhere.
    Steepening,
    /// For the swept and flux methods: the smaller of a cell's two jumps along a grid line. The most diffusive.
    Minmod,
    /// For the swept and flux methods: van Leer's monotonised central slope.
    Mc,
    /// For the swept and flux methods: Roe's limiter, which keeps jumps sharp and squares off smooth peaks.
    Superbee,
}

/// The range of the ratio of the 3 x 3 to the 5 x 5 spread over which steepening sets in. The ratio is
/// about a half on a slope, and near 1 at a jump.
const JUMP_ONSET: f64 = 0.68;
const JUMP_RAMP: f64 = 0.15;

/// Before its pieces are bounded, a density's profile falls by at most this many times its mean at a corner.
const MAX_DIP: f64 = 64.0;

/// Order and limiter together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scheme {
    Uniform,
    Unlimited,
    BarthJespersen,
    Piecewise,
    Steepening { steepness: f64 },
}

/// How a quantity varies over an old cell.
#[derive(Debug, Clone, Copy, Default, bytemuck::Zeroable)]
pub(crate) struct Profile<V = f64, const D: usize = 2> {
    pub mean: V,
    pub slope: Point<V, D>,
    /// The bounds on the mean over any piece of the cell.
    pub range: Range<V>,
}

impl<V: Real, const D: usize> Profile<V, D> {
    #[inline(always)]
    pub fn uniform(mean: V) -> Self {
        Self { mean, slope: Point::zero(), range: Range::of(mean) }
    }

    /// For a tracer that is carried at first order, with no need of bounds.
    #[inline(always)]
    pub fn unbounded(mean: V) -> Self {
        let range = Range { low: V::splat(f64::NEG_INFINITY), high: V::splat(f64::INFINITY) };
        Self { mean, slope: Point::zero(), range }
    }
}

/// The corners of a donor, from the point at which it has its mean.
pub(crate) trait Corners<V, const D: usize = 2> {
    fn each_corner(&self, visit: impl FnMut(Point<V, D>));
}

/// What a limiter knows of one quantity in one cell.
pub(crate) struct LimiterInput<V, const D: usize = 2> {
    pub mean: V,
    pub gradient: Point<V, D>,
    /// The means of the cell and of those that share a node with it.
    pub range: Range<V>,
    /// Zero, and the gradient's rise from the cell's centre to each corner.
    pub corner_extrema: Range<V>,
    /// The quantity is a density of mass, and so must not go negative.
    pub is_mass: bool,
}

/// Barth and Jespersen's factor: the largest, up to `ceiling`, that keeps `mean + factor * extrema` in `range`.
#[inline(always)]
pub(crate) fn phi<V: Real>(mean: V, range: Range<V>, extrema: Range<V>, ceiling: V) -> V {
    // No rise gives infinity or NaN, and so the ceiling.
    let up = (range.high - mean) / extrema.high.abs();
    let down = (mean - range.low) / extrema.low.abs();
    down.at_most(up.at_most(ceiling))
}

impl<V: Real, const D: usize> LimiterInput<V, D> {
    /// The largest factor, up to `ceiling`, that keeps every corner within the range.
    #[inline(always)]
    fn phi(&self, ceiling: V) -> V {
        phi(self.mean, self.range, self.corner_extrema, ceiling)
    }

    /// The factor on the gradient that steepening asks for. `wide_range` holds the means within two rings.
    ///
    /// ```text
    /// jump   = clamp((range / wide_range - 0.68) / 0.15, 0, 1)
    /// factor = (1 - jump) + jump 2 phi / (1 / steepness + phi)
    /// ```
    ///
    /// The last term is from Z. He's self-adjusting steepness method, which measures a jump in another way.
    #[inline(always)]
    pub fn steepening(&self, steepness: f64, wide_range: Range<V>) -> V {
        let phi = self.phi(V::splat(1.0 / f64::EPSILON));
        let ratio = (self.range.high - self.range.low) / (wide_range.high - wide_range.low);
        let jump = ((ratio - V::splat(JUMP_ONSET)) * (1.0 / JUMP_RAMP)).within(V::zero(), V::one());
        let steep = phi * 2.0 / (V::splat(1.0 / steepness) + phi);
        (steep - V::one()).mul_add(jump, V::one())
    }

    /// The largest factor, up to 1, that leaves no corner negative.
    #[inline(always)]
    fn positive_phi(&self) -> V {
        (self.mean / self.corner_extrema.low.abs()).at_most(V::one())
    }

    /// Keeps a density's slope in proportion to its mean. Otherwise the rounding of a piece's centre, times the
    /// slope towards a heavy neighbour, could give the piece more mass than its cell has.
    #[inline(always)]
    fn piecewise_profile(&self, factor: V) -> Profile<V, D> {
        if !self.is_mass {
            return self.profile(factor, self.range);
        }
        let ceiling = self.mean * MAX_DIP / self.corner_extrema.low.abs();
        self.profile(ceiling.at_most(factor), self.range)
    }

    #[inline(always)]
    fn profile(&self, factor: V, range: Range<V>) -> Profile<V, D> {
        Profile { mean: self.mean, slope: self.gradient * factor, range }
    }
}

impl Scheme {
    /// The caller refuses the flux methods' limiters.
    pub fn new(order: Order, limiter: Limiter, steepness: f64) -> Self {
        match (order, limiter) {
            (Order::First, _) => Self::Uniform,
            (_, Limiter::None) => Self::Unlimited,
            (_, Limiter::Piecewise) => Self::Piecewise,
            (_, Limiter::Steepening) => Self::Steepening { steepness },
            _ => Self::BarthJespersen,
        }
    }

    /// Whether the limiter bounds the mean over each piece, rather than the value at each corner.
    #[inline(always)]
    pub fn is_piecewise(self) -> bool {
        matches!(self, Self::Piecewise | Self::Steepening { .. })
    }

    #[inline(always)]
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Steepening { .. })
    }

    /// How many rings of cells around an old cell bear on its profile.
    pub fn rings(self) -> usize {
        match self {
            Self::Uniform => 0,
            Self::Unlimited | Self::BarthJespersen => 1,
            Self::Piecewise | Self::Steepening { .. } => 2,
        }
    }

    /// A piecewise scheme's profile is not bounded yet: [`super::piecewise`] does that, piece by piece.
    /// Only steepening asks for `wide_range`.
    #[inline(always)]
    pub fn limit<V: Real, const D: usize>(
        self,
        cell: &LimiterInput<V, D>,
        wide_range: impl FnOnce() -> Range<V>,
    ) -> Profile<V, D> {
        match self {
            Self::Uniform => Profile::uniform(cell.mean),
            Self::Unlimited => {
                let factor = if cell.is_mass { cell.positive_phi() } else { V::one() };
                let low = cell.corner_extrema.low.mul_add(factor, cell.mean);
                let high = cell.corner_extrema.high.mul_add(factor, cell.mean);
                cell.profile(
                    factor,
                    Range { low: if cell.is_mass { low.at_least(V::zero()) } else { low }, high },
                )
            }
            Self::BarthJespersen => cell.profile(cell.phi(V::one()), cell.range),
            Self::Piecewise => cell.piecewise_profile(V::one()),
            Self::Steepening { steepness } => {
                cell.piecewise_profile(cell.steepening(steepness, wide_range()))
            }
        }
    }
}
