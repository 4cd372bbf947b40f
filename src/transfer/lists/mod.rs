//! The transfer on the general route, one cell at a time, with tracers in the lanes of a vector.

mod donors;
mod hubs;
mod motion;
mod profiles;
mod receive;

use self::donors::Donors;
use super::Setting;
use super::parcel::Parcel;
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

/// A donor's quantity per volume.
#[derive(Clone, Copy, Default)]
struct Base {
    profile: Profile,
    /// The centroid from the first corner, and the centre of mass from that.
    centroid: Point,
    centre: Point,
}

/// Up to [`GROUP`] tracers, by slot.
#[derive(Default)]
struct Group {
    /// NaN where there is no mass.
    values: Vec<Lanes>,
    profiles: Vec<Profile<Lanes>>,
}

#[derive(Default)]
pub(super) struct Lists {
    donors: Donors,
    /// By slot.
    values: Vec<f64>,
    bases: Vec<Base>,
    groups: Vec<Group>,
    /// For each thread, the slots and parcels of the cell in hand.
    arrivals: Vec<Vec<(u32, Parcel)>>,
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

    /// Reads the inputs and reconstructs the donors, after which the inputs may be overwritten.
    pub fn read(&mut self, setting: Setting, batch: &Batch, workers: &mut Workers) -> Result {
        let (donors, old) = (&self.donors, setting.meshes.old_mesh());
        if setting.general.len() == 0 {
            return Ok(());
        }
        for arrivals in self.arrivals.at_least(workers.count(), Vec::new)? {
            arrivals.at_least(donors.most_arrivals, Default::default)?;
        }
        let values = self.values.at_least(donors.slot_count(&old), f64::default)?;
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
        let (values, bases) = (&*values, self.bases.at_least(donors.count, Base::default)?);
        let job = profiles::Job { setting, mesh: old, donors, values };
        workers.each(blocks_of(donors.count).zip(bases.chunks_mut(BLOCK_ROWS)), |(slots, bases)| {
            job.bases(slots, batch.is_density, bases);
            Ok(())
        })?;

        let groups = self.groups.at_least(batch.tracers.len().div_ceil(GROUP), Group::default)?;
        let mut first_motion = batch.motion;
        for (group, channels) in groups.iter_mut().zip(batch.tracers.chunks(GROUP)) {
            let motion = first_motion.take();
            let tracers = group.values.at_least(values.len(), Lanes::default)?;
            workers.each(
                blocks_of(donors.cells.len()).zip(tracers.chunks_mut(BLOCK_ROWS)),
                |(slots, tracers)| {
                    for (slot, lanes) in slots.zip(tracers) {
                        load(channels, old.topology.position(donors.cells[slot]), values[slot] > 0.0, lanes);
                    }
                    Ok(())
                },
            )?;
            donors.bound_hubs_of_tracers(&old, tracers, channels.len());
            let (tracers, profiles) = (&*tracers, group.profiles.at_least(donors.count, Profile::default)?);
            workers.each(blocks_of(donors.count).zip(profiles.chunks_mut(BLOCK_ROWS)), |(slots, profiles)| {
                with_lanes!(setting.simd, V => job.tracers::<V>(slots, bases, tracers, channels.len(), motion, profiles));
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The slope that the last read gave an old cell's base quantity, and then each tracer. Zero if the cell
    /// gives nothing to any new cell.
    pub fn slopes(&self, cell: u32) -> impl Iterator<Item = Point> {
        let slot = self.donors.donor_slot(cell);
        let base = slot.map(|slot| self.bases[slot].profile.slope);
        let tracers =
            (0..).map(move |k| slot.map(|slot| self.groups[k / GROUP].profiles[slot].lanes(k % GROUP).slope));
        [base].into_iter().chain(tracers).map(Option::unwrap_or_default)
    }

    /// Writes the new cells of the batch that was last read.
    pub fn write(&mut self, setting: Setting, batch: &Batch, workers: &mut Workers) -> Result {
        let job =
            receive::Job { setting, batch, donors: &self.donors, bases: &self.bases, groups: &self.groups };
        workers.each_with(&mut self.arrivals, blocks_of(setting.general.len()), |arrivals, rows| {
            with_lanes!(setting.simd, V => job.receive::<V>(rows, arrivals));
            Ok(())
        })
    }
}

#[inline(always)]
fn load(channels: &[Channel], [i, j]: [usize; 2], has_mass: bool, lanes: &mut Lanes) {
    *lanes = Lanes([f64::NAN; GROUP]);
    if has_mass {
        lanes.0.iter_mut().zip(channels).for_each(|(value, channel)| *value = channel.input.get(i, j));
    }
}
