//! From cell means to a bounded linear profile in each cell: gradients and limiters.

pub(crate) mod gradient;
pub(crate) mod limiter;
pub(crate) mod motion;
