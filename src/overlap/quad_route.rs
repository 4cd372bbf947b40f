//! Flags the new cells of a grid of quadrilaterals for which the cut into nine pieces is not valid.
//!
//! The cut needs each of a new cell's edges to stay within the six old cells that touch its old position, and
//! those to be convex. Three local tests make sure of it:
//!
//! 1. a new node lies inside the four old cells around it: [`leaves_its_cells`];
//! 2. the line of a new edge has the old nodes on either side of it still on those sides: [`passes_a_neighbour`];
//! 3. old and new cells are convex by a clear margin: [`is_plainly_convex`].

use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::base::simd::{Available, prefetch, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::geometry::polygon::validity::is_plainly_convex;
use crate::mesh::flags::CellFlag;
use crate::mesh::grid::{AROUND, ENDS, Grid};
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

/// A move must stay within bounds when it is stretched by this, because a share jumps at the bound itself.
const STRETCH: f64 = 1.0 + 1.0 / 64.0;

/// Rounded up to whole rows.
const NODES_PER_TASK: usize = 1 << 13;

/// Ranges of offsets along one axis, from the cell that starts at a node.
const OWN: [isize; 2] = [0, 0];
const BOTH_SIDES: [isize; 2] = [-1, 0];
const NEIGHBOURS: [isize; 2] = [-1, 1];

/// `outlines` has a buffer for each thread.
pub(super) fn survey(
    meshes: &MeshPair,
    grid: &Grid,
    simd: Available,
    workers: &mut Workers,
    outlines: &mut [Vec<Point>],
) -> Result {
    let router = QuadRouter { grid, old: meshes.old_mesh(), new: meshes.new_mesh() };
    let [ni, nj] = grid.nodes();
    let rows = NODES_PER_TASK.div_ceil(ni);
    workers.each_with(outlines, (0..nj).step_by(rows), |outline, first| {
        (first..nj.min(first + rows)).try_for_each(|j| with_lanes!(simd, V => router.row::<V>(j, outline)))
    })
}

struct QuadRouter<'a> {
    grid: &'a Grid,
    old: Mesh<'a>,
    new: Mesh<'a>,
}

/// The nodes within one step of a run of nodes.
trait NodeStencil<V> {
    fn at(&self, offset: [isize; 2]) -> Point<V>;
}

/// A run with all its neighbours inside the grid.
struct InnerRun<'a> {
    /// Three rows of `x`, and three of `y`.
    rows: [[&'a [f64]; 3]; 2],
    first: usize,
}

impl<V: Real> NodeStencil<V> for InnerRun<'_> {
    #[inline(always)]
    fn at(&self, [di, dj]: [isize; 2]) -> Point<V> {
        let [x, y] = &self.rows;
        let row = (dj + 1) as usize;
        let column = self.first - 1 + (di + 1) as usize;
        Point([V::load(&x[row][column..]), V::load(&y[row][column..])])
    }
}

/// One node anywhere.
struct SingleNode([[Point; 3]; 3]);

impl NodeStencil<f64> for SingleNode {
    #[inline(always)]
    fn at(&self, [di, dj]: [isize; 2]) -> Point {
        self.0[(dj + 1) as usize][(di + 1) as usize]
    }
}

/// A bit for each lane that failed each test.
struct Faults {
    node: u8,
    edge_along_i: u8,
    edge_along_j: u8,
    old_cell: u8,
    new_cell: u8,
}

