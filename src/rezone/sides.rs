//! The four sides of a grid, and which of their nodes stay: those of a fixed side, pinned nodes, corners, and those on
//! a curve whose cells are too thin for it.
//!
//! Between two nodes that stay is a *stretch*, straight or smoothly curved, along which the others slide.

use std::f64::consts::FRAC_PI_6;

use super::block::OwnedBlock;
use super::grid::{NodeTable, corners, point, points};
use super::guides::Guides;
use super::table::Table;
use crate::base::error::{Result, fail};
use crate::base::memory::filled;
use crate::geometry::point::Point;
use crate::mesh::boundary::Boundary;

/// A turn of more than this is a corner, and one of less than that is not: it may come from coordinates that were
/// stored to few digits. In radians.
const SHARP_TURN: f64 = FRAC_PI_6;
const SLIGHT_TURN: f64 = 1e-3;

/// Beside a smooth curve's inflection, the curvature at a node is up to three times that at two of its neighbours.
const CURVATURE_RATIO: f64 = 4.0;

/// The most of a cell that a sliding edge may be able to cut off. A deeper sliver would reach the next layer of
/// cells, which a remap does not make up for.
const DEEPEST_CUT: f64 = 0.25;

/// The share of a coordinate that the host's arithmetic may have lost.
const COORDINATE_NOISE: f64 = 8.0 * f64::EPSILON;

/// One side. Its nodes are counted by `k`, from the low end.
pub(super) struct GridSide {
    /// The axis that the side closes, and 0 for its low end or 1 for its high end.
    pub across: usize,
    pub end: usize,
    /// The side's index along that axis.
    pub line: usize,
    /// None if the side is fixed.
    pub kind: Option<Boundary>,
    /// Some node that slides is not in line with its neighbours.
    pub is_curved: bool,
    stays: Vec<bool>,
}

impl GridSide {
    /// The axis that the side runs along.
    pub fn along(&self) -> usize {
        1 - self.across
    }

    pub fn edge_count(&self) -> usize {
        self.stays.len() - 1
    }

    pub fn node(&self, k: usize) -> [usize; 2] {
        self.beside(k, self.line)
    }

    /// The indices of the node or cell that is level with `k`, and at `line` across the side.
    pub fn beside(&self, k: usize, line: usize) -> [usize; 2] {
        if self.across == 0 { [line, k] } else { [k, line] }
    }

    /// The place that is `along` cells from the side's low end.
    pub fn place(&self, along: f64) -> [f64; 2] {
        let mut place = [self.line as f64; 2];
        place[self.along()] = along;
        place
    }

    /// The corners of the cell at the edge from `k` to `k + 1`.
    pub fn cell_corners(&self, grid: &NodeTable, k: usize) -> [Point; 4] {
        let [i, j] = self.cell(k);
        points(corners::<f64>(grid, i, j))
    }

    /// The cell of the edge from `k` to `k + 1`.
    pub fn cell(&self, k: usize) -> [usize; 2] {
        self.beside(k, self.line - self.end)
    }

    pub fn point(&self, grid: &NodeTable, k: usize) -> Point {
        point(grid.at(self.node(k)))
    }

    pub fn stays(&self, k: usize) -> bool {
        self.stays[k]
    }

    pub fn is_fixed(&self) -> bool {
        !self.stays.contains(&false)
    }

    /// Whether the side is fixed, or has a node that stays between its ends.
    pub fn is_held(&self) -> bool {
        self.kind.is_none() || self.stays[1..self.edge_count()].contains(&true)
    }

    /// The first and the last node of each stretch.
    pub fn stretches(&self) -> impl Iterator<Item = [usize; 2]> {
        let staying = (0..self.stays.len()).filter(|&k| self.stays[k]);
        staying.clone().zip(staying.skip(1)).map(|(first, last)| [first, last])
    }

    /// Marks the inner nodes that cannot slide, and finds whether the rest are in line. `bends` is scratch.
    fn find_bends(&mut self, grid: &NodeTable, bends: &mut [Bend]) {
        let bends = &mut bends[..self.edge_count() - 1];
        for (k, bend) in (1..).zip(&mut *bends) {
            *bend = Bend::at([k - 1, k, k + 1].map(|k| self.point(grid, k)));
        }
        for (number, bend) in bends.iter().enumerate() {
            let k = number + 1;
            if bend.turn != 0.0 {
                self.stays[k] |= is_corner(bends, number) || self.is_too_thin(grid, k, bend.turn);
                self.is_curved |= !self.stays[k];
            }
        }
    }

    /// An edge of length h that slides halfway past node `k` cuts off an area of `turn h^2 / 8`.
    fn is_too_thin(&self, grid: &NodeTable, k: usize, turn: f64) -> bool {
        (k - 1..=k).any(|k| {
            let edge = self.point(grid, k + 1) - self.point(grid, k);
            let [a, b, c, d] = self.cell_corners(grid, k);
            turn.abs() * edge.dot(edge) / 8.0 > DEEPEST_CUT * 0.5 * (c - a).cross(d - b).abs()
        })
    }
}

