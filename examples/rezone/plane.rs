//! A structured grid in the plane, as the examples hold it.

use ndarray::{Array2, ArrayRef2, s};
use remap::rezone::Report;
use remap::{Remap, Result};

/// Node coordinates, of shape (ny + 1, nx + 1).
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    pub x: Array2<f64>,
    pub y: Array2<f64>,
}

impl Grid {
    /// The image under `map` of a uniform grid on the unit square.
    pub fn new([nx, ny]: [usize; 2], mut map: impl FnMut(f64, f64) -> [f64; 2]) -> Self {
        let nodes =
            Array2::from_shape_fn((ny + 1, nx + 1), |(j, i)| map(i as f64 / nx as f64, j as f64 / ny as f64));
        Self { x: nodes.mapv(|[x, _]| x), y: nodes.mapv(|[_, y]| y) }
    }

    /// A function's values at the nodes.
    pub fn sample(&self, function: impl Fn(f64, f64) -> f64) -> Array2<f64> {
        ndarray::Zip::from(&self.x).and(&self.y).map_collect(|&x, &y| function(x, y))
    }

    /// The grid that `remap` makes of this one.
    pub fn rezoned(&self, remap: &mut Remap, monitor: Option<&ArrayRef2<f64>>) -> Result<(Self, Report)> {
        let mut new = self.clone();
        let report = remap.rezone(&self.x, &self.y, monitor, &mut new.x, &mut new.y)?;
        Ok((new, report))
    }
}

/// The mean of each cell's four corners.
pub fn cell_means(nodes: &Array2<f64>) -> Array2<f64> {
    let rows = &nodes.slice(s![1.., ..]) + &nodes.slice(s![..-1, ..]);
    (&rows.slice(s![.., 1..]) + &rows.slice(s![.., ..-1])) / 4.0
}
