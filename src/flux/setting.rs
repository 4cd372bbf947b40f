//! What is fixed for one remap by a flux method.

use super::scheme::FluxScheme;
use crate::base::simd::Available;
use crate::mesh::adjacency::Region;
use crate::mesh::grid::Grid;
use crate::mesh::pair::MeshPair;
use crate::reconstruct::state::StateCoupling;

/// What every part of a flux remap reads.
#[derive(Clone, Copy)]
pub(crate) struct FluxSetting<'a> {
    pub meshes: &'a MeshPair,
    pub grid: &'a Grid,
    pub scheme: FluxScheme,
    /// The hydro state that the first tracers are, if any.
    pub state: Option<StateCoupling>,
    /// The cells to write.
    pub region: Region,
    pub simd: Available,
}
