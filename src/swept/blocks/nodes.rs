//! Nodal velocity on polygons: the gradient at each old node, and the mixing at each new one.
//!
//! A node's gradient is Green's over the triangles that its corners span, for the cells that have mass. With `a` and
//! `b` a corner's two edges, and `du` the change of velocity along each:
//!
//! ```text
//! gradient = Σ (du_a b⊥ - du_b a⊥) / Σ a × b
//! ```
//!
//! It is exact for linear flows, and where four edges meet it is the central differences along them. Where the corners
//! span almost no area, as in the middle of a straight side of one cell, the gradient fades to zero.
//!
//! The corners of a new cell get those of its pieces by [`matching`](super::matching), and [`rebalance`] if their shares
//! are not equal. A node then mixes its corners.

use super::block::{CornerFlag, GROUP, OpenBlock};
use super::edges::LEAST_CORNER;
use super::lanes::{as_points, beside};
use super::matching::{PieceCorner, spread};
use super::scratch::{GeometryScratch, VelocityScratch};
use crate::arrays::work::WorkArrays;
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::records::Record;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::geometry::point::Point;
use crate::mesh::topology::Topology;
use crate::swept::limiter::is_mass;
use crate::swept::mixing::{
    BORROWED, Mixture, OldNode, Ranges, rebalance, share_of, vector_range, velocity_at,
};

const NO_RANGE: Record = [f64::INFINITY; 4];

#[inline(always)]
fn joined(one: Record, other: Record) -> Record {
    [one[0].at_most(other[0]), one[1].at_most(other[1]), one[2].at_most(other[2]), one[3].at_most(other[3])]
}

#[inline(always)]
fn as_ranges(record: Record, is_bounded: bool) -> Ranges<f64, 2> {
    let ranges = [Range { low: record[0], high: -record[2] }, Range { low: record[1], high: -record[3] }];
    if is_bounded { ranges } else { vector_range(ranges) }
}

#[inline(always)]
fn as_mixture([mass, x, y, squares]: Record) -> Mixture<f64, 2> {
    Mixture { mass, momentum: Point([x, y]), squares }
}

#[inline(always)]
fn as_record(Mixture { mass, momentum, squares }: Mixture<f64, 2>) -> Record {
    [mass, momentum.x, momentum.y, squares]
}

/// What arriving velocities are measured from at a node.
#[inline(always)]
fn reference([x, y, had_mass, _]: Record) -> Point {
    Point([x, y]).only(had_mass > 0.0)
}

/// What the corners of new cells are filled from.
#[derive(Clone, Copy)]
pub(super) struct Arriving<'a> {
    pub pieces: &'a [Record],
    /// Of the nodes.
    pub positions: &'a [Record],
    pub are_shares_equal: bool,
    /// See [`is_bounded`](crate::swept::mixing::is_bounded).
    pub is_bounded: bool,
}

impl VelocityScratch {
    /// Loads the corners' shares up to a ring. A corner that is repeated has half of its share each time.
    #[inline(always)]
    pub fn load_shares(
        &mut self,
        open: OpenBlock,
        ring: usize,
        topology: &Topology,
        host: Option<WorkArrays>,
    ) {
        let block = open.block;
        for (array, shares) in self.shares.iter_mut().enumerate() {
            let shares = shares.numbers_mut();
            for (first, group) in block.groups_to(ring) {
                let rows = &mut shares[group.corner_row * GROUP..][..group.corners * GROUP];
                if host.is_none() && !block.has_repeats {
                    rows.fill(1.0 / group.corners as f64);
                    continue;
                }
                let flags = &block.flags[group.corner_row..][..group.corners];
                for (lane, &cell) in block.cells[first..first + GROUP].iter().enumerate() {
                    let repeat = flags.iter().position(|flags| flags.has(CornerFlag::Repeat, lane));
                    let count = group.corners - usize::from(repeat.is_some());
                    for k in 0..group.corners {
                        let corner = k - usize::from(repeat.is_some_and(|repeat| repeat <= k));
                        let share = host.map_or(1.0 / count as f64, |host| {
                            host.load(array, topology.host_corner(cell, corner))
                        });
                        rows[k * GROUP + lane] = if repeat == Some(corner + 1) { 0.5 * share } else { share };
                    }
                }
            }
        }
    }

