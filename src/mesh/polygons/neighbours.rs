//! The cells that share a node with each cell.
//!
//! A list for each cell is fastest, but is quadratic in the number of cells at a node. So a *hub*, a node with
//! very many, has one list of its own, and work on it is done once for all its cells.

use super::connectivity::{Connectivity, EdgeLink};
use crate::base::error::Result;
use crate::base::memory::{TryGrow, filled};
use crate::mesh::lists::PackedLists;

/// A node with more cells than this is a hub.
const MAX_VALENCE: usize = 32;

const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct NodeNeighbours {
    /// By cell: those at its ordinary nodes, and two more for each of its hubs.
    near: PackedLists,
    /// By hub. This and `hubs` are empty if there is no hub.
    hub_cells: PackedLists,
    /// By cell.
    hubs: PackedLists,
}

impl NodeNeighbours {
    pub(super) fn new(mesh: &Connectivity) -> Result<Self> {
        let cell_count = mesh.cell_count();
        let corners =
            (0..cell_count as u32).flat_map(|cell| mesh.edges(cell).map(move |(_, [node, _])| (node, cell)));
        let at_node = PackedLists::grouped(mesh.node_count, corners)?;
        let is_hub = |node: u32| at_node.get(node).len() > MAX_VALENCE;

        let mut memberships = Vec::new();
        let mut partners = Vec::new();
        let mut hub_count = 0;
        for node in (0..mesh.node_count as u32).filter(|&node| is_hub(node)) {
            let cells = at_node.get(node);
            cells.iter().try_for_each(|&cell| memberships.try_push((hub_count, cell)))?;
            pair_across_hub(mesh, node, cells, &mut partners)?;
            hub_count += 1;
        }
        let partners = PackedLists::grouped(cell_count, partners.iter().copied())?;

        let mut last_user = filled(cell_count, NONE)?;
        let near = PackedLists::from_fn(cell_count, |cell, near| {
            last_user[cell as usize] = cell;
            let ordinary = mesh.nodes_of(cell).iter().filter(|&&node| !is_hub(node));
            let others = ordinary.flat_map(|&node| at_node.get(node).iter().rev());
            for &other in others.chain(partners.get(cell)) {
                if std::mem::replace(&mut last_user[other as usize], cell) != cell {
                    near.try_push(other)?;
                }
            }
            Ok(())
        })?;
        if hub_count == 0 {
            return Ok(Self { near, ..Self::default() });
        }
        let hub_cells = PackedLists::grouped(hub_count as usize, memberships.iter().copied())?;
        let hubs = PackedLists::grouped(cell_count, memberships.iter().map(|&(hub, cell)| (cell, hub)))?;
        Ok(Self { near, hub_cells, hubs })
    }

    pub fn are_listed(&self) -> bool {
        !self.near.is_empty()
    }

    pub fn hub_count(&self) -> usize {
        self.hub_cells.len()
    }

    pub fn hub_cells(&self, hub: u32) -> &[u32] {
        self.hub_cells.get(hub)
    }

    /// The numbers of the hubs among a cell's nodes.
    #[inline(always)]
    pub fn hubs(&self, cell: u32) -> &[u32] {
        if self.hubs.is_empty() { &[] } else { self.hubs.get(cell) }
    }

    #[inline(always)]
    pub fn near(&self, cell: u32, mut visit: impl FnMut(u32)) {
        for &other in self.near.get(cell) {
            visit(other);
        }
    }

    pub fn around(&self, cell: u32, mut visit: impl FnMut(u32)) {
        self.near(cell, &mut visit);
        for &hub in self.hubs(cell) {
            self.hub_cells(hub).iter().filter(|&&other| other != cell).for_each(|&other| visit(other));
        }
    }

    /// For spreading through the mesh: [`around`](Self::around), but visiting each hub's cells only once in all.
    pub fn around_once(&self, cell: u32, is_hub_done: &mut [bool], mut visit: impl FnMut(u32)) {
        self.near(cell, &mut visit);
        for &hub in self.hubs(cell) {
            if !std::mem::replace(&mut is_hub_done[hub as usize], true) {
                self.hub_cells(hub).iter().for_each(|&other| visit(other));
            }
        }
    }
}

/// The cell across the edge that starts (`end` 0) or ends (1) at one of a cell's nodes.
fn beside(mesh: &Connectivity, cell: u32, node: u32, end: usize) -> Option<u32> {
    let (edge, _) = mesh.edges(cell).find(|(_, nodes)| nodes[end] == node)?;
    match mesh.link(cell, edge) {
        EdgeLink::Cell(other) => Some(other),
        _ => None,
    }
}

/// Gives each cell at a hub two others there, far enough round to fix a gradient where those across its
/// edges lie in a line: a quarter of the way round a closed fan each way, or the ends of an open one.
/// The choice depends on no numbering, so it keeps symmetry and does not depend on the partition.
fn pair_across_hub(mesh: &Connectivity, node: u32, cells: &[u32], pairs: &mut Vec<(u32, u32)>) -> Result {
    let index_of = |cell: u32| cells.binary_search(&cell).expect("a cell beside a node has that node");
    let mut is_paired = filled(cells.len(), false)?;
    let mut fan = Vec::new();
    // Open fans go first, each from its first cell. Any cell that is left starts a closed one.
    let open_starts = cells.iter().filter(|&&cell| beside(mesh, cell, node, 1).is_none());
    let starts = open_starts.map(|&cell| (cell, true)).chain(cells.iter().map(|&cell| (cell, false)));
    for (start, is_open) in starts {
        fan.clear();
        let mut next = Some(start);
        while let Some(cell) = next.filter(|&cell| !is_paired[index_of(cell)]) {
            is_paired[index_of(cell)] = true;
            fan.try_push(cell)?;
            next = beside(mesh, cell, node, 0);
        }
        let count = fan.len();
        for (k, &cell) in fan.iter().enumerate() {
            let far = if is_open { [0, count - 1] } else { [k + count / 4, k + count - count / 4] };
            far.into_iter().try_for_each(|far| pairs.try_push((cell, fan[far % count])))?;
        }
    }
    Ok(())
}
