//! The pieces that a vector of new cells gets.

use super::lanes::GroupLanes;
use super::scratch::ArrivalRow;
use super::table::GROUP;
use crate::base::lanes::{Mask, Real};
use crate::base::simd::records::{Gather, Record};
use crate::geometry::point::Point;
use crate::swept::limiter::is_mass;

/// A piece's record names its donor by a *tag*: this plus the donor's number, which is then its lowest bits.
const TAG: f64 = (1u64 << 52) as f64;

/// The tags of a vector of cells.
#[inline(always)]
pub(super) fn donor_tags<V: Real>(first: usize) -> V {
    V::ramp(TAG + first as f64)
}

#[inline(always)]
pub(super) fn tagged_donor(tag: f64) -> usize {
    tag.to_bits() as u32 as usize
}

impl ArrivalRow {
    #[inline(always)]
    pub fn donor(&self, cell: usize) -> usize {
        tagged_donor(self.donors.0[cell % GROUP])
    }
}

/// Returns the sum of what the cells get, and the rows in which any gets mass. In a smooth move those are few.
#[inline(always)]
pub(super) fn collect<'a, V: Gather>(
    cells: &GroupLanes,
    pieces: &[Record],
    rows: &'a mut [ArrivalRow],
) -> (V, &'a mut [ArrivalRow]) {
    let lane = cells.lane();
    let mut total = V::zero();
    let mut count = 0;
    for row in cells.block.arrival_rows(cells.cell) {
        let [mass, x, y, donors] = cells.block.tables.arrivals.gather::<V>(row, lane, pieces);
        total = total + mass;
        let arrival = &mut rows[count];
        arrival.share.set(lane, mass);
        arrival.place.set_lanes(lane, Point([x, y]));
        arrival.donors.set(lane, donors);
        arrival.row = row;
        count += usize::from(mass.positive().any());
    }
    let per_mass = (V::one() / total).only(is_mass(total));
    for arrival in &mut rows[..count] {
        arrival.share.set(lane, arrival.share.get::<V>(lane) * per_mass);
    }
    (total, &mut rows[..count])
}
