//! Adds up the parcels that land in the new cells, and writes the results.

use super::balance::Stored;
use super::donors::Donors;
use super::pieces::DonorDensity;
use super::tables::{Densities, GROUP, Group, Lanes, common_kinds};
use crate::arrays::fields::{Batch, MAX_LINKED};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::cell_mesh::CellMesh;
use crate::overlap::pieces::PieceKind;
use crate::reconstruct::linked::contracted;
use crate::reconstruct::piecewise::Portion;
use crate::reconstruct::schemes::{Rule, Schemes};
use crate::transfer::parcel::{NewDensity, Parcel, Weight, clamp};
use crate::transfer::setting::Setting;

/// A parcel that lands in the current cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Incoming<const D: usize> {
    slot: usize,
    parcel: Parcel<f64, D>,
    /// For the piecewise limiters: the parcel as its donor's tracers see it, and as the linked ones do.
    portion: Portion<f64, D>,
    inner: Portion<f64, D>,
}

pub(super) struct Accumulation<'a, M, const D: usize> {
    pub setting: Setting<'a, M, D>,
    pub batch: &'a Batch<'a>,
    pub schemes: &'a Schemes<D>,
    pub donors: &'a Donors<D>,
    pub densities: Densities<'a, D>,
    pub groups: &'a [Group<D>],
}

/// By group, and by the first lane of each vector: the rule of its tracers, if they agree.
type Rules = [[Option<Rule>; GROUP]; MAX_LINKED / GROUP];

impl<M: CellMesh<D>, const D: usize> Accumulation<'_, M, D> {
    /// Unless `PIECEWISE`, every rule is linear.
    ///
    /// # Safety
    /// No other thread may use these rows' cells of the outputs meanwhile.
    pub unsafe fn receive<V: Real, const PIECEWISE: bool>(
        &self,
        rows: std::ops::Range<usize>,
        inflow: &mut [Incoming<D>],
    ) {
        let mut rules = Rules::default();
        for (group, fields) in self.batch.tracers.chunks(GROUP).enumerate() {
            rules[group] = common_kinds::<V, _>(fields.len(), |lane| self.schemes.rule(group * GROUP + lane));
        }
        kernel!(V, || {
            for row in rows {
                // SAFETY: the caller has these rows to itself.
                unsafe { self.receive_one::<V, PIECEWISE>(row, &rules, inflow) };
            }
        });
    }

    /// # Safety
    /// No other thread may use this row's cell of the outputs meanwhile.
    #[inline(always)]
    unsafe fn receive_one<V: Real, const PIECEWISE: bool>(
        &self,
        row: usize,
        rules: &Rules,
        inflow: &mut [Incoming<D>],
    ) {
        let batch = self.batch;
        let topology = self.setting.meshes.new_topology();
        let (receiver, pieces) = self.setting.pieces.row(row);
        if !topology.is_in(receiver.cell, self.setting.region) {
            return;
        }
        let inflow = &mut inflow[..pieces.len()];
        let mut volume = 0.0;
        let mut amount = 0.0;
        let mut range = Range::empty();
        for (piece, incoming) in pieces.iter().zip(&mut *inflow) {
            let slot = self.donors.slot(piece.donor);
            let densities =
                Densities { balances: self.densities.balances.filter(|_| PIECEWISE), ..self.densities };
            let density = &densities.profiles[slot];
            let parcel = DonorDensity::of(densities, self.donors, slot)
                .parcel(piece)
                .without_noise(density.profile.mean, batch.is_mass);
            volume += parcel.volume;
            amount += parcel.amount;
            range = range.join(density.profile.range);
            incoming.slot = slot;
            incoming.parcel = parcel;
            if PIECEWISE {
                self.weigh(incoming, piece.kind);
            }
        }
        let at = topology.position(receiver.cell);
        let outcome = NewDensity::new(volume, amount, clamp(amount / volume, range), batch.is_mass);
        let own_slot = receiver.unmoved.then(|| self.donors.slot(receiver.cell));
        if batch.writes_density {
            let mean = own_slot.map_or(outcome.mean * receiver.compression, |slot| {
                self.densities.profiles[slot].profile.mean
            });
            // SAFETY: the caller has this row to itself.
            unsafe { batch.density.output.set(at, mean) };
        }

        for (number, (group, fields)) in self.groups.iter().zip(batch.tracers.chunks(GROUP)).enumerate() {
            let mut means = Lanes::default();
            if let Some(slot) = own_slot {
                means = group.profiles[slot].mean;
            } else if outcome.per_mass > 0.0 {
                for lane in (0..fields.len()).step_by(V::LANES) {
                    let rule = if PIECEWISE { rules[number][lane] } else { Some(Rule::Linear) };
                    if let Some(rule) = rule {
                        means.set(lane, mean::<V, D>(group, lane, rule, inflow, outcome.per_mass));
                        continue;
                    }
                    for lane in lane..fields.len().min(lane + V::LANES) {
                        let rule = self.schemes.rule(number * GROUP + lane);
                        means.set(lane, mean::<f64, D>(group, lane, rule, inflow, outcome.per_mass));
                    }
                }
            }
            for (field, mean) in fields.iter().zip(means.0) {
                // SAFETY: as for the density.
                unsafe { field.output.set(at, mean) };
            }
        }
    }

    /// Finds an incoming parcel's portions.
    #[inline(always)]
    fn weigh(&self, incoming: &mut Incoming<D>, kind: PieceKind) {
        let Incoming { slot, parcel, .. } = *incoming;
        let mass = self.densities.profiles[slot].profile.mean * self.donors.shapes[slot].volume;
        incoming.portion = match kind {
            PieceKind::Fill => Portion::none(),
            _ => Portion::new(parcel.amount, parcel.moment, mass),
        };
        let linked = Stored { groups: self.groups, numbers: &self.schemes.linked, slot };
        incoming.inner = contracted(&linked, incoming.portion);
    }
}

