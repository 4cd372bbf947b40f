//! How far a grid's cell sizes are from what the monitor asks for.
//!
//! The monitor is a fixed field in space: the bilinear interpolant of its values on the input grid's nodes.

use super::block::OwnedBlock;
use super::flow::strain;
use super::grid::{NodeTable, corners, point, points};
use super::monitor::{around, check_monitor};
use crate::arrays::strided::Reader;
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction, Running};
use crate::base::lanes::{Mask, Real, load_some, store_some};
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::base::simd::with_lanes;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;

/// The field of the input grid's records that holds the monitor.
const MONITOR: usize = 2;

/// A search ends on a step below this many cells. The error left is of the order of its square.
const SEARCH_TOLERANCE: f64 = 0.01;

/// A search that has not ended by now has a guess that is good enough for reading a monitor.
const MAX_SEARCH_STEPS: usize = 24;

/// A moved grid's records end with the node's place in the input grid.
#[inline(always)]
pub(super) fn place_in_input<V: Real>(record: [V; 4]) -> [V; 2] {
    [record[2], record[3]]
}

/// Checks the monitor, and gives each node of `input` the mean of its cells, scaled to at most one.
/// Returns its [`roughness`].
pub(super) fn read_monitor(
    input: &mut NodeTable,
    monitor: Reader,
    block: &OwnedBlock,
    scratch: &mut [f64],
    exec: &mut Exec,
) -> Result<f64> {
    let [nx, ny] = block.cells;
    let range = exec.try_rows(scratch.chunks_exact_mut(nx), |j, row| {
        monitor.read_row([block.origin[0], j + block.origin[1]], row);
        let mut most = 0.0;
        for (i, &value) in row.iter().enumerate() {
            check_monitor(value, || block.label(i, j))?;
            most = value.at_least(most);
        }
        Ok(Reduction { most, ..Reduction::NONE })
    })?;
    let scale = 0.25 / range.most.max(f64::MIN_POSITIVE);
    exec.rows(input.rows_mut(), |j, records| {
        let [below, above] = [j.max(1) - 1, j.min(ny - 1)].map(|j| &scratch[j * nx..][..nx]);
        let column = |i: usize| below[i] * scale + above[i] * scale;
        let mut left = column(0);
        for (i, record) in records.iter_mut().enumerate() {
            let right = column(i.min(nx - 1));
            record[MONITOR] = left + right;
            left = right;
        }
        Reduction::NONE
    })?;
    roughness(scratch, nx, exec)
}

/// The places in `grid` of some points, by Newton's method from a guess, walking a cell at a time.
/// A point outside the grid is given a place on the boundary nearby.
#[inline(always)]
pub(super) fn locate<V: Gather>(
    grid: &NodeTable,
    target: Point<V>,
    guess: [V; 2],
    active: V::Mask,
) -> [V; 2] {
    let mut place = grid.confine(guess);
    let mut searching = active;
    for _ in 0..MAX_SEARCH_STEPS {
        let cell = grid.cell_at(place, true);
        cell.fetch_next_row();
        let [a, b, c, d] = points([cell.corner(0), cell.corner(1), cell.corner(3), cell.corner(2)]);
        let [s, t] = cell.fraction;
        let twist = (c - d) - (b - a);
        let along = (b - a) + twist * t;
        let across = (d - a) + twist * s;
        let miss = (target - a) - (b - a) * s - across * t;
        let jacobian = along.cross(across);
        let inverse = (V::one() / jacobian).only(jacobian.abs().positive());
        // A cell's bilinear map is a poor guide far outside it, so a step ends within a quarter of a cell.
        let low = V::splat(-0.25);
        let high = V::splat(1.25);
        let next = grid.confine([
            cell.low[0] + (s + miss.cross(across) * inverse).within(low, high),
            cell.low[1] + (t + along.cross(miss) * inverse).within(low, high),
        ]);
        let step = (next[0] - place[0]).abs().at_least((next[1] - place[1]).abs());
        // Lanes that have converged do not move, so that no result depends on the vector's width.
        place = [V::select(searching, next[0], place[0]), V::select(searching, next[1], place[1])];
        searching = searching & V::splat(SEARCH_TOLERANCE).lt(step);
        if !searching.any() {
            break;
        }
    }
    place
}

