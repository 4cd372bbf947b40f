//! The stages for tracers that must agree with each other: a hydro state's velocity and kinetic energy, and
//! linked tracers.
//!
//! An independent tracer `q` is limited as `rho q`, so adding a constant to it changes its fluxes. Here the slope is
//! `q slope(rho) + rho slope(q)`. The first part goes with the density's antidiffusive flux, at the upwind value.
//! So the tracer's own antidiffusive flux is a sum of masses times differences of its old values.

use super::context::{FluxPass, along_row};
use super::coupling::{ENERGY, KINETIC, VELOCITY};
use super::rows::{CellVector, QuantityRows, SharedRows, TracerRows};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::flux::correction::ZalesakRatios;
use crate::flux::donor::DonorWeights;
use crate::flux::linking::{SharedFactors, SharedSlope};
use crate::flux::swept_volumes::{entering, leaving, sum};
use crate::geometry::point::Point;
use crate::reconstruct::velocity::{cooling_budget, kinetic};

impl FluxPass<'_> {
    /// Finds each cell's part of the tracers' own antidiffusive fluxes, from `rho slope(q)` and `rho jump(q)`.
    #[inline(never)]
    pub(super) fn find_coupled_fluxes<V: Real>(
        &self,
        j: isize,
        rows: &SharedRows,
        tracers: &mut [TracerRows],
    ) {
        if self.coupling.is_empty() {
            return;
        }
        along_row!(self, j, lag: 1, |cells| {
            let weighted = WeightedDonor::new(self.donor(cells, rows), cells, &rows.density, self.mass_scale);
            if self.coupling.has_velocity {
                for component in VELOCITY {
                    let jumps = jumps(cells, &tracers[component]);
                    weighted.record_fluxes(&mut tracers[component], weighted.donor.slopes(jumps), jumps);
                }
            }
            let linked = &mut tracers[self.coupling.linked.clone()];
            if linked.is_empty() {
                continue;
            }
            let mut shared = SharedSlope::new(self.setting.scheme.slope);
            for tracer in &*linked {
                shared.include(jumps(cells, tracer));
            }
            let factors = shared.factors();
            for tracer in linked {
                let jumps = jumps(cells, tracer);
                let slopes = match factors {
                    Some(factors) => SharedSlope::scaled(factors, jumps),
                    None => weighted.donor.slopes(jumps),
                };
                weighted.record_fluxes(tracer, slopes, jumps);
            }
        });
    }

    /// Moves the tracers with the density's antidiffusive flux, and finds the limits on their own.
    #[inline(never)]
    pub(super) fn limit_coupled<V: Real>(&self, j: isize, rows: &SharedRows, tracers: &mut [TracerRows]) {
        if self.coupling.is_empty() {
            return;
        }
        along_row!(self, j, lag: 3, |cells| {
            let masses = MassShares::new(cells, rows, self.mass_scale);
            if self.coupling.has_velocity {
                masses.limit_velocity(tracers, self.coupling.energy_floor);
            }
            for tracer in &mut tracers[self.coupling.first_order.clone()] {
                masses.carry_only(tracer);
            }
            let linked = &mut tracers[self.coupling.linked.clone()];
            if !linked.is_empty() {
                masses.limit_linked(linked, rows, self.mass_scale);
            }
        });
    }

    /// `flux of kinetic energy = (velocity at the edge) . (limited antidiffusive flux of momentum)`
    ///
    /// Kinetic energy goes with each antidiffusive flux of momentum, at the mean velocity of its two cells. So
    /// the heat of a remap is the same in every moving frame. With a limiter of its own, it would be off by
    /// the flow's speed times the two limiters' difference, which in a fast, cold flow drives an instability.
    #[inline(never)]
    pub(super) fn carry_kinetic_energy<V: Real>(&self, j: isize, tracers: &mut [TracerRows]) {
        if !self.coupling.has_velocity {
            return;
        }
        along_row!(self, j, lag: 4, |cells| {
            let [u, v] = VELOCITY;
            let lost = kinetic_outflow(cells, &tracers[u]) + kinetic_outflow(cells, &tracers[v]);
            let amounts = &mut tracers[KINETIC].quantity.amounts[j];
            amounts.set(cells.k, amounts.get::<V>(cells.k) - lost);
        });
    }

    /// `amount -= sum(flux)`, where each edge takes the smaller of the limited fluxes that its two cells found.
    #[inline(never)]
    pub(super) fn correct_linked<V: Real>(&self, j: isize, tracers: &mut [TracerRows]) {
        for TracerRows { quantity, locally_limited, .. } in &mut tracers[self.coupling.linked.clone()] {
            along_row!(self, j, lag: 4, |cells| {
                let own = cells.get_edges(&locally_limited[j]);
                let theirs = cells.facing(locally_limited);
                let lost = sum(four!(|edge| {
                    let is_ours = cells.outer[edge] | own[edge].abs().le(theirs[edge].abs());
                    V::select(is_ours, own[edge], -theirs[edge])
                }));
                let amounts = &mut quantity.amounts[j];
                amounts.set(cells.k, amounts.get::<V>(cells.k) - lost);
            });
        }
    }
}

