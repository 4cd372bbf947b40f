//! The stages for tracers that must agree with each other: a hydro state's velocity and kinetic energy, and
//! linked tracers.
//!
//! A plain tracer `q` is limited as `rho q`, so adding a constant to it changes its fluxes. Here the slope is
//! `q slope(rho) + rho slope(q)`. The first part goes with the density's antidiffusive flux, at the upwind value.
//! So the tracer's own antidiffusive flux is a sum of masses times differences of its old values.

use std::ops::Range as Numbers;

use super::Sweep;
use super::rows::{Place, Quantity, Rows, TracerRows};
use super::stages::along_row;
use crate::arrays::fields::Batch;
use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::flux::correction::Allowance;
use crate::flux::donor::Donor;
use crate::flux::linking::{SharedFactors, SharedSlope};
use crate::flux::swept_volumes::{entering, leaving, sum};
use crate::geometry::point::Point;
use crate::reconstruct::state::{StateCoupling, StateLayout};
use crate::reconstruct::velocity::{cooling_budget, kinetic};
use crate::tiling::rows::vectors;

// The tracers of a hydro state.
const VELOCITY: [usize; 2] = [0, 1];
const KINETIC: usize = <StateLayout>::KINETIC;
const ENERGY: usize = <StateLayout>::ENERGY;

/// Which tracers of a batch are coupled.
pub(super) struct Coupling {
    /// Kinetic energy follows the velocity, as it must where the difference becomes heat.
    has_velocity: bool,
    energy_floor: f64,
    /// The tracers for which first order will do.
    levels: Numbers<usize>,
    linked: Numbers<usize>,
}

impl Coupling {
    pub fn of(batch: &Batch, state: Option<StateCoupling>) -> Self {
        let state = state.filter(|state| batch.first == 0 && state.fixes_energy);
        let levels = state.map_or(0..0, |state| state.layout.gradient());
        let energy_floor = state.map_or(0.0, |state| state.energy_floor);
        Self { has_velocity: state.is_some(), energy_floor, levels, linked: batch.linked.clone() }
    }

    #[inline(always)]
    pub fn is_plain(&self, number: usize) -> bool {
        let is_motion = self.has_velocity && number <= KINETIC;
        !(is_motion || self.levels.contains(&number) || self.linked.contains(&number))
    }

    fn is_idle(&self) -> bool {
        !self.has_velocity && self.linked.is_empty()
    }
}