pub(super) struct Sides {
    all: [GridSide; 4],
    bends: Vec<Bend>,
}

impl Sides {
    pub fn new(cells: [usize; 2]) -> Result<Self> {
        let side = |across: usize, end: usize| {
            let stays = filled(cells[1 - across] + 1, true)?;
            Ok(GridSide { across, end, line: end * cells[across], kind: None, is_curved: false, stays })
        };
        Ok(Self {
            all: [side(0, 0)?, side(1, 0)?, side(0, 1)?, side(1, 1)?],
            bends: filled(cells[0].max(cells[1]), Bend::NONE)?,
        })
    }

    /// Finds the nodes of `grid` that stay.
    pub fn survey(&mut self, grid: &NodeTable, block: &OwnedBlock, guides: &Guides) -> Result {
        check_pins(block, guides)?;
        for side in &mut self.all {
            side.kind = block.sliding[side.across][side.end];
            side.is_curved = false;
            for k in 1..side.edge_count() {
                side.stays[k] = side.kind.is_none() || guides.is_pinned(block.node_number(side.node(k)));
            }
            if side.kind.is_some() {
                side.find_bends(grid, &mut self.bends);
            }
        }
        Ok(())
    }

    pub fn iter(&self) -> impl Iterator<Item = &GridSide> {
        self.all.iter()
    }

    /// Zeroes the first `fields` numbers in the record of every node that stays.
    pub fn hold(&self, table: &mut Table<2>, fields: usize) {
        for side in self.iter() {
            for k in (0..=side.edge_count()).filter(|&k| side.stays(k)) {
                table.at_mut(side.node(k))[..fields].fill(0.0);
            }
        }
    }
}

/// Refuses a pinned node inside the block, which a flow from a direct solver cannot go round.
fn check_pins(block: &OwnedBlock, guides: &Guides) -> Result {
    let [nx, ny] = block.cells;
    if !guides.has_pins() {
        return Ok(());
    }
    for j in 1..ny {
        if let Some(i) = (1..nx).find(|&i| guides.is_pinned(block.node_number([i, j]))) {
            let [i, j] = block.label(i, j);
            fail!(
                Unsupported,
                "node ({i}, {j}) is pinned, but rezone can hold only nodes on the grid's sides; \
                 use relax, or leave it out of set_rezone_pinned"
            );
        }
    }
    Ok(())
}

/// How a side turns at a node.
#[derive(Clone, Copy)]
struct Bend {
    /// In radians; zero within round-off.
    turn: f64,
    /// The turn over the mean length of the two edges, which on a circle does not depend on the spacing.
    curvature: f64,
}

impl Bend {
    const NONE: Self = Self { turn: 0.0, curvature: 0.0 };

    fn at([before, node, after]: [Point; 3]) -> Self {
        let noise = COORDINATE_NOISE * node.abs().greatest();
        let edges = [node - before, after - node];
        let lengths = edges.map(|edge| edge.dot(edge).sqrt());
        match lengths.map(|length| length > noise) {
            [true, true] => {}
            [false, false] => return Self::NONE,
            // Where a side collapses to a point, it ends.
            _ => return Self { turn: f64::INFINITY, curvature: 0.0 },
        }
        let turn = edges[0].cross(edges[1]).atan2(edges[0].dot(edges[1]));
        if turn.abs() <= noise / lengths[0] + noise / lengths[1] {
            return Self::NONE;
        }
        Self { turn, curvature: 2.0 * turn / (lengths[0] + lengths[1]) }
    }
}

/// A corner is a sharp turn, or one that the curvature around it does not account for.
fn is_corner(bends: &[Bend], number: usize) -> bool {
    let Bend { turn, curvature } = bends[number];
    if !(SLIGHT_TURN..=SHARP_TURN).contains(&turn.abs()) {
        return turn.abs() > SHARP_TURN;
    }
    let neighbour = |step: isize| bends.get(number.wrapping_add_signed(step)).map(|bend| bend.curvature);

    // A kink in a curve, or a tooth: the curvature is well above or below that on both sides.
    let is_spike = neighbour(-1).zip(neighbour(1)).is_some_and(|(before, after)| {
        let margin = 0.5 * before.abs().max(after.abs());
        curvature > before.max(after) + margin || curvature < before.min(after) - margin
    });

    // The end of a straight run: half the nodes nearby hardly turn.
    let nearby = [-2, -1, 1, 2].into_iter().filter_map(neighbour);
    let flatter = nearby.clone().filter(|other| CURVATURE_RATIO * other.abs() < curvature.abs());
    is_spike || 2 * flatter.count() >= nearby.count()
}
