//! Brings nodes and the host's values into a sweep's rows, with NaN for cells that take no part.

use super::Sweep;
use super::rows::{Quantity, Rows};
use crate::base::lanes::{Mask, Real};
use crate::mesh::marks::Mark;
use crate::mesh::tiling::rows::{Row, vectors};
use crate::reconstruct::schemes::Rule;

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

    /// Only the general route knows all the pieces of a donor that feeds it, so its balance serves both routes.
    #[inline(never)]
    pub(super) fn borrow_base(&self, j: isize, rows: &mut Rows) {
        for (k, cell) in self.marked(j, 1, Mark::FeedsGeneral) {
            let (slope, balance, centre) = self.lists.base_of(cell).unwrap_or_default();
            rows.base.profiles[j].slope.set(k, slope);
            rows.base.balances[j].set(k, balance);
            rows.centres_of_mass.set(k, centre);
        }
    }

    /// [`borrow_base`](Self::borrow_base), for the tracers that are bounded piece by piece.
    #[inline(never)]
    pub(super) fn borrow_tracers(&self, j: isize, tracers: &mut [Quantity]) {
        for (k, cell) in self.marked(j, 1, Mark::FeedsGeneral) {
            for (number, tracer) in tracers.iter_mut().enumerate() {
                if matches!(self.schemes.rule(number), Rule::Piecewise | Rule::Linked) {
                    let (slope, balance) = self.lists.tracer_of(cell, number).unwrap_or_default();
                    tracer.profiles[j].slope.set(k, slope);
                    tracer.balances[j].set(k, balance);
                }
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
