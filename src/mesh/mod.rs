//! Which cells there are, how they join, and where their nodes lie.
//!
//! [`cell_mesh::CellMesh`] is all that the steps of a remap know of a mesh, in any dimension. [`topology::Topology`]
//! implements it for 2D, as a [`grid`] or as [`polygons`]. There every cell winds anticlockwise, corner `k`
//! starts face `k`, and in r-z geometry `x` is the radius and volumes are per radian.
//!
//! A handle builds its topology once, and keeps it in a [`pair::MeshPair`]. For each new pair of coordinates,
//! [`placement`] takes these steps:
//!
//! 1. It chooses a [`frame`], in which the radius comes first, sizes are near 1, and a grid is right-handed.
//! 2. [`coordinates`] copies the host's arrays into [`nodes`] in that frame, and refuses values that are not valid.
//!    [`axis`] puts radii that are only rounding at zero.
//! 3. It clears the [`flags`], checks that periodic sides are translates, and winds polygons anticlockwise.
//!
//! Later steps see each mesh as a [`view::Mesh`]. [`walls`] refuses a wall that has moved too far, and [`measure`]
//! answers a host's queries. For transport on a fixed mesh, [`departure`] supplies the new coordinates.

pub(crate) mod adjacency;
mod axis;
pub(crate) mod boundary;
pub(crate) mod cell_mesh;
pub(crate) mod coordinates;
pub(crate) mod departure;
pub(crate) mod flags;
pub(crate) mod frame;
pub(crate) mod grid;
pub(crate) mod lists;
pub(crate) mod measure;
pub(crate) mod node_rows;
pub(crate) mod nodes;
pub(crate) mod pair;
mod placement;
pub(crate) mod polygons;
pub(crate) mod topology;
pub(crate) mod view;
mod walls;