/// How far a grid's cells are from their target sizes. A cell's error is the distance of its density from one.
#[derive(Clone, Copy, Default)]
pub(super) struct SizeError {
    pub rms: f64,
    /// The largest [`strain`] of any cell.
    pub strain: f64,
}

/// The cells to be measured: those of `moved`, or of `input` itself.
#[derive(Clone, Copy)]
pub(super) struct Sizes<'a> {
    pub input: &'a NodeTable,
    pub moved: Option<&'a NodeTable>,
    /// The grid that sizes are relative to.
    pub reference: Option<&'a NodeTable>,
    /// The radial coordinate, if sizes are r-z volumes.
    pub radius: Option<usize>,
    /// Whether the monitor is so well resolved that its value at a cell's centre will do for its mean.
    pub resolved: bool,
}

impl Sizes<'_> {
    /// Sets `density` to the number of cells that each cell should become: its size times the monitor,
    /// scaled to a mean of one.
    pub fn measure(&self, density: &mut [f64], exec: &mut Exec) -> Result<SizeError> {
        let nx = self.input.cells()[0];
        let count = density.len() as f64;
        let simd = exec.simd;
        let total = exec
            .rows(density.chunks_exact_mut(nx), |j, row| with_lanes!(simd, V => self.weigh::<V>(j, row)))?;
        let mean = total.sum / count;
        let errors = exec
            .rows(density.chunks_exact_mut(nx), |_, row| with_lanes!(simd, V => normalise::<V>(row, mean)))?;
        Ok(SizeError { rms: (errors.sum / count).sqrt(), strain: errors.most })
    }

    /// Sets each cell of row `j` to its size times the monitor, and returns their sum.
    fn weigh<V: Gather>(&self, j: usize, row: &mut [f64]) -> Reduction {
        kernel!(V, || {
            let mut total = Running::new(row.len());
            for i in (0..row.len()).step_by(V::LANES) {
                let cell = corners::<V>(self.moved.unwrap_or(self.input), i, j);
                let monitor = match self.moved {
                    Some(_) => self.monitor_over(cell, total.inside(i)),
                    None => (cell[0][MONITOR] + cell[2][MONITOR]) + (cell[1][MONITOR] + cell[3][MONITOR]),
                };
                let mut weight = self.size(cell).abs() * monitor;
                if let Some(reference) = self.reference {
                    weight = weight / self.size(corners::<V>(reference, i, j)).abs();
                }
                total.add(i, weight);
                store_some(weight, &mut row[i..]);
            }
            total.finish()
        })
    }

    /// The area or the r-z volume, times a constant.
    #[inline(always)]
    fn size<V: Real>(&self, cell: [[V; 4]; 4]) -> V {
        let [a, b, c, d] = points(cell);
        let Some(axis) = self.radius else { return (c - a).cross(d - b) };
        let mut corners = [Point::zero(), b - a, c - a, d - a];
        if axis == 1 {
            corners.iter_mut().for_each(|corner| corner.0.swap(0, 1));
        }
        Moments::polygon(&corners, Some(if axis == 0 { a.x } else { a.y })).volume
    }

    /// The sum of the monitor at the centres of a moved cell's four quarters, or its value at the centre.
    #[inline(always)]
    fn monitor_over<V: Gather>(&self, cell: [[V; 4]; 4], active: V::Mask) -> V {
        if self.resolved {
            let mut centre = cell[0];
            for (field, own) in centre.iter_mut().enumerate() {
                *own = ((*own + cell[2][field]) + (cell[1][field] + cell[3][field])) * 0.25;
            }
            return self.input.sample(locate(self.input, point(centre), place_in_input(centre), active))
                [MONITOR];
        }
        let mut places = [[V::zero(); 2]; 4];
        for (k, place) in places.iter_mut().enumerate() {
            let mut centre = cell[k];
            for (field, own) in centre.iter_mut().enumerate() {
                let beside = (cell[(k + 1) % 4][field] - *own) + (cell[(k + 3) % 4][field] - *own);
                *own = *own + (beside * 3.0 + (cell[(k + 2) % 4][field] - *own)) * (1.0 / 16.0);
            }
            *place = locate(self.input, point(centre), place_in_input(centre), active);
        }
        let mut sum = V::zero();
        for place in places {
            sum = sum + self.input.sample(place)[MONITOR];
        }
        sum
    }
}

