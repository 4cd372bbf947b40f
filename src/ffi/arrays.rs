//! From a host's pointers to the library's strided arrays.

use super::pointers::check;
use crate::Result;
use crate::api::binding::{Name, Reader, Writer};
use crate::api::{ByCorner, CornerLayout, Layout};

/// An array of the host's whose layout is known, and whose pointer is still to be given.
#[derive(Clone, Copy)]
pub(super) struct HostArray(pub Layout);

impl HostArray {
    /// Node coordinates, which for a grid may be one list along each axis.
    ///
    /// # Safety
    /// As for [`reader`](Self::reader).
    pub unsafe fn coordinates<'a>(
        self,
        names: [&'static str; 2],
        x: *const f64,
        y: *const f64,
    ) -> Result<[Reader<'a>; 2]> {
        // SAFETY: the caller's promise.
        unsafe { Ok([self.reader(names[0], x)?, Self(self.0.of_y()).reader(names[1], y)?]) }
    }

    /// # Safety
    /// `first` must be valid for `'a`, in the sense of [`pointers`](super::pointers).
    pub unsafe fn reader<'a>(self, name: impl Into<Name>, first: *const f64) -> Result<Reader<'a>> {
        let name = name.into();
        check(name, first)?;
        // SAFETY: neither null nor misaligned, so by the caller's promise an array of this layout.
        Ok(unsafe { Reader::new(name, first, self.0.extent, self.0.strides) })
    }

    /// # Safety
    /// As for [`reader`](Self::reader).
    pub unsafe fn writer<'a>(self, name: impl Into<Name>, first: *mut f64) -> Result<Writer<'a>> {
        let name = name.into();
        check(name, first)?;
        // SAFETY: neither null nor misaligned, so by the caller's promise a writable array of this layout.
        Ok(unsafe { Writer::new(name, first, self.0.extent, self.0.strides) })
    }

    /// `None` for a null pointer.
    ///
    /// # Safety
    /// As for [`reader`](Self::reader).
    pub unsafe fn optional_writer<'a>(
        self,
        name: &'static str,
        first: *mut f64,
    ) -> Result<Option<Writer<'a>>> {
        // SAFETY: the caller's promise.
        (!first.is_null()).then(|| unsafe { self.writer(name, first) }).transpose()
    }
}

/// A grid's corner masses as a cell array for each corner.
///
/// # Safety
/// `masses` must be valid for `'a`, in the sense of [`pointers`](super::pointers).
pub(super) unsafe fn by_corner<'a>(
    layout: CornerLayout,
    masses: *mut f64,
    index_base: usize,
) -> Result<ByCorner<Writer<'a>>> {
    check("corner_masses", masses)?;
    Ok(std::array::from_fn(|corner| {
        let name = Name("corner_masses", Some(corner + index_base));
        let first = masses.wrapping_offset(layout.offsets[corner]);
        // SAFETY: neither null nor misaligned, so by the caller's promise a writable array of this layout.
        unsafe { Writer::new(name, first, layout.cells.extent, layout.cells.strides) }
    }))
}

/// [`by_corner`] for an array that is only read.
///
/// # Safety
/// `values` must be valid for `'a`, in the sense of [`pointers`](super::pointers).
pub(super) unsafe fn corner_readers<'a>(
    layout: CornerLayout,
    name: &'static str,
    values: *const f64,
    index_base: usize,
) -> Result<ByCorner<Reader<'a>>> {
    check(name, values)?;
    Ok(std::array::from_fn(|corner| {
        let first = values.wrapping_offset(layout.offsets[corner]);
        // SAFETY: neither null nor misaligned, so by the caller's promise an array of this layout.
        unsafe {
            Reader::new(
                Name(name, Some(corner + index_base)),
                first,
                layout.cells.extent,
                layout.cells.strides,
            )
        }
    }))
}
