//! The profile of velocity at each corner of an old polygon.
//!
//! A corner has its share of each of its cell's pieces, with its node's velocity and a slope times that piece's place.
//! The slope is the node's gradient. In a quadrilateral it is taken along the corner's own two edges, so that a flow
//! along the lines of a polar mesh stays on them.

use super::lanes::{GroupLanes, beside, put_points};
use super::scratch::VelocityScratch;
use super::shape::PlacedPolygon;
use crate::base::range::Range;
use crate::base::simd::records::Gather;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;
use crate::reconstruct::limiter::{LimiterInput, Scheme};
use crate::reconstruct::velocity::cooling_budget;
use crate::swept::limiter::SlopeLimiter;
use crate::swept::mixing::{Slopes, affordable, is_bounded, line_factor, share_of, slope_cost, velocity_at};
use crate::swept::setting::Heating;
use crate::swept::unrolled::each;

pub(super) struct CornerDonor<'a> {
    pub scratch: &'a mut VelocityScratch,
    pub limiter: SlopeLimiter,
    pub heating: Heating,
    /// The first of every `stride` numbers is a cell's internal energy.
    pub energies: &'a [f64],
    pub stride: usize,
}

impl CornerDonor<'_> {
    /// Stores each corner's profile, and returns what the cells pay for the slopes.
    #[inline(always)]
    pub fn donate<V: Gather>(&mut self, cells: &GroupLanes, shape: &mut PlacedPolygon<V>, per_mass: V) -> V {
        let lane = shape.lane;
        let has_mass = per_mass.positive();
        let mut covariance = Symmetric::zero();
        for piece in &*shape.pieces {
            let place = piece.place.lanes::<V>(lane);
            covariance = covariance.plus_outer(place * piece.amount.get(lane), place);
        }
        covariance = covariance.scaled(per_mass);

        let mut cost = V::zero();
        for k in 0..shape.corners.len() {
            let velocity = cells.points_at_node::<V>(k, self.scratch.nodes.records())[0];
            let slopes = self.slopes(cells, shape, k, velocity);
            let slopes = [slopes[0].only(has_mass), slopes[1].only(has_mass)];
            let share = V::load(&self.scratch.shares[0].numbers()[cells.corner(k)..]);
            cost = slope_cost(&slopes, &covariance).mul_add(share_of(share, false), cost);
            each!(ends, |component| shape.corners[k].slopes[component].set_lanes(lane, slopes[component]));
            V::scatter(
                [velocity.x, velocity.y, share, V::zero()],
                &mut self.scratch.corners.records_mut()[cells.corner(k)..],
            );
        }

        let mut scale = V::one();
        if self.heating.fixes_energy {
            let energy = V::pick(
                #[inline(always)]
                |lane| self.energies[(cells.cell + lane) * self.stride],
            );
            (scale, cost) = affordable(cost, cooling_budget(energy, self.heating.energy_floor));
        }
        for (k, corner) in shape.corners.iter().enumerate() {
            let slopes = [corner.slopes[0].lanes(lane) * scale, corner.slopes[1].lanes(lane) * scale];
            put_points(self.scratch.slopes.records_mut(), cells.corner(k), slopes);
        }
        cost
    }

    /// The limited slopes at corner `k`, in the coordinates of the places.
    #[inline(always)]
    fn slopes<V: Gather>(
        &self,
        cells: &GroupLanes,
        shape: &PlacedPolygon<V>,
        k: usize,
        velocity: Point<V>,
    ) -> Slopes<V, 2> {
        let lane = shape.lane;
        let gradients = cells.points_at_node::<V>(k, self.scratch.gradients.records());
        // The other ends of the corner's edges: in a quadrilateral, of those along its first and its second axis.
        let ends = if shape.boxed.is_some() { [k ^ 1, 3 - k] } else { beside(k, shape.corners.len()) };
        let here = shape.corners[k].position.lanes::<V>(lane);
        let mut rises = gradients;
        each!(ends, |edge| {
            rises[edge] =
                velocity_at(Point::zero(), &gradients, shape.corners[ends[edge]].position.lanes(lane) - here);
        });

        let mut factors = [V::one(), V::one()];
        let is_bounded = is_bounded(self.limiter, self.heating.as_vector);
        if !is_bounded && self.limiter.scheme != Scheme::Unlimited {
            let greatest = rises[0].dot(rises[0]).at_least(rises[1].dot(rises[1]));
            let greatest = if shape.boxed.is_some() { V::zero() } else { greatest };
            for edge in 0..2 {
                let step = cells.points_at_node::<V>(ends[edge], self.scratch.nodes.records())[0] - velocity;
                factors[edge] = line_factor(step, rises[edge], greatest);
            }
        }
        let mut slopes = gradients;
        if let Some((_, half_widths)) = shape.boxed {
            // An edge spans the cell's width, and points up its axis from the two corners at the low end.
            each!(ends, |axis| {
                let sign = if k == 0 || k == [3, 1][axis] { 0.5 } else { -0.5 };
                let scale = (factors[axis] * sign / half_widths[axis]).only(half_widths[axis].positive());
                each!(ends, |component| slopes[component][axis] = rises[axis][component] * scale);
            });
        } else {
            each!(ends, |component| slopes[component] = slopes[component] * factors[0].at_most(factors[1]));
        }
        if is_bounded {
            let [lows, highs] = cells.points_at_node::<V>(k, self.scratch.ranges.records());
            each!(ends, |component| {
                let gradient = slopes[component];
                let range = Range { low: lows[component], high: -highs[component] };
                let corner_extrema = shape.extrema(gradient);
                let input = LimiterInput {
                    mean: velocity[component],
                    gradient,
                    range,
                    corner_extrema,
                    is_mass: false,
                };
                slopes[component] = self.limiter.limit(&input, shape.boxed.is_some()).slope;
            });
        }
        slopes
    }
}
