//! Transport on a fixed mesh: a remap to the departure points, whose cells then flow back into place.

use ndarray::{ArrayRef, Dimension};

use super::views::reader;
use super::{Grids, Remap};
use crate::arrays::strided::Writer;
use crate::base::error::{Result, ensure};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::Coordinates;
use crate::mesh::flags::CellFlag;
use crate::transfer::arrival;

impl Remap {
    /// Takes the place of [`set_grids`](Self::set_grids) for a mesh that stands still in a flow, with
    /// velocity `(u, v)` at its nodes. Each remap that follows advances its arguments by the time `dt`.
    ///
    /// A field or density obeys the continuity equation, so it rises where the flow converges. Tracers keep
    /// their values along the flow. The velocity is held steady, so for second order in time give its value
    /// at the middle of the step.
    pub fn set_transport<D: Dimension, E: Dimension>(
        &mut self,
        x: &ArrayRef<f64, D>,
        y: &ArrayRef<f64, D>,
        u: &ArrayRef<f64, E>,
        v: &ArrayRef<f64, E>,
        dt: f64,
    ) -> Result {
        let nodes = self.meshes.topology.nodes();
        self.set_transport_from(dt, || {
            Ok([
                [reader("x", x, nodes)?, reader("y", y, nodes)?],
                [reader("u", u, nodes)?, reader("v", v, nodes)?],
            ])
        })
    }

    /// `arrays` gives the coordinates and the velocities.
    pub(crate) fn set_transport_from<'a>(
        &mut self,
        dt: f64,
        arrays: impl FnOnce() -> Result<[Coordinates<'a>; 2]>,
    ) -> Result {
        self.grids = Grids::FAILED;
        ensure!(
            self.meshes.is_motion(),
            Unsupported,
            "transport is on one mesh; a transfer between two takes set_grids"
        );
        ensure!(dt.is_finite(), NotFinite, "dt is {dt}");
        let arrays = arrays()?;
        let points = self.departures.trace(&self.meshes, arrays, dt, self.simd, &mut self.workers)?;
        self.meshes.is_transport = true;
        self.meshes.place(arrays[0], points, self.simd, &mut self.workers)?;
        self.survey().and_then(|()| self.check_flat_cells()).inspect_err(|_| self.grids = Grids::FAILED)
    }

    fn check_flat_cells(&self) -> Result {
        let (fixed, departed) = (self.meshes.old_mesh(), self.meshes.new_mesh());
        for cell in (0..fixed.topology.cell_count() as u32).take_while(|_| fixed.flags.any(CellFlag::Flat)) {
            ensure!(
                !fixed.is_flat(cell) || departed.is_flat(cell) || !fixed.topology.owns(cell),
                BadValue,
                "u, v: fluid flows into {}, which has no volume",
                fixed.cell_name(cell)
            );
        }
        Ok(())
    }

    /// Brings a quantity per volume from the departure cells to the fixed ones, if this is a transport.
    pub(super) fn arrive(&mut self, values: Writer) -> Result {
        if self.meshes.is_transport { arrival::arrive(values, &mut self.sweeper()?) } else { Ok(()) }
    }
}
