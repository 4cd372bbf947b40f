//! Allocation that fails with an error instead of aborting the host.
//!
//! Buffers live in their handle and never shrink, so a steady cycle allocates nothing.

use super::error::{Error, ErrorKind, Result};

/// Fallible counterparts of `Vec`'s growing methods.
pub(crate) trait TryGrow<T> {
    /// Makes room for `additional` more elements.
    fn make_room(&mut self, additional: usize) -> Result;

    fn try_push(&mut self, value: T) -> Result;

    /// Sets the length. Elements that were there keep their values.
    fn try_resize(&mut self, len: usize, fill: impl FnMut() -> T) -> Result;

    /// Lengthens to at least `len`, and returns the first `len` elements.
    fn at_least(&mut self, len: usize, fill: impl FnMut() -> T) -> Result<&mut [T]>;

    /// Sets the length, and every element to `value`.
    fn try_refill(&mut self, len: usize, value: T) -> Result
    where
        T: Clone;
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, additional: usize) -> Result {
        self.try_reserve(additional).map_err(|_| out_of_memory::<T>(self.len().saturating_add(additional)))
    }

    #[inline]
    fn try_push(&mut self, value: T) -> Result {
        self.make_room(1)?;
        self.push(value);
        Ok(())
    }

    fn try_resize(&mut self, len: usize, fill: impl FnMut() -> T) -> Result {
        self.make_room(len.saturating_sub(self.len()))?;
        self.resize_with(len, fill);
        Ok(())
    }

    fn at_least(&mut self, len: usize, fill: impl FnMut() -> T) -> Result<&mut [T]> {
        self.try_resize(len.max(self.len()), fill)?;
        Ok(&mut self[..len])
    }

    fn try_refill(&mut self, len: usize, value: T) -> Result
    where
        T: Clone,
    {
        self.clear();
        self.try_resize(len, || value.clone())
    }
}

/// `vec![value; len]`.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_refill(len, value)?;
    Ok(items)
}

/// `items.collect()`.
pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.make_room(items.len())?;
    all.extend(items);
    Ok(all)
}

/// Fails unless `bytes` and a wide margin can be had. It goes before other crates' code that aborts instead.
pub(crate) fn check_free_memory(bytes: usize) -> Result {
    let mut probe = Vec::<u8>::new();
    probe.make_room(bytes.saturating_add(2 << 20))?;
    // An allocation that is never used may be optimised away.
    std::hint::black_box(probe);
    Ok(())
}

#[cold]
fn out_of_memory<T>(count: usize) -> Error {
    let bytes = count.saturating_mul(size_of::<T>());
    Error::new(ErrorKind::OutOfMemory, format_args!("out of memory: could not allocate {bytes} bytes"))
}
