//! A host's curvilinear grid as the rezoner holds it: reading, writing, and the test for folds.

use super::table::Table;
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::Result;
use crate::base::error::{ensure, fail};
use crate::base::exec::{Exec, Reduction, Running};
use crate::base::lanes::store_some;
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::base::simd::with_lanes;
use crate::geometry::point::Point;

/// A record starts with the node's x and y. What follows depends on the grid's role.
pub(super) type Grid = Table<2>;

/// No cell may be made less convex than this, unless the input has one that is.
const LEAST_CONVEXITY: f64 = 0.1;

/// A corner whose convexity is within this of zero is straight, or is a collapsed edge.
const FLAT: f64 = 1e-9;

/// Coordinates are scaled until a cell is within this many powers of two of one, and must then be so
/// small that their cubes do not overflow.
const SIZE_STEP: f64 = 64.0;
const FARTHEST: f64 = 1e90;

/// The cells of the host's arrays that are rezoned, and how to speak of them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OwnedBlock {
    /// The ghost layers on the low sides.
    pub origin: [usize; 2],
    pub cells: [usize; 2],
    pub index_base: usize,
    /// Which coordinate is the radius, in r-z geometry.
    pub radius: Option<usize>,
    /// Whether the nodes of a side stay where they are, by axis and then low or high.
    pub fixed: [[bool; 2]; 2],
}

impl OwnedBlock {
    /// The host's indices for a cell or node.
    pub fn label(&self, i: usize, j: usize) -> [usize; 2] {
        [i + self.origin[0] + self.index_base, j + self.origin[1] + self.index_base]
    }

    /// Whether a node may move along each axis of index space.
    pub fn freedom(&self, node: [usize; 2]) -> [bool; 2] {
        let sides = [0, 1].map(|axis| [node[axis] == 0, node[axis] == self.cells[axis]]);
        let fixed = (0..2).any(|axis| (0..2).any(|end| sides[axis][end] && self.fixed[axis][end]));
        sides.map(|[low, high]| !(fixed || low || high))
    }

    /// The columns of row `j` whose nodes are on the boundary.
    pub fn rim(&self, j: usize) -> impl Iterator<Item = usize> {
        let [nx, ny] = self.cells;
        (0..=nx).step_by(if j == 0 || j == ny { 1 } else { nx })
    }
}

#[inline(always)]
pub(super) fn point<V: Real>(record: [V; 4]) -> Point<V> {
    Point([record[0], record[1]])
}

/// The corners of the cells from (i, j) on, in order round the cell.
#[inline(always)]
pub(super) fn corners<V: Gather>(grid: &Grid, i: usize, j: usize) -> [[V; 4]; 4] {
    [grid.run(i, j), grid.run(i + 1, j), grid.run(i + 1, j + 1), grid.run(i, j + 1)]
}

#[inline(always)]
pub(super) fn points<V: Real>([a, b, c, d]: [[V; 4]; 4]) -> [Point<V>; 4] {
    [point(a), point(b), point(c), point(d)]
}

/// Copies the host's coordinates in, times a power of two that keeps any units in range, and checks them.
pub(super) fn read(
    grid: &mut Grid,
    coordinates: [Reader; 2],
    block: &OwnedBlock,
    exec: &mut Exec,
) -> Result<Survey> {
    let [i, j] = block.origin;
    let diagonal: f64 =
        coordinates.iter().map(|array| (array.get([i + 1, j + 1]) - array.get([i, j])).abs()).sum();
    let steps = (diagonal.log2() / SIZE_STEP).round();
    let scale =
        if steps.is_finite() { 2f64.powi((-SIZE_STEP * steps.clamp(-15.0, 15.0)) as i32) } else { 1.0 };
    exec.try_rows(grid.rows_mut(), |j, records| {
        for (i, record) in records.iter_mut().enumerate() {
            for (axis, array) in coordinates.iter().enumerate() {
                let value = array.get([i + block.origin[0], j + block.origin[1]]);
                let least = if block.radius == Some(axis) { 0.0 } else { -FARTHEST };
                record[axis] = value * scale;
                if !(least..=FARTHEST).contains(&record[axis]) {
                    let (name, [i, j]) = (array.name, block.label(i, j));
                    ensure!(value.is_finite(), NotFinite, "{name} is {value} at node ({i}, {j})");
ensure!(record[axis].abs() <= FARTHEST, NotFinite, "{name} is {value:e} at node ({i}, {j}), which is too large beside the rest of the grid");
                    fail!(NegativeRadius, "{name} is {value:e} at node ({i}, {j}); a radius cannot be negative");
                }
            }
        }
        Ok(Reduction::NONE)
    })?;
    Survey::of(grid, block, scale, exec)
}

pub(super) fn write(
    grid: &Grid,
    scale: f64,
    coordinates: [Writer; 2],
    block: &OwnedBlock,
    exec: &mut Exec,
) -> Result {
    let unit = 1.0 / scale;
    exec.rows(0..block.cells[1] + 1, |j, _| {
        for (i, record) in grid.row(j).iter().enumerate() {
            for (array, &value) in coordinates.iter().zip(record) {
                // SAFETY: only this task writes row `j`, and nothing reads the host's arrays any more.
                unsafe { array.set([i + block.origin[0], j + block.origin[1]], value * unit) };
            }
        }
        Reduction::NONE
    })?;
    Ok(())
}

