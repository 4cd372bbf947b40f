//! Adds up the parcels that land in a row of new cells, and writes the results.

use super::Sweep;
use super::rows::{OWN, PARCELS, Rows, TracerRows};
use crate::base::lanes::{Mask, Real};
use crate::mesh::grid::{AROUND, CORNERS};
use crate::mesh::point::Point;
use crate::mesh::tiling::rows::vectors;
use crate::transfer::parcel::{Blend, Inflow, Weight};

/// Runs `$body` for each parcel that lands in column `$k` of row `$j`, with `$number` its number at its
/// donor, which is in column `$from_k` of row `$from_j`. Unrolled by hand so that offsets are constants.
macro_rules! each_arrival {
    ($j:ident, $k:ident, |$number:ident, $from_j:ident, $from_k:ident| $body:block) => {
        each_arrival!(@ $j, $k, $number, $from_j, $from_k, $body, 0 1 2 3 4 5 6 7 8)
    };
    (@ $j:ident, $k:ident, $number:ident, $from_j:ident, $from_k:ident, $body:block, $($each:literal)+) => {$({
        let $number: usize = $each;
        let [di, dj] = AROUND.get($number).copied().unwrap_or([0, 0]);
        let ($from_j, $from_k) = ($j - dj, $k.wrapping_add_signed(-di));
        $body
    })+};
}

impl Sweep<'_> {
    #[inline(never)]
    pub(super) fn receive<V: Real>(&self, j: isize, rows: &Rows, tracers: &[TracerRows]) {
        let (batch, end) = (self.batch, self.tile.columns.end);
        V::enter(
            #[inline(always)]
            || {
                for k in vectors::<V>(self.tile.columns.len(), 0) {
                    let (i, mut inflow) = (self.tile.i_of(k) as usize, Inflow::<V>::new());
                    each_arrival!(j, k, |number, from_j, from_k| {
                        inflow
                            .add(&rows.parcels[from_j][number].get(from_k), rows.ranges[from_j].get(from_k));
                    });
                    let (outcome, unmoved) = (inflow.outcome(batch.is_density), is_unmoved::<V>(rows, j, k));
                    if batch.writes_base {
                        let mean = V::select(unmoved, rows.values[j].get(k), outcome.mean);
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
                    each_arrival!(j, k, |number, from_j, from_k| {
                        let parcel = rows.parcels[from_j][number].get::<V>(from_k);
                        if number == OWN || parcel.amount.positive().any() {
                            (weights[number], live) = (outcome.weight(&parcel), live | 1 << number);
                        }
                    });
                    for (tracer, channel) in tracers.iter().zip(batch.tracers) {
                        let mut blend = Blend::new();
                        each_arrival!(j, k, |number, from_j, from_k| {
                            if live & 1 << number != 0 {
                                blend.add(&weights[number], &tracer.profiles[from_j].get(from_k));
                            }
                        });
                        let mean =
                            V::select(unmoved, tracer.profiles[j].mean.get(k), blend.mean(outcome.has_mass));
                        channel.output.reader().prefetch(i, j as usize + 1);
                        // SAFETY: as for the base quantity.
                        unsafe { channel.output.store(i, j as usize, end, mean) };
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn is_unmoved<V: Real>(rows: &Rows, j: isize, k: usize) -> V::Mask {
    let mut unmoved = V::everywhere();
    for [di, dj] in CORNERS {
        let k = k + di as usize;
        unmoved = unmoved & rows.old_nodes[j + dj].get::<V>(k).equals(rows.new_nodes[j + dj].get(k));
    }
    unmoved
}