/// The new means of the tracers from `lane` of a group.
#[inline(always)]
fn mean<V: Real, const D: usize>(
    group: &Group<D>,
    lane: usize,
    rule: Rule,
    inflow: &[Incoming<D>],
    per_mass: f64,
) -> V {
    #[inline(always)]
    fn rise<V: Real, const D: usize>(
        group: &Group<D>,
        lane: usize,
        slot: usize,
        portion: &Portion<f64, D>,
    ) -> V {
        let portion = Portion { share: V::splat(portion.share), centre: portion.centre.splat() };
        group.balances[slot].lanes(lane).rise(&group.profiles[slot].lanes(lane), &portion)
    }
    let mut sum = V::zero();
    let mut range = Range::empty();
    for Incoming { slot, parcel, portion, inner } in inflow.iter().filter(|it| it.parcel.amount > 0.0) {
        let Weight { share, lever } = Weight::new(parcel, per_mass);
        let weight = Weight { share: V::splat(share), lever: lever.splat() };
        let donor = group.profiles[*slot].lanes(lane);
        sum = match rule {
            Rule::Linear => weight.add_to(sum, &donor),
            Rule::Piecewise => weight.add_rise_to(sum, donor.mean, rise(group, lane, *slot, portion)),
            Rule::Linked => weight.add_rise_to(sum, donor.mean, rise(group, lane, *slot, inner)),
            Rule::Kinetic => {
                let velocity = Point(by_axis!(D, |axis| group.profiles[*slot].mean.0[axis]));
                let rises = Point(by_axis!(D, |axis| rise(group, axis, *slot, portion)));
                weight.add_rise_to(sum, donor.mean, V::splat(velocity.dot(rises)))
            }
        };
        range = range.join(donor.range);
    }
    clamp(sum, range)
}
