//! The corners of a mesh, listed by their apex.

use std::ops::Range;

use super::algebra::{Columns, dot, edges_at};
use super::cells::{CornerEdges, EdgedCorner};
use super::corner::{CornerNode, is_collapsed, sine};
use super::roles::{NodeRole, NodeRoles};
use crate::base::error::{Result, ensure};
use crate::base::memory::{TryGrow, collected, filled};
use crate::mesh::nodes::NodeCoordinates;

/// The sine of 3°. A corner that is as near to flat in the reference, as at a hanging node, has no shape to keep.
const NEARLY_FLAT: f64 = 0.0523;

/// A triangle or a tetrahedron has a shape until rounding hides it.
const FLAT: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(super) struct StoredCorner<const D: usize> {
    /// Right-handed, however the mesh winds.
    pub ends: [u32; D],
    pub cell: u32,
}

#[derive(Clone, Copy, Default)]
struct ListStarts {
    corners: u32,
    neighbours: u32,
}

#[derive(Default)]
pub(super) struct Stencils<const D: usize> {
    /// By node, and one more for the end.
    starts: Vec<ListStarts>,
    corners: Vec<StoredCorner<D>>,
    /// For each node, the apexes of the corners that have an edge to it.
    neighbours: Vec<u32>,
    /// By corner, if there is no reference mesh.
    likenesses: Vec<u8>,
    /// By likeness.
    regular_edges: Vec<Columns<D>>,
    /// No node is in more corners than this, with its images.
    pub most_corners: usize,
    /// The owned cells that have a corner which is left out.
    pub irregular_cells: Vec<u32>,
}

impl<const D: usize> Stencils<D> {
    /// `windings` has the sign of each part's volume. Corners that have no shape in the reference are left out,
    /// and their nodes are fixed.
    pub fn new<M: CornerEdges<D>>(
        mesh: &M,
        reference: Option<&NodeCoordinates<D>>,
        windings: &[f64],
        roles: &mut NodeRoles,
    ) -> Result<Self> {
        let mut stencils =
            Self { starts: filled(mesh.node_count() + 2, ListStarts::default())?, ..Self::default() };
        let cells = 0..mesh.cell_count() as u32;
        let each_corner = |cell: u32, visit: &mut dyn FnMut(EdgedCorner<D>, &[u32])| {
            let is_simplex = mesh.corner_count(cell) == D + 1;
            mesh.corner_edges(cell, &mut |mut corner| {
                if windings[mesh.part(cell) as usize] < 0.0 {
                    corner.ends.swap(0, 1);
                }
                let nodes = [corner.apex, corner.ends[0], corner.ends[1], corner.ends[D - 1]];
                let edges = reference.map(|reference| edges_at(reference, corner.apex, corner.ends));
                visit(corner, &nodes[..edges.map_or(0, |edges| nodes_to_fix(&edges, is_simplex))]);
            });
        };

        // A counting sort. Entry `node + 1` begins at the start of the node's list, and filling advances it.
        let mut count = 0_usize;
        for cell in cells.clone() {
            let mut is_regular = true;
            each_corner(cell, &mut |corner, fixed| {
                fixed.iter().for_each(|&node| roles.give(node, NodeRole::Fixed));
                is_regular &= fixed.is_empty();
                if fixed.is_empty() {
                    stencils.starts[corner.apex as usize + 2].corners += 1;
                    count += 1;
                }
            });
            if !is_regular && mesh.owns(cell) {
                stencils.irregular_cells.try_push(cell)?;
            }
        }
        let most = u32::MAX as usize / D;
        ensure!(count <= most, BadSize, "the mesh has {count} corners; one handle can relax at most {most}");
        (2..stencils.starts.len()).for_each(|k| stencils.starts[k].corners += stencils.starts[k - 1].corners);
        stencils.corners = filled(count, StoredCorner { ends: [0; D], cell: 0 })?;
        if reference.is_none() {
            stencils.likenesses = filled(count, 0)?;
            stencils.regular_edges = collected((0..=u8::MAX).map(M::regular_edges))?;
        }
        for cell in cells {
            each_corner(cell, &mut |corner, fixed| {
                if fixed.is_empty() {
                    let slot = &mut stencils.starts[corner.apex as usize + 1].corners;
                    stencils.corners[*slot as usize] = StoredCorner { ends: corner.ends, cell };
                    if let Some(likeness) = stencils.likenesses.get_mut(*slot as usize) {
                        *likeness = corner.likeness;
                    }
                    *slot += 1;
                }
            });
        }
        stencils.starts.pop();
        stencils.list_neighbours(if roles.seams().is_empty() { 1 } else { 1 << D })?;
        Ok(stencils)
    }

