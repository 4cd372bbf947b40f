//! Limits the linked tracers along a row of old cells.

use super::pass::TilePass;
use super::rows::{FieldRows, Rows, Stencil, ValueWindow};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::geometry::point::Point;
use crate::reconstruct::limiter::{Corners, Profile, Scheme};
use crate::reconstruct::linked::{self, Linked, Profiles};
use crate::reconstruct::piecewise::Balance;
use crate::tiling::rows::Row;

/// Some rows, at the vector of cells from column `k` of row `j`.
pub(super) struct At<T> {
    pub rows: T,
    pub j: isize,
    pub k: usize,
}

impl<V: Real, T: AsRef<[FieldRows]>> Profiles<V> for At<T> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.rows.as_ref().len()
    }
    #[inline(always)]
    fn get(&self, number: usize) -> Profile<V> {
        self.rows.as_ref()[number].profiles[self.j].get(self.k)
    }
}

impl<V: Real> Linked<V> for At<&mut [FieldRows]> {
    #[inline(always)]
    fn set_slope(&mut self, number: usize, slope: Point<V>) {
        // A donor that takes no part must keep a slope that is a number.
        let present = self.rows[number].values[self.j].get::<V>(self.k).is_number();
        self.rows[number].profiles[self.j].slope.set(self.k, slope.only(present));
    }
    #[inline(always)]
    fn balance(&self, number: usize) -> Balance<V> {
        self.rows[number].balances[self.j].get(self.k)
    }
    #[inline(always)]
    fn set_balance(&mut self, number: usize, balance: Balance<V>) {
        self.rows[number].balances[self.j].set(self.k, balance);
    }
    #[inline(always)]
    fn wide_range(&self, number: usize) -> Range<V> {
        let tracer = &self.rows[number];
        ValueWindow::new(&tracer.values, self.j, self.k).widen(tracer.profiles[self.j].range.get(self.k), 2)
    }
}

impl<V: Real> Corners<V> for At<&Stencil<Row>> {
    #[inline(always)]
    fn each_corner(&self, mut visit: impl FnMut(Point<V>)) {
        four!(|c| visit(self.rows.corners[c].get(self.k)));
    }
}

impl TilePass<'_> {
    /// Scales the gradients of the linked tracers by one factor.
    #[inline(never)]
    pub(super) fn share_factor<V: Real>(&self, j: isize, rows: &Rows, tracers: &mut [FieldRows]) {
        let scheme = self.schemes.of_linked();
        let tile = self.tile.clone();
        let tracers = &mut tracers[self.schemes.linked.clone()];
        kernel!(V, move || {
            for k in tile.vectors::<V>(j, 1) {
                let corners = At { rows: &rows.tracer_stencil, j, k };
                let mut group = At { rows: &mut *tracers, j, k };
                match scheme {
                    Scheme::Steepening { steepness } => {
                        linked::steepen::<V, 2>(&mut group, &corners, steepness)
                    }
                    _ => linked::limit_at_corners::<V, 2>(&mut group, &corners),
                }
            }
        });
    }
}
