//! The cells that share a node with each cell.
//!
//! A list for each cell is fastest, but is quadratic in the number of cells at a node. So a *hub*, a node with
//! very many, has one list of its own, and work on it is done once for all its cells.

use super::{Link, Polygons};
use crate::base::error::Result;
use crate::base::memory::{TryGrow, filled};

/// A node with more cells than this is a hub.
const MAX_VALENCE: usize = 32;

const NONE: u32 = u32::MAX;

/// Lists of numbers, end to end.
#[derive(Debug, Default)]
struct Indexed {
    /// Where each list starts, and where the last ends.
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Indexed {
    /// Puts each item into its list, in the order given.
    fn grouped(count: usize, entries: impl Iterator<Item = (u32, u32)> + Clone) -> Result<Self> {
        // Each start is kept one place too far up, from where filling moves it on to the next list's start.
        let mut starts = filled(count + 2, 0)?;
        entries.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (1..=count).for_each(|list| starts[list + 1] += starts[list]);
        let mut items = filled(starts[count + 1], 0)?;
        for (list, item) in entries {
            items[starts[list as usize + 1]] = item;
            starts[list as usize + 1] += 1;
        }
        starts.pop();
        Ok(Self { starts, items })
    }

    fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline(always)]
    fn get(&self, list: usize) -> &[u32] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

#[derive(Debug, Default)]
pub(super) struct Neighbours {
    /// By cell: those at its ordinary nodes, and two more for each of its hubs.
    near: Indexed,
    /// By hub. These two are empty if there is no hub.
    hub_cells: Indexed,
    /// By cell.
    hubs: Indexed,
}

impl Neighbours {
    pub fn new(mesh: &Polygons) -> Result<Self> {
        let corners = (0..mesh.count() as u32)
            .flat_map(|cell| mesh.edges(cell).map(move |(_, [node, _])| (node, cell)));
        let at_node = Indexed::grouped(mesh.nodes[0], corners)?;
        let is_hub = |node: u32| at_node.get(node as usize).len() > MAX_VALENCE;

        let mut memberships = Vec::new();
        let mut partners = Vec::new();
        let mut hub_count = 0;
        for node in (0..mesh.nodes[0] as u32).filter(|&node| is_hub(node)) {
            let cells = at_node.get(node as usize);
            cells.iter().try_for_each(|&cell| memberships.try_push((hub_count, cell)))?;
            mesh.pair_across_hub(node, cells, &mut partners)?;
            hub_count += 1;
        }
        let partners = Indexed::grouped(mesh.count(), partners.iter().copied())?;

        let mut near = Indexed { starts: filled(mesh.count() + 1, 0)?, items: Vec::new() };
        let mut last_user = filled(mesh.count(), NONE)?;
        for cell in 0..mesh.count() {
            last_user[cell] = cell as u32;
            let ordinary = mesh.nodes_of(cell as u32).iter().filter(|&&node| !is_hub(node));
            let others = ordinary.flat_map(|&node| at_node.get(node as usize).iter().rev());
            for &other in others.chain(partners.get(cell)) {
                if std::mem::replace(&mut last_user[other as usize], cell as u32) != cell as u32 {
                    near.items.try_push(other)?;
                }
            }
            near.starts[cell + 1] = near.items.len();
        }
        if hub_count == 0 {
            return Ok(Self { near, ..Self::default() });
        }
        let hub_cells = Indexed::grouped(hub_count as usize, memberships.iter().copied())?;
        let hubs = Indexed::grouped(mesh.count(), memberships.iter().map(|&(hub, cell)| (cell, hub)))?;
        Ok(Self { near, hub_cells, hubs })
    }
}

impl Polygons {
    /// The cell across the edge that starts (`end` 0) or ends (1) at one of a cell's nodes.
    fn beside(&self, cell: u32, node: u32, end: usize) -> Option<u32> {
        let (edge, _) = self.edges(cell).find(|(_, nodes)| nodes[end] == node)?;
        match self.links[self.span(cell).start + edge] {
            Link::Cell(other) => Some(other),
            _ => None,
        }
    }

    /// Gives each cell at a hub two others there, far enough round to fix a gradient where those across its
    /// edges lie in a line: a quarter of the way round a closed fan each way, or the ends of an open one.
    /// The choice depends on no numbering, so it keeps symmetry and is the same in every block.
    fn pair_across_hub(&self, node: u32, cells: &[u32], pairs: &mut Vec<(u32, u32)>) -> Result {
        let place = |cell: u32| cells.binary_search(&cell).expect("a cell beside a node has that node");
        let mut is_paired = filled(cells.len(), false)?;
        let mut fan = Vec::new();
        let open_starts = cells.iter().filter(|&&cell| self.beside(cell, node, 1).is_none());
        for (&start, is_open) in
            open_starts.map(|cell| (cell, true)).chain(cells.iter().map(|cell| (cell, false)))
        {
            fan.clear();
            let mut next = Some(start);
            while let Some(cell) = next.filter(|&cell| !is_paired[place(cell)]) {
                is_paired[place(cell)] = true;
                fan.try_push(cell)?;
                next = self.beside(cell, node, 0);
            }
            let count = fan.len();
            for (k, &cell) in fan.iter().enumerate() {
                let far = if is_open { [0, count - 1] } else { [k + count / 4, k + count - count / 4] };
                far.into_iter().try_for_each(|far| pairs.try_push((cell, fan[far % count])))?;
            }
        }
        Ok(())
    }

    pub fn hub_count(&self) -> usize {
        self.neighbours.hub_cells.len()
    }

    pub fn hub_cells(&self, hub: usize) -> &[u32] {
        self.neighbours.hub_cells.get(hub)
    }

    /// The numbers of the hubs among a cell's nodes.
    #[inline(always)]
    pub fn hubs(&self, cell: u32) -> &[u32] {
        if self.neighbours.hubs.items.is_empty() { &[] } else { self.neighbours.hubs.get(cell as usize) }
    }

    #[inline(always)]
    pub fn near(&self, cell: u32, mut visit: impl FnMut(u32)) {
        for &other in self.neighbours.near.get(cell as usize) {
            visit(other);
        }
    }

    pub fn around(&self, cell: u32, mut visit: impl FnMut(u32)) {
        self.near(cell, &mut visit);
        for &hub in self.hubs(cell) {
            self.hub_cells(hub as usize)
                .iter()
                .filter(|&&other| other != cell)
                .for_each(|&other| visit(other));
        }
    }

    /// For spreading through the mesh: [`around`](Self::around), but visiting each hub's cells only once in all.
    pub fn around_once(&self, cell: u32, is_hub_done: &mut [bool], mut visit: impl FnMut(u32)) {
        self.near(cell, &mut visit);
        for &hub in self.hubs(cell) {
            if !std::mem::replace(&mut is_hub_done[hub as usize], true) {
                self.hub_cells(hub as usize).iter().for_each(|&other| visit(other));
            }
        }
    }
}
