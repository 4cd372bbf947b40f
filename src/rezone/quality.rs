//! The tests of a grid's cells: none may be folded, and a move may not make one much less convex.

use super::block::OwnedBlock;
use super::grid::{NodeTable, corners, point, points};
use crate::base::error::{Result, fail};
use crate::base::exec::{Exec, Reduction, Running};
use crate::base::lanes::{Mask, Real, store_some};
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::base::simd::with_lanes;
use crate::geometry::point::Point;

/// No cell may be made less convex than this, unless the input has one that is.
const LEAST_CONVEXITY: f64 = 0.1;

/// A corner whose convexity is within this of zero is straight, or is a collapsed edge.
const FLAT: f64 = 1e-9;

/// What is learnt from the input grid as a whole.
#[derive(Clone, Copy)]
pub(super) struct GridSummary {
    /// 1 for an anticlockwise grid, and -1 for its mirror image.
    pub orientation: f64,
    /// The least convexity that a new cell may have.
    least_convexity: f64,
    /// The Laplacian's weights on a box whose cells have this grid's mean proportions. With them the
    /// deformation is close to irrotational in space, and not merely in index space.
    pub weights: [f64; 2],
}

impl GridSummary {
    /// Refuses a grid with a folded cell.
    pub fn of(grid: &NodeTable, block: &OwnedBlock, exec: &mut Exec) -> Result<Self> {
        let [nx, ny] = block.cells;
        let simd = exec.simd;
        let orientation = orientation(grid);
        let total = exec.try_rows(0..ny, |j, _| {
            with_lanes!(simd, V => summarise_row::<V>(grid, j, orientation)).or_else(|i| {
                let [i, j] = block.label(i, j);
                fail!(TangledCell, "x, y: cell ({i}, {j}) is inverted, has no area or crosses itself")
            })
        })?;
        let along_i = total.sum / (nx * ny) as f64;
        Ok(Self {
            orientation,
            least_convexity: LEAST_CONVEXITY.min(-total.most * (1.0 - FLAT)),
            weights: [1.0 - along_i, along_i].map(|share| 2.0 * share.max(f64::EPSILON)),
        })
    }
}

/// The test that the cells of a moved grid must pass.
#[derive(Clone, Copy)]
pub(super) struct QualityTest<'a> {
    pub input: &'a NodeTable,
    pub summary: &'a GridSummary,
}

impl QualityTest<'_> {
    /// Sets the flags of faulty cells to one and the rest to zero, and returns how many are faulty.
    ///
    /// A cell passes if it is convex enough, or was not convex in the input and is no worse.
    pub fn flag_faults(self, trial: &NodeTable, flags: &mut [f64], exec: &mut Exec) -> Result<usize> {
        let simd = exec.simd;
        let rows = flags.chunks_exact_mut(trial.cells()[0]);
        let faults =
            exec.rows(rows, |j, flags| with_lanes!(simd, V => self.flag_row::<V>(trial, j, flags)))?;
        Ok(faults.sum as usize)
    }

    fn flag_row<V: Gather>(self, trial: &NodeTable, j: usize, flags: &mut [f64]) -> Reduction {
        let Self { input, summary } = self;
        kernel!(V, || {
            let nx = trial.cells()[0];
            let mut faults = Running::new(nx);
            for i in (0..nx).step_by(V::LANES) {
                let new = QuadShape::<V>::of(points(corners(trial, i, j)), summary.orientation);
                let convex = new.simple & V::splat(summary.least_convexity).le(new.convexity);
                let mut flag = V::zero();
                if !convex.all() {
                    let old = QuadShape::<V>::of(points(corners(input, i, j)), summary.orientation);
                    let flat = V::splat(FLAT);
                    let no_worse =
                        new.simple & old.convexity.le(flat) & (old.convexity - flat).le(new.convexity);
                    flag = V::one().only(!(convex | no_worse));
                    faults.add(i, flag);
                }
                store_some(flag, &mut flags[i..]);
            }
            faults.finish()
        })
    }
}

/// The sign of the area that the boundary encloses.
pub(super) fn orientation(grid: &NodeTable) -> f64 {
    let [nx, ny] = grid.cells();
    let node = |i: usize, j: usize| point(grid.row(j)[i]) - point(grid.row(0)[0]);
    let along = (0..nx).map(|i| node(i, 0).cross(node(i + 1, 0)) - node(i, ny).cross(node(i + 1, ny)));
    let across = (0..ny).map(|j| node(nx, j).cross(node(nx, j + 1)) - node(0, j).cross(node(0, j + 1)));
    along.chain(across).sum::<f64>().signum()
}

/// Sums the share of each cell's squared diagonal that lies along i, and finds minus the least convexity
/// of the convex cells. The error is the column of a folded cell.
fn summarise_row<V: Gather>(grid: &NodeTable, j: usize, orientation: f64) -> Result<Reduction, usize> {
    kernel!(V, || {
        let nx = grid.cells()[0];
        let mut row = Running::<V>::new(nx);
        for i in (0..nx).step_by(V::LANES) {
            let [a, b, c, d] = points(corners::<V>(grid, i, j));
            let shape = QuadShape::of([a, b, c, d], orientation);
            let folded = row.inside(i) & !shape.simple;
            if folded.any() {
                return Err(i + folded.bits().trailing_zeros() as usize);
            }
            let along = (b - a) + (c - d);
            let across = (d - a) + (c - b);
            row.add(i, along.dot(along) / (along.dot(along) + across.dot(across)));
            row.raise(i, -V::select(V::splat(FLAT).lt(shape.convexity), shape.convexity, V::one()));
        }
        Ok(row.finish())
    })
}

struct QuadShape<V: Real> {
    /// The cell has a positive area and does not cross itself.
    simple: V::Mask,
    /// The least of the corners' cross products, over the area: 1 for a parallelogram, 0 for a triangle.
    convexity: V,
}

impl<V: Real> QuadShape<V> {
    #[inline(always)]
    fn of([a, b, c, d]: [Point<V>; 4], orientation: f64) -> Self {
        let [south, east, north, west] = [b - a, c - b, c - d, d - a];
        let [at_a, at_c] = [south.cross(west) * orientation, north.cross(east) * orientation];
        let [at_b, at_d] = [south.cross(east) * orientation, north.cross(west) * orientation];
        let area = (at_a + at_c) * 0.5;
        // A simple quadrilateral has a diagonal that cuts it into two triangles of positive area.
        let by_diagonal_bd = at_a.at_most(at_c);
        let by_diagonal_ac = at_b.at_most(at_d);
        let simple = area.positive() & (area * -FLAT).le(by_diagonal_bd.at_least(by_diagonal_ac));
        Self { simple, convexity: by_diagonal_bd.at_most(by_diagonal_ac) / area }
    }
}
