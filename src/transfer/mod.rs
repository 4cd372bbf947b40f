//! Carries fields, densities and tracers from the old mesh to the new.
//!
//! New cells on the fast route go through [`tiles`], the rest through [`lists`]. Both use the formulas of
//! [`parcel`] and of `reconstruct`, and differ only in how they lay data across vector lanes.

pub(crate) mod hydro;
mod lists;
mod parcel;
mod tiles;

use self::lists::Lists;
use self::tiles::Tiles;
use crate::base::error::{Result, ensure};
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::mesh::cargo::{Cargo, MAX_BATCH};
use crate::mesh::pair::MeshPair;
use crate::overlap::general::{General, Reach};
use crate::reconstruct::limiter::Scheme;

/// What every step of a transfer reads.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub meshes: &'a MeshPair,
    pub general: &'a General,
    pub scheme: Scheme,
    /// That of the steepened tracers, if the host has chosen any.
    pub steep: Option<Scheme>,
    pub simd: Available,
}

/// The buffers of a transfer.
#[derive(Default)]
pub(crate) struct Transfer {
    tiles: Tiles,
    lists: Lists,
}

impl Transfer {
    /// Works out what all transfers on these meshes share, for this scheme or any that is not sharp.
    pub fn prepare(&mut self, setting: Setting, workers: &mut Workers) -> Result {
        self.lists.prepare(setting, workers)
    }

    /// Remaps cargo that has been checked. Whatever can fail does so before the first output is written.
    pub fn run(&mut self, setting: Setting, cargo: &Cargo, workers: &mut Workers) -> Result {
        let tiled = setting.meshes.topology.grid().filter(|_| self.lists.leaves_cells());
        // Tracers go in batches, which bounds the buffers. Tiles work out their geometry for each batch.
        let most = if tiled.is_some() { self.lists.batch_beside_tiles(setting) } else { lists::GROUP }
            .min(MAX_BATCH);
        cargo.each_batch(if tiled.is_some() { cargo.even_batch_size(most) } else { most }, |batch| {
            // The lists read before the tiles write, and write last, over what the tiles put in their cells.
            self.lists.read(setting, batch, workers)?;
            if let Some(grid) = tiled {
                self.tiles.run(setting, grid, batch, &self.lists, workers)?;
            }
            self.lists.write(setting, batch, workers)
        })
    }
}

impl Setting<'_> {
    /// The scheme that reads the most cells.
    pub fn widest(&self) -> Scheme {
        self.steep.unwrap_or(self.scheme)
    }

    /// Refuses if an owned cell's result would depend on cells beyond the ghosts.
    pub fn check_ghosts(&self) -> Result {
        self.check_reach(self.widest().rings(), self.widest().rings() + 1, self.general.reach)
    }

    /// The same for the rim, given the layers that it needs. Its donors must not be outermost at any order,
    /// for then it might have moved past the ghosts.
    pub fn check_rim(&self, needed: usize) -> Result {
        self.check_reach(self.widest().rings().max(1), needed, self.general.rim_reach)
    }

    fn check_reach(&self, rings: usize, needed: usize, reach: Option<Reach>) -> Result {
        let new = self.meshes.new_mesh();
        self.meshes.topology.check_ghost_layers(needed)?;
        if let Some(reach) = reach {
            ensure!(
                reach.margin >= Some(rings),
                TooFewGhosts,
                "{}: {} draws on cells too near the outer edge of the ghosts; pass more layers, or move it less",
                new.name,
                new.cell_name(reach.receiver)
            );
        }
        Ok(())
    }
}
