//! The profiles of the tracers in each old cell, with the tracers in the lanes of a vector.
//!
//! `T` is the lane type, and a cell has `width` numbers: one for each tracer, and then up to a whole vector.

use super::block::{CornerFlag, GROUP, OpenBlock};
use super::lanes::as_points;
use super::scratch::{MassScratch, TracerScratch, ValueTable};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::Point;
use crate::mesh::grid::ENDS;
use crate::mesh::topology::Topology;
use crate::reconstruct::limiter::{Corners, LimiterInput, Profile};
use crate::reconstruct::piecewise::{Portion, Portions};
use crate::reconstruct::velocity::{Surroundings, reflection, vector_profiles};
use crate::swept::limiter::{Reach, after_paying, is_mass};
use crate::swept::mixing::line_factor;
use crate::swept::revise::{DonorTracers, revise};
use crate::swept::setting::SweptPass;
use crate::swept::unrolled::each;

/// The first number of each vector of a cell.
#[inline(always)]
pub(super) fn columns<T: Real>(width: usize) -> impl Iterator<Item = usize> {
    (0..width / T::LANES).map(|number| number * T::LANES)
}

#[inline(always)]
fn range_at<T: Real>(ranges: &[f64], width: usize, node: usize, column: usize) -> Range<T> {
    let both = &ranges[2 * node * width + column..][..width + T::LANES];
    Range { low: T::load(both), high: T::load(&both[width..]) }
}

#[inline(always)]
fn put_range<T: Real>(ranges: &mut [f64], width: usize, node: usize, column: usize, range: Range<T>) {
    let both = &mut ranges[2 * node * width + column..][..width + T::LANES];
    range.low.store(both);
    range.high.store(&mut both[width..]);
}

/// Joins the ranges of a cell's nodes.
#[inline(always)]
fn cell_range<T: Real>(
    open: OpenBlock,
    ranges: &[f64],
    width: usize,
    cell: usize,
    column: usize,
) -> Range<T> {
    let mut range = Range::empty();
    for corner in open.corners_of(cell) {
        range = range.join(range_at(ranges, width, open.node(corner), column));
    }
    range
}

/// The profiles of a block's cells.
pub(super) struct ProfileTable<S>(pub S, pub usize);

impl<S: AsRef<[f64]>> ProfileTable<S> {
    #[inline(always)]
    pub fn get<T: Real>(&self, cell: usize, column: usize) -> Profile<T> {
        let Self(ref numbers, width) = *self;
        let fields = &numbers.as_ref()[5 * (cell * width + column / T::LANES * T::LANES)..][..5 * T::LANES];
        let field = |number: usize| T::load(&fields[number * T::LANES..]);
        Profile {
            mean: field(0),
            slope: Point([field(1), field(2)]),
            range: Range { low: field(3), high: field(4) },
        }
    }

    /// One tracer's, where the vectors have this many lanes.
    #[inline(always)]
    pub fn one(&self, cell: usize, tracer: usize, lanes: usize) -> Profile {
        let Self(ref numbers, width) = *self;
        let field = |number: usize| {
            numbers.as_ref()[5 * (cell * width + tracer / lanes * lanes) + number * lanes + tracer % lanes]
        };
        Profile {
            mean: field(0),
            slope: Point([field(1), field(2)]),
            range: Range { low: field(3), high: field(4) },
        }
    }
}

impl ProfileTable<&mut [f64]> {
    #[inline(always)]
    fn set<T: Real>(&mut self, cell: usize, column: usize, Profile { mean, slope, range }: Profile<T>) {
        let fields = &mut self.0[5 * (cell * self.1 + column)..][..5 * T::LANES];
        mean.store(fields);
        slope.x.store(&mut fields[T::LANES..]);
        slope.y.store(&mut fields[2 * T::LANES..]);
        range.low.store(&mut fields[3 * T::LANES..]);
        range.high.store(&mut fields[4 * T::LANES..]);
    }

    #[inline(always)]
    fn set_one(&mut self, cell: usize, tracer: usize, lanes: usize, Profile { mean, slope, range }: Profile) {
        for (number, value) in [mean, slope.x, slope.y, range.low, range.high].into_iter().enumerate() {
            self.0[5 * (cell * self.1 + tracer / lanes * lanes) + number * lanes + tracer % lanes] = value;
        }
    }
}

