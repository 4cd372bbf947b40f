//! Keeps the shape of a grid's sides while their nodes slide.
//!
//! A node that slides along a curve's old edges cuts off the old nodes that it passes:
//!
//! ```text
//!            old                 The volume between each new edge and the old ones is shared by its two nodes,
//!           ./\.                 which move along their normals until they have made it up. On a circle with
//!         ./____\.               even spacing, that puts them back on the circle.
//!      new        new
//! ```

use super::block::OwnedBlock;
use super::grid::{NodeTable, point};
use super::sides::{GridSide, Sides};
use super::sizes::place_in_input;
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction};
use crate::base::lanes::Real;
use crate::base::memory::filled;
use crate::geometry::point::Point;
use crate::mesh::boundary::Boundary;

/// A monitor that slides the nodes of a `CLOSED` side by more cells than this leaves them on the old edges.
const LONG_SLIDE: f64 = 2.0;

/// How often the edges' deficits are shared out. What is left mostly alternates from edge to edge.
const SHARINGS: usize = 4;

/// Each scaling leaves a share of a stretch's deficit that is about the turn at a node, squared.
const SCALINGS: usize = 6;

/// The most that a remap may find a wall cell compressed or diluted by what is left of its edge's deficit.
const MAX_DEFICIT: f64 = 0.01;

/// The share of the wall tolerance that a slide may use. The rest is for round-off.
const SWEEP_MARGIN: f64 = 0.999;

/// A node of the side in hand.
#[derive(Clone, Copy, Default)]
struct SlidingNode {
    /// Where the flow put it.
    carried: Point,
    /// Its place along the input's side, and the point there.
    place: f64,
    on_edge: Point,
    /// The volume that its edge to the next node cuts off.
    cut: f64,
    /// The volume that it is to make up, and the move that makes up a unit of volume.
    share: f64,
    direction: Point,
    position: Point,
}

impl SlidingNode {
    fn make_up_share(&mut self) {
        self.position = self.on_edge + self.direction * self.share;
    }
}

pub(super) struct Sliding {
    nodes: Vec<SlidingNode>,
}

/// The grid whose sides are to be kept.
#[derive(Clone, Copy)]
pub(super) struct OldSides<'a> {
    pub input: &'a NodeTable,
    pub sides: &'a Sides,
    pub block: &'a OwnedBlock,
    pub has_monitor: bool,
}

impl Sliding {
    pub fn new([nx, ny]: [usize; 2]) -> Result<Self> {
        Ok(Self { nodes: filled(nx.max(ny) + 1, SlidingNode::default())? })
    }

    /// Puts the boundary nodes of `trial` on the input's sides, with the volume of each curved stretch restored.
    /// Returns whether a remap would take the sides that were restored.
    pub fn restore(&mut self, trial: &mut NodeTable, old: OldSides, exec: &mut Exec) -> Result<bool> {
        for side in old.sides.iter() {
            let nodes = &mut self.nodes[..=side.edge_count()];
            let slide = old.project(side, trial, nodes);
            let is_new_grid = old.has_monitor && side.kind == Some(Boundary::Closed) && slide > LONG_SLIDE;
            if side.is_curved && !is_new_grid {
                for [first, last] in side.stretches().filter(|[first, last]| last - first > 1) {
                    old.restore_volume(side, &mut nodes[first..=last]);
                }
                if !old.can_remap(side, nodes) {
                    return Ok(false);
                }
                old.shift_interior(side, nodes, trial, exec)?;
            }
            for (k, node) in nodes.iter().enumerate() {
                let [p, q] = side.place(node.place);
                *trial.at_mut(side.node(k)) = [node.position.x, node.position.y, p, q];
            }
        }
        Ok(true)
    }
}

