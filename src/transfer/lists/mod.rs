//! The transfer on the general route, one cell at a time, with tracers in the lanes of a vector.

mod balance;
mod donors;
mod hubs;
mod motion;
mod pieces;
mod profiles;
mod receive;

use self::balance::Limited;
use self::donors::Donors;
use self::pieces::Contents;
use self::receive::Arrival;
use super::Setting;
use crate::base::error::Result;
use crate::base::jagged::{BLOCK_ROWS, blocks_of};
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::TryGrow;
use crate::base::range::Range;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::mesh::cargo::{Batch, Channel};
use crate::mesh::point::Point;
use crate::reconstruct::limiter::Profile;
use crate::reconstruct::piecewise::Balance;
use crate::reconstruct::schemes::Schemes;

/// Tracers that are stored side by side.
pub(super) const GROUP: usize = MAX_LANES;

/// Beside tiles, further groups are kept only while they cover less than this share of the grid.
const GROUP_BUDGET: usize = 8;

/// One number for each tracer of a group.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f64; GROUP]);

impl Lanes {
    #[inline(always)]
    fn get<V: Real>(&self, lane: usize) -> V {
        V::load(&self.0[lane..])
    }

    #[inline(always)]
    fn set<V: Real>(&mut self, lane: usize, value: V) {
        value.store(&mut self.0[lane..]);
    }
}

impl Profile<Lanes> {
    #[inline(always)]
    fn lanes<V: Real>(&self, lane: usize) -> Profile<V> {
        let Self { mean, slope: Point { x, y }, range: Range { low, high } } = self;
        let range = Range { low: low.get(lane), high: high.get(lane) };
        Profile { mean: mean.get(lane), slope: Point { x: x.get(lane), y: y.get(lane) }, range }
    }

    #[inline(always)]
    fn set_lanes<V: Real>(&mut self, lane: usize, Profile { mean, slope, range }: Profile<V>) {
        self.mean.set(lane, mean);
        self.slope.x.set(lane, slope.x);
        self.slope.y.set(lane, slope.y);
        self.range.low.set(lane, range.low);
        self.range.high.set(lane, range.high);
    }
}

impl Balance<Lanes> {
    #[inline(always)]
    fn lanes<V: Real>(&self, lane: usize) -> Balance<V> {
        Balance { shift: self.shift.get(lane), scale: self.scale.get(lane) }
    }

    #[inline(always)]
    fn set_lanes<V: Real>(&mut self, lane: usize, balance: Balance<V>) {
        self.shift.set(lane, balance.shift);
        self.scale.set(lane, balance.scale);
    }
}

/// At the first lane of each vector of a group of `count` tracers: their `kind`, if they agree on it.
fn uniform_runs<V: Real, T: Copy + PartialEq>(count: usize, kind: impl Fn(usize) -> T) -> [Option<T>; GROUP] {
    let agree = |first: usize| (first..count.min(first + V::LANES)).all(|lane| kind(lane) == kind(first));
    std::array::from_fn(|first| (first < count && first % V::LANES == 0 && agree(first)).then(|| kind(first)))
}

/// A donor's quantity per volume.
#[derive(Clone, Copy, Default)]
struct Base {
    profile: Profile,
    /// The centroid from the first corner, and the centre of mass from that.
    centroid: Point,
    centre: Point,
}

/// The quantity per volume of every donor, by slot.
#[derive(Clone, Copy)]
struct Bases<'a> {
    profiles: &'a [Base],
    /// If it is bounded piece by piece.
    balances: Option<&'a [Balance]>,
}

impl<'a> Bases<'a> {
    #[inline(always)]
    fn contents(&self, donors: &Donors, slot: usize) -> Contents<'a> {
        let piecewise = self.balances.map(|balances| (&balances[slot], donors.shapes[slot].volume));
        Contents { base: &self.profiles[slot], piecewise }
    }
}

/// Up to [`GROUP`] tracers, by slot.
#[derive(Default)]
struct Group {
    /// NaN where there is no mass.
    values: Vec<Lanes>,
    profiles: Vec<Profile<Lanes>>,
    /// For the sharp limiters.
    balances: Vec<Balance<Lanes>>,
}

#[derive(Default)]
pub(super) struct Lists {
    donors: Donors,
    /// By slot.
    values: Vec<f64>,
    bases: Vec<Base>,
    base_balances: Vec<Balance>,
    groups: Vec<Group>,
    /// By slot, and then by linked tracer.
    linked: Vec<Limited>,
    /// For each thread, the parcels of the cell in hand.
    arrivals: Vec<Vec<Arrival>>,
    leaves_cells: bool,
}

