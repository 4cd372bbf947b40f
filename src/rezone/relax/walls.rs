//! The boundary faces at each node.

use super::algebra::dot;
use super::cells::CornerEdges;
use super::roles::{NodeRole, NodeRoles, original_of};
use crate::base::error::Result;
use crate::base::memory::{TryGrow, collected};
use crate::geometry::point::Point;
use crate::mesh::adjacency::Across;
use crate::mesh::boundary::Boundary;
use crate::mesh::grid::side_of;
use crate::mesh::nodes::NodeCoordinates;

/// A wall is straight at a node if the sine of its turn is at most this, which is about a fifth of a degree.
/// That allows for coordinates that were stored to a thousandth of a cell.
pub(super) const STRAIGHT: f64 = 1.0 / 256.0;

/// The directions in which a node may move.
#[derive(Clone, Copy)]
pub(super) enum NodeFreedom<const D: usize> {
    Free,
    /// Along a vector of length 1.
    Along(Point<f64, D>),
}

impl<const D: usize> NodeFreedom<D> {
    #[inline(always)]
    pub fn project(self, step: Point<f64, D>) -> Point<f64, D> {
        match self {
            Self::Free => step,
            Self::Along(tangent) => tangent * dot(tangent, step),
        }
    }
}

/// A boundary face, as one of its nodes sees it.
#[derive(Clone, Copy)]
pub(super) struct WallFacet {
    /// The node, or the one that it is a periodic image of.
    pub original: u32,
    node: u32,
    /// The nodes that follow and precede it in the face. In 2D they are one.
    ends: [u32; 2],
    /// The original of the first of them.
    pub next: u32,
    pub cell: u32,
    kind: Boundary,
    /// On a grid, the face's number in its cell.
    side: Option<u8>,
}

impl WallFacet {
    /// The vector to one of the ends.
    pub fn edge<const D: usize>(&self, nodes: &NodeCoordinates<D>, end: usize) -> Point<f64, D> {
        nodes.at(self.ends[end] as usize) - nodes.at(self.node as usize)
    }
}

/// Sorted by their originals.
#[derive(Default)]
pub(super) struct WallFacets(Vec<WallFacet>);

impl WallFacets {
    /// Also fixes the nodes on the outer edge of the ghosts, and those where one kind of boundary meets another.
    pub fn new<const D: usize>(mesh: &impl CornerEdges<D>, roles: &mut NodeRoles) -> Result<Self> {
        let mut facets = Vec::new();
        mesh.outer_faces(|face| {
            let across = mesh.across(face.cell.into(), face.number as usize);
            let side = mesh.grid().map(|_| face.number as u8);
            let mut outcome = Ok(());
            mesh.face_corners(face, &mut |node, ends| match across {
                Across::Boundary(kind) if outcome.is_ok() => {
                    let original = original_of(mesh, node);
                    let next = original_of(mesh, ends[0]);
                    roles.give(original, NodeRole::OnWall);
                    outcome = facets.try_push(WallFacet {
                        original,
                        node,
                        ends,
                        next,
                        cell: face.cell,
                        kind,
                        side,
                    });
                }
                Across::GhostEdge => roles.give(node, NodeRole::Fixed),
                _ => (),
            });
            outcome
        })?;
        facets.sort_unstable_by_key(|facet| facet.original);
        for pair in facets.windows(2) {
            let is_one_side = pair[0].side == pair[1].side;
            if pair[0].original == pair[1].original && is_one_side && pair[0].kind != pair[1].kind {
                roles.give(pair[0].original, NodeRole::Fixed);
            }
        }
        collected(facets.iter().copied()).map(Self)
    }

    pub fn all(&self) -> &[WallFacet] {
        &self.0
    }

    pub fn at(&self, original: u32) -> &[WallFacet] {
        let rest = &self.0[self.0.partition_point(|facet| facet.original < original)..];
        &rest[..rest.iter().take_while(|facet| facet.original == original).count()]
    }
}

/// Whether a node with these facets must stay because the host has fixed a side, or in 2D joins two sides.
pub(super) fn is_held<const D: usize>(facets: &[WallFacet], fixed: [[bool; 2]; D]) -> bool {
    let is_fixed = |facet: &WallFacet| match facet.side.map(|side| side_of(side.into())) {
        Some([axis, end]) => fixed[axis][end],
        None => fixed == [[true; 2]; D],
    };
    facets.iter().any(|facet| is_fixed(facet) || (D == 2 && facet.side != facets[0].side))
}
