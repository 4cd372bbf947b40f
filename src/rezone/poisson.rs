//! Poisson's equation on the cell centres of a uniform box, solved directly at any size.
//!
//! Cosine or sine transforms diagonalise every axis but the last, which leaves one tridiagonal system a
//! mode. Neighbouring modes are next to each other in memory and are solved together, so nothing is transposed.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use ndarray::{ArrayViewMut2, Axis};
use rustdct::algorithm::Type2And3ConvertToFft;
use rustdct::rustfft::{self, Fft};
use rustdct::{Dct2, Dct3, Dst2, Dst3, RequiredScratch};

use crate::base::error::Result;
use crate::base::exec::Exec;
use crate::base::lanes::Real;
use crate::base::memory::{TryGrow, check_free_memory, collected};
use crate::base::simd::kernel::kernel;
use crate::base::simd::with_lanes;

/// Modes that are eliminated together: enough to stream, few enough for their pivots to stay in cache.
const BLOCK: usize = 64;

/// A bound on the memory that planning a transform takes, in `f64`s a point.
const PLAN_SIZE: usize = 64;

/// The boundary condition on a side of the box.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SideCondition {
    /// No normal derivative. If every side has this, the source must sum to zero, the power must be one, and the
    /// solution's constant is arbitrary.
    Neumann,
    /// The value is zero.
    Dirichlet,
}

impl SideCondition {
    /// On every side of a box.
    pub fn all_round<const D: usize>(self) -> [[Self; 2]; D] {
        [[self; 2]; D]
    }

    /// The value in a cell beyond the side, over that in the cell within.
    pub fn image(self) -> f64 {
        if self == Self::Neumann { 1.0 } else { -1.0 }
    }
}

/// The operator: the sum over axes of `weights[axis]` times the second difference, applied `power` times.
#[derive(Clone, Copy)]
pub(super) struct Laplacian<const D: usize> {
    pub weights: [f64; D],
    /// By axis, and then low or high.
    pub conditions: [[SideCondition; 2]; D],
    pub power: usize,
}

pub(super) struct Poisson<const D: usize> {
    cells: [usize; D],
    /// For each axis but the last.
    spectra: Vec<Spectrum>,
    /// For each thread.
    scratch: Vec<Vec<f64>>,
}

impl<const D: usize> Poisson<D> {
    pub fn new(cells: [usize; D]) -> Result<Self> {
        let mut spectra = Vec::new();
        for &points in &cells[..D - 1] {
            spectra.try_push(Spectrum::new(points)?)?;
        }
        Ok(Self { cells, spectra, scratch: Vec::new() })
    }

    /// Replaces a source, axis 0 fastest, by the solution.
    pub fn solve(&mut self, values: &mut [f64], operator: Laplacian<D>, exec: &mut Exec) -> Result {
        let layers = self.cells[D - 1];
        let modes = values.len() / layers;
        let scratch_len = self.spectra.iter().map(Spectrum::scratch_len).fold(BLOCK * layers, usize::max);
        self.scratch.try_resize(exec.workers.count(), Vec::new)?;
        self.scratch.iter_mut().try_for_each(|scratch| scratch.try_resize(scratch_len, || 0.0))?;
        let spectra = &self.spectra;
        let simd = exec.simd;

        let transform = |forward| {
            move |scratch: &mut Vec<f64>, layer: &mut [f64]| {
                let mut stride = 1;
                for (spectrum, ends) in spectra.iter().zip(operator.conditions) {
                    spectrum.transform_lines(layer, stride, ends, forward, scratch);
                    stride *= spectrum.points();
                }
                Ok(())
            }
        };
        exec.workers.each_with(&mut self.scratch, values.chunks_exact_mut(modes), transform(true))?;

        let mut grid = ArrayViewMut2::from_shape((layers, modes), &mut *values).expect("a value a cell");
        let blocks = grid.axis_chunks_iter_mut(Axis(1), BLOCK).enumerate();
        // A transform and its inverse multiply by this.
        let round_trip: f64 = spectra.iter().map(|spectrum| spectrum.points() as f64 / 2.0).product();
        exec.workers.each_with(&mut self.scratch, blocks, |pivots, (number, mut block)| {
            let mut shifts = [0.0; BLOCK];
            for (mode, shift) in (number * BLOCK..).zip(&mut shifts) {
                *shift = eigenvalue(spectra, mode, operator) / operator.weights[D - 1];
            }
            for repeat in 0..operator.power {
                let scale = -1.0 / operator.weights[D - 1] / if repeat == 0 { round_trip } else { 1.0 };
                with_lanes!(simd, V => eliminate::<V>(&mut block, &shifts, scale, operator.conditions[D - 1], pivots));
            }
            Ok(())
        })?;

        exec.workers.each_with(&mut self.scratch, values.chunks_exact_mut(modes), transform(false))
    }
}

