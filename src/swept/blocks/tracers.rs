//! The profiles of the tracers in each old cell, with the tracers in the lanes of a vector, `T`.

use super::block::{CellBlock, CellGroup};
use super::lanes::as_points;
use super::ranges::RangeSheet;
use super::scratch::{DonorRow, MassScratch, TracerScratch, ValueTable};
use super::table::{GROUP, Sheet, SheetLayout};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::records::Record;
use crate::geometry::point::Point;
use crate::mesh::grid::ENDS;
use crate::mesh::topology::Topology;
use crate::reconstruct::limiter::{Corners, LimiterInput, Profile};
use crate::swept::limiter::{Reach, after_paying};
use crate::swept::setting::SweptPass;
use crate::swept::unrolled::each;

/// Of the mean, the slope along each axis, and the two bounds, for the cells up to the first ring.
#[inline(always)]
pub(super) fn profile_layout(block: &CellBlock, lanes: usize) -> SheetLayout<5> {
    SheetLayout { items: block.cells_to(1), lanes }
}

#[inline(always)]
pub(super) fn value_layout(block: &CellBlock, lanes: usize) -> SheetLayout<1> {
    SheetLayout { items: block.cells.len(), lanes }
}

impl<T: Real> Sheet<&[f64], T, 5> {
    #[inline(always)]
    pub fn profile(&self, cell: usize) -> Profile<T> {
        let range = Range { low: self.get(cell, 3), high: self.get(cell, 4) };
        Profile { mean: self.get(cell, 0), slope: Point([self.get(cell, 1), self.get(cell, 2)]), range }
    }
}

impl<T: Real> Sheet<&mut [f64], T, 5> {
    #[inline(always)]
    pub fn set_profile(&mut self, cell: usize, Profile { mean, slope, range }: Profile<T>) {
        self.set(cell, 0, mean);
        self.set(cell, 1, slope.x);
        self.set(cell, 2, slope.y);
        self.set(cell, 3, range.low);
        self.set(cell, 4, range.high);
    }
}

/// An old cell, and the shape in which its tracers are limited.
#[derive(Clone, Copy)]
pub(super) struct OldCell<'a> {
    pub block: &'a CellBlock,
    pub group: CellGroup,
    pub donors: &'a DonorRow,
    pub stencils: &'a [Record],
    pub pieces: &'a [Record],
    pub cell: usize,
}

/// The old values of some tracers.
#[derive(Clone, Copy)]
pub(super) struct OldValues<'a, T> {
    pub values: Sheet<&'a [f64], T, 1>,
    ranges: RangeSheet<'a, T>,
}

impl ValueTable {
    #[inline(always)]
    pub fn old_values<T: Real>(&self, block: &CellBlock, lanes: usize, tracer: usize) -> OldValues<'_, T> {
        let values = value_layout(block, lanes).read(self.values.numbers(), tracer);
        OldValues { values, ranges: self.ranges.sheet(block, lanes, tracer) }
    }
}

impl MassScratch {
    #[inline(always)]
    pub fn old_cell<'a>(&'a self, block: &'a CellBlock, cell: usize) -> OldCell<'a> {
        OldCell {
            block,
            group: block.groups[cell / GROUP],
            donors: &self.donors[cell / GROUP],
            stencils: self.stencils.records(),
            pieces: self.pieces.records(),
            cell,
        }
    }
}

