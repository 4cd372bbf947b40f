//! Cuts a grid into tiles, each of which one thread sweeps a row at a time, with neighbouring cells in the
//! lanes of a vector.
//!
//! The cells around each tile, its rim, are copied before any tile starts. So outputs may be their own
//! inputs, provided that a sweep writes a row only after it has read it.

pub(crate) mod rows;
mod tile;

use std::ops::Range;

use self::rows::MAX_WIDTH;
pub(crate) use self::tile::Tile;
use super::cargo::Batch;
use super::grid::Grid;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;

/// The widest halo.
pub(crate) const MAX_HALO: usize = 4;

/// A tile starts with a few rows of work that belong to its neighbours, so it should be much taller.
const HEIGHTS: Range<usize> = 16..256;

/// Tiles to a thread, so that all finish at about the same time.
const TILES_PER_THREAD: usize = 16;

/// A block of cells, cut into tiles.
pub(crate) struct Tiling<'a> {
    whole: Tile<'a>,
    width: usize,
    height: usize,
}

impl<'a> Tiling<'a> {
    pub fn new(grid: &'a Grid, [columns, rows]: [Range<usize>; 2], halo: usize, threads: usize) -> Self {
        let across = columns.len().div_ceil(MAX_WIDTH);
        let wanted = if threads == 1 { 1 } else { (threads * TILES_PER_THREAD).div_ceil(across) };
        let width = columns.len().div_ceil(across);
        let height = rows.len().div_ceil(wanted).clamp(HEIGHTS.start, HEIGHTS.end).min(rows.len());
        Self { whole: Tile { grid, columns, rows, halo }, width, height }
    }

    pub fn tiles(&self) -> impl ExactSizeIterator<Item = Tile<'a>> + Send {
        let (Tile { grid, columns, rows, halo }, width, height) =
            (self.whole.clone(), self.width, self.height);
        let across = columns.len().div_ceil(width);
        (0..across * rows.len().div_ceil(height)).map(move |number| {
            let (i, j) = (columns.start + number % across * width, rows.start + number / across * height);
            Tile { grid, columns: i..columns.end.min(i + width), rows: j..rows.end.min(j + height), halo }
        })
    }

    /// Copies the rims of the batch's inputs into `rims`, then sweeps every tile, given its part of them.
    /// A thread has one element of `scratch` to itself.
    pub fn sweep<S: Send>(
        &self,
        batch: &Batch,
        rims: &mut Vec<f64>,
        scratch: &mut [S],
        workers: &mut Workers,
        sweep: impl Fn(&mut S, Tile<'a>, &[f64]) + Sync,
    ) -> Result {
        let per_tile = tile::rim_len(self.width, self.height, self.whole.halo) * (1 + batch.capacity);
        let rims = rims.at_least(self.tiles().len() * per_tile, || 0.0)?;
        workers.each(self.tiles().zip(rims.chunks_mut(per_tile)), |(tile, rims)| {
            tile.copy_rims(batch, rims);
            Ok(())
        })?;
        workers.each_with(scratch, self.tiles().zip(rims.chunks(per_tile)), |scratch, (tile, rims)| {
            sweep(scratch, tile, rims);
            Ok(())
        })
    }
}
