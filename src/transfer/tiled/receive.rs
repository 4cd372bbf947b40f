//! Adds up the parcels that land in a row of new cells, and writes the results.
//!
//! ```text
//! total[i] = going_on[i - 1] + staying[i] + going_back[i + 1]
//! ```
//!
//! Loads that straddle cache lines would cost more than the arithmetic. So parcels are first added up
//! under their donors' columns, by the direction in which they go, and only those sums are shifted.

use super::linked::At;
use super::pass::TilePass;
use super::rows::{FieldRows, OWN, PARCELS, PortionRows, Rows};
use crate::arrays::fields::{Field, MAX_BATCH, MAX_LINKED};
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::Point;
use crate::mesh::grid::AROUND;
use crate::reconstruct::linked::contracted;
use crate::reconstruct::piecewise::Portion;
use crate::reconstruct::schemes::Rule;
use crate::tiling::rows::{FIRST, Row, vectors};
use crate::transfer::parcel::{NewDensity, Parcel, Weight, clamp};

/// A mean this close to a range, relatively, is outside it only by the rounding of its own sum.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// From a donor to the cell in which its parcel of this number lands.
#[inline(always)]
fn step(number: usize) -> [isize; 2] {
    if number == OWN { [0, 0] } else { AROUND[number] }
}

/// Runs `$body` for each parcel, with its number, its donors' row, and 0, 1 or 2 as it goes back a
/// column, stays, or goes on. Unrolled, so that all three are constants.
macro_rules! each_parcel {
    ($j:ident, |$number:ident, $row:ident, $direction:ident| $body:block) => {
        { each_parcel!(@ $j, $number, $row, $direction, $body, 8 0 1 2 3 4 5 6 7); }
    };
    (@ $j:ident, $number:ident, $row:ident, $direction:ident, $body:block, $($each:literal)+) => {$({
        let ($number, $row, $direction): (usize, _, _) = ($each, $j - step($each)[1], (step($each)[0] + 1) as usize);
        $body
    })+};
}

/// What a vector of donors leaves over for the next.
#[derive(Clone, Copy)]
struct PartialSums<V> {
    going_on: V,
    arrived: V,
}

impl<V: Real> PartialSums<V> {
    #[inline(always)]
    fn new() -> Self {
        Self { going_on: V::zero(), arrived: V::zero() }
    }

    /// From the sums of the donors at column `k`, by direction, the totals of the new cells at column `k - 1`.
    #[inline(always)]
    fn total(&mut self, [going_back, staying, going_on]: [V; 3]) -> V {
        let arrived = staying + going_on.preceded_by(self.going_on);
        let total = going_back + arrived.preceded_by(self.arrived);
        *self = Self { going_on, arrived };
        total
    }
}

