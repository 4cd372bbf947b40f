//! Where the quantities of a hydro state are among the tracers that carry it.

use std::ops::Range;

/// The state's tracers come before the host's own, in this order:
///
/// ```text
/// velocity (D) | kinetic energy | internal energy | gradient of velocity (D²) | least and greatest velocity (2 D)
/// ```
#[derive(Debug, Clone, Copy)]
pub(crate) struct StateLayout<const D: usize = 2> {
    /// A staggered state carries the gradient.
    pub has_gradient: bool,
    /// It carries the bounds on velocity too, if any cell moves far.
    pub has_bounds: bool,
}

impl<const D: usize> StateLayout<D> {
    pub const VELOCITY: Range<usize> = 0..D;
    pub const KINETIC: usize = D;
    pub const ENERGY: usize = D + 1;

    /// The gradient of each component in turn. First order will do for these.
    #[inline(always)]
    pub const fn gradient(self) -> Range<usize> {
        let start = Self::ENERGY + 1;
        start..start + if self.has_gradient { D * D } else { 0 }
    }

    pub const fn bounds(self) -> Range<usize> {
        let start = self.gradient().end;
        start..start + if self.has_bounds { 2 * D } else { 0 }
    }

    /// How many tracers must share a batch, because a method treats them together.
    pub fn coupled(self) -> usize {
        self.gradient().end
    }

    /// How many tracers the state has become.
    pub const fn count(self) -> usize {
        self.bounds().end
    }
}

/// What a method must know to make the profiles of a state's tracers agree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StateCoupling<const D: usize = 2> {
    pub layout: StateLayout<D>,
    /// Velocity is limited as a vector, not by components.
    pub as_vector: bool,
    /// That is so in r-z, and some old cells are sectors of a polar grid.
    pub has_sectors: bool,
    /// The kinetic energy that is lost becomes heat.
    pub fixes_energy: bool,
    /// The least valid internal energy.
    pub energy_floor: f64,
}
