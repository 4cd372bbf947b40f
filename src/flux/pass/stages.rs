//! The stages of a sweep, in order. Each works along one row.
//!
//! A density and its tracers move in three parts, each of which keeps a tracer within bounds:
//! donor-cell fluxes; the density's corrected excess, which carries tracers at their upwind values; and each
//! tracer's own remaining excess, corrected in its turn.

use super::Sweep;
use super::rows::{Place, Quantity, Rows, TracerRows};
use crate::arrays::strided::Writer;
use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::base::simd::prefetch;
use crate::flux::correction::{Allowance, carried};
use crate::flux::donor::{Cell, Donor};
use crate::flux::swept_volumes::{MovingQuad, inflows, outflow, sum};
use crate::mesh::grid::CORNERS;
use crate::tiling::rows::{FIRST, vectors};

/// Runs `$body` for each `$place` in row `$j`, as far into the halo as a stage with this `$lag` must go.
macro_rules! along_row {
    ($sweep:ident, $j:ident, lag: $lag:literal, |$place:ident| $body:block) => {
        $crate::base::simd::kernel::kernel!(V, move || {
            // Copies, which no store to a row can change. So each ring is indexed once, before the loop.
            let ($j, outer, first_i) = ($j, $sweep.outer, $sweep.tile.i_of(0));
            for k in vectors::<V>($sweep.tile.columns.len(), $sweep.tile.halo - $lag) {
                let $place = Place::<V> { j: $j, k, outer: outer.masks::<V>(first_i + k as isize, $j) };
                $body
            }
        })
    };
}
pub(super) use along_row;

