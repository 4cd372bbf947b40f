//! The stages of a pass for the density and for independent tracers, in order. Each works along one row.
//!
//! A density and its tracers move in three parts, each of which keeps a tracer within bounds:
//!
//! 1. the donor-cell fluxes;
//! 2. the density's limited antidiffusive flux, which carries tracers at their upwind values;
//! 3. the rest of each tracer's antidiffusive flux, limited in its turn.

use super::context::{FluxPass, along_row};
use super::rows::{CellVector, QuantityRows, SharedRows, TracerRows};
use crate::arrays::strided::Writer;
use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::base::simd::prefetch;
use crate::flux::correction::{ZalesakRatios, carried};
use crate::flux::donor::DonorWeights;
use crate::flux::swept_volumes::{MovingQuad, inflows, outflow, sum};
use crate::mesh::grid::CORNERS;
use crate::tiling::rows::FIRST;

impl FluxPass<'_> {
    /// Loads the density and the tracers, and forms `mass_scale * density * tracer`.
    #[inline(never)]
    pub(super) fn load_values<V: Real>(
        &self,
        j: isize,
        halos: &[f64],
        rows: &mut SharedRows,
        tracers: &mut [TracerRows],
    ) {
        let targets = tracers.iter_mut().map(|tracer| &mut tracer.old[j]);
        self.tile.load_values(j, self.batch, halos, [&mut rows.density.values[j]].into_iter().chain(targets));
        let densities = &rows.density.values[j];
        let mass_scale = self.mass_scale;
        for tracer in tracers {
            along_row!(self, j, lag: 0, |cells| {
                let density = densities.get::<V>(cells.k);
                let value = tracer.old[j].get(cells.k);
                tracer.old[j].set(cells.k, V::select(density.positive(), value, V::splat(f64::NAN)));
                let per_volume = (density * mass_scale * value).only(density.positive());
                tracer.quantity.values[j].set(cells.k, per_volume);
            });
        }
    }

    /// `new volume = old volume - outflow + inflow`, from the volumes that the edges sweep. Nothing crosses a wall.
    #[inline(never)]
    pub(super) fn find_swept_volumes<V: Real>(&self, j: isize, rows: &mut SharedRows) {
        let meshes = self.setting.meshes;
        let step = self.step;
        let walls = self.walls;
        let revolved = meshes.frame.is_revolved();
        let multipoint = self.setting.scheme.stepping.multipoint;
        along_row!(self, j, lag: 0, |cells| {
            let k = cells.k;
            let at = four!(|corner| (j + CORNERS[corner][1], k + CORNERS[corner][0] as usize));
            let old = four!(|corner| rows.old_nodes[at[corner].0].get::<V>(at[corner].1));
            let new = four!(|corner| rows.new_nodes[at[corner].0].get::<V>(at[corner].1));
            let quad = MovingQuad::new(old, new, revolved);
            let walls = walls.masks::<V>(self.tile.i_of(k), j);
            let swept = quad.swept(step, multipoint);
            let swept = four!(|edge| [swept[edge][0].only(!walls[edge]), swept[edge][1].only(!walls[edge])]);
            four!(|edge| {
                rows.swept[j][edge][0].set(k, swept[edge][0]);
                rows.swept[j][edge][1].set(k, swept[edge][1]);
            });
            let outflow = outflow(&swept);
            let inflow = sum(inflows(&swept));
            let stay = quad.volume(step.start) - outflow;
            rows.stays[j].set(k, stay);
            // Dividing by the sum of the weights, rather than by the measured volume, preserves a constant field.
            rows.volumes[j].set(k, (stay + inflow).at_least(V::splat(f64::MIN_POSITIVE)));
            rows.exchanged[j].set(k, outflow + inflow);
        });
    }

    /// `amount = stay * own + sum(inflow * neighbour)`. Also finds each cell's part of the antidiffusive fluxes.
    #[inline(never)]
    pub(super) fn apply_donor_cell<V: Real>(
        &self,
        j: isize,
        rows: &mut SharedRows,
        tracers: &mut [TracerRows],
    ) {
        let meshes = self.setting.meshes;
        let coordinates = [meshes.old_mesh().nodes, meshes.new_mesh().nodes]
            .map(|nodes| [nodes.x.as_ptr(), nodes.y.as_ptr()]);
        let next_nodes = (j + 3) * self.tile.grid.nodes()[0] as isize;
        along_row!(self, j, lag: 1, |cells| {
            let k = cells.k;
            let i = self.tile.i_of(k);
            // The first stage will load these in two rows' time.
            four!(|array| prefetch(coordinates[array / 2][array % 2].wrapping_offset(next_nodes + i)));
            self.batch.density.input.prefetch([i as usize, (j + 2) as usize]);

            let donor = self.donor(cells, rows);
            let mass = donor_cell_amount(&donor, cells, &mut rows.density, true) * self.mass_scale;
            for (number, (tracer, field)) in tracers.iter_mut().zip(self.batch.tracers).enumerate() {
                field.input.prefetch([i as usize, (j + 2) as usize]);
                let is_independent = self.coupling.is_independent(number);
                let amount = donor_cell_amount(&donor, cells, &mut tracer.quantity, is_independent);
                let range = cells.range(&tracer.old);
                tracer.quantity.ranges[j].set(k, range);
                tracer.upwind[j].set(k, per_mass(amount, mass, range));
            }
        });
    }

    /// `value = (amount - sum(antidiffusive flux)) / volume`: the last stage of the published scheme.
    ///
    /// # Safety
    /// No other thread may use the tile's cells of the outputs meanwhile.
    #[inline(never)]
    pub(super) unsafe fn finish_uncorrected<V: Real>(&self, j: isize, rows: &SharedRows) {
        let output = self.batch.density.output;
        along_row!(self, j, lag: 2, |cells| {
            let k = cells.k;
            let density = &rows.density;
            let amount = density.amounts[j].get::<V>(k) - sum(cells.net_antidiffusive(density));
            let mean = amount / rows.volumes[j].get(k);
            let mean = or_unmoved(mean, density.values[j].get(k), cells, rows);
            // SAFETY: the tile is ours, and with no correction the halo is 2, the lag of this stage.
            unsafe { self.write(output, cells, mean) };
        });
    }

    /// Finds the density's R+ and R-, which keep it within the range of the nine nearest old values.
    #[inline(never)]
    pub(super) fn find_density_ratios<V: Real>(&self, j: isize, rows: &mut SharedRows) {
        along_row!(self, j, lag: 2, |cells| {
            let k = cells.k;
            let density = &mut rows.density;
            let antidiffusive = cells.net_antidiffusive(density);
            let range = cells.range(&density.values);
            cells.set_edges(&mut density.antidiffusive[j], antidiffusive);
            density.ranges[j].set(k, range);
            let amount = density.amounts[j].get(k);
            density.ratios[j].set(k, ZalesakRatios::new(antidiffusive, amount, rows.volumes[j].get(k), range));
        });
    }

    /// `density = (amount - sum(limited flux)) / volume`. Then for each independent tracer, with `q` its upwind
    /// value:
    ///
    /// ```text
    /// amount             -= sum(limited flux of mass * q)
    /// antidiffusive flux -= unlimited flux of mass * q
    /// ```
    ///
    /// and its R+ and R- are found for the flux that remains.
    ///
    /// # Safety
    /// No other thread may use the tile's cells of the outputs meanwhile.
    #[inline(never)]
    pub(super) unsafe fn correct_density<V: Real>(
        &self,
        j: isize,
        rows: &mut SharedRows,
        tracers: &mut [TracerRows],
    ) {
        let output = self.batch.density.output;
        let has_tracers = !tracers.is_empty();
        along_row!(self, j, lag: 3, |cells| {
            let k = cells.k;
            let density = &rows.density;
            let limited = cells.limited_antidiffusive(density);
            let volume = rows.volumes[j].get(k);
            let range = density.ranges[j].get(k);
            let amount = density.amounts[j].get::<V>(k) - sum(limited);
            // Only rounding can leave the range.
            let mean = (amount / volume).within(range.low, range.high);
            let mean = or_unmoved(mean, density.values[j].get(k), cells, rows);
            if !has_tracers {
                // SAFETY: the tile is ours, and with no tracers the halo is 3, the lag of this stage.
                unsafe { self.write(output, cells, mean) };
                continue;
            }
            let mass = mean * self.mass_scale * volume;
            let unlimited = four!(|edge| density.antidiffusive[j][edge].get::<V>(k) * self.mass_scale);
            let limited = four!(|edge| limited[edge] * self.mass_scale);
            rows.new_densities[j].set(k, mean);
            for (number, TracerRows { quantity, upwind, .. }) in tracers.iter_mut().enumerate() {
                if !self.coupling.is_independent(number) {
                    continue;
                }
                let (own, neighbours) = cells.with_neighbours(upwind);
                let mut range = quantity.ranges[j].get::<V>(k);
                let amount = quantity.amounts[j].get::<V>(k) - sum(carried(limited, own, neighbours));
                let net = cells.net_antidiffusive(quantity);
                let with_mass = carried(unlimited, own, neighbours);
                let antidiffusive = four!(|edge| net[edge] - with_mass[edge]);
                cells.set_edges(&mut quantity.antidiffusive[j], antidiffusive);
                quantity.amounts[j].set(k, amount);
                quantity.ratios[j].set(k, ZalesakRatios::new(antidiffusive, amount, mass, range));
                // The range must also admit the upwind values that the mass brought in.
                four!(|edge| {
                    let enters = limited[edge].lt(V::zero());
                    range.include(V::select(enters, neighbours[edge], range.low))
                });
                quantity.ranges[j].set(k, range);
            }
        });
    }

    /// `tracer = (amount - sum(limited flux)) / mass`. Writes the results.
    ///
    /// # Safety
    /// No other thread may use the tile's cells of the outputs meanwhile.
    #[inline(never)]
    pub(super) unsafe fn correct_tracers<V: Real>(
        &self,
        j: isize,
        rows: &SharedRows,
        tracers: &[TracerRows],
    ) {
        along_row!(self, j, lag: 4, |cells| {
            let k = cells.k;
            let density = rows.new_densities[j].get::<V>(k);
            let mass = density * self.mass_scale * rows.volumes[j].get::<V>(k);
            if self.batch.writes_density {
                // SAFETY: the tile is ours, and with tracers the halo is 4, the lag of this stage.
                unsafe { self.write(self.batch.density.output, cells, density) };
            }
            for (TracerRows { quantity, old, .. }, field) in tracers.iter().zip(self.batch.tracers) {
                let amount = quantity.amounts[j].get::<V>(k) - sum(cells.limited_antidiffusive(quantity));
                let range = quantity.ranges[j].get(k);
                let mean = (amount / mass).within(range.low, range.high);
                let mean = or_unmoved(mean, old[j].get(k), cells, rows);
                // SAFETY: as above.
                unsafe { self.write(field.output, cells, mean.only(density.positive())) };
            }
        });
    }

    /// Stores results.
    ///
    /// # Safety
    /// `cells` must start in the tile and not in its halo, as they do in a stage whose lag is the whole halo.
    /// No other thread may use the tile's cells of the outputs meanwhile.
    #[inline(always)]
    unsafe fn write<V: Real>(&self, output: Writer, cells: CellVector<V>, values: V) {
        let i = self.tile.columns.start + cells.k - FIRST;
        let j = cells.j as usize;
        output.reader().prefetch([i, j + 1]);
        // SAFETY: the caller has the tile to itself.
        unsafe { output.store([i, j], self.tile.columns.end, values) };
    }
}

