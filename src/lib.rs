//! Conservative, bounded, second-order remapping for ALE hydrocodes.
//!
//! Each cycle, give a [`Remap`] the old and the new node coordinates, then remap any number of fields:
//!
//! ```
//! use remap::ndarray::Array2;
//!
//! let (nx, ny) = (8, 4);
//! let x_old = Array2::from_shape_fn((ny + 1, nx + 1), |(_, i)| i as f64 / nx as f64);
//! let y = Array2::from_shape_fn((ny + 1, nx + 1), |(j, _)| j as f64 / ny as f64);
//! let x_new = x_old.mapv(|x| x + 0.2 * x * (1.0 - x));
//! let mut density = Array2::from_shape_fn((ny, nx), |(_, i)| if i < 4 { 1.0 } else { 0.125 });
//! let mut energy = Array2::from_elem((ny, nx), 2.5);
//!
//! let mut remap = remap::Remap::new(nx, ny)?;
//! remap.set_grids(&x_old, &y, &x_new, &y)?;
//! remap.tracers_in_place(&mut density, &mut [energy.view_mut()])?;
//!
//! assert!(density.iter().all(|value| (0.125..=1.0).contains(value)));
//! assert!(energy.iter().all(|&value| value == 2.5));
//! # Ok::<(), remap::Error>(())
//! ```
//!
//! C, C++ and Fortran hosts use the same library through `include/remap.h` and the module `ale_remap`.

mod api;
mod arrays;
mod base;
mod cell_loop;
mod ffi;
mod flux;
mod geometry;
mod hydro;
mod mesh;
mod overlap;
mod reconstruct;
pub mod rezone;
pub mod soroban;
mod swept;
mod tiling;
mod transfer;

pub use api::{Method, Quantity, Remap, VelocityLimiter};
pub use base::error::{Error, ErrorKind, Result};
pub use base::simd::Simd;
pub use mesh::boundary::{Boundary, Coverage, Side};
pub use mesh::frame::Geometry;
/// The version of `ndarray` whose arrays this crate takes.
pub use ndarray;
pub use reconstruct::limiter::{Limiter, Order};
