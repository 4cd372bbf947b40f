//! What the topology says of each node: who owns it, whether it can move, and whether it is on a periodic seam.

use std::iter::once;

use super::cells::CornerEdges;
use crate::arrays::indices::{flatten, unflatten};
use crate::base::error::Result;
use crate::base::memory::{TryGrow, filled};
use crate::geometry::point::by_axis;

#[derive(Clone, Copy)]
pub(super) enum NodeRole {
    /// An owned cell has it.
    Owned,
    /// No cell has it.
    Unused,
    /// It never moves.
    Fixed,
    OnWall,
    /// On the low side of a periodic seam. It decides the move for its images.
    Original,
    /// On the high side of a periodic seam.
    Image,
}

#[derive(Default)]
pub(super) struct NodeRoles {
    /// By node, a bit for each role.
    bits: Vec<u8>,
    /// Each original and one of its images; sorted.
    seams: Vec<[u32; 2]>,
}

impl NodeRoles {
    pub fn new<const D: usize>(mesh: &impl CornerEdges<D>) -> Result<Self> {
        let mut roles = Self { bits: filled(mesh.node_count(), 0)?, seams: Vec::new() };
        for cell in (0..mesh.cell_count() as u32).filter(|&cell| mesh.owns(cell)) {
            (0..mesh.corner_count(cell)).for_each(|k| roles.give(mesh.node(cell, k), NodeRole::Owned));
        }
        mesh.unused_nodes().iter().for_each(|&node| roles.give(node, NodeRole::Unused));
        if mesh.grid().is_some_and(|grid| (0..D).any(|axis| grid.is_periodic(axis))) {
            for node in 0..mesh.node_count() as u32 {
                let original = original_of(mesh, node);
                if original != node {
                    roles.give(original, NodeRole::Original);
                    roles.give(node, NodeRole::Image);
                    roles.seams.try_push([original, node])?;
                }
            }
            roles.seams.sort_unstable();
        }
        Ok(roles)
    }

    pub fn give(&mut self, node: u32, role: NodeRole) {
        self.bits[node as usize] |= 1 << role as u8;
    }

    #[inline(always)]
    pub fn has(&self, node: u32, role: NodeRole) -> bool {
        self.bits[node as usize] & 1 << role as u8 != 0
    }

    pub fn seams(&self) -> &[[u32; 2]] {
        &self.seams
    }

    /// A node and its images.
    #[inline(always)]
    pub fn copies(&self, node: u32) -> impl Iterator<Item = u32> {
        let pairs = match self.has(node, NodeRole::Original) {
            true => &self.seams[self.seams.partition_point(|pair| pair[0] < node)..],
            false => &[],
        };
        once(node).chain(pairs.iter().take_while(move |pair| pair[0] == node).map(|pair| pair[1]))
    }
}

/// The node that this one is a periodic image of, or else itself.
pub(super) fn original_of<const D: usize>(mesh: &impl CornerEdges<D>, node: u32) -> u32 {
    let Some(grid) = mesh.grid() else { return node };
    let at = unflatten(node as usize, grid.nodes());
    let at = by_axis!(D, |axis| if grid.is_periodic(axis) { at[axis] % grid.cells[axis] } else { at[axis] });
    flatten(at, grid.nodes()) as u32
}
