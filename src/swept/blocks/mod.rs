//! The swept methods on a polygon mesh.
//!
//! The mesh is cut once into blocks that fit in cache: see [`partition`], [`fans`], [`build`] and [`block`]. The
//! [`sweeper`] gives each to a thread, whose [`pass`] works in its own [`scratch`]:
//!
//! 1. [`edges`]: what the edges sweep, and the paths at the corners. Cells are in the [`lanes`] of a vector.
//! 2. [`donate`]: the pieces' places and masses, within the cell's [`shape`], and the velocity of its [`corners`].
//! 3. [`tracers`]: their slopes. From here on the tracers are in the lanes, so nothing is gathered.
//! 4. [`receive`]: the new cells.
//! 5. [`nodes`]: the new nodal velocity, by the [`matching`] of corners.

mod block;
mod build;
mod corners;
mod donate;
mod edges;
mod fans;
mod lanes;
mod matching;
mod nodes;
mod partition;
mod pass;
mod receive;
mod scratch;
mod shape;
mod sweeper;
mod tracers;

pub(super) use self::sweeper::BlockSweeper;
