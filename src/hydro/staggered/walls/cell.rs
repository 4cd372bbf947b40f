//! Applies the constraints of its nodes to the corners of one cell.
//!
//! The momentum that this frees goes back to the corners as one change of velocity, the *correction*. Each takes the
//! part `P_k correction` that its constraint allows:
//!
//! ```text
//! freed         = Σ share_k (free u_k - constrained u_k)
//! projector_sum = Σ share_k P_k
//! projector_sum correction = freed
//! ```
//!
//! The correction is cut to the bounds, and to the energy that is available in the cell. The wall takes the rest.

use super::constraint::{NodeConstraint, kinetic_gain, step_within, without_rounding};
use super::face::WallGeometry;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::exclusive::Exclusive;
use crate::geometry::point::{Point, by_axis};
use crate::geometry::symmetric::Symmetric;
use crate::hydro::staggered::bounds::CornerLimiter;
use crate::hydro::staggered::corners::CellCorner;
use crate::hydro::staggered::range::VelocityRange;
use crate::hydro::staggered::spread::SpreadToCorners;
use crate::hydro::staggered::work::CellArray;
use crate::reconstruct::velocity::{cooling_budget, vector_phi};

pub(super) fn constrain<M: WallGeometry<D>, const D: usize>(
    spread: &SpreadToCorners<M, D>,
    cell: &Exclusive<CellLanes<M, D>>,
    corners: &mut [CellCorner<f64, D>],
    constraints: &[NodeConstraint<D>],
) {
    let work = spread.work;
    if cell.get::<f64>(&work.cells, CellArray::<D>::DENSITY) == 0.0 {
        return;
    }
    work.load_corners(&spread.old, &spread.new, cell, corners);
    let courant = M::motion(corners, cell.has_volume::<f64>(&spread.old)).courant;
    let range = spread.bounds.range(cell, cell.get_point(&work.cells, CellArray::<D>::MEAN), courant);

    // Constrain each corner.
    let mut freed = Point::zero();
    let mut constraint_cost = 0.0;
    let mut changed = false;
    for (k, (CellCorner { new, .. }, constraint)) in corners.iter_mut().zip(constraints).enumerate() {
        let free = work.corner_velocity(cell.slot(k));
        new.share = work.shares.after(cell.slot(k), constraints.len());
        new.velocity = constraint.apply(free, Some(&range));
        changed |= new.velocity != free;
        freed = (free - new.velocity).mul_add(new.share, freed);
        constraint_cost += new.share * kinetic_gain(free, new.velocity);
    }
    if !changed {
        return;
    }

    // Find the correction, and the fraction of it that the available energy allows.
    let mut correction = M::least_correction(projector_sum(corners, constraints), freed);
    if spread.bounds.limiter == CornerLimiter::Vector {
        correction = correction * vector_limit(spread, cell, corners, constraints, correction);
    }
    let corrected = |corner: &CellCorner<f64, D>, constraint: &NodeConstraint<D>| {
        step_within(&range, corner.new.velocity, corner.new.velocity + constraint.allow(correction))
    };
    let mut correction_cost = 0.0;
    for (corner, constraint) in corners.iter().zip(constraints) {
        correction_cost +=
            corner.new.share * kinetic_gain(corner.new.velocity, corrected(corner, constraint));
    }
    let energy: f64 = cell.get(&work.cells, CellArray::<D>::ENERGY);
    let available = (cooling_budget(energy, work.fluid.energy_floor) - constraint_cost).max(0.0);
    // The cost is convex in the correction, so a fraction of it costs no more than that fraction of the whole.
    let fraction = if work.fluid.fixes_energy && correction_cost > available {
        available / correction_cost
    } else {
        1.0
    };

    // Apply that fraction. Internal energy pays for both changes.
    let mut heat = -constraint_cost;
    for (k, (corner, constraint)) in corners.iter().zip(constraints).enumerate() {
        let start = corner.new.velocity;
        let range = range.join(VelocityRange::of(start));
        let end = (corrected(corner, constraint) - start).mul_add(fraction, start);
        let velocity = if constraint.is_free() { range.clamp(end) } else { without_rounding(&range, end) };
        heat -= corner.new.share * kinetic_gain(start, velocity);
        work.set_corner_velocity(cell, k, velocity);
    }
    if work.fluid.fixes_energy {
        cell.set(&work.cells, CellArray::<D>::ENERGY, energy + heat);
    }
}

/// `Σ share_k P_k`, made symmetric in spite of rounding.
fn projector_sum<const D: usize>(
    corners: &[CellCorner<f64, D>],
    constraints: &[NodeConstraint<D>],
) -> Symmetric<f64, D> {
    let mut projector_sum = Symmetric::zero();
    for (corner, constraint) in corners.iter().zip(constraints) {
        let columns = by_axis!(D, |axis| constraint.allow(Point::unit(axis) * corner.new.share));
        let diagonal = Point(by_axis!(D, |k| columns[k][k]));
        let off_diagonal = Point(by_axis!(D, |k| 0.5 * (columns[k][(k + 1) % D] + columns[(k + 1) % D][k])));
        projector_sum = projector_sum + Symmetric { diagonal, off_diagonal };
    }
    projector_sum
}

/// The factor on `correction` that keeps every corner within the bounds of the vector limiter.
fn vector_limit<M: WallGeometry<D>, const D: usize>(
    spread: &SpreadToCorners<M, D>,
    cell: &CellLanes<M, D>,
    corners: &[CellCorner<f64, D>],
    constraints: &[NodeConstraint<D>],
    correction: Point<f64, D>,
) -> f64 {
    let mut factor: f64 = 1.0;
    for (corner, constraint) in corners.iter().zip(constraints) {
        let shift = constraint.allow(correction);
        let support = spread.bounds.support(spread.meshes, cell, corners, corner.new.velocity, shift);
        factor = factor.min(vector_phi(shift, support, correction.dot(correction)));
    }
    factor
}