impl OldCell<'_> {
    #[inline(always)]
    pub fn reach(&self) -> Reach<f64, 2> {
        Reach(self.donors.reach.lanes(self.cell))
    }

    /// The weight of the neighbour across the edge from corner `k`, and the corner's place. It must not be boxed.
    #[inline(always)]
    pub fn stencil(&self, k: usize) -> [Point; 2] {
        as_points(self.stencils[(self.group.corner_row + k) * GROUP + self.cell % GROUP])
    }

    /// The number of one of its pieces.
    #[inline(always)]
    pub fn piece(&self, number: usize) -> usize {
        (self.group.piece_row + number) * GROUP + self.cell % GROUP
    }

    /// The value across the edge from corner `k`, less `mean`. It is zero if either cell has no mass.
    #[inline(always)]
    pub fn rise<T: Real>(&self, old: &OldValues<T>, k: usize, mean: T) -> T {
        let rise =
            old.values.get(self.block.tables.neighbours.get(self.group.corner_row + k, self.cell), 0) - mean;
        rise.only(rise.is_number())
    }

    #[inline(always)]
    fn node_range<T: Real>(&self, old: &OldValues<T>, k: usize) -> Range<T> {
        old.ranges.of_node(self.block.tables.nodes.get(self.group.corner_row + k, self.cell))
    }

    #[inline(always)]
    pub fn limiter_input<T: Real>(&self, old: &OldValues<T>, is_boxed: bool) -> LimiterInput<T> {
        let mean = old.values.get(self.cell, 0);
        let mut gradient = Point::zero();
        let mut range = Range::<T>::empty();
        let corner_extrema = if is_boxed {
            each!(ends, |axis| gradient[axis] =
                self.rise(old, ENDS[axis][1], mean) - self.rise(old, ENDS[axis][0], mean));
            let below = self.node_range(old, 0).join(self.node_range(old, 1));
            range = below.join(self.node_range(old, 2).join(self.node_range(old, 3)));
            Reach(self.reach().0.splat()).extrema(gradient)
        } else {
            for k in 0..self.group.corners {
                gradient = self.stencil(k)[0].splat().mul_add(self.rise(old, k, mean), gradient);
                range = range.join(self.node_range(old, k));
            }
            let mut extrema = Range::of(T::zero());
            self.each_point(
                #[inline(always)]
                |place| extrema.include(gradient.dot(place.splat())),
            );
            extrema
        };
        let has_mass = mean.is_number();
        let range = Range { low: range.low.only(has_mass), high: range.high.only(has_mass) };
        LimiterInput { mean: mean.only(has_mass), gradient, range, corner_extrema, is_mass: false }
    }

    /// The places of its corners and its pieces. It must not be boxed.
    #[inline(always)]
    fn each_point(&self, mut visit: impl FnMut(Point)) {
        for k in 0..self.group.corners {
            visit(self.stencil(k)[1]);
        }
        for number in 0..self.group.piece_count() {
            let [_, x, y, _] = self.pieces[self.piece(number)];
            visit(Point([x, y]));
        }
    }

    /// What it pays for the slopes of a nodal velocity.
    #[inline(always)]
    pub fn cost(&self, has_nodes: bool) -> f64 {
        if has_nodes { self.donors.cost.get(self.cell) } else { 0.0 }
    }
}

impl Corners<f64> for OldCell<'_> {
    #[inline(always)]
    fn each_corner(&self, visit: impl FnMut(Point)) {
        if self.group.is_boxed() { self.reach().each_corner(visit) } else { self.each_point(visit) }
    }
}

impl TracerScratch {
    /// Gives the tracers from `tracer` on linear profiles by themselves, in the block's cells and its first ring.
    #[inline(always)]
    pub fn limit<T: Real>(
        &mut self,
        block: &CellBlock,
        pass: &SweptPass<Topology, 2>,
        mass: &MassScratch,
        tracer: usize,
    ) {
        let limiter = pass.setting.limiter.linear();
        let has_nodes = pass.nodal().is_some();
        let payer = pass.payer().filter(|(payer, _)| (tracer..tracer + T::LANES).contains(payer));
        let pays = T::ramp(tracer as f64).equals(T::splat(payer.map_or(-1.0, |(payer, _)| payer as f64)));
        let floor =
            T::select(pays, T::splat(payer.map_or(0.0, |(_, floor)| floor)), T::splat(f64::NEG_INFINITY));
        let old = self.table.old_values::<T>(block, T::LANES, tracer);
        let mut profiles = profile_layout(block, T::LANES).write::<T>(self.profiles.numbers_mut(), tracer);
        for (first, group) in block.groups_to(1) {
            let in_group = mass.old_cell(block, first);
            each!(ends, |boxed| if group.is_boxed() == (boxed == 1) {
                for cell in first..first + GROUP {
                    let cell = OldCell { cell, ..in_group };
                    let mut input = cell.limiter_input(&old, boxed == 1);
                    if payer.is_some() {
                        input = after_paying(input, T::splat(cell.cost(has_nodes)).only(pays), floor);
                    }
                    profiles.set_profile(cell.cell, limiter.limit(&input, boxed == 1));
                }
            });
        }
    }
}
