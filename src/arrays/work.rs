//! Work arrays that several threads fill at once.

use std::marker::PhantomData;

use super::strided::{Extent, Name, Reader, Writer, packed_strides};
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::TryGrow;

/// The memory behind [`WorkArrays`], kept from call to call.
#[derive(Default)]
pub(crate) struct WorkMemory(Vec<f64>);

/// Numbered arrays of one length.
#[derive(Clone, Copy)]
pub(crate) struct WorkArrays<'a> {
    first: *mut f64,
    stride: usize,
    count: usize,
    borrow: PhantomData<&'a mut f64>,
}

// SAFETY: the methods that write make their callers rule out races.
unsafe impl Send for WorkArrays<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for WorkArrays<'_> {}

/// At least `len`, and an odd number of cache lines, so that arrays do not compete for the cache's sets.
#[inline(always)]
pub(crate) fn odd_cache_lines(len: usize) -> usize {
    (len.div_ceil(MAX_LANES) | 1) * MAX_LANES
}

impl WorkMemory {
    /// The arrays hold whatever was last left in the memory.
    pub fn arrays(&mut self, count: usize, len: usize) -> Result<WorkArrays<'_>> {
        let stride = odd_cache_lines(len);
        let needed = count.saturating_mul(stride);
        if needed > self.0.len() {
            // Growing in place would copy what nobody needs, and reserve twice as much.
            self.0 = Vec::new();
            self.0.try_refill(needed, 0.0)?;
        }
        Ok(WorkArrays { first: self.0.as_mut_ptr(), stride, count, borrow: PhantomData })
    }
}

impl<'a> WorkArrays<'a> {
    #[inline(always)]
    fn address(&self, array: usize, index: usize, len: usize) -> *mut f64 {
        assert!(array < self.count && index + len <= self.stride);
        self.first.wrapping_add(array * self.stride + index)
    }

    #[inline(always)]
    pub fn load<V: Real>(&self, array: usize, index: usize) -> V {
        // SAFETY: `address` checked the run, and whoever writes rules out races.
        V::load(unsafe { std::slice::from_raw_parts(self.address(array, index, V::LANES), V::LANES) })
    }

    /// # Safety
    /// No other thread may use these elements meanwhile.
    #[inline(always)]
    pub unsafe fn store<V: Real>(&self, array: usize, index: usize, values: V) {
        // SAFETY: `address` checked the run, and the caller rules out races.
        values
            .store(unsafe { std::slice::from_raw_parts_mut(self.address(array, index, V::LANES), V::LANES) })
    }

    /// Part of one of the arrays, from `start`, to be read as a packed array.
    pub fn section<const D: usize>(&self, array: usize, start: usize, extent: Extent<D>) -> Reader<'a> {
        let first = self.address(array, start, extent.iter().product());
        // SAFETY: as for `array`.
        unsafe { Reader::new("a work array".into(), first, extent, packed_strides(extent)) }
    }

    /// One of the arrays, as if it were a packed array of the host's.
    pub fn array<const D: usize>(
        &self,
        name: impl Into<Name>,
        array: usize,
        extent: Extent<D>,
    ) -> Writer<'a> {
        // SAFETY: `address` checked the whole array, which is ours for `'a` and never lent as a reference
        // for longer than one load or store.
        unsafe {
            Writer::new(
                name.into(),
                self.address(array, 0, extent.iter().product()),
                extent,
                packed_strides(extent),
            )
        }
    }
}
