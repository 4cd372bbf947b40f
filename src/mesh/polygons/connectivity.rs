//! The nodes of each polygon, and what lies across each of its edges.

use std::ops::Range;

use crate::base::error::{Result, ensure, fail};
use crate::base::memory::{TryGrow, collected, filled};
use crate::geometry::polygon::outline::edges;
use crate::mesh::adjacency::{Face, MAX_COUNT};
use crate::mesh::boundary::Boundary;

const NONE: u32 = u32::MAX;

/// What an edge leads to, before ghosts are taken into account.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum EdgeLink {
    Cell(u32),
    Boundary(Boundary),
    /// The edge joins a node to itself.
    Nothing,
}

/// An [`EdgeLink`] in 32 bits. A cell's number is below [`MAX_COUNT`], and the other links follow that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct PackedLink(u32);

impl PackedLink {
    const OTHERS: [EdgeLink; 5] = [
        EdgeLink::Nothing,
        EdgeLink::Boundary(Boundary::Closed),
        EdgeLink::Boundary(Boundary::Mirror),
        EdgeLink::Boundary(Boundary::Open),
        EdgeLink::Boundary(Boundary::Wall),
    ];

    fn new(link: EdgeLink) -> Self {
        if let EdgeLink::Cell(cell) = link {
            return Self(cell);
        }
        let number = Self::OTHERS.iter().position(|&other| other == link);
        Self((MAX_COUNT + number.expect("no edge of a polygon is periodic")) as u32)
    }

    #[inline(always)]
    fn get(self) -> EdgeLink {
        match (self.0 as usize).checked_sub(MAX_COUNT) {
            None => EdgeLink::Cell(self.0),
            Some(number) => Self::OTHERS[number],
        }
    }
}

/// An edge that only one cell has. Its number in that cell changes when the cell is reversed, so it is not stored.
#[derive(Debug, Clone, Copy)]
pub(super) struct OuterEdge {
    /// The lower first.
    pub nodes: [u32; 2],
    cell: u32,
}

#[derive(Debug)]
pub(super) struct Connectivity {
    pub node_count: usize,
    /// Where each cell starts in `corners` and `links`, and where the last ends.
    starts: Vec<u32>,
    /// The node at each corner.
    pub corners: Vec<u32>,
    /// For the edge that starts at each corner.
    links: Vec<PackedLink>,
    /// By cell: its corners after the first are in the reverse of the host's order.
    is_reversed: Vec<bool>,
    /// By cell: the number of its part. Empty if there is only one.
    parts: Vec<u32>,
    pub part_count: usize,
    /// Sorted by their nodes.
    pub outer_edges: Vec<OuterEdge>,
}

/// The length of `cell_nodes` that these counts call for.
pub(super) fn corner_total(nodes_per_cell: &[i32], base: usize) -> Result<usize> {
    ensure!(!nodes_per_cell.is_empty(), BadSize, "n_cells is 0; a mesh needs at least one cell");
    let mut total = 0;
    for (cell, &count) in (base..).zip(nodes_per_cell) {
        ensure!(count >= 3, BadConnectivity, "nodes_per_cell: cell {cell} has {count} nodes; it needs 3");
        total += count as usize;
        ensure!(total <= MAX_COUNT, BadSize, "nodes_per_cell adds up to more than {MAX_COUNT}");
    }
    Ok(total)
}

impl Connectivity {
    /// Checks a host's lists, which count from `base`, and links the cells.
    pub fn new(nodes: usize, nodes_per_cell: &[i32], cell_nodes: &[i32], base: usize) -> Result<Self> {
        ensure!((3..=MAX_COUNT).contains(&nodes), BadSize, "n_nodes is {nodes}; it must be 3 to {MAX_COUNT}");
        let cells = nodes_per_cell.len();
        let total = corner_total(nodes_per_cell, base)?;
        let given = cell_nodes.len();
        ensure!(
            given == total,
            BadSize,
            "cell_nodes has {given} elements, but nodes_per_cell adds up to {total}"
        );

        let mut starts = filled(cells + 1, 0)?;
        for (cell, &count) in nodes_per_cell.iter().enumerate() {
            starts[cell + 1] = starts[cell] + count as u32;
        }
        let mut connectivity = Self {
            node_count: nodes,
            starts,
            corners: collected(cell_nodes.iter().map(|&node| (node as u32).wrapping_sub(base as u32)))?,
            links: filled(total, PackedLink::new(EdgeLink::Nothing))?,
            is_reversed: filled(cells, false)?,
            parts: filled(cells, NONE)?,
            part_count: 0,
            outer_edges: Vec::new(),
        };
        connectivity.check_corners(base)?;
        connectivity.link_edges(base)?;
        connectivity.find_parts(base)?;
        if connectivity.part_count == 1 {
            connectivity.parts = Vec::new();
        }
        Ok(connectivity)
    }

