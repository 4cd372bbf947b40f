//! Limiters: how much of its gradient a cell may keep.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::point::Point;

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
    /// The method's own choice: Barth-Jespersen for the overlap method, and MC for the flux methods.
    #[default]
    Default,
    /// Exact for linear fields, but overshoots at jumps. A density that carries tracers is still kept
    /// from going negative.
    None,
    /// Keeps each cell's corner values within the range of the cells that share a node with it.
    BarthJespersen,
    /// Keeps only the mean over each overlap within that range. More accurate on smooth data.
    Piecewise,
    /// Steepens slopes at jumps, which then stay two or three cells wide, and is piecewise elsewhere.
    Steepening,
    /// For the flux methods: the smaller of a cell's two jumps along a grid line. The most diffusive.
    Minmod,
    /// For the flux methods: van Leer's monotonised central slope.
    Mc,
    /// For the flux methods: Roe's limiter, which keeps jumps sharp and squares off smooth peaks.
    Superbee,
}

/// The range of the ratio of the 3 x 3 to the 5 x 5 spread over which steepening sets in. The ratio is
/// about a half on a slope, and near 1 at a jump.
const JUMP_ONSET: f64 = 0.68;
const JUMP_RAMP: f64 = 0.15;

/// A piece below this share of its cell is no more than rounding, and must not steer a sharp limiter.
const SLIVER: f64 = 1.0 / (1u64 << 40) as f64;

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
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Profile<V = f64> {
    pub mean: V,
    pub slope: Point<V>,
    /// Holds the mean over any piece of the cell, but for rounding.
    pub range: Range<V>,
}

impl<V: Real> Profile<V> {
    #[inline(always)]
    pub fn uniform(mean: V) -> Self {
        Self { mean, slope: Point::zero(), range: Range::of(mean) }
    }
}

/// What a limiter knows of one quantity in one cell.
pub(crate) struct Evidence<V> {
    pub mean: V,
    pub gradient: Point<V>,
    /// The means of the cell and of those that share a node with it.
    pub range: Range<V>,
    /// Zero, and the gradient's rise from the cell's centre to each corner.
    pub corner_swing: Range<V>,
    /// The quantity is a density that carries tracers.
    pub is_carrier: bool,
}

/// What a sharp limiter knows besides.
pub(crate) struct SharpEvidence<V> {
    /// Zero, and the gradient's rise to the centre of each piece that the cell is cut into.
    pub piece_swing: Range<V>,
    /// The means within two rings of the cell. Only steepening reads it.
    pub wide_range: Range<V>,
}

/// The centre of a piece for the sharp limiters, from its first moment and its amount (volume or mass);
/// zero for a sliver. An amount of nothing has a centre far away, which allows no slope.
#[inline(always)]
pub(crate) fn piece_centre<V: Real>(
    moment: Point<V>,
    amount: V,
    cell_amount: V,
    volume: V,
    cell_volume: V,
) -> Point<V> {
    let amount = amount.at_least(cell_amount * f64::EPSILON).at_least(V::splat(f64::MIN_POSITIVE));
    (moment * (V::one() / amount)).only((cell_volume * SLIVER).lt(volume))
}

impl<V: Real> Evidence<V> {
    /// The largest factor on a gradient of this swing that keeps it within `range`; at most `ceiling`.
    #[inline(always)]
    fn headroom(&self, range: Range<V>, swing: Range<V>, ceiling: V) -> V {
        // No swing gives infinity or NaN, and so the ceiling.
        let up = (range.high - self.mean) / swing.high.abs();
        let down = (self.mean - range.low) / swing.low.abs();
        down.at_most(up.at_most(ceiling))
    }

    /// The largest factor, up to `ceiling`, that leaves no corner negative.
    #[inline(always)]
    fn positive_headroom(&self, ceiling: V) -> V {
        (self.mean / self.corner_swing.low.abs()).at_most(ceiling)
    }

    #[inline(always)]
    fn profile(&self, factor: V, range: Range<V>) -> Profile<V> {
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

    /// Whether the limiter looks at the pieces, and so takes [`SharpEvidence`].
    #[inline(always)]
    pub fn is_sharp(self) -> bool {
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

    /// For a scheme that is not sharp.
    #[inline(always)]
    pub fn limit<V: Real>(self, cell: &Evidence<V>) -> Profile<V> {
        match self {
            Self::Uniform => Profile::uniform(cell.mean),
            Self::Unlimited => {
                let factor = if cell.is_carrier { cell.positive_headroom(V::one()) } else { V::one() };
                let low = cell.corner_swing.low.mul_add(factor, cell.mean);
                let high = cell.corner_swing.high.mul_add(factor, cell.mean);
                cell.profile(
                    factor,
                    Range { low: if cell.is_carrier { low.at_least(V::zero()) } else { low }, high },
                )
            }
            _ => cell.profile(cell.headroom(cell.range, cell.corner_swing, V::one()), cell.range),
        }
    }

    /// The steepening function is from Z. He's self-adjusting steepness method. The measure of a jump and
    /// the cap that keeps it bounded are ours. Away from jumps it is the piecewise limiter.
    #[inline(always)]
    pub fn limit_sharply<V: Real>(self, cell: &Evidence<V>, sharp: &SharpEvidence<V>) -> Profile<V> {
        let at_corners = cell.headroom(cell.range, cell.corner_swing, V::splat(1.0 / f64::EPSILON));
        let mut wanted = match self {
            Self::Steepening { steepness } => {
                let ratio =
                    (cell.range.high - cell.range.low) / (sharp.wide_range.high - sharp.wide_range.low);
                let jump = ((ratio - V::splat(JUMP_ONSET)) * (1.0 / JUMP_RAMP)).within(V::zero(), V::one());
                let steep = at_corners * 2.0 / (V::splat(1.0 / steepness) + at_corners);
                (steep - V::one()).mul_add(jump, V::one())
            }
            _ => V::one(),
        };
        if cell.is_carrier {
            // Steeper than this, the centre of mass could leave the cell.
            wanted = cell.positive_headroom(wanted * 0.5) * 2.0;
        }
        // If only slivers leave, no piece holds the slope back, and they would carry values out of bounds.
        let (pieces, corners) = (sharp.piece_swing, cell.corner_swing);
        let is_idle = (pieces.high - pieces.low).lt((corners.high - corners.low) * (64.0 * SLIVER));
        let swing = Range::select(is_idle, corners, pieces);
        cell.profile(cell.headroom(cell.range, swing, wanted), cell.range)
    }
}
