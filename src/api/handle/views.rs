//! From `ndarray`'s arrays to the library's, with their shapes checked.

use ndarray::{ArrayRef, Dimension};

use crate::arrays::strided::{Extent, Name, Reader, Strides, Writer};
use crate::base::error::{Result, fail};

fn strides<D: Dimension>(name: Name, array: &ArrayRef<f64, D>, [ni, nj]: Extent) -> Result<Strides> {
    match (array.shape(), array.strides()) {
        (&[rows, columns], &[along_j, along_i]) if [columns, rows] == [ni, nj] => Ok([along_i, along_j]),
        (&[len], &[step]) if len == ni * nj => Ok([step, step.wrapping_mul(ni as isize)]),
        (shape, _) if nj == 1 => fail!(BadSize, "{name} has the shape {shape:?}, but the mesh needs [{ni}]"),
        (shape, _) => fail!(BadSize, "{name} has the shape {shape:?}, but the grid needs [{nj}, {ni}]"),
    }
}

pub(crate) fn reader<D: Dimension>(
    name: impl Into<Name>,
    array: &ArrayRef<f64, D>,
    extent: Extent,
) -> Result<Reader<'_>> {
    let name = name.into();
    let strides = strides(name, array, extent)?;
    // SAFETY: the extent and strides are the array's own, and it is borrowed for as long.
    Ok(unsafe { Reader::new(name, array.as_ptr(), extent, strides) })
}

pub(crate) fn writer<D: Dimension>(
    name: impl Into<Name>,
    array: &mut ArrayRef<f64, D>,
    extent: Extent,
) -> Result<Writer<'_>> {
    // SAFETY: the array is borrowed uniquely for as long.
    unsafe { shared_writer(name, array, extent) }
}

/// A writer from a shared borrow, for an element of a list that several threads index.
///
/// # Safety
/// The caller must have a unique borrow of the array, and use it only through such writers meanwhile.
pub(crate) unsafe fn shared_writer<D: Dimension>(
    name: impl Into<Name>,
    array: &ArrayRef<f64, D>,
    extent: Extent,
) -> Result<Writer<'_>> {
    let name = name.into();
    let strides = strides(name, array, extent)?;
    // SAFETY: the extent and strides are the array's own. `as_ptr` copies the array's stored pointer, and
    // so keeps the right to write that the caller has.
    Ok(unsafe { Writer::new(name, array.as_ptr().cast_mut(), extent, strides) })
}
