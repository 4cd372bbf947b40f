//! Local relaxation of any mesh, and the guides that it shares with the rezoner.

use super::engine::{Engine, EngineMesh};
use crate::arrays::strided::Reader;
use crate::base::error::{Result, ensure};

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn set_rezone_reference(&mut self, coordinates: Option<[Reader; D]>) -> Result {
        self.check_can_rezone()?;
        self.guides.set_reference(&self.meshes.topology, coordinates, self.meshes.index_base)
    }

    pub fn set_rezone_pinned(&mut self, nodes: &[i32]) -> Result {
        self.check_can_rezone()?;
        self.guides.set_pinned(self.meshes.topology.node_count(), nodes, self.meshes.index_base)
    }

    pub fn check_can_rezone(&self) -> Result {
        ensure!(self.meshes.is_motion(), Unsupported, "a transfer between two meshes cannot be rezoned");
        Ok(())
    }
}
