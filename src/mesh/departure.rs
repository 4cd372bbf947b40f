//! Where the fluid at each node of a fixed mesh was, one time step ago.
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

/// Nodes to a task, roughly.
const BATCH: usize = 1 << 13;

/// Spokes at a smaller angle than this give no gradient.
const DEGENERATE: f64 = 1e-10;

#[derive(Default)]
pub(crate) struct Departures {
    /// In the library's frame.
    nodes: NodeCoordinates,
    shifts: NodeCoordinates,
    /// In the host's frame, but with the radius first.
    points: NodeCoordinates,
    /// For a polygon mesh: the cells in the order of their ranks, and each node's sums.
    order: Vec<u32>,
    stars: Vec<Star>,
}

/// A difference between two nodes.
#[derive(Clone, Copy, Default)]
struct Spoke<V = f64> {
    position: Point<V>,
    shift: Point<V>,
}

/// The gradient of the shift, summed over triangles with their areas as weights.
#[derive(Clone, Copy, Default)]
struct Gradient<V = f64> {
    along_x: Point<V>,
    along_y: Point<V>,
    area: V,
    /// What the area would be without cancellation.
    scale: V,
}

/// What a node of a polygon mesh gathers from its cells.
#[derive(Clone, Copy, Default)]
struct Star {
    gradient: Gradient,
    /// From the node before to the node after, along the walls that meet here.
    wall: Spoke,
}

impl<V: Real> Gradient<V> {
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
        let (along_x, along_y) = (self.along_x + other.along_x, self.along_y + other.along_y);
        Self { along_x, along_y, area: self.area + other.area, scale: self.scale + other.scale }
    }

    /// `(s·∇)s`.
    #[inline(always)]
    fn along(self, shift: Point<V>) -> Point<V> {
        let mean = (self.along_x * shift.x + self.along_y * shift.y) * (V::one() / self.area);
        mean.only((self.scale * DEGENERATE).lt(self.area.abs()))
    }
}

#[inline(always)]
fn departure<V: Real>(node: Point<V>, shift: Point<V>, slope: Point<V>, frame: &Frame) -> Point<V> {
    frame.host_lengths(node + slope.mul_add(V::splat(0.5), shift))
}