impl QuadRouter<'_> {
    /// Tests row `j` of the nodes.
    fn row<V: Real>(&self, j: usize, outline: &mut Vec<Point>) -> Result {
        let [nx, ny] = self.grid.cells;
        if j == 0 || j == ny || nx <= V::LANES {
            return (0..=nx).try_for_each(|i| self.single(i, j, outline));
        }
        let [old, new] = [self.old.nodes, self.new.nodes].map(|nodes| {
            [&nodes.x, &nodes.y]
                .map(|values| [j - 1, j, j + 1].map(|row| &values[row * (nx + 1)..][..nx + 1]))
        });
        self.single(0, j, outline)?;
        let inner_outline = &mut *outline;
        kernel!(V, move || {
            for i in (1..nx).step_by(V::LANES) {
                // The last run steps back over nodes that are done, which does no harm.
                let i = i.min(nx - V::LANES);
                for rows in old.iter().chain(&new) {
                    prefetch(rows[2].as_ptr().wrapping_add(nx + 1 + i));
                }
                self.visit::<V>(
                    i,
                    j,
                    &InnerRun { rows: old, first: i },
                    &InnerRun { rows: new, first: i },
                    inner_outline,
                )?;
            }
            Result::<()>::Ok(())
        })?;
        self.single(nx, j, outline)
    }

    /// Tests a node that may lie on a side of the grid.
    fn single(&self, i: usize, j: usize, outline: &mut Vec<Point>) -> Result {
        let mut old = SingleNode([[Point::NOWHERE; 3]; 3]);
        let mut new = SingleNode([[Point::NOWHERE; 3]; 3]);
        for (row, column) in (0..9).map(|k| (k / 3, k % 3)) {
            let indices = [(i + column) as isize - 1, (j + row) as isize - 1];
            old.0[row][column] = self.grid.point(self.old.nodes, indices);
            new.0[row][column] = self.grid.point(self.new.nodes, indices);
        }
        let here = old.at([0, 0]);
        let moved = new.at([0, 0]) - here;
        for (axis, index) in [i, j].into_iter().enumerate() {
            for (edge, side_index) in ENDS[axis].into_iter().zip([0, self.grid.cells[axis]]) {
                if index != side_index || self.grid.is_periodic(axis) {
                    continue;
                }
                // A boundary must stay exactly where it was, and the outermost ghosts lack donors.
                let along = [-1, 1].map(|step| old.at(if axis == 0 { [0, step] } else { [step, 0] }) - here);
                if self.grid.kind(edge).is_none() || along.iter().any(|face| face.cross(moved).abs() > 0.0) {
                    self.flag_general(i, j, BOTH_SIDES, BOTH_SIDES);
                }
            }
        }
        self.visit::<f64>(i, j, &old, &new, outline)
    }

    /// Tests a run of nodes, with the two edges and the cell that start at each. A test passes if it
    /// meets a node that does not exist.
    #[inline(always)]
    fn visit<V: Real>(
        &self,
        i: usize,
        j: usize,
        old: &impl NodeStencil<V>,
        new: &impl NodeStencil<V>,
        outline: &mut Vec<Point>,
    ) -> Result {
        let faults = Faults {
            node: leaves_its_cells(old, new.at([0, 0])).bits(),
            edge_along_i: passes_a_neighbour(old, new, [1, 0]).bits(),
            edge_along_j: passes_a_neighbour(old, new, [0, 1]).bits(),
            old_cell: (!is_plainly_convex(&cell(old))).bits(),
            new_cell: (!is_plainly_convex(&cell(new))).bits(),
        };
        if faults.node | faults.edge_along_i | faults.edge_along_j | faults.old_cell | faults.new_cell == 0 {
            return Ok(());
        }
        self.record(i, j, V::LANES, &faults, outline)
    }

    /// Flags the cells that each failed test concerns.
    #[inline(never)]
    fn record(
        &self,
        first: usize,
        j: usize,
        lanes: usize,
        faults: &Faults,
        outline: &mut Vec<Point>,
    ) -> Result {
        for i in first..first + lanes {
            let failed = |bits: u8| bits >> (i - first) & 1 != 0;
            if failed(faults.node) {
                self.flag_general(i, j, BOTH_SIDES, BOTH_SIDES);
            } else {
                if failed(faults.edge_along_i) {
                    self.flag_general(i, j, OWN, BOTH_SIDES);
                }
                if failed(faults.edge_along_j) {
                    self.flag_general(i, j, BOTH_SIDES, OWN);
                }
            }
            let has_cell = i < self.grid.cells[0] && j < self.grid.cells[1];
            if has_cell && failed(faults.old_cell) {
                self.old.check_cell(self.grid.index([i, j]), outline)?;
                self.flag_general(i, j, NEIGHBOURS, NEIGHBOURS);
            }
            if has_cell && failed(faults.new_cell) {
                self.new.check_cell(self.grid.index([i, j]), outline)?;
                self.flag_general(i, j, OWN, OWN);
            }
        }
        Ok(())
    }

    /// Flags the cells within the given offsets of cell `(i, j)`.
    fn flag_general(&self, i: usize, j: usize, [i_low, i_high]: [isize; 2], [j_low, j_high]: [isize; 2]) {
        for dj in j_low..=j_high {
            for cell in
                (i_low..=i_high).filter_map(|di| self.grid.cell_at([i as isize + di, j as isize + dj]))
            {
                self.new.flags.set(cell, CellFlag::General);
            }
        }
    }
}

#[inline(always)]
fn cell<V: Real>(nodes: &impl NodeStencil<V>) -> [Point<V>; 4] {
    [nodes.at([0, 0]), nodes.at([1, 0]), nodes.at([1, 1]), nodes.at([0, 1])]
}

/// Whether a new node is outside the line of any outer edge of the four old cells around it.
#[inline(always)]
fn leaves_its_cells<V: Real>(old: &impl NodeStencil<V>, new: Point<V>) -> V::Mask {
    let here = old.at([0, 0]);
    let moved = (new - here) * V::splat(STRETCH);
    let mut previous = old.at(AROUND[7]) - here - moved;
    let mut least = V::one();
    for offset in AROUND {
        let next = old.at(offset) - here - moved;
        least = previous.cross(next).at_most(least);
        previous = next;
    }
    !least.positive()
}

/// Whether the line of a new edge fails to separate the old nodes on its left from those on its right.
#[inline(always)]
fn passes_a_neighbour<V: Real>(
    old: &impl NodeStencil<V>,
    new: &impl NodeStencil<V>,
    [di, dj]: [isize; 2],
) -> V::Mask {
    let start = new.at([0, 0]);
    let edge = new.at([di, dj]) - start;
    let mut least = V::one();
    for [i, j] in [[0, 0], [di, dj]] {
        least = edge.cross(old.at([i - dj, j + di]) - start).at_most(least);
        least = (old.at([i + dj, j - di]) - start).cross(edge).at_most(least);
    }
    !least.positive()
}
