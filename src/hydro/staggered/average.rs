//! From corners to nodes. With `m_k` the mass of each corner at a node:
//!
//! ```text
//! u    = Σ m_k u_k / Σ m_k
//! heat = Σ m_k |u_k - u|² / 2 Σ m_k
//! ```
//!
//! A node whose cells have no mass keeps its old velocity if that is finite, and otherwise gets zero.

use super::range::VelocityRange;
use super::work::{CellArray, StaggeredArrays};
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::driver::{Compiled, NodeKernel, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::cell_loop::nodes::{NodeCorner, NodeLanes};
use crate::geometry::point::Point;
use crate::hydro::fluid::is_within;
use crate::reconstruct::velocity::kinetic;

pub(super) struct AverageToNodes<'a, const D: usize> {
    pub work: &'a StaggeredArrays<'a, D>,
}

impl<const D: usize> Compiled for AverageToNodes<'_, D> {
    compile_here!();
}

impl<const D: usize> AverageToNodes<'_, D> {
    #[inline(always)]
    fn mass<V: Real>(&self, corner: NodeCorner) -> V {
        let cell_mass: V = self.work.cells.load(CellArray::<D>::MASS, corner.cell);
        let share: V = match &self.work.corner_weight {
            Some(weights) => weights.load(0, corner.slot),
            None => self.work.shares.after(corner.slot, corner.count),
        };
        cell_mass * share
    }
}

// SAFETY: it writes velocity and heat, and of those reads only the velocity of the current nodes.
unsafe impl<M: CornerMesh<D>, const D: usize> NodeKernel<M, D> for AverageToNodes<'_, D> {
    #[inline(always)]
    fn run<V: Real>(&self, nodes: &Exclusive<NodeLanes<M, D>>) {
        let work = self.work;
        let mut total = V::zero();
        nodes.each_corner(
            #[inline(always)]
            |corner| total = total + self.mass::<V>(corner),
        );
        let has_mass = V::splat(f64::MIN_POSITIVE).le(total);
        let per_mass = (V::one() / total).only(has_mass);

        let mut mean = Point::zero();
        let mut range = VelocityRange::empty();
        nodes.each_corner(
            #[inline(always)]
            |corner| {
                let mass: V = self.mass(corner);
                let velocity = work.corner_velocity(corner.slot);
                mean = velocity.mul_add(mass * per_mass, mean);
                range = range.join(VelocityRange::of(velocity).only(mass.positive()));
            },
        );
        mean = range.clamp(mean).only(has_mass);

        let mut heat = V::zero();
        nodes.each_corner(
            #[inline(always)]
            |corner| {
                let weight = self.mass::<V>(corner) * per_mass;
                heat = kinetic(work.corner_velocity(corner.slot) - mean).mul_add(weight, heat);
            },
        );

        if !has_mass.all() {
            let old = work.fluid.velocity::<V>(nodes.at);
            mean = Point::select(has_mass, mean, old.only(is_within(old, f64::MAX)));
        }
        nodes.write_point(&work.fluid.velocity, mean);
        nodes.set(&work.node_heat, 0, heat);
    }
}
