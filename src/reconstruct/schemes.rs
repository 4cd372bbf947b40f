//! Which limiter each tracer of a batch has.

use std::ops::Range;

use super::limiter::Scheme;
use super::state::{StateCoupling, StateLayout};
use crate::arrays::fields::Batch;

/// How a tracer's mean over a piece follows from its profile.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The profile is within bounds as it is.
    Linear,
    /// By [`super::piecewise`].
    Piecewise,
    /// The same, once the piece has been [`contracted`](super::linked::contracted).
    Linked,
    /// Kinetic energy rises by `u · du`, where `du` is piecewise.
    Kinetic,
}

#[derive(Clone)]
pub(crate) struct Schemes<const D: usize = 2> {
    /// Of the density, and of every tracer that is not steepened.
    pub density: Scheme,
    steep: Scheme,
    steepened: Range<usize>,
    /// Empty if no limiter acts on them.
    pub linked: Range<usize>,
    /// The hydro state that the first tracers are, if any.
    pub state: Option<StateCoupling<D>>,
    /// Sectors take their own [stencil](super::sector), in every batch of the call.
    pub has_sectors: bool,
}

impl<const D: usize> Schemes<D> {
    pub fn new(
        density: Scheme,
        steep: Option<Scheme>,
        state: Option<StateCoupling<D>>,
        batch: &Batch,
    ) -> Self {
        let mut schemes = Self {
            density,
            steep: steep.unwrap_or(density),
            steepened: batch.steepened.clone(),
            linked: batch.linked.clone(),
            state: state.filter(|_| batch.first == 0),
            has_sectors: density != Scheme::Uniform && state.is_some_and(|state| state.has_sectors),
        };
        if matches!(schemes.of_linked(), Scheme::Uniform | Scheme::Unlimited) {
            schemes.linked = 0..0;
        }
        schemes
    }

    /// Whether every tracer is limited on its own, like the density.
    pub fn are_alike(&self) -> bool {
        self.steepened.is_empty() && self.linked.is_empty()
    }

    /// Whether any quantity is bounded piece by piece.
    pub fn any_piecewise(&self) -> bool {
        self.density.is_piecewise() || (self.steep.is_piecewise() && !self.steepened.is_empty())
    }

    #[inline(always)]
    fn of(&self, number: usize) -> Scheme {
        if self.steepened.contains(&number) { self.steep } else { self.density }
    }

    #[inline(always)]
    pub fn of_linked(&self) -> Scheme {
        self.of(self.linked.start)
    }

    /// The scheme that gives a tracer its first profile. Linked tracers keep their gradients until all are known.
    #[inline(always)]
    pub fn first(&self, number: usize) -> Scheme {
        if self.linked.contains(&number) { Scheme::Piecewise } else { self.of(number) }
    }

    #[inline(always)]
    pub fn rule(&self, number: usize) -> Rule {
        if !self.of(number).is_piecewise() {
            return Rule::Linear;
        } else if self.linked.contains(&number) {
            return Rule::Linked;
        }
        let Some(state) = self.state else { return Rule::Piecewise };
        let is_velocity = StateLayout::<D>::VELOCITY.contains(&number);
        let follows_velocity = number == StateLayout::<D>::KINETIC && state.fixes_energy;
        if state.layout.gradient().contains(&number) || (state.as_vector && (is_velocity || follows_velocity))
        {
            Rule::Linear
        } else if follows_velocity {
            Rule::Kinetic
        } else {
            Rule::Piecewise
        }
    }

    /// The tracers that are carried at first order, with no bounds.
    #[inline(always)]
    pub fn unbounded(&self) -> Range<usize> {
        self.state.map_or(0..0, |state| state.layout.gradient())
    }
}
