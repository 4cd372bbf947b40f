//! The transfer on the fast route, with neighbouring cells in the lanes of a vector.
//!
//! The grid is cut into tiles, and a thread sweeps up a tile a row at a time. Geometry, profiles and
//! parcels exist only for the last few rows, in cache; the host's arrays are read once and written once.
//! A row is written only after the rows above it that need it have been read, and the cells around a tile
//! are copied before any tile starts, so outputs may be their own inputs.

mod donate;
mod load;
mod receive;
mod rows;
mod stencil;

use std::ops::Range;

use self::rows::{MAX_WIDTH, Rows, TracerRows};
use super::Setting;
use super::cargo::Batch;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::mesh::grid::Grid;
use crate::mesh::marks::Mark;

/// A tile starts with two rows of work that belong to its neighbours, so it should be much taller.
const HEIGHTS: Range<usize> = 16..256;

/// Tiles to a thread, so that all finish at about the same time.
const TILES_PER_THREAD: usize = 16;

#[derive(Default)]
pub(super) struct Tiles {
    rims: Vec<f64>,
    scratch: Vec<Scratch>,
}

/// One thread's rows.
#[derive(Default)]
struct Scratch {
    /// One element, on the heap.
    shared: Vec<Rows>,
    tracers: Vec<TracerRows>,
}

/// A block of owned cells.
struct Tile {
    columns: Range<usize>,
    rows: Range<usize>,
}

/// One tile's sweep through one batch.
struct Sweep<'a> {
    setting: Setting<'a>,
    grid: &'a Grid,
    batch: &'a Batch<'a>,
    tile: Tile,
    /// How many cells around the tile are read.
    halo: usize,
}

impl Tiles {
    pub fn run(&mut self, setting: Setting, grid: &Grid, batch: &Batch, workers: &mut Workers) -> Result {
        let (columns, rows) = (grid.owned(0), grid.owned(1));
        let across = columns.len().div_ceil(MAX_WIDTH);
        let width = columns.len().div_ceil(across);
        let wanted =
            if workers.count() == 1 { 1 } else { (workers.count() * TILES_PER_THREAD).div_ceil(across) };
        let height = rows.len().div_ceil(wanted).clamp(HEIGHTS.start, HEIGHTS.end).min(rows.len());
        let (count, halo) =
            (across * rows.len().div_ceil(height), if setting.scheme.is_wide() { 3 } else { 2 });
        let sweeps = (0..count).map(|number| {
            let (i, j) = (columns.start + number % across * width, rows.start + number / across * height);
            let tile = Tile { columns: i..columns.end.min(i + width), rows: j..rows.end.min(j + height) };
            Sweep { setting, grid, batch, tile, halo }
        });

        let per_tile = load::rim_len(width, height, halo) * (1 + batch.tracers.len());
        let rims = self.rims.at_least(count * per_tile, || 0.0)?;
        let scratch = self.scratch.at_least(workers.count().min(count), Scratch::default)?;
        for scratch in &mut *scratch {
            scratch.shared.at_least(1, Rows::default)?;
            scratch.tracers.at_least(batch.tracers.len(), TracerRows::default)?;
        }
        workers.each(sweeps.clone().zip(rims.chunks_mut(per_tile)), |(sweep, rims)| {
            sweep.copy_rims(rims);
            Ok(())
        })?;
        workers.each_with(scratch, sweeps.zip(rims.chunks(per_tile)), |scratch, (sweep, rims)| {
            if sweep.has_fast_cells() {
                let (rows, tracers) = (&mut scratch.shared[0], &mut scratch.tracers[..batch.tracers.len()]);
                with_lanes!(setting.simd, V => sweep.run::<V>(rims, rows, tracers));
            }
            Ok(())
        })
    }
}

impl Sweep<'_> {
    fn has_fast_cells(&self) -> bool {
        let (marks, Tile { columns, rows }) = (self.setting.meshes.new_mesh().marks, &self.tile);
        rows.clone().any(|j| columns.clone().any(|i| !marks.has(self.grid.index([i, j]), Mark::General)))
    }

    fn run<V: Real>(&self, rims: &[f64], rows: &mut Rows, tracers: &mut [TracerRows]) {
        let (first, end, halo) =
            (self.tile.rows.start as isize, self.tile.rows.end as isize, self.halo as isize);
        // `j` is the row of old cells being given away. Each other step runs as far ahead or behind as it must.
        for j in first - 5..=end {
            if j + halo > first - halo {
                self.load_values::<V>(j + halo - 1, rims, rows, tracers);
            }
            if j + 2 >= first - 2 {
                self.load_nodes(j + 2, rows);
            }
            if j + 1 >= first - 2 {
                self.find_shapes::<V>(j + 1, rows);
            }
            if j >= first - 1 {
                self.donate::<V>(j, rows);
                self.profile_tracers::<V>(j, rows, tracers);
            }
            if j > first {
                self.receive::<V>(j - 1, rows, tracers);
            }
        }
    }
}
