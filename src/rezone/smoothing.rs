//! Turns the residuals at nodes into a smoothing step: a flux in index space that joins the deformation's.
//!
//! Following the residuals locally, as a Jacobi iteration does, removes roughness, but would need n^2 iterations to
//! unwind a twist as wide as the grid. So the step includes the displacement whose Laplacian cancels the
//! residuals, which relaxes all scales at once. It has two parts: the curl of a stream function, which changes
//! shapes and keeps sizes, and the gradient of a potential, which is left out when a monitor sets the sizes.

use super::block::OwnedBlock;
use super::poisson::{Laplacian, Poisson, SideCondition};
use super::residuals::WEIGHT;
use super::table::Table;
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction};
use crate::base::lanes::Real;
use crate::base::memory::filled;

/// The share of the residual that is followed locally. The shortest wave is then damped by at most 0.8 of
/// itself, and by at most 1.8 with the rest of the step, short of the 2 that would make it grow.
const LOCAL_STEP: f64 = 0.2;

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
    pub fn measure(&mut self, residuals: &mut Table<2>, block: &OwnedBlock) {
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
        self.spare_fixed_lines(residuals, block);
    }

    /// Takes the grading out of the local step too, for lines that end on a fixed side: that side's nodes
    /// keep their spacing, and evening out the rest would shear the cells between.
    fn spare_fixed_lines(&mut self, residuals: &mut Table<2>, block: &OwnedBlock) {
        for axis in (0..2).filter(|axis| block.fixed[1 - axis].contains(&true)) {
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
    /// Solves `Laplacian^2 potential = -div residual`. The potential's gradient is the step's change of sizes.
    pub fn find_potential(&self, potential: &mut [f64], poisson: &mut Poisson<2>, exec: &mut Exec) -> Result {
        self.differentiate(potential, exec, |along_i, along_j| -(along_i[0] + along_j[1]))?;
        poisson.solve(
            potential,
            Laplacian { weights: [1.0; 2], condition: SideCondition::Neumann, power: 2 },
            exec,
        )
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
        self.differentiate(stream, exec, |along_i, along_j| along_i[1] - along_j[0])?;
        poisson.solve(
            stream,
            Laplacian { weights: [1.0; 2], condition: SideCondition::Dirichlet, power: 2 },
            exec,
        )?;
        add_curl(flow, stream, Some((self.residuals, LOCAL_STEP * self.strength)), exec)
    }

    /// Sets each cell to a combination of the residuals' derivatives along i and j.
    fn differentiate(
        &self,
        cells: &mut [f64],
        exec: &mut Exec,
        combine: impl Fn([f64; 2], [f64; 2]) -> f64 + Sync,
    ) -> Result {
        let [columns, rows] = &self.grading.0;
        exec.rows(cells.chunks_exact_mut(self.residuals.cells()[0]), |j, row| {
            let lines = [j, j + 1].map(|j| (self.residuals.row(j), rows[j].residual));
            // The sum and the difference of the residuals at the ends of the edge in column `i`.
            let edge = |i: usize| {
                let [below, above] = lines.map(|(records, grading)| {
                    let record = records[i];
                    [
                        record[0] - record[WEIGHT] * columns[i].residual,
                        record[1] - record[WEIGHT + 1] * grading,
                    ]
                });
                ([above[0] + below[0], above[1] + below[1]], [above[0] - below[0], above[1] - below[1]])
            };
            let mut left = edge(0);
            for (i, cell) in row.iter_mut().enumerate() {
                let right = edge(i + 1);
                let along_i = [0, 1].map(|k| right.0[k] - left.0[k]);
                let along_j = [0, 1].map(|k| right.1[k] + left.1[k]);
                *cell = combine(along_i, along_j) * (0.5 * self.strength);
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

/// Stops the flux along fixed sides without changing its divergence, so that sizes still come out right.
///
/// Merely pinning those nodes would put all the shear into one layer of cells. The stream function that is
/// added is the distance to the sides times a harmonic function, which spreads it as a viscous flow would.
pub(super) fn stop_slip(
    flow: &mut Table<2>,
    block: &OwnedBlock,
    stream: &mut [f64],
    poisson: &mut Poisson<2>,
    exec: &mut Exec,
) -> Result {
    let [nx, ny] = block.cells;
    stream.fill(0.0);
    // A value on a side enters the equation of the cell beside it as minus twice itself.
    for (end, sign) in [(0, 1.0), (1, -1.0)] {
        for j in (0..ny).filter(|_| block.fixed[0][end]) {
            let slip = flow.row(j)[end * nx][1] + flow.row(j + 1)[end * nx][1];
            stream[j * nx + end * (nx - 1)] -= sign * slip;
        }
        for i in (0..nx).filter(|_| block.fixed[1][end]) {
            let slip = flow.row(end * ny)[i][0] + flow.row(end * ny)[i + 1][0];
            stream[end * (ny - 1) * nx + i] += sign * slip;
        }
    }
    poisson.solve(
        stream,
        Laplacian { weights: [1.0; 2], condition: SideCondition::Dirichlet, power: 1 },
        exec,
    )?;
    let nearness =
        |index: usize, count: usize| 1.0 / (index as f64 + 0.5) + 1.0 / ((count - index) as f64 - 0.5);
    exec.rows(stream.chunks_exact_mut(nx), |j, row| {
        row.iter_mut().enumerate().for_each(|(i, value)| *value /= nearness(i, nx).hypot(nearness(j, ny)));
        Reduction::NONE
    })?;
    add_curl(flow, stream, None, exec)?;
    pin(flow, 2, block);
    Ok(())
}

/// Zeroes the first `fields` numbers in the record of every node that cannot move.
pub(super) fn pin(table: &mut Table<2>, fields: usize, block: &OwnedBlock) {
    for (j, records) in table.rows_mut().enumerate() {
        for i in block.boundary_columns(j).filter(|&i| block.free_axes([i, j]) == [false; 2]) {
            records[i][..fields].fill(0.0);
        }
    }
}
