//! Transport on a fixed mesh: a remap to the departure points, whose cells then flow back into place.

use super::engine::{Engine, EngineMesh, Grids};
use crate::arrays::strided::Writer;
use crate::base::error::{Result, ensure};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::Coordinates;
use crate::mesh::flags::CellFlag;
use crate::transfer::arrival;

/// Departure points are traced only in 2D.
impl Engine {
    /// `arrays` gives the coordinates and the velocities.
    pub fn set_transport_from<'a>(
        &mut self,
        dt: f64,
        arrays: impl FnOnce() -> Result<[Coordinates<'a>; 2]>,
    ) -> Result {
        self.grids = Grids::FAILED;
        self.hydro.weights.clear();
        ensure!(
            self.meshes.is_motion(),
            Unsupported,
            "transport is on one mesh; a transfer between two takes set_grids"
        );
        ensure!(dt.is_finite(), NotFinite, "dt is {dt}");
        let [nodes, velocities] = arrays()?;
        let points = self.solvers.departures.trace(
            &mut self.meshes,
            [nodes, velocities],
            dt,
            self.simd,
            &mut self.workers,
        )?;
        self.meshes.is_transport = true;
        self.meshes.place(nodes, points, self.simd, &mut self.workers)?;
        self.survey().and_then(|()| self.check_flat_cells()).inspect_err(|_| self.grids = Grids::FAILED)
    }

    /// Refuses a flow into an owned cell that has no volume.
    fn check_flat_cells(&self) -> Result {
        let fixed = self.meshes.old_mesh();
        if !fixed.flags.any(CellFlag::Flat) {
            return Ok(());
        }
        let departed = self.meshes.new_mesh();
        for cell in 0..fixed.topology.cell_count() as u32 {
            ensure!(
                !fixed.is_flat(cell) || departed.is_flat(cell) || !fixed.topology.owns(cell),
                BadValue,
                "u, v: fluid flows into {}, which has no volume",
                fixed.cell_name(cell)
            );
        }
        Ok(())
    }
}

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    /// Brings a quantity per volume from the departure cells to the fixed ones, if this is a transport.
    pub(super) fn arrive(&mut self, values: Writer) -> Result {
        if self.meshes.is_transport { arrival::arrive(values, &mut self.cell_loop()?) } else { Ok(()) }
    }
}
