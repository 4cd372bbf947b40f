//! Turns the residuals at nodes into a smoothing step: a flux in index space that joins the deformation's.
//!
//! Following the residuals locally, as a Jacobi iteration does, removes roughness, but would need n^2 iterations to
//! unwind a twist as wide as the grid. So the step includes the displacement whose Laplacian cancels the
//! residuals, which relaxes all scales at once. When a monitor sets the sizes, only that displacement's part without
//! divergence is taken: the curl of a stream function, which changes shapes and keeps sizes.

use super::flow::DENSITY;
use super::poisson::{Laplacian, Poisson, SideCondition};
use super::residuals::WEIGHT;
use super::sides::{GridSide, Sides};
use super::table::Table;
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction};
use crate::base::lanes::Real;
use crate::base::memory::filled;

/// The share of the residual that is followed locally. The shortest wave is then damped by at most 0.8 of
/// itself, and by at most 1.8 with the rest of the step, short of the 2 that would make it grow.
const LOCAL_STEP: f64 = 0.2;

/// The same without a monitor, where the rest of the step leaves the shortest wave alone. It is damped by at most 1.5.
const WINSLOW_LOCAL_STEP: f64 = 0.375;

/// The part of the residuals that would only respace whole grid lines, for each line of constant i and of
/// constant j. It is left to the local step, so that graded and polar grids keep their grading, much as
/// with the control functions of elliptic grid generators.
pub(super) struct Grading([Vec<LineMean>; 2]);

#[derive(Clone, Copy)]
struct LineMean {
    /// The sum of the residuals, until [`Grading::measure`] divides it by the weight.
    residual: f64,
    weight: f64,
}

impl LineMean {
    const ZERO: Self = Self { residual: 0.0, weight: 0.0 };
}

impl Grading {
    pub fn new([nx, ny]: [usize; 2]) -> Result<Self> {
        Ok(Self([filled(nx + 1, LineMean::ZERO)?, filled(ny + 1, LineMean::ZERO)?]))
    }

    /// Finds each line's mean residual per unit weight. The residuals of fixed nodes must not yet be zeroed:
    /// they cancel those nodes' effect on their neighbours' residuals, which is not grading.
    pub fn measure(&mut self, residuals: &mut Table<2>, sides: &Sides) {
        self.clear();
        let cells = residuals.cells();
        for j in 0..=cells[1] {
            for (i, record) in residuals.row(j).iter().enumerate() {
                for (axis, line, along) in [(0, i, j), (1, j, i)] {
                    let share = if along == 0 || along == cells[1 - axis] { 0.5 } else { 1.0 };
                    let LineMean { residual, weight } = &mut self.0[axis][line];
                    *residual += share * record[axis];
                    *weight += share * record[WEIGHT + axis];
                }
            }
        }
        for line in self.0.iter_mut().flatten() {
            line.residual = (line.residual / line.weight).only(line.weight > 0.0);
        }
        self.spare_fixed_lines(residuals, sides);
    }

    /// Takes the grading out of the local step too, for lines that end on a fixed side: that side's nodes
    /// keep their spacing, and evening out the rest would shear the cells between.
    fn spare_fixed_lines(&mut self, residuals: &mut Table<2>, sides: &Sides) {
        for axis in (0..2).filter(|&axis| sides.iter().any(|side| side.along() == axis && side.is_fixed())) {
            for (j, records) in residuals.rows_mut().enumerate() {
                for (i, record) in records.iter_mut().enumerate() {
                    record[axis] -= record[WEIGHT + axis] * self.0[axis][[i, j][axis]].residual;
                }
            }
            self.0[axis].fill(LineMean::ZERO);
        }
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(|lines| lines.fill(LineMean::ZERO));
    }
}

/// A smoothing step.
#[derive(Clone, Copy)]
pub(super) struct Smoothing<'a> {
    pub residuals: &'a Table<2>,
    pub grading: &'a Grading,
    /// From 0 to 1.
    pub strength: f64,
}