    pub fn cell_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn part(&self, cell: u32) -> u32 {
        self.parts.get(cell as usize).copied().unwrap_or(0)
    }

    /// Where a cell is in `corners` and `links`.
    #[inline(always)]
    fn span(&self, cell: u32) -> Range<usize> {
        self.starts[cell as usize] as usize..self.starts[cell as usize + 1] as usize
    }

    #[inline(always)]
    pub fn nodes_of(&self, cell: u32) -> &[u32] {
        &self.corners[self.span(cell)]
    }

    /// The number and the nodes of each edge of a cell that joins two different nodes.
    pub fn edges(&self, cell: u32) -> impl Iterator<Item = (usize, [u32; 2])> + Clone {
        edges(self.nodes_of(cell)).enumerate().filter(|(_, [start, end])| start != end)
    }

    /// The nodes at which an edge starts and ends.
    pub fn ends(&self, cell: u32, edge: usize) -> [u32; 2] {
        let nodes = self.nodes_of(cell);
        [nodes[edge], nodes[(edge + 1) % nodes.len()]]
    }

    #[inline(always)]
    pub fn link(&self, cell: u32, edge: usize) -> EdgeLink {
        self.links[self.starts[cell as usize] as usize + edge].get()
    }

    /// Sets the kind of an outer face, and returns whether that changed it.
    pub fn set_boundary(&mut self, face: Face, kind: Boundary) -> bool {
        let slot = self.span(face.cell).start + face.number as usize;
        let link = PackedLink::new(EdgeLink::Boundary(kind));
        std::mem::replace(&mut self.links[slot], link) != link
    }

    pub fn face_of(&self, OuterEdge { nodes: [a, b], cell }: OuterEdge) -> Face {
        let number = edges(self.nodes_of(cell)).position(|ends| ends == [a, b] || ends == [b, a]);
        Face { cell, number: number.expect("an outer face is an edge of its cell") as u32 }
    }

    /// Where a corner is in the host's `cell_nodes`.
    #[inline(always)]
    pub fn host_corner(&self, cell: u32, corner: usize) -> usize {
        let span = self.span(cell);
        if corner > 0 && self.is_reversed[cell as usize] { span.end - corner } else { span.start + corner }
    }

    /// Makes a cell wind the other way from the same first corner.
    pub fn reverse(&mut self, cell: u32) {
        let span = self.span(cell);
        self.corners[span.clone()][1..].reverse();
        self.links[span].reverse();
        self.is_reversed[cell as usize] ^= true;
    }

    /// The nodes that no cell has, in order.
    pub fn unused_nodes(&self) -> Result<Vec<u32>> {
        let mut is_used = filled(self.node_count, false)?;
        self.corners.iter().for_each(|&node| is_used[node as usize] = true);
        let mut unused = Vec::new();
        for node in (0..self.node_count).filter(|&node| !is_used[node]) {
            unused.try_push(node as u32)?;
        }
        Ok(unused)
    }

