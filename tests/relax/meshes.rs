//! Meshes to relax, and measures of them that share no code with the library.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, TAU};

use fastrand::Rng;
use ndarray::{Array1, aview1};
use remap::Remap;
use remap::rezone::Report;

pub type Place = [f64; 2];

#[derive(Clone)]
pub struct Mesh {
    pub nodes: Vec<Place>,
    /// Anticlockwise.
    pub cells: Vec<Vec<usize>>,
    /// The cells along each axis, if the library is to be given a grid.
    pub grid: Option<[usize; 2]>,
}

pub fn cross(a: Place, b: Place) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub fn minus(a: Place, b: Place) -> Place {
    [a[0] - b[0], a[1] - b[1]]
}

pub fn norm(a: Place) -> f64 {
    a[0].hypot(a[1])
}

pub fn turned(place: Place, angle: f64) -> Place {
    let (sine, cosine) = angle.sin_cos();
    [cosine * place[0] - sine * place[1], sine * place[0] + cosine * place[1]]
}

pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    -most(values.into_iter().map(|value| -value))
}

pub fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().inspect(|value| assert!(!value.is_nan())).fold(f64::NEG_INFINITY, f64::max)
}

impl Mesh {
    /// A grid whose node `(i, j)` is at `place(i / nx, j / ny)`.
    pub fn grid(nx: usize, ny: usize, place: &dyn Fn(f64, f64) -> Place) -> Self {
        let row = nx + 1;
        let nodes =
            (0..row * (ny + 1)).map(|k| place((k % row) as f64 / nx as f64, (k / row) as f64 / ny as f64));
        let cells = (0..nx * ny).map(|k| k + k / nx).map(|k| vec![k, k + 1, k + row + 1, k + row]);
        Self { nodes: nodes.collect(), cells: cells.collect(), grid: Some([nx, ny]) }
    }

    /// On `[-0.5, 0.5]²`.
    pub fn square(n: usize) -> Self {
        Self::grid(n, n, &|s, t| [s - 0.5, t - 0.5])
    }

    /// Each row of cells is `ratio` times as high as the last.
    pub fn graded(n: usize, ratio: f64) -> Self {
        Self::grid(n, n, &|s, t| [s, (ratio.powf(t * n as f64) - 1.0) / (ratio.powi(n as i32) - 1.0)])
    }

    /// A quarter of the ring from radius 0.4 to 1.
    pub fn annulus(rings: usize, sectors: usize) -> Self {
        Self::grid(rings, sectors, &|s, t| turned([0.4 + 0.6 * s, 0.0], FRAC_PI_2 * t))
    }

    /// The unit disc, as a grid whose first column of nodes is one point.
    pub fn disc(rings: usize, sectors: usize) -> Self {
        Self::grid(rings, sectors, &|s, t| turned([s, 0.0], TAU * (t % 1.0)))
    }

    /// A regular polygon, as one block of quadrilaterals for each side, all of which meet at its centre.
    pub fn blocks(count: usize, n: usize) -> Self {
        let mut all = Self { nodes: vec![], cells: vec![], grid: None };
        let spoke = |k: usize| turned([1.0, 0.0], TAU * k as f64 / count as f64);
        for (a, b) in (0..count).map(|k| (spoke(k), spoke(k + 1))) {
            let block = Self::grid(n, n, &|s, t| [s * a[0] + t * b[0], s * a[1] + t * b[1]]);
            let first = all.nodes.len();
            all.cells.extend(block.cells.iter().map(|cell| cell.iter().map(|node| node + first).collect()));
            all.nodes.extend(block.nodes);
        }
        all.merged()
    }

