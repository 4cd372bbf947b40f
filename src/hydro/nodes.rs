//! From corners to nodes: a node's velocity is the mean of the corners that meet there, weighted by mass.

use std::ops::Range;

use super::corners::Span;
use super::staggered::{MASS, Work};
use crate::arrays::strided::Extent;
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Mask, Real};
use crate::base::memory::{TryGrow, collected, filled};
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::simd::{Available, with_lanes};
use crate::cell_loop::cells::quad_corner;
use crate::cell_loop::driver::{BATCH, Sweeper, steps};
use crate::geometry::point::Point;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::{CORNERS, Grid};
use crate::mesh::topology::Topology;
use crate::reconstruct::velocity::kinetic;

/// A corner, seen from its node.
#[derive(Clone, Copy, Default)]
pub(super) struct NodeCorner {
    pub cell: usize,
    /// In a corner plane.
    pub index: usize,
    /// How many corners the cell has.
    pub count: usize,
}

/// The corners around each node of a polygon mesh, in an order that every part of the mesh agrees on.
#[derive(Default)]
pub(super) struct NodeCorners {
    /// Cell, and place in a corner plane.
    corners: Vec<[u32; 2]>,
    /// Where each node starts in `corners`, and where the last ends. Empty until it is built.
    starts: Vec<u32>,
}

impl NodeCorners {
    pub fn build(&mut self, topology: &Topology) -> Result {
        let (Topology::Polygons(polygons), true) = (topology, self.starts.is_empty()) else { return Ok(()) };
        let mut all = Vec::new();
        all.make_room(polygons.corner_total_count())?;
        let mut starts = filled(polygons.nodes()[0] + 1, 0)?;
        for cell in 0..topology.cell_count() as u32 {
            for (k, &node) in polygons.nodes_of(cell).iter().enumerate() {
                all.push((node, polygons.rank(cell), [cell, polygons.host_corner(cell, k) as u32]));
                starts[node as usize + 1] += 1;
            }
        }
        all.sort_unstable();
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        *self = Self { corners: collected(all.iter().map(|entry| entry.2))?, starts };
        Ok(())
    }

    /// Whether a node belongs to an owned cell.
    pub fn is_owned(&self, topology: &Topology, at: [usize; 2]) -> bool {
        let mut owned = false;
        self.visit(topology, at, |corner| owned |= topology.owns(corner.cell as u32));
        owned
    }

    /// Visits the corners at a node, those beyond a periodic seam included.
    #[inline(always)]
    pub fn visit(&self, topology: &Topology, [i, j]: [usize; 2], mut visit: impl FnMut(NodeCorner)) {
        let Some(grid) = topology.grid() else {
            for &[cell, index] in &self.corners[self.starts[i] as usize..self.starts[i + 1] as usize] {
                visit(NodeCorner {
                    cell: cell as usize,
                    index: index as usize,
                    count: topology.corner_count(cell),
                });
            }
            return;
        };
        for (k, [di, dj]) in CORNERS.into_iter().enumerate() {
            if let Some(cell) = grid.cell_at([i as isize - di, j as isize - dj]) {
                visit(NodeCorner::of_quad(grid.cells, cell as usize, k));
            }
        }
    }
}

impl NodeCorner {
    #[inline(always)]
    fn of_quad(extent: Extent, cell: usize, corner: usize) -> Self {
        Self { cell, index: quad_corner(extent, cell, corner), count: 4 }
    }
}

/// The corners at one node or, inside a grid, at a vector of nodes.
#[derive(Clone, Copy)]
struct Fan {
    at: [usize; 2],
    /// The grid's extent, if the four cells are in the usual places.
    inner: Option<Extent>,
}

pub(super) struct Average<'a> {
    pub work: &'a Work<'a>,
    pub topology: &'a Topology,
    pub node_corners: &'a NodeCorners,
}

