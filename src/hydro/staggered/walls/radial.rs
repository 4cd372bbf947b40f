//! Applies a wall across the legs of a sector, or the pinned centre of a polar grid, to a [`RadialFlow`].
//!
//! The corners that it holds go back along their legs, and the others take the momentum along theirs, as far as the
//! bounds and the energy allow. The flow then stays radial, and leaves nothing for [`cell`](super::cell) to do.

use super::constraint::{NodeConstraint, kinetic_gain};
use super::face::WallGeometry;
use super::ramp::ramp;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::exclusive::Exclusive;
use crate::geometry::point::Point;
use crate::hydro::staggered::corners::CellCorner;
use crate::hydro::staggered::radial::RadialFlow;
use crate::hydro::staggered::spread::SpreadToCorners;
use crate::hydro::staggered::work::CellArray;
use crate::reconstruct::velocity::{affordable, cooling_budget, kinetic};

/// Over this range of the share of its squared ray that is allowed, a corner passes from held to free.
const MOBILE: [f64; 2] = [0.25, 0.5];

/// The momentum is given as if at least this share of the cell's mass were free to take it.
const LEAST_FREE_SHARE: f64 = 0.02;

pub(super) fn constrain<M: WallGeometry<D>, const D: usize>(
    spread: &SpreadToCorners<M, D>,
    cell: &Exclusive<CellLanes<M, D>>,
    corners: &mut [CellCorner<f64, D>],
    constraints: &[NodeConstraint<D>],
) {
    let work = spread.work;
    work.load_corners(&spread.old, &spread.new, cell, corners);
    let Some(flow) = RadialFlow::find(work, spread.meshes, cell, corners) else { return };

    // Take the held corners back.
    let mut freedom = [0.0; 4];
    let mut free_share = 0.0;
    let mut freed = 0.0;
    let mut cost = 0.0;
    let mut changed = false;
    for (k, (CellCorner { new, .. }, constraint)) in corners.iter_mut().zip(constraints).enumerate() {
        let velocity = work.corner_velocity(cell.slot(k));
        let ray = flow.ray(k);
        let mobility = |direction: Point<f64, D>| kinetic(constraint.allow(direction)) / kinetic(direction);
        // An apex has no leg of its own, and is held only if it is pinned.
        let sideways = if flow.is_apex(k) { mobility(flow.across) } else { 0.0 };
        freedom[k] = ramp(mobility(ray) + sideways, MOBILE);
        let undone =
            (constraint.apply(velocity, None) - velocity).dot(ray) / (ray - constraint.allow(ray)).dot(ray);
        let step = if freedom[k] < 1.0 { undone * (1.0 - freedom[k]) * flow.weight } else { 0.0 };
        new.share = work.shares.after(cell.slot(k), constraints.len());
        new.velocity = ray.mul_add(step, velocity);
        changed |= step != 0.0;
        free_share += new.share * freedom[k];
        freed -= new.share * step;
        cost += new.share * kinetic_gain(velocity, new.velocity);
    }
    if !changed {
        return;
    }

    // Find how much of their momentum the others can take.
    let change = freed / free_share.max(LEAST_FREE_SHARE);
    let mut fraction: f64 = 1.0;
    let mut product = 0.0;
    let mut needed = 0.0;
    for (k, CellCorner { new, .. }) in corners.iter().enumerate() {
        let step = change * freedom[k];
        fraction = fraction.min(flow.phi(spread.bounds.limiter, new.velocity.dot(flow.along), step, change));
        product += new.share * step * new.velocity.dot(flow.ray(k));
        needed += new.share * kinetic(flow.ray(k) * step);
    }
    let energy: f64 = cell.get(&work.cells, CellArray::<D>::ENERGY);
    if work.fluid.fixes_energy {
        let spare = cooling_budget(energy, work.fluid.energy_floor) - cost;
        fraction = fraction.min(affordable(product, needed, spare));
        cost += fraction * (product + fraction * needed);
        cell.set(&work.cells, CellArray::<D>::ENERGY, energy - cost);
    }
    for (k, CellCorner { new, .. }) in corners.iter().enumerate() {
        work.set_corner_velocity(cell, k, flow.ray(k).mul_add(fraction * change * freedom[k], new.velocity));
    }
}
