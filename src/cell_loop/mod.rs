//! TODO

pub(crate) mod cells;
pub(crate) mod driver;
