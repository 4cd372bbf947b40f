//! Monitors: the rule that they obey, and builders from a field and from a signed distance.

use ndarray::{ArrayRef, Dimension};

use super::grid::{NodeTable, ScaledGrid, corners, points};
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::{Result, ensure, fail, text};
use crate::base::exec::{Exec, Reduction};
use crate::base::memory::TryGrow;
use crate::geometry::point::Point;

/// Refuses a value that is not positive and finite. `cell` gives the host's indices for the message.
#[inline]
pub(super) fn check_monitor<const D: usize>(value: f64, cell: impl FnOnce() -> [usize; D]) -> Result {
    if value > 0.0 && value.is_finite() {
        return Ok(());
    }
    let list = text!("{:?}", cell());
    let cell = list.trim_matches(['[', ']']);
    ensure!(value.is_finite(), NotFinite, "monitor is {value} in cell ({cell})");
    fail!(BadValue, "monitor is {value} in cell ({cell}); it must be positive")
}

/// Builds a monitor that refines around an interface, from the signed `distance` to it.
///
/// Cells on the interface are `refinement` times smaller than those more than `width` away, and the size
/// is linear in between. The arrays may have any dimension.
pub fn monitor_from_distance<D: Dimension>(
    distance: &ArrayRef<f64, D>,
    width: f64,
    refinement: f64,
    monitor: &mut ArrayRef<f64, D>,
) -> Result {
    let given = monitor.shape();
    let expected = distance.shape();
    ensure!(given == expected, BadSize, "monitor has shape {given:?}, but distance has shape {expected:?}");
    let ramp = Ramp::new(width, refinement, distance.iter().copied())?;
    monitor.zip_mut_with(distance, |monitor, &distance| *monitor = ramp.monitor(distance));
    Ok(())
}

/// The monitor as a function of distance.
pub(crate) struct Ramp {
    width: f64,
    refinement: f64,
}

impl Ramp {
    /// Checks the arguments of [`monitor_from_distance`]. An infinite distance is merely far.
    pub fn new(width: f64, refinement: f64, mut distances: impl Iterator<Item = f64>) -> Result<Self> {
        for (name, value) in [("width", width), ("refinement", refinement)] {
            ensure!(
                value.is_normal() && value > 0.0,
                BadOption,
                "{name} is {value}; it must be positive and finite"
            );
        }
        if let Some(element) = distances.position(f64::is_nan) {
            fail!(NotFinite, "distance is NaN at element {element}, counting from 0");
        }
        Ok(Self { width, refinement })
    }

    pub fn monitor(&self, distance: f64) -> f64 {
        let far = (distance.abs() / self.width).min(1.0);
        1.0 / (far + (1.0 - far) / self.refinement)
    }
}

/// The recipe for a monitor from a field z: `1 + value |z| + gradient |grad z| + curvature |Laplacian z|`.
///
/// The weights start at zero, and carry the units that make each term a pure number.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[must_use]
pub struct FieldMonitor {
    value: f64,
    gradient: f64,
    curvature: f64,
    spread: usize,
}

impl FieldMonitor {
    /// Sets the weight of the field's magnitude.
    pub fn value(self, value: f64) -> Self {
        Self { value, ..self }
    }

    /// Sets the weight of the gradient's length.
    pub fn gradient(self, gradient: f64) -> Self {
        Self { gradient, ..self }
    }

    /// Sets the weight of the Laplacian's magnitude.
    pub fn curvature(self, curvature: f64) -> Self {
        Self { curvature, ..self }
    }

    /// Sets how many times the monitor is averaged from cells to nodes and back, which grades the grid.
    pub fn spread(self, spread: usize) -> Self {
        Self { spread, ..self }
    }

    fn check(&self) -> Result {
        for (name, weight) in
            [("value", self.value), ("gradient", self.gradient), ("curvature", self.curvature)]
        {
            ensure!(
                weight >= 0.0 && weight.is_finite(),
                BadOption,
                "the {name} weight is {weight}; it must be finite and not negative"
            );
        }
        Ok(())
    }

