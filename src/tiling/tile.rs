//! One tile, and how nodes and the host's values come into its rows, with the halo filled in.

use std::ops::Range;

use super::rows::{FIRST, MAX_RING, Row, vectors};
use crate::arrays::fields::Batch;
use crate::base::lanes::{MAX_LANES, Real};
use crate::geometry::point::Point;
use crate::mesh::grid::Grid;
use crate::mesh::nodes::NodeCoordinates;

/// The widest halo.
const MAX_HALO: usize = 4;

/// Each row of a halo's sides is a cache miss, so rows this far ahead are prefetched.
const ROWS_AHEAD: usize = 8;

/// In a wider grid, vectors that straddle cache lines would cost more than leaving out the sides saves.
const NARROW: usize = 4 * MAX_LANES;

/// A block of cells.
#[derive(Clone)]
pub(crate) struct Tile<'a> {
    pub grid: &'a Grid,
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    /// How many cells around the tile are read.
    pub halo: usize,
}

/// The number of cells within `halo` of a tile.
pub(super) fn halo_len(width: usize, height: usize, halo: usize) -> usize {
    (width + 2 * halo) * (height + 2 * halo) - width * height
}

impl Tile<'_> {
    /// The grid's `i` for a row's column.
    #[inline(always)]
    pub fn i_of(&self, k: usize) -> isize {
        (self.columns.start + k) as isize - FIRST as isize
    }

    /// The columns of the tile and of `halo` cells on each side.
    #[inline(always)]
    pub fn span(&self, halo: usize) -> Range<usize> {
        FIRST - halo..FIRST + self.columns.len() + halo
    }

    /// Whether the tile spans a narrow grid, and no cells are beside it.
    #[inline(always)]
    pub fn is_narrow(&self) -> bool {
        let width = self.columns.len();
        width <= NARROW && width == self.grid.cells[0] && !self.grid.is_periodic(0)
    }

    /// Whether a pass leaves out the columns beside row `j`, which in a narrow tile are most of the work. Its first
    /// rows fill those columns of every ring, with values that must be harmless beside any later row.
    #[inline(always)]
    pub fn skips_sides(&self, j: isize) -> bool {
        self.is_narrow() && (self.rows.start + MAX_RING..self.rows.end).contains(&(j as usize))
    }

    /// The first column of each vector that a stage works on in row `j`, if later ones read `halo` columns on each side.
    #[inline(always)]
    pub fn vectors<V: Real>(&self, j: isize, halo: usize) -> impl Iterator<Item = usize> + use<V> {
        vectors::<V>(self.columns.len(), if self.skips_sides(j) { 0 } else { halo })
    }

    pub(super) fn halo_len(&self) -> usize {
        halo_len(self.columns.len(), self.rows.len(), self.halo)
    }

    /// Where row `j` is in the copy of a halo, which holds its cells in order, and whether the tile interrupts it.
    fn halo_row(&self, j: isize) -> (Range<usize>, bool) {
        let rows = &self.rows;
        let full = self.span(self.halo).len();
        let start = |j: isize| {
            let inner = (j - rows.start as isize).clamp(0, rows.len() as isize) as usize;
            (j + self.halo as isize - rows.start as isize) as usize * full - inner * self.columns.len()
        };
        (start(j)..start(j + 1), rows.contains(&(j as usize)))
    }

    /// Copies the cells around the tile, for each input in turn.
    pub(super) fn copy_halos(&self, batch: &Batch, halos: &mut [f64]) {
        let halo = self.halo;
        let columns = &self.columns;
        let rows = &self.rows;
        let beside = |k: usize| {
            (columns.start + k + if k < halo { 0 } else { columns.len() }) as isize - halo as isize
        };
        let sides: [_; 2 * MAX_HALO] = std::array::from_fn(|k| self.grid.wrap(0, beside(k)));
        for (input, copy) in batch.inputs().zip(halos.chunks_mut(self.halo_len())) {
            let all_rows = rows.start as isize - halo as isize..(rows.end + halo) as isize;
            for j in all_rows.filter(|&j| !self.skips_sides(j)) {
                let (stored, interrupted) = self.halo_row(j);
                let Some(j) = self.grid.wrap(1, j) else {
                    copy[stored].fill(f64::NAN);
                    continue;
                };
                for i in [columns.start.saturating_sub(halo), columns.end + halo - 1] {
                    input.prefetch([i, j + ROWS_AHEAD]);
                }
                let (left, rest) = copy[stored].split_at_mut(halo);
                let (middle, right) = rest.split_at_mut(rest.len() - halo);
                for (value, i) in left.iter_mut().chain(right).zip(sides) {
                    *value = i.map_or(f64::NAN, |i| input.get([i, j]));
                }
                if !interrupted {
                    input.read_row([columns.start, j], middle);
                }
            }
        }
    }

    /// Loads row `j` of each of the batch's inputs into a target. Cells that do not exist are NaN.
    #[inline]
    pub fn load_values<'r>(
        &self,
        j: isize,
        batch: &Batch,
        halos: &[f64],
        targets: impl Iterator<Item = &'r mut Row>,
    ) {
        if self.skips_sides(j) {
            for (input, Row(row)) in batch.inputs().zip(targets) {
                input.read_row([self.columns.start, j as usize], &mut row[self.span(0)]);
            }
            return;
        }
        let halo = self.halo;
        let (stored, interrupted) = self.halo_row(j);
        for ((input, copy), Row(row)) in batch.inputs().zip(halos.chunks(self.halo_len())).zip(targets) {
            let copy = &copy[stored.clone()];
            if interrupted {
                for k in 0..halo {
                    row[FIRST - halo + k] = copy[k];
                    row[self.span(0).end + k] = copy[halo + k];
                }
                input.read_row([self.columns.start, j as usize], &mut row[self.span(0)]);
            } else {
                row[self.span(halo)].copy_from_slice(copy);
            }
        }
    }

    /// Loads row `j` of the nodes of the tile and of `halo` cells on each side.
    #[inline]
    pub fn load_nodes(&self, j: isize, halo: usize, nodes: &NodeCoordinates, row: &mut Point<Row>) {
        let [ni, nj] = self.grid.nodes();
        let wanted = self.span(halo);
        // Nodes inside the grid are copied as a block. The rest are periodic images, or NaN.
        let (from, to) =
            (self.i_of(wanted.start).max(0) as usize, ni.min(self.i_of(wanted.end) as usize + 1));
        let first = from + FIRST - self.columns.start;
        let stored = first..if (j as usize) < nj { first + to - from } else { first };
        if !stored.is_empty() {
            row.x.0[stored.clone()].copy_from_slice(&nodes.x[j as usize * ni..][from..to]);
            row.y.0[stored.clone()].copy_from_slice(&nodes.y[j as usize * ni..][from..to]);
        }
        if self.skips_sides(j) {
            return;
        }
        for k in (wanted.start..stored.start).chain(stored.end..=wanted.end) {
            row.set(k, self.grid.point(nodes, [self.i_of(k), j]));
        }
    }
}