/// A mode's eigenvalue of minus the operator along the transformed axes: `sum(weight * (2 sin(pi k / 2 n))^2)`.
fn eigenvalue<const D: usize>(spectra: &[Spectrum], mut mode: usize, operator: Laplacian<D>) -> f64 {
    let mut sum = 0.0;
    for (axis, spectrum) in spectra.iter().enumerate() {
        // Each end at which the value is zero adds a quarter wave.
        let lowest = operator.conditions[axis].iter().filter(|&&end| end == SideCondition::Dirichlet).count();
        sum += operator.weights[axis] * spectrum.eigenvalues[2 * (mode % spectrum.points()) + lowest];
        mode /= spectrum.points();
    }
    sum
}

/// Solves `(shift - second difference) w = scale * source` down each column, by Thomas's algorithm.
///
/// A pivot is carried as its excess over one, which is a sum of positive terms. The textbook form would
/// lose the smoothest modes, whose shift is tiny, to cancellation.
///
/// ```text
/// down:  e = excess + shift,  pivot = 1 + e,  excess = e / pivot,  w = (scale * source + w above) / pivot
/// up:    w += w below / pivot
/// ```
fn eliminate<V: Real>(
    block: &mut ArrayViewMut2<f64>,
    shifts: &[f64; BLOCK],
    scale: f64,
    ends: [SideCondition; 2],
    inverse_pivots: &mut [f64],
) {
    kernel!(V, || {
        let layers = block.nrows();
        let width = block.ncols().min(BLOCK);
        let mut excess = [1.0 - ends[0].image(); BLOCK];
        let mut carried = [0.0; BLOCK];
        for (layer, inverses) in inverse_pivots.chunks_exact_mut(BLOCK).take(layers).enumerate() {
            let row = &mut block.row_mut(layer).into_slice().expect("rows are contiguous")[..width];
            let ahead = if layer + 1 < layers { 1.0 } else { 1.0 - ends[1].image() };
            for k in 0..width {
                let own = excess[k] + shifts[k];
                // Only the constant mode between Neumann walls has a zero pivot, and its value is arbitrary.
                inverses[k] = (1.0 / (own + ahead)).only(own + ahead > 0.0);
                excess[k] = own * inverses[k];
                carried[k] = (scale * row[k] + carried[k]) * inverses[k];
                row[k] = carried[k];
            }
        }
        for (layer, inverses) in inverse_pivots.chunks_exact(BLOCK).take(layers - 1).enumerate().rev() {
            let row = &mut block.row_mut(layer).into_slice().expect("rows are contiguous")[..width];
            for k in 0..width {
                carried[k] = row[k] + inverses[k] * carried[k];
                row[k] = carried[k];
            }
        }
    })
}

