//! The general route: one cell at a time, with tracers in the lanes of a vector.
//!
//! A batch is read in these steps, each a pass over the donors, and then [`receive`] adds up the new cells:
//!
//! 1. the density's profile, and for a piecewise limiter its [`balance`];
//! 2. for each group of tracers, their [`profiles`] and balances;
//! 3. the factors that the linked tracers share.

mod balance;
mod donors;
mod hubs;
mod pieces;
mod profiles;
mod receive;
mod sector;
mod tables;
mod velocity;

use self::balance::{Limited, link};
use self::donors::Donors;
use self::profiles::Reconstruction;
use self::receive::{Accumulation, Incoming};
pub(super) use self::tables::GROUP;
use self::tables::{Densities, Density, Group, Lanes};
use super::setting::Setting;
use crate::arrays::fields::{Batch, Field};
use crate::base::error::Result;
use crate::base::jagged::{BLOCK_ROWS, blocks_of};
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::reconstruct::limiter::Profile;
use crate::reconstruct::piecewise::Balance;

/// Limits the memory held while tiles run. A batch has more than one group only if its groups times its donors
/// is at most the number of cells divided by this, or is small in any case.
const GROUP_BUDGET: usize = 8;

#[derive(Default)]
pub(super) struct Indexed<const D: usize> {
    donors: Donors<D>,
    /// The density's means, profiles and balances, by slot.
    values: Vec<f64>,
    densities: Vec<Density<D>>,
    balances: Vec<Balance>,
    groups: Vec<Group<D>>,
    /// By slot, and then by linked tracer.
    linked: Vec<Limited<D>>,
    /// For each thread, the parcels of the current cell.
    inflow: Vec<Vec<Incoming<D>>>,
    leaves_cells: bool,
}

impl<const D: usize> Indexed<D> {
    pub fn prepare<M: CellMesh<D>>(&mut self, setting: Setting<M, D>, workers: &mut Workers) -> Result {
        let topology = &setting.meshes.topology;
        self.leaves_cells = topology.grid().is_some_and(|grid| {
            let wanted: usize = (0..D).map(|axis| grid.span(axis, Region::AtOwnedNodes).len()).product();
            let is_wanted = |cell: u32| topology.is_in(cell, Region::AtOwnedNodes);
            setting.pieces.rows().filter(|(receiver, _)| is_wanted(receiver.cell)).count() < wanted
        });
        self.donors.build(setting, workers)
    }

    /// Whether any cell that a call may write is on the fast route.
    pub fn leaves_cells(&self) -> bool {
        self.leaves_cells
    }

    /// How many tracers may be held while the tiles run.
    pub fn batch_beside_tiles<M: CellMesh<D>>(&self, setting: Setting<M, D>) -> usize {
        let spare = (setting.meshes.topology.cell_count() / GROUP_BUDGET).max(1 << 12);
        GROUP * (spare / self.donors.cells.len().max(1)).max(1)
    }

    /// Sizes the buffers for every batch of a call.
    fn reserve<M: CellMesh<D>>(&mut self, setting: Setting<M, D>, batch: &Batch, threads: usize) -> Result {
        let donors = &self.donors;
        let slots = donors.slot_count(&setting.meshes.old_mesh());
        let balanced = if setting.widest().is_piecewise() { donors.count } else { 0 };
        for inflow in self.inflow.at_least(threads, Vec::new)? {
            inflow.at_least(donors.most_parcels, Incoming::default)?;
        }
        self.values.at_least(slots, f64::default)?;
        self.densities.at_least(donors.count, Density::default)?;
        self.balances.at_least(balanced, Balance::default)?;
        for group in self.groups.at_least(batch.capacity.div_ceil(GROUP), Group::default)? {
            group.values.at_least(slots, Lanes::default)?;
            group.profiles.at_least(donors.count, Profile::default)?;
            group.balances.at_least(balanced, Balance::default)?;
        }
        self.linked.at_least(donors.count * batch.all_linked, Limited::default).map(drop)
    }

