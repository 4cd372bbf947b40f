//! The limiting that follows the tracers' first profiles: piece by piece, and across linked tracers.

use std::ops::Range as Slots;

use super::pieces::{DonorDensity, MassPieces, Pieces};
use super::profiles::Reconstruction;
use super::tables::{Densities, GROUP, Group, Lanes};
use crate::base::error::Result;
use crate::base::jagged::{BLOCK_ROWS, blocks_of};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::mesh::cell_mesh::CellMesh;
use crate::reconstruct::limiter::{Profile, Scheme};
use crate::reconstruct::linked::{self, Linked, Profiles};
use crate::reconstruct::piecewise::Balance;

/// What limiting leaves of one linked tracer in one donor.
#[derive(Clone, Copy, Default)]
pub(super) struct Limited<const D: usize> {
    pub slope: Point<f64, D>,
    pub balance: Balance,
}

/// The linked tracers of one donor, as their groups hold them.
pub(super) struct Stored<'a, const D: usize> {
    pub groups: &'a [Group<D>],
    pub numbers: &'a Slots<usize>,
    pub slot: usize,
}

impl<const D: usize> Profiles<f64, D> for Stored<'_, D> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.numbers.len()
    }
    #[inline(always)]
    fn get(&self, number: usize) -> Profile<f64, D> {
        let number = self.numbers.start + number;
        self.groups[number / GROUP].profiles[self.slot].lanes(number % GROUP)
    }
}

/// The same while they are being limited.
struct LinkedDonor<'a, M, const D: usize> {
    job: &'a Reconstruction<'a, M, D>,
    stored: Stored<'a, D>,
    limited: &'a mut [Limited<D>],
}

impl<M: CellMesh<D>, const D: usize> Profiles<f64, D> for LinkedDonor<'_, M, D> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.limited.len()
    }
    #[inline(always)]
    fn get(&self, number: usize) -> Profile<f64, D> {
        Profile { slope: self.limited[number].slope, ..self.stored.get(number) }
    }
}

impl<M: CellMesh<D>, const D: usize> Linked<f64, D> for LinkedDonor<'_, M, D> {
    #[inline(always)]
    fn set_slope(&mut self, number: usize, slope: Point<f64, D>) {
        self.limited[number].slope = slope;
    }
    #[inline(always)]
    fn balance(&self, number: usize) -> Balance {
        self.limited[number].balance
    }
    #[inline(always)]
    fn set_balance(&mut self, number: usize, balance: Balance) {
        self.limited[number].balance = balance;
    }
    #[inline(always)]
    fn wide_range(&self, number: usize) -> Range {
        let Stored { groups, numbers, slot } = self.stored;
        let tracer = numbers.start + number;
        self.job.wide_range(slot, self.get(number).range, &groups[tracer / GROUP].values, tracer % GROUP)
    }
}

impl<'a, M: CellMesh<D>, const D: usize> Reconstruction<'a, M, D> {
    #[inline(always)]
    fn mass_pieces(&self, densities: Densities<'a, D>, slot: usize) -> MassPieces<'a, D> {
        let pieces = Pieces { donors: self.donors, table: self.setting.pieces, slot };
        MassPieces { pieces, donor_density: DonorDensity::of(densities, self.donors, slot) }
    }

    /// Balances `count` tracers of a group, each on its own. A tracer whose rule needs no balance gets one too,
    /// which is never read.
    pub fn balance_tracers<V: Real>(
        &self,
        slots: Slots<usize>,
        densities: Densities<'a, D>,
        profiles: &[Profile<Lanes, D>],
        count: usize,
        balances: &mut [Balance<Lanes>],
    ) {
        kernel!(V, || {
            for (slot, balance) in slots.zip(balances) {
                let pieces = self.mass_pieces(densities, slot);
                for lane in (0..count).step_by(V::LANES) {
                    balance.set_lanes::<V>(lane, Balance::of(&profiles[slot].lanes(lane), &pieces));
                }
            }
        });
    }

    /// Limits the linked tracers. `limited` has room for them all in each of the slots.
    fn link_block(
        &self,
        slots: Slots<usize>,
        densities: Densities<'a, D>,
        groups: &[Group<D>],
        limited: &mut [Limited<D>],
    ) {
        let numbers = &self.schemes.linked;
        let scheme = self.schemes.of_linked();
        scalar_kernel!(self.setting.simd, || {
            for (slot, limited) in slots.zip(limited.chunks_mut(numbers.len())) {
                let stored = Stored { groups, numbers, slot };
                for (number, limited) in limited.iter_mut().enumerate() {
                    limited.slope = stored.get(number).slope;
                }
                let tracers = &mut LinkedDonor { job: self, stored, limited };
                let corners = &self.outline(slot, &densities.profiles[slot]);
                match scheme {
                    Scheme::Piecewise => (),
                    Scheme::Steepening { steepness } => linked::steepen(tracers, corners, steepness),
                    _ => linked::limit_at_corners(tracers, corners),
                }
                if scheme.is_piecewise() {
                    linked::balance(tracers, &self.mass_pieces(densities, slot));
                }
            }
        });
    }
}

/// Limits the linked tracers, which may lie in several groups, and puts the results back in those.
pub(super) fn link<'a, M: CellMesh<D>, const D: usize>(
    job: &Reconstruction<'a, M, D>,
    densities: Densities<'a, D>,
    groups: &mut [Group<D>],
    limited: &mut [Limited<D>],
    workers: &mut Workers,
) -> Result {
    let linked = &job.schemes.linked;
    let count = job.donors.count;
    workers.each(
        blocks_of(count).zip(limited.chunks_mut(BLOCK_ROWS * linked.len())),
        |(slots, limited)| {
            job.link_block(slots, densities, groups, limited);
            Ok(())
        },
    )?;
    let is_piecewise = job.schemes.of_linked().is_piecewise();
    for (first, group) in (0..linked.end).step_by(GROUP).zip(groups) {
        let numbers = first.max(linked.start)..linked.end.min(first + GROUP);
        let mut balances = group.balances.chunks_mut(BLOCK_ROWS).filter(|_| is_piecewise);
        let blocks = blocks_of(count).zip(group.profiles.chunks_mut(BLOCK_ROWS));
        workers.each(blocks.map(|block| (block, balances.next())), |((slots, profiles), mut balances)| {
            for (at, slot) in slots.enumerate() {
                for number in numbers.clone() {
                    let Limited { slope, balance } = limited[slot * linked.len() + number - linked.start];
                    profiles[at].set_slope(number - first, slope);
                    if let Some(balances) = &mut balances {
                        balances[at].set_lanes(number - first, balance);
                    }
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}
