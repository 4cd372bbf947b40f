//! The arrays of a hydro state, and what every step needs to read, check and write them.

use crate::arrays::indices::ElementName;
use crate::arrays::strided::Writer;
use crate::base::error::{Result, ensure};
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::exclusive::Exclusive;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::view::Mesh;

/// The largest magnitude of a component of velocity. Its square is a tracer.
pub(super) const MAX_SPEED: f64 = 1e100;

/// The arrays of a hydro call other than its tracers, per volume and per mass, and how to treat them.
#[derive(Clone, Copy)]
pub(super) struct Fluid<'a, const D: usize> {
    pub density: Writer<'a>,
    pub energy: Writer<'a>,
    pub velocity: [Writer<'a>; D],
    /// Density, times this, times a volume in the library's frame, is a mass in the host's units.
    pub volume_unit: f64,
    pub fixes_energy: bool,
    /// The least valid energy. It may be minus infinity.
    pub energy_floor: f64,
}

/// Where no component is NaN or has a magnitude above `limit`.
#[inline(always)]
pub(super) fn is_within<V: Real, const D: usize>(velocity: Point<V, D>, limit: f64) -> V::Mask {
    velocity.abs().le(Point([V::splat(limit); D]))
}

impl<const D: usize> Fluid<'_, D> {
    #[inline(always)]
    pub fn velocity<V: Real>(&self, at: [usize; D]) -> Point<V, D> {
        Point(by_axis!(D, |axis| self.velocity[axis].reader().load(at)))
    }

    /// Refuses a velocity that was read from `at`. `location` names a lane.
    #[inline(always)]
    pub fn check_velocity<V: Real>(
        &self,
        velocity: Point<V, D>,
        mut at: [usize; D],
        location: impl Fn(u32) -> ElementName,
    ) -> Result {
        let bad_lanes = (!is_within(velocity, MAX_SPEED)).bits();
        if bad_lanes == 0 {
            return Ok(());
        }
        let lane = bad_lanes.trailing_zeros();
        at[0] += lane as usize;
        self.refuse_velocity(at, location(lane))
    }

    #[cold]
    fn refuse_velocity(&self, at: [usize; D], location: ElementName) -> Result {
        for component in self.velocity.iter().map(Writer::reader) {
            let name = component.name;
            let value = component.get(at);
            ensure!(value.is_finite(), NotFinite, "{name} is {value} at {location}, where there is mass");
            ensure!(
                value.abs() <= MAX_SPEED,
                NotFinite,
                "{name} is {value:e} at {location}; the largest magnitude allowed is {MAX_SPEED:e}"
            );
        }
        Ok(())
    }

    /// Writes `max(energy, floor)`, and returns each cell's deficit: `mass * max(floor - energy, 0)`.
    #[inline(always)]
    pub fn write_energy<V: Real, M: CornerMesh<D>>(
        &self,
        new: &Mesh<M, D>,
        cells: &Exclusive<CellLanes<M, D>>,
        density: V,
        energy: V,
    ) -> V {
        let floor = V::splat(self.energy_floor).only(density.positive());
        let is_below = energy.lt(floor);
        cells.write(&self.energy, V::select(is_below, floor, energy));
        if !is_below.any() {
            return V::zero();
        }
        (cells.volume::<V>(new) * self.volume_unit * density * (floor - energy)).only(is_below)
    }
}