impl Sweep<'_> {
    /// Finds each cell's part of the tracers' own antidiffusive fluxes.
    #[inline(never)]
    pub(super) fn donate_coupled<V: Real>(&self, j: isize, rows: &Rows, tracers: &mut [TracerRows]) {
        if self.coupling.is_idle() {
            return;
        }
        along_row!(self, j, lag: 1, |place| {
            let carrier = Carrier::new(self.donor(place, rows), place, &rows.density, self.mass_scale);
            if self.coupling.has_velocity {
                for component in VELOCITY {
                    let jumps = jumps(place, &tracers[component]);
                    carrier.give(&mut tracers[component], carrier.donor.slopes(jumps), jumps);
                }
            }
            let linked = &mut tracers[self.coupling.linked.clone()];
            if linked.is_empty() {
                continue;
            }
            let mut shared = SharedSlope::new(self.setting.scheme.slope);
            for tracer in &*linked {
                shared.include(jumps(place, tracer));
            }
            let factors = shared.factors();
            for tracer in linked {
                let jumps = jumps(place, tracer);
                let slopes = match factors {
                    Some(factors) => SharedSlope::scaled(factors, jumps),
                    None => carrier.donor.slopes(jumps),
                };
                carrier.give(tracer, slopes, jumps);
            }
        });
    }

    /// Moves the tracers with the density's antidiffusive flux, and finds how much of their own each cell can bear.
    #[inline(never)]
    pub(super) fn correct_coupled<V: Real>(&self, j: isize, rows: &Rows, tracers: &mut [TracerRows]) {
        if self.coupling.is_idle() {
            return;
        }
        along_row!(self, j, lag: 3, |place| {
            let masses = Masses::new(place, rows, self.mass_scale);
            if self.coupling.has_velocity {
                masses.limit_velocity(tracers, self.coupling.energy_floor);
            }
            for tracer in &mut tracers[self.coupling.levels.clone()] {
                masses.mix_only(tracer);
            }
            let linked = &mut tracers[self.coupling.linked.clone()];
            if !linked.is_empty() {
                masses.limit_linked(linked, rows, self.mass_scale);
            }
        });
    }

    /// Kinetic energy goes with each antidiffusive flux of momentum, at the mean velocity of its two cells. So
    /// the heat of a remap is the same in every moving frame. With a limiter of its own, it would be off by
    /// the flow's speed times the two limiters' difference, which in a fast, cold flow drives an instability.
    #[inline(never)]
    pub(super) fn carry_kinetic_energy<V: Real>(&self, j: isize, tracers: &mut [TracerRows]) {
        if !self.coupling.has_velocity {
            return;
        }
        along_row!(self, j, lag: 4, |place| {
            let lost = kinetic_outflow(place, &tracers[VELOCITY[0]]) + kinetic_outflow(place, &tracers[VELOCITY[1]]);
            let amounts = &mut tracers[KINETIC].quantity.amounts[j];
            amounts.set(place.k, amounts.get::<V>(place.k) - lost);
        });
    }

    /// Applies as much of the linked tracers' antidiffusive fluxes as both cells of each edge permit.
    #[inline(never)]
    pub(super) fn sharpen_linked<V: Real>(&self, j: isize, tracers: &mut [TracerRows]) {
        for TracerRows { quantity, permitted, .. } in &mut tracers[self.coupling.linked.clone()] {
            along_row!(self, j, lag: 4, |place| {
                let own = place.get_edges(&permitted[j]);
                let theirs = place.facing(permitted);
                let lost = sum(four!(|edge| {
                    let is_ours = place.outer[edge] | own[edge].abs().le(theirs[edge].abs());
                    V::select(is_ours, own[edge], -theirs[edge])
                }));
                let amounts = &mut quantity.amounts[j];
                amounts.set(place.k, amounts.get::<V>(place.k) - lost);
            });
        }
    }
}

/// From a cell's old value to that across each edge; zero to a cell without mass. A cell without mass has
/// its upwind value.
#[inline(always)]
fn jumps<V: Real>(place: Place<V>, tracer: &TracerRows) -> [V; 4] {
    let (own, neighbours) = place.cross(&tracer.old);
    let own = V::select(own.is_number(), own, tracer.upwind[place.j].get(place.k));
    four!(|edge| (neighbours[edge] - own).only(neighbours[edge].is_number()))
}

/// A component of the velocity at the middle of each edge.
#[inline(always)]
fn at_edges<V: Real>(place: Place<V>, component: &TracerRows) -> [V; 4] {
    let (own, neighbours) = place.cross(&component.upwind);
    four!(|edge| (own + neighbours[edge]) * 0.5)
}

#[inline(always)]
fn kinetic_outflow<V: Real>(place: Place<V>, component: &TracerRows) -> V {
    let fluxes = place.allowed_excess(&component.quantity);
    let velocities = at_edges(place, component);
    sum(four!(|edge| velocities[edge] * fluxes[edge]))
}

/// The density in a donor, scaled.
struct Carrier<V: Real> {
    donor: Donor<V>,
    place: Place<V>,
    density: V,
    neighbours: [V; 4],
}

impl<V: Real> Carrier<V> {
    #[inline(always)]
    fn new(donor: Donor<V>, place: Place<V>, density: &Quantity, scale: f64) -> Self {
        let (density, neighbours) = place.cross(&density.values);
        Self { donor, place, density: density * scale, neighbours: four!(|edge| neighbours[edge] * scale) }
    }

