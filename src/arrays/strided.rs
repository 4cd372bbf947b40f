//! The host's arrays: a pointer and three strides, read and written element by element, never in between.
//!
//! A reader and a writer may cover the same elements (an in-place call), which references cannot express. So they
//! hold raw pointers, under these rules:
//! - Making one from a pointer is unsafe, and promises that every element is valid.
//! - Every access checks its indices, so reading is safe.
//! - Every write is unsafe, and promises that no other thread uses those elements meanwhile. The writers of a call
//!   are made for that call alone, so its loops need only keep their own threads apart.
//! - So a function that writes is safe only if it borrows the call's `Workers` mutably, and thus starts every task
//!   that runs, or is given its cells as an `Exclusive`. Any other is an `unsafe fn`.

use std::fmt;
use std::marker::PhantomData;

use super::lattice::Lattice;
use crate::base::error::{Result, ensure, fail, text};
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::simd::prefetch;

/// Every array has three axes: `i`, `j` and `k`. Those that a caller leaves out have one element.
pub(crate) const AXES: usize = 3;

/// The number of elements along each axis. A list has them all along the first.
pub(crate) type Extent<const D: usize = 2> = [usize; D];

/// The distance between neighbours along each axis, in elements.
pub(crate) type Strides<const D: usize = 2> = [isize; D];

/// Fills `to` from the start of `from`. For a row of a narrow grid, a call of `memcpy` would cost more than the copy.
#[inline(always)]
pub(crate) fn copy_row(from: &[f64], to: &mut [f64]) {
    const PART: usize = 8;
    let from = &from[..to.len()];
    match to.len().checked_sub(PART) {
        Some(last @ ..=PART) => {
            to[..PART].copy_from_slice(&from[..PART]);
            to[last..][..PART].copy_from_slice(&from[last..][..PART]);
        }
        _ => to.copy_from_slice(from),
    }
}

/// Gives the axes that are left out the value `rest`.
#[inline(always)]
pub(crate) fn padded<T: Copy, const D: usize>(values: [T; D], rest: T) -> [T; AXES] {
    let mut all = [rest; AXES];
    all[..D].copy_from_slice(&values);
    all
}

/// The strides of an array with no gaps, `i` fastest.
pub(crate) fn packed_strides<const D: usize>(extent: Extent<D>) -> Strides<D> {
    std::array::from_fn(|axis| extent[..axis].iter().product::<usize>() as isize)
}

/// What an array is called in messages: `density` or `in[3]`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Name(pub &'static str, pub Option<usize>);

impl From<&'static str> for Name {
    fn from(name: &'static str) -> Self {
        Self(name, None)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.1 {
            Some(number) => write!(out, "{}[{number}]", self.0),
            None => out.write_str(self.0),
        }
    }
}

/// An array that may be read.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub name: Name,
    first: *const f64,
    extent: Extent<AXES>,
    strides: Strides<AXES>,
    borrow: PhantomData<&'a f64>,
}

// SAFETY: a reader only reads, and `Writer`'s methods make their callers rule out races with it.
unsafe impl Send for Reader<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for Reader<'_> {}

impl<'a> Reader<'a> {
    /// # Safety
    /// Every element must be readable for `'a`, and written meanwhile only through a [`Writer`].
    pub unsafe fn new<const D: usize>(
        name: Name,
        first: *const f64,
        extent: Extent<D>,
        strides: Strides<D>,
    ) -> Self {
        // A stride along an axis of one element means nothing, so it must not tell arrays apart.
        let extent = padded(extent, 1);
        let mut strides = padded(strides, 0);
        for axis in (0..AXES).filter(|&axis| extent[axis] == 1) {
            strides[axis] = isize::from(axis == 0);
        }
        Self { name, first, extent, strides, borrow: PhantomData }
    }

