//! Geometry that knows no mesh, in `D` dimensions. `D` is 2 wherever it is not written.
//!
//! Each file builds on those before it:
//!
//! 1. [`point`] and [`symmetric`]: vectors and symmetric tensors, of numbers or of lanes.
//! 2. [`moments`]: the integrals of 1, `x` and `x xᵀ` over a region, which are all that a remap needs of it.
//! 3. [`bounds`] and [`tree`]: bounding boxes, and a tree of them for searching.
//! 4. [`polytope`]: what a search asks of the shape of a cell and of its faces, as traits.
//! 5. [`polygon`]: those traits for 2D, with the moments and the validity of polygons.
//! 6. [`sector`]: recognises the cells of a polar grid in r-z.

pub(crate) mod bounds;
pub(crate) mod moments;
pub(crate) mod point;
pub(crate) mod polygon;
pub(crate) mod polytope;
pub(crate) mod sector;
pub(crate) mod symmetric;
pub(crate) mod tree;
