//! Nodal velocity, where the host says what share of a cell's mass each corner has.
//!
//! A corner's old share of a piece goes to the same corner of the cell that gets it, with the profile of its node.
//! The corners of a new cell then [`rebalance`] to their new shares, and each node mixes its corners.

use super::buffers::{CornerRings, ShareRings, VelocityRings, mend};
use super::domain::is_real;
use super::nodes::{NodeContext, node_reach};
use super::places::LogicalPlaces;
use super::receive::{arriving, donor};
use super::ring::Stretch;
use super::stencil::total;
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::grid::corner_offset;
use crate::reconstruct::velocity::cooling_budget;
use crate::swept::limiter::is_mass;
use crate::swept::mixing::{
    BORROWED, Mixture, OldNode, Reservoir, affordable, rebalance, share_of, slope_cost, velocity_at,
};
use crate::swept::unrolled::each;

impl<const D: usize, const N: usize> NodeContext<'_, D, N> {
    /// From a cell to the node at a corner, numbered as the mesh does.
    #[inline(always)]
    fn step_to_node(&self, corner: usize) -> isize {
        let offset = corner_offset::<D>(corner);
        self.pitch.of(by_axis!(D, |axis| offset[axis] as isize))
    }

    /// Finds the places of each cell's pieces, scaled down until it can pay for the slopes of its nodes.
    #[inline(never)]
    pub fn donate_corners<V: Real>(
        self,
        rings: &mut VelocityRings<D, N>,
        host: &ShareRings<D, N>,
        span: Stretch,
    ) {
        let dual = &mut rings.dual;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let masses = self.mass.pieces.masses_at::<V>(k);
                let total = total::<V, D>(&masses);
                let is_donor = is_mass(total) & is_real::<V>(self.kinds.get(k));
                let per_mass = V::one() / total;
                let places = LogicalPlaces::new(&masses, per_mass, node_reach());
                let mut scale = V::one();
                if self.heating.fixes_energy {
                    let covariance = places.covariance(&masses, per_mass);
                    let mut cost = V::zero();
                    for corner in 0..1 << D {
                        let share = share_of(host.shares[0][corner].get::<V>(k), false);
                        cost = slope_cost(&dual.slopes_at(k + self.step_to_node(corner)), &covariance)
                            .mul_add(share, cost);
                    }
                    let budget = cooling_budget(self.energy.get(k), self.heating.energy_floor);
                    (scale, cost) = affordable(cost.only(is_donor), budget);
                    dual.cost.set(k, cost);
                }
                each!(steps, |step| dual.places[step].put(k, (places.places[step] * scale).only(is_donor)));
            }
            mend::<N>(dual, span);
        });
    }

    /// Adds up what the corners of each new cell get, and rebalances them.
    #[inline(never)]
    pub fn receive_corners<V: Real>(
        self,
        rings: &VelocityRings<D, N>,
        host: &mut ShareRings<D, N>,
        span: Stretch,
    ) {
        let VelocityRings { old, dual, .. } = rings;
        let ShareRings { shares: [old_shares, new_shares], corners } = host;
        let pitch = self.pitch;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let masses = arriving::<V, D, N>(&self.mass.pieces.masses, pitch, k);
                let total = total::<V, D>(&masses);
                let has_mass = is_mass(total) & is_real::<V>(self.kinds.get(k));
                let per_mass = V::one() / total;
                corners.cell_mass.set(k, total.only(has_mass));

                // The second round is for corners that borrow a share.
                for borrows in [false, true] {
                    let mut is_borrowed = !V::everywhere();
                    let mut reservoirs = [Reservoir::<V, D>::new(Point::zero(), V::zero()); 8];
                    for (corner, reservoir) in reservoirs[..1 << D].iter_mut().enumerate() {
                        let to_node = self.step_to_node(corner);
                        let reference = dual.old_node::<V>(old, k + to_node).reference();
                        *reservoir = Reservoir::new(reference, share_of(new_shares[corner].get(k), borrows));
                        each!(pieces::<D>, |piece| {
                            let from = donor(pitch, k, piece);
                            let share = share_of(old_shares[corner].get::<V>(from), borrows)
                                * (masses[piece] * per_mass);
                            let deviation = old.at(from + to_node) - reference;
                            let slopes = dual.slopes_at(from + to_node);
                            reservoir.content.add(
                                share.only(has_mass),
                                velocity_at(deviation, &slopes, dual.place(from, piece)),
                            );
                        });
                    }
                    rebalance(&mut reservoirs[..1 << D], has_mass, borrows);
                    for (corner, Reservoir { content, .. }) in reservoirs[..1 << D].iter().enumerate() {
                        let is_massless = !new_shares[corner].get::<V>(k).positive();
                        is_borrowed = is_borrowed | is_massless;
                        let mut content = content.scaled(V::one().only(!is_massless));
                        if borrows {
                            let own = corners.content(corner, k);
                            content =
                                reservoirs[corner].content.mul_add(V::splat(BORROWED).only(is_massless), own);
                        }
                        corners.mass[corner].set(k, content.mass);
                        corners.momentum[corner].put(k, content.momentum);
                        corners.squares[corner].set(k, content.squares);
                    }
                    if !(is_borrowed & has_mass).any() {
                        break;
                    }
                }
            }
            mend::<N>(corners, span);
        });
    }

    /// Mixes the corners at each new node.
    #[inline(never)]
    pub fn mix_corners<V: Real>(
        self,
        rings: &mut VelocityRings<D, N>,
        host: &ShareRings<D, N>,
        span: Stretch,
    ) {
        let VelocityRings { old, dual, new } = rings;
        let corners = &host.corners;
        kernel!(V, move || {
            for k in span.vectors::<V>() {
                let mut total = V::zero();
                for corner in 0..1 << D {
                    let cell = k - self.step_to_node(corner);
                    total = corners.mass[corner].get::<V>(cell).mul_add(corners.cell_mass.get(cell), total);
                }
                let per_mass = (V::one() / total).only(is_mass(total));
                let mut arrivals = Mixture::empty();
                for corner in 0..1 << D {
                    let cell = k - self.step_to_node(corner);
                    let weight = (corners.cell_mass.get::<V>(cell) * per_mass).at_most(V::splat(f64::MAX));
                    arrivals = corners.content(corner, cell).mul_add(weight, arrivals);
                }
                let (velocity, heat) = dual.old_node::<V>(old, k).mixed(
                    &arrivals,
                    is_mass(total) & self.is_wanted::<V>(k),
                    #[inline(always)]
                    |_| {
                        let mut ranges = by_axis!(D, |_| Range::empty());
                        self.pitch.within_two(
                            #[inline(always)]
                            |step| {
                                let OldNode { ranges: theirs, had_mass, .. } =
                                    dual.old_node::<V>(old, k + step);
                                ranges = by_axis!(D, |axis| Range::select(
                                    had_mass,
                                    ranges[axis].join(theirs[axis]),
                                    ranges[axis]
                                ));
                            },
                        );
                        ranges
                    },
                );
                new.velocity.put(k, velocity);
                new.heat.set(k, heat);
            }
            mend::<N>(new, span);
        });
    }
}

impl<const D: usize, const N: usize> CornerRings<D, N> {
    #[inline(always)]
    fn content<V: Real>(&self, corner: usize, k: isize) -> Mixture<V, D> {
        Mixture {
            mass: self.mass[corner].get(k),
            momentum: self.momentum[corner].at(k),
            squares: self.squares[corner].get(k),
        }
    }
}