    /// Writes the monitor for `field` to `out`.
    pub(super) fn build(
        &self,
        grid: ScaledGrid,
        field: Reader,
        out: Writer,
        buffers: &mut MonitorBuffers,
        exec: &mut Exec,
    ) -> Result {
        self.check()?;
        let ScaledGrid { nodes: grid, block, scale } = grid;
        let [nx, ny] = block.cells;
        let [i0, j0] = block.origin;
        let name = field.name;
        let values = buffers.values.at_least(nx * ny, || 0.0)?;
        let mut monitor = buffers.monitor.at_least(nx * ny, || 0.0)?;
        let centres = buffers.centres.at_least(nx * ny, Point::zero)?;
        let gradients = buffers.gradients.at_least(nx * ny, Point::zero)?;
        each_cell(values, nx, exec, |i, j| {
            let value = field.get([i + i0, j + j0]);
            let [i, j] = block.label(i, j);
            ensure!(value.is_finite(), NotFinite, "{name} is {value} in cell ({i}, {j})");
            Ok(value)
        })?;
        each_cell(centres, nx, exec, |i, j| {
            let [a, b, c, d] = points(corners::<f64>(grid, i, j));
            Ok(((a + c) + (b + d)) * 0.25)
        })?;
        let slope = |i, j, value: &dyn Fn(usize) -> f64| gradient(grid, centres, [i, j], value);
        each_cell(gradients, nx, exec, |i, j| Ok(slope(i, j, &|cell| values[cell])))?;
        each_cell(monitor, nx, exec, |i, j| {
            let cell = j * nx + i;
            let [host_i, host_j] = block.label(i, j);
            let mut sum = 1.0 + self.value * values[cell].abs();
            if self.gradient > 0.0 {
                let weighted = gradients[cell] * (self.gradient * scale);
                sum += weighted.dot(weighted).sqrt();
            }
            if self.curvature > 0.0 {
                let laplacian =
                    slope(i, j, &|cell| gradients[cell].x).x + slope(i, j, &|cell| gradients[cell].y).y;
                sum += self.curvature * scale * scale * laplacian.abs();
            }
            ensure!(sum.is_finite(), NotFinite, "{name}: the monitor overflows in cell ({host_i}, {host_j})");
            Ok(sum)
        })?;
        let mut spare = values;
        for _ in 0..self.spread {
            average(monitor, spare, block.cells, exec)?;
            std::mem::swap(&mut monitor, &mut spare);
        }
        for (j, row) in monitor.chunks_exact(nx).enumerate() {
            // SAFETY: the workers are borrowed and idle, and `row` is our own buffer.
            unsafe { out.write_row([i0, j + j0], row) };
        }
        Ok(())
    }
}

/// Each has an element a cell.
#[derive(Default)]
pub(super) struct MonitorBuffers {
    values: Vec<f64>,
    monitor: Vec<f64>,
    centres: Vec<Point>,
    gradients: Vec<Point>,
}

/// Applies the weights (1, 2, 1) / 4 along each axis.
fn average(from: &[f64], to: &mut [f64], [nx, ny]: [usize; 2], exec: &mut Exec) -> Result {
    let mean = |[low, own, high]: [f64; 3]| 0.5 * own + (0.25 * low + 0.25 * high);
    each_cell(to, nx, exec, |i, j| {
        let along_i = |j: usize| mean(around(i, nx).map(|i| from[j * nx + i]));
        Ok(mean(around(j, ny).map(along_i)))
    })
}

/// Sets each cell to `value(i, j)`.
fn each_cell<T: Send>(
    cells: &mut [T],
    nx: usize,
    exec: &mut Exec,
    value: impl Fn(usize, usize) -> Result<T> + Sync,
) -> Result {
    exec.try_rows(cells.chunks_exact_mut(nx), |j, row| {
        for (i, cell) in row.iter_mut().enumerate() {
            *cell = value(i, j)?;
        }
        Ok(Reduction::NONE)
    })?;
    Ok(())
}

/// An index and its neighbours, where an end is its own neighbour.
pub(super) fn around(index: usize, count: usize) -> [usize; 3] {
    [index.max(1) - 1, index, (index + 1).min(count - 1)]
}

/// The gradient that matches the differences across a cell along i and j. It is exact for a linear field.
#[inline]
fn gradient(grid: &NodeTable, centres: &[Point], [i, j]: [usize; 2], value: impl Fn(usize) -> f64) -> Point {
    let [nx, ny] = grid.cells();
    let [west, _, east] = around(i, nx);
    let [south, _, north] = around(j, ny);
    let [west, east, south, north] = [j * nx + west, j * nx + east, south * nx + i, north * nx + i];
    let mut along = centres[east] - centres[west];
    let mut across = centres[north] - centres[south];
    if nx == 1 || ny == 1 {
        // With no neighbour along an axis, the field is taken to be constant across the cell.
        let [a, b, c, d] = points(corners::<f64>(grid, i, j));
        along = if nx == 1 { (b - a) + (c - d) } else { along };
        across = if ny == 1 { (d - a) + (c - b) } else { across };
    }
    let jacobian = along.cross(across);
    let normal = across * (value(east) - value(west)) - along * (value(north) - value(south));
    normal.outward() * if jacobian == 0.0 { 0.0 } else { 1.0 / jacobian }
}
