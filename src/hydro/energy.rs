//! The end of either hydro call, at which internal energy is kept at or above its floor; and the rest of
//! the cell-centred one.

use super::corners::Corner;
use super::floor::FloorCheck;
use super::{Fluid, MAX_SPEED};
use crate::arrays::place::Place;
use crate::arrays::work::WorkArrays;
use crate::base::error::{Result, ensure};
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::cells::Cells;
use crate::cell_loop::driver::{Kernel, Sweeper};
use crate::geometry::point::Point;
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;
use crate::reconstruct::velocity::kinetic;

impl Fluid<'_> {
    #[inline(always)]
    pub(super) fn velocity<V: Real>(&self, [i, j]: [usize; 2]) -> Point<V> {
        Point([self.velocity[0].reader().load([i, j]), self.velocity[1].reader().load([i, j])])
    }

    /// Refuses a velocity that was read from `at`, where `place` names a lane.
    #[inline(always)]
    pub(super) fn check_velocity<V: Real>(
        &self,
        velocity: Point<V>,
        [i, j]: [usize; 2],
        place: impl Fn(u32) -> Place,
    ) -> Result {
        let most = V::splat(MAX_SPEED);
        match (!(velocity.x.abs().le(most) & velocity.y.abs().le(most))).bits() {
            0 => Ok(()),
            lanes => {
                let lane = lanes.trailing_zeros();
                self.refuse_velocity([i + lane as usize, j], place(lane))
            }
        }
    }

    #[cold]
    fn refuse_velocity(&self, [i, j]: [usize; 2], place: Place) -> Result {
        for component in self.velocity.map(|component| component.reader()) {
            let (name, value) = (component.name, component.get([i, j]));
            ensure!(value.is_finite(), NotFinite, "{name} is {value} at {place}, where there is mass");
            ensure!(
                value.abs() <= MAX_SPEED,
                NotFinite,
                "{name} is {value:e} at {place}; the largest magnitude allowed is {MAX_SPEED:e}"
            );
        }
        Ok(())
    }

    /// Writes the energy, raised to the floor if need be, and returns how much that adds to each cell's total.
    #[inline(always)]
    pub(super) fn write_energy<V: Real>(
        &self,
        new: &Mesh,
        cells: &Cells,
        corners: &mut [Corner<V>],
        [density, energy]: [V; 2],
    ) -> V {
        let floor = V::splat(self.energy_floor).only(density.positive());
        let short = energy.lt(floor);
        cells.write(&self.energy, V::select(short, floor, energy));
        if !short.any() {
            return V::zero();
        }
        (cells.volume(new, corners) * self.volume_unit * density * (floor - energy)).only(short)
    }
}

/// A cell-centred state, with its specific kinetic energy in the one plane of `kinetic`.
pub(crate) struct Centered<'a> {
    pub fluid: Fluid<'a>,
    pub kinetic: WorkArrays<'a>,
}

impl Centered<'_> {
    /// Checks the state, and finds its kinetic energy.
    pub fn gather(&self, sweeper: &mut Sweeper) -> Result {
        let old = sweeper.meshes.old_mesh();
        let floor = FloorCheck::default();
        sweeper.sweep(old.topology, Region::All, &Gather(self, old, &floor))?;
        floor.finish(&self.fluid, &old, |cell| self.kinetic.load(0, cell))
    }

    /// Turns the kinetic energy that was carried, and that the new velocity lacks, into heat.
    /// Returns the deficit.
    pub fn settle(&self, sweeper: &mut Sweeper) -> Result<f64> {
        let new = sweeper.meshes.new_mesh();
        sweeper.sweep(new.topology, Region::Owned, &Settle(self, new))
    }
}

struct Gather<'a>(&'a Centered<'a>, Mesh<'a>, &'a FloorCheck);

// SAFETY: it touches only the cells in hand.
unsafe impl Kernel for Gather<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, _: &mut [Corner<V>]) -> Result<V> {
        let Self(Centered { fluid, kinetic: plane }, old, floor) = self;
        let has_mass = cells.read::<V>(&fluid.density.reader()).positive();
        let velocity = fluid.velocity::<V>(cells.at).only(has_mass);
        floor.look::<V>(fluid, cells, has_mass);
        fluid.check_velocity(velocity, cells.at, |lane| old.cell_name(cells.first + lane))?;
        cells.set(plane, 0, kinetic(velocity));
        Ok(V::zero())
    }
}

struct Settle<'a>(&'a Centered<'a>, Mesh<'a>);

// SAFETY: it touches only the cells in hand.
unsafe impl Kernel for Settle<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let Self(Centered { fluid, kinetic: plane }, new) = self;
        let mut energy: V = cells.read(&fluid.energy.reader());
        if fluid.fixes_energy {
            energy = energy + (cells.get::<V>(plane, 0) - kinetic(fluid.velocity(cells.at)));
        }
        Ok(fluid.write_energy(new, cells, corners, [cells.read(&fluid.density.reader()), energy]))
    }
}
