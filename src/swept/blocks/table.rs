//! Tables of a block's own numbers, and the arrays that they index.

use std::marker::PhantomData;

use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::collected;
use crate::base::simd::records::{Gather, Record};

/// The cells, or the nodes, that are worked on together.
pub(super) const GROUP: usize = MAX_LANES;

const IN_ORDER: [u16; GROUP] = [0, 1, 2, 3, 4, 5, 6, 7];

/// Rows of one number for each member of a group. They take 16 bits each, or 32 where a block is huge, as around a node
/// of thousands of cells.
#[derive(Default)]
pub(super) struct RowTable {
    low: Vec<[u16; GROUP]>,
    /// Empty if all are zero.
    high: Vec<[u16; GROUP]>,
    /// Every number is below this.
    bound: usize,
}

impl RowTable {
    pub fn new(rows: &[[u32; GROUP]]) -> Result<Self> {
        let bound = rows.as_flattened().iter().max().map_or(0, |&most| most as usize + 1);
        let wide = if bound > 1 << 16 { rows } else { &[] };
        Ok(Self {
            low: collected(rows.iter().map(|row| row.map(|number| number as u16)))?,
            high: collected(wide.iter().map(|row| row.map(|number| (number >> 16) as u16)))?,
            bound,
        })
    }

    #[inline(always)]
    pub fn get(&self, row: usize, lane: usize) -> usize {
        let low = usize::from(self.low[row][lane % GROUP]);
        if self.high.is_empty() { low } else { low | usize::from(self.high[row][lane % GROUP]) << 16 }
    }

    #[cold]
    fn copy_items<T: Copy>(&self, row: usize, items: &[T]) -> [T; GROUP] {
        std::array::from_fn(|lane| items[self.get(row, lane)])
    }

    /// Gives `read` some items, and the numbers of those among them that a row names.
    #[inline(always)]
    fn look_up<T: Copy, R>(&self, row: usize, items: &[T], read: impl FnOnce(&[T], &[u16; GROUP]) -> R) -> R {
        assert!(self.bound <= items.len());
        let copies;
        let (items, numbers) = if self.high.is_empty() {
            (items, &self.low[row])
        } else {
            copies = self.copy_items(row, items);
            (&copies[..], &IN_ORDER)
        };
        read(items, numbers)
    }

    /// The records that a row names, in a vector's lanes from `lane`.
    #[inline(always)]
    pub fn gather<V: Gather>(&self, row: usize, lane: usize, records: &[Record]) -> [V; 4] {
        self.look_up(
            row,
            records,
            #[inline(always)]
            |records, numbers| {
                let numbers = &numbers[lane & (GROUP - V::LANES)..];
                V::gather(
                    #[inline(always)]
                    // SAFETY: `look_up` gives only numbers of items.
                    |lane| unsafe { records.get_unchecked(usize::from(numbers[lane])) },
                )
            },
        )
    }

    /// The same for single numbers.
    #[inline(always)]
    pub fn pick<V: Gather>(&self, row: usize, lane: usize, values: &[f64]) -> V {
        self.look_up(
            row,
            values,
            #[inline(always)]
            |values, numbers| {
                let numbers = &numbers[lane & (GROUP - V::LANES)..];
                V::pick(
                    #[inline(always)]
                    // SAFETY: `look_up` gives only numbers of items.
                    |lane| unsafe { *values.get_unchecked(usize::from(numbers[lane])) },
                )
            },
        )
    }
}

/// How the tracers lie in an array: a *sheet* for each vector of `lanes` tracers, in which each item has its fields
/// side by side.
#[derive(Clone, Copy)]
pub(super) struct SheetLayout<const FIELDS: usize> {
    pub items: usize,
    pub lanes: usize,
}

impl<const FIELDS: usize> SheetLayout<FIELDS> {
    /// Where a tracer's first number is.
    #[inline(always)]
    pub fn start(self, tracer: usize) -> usize {
        (tracer & !(self.lanes - 1)) * FIELDS * self.items + (tracer & (self.lanes - 1))
    }

    /// What a view of `T` lanes of a sheet must span.
    #[inline(always)]
    fn span<T: Real>(self, tracer: usize) -> std::ops::Range<usize> {
        assert!(self.items > 0 && T::LANES <= self.lanes);
        self.start(tracer)..self.start(tracer) + (FIELDS * self.items - 1) * self.lanes + T::LANES
    }

    /// The tracers from this one on, in the lanes of `T`.
    #[inline(always)]
    pub fn read<T: Real>(self, numbers: &[f64], tracer: usize) -> Sheet<&[f64], T, FIELDS> {
        Sheet { numbers: &numbers[self.span::<T>(tracer)], layout: self, lanes: PhantomData }
    }

    #[inline(always)]
    pub fn write<T: Real>(self, numbers: &mut [f64], tracer: usize) -> Sheet<&mut [f64], T, FIELDS> {
        Sheet { numbers: &mut numbers[self.span::<T>(tracer)], layout: self, lanes: PhantomData }
    }

    #[inline(always)]
    fn range<T: Real>(self, item: usize, field: usize) -> std::ops::Range<usize> {
        assert!(item < self.items && field < FIELDS);
        let first = (item * FIELDS + field) * self.lanes;
        first..first + T::LANES
    }
}

/// Some lanes of a sheet. An access checks only the number of its item.
#[derive(Clone, Copy)]
pub(super) struct Sheet<S, T, const FIELDS: usize> {
    numbers: S,
    layout: SheetLayout<FIELDS>,
    lanes: PhantomData<T>,
}

impl<T: Real, const FIELDS: usize> Sheet<&[f64], T, FIELDS> {
    #[inline(always)]
    pub fn get(&self, item: usize, field: usize) -> T {
        // SAFETY: the numbers span every field of every item.
        T::load(unsafe { self.numbers.get_unchecked(self.layout.range::<T>(item, field)) })
    }
}

impl<T: Real, const FIELDS: usize> Sheet<&mut [f64], T, FIELDS> {
    #[inline(always)]
    pub fn set(&mut self, item: usize, field: usize, value: T) {
        // SAFETY: the numbers span every field of every item.
        value.store(unsafe { self.numbers.get_unchecked_mut(self.layout.range::<T>(item, field)) });
    }
}
