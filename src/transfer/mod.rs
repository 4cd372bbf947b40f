//! Carries fields, densities and tracers over the pieces, from the old mesh to the new.
//!
//! New cells on the fast route go through [`tiled`], and those on the general route through [`indexed`]. Both use
//! the formulas of [`parcel`] and of `reconstruct`, and differ only in how they lay data across vector lanes.
//! The rest are [`still`].

pub(crate) mod arrival;
mod indexed;
mod parcel;
pub(crate) mod setting;
mod still;
mod tiled;
pub(crate) mod totals;

use self::indexed::{GROUP, Indexed};
use self::setting::Setting;
use self::tiled::Tiled;
use crate::arrays::fields::{FieldSet, MAX_BATCH};
use crate::base::error::Result;
use crate::base::workers::Workers;
use crate::mesh::cell_mesh::CellMesh;

/// Both routes, for a mesh in 2D.
#[derive(Default)]
pub(crate) struct Transfer {
    tiled: Tiled,
    indexed: Indexed<2>,
}

impl Transfer {
    /// Works out what all transfers on these meshes share, for this scheme or any that is not piecewise.
    pub fn prepare(&mut self, setting: Setting, workers: &mut Workers) -> Result {
        self.indexed.prepare(setting, workers)
    }

    /// Remaps fields that have been checked. Whatever can fail does so before the first output is written.
    pub fn run(&mut self, setting: Setting, field_set: &FieldSet, workers: &mut Workers) -> Result {
        let grid = setting.meshes.topology.grid().filter(|_| self.indexed.leaves_cells());
        // Tracers go in batches, which bounds the buffers. Tiles work out their geometry for each batch.
        let size = match grid {
            Some(_) => field_set.even_batch_size(self.indexed.batch_beside_tiles(setting).min(MAX_BATCH)),
            None => GROUP,
        };
        field_set.each_batch(size, |batch| {
            // Outputs may be inputs, so the general route reads first. It writes last, over what tiles left in
            // its cells.
            self.indexed.read(setting, batch, workers)?;
            if let Some(grid) = grid {
                self.tiled.run(setting, grid, batch, &self.indexed, workers)?;
            }
            self.indexed.write(setting, batch, workers)
        })?;
        still::keep_values(setting, field_set, workers)
    }
}