impl Smoothing<'_> {
    /// Sets `flow` to the whole step, which changes sizes as well as shapes. `cells` is scratch, a value a cell.
    ///
    /// Each component solves `Laplacian step = -residual`, and is zero on the sides that it crosses. Along a held
    /// side it is best left to slip and stopped afterwards, which is kinder to the cells there. But that lengthens
    /// the step by the square of the side's length over the grid's width, so on a long side it is zero too.
    pub fn fill(
        &self,
        flow: &mut Table<2>,
        sides: &Sides,
        cells: &mut [f64],
        poisson: &mut Poisson<2>,
        exec: &mut Exec,
    ) -> Result {
        let extent = flow.cells();
        let is_long = |side: &GridSide| extent[side.along()] > extent[side.across];
        let slips = |side: &&GridSide| !(side.is_held() && is_long(side));
        for axis in 0..2 {
            let mut conditions = SideCondition::Dirichlet.all_round();
            for side in sides.iter().filter(slips).filter(|side| side.along() == axis) {
                conditions[side.across][side.end] = SideCondition::Neumann;
            }
            self.set_source(cells, axis, exec)?;
            poisson.solve(cells, Laplacian { weights: [1.0; 2], conditions, power: 1 }, exec)?;
            self.set_component(flow, axis, cells, conditions, exec)?;
        }
        if sides.iter().filter(slips).any(GridSide::is_held) {
            stop_slip(flow, sides, cells, poisson, exec)?;
        }
        Ok(())
    }

    /// Sets each cell to minus the mean over its corners of the residual along `axis`, less the grading.
    fn set_source(&self, cells: &mut [f64], axis: usize, exec: &mut Exec) -> Result {
        let lines = &self.grading.0[axis];
        exec.rows(cells.chunks_exact_mut(self.residuals.cells()[0]), |j, row| {
            let [below, above] = [j, j + 1].map(|j| self.residuals.row(j));
            let column = |i: usize| {
                let [low, high] = if axis == 0 { [i, i] } else { [j, j + 1] };
                (below[i][axis] - below[i][WEIGHT + axis] * lines[low].residual)
                    + (above[i][axis] - above[i][WEIGHT + axis] * lines[high].residual)
            };
            let mut left = column(0);
            for (i, cell) in row.iter_mut().enumerate() {
                let right = column(i + 1);
                *cell = (left + right) * (-0.25 * self.strength);
                left = right;
            }
            Reduction::NONE
        })?;
        Ok(())
    }

    /// Sets the flux along `axis` to the mean of the cells at each node, plus the local step.
    fn set_component(
        &self,
        flow: &mut Table<2>,
        axis: usize,
        cells: &[f64],
        conditions: [[SideCondition; 2]; 2],
        exec: &mut Exec,
    ) -> Result {
        let [nx, ny] = flow.cells();
        let [[west, east], [south, north]] = conditions.map(|ends| ends.map(SideCondition::image));
        exec.rows(flow.rows_mut(), |j, records| {
            let [below, above] = [j.max(1) - 1, j.min(ny - 1)].map(|j| &cells[j * nx..][..nx]);
            let under = if j == 0 { south } else { 1.0 };
            let over = if j == ny { north } else { 1.0 };
            let column = |i: usize| under * below[i] + over * above[i];
            let mut left = west * column(0);
            for (i, (record, residual)) in records.iter_mut().zip(self.residuals.row(j)).enumerate() {
                let right = if i < nx { column(i) } else { east * left };
                record[axis] = 0.25 * (left + right) + WINSLOW_LOCAL_STEP * self.strength * residual[axis];
                record[DENSITY] = 1.0;
                left = right;
            }
            Reduction::NONE
        })?;
        Ok(())
    }

    /// Solves `Laplacian^2 stream = curl residual`, and adds its curl and the local step to `flow`.
    /// `stream` is scratch, a value a cell.
    pub fn add_to(
        &self,
        flow: &mut Table<2>,
        stream: &mut [f64],
        poisson: &mut Poisson<2>,
        exec: &mut Exec,
    ) -> Result {
        self.set_curl(stream, exec)?;
        let conditions = SideCondition::Dirichlet.all_round();
        poisson.solve(stream, Laplacian { weights: [1.0; 2], conditions, power: 2 }, exec)?;
        add_curl(flow, stream, Some((self.residuals, LOCAL_STEP * self.strength)), exec)
    }

    /// Sets each cell to the curl of the residuals.
    fn set_curl(&self, cells: &mut [f64], exec: &mut Exec) -> Result {
        exec.rows(cells.chunks_exact_mut(self.residuals.cells()[0]), |j, row| {
            let [below, above] = [j, j + 1].map(|j| self.residuals.row(j));
            // Over the edge in column `i`: the difference of the residual along i, and the sum of that along j.
            let edge = |i: usize| [above[i][0] - below[i][0], above[i][1] + below[i][1]];
            let mut left = edge(0);
            for (i, cell) in row.iter_mut().enumerate() {
                let right = edge(i + 1);
                *cell = ((right[1] - left[1]) - (right[0] + left[0])) * (0.5 * self.strength);
                left = right;
            }
            Reduction::NONE
        })?;
        Ok(())
    }
}

