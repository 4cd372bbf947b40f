//! Cuts a mesh into blocks by recursive bisection, whatever the host's numbering.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::memory::{TryGrow, collected};
use crate::geometry::bounds::Bounds;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;

/// Bisection goes on to this many cells, so that a block's cells are in order of position too.
const LEAF: usize = 8;

#[derive(Clone, Copy)]
struct PlacedCell<const D: usize> {
    number: u32,
    bounds: Bounds<D>,
}

pub(super) struct Partition {
    /// All cells, those of each block together. Ghosts come last, in blocks of their own.
    pub order: Vec<u32>,
    pub blocks: Vec<Range<usize>>,
}

impl Partition {
    /// Blocks have nearly equal sizes, of at most `size` cells.
    pub fn new<M: CellMesh<D>, const D: usize>(mesh: &Mesh<M, D>, size: usize) -> Result<Self> {
        let numbers = 0..mesh.topology.cell_count() as u32;
        let mut cells = collected(numbers.map(|number| PlacedCell { number, bounds: mesh.bounds(number) }))?;
        let owned = cells.partition_point(|cell| mesh.topology.owns(cell.number));
        let mut blocks = Vec::new();
        for range in [0..owned, owned..cells.len()].into_iter().filter(|range| !range.is_empty()) {
            cut(&mut cells[range.clone()], range.start, range.len().div_ceil(size), &mut blocks)?;
        }
        Ok(Self { order: collected(cells.iter().map(|cell| cell.number))?, blocks })
    }
}

fn cut<const D: usize>(
    cells: &mut [PlacedCell<D>],
    first: usize,
    count: usize,
    blocks: &mut Vec<Range<usize>>,
) -> Result {
    if count == 1 {
        sort(cells);
        return blocks.try_push(first..first + cells.len());
    }
    let middle = cells.len() * (count / 2) / count;
    let (low, high) = bisect(cells, middle);
    cut(low, first, count / 2, blocks)?;
    cut(high, first + middle, count - count / 2, blocks)
}

fn sort<const D: usize>(cells: &mut [PlacedCell<D>]) {
    if cells.len() > LEAF {
        let (low, high) = bisect(cells, cells.len() / 2);
        sort(low);
        sort(high);
    }
}

/// Cuts across the axis along which the most cells lie in a row, so that stretched cells too make compact blocks.
fn bisect<const D: usize>(
    cells: &mut [PlacedCell<D>],
    middle: usize,
) -> (&mut [PlacedCell<D>], &mut [PlacedCell<D>]) {
    let whole = cells.iter().fold(Bounds::EMPTY, |whole, cell| whole.join(cell.bounds)).size();
    let sizes = cells.iter().fold(Point::zero(), |sum, cell| sum + cell.bounds.size());
    let in_a_row: [f64; D] = by_axis!(D, |axis| whole[axis] / sizes[axis]);
    let axis = (1..D).fold(0, |best, axis| if in_a_row[axis] > in_a_row[best] { axis } else { best });
    let centre = |cell: &PlacedCell<D>| cell.bounds.low[axis] + cell.bounds.high[axis];
    cells.select_nth_unstable_by(middle, |one, other| centre(one).total_cmp(&centre(other)));
    cells.split_at_mut(middle)
}
