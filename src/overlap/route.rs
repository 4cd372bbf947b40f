//! Checks every cell, and marks the new cells for which the fast route does not hold.
//!
//! The fast route needs each of a new cell's edges to stay within the six old cells that touch its old
//! position, and those to be convex. Three local tests make sure of it: see [`Survey::visit`].

use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::simd::{Available, prefetch, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::geometry::polygon::validity::is_plainly_convex;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::flags::CellFlag;
use crate::mesh::grid::{AROUND, ENDS, Grid};
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

/// A move must stay within bounds when it is stretched by this. At the bound a share jumps.
const STRETCH: f64 = 1.0 + 1.0 / 64.0;

/// Nodes or cells to a task, roughly.
const BATCH: usize = 1 << 13;

/// `outlines` has a buffer for each thread.
pub(crate) fn survey(
    meshes: &MeshPair,
    simd: Available,
    workers: &mut Workers,
    outlines: &mut [Vec<Point>],
) -> Result {
    let (old, new) = (meshes.old_mesh(), meshes.new_mesh());
    if let Some(grid) = meshes.topology.grid() {
        let ([ni, nj], survey) = (grid.nodes(), Survey { grid, old, new });
        let rows = BATCH.div_ceil(ni);
        return workers.each_with(outlines, (0..nj).step_by(rows), |outline, first| {
            (first..nj.min(first + rows))
                .try_for_each(|j| with_lanes!(simd, V => survey.row::<V>(j, outline)))
        });
    }
    for mesh in [old, new] {
        let count = mesh.topology.cell_count();
        workers.each_with(outlines, (0..count).step_by(BATCH), |outline, first| {
            scalar_kernel!(simd, || {
                for cell in first..count.min(first + BATCH) {
                    mesh.check_cell(cell as u32, outline)?;
                }
                Ok(())
            })
        })?;
    }
    Ok(())
}

struct Survey<'a> {
    grid: &'a Grid,
    old: Mesh<'a>,
    new: Mesh<'a>,
}

/// The nodes within one step of a run of nodes.
trait Patch<V> {
    fn at(&self, offset: [isize; 2]) -> Point<V>;
}

/// A run with all its neighbours inside the grid: three rows of `x`, then of `y`, from one column before.
struct Inner<'a>([[&'a [f64]; 3]; 2], usize);

impl<V: Real> Patch<V> for Inner<'_> {
    #[inline(always)]
    fn at(&self, [di, dj]: [isize; 2]) -> Point<V> {
        let (Self([x, y], i), row, column) = (self, (dj + 1) as usize, (di + 1) as usize);
        Point([V::load(&x[row][i - 1 + column..]), V::load(&y[row][i - 1 + column..])])
    }
}

/// One node anywhere.
struct Single([[Point; 3]; 3]);

impl Patch<f64> for Single {
    #[inline(always)]
    fn at(&self, [di, dj]: [isize; 2]) -> Point {
        self.0[(dj + 1) as usize][(di + 1) as usize]
    }
}

/// Lanes that failed each test.
struct Faults {
    node: u8,
    edge_along_i: u8,
    edge_along_j: u8,
    old_cell: u8,
    new_cell: u8,
}

