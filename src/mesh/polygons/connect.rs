//! Checks a host's node lists and finds each cell's neighbours, once.

use super::neighbours::Neighbours;
use super::{Link, Polygons};
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::{TryGrow, collected, filled};
use crate::mesh::adjacency::MAX_COUNT;
use crate::mesh::boundary::Boundary;

const NONE: u32 = u32::MAX;

impl Polygons {
    /// The length of `cell_nodes` that these counts call for.
    pub fn corner_total(nodes_per_cell: &[i32], base: usize) -> Result<usize> {
        ensure!(!nodes_per_cell.is_empty(), BadSize, "n_cells is 0; a mesh needs at least one cell");
        let mut total = 0;
        for (cell, &count) in (base..).zip(nodes_per_cell) {
            ensure!(count >= 3, BadConnectivity, "nodes_per_cell: cell {cell} has {count} nodes; it needs 3");
            total += count as usize;
            ensure!(total <= MAX_COUNT, BadSize, "nodes_per_cell adds up to more than {MAX_COUNT}");
        }
        Ok(total)
    }

    pub fn new(nodes: usize, nodes_per_cell: &[i32], cell_nodes: &[i32], base: usize) -> Result<Self> {
        ensure!((3..=MAX_COUNT).contains(&nodes), BadSize, "n_nodes is {nodes}; it must be 3 to {MAX_COUNT}");
        let (cells, total, given) =
            (nodes_per_cell.len(), Self::corner_total(nodes_per_cell, base)?, cell_nodes.len());
        ensure!(
            given == total,
            BadSize,
            "cell_nodes has {given} elements, but nodes_per_cell adds up to {total}"
        );

        let mut starts = filled(cells + 1, 0)?;
        for (cell, &count) in nodes_per_cell.iter().enumerate() {
            starts[cell + 1] = starts[cell] + count as u32;
        }
        let mut mesh = Self {
            cells: [cells, 1],
            nodes: [nodes, 1],
            starts,
            corners: collected(cell_nodes.iter().map(|&node| (node as u32).wrapping_sub(base as u32)))?,
            links: filled(total, Link::Nothing)?,
            reversed: filled(cells, false)?,
            parts: filled(cells, NONE)?,
            part_areas: Vec::new(),
            neighbours: Neighbours::default(),
            outer: Vec::new(),
            unused: Vec::new(),
            ghosts: None,
            global_ids: Vec::new(),
        };
        mesh.check_corners(base)?;
        mesh.list_unused_nodes()?;
        mesh.link_edges(base)?;
        mesh.wind_alike(base)?;
        mesh.neighbours = Neighbours::new(&mesh)?;
        Ok(mesh)
    }

    /// Each edge of a cell that joins two different nodes, with those nodes.
    pub(super) fn edges(&self, cell: u32) -> impl Iterator<Item = (usize, [u32; 2])> + Clone {
        let nodes = self.nodes_of(cell);
        (0..nodes.len()).map(|k| (k, [nodes[k], nodes[(k + 1) % nodes.len()]])).filter(|(_, [a, b])| a != b)
    }

    /// A node may be repeated only at once, as hosts do to store a triangle as a quadrilateral.
    fn check_corners(&self, base: usize) -> Result {
        let mut last_user = filled(self.nodes[0], NONE)?;
        for cell in 0..self.count() as u32 {
            let name = cell as usize + base;
            if let Some(node) = self.nodes_of(cell).iter().find(|&&node| node as usize >= self.nodes[0]) {
                let (node, last) = (node.wrapping_add(base as u32) as i32, self.nodes[0] - 1 + base);
                fail!(BadConnectivity, "cell_nodes: cell {name} names node {node}, outside {base} to {last}");
            }
            for (_, [node, _]) in self.edges(cell) {
                let repeated = std::mem::replace(&mut last_user[node as usize], cell) == cell;
                ensure!(
                    !repeated,
                    BadConnectivity,
                    "cell_nodes: cell {name} names node {} twice",
                    node as usize + base
                );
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

    fn link_edges(&mut self, base: usize) -> Result {
        let mut edges = Vec::new();
        edges.make_room(self.corners.len())?;
        for cell in 0..self.count() as u32 {
            let start = self.starts[cell as usize];
            edges.extend(self.edges(cell).map(|(k, [a, b])| ([a.min(b), a.max(b)], cell, start + k as u32)));
        }
        edges.sort_unstable();
        for sharing in edges.chunk_by(|one, other| one.0 == other.0) {
            match *sharing {
                [(nodes, cell, at)] => {
                    self.links[at as usize] = Link::Boundary(Boundary::Closed);
                    self.outer.try_push((nodes, cell))?;
                }
                [(_, one, at_one), (_, other, at_other)] => {
                    self.links[at_one as usize] = Link::Cell(other);
                    self.links[at_other as usize] = Link::Cell(one);
                }
                _ => fail!(
                    BadConnectivity,
                    "cell_nodes: cells {:?} all have the edge between nodes {:?}; at most two may",
                    [0, 1, 2].map(|k| sharing[k].1 as usize + base),
                    sharing[0].0.map(|node| node as usize + base)
                ),
            }
        }
        Ok(())
    }

    /// Reverses cells until neighbours run their shared edge in opposite directions.
    fn wind_alike(&mut self, base: usize) -> Result {
        let mut stack = Vec::new();
        for seed in 0..self.count() {
            if self.parts[seed] == NONE {
                self.parts[seed] = self.part_areas.len() as u32;
                self.part_areas.try_push(0.0)?;
                stack.try_push(seed as u32)?;
            }
            while let Some(cell) = stack.pop() {
                let (span, mut shared) = (self.span(cell), 0);
                let first_link = self.links[span.clone()].iter().copied().find(|&link| link != Link::Nothing);
                for at in span.clone() {
                    let Link::Cell(other) = self.links[at] else { continue };
                    let names = [cell, other].map(|cell| cell as usize + base);
                    shared += usize::from(first_link == Some(Link::Cell(other)));
                    let twin = shared > 2
                        && shared == self.edges(cell).count()
                        && shared == self.edges(other).count();
                    ensure!(!twin, BadConnectivity, "cell_nodes: cells {names:?} have the same nodes");

                    let ends =
                        [at, if at + 1 < span.end { at + 1 } else { span.start }].map(|k| self.corners[k]);
                    let opposed = self.edges(other).any(|(_, theirs)| theirs == ends);
                    if self.parts[other as usize] != NONE {
                        ensure!(
                            !opposed,
                            BadConnectivity,
                            "cell_nodes: the mesh is twisted at cells {names:?}"
                        );
                        continue;
                    }
                    if opposed {
                        self.reverse(other);
                    }
                    self.parts[other as usize] = self.parts[cell as usize];
                    stack.try_push(other)?;
                }
            }
        }
        Ok(())
    }
}
