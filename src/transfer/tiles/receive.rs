//! Adds up the parcels that land in a row of new cells, and writes the results.

use super::Sweep;
use super::rows::{OWN, PARCELS, Quantity, Rows};
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::mesh::grid::{AROUND, CORNERS};
use crate::mesh::point::Point;
use crate::mesh::tiling::rows::{Row, vectors};
use crate::transfer::parcel::{Blend, Inflow, Parcel, Weight, clamp};

/// A mean this close to a range, relatively, is outside it only by the rounding of its own sum.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The row and column of the donor whose parcel of this number lands in column `k` of row `j`.
#[inline(always)]
fn donor(number: usize, j: isize, k: usize) -> (isize, usize) {
    let [di, dj] = if number == OWN { [0, 0] } else { AROUND[number] };
    (j - dj, k.wrapping_add_signed(-di))
}

/// Runs `$body` for each parcel number, unrolled so that offsets are constants.
macro_rules! each_parcel {
    (|$number:ident| $body:block) => {
        each_parcel!(@ $number, $body, 0 1 2 3 4 5 6 7 8)
    };
    (@ $number:ident, $body:block, $($each:literal)+) => {$({
        let $number: usize = $each;
        $body
    })+};
}

/// A vector of new cells.
#[derive(Clone, Copy)]
struct Receivers<'a> {
    rows: &'a Rows,
    j: isize,
    k: usize,
}

impl Sweep<'_> {
    #[inline(never)]
    pub(super) fn receive<V: Real>(&self, j: isize, rows: &Rows, tracers: &[Quantity]) {
        let (batch, tile) = (self.batch, self.tile.clone());
        V::enter(
            #[inline(always)]
            move || {
                for k in vectors::<V>(tile.columns.len(), 0) {
                    let (i, end, cells) = (tile.i_of(k) as usize, tile.columns.end, Receivers { rows, j, k });
                    let mut inflow = Inflow::<V>::new();
                    each_parcel!(|number| {
                        inflow.add(&cells.parcel(number));
                    });
                    let own = cells.parcel::<V>(OWN);
                    let mean = cells.bounded(
                        inflow.mean(),
                        own.volume.positive(),
                        V::everywhere(),
                        &rows.base,
                        |parcel| &parcel.volume,
                    );
                    let (outcome, unmoved) = (inflow.outcome(mean, batch.is_density), cells.unmoved::<V>());
                    if batch.writes_base {
                        let mean = V::select(unmoved, rows.base.values[j].get(k), outcome.mean);
                        batch.base.output.reader().prefetch(i, j as usize + 1);
                        // SAFETY: these cells are this tile's, and other tiles read them from their rims.
                        unsafe { batch.base.output.store(i, j as usize, end, mean) };
                    }
                    if tracers.is_empty() {
                        continue;
                    }

                    // In smooth motion only four of the nine parcels have mass, the same four in every lane.
                    let (mut weights, mut live) =
                        ([Weight { share: V::zero(), lever: Point::zero() }; PARCELS], 0);
                    each_parcel!(|number| {
                        let parcel = cells.parcel::<V>(number);
                        if number == OWN || parcel.amount.positive().any() {
                            (weights[number], live) = (outcome.weight(&parcel), live | 1 << number);
                        }
                    });
                    for (tracer, channel) in tracers.iter().zip(batch.tracers) {
                        let mut blend = Blend::new();
                        each_parcel!(|number| {
                            if number == OWN || live & 1 << number != 0 {
                                let (j, k) = donor(number, j, k);
                                blend.add(&weights[number], &tracer.profiles[j].get(k));
                            }
                        });
                        let mean = cells.bounded(
                            blend.mean(),
                            own.amount.positive(),
                            outcome.has_mass,
                            tracer,
                            |parcel| &parcel.amount,
                        );
                        let mean =
                            V::select(unmoved, tracer.profiles[j].mean.get(k), mean.only(outcome.has_mass));
                        channel.output.reader().prefetch(i, j as usize + 1);
                        // SAFETY: as for the base quantity.
                        unsafe { channel.output.store(i, j as usize, end, mean) };
                    }
                }
            },
        );
    }
}

impl Receivers<'_> {
    #[inline(always)]
    fn parcel<V: Real>(self, number: usize) -> Parcel<V> {
        let (j, k) = donor(number, self.j, self.k);
        self.rows.parcels[j][number].get(k)
    }

    /// Clamps a mean to the ranges of the donors whose parcels have some `size`. Nearly always the cell's
    /// own old self is one of them and its range will do, so that the other eight need not be read.
    #[inline(always)]
    fn bounded<V: Real>(
        self,
        mean: V,
        own_feeds: V::Mask,
        wanted: V::Mask,
        quantity: &Quantity,
        size: fn(&Parcel<Row>) -> &Row,
    ) -> V {
        let near = clamp(mean, quantity.profiles[self.j].range.get(self.k));
        let settled = own_feeds & (near - mean).abs().le(near.abs() * ROUNDING);
        if (settled | !wanted).all() {
            return near;
        }
        let mut range = Range::empty();
        for number in 0..PARCELS {
            let (j, k) = donor(number, self.j, self.k);
            let feeds = size(&self.rows.parcels[j][number]).get::<V>(k).positive();
            range = Range::select(feeds, range.join(quantity.profiles[j].range.get(k)), range);
        }
        V::select(settled, near, clamp(mean, range))
    }

    #[inline(always)]
    fn unmoved<V: Real>(self) -> V::Mask {
        let (Self { rows, j, k }, mut unmoved) = (self, V::everywhere());
        for [di, dj] in CORNERS {
            let k = k + di as usize;
            unmoved = unmoved & rows.old_nodes[j + dj].get::<V>(k).equals(rows.new_nodes[j + dj].get(k));
        }
        unmoved
    }
}
