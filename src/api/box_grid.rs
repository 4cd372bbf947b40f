//! A [`BoxGrid`] whose dimension is chosen at run time, and whose arrays are packed slices.

use ndarray::{ArrayView, Dim, Dimension};

use crate::base::error::Result;
use crate::rezone::{BoxGrid, Outcome, shape};

pub(crate) enum AnyBoxGrid {
    Two(BoxGrid<2>),
    Three(BoxGrid<3>),
}

/// Evaluates `$body` for the grid, whichever its dimension.
macro_rules! either {
    ($any:expr, $grid:ident => $body:expr) => {
        match $any {
            AnyBoxGrid::Two($grid) => $body,
            AnyBoxGrid::Three($grid) => $body,
        }
    };
}

impl AnyBoxGrid {
    pub fn set_threads(&mut self, threads: usize) -> Result {
        either!(self, grid => grid.set_threads(threads))
    }

    pub fn set_index_base(&mut self, index_base: usize) -> Result {
        either!(self, grid => grid.set_index_base(index_base))
    }

    /// The length of a monitor.
    pub fn cell_count(&self) -> usize {
        either!(self, grid => grid.cells().iter().product())
    }

    pub fn adapt(&mut self, monitor: &[f64]) -> Result<Outcome> {
        either!(self, grid => grid.adapt(&cell_array(monitor, grid.cells())))
    }

    pub fn advance(&mut self, monitor: &[f64], dt: f64) -> Result<Outcome> {
        either!(self, grid => grid.advance(&cell_array(monitor, grid.cells()), dt))
    }

    /// The nodes' coordinates along each axis that the box has.
    pub fn nodes(&self) -> [Option<&[f64]>; 3] {
        either!(self, grid => slices(&grid.nodes()))
    }

    /// The nodes' velocities along each axis that the box has.
    pub fn velocities(&self) -> [Option<&[f64]>; 3] {
        either!(self, grid => slices(&grid.velocities()))
    }
}

fn cell_array<const D: usize>(values: &[f64], cells: [usize; D]) -> ArrayView<'_, f64, Dim<[usize; D]>>
where
    Dim<[usize; D]>: Dimension,
{
    ArrayView::from_shape(shape(cells), values).expect("there is a value for each cell")
}

fn slices<'a, D: Dimension>(components: &[ArrayView<'a, f64, D>]) -> [Option<&'a [f64]>; 3] {
    std::array::from_fn(|axis| Some(components.get(axis)?.to_slice().expect("a box's arrays are packed")))
}
