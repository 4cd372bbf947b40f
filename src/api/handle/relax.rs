//! Local relaxation of any mesh, and the guides that it shares with the rezoner.

use ndarray::{ArrayRef, Dimension};

use super::remap::Remap;
use super::views::reader;
use crate::Result;
use crate::api::layouts::ArrayKind;

impl Remap {
    /// Sets the reference mesh, whose cells have the shapes that rezoning aims for: normally the initial mesh.
    ///
    /// It is copied. No cell of it may be tangled.
    pub fn set_rezone_reference<D: Dimension>(
        &mut self,
        x: &ArrayRef<f64, D>,
        y: &ArrayRef<f64, D>,
    ) -> Result {
        let nodes = self.engine.extent(ArrayKind::OldCoordinates);
        self.engine.set_rezone_reference(Some([reader("x", x, nodes)?, reader("y", y, nodes)?]))
    }

    /// Forgets the reference mesh.
    pub fn clear_rezone_reference(&mut self) -> Result {
        self.engine.set_rezone_reference(None)
    }

    /// Replaces the list of nodes that rezoning must not move.
    ///
    /// They count from the index base. On a grid they are numbered with `i` fastest, ghosts included.
    pub fn set_rezone_pinned(&mut self, nodes: &[i32]) -> Result {
        self.engine.set_rezone_pinned(nodes)
    }
}
