//! The steps before and after a remap of density and tracers that make it a remap of a hydro state.
//!
//! The [`driver`] runs them in this order:
//!
//! 1. Split any [`corner_masses`] into a mass for each cell and a share for each corner. Without them, the shares
//!    are equal, or are the host's [`corner_weights`].
//! 2. Turn any per-cell totals into a density and quantities per mass, which makes the state a [`fluid`].
//! 3. Check the velocity and the energy's [`floor`], and make tracers of a [`centered`] or [`staggered`] velocity.
//! 4. Carry the density and all tracers to the new mesh.
//! 5. Find the new velocity, and turn the kinetic energy that it lacks into heat.
//! 6. Undo steps 2 and 1.
//!
//! No step knows how step 4 is done, so they serve every method.

mod centered;
pub(crate) mod corner_masses;
pub(crate) mod corner_weights;
pub(crate) mod driver;
mod floor;
mod fluid;
mod sectors;
pub(crate) mod staggered;
