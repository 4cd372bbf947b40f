//! The topology of a mesh of polygons.

mod connect;
mod neighbours;

use std::ops::Range;

use self::neighbours::Neighbours;
use super::adjacency::{Across, CellImage, Face, Region};
use super::boundary::Boundary;
use super::cell_mesh::CellMesh;
use super::nodes::NodeCoordinates;
use crate::arrays::strided::Extent;
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::{TryGrow, collected, filled};
use crate::geometry::point::Point;

/// What an edge leads to, before ghosts are taken into account.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Link {
    Cell(u32),
    Boundary(Boundary),
    Nothing,
}

#[derive(Debug)]
pub(crate) struct Polygons {
    /// `[n, 1]`, unless the mesh was made from a grid.
    pub cells: Extent,
    nodes: Extent,
    /// Where each cell starts in `corners` and `links`, and where the last ends.
    starts: Vec<u32>,
    corners: Vec<u32>,
    links: Vec<Link>,
    /// Cells whose corners after the first are in the reverse of the host's order.
    reversed: Vec<bool>,
    /// The edge-connected part of each cell, and room for each part's area.
    parts: Vec<u32>,
    part_areas: Vec<f64>,
    neighbours: Neighbours,
    /// The outer faces by their two nodes, the lower first; sorted.
    outer: Vec<([u32; 2], u32)>,
    /// The nodes that no cell has; sorted.
    unused: Vec<u32>,
    ghosts: Option<Ghosts>,
    /// Empty if the host has given none.
    global_ids: Vec<i64>,
}

#[derive(Debug)]
struct Ghosts {
    owned: usize,
    layers: usize,
    margins: Vec<u32>,
    /// By node: every cell that has it is here.
    complete: Vec<bool>,
}

impl Polygons {
    /// A copy of any mesh's cells as polygons, with every boundary but mirrors closed, and no ghosts.
    pub fn copy_of(topology: &impl CellMesh<2>) -> Result<Self> {
        let cells = 0..topology.cell_count() as u32;
        let counts = collected(cells.clone().map(|cell| topology.corner_count(cell) as i32))?;
        let mut corners = Vec::new();
        for cell in cells {
            (0..topology.corner_count(cell))
                .try_for_each(|k| corners.try_push(topology.node(cell, k) as i32))?;
        }
        let mut copy = Self::new(topology.nodes().iter().product(), &counts, &corners, 0)?;
        (copy.cells, copy.nodes) = (topology.cells(), topology.nodes());
        topology.outer_faces(|Face { cell, number: edge }| {
            // The source's cells all wind one way, so `new` reversed none and the edges correspond.
            if topology.across(cell.into(), edge as usize) == Across::Boundary(Boundary::Mirror) {
                let at = copy.span(cell).start + edge as usize;
                copy.links[at] = Link::Boundary(Boundary::Mirror);
            }
            Result::<()>::Ok(())
        })?;
        Ok(copy)
    }