impl Average<'_> {
    /// Writes the velocity and the heat at every node of an owned cell.
    pub fn run(&self, sweeper: &mut Sweeper) -> Result {
        let (simd, [ni, _]) = (sweeper.simd, self.topology.nodes());
        let Some(grid) = self.topology.grid() else {
            return sweeper.workers.each((0..ni).step_by(BATCH), |first| {
                let is_owned = |&node: &usize| self.node_corners.is_owned(self.topology, [node, 0]);
                (first..ni.min(first + BATCH)).filter(is_owned).for_each(|node| self.single(simd, [node, 0]));
                Ok(())
            });
        };
        let (rows, step) = (grid.owned(1).start..grid.owned(1).end + 1, BATCH.div_ceil(ni));
        sweeper.workers.each(rows.clone().step_by(step), |first| {
            (first..rows.end.min(first + step)).for_each(|j| self.row(simd, grid, j));
            Ok(())
        })
    }

    fn row(&self, simd: Available, grid: &Grid, j: usize) {
        let ([nx, ny], columns) = (grid.cells, grid.owned(0).start..grid.owned(0).end + 1);
        let mut inner = columns.start.max(1)..columns.end.min(nx);
        if j == 0 || j == ny || inner.len() < MAX_LANES {
            inner = columns.end..columns.end;
        }
        (columns.start..inner.start).chain(inner.end..columns.end).for_each(|i| self.single(simd, [i, j]));
        with_lanes!(simd, V => self.vectors::<V>(grid.cells, inner, j));
    }

    #[inline(never)]
    fn single(&self, simd: Available, at: [usize; 2]) {
        scalar_kernel!(simd, || self.average::<f64>(Fan { at, inner: None }));
    }

    #[inline(never)]
    fn vectors<V: Real>(&self, extent: Extent, columns: Range<usize>, j: usize) {
        kernel!(V, || {
            // A node that is done twice comes out the same.
            for (i, _) in steps::<V>(columns) {
                self.average::<V>(Fan { at: [i, j], inner: Some(extent) });
            }
        });
    }

    /// Visits each corner's mass and velocity.
    #[inline(always)]
    fn each<V: Real>(&self, Fan { at: [i, j], inner }: Fan, mut visit: impl FnMut(V, Point<V>)) {
        let Some(extent) = inner else {
            return self.node_corners.visit(
                self.topology,
                [i, j],
                #[inline(always)]
                |corner| visit(self.mass(corner), self.velocity(corner)),
            );
        };
        for (k, [di, dj]) in CORNERS.into_iter().enumerate() {
            let corner = NodeCorner::of_quad(extent, (j - dj as usize) * extent[0] + i - di as usize, k);
            visit(self.mass(corner), self.velocity(corner));
        }
    }

    #[inline(always)]
    fn mass<V: Real>(&self, corner: NodeCorner) -> V {
        self.work.cells.load::<V>(MASS, corner.cell) * self.work.share::<V>(corner.index, corner.count)
    }

    #[inline(always)]
    fn velocity<V: Real>(&self, corner: NodeCorner) -> Point<V> {
        self.work.corners.load_pair(0, corner.index)
    }

    #[inline(always)]
    fn average<V: Real>(&self, fan: Fan) {
        let (mut total, mut mean, mut span, mut heat) = (V::zero(), Point::zero(), Span::empty(), V::zero());
        self.each(
            fan,
            #[inline(always)]
            |mass, _| total = total + mass,
        );
        let has_mass = V::splat(f64::MIN_POSITIVE).le(total);
        let per_mass = (V::one() / total).only(has_mass);
        self.each(
            fan,
            #[inline(always)]
            |mass: V, velocity| {
                mean = velocity.mul_add(mass * per_mass, mean);
                span = span.join(Span::of(velocity).only(mass.positive()));
            },
        );
        mean = span.clamp(mean).only(has_mass);
        self.each(
            fan,
            #[inline(always)]
            |mass: V, velocity| heat = kinetic(velocity - mean).mul_add(mass * per_mass, heat),
        );

        let (fluid, [i, j]) = (&self.work.fluid, fan.at);
        if !has_mass.all() {
            let (old, most) = (fluid.velocity::<V>(fan.at), V::splat(f64::MAX));
            mean = Point::select(has_mass, mean, old.only(old.x.abs().le(most) & old.y.abs().le(most)));
        }
        // SAFETY: each node belongs to one task, and no other reads what is written here.
        unsafe {
            fluid.velocity[0].store([i, j], i + V::LANES, mean.x);
            fluid.velocity[1].store([i, j], i + V::LANES, mean.y);
            self.work.nodes.store(0, j * fluid.velocity[0].reader().extent()[0] + i, heat);
        }
    }
}
