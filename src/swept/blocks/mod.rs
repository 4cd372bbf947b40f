//! The swept methods on a polygon mesh.
//!
//! The mesh is cut once into blocks that fit in cache: see [`partition`], [`fans`], [`build`], [`block`] and [`table`]. The
//! [`sweeper`] gives each to a thread, whose [`pass`] works in its own [`scratch`]:
//!
//! 1. [`host`]: the old values, and their [`ranges`] at the nodes. Cells or nodes are in the [`lanes`] of a vector.
//! 2. [`edges`]: what the edges sweep, and the paths at the corners.
//! 3. [`donate`]: the pieces' places and masses, within the cell's [`shape`]. With the [`gradients`] at the nodes, it
//!    gives the [`corners`] their velocity.
//! 4. [`tracers`]: their slopes, and any [`revision`] of those. Here the tracers are in the lanes.
//! 5. [`receive`]: the new cells, from their [`arrivals`].
//! 6. [`nodes`]: the new nodal velocity, by the [`matching`] of corners.

mod arrivals;
mod block;
mod build;
mod corners;
mod donate;
mod edges;
mod fans;
mod gradients;
mod host;
mod lanes;
mod matching;
mod nodes;
mod partition;
mod pass;
mod ranges;
mod receive;
mod revision;
mod scratch;
mod shape;
mod sweeper;
mod table;
mod tracers;

pub(super) use self::sweeper::BlockSweeper;
