//! Adds up the pieces that each of a block's own cells gets.

use super::block::{GROUP, OpenBlock};
use super::scratch::{Arrival, GeometryScratch, MassScratch, TracerScratch};
use super::tracers::{ProfileTable, columns};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::Point;
use crate::mesh::topology::Topology;
use crate::swept::limiter::{clamp_mean, is_mass};
use crate::swept::setting::SweptPass;

impl MassScratch {
    #[inline(always)]
    fn range(&self, cell: usize) -> Range {
        let donor = &self.donors[cell / GROUP];
        Range { low: donor.low.get(cell % GROUP), high: donor.high.get(cell % GROUP) }
    }

    /// Sets the new densities, and puts the new tracers in the place of the old.
    #[inline(always)]
    pub fn receive<T: Real>(
        &mut self,
        open: OpenBlock,
        pass: &SweptPass<Topology, 2>,
        geometry: &GeometryScratch,
        tracers: &mut TracerScratch,
        width: usize,
    ) {
        let block = open.block;
        let count = pass.batch.tracers.len();
        let is_any_by_piece = (0..count).any(|tracer| pass.is_by_piece(tracer));
        let profiles = ProfileTable(tracers.profiles.numbers(), width);
        for cell in 0..block.cells_to(0) {
            let pieces = &open.tables.arrivals[open.arrivals_of(cell)];
            let arrivals = &mut tracers.arrivals[..pieces.len()];
            let mut arrived = 0;
            let mut total = 0.0;
            for &piece in pieces {
                let [mass, x, y, _] = self.pieces.records()[piece as usize];
                total += mass;
                // Only pieces with mass stay in the list.
                arrivals[arrived] = Arrival {
                    piece: piece as usize,
                    donor: block.donor_of(piece),
                    mass,
                    place: Point([x, y]),
                };
                arrived += usize::from(mass > 0.0);
            }
            let arrivals = &arrivals[..arrived];

            let volumes = &geometry.volumes[cell / GROUP];
            let filled = volumes.volume.0[cell % GROUP] + volumes.gain.0[cell % GROUP];
            let is_still = self.donors[cell / GROUP].traffic.0[cell % GROUP] == 0.0;
            let donors = || {
                pieces
                    .iter()
                    .fold(Range::empty(), |range, &piece| range.join(self.range(block.donor_of(piece))))
            };
            let mean = clamp_mean(total / filled, self.range(cell), true, donors)
                .only(is_mass(total) || !pass.batch.is_mass);
            let mean = if is_still { self.density.values.numbers()[cell] } else { mean };
            let blocked = volumes.blocked.0[cell % GROUP];
            self.new_density.numbers_mut()[cell] =
                if blocked == 0.0 { mean } else { mean * (filled / (filled + blocked)) };

            let per_mass = 1.0 / total;
            let new = &mut tracers.table.values.numbers_mut()[cell * width..][..width];
            for column in columns::<T>(width) {
                let own = profiles.get::<T>(cell, column);
                let value = match mean > 0.0 {
                    false => T::zero(),
                    true if is_still => own.mean,
                    true => mean_of_profiles(arrivals, per_mass, &profiles, own.range, column),
                };
                value.store(&mut new[column..]);
            }
            if is_any_by_piece && mean > 0.0 && !is_still {
                for tracer in (0..count).filter(|&tracer| pass.is_by_piece(tracer)) {
                    new[tracer] =
                        mean_of_pieces(arrivals, per_mass, &tracers.piece_values.numbers()[tracer..], width);
                }
            }
        }
    }
}

#[inline(always)]
fn mean_of_profiles<T: Real>(
    arrivals: &[Arrival],
    per_mass: f64,
    profiles: &ProfileTable<&[f64]>,
    own: Range<T>,
    column: usize,
) -> T {
    let mut sum = T::zero();
    for &Arrival { donor, mass, place, .. } in arrivals {
        let profile = profiles.get::<T>(donor, column);
        sum = profile.slope.dot_add(place.splat(), profile.mean).mul_add(T::splat(mass * per_mass), sum);
    }
    clamp_mean(
        sum,
        own,
        T::everywhere(),
        #[inline(always)]
        || {
            let mut range = Range::empty();
            for arrival in arrivals {
                range = range.join(profiles.get::<T>(arrival.donor, column).range);
            }
            range
        },
    )
}

/// For a tracer that has a value in each piece, at every `width` numbers.
#[inline(always)]
fn mean_of_pieces(arrivals: &[Arrival], per_mass: f64, values: &[f64], width: usize) -> f64 {
    let mut sum = 0.0;
    let mut range = Range::empty();
    for arrival in arrivals {
        let value = values[arrival.piece * width];
        sum = value.mul_add(arrival.mass * per_mass, sum);
        range.include(value);
    }
    sum.within(range.low, range.high)
}