    /// A packed array, `i` fastest.
    pub fn packed<const D: usize>(name: impl Into<Name>, values: &'a [f64], extent: Extent<D>) -> Self {
        assert_eq!(values.len(), extent.iter().product());
        // SAFETY: the slice holds every element and is borrowed for `'a`.
        unsafe { Self::new(name.into(), values.as_ptr(), extent, packed_strides(extent)) }
    }

    #[inline]
    pub fn extent(&self) -> Extent<AXES> {
        self.extent
    }

    /// The same elements in the same order: as one row if each row continues the one before it, or else as they are.
    pub fn in_long_rows(&self) -> Self {
        let packed = packed_strides(self.extent);
        let continues = |axis: usize| {
            self.extent[axis] == 1 || self.strides[0].checked_mul(packed[axis]) == Some(self.strides[axis])
        };
        if !(1..AXES).all(continues) {
            return *self;
        }
        Self { extent: [self.extent.iter().product(), 1, 1], strides: [self.strides[0], 0, 0], ..*self }
    }

    /// The distance to a place from the first element. It need not be in the array.
    #[inline(always)]
    fn offset<const D: usize>(&self, at: [usize; D]) -> isize {
        let mut offset = 0_isize;
        for (index, stride) in at.into_iter().zip(self.strides) {
            offset = offset.wrapping_add((index as isize).wrapping_mul(stride));
        }
        offset
    }

    /// The address of the first of `count` elements along `i`.
    #[inline(always)]
    fn address<const D: usize>(&self, at: [usize; D], count: usize) -> *const f64 {
        // `at[0] + count` could wrap round, and so pass.
        let is_in_row = count <= self.extent[0] && at[0] <= self.extent[0] - count;
        assert!(is_in_row && (1..D).all(|axis| at[axis] < self.extent[axis]));
        self.first.wrapping_offset(self.offset(at))
    }

    #[inline(always)]
    pub fn get<const D: usize>(&self, at: [usize; D]) -> f64 {
        // SAFETY: `address` checked that this is an element.
        unsafe { self.address(at, 1).read() }
    }

    /// Copies part of a row, from `at`.
    #[inline(always)]
    pub fn read_row<const D: usize>(&self, at: [usize; D], to: &mut [f64]) {
        let from = self.address(at, to.len());
        // SAFETY: `address` checked the run, and `to` is a unique borrow, so no part of this array.
        unsafe {
            match self.strides[0] {
                1 => copy_row(std::slice::from_raw_parts(from, to.len()), to),
                step => (0..).zip(to).for_each(|(k, to)| *to = from.offset(k * step).read()),
            }
        }
    }

    /// Copies some elements of a list to every `stride`th number of `to`.
    #[inline]
    pub fn gather(&self, elements: &[u32], to: &mut [f64], stride: usize) {
        let array = *self;
        assert!(elements.len() <= to.len().div_ceil(stride));
        for (number, &element) in elements.iter().enumerate() {
            // SAFETY: the assertion keeps the index within `to`.
            *unsafe { to.get_unchecked_mut(number * stride) } = array.get([element as usize]);
        }
    }

    /// A vector from a row, from `at`.
    #[inline(always)]
    pub fn load<V: Real, const D: usize>(&self, at: [usize; D]) -> V {
        let mut lanes = [0.0; MAX_LANES];
        // SAFETY: the slice lives only for this load, and whoever writes rules out races.
        V::load(unsafe { self.row(at, &mut lanes[..V::LANES]) })
    }

    /// Part of a row, from `at` and as long as `buffer`: in place if it is contiguous.
    ///
    /// # Safety
    /// Those elements must not be written while the slice lives.
    #[inline(always)]
    pub unsafe fn row<'b, const D: usize>(&'b self, at: [usize; D], buffer: &'b mut [f64]) -> &'b [f64] {
        // SAFETY: the caller rules out writes.
        if let Some(row) = unsafe { self.contiguous_row(at, buffer.len()) } {
            return row;
        }
        self.read_row(at, buffer);
        buffer
    }