/// What is learnt from the input grid as a whole.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    /// 1 for an anticlockwise grid, and -1 for its mirror image.
    sense: f64,
    /// What the host's coordinates were multiplied by.
    pub scale: f64,
    /// The least convexity that a new cell may have.
    floor: f64,
    /// The Laplacian's weights on a box whose cells have this grid's mean proportions. With them the
    /// deformation is close to irrotational in space, and not merely in index space.
    pub weights: [f64; 2],
}

impl Survey {
    /// Refuses a grid with a folded cell.
    fn of(grid: &Grid, block: &OwnedBlock, scale: f64, exec: &mut Exec) -> Result<Self> {
        let ([nx, ny], simd, sense) = (block.cells, exec.simd, sense(grid));
        let tally = exec.try_rows(0..ny, |j, _| {
            with_lanes!(simd, V => survey_row::<V>(grid, j, sense)).or_else(|i| {
                let [i, j] = block.label(i, j);
                fail!(TangledCell, "x, y: cell ({i}, {j}) is inverted, has no area or crosses itself")
            })
        })?;
        let along_i = tally.sum / (nx * ny) as f64;
        Ok(Self {
            sense,
            scale,
            floor: LEAST_CONVEXITY.min(-tally.most * (1.0 - FLAT)),
            weights: [1.0 - along_i, along_i].map(|share| 2.0 * share.max(f64::EPSILON)),
        })
    }

    /// Counts the cells of `trial` that are neither convex enough nor better than a non-convex original,
    /// and sets their marks to one and the rest to zero.
    pub fn mark_faults(
        &self,
        trial: &Grid,
        input: &Grid,
        marks: &mut [f64],
        exec: &mut Exec,
    ) -> Result<usize> {
        let (rows, simd) = (marks.chunks_exact_mut(trial.cells()[0]), exec.simd);
        let faults =
            exec.rows(rows, |j, marks| with_lanes!(simd, V => self.mark_row::<V>(trial, input, j, marks)))?;
        Ok(faults.sum as usize)
    }

    fn mark_row<V: Gather>(&self, trial: &Grid, input: &Grid, j: usize, marks: &mut [f64]) -> Reduction {
        kernel!(V, || {
            let nx = trial.cells()[0];
            let mut faults = Running::new(nx);
            for i in (0..nx).step_by(V::LANES) {
                let new = Shape::<V>::of(points(corners(trial, i, j)), self.sense);
                let convex = new.simple & V::splat(self.floor).le(new.convexity);
                let mut mark = V::zero();
                if !convex.all() {
                    let (old, flat) =
                        (Shape::<V>::of(points(corners(input, i, j)), self.sense), V::splat(FLAT));
                    let excused =
                        new.simple & old.convexity.le(flat) & (old.convexity - flat).le(new.convexity);
                    mark = V::one().only(!(convex | excused));
                    faults.add(i, mark);
                }
                store_some(mark, &mut marks[i..]);
            }
            faults.finish()
        })
    }
}

/// The sign of the area that the boundary encloses.
fn sense(grid: &Grid) -> f64 {
    let [nx, ny] = grid.cells();
    let node = |i: usize, j: usize| point(grid.row(j)[i]) - point(grid.row(0)[0]);
    let along = (0..nx).map(|i| node(i, 0).cross(node(i + 1, 0)) - node(i, ny).cross(node(i + 1, ny)));
    let across = (0..ny).map(|j| node(nx, j).cross(node(nx, j + 1)) - node(0, j).cross(node(0, j + 1)));
    along.chain(across).sum::<f64>().signum()
}

/// Sums the share of each cell's squared diagonal that lies along i, and finds minus the least convexity
/// of the convex cells. The error is the column of a folded cell.
fn survey_row<V: Gather>(grid: &Grid, j: usize, sense: f64) -> Result<Reduction, usize> {
    kernel!(V, || {
        let nx = grid.cells()[0];
        let mut row = Running::<V>::new(nx);
        for i in (0..nx).step_by(V::LANES) {
            let [a, b, c, d] = points(corners::<V>(grid, i, j));
            let shape = Shape::of([a, b, c, d], sense);
            let folded = row.inside(i) & !shape.simple;
            if folded.any() {
                return Err(i + folded.bits().trailing_zeros() as usize);
            }
            let (along, across) = ((b - a) + (c - d), (d - a) + (c - b));
            row.add(i, along.dot(along) / (along.dot(along) + across.dot(across)));
            row.raise(i, -V::select(V::splat(FLAT).lt(shape.convexity), shape.convexity, V::one()));
        }
        Ok(row.finish())
    })
}

struct Shape<V: Real> {
    /// The cell has a positive area and does not cross itself.
    simple: V::Mask,
    /// The least of the corners' cross products, over the area: 1 for a parallelogram, 0 for a triangle.
    convexity: V,
}

impl<V: Real> Shape<V> {
    #[inline(always)]
    fn of([a, b, c, d]: [Point<V>; 4], sense: f64) -> Self {
        let [south, east, north, west] = [b - a, c - b, c - d, d - a];
        let [at_a, at_c] = [south.cross(west) * sense, north.cross(east) * sense];
        let [at_b, at_d] = [south.cross(east) * sense, north.cross(west) * sense];
        let area = (at_a + at_c) * 0.5;
        // A simple quadrilateral has a diagonal that cuts it into two upright triangles.
        let [one_cut, other_cut] = [at_a.at_most(at_c), at_b.at_most(at_d)];
        let simple = area.positive() & (area * -FLAT).le(one_cut.at_least(other_cut));
        Self { simple, convexity: one_cut.at_most(other_cut) / area }
    }
}
