//! A box of cells that one thread passes through, and how rows come into its rings and leave them.
//!
//! The box and its halo are numbered by one *position*, with `i` fastest, so that a kernel is one loop however short
//! the rows are. A *layer* is all positions with one value of the last index: in 2D, a row.
//!
//! In place, other tiles may overwrite the halo at any time, so it is saved before any starts.

use std::ops::Range;

use super::domain::{Domain, IndexBox, kind, unsigned};
use super::ring::{RingBuffer, Rings};
use super::stencil::Pitch;
use crate::arrays::indices::flatten;
use crate::arrays::strided::{Reader, Writer, copy_row};
use crate::base::lanes::MAX_LANES;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::nodes::NodeCoordinates;
use crate::swept::setting::SubStep;

/// The widest halo.
const MAX_HALO: usize = 4;

/// A row that is at least this long is padded to whole vectors, so that the rows above and below are aligned.
pub(super) const LONG_ROW: usize = 48;

/// Each row of a halo's sides is a cache miss, so rows this far ahead are prefetched.
const ROWS_AHEAD: usize = 8;

/// How many cells around a tile are read.
#[derive(Clone, Copy)]
pub(super) struct HaloDepth {
    pub real: isize,
    /// The most of them that may be outside cells.
    pub outside: isize,
}

pub(super) struct GridTile<'a, const D: usize> {
    pub domain: &'a Domain<'a, D>,
    /// The cells that it writes.
    pub cells: IndexBox<D>,
    /// Those, the halo, and one more at the high end of each axis for the last nodes.
    pub padded: IndexBox<D>,
    pub shape: TileShape<D>,
}

/// What a kernel needs to know of its tile.
#[derive(Clone, Copy)]
pub(super) struct TileShape<const D: usize> {
    pub pitch: Pitch<D>,
    /// Whether it has any outside cell.
    pub has_sides: bool,
    /// By axis: no cell has a neighbour along it.
    pub is_one_wide: [bool; D],
    pub revolved: bool,
}

/// Where the rows of a cell array or of a node array come from.
pub(super) struct RowPlan<const D: usize> {
    /// The elements that the tile writes.
    pub own: IndexBox<D>,
    is_nodes: bool,
    /// For each other column, its offset in a row and the host's `i`. The first `read` of them are read from the host,
    /// and the rest are outside, so they are copied within the row.
    columns: [(isize, isize); 2 * MAX_HALO + 1],
    read: usize,
    count: usize,
}

impl<'a, const D: usize> GridTile<'a, D> {
    pub fn new(domain: &'a Domain<'a, D>, cells: IndexBox<D>, halo: HaloDepth) -> Self {
        let wanted = cells.grown(halo.real);
        let limit = domain.real.grown(halo.outside);
        let padded = IndexBox::of(|axis| match domain.grid.is_periodic(axis) {
            true => wanted.low[axis]..wanted.high[axis] + 1,
            false => wanted.low[axis].max(limit.low[axis])..wanted.high[axis].min(limit.high[axis]) + 1,
        });
        let is_outside = |axis, index| domain.outside_kind(axis, index).is_some();
        let mut extent = padded.extent();
        if extent[0] >= LONG_ROW {
            extent[0] = extent[0].next_multiple_of(MAX_LANES);
        }
        let shape = TileShape {
            pitch: Pitch(by_axis!(D, |axis| extent[..axis].iter().product::<usize>() as isize)),
            has_sides: (0..D)
                .any(|axis| is_outside(axis, padded.low[axis]) || is_outside(axis, padded.high[axis] - 2)),
            is_one_wide: by_axis!(D, |axis| domain.real.range(axis).len() == 1
                && !domain.grid.is_periodic(axis)),
            revolved: domain.revolved,
        };
        Self { domain, cells, padded, shape }
    }

    #[inline(always)]
    pub fn row_len(&self) -> isize {
        self.shape.pitch.0[1]
    }

    #[inline(always)]
    pub fn rows_per_layer(&self) -> isize {
        if D == 3 { self.padded.range(1).len() as isize } else { 1 }
    }

    /// The numbers of the layers. Number 0 is the first that the tile writes.
    pub fn layers(&self) -> Range<isize> {
        self.padded.low[D - 1] - self.cells.low[D - 1]..self.padded.high[D - 1] - self.cells.low[D - 1]
    }

    /// The indices of the first position of a row, which is `row` times the length of one.
    #[inline(always)]
    pub fn row_start(&self, row: isize) -> [isize; D] {
        let mut at = self.padded.low;
        at[1] += row.rem_euclid(self.rows_per_layer());
        at[D - 1] = self.cells.low[D - 1] + row.div_euclid(self.rows_per_layer());
        at
    }