impl Lists {
    pub fn prepare(&mut self, setting: Setting, workers: &mut Workers) -> Result {
        let (topology, rows) = (&setting.meshes.topology, setting.general.rows());
        let owned = topology.grid().map_or(0, |grid| grid.within(0, 1).len() * grid.within(1, 1).len());
        self.leaves_cells =
            owned > 0 && rows.filter(|(receiver, _)| topology.is_within_rim(receiver.cell)).count() < owned;
        self.donors.build(setting, workers)
    }

    /// Whether any cell within the rim is on the fast route.
    pub fn leaves_cells(&self) -> bool {
        self.leaves_cells
    }

    /// How many tracers may be held while the tiles run.
    pub fn batch_beside_tiles(&self, setting: Setting) -> usize {
        let spare = (setting.meshes.topology.cell_count() / GROUP_BUDGET).max(1 << 12);
        GROUP * (spare / self.donors.cells.len().max(1)).max(1)
    }

    /// Sizes the buffers for every batch of a call.
    fn reserve(&mut self, setting: Setting, batch: &Batch, threads: usize) -> Result {
        let Self { donors, .. } = self;
        let slots = donors.slot_count(&setting.meshes.old_mesh());
        let balanced = if setting.widest().is_sharp() { donors.count } else { 0 };
        for arrivals in self.arrivals.at_least(threads, Vec::new)? {
            arrivals.at_least(donors.most_arrivals, Default::default)?;
        }
        self.values.at_least(slots, f64::default)?;
        self.bases.at_least(donors.count, Base::default)?;
        self.base_balances.at_least(balanced, Balance::default)?;
        for group in self.groups.at_least(batch.capacity.div_ceil(GROUP), Group::default)? {
            group.values.at_least(slots, Lanes::default)?;
            group.profiles.at_least(donors.count, Profile::default)?;
            group.balances.at_least(balanced, Balance::default)?;
        }
        self.linked.at_least(donors.count * batch.all_linked, Limited::default).map(drop)
    }

    /// Reads the inputs and reconstructs the donors, after which the inputs may be overwritten.
    pub fn read(&mut self, setting: Setting, batch: &Batch, workers: &mut Workers) -> Result {
        if setting.general.len() == 0 {
            return Ok(());
        }
        self.reserve(setting, batch, workers.count())?;
        let (donors, old) = (&self.donors, setting.meshes.old_mesh());
        let schemes = &Schemes::new(setting.scheme, setting.steep, batch);
        let values = &mut self.values[..donors.slot_count(&old)];
        workers.each(
            donors.cells.chunks(BLOCK_ROWS).zip(values.chunks_mut(BLOCK_ROWS)),
            |(cells, values)| {
                for (&cell, value) in cells.iter().zip(values) {
                    let [i, j] = old.topology.position(cell);
                    *value = batch.base.input.get(i, j);
                }
                Ok(())
            },
        )?;
        donors.bound_hubs(&old, values);
        let values = &*values;
        let job = profiles::Job { setting, schemes, mesh: old, donors, values };
        let blocks = || blocks_of(donors.count);
        workers.each(blocks().zip(self.bases.chunks_mut(BLOCK_ROWS)), |(slots, bases)| {
            job.bases(slots, batch.is_density, bases);
            Ok(())
        })?;
        if schemes.base.is_sharp() {
            let outputs = self.bases.chunks_mut(BLOCK_ROWS).zip(self.base_balances.chunks_mut(BLOCK_ROWS));
            workers.each(blocks().zip(outputs), |(slots, (bases, balances))| {
                job.balance_bases(slots, bases, balances);
                Ok(())
            })?;
        }
        let bases =
            Bases { profiles: &self.bases, balances: schemes.base.is_sharp().then_some(&self.base_balances) };

        for (number, (group, channels)) in self.groups.iter_mut().zip(batch.tracers.chunks(GROUP)).enumerate()
        {
            let numbers = number * GROUP..number * GROUP + channels.len();
            workers.each(
                blocks_of(donors.cells.len()).zip(group.values.chunks_mut(BLOCK_ROWS)),
                |(slots, tracers)| {
                    for (slot, lanes) in slots.zip(tracers) {
                        load(channels, old.topology.position(donors.cells[slot]), values[slot] > 0.0, lanes);
                    }
                    Ok(())
                },
            )?;
            donors.bound_hubs_of_tracers(&old, &mut group.values, channels.len());
            workers.each(blocks().zip(group.profiles.chunks_mut(BLOCK_ROWS)), |(slots, profiles)| {
                with_lanes!(setting.simd, V => job.tracers::<V>(slots, bases.profiles, &group.values, numbers.clone(), profiles));
                Ok(())
            })?;
            if schemes.any_sharp() {
                workers.each(blocks().zip(group.balances.chunks_mut(BLOCK_ROWS)), |(slots, balances)| {
                    with_lanes!(setting.simd, V => job.balance_tracers::<V>(slots, bases, &group.profiles, channels.len(), balances));
                    Ok(())
                })?;
            }
        }
        if schemes.linked.is_empty() {
            return Ok(());
        }
        link(&job, bases, &mut self.groups, &mut self.linked, workers)
    }

