//! Cuts a grid into tiles, each of which one thread passes through a row at a time, with neighbouring cells in the
//! lanes of a vector.
//!
//! The cells around each tile, its halo, are copied before any tile starts. So outputs may be their own
//! inputs, provided that a pass writes a row only after it has read it.

pub(crate) mod rows;
pub(crate) mod tile;

use std::ops::Range;

use self::rows::MAX_WIDTH;
use self::tile::Tile;
use crate::arrays::fields::Batch;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;
use crate::mesh::grid::Grid;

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
        let Tile { grid, columns, rows, halo } = self.whole.clone();
        let width = self.width;
        let height = self.height;
        let across = columns.len().div_ceil(width);
        (0..across * rows.len().div_ceil(height)).map(move |number| {
            let (i, j) = (columns.start + number % across * width, rows.start + number / across * height);
            Tile { grid, columns: i..columns.end.min(i + width), rows: j..rows.end.min(j + height), halo }
        })
    }

    /// Copies the halos of the batch's inputs into `halos`, then passes through every tile, given its part of them.
    /// A thread has one element of `scratch` to itself.
    pub fn pass<S: Send>(
        &self,
        batch: &Batch,
        halos: &mut Vec<f64>,
        scratch: &mut [S],
        workers: &mut Workers,
        pass: impl Fn(&mut S, Tile<'a>, &[f64]) + Sync,
    ) -> Result {
        let per_tile = tile::halo_len(self.width, self.height, self.whole.halo) * (1 + batch.capacity);
        let halos = halos.at_least(self.tiles().len() * per_tile, || 0.0)?;
        workers.each(self.tiles().zip(halos.chunks_mut(per_tile)), |(tile, halos)| {
            tile.copy_halos(batch, halos);
            Ok(())
        })?;
        workers.each_with(scratch, self.tiles().zip(halos.chunks(per_tile)), |scratch, (tile, halos)| {
            pass(scratch, tile, halos);
            Ok(())
        })
    }
}