    /// The number of the real cell at a position.
    pub fn cell(&self, position: isize) -> u32 {
        let mut at = self.row_start(position.div_euclid(self.row_len()));
        at[0] += position.rem_euclid(self.row_len());
        self.domain.grid.index(unsigned(at))
    }

    /// For the cells, or for the nodes. The last nodes of `region` go to the tile that has its last cells, unless they
    /// are periodic images.
    pub fn plan(&self, nodes_of_region: Option<&IndexBox<D>>) -> RowPlan<D> {
        let mut own = self.cells;
        for axis in (0..D).filter(|&axis| !self.domain.grid.is_periodic(axis)) {
            own.high[axis] +=
                isize::from(nodes_of_region.is_some_and(|region| region.high[axis] == own.high[axis]));
        }
        let is_nodes = nodes_of_region.is_some();
        let mut plan = RowPlan { own, is_nodes, columns: Default::default(), read: 0, count: 0 };
        for is_copy in [false, true] {
            plan.read = plan.count;
            for i in (self.padded.low[0]..own.low[0]).chain(own.high[0]..self.padded.high[0]) {
                let source = self.domain.source(0, i, is_nodes);
                if is_copy == (source != i && !self.domain.grid.is_periodic(0)) {
                    plan.columns[plan.count] = (i - self.padded.low[0], source);
                    plan.count += 1;
                }
            }
        }
        plan
    }

    /// The host's indices for the first own column of a row.
    #[inline(always)]
    fn source_of(&self, plan: &RowPlan<D>, at: [isize; D]) -> [usize; D] {
        let source = |axis| self.domain.source(axis, at[axis], plan.is_nodes);
        unsigned(by_axis!(D, |axis| if axis == 0 { plan.own.low[0] } else { source(axis) }))
    }

    /// Copies all of an array that [`load`](Self::load) takes from outside the tile's own elements, in order.
    pub fn save_halo(&self, plan: &RowPlan<D>, array: &Reader, mut saved: &mut [f64]) {
        let columns = &plan.columns[..plan.read];
        for at in self.padded.rows() {
            let first = self.source_of(plan, at);
            let width = if plan.own.has_row(at) { 0 } else { plan.own.range(0).len() };
            let (row, rest) = saved.split_at_mut(columns.len() + width);
            let in_column = |i: isize, rows_on: usize| {
                by_axis!(D, |axis| [i as usize, first[1] + rows_on, first[D - 1]][axis])
            };
            for &(_, i) in columns.first().into_iter().chain(columns.last()) {
                array.prefetch::<D>(in_column(i, ROWS_AHEAD));
            }
            for (value, &(_, i)) in row.iter_mut().zip(columns) {
                *value = array.get::<D>(in_column(i, 0));
            }
            if width > 0 {
                array.read_row(first, &mut row[columns.len()..]);
            }
            saved = rest;
        }
    }

    /// Loads rows of an array. `saved` is what is left of its halo, if that has been saved. Returns how much it used.
    #[inline(always)]
    pub fn load<const N: usize>(
        &self,
        plan: &RowPlan<D>,
        rows: Range<isize>,
        array: &Reader,
        saved: Option<&[f64]>,
        ring: &mut RingBuffer<N>,
    ) -> usize {
        let width = plan.own.range(0).len();
        let (halo, outside) = plan.columns[..plan.count].split_at(plan.read);
        let mut used = 0;
        for row in rows {
            let at = self.row_start(row);
            let start = row * self.row_len();
            let mut from = self.source_of(plan, at);
            for &(offset, i) in halo {
                from[0] = i as usize;
                ring.set(start + offset, saved.map_or_else(|| array.get(from), |saved| saved[used]));
                used += 1;
            }
            let middle = saved.filter(|_| !plan.own.has_row(at)).map(|saved| &saved[used..used + width]);
            used += middle.map_or(0, <[f64]>::len);
            ring.runs(
                start + plan.own.low[0] - at[0],
                width,
                #[inline(always)]
                |before, run| {
                    from[0] = plan.own.low[0] as usize + before;
                    match middle {
                        Some(middle) => copy_row(&middle[before..], run),
                        None => array.read_row(from, run),
                    }
                },
            );
            for &(offset, i) in outside {
                ring.set(start + offset, ring.get::<f64>(start + i - at[0]));
            }
        }
        ring.mend();
        used
    }

    /// Where the row of an array is that [`load`](Self::load) or [`store`](Self::store) will use.
    #[inline(always)]
    pub fn address(&self, plan: &RowPlan<D>, row: isize, array: &Reader) -> usize {
        let mut from = self.source_of(plan, self.row_start(row));
        from[0] = self.padded.low[0] as usize;
        array.address_of(from)
    }

