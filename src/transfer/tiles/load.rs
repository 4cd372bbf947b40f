//! Brings nodes and the host's values into a sweep's rows, with NaN for cells that take no part.

use super::Sweep;
use super::rows::{Quantity, Rows};
use crate::base::lanes::{Mask, Real};
use crate::mesh::marks::Mark;
use crate::mesh::tiling::rows::{Row, vectors};

impl Sweep<'_> {
    #[inline(never)]
    pub(super) fn load_values<V: Real>(
        &self,
        j: isize,
        rims: &[f64],
        rows: &mut Rows,
        tracers: &mut [Quantity],
    ) {
        let targets = tracers.iter_mut().map(|tracer| &mut tracer.values[j]);
        self.tile.load_values(j, self.batch, rims, [&mut rows.base.values[j]].into_iter().chain(targets));
        let has_flat = self.hide_flat(j, self.tile.halo, &mut rows.base.values[j]);
        if tracers.is_empty() {
            return;
        }
        V::enter(
            #[inline(always)]
            || {
                for k in vectors::<V>(self.tile.columns.len(), 3) {
                    let density = rows.base.values[j].get::<V>(k);
                    if has_flat || density.equals(V::zero()).any() {
                        for row in tracers.iter_mut().map(|tracer| &mut tracer.values[j]) {
                            row.set(k, V::select(density.positive(), row.get(k), V::splat(f64::NAN)));
                        }
                    }
                }
            },
        );
    }

    /// The columns of row `j` whose old cells have the mark, with those cells.
    fn marked(&self, j: isize, halo: usize, mark: Mark) -> impl Iterator<Item = (usize, u32)> {
        let marks = self.setting.meshes.old_mesh().marks;
        let columns = self.tile.span(halo).take_while(move |_| marks.any(mark));
        let cells = columns.filter_map(move |k| Some((k, self.tile.grid.cell_at(self.tile.i_of(k), j)?)));
        cells.filter(move |&(_, cell)| marks.has(cell, mark))
    }

    /// Puts NaN in the columns of flat cells, and returns whether there are any.
    pub(super) fn hide_flat(&self, j: isize, halo: usize, row: &mut Row) -> bool {
        let mut any = false;
        for (k, _) in self.marked(j, halo, Mark::Flat) {
            (row.0[k], any) = (f64::NAN, true);
        }
        any
    }

    /// Both routes must give a donor the same slope, or mass would not be conserved.
    #[inline(never)]
    pub(super) fn borrow_slopes(&self, j: isize, rows: &mut Rows, tracers: &mut [Quantity]) {
        rows.borrows.0.fill(0.0);
        for (k, cell) in self.marked(j, 1, Mark::FeedsGeneral) {
            rows.borrows.0[k] = 1.0;
            for (quantity, slope) in
                [&mut rows.base].into_iter().chain(&mut *tracers).zip(self.lists.slopes(cell))
            {
                quantity.borrowed.set(k, slope);
            }
        }
    }

    #[inline(never)]
    pub(super) fn load_nodes(&self, j: isize, rows: &mut Rows) {
        let meshes = self.setting.meshes;
        self.tile.load_nodes(j, 2, meshes.old_mesh().nodes, &mut rows.old_nodes[j]);
        self.tile.load_nodes(j, 2, meshes.new_mesh().nodes, &mut rows.new_nodes[j]);
    }
}
