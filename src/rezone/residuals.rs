//! The *residual* at a node: how far, in cells, it is from satisfying Winslow-type equations.
//!
//! Winslow's own equations ask for indices that are harmonic in space, which settles sizes as well as
//! shapes. With the cells' areas as a diffusion coefficient they leave sizes to the monitor, and ask only
//! for straight grid lines: `x_i . x_jj = 0` and `x_j . x_ii = 0`.
//!
//! Either equation is divided by `|x_i|^2 + |x_j|^2`. A displacement then changes the residual by no more than
//! its Laplacian in index space, whatever the cells' sizes and proportions.
//!
//! With a reference grid X, each second difference `x_ab` is first reduced by `J K^-1 X_ab`, where J and K are the
//! two grids' Jacobians. It is then the reference's coordinates that are harmonic, and not the indices, so that the
//! reference has no residual, and nor has the interior of any affine image of it.

use super::block::OwnedBlock;
use super::grid::{NodeTable, point};
use super::table::{Table, scatter};
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction, Running};
use crate::base::lanes::Real;
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::{Gather, Record};
use crate::base::simd::with_lanes;
use crate::geometry::point::Point;

/// A record starts with the residual along i and j. For Winslow's own equations it goes on, from this field, with
/// the weights that they give to the spacing along i and j, or zero across a side.
pub(super) const WEIGHT: usize = 2;

/// Among slivers a residual can point many cells away, where the differences mean nothing.
const MAX_RESIDUAL: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Equations {
    Winslow,
    StraightLines,
}

#[derive(Clone, Copy)]
pub(super) struct ResidualEquations<'a> {
    pub grid: &'a NodeTable,
    pub reference: Option<&'a NodeTable>,
    pub block: &'a OwnedBlock,
    pub equations: Equations,
}

impl ResidualEquations<'_> {
    /// Fills `residuals`, as if every side could slide, and returns the largest.
    pub fn find(&self, residuals: &mut Table<2>, exec: &mut Exec) -> Result<f64> {
        let [_, ny] = self.block.cells;
        let simd = exec.simd;
        let cosines = self.corner_cosines();
        let found = exec.rows(residuals.rows_mut(), |j, records| {
            let mut row = match j == 0 || j == ny {
                true => Reduction::NONE,
                false => with_lanes!(simd, V => self.interior::<V>(j, records)),
            };
            for i in self.block.boundary_columns(j) {
                records[i] = self.on_boundary([i, j], cosines);
                row.most = (records[i][0].abs() + records[i][1].abs()).at_least(row.most);
            }
            row
        })?;
        Ok(found.most)
    }

    fn interior<V: Gather>(&self, j: usize, records: &mut [Record]) -> Reduction {
        kernel!(V, || {
            let inner = records.len() - 2;
            let mut largest = Running::new(inner);
            for i in (0..inner).step_by(V::LANES) {
                let mut differences = Differences::<V>::at(self.grid, i + 1, j, self.equations);
                if let Some(reference) = self.reference {
                    differences.subtract(Differences::at(reference, i + 1, j, self.equations));
                }
                let record = match self.equations {
                    Equations::StraightLines => straight_lines(differences),
                    Equations::Winslow => winslow(differences),
                };
                largest.raise(i, record[0].abs() + record[1].abs());
                scatter(record, &mut records[i + 1..]);
            }
            largest.finish()
        })
    }

    /// A sliding node's residual is zero when the line that leaves it meets the side at an angle interpolated from the
    /// grid's corners. A right angle would distort a parallelogram, and with no condition the grid could spin. With a
    /// reference, it is the change from the reference's angle that is interpolated.
    fn on_boundary(&self, node: [usize; 2], cosines: [f64; 4]) -> Record {
        let mut record = [0.0; 4];
        let inner = |axis: &usize| (1..self.block.cells[*axis]).contains(&node[*axis]);
        let Some(axis) = (0..2).find(inner) else { return record };
        let own = SideMetric::at(self.grid, node, axis);
        let ideal = self.reference.map(|reference| SideMetric::at(reference, node, axis));
        if own.squares[0] > 0.0 {
            let [along, across] = own.squares;
            let [s, t] = [0, 1].map(|axis| node[axis] as f64 / self.block.cells[axis] as f64);
            let cosine = (1.0 - t) * ((1.0 - s) * cosines[0] + s * cosines[1])
                + t * ((1.0 - s) * cosines[2] + s * cosines[3])
                + ideal.map_or(0.0, SideMetric::cosine);
            let inwards = if node[1 - axis] == 0 { 1.0 } else { -1.0 };
            let excess = inwards * (own.dot - cosine * along.sqrt() * across.sqrt());
            record[axis] = 2.0 * excess / (along + across);
            if self.equations == Equations::Winslow {
                record[WEIGHT + axis] = across / (along + across);
                let uneven = own.growth - ideal.map_or(0.0, |ideal| ideal.growth);
                record[axis] += uneven.clamp(-MAX_RESIDUAL, MAX_RESIDUAL) * record[WEIGHT + axis];
            }
        }
        record
    }

    /// The cosine of the angle between the i and j directions at each corner, i fastest, less the reference's.
    fn corner_cosines(&self) -> [f64; 4] {
        let [nx, ny] = self.block.cells;
        [[0, 0], [nx, 0], [0, ny], [nx, ny]].map(|node| {
            let cosine = |grid| SideMetric::of([0, 1].map(|axis| inner_edge(grid, node, axis))).cosine();
            cosine(self.grid) - self.reference.map_or(0.0, cosine)
        })
    }
}

