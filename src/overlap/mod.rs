//! Which part of which old cell lands in which new one.
//!
//! A new cell whose nodes have not moved is *still*, and keeps its values. Any other takes one of two routes, chosen
//! from its surroundings alone:
//!
//! - The *fast route* serves the cells of a grid that stay among their neighbours. [`nine_pieces`] is so cheap
//!   that a transfer works it out afresh in cache, and nothing is stored.
//! - The *general route* clips any cells, and stores the result as a table of [`pieces`].
//!
//! [`route`] first checks every cell, and fills the [`route_map`]. Then [`intersections`] takes these steps:
//!
//! 1. [`index`] readies both meshes for searching.
//! 2. [`slide_lines`], by way of [`patches`], finds the pairs of cells that a wall keeps apart in a moving mesh.
//! 3. [`doubled`] finds the cells that overlap others of their own mesh, in a transfer between two meshes.
//! 4. [`remainders`] finds the parts of old cells that walls have left behind, and the new cells that take them.
//! 5. [`receivers`] lists the pieces of each new cell: a [`search`] finds its overlaps, and [`gaps`] accounts for
//!    the part of it that no old cell covers.
//!
//! The steps serve any dimension, and reach the shapes of cells through [`intersect::Intersect`]. Only
//! [`polygons`], which implements that trait, [`quad_route`] and [`nine_pieces`] are for 2D.

mod doubled;
mod gaps;
mod index;
pub(crate) mod intersect;
pub(crate) mod intersections;
pub(crate) mod nine_pieces;
mod patches;
pub(crate) mod pieces;
mod polygons;
mod quad_route;
mod receivers;
mod remainders;
pub(crate) mod route;
pub(crate) mod route_map;
mod search;
mod sharing;
mod slide_lines;
mod subject;