impl Survey<'_> {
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
                self.visit::<V>(i, j, &Inner(old, i), &Inner(new, i), inner_outline)?;
            }
            Result::<()>::Ok(())
        })?;
        self.single(nx, j, outline)
    }

    fn single(&self, i: usize, j: usize, outline: &mut Vec<Point>) -> Result {
        let (mut old, mut new) = (Single([[Point::NOWHERE; 3]; 3]), Single([[Point::NOWHERE; 3]; 3]));
        for (row, column) in (0..9).map(|k| (k / 3, k % 3)) {
            let (i, j) = ((i + column) as isize - 1, (j + row) as isize - 1);
            old.0[row][column] = self.grid.point(self.old.nodes, [i, j]);
            new.0[row][column] = self.grid.point(self.new.nodes, [i, j]);
        }
        let (here, moved) = (old.at([0, 0]), new.at([0, 0]) - old.at([0, 0]));
        for (axis, index) in [i, j].into_iter().enumerate().filter(|&(axis, _)| !self.grid.is_periodic(axis))
        {
            for (edge, _) in
                ENDS[axis].into_iter().zip([0, self.grid.cells[axis]]).filter(|end| end.1 == index)
            {
                // A boundary must stay exactly where it was, and the outermost ghosts lack donors.
                let along = [-1, 1].map(|step| old.at(if axis == 0 { [0, step] } else { [step, 0] }) - here);
                if self.grid.kind(edge).is_none() || along.iter().any(|face| face.cross(moved).abs() > 0.0) {
                    self.mark_general(i, j, [-1, 0], [-1, 0]);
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
        old: &impl Patch<V>,
        new: &impl Patch<V>,
        outline: &mut Vec<Point>,
    ) -> Result {
        let faults = Faults {
            node: leaves_its_cells(old, new.at([0, 0])).bits(),
            edge_along_i: passes_a_flank(old, new, [1, 0]).bits(),
            edge_along_j: passes_a_flank(old, new, [0, 1]).bits(),
            old_cell: (!is_plainly_convex(&cell(old))).bits(),
            new_cell: (!is_plainly_convex(&cell(new))).bits(),
        };
        if faults.node | faults.edge_along_i | faults.edge_along_j | faults.old_cell | faults.new_cell == 0 {
            return Ok(());
        }
        self.record(i, j, V::LANES, &faults, outline)
    }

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
                self.mark_general(i, j, [-1, 0], [-1, 0]);
            } else {
                if failed(faults.edge_along_i) {
                    self.mark_general(i, j, [0, 0], [-1, 0]);
                }
                if failed(faults.edge_along_j) {
                    self.mark_general(i, j, [-1, 0], [0, 0]);
                }
            }
            for (mesh, bits, reach) in
                [(&self.old, faults.old_cell, [-1, 1]), (&self.new, faults.new_cell, [0, 0])]
            {
                if failed(bits) && i < self.grid.cells[0] && j < self.grid.cells[1] {
                    mesh.check_cell(self.grid.index([i, j]), outline)?;
                    self.mark_general(i, j, reach, reach);
                }
            }
        }
        Ok(())
    }

    /// Marks the cells within the given offsets of cell `(i, j)`.
    fn mark_general(&self, i: usize, j: usize, [i_low, i_high]: [isize; 2], [j_low, j_high]: [isize; 2]) {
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
fn cell<V: Real>(patch: &impl Patch<V>) -> [Point<V>; 4] {
    [patch.at([0, 0]), patch.at([1, 0]), patch.at([1, 1]), patch.at([0, 1])]
}

/// Whether a new node is outside the line of any outer edge of the four old cells around it.
#[inline(always)]
fn leaves_its_cells<V: Real>(old: &impl Patch<V>, new: Point<V>) -> V::Mask {
    let here = old.at([0, 0]);
    let moved = (new - here) * V::splat(STRETCH);
    let (mut previous, mut least) = (old.at(AROUND[7]) - here - moved, V::one());
    for offset in AROUND {
        let next = old.at(offset) - here - moved;
        (previous, least) = (next, previous.cross(next).at_most(least));
    }
    !least.positive()
}

/// Whether the line of a new edge fails to separate the old nodes on its left from those on its right.
#[inline(always)]
fn passes_a_flank<V: Real>(old: &impl Patch<V>, new: &impl Patch<V>, [di, dj]: [isize; 2]) -> V::Mask {
    let start = new.at([0, 0]);
    let (edge, mut least) = (new.at([di, dj]) - start, V::one());
    for [i, j] in [[0, 0], [di, dj]] {
        least = edge.cross(old.at([i - dj, j + di]) - start).at_most(least);
        least = (old.at([i + dj, j - di]) - start).cross(edge).at_most(least);
    }
    !least.positive()
}
