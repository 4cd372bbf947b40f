//! Checked conversions from C's pointers and integers. Each failure names the argument.
//!
//! A pointer is *valid* if it is null, misaligned (both are refused), or what the header asks for.

use std::fmt::Display;

use crate::Result;
use crate::api::binding::{TryGrow, ensure, fail};

/// A larger count is taken for a mistake, such as an integer of the wrong size.
const MAX_ARRAYS: i64 = 1 << 16;

/// Refuses a null or misaligned pointer.
pub(super) fn check<T>(name: impl Display, pointer: *const T) -> Result {
    ensure!(!pointer.is_null(), NullPointer, "{name} is NULL");
    ensure!(pointer.is_aligned(), NullPointer, "{name} is not aligned to {} bytes", align_of::<T>());
    Ok(())
}

/// A count, which may be zero.
pub(super) fn count(name: &str, value: impl Into<i64>) -> Result<usize> {
    let value = value.into();
    let Ok(count) = usize::try_from(value) else {
        fail!(BadSize, "{name} is {value}; it cannot be negative")
    };
    Ok(count)
}

/// The choice that a named constant stands for. `family` is the constants' prefix.
pub(super) fn choice<T: Copy>(name: &str, value: i32, family: &str, choices: &[(i32, T)]) -> Result<T> {
    match choices.iter().find(|(constant, _)| *constant == value) {
        Some(&(_, choice)) => Ok(choice),
        None => fail!(BadOption, "{name} is {value}, which is not one of the {family} constants"),
    }
}

/// A switch, which is 0 or 1.
pub(super) fn switch(name: &str, value: i32) -> Result<bool> {
    ensure!(matches!(value, 0 | 1), BadOption, "{name} is {value}; it must be 0 or 1");
    Ok(value == 1)
}

/// # Safety
/// `pointer` must be valid, and not used otherwise for `'a`.
pub(super) unsafe fn object<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    check(name, pointer)?;
    // SAFETY: neither null nor misaligned, so by the caller's promise a live `T` that is ours alone.
    Ok(unsafe { &mut *pointer })
}

/// `len` elements; the pointer may be null if there are none.
///
/// # Safety
/// `pointer` must be valid, and its elements not written for `'a`.
pub(super) unsafe fn slice<'a, T>(name: &str, pointer: *const T, len: usize) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(name, pointer)?;
    ensure!(len <= isize::MAX as usize / size_of::<T>(), BadSize, "{name} cannot have {len} elements");
    // SAFETY: neither null nor misaligned, so by the caller's promise `len` readable elements.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

/// Stores a result through a pointer that may be null.
///
/// # Safety
/// `pointer` must be valid.
pub(super) unsafe fn store<T>(pointer: *mut T, value: T) {
    if !pointer.is_null() {
        // SAFETY: not null, so by the caller's promise writable.
        unsafe { pointer.write_unaligned(value) }
    }
}

/// Builds a handle on the heap and stores its address in `*out`, which a failure leaves untouched.
///
/// # Safety
/// `out` must be valid.
pub(super) unsafe fn create<T>(out: *mut *mut T, build: impl FnOnce() -> Result<T>) -> Result {
    check("out", out)?;
    // `Box::new` would abort if memory ran out.
    let mut home = Vec::new();
    home.try_reserve_exact(1).or_else(|_| home.make_room(1))?;
    home.push(build()?);
    // SAFETY: `out` was checked above. A boxed slice of one `T` has the layout of a `Box<T>`.
    unsafe { out.write(Box::into_raw(home.into_boxed_slice()).cast()) };
    Ok(())
}

/// Frees a handle; null is allowed.
///
/// # Safety
/// `handle` must be null or come from [`create`], and must not be used again.
pub(super) unsafe fn destroy<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: `create` allocated it as a `Box<T>`, and the caller gives it up.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// The host's list of pointers to arrays, such as its tracers.
pub(super) struct Pointers<'a>(&'a [*const f64]);

// SAFETY: the list is only read, and its pointers are used only through `Reader` and `Writer`.
unsafe impl Sync for Pointers<'_> {}

impl Pointers<'_> {
    /// # Safety
    /// As for [`slice()`].
    pub unsafe fn new(name: &str, list: *const *const f64, n: i64) -> Result<Self> {
        ensure!(n <= MAX_ARRAYS, BadSize, "n is {n}; one call takes at most {MAX_ARRAYS} arrays");
        // SAFETY: the caller's promise.
        unsafe { slice(name, list, count("n", n)?) }.map(Self)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, number: usize) -> *mut f64 {
        self.0[number].cast_mut()
    }
}