impl TilePass<'_> {
    /// # Safety
    /// No other thread may use the tile's cells of the outputs meanwhile.
    #[inline(never)]
    pub(super) unsafe fn receive_density<V: Real>(&self, j: isize, rows: &mut Rows) {
        let batch = self.batch;
        let tile = self.tile.clone();
        kernel!(V, move || {
            let mut partial_sums = [PartialSums::<V>::new(); 2];
            for k in vectors::<V>(tile.columns.len(), 1) {
                let mut volumes = [V::zero(); 3];
                let mut amounts = [V::zero(); 3];
                each_parcel!(j, |number, row, direction| {
                    let parcel = rows.parcels[row][number].get::<V>(k);
                    volumes[direction] = volumes[direction] + parcel.volume;
                    amounts[direction] = amounts[direction] + parcel.amount;
                });
                let volume = partial_sums[0].total(volumes);
                let amount = partial_sums[1].total(amounts);
                let k = k - 1;
                if k < FIRST {
                    continue;
                }
                let stays = rows.parcels[j][OWN].volume.get::<V>(k);
                let whole = rows.shapes[j].volume.get(k);
                let cells = Receivers { rows, j, k, is_own_donor: stays.positive(), wanted: V::everywhere() };
                let mean = cells.bounded(amount / volume, &rows.density, |parcel| &parcel.volume);
                let outcome = NewDensity::new(volume, amount, mean, batch.is_mass);
                let unchanged = stays.equals(whole) & volume.equals(whole);
                if !batch.tracers.is_empty() {
                    rows.per_mass.set(k, outcome.per_mass);
                    rows.unchanged.set(k, V::one().only(unchanged));
                }
                if batch.writes_density {
                    let i = tile.i_of(k) as usize;
                    let mean = V::select(unchanged, rows.density.values[j].get(k), outcome.mean);
                    batch.density.output.reader().prefetch([i, j as usize + 1]);
                    // SAFETY: the caller has the tile to itself.
                    unsafe { batch.density.output.store([i, j as usize], tile.columns.end, mean) };
                }
            }
        });
    }

    pub(super) fn receive_tracers<V: Real>(&self, j: isize, rows: &Rows, tracers: &mut [FieldRows]) {
        for (tracers, fields) in tracers.chunks_mut(MAX_BATCH).zip(self.batch.tracers.chunks(MAX_BATCH)) {
            self.receive_linear::<V>(j, rows, tracers, fields);
        }
    }

    /// For at most [`MAX_BATCH`] tracers, all with the rule [`Rule::Linear`].
    #[inline(never)]
    fn receive_linear<V: Real>(&self, j: isize, rows: &Rows, tracers: &mut [FieldRows], fields: &[Field]) {
        let tile = self.tile.clone();
        kernel!(V, move || {
            let mut partial_sums = [PartialSums::<V>::new(); MAX_BATCH];
            for k in vectors::<V>(tile.columns.len(), 1) {
                let (weights, live) = weights::<V>(rows, j, k);
                let cells = Receivers::<V>::of_tracers(rows, j, k - 1);
                let i = tile.i_of(cells.k) as usize;
                for ((tracer, field), carry) in tracers.iter_mut().zip(fields).zip(&mut partial_sums) {
                    let total = carry.total(linear_sums(tracer, j, k, &weights, live));
                    if cells.k >= FIRST {
                        field.output.reader().prefetch([i, j as usize]);
                        cells.finish(total, tracer);
                    }
                }
            }
        });
    }

    /// For tracers with any rule.
    #[inline(never)]
    pub(super) fn receive_piecewise<V: Real>(
        &self,
        j: isize,
        rows: &Rows,
        PortionRows(portions): &PortionRows,
        tracers: &mut [FieldRows],
    ) {
        let schemes = self.schemes;
        let width = self.tile.columns.len();
        kernel!(V, move || {
            let mut partial_sums = [PartialSums::<V>::new(); MAX_LINKED];
            for k in vectors::<V>(width, 1) {
                let (weights, live) = weights::<V>(rows, j, k);
                let cells = Receivers::<V>::of_tracers(rows, j, k - 1);
                // The parcels that have mass, in the order of `each_parcel!`.
                let mut incoming = [(0, 0, 0); PARCELS];
                let mut count = 0;
                each_parcel!(j, |number, row, direction| {
                    incoming[count] = (number, row, direction);
                    count += usize::from(live & 1 << number != 0);
                });
                let mut inner = [Portion::none(); PARCELS];
                for (tracer, carry) in partial_sums.iter_mut().enumerate().take(tracers.len()) {
                    let rule = schemes.rule(tracer);
                    let mut sums = [V::zero(); 3];
                    let donors = &tracers[tracer];
                    // The usual rules are unrolled, so that parcels from one row share the loads of their donors.
                    match rule {
                        Rule::Linear => sums = linear_sums(donors, j, k, &weights, live),
                        Rule::Piecewise => each_parcel!(j, |number, row, direction| {
                            if number == OWN || live & 1 << number != 0 {
                                let rise = rise(donors, row, k, &portions[row][number].get(k));
                                let mean = donors.profiles[row].mean.get(k);
                                sums[direction] = weights[number].add_rise_to(sums[direction], mean, rise);
                            }
                        }),
                        Rule::Linked | Rule::Kinetic => {
                            for &(number, row, direction) in &incoming[..count] {
                                let portion = portions[row][number].get(k);
                                let rise = if rule == Rule::Kinetic {
                                    kinetic_rise(tracers, row, k, &portion)
                                } else {
                                    if tracer == schemes.linked.start {
                                        let linked = At { rows: &tracers[schemes.linked.clone()], j: row, k };
                                        inner[number] = contracted(&linked, portion);
                                    }
                                    rise(donors, row, k, &inner[number])
                                };
                                let mean = donors.profiles[row].mean.get(k);
                                sums[direction] = weights[number].add_rise_to(sums[direction], mean, rise);
                            }
                        }
                    }
                    let total = carry.total(sums);
                    if cells.k >= FIRST {
                        cells.finish(total, &mut tracers[tracer]);
                    }
                }
            }
        });
    }

    /// # Safety
    /// No other thread may use the tile's cells of the outputs meanwhile.
    pub(super) unsafe fn write_tracers(&self, j: isize, tracers: &[FieldRows]) {
        for (tracer, field) in tracers.iter().zip(self.batch.tracers) {
            let results = &tracer.results.0[self.tile.span(0)];
            // SAFETY: the caller has the tile to itself.
            unsafe { field.output.write_row([self.tile.columns.start, j as usize], results) };
        }
    }
}