    /// A node may be repeated only in succession, as hosts do to store a triangle as a quadrilateral.
    fn check_corners(&self, base: usize) -> Result {
        let mut last_user = filled(self.node_count, NONE)?;
        for cell in 0..self.cell_count() as u32 {
            let name = cell as usize + base;
            if let Some(node) = self.nodes_of(cell).iter().find(|&&node| node as usize >= self.node_count) {
                let node = node.wrapping_add(base as u32) as i32;
                let last = self.node_count - 1 + base;
                fail!(BadConnectivity, "cell_nodes: cell {name} names node {node}, outside {base} to {last}");
            }
            for (_, [node, _]) in self.edges(cell) {
                let is_repeated = std::mem::replace(&mut last_user[node as usize], cell) == cell;
                let node = node as usize + base;
                ensure!(!is_repeated, BadConnectivity, "cell_nodes: cell {name} names node {node} twice");
            }
            let distinct = self.edges(cell).count();
            ensure!(
                distinct >= 3,
                BadConnectivity,
                "cell_nodes: cell {name} has fewer than 3 different nodes"
            );
        }
        Ok(())
    }

    /// Sorts the edges by their nodes, which brings together the two cells of each.
    fn link_edges(&mut self, base: usize) -> Result {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        struct Entry {
            nodes: [u32; 2],
            cell: u32,
            /// In `links`.
            slot: u32,
        }
        let mut entries = Vec::new();
        entries.make_room(self.corners.len())?;
        for cell in 0..self.cell_count() as u32 {
            for (edge, [a, b]) in self.edges(cell) {
                let slot = self.starts[cell as usize] + edge as u32;
                entries.push(Entry { nodes: [a.min(b), a.max(b)], cell, slot });
            }
        }
        entries.sort_unstable();
        for sharing in entries.chunk_by(|one, other| one.nodes == other.nodes) {
            match *sharing {
                [Entry { nodes, cell, slot }] => {
                    self.links[slot as usize] = PackedLink::new(EdgeLink::Boundary(Boundary::Closed));
                    self.outer_edges.try_push(OuterEdge { nodes, cell })?;
                }
                [one, other] => {
                    self.links[one.slot as usize] = PackedLink::new(EdgeLink::Cell(other.cell));
                    self.links[other.slot as usize] = PackedLink::new(EdgeLink::Cell(one.cell));
                }
                _ => fail!(
                    BadConnectivity,
                    "cell_nodes: cells {:?} all have the edge between nodes {:?}; at most two may",
                    [0, 1, 2].map(|k| sharing[k].cell as usize + base),
                    sharing[0].nodes.map(|node| node as usize + base)
                ),
            }
        }
        Ok(())
    }

    /// Numbers the parts, and makes the cells of each wind the same way as its first.
    fn find_parts(&mut self, base: usize) -> Result {
        let mut stack = Vec::new();
        for seed in 0..self.cell_count() {
            if self.parts[seed] == NONE {
                self.parts[seed] = self.part_count as u32;
                self.part_count += 1;
                stack.try_push(seed as u32)?;
            }
            while let Some(cell) = stack.pop() {
                self.join_neighbours(cell, &mut stack, base)?;
            }
        }
        Ok(())
    }

    /// Adds a cell's neighbours to its part and to `stack`. Two cells wind alike if they run their common edge in
    /// opposite directions.
    fn join_neighbours(&mut self, cell: u32, stack: &mut Vec<u32>, base: usize) -> Result {
        let first_link =
            self.links[self.span(cell)].iter().map(|link| link.get()).find(|&link| link != EdgeLink::Nothing);
        // How many edges lead to the same cell as the first.
        let mut shared = 0;
        for edge in 0..self.span(cell).len() {
            let EdgeLink::Cell(other) = self.link(cell, edge) else { continue };
            let names = [cell, other].map(|cell| cell as usize + base);
            shared += usize::from(first_link == Some(EdgeLink::Cell(other)));
            let is_twin =
                shared > 2 && shared == self.edges(cell).count() && shared == self.edges(other).count();
            ensure!(!is_twin, BadConnectivity, "cell_nodes: cells {names:?} have the same nodes");

            let ends = self.ends(cell, edge);
            let is_opposed = self.edges(other).any(|(_, theirs)| theirs == ends);
            if self.parts[other as usize] != NONE {
                ensure!(!is_opposed, BadConnectivity, "cell_nodes: the mesh is twisted at cells {names:?}");
                continue;
            }
            if is_opposed {
                self.reverse(other);
            }
            self.parts[other as usize] = self.parts[cell as usize];
            stack.try_push(other)?;
        }
        Ok(())
    }
}
