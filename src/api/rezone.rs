//! Choosing the new grid. See [`crate::rezone`] for the method.

use ndarray::ArrayRef2;

use super::Remap;
use super::views::{reader, writer};
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::{Result, ensure, fail};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::Coordinates;
use crate::mesh::grid::ENDS;
use crate::rezone::{Block, FieldMonitor, Nodes, Report};
use crate::{Boundary, Geometry, Side};

impl Remap {
    /// Makes a new grid whose cell sizes follow `monitor`, or without one, a smoother grid.
    ///
    /// The monitor is per cell, positive, on any scale, and large where cells should be small. No new cell
    /// is folded; if that means stopping early, the report says so. Grids that were set stay set.
    /// Ghost nodes are not written.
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
        self.block()?;
        let (nodes, cells) = (self.meshes.topology.nodes(), self.meshes.topology.cells());
        let monitor = monitor.map(|monitor| reader("monitor", monitor, cells)).transpose()?;
        let out = [writer("x_out", x_out, nodes)?, writer("y_out", y_out, nodes)?];
        self.rezone_arrays([reader("x", x, nodes)?, reader("y", y, nodes)?], monitor, out)
    }

    pub(crate) fn rezone_arrays(
        &mut self,
        old: Coordinates,
        monitor: Option<Reader>,
        out: [Writer; 2],
    ) -> Result<Report> {
        let block = self.block()?;
        for (axis, other) in [(0, 1), (1, 0)] {
            check_output(out[axis], old[axis], [old[other], out[other].reader()].into_iter().chain(monitor))?;
        }
        self.rezoning.rezone(&block, old, monitor, out, (&mut self.workers, self.simd))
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
        self.block()?;
        let (nodes, cells) = (self.meshes.topology.nodes(), self.meshes.topology.cells());
        let coordinates = [reader("x", x, nodes)?, reader("y", y, nodes)?];
        self.build_monitor(
            coordinates,
            reader("field", field, cells)?,
            recipe,
            writer("monitor", monitor, cells)?,
        )
    }

    pub(crate) fn build_monitor(
        &mut self,
        grid: Coordinates,
        field: Reader,
        recipe: FieldMonitor,
        out: Writer,
    ) -> Result {
        let block = self.block()?;
        check_output(out, field, grid)?;
        self.rezoning.build_monitor(&block, grid, (field, recipe), out, (&mut self.workers, self.simd))
    }

    /// Sets the most passes that a rezoning makes: at least 1, and 10 by default.
    pub fn set_rezone_passes(&mut self, passes: usize) -> Result {
        ensure!(passes > 0, BadOption, "passes is 0; it must be at least 1");
        self.rezoning.options.passes = passes;
        Ok(())
    }

    /// Sets the root-mean-square relative size error at which passes stop; 0.002 by default. Without a
    /// monitor, it bounds the root-mean-square move of the last pass, in cells.
    pub fn set_rezone_tolerance(&mut self, tolerance: f64) -> Result {
        ensure!(tolerance >= 0.0, BadOption, "tolerance is {tolerance}; it must be zero or more");
        self.rezoning.options.tolerance = tolerance;
        Ok(())
    }

    /// Sets the strength of smoothing, from 0 (the deformation method alone) to 1 (the default).
    pub fn set_rezone_smoothing(&mut self, strength: f64) -> Result {
        ensure!((0.0..=1.0).contains(&strength), BadOption, "strength is {strength}; it must be from 0 to 1");
        self.rezoning.options.smoothing = strength;
        Ok(())
    }

    /// Sets how far a node may move along i or j in one rezoning, in cells of the input grid. The whole
    /// move is shortened to fit. The default is infinity.
    pub fn set_rezone_max_move(&mut self, cells: f64) -> Result {
        ensure!(cells > 0.0, BadOption, "cells is {cells}; the cap on node movement must be positive");
        self.rezoning.options.max_move = cells;
        Ok(())
    }

    /// Sets whether a side's nodes slide along it, the default, or stay. Corners always stay, and so do
    /// the nodes of a side that is periodic or has ghosts.
    pub fn set_rezone_boundary(&mut self, side: Side, nodes: Nodes) {
        for (fixed, edge) in
            self.rezoning.options.fixed.as_flattened_mut().iter_mut().zip(ENDS.as_flattened())
        {
            if side.edges().any(|named| named == *edge) {
                *fixed = nodes == Nodes::Fixed;
            }
        }
    }

    /// Sets whether, in r-z geometry, the monitor governs the cells' volumes (the default) or their areas.
    pub fn set_rezone_volumes(&mut self, volumes: bool) {
        self.rezoning.options.volumes = volumes;
    }

    /// The owned cells, which are all that is rezoned.
    fn block(&self) -> Result<Block> {
        ensure!(self.meshes.is_motion(), Unsupported, "a transfer between two meshes cannot be rezoned");
        let Some(grid) = self.meshes.topology.grid() else {
            fail!(
                Unsupported,
                "a polygon mesh cannot be rezoned; the method needs a logically rectangular grid"
            )
        };
        let (owned, mut fixed) = ([grid.owned(0), grid.owned(1)], self.rezoning.options.fixed);
        for (fixed, &edge) in fixed.as_flattened_mut().iter_mut().zip(ENDS.as_flattened()) {
            // The cells beyond such a side are not ours to move.
            *fixed |= matches!(grid.kind(edge), None | Some(Boundary::Periodic));
        }
        Ok(Block {
            origin: owned.each_ref().map(|range| range.start),
            cells: owned.each_ref().map(|range| range.len()),
            index_base: self.meshes.index_base,
            radius: match self.meshes.geometry {
                Geometry::Planar => None,
                Geometry::RadiusX => Some(0),
                Geometry::RadiusY => Some(1),
            },
            fixed,
        })
    }
}

/// An output may be its own input, but may share no element with anything else.
fn check_output<'a>(out: Writer, own: Reader<'a>, others: impl IntoIterator<Item = Reader<'a>>) -> Result {
    out.check_strides()?;
    let own = (!own.is(&out.reader())).then_some(own);
    own.into_iter().chain(others).try_for_each(|other| out.check_apart(&other))
}