    #[inline(always)]
    fn give(&self, tracer: &mut TracerRows, slopes: [V; 2], jumps: [V; 4]) {
        let slopes = [slopes[0] * self.density, slopes[1] * self.density];
        let fluxes = self.donor.antidiffusion(slopes, four!(|edge| jumps[edge] * self.neighbours[edge]));
        self.place.set_edges(&mut tracer.quantity.gifts[self.place.j], fluxes);
    }
}

/// A cell's masses once the density is corrected, scaled. Arrays run over its edges.
struct Masses<V: Real> {
    place: Place<V>,
    new: V,
    /// The shares of the new mass that the density's antidiffusive flux leaves in place, and brings in.
    kept: V,
    shares: [V; 4],
    /// Where both cells have mass after the donor-cell fluxes, and so upwind values.
    is_between_masses: [V::Mask; 4],
}

/// A tracer in a cell, before its own antidiffusive fluxes.
struct Mixed<V> {
    value: V,
    range: Range<V>,
}

impl<V: Real> Masses<V> {
    #[inline(always)]
    fn new(place: Place<V>, rows: &Rows, scale: f64) -> Self {
        let Place { j, k, .. } = place;
        let new = rows.new_densities[j].get::<V>(k) * scale * rows.volumes[j].get::<V>(k);
        let allowed = place.allowed_excess(&rows.density);
        let inflows = four!(|edge| entering(allowed[edge]) * scale);
        let (upwind, neighbours) = place.cross(&rows.density.amounts);
        let inflow = sum(inflows);
        let kept = (upwind - sum(four!(|edge| leaving(allowed[edge])))) * scale;
        // The new mass has rounding errors of its own. The larger of the two parts takes them, or a light
        // material would gain or lose those of a heavy one. No mass gives NaN, and so 0.
        let weight = upwind * scale / (upwind * scale + inflow);
        let kept = (new - (kept + inflow)).mul_add(weight, kept).at_least(V::zero());
        let total = kept + inflow;
        let per_mass = V::one() / total.at_least(V::splat(f64::MIN_POSITIVE));
        Self {
            place,
            new,
            kept: V::select(total.positive(), kept * per_mass, V::one()),
            shares: four!(|edge| inflows[edge] * per_mass),
            is_between_masses: four!(|edge| upwind.positive() & neighbours[edge].positive()),
        }
    }

    /// Moves a tracer with the density's antidiffusive flux.
    #[inline(always)]
    fn mix(&self, tracer: &mut TracerRows) -> Mixed<V> {
        let Place { j, k, .. } = self.place;
        let (own, neighbours) = self.place.cross(&tracer.upwind);
        let mut range = tracer.quantity.ranges[j].get::<V>(k);
        four!(|edge| range.include(V::select(self.shares[edge].positive(), neighbours[edge], range.low)));
        let value = self.kept.mul_add(own, sum(four!(|edge| self.shares[edge] * neighbours[edge])));
        // Only rounding can leave the range, which is empty where there is no mass.
        let value = value.within(range.low, range.high).only(self.new.positive());
        tracer.quantity.amounts[j].set(k, value * self.new);
        tracer.quantity.ranges[j].set(k, range);
        Mixed { value, range }
    }

    /// [`mix`](Self::mix), for a tracer that takes no part in Zalesak's limiter.
    #[inline(always)]
    fn mix_only(&self, tracer: &mut TracerRows) -> Mixed<V> {
        let Place { j, k, .. } = self.place;
        self.place.set_edges(&mut tracer.quantity.excess[j], [V::zero(); 4]);
        tracer.quantity.allowances[j].set(k, Allowance::of(V::zero()));
        self.mix(tracer)
    }

    /// A tracer's own antidiffusive fluxes.
    #[inline(always)]
    fn antidiffusion(&self, tracer: &TracerRows) -> [V; 4] {
        let net = self.place.net_gifts(&tracer.quantity);
        four!(|edge| net[edge].only(self.is_between_masses[edge]))
    }

