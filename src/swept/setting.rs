//! What a swept remap is asked to do.

use std::ops::Range;

use super::limiter::{DensityRule, SlopeLimiter};
use crate::arrays::fields::Batch;
use crate::arrays::strided::Writer;
use crate::arrays::work::WorkArrays;
use crate::base::lanes::Real;
use crate::base::simd::Available;
use crate::mesh::adjacency::Region;
use crate::mesh::pair::MeshPair;
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::state::StateLayout;

/// The step limit: every cell keeps this share of its volume.
pub(super) const LEAST_KEPT: f64 = 1.0 / 64.0;

/// A volume is positive from here on, where it can be divided by.
pub(super) const LEAST_VOLUME: f64 = 1e-280;

/// A piece below this share of its cell's volume is drawn towards the centroid, so that rounding steers no limiter.
pub(super) const LEAST_PIECE: f64 = 1e-12;

/// The meshes and the options.
pub(crate) struct SweptSetting<'a, M, const D: usize> {
    pub meshes: &'a MeshPair<M, D>,
    /// Pieces are placed in index space.
    pub is_logical: bool,
    pub limiter: SlopeLimiter,
    /// The scheme of the steepened tracers, if there are any.
    pub steep: Option<Scheme>,
    pub simd: Available,
}

// Deriving these would ask the same of `M`.
impl<M, const D: usize> Copy for SweptSetting<'_, M, D> {}

impl<M, const D: usize> Clone for SweptSetting<'_, M, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M, const D: usize> SweptSetting<'_, M, D> {
    /// The scheme that reads the most rings, and needs the most memory.
    pub(super) fn widest(&self) -> Scheme {
        self.steep.unwrap_or(self.limiter.scheme)
    }
}

/// One of `count` equal parts of a move, in which nodes go along straight lines.
#[derive(Clone, Copy)]
pub(crate) struct SubStep {
    pub number: usize,
    pub count: usize,
}

impl SubStep {
    /// Where something that goes from `old` to `new` is when the step starts and ends. The ends of the move are exact.
    #[inline(always)]
    pub fn between<V: Real>(self, old: V, new: V) -> [V; 2] {
        let change = new - old;
        let end = change.mul_add(V::splat((self.number + 1) as f64 / self.count as f64), old);
        [
            change.mul_add(V::splat(self.number as f64 / self.count as f64), old),
            if self.number + 1 == self.count { new } else { end },
        ]
    }
}

/// How a state's velocity and energy are coupled.
#[derive(Clone, Copy)]
pub(crate) struct Heating {
    /// Velocity is limited as a vector, not by components.
    pub as_vector: bool,
    /// Internal energy pays for the kinetic energy that slopes make, and gets what mixing loses.
    pub fixes_energy: bool,
    pub energy_floor: f64,
}

/// The velocity of a staggered state, whose internal energy is the first tracer.
#[derive(Clone, Copy)]
pub(crate) struct NodalVelocity<'a, const D: usize> {
    pub arrays: [Writer<'a>; D],
    pub heating: Heating,
    /// Two corner arrays: each corner's share of its cell's mass before the step, and after it. A corner with no mass
    /// has, negated, the share that it [borrows](super::mixing::BORROWED). `None` for equal shares.
    pub shares: Option<WorkArrays<'a>>,
    /// Shares change in some cell that does not move.
    pub has_shifting_shares: bool,
    /// Some massless node has a velocity that is not finite.
    pub has_junk: bool,
}

/// What the first tracers of a call are.
#[derive(Clone, Copy)]
pub(crate) enum SweptState<'a, const D: usize> {
    None,
    /// They are in the order of [`StateLayout`].
    Centered(Heating),
    Staggered(NodalVelocity<'a, D>),
}

/// One batch in one sub-step.
pub(crate) struct SweptPass<'a, M, const D: usize> {
    pub(super) setting: SweptSetting<'a, M, D>,
    pub(super) step: SubStep,
    pub(super) batch: &'a Batch<'a>,
    /// Only the first batch has a state.
    pub(super) state: SweptState<'a, D>,
    /// The cells to write.
    pub(super) region: Region,
}

impl<'a, M, const D: usize> SweptPass<'a, M, D> {
    #[inline(always)]
    pub(super) fn nodal(&self) -> Option<&NodalVelocity<'a, D>> {
        if let SweptState::Staggered(nodal) = &self.state { Some(nodal) } else { None }
    }

    /// The tracer that is an energy which pays for the slopes of velocity, if any, and its floor.
    #[inline(always)]
    pub(super) fn payer(&self) -> Option<(usize, f64)> {
        let (tracer, heating) = match self.state {
            SweptState::None => return None,
            SweptState::Centered(heating) => (StateLayout::<D>::ENERGY, heating),
            SweptState::Staggered(nodal) => (0, nodal.heating),
        };
        heating.fixes_energy.then_some((tracer, heating.energy_floor))
    }

    pub(super) fn density_rule(&self) -> DensityRule {
        DensityRule {
            limiter: self.setting.limiter,
            is_mass: self.batch.is_mass,
            has_tracers: !self.batch.tracers.is_empty(),
        }
    }

    /// The pass of a later batch.
    pub(super) fn without_state(&self) -> Self {
        Self { state: SweptState::None, ..*self }
    }

    /// Whether cells can change although no node near them moves.
    pub(super) fn acts_everywhere(&self) -> bool {
        self.nodal().is_some_and(|nodal| nodal.has_shifting_shares)
    }

    pub(super) fn scheme_of(&self, tracer: usize) -> Scheme {
        let is_velocity =
            matches!(self.state, SweptState::Centered(_)) && tracer <= StateLayout::<D>::KINETIC;
        match self.setting.steep {
            Some(steep) if self.batch.steepened.contains(&tracer) => steep,
            _ if is_velocity => self.setting.limiter.linear().scheme,
            _ => self.setting.limiter.scheme,
        }
    }

    /// Whether a tracer has a value for each piece in the place of a linear profile.
    pub(super) fn is_by_piece(&self, tracer: usize) -> bool {
        let is_heated = matches!(self.state, SweptState::Centered(heating) if heating.fixes_energy);
        self.scheme_of(tracer).is_piecewise() || (is_heated && tracer == StateLayout::<D>::KINETIC)
    }

    /// The tracers for which there must be room for a value in each piece, in any batch of the call.
    pub(super) fn by_piece_capacity(&self) -> usize {
        match self.state {
            _ if self.setting.widest().is_piecewise() => self.batch.capacity,
            SweptState::Centered(_) => StateLayout::<D>::KINETIC + 1,
            _ => 0,
        }
    }

    /// The tracers that share a limiter factor, if a limiter acts.
    pub(super) fn linked(&self) -> Range<usize> {
        match self.setting.limiter.scheme {
            Scheme::Uniform => 0..0,
            Scheme::Unlimited if self.scheme_of(self.batch.linked.start) == Scheme::Unlimited => 0..0,
            _ => self.batch.linked.clone(),
        }
    }

    /// Whether [`revise`](super::revise) has anything to do.
    pub(super) fn needs_revision(&self) -> bool {
        matches!(self.state, SweptState::Centered(_))
            || !self.linked().is_empty()
            || (0..self.batch.tracers.len()).any(|tracer| self.is_by_piece(tracer))
    }
}