    /// Finds the gradient and the range at the nodes of the cells up to a ring.
    #[inline(always)]
    pub fn differentiate(
        &mut self,
        open: OpenBlock,
        ring: usize,
        geometry: &GeometryScratch,
        density: &[f64],
    ) {
        let block = open.block;
        let positions = geometry.positions.records();
        let nodes = self.nodes.records_mut();
        let cell_ranges = self.cell_ranges.records_mut();
        for (cell, range) in cell_ranges[..block.cells_to(ring + 1)].iter_mut().enumerate() {
            *range = open.corners_of(cell).fold(NO_RANGE, |range, corner| {
                let [u, v, ..] = nodes[open.node(corner)];
                joined(range, [u, v, -u, -v])
            });
        }
        let results = self.gradients.records_mut().iter_mut().zip(self.ranges.records_mut());
        for (node, (gradients, range)) in results.take(block.node_ends[ring]).enumerate() {
            let here = as_points(positions[node])[0];
            let velocity = as_points(nodes[node])[0];
            let mut sums = [Point::zero(); 2];
            let mut twice_area = 0.0;
            let mut least_cell = f64::MAX;
            let mut had_mass = false;
            *range = [velocity.x, velocity.y, -velocity.x, -velocity.y];
            for &corner in open.corners_at(node) {
                let cell = block.cell_of_corner(corner);
                if density[cell] <= 0.0 {
                    continue;
                }
                let group = &block.groups[cell / GROUP];
                let mut ends = beside(corner as usize / GROUP - group.corner_row, group.corners);
                // A triangle counts alike whether or not it repeats a node, which the outermost ghosts cannot tell.
                if block.has_repeats
                    && block.flags[corner as usize / GROUP].has(CornerFlag::Repeat, cell % GROUP)
                {
                    ends[0] = beside(ends[0], group.corners)[0];
                }
                let [before, after] = ends.map(|k| open.node((group.corner_row + k) * GROUP + cell % GROUP));
                let [a, b] = [after, before].map(|end| as_points(positions[end])[0] - here);
                let [along_a, along_b] = [after, before].map(|end| as_points(nodes[end])[0] - velocity);
                for (component, sum) in sums.iter_mut().enumerate() {
                    *sum = b.mul_add(along_a[component], a.mul_add(-along_b[component], *sum));
                }
                twice_area += a.cross(b);
                least_cell = least_cell.at_most(geometry.volumes[cell / GROUP].area.0[cell % GROUP].abs());
                had_mass = true;
                *range = joined(*range, cell_ranges[cell]);
            }
            let per_span = 1.0 / twice_area.at_least(least_cell * LEAST_CORNER);
            let scale = (twice_area * per_span * per_span).only(is_mass(twice_area));
            let [of_u, of_v] = sums.map(|sum| sum.outward() * scale);
            *gradients = [of_u.x, of_u.y, of_v.x, of_v.y];
            nodes[node][2] = f64::from(u8::from(had_mass));
        }
    }

    /// Adds up what the corners of the block's cells and of its first ring get.
    #[inline(always)]
    pub fn receive_corners(&mut self, open: OpenBlock, arriving: Arriving) {
        for cell in 0..open.block.cells_to(1) {
            let arrivals = &open.tables.arrivals[open.arrivals_of(cell)];
            let mass: f64 = arrivals.iter().map(|&piece| arriving.pieces[piece as usize][0]).sum();
            self.masses.numbers_mut()[cell] = mass.only(is_mass(mass));
            let per_mass = (1.0 / mass).only(is_mass(mass));
            let mut is_any_massless = false;
            // The second round is for corners that borrow a share.
            for borrows in [false, true] {
                let count = self.fill_reservoirs(open, cell, arriving, per_mass, borrows);
                if !arriving.are_shares_equal {
                    rebalance(&mut self.reservoirs[..count], per_mass > 0.0, borrows);
                }
                for (corner, reservoir) in open.corners_of(cell).zip(&self.reservoirs) {
                    let is_massless = self.shares[1].numbers()[corner] <= 0.0;
                    is_any_massless |= is_massless;
                    if is_massless == borrows {
                        let content =
                            if borrows { reservoir.content.scaled(BORROWED) } else { reservoir.content };
                        self.mixtures.records_mut()[corner] = as_record(content);
                    }
                }
                if !is_any_massless {
                    break;
                }
            }
        }
    }