    /// `len` elements of a row, from `at`, if they lie side by side.
    ///
    /// # Safety
    /// Those elements must not be written while the slice lives.
    #[inline(always)]
    pub unsafe fn contiguous_row<const D: usize>(&self, at: [usize; D], len: usize) -> Option<&[f64]> {
        if self.strides[0] != 1 {
            return None;
        }
        // SAFETY: `address` checked the run, which is contiguous, and the caller rules out writes.
        Some(unsafe { std::slice::from_raw_parts(self.address(at, len), len) })
    }

    /// Where an element would be, for a prefetch. It need not be in the array.
    #[inline(always)]
    pub fn address_of<const D: usize>(&self, at: [usize; D]) -> usize {
        self.first.wrapping_offset(self.offset(at)).addr()
    }

    /// Asks for an element ahead of its use. It need not be in the array.
    #[inline(always)]
    pub fn prefetch<const D: usize>(&self, at: [usize; D]) {
        prefetch(self.first.wrapping_offset(self.offset(at)));
    }

    pub fn lattice(&self) -> Lattice {
        Lattice::new(self.first.addr() / size_of::<f64>(), self.extent, self.strides)
    }

    /// Whether the two are the same elements in the same order.
    pub fn is(&self, other: &Reader) -> bool {
        (self.first, self.extent, self.strides) == (other.first, other.extent, other.strides)
    }
}

/// An array that may be written, by several threads at once where they keep to different elements.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Writer<'a>(Reader<'a>);

impl<'a> From<Writer<'a>> for Reader<'a> {
    #[inline(always)]
    fn from(writer: Writer<'a>) -> Self {
        writer.0
    }
}

impl<'a> Writer<'a> {
    /// # Safety
    /// Every element must be writable for `'a`, and used meanwhile only through readers and writers.
    pub unsafe fn new<const D: usize>(
        name: Name,
        first: *mut f64,
        extent: Extent<D>,
        strides: Strides<D>,
    ) -> Self {
        // SAFETY: the caller promises more than a reader needs.
        Self(unsafe { Reader::new(name, first, extent, strides) })
    }

    /// A packed array, `i` fastest.
    pub fn packed<const D: usize>(name: impl Into<Name>, values: &'a mut [f64], extent: Extent<D>) -> Self {
        assert_eq!(values.len(), extent.iter().product());
        // SAFETY: the slice holds every element and is uniquely borrowed for `'a`.
        unsafe { Self::new(name.into(), values.as_mut_ptr(), extent, packed_strides(extent)) }
    }

