//! A grid in the unit cube that follows two spheres as they merge into one.

use ndarray::Array3;
use remap::Result;
use remap::rezone::{BoxGrid, Outcome, monitor_from_distance};

const RADIUS: f64 = 0.22;
const STEPS: usize = 40;

/// Cells on the surface have 0.3 of the volume of those 0.1 or more away.
const WIDTH: f64 = 0.1;
const REFINEMENT: f64 = 1.0 / 0.3;

/// The signed distance to the spheres' union. They overlap at time 0 and coincide at time 1.
fn distance([x, y, z]: [f64; 3], time: f64) -> f64 {
    let along = (x - 0.5).abs() - 0.15 * (1.0 - time);
    (along.powi(2) + (y - 0.5).powi(2) + (z - 0.5).powi(2)).sqrt() - RADIUS
}

fn monitor(distances: Array3<f64>) -> Result<Array3<f64>> {
    let mut monitor = distances.clone();
    monitor_from_distance(&distances, WIDTH, REFINEMENT, &mut monitor)?;
    Ok(monitor)
}

/// Fits `n` cubed cells to the spheres and follows them, showing `watch` the grid and the time at each step.
pub fn follow(n: usize, mut watch: impl FnMut(&BoxGrid<3>, f64) -> Result) -> Result {
    let mut grid = BoxGrid::new([n; 3], [0.0; 3], [1.0; 3])?;
    for step in 0..=STEPS {
        let time = step as f64 / STEPS as f64;
        let monitor = monitor(grid.sample(|point| distance(point, time))?)?;
        let outcome =
            if step == 0 { grid.adapt(&monitor)? } else { grid.advance(&monitor, 1.0 / STEPS as f64)? };
        assert_eq!(outcome, Outcome::Finished);
        watch(&grid, time)?;
    }
    Ok(())
}

/// The least Jacobian at any cell's corner, as a share of the mean cell's volume.
pub fn least_jacobian(grid: &BoxGrid<3>) -> f64 {
    let corners: [[f64; 3]; 8] = std::array::from_fn(|k| [k & 1, k >> 1 & 1, k >> 2].map(|bit| bit as f64));
    let least =
        cells(grid, |cell| corners.iter().map(|&at| jacobian(&cell, at)).fold(f64::INFINITY, f64::min));
    least.fold(f64::INFINITY, |a, &b| a.min(b)) * least.len() as f64
}

/// The root mean square of the cells' relative volume errors.
pub fn volume_error(grid: &BoxGrid<3>, time: f64) -> Result<f64> {
    // Two Gauss points an axis integrate a trilinear cell's Jacobian exactly.
    let gauss = |bit: usize| 0.5 + (bit as f64 - 0.5) / 3f64.sqrt();
    let volumes =
        cells(grid, |cell| (0..8).map(|k| jacobian(&cell, [k & 1, k >> 1 & 1, k >> 2].map(gauss))).sum());
    let centre =
        |cell: [[f64; 3]; 8]| [0, 1, 2].map(|axis| cell.iter().map(|node| node[axis]).sum::<f64>() / 8.0);
    let shares = volumes * monitor(cells(grid, |cell| distance(centre(cell), time)))?;
    Ok(shares.std(0.0) / shares.mean().expect("there are cells"))
}

/// A function of each cell's corners, which are numbered with x fastest.
fn cells(grid: &BoxGrid<3>, function: impl Fn([[f64; 3]; 8]) -> f64) -> Array3<f64> {
    let [nx, ny, nz] = grid.cells();
    let nodes = grid.nodes();
    Array3::from_shape_fn((nz, ny, nx), |(k, j, i)| {
        function(std::array::from_fn(|c| {
            nodes.each_ref().map(|axis| axis[[k + (c >> 2), j + (c >> 1 & 1), i + (c & 1)]])
        }))
    })
}

/// The Jacobian of a cell's trilinear map, at a point of the unit cube.
fn jacobian(cell: &[[f64; 3]; 8], at: [f64; 3]) -> f64 {
    let [a, b, c] = [0, 1, 2].map(|along| {
        let mut tangent = [0.0; 3];
        for (corner, node) in cell.iter().enumerate() {
            let factor = |axis: usize| match (corner >> axis & 1 == 1, axis == along) {
                (true, true) => 1.0,
                (false, true) => -1.0,
                (true, false) => at[axis],
                (false, false) => 1.0 - at[axis],
            };
            let weight = factor(0) * factor(1) * factor(2);
            tangent = [0, 1, 2].map(|axis| tangent[axis] + weight * node[axis]);
        }
        tangent
    });
    (0..3).map(|k| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])).sum()
}
