//! Where the fluid at each node of a fixed mesh in 2D was, one time step ago.
//!
//! With `s = -u dt`, the departure point is `x + s + (s·∇)s / 2`: the midpoint rule, as in Dukowicz and
//! Baumgardner, Incremental remapping as a transport/advection algorithm, J. Comput. Phys. 160. The gradient
//! is exact for a linear velocity, and a node that flows along a straight side stays on it.

use super::adjacency::{Across, CellImage};
use super::cell_mesh::CellMesh;
use super::coordinates::{Coordinates, HostNodes};
use super::frame::Frame;
use super::grid::Grid;
use super::nodes::NodeCoordinates;
use super::pair::MeshPair;
use super::polygons::Polygons;
use super::topology::Topology;
use crate::arrays::strided::Reader;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::simd::{Available, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::geometry::polygon::outline::{edges, fan};

/// Rounded up to whole rows.
const NODES_PER_TASK: usize = 1 << 13;

/// Spokes at a smaller angle than this give no gradient.
const DEGENERATE: f64 = 1e-10;

#[derive(Default)]
pub(crate) struct Departures {
    /// In the library's frame.
    nodes: NodeCoordinates,
    /// `s`, in the same frame.
    shifts: NodeCoordinates,
    /// In the host's frame, but with the radius first.
    points: NodeCoordinates,
    /// For a polygon mesh: the cells in the order of their ranks, and each node's sums.
    order: Vec<u32>,
    sums: Vec<NodeSums>,
}

/// The differences of position and of shift from one node to another.
#[derive(Clone, Copy, Default)]
struct Spoke<V = f64> {
    position: Point<V>,
    shift: Point<V>,
}

/// The gradient of the shift, summed over triangles with their areas as weights.
#[derive(Clone, Copy, Default)]
struct ShiftGradient<V = f64> {
    along_x: Point<V>,
    along_y: Point<V>,
    area: V,
    /// What the area would be without cancellation.
    scale: V,
}

/// What a node of a polygon mesh gathers from its cells.
#[derive(Clone, Copy, Default)]
struct NodeSums {
    gradient: ShiftGradient,
    /// From the node before to the node after, along the walls that meet here.
    wall: Spoke,
}

impl<V: Real> ShiftGradient<V> {
    /// For the triangle between two spokes from one node.
    #[inline(always)]
    fn new(first: Spoke<V>, second: Spoke<V>) -> Self {
        let (p, q) = (first.position, second.position);
        Self {
            along_x: first.shift * q.y - second.shift * p.y,
            along_y: second.shift * p.x - first.shift * q.x,
            area: p.cross(q),
            scale: (p.x * q.y).abs() + (p.y * q.x).abs(),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            along_x: self.along_x + other.along_x,
            along_y: self.along_y + other.along_y,
            area: self.area + other.area,
            scale: self.scale + other.scale,
        }
    }

    /// `(s·∇)s`.
    #[inline(always)]
    fn along(self, shift: Point<V>) -> Point<V> {
        let mean = (self.along_x * shift.x + self.along_y * shift.y) * (V::one() / self.area);
        mean.only((self.scale * DEGENERATE).lt(self.area.abs()))
    }
}

/// `x + s + slope / 2`, in the host's units.
#[inline(always)]
fn departure<V: Real>(node: Point<V>, shift: Point<V>, slope: Point<V>, frame: &Frame) -> Point<V> {
    frame.host_lengths(node + slope.mul_add(V::splat(0.5), shift))
}

impl Departures {
    /// Checks the nodes and their velocities, and returns the departure points as the host would give them.
    pub fn trace(
        &mut self,
        meshes: &mut MeshPair,
        [nodes, velocities]: [Coordinates; 2],
        dt: f64,
        simd: Available,
        workers: &mut Workers,
    ) -> Result<Coordinates<'_>> {
        let topology = &meshes.topology;
        let source =
            |coordinates, frame| HostNodes { coordinates, frame, topology, index_base: meshes.index_base };
        let frame = Frame::new(meshes.geometry, topology, nodes);
        self.nodes.copy(&source(nodes, frame), simd, workers)?;
        self.shifts.copy(&source(frame.radius_first(velocities), frame.of_vectors(-dt)), simd, workers)?;
        for values in self.points.arrays_mut() {
            values.try_resize(self.nodes.x.len(), || 0.0)?;
        }
        let extent = topology.nodes();
        match &mut meshes.topology {
            Topology::Grid(grid) => self.on_grid(grid, frame, simd, workers)?,
            Topology::Polygons(polygons) => {
                // Sums follow the winding, which must not be whatever an earlier call has left.
                polygons.wind_anticlockwise(&self.nodes);
                self.on_polygons(polygons, frame, simd)?
            }
        }
        let [x, y] = frame.radius_first([&self.points.x, &self.points.y]);
        Ok([
            Reader::packed("the departure point's x", x, extent),
            Reader::packed("the departure point's y", y, extent),
        ])
    }

    /// Central differences along the grid lines, and one-sided ones at a side.
    fn on_grid(&mut self, grid: &Grid, frame: Frame, simd: Available, workers: &mut Workers) -> Result {
        let departures = GridDepartures { grid, frame, nodes: &self.nodes, shifts: &self.shifts };
        let [ni, _] = grid.nodes();
        let rows = NODES_PER_TASK.div_ceil(ni);
        let [x, y] = self.points.arrays_mut();
        let bands = x.chunks_mut(rows * ni).zip(y.chunks_mut(rows * ni));
        workers.each(bands.enumerate(), |(band, (x, y))| {
            for (j, (x, y)) in (band * rows..).zip(x.chunks_mut(ni).zip(y.chunks_mut(ni))) {
                with_lanes!(simd, V => departures.row::<V>(j, x, y));
            }
            Ok(())
        })
    }

    /// Fills `sums` from the cells, in an order that does not depend on the partition.
    fn sum_over_cells(&mut self, polygons: &Polygons) -> Result {
        let Self { nodes, shifts, order, sums, .. } = self;
        let mut numbers = 0..;
        order.try_resize(polygons.cells[0], || numbers.next().unwrap_or(0))?;
        if !order.is_sorted_by_key(|&cell| polygons.rank(cell)) {
            order.sort_unstable_by_key(|&cell| polygons.rank(cell));
        }
        sums.try_refill(nodes.x.len(), NodeSums::default())?;
        let spoke = |from: u32, to: u32| Spoke {
            position: nodes.at(to as usize) - nodes.at(from as usize),
            shift: shifts.at(to as usize) - shifts.at(from as usize),
        };
        for &cell in order.iter() {
            let corners = polygons.nodes_of(cell);
            let triangles = fan(corners).map(|[a, b, c]| ShiftGradient::new(spoke(a, b), spoke(a, c)));
            let gradient = triangles.fold(ShiftGradient::default(), ShiftGradient::plus);
            for (edge, [start, end]) in edges(corners).enumerate() {
                sums[start as usize].gradient = sums[start as usize].gradient.plus(gradient);
                if matches!(polygons.across(CellImage::from(cell), edge), Across::Boundary(kind) if kind.is_wall())
                {
                    let along = spoke(start, end);
                    for node in [start, end] {
                        let wall = &mut sums[node as usize].wall;
                        wall.position = wall.position + along.position;
                        wall.shift = wall.shift + along.shift;
                    }
                }
            }
        }
        Ok(())
    }

    /// A node takes the mean gradient of its cells, or on a wall the derivative along that.
    fn on_polygons(&mut self, polygons: &Polygons, frame: Frame, simd: Available) -> Result {
        self.sum_over_cells(polygons)?;
        let nodes = &self.nodes;
        let shifts = &self.shifts;
        scalar_kernel!(simd, || {
            for (node, NodeSums { gradient, wall }) in self.sums.iter().enumerate() {
                let shift = shifts.at(node);
                let length_squared = wall.position.dot(wall.position);
                // The cells would bring in the velocity across the wall from the nodes inside.
                let slope = match length_squared > 0.0 {
                    true => wall.shift * (shift.dot(wall.position) / length_squared),
                    false => gradient.along(shift),
                };
                let point = departure(nodes.at(node), shift, slope, &frame);
                (self.points.x[node], self.points.y[node]) = (point.x, point.y);
            }
        });
        Ok(())
    }
}