/// The weights of the parcels that go to row `j` from column `k`, and a bit for each that has mass in any lane.
/// In smooth motion only four of the nine do.
#[inline(always)]
fn weights<V: Real>(rows: &Rows, j: isize, k: usize) -> ([Weight<V>; PARCELS], u32) {
    let mut weights = [Weight { share: V::zero(), lever: Point::zero() }; PARCELS];
    let mut live = 0;
    each_parcel!(j, |number, row, direction| {
        let parcel = rows.parcels[row][number].get::<V>(k);
        if number == OWN || parcel.amount.positive().any() {
            weights[number] = Weight::new(&parcel, rows.per_mass.get(k + direction - 1));
            live |= 1 << number;
        }
    });
    (weights, live)
}

/// What the `live` parcels that go to row `j` from column `k` add to a tracer with [`Rule::Linear`], by direction.
#[inline(always)]
fn linear_sums<V: Real>(
    tracer: &FieldRows,
    j: isize,
    k: usize,
    weights: &[Weight<V>; PARCELS],
    live: u32,
) -> [V; 3] {
    let mut sums = [V::zero(); 3];
    each_parcel!(j, |number, row, direction| {
        if number == OWN || live & 1 << number != 0 {
            sums[direction] = weights[number].add_to(sums[direction], &tracer.profiles[row].get(k));
        }
    });
    sums
}

/// How far a piece of the donors at column `k` of row `j` lies above their mean.
#[inline(always)]
fn rise<V: Real>(tracer: &FieldRows, j: isize, k: usize, portion: &Portion<V>) -> V {
    tracer.balances[j].get(k).rise(&tracer.profiles[j].get(k), portion)
}

/// The same for the kinetic energy of a hydro state: `u · rise(u)`.
#[inline(always)]
fn kinetic_rise<V: Real>(tracers: &[FieldRows], j: isize, k: usize, portion: &Portion<V>) -> V {
    let [u, v] = [&tracers[0], &tracers[1]];
    let mean = Point([u.profiles[j].mean.get(k), v.profiles[j].mean.get(k)]);
    mean.dot(Point([rise(u, j, k, portion), rise(v, j, k, portion)]))
}

/// A vector of new cells.
struct Receivers<'a, V: Real> {
    rows: &'a Rows,
    j: isize,
    k: usize,
    /// The lanes in which the old cell with the same index is among the donors.
    is_own_donor: V::Mask,
    wanted: V::Mask,
}

/// A vector of new cells, for tracers: a donor counts only if it gives mass.
struct MassReceivers<'a, V: Real> {
    cells: Receivers<'a, V>,
    k: usize,
    /// The lanes whose only piece is the whole old cell with the same index. `None` if there are none.
    unchanged: Option<V::Mask>,
}

impl<V: Real> MassReceivers<'_, V> {
    /// Stores a tracer's new means, from the sum over their parcels.
    #[inline(always)]
    fn finish(&self, total: V, tracer: &mut FieldRows) {
        let mut mean = self.cells.bounded(total, tracer, |parcel| &parcel.amount).only(self.cells.wanted);
        if let Some(unchanged) = self.unchanged {
            mean = V::select(unchanged, tracer.profiles[self.cells.j].mean.get(self.k), mean);
        }
        tracer.results.set(self.k, mean);
    }
}

impl<'a, V: Real> Receivers<'a, V> {
    #[inline(always)]
    fn of_tracers(rows: &'a Rows, j: isize, k: usize) -> MassReceivers<'a, V> {
        let is_own_donor = rows.parcels[j][OWN].amount.get::<V>(k).positive();
        let wanted = rows.per_mass.get::<V>(k).positive();
        let unchanged = rows.unchanged.get::<V>(k).positive();
        MassReceivers {
            cells: Self { rows, j, k, is_own_donor, wanted },
            k,
            unchanged: unchanged.any().then_some(unchanged),
        }
    }

    /// Clamps a mean to the ranges of the donors whose parcels have some `size`. Nearly always the cell's
    /// own range will do, so that the other eight need not be read.
    #[inline(always)]
    fn bounded(&self, mean: V, quantity: &FieldRows, size: fn(&Parcel<Row>) -> &Row) -> V {
        let near = clamp(mean, quantity.profiles[self.j].range.get(self.k));
        let is_in_own_range = self.is_own_donor & (near - mean).abs().le(mean.abs() * ROUNDING);
        if !(self.wanted & !is_in_own_range).any() {
            return near;
        }
        let mut range = Range::empty();
        for number in 0..PARCELS {
            let [di, dj] = step(number);
            let (j, k) = (self.j - dj, self.k.wrapping_add_signed(-di));
            let feeds = size(&self.rows.parcels[j][number]).get::<V>(k).positive();
            range = Range::select(feeds, range.join(quantity.profiles[j].range.get(k)), range);
        }
        V::select(is_in_own_range, near, clamp(mean, range))
    }
}
