//! A mesh as a test holds it. Arrays are one-dimensional on every kind of mesh, with `i` fastest on a grid.

use std::collections::HashMap;

use fastrand::Rng;
use remap::ndarray::{Array1, ArrayView2};
use remap::{Remap, Result};

pub type Point = [f64; 2];

#[derive(Debug, Clone)]
pub struct Mesh {
    /// `[nx, ny]`, if this is a structured grid.
    pub extent: Option<[usize; 2]>,
    /// Each cell's nodes, in order around it.
    pub cells: Vec<Vec<usize>>,
    pub x: Array1<f64>,
    pub y: Array1<f64>,
}

impl Mesh {
    /// A structured grid with node `(i, j)` at `place(i, j)`.
    pub fn grid(nx: usize, ny: usize, mut place: impl FnMut(usize, usize) -> Point) -> Self {
        let ni = nx + 1;
        let nodes: Vec<_> = (0..ni * (ny + 1)).map(|node| place(node % ni, node / ni)).collect();
        let first_corners = (0..nx * ny).map(|cell| cell + cell / nx);
        let cells = first_corners.map(|node| vec![node, node + 1, node + ni + 1, node + ni]).collect();
        Self { extent: Some([nx, ny]), ..Self::polygons(&nodes, cells) }
    }

    pub fn polygons(nodes: &[Point], cells: Vec<Vec<usize>>) -> Self {
        let [x, y] = [0, 1].map(|axis| nodes.iter().map(|node| node[axis]).collect());
        Self { extent: None, cells, x, y }
    }

    /// The same cells, to be given to the library as polygons.
    pub fn unstructured(&self) -> Self {
        Self { extent: None, ..self.clone() }
    }

    /// The same cells, with each node at `place(its number, its position)`.
    pub fn moved(&self, mut place: impl FnMut(usize, Point) -> Point) -> Self {
        let nodes: Vec<_> = (0..self.x.len()).map(|node| place(node, self.node(node))).collect();
        Self { extent: self.extent, ..Self::polygons(&nodes, self.cells.clone()) }
    }

    pub fn mapped(&self, mut map: impl FnMut(Point) -> Point) -> Self {
        self.moved(|_, point| map(point))
    }

    /// Moves each node at random by up to `reach` along each axis. Nodes on the sides of the mesh's
    /// bounding box slide along them; map the result to have them slide along curved walls.
    pub fn jittered(&self, reach: [f64; 2], rng: &mut Rng) -> Self {
        let sides = [&self.x, &self.y].map(super::checks::range);
        self.mapped(|point| {
            [0, 1].map(|axis| {
                let step = reach[axis] * (2.0 * rng.f64() - 1.0);
                if sides[axis].contains(&point[axis]) { point[axis] } else { point[axis] + step }
            })
        })
    }

    pub fn node(&self, node: usize) -> Point {
        [self.x[node], self.y[node]]
    }

    pub fn corners(&self, cell: usize) -> Vec<Point> {
        self.cells[cell].iter().map(|&node| self.node(node)).collect()
    }

    /// `value` at the mean of each cell's corners.
    pub fn sample(&self, mut value: impl FnMut(Point) -> f64) -> Array1<f64> {
        let middle = |nodes: &Vec<usize>| {
            [&self.x, &self.y]
                .map(|axis| nodes.iter().map(|&node| axis[node]).sum::<f64>() / nodes.len() as f64)
        };
        self.cells.iter().map(|nodes| value(middle(nodes))).collect()
    }

    /// `value` at each cell's centroid in the plane.
    pub fn at_centroids(&self, mut value: impl FnMut(Point) -> f64) -> Array1<f64> {
        let centroid = |nodes: &Vec<usize>| {
            let first = self.node(nodes[0]);
            let mut twice_area = 0.0;
            let mut moment = [0.0; 2];
            for ends in nodes.windows(2) {
                let [a, b] = [0, 1].map(|k| [self.x[ends[k]] - first[0], self.y[ends[k]] - first[1]]);
                let cross = a[0] * b[1] - a[1] * b[0];
                twice_area += cross;
                moment = [0, 1].map(|axis| moment[axis] + cross * (a[axis] + b[axis]) / 3.0);
            }
            [0, 1].map(|axis| first[axis] + moment[axis] / twice_area)
        };
        self.cells.iter().map(|nodes| value(centroid(nodes))).collect()
    }

    /// For each cell, the other cells that share at least this many nodes with it: 1 for all that
    /// touch it, and 2 for those across its edges.
    pub fn neighbours(&self, shared_nodes: usize) -> Vec<Vec<usize>> {
        let mut at_node = vec![Vec::new(); self.x.len()];
        for (cell, nodes) in self.cells.iter().enumerate() {
            nodes.iter().for_each(|&node| at_node[node].push(cell));
        }
        let of_cell = |(cell, nodes): (usize, &Vec<usize>)| {
            let mut others: Vec<usize> = nodes.iter().flat_map(|&node| at_node[node].clone()).collect();
            others.retain(|&other| other != cell);
            others.sort_unstable();
            others.chunk_by(|a, b| a == b).filter(|run| run.len() >= shared_nodes).map(|run| run[0]).collect()
        };
        self.cells.iter().enumerate().map(of_cell).collect()
    }

    /// The two nodes of each edge that belongs to one cell only, sorted.
    pub fn boundary_faces(&self) -> Vec<[usize; 2]> {
        let mut uses = HashMap::new();
        for nodes in &self.cells {
            for (&a, &b) in nodes.iter().zip(nodes.iter().cycle().skip(1)) {
                *uses.entry([a.min(b), a.max(b)]).or_insert(0) += 1;
            }
        }
        let mut faces: Vec<_> =
            uses.into_iter().filter(|&(_, uses)| uses == 1).map(|(face, _)| face).collect();
        faces.sort_unstable();
        faces
    }

    /// A grid's cell array, with the shape `(ny, nx)`.
    pub fn rows<'a>(&self, cell_values: &'a Array1<f64>) -> ArrayView2<'a, f64> {
        let [nx, ny] = self.extent.expect("only a grid has rows");
        cell_values.view().into_shape_with_order((ny, nx)).unwrap()
    }

    /// A new handle for these cells, with default options.
    pub fn handle(&self) -> Remap {
        if let Some([nx, ny]) = self.extent {
            return Remap::new(nx, ny).unwrap();
        }
        let counts: Vec<_> = self.cells.iter().map(|nodes| nodes.len() as i32).collect();
        let nodes: Vec<_> = self.cells.iter().flatten().map(|&node| node as i32).collect();
        Remap::polygons(self.x.len(), &counts, &nodes, 0).unwrap()
    }
}

pub fn set_grids(remap: &mut Remap, old: &Mesh, new: &Mesh) -> Result {
    remap.set_grids(&old.x, &old.y, &new.x, &new.y)
}

/// The volumes of the old and of the new cells, as the library has them.
pub fn volumes(remap: &mut Remap, old: &Mesh, new: &Mesh) -> [Array1<f64>; 2] {
    let [mut before, mut after] = [old, new].map(|mesh| Array1::zeros(mesh.cells.len()));
    remap.old_volumes(&mut before).unwrap();
    remap.new_volumes(&mut after).unwrap();
    [before, after]
}
