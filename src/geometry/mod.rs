//! Points, tensors, moments and boxes in `D` dimensions. `D` is 2 wherever it is not written.
//!
//! What depends on the shape of a cell, which is its moments, its validity and clipping, is in [`polygon`].

pub(crate) mod bounds;
pub(crate) mod moments;
pub(crate) mod point;
pub(crate) mod polygon;
pub(crate) mod symmetric;
pub(crate) mod tree;
