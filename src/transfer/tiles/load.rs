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
        let has_flat = self.set_marked(j, self.tile.halo, Mark::Flat, &mut rows.base.values[j], f64::NAN);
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

    /// Puts `value` in each column whose old cell has the mark. Returns whether the mesh has any such cell.
    pub(super) fn set_marked(&self, j: isize, halo: usize, mark: Mark, row: &mut Row, value: f64) -> bool {
        let marks = self.setting.meshes.old_mesh().marks;
        for k in self.tile.span(halo).take_while(|_| marks.any(mark)) {
            if self.tile.grid.cell_at(self.tile.i_of(k), j).is_some_and(|cell| marks.has(cell, mark)) {
                row.0[k] = value;
            }
        }
        marks.any(mark)
    }

    #[inline(never)]
    pub(super) fn load_nodes(&self, j: isize, rows: &mut Rows) {
        let meshes = self.setting.meshes;
        self.tile.load_nodes(j, 2, meshes.old_mesh().nodes, &mut rows.old_nodes[j]);
        self.tile.load_nodes(j, 2, meshes.new_mesh().nodes, &mut rows.new_nodes[j]);
    }
}
