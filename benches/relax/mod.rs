//! The cost of local relaxation, against a default cycle on the same mesh.

use ndarray::Array1;
use remap::{Remap, Result};

use super::time;

/// The most that a call on a good mesh may cost, in default cycles.
const MOST_CYCLES: f64 = 0.5;

/// A square of `n` x `n` unit cells, with each inner node moved by up to `noise` along each axis.
fn nodes(n: usize, noise: f64, seed: u64) -> [Array1<f64>; 2] {
    let mut random = fastrand::Rng::with_seed(seed);
    [1, n + 1].map(|stride| {
        let indices = (0..(n + 1) * (n + 1)).map(|node| node / stride % (n + 1));
        indices
            .map(|i| i as f64 + if i % n == 0 { 0.0 } else { noise * (2.0 * random.f64() - 1.0) })
            .collect()
    })
}

/// That square as polygons. Each quadrilateral is cut into `parts`, which list its corners.
fn polygons(n: usize, parts: &[&[usize]]) -> Result<Remap> {
    let mut counts = Vec::new();
    let mut cell_nodes = Vec::new();
    for first in (0..n * n).map(|cell| cell + cell / n) {
        for part in parts {
            counts.push(part.len() as i32);
            cell_nodes.extend(part.iter().map(|&corner| (first + [0, 1, n + 2, n + 1][corner]) as i32));
        }
    }
    Remap::polygons((n + 1) * (n + 1), &counts, &cell_nodes, 0)
}

/// A call on a good mesh and a staggered cycle, for each cell; and a pass that moves every node, for each node.
fn costs(remap: &mut Remap, n: usize, cells: usize) -> Result<[f64; 3]> {
    let [x_reference, y_reference] = nodes(n, 0.0, 0);
    let [x, y] = nodes(n, 0.05, 1);
    let [mut x_new, mut y_new] = nodes(n, 0.05, 2);
    let mut density = Array1::from_shape_fn(cells, |cell| 2.0 + (cell as f64).sin());
    let mut energy = density.clone();
    let mut u = y.sin();
    let mut v = x.sin();
    let cycle = time(cells, || {
        remap.set_grids(&x, &y, &x_new, &y_new)?;
        remap.staggered(&mut density, &mut energy, &mut u, &mut v, &mut [])
    })?;

    remap.set_rezone_reference(&x_reference, &y_reference)?;
    remap.set_rezone_max_move(0.5)?;
    let good = time(cells, || remap.relax(&x, &y, None, &mut x_new, &mut y_new))?;
    assert!(x_new == x);

    // At this threshold, no corner of a noisy mesh is good enough.
    let [x, y] = nodes(n, 0.2, 3);
    remap.set_rezone_threshold(1.0)?;
    let passes = remap.relax(&x, &y, None, &mut x_new, &mut y_new)?.passes;
    let moving = time(passes * x.len(), || remap.relax(&x, &y, None, &mut x_new, &mut y_new))?;
    Ok([good, cycle, moving])
}

/// Prints a table, and returns each figure that has a limit, with its name and that limit.
pub fn measure() -> Result<Vec<(&'static str, f64, f64)>> {
    let n = 256;
    let rows = [
        ("grid", costs(&mut Remap::new(n, n)?, n, n * n)?),
        ("quadrilaterals", costs(&mut polygons(n, &[&[0, 1, 2, 3]])?, n, n * n)?),
        ("triangles", costs(&mut polygons(n, &[&[0, 1, 2], &[0, 2, 3]])?, n, 2 * n * n)?),
    ];
    println!("Relaxation of {n} x {n} squares on one thread, in ns; a cycle is set_grids and staggered");
    println!("{:>14} {:>18} {:>14} {:>20}", "", "good mesh, a cell", "cycle, a cell", "a moved node a pass");
    for (name, [good, cycle, moving]) in rows {
        println!("{name:>14} {good:>18.0} {cycle:>14.0} {moving:>20.0}");
    }
    let [grid, quadrilaterals, triangles] = rows.map(|(_, costs)| costs);
    Ok(vec![
        ("relaxing a good grid / cycle", grid[0] / grid[1], MOST_CYCLES),
        ("relaxing good quadrilaterals / cycle", quadrilaterals[0] / quadrilaterals[1], MOST_CYCLES),
        ("relaxing good triangles / cycle", triangles[0] / triangles[1], MOST_CYCLES),
    ])
}
