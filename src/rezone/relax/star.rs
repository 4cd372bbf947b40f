//! The corners that one node is in, and the damped Newton step that improves them.
//!
//! The step lowers `Σ η²` over those corners, where `η = 1 / q`. In a tangle `J` is replaced by `(J + r) / 2`,
//! with `r = √(J² + 4 e²)`, which is positive and still grows with `J`. Up to a common factor:
//!
//! ```text
//! g = D u - n / r
//! G = Σ η² g
//! H = Σ η² (2 g gᵀ + D |b|² I / f - 2 D u uᵀ + n nᵀ / r²)
//! ```
//!
//! A monitor `M` adds `Σ 4 (s + 1 / s)`, where `s` is `M J` over its mean at the node.

use super::algebra::{Columns, cofactors, determinant, dot, orderless_mean, orderless_sums, times};
use super::corner::{CornerNode, CornerSlopes};
use super::setting::RelaxSetting;
use super::walls::NodeFreedom;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::nodes::NodeCoordinates;

/// The share of Newton's step that is taken, since the neighbours move too.
const DAMPING: f64 = 0.7;

/// The share of its last move that a node repeats. It carries a correction further in a few passes.
pub(super) const MOMENTUM: f64 = 0.7;

/// How far below the threshold a score opens the gate in full. A steeper gate would amplify rounding.
const GATE_RAMP: f64 = 0.3;

/// Sizes that are uneven by this share start a move towards the monitor, and twice as much opens the gate in full.
const SIZE_TOLERANCE: f64 = 0.02;

/// The weight of sizes against shapes.
const MONITOR_WEIGHT: f64 = 4.0;

/// In a tangle, `2 e` is this share of the mean `S`, less the least `J`.
const TANGLE_MARGIN: f64 = 0.1;

/// The longest move of a pass, relative to the size of the node's corners.
const LONGEST_STEP: f64 = 0.25;

/// A term of `G`, of the diagonal of `H`, and of the entries `(k, k + 1)` of `H`.
type NewtonTerm<const D: usize> = [Point<f64, D>; 3];

/// A thread's work arrays, which describe one node at a time.
#[derive(Default)]
pub(super) struct NodeStar<const D: usize> {
    /// The apex and number of each corner, and which of its nodes this is.
    members: Vec<(u32, usize, CornerNode)>,
    pub corners: Vec<CornerSlopes<D>>,
    /// `M J`, if there is a monitor.
    loads: Vec<f64>,
    terms: Vec<NewtonTerm<D>>,
    /// The least quality.
    pub worst: f64,
    /// The least score.
    score: f64,
    /// The node is the apex of a corner with a collapsed edge.
    pub is_collapsed: bool,
}

impl<const D: usize> NodeStar<D> {
    pub fn make_room(&mut self, corners: usize) -> Result {
        self.clear();
        self.members.make_room(corners)?;
        self.corners.make_room(corners)?;
        self.loads.make_room(corners)?;
        self.terms.make_room(corners)
    }

    fn clear(&mut self) {
        self.members.clear();
        self.corners.clear();
        self.loads.clear();
        self.terms.clear();
    }

    pub fn gather(&mut self, setting: &RelaxSetting<D>, nodes: &NodeCoordinates<D>, node: u32) {
        self.clear();
        for copy in setting.roles.copies(node) {
            setting.stencils.with_node(copy, |apex, number, which| self.members.push((apex, number, which)));
        }
        let mut worst = f64::INFINITY;
        let mut score = f64::INFINITY;
        let mut own_sizes = Range::empty();
        self.is_collapsed = false;
        for &(apex, number, which) in &self.members {
            let Some(shape) = setting.shape(nodes, apex, number) else {
                self.is_collapsed |= which == D;
                continue;
            };
            worst = shape.quality().at_most(worst);
            score = setting.score(&shape).at_most(score);
            if which == D {
                own_sizes.include(shape.size);
            }
            self.corners.push(shape.slopes(which));
            if let Some(monitor) = setting.monitor {
                self.loads.push(monitor[setting.stencils.corner(number).cell as usize]);
            }
        }
        self.worst = worst;
        self.score = setting.size_score(own_sizes.low, own_sizes.high).at_most(score);
        if worst > 0.0 && !self.loads.is_empty() {
            self.weigh_loads(setting, nodes);
        } else {
            self.loads.clear();
        }
    }

    /// Turns each corner's monitor into its `s`.
    fn weigh_loads(&mut self, setting: &RelaxSetting<D>, nodes: &NodeCoordinates<D>) {
        let largest = self.loads.iter().fold(0.0, |most, load| load.at_least(most));
        for (load, corner) in self.loads.iter_mut().zip(&self.corners) {
            *load = *load / largest * corner.size;
        }
        if let Some(axis) = setting.options.radius.filter(|_| setting.options.volumes) {
            let members =
                self.members.iter().filter(|member| setting.shape(nodes, member.0, member.1).is_some());
            for (load, &(apex, number, _)) in self.loads.iter_mut().zip(members) {
                let ends = setting.stencils.corner(number).ends;
                let radius = |nodes: &NodeCoordinates<D>| {
                    let radii = Point(by_axis!(D, |k| nodes[axis][ends[k] as usize]));
                    (nodes[axis][apex as usize] + radii.sum()).abs()
                };
                *load *= radius(nodes) / setting.guides.reference().map_or(1.0, radius);
            }
        }
        let mean = orderless_mean(self.loads.iter().copied());
        self.loads.iter_mut().for_each(|load| *load /= mean);
    }

