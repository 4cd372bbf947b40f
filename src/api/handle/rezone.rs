//! Choosing the new grid. See [`crate::rezone`] for the method.

use ndarray::ArrayRef2;

use super::remap::Remap;
use super::views::{reader, writer};
use crate::api::layouts::ArrayKind;
use crate::rezone::{FieldMonitor, Nodes, Report};
use crate::{Result, Side};

impl Remap {
    /// Makes a new grid whose cell sizes follow `monitor`, or without one, a smoother grid.
    ///
    /// The monitor is per cell, positive, on any scale, and large where cells should be small. No new cell
    /// is folded; if that means stopping early, the report says so. Grids that were set stay set.
    /// Ghost nodes are not written.
    ///
    /// Without a monitor, the worst corner gets no worse. Shapes and sizes are relative to the reference mesh, if
    /// one is set; without one, repeated calls even out any grading. Only nodes on the sides may be pinned.
    ///
    /// ```
    /// use remap::ndarray::Array2;
    ///
    /// let x = Array2::from_shape_fn((9, 33), |(_, i)| i as f64 / 32.0);
    /// let y = Array2::from_shape_fn((9, 33), |(j, _)| j as f64 / 32.0);
    /// let monitor = Array2::from_shape_fn((8, 32), |(_, i)| if i < 8 { 3.0 } else { 1.0 });
    /// let (mut x_new, mut y_new) = (x.clone(), y.clone());
    ///
    /// remap::Remap::new(32, 8)?.rezone(&x, &y, Some(&monitor), &mut x_new, &mut y_new)?;
    /// assert!((x_new[[4, 16]] - 0.25).abs() < 0.01); // half the cells are now in the first quarter
    /// # Ok::<(), remap::Error>(())
    /// ```
    pub fn rezone(
        &mut self,
        x: &ArrayRef2<f64>,
        y: &ArrayRef2<f64>,
        monitor: Option<&ArrayRef2<f64>>,
        x_out: &mut ArrayRef2<f64>,
        y_out: &mut ArrayRef2<f64>,
    ) -> Result<Report> {
        self.engine.owned_block()?;
        let nodes = self.engine.extent(ArrayKind::OldCoordinates);
        let cells = self.engine.extent(ArrayKind::CellField);
        let monitor = monitor.map(|monitor| reader("monitor", monitor, cells)).transpose()?;
        let out = [writer("x_out", x_out, nodes)?, writer("y_out", y_out, nodes)?];
        self.engine.rezone_arrays([reader("x", x, nodes)?, reader("y", y, nodes)?], monitor, out)
    }

    /// Builds a monitor from a cell field on the grid `x`, `y`. Ghost cells are neither read nor written.
    pub fn monitor_from_field(
        &mut self,
        x: &ArrayRef2<f64>,
        y: &ArrayRef2<f64>,
        field: &ArrayRef2<f64>,
        recipe: FieldMonitor,
        monitor: &mut ArrayRef2<f64>,
    ) -> Result {
        self.engine.owned_block()?;
        let nodes = self.engine.extent(ArrayKind::OldCoordinates);
        let cells = self.engine.extent(ArrayKind::CellField);
        let coordinates = [reader("x", x, nodes)?, reader("y", y, nodes)?];
        self.engine.build_monitor(
            coordinates,
            reader("field", field, cells)?,
            recipe,
            writer("monitor", monitor, cells)?,
        )
    }

    /// Sets the most passes that a rezoning makes: at least 1, and 10 by default.
    pub fn set_rezone_passes(&mut self, passes: usize) -> Result {
        self.engine.set_rezone_passes(passes)
    }

    /// Sets the root-mean-square relative size error at which passes stop; 0.002 by default. Without a
    /// monitor, it bounds the root-mean-square move of the last pass, in cells.
    pub fn set_rezone_tolerance(&mut self, tolerance: f64) -> Result {
        self.engine.set_rezone_tolerance(tolerance)
    }

    /// Sets the strength of smoothing, from 0 (the deformation method alone) to 1 (the default).
    pub fn set_rezone_smoothing(&mut self, strength: f64) -> Result {
        self.engine.set_rezone_smoothing(strength)
    }

    /// Sets how far a node may move along i or j in one rezoning, in cells of the input grid. The whole
    /// move is shortened to fit. The default is infinity.
    pub fn set_rezone_max_move(&mut self, cells: f64) -> Result {
        self.engine.set_rezone_max_move(cells)
    }

    /// Sets whether a side's nodes slide along it, the default, or stay. Corners always stay, those within
    /// a side too, and so do the nodes of a side that is periodic or has ghosts.
    pub fn set_rezone_boundary(&mut self, side: Side, nodes: Nodes) {
        self.engine.set_rezone_boundary(side, nodes);
    }

    /// Sets whether, in r-z geometry, the monitor governs the cells' volumes (the default) or their areas.
    pub fn set_rezone_volumes(&mut self, volumes: bool) {
        self.engine.set_rezone_volumes(volumes);
    }
}
