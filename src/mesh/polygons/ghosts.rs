//! The ghost cells of a polygon mesh, which come after the owned ones.

use super::connectivity::Connectivity;
use super::neighbours::NodeNeighbours;
use crate::base::error::Result;
use crate::base::memory::{TryGrow, collected, filled};
use crate::mesh::adjacency::Region;

#[derive(Debug)]
pub(super) struct GhostRings {
    owned: usize,
    pub layers: usize,
    /// By cell: how many whole rings lie between it and the outer edge of the ghosts.
    pub margins: Vec<u32>,
    /// By node: every cell that has it is here.
    is_complete: Vec<bool>,
}

impl GhostRings {
    /// Spreads outward from the owned cells, one ring at a time.
    pub fn new(
        mesh: &Connectivity,
        neighbours: &NodeNeighbours,
        owned: usize,
        layers: usize,
    ) -> Result<Self> {
        let mut margins = filled(mesh.cell_count(), 0)?;
        margins[..owned].fill(layers as u32);
        // The cells with a margin above 0.
        let mut queue = collected(0..owned as u32)?;
        queue.make_room(mesh.cell_count() - owned)?;
        let mut is_hub_done = filled(neighbours.hub_count(), false)?;
        let mut next = 0;
        while let Some(&cell) = queue.get(next) {
            let margin = margins[cell as usize] - 1;
            neighbours.around_once(cell, &mut is_hub_done, |other| {
                if margins[other as usize] < margin {
                    margins[other as usize] = margin;
                    queue.push(other);
                }
            });
            next += 1;
        }
        let mut is_complete = filled(mesh.node_count, false)?;
        queue
            .iter()
            .flat_map(|&cell| mesh.nodes_of(cell))
            .for_each(|&node| is_complete[node as usize] = true);
        Ok(Self { owned, layers, margins, is_complete })
    }

    #[inline]
    pub fn is_in(&self, cell: u32, region: Region) -> bool {
        match region {
            Region::Owned => (cell as usize) < self.owned,
            Region::AtOwnedNodes => self.margins[cell as usize] as usize + 1 >= self.layers,
            Region::All => true,
        }
    }

    /// Whether the outer face between these nodes may have a cell beyond it that the host left out.
    pub fn is_ghost_edge(&self, ends: [u32; 2]) -> bool {
        ends.iter().all(|&node| !self.is_complete[node as usize])
    }
}