/// From a node to its neighbour.
fn edge(grid: &NodeTable, node: [usize; 2], axis: usize, step: isize) -> Point {
    let mut other = node;
    other[axis] = node[axis].wrapping_add_signed(step);
    point(grid.at(other)) - point(grid.at(node))
}

/// The edge at a node on a side across `axis`, in the direction of that axis.
fn inner_edge(grid: &NodeTable, node: [usize; 2], axis: usize) -> Point {
    let step = if node[axis] == 0 { 1 } else { -1 };
    edge(grid, node, axis, step) * step as f64
}

/// The products of the differences along a side and across it.
#[derive(Clone, Copy)]
struct SideMetric {
    squares: [f64; 2],
    dot: f64,
    /// The relative change of spacing along the side.
    growth: f64,
}

impl SideMetric {
    fn of([along, across]: [Point; 2]) -> Self {
        Self { squares: [along.dot(along), across.dot(across)], dot: along.dot(across), growth: 0.0 }
    }

    /// At an inner node of a side that runs along `axis`.
    fn at(grid: &NodeTable, node: [usize; 2], axis: usize) -> Self {
        let [before, after] = [-1, 1].map(|step| edge(grid, node, axis, step));
        let along = (after - before) * 0.5;
        let metric = Self::of([along, inner_edge(grid, node, 1 - axis)]);
        let squared = metric.squares[0];
        Self { growth: (along.dot(after + before) / squared).only(squared > 0.0), ..metric }
    }

    fn cosine(self) -> f64 {
        let lengths = self.squares[0].sqrt() * self.squares[1].sqrt();
        (self.dot / lengths).only(lengths > 0.0)
    }
}

/// Central differences of position.
#[derive(Clone, Copy)]
struct Differences<V> {
    /// `x_i` and `x_j`.
    first: [Point<V>; 2],
    /// `x_ii`, `x_jj` and, for Winslow's own equations, `x_ij`.
    second: [Point<V>; 3],
}

impl<V: Gather> Differences<V> {
    /// At the inner nodes from (i, j) on.
    #[inline(always)]
    fn at(grid: &NodeTable, i: usize, j: usize, equations: Equations) -> Self {
        let here = point(grid.run::<V>(i, j));
        let [west, east] = [point(grid.run(i - 1, j)) - here, point(grid.run(i + 1, j)) - here];
        let [south, north] = [point(grid.run(i, j - 1)) - here, point(grid.run(i, j + 1)) - here];
        let mut mixed = Point::zero();
        if equations == Equations::Winslow {
            let above = point(grid.run(i + 1, j + 1)) - point(grid.run(i - 1, j + 1));
            let below = point(grid.run(i + 1, j - 1)) - point(grid.run(i - 1, j - 1));
            mixed = (above - below) * V::splat(0.25);
        }
        let half = V::splat(0.5);
        Self {
            first: [(east - west) * half, (north - south) * half],
            second: [east + west, north + south, mixed],
        }
    }

    /// `x_ab -= J K^-1 X_ab`.
    #[inline(always)]
    fn subtract(&mut self, reference: Self) {
        let [along, across] = reference.first;
        let jacobian = along.cross(across);
        let inverse = (V::one() / jacobian).only(jacobian.abs().positive());
        for k in 0..3 {
            let ideal = reference.second[k];
            let image = self.first[0] * ideal.cross(across) + self.first[1] * along.cross(ideal);
            self.second[k] = self.second[k] - image * inverse;
        }
    }
}

/// `(x_i . x_jj, x_j . x_ii) / (|x_i|^2 + |x_j|^2)`.
#[inline(always)]
fn straight_lines<V: Real>(Differences { first: [along, across], second }: Differences<V>) -> [V; 4] {
    let squares = along.dot(along) + across.dot(across);
    let inverse = (V::one() / squares).only(squares.positive());
    [along.dot(second[1]) * inverse, across.dot(second[0]) * inverse, V::zero(), V::zero()]
}

/// `(|x_j|^2 x_ii - 2 (x_i . x_j) x_ij + |x_i|^2 x_jj) / (|x_i|^2 + |x_j|^2)`, resolved along `x_i` and `x_j`.
#[inline(always)]
fn winslow<V: Real>(Differences { first: [along, across], second }: Differences<V>) -> [V; 4] {
    let inverse = V::one() / (along.dot(along) + across.dot(across));
    let weights = [across.dot(across) * inverse, along.dot(along) * inverse];
    let residual =
        second[0] * weights[0] + second[1] * weights[1] - second[2] * (along.dot(across) * inverse * 2.0);
    let jacobian = along.cross(across);
    let most = V::splat(MAX_RESIDUAL);
    let regular = jacobian.abs().positive();
    [
        (residual.cross(across) / jacobian).within(-most, most).only(regular),
        (along.cross(residual) / jacobian).within(-most, most).only(regular),
        weights[0].only(regular),
        weights[1].only(regular),
    ]
}