impl ValueTable {
    /// Finds the ranges at the nodes of the cells up to a ring, and the wide ones if they are wanted.
    #[inline(always)]
    pub fn find_ranges<T: Real>(&mut self, open: OpenBlock, ring: usize, width: usize, is_wide: bool) {
        let block = open.block;
        let values = self.values.numbers();
        let ranges = self.ranges.numbers_mut();
        for node in 0..block.node_ends[ring + usize::from(is_wide)] {
            for column in columns::<T>(width) {
                let mut range = Range::empty();
                for &corner in open.corners_at(node) {
                    range.include(T::load(&values[block.cell_of_corner(corner) * width + column..]));
                }
                put_range(ranges, width, node, column, range);
            }
        }
        for node in 0..if is_wide { block.node_ends[ring] } else { 0 } {
            for column in columns::<T>(width) {
                let mut range = Range::<T>::empty();
                for &corner in open.corners_at(node) {
                    range = range.join(cell_range(open, ranges, width, block.cell_of_corner(corner), column));
                }
                put_range(self.wide_ranges.numbers_mut(), width, node, column, range);
            }
        }
    }
}

/// An old cell, and what its tracers' profiles are found from.
#[derive(Clone, Copy)]
struct OldCell<'a> {
    open: OpenBlock<'a>,
    mass: &'a MassScratch,
    table: &'a ValueTable,
    width: usize,
    cell: usize,
}

impl OldCell<'_> {
    #[inline(always)]
    fn reach(&self) -> Option<Reach<f64, 2>> {
        let is_boxed = self.open.block.groups[self.cell / GROUP].is_boxed();
        is_boxed.then(|| Reach(self.mass.donors[self.cell / GROUP].reach.lanes(self.cell % GROUP)))
    }

    /// The numbers of its pieces.
    #[inline(always)]
    fn pieces(&self) -> impl Iterator<Item = usize> {
        let group = &self.open.block.groups[self.cell / GROUP];
        (group.piece_row..group.piece_row + group.piece_count()).map(|row| row * GROUP + self.cell % GROUP)
    }

    #[inline(always)]
    fn value<T: Real>(&self, cell: usize, column: usize) -> T {
        T::load(&self.table.values.numbers()[cell * self.width + column..])
    }

    /// The value across the edge from a corner, less `mean`. It is zero if either cell has no mass.
    #[inline(always)]
    fn rise<T: Real>(&self, corner: usize, column: usize, mean: T) -> T {
        let rise = self.value::<T>(self.open.neighbour(corner), column) - mean;
        rise.only(rise.is_number())
    }

    #[inline(always)]
    fn limiter_input<T: Real>(&self, column: usize) -> LimiterInput<T> {
        let mean: T = self.value(self.cell, column);
        let ranges = self.table.ranges.numbers();
        let mut gradient = Point::zero();
        let mut range = Range::<T>::empty();
        let corner_extrema = if let Some(Reach(reach)) = self.reach() {
            let first = self.open.block.groups[self.cell / GROUP].corner_row * GROUP + self.cell % GROUP;
            each!(ends, |axis| {
                let [low, high] = ENDS[axis];
                gradient[axis] = self.rise(first + high * GROUP, column, mean)
                    - self.rise(first + low * GROUP, column, mean);
            });
            each!(quadrants, |k| range =
                range.join(range_at(ranges, self.width, self.open.node(first + k * GROUP), column)));
            Reach(reach.splat()).extrema(gradient)
        } else {
            for corner in self.open.corners_of(self.cell) {
                let weight = as_points(self.mass.stencils.records()[corner])[0];
                gradient = weight.splat().mul_add(self.rise(corner, column, mean), gradient);
                range = range.join(range_at(ranges, self.width, self.open.node(corner), column));
            }
            let mut extrema = Range::of(T::zero());
            self.each_corner(
                #[inline(always)]
                |place| extrema.include(gradient.dot(place.splat())),
            );
            extrema
        };
        let has_mass = mean.is_number();
        let range = Range { low: range.low.only(has_mass), high: range.high.only(has_mass) };
        LimiterInput { mean: mean.only(has_mass), gradient, range, corner_extrema, is_mass: false }
    }

    /// What it pays for the slopes of a nodal velocity.
    #[inline(always)]
    fn cost(&self, pass: &SweptPass<Topology, 2>) -> f64 {
        if pass.nodal().is_some() {
            self.mass.donors[self.cell / GROUP].cost.get(self.cell % GROUP)
        } else {
            0.0
        }
    }
}

