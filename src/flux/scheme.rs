//! The choices that make up a flux method, and how many rings of cells each reads.

use crate::base::lanes::Real;

/// How a cell's slope along a grid line comes from its jumps to the two neighbours on that line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slope {
    Centred,
    Minmod,
    MonotonisedCentral,
    Superbee,
}

impl Slope {
    /// The slope, from the jumps behind and ahead of the cell.
    #[inline(always)]
    pub fn of<V: Real>(self, behind: V, ahead: V) -> V {
        let low = behind.at_most(ahead);
        let high = behind.at_least(ahead);
        let mean = (behind + ahead) * 0.5;
        // One of these is the smaller jump and the other is zero. Both are zero at an extreme.
        let rise = low.at_least(V::zero());
        let fall = high.at_most(V::zero());
        match self {
            Self::Centred => mean,
            Self::Minmod => rise + fall,
            Self::MonotonisedCentral => mean.within(fall * 2.0, rise * 2.0),
            Self::Superbee => V::select(mean.positive(), high, low).within(fall * 2.0, rise * 2.0),
        }
    }
}

/// What bears on the geometry of a step, and so on the number of sub-steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stepping {
    /// Each half of an edge moves with its own node, rather than both with their mean.
    pub multipoint: bool,
    pub limit: StepLimit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StepLimit {
    /// No more volume leaves a cell than it has. Donor-cell fluxes need this, and so does the correction.
    Outflow,
    /// No edge brings in more than the cell's new volume: Shen and Lv's (3.5), for corner transport alone.
    EdgeInflow,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct FluxScheme {
    pub stepping: Stepping,
    /// Corner transport, rather than donor cell.
    pub corners: bool,
    /// `None` at first order.
    pub slope: Option<Slope>,
    /// Antidiffusive fluxes go through Zalesak's limiter. Tracers need this.
    pub corrected: bool,
}

impl FluxScheme {
    /// How many rings of old cells bear on a new cell in one step.
    pub fn rings(&self, has_tracers: bool) -> usize {
        match (self.slope, self.corners) {
            (None, false) => 1,
            (slope, _) => 1 + usize::from(slope.is_some()) + self.corrections(has_tracers),
        }
    }

    /// The density is corrected first, and then the tracers. Each correction looks one cell further.
    pub(super) fn corrections(&self, has_tracers: bool) -> usize {
        usize::from(self.corrected) + usize::from(has_tracers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slopes_are_the_textbook_functions_of_the_ratio_of_jumps() {
        for ratio in (-16..=32).map(|k| f64::from(k) / 8.0) {
            let limiters = [
                (Slope::Centred, (1.0 + ratio) / 2.0),
                (Slope::Minmod, ratio.clamp(0.0, 1.0)),
                (Slope::MonotonisedCentral, ((1.0 + ratio) / 2.0).min(2.0 * ratio).clamp(0.0, 2.0)),
                (Slope::Superbee, (2.0 * ratio).min(1.0).max(ratio.min(2.0)).max(0.0)),
            ];
            for (slope, factor) in limiters {
                for jump in [3.0, -0.5] {
                    assert_eq!(slope.of(ratio * jump, jump), factor * jump, "{slope:?} {ratio}");
                    assert_eq!(slope.of(jump, ratio * jump), factor * jump, "{slope:?} {ratio}");
                }
            }
        }
    }
}