struct GridDepartures<'a> {
    grid: &'a Grid,
    frame: Frame,
    nodes: &'a NodeCoordinates,
    shifts: &'a NodeCoordinates,
}

impl GridDepartures<'_> {
    fn row<V: Real>(&self, j: usize, x: &mut [f64], y: &mut [f64]) {
        let [nx, ny] = self.grid.cells;
        let inner = if j == 0 || j == ny { 0 } else { (nx - 1) / V::LANES * V::LANES };
        kernel!(V, || {
            for i in (1..1 + inner).step_by(V::LANES) {
                let node = j * (nx + 1) + i;
                let along_i = self.spoke::<V>(node - 1, node + 1);
                let along_j = self.spoke(node - nx - 1, node + nx + 1);
                let shift = self.shifts.load(node);
                let slope = ShiftGradient::new(along_i, along_j).along(shift);
                let point = departure(self.nodes.load(node), shift, slope, &self.frame);
                point.x.store(&mut x[i..]);
                point.y.store(&mut y[i..]);
            }
            for i in [0].into_iter().chain(1 + inner..=nx) {
                Point([x[i], y[i]]) = self.single(i as isize, j as isize);
            }
        });
    }

    #[inline(always)]
    fn spoke<V: Real>(&self, from: usize, to: usize) -> Spoke<V> {
        Spoke {
            position: self.nodes.load(to) - self.nodes.load(from),
            shift: self.shifts.load(to) - self.shifts.load(from),
        }
    }

    /// For a node that may lie on a side. It stands in for any neighbour that it lacks.
    #[inline(always)]
    fn single(&self, i: isize, j: isize) -> Point {
        let at = |i, j| [self.nodes, self.shifts].map(|nodes| self.grid.point(nodes, [i, j]));
        let [node, shift] = at(i, j);
        let [along_i, along_j] = [[1, 0], [0, 1]].map(|[di, dj]| {
            let [from, to] = [at(i - di, j - dj), at(i + di, j + dj)]
                .map(|end| if end[0].x.is_nan() { [node, shift] } else { end });
            Spoke { position: to[0] - from[0], shift: to[1] - from[1] }
        });
        departure(node, shift, ShiftGradient::new(along_i, along_j).along(shift), &self.frame)
    }
}
