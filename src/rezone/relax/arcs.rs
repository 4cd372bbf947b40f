//! Sliding along a wall in 2D.
//!
//! A node follows the circle through itself and its two neighbours, so lines and circles keep their shape. Where the
//! wall is curved, sliding changes the polygon that stands for it, so three more rules apply:
//!
//! 1. The node goes only towards the place that divides its two edges as the reference does. A wall that has kept its
//!    spacing keeps its bits, whatever happens beside it.
//! 2. It stays if it is a *kink*: if the wall turns there much more than at either neighbour.
//! 3. It leaves the circle by just enough to undo its share of the volume that its two edges have swept.
//!
//! The third needs the neighbours' final slides. So those are settled before the guard, for any offset within a cone.

use super::algebra::{dot, length};
use super::setting::RelaxSetting;
use super::walls::{STRAIGHT, WallFacet};
use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::nodes::NodeCoordinates;

/// The sine of 25°. A wall that turns by more has a corner.
const SHARP: f64 = 0.4226;

/// At a kink the wall turns this many times more than at either neighbour.
const KINK: f64 = 4.0;

/// A node's offset from the tangent is at most its slide, times the sine of the turn, times this.
const CONE: f64 = 2.0;

/// A node is where the reference has it if it is within this share of its shorter edge.
const IN_PLACE: f64 = 1.0 / 1024.0;

/// The wall at one node. Every formula gives the same move if its two facets change places.
#[derive(Clone, Copy)]
pub(super) struct WallArc<const D: usize> {
    facets: [WallFacet; 2],
    edges: [Point<f64, D>; 2],
    /// The sine of the angle by which the wall turns.
    turn: f64,
    /// The node has passed a neighbour, or is the tip of a slit.
    is_folded: bool,
    /// Towards the second edge, and of length 1.
    pub tangent: Point<f64, D>,
    /// Half the curvature, towards the normal.
    bend: f64,
}

fn cross<const D: usize>(a: Point<f64, D>, b: Point<f64, D>) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

fn quarter_turn<const D: usize>(a: Point<f64, D>) -> Point<f64, D> {
    Point(by_axis!(D, |axis| if axis == 0 { -a[1] } else { a[0] }))
}

impl<const D: usize> WallArc<D> {
    /// `None` at a corner.
    fn new(facets: &[WallFacet], nodes: &NodeCoordinates<D>) -> Option<Self> {
        let facets: [WallFacet; 2] = facets.try_into().ok()?;
        let edges = facets.map(|facet| facet.edge(nodes, 0));
        let turn = cross(edges[0], edges[1]).abs() / (length(edges[0]) * length(edges[1]));
        let is_folded = dot(edges[0], edges[1]) > 0.0;
        // Inversion about the node turns the circle into a line that is parallel to the tangent.
        let [before, after] = edges.map(|edge| edge * (1.0 / dot(edge, edge)));
        let direction = if is_folded { edges[0] + edges[1] } else { after - before };
        let tangent = Point(direction.0.map(|part| part / length(direction)));
        let bend = if is_folded { 0.0 } else { 0.5 * dot(quarter_turn(tangent), before + after) };
        let most = if is_folded { STRAIGHT } else { SHARP };
        (turn <= most).then_some(Self { facets, edges, turn, is_folded, tangent, bend })
    }

    /// `None` if the wall has a corner at the node, now or in the reference.
    pub fn at(setting: &RelaxSetting<D>, nodes: &NodeCoordinates<D>, node: u32) -> Option<Self> {
        let facets = setting.walls.at(node);
        let reference = Self::new(facets, setting.guides.reference().unwrap_or(nodes))?;
        Self::new(facets, nodes).filter(|_| !reference.is_folded)
    }

    pub fn is_curved(&self) -> bool {
        self.turn > STRAIGHT
    }

    /// A long edge gives its nodes a large turn, and two short ones a large curvature. A kink has both.
    fn is_much_sharper_than(&self, other: &Self) -> bool {
        self.turn > KINK * other.turn && self.bend.abs() > KINK * other.bend.abs()
    }

    /// The move along the circle that begins as `slide` times the tangent.
    pub fn follow(&self, slide: f64) -> Point<f64, D> {
        let offset = self.bend * slide;
        (self.tangent + quarter_turn(self.tangent) * offset) * (slide / (1.0 + offset * offset))
    }

