//! Runs one formula over all cells or all nodes: by lanes inside a grid, and one at a time elsewhere.
//!
//! A formula is a [`driver::CellKernel`] or a [`driver::NodeKernel`]. The [`driver`] cuts the mesh into tasks,
//! and a grid's [`rows`] into vectors. It hands the kernel the [`cells`] or [`nodes`] of each vector, with the
//! [`exclusive`] right to write their elements. [`corner_mesh`] has the trait that a mesh needs for this, and
//! [`two_d`] implements it for grids and polygons.

pub(crate) mod cells;
pub(crate) mod corner_mesh;
pub(crate) mod driver;
pub(crate) mod exclusive;
pub(crate) mod nodes;
mod rows;
mod two_d;