    /// Sharpening the velocity takes back heat that the donor-cell fluxes made. It may take that, the cell's
    /// unresolved kinetic energy, and a share of the least internal energy that the cell can end with.
    #[inline(always)]
    fn limit_velocity(&self, tracers: &mut [TracerRows], energy_floor: f64) {
        let Place { j, k, .. } = self.place;
        let u = self.sharpen(&mut tracers[VELOCITY[0]]);
        let v = self.sharpen(&mut tracers[VELOCITY[1]]);
        let unresolved = self.mix_only(&mut tracers[KINETIC]).value - kinetic(Point([u.value, v.value]));
        // The cooling budget may take it below zero, and a clamp there would create energy.
        let unbounded = Range { low: V::splat(f64::MIN), high: V::splat(f64::MAX) };
        tracers[KINETIC].quantity.ranges[j].set(k, unbounded);
        let coldest = tracers[ENERGY].quantity.ranges[j].get::<V>(k).low;
        let affordable = (unresolved + cooling_budget(coldest, energy_floor)).at_least(V::zero());
        // No cooling gives infinity or NaN, and so 1.
        let share = Allowance::of((affordable / (u.cooling + v.cooling)).at_most(V::one()));
        tracers[VELOCITY[0]].quantity.allowances[j].set(k, u.allowance.at_most(share));
        tracers[VELOCITY[1]].quantity.allowances[j].set(k, v.allowance.at_most(share));
    }

    /// Outward fluxes `F` cool a unit mass by `sum((u_edge - u) F) / m + (sum(F) / m)^2 / 2`. Whatever factors
    /// up to `R` they get, that is at most `R` times the cooling that this returns.
    #[inline(always)]
    fn sharpen(&self, component: &mut TracerRows) -> Component<V> {
        let mixed = self.mix(component);
        let fluxes = self.antidiffusion(component);
        let per_mass = V::one() / self.new.at_least(V::splat(f64::MIN_POSITIVE));
        let changes = four!(|edge| fluxes[edge] * per_mass);
        let velocities = at_edges(self.place, component);
        let work = sum(four!(|edge| ((velocities[edge] - mixed.value) * changes[edge]).at_least(V::zero())));
        let change =
            sum(four!(|edge| leaving(changes[edge]))).at_least(sum(four!(|edge| entering(changes[edge]))));
        let room = Range { low: mixed.range.low - mixed.value, high: mixed.range.high - mixed.value };
        let allowance = Allowance::new(fluxes, V::zero(), self.new, room);
        self.place.set_edges(&mut component.quantity.excess[self.place.j], fluxes);
        Component { value: mixed.value, allowance, cooling: work + change * change * 0.5 }
    }

    /// Records as much of each tracer's fluxes as this cell permits.
    #[inline(always)]
    fn limit_linked(&self, tracers: &mut [TracerRows], rows: &Rows, scale: f64) {
        let Place { j, k, .. } = self.place;
        let densities = rows.density.ranges[j].get::<V>(k);
        let mut magnitude = V::zero();
        for tracer in &*tracers {
            magnitude = tracer.upwind[j].get::<V>(k).abs().at_least(magnitude);
        }
        let moved = densities.high * scale * rows.traffic[j].get::<V>(k);
        let mut shared = SharedFactors::new(self.new, moved, densities, magnitude);
        for tracer in &mut *tracers {
            let Mixed { value, range } = self.mix_only(tracer);
            let fluxes = self.antidiffusion(tracer);
            self.place.set_edges(&mut tracer.permitted[j], shared.include(fluxes, value, range));
        }
        for tracer in tracers {
            let own = self.place.get_edges(&tracer.permitted[j]);
            let permitted = shared.limit(self.antidiffusion(tracer), own);
            self.place.set_edges(&mut tracer.permitted[j], permitted);
        }
    }
}

/// A component of the velocity in a cell, and what its antidiffusive fluxes would do there.
struct Component<V> {
    value: V,
    allowance: Allowance<V>,
    cooling: V,
}
