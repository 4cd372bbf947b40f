//! What every step of a transfer reads, and the check that the ghosts are deep enough for it.

use crate::arrays::fields::Batch;
use crate::base::error::{Result, ensure};
use crate::base::simd::Available;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;
use crate::overlap::pieces::{LeastMargin, PieceTable};
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::schemes::Schemes;
use crate::reconstruct::state::StateCoupling;

pub(crate) struct Setting<'a, M = Topology, const D: usize = 2> {
    pub meshes: &'a MeshPair<M, D>,
    /// Those of the general route.
    pub pieces: &'a PieceTable<D>,
    pub scheme: Scheme,
    /// That of the steepened tracers, if the host has chosen any.
    pub steep: Option<Scheme>,
    /// The hydro state that the first tracers are, if any.
    pub state: Option<StateCoupling<D>>,
    /// The new cells to write.
    pub region: Region,
    pub simd: Available,
}

// Deriving these would ask the same of `M`.
impl<M, const D: usize> Copy for Setting<'_, M, D> {}

impl<M, const D: usize> Clone for Setting<'_, M, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M: CellMesh<D>, const D: usize> Setting<'_, M, D> {
    /// The scheme that reads the most cells.
    pub fn widest(&self) -> Scheme {
        self.steep.unwrap_or(self.scheme)
    }

    pub fn schemes(&self, batch: &Batch) -> Schemes<D> {
        Schemes::new(self.scheme, self.steep, self.state, batch)
    }

    /// Refuses if an owned cell's result would depend on cells beyond the ghosts.
    pub fn check_ghosts(&self) -> Result {
        self.check_margin(self.widest().rings(), self.widest().rings() + 1, self.pieces.least_margin)
    }

    /// The same for the first ring of ghosts, given the layers that it needs. Its donors must not be outermost at
    /// any order, for then it might have moved past the ghosts.
    pub fn check_first_ghosts(&self, needed: usize) -> Result {
        self.check_margin(self.widest().rings().max(1), needed, self.pieces.least_margin_with_rim)
    }

    fn check_margin(&self, rings: usize, needed: usize, least_margin: Option<LeastMargin>) -> Result {
        let new = self.meshes.new_mesh();
        self.meshes.topology.check_ghost_layers(needed)?;
        if let Some(least_margin) = least_margin {
            ensure!(
                least_margin.margin >= Some(rings),
                TooFewGhosts,
                "{}: {} draws on cells too near the outer edge of the ghosts; pass more layers, or move it less",
                new.name,
                new.cell_name(least_margin.receiver)
            );
        }
        Ok(())
    }
}