    fn list_neighbours(&mut self, most_copies: usize) -> Result {
        let nodes = 0..self.starts.len() as u32 - 1;
        let mut next = filled(self.starts.len(), 0_u32)?;
        self.corners.iter().flat_map(|corner| corner.ends).for_each(|end| next[end as usize + 1] += 1);
        let in_corners =
            nodes.clone().map(|node| self.at_apex(node).len() + next[node as usize + 1] as usize);
        self.most_corners = in_corners.max().unwrap_or(0) * most_copies;
        (1..next.len()).for_each(|node| next[node] += next[node - 1]);
        let mut apexes = filled(self.corners.len() * D, 0)?;
        for apex in nodes.clone() {
            for end in self.corners[self.at_apex(apex)].iter().flat_map(|corner| corner.ends) {
                apexes[next[end as usize] as usize] = apex;
                next[end as usize] += 1;
            }
        }
        // Each list is sorted, so its repeats lie together.
        let mut kept = 0;
        let mut start = 0;
        for node in nodes {
            let mut last = None;
            for k in start..next[node as usize] as usize {
                if last.replace(apexes[k]) != Some(apexes[k]) {
                    apexes[kept] = apexes[k];
                    kept += 1;
                }
            }
            start = next[node as usize] as usize;
            self.starts[node as usize + 1].neighbours = kept as u32;
        }
        self.neighbours = collected(apexes[..kept].iter().copied())?;
        Ok(())
    }

    /// The numbers of the corners whose apex is `node`.
    #[inline(always)]
    pub fn at_apex(&self, node: u32) -> Range<usize> {
        self.starts[node as usize].corners as usize..self.starts[node as usize + 1].corners as usize
    }

    #[inline(always)]
    pub fn corners_at(&self, apex: u32) -> &[StoredCorner<D>] {
        &self.corners[self.at_apex(apex)]
    }

    #[inline(always)]
    pub fn corner(&self, number: usize) -> StoredCorner<D> {
        self.corners[number]
    }

    /// What stands in for a corner's reference if there is no reference mesh.
    #[inline(always)]
    pub fn regular_edges(&self, number: usize) -> Columns<D> {
        self.regular_edges[usize::from(self.likenesses[number])]
    }

    #[inline(always)]
    pub fn neighbours(&self, node: u32) -> &[u32] {
        let start = self.starts[node as usize].neighbours as usize;
        &self.neighbours[start..self.starts[node as usize + 1].neighbours as usize]
    }

    /// Visits the corners that `node` is in: the apex and number of each, and which of its nodes this is.
    #[inline(always)]
    pub fn with_node(&self, node: u32, mut visit: impl FnMut(u32, usize, CornerNode)) {
        self.at_apex(node).for_each(|number| visit(node, number, D));
        for &apex in self.neighbours(node) {
            for number in self.at_apex(apex) {
                if let Some(edge) = self.corners[number].ends.iter().position(|&end| end == node) {
                    visit(apex, number, edge);
                }
            }
        }
    }
}

/// How many nodes of a reference corner must stay, from its apex on, because it has no shape to go by.
fn nodes_to_fix<const D: usize>(edges: &Columns<D>, is_simplex: bool) -> usize {
    if is_collapsed(edges) {
        return 1;
    }
    let is_obtuse = (0..D).any(|k| dot(edges[k], edges[(k + 1) % D]) < 0.0);
    let least = if is_obtuse && !is_simplex { NEARLY_FLAT } else { FLAT };
    if sine(edges) > least { 0 } else { D + 1 }
}
