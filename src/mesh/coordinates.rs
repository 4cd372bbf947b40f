//! Takes the host's coordinates in 2D into the library's frame, by steps that do not round.

use std::sync::atomic::{AtomicBool, Ordering};

use super::axis;
use super::cell_mesh::CellMesh;
use super::frame::{Frame, Geometry};
use super::grid::Grid;
use super::nodes::NodeCoordinates;
use super::topology::Topology;
use crate::arrays::indices::unflatten;
use crate::arrays::strided::Reader;
use crate::base::error::{Result, ensure, fail};
use crate::base::lanes::{Mask, Real};
use crate::base::memory::TryGrow;
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;

/// A mesh's size is brought within this many powers of two of 1. Moments are up to its fifth power.
const SIZE_STEP: i32 = 64;

/// The largest coordinate in the library's frame.
const MAX_COORDINATE: f64 = 1e30;

const NODES_PER_TASK: usize = 1 << 13;

/// The host's `x` and `y` arrays.
pub(crate) type Coordinates<'a> = [Reader<'a>; 2];

/// The power of two that brings a cell's size near 1, whatever the host's units. It is 1 for any ordinary size.
pub(crate) fn unit_scale(size: f64) -> f64 {
    let steps = (size.log2() / f64::from(SIZE_STEP)).round();
    if steps.is_finite() { 2f64.powi(-SIZE_STEP * steps.clamp(-15.0, 15.0) as i32) } else { 1.0 }
}

impl Frame {
    /// The frame for a mesh at these coordinates. It tolerates values that `NodeCoordinates::copy` will refuse.
    pub fn new(geometry: Geometry, topology: &Topology, coordinates: Coordinates) -> Self {
        let [x, y] = Self { geometry, ..Self::default() }.radius_first(coordinates);
        let point = |at: [usize; 2]| Point([x.get(at), y.get(at)]);
        let scale = unit_scale(rough_size(topology, point));
        let is_left_handed = topology.grid().is_some_and(|grid| twice_grid_area(grid, scale, point) < 0.0);
        Self { geometry, factors: [scale, if is_left_handed { -scale } else { scale }] }
    }
}

/// The size of a mesh, as judged from its first, middle and last cells.
fn rough_size(topology: &Topology, point: impl Fn([usize; 2]) -> Point) -> f64 {
    let last = topology.cell_count() as u32 - 1;
    let nodes = [0, last / 2, last].into_iter().flat_map(|cell| (0..3).map(move |k| topology.node(cell, k)));
    let size = Bounds::around(nodes.map(|node| point(unflatten(node as usize, topology.nodes())))).size();
    size.x.max(size.y)
}

/// Twice the signed area within a grid's four sides, once they are scaled.
fn twice_grid_area(grid: &Grid, scale: f64, point: impl Fn([usize; 2]) -> Point) -> f64 {
    let [nx, ny] = grid.cells;
    let spoke = |i: usize, j: usize| (point([i, j]) - point([0, 0])) * scale;
    let along_i = |j| (0..nx).map(|i| spoke(i, j).cross(spoke(i + 1, j))).sum::<f64>();
    let along_j = |i| (0..ny).map(|j| spoke(i, j).cross(spoke(i, j + 1))).sum::<f64>();
    along_i(0) + along_j(nx) - along_i(ny) - along_j(0)
}

/// A host's coordinates, with the mesh and the frame that they are for.
pub(crate) struct HostNodes<'a> {
    pub coordinates: Coordinates<'a>,
    pub frame: Frame,
    pub topology: &'a Topology,
    pub index_base: usize,
}