/// Returns a quantity's amount after donor-cell fluxes. Unless it is coupled, records that and the cell's
/// part of the antidiffusive fluxes.
#[inline(always)]
fn donor_cell_amount<V: Real>(
    donor: &DonorWeights<V>,
    cells: CellVector<V>,
    quantity: &mut QuantityRows,
    is_independent: bool,
) -> V {
    let (own, neighbours) = cells.with_neighbours(&quantity.values);
    let amount = donor.upwind_amount(own, neighbours);
    if is_independent {
        quantity.amounts[cells.j].set(cells.k, amount);
        cells.set_edges(&mut quantity.own_parts[cells.j], donor.antidiffusion_of(own, neighbours));
    }
    amount
}

/// `amount / mass`, or zero where there is no mass. Only rounding can leave the range.
#[inline(always)]
fn per_mass<V: Real>(amount: V, mass: V, range: Range<V>) -> V {
    (amount / mass).within(range.low, range.high).only(mass.positive())
}

/// The new value, or the old one in a cell whose edges sweep nothing.
#[inline(always)]
fn or_unmoved<V: Real>(new: V, old: V, cells: CellVector<V>, rows: &SharedRows) -> V {
    V::select(rows.exchanged[cells.j].get::<V>(cells.k).positive(), new, old)
}