/// Adds to the flux the curl of a per-cell stream function that is zero on the sides, and a share of the residuals.
fn add_curl(
    flow: &mut Table<2>,
    stream: &[f64],
    residuals: Option<(&Table<2>, f64)>,
    exec: &mut Exec,
) -> Result {
    let [nx, ny] = flow.cells();
    exec.rows(flow.rows_mut(), |j, records| {
        let [below, above] = [j.max(1) - 1, j.min(ny - 1)].map(|j| &stream[j * nx..][..nx]);
        let [under, over] = [j == 0, j == ny].map(|beyond| if beyond { -0.5 } else { 0.5 });
        let column = |i: usize| [over * above[i] - under * below[i], over * above[i] + under * below[i]];
        let residuals = residuals.map(|(residuals, share)| (residuals.row(j), share));
        let mut left = column(0).map(|value| -value);
        for (i, record) in records.iter_mut().enumerate() {
            let right = if i < nx { column(i) } else { left.map(|value| -value) };
            let [u, v] = residuals.map_or([0.0; 2], |(row, share)| [row[i][0] * share, row[i][1] * share]);
            record[0] += (left[0] + right[0]) + u;
            record[1] += (left[1] - right[1]) + v;
            left = right;
        }
        Reduction::NONE
    })?;
    Ok(())
}

/// Stops the flux at the nodes that stay without changing its divergence, so that sizes still come out right.
///
/// Merely pinning those nodes would put all the shear into one layer of cells. The stream function that is
/// added is the distance to the sides times a harmonic function, which spreads it as a viscous flow would.
pub(super) fn stop_slip(
    flow: &mut Table<2>,
    sides: &Sides,
    stream: &mut [f64],
    poisson: &mut Poisson<2>,
    exec: &mut Exec,
) -> Result {
    let [nx, ny] = flow.cells();
    stream.fill(0.0);
    // A value on a side enters the equation of the cell beside it as minus twice itself.
    for side in sides.iter().filter(|side| side.is_held()) {
        let sign = if side.across == side.end { -1.0 } else { 1.0 };
        for stretch in side.stretches() {
            let slip = slip(flow, side, stretch);
            for k in stretch[0]..stretch[1] {
                let [i, j] = side.cell(k);
                stream[j * nx + i] += sign * (slip(k) + slip(k + 1));
            }
        }
    }
    let conditions = SideCondition::Dirichlet.all_round();
    poisson.solve(stream, Laplacian { weights: [1.0; 2], conditions, power: 1 }, exec)?;
    let nearness =
        |index: usize, count: usize| 1.0 / (index as f64 + 0.5) + 1.0 / ((count - index) as f64 - 0.5);
    exec.rows(stream.chunks_exact_mut(nx), |j, row| {
        row.iter_mut().enumerate().for_each(|(i, value)| *value /= nearness(i, nx).hypot(nearness(j, ny)));
        Reduction::NONE
    })?;
    add_curl(flow, stream, None, exec)?;
    // That leaves a little slip, which is taken out of the sides alone.
    for side in sides.iter().filter(|side| side.is_held()) {
        for stretch in side.stretches() {
            let slip = slip(flow, side, stretch);
            (stretch[0] + 1..stretch[1]).for_each(|k| flow.at_mut(side.node(k))[side.along()] -= slip(k));
        }
    }
    sides.hold(flow, 2);
    Ok(())
}

/// The flux to be stopped at each node of a stretch: all of it at the ends, and linear in between.
fn slip(flow: &Table<2>, side: &GridSide, [first, last]: [usize; 2]) -> impl Fn(usize) -> f64 + use<> {
    let [start, end] = [first, last].map(|k| flow.at(side.node(k))[side.along()]);
    move |k| {
        let share = (k - first) as f64 / (last - first) as f64;
        (1.0 - share) * start + share * end
    }
}