    /// Bricks with pointed ends, which are hexagons except at the sides.
    pub fn honeycomb(n: usize) -> Self {
        let mut mesh = Self::grid(2 * n, n, &|s, t| [s - 0.5, t - 0.5]);
        let row = 2 * n + 1;
        for (k, node) in mesh.nodes.iter_mut().enumerate().take(row * n).skip(row) {
            node[1] += if (k % row + k / row).is_multiple_of(2) { 0.17 } else { -0.17 } / n as f64;
        }
        mesh.cells.clear();
        for j in 0..n {
            for right in (2 - j % 2..=row).step_by(2) {
                let along = right.saturating_sub(2)..=right.min(row - 1);
                let is_kept = |i: usize, line: usize| {
                    !line.is_multiple_of(n) || (right - i).is_multiple_of(2) || i.is_multiple_of(row - 1)
                };
                let low = along.clone().filter(|&i| is_kept(i, j)).map(|i| j * row + i);
                let high = along.rev().filter(|&i| is_kept(i, j + 1)).map(|i| (j + 1) * row + i);
                mesh.cells.push(low.chain(high).collect());
            }
        }
        Self { grid: None, ..mesh }
    }

    /// As polygons, with nodes that coincide made one. So cells may repeat a node, and some nodes may be unused.
    pub fn merged(mut self) -> Self {
        let mut numbers = BTreeMap::new();
        for node in self.cells.iter_mut().flatten() {
            *node =
                *numbers.entry(self.nodes[*node].map(|value| (value * 1e9).round() as i64)).or_insert(*node);
        }
        Self { grid: None, ..self }
    }

    /// With every `step`th quadrilateral cut into two triangles.
    pub fn cut(&self, step: usize) -> Self {
        let parts = |(k, cell): (usize, &Vec<usize>)| match k % step {
            0 => vec![cell[..3].to_vec(), vec![cell[0], cell[2], cell[3]]],
            _ => vec![cell.clone()],
        };
        Self {
            nodes: self.nodes.clone(),
            cells: self.cells.iter().enumerate().flat_map(parts).collect(),
            grid: None,
        }
    }

    pub fn mapped(&self, map: &dyn Fn(Place) -> Place) -> Self {
        Self { nodes: self.nodes.iter().map(|&node| map(node)).collect(), ..self.clone() }
    }

    /// The apex of each corner, and the next and previous nodes.
    pub fn corners(&self) -> Vec<[usize; 3]> {
        let mut corners = vec![];
        for cell in &self.cells {
            let mut cell = cell.clone();
            cell.dedup();
            let count = cell.len() - usize::from(cell.first() == cell.last());
            corners
                .extend((0..count).map(|k| [cell[k], cell[(k + 1) % count], cell[(k + count - 1) % count]]));
        }
        corners
    }

    fn edges(&self, [apex, next, previous]: [usize; 3]) -> [Place; 2] {
        [minus(self.nodes[next], self.nodes[apex]), minus(self.nodes[previous], self.nodes[apex])]
    }

    /// With each inner node moved along each axis by up to `amount` times the least height of its corners.
    pub fn shaken(&self, amount: f64, random: &mut Rng) -> Self {
        let mut heights = vec![f64::INFINITY; self.nodes.len()];
        // At an inner node, each neighbour is once next and once previous.
        let mut unmatched = vec![0; self.nodes.len()];
        for corner in self.corners() {
            let [a, b] = self.edges(corner);
            heights[corner[0]] = heights[corner[0]].min(cross(a, b).abs() / norm(a).max(norm(b)));
            unmatched[corner[0]] ^= corner[1] ^ corner[2];
        }
        let mut mesh = self.clone();
        for (k, node) in mesh.nodes.iter_mut().enumerate() {
            if unmatched[k] == 0 && heights[k].is_finite() {
                *node = node.map(|value| value + amount * heights[k] * (2.0 * random.f64() - 1.0));
            }
        }
        mesh
    }

    /// For each corner, `2 det T / |T|²`, where `T` takes its edges in `reference` to its edges here.
    pub fn qualities(&self, reference: &Self) -> Vec<f64> {
        let quality = |corner: [usize; 3]| {
            let [a, b] = self.edges(corner);
            let [c, d] = reference.edges(corner);
            let map = [0, 1].map(|i| [a[i] * d[1] - b[i] * c[1], b[i] * c[0] - a[i] * d[0]]);
            let squares: f64 = map.as_flattened().iter().map(|entry| entry * entry).sum();
            if cross(c, d) == 0.0 { 1.0 } else { 2.0 * cross(map[0], map[1]) / squares }
        };
        self.corners().into_iter().map(quality).collect()
    }