    /// The slope, balance and centre of mass that the last read gave a cell's quantity per volume, if it is a donor.
    pub fn base_of(&self, cell: u32) -> Option<(Point, Balance, Point)> {
        let slot = self.donors.donor_slot(cell)?;
        Some((self.bases[slot].profile.slope, self.base_balances[slot], self.bases[slot].centre))
    }

    /// The slope and the balance of one of its tracers.
    pub fn tracer_of(&self, cell: u32, number: usize) -> Option<(Point, Balance)> {
        let (slot, group) = (self.donors.donor_slot(cell)?, &self.groups[number / GROUP]);
        Some((group.profiles[slot].lanes(number % GROUP).slope, group.balances[slot].lanes(number % GROUP)))
    }

    /// Writes the new cells of the batch that was last read.
    pub fn write(&mut self, setting: Setting, batch: &Batch, workers: &mut Workers) -> Result {
        let schemes = &Schemes::new(setting.scheme, setting.steep, batch);
        let bases =
            Bases { profiles: &self.bases, balances: schemes.base.is_sharp().then_some(&self.base_balances) };
        let job = receive::Job { setting, batch, schemes, donors: &self.donors, bases, groups: &self.groups };
        workers.each_with(&mut self.arrivals, blocks_of(setting.general.len()), |arrivals, rows| {
            match schemes.any_sharp() {
                false => with_lanes!(setting.simd, V => job.receive::<V, false>(rows, arrivals)),
                true => with_lanes!(setting.simd, V => job.receive::<V, true>(rows, arrivals)),
            }
            Ok(())
        })
    }
}

/// Limits the linked tracers, which may lie in several groups, and puts the results back in those.
fn link<'a>(
    job: &profiles::Job<'a>,
    bases: Bases<'a>,
    groups: &mut [Group],
    limited: &mut [Limited],
    workers: &mut Workers,
) -> Result {
    let (linked, count) = (&job.schemes.linked, job.donors.count);
    workers.each(
        blocks_of(count).zip(limited.chunks_mut(BLOCK_ROWS * linked.len())),
        |(slots, limited)| {
            job.link(slots, bases, groups, limited);
            Ok(())
        },
    )?;
    let is_sharp = job.schemes.of_linked().is_sharp();
    for (first, group) in (0..linked.end).step_by(GROUP).zip(groups) {
        let numbers = first.max(linked.start)..linked.end.min(first + GROUP);
        let mut balances = group.balances.chunks_mut(BLOCK_ROWS).filter(|_| is_sharp);
        let blocks = blocks_of(count).zip(group.profiles.chunks_mut(BLOCK_ROWS));
        workers.each(blocks.map(|block| (block, balances.next())), |((slots, profiles), mut balances)| {
            for (place, slot) in slots.enumerate() {
                for number in numbers.clone() {
                    let Limited { slope, balance } = limited[slot * linked.len() + number - linked.start];
                    profiles[place].slope.x.set(number - first, slope.x);
                    profiles[place].slope.y.set(number - first, slope.y);
                    if let Some(balances) = &mut balances {
                        balances[place].set_lanes(number - first, balance);
                    }
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

#[inline(always)]
fn load(channels: &[Channel], [i, j]: [usize; 2], has_mass: bool, lanes: &mut Lanes) {
    *lanes = Lanes([f64::NAN; GROUP]);
    if has_mass {
        lanes.0.iter_mut().zip(channels).for_each(|(value, channel)| *value = channel.input.get(i, j));
    }
}
