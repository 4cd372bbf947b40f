//! A staggered remap whose corner masses may lie in any order.

use ndarray::{ArrayRef, ArrayViewMut, Dimension};

use super::remap::Remap;
use super::views::{shared_writer, writer};
use crate::api::layouts::{GRID_CORNERS, check_is_grid};
use crate::arrays::strided::Name;
use crate::base::error::{Result, fail};
use crate::hydro::corner_masses::HostCorners;
use crate::hydro::driver::{Centering, HydroState, StateMass};
use crate::mesh::cell_mesh::CellMesh;

impl Remap {
    /// [`staggered_corners`](Self::staggered_corners) on a grid, with a cell array for each corner: at the
    /// nodes `(i, j)`, `(i+1, j)`, `(i+1, j+1)` and `(i, j+1)`.
    ///
    /// They may be views of one array, so its axes may be in any order and its corners turn either way.
    pub fn staggered_by_corner<D: Dimension>(
        &mut self,
        corner_masses: &mut [ArrayViewMut<f64, D>],
        energy: &mut ArrayRef<f64, D>,
        u: &mut ArrayRef<f64, D>,
        v: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let topology = &self.engine.meshes.topology;
        check_is_grid("corner_masses", topology)?;
        let cells = topology.cells();
        let nodes = topology.nodes();
        let count = corner_masses.len();
        let [first, second, third, fourth] = corner_masses else {
            fail!(BadSize, "corner_masses has {count} arrays, but a cell has {GRID_CORNERS} corners")
        };
        let name = |corner| Name("corner_masses", Some(corner));
        let masses = [
            writer(name(0), first, cells)?,
            writer(name(1), second, cells)?,
            writer(name(2), third, cells)?,
            writer(name(3), fourth, cells)?,
        ];
        let state = HydroState {
            centering: Centering::Staggered,
            mass: StateMass::Corners(HostCorners::Apart(&masses)),
            energy: writer("energy", energy, cells)?,
            velocity: [writer("u", u, nodes)?, writer("v", v, nodes)?],
        };
        self.engine.carry_state(&state, tracers.len(), |k| {
            // SAFETY: `tracers` is borrowed uniquely, and used only here.
            unsafe { shared_writer(Name("tracers", Some(k)), &tracers[k], cells) }
        })
    }
}
