//! Local relaxation of any mesh, and the guides that it shares with the rezoner.

use super::engine::{Engine, EngineMesh};
use super::rezone::check_output;
use crate::arrays::strided::{Reader, Writer};
use crate::base::error::{Result, ensure};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::frame::Geometry;
use crate::rezone::Report;
use crate::rezone::relax::{RelaxCall, RelaxOptions};

/// A greater ratio would take a cell that is collapsing for one in a shock.
const MAX_COMPRESSION: f64 = 1e6;

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    #[inline(never)]
    pub fn set_rezone_reference(&mut self, coordinates: Option<[Reader; D]>) -> Result {
        self.check_can_rezone()?;
        self.guides.set_reference(&self.meshes.topology, coordinates, self.meshes.index_base)?;
        self.relaxer.forget_mesh();
        Ok(())
    }

    pub fn set_rezone_pinned(&mut self, nodes: &[i32]) -> Result {
        self.check_can_rezone()?;
        self.guides.set_pinned(self.meshes.topology.node_count(), nodes, self.meshes.index_base)
    }

    pub fn set_rezone_threshold(&mut self, quality: f64) -> Result {
        ensure!(
            quality > 0.0 && quality <= 1.0,
            BadOption,
            "quality is {quality}; it must be above 0, and at most 1"
        );
        self.relaxer.threshold = quality;
        Ok(())
    }

    pub fn set_rezone_compression(&mut self, ratio: f64) -> Result {
        ensure!(
            (1.0..=MAX_COMPRESSION).contains(&ratio),
            BadOption,
            "ratio is {ratio}; it must be from 1 to {MAX_COMPRESSION}"
        );
        self.relaxer.compression = ratio;
        Ok(())
    }

    pub fn check_can_rezone(&self) -> Result {
        ensure!(self.meshes.is_motion(), Unsupported, "a transfer between two meshes cannot be rezoned");
        Ok(())
    }
}

/// Which of its two calls a relaxation is at.
#[derive(Clone, Copy)]
pub(crate) enum RelaxStage<'a> {
    /// With the monitor, if any.
    First(Option<Reader<'a>>),
    More,
}

impl Engine {
    pub fn relax(&mut self, stage: RelaxStage, coordinates: [Reader; 2], out: [Writer; 2]) -> Result<Report> {
        self.check_can_rezone()?;
        let mesh = &self.meshes.topology;
        mesh.grid().map_or(Ok(()), |grid| grid.check_periodic_pairs())?;
        check_outputs(stage, coordinates, out)?;
        let shared = self.solvers.rezoning.options;
        let options = RelaxOptions {
            passes: shared.passes,
            threshold: self.relaxer.threshold,
            compression: self.relaxer.compression,
            strength: shared.smoothing,
            max_move: shared.max_move,
            radius: match self.meshes.geometry {
                Geometry::Planar => None,
                Geometry::RadiusX => Some(0),
                Geometry::RadiusY => Some(1),
            },
            volumes: shared.volumes,
            fixed: shared.fixed,
        };
        let index_base = self.meshes.index_base;
        let call = RelaxCall { mesh, guides: &self.guides, options, index_base, coordinates, out };
        let report = match stage {
            RelaxStage::First(monitor) => self.relaxer.relax(&call, monitor, &mut self.workers),
            RelaxStage::More => self.relaxer.relax_more(&call, &mut self.workers),
        }?;
        Ok(*self.solvers.rezoning.report.insert(report))
    }
}

fn check_outputs<const D: usize>(stage: RelaxStage, coordinates: [Reader; D], out: [Writer; D]) -> Result {
    let monitor = match stage {
        RelaxStage::First(monitor) => monitor,
        RelaxStage::More => None,
    };
    (0..D).try_for_each(|axis| {
        let others = (0..D).filter(|&other| other != axis);
        let others = others.flat_map(|other| [coordinates[other], out[other].reader()]);
        check_output(out[axis], coordinates[axis], others.chain(monitor))
    })
}
