//! The public Rust handle, [`Remap`]. Each method has the user's documentation, checks the shapes of its
//! `ndarray` arguments (`views`), and calls the engine. There are no numerics here.

mod by_corner;
mod fields;
mod hydro;
mod options;
mod queries;
mod relax;
mod remap;
mod rezone;
mod views;
mod weights;

pub use self::remap::Remap;
