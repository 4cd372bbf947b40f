//! The host's arrays: a pointer and two strides, read and written element by element, never in between.
//!
//! A reader and a writer may cover the same elements (an in-place call), which references cannot express.

use std::fmt;
use std::marker::PhantomData;

use super::error::{Result, ensure};
use super::lanes::{MAX_LANES, Real};
use super::lattice::Lattice;
use super::simd::prefetch;

/// The extent of a two-dimensional array, `i` then `j`. A list is `[n, 1]`.
pub(crate) type Extent = [usize; 2];

/// The distance between neighbours along `i` and `j`, in elements.
pub(crate) type Strides = [isize; 2];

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
    extent: Extent,
    strides: Strides,
    borrow: PhantomData<&'a f64>,
}

// SAFETY: a reader only reads, and `Writer`'s methods make their callers rule out races with it.
unsafe impl Send for Reader<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for Reader<'_> {}

impl<'a> Reader<'a> {
    /// # Safety
    /// Every element must be readable for `'a`, and written meanwhile only through a [`Writer`].
    pub unsafe fn new(name: Name, first: *const f64, extent: Extent, strides: Strides) -> Self {
        // A stride along an axis of one element means nothing, so it must not tell arrays apart.
        let strides =
            [if extent[0] > 1 { strides[0] } else { 1 }, if extent[1] > 1 { strides[1] } else { 0 }];
        Self { name, first, extent, strides, borrow: PhantomData }
    }

