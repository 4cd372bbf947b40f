//! What relaxation asks of a mesh: the edges at each corner of a cell.

use crate::geometry::point::Point;
use crate::mesh::adjacency::Face;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::topology::Topology;

/// A node of a cell, and `D` edges of the cell that leave it.
#[derive(Clone, Copy)]
pub(crate) struct EdgedCorner<const D: usize> {
    pub apex: u32,
    /// The edges' other nodes. They are right-handed in a cell of positive volume.
    pub ends: [u32; D],
    /// Which corner of a regular cell it is like.
    pub likeness: u8,
}

pub(crate) trait CornerEdges<const D: usize>: CellMesh<D> {
    /// Visits a cell's corners. A node that the cell repeats counts once.
    fn corner_edges(&self, cell: u32, visit: &mut dyn FnMut(EdgedCorner<D>));

    /// The right-handed edges of a corner of a regular cell, each of length 1.
    fn regular_edges(likeness: u8) -> [Point<f64, D>; D];

    /// Visits each node of a face, with the nodes that follow and precede it there.
    fn face_corners(&self, face: Face, visit: &mut dyn FnMut(u32, [u32; 2]));
}

/// `cos(2π / sides)`, by its series, since the C library's last bit differs between systems.
pub(super) fn exterior_cosine(sides: u8) -> f64 {
    match sides {
        ..=3 => -0.5,
        4 => 0.0,
        _ => {
            let angle = std::f64::consts::TAU / f64::from(sides);
            (1..12).rev().fold(1.0, |rest, k| 1.0 - rest * angle * angle / f64::from(2 * k * (2 * k - 1)))
        }
    }
}

/// A corner's likeness is its cell's number of sides.
impl CornerEdges<2> for Topology {
    fn corner_edges(&self, cell: u32, visit: &mut dyn FnMut(EdgedCorner<2>)) {
        let count = self.corner_count(cell);
        let edges = (0..count).map(|k| [self.node(cell, k), self.node(cell, (k + 1) % count)]);
        let edges = edges.filter(|[start, end]| start != end);
        let likeness = u8::try_from(edges.clone().count()).unwrap_or(u8::MAX);
        let Some([mut previous, _]) = edges.clone().next_back() else { return };
        for [apex, next] in edges {
            visit(EdgedCorner { apex, ends: [next, previous], likeness });
            previous = apex;
        }
    }

    fn regular_edges(sides: u8) -> [Point; 2] {
        // They lie either side of the x axis, so that a mirror image has the same bits.
        let cosine = exterior_cosine(sides);
        let along = ((1.0 - cosine) / 2.0).sqrt();
        let across = ((1.0 + cosine) / 2.0).sqrt();
        [Point([along, -across]), Point([along, across])]
    }

    fn face_corners(&self, face: Face, visit: &mut dyn FnMut(u32, [u32; 2])) {
        let first = face.number as usize;
        let start = self.node(face.cell, first);
        let end = self.node(face.cell, (first + 1) % self.corner_count(face.cell));
        visit(start, [end; 2]);
        visit(end, [start; 2]);
    }
}
