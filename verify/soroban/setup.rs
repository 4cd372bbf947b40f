//! Grids, fields and norms for the experiments.

use remap::soroban::{Scheme, Soroban};

pub const SCHEMES: [(&str, Scheme); 2] = [("Type-M", Scheme::TypeM), ("Type-C", Scheme::TypeC)];

/// A grid as the library takes it.
#[derive(Clone, Default)]
pub struct Lines {
    pub x: Vec<f64>,
    pub counts: Vec<usize>,
    pub y: Vec<f64>,
}

impl Lines {
    /// A line at each `x`, with the nodes that `nodes` gives for it.
    pub fn new(x: Vec<f64>, mut nodes: impl FnMut(f64) -> Vec<f64>) -> Self {
        let lines = Vec::from_iter(x.iter().map(|&x| nodes(x)));
        Self { x, counts: lines.iter().map(Vec::len).collect(), y: lines.concat() }
    }

    pub fn single(y: Vec<f64>) -> Self {
        Self { x: vec![0.0], counts: vec![y.len()], y }
    }

    /// A uniform square with `n` intervals a side.
    pub fn square([left, bottom]: [f64; 2], side: f64, n: usize) -> Self {
        Self::new(spaced(left, left + side, n), |_| spaced(bottom, bottom + side, n))
    }

    pub fn build(&self) -> Soroban {
        Soroban::new(&self.x, &self.counts, &self.y).unwrap()
    }

    pub fn plan_for(&self, field: &mut Soroban, grid: usize) {
        field.plan_grid(grid, &self.x, &self.counts, &self.y).unwrap();
    }

    pub fn add_to(&self, field: &mut Soroban) -> usize {
        field.add_child(&self.x, &self.counts, &self.y).unwrap()
    }
}

/// The ends of `n` equal intervals.
pub fn spaced(from: f64, to: f64, n: usize) -> Vec<f64> {
    (0..=n).map(|k| if k == n { to } else { from + (to - from) * k as f64 / n as f64 }).collect()
}

/// The components of something given at every node, each as an array.
pub fn at_nodes<const N: usize>(field: &Soroban, values: impl Fn([f64; 2]) -> [f64; N]) -> [Vec<f64>; N] {
    let rows = Vec::from_iter(field.nodes().map(values));
    std::array::from_fn(|component| rows.iter().map(|row| row[component]).collect())
}

/// Sets the field from a function that gives f, fx, fy and fxy.
pub fn set_exact(field: &mut Soroban, scheme: Scheme, exact: impl Fn([f64; 2]) -> [f64; 4]) {
    let [f, fx, fy, fxy] = at_nodes(field, exact);
    field.set_field(&f, &fx, &fy, (scheme == Scheme::TypeC).then_some(&fxy)).unwrap();
}

/// exp(-r^2 / width^2) and its derivatives.
pub fn gaussian([x, y]: [f64; 2], centre: [f64; 2], width: f64) -> [f64; 4] {
    let (dx, dy) = ((x - centre[0]) / width, (y - centre[1]) / width);
    let f = (-dx * dx - dy * dy).exp();
    let px = -2.0 * dx / width;
    let py = -2.0 * dy / width;
    [f, f * px, f * py, f * px * py]
}

/// The root mean square of the error at the nodes.
pub fn rms_error(field: &Soroban, exact: impl Fn([f64; 2]) -> f64) -> f64 {
    let errors =
        field.nodes().zip(field.field().unwrap()).map(|(place, node)| (node.f - exact(place)).powi(2));
    (errors.sum::<f64>() / field.node_count() as f64).sqrt()
}

/// The order of convergence between the last two of some [size, error] pairs.
pub fn order(errors: &[[f64; 2]]) -> f64 {
    let [[coarse, before], [fine, after]] = *errors.last_chunk().unwrap();
    (before / after).ln() / (fine / coarse).ln()
}
