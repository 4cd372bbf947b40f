//! From cell means to a bounded linear profile in each cell: gradients and limiters.

pub(crate) mod gradient;
pub(crate) mod limiter;
pub(crate) mod linked;
pub(crate) mod piecewise;
pub(crate) mod schemes;
pub(crate) mod state;
pub(crate) mod velocity;
