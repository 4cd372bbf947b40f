//! Fourth-order differences on a curvilinear grid, and a Poisson solver for them.

use ndarray::{Array2, Axis, Zip};

use super::plane::Grid;

/// Weights, times twelve, at an end of a line, next to it, and (centred) everywhere else.
const FIRST: [&[f64]; 3] =
    [&[-25., 48., -36., 16., -3.], &[-3., -10., 18., -6., 1.], &[1., -8., 0., 8., -1.]];
const SECOND: [&[f64]; 3] =
    [&[45., -154., 214., -156., 61., -10.], &[10., -15., -4., 14., -6., 1.], &[-1., 16., -30., 16., -1.]];

/// A derivative along `axis`. `parity` is what reversing a line multiplies it by.
fn difference(field: &Array2<f64>, axis: Axis, weights: [&[f64]; 3], parity: f64) -> Array2<f64> {
    let last = field.len_of(axis) - 1;
    let stride = field.stride_of(axis) as usize;
    let values = field.as_slice().expect("standard layout");
    Array2::from_shape_fn(field.dim(), |(j, i)| {
        let index = [j, i][axis.index()];
        let node = j * field.ncols() + i;
        let depth = index.min(last - index).min(2);
        let terms = weights[depth].iter().enumerate();
        match index + 2 <= last {
            true => terms.map(|(k, w)| w * values[node + k * stride - depth * stride]).sum::<f64>() / 12.0,
            false => {
                terms.map(|(k, w)| w * values[node + depth * stride - k * stride]).sum::<f64>() * parity
                    / 12.0
            }
        }
    })
}

/// The derivatives along i and j.
pub fn slopes(field: &Array2<f64>) -> [Array2<f64>; 2] {
    [Axis(1), Axis(0)].map(|axis| difference(field, axis, FIRST, -1.0))
}

/// The derivatives along i and j, then the second derivatives ii, jj and ij.
fn derivatives(field: &Array2<f64>) -> [Array2<f64>; 5] {
    let [along, across] = slopes(field);
    let mixed = difference(&along, Axis(0), FIRST, -1.0);
    [along, across, difference(field, Axis(1), SECOND, 1.0), difference(field, Axis(0), SECOND, 1.0), mixed]
}

/// What differentiation needs to know at a node.
#[derive(Clone, Copy)]
pub struct Metric {
    /// The gradients of i and j in space.
    pub gradients: [[f64; 2]; 2],
    /// The Laplacian's coefficients of the five [`derivatives`].
    pub laplacian: [f64; 5],
}

pub fn metrics(grid: &Grid) -> Array2<Metric> {
    let (x, y) = (derivatives(&grid.x), derivatives(&grid.y));
    Array2::from_shape_fn(grid.x.dim(), |node| {
        let [x, y] = [&x, &y].map(|all| all.each_ref().map(|derivative| derivative[node]));
        let jacobian = x[0] * y[1] - x[1] * y[0];
        let [of_i, of_j] = [[y[1], -x[1]], [-y[0], x[0]]].map(|normal| normal.map(|part| part / jacobian));
        let dot = |a: [f64; 2], b: [f64; 2]| a[0] * b[0] + a[1] * b[1];
        let [ii, jj, ij] = [dot(of_i, of_i), dot(of_j, of_j), 2.0 * dot(of_i, of_j)];
        // The first-order terms are those that make the Laplacians of x and y vanish.
        let bend = [x, y].map(|of| ii * of[2] + jj * of[3] + ij * of[4]);
        Metric { gradients: [of_i, of_j], laplacian: [-dot(of_i, bend), -dot(of_j, bend), ii, jj, ij] }
    })
}

/// The sum of the five derivatives of a field, with coefficients that vary from node to node.
pub fn apply(field: &Array2<f64>, coefficients: impl Fn((usize, usize)) -> [f64; 5]) -> Array2<f64> {
    let derivatives = derivatives(field);
    Array2::from_shape_fn(field.dim(), |node| {
        coefficients(node).iter().zip(&derivatives).map(|(c, d)| c * d[node]).sum()
    })
}

/// The LU factors of the second-order Laplacian, with values given on the boundary.
pub struct Poisson {
    /// Row `r` holds columns `r - reach..=r + reach`.
    band: Array2<f64>,
    reach: usize,
}

impl Poisson {
    pub fn new(metrics: &Array2<Metric>) -> Self {
        let (rows, width) = metrics.dim();
        let reach = width + 1;
        let mut band = Array2::zeros((metrics.len(), 2 * reach + 1));
        for (((j, i), metric), mut row) in metrics.indexed_iter().zip(band.rows_mut()) {
            row[reach] = 1.0;
            if (1..width - 1).contains(&i) && (1..rows - 1).contains(&j) {
                let [by_i, by_j, ii, jj, ij] = metric.laplacian;
                let stencil = [
                    [ij / 4.0, jj - by_j / 2.0, -ij / 4.0],
                    [ii - by_i / 2.0, -2.0 * (ii + jj), ii + by_i / 2.0],
                    [-ij / 4.0, jj + by_j / 2.0, ij / 4.0],
                ];
                (0..9).for_each(|k| row[k / 3 * width + k % 3] = stencil[k / 3][k % 3]);
            }
        }
        for pivot in 0..metrics.len() {
            let (above, mut below) = band.view_mut().split_at(Axis(0), pivot + 1);
            let upper = &above.row(pivot).to_slice().expect("standard layout")[reach..];
            for (down, row) in (1..=reach).zip(below.rows_mut()) {
                let row = &mut row.into_slice().expect("standard layout")[reach - down..];
                let factor = row[0] / upper[0];
                row.iter_mut().zip(upper).for_each(|(entry, upper)| *entry -= factor * upper);
                row[0] = factor;
            }
        }
        Self { band, reach }
    }

    /// Brings the inside of `solution` closer to `Laplacian(solution) = source` at fourth order.
    pub fn improve(&self, solution: &mut Array2<f64>, source: &Array2<f64>, metrics: &Array2<Metric>) {
        let reach = self.reach;
        let (rows, width) = solution.dim();
        let defect = source - apply(solution, |node| metrics[node].laplacian);
        let mut change = ndarray::Array1::zeros(solution.len() + 2 * reach);
        let part = |first: usize| ndarray::s![first..first + reach];
        for (r, ((j, i), defect)) in defect.indexed_iter().enumerate() {
            if (1..width - 1).contains(&i) && (1..rows - 1).contains(&j) {
                change[r + reach] = defect - self.band.row(r).slice(part(0)).dot(&change.slice(part(r)));
            }
        }
        for (r, row) in self.band.outer_iter().enumerate().rev() {
            let known = row.slice(part(reach + 1)).dot(&change.slice(part(r + reach + 1)));
            change[r + reach] = (change[r + reach] - known) / row[reach];
        }
        Zip::indexed(solution).for_each(|(j, i), value| *value += change[j * width + i + reach]);
    }
}
