//! Measurements of a grid that owe nothing to the library.

use ndarray::Array2;

use super::common::span;
use super::plane::Grid;

pub type Quad = [[f64; 2]; 4];

/// The corners of cell (i, j), in order round it.
pub fn corners(grid: &Grid, i: usize, j: usize) -> Quad {
    [(j, i), (j, i + 1), (j + 1, i + 1), (j + 1, i)].map(|node| [grid.x[node], grid.y[node]])
}

pub fn per_cell<T>(grid: &Grid, function: impl Fn(Quad) -> T) -> Array2<T> {
    Array2::from_shape_fn((grid.x.nrows() - 1, grid.x.ncols() - 1), |(j, i)| function(corners(grid, i, j)))
}

fn cross([a, b]: [[f64; 2]; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

fn from_to(from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
    [to[0] - from[0], to[1] - from[1]]
}

pub fn area([a, b, c, d]: Quad) -> f64 {
    cross([from_to(a, c), from_to(b, d)]) / 2.0
}

/// The least and the greatest angle at any corner, in degrees. A reflex corner has more than 180.
pub fn angles(grid: &Grid) -> [f64; 2] {
    let of_cell = |cell: Quad| {
        [0, 1, 2, 3].map(|k| {
            let [ahead, behind] = [1, 3].map(|step| from_to(cell[k], cell[(k + step) % 4]));
            cross([ahead, behind])
                .atan2(ahead[0] * behind[0] + ahead[1] * behind[1])
                .to_degrees()
                .rem_euclid(360.0)
        })
    };
    span(per_cell(grid, of_cell).into_iter().flatten())
}

pub fn is_convex(grid: &Grid) -> bool {
    let [least, greatest] = angles(grid);
    least > 0.0 && greatest < 180.0 && grid.x.iter().chain(&grid.y).all(|value| value.is_finite())
}

/// The greatest and the root-mean-square distance of some values from `target`, relative to it.
pub fn errors(values: &Array2<f64>, target: f64) -> [f64; 2] {
    let errors = (values / target - 1.0).abs();
    [span(errors.iter().copied())[1], errors.powi(2).mean().expect("there are cells").sqrt()]
}

/// The [`errors`] of each new cell's area times its mean monitor. The monitor is averaged to the old nodes,
/// interpolated bilinearly, and read at the centres of the new cell's quarters.
pub fn size_errors(old: &Grid, monitor: &Array2<f64>, new: &Grid) -> [f64; 2] {
    let (ny, nx) = monitor.dim();
    let at_node = |i: usize, j: usize| {
        let sides = |index: usize, count: usize| [index.max(1) - 1, index.min(count - 1)];
        sides(j, ny).iter().flat_map(|&j| sides(i, nx).map(|i| monitor[[j, i]])).sum::<f64>() / 4.0
    };
    let finder = Finder::new(old);
    let read = |point| {
        let ((j, i), local) = finder.find(point);
        bilinear([at_node(i, j), at_node(i + 1, j), at_node(i + 1, j + 1), at_node(i, j + 1)], local)
    };
    let quarters = [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]];
    let shares = per_cell(new, |cell| {
        area(cell) * quarters.map(|local| read(inside(cell, local))).iter().sum::<f64>()
    });
    errors(&shares, shares.mean().expect("there are cells"))
}

fn bilinear([a, b, c, d]: [f64; 4], [s, t]: [f64; 2]) -> f64 {
    (1.0 - t) * ((1.0 - s) * a + s * b) + t * ((1.0 - s) * d + s * c)
}

fn inside(cell: Quad, local: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| bilinear(cell.map(|corner| corner[axis]), local))
}

/// Finds points in a grid that lies in the unit square, by trying every cell nearby.
pub struct Finder<'a> {
    grid: &'a Grid,
    bins: Array2<Vec<(usize, usize)>>,
}

impl<'a> Finder<'a> {
    const BINS: usize = 128;

    fn bin(coordinate: f64) -> usize {
        ((coordinate * Self::BINS as f64) as usize).min(Self::BINS - 1)
    }

    pub fn new(grid: &'a Grid) -> Self {
        let mut bins = Array2::from_elem((Self::BINS, Self::BINS), Vec::new());
        for (index, cell) in per_cell(grid, |cell| cell).indexed_iter() {
            // The margin takes in points just beyond a curved boundary.
            let [x, y] = [0, 1]
                .map(|axis| span(cell.map(|corner| corner[axis])))
                .map(|[low, high]| Self::bin(low - 1e-3)..=Self::bin(high + 1e-3));
            bins.slice_mut(ndarray::s![x, y]).map_inplace(|bin| bin.push(index));
        }
        Self { grid, bins }
    }

    /// The cell (j, i) that holds the point or is nearest to it, and the point's local coordinates there.
    pub fn find(&self, point: [f64; 2]) -> ((usize, usize), [f64; 2]) {
        let tries = self.bins[point.map(Self::bin)].iter().map(|&(j, i)| {
            let cell = corners(self.grid, i, j);
            let mut local = [0.5; 2];
            for _ in 0..6 {
                let [s, t] = local;
                let miss = from_to(inside(cell, local), point);
                let along = from_to(inside(cell, [0.0, t]), inside(cell, [1.0, t]));
                let across = from_to(inside(cell, [s, 0.0]), inside(cell, [s, 1.0]));
                let steps =
                    [cross([miss, across]), cross([along, miss])].map(|step| step / cross([along, across]));
                local = [s + steps[0], t + steps[1]].map(|share| share.clamp(0.0, 1.0));
            }
            let [dx, dy] = from_to(inside(cell, local), point);
            (dx.hypot(dy), (j, i), local)
        });
        let (_, cell, local) = tries.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the point is near the grid");
        (cell, local)
    }
}
