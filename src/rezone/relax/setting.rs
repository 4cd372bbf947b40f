//! What every step of a relaxation reads.

use super::algebra::edges_at;
use super::corner::{CornerShape, is_better_than, is_collapsed, sine, uniaxial_quality};
use super::roles::NodeRoles;
use super::stencils::Stencils;
use super::walls::WallFacets;
use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::nodes::NodeCoordinates;
use crate::rezone::guides::Guides;

/// Without a reference mesh, the score of a node whose smallest corner is this share of its largest is 1.
const EVEN_SIZES: f64 = 0.4 / 0.7;

/// A host's choices, each checked by its setter.
#[derive(Clone, Copy)]
pub(crate) struct RelaxOptions<const D: usize> {
    pub passes: usize,
    /// Nodes move only near a corner whose score is below this.
    pub threshold: f64,
    /// A change of size by up to this factor, along one direction, does not lower a score.
    pub compression: f64,
    pub strength: f64,
    pub max_move: f64,
    /// Which coordinate is the radius, in r-z geometry.
    pub radius: Option<usize>,
    /// In r-z geometry, a monitor governs volumes and not areas.
    pub volumes: bool,
    /// The sides whose nodes stay, by axis and then low or high. With all, so does the boundary of any mesh.
    pub fixed: [[bool; 2]; D],
}

#[derive(Clone, Copy)]
pub(super) struct RelaxSetting<'a, const D: usize> {
    pub options: RelaxOptions<D>,
    pub guides: &'a Guides<D>,
    pub roles: &'a NodeRoles,
    pub stencils: &'a Stencils<D>,
    pub walls: &'a WallFacets,
    /// Where the nodes were before the first pass.
    pub input: &'a NodeCoordinates<D>,
    /// By cell.
    pub monitor: Option<&'a [f64]>,
    /// What a corner's size is multiplied by, to undo the different scales of the mesh and its reference.
    pub size_unit: f64,
    /// The largest `|det A|` among a cell's corners in the input.
    pub largest_corner: &'a (dyn Fn(u32) -> f64 + Sync),
}

impl<const D: usize> RelaxSetting<'_, D> {
    /// `None` for a corner that has a collapsed edge, if there is no reference to say whether it should.
    #[inline(always)]
    pub fn shape(&self, nodes: &NodeCoordinates<D>, apex: u32, number: usize) -> Option<CornerShape<D>> {
        let ends = self.stencils.corner(number).ends;
        let edges = edges_at(nodes, apex, ends);
        let reference = match self.guides.reference() {
            Some(reference) => edges_at(reference, apex, ends),
            None if is_collapsed(&edges) => return None,
            None => self.stencils.regular_edges(number),
        };
        Some(CornerShape::new(edges, &reference))
    }

    /// A quick test that no corner at this apex scores below the threshold. It need not pass every such node.
    #[inline(always)]
    pub fn is_plainly_good(&self, nodes: &NodeCoordinates<D>, apex: u32) -> bool {
        let Some(reference) = self.guides.reference() else { return false };
        // The margin is far above the rounding of a score.
        let least = self.options.threshold * (1.0 + 1e-6);
        // Slices of one length need one check of each index.
        let count = nodes[0].len();
        let nodes: [&[f64]; D] = by_axis!(D, |axis| &nodes[axis][..count]);
        let reference: [&[f64]; D] = by_axis!(D, |axis| &reference[axis][..count]);
        let at = |arrays: [&[f64]; D], node: u32| Point(by_axis!(D, |axis| arrays[axis][node as usize]));
        let origin = at(nodes, apex);
        let reference_origin = at(reference, apex);
        self.stencils.corners_at(apex).iter().all(|corner| {
            let edges = by_axis!(D, |k| at(nodes, corner.ends[k]) - origin);
            is_better_than(&edges, &by_axis!(D, |k| at(reference, corner.ends[k]) - reference_origin), least)
        })
    }

    /// What is compared with the threshold: the quality, over that of any compression that the host allows.
    /// Without a reference, long cells may be meant, so only the angle counts.
    #[inline(always)]
    pub fn score(&self, shape: &CornerShape<D>) -> f64 {
        let most = self.options.compression;
        if self.guides.reference().is_none() {
            // The regular corner's sine is `det W`.
            sine(shape.edges()) * shape.per_reference
        } else if most > 1.0 {
            shape.quality() / uniaxial_quality::<D>((shape.size * self.size_unit).within(1.0 / most, most))
        } else {
            shape.quality()
        }
    }

    /// Without a reference, a node also has a score for the sizes of the corners whose apex it is.
    #[inline(always)]
    pub fn size_score(&self, smallest: f64, largest: f64) -> f64 {
        match self.guides.reference() {
            None if largest > 0.0 => smallest / largest * (self.options.compression / EVEN_SIZES),
            _ => f64::INFINITY,
        }
    }
}
