//! Runs [`revise`] on a block, a cell and a tracer at a time.

use super::block::{CellBlock, CornerFlag};
use super::lanes::beside;
use super::scratch::{MassScratch, TracerScratch, ValueTable};
use super::table::GROUP;
use super::tracers::{OldCell, profile_layout};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::Point;
use crate::mesh::grid::ENDS;
use crate::mesh::topology::Topology;
use crate::reconstruct::limiter::{Corners, LimiterInput, Profile};
use crate::reconstruct::piecewise::{Portion, Portions};
use crate::reconstruct::velocity::{Surroundings, reflection, vector_profiles};
use crate::swept::limiter::{after_paying, is_mass};
use crate::swept::mixing::line_factor;
use crate::swept::revise::{DonorTracers, revise};
use crate::swept::setting::SweptPass;

impl TracerScratch {
    /// The tracers lie in sheets of `lanes`. The values in a piece lie side by side, one for each tracer.
    #[inline(always)]
    pub fn revise(
        &mut self,
        block: &CellBlock,
        pass: &SweptPass<Topology, 2>,
        mass: &MassScratch,
        lanes: usize,
    ) {
        for cell in 0..block.cells_to(1) {
            let old = mass.old_cell(block, cell);
            let donated = old.group.piece_count() - usize::from(old.group.has_inflow);
            let total: f64 = (0..donated).map(|number| old.pieces[old.piece(number)][0]).sum();
            let shape = PiecedCell { old, donated, per_mass: (1.0 / total).only(is_mass(total)) };
            let mut donor = TableDonor {
                old,
                pass,
                lanes,
                table: &self.table,
                profiles: self.profiles.numbers_mut(),
                piece_values: self.piece_values.numbers_mut(),
            };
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
        for number in 0..self.old.group.piece_count() {
            let [mass, x, y, _] = self.old.pieces[self.old.piece(number)];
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
    lanes: usize,
    table: &'a ValueTable,
    profiles: &'a mut [f64],
    piece_values: &'a mut [f64],
}

impl TableDonor<'_> {
    #[inline(always)]
    fn piece_index(&self, tracer: usize, piece: usize) -> usize {
        self.old.piece(piece) * self.pass.batch.tracers.len() + tracer
    }

    /// The velocity across the edge from corner `k`, less the cell's own.
    #[inline(always)]
    fn velocity_rise(&self, k: usize) -> Point {
        Point([0, 1].map(|axis| {
            let old = self.table.old_values::<f64>(self.old.block, self.lanes, axis);
            self.old.rise(&old, k, old.values.get(self.old.cell, 0))
        }))
    }
}

impl DonorTracers<f64, 2> for TableDonor<'_> {
    #[inline(always)]
    fn limiter_input(&self, tracer: usize) -> LimiterInput<f64> {
        let values = self.table.old_values(self.old.block, self.lanes, tracer);
        let input = self.old.limiter_input(&values, self.old.group.is_boxed());
        match self.pass.payer().filter(|&(payer, _)| payer == tracer) {
            Some((_, floor)) => after_paying(input, self.old.cost(self.pass.nodal().is_some()), floor),
            None => input,
        }
    }

    #[inline(always)]
    fn wide_range(&self, tracer: usize) -> Range {
        self.table
            .wide_ranges
            .sheet(self.old.block, self.lanes, tracer)
            .of_cell(self.old.block, self.old.cell)
    }

    #[inline(always)]
    fn vector_slopes(&self, is_limited: bool) -> [Point; 2] {
        if !self.old.group.is_boxed() {
            let mean = Point([self.profile(0).mean, self.profile(1).mean]);
            return vector_profiles(mean, is_limited, self).map(|profile| profile.slope);
        }
        let [one, other] = [0, 1].map(
            #[inline(always)]
            |axis| {
                let ahead = self.velocity_rise(ENDS[axis][1]);
                let difference = ahead - self.velocity_rise(ENDS[axis][0]);
                difference * if is_limited { line_factor(ahead, difference * 0.5, 0.0) } else { 1.0 }
            },
        );
        [Point([one.x, other.x]), Point([one.y, other.y])]
    }

    #[inline(always)]
    fn profile(&self, tracer: usize) -> Profile {
        profile_layout(self.old.block, self.lanes).read(self.profiles, tracer).profile(self.old.cell)
    }

    #[inline(always)]
    fn set_profile(&mut self, tracer: usize, profile: Profile) {
        profile_layout(self.old.block, self.lanes)
            .write(self.profiles, tracer)
            .set_profile(self.old.cell, profile);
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
        for k in 0..self.old.group.corners {
            visit(self.old.stencil(k)[1]);
        }
    }
}

impl Surroundings<f64> for TableDonor<'_> {
    #[inline(always)]
    fn neighbours(&self, own: Point, mut visit: impl FnMut(Point, Point)) {
        let OldCell { block, group, cell, .. } = self.old;
        for k in 0..group.corners {
            let [weight, start] = self.old.stencil(k);
            let edge = self.old.stencil(beside(k, group.corners)[1])[1] - start;
            let normal = self.pass.setting.meshes.frame.host_direction(edge.outward());
            let is_mirror = block.flags[group.corner_row + k].has(CornerFlag::Mirror, cell % GROUP)
                && edge != Point::zero();
            visit(weight, if is_mirror { reflection(own, normal) } else { self.velocity_rise(k) });
        }
    }
}
