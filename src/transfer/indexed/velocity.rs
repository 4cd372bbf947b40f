//! Couples the profiles of a hydro state's tracers in one donor.

use super::donors::{Neighbour, Outline};
use super::sector::SectorDonor;
use super::tables::{GROUP, Lanes};
use crate::geometry::point::{Point, by_axis};
use crate::geometry::symmetric::Symmetric;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::frame::Frame;
use crate::reconstruct::limiter::{Corners, Profile, Scheme};
use crate::reconstruct::sector::SectorVelocity;
use crate::reconstruct::state::{StateCoupling, StateLayout};
use crate::reconstruct::velocity::{StateProfiles, Surroundings, reflection};

/// A donor with mass, and the first group of tracers.
pub(super) struct MovingDonor<'a, M, const D: usize> {
    pub outline: Outline<'a, M, D>,
    pub frame: &'a Frame<D>,
    pub neighbours: &'a [Neighbour<D>],
    pub inverse: Symmetric<f64, D>,
    pub sector: Option<&'a SectorDonor<D>>,
    pub values: &'a [Lanes],
}

impl<M: CellMesh<D>, const D: usize> Corners<f64, D> for MovingDonor<'_, M, D> {
    #[inline(always)]
    fn each_corner(&self, visit: impl FnMut(Point<f64, D>)) {
        self.outline.each_corner(visit);
    }
}

impl<M: CellMesh<D>, const D: usize> Surroundings<f64, D> for MovingDonor<'_, M, D> {
    #[inline(always)]
    fn neighbours(&self, own: Point<f64, D>, mut visit: impl FnMut(Point<f64, D>, Point<f64, D>)) {
        for neighbour in self.neighbours {
            let rise = match neighbour.is_image {
                true => reflection(own, self.frame.host_direction(neighbour.weight)),
                false => Point(by_axis!(D, |axis| self.values[neighbour.slot as usize].0[axis])) - own,
            };
            if !rise[0].is_nan() {
                visit(self.inverse.times(neighbour.weight), rise);
            }
        }
    }
}

impl<M: CellMesh<D>, const D: usize> MovingDonor<'_, M, D> {
    /// Revises the profiles of velocity and kinetic energy.
    #[inline(always)]
    pub fn couple(&self, state: StateCoupling<D>, scheme: Scheme, profiles: &mut Profile<Lanes, D>) {
        const { assert!(StateLayout::<D>::ENERGY < GROUP) };
        let mut coupled = StateProfiles {
            velocity: by_axis!(D, |axis| profiles.lanes(axis)),
            kinetic: profiles.lanes(StateLayout::<D>::KINETIC),
            energy: profiles.lanes(StateLayout::<D>::ENERGY),
        };
        coupled.couple(state, scheme, self);
        if let Some(sector) = self.sector {
            let own = Point(by_axis!(D, |axis| coupled.velocity[axis].mean));
            let rises = sector.velocity_rises(own, self.values, self.frame);
            SectorVelocity::new(&sector.stencil, self, rises).revise(&mut coupled, state, scheme, self.frame);
        }
        by_axis!(D, |axis| profiles.set_lanes::<f64>(axis, coupled.velocity[axis]));
        profiles.set_lanes::<f64>(StateLayout::<D>::KINETIC, coupled.kinetic);
    }
}
