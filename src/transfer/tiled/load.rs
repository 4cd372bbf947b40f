//! Brings nodes and the host's values into a pass's rows, with NaN for cells that take no part.

use super::pass::TilePass;
use super::rows::{FieldRows, Rows};
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::mesh::flags::CellFlag;
use crate::reconstruct::schemes::Rule;
use crate::tiling::rows::Row;

impl TilePass<'_> {
    #[inline(never)]
    pub(super) fn load_values<V: Real>(
        &self,
        j: isize,
        halos: &[f64],
        rows: &mut Rows,
        tracers: &mut [FieldRows],
    ) {
        let targets = tracers.iter_mut().map(|tracer| &mut tracer.values[j]);
        self.tile.load_values(j, self.batch, halos, [&mut rows.density.values[j]].into_iter().chain(targets));
        let has_flat = self.hide_flat(j, self.tile.halo, &mut rows.density.values[j]);
        if tracers.is_empty() {
            return;
        }
        kernel!(V, || {
            for k in self.tile.vectors::<V>(j, 3) {
                let density = rows.density.values[j].get::<V>(k);
                if has_flat || density.equals(V::zero()).any() {
                    for row in tracers.iter_mut().map(|tracer| &mut tracer.values[j]) {
                        row.set(k, V::select(density.positive(), row.get(k), V::splat(f64::NAN)));
                    }
                }
            }
        });
    }

    /// The columns of row `j` whose old cells have the flag, with those cells.
    fn flagged(&self, j: isize, halo: usize, flag: CellFlag) -> impl Iterator<Item = (usize, u32)> {
        let flags = self.setting.meshes.old_mesh().flags;
        let columns = self.tile.span(halo).take_while(move |_| flags.any(flag));
        let cells = columns.filter_map(move |k| Some((k, self.tile.grid.cell_at([self.tile.i_of(k), j])?)));
        cells.filter(move |&(_, cell)| flags.has(cell, flag))
    }

    /// Puts NaN in the columns of flat cells, and returns whether there are any.
    pub(super) fn hide_flat(&self, j: isize, halo: usize, row: &mut Row) -> bool {
        let mut any = false;
        for (k, _) in self.flagged(j, halo, CellFlag::Flat) {
            row.0[k] = f64::NAN;
            any = true;
        }
        any
    }

    /// Only the general route knows all the pieces of a donor that feeds it, so its balance serves both routes.
    #[inline(never)]
    pub(super) fn borrow_density(&self, j: isize, rows: &mut Rows) {
        for (k, cell) in self.flagged(j, 1, CellFlag::FeedsGeneral) {
            let (slope, balance, centre) = self.indexed.density_of(cell).unwrap_or_default();
            rows.density.profiles[j].slope.set(k, slope);
            rows.density.balances[j].set(k, balance);
            rows.centres_of_mass.set(k, centre);
        }
    }

    /// [`borrow_density`](Self::borrow_density), for the tracers that are bounded piece by piece.
    #[inline(never)]
    pub(super) fn borrow_tracers(&self, j: isize, tracers: &mut [FieldRows]) {
        for (k, cell) in self.flagged(j, 1, CellFlag::FeedsGeneral) {
            for (number, tracer) in tracers.iter_mut().enumerate() {
                if matches!(self.schemes.rule(number), Rule::Piecewise | Rule::Linked) {
                    let (slope, balance) = self.indexed.tracer_of(cell, number).unwrap_or_default();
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
