//! The passes before and after a remap of density and tracers that make it a remap of a hydro state.
//!
//! None of them knows how the tracers are carried, so they serve every method. Each is a [`sweep::Kernel`]
//! over [`corners`], but for the step from corners to [`nodes`].

pub(crate) mod bounds;
pub(crate) mod corner_masses;
pub(crate) mod corners;
pub(crate) mod energy;
mod floor;
mod nodes;
mod spread;
pub(crate) mod staggered;
mod walls;

use crate::arrays::strided::Writer;

/// The largest magnitude of a component of velocity. Its square is a tracer.
const MAX_SPEED: f64 = 1e100;

/// The arrays of a hydro call other than its tracers, per volume and per mass, and how to treat them.
#[derive(Clone, Copy)]
pub(crate) struct Fluid<'a> {
    pub density: Writer<'a>,
    pub energy: Writer<'a>,
    pub velocity: [Writer<'a>; 2],
    /// Density, times this, times a volume in the library's frame, is a mass in the host's units.
    pub volume_unit: f64,
    pub fixes_energy: bool,
    /// The least valid energy. It may be minus infinity.
    pub energy_floor: f64,
}