/// The jumps in the old value across each edge; zero towards a cell without mass. If this cell has none, its upwind
/// value stands in for its old one.
#[inline(always)]
fn jumps<V: Real>(cells: CellVector<V>, tracer: &TracerRows) -> [V; 4] {
    let (own, neighbours) = cells.with_neighbours(&tracer.old);
    let own = V::select(own.is_number(), own, tracer.upwind[cells.j].get(cells.k));
    four!(|edge| (neighbours[edge] - own).only(neighbours[edge].is_number()))
}

/// A component of the velocity at the middle of each edge.
#[inline(always)]
fn at_edges<V: Real>(cells: CellVector<V>, component: &TracerRows) -> [V; 4] {
    let (own, neighbours) = cells.with_neighbours(&component.upwind);
    four!(|edge| (own + neighbours[edge]) * 0.5)
}

/// The kinetic energy that leaves with one component's antidiffusive fluxes.
#[inline(always)]
fn kinetic_outflow<V: Real>(cells: CellVector<V>, component: &TracerRows) -> V {
    let fluxes = cells.limited_antidiffusive(&component.quantity);
    let velocities = at_edges(cells, component);
    sum(four!(|edge| velocities[edge] * fluxes[edge]))
}

/// The weights of a cell's fluxes, with the scaled densities in it and across each edge.
struct WeightedDonor<V: Real> {
    donor: DonorWeights<V>,
    cells: CellVector<V>,
    density: V,
    neighbours: [V; 4],
}

impl<V: Real> WeightedDonor<V> {
    #[inline(always)]
    fn new(donor: DonorWeights<V>, cells: CellVector<V>, density: &QuantityRows, scale: f64) -> Self {
        let (density, neighbours) = cells.with_neighbours(&density.values);
        Self { donor, cells, density: density * scale, neighbours: four!(|edge| neighbours[edge] * scale) }
    }

    #[inline(always)]
    fn record_fluxes(&self, tracer: &mut TracerRows, slopes: [V; 2], jumps: [V; 4]) {
        let slopes = [slopes[0] * self.density, slopes[1] * self.density];
        let fluxes = self.donor.antidiffusion(slopes, four!(|edge| jumps[edge] * self.neighbours[edge]));
        self.cells.set_edges(&mut tracer.quantity.own_parts[self.cells.j], fluxes);
    }
}

/// A cell's masses once the density is corrected, scaled. Arrays run over its edges.
struct MassShares<V: Real> {
    cells: CellVector<V>,
    new: V,
    /// The shares of the new mass that the density's antidiffusive flux leaves in place, and brings in.
    kept: V,
    shares: [V; 4],
    /// Where both cells have mass after the donor-cell fluxes, and so upwind values.
    is_between_masses: [V::Mask; 4],
}

/// A tracer in a cell, before its own antidiffusive fluxes.
struct Carried<V> {
    value: V,
    range: Range<V>,
}

impl<V: Real> MassShares<V> {
    #[inline(always)]
    fn new(cells: CellVector<V>, rows: &SharedRows, scale: f64) -> Self {
        let CellVector { j, k, .. } = cells;
        let new = rows.new_densities[j].get::<V>(k) * scale * rows.volumes[j].get::<V>(k);
        let limited = cells.limited_antidiffusive(&rows.density);
        let inflows = four!(|edge| entering(limited[edge]) * scale);
        let (upwind, neighbours) = cells.with_neighbours(&rows.density.amounts);
        let inflow = sum(inflows);
        let kept = (upwind - sum(four!(|edge| leaving(limited[edge])))) * scale;
        // The new mass has rounding errors of its own. The larger of the two parts takes them, or a light
        // material would gain or lose those of a heavy one. No mass gives NaN, and so 0.
        let weight = upwind * scale / (upwind * scale + inflow);
        let kept = (new - (kept + inflow)).mul_add(weight, kept).at_least(V::zero());
        let total = kept + inflow;
        let per_mass = V::one() / total.at_least(V::splat(f64::MIN_POSITIVE));
        Self {
            cells,
            new,
            kept: V::select(total.positive(), kept * per_mass, V::one()),
            shares: four!(|edge| inflows[edge] * per_mass),
            is_between_masses: four!(|edge| upwind.positive() & neighbours[edge].positive()),
        }
    }

    /// `value = kept * own + sum(share * neighbour)`: moves a tracer with the density's antidiffusive flux.
    #[inline(always)]
    fn carry(&self, tracer: &mut TracerRows) -> Carried<V> {
        let CellVector { j, k, .. } = self.cells;
        let (own, neighbours) = self.cells.with_neighbours(&tracer.upwind);
        let mut range = tracer.quantity.ranges[j].get::<V>(k);
        four!(|edge| range.include(V::select(self.shares[edge].positive(), neighbours[edge], range.low)));
        let value = self.kept.mul_add(own, sum(four!(|edge| self.shares[edge] * neighbours[edge])));
        // Only rounding can leave the range, which is empty where there is no mass.
        let value = value.within(range.low, range.high).only(self.new.positive());
        tracer.quantity.amounts[j].set(k, value * self.new);
        tracer.quantity.ranges[j].set(k, range);
        Carried { value, range }
    }