    pub fn worst(&self, reference: &Self) -> f64 {
        least(self.qualities(reference))
    }

    /// In degrees; negative if a corner is inverted.
    pub fn least_angle(&self) -> f64 {
        let angles = self.corners().into_iter().map(|corner| self.edges(corner));
        least(angles.map(|[a, b]| cross(a, b).atan2(a[0] * b[0] + a[1] * b[1]).to_degrees()))
    }

    /// Each cell's area or, if `x` is the radius, its volume over 2π.
    pub fn volumes(&self, revolved: bool) -> Vec<f64> {
        let under = |a: Place, b: Place| match revolved {
            true => (b[1] - a[1]) * (a[0] * a[0] + a[0] * b[0] + b[0] * b[0]) / 6.0,
            false => (b[1] - a[1]) * (a[0] + b[0]) / 2.0,
        };
        let volume = |cell: &Vec<usize>| {
            (0..cell.len()).map(|k| under(self.nodes[cell[k]], self.nodes[cell[(k + 1) % cell.len()]])).sum()
        };
        self.cells.iter().map(volume).collect()
    }

    pub fn volume(&self, revolved: bool) -> f64 {
        self.volumes(revolved).iter().sum()
    }

    pub fn centres(&self) -> impl Iterator<Item = Place> {
        let mean = |cell: &[usize], axis: usize| {
            cell.iter().map(|&k| self.nodes[k][axis]).sum::<f64>() / cell.len() as f64
        };
        self.cells.iter().map(move |cell| [mean(cell, 0), mean(cell, 1)])
    }

    /// How far each node is from its place in `other`.
    pub fn distances(&self, other: &Self) -> Vec<f64> {
        self.nodes.iter().zip(&other.nodes).map(|(&a, &b)| norm(minus(a, b))).collect()
    }

    pub fn share_moved(&self, other: &Self) -> f64 {
        self.distances(other).iter().filter(|&&distance| distance > 0.0).count() as f64
            / self.nodes.len() as f64
    }

    pub fn arrays(&self) -> [Array1<f64>; 2] {
        [0, 1].map(|axis| self.nodes.iter().map(|node| node[axis]).collect())
    }

    pub fn at(&self, [x, y]: &[Array1<f64>; 2]) -> Self {
        Self { nodes: x.iter().zip(y).map(|(&x, &y)| [x, y]).collect(), ..self.clone() }
    }

    /// A handle with this mesh as its reference, and moves of at most half a cell.
    pub fn handle(&self) -> Remap {
        let counts: Vec<i32> = self.cells.iter().map(|cell| cell.len() as i32).collect();
        let nodes: Vec<i32> = self.cells.iter().flatten().map(|&node| node as i32).collect();
        let mut remap = match self.grid {
            Some([nx, ny]) => Remap::new(nx, ny).unwrap(),
            None => Remap::polygons(self.nodes.len(), &counts, &nodes, 0).unwrap(),
        };
        let [x, y] = self.arrays();
        remap.set_rezone_reference(&x, &y).unwrap();
        remap.set_rezone_max_move(0.5).unwrap();
        remap
    }

    pub fn try_relax(&mut self, remap: &mut Remap, monitor: Option<&[f64]>) -> remap::Result<Report> {
        let [x, y] = self.arrays();
        let [mut x_out, mut y_out] = self.arrays();
        let report = remap.relax(&x, &y, monitor.map(aview1).as_deref(), &mut x_out, &mut y_out)?;
        self.nodes = x_out.into_iter().zip(y_out).map(Place::from).collect();
        Ok(report)
    }

    pub fn relax(&mut self, remap: &mut Remap) -> Report {
        self.try_relax(remap, None).unwrap()
    }

    pub fn relaxed(&self, remap: &mut Remap) -> Self {
        let mut mesh = self.clone();
        mesh.relax(remap);
        mesh
    }
}
