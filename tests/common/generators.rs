//! Meshes of the unit square, and maps that bend them.

use std::collections::HashMap;
use std::f64::consts::PI;

use fastrand::Rng;

use super::mesh::{Mesh, Point};

pub fn uniform(nx: usize, ny: usize) -> Mesh {
    Mesh::grid(nx, ny, |i, j| [i as f64 / nx as f64, j as f64 / ny as f64])
}

/// The uniform grid with each node moved by up to `share` of a cell. Cells are convex below a quarter.
pub fn jittered(nx: usize, ny: usize, share: f64, rng: &mut Rng) -> Mesh {
    uniform(nx, ny).jittered([share / nx as f64, share / ny as f64], rng)
}

/// The tensor-product grids of Margolin and Shashkov, which are uniform at times 0 and 1.
pub fn tensor(n: usize, time: f64) -> Mesh {
    let bend = 0.5 * (4.0 * PI * time).sin();
    uniform(n, n).mapped(|[s, t]| [s + bend * (s * s * s - s), t + bend * (t * t - t)])
}

/// Maps the unit square to a sector: `x` to the radius and `y` to the angle from the x axis.
pub fn polar([inner, outer]: [f64; 2], angle: f64) -> impl Fn(Point) -> Point + Copy {
    move |[s, t]| {
        let radius = inner + (outer - inner) * s;
        let (sin, cos) = (angle * t).sin_cos();
        [radius * cos, radius * sin]
    }
}

/// Maps the unit square smoothly to itself, moving points by up to about `reach`, which should be below
/// 0.2. Points on the sides slide along them.
pub fn swirl(reach: f64) -> impl Fn(Point) -> Point + Copy {
    move |[x, y]| {
        let bump = |s: f64| 4.0 * reach * s * (1.0 - s);
        [x + bump(x) * (2.0 * y + 0.3).cos(), y - bump(y) * (2.5 * x - 0.4).cos()]
    }
}

/// The uniform grid of `n` x `n` squares, each cut along the same diagonal.
pub fn triangles(n: usize) -> Mesh {
    let quads = uniform(n, n);
    let halves = quads.cells.iter().flat_map(|q| [vec![q[0], q[1], q[2]], vec![q[0], q[2], q[3]]]);
    Mesh { cells: halves.collect(), ..quads.unstructured() }
}

/// A honeycomb of `n` rows of about `n` cells, which the sides of the square cut off.
pub fn hexagons(n: usize) -> Mesh {
    let lattice = Mesh::grid(2 * n, n, |i, j| {
        let zigzag = if j % n == 0 { 0.0 } else { [1.0, -1.0][(i + j) % 2] / 6.0 };
        [i as f64 / (2 * n) as f64, (j as f64 + zigzag) / n as f64]
    });
    let mut cells = Vec::new();
    for (j, row) in lattice.cells.chunks(2 * n).enumerate() {
        let (half, whole) = row.split_at(j % 2);
        cells.extend_from_slice(half);
        cells.extend(whole.chunks(2).map(|quads| match quads {
            [left, right] => vec![left[0], left[1], right[1], right[2], left[2], left[3]],
            _ => quads[0].clone(),
        }));
    }
    Mesh { extent: None, cells, ..lattice }
}

/// Triangles, quadrilaterals and hexagons on the nodes of the uniform grid. A hexagon has two straight
/// angles, so jitter makes most of them concave.
pub fn mixed(nx: usize, ny: usize, rng: &mut Rng) -> Mesh {
    let lattice = uniform(nx, ny);
    let mut cells = Vec::new();
    for row in lattice.cells.chunks(nx) {
        let mut quads = row.iter().map(|quad| [quad[0], quad[1], quad[2], quad[3]]);
        while let Some([a, b, c, d]) = quads.next() {
            match rng.u8(0..4) {
                0 => cells.extend([vec![a, b, c], vec![a, c, d]]),
                1 => cells.extend([vec![a, b, d], vec![b, c, d]]),
                2 => cells
                    .push(quads.next().map_or(vec![a, b, c, d], |next| vec![a, b, next[1], next[2], c, d])),
                _ => cells.push(vec![a, b, c, d]),
            }
        }
    }
    Mesh { extent: None, cells, ..lattice }
}

/// The Voronoi cells of `n` x `n` sites, one at random in each square of a lattice.
pub fn voronoi(n: usize, rng: &mut Rng) -> Mesh {
    let mut place = |k: usize| (k as f64 + 0.1 + 0.8 * rng.f64()) / n as f64;
    let sites: Vec<Point> = (0..n * n).map(|site| [place(site % n), place(site / n)]).collect();
    let mut numbers = HashMap::new();
    let mut nodes = Vec::new();
    let mut cells = Vec::new();
    for (site, &own) in sites.iter().enumerate() {
        // Each corner goes with what lies across the edge that leaves it: a site, or a side of the square.
        let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        let mut outline: Vec<(Point, usize)> = square.into_iter().zip(sites.len()..).collect();
        let near = |k: usize| k.saturating_sub(3)..n.min(k + 4);
        for other in near(site / n).flat_map(|j| near(site % n).map(move |i| j * n + i)) {
            if other != site {
                outline = nearer_part(&outline, own, sites[other], other);
            }
        }
        let arriving = outline.iter().cycle().skip(outline.len() - 1);
        let corners = outline.iter().zip(arriving).map(|(&(corner, after), &(_, before))| {
            let mut meeting = [site, before, after];
            meeting.sort_unstable();
            *numbers.entry(meeting).or_insert_with(|| {
                nodes.push(corner);
                nodes.len() - 1
            })
        });
        cells.push(corners.collect());
    }
    Mesh::polygons(&nodes, cells)
}

/// The part of `outline` that is nearer to `own` than to `other`, with the new edge given `label`.
fn nearer_part(outline: &[(Point, usize)], own: Point, other: Point, label: usize) -> Vec<(Point, usize)> {
    let lead = |p: Point| (0..2).map(|k| (p[k] - other[k]).powi(2) - (p[k] - own[k]).powi(2)).sum::<f64>();
    let mut kept = Vec::new();
    for (&(from, across), &(to, _)) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        let (start, end) = (lead(from), lead(to));
        if start > 0.0 {
            kept.push((from, across));
        }
        if (start > 0.0) != (end > 0.0) {
            let crossing = [0, 1].map(|k| from[k] + (to[k] - from[k]) * start / (start - end));
            kept.push((crossing, if start > 0.0 { label } else { across }));
        }
    }
    kept
}
