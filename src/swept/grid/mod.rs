//! The swept methods on a structured grid, with neighbouring cells in the lanes of a vector.
//!
//! [`scan`] checks the cells and notes which move. [`tiles`] cuts the grid, and a thread makes one [`pass`] up each
//! [`tile`], by a [`schedule`] that keeps all but the host's arrays in [`ring`] buffers. The steps of a pass are:
//!
//! 1. [`geometry`]: what the faces sweep, and from that the volumes of the pieces.
//! 2. [`donate`]: their [`places`] and masses.
//! 3. [`nodes`], or [`corners`] with the host's shares: nodal velocity.
//! 4. [`tracers`]: their slopes.
//! 5. [`receive`]: the new cells.
//!
//! Only [`quadrilateral`] belongs to one dimension.

mod buffers;
mod corners;
mod domain;
mod donate;
mod geometry;
mod lattice;
mod neighbours;
mod nodes;
mod pass;
mod places;
mod quadrilateral;
mod receive;
mod ring;
mod scan;
mod schedule;
mod stencil;
mod tile;
mod tiles;
mod tracers;

pub(super) use self::tiles::GridSweeper;
