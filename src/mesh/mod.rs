//! Topology, coordinates, and their checks.
//!
//! [`cell_mesh::CellMesh`] is all that the steps of a remap know of a mesh, in any dimension. [`topology::Topology`]
//! implements it for the plane. There every cell winds anticlockwise, corner `k` starts face `k`, and in r-z
//! geometry `x` is the radius and volumes are per radian. [`coordinates`] takes the host's nodes into that frame.

pub(crate) mod adjacency;
mod axis;
pub(crate) mod boundary;
pub(crate) mod cell_mesh;
pub(crate) mod coordinates;
pub(crate) mod departure;
pub(crate) mod flags;
pub(crate) mod frame;
pub(crate) mod grid;
pub(crate) mod measure;
pub(crate) mod node_rows;
pub(crate) mod nodes;
pub(crate) mod pair;
pub(crate) mod polygons;
pub(crate) mod topology;
pub(crate) mod view;