impl Corners<f64> for OldCell<'_> {
    /// The corners of its box, or else its own and the places of its pieces.
    #[inline(always)]
    fn each_corner(&self, mut visit: impl FnMut(Point)) {
        if let Some(reach) = self.reach() {
            return reach.each_corner(visit);
        }
        for corner in self.open.corners_of(self.cell) {
            visit(as_points(self.mass.stencils.records()[corner])[1]);
        }
        for piece in self.pieces() {
            let [_, x, y, _] = self.mass.pieces.records()[piece];
            visit(Point([x, y]));
        }
    }
}

impl TracerScratch {
    /// Gives each tracer a linear profile by itself, in the block's cells and its first ring.
    #[inline(always)]
    pub fn profile<T: Real>(
        &mut self,
        open: OpenBlock,
        pass: &SweptPass<Topology, 2>,
        mass: &MassScratch,
        width: usize,
    ) {
        self.table.find_ranges::<T>(open, 1, width, pass.setting.widest().is_wide());
        let limiter = pass.setting.limiter.linear();
        let payer = pass.payer();
        let mut profiles = ProfileTable(self.profiles.numbers_mut(), width);
        for cell in 0..open.block.cells_to(1) {
            let old = OldCell { open, mass, table: &self.table, width, cell };
            for column in columns::<T>(width) {
                let mut input = old.limiter_input::<T>(column);
                if let Some((payer, floor)) = payer {
                    let pays = T::ramp(column as f64).equals(T::splat(payer as f64));
                    let floor = T::select(pays, T::splat(floor), T::splat(f64::NEG_INFINITY));
                    input = after_paying(input, T::splat(old.cost(pass)).only(pays), floor);
                }
                profiles.set(cell, column, limiter.limit(&input, old.reach().is_some()));
            }
        }
    }

    /// See [`revise`]. The profiles were set by vectors of `lanes`.
    #[inline(always)]
    pub fn revise(
        &mut self,
        open: OpenBlock,
        pass: &SweptPass<Topology, 2>,
        mass: &MassScratch,
        width: usize,
        lanes: usize,
    ) {
        for cell in 0..open.block.cells_to(1) {
            let old = OldCell { open, mass, table: &self.table, width, cell };
            let group = &open.block.groups[cell / GROUP];
            let donated = group.piece_count() - usize::from(group.has_inflow);
            let total: f64 = old.pieces().take(donated).map(|piece| mass.pieces.records()[piece][0]).sum();
            let shape = PiecedCell { old, donated, per_mass: (1.0 / total).only(is_mass(total)) };
            let profiles = ProfileTable(self.profiles.numbers_mut(), width);
            let mut donor =
                TableDonor { old, pass, profiles, lanes, piece_values: self.piece_values.numbers_mut() };
            revise(pass, &mut donor, &shape);
        }
    }
}

struct PiecedCell<'a> {
    old: OldCell<'a>,
    /// What flows in from outside comes after these, and has no share of the cell.
    donated: usize,
    per_mass: f64,
}

impl Corners<f64> for PiecedCell<'_> {
    #[inline(always)]
    fn each_corner(&self, visit: impl FnMut(Point)) {
        self.old.each_corner(visit);
    }
}

impl Portions<f64> for PiecedCell<'_> {
    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(Portion)) {
        for (number, piece) in self.old.pieces().enumerate() {
            let [mass, x, y, _] = self.old.mass.pieces.records()[piece];
            visit(Portion {
                share: (mass * self.per_mass).only(number < self.donated),
                centre: Point([x, y]),
            });
        }
    }
}

