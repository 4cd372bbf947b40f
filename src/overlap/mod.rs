//! Which part of which old cell lands in which new one.
//!
//! There are two routes, chosen for each new cell from its surroundings alone. [`swept`] is the fast one,
//! for grid cells that stay among their neighbours; it is so cheap that a transfer works it out afresh in
//! cache, and only [`route`]'s verdict is stored. [`general`] clips any polygons, and stores the pieces.

mod doubled;
mod gaps;
pub(crate) mod index;
pub(crate) mod intersections;
pub(crate) mod nine_pieces;
mod patches;
pub(crate) mod pieces;
pub(crate) mod route;
mod search;
mod sides;
