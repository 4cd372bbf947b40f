//! Cuts a grid into tiles, each of which one thread passes through a row at a time, with neighbouring cells in the
//! lanes of a vector.
//!
//! A pass may want only some of the cells. Each tile is then cut down to a few smaller ones that cover those.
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

/// On average, the most smaller tiles that one is cut into.
const MAX_CUTS: usize = 16;

/// A pass through a tile costs as much as if it had so many more columns, and rows.
const OVERHEAD: [usize; 2] = [16, 3];

/// A tile's columns and rows.
type Rectangle = [Range<usize>; 2];

/// Given a row and some columns: the least range that holds all the cells there that a pass wants, if it wants any.
pub(crate) type Wanted<'a> = &'a dyn Fn(usize, Range<usize>) -> Option<Range<usize>>;

/// What passes keep from call to call. Its size does not depend on which cells they want.
#[derive(Default)]
pub(crate) struct TileMemory {
    rectangles: Vec<Rectangle>,
    halos: Vec<f64>,
}

/// A block of cells, cut into tiles.
pub(crate) struct Tiling<'a> {
    whole: Tile<'a>,
    width: usize,
    height: usize,
}

impl<'a> Tiling<'a> {
    pub fn new(grid: &'a Grid, [columns, rows]: Rectangle, halo: usize, threads: usize) -> Self {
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

    /// Copies the halos of the batch's inputs, then passes through tiles that cover the `wanted` cells, each with
    /// its halos. A thread has one element of `scratch` to itself.
    pub fn pass<S: Send>(
        &self,
        batch: &Batch,
        wanted: Wanted,
        TileMemory { rectangles, halos }: &mut TileMemory,
        scratch: &mut [S],
        workers: &mut Workers,
        pass: impl Fn(&mut S, Tile<'a>, &[f64]) + Sync,
    ) -> Result {
        let Tile { grid, halo, .. } = self.whole;
        let arrays = 1 + batch.capacity;
        let halo_room = self.tiles().len() * tile::halo_len(self.width, self.height, halo);
        let halos = halos.at_least(halo_room * arrays, || 0.0)?;
        self.cover(wanted, halo_room, rectangles)?;
        let tiles = rectangles.iter().cloned().map(|[columns, rows]| Tile { grid, columns, rows, halo });
        workers.each(with_halos(tiles.clone(), halos, arrays), |(tile, halos)| {
            tile.copy_halos(batch, halos);
            Ok(())
        })?;
        workers.each_with(scratch, with_halos(tiles, halos, arrays), |scratch, (tile, halos)| {
            pass(scratch, tile, halos);
            Ok(())
        })
    }

    /// Lists rectangles that cover the wanted cells, and whose halos have at most `halo_room` cells in all.
    fn cover(&self, wanted: Wanted, halo_room: usize, rectangles: &mut Vec<Rectangle>) -> Result {
        let most = MAX_CUTS * self.tiles().len();
        rectangles.clear();
        rectangles.make_room(most)?;
        let fits = self.tiles().all(|tile| {
            cut_down(&tile, wanted, true).all(|rectangle| {
                let has_room = rectangles.len() < most;
                rectangles.extend(has_room.then_some(rectangle));
                has_room
            })
        });
        let halo_len =
            |[columns, rows]: &Rectangle| tile::halo_len(columns.len(), rows.len(), self.whole.halo);
        if !fits || rectangles.iter().map(halo_len).sum::<usize>() > halo_room {
            rectangles.clear();
            self.tiles().for_each(|tile| rectangles.extend(cut_down(&tile, wanted, false)));
        }
        Ok(())
    }
}

/// Rectangles that cover a tile's wanted cells, from the bottom up. Each takes in the next row that has any, unless it
/// `may_split` and a new rectangle would cost less.
fn cut_down(tile: &Tile, wanted: Wanted, may_split: bool) -> impl Iterator<Item = Rectangle> {
    let cost = |[columns, rows]: &Rectangle| (columns.len() + OVERHEAD[0]) * (rows.len() + OVERHEAD[1]);
    let mut rows =
        tile.rows.clone().filter_map(move |j| Some([wanted(j, tile.columns.clone())?, j..j + 1])).peekable();
    std::iter::from_fn(move || {
        let mut rectangle = rows.next()?;
        while let Some(row) = rows.peek() {
            let joined = [0, 1].map(|axis| {
                rectangle[axis].start.min(row[axis].start)..rectangle[axis].end.max(row[axis].end)
            });
            if may_split && cost(&joined) > cost(&rectangle) + cost(row) {
                break;
            }
            rectangle = joined;
            rows.next();
        }
        Some(rectangle)
    })
}

/// Gives each tile its part of `halos`, for so many arrays.
fn with_halos<'a, 'b>(
    tiles: impl Iterator<Item = Tile<'a>>,
    mut halos: &'b mut [f64],
    arrays: usize,
) -> impl Iterator<Item = (Tile<'a>, &'b mut [f64])> {
    tiles.map(move |tile| {
        let own = halos.split_off_mut(..tile.halo_len() * arrays).expect("there is room for every halo");
        (tile, own)
    })
}
