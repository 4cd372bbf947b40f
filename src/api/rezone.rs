//! Choosing the new grid, in two dimensions. See [`crate::rezone`] for the method.

use super::engine::Engine;
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::{Result, ensure, fail};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::Coordinates;
use crate::mesh::grid::ENDS;
use crate::rezone::{FieldMonitor, Nodes, OwnedBlock, Report};
use crate::{Boundary, Geometry, Side};

impl Engine {
    pub fn rezone_arrays(
        &mut self,
        old: Coordinates,
        monitor: Option<Reader>,
        out: [Writer; 2],
    ) -> Result<Report> {
        let block = self.owned_block()?;
        for (axis, other) in [(0, 1), (1, 0)] {
            check_output(out[axis], old[axis], [old[other], out[other].reader()].into_iter().chain(monitor))?;
        }
        self.solvers.rezoning.rezone(&block, &self.guides, old, monitor, out, self.simd, &mut self.workers)
    }

    /// The report of the last rezoning that succeeded.
    pub fn rezone_report(&self) -> Result<Report> {
        let Some(report) = self.solvers.rezoning.report else {
            fail!(OutOfOrder, "there is no report: call rezone first")
        };
        Ok(report)
    }

    pub fn build_monitor(
        &mut self,
        grid: Coordinates,
        field: Reader,
        recipe: FieldMonitor,
        out: Writer,
    ) -> Result {
        let block = self.owned_block()?;
        check_output(out, field, grid)?;
        self.solvers.rezoning.build_monitor(&block, grid, field, recipe, out, self.simd, &mut self.workers)
    }

    pub fn set_rezone_passes(&mut self, passes: usize) -> Result {
        ensure!(passes > 0, BadOption, "passes is 0; it must be at least 1");
        self.solvers.rezoning.options.passes = passes;
        Ok(())
    }

    pub fn set_rezone_tolerance(&mut self, tolerance: f64) -> Result {
        ensure!(tolerance >= 0.0, BadOption, "tolerance is {tolerance}; it must be zero or more");
        self.solvers.rezoning.options.tolerance = tolerance;
        Ok(())
    }

    pub fn set_rezone_smoothing(&mut self, strength: f64) -> Result {
        ensure!((0.0..=1.0).contains(&strength), BadOption, "strength is {strength}; it must be from 0 to 1");
        self.solvers.rezoning.options.smoothing = strength;
        Ok(())
    }

    pub fn set_rezone_max_move(&mut self, cells: f64) -> Result {
        ensure!(cells > 0.0, BadOption, "cells is {cells}; the cap on node movement must be positive");
        self.solvers.rezoning.options.max_move = cells;
        Ok(())
    }

    pub fn set_rezone_boundary(&mut self, side: Side, nodes: Nodes) {
        for (fixed, edge) in
            self.solvers.rezoning.options.fixed.as_flattened_mut().iter_mut().zip(ENDS.as_flattened())
        {
            if side.edges().any(|named| named == *edge) {
                *fixed = nodes == Nodes::Fixed;
            }
        }
    }

    pub fn set_rezone_volumes(&mut self, volumes: bool) {
        self.solvers.rezoning.options.volumes = volumes;
    }

    /// The owned cells, which are all that is rezoned.
    pub(super) fn owned_block(&self) -> Result<OwnedBlock> {
        ensure!(self.meshes.is_motion(), Unsupported, "a transfer between two meshes cannot be rezoned");
        let Some(grid) = self.meshes.topology.grid() else {
            fail!(
                Unsupported,
                "a polygon mesh cannot be rezoned; the method needs a logically rectangular grid"
            )
        };
        let owned = [grid.owned(0), grid.owned(1)];
        // A side with ghosts or periodic images beyond it stays fixed, since those cells are not rezoned here.
        let sliding = [0, 1].map(|axis| {
            [0, 1].map(|end| {
                let is_fixed = self.solvers.rezoning.options.fixed[axis][end];
                grid.kind(ENDS[axis][end]).filter(|&kind| !is_fixed && kind != Boundary::Periodic)
            })
        });
        Ok(OwnedBlock {
            origin: owned.each_ref().map(|range| range.start),
            cells: owned.each_ref().map(|range| range.len()),
            row_length: self.meshes.topology.nodes()[0],
            index_base: self.meshes.index_base,
            radius: match self.meshes.geometry {
                Geometry::Planar => None,
                Geometry::RadiusX => Some(0),
                Geometry::RadiusY => Some(1),
            },
            sliding,
            wall_tolerance: self.meshes.wall_tolerance,
        })
    }
}

/// An output may be its own input, but may share no element with anything else.
pub(super) fn check_output<'a>(
    out: Writer,
    own: Reader<'a>,
    others: impl IntoIterator<Item = Reader<'a>>,
) -> Result {
    out.check_strides()?;
    let own = (!own.is(&out.reader())).then_some(own);
    own.into_iter().chain(others).try_for_each(|other| out.check_apart(&other))
}