impl OldSides<'_> {
    /// Starts each node on the input's edges, so that the cuts of several passes do not add up. Returns the longest
    /// slide, in cells.
    fn project(&self, side: &GridSide, trial: &NodeTable, nodes: &mut [SlidingNode]) -> f64 {
        let mut slide = 0.0_f64;
        for (k, node) in nodes.iter_mut().enumerate() {
            let record = trial.at(side.node(k));
            node.carried = point(record);
            node.place = if side.stays(k) { k as f64 } else { place_in_input(record)[side.along()] };
            node.on_edge = point(self.input.sample(side.place(node.place)));
            node.position = node.on_edge;
            node.cut = 0.0;
            node.share = 0.0;
            slide = slide.max((node.place - k as f64).abs());
        }
        slide
    }

    /// Moves the inner nodes of a stretch so that it bounds the volume that it did in the input.
    fn restore_volume(&self, side: &GridSide, nodes: &mut [SlidingNode]) {
        let last = nodes.len() - 1;
        for k in 0..last {
            nodes[k].cut = self.cut_off(side, &nodes[k], &nodes[k + 1]);
        }
        for k in 1..last {
            nodes[k].direction = self.unit_move([k - 1, k, k + 1].map(|k| nodes[k].on_edge));
        }
        for _ in 0..SHARINGS {
            for k in 0..last {
                let deficit = self.deficit(&nodes[k], &nodes[k + 1]);
                // The ends stay, and leave their halves to their neighbours.
                nodes[k.max(1)].share += 0.5 * deficit;
                nodes[(k + 1).min(last - 1)].share += 0.5 * deficit;
            }
            nodes[1..last].iter_mut().for_each(SlidingNode::make_up_share);
        }
        // The volume is not quite linear in the moves, so those that were made are scaled to make up the rest.
        let total: f64 = nodes[1..last].iter().map(|node| node.share.abs()).sum();
        for _ in (0..SCALINGS).filter(|_| total > 0.0) {
            let deficit: f64 = nodes.windows(2).map(|ends| self.deficit(&ends[0], &ends[1])).sum();
            for node in &mut nodes[1..last] {
                node.share += deficit * (node.share.abs() / total);
                node.make_up_share();
            }
        }
    }

    /// The volume that a new edge cut off, less what the moves of its ends have made up.
    fn deficit(&self, start: &SlidingNode, end: &SlidingNode) -> f64 {
        start.cut
            - self.volume([start.on_edge, start.position, end.position])
            - self.volume([start.on_edge, end.position, end.on_edge])
    }

    /// The signed volume between a new edge and the old edges that it spans.
    fn cut_off(&self, side: &GridSide, start: &SlidingNode, end: &SlidingNode) -> f64 {
        let passed = start.place as usize + 1..end.place.ceil() as usize;
        let path = passed.map(|k| side.point(self.input, k)).chain([end.on_edge]);
        path.clone().zip(path.skip(1)).map(|(a, b)| self.volume([start.on_edge, a, b])).sum()
    }

    /// The shortest move of a node that adds a unit of volume: `g / |g|^2`, for the volume's gradient `g`.
    fn unit_move(&self, [before, node, after]: [Point; 3]) -> Point {
        let edges = (node - before) * self.mean_radius([before, node, node])
            + (after - node) * self.mean_radius([after, node, node]);
        let squared = edges.dot(edges);
        edges.outward() * (2.0 / squared).only(squared > 0.0)
    }

    /// A triangle's signed area, or in r-z its volume for a radian.
    fn volume(&self, [a, b, c]: [Point; 3]) -> f64 {
        0.5 * (b - a).cross(c - a) * self.mean_radius([a, b, c])
    }

    fn mean_radius(&self, [a, b, c]: [Point; 3]) -> f64 {
        self.block.radius.map_or(1.0, |axis| (a[axis] + b[axis] + c[axis]) / 3.0)
    }

    /// Whether no radius is negative, and no closed face sweeps too much of its cell or has too large a deficit.
    fn can_remap(&self, side: &GridSide, nodes: &[SlidingNode]) -> bool {
        let is_made_up = |k: usize| {
            let [start, end] = [&nodes[k], &nodes[k + 1]];
            let middle = ((0.5 * (start.place + end.place)) as usize).min(side.edge_count() - 1);
            let [a, b, c, d] = side.cell_corners(self.input, middle);
            let volume = (self.volume([a, b, c]) + self.volume([a, c, d])).abs() * (end.place - start.place);
            self.deficit(start, end).abs() <= MAX_DEFICIT * volume
        };
        let is_within_tolerance = |k: usize| {
            let [a, b, c, d] = side.cell_corners(self.input, k);
            let swept = (nodes[k + 1].position - side.point(self.input, k))
                .cross(nodes[k].position - side.point(self.input, k + 1));
            swept.abs() <= SWEEP_MARGIN * self.block.wall_tolerance * (c - a).cross(d - b).abs()
        };
        self.block.radius.is_none_or(|axis| nodes.iter().all(|node| node.position[axis] >= 0.0))
            && (side.kind == Some(Boundary::Open)
                || (0..side.edge_count()).all(|k| is_within_tolerance(k) && is_made_up(k)))
    }

    /// Takes each grid line along with its node on the side, since the cell there may be thinner than the shift.
    /// An inner node's share is `far^2 / (near^2 + far^2)`, for its distances from the two ends of the line.
    fn shift_interior(
        &self,
        side: &GridSide,
        nodes: &[SlidingNode],
        trial: &mut NodeTable,
        exec: &mut Exec,
    ) -> Result {
        let [nx, ny] = self.block.cells;
        let opposite = self.block.cells[side.across] - side.line;
        exec.rows(trial.rows_mut(), |j, records| {
            for i in (1..nx).filter(|_| 0 < j && j < ny) {
                let k = [i, j][side.along()];
                let [near, far] = [side.line, opposite].map(|line| {
                    let Point([x, y]) =
                        point(self.input.at(side.beside(k, line))) - point(self.input.at([i, j]));
                    x * x + y * y
                });
                let shift = (nodes[k].position - nodes[k].carried) * (far / (near + far)).only(far > 0.0);
                records[i][0] += shift.x;
                records[i][1] += shift.y;
            }
            Reduction::NONE
        })?;
        Ok(())
    }
}
