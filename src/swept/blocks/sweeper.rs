//! Runs the swept methods on a polygon mesh: keeps its blocks, and skips those in which nothing can change.

use super::block::CellBlock;
use super::build::{BlockNeeds, build};
use super::host::HostExchange;
use super::partition::Partition;
use super::pass::{pass_sizes, pass_through};
use super::scratch::{BlockScratch, BlockSizes, provide};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::pair::MeshPair;
use crate::mesh::polygons::Polygons;
use crate::mesh::topology::Topology;
use crate::swept::setting::{SubStep, SweptPass, SweptSetting};
use crate::swept::still::keep_cells;
use crate::swept::survey::{Motion, StepFaults, refuse_volume};

/// The cells of a block. With more its scratch would outgrow level-2 cache, and with fewer its rings would cost more.
const BLOCK_CELLS: usize = 1024;

#[derive(Clone, Copy, Default)]
struct BlockMotion {
    own: Motion,
    /// Whether any node of its own cells or of its first ring moves.
    is_near_motion: bool,
}

#[derive(Default)]
pub(crate) struct BlockSweeper {
    blocks: Vec<CellBlock>,
    /// What they were built for: the mesh's revision, and whether it was revolved.
    built: Option<(u64, bool, BlockNeeds)>,
    most: BlockSizes,
    are_all_boxed: bool,
    motions: Vec<BlockMotion>,
    scratch: Vec<BlockScratch>,
    halos: Vec<f64>,
}

impl BlockSweeper {
    /// Builds the blocks, unless they will do. Returns whether it did.
    fn provide(
        &mut self,
        meshes: &MeshPair,
        polygons: &Polygons,
        mut needs: BlockNeeds,
        workers: &mut Workers,
    ) -> Result<bool> {
        let mesh = meshes.old_mesh();
        if let Some((_, _, had)) = self.built {
            needs =
                BlockNeeds { depth: needs.depth.max(had.depth), has_nodes: needs.has_nodes || had.has_nodes };
        }
        let wanted = Some((polygons.revision(), mesh.revolved, needs));
        if self.built == wanted {
            return Ok(false);
        }
        self.built = None;
        self.blocks = Vec::new();
        self.blocks = build(&mesh, &Partition::new(&mesh, BLOCK_CELLS)?, needs, workers)?;
        self.most = BlockSizes::of(&self.blocks);
        self.are_all_boxed = self.blocks.iter().flat_map(|block| &block.groups).all(|group| group.is_boxed());
        // Until they are scanned, any may move.
        self.motions
            .try_refill(self.blocks.len(), BlockMotion { own: Motion::Long, is_near_motion: true })?;
        self.built = wanted;
        Ok(true)
    }

    /// Makes sure of blocks, and of scratch for their geometry.
    fn provide_geometry(&mut self, meshes: &MeshPair, polygons: &Polygons, workers: &mut Workers) -> Result {
        self.provide(meshes, polygons, BlockNeeds { depth: 2, has_nodes: false }, workers)?;
        let scratch = self.scratch.at_least(workers.count(), BlockScratch::default)?;
        scratch.iter_mut().try_for_each(|scratch| scratch.provide_geometry(&self.most))
    }

    pub fn scan(
        &mut self,
        setting: SweptSetting<Topology, 2>,
        polygons: &Polygons,
        workers: &mut Workers,
    ) -> Result {
        let meshes = setting.meshes;
        self.provide_geometry(meshes, polygons, workers)?;
        workers.each_with(
            &mut self.scratch,
            self.blocks.iter().zip(&mut self.motions),
            |scratch, (block, motion)| {
                let geometry = &mut scratch.geometry;
                let nodes = &block.nodes[..block.node_ends[1]];
                geometry.load_nodes(meshes, nodes, SubStep { number: 0, count: 1 });
                motion.is_near_motion =
                    geometry.positions.records()[..nodes.len()].iter().any(|node| node[..2] != node[2..]);
                let revolved = meshes.frame.is_revolved();
                match with_lanes!(setting.simd, V => geometry.scan::<V>(block, revolved)) {
                    Ok(own) => motion.own = own,
                    Err((cell, true)) => refuse_volume(&meshes.old_mesh(), block.cells[cell])?,
                    Err((cell, false)) => refuse_volume(&meshes.new_mesh(), block.cells[cell])?,
                }
                Ok(())
            },
        )
    }

    pub fn try_step(
        &mut self,
        setting: SweptSetting<Topology, 2>,
        polygons: &Polygons,
        step: SubStep,
        faults: &StepFaults,
        workers: &mut Workers,
    ) -> Result {
        let meshes = setting.meshes;
        self.provide_geometry(meshes, polygons, workers)?;
        let doubtful =
            self.blocks.iter().zip(&self.motions).filter(|(_, motion)| motion.own >= Motion::in_doubt(step));
        if doubtful.clone().next().is_none() {
            return Ok(());
        }
        workers.each_with(&mut self.scratch, doubtful, |BlockScratch { geometry, .. }, (block, _)| {
            geometry.load_nodes(meshes, &block.nodes[..block.node_ends[1]], step);
            with_lanes!(setting.simd, V => {
                geometry.sweep_edges::<V>(block, 1, meshes.frame.is_revolved());
                geometry.check_kept::<V>(block, &|cell| meshes.topology.margin(cell) > 0, faults);
            });
            Ok(())
        })
    }

    pub fn pass(
        &mut self,
        pass: &SweptPass<Topology, 2>,
        polygons: &Polygons,
        workers: &mut Workers,
    ) -> Result {
        let sizes = pass_sizes(pass, with_lanes!(pass.setting.simd, V => V::LANES));
        let needs =
            BlockNeeds { depth: sizes.donors + 1 + usize::from(sizes.is_wide), has_nodes: sizes.has_nodes };
        self.provide(pass.setting.meshes, polygons, needs, workers)?;
        let scratch = self.scratch.at_least(workers.count(), BlockScratch::default)?;
        scratch
            .iter_mut()
            .try_for_each(|scratch| scratch.provide_pass(&self.most, sizes, self.are_all_boxed))?;

        let blocks = self.blocks.iter().zip(&self.motions);
        let blocks = blocks.filter(|(block, _)| pass.region == Region::All || !block.is_ghost).map(
            |(block, motion)| {
                // A moving cell changes its own nodes, and those heat the cells beside it.
                let is_active = motion.own > Motion::Still || (sizes.has_nodes && motion.is_near_motion);
                (HostExchange { pass, block, sizes }, is_active || pass.acts_everywhere())
            },
        );
        let per_block = blocks.clone().map(|(block, _)| block.halo_len()).max().unwrap_or(0).max(1);
        provide(&mut self.halos, per_block * self.blocks.len())?;
        let halos = &mut self.halos;
        let is_in_place = pass.batch.is_any_in_place();
        if is_in_place {
            let active =
                blocks.clone().zip(halos.chunks_mut(per_block)).filter(|((_, is_active), _)| *is_active);
            workers.each(active, |((block, _), halo)| {
                block.save_halo(halo);
                Ok(())
            })?;
        }
        workers.each_with(scratch, blocks.zip(halos.chunks(per_block)), |scratch, ((swept, is_active), halo)| {
            let block = swept.block;
            // SAFETY: a block goes to one thread. In place, other blocks read its cells and nodes from their halos.
            unsafe {
                match is_active {
                    true => with_lanes!(pass.setting.simd, V => pass_through::<V>(swept, is_in_place.then_some(halo), scratch)),
                    false => keep_cells(pass.batch, &block.cells[..block.cells_to(0)]),
                }
            }
            Ok(())
        })
    }
}