    #[inline(always)]
    fn span(&self, cell: u32) -> Range<usize> {
        self.starts[cell as usize] as usize..self.starts[cell as usize + 1] as usize
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn nodes(&self) -> Extent {
        self.nodes
    }

    #[inline(always)]
    pub fn nodes_of(&self, cell: u32) -> &[u32] {
        &self.corners[self.span(cell)]
    }

    #[inline]
    pub fn node(&self, cell: u32, corner: usize) -> u32 {
        self.nodes_of(cell)[corner]
    }

    fn list_unused_nodes(&mut self) -> Result {
        let mut is_used = filled(self.nodes[0], false)?;
        self.corners.iter().for_each(|&node| is_used[node as usize] = true);
        (0..)
            .zip(is_used)
            .filter(|&(_, is_used)| !is_used)
            .try_for_each(|(node, _)| self.unused.try_push(node))
    }

    pub fn unused_nodes(&self) -> &[u32] {
        &self.unused
    }

    #[inline]
    pub fn part(&self, cell: u32) -> u32 {
        self.parts[cell as usize]
    }

    pub fn part_count(&self) -> usize {
        self.part_areas.len()
    }

    /// The length of the host's `cell_nodes`.
    pub fn corner_total_count(&self) -> usize {
        self.corners.len()
    }

    /// Where a corner is in the host's `cell_nodes`.
    #[inline(always)]
    pub fn host_corner(&self, cell: u32, corner: usize) -> usize {
        let span = self.span(cell);
        if corner > 0 && self.reversed[cell as usize] { span.end - corner } else { span.start + corner }
    }

    #[inline(always)]
    pub fn across(&self, image: CellImage, edge: usize) -> Across {
        match self.links[self.starts[image.cell as usize] as usize + edge] {
            Link::Cell(cell) => Across::Cell(cell.into()),
            Link::Boundary(_) if self.may_be_cut(image.cell, edge) => Across::HaloEdge,
            Link::Boundary(kind) => Across::Boundary(kind),
            Link::Nothing => Across::Nothing,
        }
    }

    /// Whether an outer face may have a cell beyond it that the host left out.
    fn may_be_cut(&self, cell: u32, edge: usize) -> bool {
        let nodes = self.nodes_of(cell);
        let ends = [nodes[edge], nodes[(edge + 1) % nodes.len()]];
        self.ghosts.as_ref().is_some_and(|ghosts| ends.iter().all(|&node| !ghosts.complete[node as usize]))
    }

    /// Which edge of its cell an outer face is.
    fn find(&self, ([a, b], cell): ([u32; 2], u32)) -> usize {
        let nodes = self.nodes_of(cell);
        let joins = |&k: &usize| [[a, b], [b, a]].contains(&[nodes[k], nodes[(k + 1) % nodes.len()]]);
        (0..nodes.len()).find(joins).expect("an outer face is an edge of its cell")
    }

    pub fn outer_faces<E>(&self, mut visit: impl FnMut(Face) -> Result<(), E>) -> Result<(), E> {
        self.outer.iter().try_for_each(|&face| visit(Face { cell: face.1, number: self.find(face) as u32 }))
    }

    #[inline]
    pub fn is_in(&self, cell: u32, region: Region) -> bool {
        self.ghosts.as_ref().is_none_or(|ghosts| match region {
            Region::Owned => (cell as usize) < ghosts.owned,
            Region::AtOwnedNodes => ghosts.margins[cell as usize] as usize + 1 >= ghosts.layers,
            Region::All => true,
        })
    }

    pub fn ghost_layers(&self) -> Option<usize> {
        self.ghosts.as_ref().map(|ghosts| ghosts.layers)
    }

    #[inline]
    pub fn margin(&self, cell: u32) -> usize {
        self.ghosts.as_ref().map_or(usize::MAX, |ghosts| ghosts.margins[cell as usize] as usize)
    }

    #[inline(always)]
    pub fn rank(&self, cell: u32) -> i64 {
        self.global_ids.get(cell as usize).copied().unwrap_or(cell.into())
    }

    fn reverse(&mut self, cell: u32) {
        let span = self.span(cell);
        self.corners[span.clone()][1..].reverse();
        self.links[span].reverse();
        self.reversed[cell as usize] ^= true;
    }

    /// Turns each connected part so that it winds anticlockwise at these coordinates.
    pub fn wind_anticlockwise(&mut self, nodes: &NodeCoordinates) {
        self.part_areas.fill(0.0);
        for cell in 0..self.count() as u32 {
            let corners = self.nodes_of(cell);
            let spoke = |node: u32| nodes.at(node as usize) - nodes.at(corners[0] as usize);
            let (mut area, mut previous) = (0.0, Point::zero());
            for &node in &corners[1..] {
                (area, previous) = (area + previous.cross(spoke(node)), spoke(node));
            }
            self.part_areas[self.parts[cell as usize] as usize] += area;
        }
        if self.part_areas.iter().any(|&area| area < 0.0) {
            for cell in 0..self.count() {
                if self.part_areas[self.parts[cell] as usize] < 0.0 {
                    self.reverse(cell as u32);
                }
            }
        }
    }

    /// Sets the kind of the faces with these pairs of nodes, or of all. Returns whether anything changed.
    pub fn set_boundary(&mut self, faces: Option<&[[i32; 2]]>, kind: Boundary, base: usize) -> Result<bool> {
        ensure!(
            kind != Boundary::Periodic,
            Unsupported,
            "kind: a polygon mesh can be CLOSED, WALL, MIRROR or OPEN; for a periodic one, pass ghost cells"
        );
        let look_up = |this: &Self, number: usize| {
            let Some(faces) = faces else { return Ok(number) };
            let [a, b] = faces[number].map(|node| i64::from(node) - base as i64);
            match this.outer.binary_search_by_key(&[a.min(b), a.max(b)], |(nodes, _)| nodes.map(i64::from)) {
                Ok(found) => Ok(found),
                Err(_) => fail!(
                    BadConnectivity,
                    "face_nodes: face {} joins nodes {:?}, which are not the ends of a boundary face",
                    number + base,
                    faces[number]
                ),
            }
        };
        let numbers = 0..faces.map_or(self.outer.len(), <[_]>::len);
        numbers.clone().try_for_each(|number| look_up(self, number).map(drop))?;
        let mut changed = false;
        for number in numbers {
            let face = self.outer[look_up(self, number)?];
            let at = self.span(face.1).start + self.find(face);
            changed |= std::mem::replace(&mut self.links[at], Link::Boundary(kind)) != Link::Boundary(kind);
        }
        Ok(changed)
    }

    /// Makes the last `count` cells ghosts, which the host says form `layers` whole rings.
    pub fn set_ghosts(&mut self, count: usize, layers: usize) -> Result {
        let cells = self.count();
        ensure!(count < cells, BadSize, "n_ghosts is {count}, which leaves no owned cell of {cells}");
        ensure!(count == 0 || layers > 0, BadSize, "layers is 0, but there are {count} ghost cells");
        if count == 0 {
            self.ghosts = None;
            return Ok(());
        }
        let (owned, layers) = (cells - count, layers.min(cells));
        let mut margins = filled(cells, 0)?;
        margins[..owned].fill(layers as u32);
        let mut queue = collected(0..owned as u32)?;
        queue.make_room(count)?;
        let mut is_hub_done = filled(self.hub_count(), false)?;
        let mut next = 0;
        while let Some(&cell) = queue.get(next) {
            let margin = margins[cell as usize] - 1;
            self.around_once(cell, &mut is_hub_done, |neighbour| {
                if margins[neighbour as usize] < margin {
                    margins[neighbour as usize] = margin;
                    queue.push(neighbour);
                }
            });
            next += 1;
        }
        let mut complete = filled(self.nodes.iter().product(), false)?;
        queue.iter().flat_map(|&cell| self.nodes_of(cell)).for_each(|&node| complete[node as usize] = true);
        self.ghosts = Some(Ghosts { owned, layers, margins, complete });
        Ok(())
    }

    pub fn set_global_ids(&mut self, ids: &[i64], base: usize) -> Result {
        let cells = self.count();
        ensure!(ids.len() == cells, BadSize, "ids has {} elements, but there are {cells} cells", ids.len());
        let mut sorted = collected(ids.iter().copied().zip(base..base + cells))?;
        sorted.sort_unstable();
        if let Some([(id, one), (_, other)]) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            fail!(BadValue, "ids: cells {one} and {other} both have the id {id}");
        }
        self.global_ids = collected(ids.iter().copied())?;
        Ok(())
    }
}
