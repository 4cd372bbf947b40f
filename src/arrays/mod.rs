//! Arrays of up to three axes: the host's and the library's own, and the checks on those of one call.
//!
//! An array is a [`strided`] reader or writer, and [`place`] numbers and names its elements. The arrays of one call
//! form a set of [`fields`]. Before anything is written, [`aliasing`] checks their addresses, with the arithmetic of
//! [`lattice`], and [`checks`] their values. [`work`] has the library's own arrays.

pub(crate) mod aliasing;
pub(crate) mod checks;
pub(crate) mod fields;
mod lattice;
pub(crate) mod place;
pub(crate) mod strided;
pub(crate) mod work;
