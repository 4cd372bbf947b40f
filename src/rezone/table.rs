//! Four numbers at each node of a logical box, and their multilinear interpolant.
//!
//! A *place* is a position in index space: node (i, j) is at (i, j), and the box is `0..=cells` on each axis.

use std::slice::ChunksExactMut;

use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real, lanes};
use crate::base::memory::filled;
use crate::base::simd::prefetch;
use crate::base::simd::records::{Gather, Record};

/// Adding this to a number in `0..=2^52` rounds it to an integer, and leaves that in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// A record a node, axis 0 fastest. A *row* runs along axis 0, and rows are numbered through the whole box.
pub(super) struct Table<const D: usize> {
    cells: [usize; D],
    strides: [usize; D],
    nodes: usize,
    /// Padded, so that a vector may overhang the last row and the last node has a cell beyond it.
    records: Vec<Record>,
}

impl<const D: usize> Table<D> {
    pub fn new(cells: [usize; D]) -> Result<Self> {
        let strides: [usize; D] = std::array::from_fn(|axis| cells[..axis].iter().map(|n| n + 1).product());
        let nodes = strides[D - 1] * (cells[D - 1] + 1);
        let records = filled(nodes + strides.iter().sum::<usize>() + MAX_LANES, [0.0; 4])?;
        Ok(Self { cells, strides, nodes, records })
    }

    pub fn cells(&self) -> [usize; D] {
        self.cells
    }

    /// The distance between neighbouring records along each axis.
    pub fn strides(&self) -> [usize; D] {
        self.strides
    }

    pub fn records(&self) -> &[Record] {
        &self.records[..self.nodes]
    }

    pub fn rows_mut(&mut self) -> ChunksExactMut<'_, Record> {
        self.records[..self.nodes].chunks_exact_mut(self.cells[0] + 1)
    }

    pub fn row(&self, row: usize) -> &[Record] {
        &self.records[row * (self.cells[0] + 1)..][..=self.cells[0]]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [Record] {
        &mut self.records[row * (self.cells[0] + 1)..][..=self.cells[0]]
    }

    /// The records of a row from column `i` on. Lanes past the row's end hold other nodes' records.
    #[inline(always)]
    pub fn run<V: Gather>(&self, i: usize, row: usize) -> [V; 4] {
        let run = &self.records[row * (self.cells[0] + 1) + i..][..V::LANES];
        V::gather(
            #[inline(always)]
            |lane| &run[lane],
        )
    }

    /// The nearest place in the box; the low side for a NaN.
    #[inline(always)]
    pub fn confine<V: Real>(&self, mut place: [V; D]) -> [V; D] {
        for (place, &cells) in place.iter_mut().zip(&self.cells) {
            *place = place.within(V::zero(), V::splat(cells as f64));
        }
        place
    }

    /// The cell that contains `place`, which is first confined. On a high side, that is the cell beyond
    /// (where the fraction is exactly zero) unless `real_cell` is set.
    #[inline(always)]
    pub fn cell_at<V: Gather>(&self, place: [V; D], real_cell: bool) -> TableCell<'_, V, D> {
        let rounder = V::splat(ROUNDER);
        let mut low = place;
        let mut fraction = self.confine(place);
        let mut index = rounder;
        for axis in 0..D {
            let nearest = fraction[axis] + rounder - rounder;
            low[axis] = V::select(fraction[axis].lt(nearest), nearest - V::one(), nearest);
            if real_cell {
                low[axis] = low[axis].at_most(V::splat((self.cells[axis] - 1) as f64));
            }
            fraction[axis] = fraction[axis] - low[axis];
            let bytes = self.strides[axis] * size_of::<Record>();
            index = low[axis].mul_add(V::splat(bytes as f64), index);
        }
        TableCell { table: self, first: lanes(index), low, fraction }
    }

    /// The interpolant at `place`, which is first confined. At a node it is that node's record exactly.
    #[inline(always)]
    pub fn sample<V: Gather>(&self, place: [V; D]) -> [V; 4] {
        let cell = self.cell_at(place, false);
        cell.fetch_next_row();
        cell.value()
    }
}

impl Table<2> {
    #[inline]
    pub fn at(&self, [i, j]: [usize; 2]) -> Record {
        self.row(j)[i]
    }

    pub fn at_mut(&mut self, [i, j]: [usize; 2]) -> &mut Record {
        &mut self.row_mut(j)[i]
    }
}

/// One cell a lane, and a place in it.
#[derive(Clone, Copy)]
pub(super) struct TableCell<'a, V, const D: usize> {
    table: &'a Table<D>,
    /// The offset of the low corner in bytes, plus [`ROUNDER`].
    first: [f64; MAX_LANES],
    pub low: [V; D],
    pub fraction: [V; D],
}

