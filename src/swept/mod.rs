//! The swept methods: a remap with no clipping, at the cost of a host's own advection.
//!
//! Each face gives what it sweeps to the cell across it. What would enter a cell by one face and leave by the next
//! goes straight on, along a *path*. So an old cell is cut into *pieces* whose volumes are never negative: one that it
//! keeps, one for each face, and some for its corners. They are not the true overlaps, but they add up to the volume
//! of every old and every new cell, and with true places to its first moment too. A piece is a point mass:
//!
//! ```text
//! mass        = volume max(0, density + slope · place)
//! new density = Σ mass / new volume
//! new tracer  = Σ mass (tracer + slope · (place - centre of mass)) / Σ mass
//! ```
//!
//! A new value is thus a mean of limited profiles, and keeps their bounds at any density ratio.
//!
//! The formulas are in [`edge`], [`basis`], [`limiter`], [`revise`] and, for nodal velocity, [`mixing`]. Two layouts
//! run them: [`grid`] for structured grids, and [`blocks`] for other meshes. [`remap`] cuts a long move into sub-steps.

mod basis;
mod blocks;
mod copies;
mod edge;
mod grid;
mod limiter;
mod mixing;
mod remap;
mod revise;
mod setting;
mod still;
mod survey;
mod two_d;
mod unrolled;

pub(crate) use self::limiter::SlopeLimiter;
pub(crate) use self::remap::{Swept, SweptMesh, SweptRemap};
pub(crate) use self::setting::{Heating, NodalVelocity, SubStep, SweptSetting, SweptState};