    /// The share of its step that the node takes, from 0 to 1.
    pub fn gate(&self, setting: &RelaxSetting<D>) -> f64 {
        let threshold = setting.options.threshold;
        let for_shape = ((threshold - self.score) / GATE_RAMP.min(threshold)).within(0.0, 1.0);
        let mut loads = Range::empty();
        self.loads.iter().for_each(|&load| loads.include(load));
        // With no loads this is NaN, and so 0.
        let for_size = ((1.0 - loads.low / loads.high) / SIZE_TOLERANCE - 1.0).within(0.0, 1.0);
        for_size.max(for_shape * setting.options.strength)
    }

    /// The node's move, given its last. It is zero if Newton's method has none.
    pub fn step(&mut self, freedom: NodeFreedom<D>, gate: f64, last: Point<f64, D>) -> Point<f64, D> {
        let [gradient, diagonal, off_diagonal] = self.derivatives();
        let hessian = by_axis!(D, |k| Point(by_axis!(D, |l| match (l + D - k) % D {
            0 => diagonal[k],
            1 => off_diagonal[k],
            _ => off_diagonal[l],
        })));
        let momentum = if self.worst > 0.0 { MOMENTUM } else { 0.0 };
        let step = freedom.project(last * momentum - solve(hessian, gradient, freedom) * DAMPING) * gate;

        let mut norm = 0.0;
        let mut row_norm = 0.0;
        for corner in &self.corners {
            norm = corner.norm.at_least(norm);
            row_norm = (corner.stiffness * corner.norm).at_least(row_norm);
        }
        let excess = dot(step, step) * row_norm / (LONGEST_STEP * LONGEST_STEP * norm);
        match excess {
            ..=1.0 => step,
            ..f64::INFINITY => step * (1.0 / excess.sqrt()),
            _ => Point::zero(),
        }
    }

    /// `G` and `H`.
    fn derivatives(&mut self) -> NewtonTerm<D> {
        let dimension = D as f64;
        // `2 e`.
        let mut margin = 0.0;
        if self.worst <= 0.0 {
            let least = self.corners.iter().fold(0.0, |least, corner| corner.size.at_most(least));
            margin =
                TANGLE_MARGIN * orderless_mean(self.corners.iter().map(|corner| corner.full_size)) - least;
        }
        for (number, corner) in self.corners.iter().enumerate() {
            let size = corner.size;
            let r = if margin > 0.0 { (size * size + margin * margin).sqrt() } else { size };
            let per_r = 1.0 / r;
            let eta = match size {
                _ if margin == 0.0 => corner.full_size * per_r,
                // `J + r` would cancel.
                ..0.0 => 2.0 * corner.full_size * (r - size) / (margin * margin),
                _ => 2.0 * corner.full_size / (size + r),
            };
            let weight = eta * eta;
            let n = corner.size_slope * per_r;
            let u = corner.norm_slope;
            let g = u * dimension - n;
            let entry = |k: usize, l: usize| 2.0 * (g[k] * g[l] - dimension * (u[k] * u[l])) + n[k] * n[l];
            let mut term = [
                g * weight,
                Point(by_axis!(D, |k| entry(k, k) + dimension * corner.stiffness)) * weight,
                Point(by_axis!(D, |k| entry(k, (k + 1) % D))) * weight,
            ];
            if let Some(&s) = self.loads.get(number) {
                let curvature = MONITOR_WEIGHT * (s + 1.0 / s);
                term[0] = term[0] + n * (MONITOR_WEIGHT * (s - 1.0 / s));
                term[1] = term[1] + Point(by_axis!(D, |k| n[k] * n[k])) * curvature;
                term[2] = term[2] + Point(by_axis!(D, |k| n[k] * n[(k + 1) % D])) * curvature;
            }
            self.terms.push(term);
        }
        orderless_sums(&self.terms)
    }
}

/// `H⁻¹ G` within the directions that a node may take; zero unless `H` is positive there.
fn solve<const D: usize>(
    hessian: Columns<D>,
    gradient: Point<f64, D>,
    freedom: NodeFreedom<D>,
) -> Point<f64, D> {
    let (scaled, divisor) = match freedom {
        NodeFreedom::Free => (times(&cofactors(&hessian), gradient), determinant(&hessian)),
        NodeFreedom::Along(tangent) => {
            (tangent * dot(tangent, gradient), dot(tangent, times(&hessian, tangent)))
        }
    };
    if divisor > 0.0 { scaled * (1.0 / divisor) } else { Point::zero() }
}