    /// As much of a slide as brings the node nearer to its place in the reference, or with a monitor to the place at
    /// which its edges have the lengths of square cells.
    pub fn towards_place(&self, setting: &RelaxSetting<D>, slide: f64) -> f64 {
        let lengths = self.edges.map(length);
        let monitors =
            self.facets.map(|facet| setting.monitor.map_or(1.0, |values| values[facet.cell as usize]));
        let wanted = [0, 1].map(|k| {
            let reference =
                setting.guides.reference().map_or(1.0, |nodes| length(self.facets[k].edge(nodes, 0)));
            reference * (monitors[1 - k] / monitors[0].max(monitors[1])).sqrt()
        });
        let place = (lengths[1] * wanted[0] - lengths[0] * wanted[1]) / (wanted[0] + wanted[1]);
        let distance = (place.abs() - IN_PLACE * lengths[0].min(lengths[1])).at_least(0.0);
        (slide * place.signum()).within(0.0, distance) * place.signum()
    }

    /// The two moves between which a slide may end.
    pub fn cone(&self, slide: f64) -> [Point<f64, D>; 2] {
        let offset = quarter_turn(self.tangent) * (CONE * self.turn);
        [(self.tangent + offset) * slide, (self.tangent - offset) * slide]
    }

    /// The final move of a node on a curved wall. `step_of` gives each node's move along its own circle.
    pub fn keep_volume(
        &self,
        setting: &RelaxSetting<D>,
        nodes: &NodeCoordinates<D>,
        step_of: impl Fn(u32) -> Point<f64, D>,
    ) -> Point<f64, D> {
        let node = self.facets[0].original;
        let arcs = self.facets.map(|facet| Self::at(setting, nodes, facet.next));
        let is_sharper = arcs.map(|arc| arc.is_none_or(|arc| self.is_much_sharper_than(&arc)));
        if is_sharper == [true; 2] {
            return Point::zero();
        }
        // A neighbour that is much sharper may be a kink, which only its own neighbours can tell. This node takes it
        // to stay, and it makes up the difference.
        let may_be_kink = arcs.map(|arc| arc.is_some_and(|arc| arc.is_much_sharper_than(self)));
        let others = [0, 1].map(|k| step_of(self.facets[k].next).only(!may_be_kink[k]));
        let radius = setting.options.radius.map(|axis| (axis, nodes[axis][node as usize]));
        let swept = |k: usize, step: Point<f64, D>| swept_volume(self.edges[k], step, others[k], radius);
        let step = step_of(node);
        // The part of each edge's volume that is not this node's to undo.
        let left = [0, 1].map(|k| match !is_sharper[k] && arcs[k].is_some_and(|arc| arc.is_curved()) {
            true => swept(k, step) * (length(others[k]) / (length(step) + length(others[k]))),
            false => swept(k, Point::zero()),
        });
        let normal = quarter_turn(self.tangent);
        let excess = |offset: f64| {
            let [before, after] = [0, 1].map(|k| swept(k, step + normal * offset) - left[k]);
            after - before
        };

        // The excess is a quadratic in the offset.
        let widest = CONE * self.turn * dot(step, self.tangent).abs();
        let [low, middle, high] = [-widest, 0.0, widest].map(excess);
        let slope = 0.5 * (high - low);
        let curvature = 0.5 * (high + low) - middle;
        let root = (slope * slope - 4.0 * curvature * middle).sqrt();
        let offset = -2.0 * middle / (slope + root.copysign(slope)) * widest;
        let on_circle = dot(step, normal);
        let offset = if offset.is_finite() { offset } else { 0.0 };
        step + normal * offset.within(-widest - on_circle, widest - on_circle)
    }
}

/// The signed volume that an edge from the origin sweeps as its two ends move. In r-z geometry, `radius` has the
/// radial axis and the origin's radius.
fn swept_volume<const D: usize>(
    edge: Point<f64, D>,
    near: Point<f64, D>,
    far: Point<f64, D>,
    radius: Option<(usize, f64)>,
) -> f64 {
    let weight = |sum: Point<f64, D>| radius.map_or(1.0, |(axis, radius)| radius + sum[axis] / 3.0);
    let moved = edge + far;
    0.5 * (cross(near, moved) * weight(near + moved) + cross(far, edge) * weight(moved + edge))
}
