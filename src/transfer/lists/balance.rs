//! The limiting that follows the tracers' first profiles: piece by piece, and across linked tracers.

use std::ops::Range as Slots;

use super::pieces::{MassPieces, Pieces};
use super::profiles::Job;
use super::{Bases, GROUP, Group, Lanes};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::mesh::point::Point;
use crate::reconstruct::limiter::{Profile, Scheme};
use crate::reconstruct::linked::{self, Corners, Linked, Profiles};
use crate::reconstruct::piecewise::Balance;

/// What limiting leaves of one linked tracer in one donor.
#[derive(Clone, Copy, Default)]
pub(super) struct Limited {
    pub slope: Point,
    pub balance: Balance,
}

/// The linked tracers of one donor, as their groups hold them.
pub(super) struct Stored<'a> {
    pub groups: &'a [Group],
    pub numbers: &'a Slots<usize>,
    pub slot: usize,
}

impl Profiles<f64> for Stored<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.numbers.len()
    }
    #[inline(always)]
    fn get(&self, number: usize) -> Profile {
        let number = self.numbers.start + number;
        self.groups[number / GROUP].profiles[self.slot].lanes(number % GROUP)
    }
}

/// The same while they are being limited.
struct Limiting<'a> {
    job: &'a Job<'a>,
    stored: Stored<'a>,
    limited: &'a mut [Limited],
}

impl Profiles<f64> for Limiting<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.limited.len()
    }
    #[inline(always)]
    fn get(&self, number: usize) -> Profile {
        Profile { slope: self.limited[number].slope, ..self.stored.get(number) }
    }
}

impl Linked<f64> for Limiting<'_> {
    #[inline(always)]
    fn set_slope(&mut self, number: usize, slope: Point) {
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

/// A donor's corners, from the point `centre` beyond its first.
struct Outline<'a> {
    job: &'a Job<'a>,
    slot: usize,
    centre: Point,
}

impl Corners<f64> for Outline<'_> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Point)) {
        let (mesh, site) = (&self.job.mesh, self.job.donors.cells[self.slot].into());
        let origin = mesh.corner(site, 0);
        mesh.corners(
            site,
            #[inline(always)]
            |corner| visit(corner - origin - self.centre),
        );
    }
}

impl<'a> Job<'a> {
    #[inline(always)]
    fn mass_pieces(&self, bases: Bases<'a>, slot: usize) -> MassPieces<'a> {
        let pieces = Pieces { donors: self.donors, general: self.setting.general, slot };
        MassPieces { pieces, density: bases.contents(self.donors, slot) }
    }

    /// Balances `count` tracers of a group, each on its own. Those with another rule ignore theirs.
    pub fn balance_tracers<V: Real>(
        &self,
        slots: Slots<usize>,
        bases: Bases<'a>,
        profiles: &[Profile<Lanes>],
        count: usize,
        balances: &mut [Balance<Lanes>],
    ) {
        V::enter(
            #[inline(always)]
            || {
                for (slot, balance) in slots.zip(balances) {
                    let pieces = self.mass_pieces(bases, slot);
                    for lane in (0..count).step_by(V::LANES) {
                        balance.set_lanes::<V>(lane, Balance::of(&profiles[slot].lanes(lane), &pieces));
                    }
                }
            },
        );
    }

    /// Limits the linked tracers. `limited` has room for them all in each of the slots.
    pub fn link(&self, slots: Slots<usize>, bases: Bases<'a>, groups: &[Group], limited: &mut [Limited]) {
        let (numbers, scheme) = (&self.schemes.linked, self.schemes.of_linked());
        self.setting.simd.scalar(
            #[inline(always)]
            || {
                for (slot, limited) in slots.zip(limited.chunks_mut(numbers.len())) {
                    let stored = Stored { groups, numbers, slot };
                    for (number, limited) in limited.iter_mut().enumerate() {
                        limited.slope = stored.get(number).slope;
                    }
                    let tracers = &mut Limiting { job: self, stored, limited };
                    let base = &bases.profiles[slot];
                    let corners = &Outline { job: self, slot, centre: base.centroid + base.centre };
                    match scheme {
                        Scheme::Piecewise => (),
                        Scheme::Steepening { steepness } => linked::steepen(tracers, corners, steepness),
                        _ => linked::limit_at_corners(tracers, corners),
                    }
                    if scheme.is_sharp() {
                        linked::balance(tracers, &self.mass_pieces(bases, slot));
                    }
                }
            },
        );
    }
}