impl<V: Gather, const D: usize> TableCell<'_, V, D> {
    /// The records at a corner, whose bit `axis` says whether it is on that axis's high side.
    #[inline(always)]
    pub fn corner(&self, corner: usize) -> [V; 4] {
        let mut offset = 0;
        for axis in 0..D {
            offset += (corner >> axis & 1) * self.table.strides[axis];
        }
        let corner = self.table.records.as_ptr().wrapping_add(offset);
        V::gather(
            #[inline(always)]
            |lane| {
                // SAFETY: `cell_at` confined the place, so the lane's offset leads to a node, and the padding is
                // at least the step to the farthest corner.
                unsafe { &*corner.byte_add(self.offset(lane)) }
            },
        )
    }

    #[inline(always)]
    pub fn place(&self) -> [V; D] {
        let mut place = self.low;
        for (place, fraction) in place.iter_mut().zip(self.fraction) {
            *place = *place + fraction;
        }
        place
    }

    /// Asks for the records just beyond these cells along axis 1, which the next row of nodes will want.
    /// Paths cut across rows, so the processor cannot foresee them.
    #[inline(always)]
    pub fn fetch_next_row(&self) {
        let beyond = self.table.records.as_ptr().wrapping_add(2 * self.table.strides[1] + 1);
        for lane in (0..V::LANES).step_by(2) {
            prefetch(beyond.wrapping_byte_add(self.offset(lane)).cast());
        }
    }

    #[inline(always)]
    fn offset(&self, lane: usize) -> usize {
        (self.first[lane].to_bits() - ROUNDER.to_bits()) as usize
    }

    /// The interpolant.
    #[inline(always)]
    pub fn value(&self) -> [V; 4] {
        match self.fraction[..] {
            [_, _, up] => blend(self.face(0), self.face(4), up),
            _ => self.face(0),
        }
    }

    /// The bilinear interpolant on the face along axes 0 and 1 that starts at `corner`.
    #[inline(always)]
    fn face(&self, corner: usize) -> [V; 4] {
        let near = blend(self.corner(corner), self.corner(corner + 1), self.fraction[0]);
        let far = blend(self.corner(corner + 2), self.corner(corner + 3), self.fraction[0]);
        blend(near, far, self.fraction[1])
    }
}

/// The indices of element `number` in a box, with axis 0 fastest. Unlike a mesh, a box may have 2^32 elements or more.
pub(super) fn indices_in_box<const D: usize>(mut number: usize, extent: [usize; D]) -> [usize; D] {
    extent.map(|count| {
        let index = number % count;
        number /= count;
        index
    })
}

/// Linear interpolation, in the form that keeps a constant exactly: a straight wall stays straight.
#[inline(always)]
fn blend<V: Real>(mut from: [V; 4], to: [V; 4], share: V) -> [V; 4] {
    for field in 0..4 {
        from[field] = (to[field] - from[field]).mul_add(share, from[field]);
    }
    from
}

/// Writes as many lanes as fit, a record each.
#[inline(always)]
pub(super) fn scatter<V: Real>(fields: [V; 4], to: &mut [Record]) {
    let fields = [lanes(fields[0]), lanes(fields[1]), lanes(fields[2]), lanes(fields[3])];
    for (lane, record) in to.iter_mut().take(V::LANES).enumerate() {
        *record = [fields[0][lane], fields[1][lane], fields[2][lane], fields[3][lane]];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::simd::{Available, with_lanes};

    #[test]
    fn a_trilinear_function_is_reproduced_and_wild_places_are_confined() {
        let exact = |[x, y, z]: [f64; 3]| [x, 1.0 + y * z, x * y * z, 7.0];
        let mut table = Table::new([3, 2, 4]).unwrap();
        for (node, record) in table.rows_mut().flatten().enumerate() {
            *record = exact(indices_in_box(node, [4, 3, 5]).map(|index| index as f64));
        }
        let places = [
            [0.0, 0.5, 1.25, 3.0, 2.75, f64::NAN, 1e300, -4.0],
            [2.0, 0.25, 1.0, 2.0, 1.5, 0.5, f64::INFINITY, 0.75],
            [4.0, 3.5, 0.0, 4.0, 0.125, 1.0, 9.0, f64::NAN],
        ];
        with_lanes!(Available::best(), V => for first in (0..8).step_by(V::LANES) {
            let found = table.sample(places.map(|axis| V::load(&axis[first..]))).map(lanes);
            for lane in 0..V::LANES {
                let place = table.confine(places.map(|axis| axis[first + lane]));
                assert_eq!(found.map(|field| field[lane]), exact(place));
            }
        });
    }
}