/// `FftPlanner` would also compile transforms for SSE, a third of its cost, which only processors without AVX or
/// FMA would run.
#[cfg(target_arch = "x86_64")]
fn plan_fft(points: usize) -> Arc<dyn Fft<f64>> {
    match rustfft::FftPlannerAvx::new() {
        Ok(mut planner) => planner.plan_fft_forward(points),
        Err(()) => rustfft::FftPlannerScalar::new().plan_fft_forward(points),
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn plan_fft(points: usize) -> Arc<dyn Fft<f64>> {
    rustfft::FftPlanner::new().plan_fft_forward(points)
}

/// The transforms and eigenvalues of one axis.
struct Spectrum {
    plan: Type2And3ConvertToFft<f64>,
    /// For a line and its mirror image together.
    doubled_plan: Type2And3ConvertToFft<f64>,
    /// Of minus the second difference, for `0..=2 * points` quarter waves.
    eigenvalues: Vec<f64>,
}

impl Spectrum {
    fn new(points: usize) -> Result<Self> {
        // The planner would abort if memory ran out, so see first that there is enough.
        check_free_memory(PLAN_SIZE * 3 * points * size_of::<f64>())?;
        // `rustdct`'s own planner picks scalar code for powers of two; the FFT is vectorised.
        let [plan, doubled_plan] = [points, 2 * points].map(|len| Type2And3ConvertToFft::new(plan_fft(len)));
        let eigenvalue = |waves: usize| (2.0 * (FRAC_PI_4 * waves as f64 / points as f64).sin()).powi(2);
        Ok(Self { plan, doubled_plan, eigenvalues: collected((0..2 * points + 1).map(eigenvalue))? })
    }

    fn points(&self) -> usize {
        self.eigenvalues.len() / 2
    }

    fn scratch_len(&self) -> usize {
        let doubled = 2 * self.points() + self.doubled_plan.get_scratch_len();
        self.points() + self.plan.get_scratch_len().max(doubled)
    }

    /// Transforms every line of `values` whose points are `stride` apart.
    fn transform_lines(
        &self,
        values: &mut [f64],
        stride: usize,
        ends: [SideCondition; 2],
        forward: bool,
        scratch: &mut [f64],
    ) {
        let (line, scratch) = scratch.split_at_mut(self.points());
        let mut transform = |line: &mut [f64]| match (ends[0], forward) {
            _ if ends[0] != ends[1] => self.transform_mixed(line, ends[0], forward, scratch),
            (SideCondition::Neumann, true) => self.plan.process_dct2_with_scratch(line, scratch),
            (SideCondition::Neumann, false) => self.plan.process_dct3_with_scratch(line, scratch),
            (SideCondition::Dirichlet, true) => self.plan.process_dst2_with_scratch(line, scratch),
            (SideCondition::Dirichlet, false) => self.plan.process_dst3_with_scratch(line, scratch),
        };
        for lines in values.chunks_exact_mut(stride * self.points()) {
            if stride == 1 {
                transform(lines);
                continue;
            }
            for first in 0..stride {
                line.iter_mut().zip(lines[first..].iter().step_by(stride)).for_each(|(to, from)| *to = *from);
                transform(line);
                lines[first..].iter_mut().step_by(stride).zip(&*line).for_each(|(to, from)| *to = *from);
            }
        }
    }

    /// For a line with a different condition at each end. Joined to its mirror image at the Neumann end, it is zero
    /// at both ends, and has only every other sine: those that are even about the middle.
    fn transform_mixed(&self, line: &mut [f64], low_end: SideCondition, forward: bool, scratch: &mut [f64]) {
        let points = line.len();
        let (doubled, scratch) = scratch.split_at_mut(2 * points);
        let start = if low_end == SideCondition::Dirichlet { 0 } else { points };
        if forward {
            for (k, value) in (start..).zip(&*line) {
                doubled[k] = 0.5 * value;
                doubled[2 * points - 1 - k] = 0.5 * value;
            }
            self.doubled_plan.process_dst2_with_scratch(doubled, scratch);
            line.iter_mut().zip(doubled.iter().step_by(2)).for_each(|(to, from)| *to = *from);
        } else {
            doubled.chunks_exact_mut(2).zip(&*line).for_each(|(to, from)| to.copy_from_slice(&[*from, 0.0]));
            self.doubled_plan.process_dst3_with_scratch(doubled, scratch);
            line.copy_from_slice(&doubled[start..][..points]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arrays::indices::unflatten;
    use crate::base::simd::Available;

    fn apply<const D: usize>(values: &[f64], cells: [usize; D], operator: Laplacian<D>) -> Vec<f64> {
        let along = |cell: usize, axis: usize| {
            let index = unflatten(cell, cells)[axis];
            let stride = cells[..axis].iter().product::<usize>();
            let [low, high] = operator.conditions[axis].map(SideCondition::image);
            let before = if index > 0 { values[cell - stride] } else { low * values[cell] };
            let after = if index + 1 < cells[axis] { values[cell + stride] } else { high * values[cell] };
            operator.weights[axis] * (before - 2.0 * values[cell] + after)
        };
        (0..values.len()).map(|cell| (0..D).map(|axis| along(cell, axis)).sum()).collect()
    }

    fn check<const D: usize>(cells: [usize; D], weights: [f64; D]) {
        let mut random = fastrand::Rng::with_seed(3);
        let exact: Vec<f64> = (0..cells.iter().product()).map(|_: usize| random.f64()).collect();
        for (sides, power) in (0..1 << (2 * D)).flat_map(|sides| [(sides, 1), (sides, 2)]) {
            if (sides, power) == (0, 2) {
                continue;
            }
            let condition = |bit: usize| [SideCondition::Neumann, SideCondition::Dirichlet][sides >> bit & 1];
            let conditions = std::array::from_fn(|axis| [condition(2 * axis), condition(2 * axis + 1)]);
            let operator = Laplacian { weights, conditions, power };
            let source_of = |values: &[f64]| {
                (0..power).fold(values.to_vec(), |values, _| apply(&values, cells, operator))
            };
            let mut values = source_of(&exact);
            let workers = &mut Default::default();
            let reductions = &mut Vec::new();
            let exec = &mut Exec { workers, simd: Available::best(), reductions };
            Poisson::new(cells).unwrap().solve(&mut values, operator, exec).unwrap();
            for (found, source) in source_of(&values).iter().zip(source_of(&exact)) {
                assert!((found - source).abs() < 1e-12, "{cells:?}: a source of {found} for {source}");
            }
            // Squared, and with a quarter wave on 131 cells, the condition number is 1e10. Only the residual is small.
            if power == 2 && conditions.iter().any(|[low, high]| low != high) {
                continue;
            }
            let constant = if sides == 0 { values[0] - exact[0] } else { 0.0 };
            for (found, exact) in values.iter().zip(&exact) {
                assert!((found - constant - exact).abs() < 1e-9, "{cells:?}: {found} for {exact}");
            }
        }
    }

    #[test]
    fn the_solver_inverts_the_stencil_at_any_size() {
        for cells in [[1, 1], [1, 6], [7, 1], [2, 2], [16, 9], [131, 12], [5, 97]] {
            check(cells, [0.7, 1.9]);
        }
        for cells in [[1, 1, 1], [4, 1, 3], [11, 13, 6]] {
            check(cells, [1.0, 0.3, 2.0]);
        }
    }
}