    /// A packed array, `i` fastest.
    pub fn packed(name: impl Into<Name>, values: &'a [f64], extent: Extent) -> Self {
        assert_eq!(values.len(), extent[0] * extent[1]);
        // SAFETY: the slice holds every element and is borrowed for `'a`.
        unsafe { Self::new(name.into(), values.as_ptr(), extent, [1, extent[0] as isize]) }
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// The address of the first of `count` elements of row `j`, from column `i`.
    #[inline(always)]
    fn address(&self, i: usize, j: usize, count: usize) -> *const f64 {
        assert!(i + count <= self.extent[0] && j < self.extent[1]);
        self.first.wrapping_offset(i as isize * self.strides[0] + j as isize * self.strides[1])
    }

    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> f64 {
        // SAFETY: `address` checked that this is an element.
        unsafe { self.address(i, j, 1).read() }
    }

    /// Copies part of row `j`, from column `i`.
    #[inline(always)]
    pub fn read_row(&self, i: usize, j: usize, to: &mut [f64]) {
        let from = self.address(i, j, to.len());
        // SAFETY: `address` checked the run, and `to` is a unique borrow, so no part of this array.
        unsafe {
            match self.strides[0] {
                1 => from.copy_to_nonoverlapping(to.as_mut_ptr(), to.len()),
                step => (0..).zip(to).for_each(|(k, to)| *to = from.offset(k * step).read()),
            }
        }
    }

    /// A vector from row `j`, from column `i`.
    #[inline(always)]
    pub fn load<V: Real>(&self, i: usize, j: usize) -> V {
        let mut lanes = [0.0; MAX_LANES];
        // SAFETY: the slice lives only for this load, and whoever writes rules out races.
        V::load(unsafe { self.row(i, j, &mut lanes[..V::LANES]) })
    }

    /// Part of row `j`, from column `i` and as long as `buffer`: in place if it is contiguous.
    ///
    /// # Safety
    /// Those elements must not be written while the slice lives.
    #[inline(always)]
    pub unsafe fn row<'b>(&'b self, i: usize, j: usize, buffer: &'b mut [f64]) -> &'b [f64] {
        if self.strides[0] == 1 {
            // SAFETY: `address` checked the run, which is contiguous, and the caller rules out writes.
            return unsafe { std::slice::from_raw_parts(self.address(i, j, buffer.len()), buffer.len()) };
        }
        self.read_row(i, j, buffer);
        buffer
    }

    /// Asks for an element ahead of its use. It need not be in the array.
    #[inline(always)]
    pub fn prefetch(&self, i: usize, j: usize) {
        let [along_i, along_j] =
            [(i as isize).wrapping_mul(self.strides[0]), (j as isize).wrapping_mul(self.strides[1])];
        prefetch(self.first.wrapping_offset(along_i.wrapping_add(along_j)));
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

impl<'a> Writer<'a> {
    /// # Safety
    /// Every element must be writable for `'a`, and used meanwhile only through readers and writers.
    pub unsafe fn new(name: Name, first: *mut f64, extent: Extent, strides: Strides) -> Self {
        // SAFETY: the caller promises more than a reader needs.
        Self(unsafe { Reader::new(name, first, extent, strides) })
    }

    /// A packed array, `i` fastest.
    pub fn packed(name: impl Into<Name>, values: &'a mut [f64], extent: Extent) -> Self {
        assert_eq!(values.len(), extent[0] * extent[1]);
        // SAFETY: the slice holds every element and is uniquely borrowed for `'a`.
        unsafe { Self::new(name.into(), values.as_mut_ptr(), extent, [1, extent[0] as isize]) }
    }

    pub fn reader(&self) -> Reader<'a> {
        self.0
    }

    /// # Safety
    /// No other thread may use this element meanwhile.
    #[inline(always)]
    pub unsafe fn set(&self, i: usize, j: usize, value: f64) {
        // SAFETY: `address` checked that this is an element, and the caller rules out races.
        unsafe { self.0.address(i, j, 1).cast_mut().write(value) }
    }

    /// Copies into row `j`, from column `i`.
    ///
    /// # Safety
    /// No other thread may use these elements meanwhile, and `from` must not be among them.
    #[inline(always)]
    pub unsafe fn write_row(&self, i: usize, j: usize, from: &[f64]) {
        let to = self.0.address(i, j, from.len()).cast_mut();
        // SAFETY: `address` checked the run, and the caller rules out races and overlap.
        unsafe {
            match self.0.strides[0] {
                1 => to.copy_from_nonoverlapping(from.as_ptr(), from.len()),
                step => (0..).zip(from).for_each(|(k, &value)| to.offset(k * step).write(value)),
            }
        }
    }

    /// Writes a vector into row `j` from column `i`, stopping short of column `end`.
    ///
    /// # Safety
    /// No other thread may use these elements meanwhile.
    #[inline(always)]
    pub unsafe fn store<V: Real>(&self, i: usize, j: usize, end: usize, values: V) {
        if self.0.strides[0] == 1 && i + V::LANES <= end {
            // SAFETY: `address` checked the run, which is contiguous, and the caller rules out races.
            values.store(unsafe {
                std::slice::from_raw_parts_mut(self.0.address(i, j, V::LANES).cast_mut(), V::LANES)
            });
        } else {
            let mut lanes = [0.0; MAX_LANES];
            values.store(&mut lanes);
            // SAFETY: the caller rules out races, and `lanes` is ours.
            unsafe { self.write_row(i, j, &lanes[..V::LANES.min(end - i)]) };
        }
    }

    /// Refuses strides that put two elements in one place, or weave rows through each other.
    pub fn check_strides(&self) -> Result {
        let Reader { name, extent: [ni, nj], strides: [si, sj], .. } = self.0;
        ensure!(
            self.0.lattice().is_nested(),
            OverlappingArrays,
            "{name}: strides ({si}, {sj}) make its {ni} x {nj} elements overlap each other"
        );
        Ok(())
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

    fn addresses(array: &Reader) -> HashSet<*const f64> {
        let [ni, nj] = array.extent;
        (0..ni * nj).map(|k| array.address(k % ni, k / ni, 1)).collect()
    }

    #[test]
    fn overlap_is_decided_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut memory = vec![0.0; 400];
        let middle = memory.as_mut_ptr().wrapping_add(200);
        let mut outcomes = [0; 2];
        for trial in 0..40_000 {
            let extent = [random.usize(1..5), random.usize(1..5)];
            let [ours, theirs] = [(); 2].map(|()| [random.isize(-12..13), random.isize(-12..13)]);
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
                assert_eq!(written.len(), extent[0] * extent[1]);
                let apart = written.is_disjoint(&addresses(&other));
                assert_eq!(output.check_apart(&other).is_ok(), apart, "{output:?} {other:?}");
                outcomes[usize::from(apart)] += 1;
            } else {
                assert_ne!(extent, [1, 1], "one element cannot overlap itself");
            }
        }
        assert!(outcomes.iter().all(|&count| count > 3000), "{outcomes:?}");
    }
}
