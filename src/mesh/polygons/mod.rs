//! The topology of a mesh of polygons.
//!
//! [`connectivity`] checks the host's lists and links the cells across their edges. From that, [`neighbours`] lists
//! the cells that share a node, and [`ghosts`] finds the rings of ghost cells.

mod connectivity;
mod ghosts;
mod neighbours;

use self::connectivity::{Connectivity, EdgeLink};
use self::ghosts::GhostRings;
use self::neighbours::NodeNeighbours;
use super::adjacency::{Across, CellImage, Face, MAX_COUNT, Region};
use super::boundary::Boundary;
use super::cell_mesh::CellMesh;
use super::nodes::NodeCoordinates;
use crate::arrays::strided::Extent;
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::{TryGrow, collected, filled};
use crate::geometry::point::Point;

#[derive(Debug)]
pub(crate) struct Polygons {
    /// `[n, 1]`, unless the mesh was made from a grid.
    pub cells: Extent,
    nodes: Extent,
    connectivity: Connectivity,
    /// Empty until [`list_neighbours`](Self::list_neighbours), for it is as large as all the rest.
    pub(super) neighbours: NodeNeighbours,
    /// The nodes that no cell has; sorted.
    unused_nodes: Vec<u32>,
    ghosts: Option<GhostRings>,
    /// Empty if the host has given none.
    global_ids: Vec<i64>,
    /// Work array of [`wind_anticlockwise`](Self::wind_anticlockwise).
    part_areas: Vec<PartArea>,
    /// How often the winding, the boundaries, the ghosts or the ids have changed.
    revision: u64,
}

/// The area within a part's outer edges, as it is added up.
#[derive(Debug, Clone, Copy, Default)]
struct PartArea {
    /// The first node that was met.
    origin: Option<Point>,
    /// Twice the signed area.
    sum: f64,
}

impl Polygons {
    /// The length of `cell_nodes` that these counts call for.
    pub fn corner_total(nodes_per_cell: &[i32], base: usize) -> Result<usize> {
        connectivity::corner_total(nodes_per_cell, base)
    }

    /// From a host's lists, which count from `base`.
    pub fn new(nodes: usize, nodes_per_cell: &[i32], cell_nodes: &[i32], base: usize) -> Result<Self> {
        let connectivity = Connectivity::new(nodes, nodes_per_cell, cell_nodes, base)?;
        Ok(Self {
            cells: [connectivity.cell_count(), 1],
            nodes: [nodes, 1],
            neighbours: NodeNeighbours::default(),
            unused_nodes: connectivity.unused_nodes()?,
            ghosts: None,
            global_ids: Vec::new(),
            part_areas: filled(connectivity.part_count, PartArea::default())?,
            connectivity,
            revision: 0,
        })
    }

    /// A copy of any mesh's cells as polygons, with every boundary but mirrors closed, and no ghosts.
    pub fn copy_of(topology: &impl CellMesh<2>) -> Result<Self> {
        let cells = 0..topology.cell_count() as u32;
        let counts = collected(cells.clone().map(|cell| topology.corner_count(cell) as i32))?;
        let mut corners = Vec::new();
        for cell in cells {
            (0..topology.corner_count(cell))
                .try_for_each(|k| corners.try_push(topology.node(cell, k) as i32))?;
        }
        let mut copy = Self::new(topology.node_count(), &counts, &corners, 0)?;
        copy.cells = topology.cells();
        copy.nodes = topology.nodes();
        topology.outer_faces(|face| {
            // The source's cells all wind one way, so `new` reversed none and the faces correspond.
            if topology.across(face.cell.into(), face.number as usize) == Across::Boundary(Boundary::Mirror) {
                copy.connectivity.set_boundary(face, Boundary::Mirror);
            }
            Result::<()>::Ok(())
        })?;
        Ok(copy)
    }

    /// Lists the cells that share a node with each, unless that is done.
    pub fn list_neighbours(&mut self) -> Result {
        if !self.neighbours.are_listed() {
            self.neighbours = NodeNeighbours::new(&self.connectivity)?;
        }
        Ok(())
    }