    /// Writes what the tile owns of some rows.
    ///
    /// # Safety
    /// No other thread may use the tile's own elements of the array meanwhile.
    #[inline(always)]
    pub unsafe fn store<const N: usize>(
        &self,
        plan: &RowPlan<D>,
        rows: Range<isize>,
        ring: &mut RingBuffer<N>,
        array: &Writer,
    ) {
        for row in rows.filter(|&row| plan.own.has_row(self.row_start(row))) {
            let mut to = unsigned(self.row_start(row));
            ring.runs(
                row * self.row_len() + plan.own.low[0] - self.padded.low[0],
                plan.own.range(0).len(),
                #[inline(always)]
                |before, run| {
                    to[0] = plan.own.low[0] as usize + before;
                    // SAFETY: the caller rules out races, and the ring is no part of the array.
                    unsafe { array.write_row(to, run) };
                },
            );
        }
    }

    /// About where a row starts in the arrays of coordinates.
    #[inline(always)]
    pub fn first_node(&self, row: isize) -> isize {
        let nodes = self.domain.grid.nodes();
        self.row_start(row)
            .into_iter()
            .zip(nodes)
            .rfold(0, |number, (index, count)| number * count as isize + index)
    }

    /// Loads the [`kind`] of each position of a row.
    #[inline(always)]
    pub fn load_kinds<const N: usize>(&self, row: isize, ring: &mut RingBuffer<N>) {
        let at = self.row_start(row);
        let start = row * self.row_len() - at[0];
        let mut outside = (1..D).filter_map(|axis| self.domain.outside_kind(axis, at[axis]));
        let of_row = outside.next().map(|first| outside.next().map_or(first, |_| kind::WALL));
        let own = of_row.unwrap_or(if self.cells.has_row(at) { kind::OWN } else { kind::REAL });
        ring.runs(start + self.cells.low[0], self.cells.range(0).len(), |_, run| run.fill(own));
        for i in (self.padded.low[0]..self.cells.low[0]).chain(self.cells.high[0]..self.padded.high[0]) {
            let kind = match (of_row, self.domain.outside_kind(0, i)) {
                (None, None) => kind::REAL,
                (Some(kind), None) | (None, Some(kind)) => kind,
                _ => kind::WALL,
            };
            ring.set(start + i, kind);
        }
        for i in self.padded.high[0]..at[0] + self.row_len() {
            ring.set(start + i, kind::REAL);
        }
        ring.mend();
    }

    /// Loads a row of nodes. Those past a periodic side are images, and those past another lie on it.
    #[inline(always)]
    pub fn load_nodes<const N: usize>(
        &self,
        row: isize,
        nodes: &NodeCoordinates<D>,
        rings: &mut Point<RingBuffer<N>, D>,
    ) {
        let Domain { grid, real, .. } = self.domain;
        let at = self.row_start(row);
        let start = row * self.row_len() - at[0];
        let on_side = |axis: usize, index: isize| match grid.is_periodic(axis) {
            true => index,
            false => index.clamp(real.low[axis], real.high[axis]),
        };
        let mut from = by_axis!(D, |axis| on_side(axis, at[axis]));
        let is_stored = (1..D).all(|axis| from[axis] as usize <= grid.cells[axis]);
        let first = at[0].max(real.low[0]);
        let stored = first..if is_stored { self.padded.high[0].min(real.high[0] + 1) } else { first };
        if is_stored {
            from[0] = first;
            let node = flatten(unsigned(from), grid.nodes());
            for (ring, values) in rings.0.iter_mut().zip(&nodes.0) {
                ring.runs(start + first, stored.len(), |before, run| {
                    copy_row(&values[node + before..], run);
                });
            }
        }
        for i in (at[0]..stored.start).chain(stored.end..self.padded.high[0]) {
            from[0] = on_side(0, i);
            rings.put(start + i, grid.point(nodes, from));
        }
        rings.0.iter_mut().for_each(Rings::mend);
    }

    /// Takes a row of old and new nodes to where a sub-step starts and ends.
    #[inline(always)]
    pub fn interpolate<const N: usize>(
        &self,
        row: isize,
        step: SubStep,
        [old, new]: [&mut Point<RingBuffer<N>, D>; 2],
    ) {
        for (old, new) in old.0.iter_mut().zip(&mut new.0) {
            for position in row * self.row_len()..(row + 1) * self.row_len() {
                let [start, end] = step.between(old.get::<f64>(position), new.get(position));
                old.set(position, start);
                new.set(position, end);
            }
            old.mend();
            new.mend();
        }
    }
}
