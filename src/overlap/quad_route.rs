//! Flags the new cells of a grid of quadrilaterals for which the cut into nine pieces is not valid.
//!
//! The cut needs each of a new cell's edges to stay within the six old cells that touch its old position, and
//! those to be convex. Three local tests make sure of it:
//!
//! 1. a new node lies inside the four old cells around it: [`leaves_its_cells`];
//! 2. the line of a new edge has the old nodes on either side of it still on those sides: [`passes_a_neighbour`];
//! 3. old and new cells are convex by a clear margin: [`is_plainly_convex`].
//!
//! For nodes that have not moved, the first two hold wherever the third does. So still cells take only that.

use std::ops::Range;

use super::route_map::Route;
use crate::arrays::indices::unflatten;
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Mask, Real, four};
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::geometry::polygon::validity::is_plainly_convex;
use crate::mesh::flags::CellFlag;
use crate::mesh::grid::{AROUND, CORNERS, ENDS, Grid};
use crate::mesh::nodes::NodeCoordinates;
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
    routes: &mut [Route],
    simd: Available,
    workers: &mut Workers,
    outlines: &mut [Vec<Point>],
) -> Result {
    let router = QuadRouter { grid, old: meshes.old_mesh(), new: meshes.new_mesh() };
    let [ni, nj] = grid.nodes();
    let rows = NODES_PER_TASK.div_ceil(ni);
    // The last row of nodes starts no cells.
    let nx = grid.cells[0];
    let routes = routes.chunks_mut(rows * nx).chain([Default::default()]);
    workers.each_with(outlines, (0..nj).step_by(rows).zip(routes), |outline, (first, routes)| {
        let rows = first..nj.min(first + rows);
        with_lanes!(simd, V => router.rows::<V>(rows.clone(), routes, outline))?;
        rows.into_iter().try_for_each(|j| router.sides(j, outline))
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

/// A run of consecutive nodes, away from the first and last columns.
struct NodeRun<'a> {
    /// Three rows of `x`, and three of `y`. Each starts a node before the run.
    rows: [[&'a [f64]; 3]; 2],
}

/// Room for those of a run's rows that reach outside the grid.
type SpareRows = [[f64; MAX_LANES + 2]; 3];

impl<'a> NodeRun<'a> {
    /// `len` nodes from the one numbered `first`, in a grid with `ni` to a row. Any beyond its rows are nowhere.
    #[inline(always)]
    fn new(
        nodes: &'a NodeCoordinates,
        ni: usize,
        first: usize,
        len: usize,
        spare: &'a mut [SpareRows; 2],
    ) -> Self {
        #[inline(always)]
        fn three<'a>(
            values: &'a [f64],
            ni: isize,
            start: isize,
            len: usize,
            spare: &'a mut SpareRows,
        ) -> [&'a [f64]; 3] {
            let [below, level, above] = spare;
            [
                window(values, start - ni, &mut below[..len]),
                window(values, start, &mut level[..len]),
                window(values, start + ni, &mut above[..len]),
            ]
        }
        let [for_x, for_y] = spare;
        let start = first as isize - 1;
        Self {
            rows: [
                three(&nodes.x, ni as isize, start, len + 2, for_x),
                three(&nodes.y, ni as isize, start, len + 2, for_y),
            ],
        }
    }
}

/// As many values from `start` as `spare` has room for. It is used only if some lie outside, and those are NaN.
#[inline(always)]
fn window<'a>(values: &'a [f64], start: isize, spare: &'a mut [f64]) -> &'a [f64] {
    #[cold]
    #[inline(never)]
    fn pad(values: &[f64], start: isize, spare: &mut [f64]) {
        for (index, value) in (start..).zip(spare) {
            *value = values.get(index as usize).copied().unwrap_or(f64::NAN);
        }
    }
    match values.get(start as usize..) {
        Some(rest) if rest.len() >= spare.len() => &rest[..spare.len()],
        _ => {
            pad(values, start, spare);
            spare
        }
    }
}

impl<V: Real> NodeStencil<V> for NodeRun<'_> {
    #[inline(always)]
    fn at(&self, [di, dj]: [isize; 2]) -> Point<V> {
        let [x, y] = &self.rows;
        let row = (dj + 1) as usize;
        let column = (di + 1) as usize;
        Point([V::load(&x[row][column..]), V::load(&y[row][column..])])
    }
}

/// A run that reaches the first or last column, and may go on in the next row. Nodes beyond those are nowhere, even
/// if the side is periodic.
struct SideRun<'a, V: Real> {
    run: NodeRun<'a>,
    /// The lanes in the first column, and those in the last.
    at_sides: [V::Mask; 2],
}

/// [`SideRun::at_sides`] for a run from column `i`, in a grid with `ni` nodes to a row.
#[inline(always)]
fn at_sides<V: Real>(i: usize, ni: usize) -> [V::Mask; 2] {
    let last = V::splat((ni - 1) as f64);
    let mut columns = V::ramp(i as f64);
    while last.lt(columns).any() {
        columns = columns - V::splat(ni as f64).only(last.lt(columns));
    }
    [columns.equals(V::zero()), columns.equals(last)]
}

impl<V: Real> NodeStencil<V> for SideRun<'_, V> {
    #[inline(always)]
    fn at(&self, [di, dj]: [isize; 2]) -> Point<V> {
        let run = self.run.at([di, dj]);
        if di == 0 {
            run
        } else {
            Point::select(self.at_sides[usize::from(di > 0)], Point::NOWHERE.splat(), run)
        }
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
#[derive(Default)]
struct Faults {
    node: u8,
    edge_along_i: u8,
    edge_along_j: u8,
    old_cell: u8,
    new_cell: u8,
}

impl Faults {
    /// Those of a run of nodes, and of the two edges that start at each. A test passes if it meets a node that does
    /// not exist.
    #[inline(always)]
    fn of_move<V: Real>(old: &impl NodeStencil<V>, new: &impl NodeStencil<V>) -> Self {
        Self {
            node: leaves_its_cells(old, new.at([0, 0])).bits(),
            edge_along_i: passes_a_neighbour(old, new, [1, 0]).bits(),
            edge_along_j: passes_a_neighbour(old, new, [0, 1]).bits(),
            ..Self::default()
        }
    }
}

impl QuadRouter<'_> {
    /// Tests some rows of nodes, as if no side were periodic. `routes` are those of the cells that start there.
    ///
    /// Runs go on from row to row, so that a narrow grid fills them. The last may take in further nodes, which does no
    /// harm.
    fn rows<V: Real>(&self, rows: Range<usize>, routes: &mut [Route], outline: &mut Vec<Point>) -> Result {
        let nx = self.grid.cells[0];
        let ni = nx + 1;
        let [old, new] = [self.old.nodes, self.new.nodes];
        kernel!(V, move || {
            let mut spare_for_old = [SpareRows::default(); 2];
            let mut spare_for_new = [SpareRows::default(); 2];
            let mut i = 0;
            let mut j = rows.start;
            let mut cell = 0;
            while j < rows.end {
                let first = j * ni + i;
                four!(|array| {
                    let values = &[old, new][array / 2][array % 2];
                    prefetch(values.as_ptr().wrapping_add(first + ni + AHEAD))
                });
                let old = NodeRun::new(old, ni, first, V::LANES, &mut spare_for_old);
                let new = NodeRun::new(new, ni, first, V::LANES, &mut spare_for_new);
                let route = if 0 < i && i + V::LANES <= nx {
                    self.visit::<V>(first, &old, &new, outline)?
                } else {
                    let at_sides = at_sides::<V>(i, ni);
                    self.visit::<V>(
                        first,
                        &SideRun { run: old, at_sides },
                        &SideRun { run: new, at_sides },
                        outline,
                    )?
                };
                // The run starts at most so many cells. Any more are set again by the next.
                match routes.get_mut(cell..cell + V::LANES) {
                    Some(routes) => routes.fill(route),
                    None => routes.iter_mut().skip(cell).for_each(|last| *last = route),
                }
                i += V::LANES;
                while i >= ni {
                    i -= ni;
                    j += 1;
                }
                cell = (j - rows.start) * nx + i;
            }
            Ok(())
        })
    }

    /// Makes the further tests of those nodes in row `j` that lie on a side.
    fn sides(&self, j: usize, outline: &mut Vec<Point>) -> Result {
        let [nx, ny] = self.grid.cells;
        for i in (0..nx + 1).step_by(if j == 0 || j == ny { 1 } else { nx }) {
            for (axis, index) in [i, j].into_iter().enumerate() {
                if index != 0 && index != self.grid.cells[axis] {
                    continue;
                }
                // A boundary must stay exactly where it was, and the outermost ghosts lack donors.
                if self.grid.is_periodic(axis) {
                    self.visit_with_images(i, j, outline)?;
                } else if self.grid.kind(ENDS[axis][usize::from(index != 0)]).is_none()
                    || self.leaves_side(i, j, axis)
                {
                    self.flag_general(i, j, BOTH_SIDES, BOTH_SIDES);
                }
            }
        }
        Ok(())
    }

    /// Whether a node on a side across `axis` moves off the line of either face that it has there.
    fn leaves_side(&self, i: usize, j: usize, axis: usize) -> bool {
        let node = j * self.grid.nodes()[0] + i;
        let here = self.old.nodes.at(node);
        let moved = self.new.nodes.at(node) - here;
        [-1, 1].into_iter().any(|step| {
            let mut next = [i as isize, j as isize];
            next[1 - axis] += step;
            (self.grid.point(self.old.nodes, next) - here).cross(moved).abs() > 0.0
        })
    }

    /// Tests a node on a periodic side.
    fn visit_with_images(&self, i: usize, j: usize, outline: &mut Vec<Point>) -> Result {
        let mut old = SingleNode([[Point::NOWHERE; 3]; 3]);
        let mut new = SingleNode([[Point::NOWHERE; 3]; 3]);
        for (row, column) in (0..9).map(|k| (k / 3, k % 3)) {
            let indices = [(i + column) as isize - 1, (j + row) as isize - 1];
            old.0[row][column] = self.grid.point(self.old.nodes, indices);
            new.0[row][column] = self.grid.point(self.new.nodes, indices);
        }
        self.record(j * self.grid.nodes()[0] + i, 1, &Faults::of_move::<f64>(&old, &new), outline)
    }

    /// Tests a run of nodes, with the two edges and the cell that start at each. Returns the route of those cells,
    /// unless they are flagged: it is the fast one if any of them moves.
    #[inline(always)]
    fn visit<V: Real>(
        &self,
        first: usize,
        old: &impl NodeStencil<V>,
        new: &impl NodeStencil<V>,
        outline: &mut Vec<Point>,
    ) -> Result<Route> {
        let old_cell = cell(old);
        let new_cell = cell(new);
        let is_still = is_still(&old_cell, &new_cell, self.old.revolved);
        let mut faults = if is_still { Faults::default() } else { Faults::of_move(old, new) };
        faults.old_cell = (!is_plainly_convex(&old_cell)).bits();
        faults.new_cell = if is_still { faults.old_cell } else { (!is_plainly_convex(&new_cell)).bits() };
        if faults.node | faults.edge_along_i | faults.edge_along_j | faults.old_cell | faults.new_cell != 0 {
            self.record(first, V::LANES, &faults, outline)?;
        }
        Ok(if is_still { Route::Still } else { Route::Fast })
    }

    /// Flags the cells that each failed test concerns, for a run from the node numbered `first`.
    #[inline(never)]
    fn record(&self, first: usize, lanes: usize, faults: &Faults, outline: &mut Vec<Point>) -> Result {
        for lane in 0..lanes {
            let [i, j] = unflatten(first + lane, self.grid.nodes());
            let failed = |bits: u8| bits >> lane & 1 != 0;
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
    four!(|corner| nodes.at(CORNERS[corner]))
}

/// Whether no corner that exists has moved, in any lane. A ghost that is reflected across the axis is never still:
/// its volume is negative, and a remap empties it.
#[inline(always)]
fn is_still<V: Real>(old: &[Point<V>; 4], new: &[Point<V>; 4], revolved: bool) -> bool {
    let [a, b, c, d] = four!(|corner| {
        let moved = (new[corner] - old[corner]).abs();
        (moved.x + moved.y).positive()
    });
    if (a | b | c | d).any() {
        return false;
    }
    let [a, b, c, d] = four!(|corner| old[corner].x.lt(V::zero()));
    !(revolved && (a | b | c | d).any())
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