    /// [`carry`](Self::carry), for a tracer that takes no part in Zalesak's limiter.
    #[inline(always)]
    fn carry_only(&self, tracer: &mut TracerRows) -> Carried<V> {
        let CellVector { j, k, .. } = self.cells;
        self.cells.set_edges(&mut tracer.quantity.antidiffusive[j], [V::zero(); 4]);
        tracer.quantity.ratios[j].set(k, ZalesakRatios::both(V::zero()));
        self.carry(tracer)
    }

    /// A tracer's own antidiffusive fluxes.
    #[inline(always)]
    fn antidiffusion(&self, tracer: &TracerRows) -> [V; 4] {
        let net = self.cells.net_antidiffusive(&tracer.quantity);
        four!(|edge| net[edge].only(self.is_between_masses[edge]))
    }

    /// The velocity's antidiffusive fluxes turn heat back into kinetic energy. They may use the cell's unresolved
    /// kinetic energy, which includes what the donor-cell fluxes lost, and a share of its least internal energy:
    ///
    /// `R = min(Zalesak's R, (unresolved + cooling budget) / cooling)`
    #[inline(always)]
    fn limit_velocity(&self, tracers: &mut [TracerRows], energy_floor: f64) {
        let CellVector { j, k, .. } = self.cells;
        let u = self.limit_component(&mut tracers[VELOCITY[0]]);
        let v = self.limit_component(&mut tracers[VELOCITY[1]]);
        let unresolved = self.carry_only(&mut tracers[KINETIC]).value - kinetic(Point([u.value, v.value]));
        // The cooling budget may take it below zero, and a clamp there would create energy.
        let unbounded = Range { low: V::splat(f64::MIN), high: V::splat(f64::MAX) };
        tracers[KINETIC].quantity.ranges[j].set(k, unbounded);
        let coldest = tracers[ENERGY].quantity.ranges[j].get::<V>(k).low;
        let available = (unresolved + cooling_budget(coldest, energy_floor)).at_least(V::zero());
        // No cooling gives infinity or NaN, and so 1.
        let share = ZalesakRatios::both((available / (u.cooling + v.cooling)).at_most(V::one()));
        tracers[VELOCITY[0]].quantity.ratios[j].set(k, u.ratios.at_most(share));
        tracers[VELOCITY[1]].quantity.ratios[j].set(k, v.ratios.at_most(share));
    }

    /// Outward fluxes `F` cool a unit mass by `sum((u_edge - u) F) / m + (sum(F) / m)^2 / 2`. Whatever factors
    /// up to `R` they get, that is at most `R` times the cooling that this returns.
    #[inline(always)]
    fn limit_component(&self, component: &mut TracerRows) -> VelocityComponent<V> {
        let carried = self.carry(component);
        let fluxes = self.antidiffusion(component);
        let per_mass = V::one() / self.new.at_least(V::splat(f64::MIN_POSITIVE));
        let changes = four!(|edge| fluxes[edge] * per_mass);
        let velocities = at_edges(self.cells, component);
        let work =
            sum(four!(|edge| ((velocities[edge] - carried.value) * changes[edge]).at_least(V::zero())));
        let change =
            sum(four!(|edge| leaving(changes[edge]))).at_least(sum(four!(|edge| entering(changes[edge]))));
        let margins =
            Range { low: carried.range.low - carried.value, high: carried.range.high - carried.value };
        let ratios = ZalesakRatios::new(fluxes, V::zero(), self.new, margins);
        self.cells.set_edges(&mut component.quantity.antidiffusive[self.cells.j], fluxes);
        VelocityComponent { value: carried.value, ratios, cooling: work + change * change * 0.5 }
    }

    /// Records each tracer's fluxes, limited by this cell's shared factors.
    #[inline(always)]
    fn limit_linked(&self, tracers: &mut [TracerRows], rows: &SharedRows, scale: f64) {
        let CellVector { j, k, .. } = self.cells;
        let densities = rows.density.ranges[j].get::<V>(k);
        let mut magnitude = V::zero();
        for tracer in &*tracers {
            magnitude = tracer.upwind[j].get::<V>(k).abs().at_least(magnitude);
        }
        let moved = densities.high * scale * rows.exchanged[j].get::<V>(k);
        let mut shared = SharedFactors::new(self.new, moved, densities, magnitude);
        for tracer in &mut *tracers {
            let Carried { value, range } = self.carry_only(tracer);
            let fluxes = self.antidiffusion(tracer);
            self.cells.set_edges(&mut tracer.locally_limited[j], shared.include(fluxes, value, range));
        }
        for tracer in tracers {
            let own = self.cells.get_edges(&tracer.locally_limited[j]);
            let locally_limited = shared.limit(self.antidiffusion(tracer), own);
            self.cells.set_edges(&mut tracer.locally_limited[j], locally_limited);
        }
    }
}

/// A component of the velocity in a cell, and what its antidiffusive fluxes would do there.
struct VelocityComponent<V> {
    value: V,
    ratios: ZalesakRatios<V>,
    cooling: V,
}