    /// Returns the number of the cell's corners.
    #[inline(always)]
    fn fill_reservoirs(
        &mut self,
        open: OpenBlock,
        cell: usize,
        arriving: Arriving,
        per_mass: f64,
        borrows: bool,
    ) -> usize {
        let block = open.block;
        let count = block.groups[cell / GROUP].corners;
        let reservoirs = &mut self.reservoirs[..count];
        for (corner, reservoir) in open.corners_of(cell).zip(&mut *reservoirs) {
            reservoir.reference = reference(self.nodes.records()[open.node(corner)]);
            reservoir.target = share_of(self.shares[1].numbers()[corner], borrows);
            reservoir.content = Mixture::empty();
        }
        let corners = self.corners.records();
        let slopes = &self.slopes.records()[..corners.len()];
        let span = open.arrivals_of(cell);
        for (&piece, &turn) in open.tables.arrivals[span.clone()].iter().zip(&open.tables.turns[span]) {
            let [mass, x, y, _] = arriving.pieces[piece as usize];
            if mass <= 0.0 {
                continue;
            }
            let donor = block.donor_of(piece);
            let group = &block.groups[donor / GROUP];
            let first = group.corner_row * GROUP + donor % GROUP;
            let share = mass * per_mass;
            let at_corner = |k: usize, from: Point| {
                let [u, v, part, _] = corners[first + k * GROUP];
                let slopes = as_points(slopes[first + k * GROUP]);
                (velocity_at(Point([u, v]) - from, &slopes, Point([x, y])), share_of(part, borrows))
            };
            let mut to = turn as usize;
            if to < count {
                for from in 0..count {
                    let (deviation, part) = at_corner(from, reservoirs[to].reference);
                    reservoirs[to].content.add(share * part, deviation);
                    to = beside(to, count)[1];
                }
                continue;
            }
            let position = |corner: usize| as_points(arriving.positions[open.node(corner)])[0];
            let mut range = NO_RANGE;
            for (k, (corner, slot)) in open.corners_of(donor).zip(&mut self.piece_corners).enumerate() {
                let (velocity, share) = at_corner(k, Point::zero());
                *slot = PieceCorner { position: position(corner), velocity, share };
                range = joined(range, self.ranges.records()[open.node(corner)]);
            }
            open.corners_of(cell).zip(&mut self.outline).for_each(|(corner, slot)| *slot = position(corner));
            let bounds = arriving.is_bounded.then(|| as_ranges(range, true));
            spread(&self.piece_corners[..group.corners], share, bounds, &self.outline[..count], reservoirs);
        }
        count
    }

    /// Mixes the corners at the nodes of the block's own cells.
    #[inline(always)]
    pub fn mix(&mut self, open: OpenBlock, is_bounded: bool) {
        let block = open.block;
        let nodes = self.nodes.records();
        let ranges = self.ranges.records();
        let mixtures = self.mixtures.records();
        let masses = self.masses.numbers();
        for (node, result) in self.new_nodes.records_mut()[..block.node_ends[0]].iter_mut().enumerate() {
            let corners = open.corners_at(node);
            let cell_mass = |corner: u32| masses[block.cell_of_corner(corner)];
            let mass = corners
                .iter()
                .fold(0.0, |sum, &corner| mixtures[corner as usize][0].mul_add(cell_mass(corner), sum));
            let per_mass = (1.0 / mass).only(is_mass(mass));
            let arrivals = corners.iter().fold(Mixture::empty(), |sum, &corner| {
                as_mixture(mixtures[corner as usize])
                    .mul_add((cell_mass(corner) * per_mass).at_most(f64::MAX), sum)
            });
            let [u, v, had_mass, _] = nodes[node];
            let old = OldNode {
                velocity: Point([u, v]),
                ranges: as_ranges(ranges[node], is_bounded),
                had_mass: had_mass > 0.0,
            };
            let donors = || as_ranges(donors_range(open, node, nodes, ranges), is_bounded);
            let (velocity, heat) = old.mixed(&arrivals, is_mass(mass), donors);
            *result = [velocity.x, velocity.y, heat, 0.0];
        }
    }

    /// The heat per mass that a new cell gets from its nodes.
    #[inline(always)]
    pub fn heat(&self, open: OpenBlock, cell: usize) -> f64 {
        open.corners_of(cell).fold(0.0, |sum, corner| {
            share_of(self.shares[1].numbers()[corner], false)
                .mul_add(self.new_nodes.records()[open.node(corner)][2], sum)
        })
    }
}

/// The ranges of the nodes that can feed one: those of the donors of its cells.
#[cold]
fn donors_range(open: OpenBlock, node: usize, nodes: &[Record], ranges: &[Record]) -> Record {
    let cells = open.corners_at(node).iter().map(|&corner| open.block.cell_of_corner(corner));
    let pieces = cells.flat_map(|cell| &open.tables.arrivals[open.arrivals_of(cell)]);
    let corners = pieces.flat_map(|&piece| open.corners_of(open.block.donor_of(piece)));
    let feeders = corners.map(|corner| open.node(corner)).filter(|&node| nodes[node][2] > 0.0);
    feeders.fold(NO_RANGE, |range, node| joined(range, ranges[node]))
}
