//! Adds up the parcels that land in the new cells of the general route, and writes the results.

use super::balance::Stored;
use super::donors::Donors;
use super::{Bases, GROUP, Group, Lanes, uniform_runs};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::cargo::{Batch, MAX_LINKED};
use crate::mesh::point::Point;
use crate::overlap::general::Source;
use crate::reconstruct::linked::drawn_in;
use crate::reconstruct::piecewise::Portion;
use crate::reconstruct::schemes::{Rule, Schemes};
use crate::transfer::Setting;
use crate::transfer::parcel::{Outcome, Parcel, Weight, clamp};

/// A parcel that lands in the cell in hand.
#[derive(Clone, Copy, Default)]
pub(super) struct Arrival {
    slot: usize,
    parcel: Parcel,
    /// For the sharp limiters: the parcel as its donor's tracers see it, and as the linked ones do.
    portion: Portion,
    inner: Portion,
}

pub(super) struct Job<'a> {
    pub setting: Setting<'a>,
    pub batch: &'a Batch<'a>,
    pub schemes: &'a Schemes,
    pub donors: &'a Donors,
    pub bases: Bases<'a>,
    pub groups: &'a [Group],
}

/// By group, and by the first lane of each vector: the rule of its tracers, if they agree.
type Rules = [[Option<Rule>; GROUP]; MAX_LINKED / GROUP];

impl Job<'_> {
    /// Unless `SHARP`, every rule is linear.
    pub fn receive<V: Real, const SHARP: bool>(
        &self,
        rows: std::ops::Range<usize>,
        arrivals: &mut [Arrival],
    ) {
        let mut rules = Rules::default();
        for (group, channels) in self.batch.tracers.chunks(GROUP).enumerate() {
            rules[group] =
                uniform_runs::<V, _>(channels.len(), |lane| self.schemes.rule(group * GROUP + lane));
        }
        V::enter(
            #[inline(always)]
            || {
                for row in rows {
                    self.receive_one::<V, SHARP>(row, &rules, arrivals);
                }
            },
        );
    }

    #[inline(always)]
    fn receive_one<V: Real, const SHARP: bool>(&self, row: usize, rules: &Rules, arrivals: &mut [Arrival]) {
        let (batch, topology) = (self.batch, self.setting.meshes.new_topology());
        let (receiver, pieces) = self.setting.general.row(row);
        if !topology.owns(receiver.cell) {
            return;
        }
        let (arrivals, mut volume, mut amount, mut range) =
            (&mut arrivals[..pieces.len()], 0.0, 0.0, Range::empty());
        for (piece, arrival) in pieces.iter().zip(&mut *arrivals) {
            let slot = self.donors.slot(piece.donor);
            let bases = Bases { balances: self.bases.balances.filter(|_| SHARP), ..self.bases };
            let base = &bases.profiles[slot];
            let parcel =
                bases.contents(self.donors, slot).parcel(piece).settled(base.profile.mean, batch.is_density);
            (volume, amount, range) =
                (volume + parcel.volume, amount + parcel.amount, range.join(base.profile.range));
            (arrival.slot, arrival.parcel) = (slot, parcel);
            if SHARP {
                self.weigh(arrival, piece.source);
            }
        }
        let [i, j] = topology.position(receiver.cell);
        let outcome = Outcome::new(volume, amount, clamp(amount / volume, range), batch.is_density);
        let own_slot = receiver.unmoved.then(|| self.donors.slot(receiver.cell));
        if batch.writes_base {
            let mean = own_slot
                .map_or(outcome.mean * receiver.compression, |slot| self.bases.profiles[slot].profile.mean);
            // SAFETY: each cell is in one row, and every input has been read.
            unsafe { batch.base.output.set(i, j, mean) };
        }

        for (number, (group, channels)) in self.groups.iter().zip(batch.tracers.chunks(GROUP)).enumerate() {
            let mut means = Lanes::default();
            if let Some(slot) = own_slot {
                means = group.profiles[slot].mean;
            } else if outcome.per_mass > 0.0 {
                for lane in (0..channels.len()).step_by(V::LANES) {
                    let rule = if SHARP { rules[number][lane] } else { Some(Rule::Linear) };
                    if let Some(rule) = rule {
                        means.set(lane, mean::<V>(group, lane, rule, arrivals, outcome.per_mass));
                        continue;
                    }
                    for lane in lane..channels.len().min(lane + V::LANES) {
                        let rule = self.schemes.rule(number * GROUP + lane);
                        means.set(lane, mean::<f64>(group, lane, rule, arrivals, outcome.per_mass));
                    }
                }
            }
            for (channel, mean) in channels.iter().zip(means.0) {
                // SAFETY: as for the base quantity.
                unsafe { channel.output.set(i, j, mean) };
            }
        }
    }

    /// Finds an arrival's portions.
    #[inline(always)]
    fn weigh(&self, arrival: &mut Arrival, source: Source) {
        let Arrival { slot, parcel, .. } = *arrival;
        let mass = self.bases.profiles[slot].profile.mean * self.donors.shapes[slot].volume;
        arrival.portion = match source {
            Source::Fill => Portion::none(),
            _ => Portion::new(parcel.amount, parcel.moment, mass),
        };
        let linked = Stored { groups: self.groups, numbers: &self.schemes.linked, slot };
        arrival.inner = drawn_in(&linked, arrival.portion);
    }
}

/// The new means of the tracers from `lane` of a group.
#[inline(always)]
fn mean<V: Real>(group: &Group, lane: usize, rule: Rule, arrivals: &[Arrival], per_mass: f64) -> V {
    #[inline(always)]
    fn rise<V: Real>(group: &Group, lane: usize, slot: usize, portion: &Portion) -> V {
        let portion = Portion { share: V::splat(portion.share), centre: portion.centre.splat() };
        group.balances[slot].lanes(lane).rise(&group.profiles[slot].lanes(lane), &portion)
    }
    let (mut sum, mut range) = (V::zero(), Range::empty());
    for Arrival { slot, parcel, portion, inner } in arrivals.iter().filter(|it| it.parcel.amount > 0.0) {
        let Weight { share, lever } = Weight::new(parcel, per_mass);
        let weight = Weight { share: V::splat(share), lever: lever.splat() };
        let donor = group.profiles[*slot].lanes(lane);
        sum = match rule {
            Rule::Linear => weight.add_to(sum, &donor),
            Rule::Piecewise => weight.add_rise_to(sum, donor.mean, rise(group, lane, *slot, portion)),
            Rule::Linked => weight.add_rise_to(sum, donor.mean, rise(group, lane, *slot, inner)),
            Rule::Kinetic => {
                let [x, y, ..] = group.profiles[*slot].mean.0;
                let rises = Point { x: rise(group, 0, *slot, portion), y: rise(group, 1, *slot, portion) };
                weight.add_rise_to(sum, donor.mean, V::splat(Point { x, y }.dot(rises)))
            }
        };
        range = range.join(donor.range);
    }
    clamp(sum, range)
}
