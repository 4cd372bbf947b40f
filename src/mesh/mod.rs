//! Topology, coordinates, checks and cell moments.
//!
//! Inside the library every cell winds anticlockwise, corner `k` starts edge `k`, and in r-z geometry
//! `x` is the radius and volumes are per radian. [`frame`] takes the host's coordinates there.

pub(crate) mod aliasing;
mod axis;
pub(crate) mod boundary;
pub(crate) mod cargo;
pub(crate) mod departure;
pub(crate) mod frame;
pub(crate) mod grid;
pub(crate) mod marks;
pub(crate) mod measure;
pub(crate) mod moments;
pub(crate) mod node_rows;
pub(crate) mod outline;
pub(crate) mod pair;
pub(crate) mod point;
pub(crate) mod polygons;
pub(crate) mod tiling;
pub(crate) mod topology;
pub(crate) mod values;
pub(crate) mod view;
