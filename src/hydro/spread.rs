//! From a new cell's mean velocity to a velocity at each of its corners.
//!
//! A corner deviates from the mean by the carried gradient, plus the part of its old deviation that no
//! gradient explains, faded by how much of the cell has been exchanged. The deviations carry no momentum,
//! so they may be scaled freely: down to the bounds, and down to the energy that the cell can afford.

use super::bounds::{Limiting, shrink_to};
use super::corners::{Corner, Gradient, Summary, share_by_volume, volume};
use super::staggered::{DENSITY, ENERGY, GRADIENT, KINETIC, MASS, MEAN, Work};
use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::cells::Cells;
use crate::cell_loop::driver::Kernel;
use crate::geometry::point::Point;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;
use crate::reconstruct::velocity::{cooling_budget, kinetic};

pub(super) struct Spread<'a> {
    pub work: &'a Work<'a>,
    pub meshes: &'a MeshPair,
    pub old: Mesh<'a>,
    pub new: Mesh<'a>,
}

// SAFETY: of other cells it reads only the old span, which it does not write.
unsafe impl Kernel for Spread<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let (work, planes) = (self.work, &self.work.cells);
        let old_density = work.load([&self.old, &self.new], cells, corners);
        let (density, mean): (V, _) = (cells.get(planes, DENSITY), cells.get_pair(planes, MEAN));
        let was_solid = cells.solid::<V>(&self.old);
        let before = Summary::of(corners, was_solid);

        // Dense inflow swamps a light cell sooner than its volume says.
        let kept = (V::one() - before.travel).at_least(V::zero()) * (old_density / density).at_most(V::one());
        let kept = kept.only(was_solid & old_density.positive());
        let mut unchanged = density.equals(old_density) & mean.equals(before.mean);
        for Corner { old, new } in &mut *corners {
            unchanged = unchanged & old.position.equals(new.position);
            new.share = old.share;
        }
        if let Some(shares) = &work.shares {
            share_by_volume(corners, kept, self.new.revolved);
            for (k, Corner { old, new }) in corners.iter_mut().enumerate() {
                new.share = V::select(unchanged, old.share, new.share);
                cells.set_corner(shares, 0, k, new.share);
            }
        }

        let gradient = Gradient([cells.get_pair(planes, GRADIENT), cells.get_pair(planes, GRADIENT + 2)]);
        deviate(corners, &before, &gradient, kept);
        let bounds = work.bounds(self.meshes, cells, mean, before.travel);
        match work.limiting {
            Limiting::None => (),
            Limiting::Components => shrink_to(&bounds, mean, corners),
            Limiting::Vector => work.shrink_vectors(self.meshes, cells, mean, corners),
        }
        let mut scale = V::one();
        if work.fluid.fixes_energy {
            let (energy, spare): (V, V) =
                (cells.get(planes, ENERGY), cells.get::<V>(planes, KINETIC) - kinetic(mean));
            let mut needed = V::zero();
            for Corner { new, .. } in &*corners {
                needed = kinetic(new.velocity).mul_add(new.share, needed);
            }
            let affordable = (spare + cooling_budget(energy, work.fluid.energy_floor)).at_least(V::zero());
            if affordable.lt(needed).any() {
                scale = (affordable / needed).at_most(V::one()).sqrt();
            }
            let heat = spare - needed.at_most(affordable);
            cells.set(planes, ENERGY, energy + heat.only(!unchanged));
        }
        for (k, Corner { old, new }) in corners.iter().enumerate() {
            let velocity =
                Point::select(unchanged, old.velocity, bounds.clamp(new.velocity.mul_add(scale, mean)));
            cells.set_corner(&work.corners, 0, k, velocity.x);
            cells.set_corner(&work.corners, 1, k, velocity.y);
        }
        let volume = volume(corners, self.new.revolved).only(cells.solid::<V>(&self.new));
        // A ghost that is reflected across the axis has a negative volume, and takes no part.
        cells.set(planes, MASS, density * volume.at_least(V::zero()));
        Ok(V::zero())
    }
}

/// Sets each new velocity to the corner's deviation from the mean.
#[inline(always)]
fn deviate<V: Real>(corners: &mut [Corner<V>], before: &Summary<V>, gradient: &Gradient<V>, kept: V) {
    let (first, mut drift) = (corners[0], Point::zero());
    for Corner { old, new } in &mut *corners {
        let unexplained =
            old.velocity - first.old.velocity - before.gradient.rise(old.position - first.old.position);
        new.velocity = unexplained.mul_add(kept, gradient.rise(new.position - first.new.position));
        drift = new.velocity.mul_add(new.share, drift);
    }
    for Corner { new, .. } in corners {
        new.velocity = new.velocity - drift;
    }
}