impl Sweep<'_> {
    #[inline(never)]
    pub(super) fn load_values<V: Real>(
        &self,
        j: isize,
        rims: &[f64],
        rows: &mut Rows,
        tracers: &mut [TracerRows],
    ) {
        let targets = tracers.iter_mut().map(|tracer| &mut tracer.old[j]);
        self.tile.load_values(j, self.batch, rims, [&mut rows.density.values[j]].into_iter().chain(targets));
        let densities = &rows.density.values[j];
        let mass_scale = self.mass_scale;
        for tracer in tracers {
            along_row!(self, j, lag: 0, |place| {
                let (density, value) = (densities.get::<V>(place.k), tracer.old[j].get(place.k));
                tracer.old[j].set(place.k, V::select(density.positive(), value, V::splat(f64::NAN)));
                tracer.quantity.values[j].set(place.k, (density * mass_scale * value).only(density.positive()));
            });
        }
    }

    /// Finds the volumes that cross each edge.
    #[inline(never)]
    pub(super) fn measure<V: Real>(&self, j: isize, rows: &mut Rows) {
        let (meshes, step, walls) = (self.setting.meshes, self.step, self.walls);
        let (revolved, multipoint) = (meshes.frame.is_revolved(), self.setting.scheme.stepping.multipoint);
        along_row!(self, j, lag: 0, |place| {
            let k = place.k;
            let at = four!(|corner| (j + CORNERS[corner][1], k + CORNERS[corner][0] as usize));
            let old = four!(|corner| rows.old_nodes[at[corner].0].get::<V>(at[corner].1));
            let new = four!(|corner| rows.new_nodes[at[corner].0].get::<V>(at[corner].1));
            let (quad, walls) = (MovingQuad::new(old, new, revolved), walls.masks::<V>(self.tile.i_of(k), j));
            let sweeps = quad.sweeps(step, multipoint);
            let sweeps = four!(|edge| [sweeps[edge][0].only(!walls[edge]), sweeps[edge][1].only(!walls[edge])]);
            four!(|edge| {
                rows.sweeps[j][edge][0].set(k, sweeps[edge][0]);
                rows.sweeps[j][edge][1].set(k, sweeps[edge][1]);
            });
            let (outflow, inflow) = (outflow(&sweeps), sum(inflows(&sweeps)));
            let stay = quad.volume(step.start) - outflow;
            rows.stays[j].set(k, stay);
            // Dividing by the sum of the weights, rather than by the measured volume, keeps constants.
            rows.volumes[j].set(k, (stay + inflow).at_least(V::splat(f64::MIN_POSITIVE)));
            rows.traffic[j].set(k, outflow + inflow);
        });
    }

    /// Applies the donor-cell fluxes, and finds what each cell sends out beyond them.
    #[inline(never)]
    pub(super) fn donate<V: Real>(&self, j: isize, rows: &mut Rows, tracers: &mut [TracerRows]) {
        let meshes = self.setting.meshes;
        let planes = [meshes.old_mesh().nodes, meshes.new_mesh().nodes]
            .map(|nodes| [nodes.x.as_ptr(), nodes.y.as_ptr()]);
        let next_nodes = (j + 3) * self.tile.grid.nodes()[0] as isize;
        along_row!(self, j, lag: 1, |place| {
            let (k, i) = (place.k, self.tile.i_of(place.k));
            four!(|plane| prefetch(planes[plane / 2][plane % 2].wrapping_offset(next_nodes + i)));
            self.batch.density.input.prefetch([i as usize, (j + 2) as usize]);

            let donor = self.donor(place, rows);
            let mass = give(&donor, place, &mut rows.density, true) * self.mass_scale;
            for (number, (tracer, field)) in tracers.iter_mut().zip(self.batch.tracers).enumerate() {
                field.input.prefetch([i as usize, (j + 2) as usize]);
                let amount = give(&donor, place, &mut tracer.quantity, self.coupling.is_plain(number));
                let range = place.range(&tracer.old);
                tracer.quantity.ranges[j].set(k, range);
                tracer.upwind[j].set(k, per_mass(amount, mass, range));
            }
        });
    }

    #[inline(always)]
    pub(super) fn donor<V: Real>(&self, place: Place<V>, rows: &Rows) -> Donor<V> {
        let Place { j, k, outer } = place;
        let scheme = self.setting.scheme;
        let (volume, neighbour_volumes) = place.cross(&rows.volumes);
        let stay = rows.stays[j].get::<V>(k);
        let cell = Cell {
            sweeps: four!(|edge| [rows.sweeps[j][edge][0].get(k), rows.sweeps[j][edge][1].get(k)]),
            // Under the correction's step limit, only rounding makes this negative.
            stay: if scheme.corrected { stay.at_least(V::zero()) } else { stay },
            volume,
            neighbour_volumes,
            outer,
            blind: self.blind.masks::<V>(self.tile.i_of(k), j),
        };
        Donor::new(&cell, scheme)
    }

    /// The last stage of the published scheme.
    #[inline(never)]
    pub(super) fn finish_uncorrected<V: Real>(&self, j: isize, rows: &Rows) {
        let output = self.batch.density.output;
        along_row!(self, j, lag: 2, |place| {
            let amount = rows.density.amounts[j].get::<V>(place.k) - sum(place.net_gifts(&rows.density));
            let mean = amount / rows.volumes[j].get(place.k);
            self.write(output, place, or_unmoved(mean, rows.density.values[j].get(place.k), place, rows));
        });
    }

    /// Finds how much of the density's excess each cell can bear.
    #[inline(never)]
    pub(super) fn ration<V: Real>(&self, j: isize, rows: &mut Rows) {
        along_row!(self, j, lag: 2, |place| {
            let (k, density) = (place.k, &mut rows.density);
            let (excess, range) = (place.net_gifts(density), place.range(&density.values));
            place.set_edges(&mut density.excess[j], excess);
            density.ranges[j].set(k, range);
            density.allowances[j].set(k, Allowance::new(excess, density.amounts[j].get(k), rows.volumes[j].get(k), range));
        });
    }

    /// Finishes the density, moves tracers with its excess, and rations their own.
    #[inline(never)]
    pub(super) fn correct<V: Real>(&self, j: isize, rows: &mut Rows, tracers: &mut [TracerRows]) {
        let (output, has_tracers) = (self.batch.density.output, !tracers.is_empty());
        along_row!(self, j, lag: 3, |place| {
            let (k, density) = (place.k, &rows.density);
            let (allowed, volume, range) = (place.allowed_excess(density), rows.volumes[j].get(k), density.ranges[j].get(k));
            // Only rounding can leave the range.
            let mean = ((density.amounts[j].get::<V>(k) - sum(allowed)) / volume).within(range.low, range.high);
            let mean = or_unmoved(mean, density.values[j].get(k), place, rows);
            if !has_tracers {
                self.write(output, place, mean);
                continue;
            }
            let mass = mean * self.mass_scale * volume;
            let wanted = four!(|edge| density.excess[j][edge].get::<V>(k) * self.mass_scale);
            let allowed = four!(|edge| allowed[edge] * self.mass_scale);
            rows.new_densities[j].set(k, mean);
            for (number, TracerRows { quantity, upwind, .. }) in tracers.iter_mut().enumerate() {
                if !self.coupling.is_plain(number) {
                    continue;
                }
                let ((own, neighbours), mut range) = (place.cross(upwind), quantity.ranges[j].get::<V>(k));
                let amount = quantity.amounts[j].get::<V>(k) - sum(carried(allowed, own, neighbours));
                let (gifts, with_mass) = (place.net_gifts(quantity), carried(wanted, own, neighbours));
                let excess = four!(|edge| gifts[edge] - with_mass[edge]);
                place.set_edges(&mut quantity.excess[j], excess);
                quantity.amounts[j].set(k, amount);
                quantity.allowances[j].set(k, Allowance::new(excess, amount, mass, range));
                four!(|edge| range.include(V::select(allowed[edge].lt(V::zero()), neighbours[edge], range.low)));
                quantity.ranges[j].set(k, range);
            }
        });
    }

    #[inline(never)]
    pub(super) fn correct_tracers<V: Real>(&self, j: isize, rows: &Rows, tracers: &[TracerRows]) {
        along_row!(self, j, lag: 4, |place| {
            let (k, density) = (place.k, rows.new_densities[j].get::<V>(place.k));
            let mass = density * self.mass_scale * rows.volumes[j].get::<V>(k);
            if self.batch.writes_density {
                self.write(self.batch.density.output, place, density);
            }
            for (TracerRows { quantity, old, .. }, field) in tracers.iter().zip(self.batch.tracers) {
                let amount = quantity.amounts[j].get::<V>(k) - sum(place.allowed_excess(quantity));
                let range = quantity.ranges[j].get(k);
                let mean = or_unmoved((amount / mass).within(range.low, range.high), old[j].get(k), place, rows);
                self.write(field.output, place, mean.only(density.positive()));
            }
        });
    }

    /// For the last stage, which covers no halo.
    #[inline(always)]
    fn write<V: Real>(&self, output: Writer, place: Place<V>, values: V) {
        let (i, j) = (self.tile.columns.start + place.k - FIRST, place.j as usize);
        output.reader().prefetch([i, j + 1]);
        // SAFETY: these cells are this tile's, and other tiles read them from their rims.
        unsafe { output.store([i, j], self.tile.columns.end, values) };
    }
}

/// Returns a quantity's amount after donor-cell fluxes. Unless it is coupled, records that and what the donor gives.
#[inline(always)]
fn give<V: Real>(donor: &Donor<V>, place: Place<V>, quantity: &mut Quantity, is_plain: bool) -> V {
    let (own, neighbours) = place.cross(&quantity.values);
    let amount = donor.upwind_amount(own, neighbours);
    if is_plain {
        quantity.amounts[place.j].set(place.k, amount);
        place.set_edges(&mut quantity.gifts[place.j], donor.gifts(own, neighbours));
    }
    amount
}

/// Zero where there is no mass. Only rounding can leave the range.
#[inline(always)]
fn per_mass<V: Real>(amount: V, mass: V, range: Range<V>) -> V {
    (amount / mass).within(range.low, range.high).only(mass.positive())
}

#[inline(always)]
fn or_unmoved<V: Real>(new: V, old: V, place: Place<V>, rows: &Rows) -> V {
    V::select(rows.traffic[place.j].get::<V>(place.k).positive(), new, old)
}