/// The tracers of one cell.
struct TableDonor<'a> {
    old: OldCell<'a>,
    pass: &'a SweptPass<'a, Topology, 2>,
    profiles: ProfileTable<&'a mut [f64]>,
    lanes: usize,
    piece_values: &'a mut [f64],
}

impl TableDonor<'_> {
    #[inline(always)]
    fn piece_index(&self, tracer: usize, piece: usize) -> usize {
        let OldCell { open, cell, width, .. } = self.old;
        ((open.block.groups[cell / GROUP].piece_row + piece) * GROUP + cell % GROUP) * width + tracer
    }

    /// The velocity across the edge from a corner, less the cell's own.
    #[inline(always)]
    fn velocity_rise(&self, corner: usize) -> Point {
        Point([0, 1].map(|axis| self.old.rise(corner, axis, self.old.value(self.old.cell, axis))))
    }
}

impl DonorTracers<f64, 2> for TableDonor<'_> {
    #[inline(always)]
    fn limiter_input(&self, tracer: usize) -> LimiterInput<f64> {
        let input = self.old.limiter_input(tracer);
        let floor = self.pass.payer().filter(|&(payer, _)| payer == tracer);
        if let Some((_, floor)) = floor {
            after_paying(input, self.old.cost(self.pass), floor)
        } else {
            input
        }
    }

    #[inline(always)]
    fn wide_range(&self, tracer: usize) -> Range {
        let OldCell { open, table, width, cell, .. } = self.old;
        cell_range(open, table.wide_ranges.numbers(), width, cell, tracer)
    }

    #[inline(always)]
    fn vector_slopes(&self, is_limited: bool) -> [Point; 2] {
        if self.old.reach().is_none() {
            let mean = Point([self.profile(0).mean, self.profile(1).mean]);
            return vector_profiles(mean, is_limited, self).map(|profile| profile.slope);
        }
        let first =
            self.old.open.block.groups[self.old.cell / GROUP].corner_row * GROUP + self.old.cell % GROUP;
        let [one, other] = ENDS.map(|ends| {
            let [behind, ahead] = ends.map(|k| self.velocity_rise(first + k * GROUP));
            (ahead - behind) * if is_limited { line_factor(ahead, (ahead - behind) * 0.5, 0.0) } else { 1.0 }
        });
        [Point([one.x, other.x]), Point([one.y, other.y])]
    }

    #[inline(always)]
    fn profile(&self, tracer: usize) -> Profile {
        self.profiles.one(self.old.cell, tracer, self.lanes)
    }

    #[inline(always)]
    fn set_profile(&mut self, tracer: usize, profile: Profile) {
        self.profiles.set_one(self.old.cell, tracer, self.lanes, profile);
    }

    #[inline(always)]
    fn piece(&self, tracer: usize, piece: usize) -> f64 {
        self.piece_values[self.piece_index(tracer, piece)]
    }

    #[inline(always)]
    fn set_piece(&mut self, tracer: usize, piece: usize, value: f64) {
        self.piece_values[self.piece_index(tracer, piece)] = value;
    }
}

impl Corners<f64> for TableDonor<'_> {
    /// The polygon's own.
    #[inline(always)]
    fn each_corner(&self, mut visit: impl FnMut(Point)) {
        for corner in self.old.open.corners_of(self.old.cell) {
            visit(as_points(self.old.mass.stencils.records()[corner])[1]);
        }
    }
}

impl Surroundings<f64> for TableDonor<'_> {
    #[inline(always)]
    fn neighbours(&self, own: Point, mut visit: impl FnMut(Point, Point)) {
        let OldCell { open, mass, cell, .. } = self.old;
        let stencil = |corner: usize| as_points(mass.stencils.records()[corner]);
        let next = open.corners_of(cell).skip(1).chain(open.corners_of(cell));
        for (corner, next) in open.corners_of(cell).zip(next) {
            let [weight, start] = stencil(corner);
            let normal = self.pass.setting.meshes.frame.host_direction((stencil(next)[1] - start).outward());
            let is_mirror = open.block.flags[corner / GROUP].has(CornerFlag::Mirror, cell % GROUP)
                && normal != Point::zero();
            visit(weight, if is_mirror { reflection(own, normal) } else { self.velocity_rise(corner) });
        }
    }
}
