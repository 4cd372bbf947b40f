//! Adds up the parcels that land in the new cells of the general route, and writes the results.

use super::donors::Donors;
use super::{Base, GROUP, Group, Lanes};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::cargo::Batch;
use crate::transfer::Setting;
use crate::transfer::parcel::{Outcome, Parcel, Weight, clamp};

pub(super) struct Job<'a> {
    pub setting: Setting<'a>,
    pub batch: &'a Batch<'a>,
    pub donors: &'a Donors,
    pub bases: &'a [Base],
    pub groups: &'a [Group],
}

impl Job<'_> {
    pub fn receive<V: Real>(&self, rows: std::ops::Range<usize>, arrivals: &mut [(u32, Parcel)]) {
        V::enter(
            #[inline(always)]
            || {
                for row in rows {
                    self.receive_one::<V>(row, arrivals);
                }
            },
        );
    }

    #[inline(always)]
    fn receive_one<V: Real>(&self, row: usize, arrivals: &mut [(u32, Parcel)]) {
        let (batch, topology) = (self.batch, self.setting.meshes.new_topology());
        let (receiver, pieces) = self.setting.general.row(row);
        if !topology.owns(receiver.cell) {
            return;
        }
        let (arrivals, mut volume, mut amount, mut range) =
            (&mut arrivals[..pieces.len()], 0.0, 0.0, Range::empty());
        for (piece, arrival) in pieces.iter().zip(&mut *arrivals) {
            let slot = self.donors.slot(piece.donor);
            let base = &self.bases[slot];
            let parcel = base.parcel(piece).settled(base.profile.mean, batch.is_density);
            (volume, amount, range) =
                (volume + parcel.volume, amount + parcel.amount, range.join(base.profile.range));
            *arrival = (slot as u32, parcel);
        }
        let [i, j] = topology.position(receiver.cell);
        let outcome = Outcome::new(volume, amount, clamp(amount / volume, range), batch.is_density);
        let own_slot = receiver.unmoved.then(|| self.donors.slot(receiver.cell));
        if batch.writes_base {
            let mean =
                own_slot.map_or(outcome.mean * receiver.compression, |slot| self.bases[slot].profile.mean);
            // SAFETY: each cell is in one row, and every input has been read.
            unsafe { batch.base.output.set(i, j, mean) };
        }

        for (group, channels) in self.groups.iter().zip(batch.tracers.chunks(GROUP)) {
            let mut means = Lanes::default();
            if let Some(slot) = own_slot {
                means = group.profiles[slot].mean;
            } else if outcome.per_mass > 0.0 {
                for lane in (0..channels.len()).step_by(V::LANES) {
                    let (mut sum, mut range) = (V::zero(), Range::empty());
                    for (slot, parcel) in arrivals.iter().filter(|(_, parcel)| parcel.amount > 0.0) {
                        let Weight { share, lever } = Weight::new(parcel, outcome.per_mass);
                        let weight = Weight { share: V::splat(share), lever: lever.splat() };
                        let donor = group.profiles[*slot as usize].lanes(lane);
                        sum = weight.add_to(sum, &donor);
                        range = range.join(donor.range);
                    }
                    means.set(lane, clamp(sum, range));
                }
            }
            for (channel, mean) in channels.iter().zip(means.0) {
                // SAFETY: as for the base quantity.
                unsafe { channel.output.set(i, j, mean) };
            }
        }
    }
}
