//! The right to write the elements of some cells or nodes, in arrays that all threads share.
//!
//! The host's arrays are strided and may be interleaved, so they cannot be cut into a `&mut` slice for each task.
//! [`Exclusive`] stands in for that slice. It is unsafe to make, and writes only its own elements.

use std::marker::PhantomData;
use std::ops::Deref;

use super::cells::CellLanes;
use super::corner_mesh::CornerMesh;
use super::nodes::NodeLanes;
use crate::arrays::strided::Writer;
use crate::arrays::work::WorkArrays;
use crate::base::lanes::Real;
use crate::geometry::point::Point;

/// [`CellLanes`] or [`NodeLanes`] that this thread has to itself.
pub(crate) struct Exclusive<T> {
    elements: T,
    /// It cannot be sent to another thread, or shared with one.
    thread: PhantomData<*mut ()>,
}

impl<T> Exclusive<T> {
    /// # Safety
    /// While the result lives, no other thread may read or write any element that is written through it.
    #[inline(always)]
    pub unsafe fn new(elements: T) -> Self {
        Self { elements, thread: PhantomData }
    }
}

impl<T> Deref for Exclusive<T> {
    type Target = T;
    #[inline(always)]
    fn deref(&self) -> &T {
        &self.elements
    }
}

impl<M: CornerMesh<D>, const D: usize> Exclusive<CellLanes<'_, M, D>> {
    /// The lanes that are not repeated.
    #[inline(always)]
    fn fresh<V: Real>(&self) -> V::Mask {
        V::splat(self.repeated as f64).le(V::ramp(0.0))
    }

    /// `index` is the first cell's number, or the slot of one of its corners.
    #[inline(always)]
    fn store<V: Real>(&self, arrays: &WorkArrays, array: usize, index: usize, mut value: V) {
        if self.repeated > 0 {
            value = V::select(self.fresh::<V>(), value, arrays.load(array, index));
        }
        // SAFETY: the caller of `new` has kept other threads from these elements.
        unsafe { arrays.store(array, index, value) }
    }

    /// Into one of the work arrays.
    #[inline(always)]
    pub fn set<V: Real>(&self, arrays: &WorkArrays, array: usize, value: V) {
        self.store(arrays, array, self.first as usize, value);
    }

    /// Into `D` consecutive work arrays.
    #[inline(always)]
    pub fn set_point<V: Real>(&self, arrays: &WorkArrays, first_array: usize, value: Point<V, D>) {
        for axis in 0..D {
            self.set(arrays, first_array + axis, value[axis]);
        }
    }

    /// Into a corner array.
    #[inline(always)]
    pub fn set_corner<V: Real>(&self, arrays: &WorkArrays, array: usize, corner: usize, value: V) {
        self.store(arrays, array, self.slot(corner), value);
    }

    /// Into a host's array of cells.
    #[inline(always)]
    pub fn write<V: Real>(&self, array: &Writer, mut value: V) {
        if self.repeated > 0 {
            value = V::select(self.fresh::<V>(), value, self.read(&array.reader()));
        }
        // SAFETY: the caller of `new` has kept other threads from these elements.
        unsafe { array.store(self.at, self.at[0] + V::LANES, value) }
    }

    /// Into a host's array of corners, for the first cell alone.
    #[inline(always)]
    pub fn write_corner(&self, array: &Writer, corner: usize, value: f64) {
        // SAFETY: the caller of `new` has kept other threads from this element.
        unsafe { array.set(self.corner_at(corner), value) }
    }
}

impl<M: CornerMesh<D>, const D: usize> Exclusive<NodeLanes<'_, M, D>> {
    /// Into one of the work arrays.
    #[inline(always)]
    pub fn set<V: Real>(&self, arrays: &WorkArrays, array: usize, value: V) {
        // SAFETY: the caller of `new` has kept other threads from these elements.
        unsafe { arrays.store(array, self.first(), value) }
    }

    /// Into a host's array of nodes for each component.
    #[inline(always)]
    pub fn write_point<V: Real>(&self, arrays: &[Writer; D], value: Point<V, D>) {
        for axis in 0..D {
            // SAFETY: the caller of `new` has kept other threads from these elements.
            unsafe { arrays[axis].store(self.at, self.at[0] + V::LANES, value[axis]) }
        }
    }
}