/// Divides a row by `mean`. Returns the sum of its squared errors, and its largest strain.
fn normalise<V: Real>(row: &mut [f64], mean: f64) -> Reduction {
    kernel!(V, || {
        let mut errors = Running::new(row.len());
        for i in (0..row.len()).step_by(V::LANES) {
            let density = load_some::<V>(&row[i..]) / V::splat(mean);
            errors.add(i, (density - V::one()) * (density - V::one()));
            errors.raise(i, strain(V::one(), density));
            store_some(density, &mut row[i..]);
        }
        errors.finish()
    })
}

/// Sets the source of the deformation's Poisson equation: `1 - density - (3 / 16) d_ii d_jj density`, with the last
/// term only if `amplify`.
///
/// Averaging the flux to the nodes hides much of any pattern that alternates along both axes, so after the
/// first pass most of the error is of that kind. `amplify` makes up for it: no wave is then corrected by
/// more than 1.1 of itself, and the passes converge about twice as fast.
pub(super) fn set_source(
    source: &mut [f64],
    density: &[f64],
    nx: usize,
    amplify: bool,
    exec: &mut Exec,
) -> Result {
    const AMPLIFICATION: f64 = 3.0 / 16.0;
    let second_difference = |[low, own, high]: [f64; 3]| (low - own) + (high - own);
    exec.rows(source.chunks_exact_mut(nx), |j, sources| {
        let rows = around(j, density.len() / nx).map(|j| &density[j * nx..][..nx]);
        sources.iter_mut().zip(rows[1]).for_each(|(source, density)| *source = 1.0 - density);
        if amplify {
            let column = |i: usize| second_difference([rows[0][i], rows[1][i], rows[2][i]]);
            let mut columns = [column(0); 3];
            for (i, source) in sources.iter_mut().enumerate() {
                columns = [columns[1], columns[2], column((i + 1).min(nx - 1))];
                *source -= AMPLIFICATION * second_difference(columns);
            }
        }
        Reduction::NONE
    })?;
    Ok(())
}

/// The root mean square of a positive field's Laplacian in index space, relative to the field.
pub(super) fn roughness(values: &[f64], nx: usize, exec: &mut Exec) -> Result<f64> {
    let ny = values.len() / nx;
    let simd = exec.simd;
    let squares = exec.rows(2..ny.max(2), |_, last| {
        let rows = [last - 2, last - 1, last].map(|j| &values[j * nx..][..nx]);
        with_lanes!(simd, V => squared_laplacians::<V>(rows))
    })?;
    // A strip too narrow to judge is taken to be rough.
    Ok(if nx.min(ny) < 3 { 1.0 } else { (squares.sum / values.len() as f64).sqrt() })
}

fn squared_laplacians<V: Real>([below, own, above]: [&[f64]; 3]) -> Reduction {
    kernel!(V, || {
        let inner = own.len().saturating_sub(2);
        let mut squares = Running::new(inner);
        for i in (0..inner).step_by(V::LANES) {
            let along = load_some::<V>(&own[i..]) + load_some(&own[i + 2..]);
            let across = load_some::<V>(&below[i + 1..]) + load_some(&above[i + 1..]);
            let laplacian = (along + across) / load_some(&own[i + 1..]) - V::splat(4.0);
            squares.add(i, laplacian * laplacian);
        }
        squares.finish()
    })
}
