//! Which limiter each tracer of a batch has.

use std::ops::Range;

use super::limiter::Scheme;
use crate::mesh::cargo::{Batch, Motion};

/// How a tracer's mean over a piece follows from its profile.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The profile is within bounds as it is.
    Linear,
    /// By [`super::piecewise`].
    Piecewise,
    /// The same, once the piece has been [`drawn_in`](super::linked::drawn_in).
    Linked,
    /// Kinetic energy rises by `u du + v dv`, where `du` and `dv` are piecewise.
    Kinetic,
}

#[derive(Clone)]
pub(crate) struct Schemes {
    /// Of the quantity per volume, and of every tracer that is not steepened.
    pub base: Scheme,
    steep: Scheme,
    steepened: Range<usize>,
    /// Empty if no limiter acts on them.
    pub linked: Range<usize>,
    pub motion: Option<Motion>,
}

impl Schemes {
    pub fn new(base: Scheme, steep: Option<Scheme>, batch: &Batch) -> Self {
        let mut schemes = Self {
            base,
            steep: steep.unwrap_or(base),
            steepened: batch.steepened.clone(),
            linked: batch.linked.clone(),
            motion: batch.motion,
        };
        if matches!(schemes.of_linked(), Scheme::Uniform | Scheme::Unlimited) {
            schemes.linked = 0..0;
        }
        schemes
    }

    /// Whether every tracer is limited on its own, like the quantity per volume.
    pub fn are_alike(&self) -> bool {
        self.steepened.is_empty() && self.linked.is_empty()
    }

    /// Whether any quantity is bounded piece by piece.
    pub fn any_sharp(&self) -> bool {
        self.base.is_sharp() || (self.steep.is_sharp() && !self.steepened.is_empty())
    }

    #[inline(always)]
    fn of(&self, number: usize) -> Scheme {
        if self.steepened.contains(&number) { self.steep } else { self.base }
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
        match (self.motion, number) {
            _ if !self.of(number).is_sharp() => Rule::Linear,
            _ if self.linked.contains(&number) => Rule::Linked,
            (Some(motion), _) if motion.levels().contains(&number) => Rule::Linear,
            (Some(Motion { as_vector: true, .. }), 0 | 1) => Rule::Linear,
            (Some(Motion { as_vector: true, fixes_energy: true, .. }), 2) => Rule::Linear,
            (Some(Motion { fixes_energy: true, .. }), 2) => Rule::Kinetic,
            _ => Rule::Piecewise,
        }
    }
}
