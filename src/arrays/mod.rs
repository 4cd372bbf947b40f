//! Arrays of up to three axes: the host's and the library's own, and the checks on those of one call.

pub(crate) mod aliasing;
pub(crate) mod checks;
pub(crate) mod fields;
mod lattice;
pub(crate) mod place;
pub(crate) mod strided;
pub(crate) mod work;