impl NodeCoordinates {
    /// Copies coordinates in, and refuses those that are not finite, or are negative radii.
    /// A radius of the size of rounding becomes zero, and a node that no cell has is put at the origin.
    pub fn copy(&mut self, source: &HostNodes, simd: Available, workers: &mut Workers) -> Result {
        let count = source.topology.node_count();
        let arrays = source.frame.radius_first(source.coordinates);
        let unused = source.topology.unused_nodes();
        let any_out_of_range = AtomicBool::new(false);
        for (axis, values) in self.arrays_mut().iter_mut().enumerate() {
            values.try_resize(count, || 0.0)?;
            let array = &arrays[axis];
            let factor = source.frame.factors[axis];
            let least = if axis == 0 && source.frame.is_revolved() { 0.0 } else { -MAX_COORDINATE };
            workers.each(values.chunks_mut(NODES_PER_TASK).enumerate(), |(task, values)| {
                if with_lanes!(simd, V => copy_scaled::<V>(array, task * NODES_PER_TASK, values, factor, least)) {
                    return Ok(());
                }
                any_out_of_range.store(true, Ordering::Relaxed);
                for (node, value) in (task * NODES_PER_TASK..).zip(values) {
                    let is_in_range = value.abs() <= MAX_COORDINATE;
                    if !is_in_range && unused.binary_search(&(node as u32)).is_err() {
                        return source.refuse(array, node);
                    }
                }
                Ok(())
            })?;
            unused.iter().for_each(|&node| values[node as usize] = 0.0);
        }
        if source.frame.is_revolved() {
            axis::snap_boundary(self, source.topology);
            if any_out_of_range.into_inner() {
                axis::snap_negative(self, source.topology);
                let mut negative = self.x.iter().enumerate().filter(|&(_, &radius)| radius < 0.0);
                negative.try_for_each(|(node, _)| source.check_negative_radius(&arrays[0], node))?;
            }
        }
        Ok(())
    }
}

/// Copies and scales elements in order from the one numbered `start`. Returns whether all are then in range.
fn copy_scaled<V: Real>(
    array: &Reader,
    mut start: usize,
    mut values: &mut [f64],
    factor: f64,
    least: f64,
) -> bool {
    #[inline(always)]
    fn scale<V: Real>(value: V, to: &mut [f64], factor: f64, least: f64) -> bool {
        let scaled = value * factor;
        scaled.store(to);
        (V::splat(least).le(scaled) & scaled.le(V::splat(MAX_COORDINATE))).all()
    }
    let array = array.in_long_rows();
    let [ni, ..] = array.extent();
    kernel!(V, move || {
        let mut all_in_range = true;
        while !values.is_empty() {
            let (mut i, j) = (start % ni, start / ni);
            let (run, rest) = values.split_at_mut(values.len().min(ni - i));
            start += run.len();
            values = rest;
            let mut vectors = run.chunks_exact_mut(V::LANES);
            for vector in &mut vectors {
                array.prefetch([i + AHEAD, j]);
                prefetch(vector.as_ptr().wrapping_add(AHEAD));
                all_in_range &= scale(array.load::<V, _>([i, j]), vector, factor, least);
                i += V::LANES;
            }
            for (i, one) in (i..).zip(vectors.into_remainder().chunks_mut(1)) {
                all_in_range &= scale(array.get([i, j]), one, factor, least);
            }
        }
        all_in_range
    })
}

impl HostNodes<'_> {
    fn position(&self, node: usize) -> [usize; 2] {
        unflatten(node, self.topology.nodes())
    }

    /// Fails for a coordinate that is not finite, or too large.
    fn refuse(&self, array: &Reader, node: usize) -> Result {
        let name = array.name;
        let value = array.get(self.position(node));
        let location = self.topology.node_name(node as u32, self.index_base);
        ensure!(value.is_finite(), NotFinite, "{name} is {value} at {location}");
        fail!(NotFinite, "{name} is {value:e} at {location}, which is too large beside the rest of the mesh");
    }

    /// Ghost cells of a grid may be reflections across the axis.
    fn check_negative_radius(&self, array: &Reader, node: usize) -> Result {
        let [i, j] = self.position(node);
        let is_ghost = self.topology.grid().is_some_and(|grid| {
            [i, j]
                .into_iter()
                .enumerate()
                .any(|(axis, k)| k < grid.owned(axis).start || k > grid.owned(axis).end)
        });
        ensure!(
            is_ghost,
            NegativeRadius,
            "{} is {:e} at {}, but it is the radius and cannot be negative",
            array.name,
            array.get([i, j]),
            self.topology.node_name(node as u32, self.index_base)
        );
        Ok(())
    }
}