    /// Reads the inputs and reconstructs the donors, after which the inputs may be overwritten.
    pub fn read<M: CellMesh<D>>(
        &mut self,
        setting: Setting<M, D>,
        batch: &Batch,
        workers: &mut Workers,
    ) -> Result {
        if setting.pieces.len() == 0 {
            return Ok(());
        }
        self.reserve(setting, batch, workers.count())?;
        let donors = &self.donors;
        let mesh = setting.meshes.old_mesh();
        let cells = donors.cells.chunks(BLOCK_ROWS);
        workers.each(cells.zip(self.values.chunks_mut(BLOCK_ROWS)), |(cells, values)| {
            for (&cell, value) in cells.iter().zip(values) {
                *value = batch.density.input.get(mesh.topology.position(cell));
            }
            Ok(())
        })?;
        donors.bound_hubs(&mesh, &mut self.values);

        let schemes = &setting.schemes(batch);
        let job = Reconstruction { setting, schemes, mesh, donors, values: &self.values };
        workers.each(
            blocks_of(donors.count).zip(self.densities.chunks_mut(BLOCK_ROWS)),
            |(slots, densities)| {
                job.densities(slots, batch.is_mass, densities);
                Ok(())
            },
        )?;
        if schemes.density.is_piecewise() {
            let outputs = self.densities.chunks_mut(BLOCK_ROWS).zip(self.balances.chunks_mut(BLOCK_ROWS));
            workers.each(blocks_of(donors.count).zip(outputs), |(slots, (densities, balances))| {
                job.balance_densities(slots, densities, balances);
                Ok(())
            })?;
        }

        let densities = Densities::new(&self.densities, &self.balances, schemes.density);
        for (number, fields) in batch.tracers.chunks(GROUP).enumerate() {
            read_group(&job, densities, number * GROUP, fields, &mut self.groups[number], workers)?;
        }
        if schemes.linked.is_empty() {
            return Ok(());
        }
        link(&job, densities, &mut self.groups, &mut self.linked, workers)
    }

    /// The slope, balance and centre of mass that the last read gave a cell's density, if it is a donor.
    pub fn density_of(&self, cell: u32) -> Option<(Point<f64, D>, Balance, Point<f64, D>)> {
        let slot = self.donors.donor_slot(cell)?;
        Some((self.densities[slot].profile.slope, self.balances[slot], self.densities[slot].centre))
    }

    /// The slope and the balance of one of its tracers.
    pub fn tracer_of(&self, cell: u32, number: usize) -> Option<(Point<f64, D>, Balance)> {
        let slot = self.donors.donor_slot(cell)?;
        let group = &self.groups[number / GROUP];
        Some((group.profiles[slot].lanes(number % GROUP).slope, group.balances[slot].lanes(number % GROUP)))
    }

    /// Writes the new cells of the batch that was last read.
    pub fn write<M: CellMesh<D>>(
        &mut self,
        setting: Setting<M, D>,
        batch: &Batch,
        workers: &mut Workers,
    ) -> Result {
        let schemes = &setting.schemes(batch);
        let densities = Densities::new(&self.densities, &self.balances, schemes.density);
        let job =
            Accumulation { setting, batch, schemes, donors: &self.donors, densities, groups: &self.groups };
        workers.each_with(&mut self.inflow, blocks_of(setting.pieces.len()), |inflow, rows| {
            // SAFETY: each cell is in one row, each row goes to one thread, and every input has been read.
            unsafe {
                match schemes.any_piecewise() {
                    false => with_lanes!(setting.simd, V => job.receive::<V, false>(rows, inflow)),
                    true => with_lanes!(setting.simd, V => job.receive::<V, true>(rows, inflow)),
                }
            }
            Ok(())
        })
    }
}

/// Reads and reconstructs one group of tracers, of which the first has the number `first` in its batch.
fn read_group<'a, M: CellMesh<D>, const D: usize>(
    job: &Reconstruction<'a, M, D>,
    densities: Densities<'a, D>,
    first: usize,
    fields: &[Field],
    group: &mut Group<D>,
    workers: &mut Workers,
) -> Result {
    let Reconstruction { setting, donors, mesh, .. } = job;
    workers.each(
        blocks_of(donors.cells.len()).zip(group.values.chunks_mut(BLOCK_ROWS)),
        |(slots, values)| {
            for (slot, lanes) in slots.zip(values) {
                *lanes = Lanes([f64::NAN; GROUP]);
                if job.values[slot] > 0.0 {
                    let at = mesh.topology.position(donors.cells[slot]);
                    lanes.0.iter_mut().zip(fields).for_each(|(value, field)| *value = field.input.get(at));
                }
            }
            Ok(())
        },
    )?;
    donors.bound_hubs_of_tracers(mesh, &mut group.values, fields.len());

    workers.each(blocks_of(donors.count).zip(group.profiles.chunks_mut(BLOCK_ROWS)), |(slots, profiles)| {
        let numbers = first..first + fields.len();
        with_lanes!(setting.simd, V => job.tracers::<V>(slots, densities.profiles, &group.values, numbers, profiles));
        Ok(())
    })?;
    if !job.schemes.any_piecewise() {
        return Ok(());
    }
    workers.each(blocks_of(donors.count).zip(group.balances.chunks_mut(BLOCK_ROWS)), |(slots, balances)| {
        with_lanes!(setting.simd, V => job.balance_tracers::<V>(slots, densities, &group.profiles, fields.len(), balances));
        Ok(())
    })
}