    #[inline]
    pub fn reader(&self) -> Reader<'a> {
        self.0
    }

    /// # Safety
    /// No other thread may use this element meanwhile.
    #[inline(always)]
    pub unsafe fn set<const D: usize>(&self, at: [usize; D], value: f64) {
        // SAFETY: `address` checked that this is an element, and the caller rules out races.
        unsafe { self.0.address(at, 1).cast_mut().write(value) }
    }

    /// Copies into a row, from `at`.
    ///
    /// # Safety
    /// No other thread may use these elements meanwhile, and `from` must not be among them.
    #[inline(always)]
    pub unsafe fn write_row<const D: usize>(&self, at: [usize; D], from: &[f64]) {
        let to = self.0.address(at, from.len()).cast_mut();
        // SAFETY: `address` checked the run, and the caller rules out races and overlap.
        unsafe {
            match self.0.strides[0] {
                1 => copy_row(from, std::slice::from_raw_parts_mut(to, from.len())),
                step => (0..).zip(from).for_each(|(k, &value)| to.offset(k * step).write(value)),
            }
        }
    }

    /// Copies every `stride`th number of `from` to some elements of a list.
    ///
    /// # Safety
    /// No other thread may use these elements meanwhile.
    #[inline]
    pub unsafe fn scatter(&self, elements: &[u32], from: &[f64], stride: usize) {
        let array = *self;
        assert!(elements.len() <= from.len().div_ceil(stride));
        // Stores wait for their cache lines one after another, but prefetches overlap.
        elements.iter().for_each(|&element| array.0.prefetch([element as usize]));
        for (number, &element) in elements.iter().enumerate() {
            // SAFETY: the assertion keeps the index within `from`, and the caller rules out races.
            unsafe { array.set([element as usize], *from.get_unchecked(number * stride)) };
        }
    }

    /// Writes a vector into a row, from `at`, stopping short of column `end`.
    ///
    /// # Safety
    /// No other thread may use these elements meanwhile.
    #[inline(always)]
    pub unsafe fn store<V: Real, const D: usize>(&self, at: [usize; D], end: usize, values: V) {
        if self.0.strides[0] == 1 && at[0] + V::LANES <= end {
            // SAFETY: `address` checked the run, which is contiguous, and the caller rules out races.
            values.store(unsafe {
                std::slice::from_raw_parts_mut(self.0.address(at, V::LANES).cast_mut(), V::LANES)
            });
        } else {
            let mut lanes = [0.0; MAX_LANES];
            values.store(&mut lanes);
            // SAFETY: the caller rules out races, and `lanes` is ours.
            unsafe { self.write_row(at, &lanes[..V::LANES.min(end - at[0])]) };
        }
    }

    /// Refuses strides that put two elements in one place, or weave rows through each other.
    pub fn check_strides(&self) -> Result {
        if self.0.lattice().is_nested() {
            return Ok(());
        }
        let Reader { name, extent: [ni, nj, nk], strides: [si, sj, sk], .. } = self.0;
        let elements = match nk {
            1 => text!("({si}, {sj}) make its {ni} x {nj}"),
            _ => text!("({si}, {sj}, {sk}) make its {ni} x {nj} x {nk}"),
        };
        fail!(OverlappingArrays, "{name}: strides {elements} elements overlap each other")
    }

    /// Refuses an array that shares an element with this one.
    pub fn check_apart(&self, other: &Reader) -> Result {
        ensure!(
            !self.0.lattice().meets(&other.lattice()),
            OverlappingArrays,
            "{} overlaps {} in memory; an output may be its own input, but may share no element otherwise",
            self.0.name,
            other.name
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::arrays::indices::unflatten;

    fn addresses(array: &Reader) -> HashSet<*const f64> {
        (0..array.extent.iter().product()).map(|k| array.address(unflatten(k, array.extent), 1)).collect()
    }

    #[test]
    #[should_panic = "is_in_row"]
    fn an_index_that_has_wrapped_round_is_refused() {
        Reader::packed("a", &[0.0; 4], [4]).get([usize::MAX]);
    }

    #[test]
    fn overlap_is_decided_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut memory = vec![0.0; 400];
        let middle = memory.as_mut_ptr().wrapping_add(200);
        let mut outcomes = [0; 2];
        for trial in 0..40_000 {
            let extent = [random.usize(1..5), random.usize(1..5), random.usize(1..3)];
            let [ours, theirs] =
                [(); 2].map(|()| [random.isize(-12..13), random.isize(-12..13), random.isize(-60..61)]);
            let theirs = if trial % 2 == 0 { ours } else { theirs };
            // SAFETY: every element lies within `memory`, and none is read or written.
            let (output, other) = unsafe {
                let shifted = middle.offset(random.isize(-30..31));
                (
                    Writer::new("a".into(), middle, extent, ours),
                    Reader::new("b".into(), shifted, extent, theirs),
                )
            };
            if output.check_strides().is_ok() {
                let written = addresses(&output.reader());
                assert_eq!(written.len(), extent.iter().product());
                let apart = written.is_disjoint(&addresses(&other));
                assert_eq!(output.check_apart(&other).is_ok(), apart, "{output:?} {other:?}");
                outcomes[usize::from(apart)] += 1;
            } else {
                assert_ne!(extent, [1, 1, 1], "one element cannot overlap itself");
            }
        }
        assert!(outcomes.iter().all(|&count| count > 3000), "{outcomes:?}");
    }
}
