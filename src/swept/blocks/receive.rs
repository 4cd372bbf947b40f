//! Adds up the pieces that each of a block's own cells gets.

use super::arrivals::{collect, tagged_donor};
use super::block::{CellBlock, NO_PIECE};
use super::scratch::{ArrivalRow, DonorRow, GeometryScratch, MassScratch, TracerScratch};
use super::table::{GROUP, Sheet};
use super::tracers::{profile_layout, value_layout};
use crate::base::lanes::{Mask, Real};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::{Gather, Record};
use crate::mesh::topology::Topology;
use crate::swept::limiter::{clamp_mean, is_mass};
use crate::swept::setting::SweptPass;

impl MassScratch {
    /// Sets the new densities, with cells in the lanes of `V`, and puts the new tracers in the place of the old, with
    /// tracers in those of `T`.
    #[inline(never)]
    pub fn receive<V: Gather, T: Real>(
        &mut self,
        block: &CellBlock,
        pass: &SweptPass<Topology, 2>,
        geometry: &GeometryScratch,
        tracers: &mut TracerScratch,
        rows: &mut [ArrivalRow],
    ) {
        let count = pass.batch.tracers.len();
        let is_density = pass.batch.is_mass;
        let is_any_by_piece = (0..count).any(|tracer| pass.is_by_piece(tracer));
        let pieces = self.pieces.records();
        let donors = &self.donors[..];
        let old_density = self.density.values.numbers();
        let new_density = self.new_density.numbers_mut();
        let profiles = tracers.profiles.numbers();
        let piece_values = tracers.piece_values.numbers();
        let values = tracers.table.values.numbers_mut();
        kernel!(V, move || {
            for cells in block.vectors_to::<V>(0) {
                let lane = cells.lane();
                let (total, arrivals) = collect::<V>(&cells, pieces, rows);
                let volumes = &geometry.volumes[cells.cell / GROUP];
                let own = &donors[cells.cell / GROUP];
                let filled = volumes.volume.get::<V>(lane) + volumes.gain.get(lane);
                let is_still = own.traffic.get::<V>(lane).equals(V::zero());
                let mut mean = clamp_mean(
                    total / filled,
                    Range { low: own.low.get(lane), high: own.high.get(lane) },
                    V::everywhere(),
                    #[inline(always)]
                    || {
                        let [lows, highs] =
                            donors_ranges(block, cells.cell..cells.cell + V::LANES, pieces, donors);
                        Range { low: V::load(&lows), high: V::load(&highs) }
                    },
                );
                if is_density {
                    mean = mean.only(is_mass(total));
                }
                mean = V::select(is_still, V::load(&old_density[cells.cell..]), mean);
                let blocked: V = volumes.blocked.get(lane);
                let is_blocked = blocked.abs().positive().any();
                let compression = if is_blocked { filled / (filled + blocked) } else { V::one() };
                (mean * compression).store(&mut new_density[cells.cell..]);

                let has_mass = mean.positive().bits();
                let is_mixed = has_mass & !is_still.bits();
                for sheet in 0..count.div_ceil(T::LANES) {
                    let profiles = profile_layout(block, T::LANES).read::<T>(profiles, sheet * T::LANES);
                    let mut new = value_layout(block, T::LANES).write::<T>(values, sheet * T::LANES);
                    for (bit, cell) in (cells.cell..cells.cell + V::LANES).enumerate() {
                        let value = match [is_mixed >> bit & 1, has_mass >> bit & 1] {
                            [1, _] => mean_of_profiles(arrivals, cell, &profiles),
                            [_, 1] => profiles.get(cell, 0),
                            _ => T::zero(),
                        };
                        new.set(cell, 0, value);
                    }
                }
                for tracer in
                    (0..count).take_while(|_| is_any_by_piece).filter(|&tracer| pass.is_by_piece(tracer))
                {
                    let mut new = value_layout(block, T::LANES).write::<f64>(values, tracer);
                    for cell in
                        (0..V::LANES).filter(|bit| is_mixed >> bit & 1 == 1).map(|bit| cells.cell + bit)
                    {
                        new.set(
                            cell,
                            0,
                            mean_of_pieces(block, arrivals, cell, &piece_values[tracer..], count),
                        );
                    }
                }
            }
        });
    }
}

/// The least and the greatest bound on density among the donors of each of some cells.
#[cold]
fn donors_ranges(
    block: &CellBlock,
    cells: std::ops::Range<usize>,
    pieces: &[Record],
    donors: &[DonorRow],
) -> [[f64; GROUP]; 2] {
    let mut bounds = [[f64::INFINITY; GROUP], [f64::NEG_INFINITY; GROUP]];
    for (lane, cell) in cells.enumerate() {
        let arriving = block.arrival_rows(cell).map(|row| block.tables.arrivals.get(row, cell));
        for donor in
            arriving.filter(|&piece| piece != NO_PIECE as usize).map(|piece| tagged_donor(pieces[piece][3]))
        {
            bounds[0][lane] = donors[donor / GROUP].low.0[donor % GROUP].at_most(bounds[0][lane]);
            bounds[1][lane] = donors[donor / GROUP].high.0[donor % GROUP].at_least(bounds[1][lane]);
        }
    }
    bounds
}

#[inline(always)]
fn mean_of_profiles<T: Real>(arrivals: &[ArrivalRow], cell: usize, profiles: &Sheet<&[f64], T, 5>) -> T {
    let mut sum = T::zero();
    for arrival in arrivals {
        let profile = profiles.profile(arrival.donor(cell));
        let value = profile.slope.dot_add(arrival.place.lanes::<f64>(cell).splat(), profile.mean);
        sum = value.mul_add(T::splat(arrival.share.get(cell)), sum);
    }
    clamp_mean(
        sum,
        profiles.profile(cell).range,
        T::everywhere(),
        #[inline(always)]
        || {
            let mut range = Range::empty();
            for arrival in arrivals.iter().filter(|arrival| arrival.share.get::<f64>(cell) > 0.0) {
                range = range.join(profiles.profile(arrival.donor(cell)).range);
            }
            range
        },
    )
}

/// For a tracer that has a value in each piece, at every `stride` numbers.
#[inline(always)]
fn mean_of_pieces(
    block: &CellBlock,
    arrivals: &[ArrivalRow],
    cell: usize,
    values: &[f64],
    stride: usize,
) -> f64 {
    let mut sum = 0.0;
    let mut range = Range::empty();
    for arrival in arrivals.iter().filter(|arrival| arrival.share.get::<f64>(cell) > 0.0) {
        let value = values[block.tables.arrivals.get(arrival.row, cell) * stride];
        sum = value.mul_add(arrival.share.get(cell), sum);
        range.include(value);
    }
    sum.within(range.low, range.high)
}