impl Departures {
    /// Checks the nodes and their velocities, and returns the departure points as the host would give them.
    pub fn trace(
        &mut self,
        meshes: &MeshPair,
        [nodes, velocities]: [Coordinates; 2],
        dt: f64,
        simd: Available,
        workers: &mut Workers,
    ) -> Result<Coordinates<'_>> {
        let (topology, index_base) = (&meshes.topology, meshes.index_base);
        let frame = Frame::new(meshes.geometry, topology, nodes);
        self.nodes.copy(&HostNodes { coordinates: nodes, frame, topology, index_base }, simd, workers)?;
        let (coordinates, of_shifts) = (frame.radius_first(velocities), frame.of_vectors(-dt));
        self.shifts.copy(
            &HostNodes { coordinates, frame: of_shifts, topology, index_base },
            simd,
            workers,
        )?;
        for values in self.points.arrays_mut() {
            values.try_resize(self.nodes.x.len(), || 0.0)?;
        }
        match topology {
            Topology::Grid(grid) => self.on_grid(grid, frame, simd, workers)?,
            Topology::Polygons(polygons) => self.on_polygons(polygons, frame, simd)?,
        }
        let ([x, y], extent) = (frame.radius_first([&self.points.x, &self.points.y]), topology.nodes());
        Ok([
            Reader::packed("the departure point's x", x, extent),
            Reader::packed("the departure point's y", y, extent),
        ])
    }

    /// Central differences along the grid lines, and one-sided ones at a side.
    fn on_grid(&mut self, grid: &Grid, frame: Frame, simd: Available, workers: &mut Workers) -> Result {
        let (tracer, [ni, _]) =
            (GridTracer { grid, frame, nodes: &self.nodes, shifts: &self.shifts }, grid.nodes());
        let rows = BATCH.div_ceil(ni);
        let [x, y] = self.points.arrays_mut();
        let bands = x.chunks_mut(rows * ni).zip(y.chunks_mut(rows * ni));
        workers.each(bands.enumerate(), |(band, (x, y))| {
            for (j, (x, y)) in (band * rows..).zip(x.chunks_mut(ni).zip(y.chunks_mut(ni))) {
                with_lanes!(simd, V => tracer.row::<V>(j, x, y));
            }
            Ok(())
        })
    }

    /// A node takes the mean gradient of its cells, added in an order that any partition shares.
    fn on_polygons(&mut self, polygons: &Polygons, frame: Frame, simd: Available) -> Result {
        let (nodes, shifts, cells) = (&self.nodes, &self.shifts, polygons.cells[0]);
        let mut numbers = 0..;
        self.order.try_resize(cells, || numbers.next().unwrap_or(0))?;
        if !self.order.is_sorted_by_key(|&cell| polygons.rank(cell)) {
            self.order.sort_unstable_by_key(|&cell| polygons.rank(cell));
        }
        self.stars.try_refill(nodes.x.len(), Star::default())?;
        let spoke = |from: usize, to: usize| Spoke {
            position: nodes.at(to) - nodes.at(from),
            shift: shifts.at(to) - shifts.at(from),
        };
        for &cell in &self.order {
            let corners = polygons.nodes_of(cell);
            let from_first = |corner: u32| spoke(corners[0] as usize, corner as usize);
            let fan =
                corners[1..].windows(2).map(|pair| Gradient::new(from_first(pair[0]), from_first(pair[1])));
            let gradient = fan.fold(Gradient::default(), Gradient::plus);
            for edge in 0..corners.len() {
                let [node, after] = [edge, (edge + 1) % corners.len()].map(|corner| corners[corner] as usize);
                self.stars[node].gradient = self.stars[node].gradient.plus(gradient);
                if matches!(polygons.across(CellImage::from(cell), edge), Across::Boundary(kind) if kind.is_wall())
                {
                    let ahead = spoke(node, after);
                    for end in [node, after] {
                        let wall = &mut self.stars[end].wall;
                        (wall.position, wall.shift) =
                            (wall.position + ahead.position, wall.shift + ahead.shift);
                    }
                }
            }
        }
        scalar_kernel!(simd, || {
            for (node, Star { gradient, wall }) in self.stars.iter().enumerate() {
                let (shift, length_squared) = (shifts.at(node), wall.position.dot(wall.position));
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

struct GridTracer<'a> {
    grid: &'a Grid,
    frame: Frame,
    nodes: &'a NodeCoordinates,
    shifts: &'a NodeCoordinates,
}

impl GridTracer<'_> {
    fn row<V: Real>(&self, j: usize, x: &mut [f64], y: &mut [f64]) {
        let [nx, ny] = self.grid.cells;
        let inner = if j == 0 || j == ny { 0 } else { (nx - 1) / V::LANES * V::LANES };
        kernel!(V, || {
            for i in (1..1 + inner).step_by(V::LANES) {
                let node = j * (nx + 1) + i;
                let (along_i, along_j) =
                    (self.spoke::<V>(node - 1, node + 1), self.spoke(node - nx - 1, node + nx + 1));
                let shift = load(self.shifts, node);
                let point = departure(
                    load(self.nodes, node),
                    shift,
                    Gradient::new(along_i, along_j).along(shift),
                    &self.frame,
                );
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
            position: load(self.nodes, to) - load(self.nodes, from),
            shift: load(self.shifts, to) - load(self.shifts, from),
        }
    }

    #[inline(always)]
    fn single(&self, i: isize, j: isize) -> Point {
        let at = |i, j| [self.nodes, self.shifts].map(|nodes| self.grid.point(nodes, [i, j]));
        let [node, shift] = at(i, j);
        let [along_i, along_j] = [[1, 0], [0, 1]].map(|[di, dj]| {
            let [from, to] = [at(i - di, j - dj), at(i + di, j + dj)]
                .map(|end| if end[0].x.is_nan() { [node, shift] } else { end });
            Spoke { position: to[0] - from[0], shift: to[1] - from[1] }
        });
        departure(node, shift, Gradient::new(along_i, along_j).along(shift), &self.frame)
    }
}

#[inline(always)]
fn load<V: Real>(nodes: &NodeCoordinates, first: usize) -> Point<V> {
    Point([V::load(&nodes.x[first..]), V::load(&nodes.y[first..])])
}
