//! Takes the host's coordinates into the library's frame, by steps that do not round.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicBool, Ordering};

use super::axis;
use super::point::{Bounds, Point};
use super::topology::Topology;
use crate::base::error::{Result, ensure, fail};
use crate::base::lanes::{Mask, Real};
use crate::base::memory::TryGrow;
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::strided::Reader;
use crate::base::workers::Workers;

/// How coordinates give volumes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Geometry {
    /// Volumes are areas.
    #[default]
    Planar,
    /// r-z, with `x` the radius. Volumes include 2π.
    RadiusX,
    /// r-z, with `y` the radius. Volumes include 2π.
    RadiusY,
}

/// A mesh's size is brought within this many powers of two of 1. Moments are up to its fifth power.
const SIZE_STEP: i32 = 64;

/// The largest coordinate in the library's frame.
const MAX_COORDINATE: f64 = 1e30;

/// Nodes to a task.
const BATCH: usize = 1 << 13;

/// The host's `x` and `y` arrays.
pub(crate) type Coordinates<'a> = [Reader<'a>; 2];

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Frame {
    pub geometry: Geometry,
    /// Powers of two. The second is negative to turn a clockwise grid anticlockwise.
    factors: [f64; 2],
}

impl Frame {
    /// The frame for a mesh at these coordinates. It tolerates values that `Nodes::copy` will refuse.
    pub fn new(geometry: Geometry, topology: &Topology, coordinates: Coordinates) -> Self {
        let mut frame = Self { geometry, factors: [1.0; 2] };
        let [ni, _] = topology.nodes();
        let [x, y] = frame.radius_first(coordinates);
        let point = |node: u32| {
            let (i, j) = (node as usize % ni, node as usize / ni);
            Point { x: x.get(i, j), y: y.get(i, j) }
        };
        let last = topology.cell_count() as u32 - 1;
        let samples = [0, last / 2, last].into_iter().flat_map(|cell| (0..3).map(move |k| (cell, k)));
        let size = Bounds::around(samples.map(|(cell, k)| point(topology.node(cell, k)))).size();
        let steps = (size.x.max(size.y).log2() / f64::from(SIZE_STEP)).round();
        let scale =
            if steps.is_finite() { 2f64.powi(-SIZE_STEP * steps.clamp(-15.0, 15.0) as i32) } else { 1.0 };

        let mut area = 0.0;
        if let Some(grid) = topology.grid() {
            let [nx, ny] = grid.cells;
            let spoke = |i: usize, j: usize| (point((j * ni + i) as u32) - point(0)) * scale;
            let along_i = |j| (0..nx).map(|i| spoke(i, j).cross(spoke(i + 1, j))).sum::<f64>();
            let along_j = |i| (0..ny).map(|j| spoke(i, j).cross(spoke(i, j + 1))).sum::<f64>();
            area = along_i(0) + along_j(nx) - along_i(ny) - along_j(0);
        }
        frame.factors = [scale, if area < 0.0 { -scale } else { scale }];
        frame
    }

    #[inline(always)]
    pub fn radius_first<T>(&self, [x, y]: [T; 2]) -> [T; 2] {
        if self.geometry == Geometry::RadiusY { [y, x] } else { [x, y] }
    }

    pub fn is_revolved(&self) -> bool {
        self.geometry != Geometry::Planar
    }

    /// A direction along the host's axes.
    #[inline(always)]
    pub fn host_direction<V: Real>(&self, direction: Point<V>) -> Point<V> {
        let [x, y] = self.radius_first([direction.x, direction.y * self.factors[1].signum()]);
        Point { x, y }
    }

    /// The frame for vectors whose radial part comes first, and which are to be scaled by `factor`.
    pub fn of_vectors(&self, factor: f64) -> Self {
        Self { geometry: Geometry::Planar, factors: self.factors.map(|it| it * factor) }
    }

    /// A point in the host's units, with the radius still first.
    #[inline(always)]
    pub fn host_lengths<V: Real>(&self, point: Point<V>) -> Point<V> {
        Point { x: point.x * (1.0 / self.factors[0]), y: point.y * (1.0 / self.factors[1]) }
    }

    /// A volume in the host's units.
    pub fn host_volume(&self, volume: f64) -> f64 {
        let length = 1.0 / self.factors[0];
        if self.is_revolved() { volume * TAU * length * length * length } else { volume * length * length }
    }
}

/// The library's copy of a mesh's coordinates, `i` fastest.
#[derive(Default)]
pub(crate) struct Nodes {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// What copying coordinates needs to know.
pub(crate) struct Source<'a> {
    pub coordinates: Coordinates<'a>,
    pub frame: Frame,
    pub topology: &'a Topology,
    pub index_base: usize,
}

impl Nodes {
    #[inline(always)]
    pub fn at(&self, node: usize) -> Point {
        Point { x: self.x[node], y: self.y[node] }
    }

    /// Copies coordinates in, and refuses those that are not finite, or are negative radii.
    /// A radius of the size of rounding becomes zero, and a node that no cell has is put at the origin.
    pub fn copy(&mut self, source: &Source, simd: Available, workers: &mut Workers) -> Result {
        let count = source.topology.nodes().iter().product();
        let arrays = source.frame.radius_first(source.coordinates);
        let (unused, any_out_of_range) = (source.topology.unused_nodes(), AtomicBool::new(false));
        for (axis, values) in [&mut self.x, &mut self.y].into_iter().enumerate() {
            values.try_resize(count, || 0.0)?;
            let (array, factor) = (&arrays[axis], source.frame.factors[axis]);
            let least = if axis == 0 && source.frame.is_revolved() { 0.0 } else { -MAX_COORDINATE };
            workers.each(values.chunks_mut(BATCH).enumerate(), |(batch, values)| {
                if with_lanes!(simd, V => copy_scaled::<V>(array, batch * BATCH, values, factor, least)) {
                    return Ok(());
                }
                any_out_of_range.store(true, Ordering::Relaxed);
                for (node, value) in (batch * BATCH..).zip(values) {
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
    let (array, [ni, _]) = (*array, array.extent());
    V::enter(
        #[inline(always)]
        move || {
            let mut good = true;
            while !values.is_empty() {
                let (mut i, j) = (start % ni, start / ni);
                let (run, rest) = values.split_at_mut(values.len().min(ni - i));
                (start, values) = (start + run.len(), rest);
                let mut vectors = run.chunks_exact_mut(V::LANES);
                for vector in &mut vectors {
                    array.prefetch(i + AHEAD, j);
                    prefetch(vector.as_ptr().wrapping_add(AHEAD));
                    good &= scale(array.load::<V>(i, j), vector, factor, least);
                    i += V::LANES;
                }
                for (i, one) in (i..).zip(vectors.into_remainder().chunks_mut(1)) {
                    good &= scale(array.get(i, j), one, factor, least);
                }
            }
            good
        },
    )
}

impl Source<'_> {
    fn position(&self, node: usize) -> [usize; 2] {
        let ni = self.topology.nodes()[0];
        [node % ni, node / ni]
    }

    fn refuse(&self, array: &Reader, node: usize) -> Result {
        let [i, j] = self.position(node);
        let (name, value) = (array.name, array.get(i, j));
        let place = self.topology.node_name(node as u32, self.index_base);
        ensure!(value.is_finite(), NotFinite, "{name} is {value} at {place}");
        fail!(NotFinite, "{name} is {value:e} at {place}, which is too large beside the rest of the mesh");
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
            array.get(i, j),
            self.topology.node_name(node as u32, self.index_base)
        );
        Ok(())
    }
}
