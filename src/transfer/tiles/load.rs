//! Brings nodes and the host's values into a sweep's rows, with the halo filled in.

use std::ops::Range;

use super::Sweep;
use super::rows::{FIRST, Row, Rows, TracerRows, vectors};
use crate::base::lanes::{Mask, Real};
use crate::base::strided::Reader;
use crate::mesh::marks::Mark;

/// The number of cells within `halo` of a tile.
pub(super) fn rim_len(width: usize, height: usize, halo: usize) -> usize {
    (width + 2 * halo) * (height + 2 * halo) - width * height
}

impl Sweep<'_> {
    /// The grid's `i` for a row's column.
    #[inline(always)]
    pub(super) fn i_of(&self, k: usize) -> isize {
        (self.tile.columns.start + k) as isize - FIRST as isize
    }

    /// The columns of the tile and of `halo` cells on each side.
    fn span(&self, halo: usize) -> Range<usize> {
        FIRST - halo..FIRST + self.tile.columns.len() + halo
    }

    fn inputs(&self) -> impl Iterator<Item = &Reader<'_>> {
        [&self.batch.base].into_iter().chain(self.batch.tracers).map(|channel| &channel.input)
    }

    fn rim_len(&self) -> usize {
        rim_len(self.tile.columns.len(), self.tile.rows.len(), self.halo)
    }

    /// Where row `j` is in a rim, which holds its cells in order, and whether the tile interrupts it.
    fn rim_row(&self, j: isize) -> (Range<usize>, bool) {
        let (rows, full) = (&self.tile.rows, self.span(self.halo).len());
        let start = |j: isize| {
            let inner = (j - rows.start as isize).clamp(0, rows.len() as isize) as usize;
            (j + self.halo as isize - rows.start as isize) as usize * full - inner * self.tile.columns.len()
        };
        (start(j)..start(j + 1), rows.contains(&(j as usize)))
    }

    /// Copies the cells around the tile, for each input in turn.
    pub(super) fn copy_rims(&self, rims: &mut [f64]) {
        let (halo, columns, rows) = (self.halo, &self.tile.columns, &self.tile.rows);
        let beside = |k: usize| {
            (columns.start + k + if k < halo { 0 } else { columns.len() }) as isize - halo as isize
        };
        let sides: [_; 6] = std::array::from_fn(|k| self.grid.wrap(0, beside(k)));
        for (input, rim) in self.inputs().zip(rims.chunks_mut(self.rim_len())) {
            for j in rows.start as isize - halo as isize..(rows.end + halo) as isize {
                let (place, interrupted) = self.rim_row(j);
                let Some(j) = self.grid.wrap(1, j) else {
                    rim[place].fill(f64::NAN);
                    continue;
                };
                let (left, rest) = rim[place].split_at_mut(halo);
                let (middle, right) = rest.split_at_mut(rest.len() - halo);
                for (value, i) in left.iter_mut().chain(right).zip(sides) {
                    *value = i.map_or(f64::NAN, |i| input.get(i, j));
                }
                if !interrupted {
                    input.read_row(columns.start, j, middle);
                }
            }
        }
    }

    #[inline(never)]
    pub(super) fn load_values<V: Real>(
        &self,
        j: isize,
        rims: &[f64],
        rows: &mut Rows,
        tracers: &mut [TracerRows],
    ) {
        let (halo, (place, interrupted)) = (self.halo, self.rim_row(j));
        let targets =
            [&mut rows.values].into_iter().chain(tracers.iter_mut().map(|tracer| &mut tracer.values));
        for ((input, rim), values) in self.inputs().zip(rims.chunks(self.rim_len())).zip(targets) {
            let (rim, row) = (&rim[place.clone()], &mut values[j].0);
            if interrupted {
                for k in 0..halo {
                    (row[FIRST - halo + k], row[self.span(0).end + k]) = (rim[k], rim[halo + k]);
                }
                input.read_row(self.tile.columns.start, j as usize, &mut row[self.span(0)]);
            } else {
                row[self.span(halo)].copy_from_slice(rim);
            }
        }
        let has_flat = self.set_marked(j, halo, Mark::Flat, &mut rows.values[j], f64::NAN);
        if tracers.is_empty() {
            return;
        }
        V::enter(
            #[inline(always)]
            || {
                for k in vectors::<V>(self.tile.columns.len(), 3) {
                    let density = rows.values[j].get::<V>(k);
                    if has_flat || density.equals(V::zero()).any() {
                        for row in tracers.iter_mut().map(|tracer| &mut tracer.values[j]) {
                            row.set(k, V::select(density.positive(), row.get(k), V::splat(f64::NAN)));
                        }
                    }
                }
            },
        );
    }

    /// Puts `value` in each column whose old cell has the mark. Returns whether the mesh has any such cell.
    pub(super) fn set_marked(&self, j: isize, halo: usize, mark: Mark, row: &mut Row, value: f64) -> bool {
        let marks = self.setting.meshes.old_mesh().marks;
        for k in self.span(halo).take_while(|_| marks.any(mark)) {
            if self.grid.cell_at(self.i_of(k), j).is_some_and(|cell| marks.has(cell, mark)) {
                row.0[k] = value;
            }
        }
        marks.any(mark)
    }

    #[inline(never)]
    pub(super) fn load_nodes(&self, j: isize, rows: &mut Rows) {
        let (meshes, [ni, nj], wanted) = (self.setting.meshes, self.grid.nodes(), self.span(2));
        // Those that are stored side by side; the rest are images, or nowhere.
        let (from, to) =
            (self.i_of(wanted.start).max(0) as usize, ni.min(self.i_of(wanted.end) as usize + 1));
        let first = from + FIRST - self.tile.columns.start;
        let stored = first..if (j as usize) < nj { first + to - from } else { first };
        let targets = [
            (meshes.old_mesh().nodes, &mut rows.old_nodes[j]),
            (meshes.new_mesh().nodes, &mut rows.new_nodes[j]),
        ];
        for (nodes, row) in targets {
            if !stored.is_empty() {
                row.x.0[stored.clone()].copy_from_slice(&nodes.x[j as usize * ni..][from..to]);
                row.y.0[stored.clone()].copy_from_slice(&nodes.y[j as usize * ni..][from..to]);
            }
            for k in (wanted.start..stored.start).chain(stored.end..=wanted.end) {
                row.set(k, self.grid.point(nodes, self.i_of(k), j));
            }
        }
    }
}
