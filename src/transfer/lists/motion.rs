//! Couples the profiles of a hydro state's tracers in a donor of the general route.

use super::profiles::Job;
use super::{Base, Lanes};
use crate::mesh::cargo::Motion;
use crate::mesh::moments::Symmetric;
use crate::mesh::point::Point;
use crate::reconstruct::limiter::Profile;
use crate::reconstruct::motion::{Surroundings, couple, reflection};

/// A donor with mass, and the first group of tracers.
pub(super) struct Donor<'a> {
    pub job: &'a Job<'a>,
    pub slot: usize,
    pub density: &'a Base,
    pub inverse: Symmetric,
    pub values: &'a [Lanes],
}

impl Surroundings<f64> for Donor<'_> {
    #[inline(always)]
    fn corners(&self, mut visit: impl FnMut(Point)) {
        let (mesh, site) = (&self.job.mesh, self.job.donors.cells[self.slot].into());
        let (origin, centre) = (mesh.corner(site, 0), self.density.centroid + self.density.centre);
        mesh.corners(
            site,
            #[inline(always)]
            |corner| visit(corner - origin - centre),
        );
    }

    #[inline(always)]
    fn neighbours(&self, own: Point, mut visit: impl FnMut(Point, Point)) {
        for neighbour in self.job.donors.stencils.row(self.slot).1 {
            let [x, y, ..] = self.values[neighbour.slot as usize].0;
            let rise = match neighbour.is_image {
                true => reflection(own, self.job.setting.meshes.frame.host_direction(neighbour.pull)),
                false => Point { x, y } - own,
            };
            if !rise.x.is_nan() {
                visit(self.inverse.times(neighbour.pull), rise);
            }
        }
    }
}

impl Donor<'_> {
    /// Revises the plain profiles of the tracers that `motion` describes.
    #[inline(always)]
    pub fn couple(&self, motion: Motion, profiles: &mut Profile<Lanes>) {
        let plain = [profiles.lanes(0), profiles.lanes(1), profiles.lanes(2), profiles.lanes(3)];
        for (lane, profile) in couple(motion, self.job.setting.scheme, plain, self).into_iter().enumerate() {
            profiles.set_lanes::<f64>(lane, profile);
        }
        for lane in motion.levels() {
            profiles.set_lanes::<f64>(lane, Profile::level(profiles.mean.0[lane]));
        }
    }
}
