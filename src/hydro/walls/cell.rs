//! Applies the constraints of its nodes to the corners of one cell.
//!
//! The momentum that this frees goes back to the corners as one push, of which each takes the part that its
//! constraint allows, as far as its bounds and the cell's energy do. The wall takes the rest.

use super::constraint::{NodeConstraint, step_within, without_rounding};
use super::cost;
use crate::cell_loop::cells::Cells;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;
use crate::hydro::bounds::Limiting;
use crate::hydro::corners::{Corner, Span, Summary};
use crate::hydro::spread::Spread;
use crate::hydro::staggered::{DENSITY, ENERGY, MEAN};
use crate::reconstruct::velocity::{cooling_budget, vector_phi};

/// Where less than this share of a cell's mass can move some way, the push that way fades instead of growing.
const LEAST_MOBILITY: f64 = 0.02;

pub(super) fn constrain(
    spread: &Spread,
    cells: &Cells,
    corners: &mut [Corner<f64>],
    constraints: &[NodeConstraint],
) {
    let work = spread.work;
    if cells.get::<f64>(&work.cells, DENSITY) == 0.0 {
        return;
    }
    work.load([&spread.old, &spread.new], cells, corners);
    let travel = Summary::of(corners, cells.solid::<f64>(&spread.old)).travel;
    let bounds = work.bounds(spread.meshes, cells, cells.get_pair(&work.cells, MEAN), travel);

    let mut freed = Point::zero();
    let mut constraint_cost = 0.0;
    let mut changed = false;
    for (k, (Corner { old, new }, constraint)) in corners.iter_mut().zip(constraints).enumerate() {
        let free = work.corners.load_pair(0, cells.corner(k));
        // `load` came after `spread` wrote the new shares.
        new.share = old.share;
        new.velocity = constraint.apply(free, Some(&bounds));
        changed |= new.velocity != free;
        freed = (free - new.velocity).mul_add(new.share, freed);
        constraint_cost += new.share * cost(free, new.velocity);
    }
    if !changed {
        return;
    }

    let push = limited_push(spread, cells, corners, constraints, freed);
    let pushed = |corner: &Corner<f64>, constraint: &NodeConstraint| {
        step_within(&bounds, corner.new.velocity, corner.new.velocity + constraint.allow(push))
    };
    let mut push_cost = 0.0;
    for (corner, constraint) in corners.iter().zip(constraints) {
        push_cost += corner.new.share * cost(corner.new.velocity, pushed(corner, constraint));
    }
    let energy: f64 = cells.get(&work.cells, ENERGY);
    let affordable = (cooling_budget(energy, work.fluid.energy_floor) - constraint_cost).max(0.0);
    // The cost is convex in the push, so a part of the push costs no more than that part of the whole.
    let part = if work.fluid.fixes_energy && push_cost > affordable { affordable / push_cost } else { 1.0 };

    let mut heat = -constraint_cost;
    for (k, (corner, constraint)) in corners.iter().zip(constraints).enumerate() {
        let start = corner.new.velocity;
        let bounds = bounds.join(Span::of(start));
        let end = (pushed(corner, constraint) - start).mul_add(part, start);
        let velocity = if constraint.is_free() { bounds.clamp(end) } else { without_rounding(&bounds, end) };
        heat -= corner.new.share * cost(start, velocity);
        cells.set_corner(&work.corners, 0, k, velocity.x);
        cells.set_corner(&work.corners, 1, k, velocity.y);
    }
    if work.fluid.fixes_energy {
        cells.set(&work.cells, ENERGY, energy + heat);
    }
}

/// The push that gives `momentum` to the corners, within the bounds of the vector limiter if that is on.
fn limited_push(
    spread: &Spread,
    cells: &Cells,
    corners: &[Corner<f64>],
    constraints: &[NodeConstraint],
    momentum: Point,
) -> Point {
    // The momentum that a push gives is this matrix times the push.
    let mut mobility = Symmetric::zero();
    for (corner, constraint) in corners.iter().zip(constraints) {
        let along_x = constraint.allow(Point([corner.new.share, 0.0]));
        let along_y = constraint.allow(Point([0.0, corner.new.share]));
        mobility = mobility + Symmetric::new(along_x.x, 0.5 * (along_x.y + along_y.x), along_y.y);
    }
    let push = solve(mobility, momentum);
    if spread.work.limiting != Limiting::Vector {
        return push;
    }
    let factor = |(corner, constraint): (&Corner<f64>, &NodeConstraint)| {
        let shift = constraint.allow(push);
        let support = spread.work.support(spread.meshes, cells, corners, corner.new.velocity, shift);
        vector_phi(shift, support, push.dot(push))
    };
    push * corners.iter().zip(constraints).map(factor).fold(1.0, f64::min)
}

/// The least push that gives corners of this mobility `M` as much of `momentum` as they can take.
///
/// It applies the inverse of `M`. As `M` nears rank 1 that gives way to the pseudo-inverse, `M / trace^2`.
fn solve(mobility: Symmetric, momentum: Point) -> Point {
    let (Point([xx, yy]), xy) = (mobility.diagonal, mobility.entry(0, 1));
    let determinant = (xx * yy - xy * xy).max(0.0);
    let trace = (xx + yy).max(LEAST_MOBILITY);
    let least = LEAST_MOBILITY * trace * trace;
    let by_adjugate = Symmetric::new(yy, -xy, xx).times(momentum);
    if determinant >= least {
        return by_adjugate * (1.0 / determinant);
    }
    let weight = determinant / least;
    by_adjugate * (weight / least) + mobility.times(momentum) * ((1.0 - weight * weight) / (trace * trace))
}
