//! Arrays of up to three axes: the host's and the library's own, and the checks on those of one call.
//!
//! An array is a [`strided`] reader or writer, and [`indices`] numbers and names its elements. The arrays of one call
//! form a set of [`fields`]. Before anything is written, [`aliasing`] checks their addresses, with the arithmetic of
//! [`lattice`], and [`checks`] their values. [`work`] has the library's own arrays.

pub(crate) mod aliasing;
pub(crate) mod checks;
pub(crate) mod fields;
pub(crate) mod indices;
mod lattice;
pub(crate) mod strided;
pub(crate) mod work;