    /// Changes whenever something does that is built into tables of the mesh.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn nodes(&self) -> Extent {
        self.nodes
    }

    #[inline(always)]
    pub fn nodes_of(&self, cell: u32) -> &[u32] {
        self.connectivity.nodes_of(cell)
    }

    #[inline]
    pub fn node(&self, cell: u32, corner: usize) -> u32 {
        self.nodes_of(cell)[corner]
    }

    pub fn unused_nodes(&self) -> &[u32] {
        &self.unused_nodes
    }

    #[inline]
    pub fn part(&self, cell: u32) -> u32 {
        self.connectivity.part(cell)
    }

    pub fn part_count(&self) -> usize {
        self.connectivity.part_count
    }

    /// The length of the host's `cell_nodes`.
    pub fn corner_total_count(&self) -> usize {
        self.connectivity.corners.len()
    }

    /// Where a corner is in the host's `cell_nodes`.
    #[inline(always)]
    pub fn host_corner(&self, cell: u32, corner: usize) -> usize {
        self.connectivity.host_corner(cell, corner)
    }

    #[inline(always)]
    pub fn across(&self, image: CellImage, edge: usize) -> Across {
        match self.connectivity.link(image.cell, edge) {
            EdgeLink::Cell(cell) => Across::Cell(cell.into()),
            EdgeLink::Boundary(_) if self.is_ghost_edge(image.cell, edge) => Across::GhostEdge,
            EdgeLink::Boundary(kind) => Across::Boundary(kind),
            EdgeLink::Nothing => Across::Nothing,
        }
    }

    fn is_ghost_edge(&self, cell: u32, edge: usize) -> bool {
        self.ghosts.as_ref().is_some_and(|ghosts| ghosts.is_ghost_edge(self.connectivity.ends(cell, edge)))
    }

    pub fn outer_faces<E>(&self, mut visit: impl FnMut(Face) -> Result<(), E>) -> Result<(), E> {
        self.connectivity.outer_edges.iter().try_for_each(|&edge| visit(self.connectivity.face_of(edge)))
    }

    #[inline]
    pub fn is_in(&self, cell: u32, region: Region) -> bool {
        self.ghosts.as_ref().is_none_or(|ghosts| ghosts.is_in(cell, region))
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

    /// Reverses each part that winds clockwise at these coordinates. A part's cells all wind alike, so their inner
    /// edges cancel, and its area follows from the outer edges `a b` alone:
    ///
    /// ```text
    /// 2 area = Σ (a - origin) × (b - a)
    /// ```
    pub fn wind_anticlockwise(&mut self, nodes: &NodeCoordinates) {
        let mesh = &mut self.connectivity;
        self.part_areas.fill(PartArea::default());
        for &edge in &mesh.outer_edges {
            let Face { cell, number } = mesh.face_of(edge);
            let [a, b] = mesh.ends(cell, number as usize).map(|node| nodes.at(node as usize));
            let area = &mut self.part_areas[mesh.part(cell) as usize];
            area.sum += (a - *area.origin.get_or_insert(a)).cross(b - a);
        }
        if self.part_areas.iter().any(|area| area.sum < 0.0) {
            self.revision += 1;
            for cell in 0..mesh.cell_count() as u32 {
                if self.part_areas[mesh.part(cell) as usize].sum < 0.0 {
                    mesh.reverse(cell);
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
        let count = faces.map_or(self.connectivity.outer_edges.len(), <[_]>::len);
        // Nothing changes unless every face is found.
        for number in 0..count {
            self.listed_face(faces, number, base)?;
        }
        let mut changed = false;
        for number in 0..count {
            let face = self.listed_face(faces, number, base)?;
            changed |= self.connectivity.set_boundary(face, kind);
        }
        self.revision += u64::from(changed);
        Ok(changed)
    }

    /// Face `number` of the host's list or, if there is none, of all outer faces.
    fn listed_face(&self, faces: Option<&[[i32; 2]]>, number: usize, base: usize) -> Result<Face> {
        let outer_edges = &self.connectivity.outer_edges;
        let Some(faces) = faces else { return Ok(self.connectivity.face_of(outer_edges[number])) };
        let [a, b] = faces[number].map(|node| i64::from(node) - base as i64);
        match outer_edges.binary_search_by_key(&[a.min(b), a.max(b)], |edge| edge.nodes.map(i64::from)) {
            Ok(at) => Ok(self.connectivity.face_of(outer_edges[at])),
            Err(_) => fail!(
                BadConnectivity,
                "face_nodes: face {} joins nodes {:?}, which are not the ends of a boundary face",
                number + base,
                faces[number]
            ),
        }
    }

    /// Makes the last `count` cells ghosts, which the host says form `layers` whole rings.
    pub fn set_ghosts(&mut self, count: usize, layers: usize) -> Result {
        let cells = self.connectivity.cell_count();
        ensure!(count < cells, BadSize, "n_ghosts is {count}, which leaves no owned cell of {cells}");
        ensure!(count == 0 || layers > 0, BadSize, "layers is 0, but there are {count} ghost cells");
        self.ghosts = match count {
            0 => None,
            _ => {
                let neighbours = NodeNeighbours::new(&self.connectivity)?;
                Some(GhostRings::new(&self.connectivity, &neighbours, cells - count, layers.min(MAX_COUNT))?)
            }
        };
        self.revision += 1;
        Ok(())
    }

    pub fn set_global_ids(&mut self, ids: &[i64], base: usize) -> Result {
        let cells = self.connectivity.cell_count();
        ensure!(ids.len() == cells, BadSize, "ids has {} elements, but there are {cells} cells", ids.len());
        let mut sorted = collected(ids.iter().copied().zip(base..base + cells))?;
        sorted.sort_unstable();
        if let Some([(id, one), (_, other)]) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            fail!(BadValue, "ids: cells {one} and {other} both have the id {id}");
        }
        self.global_ids = collected(ids.iter().copied())?;
        self.revision += 1;
        Ok(())
    }
}
