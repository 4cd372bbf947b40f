//! The swept methods on the 2D meshes.

use super::blocks::BlockSweeper;
use super::grid::GridSweeper;
use super::remap::SweptMesh;
use super::setting::{SubStep, SweptPass, SweptSetting};
use super::survey::StepFaults;
use crate::base::error::Result;
use crate::base::workers::Workers;
use crate::mesh::topology::Topology;

/// Rings of this length hold tiles a hundred cells wide, and all of a pass's fit in half a megabyte.
const RING: usize = 512;

#[derive(Default)]
pub(crate) struct Sweepers2d {
    grid: GridSweeper<2, RING>,
    blocks: BlockSweeper,
}

impl SweptMesh<2> for Topology {
    type Sweeper = Sweepers2d;

    fn scan(sweeper: &mut Sweepers2d, setting: SweptSetting<Self, 2>, workers: &mut Workers) -> Result {
        match &setting.meshes.topology {
            Self::Grid(grid) => sweeper.grid.scan(setting, grid, workers),
            Self::Polygons(polygons) => sweeper.blocks.scan(setting, polygons, workers),
        }
    }

    fn try_step(
        sweeper: &mut Sweepers2d,
        setting: SweptSetting<Self, 2>,
        step: SubStep,
        faults: &StepFaults,
        workers: &mut Workers,
    ) -> Result {
        match &setting.meshes.topology {
            Self::Grid(grid) => sweeper.grid.try_step(setting, grid, step, faults, workers),
            Self::Polygons(polygons) => sweeper.blocks.try_step(setting, polygons, step, faults, workers),
        }
    }

    fn pass(sweeper: &mut Sweepers2d, pass: &SweptPass<Self, 2>, workers: &mut Workers) -> Result {
        match &pass.setting.meshes.topology {
            Self::Grid(grid) => sweeper.grid.pass(pass, grid, workers),
            Self::Polygons(polygons) => sweeper.blocks.pass(pass, polygons, workers),
        }
    }
}
