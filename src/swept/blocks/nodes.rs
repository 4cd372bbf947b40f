//! The new nodal velocity.
//!
//! The corners of a new cell get those of its pieces by [`matching`](super::matching), and [`rebalance`] if their shares
//! are not equal. A node then mixes its corners.

use super::arrivals::{collect, tagged_donor};
use super::block::{CellBlock, NO_PIECE};
use super::gradients::joined;
use super::lanes::{GroupLanes, as_points, vectors};
use super::matching::{PieceCorner, UNMATCHED, spread};
use super::scratch::{ArrivalRow, UnmatchedScratch, VelocityScratch};
use super::table::GROUP;
use crate::base::lanes::{Mask, Real, four, lanes};
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::{Gather, Record};
use crate::geometry::point::Point;
use crate::swept::limiter::is_mass;
use crate::swept::mixing::{
    BORROWED, Mixture, OldNode, Ranges, Reservoir, rebalance, share_of, vector_range, velocity_at,
};

const NO_RANGE: Record = [f64::INFINITY; 4];

#[inline(always)]
fn as_ranges<V: Real>(record: [V; 4], is_bounded: bool) -> Ranges<V, 2> {
    let ranges = [Range { low: record[0], high: -record[2] }, Range { low: record[1], high: -record[3] }];
    if is_bounded { ranges } else { vector_range(ranges) }
}

#[inline(always)]
fn as_mixture<V>([mass, x, y, squares]: [V; 4]) -> Mixture<V, 2> {
    Mixture { mass, momentum: Point([x, y]), squares }
}

/// What arriving velocities are measured from at a node.
#[inline(always)]
fn reference<V: Real>([velocity, had_mass]: [Point<V>; 2]) -> Point<V> {
    velocity.only(had_mass.x.positive())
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

/// The old state of the dual mesh.
#[derive(Clone, Copy)]
struct OldCorners<'a> {
    arriving: Arriving<'a>,
    nodes: &'a [Record],
    ranges: &'a [Record],
    corners: &'a [Record],
    slopes: &'a [Record],
    /// The new shares.
    targets: &'a [f64],
}

/// Finds which corners feed the cells'. Returns whether any piece does not match its cell.
#[inline(always)]
fn match_corners<V: Real>(cells: &GroupLanes, arrivals: &mut [ArrivalRow]) -> bool {
    let count = cells.group.corners as u32;
    let mut is_any_unmatched = false;
    for arrival in arrivals {
        let turns = cells.block.turns.get(arrival.row).unwrap_or(&[0; GROUP]);
        for lane in (0..V::LANES).map(|lane| (cells.lane() + lane) % GROUP) {
            let donor = arrival.donor(lane);
            let is_fed = turns[lane] != UNMATCHED && arrival.share.0[lane] > 0.0;
            is_any_unmatched |= turns[lane] == UNMATCHED;
            arrival.matched.0[lane] = if is_fed { arrival.share.0[lane] } else { 0.0 };
            // What does not feed stands at the cell's own corners, and is given no share of them.
            let first = cells.block.groups[donor / GROUP].corner_row * GROUP + donor % GROUP;
            arrival.first_corners[lane] =
                if is_fed { first } else { cells.group.corner_row * GROUP + lane } as u32;
            arrival.feeders[lane] =
                if is_fed && turns[lane] > 0 { count - u32::from(turns[lane]) } else { 0 };
        }
    }
    is_any_unmatched
}

impl OldCorners<'_> {
    /// Adds what corner `k` of the cells gets from the pieces that match them.
    #[inline(always)]
    fn pour<V: Gather>(
        &self,
        cells: &GroupLanes,
        k: u32,
        arrivals: &[ArrivalRow],
        borrows: bool,
        to: &mut Reservoir<V, 2>,
    ) {
        let lane = cells.lane();
        let count = cells.group.corners as u32;
        let slopes = &self.slopes[..self.corners.len()];
        for arrival in arrivals {
            let mut feeders = [0; GROUP];
            for (corner, (first, feeder)) in
                feeders.iter_mut().zip(arrival.first_corners.iter().zip(&arrival.feeders))
            {
                let turned = feeder.wrapping_add(k);
                *corner = first.wrapping_add(GROUP as u32 * turned.min(turned.wrapping_sub(count)));
            }
            let feeders = &feeders[lane & (GROUP - V::LANES)..];
            let [u, v, share, _] = V::gather(
                #[inline(always)]
                |lane| &self.corners[feeders[lane] as usize],
            );
            let slopes = as_points(V::gather(
                #[inline(always)]
                |lane| &slopes[feeders[lane] as usize],
            ));
            let deviation = velocity_at(Point([u, v]) - to.reference, &slopes, arrival.place.lanes(lane));
            to.content.add(arrival.matched.get::<V>(lane) * share_of(share, borrows), deviation);
        }
    }

    /// Spreads the pieces that do not match one cell over its corners, into its lane of the sums.
    #[inline(always)]
    fn spread_unmatched(
        &self,
        block: &CellBlock,
        cell: usize,
        arrivals: &[ArrivalRow],
        borrows: bool,
        scratch: &mut UnmatchedScratch,
    ) {
        let rows = block.corner_rows(cell);
        let reservoirs = &mut scratch.reservoirs[..rows.len()];
        let position = |node: usize| as_points(self.arriving.positions[node])[0];
        for ((row, reservoir), corner) in rows.clone().zip(&mut *reservoirs).zip(&mut scratch.outline) {
            let node = block.tables.nodes.get(row, cell);
            reservoir.reference = reference(as_points(self.nodes[node]));
            reservoir.target = share_of(self.targets[row * GROUP + cell % GROUP], borrows);
            reservoir.content = Mixture::empty();
            *corner = position(node);
        }
        for arrival in
            arrivals.iter().filter(|arrival| arrival.share.get::<f64>(cell) > arrival.matched.get(cell))
        {
            let donor = arrival.donor(cell);
            let piece = &mut scratch.piece[..block.corner_rows(donor).len()];
            let mut range = NO_RANGE;
            for (row, corner) in block.corner_rows(donor).zip(&mut *piece) {
                let node = block.tables.nodes.get(row, donor);
                let [u, v, share, _] = self.corners[row * GROUP + donor % GROUP];
                let slopes = as_points(self.slopes[row * GROUP + donor % GROUP]);
                let velocity = velocity_at(Point([u, v]), &slopes, arrival.place.lanes(cell));
                *corner = PieceCorner { position: position(node), velocity, share: share_of(share, borrows) };
                range = joined(range, self.ranges[node]);
            }
            let bounds = self.arriving.is_bounded.then(|| as_ranges(range, true));
            spread(piece, arrival.share.get(cell), bounds, &scratch.outline[..rows.len()], reservoirs);
        }
        for (sums, Reservoir { content, .. }) in scratch.sums.iter_mut().zip(&*reservoirs) {
            for (sum, value) in
                sums.iter_mut().zip([content.mass, content.momentum.x, content.momentum.y, content.squares])
            {
                sum.set(cell, value);
            }
        }
    }
}

impl VelocityScratch {
    /// Finds the mass of each corner of the block's cells and of its first ring, and the means of what it has got.
    #[inline(never)]
    pub fn receive_corners<V: Gather>(
        &mut self,
        block: &CellBlock,
        arriving: Arriving,
        rows: &mut [ArrivalRow],
    ) {
        let old = OldCorners {
            arriving,
            nodes: self.nodes.records(),
            ranges: self.ranges.records(),
            corners: self.corners.records(),
            slopes: self.slopes.records(),
            targets: self.shares[1].numbers(),
        };
        let results = self.terms.records_mut();
        let masses = self.spans.numbers_mut();
        let Self { reservoirs, unmatched, .. } = self;
        kernel!(V, move || {
            for cells in block.vectors_to::<V>(1) {
                let (mass, arrivals) = collect::<V>(&cells, arriving.pieces, rows);
                let is_any_unmatched = match_corners::<V>(&cells, arrivals);
                let reservoirs = reservoirs.reservoirs::<V>(cells.group.corners);
                // The second round is for corners that borrow a share.
                for borrows in [false, true] {
                    for cell in (cells.cell..cells.cell + V::LANES).take_while(|_| is_any_unmatched) {
                        old.spread_unmatched(block, cell, arrivals, borrows, unmatched);
                    }
                    for (k, reservoir) in reservoirs.iter_mut().enumerate() {
                        let target = share_of(V::load(&old.targets[cells.corner(k)..]), borrows);
                        let mut corner =
                            Reservoir::new(reference(cells.points_at_node(k, old.nodes)), target);
                        if is_any_unmatched {
                            corner.content =
                                as_mixture(four!(|field| unmatched.sums[k][field].get(cells.lane())));
                        }
                        old.pour(&cells, k as u32, arrivals, borrows, &mut corner);
                        reservoir.content = corner.content;
                        reservoir.reference = corner.reference;
                        reservoir.target = target;
                    }
                    if !arriving.are_shares_equal {
                        rebalance(reservoirs, is_mass(mass), borrows);
                    }

                    let mut is_any_massless = !V::everywhere();
                    for (k, Reservoir { content, .. }) in reservoirs.iter().enumerate() {
                        let corner = cells.corner(k);
                        let is_massless = !V::load(&old.targets[corner..]).positive();
                        is_any_massless = is_any_massless | is_massless;
                        let per_share = (V::one() / content.mass).only(is_mass(content.mass));
                        let own_mass = (content.mass * mass * if borrows { BORROWED } else { 1.0 })
                            .only(is_mass(content.mass));
                        let means = content.scaled(per_share);
                        let mut record = [own_mass, means.momentum.x, means.momentum.y, means.squares];
                        if borrows {
                            let first_round = &results[corner..corner + V::LANES];
                            let kept = V::gather(
                                #[inline(always)]
                                |lane| &first_round[lane],
                            );
                            record = four!(|field| V::select(is_massless, record[field], kept[field]));
                        }
                        V::scatter(record, &mut results[corner..]);
                        record[0].store(&mut masses[corner..]);
                    }
                    if !is_any_massless.any() {
                        break;
                    }
                }
            }
        });
    }

    /// Mixes the corners at the nodes of the block's own cells.
    #[inline(never)]
    pub fn mix<V: Gather>(&mut self, block: &CellBlock, arriving: Arriving) {
        let nodes = self.nodes.records();
        let ranges = self.ranges.records();
        let corners = self.terms.records();
        let masses = self.spans.numbers();
        let [new_u, new_v] = self.new_velocity.each_mut().map(|component| component.numbers_mut());
        let heats = self.heat.numbers_mut();
        let table = &block.tables.node_corners;
        kernel!(V, move || {
            for node in vectors::<V>(block.node_ends[0]) {
                let mut mass = V::zero();
                for row in block.node_rows(node) {
                    mass =
                        mass + table.pick::<V>(row, node, masses).only(block.is_in_node_row::<V>(row, node));
                }
                let per_mass = (V::one() / mass).only(is_mass(mass));
                let mut arrivals = Mixture::empty();
                for row in block.node_rows(node) {
                    let corner = as_mixture(table.gather::<V>(row, node, corners));
                    arrivals = corner.mul_add(
                        (corner.mass * per_mass).only(block.is_in_node_row::<V>(row, node)),
                        arrivals,
                    );
                }
                let [own, own_ranges] = [&nodes[node..node + V::LANES], &ranges[node..node + V::LANES]];
                let [u, v, had_mass, _] = V::gather(
                    #[inline(always)]
                    |lane| &own[lane],
                );
                let own_ranges = V::gather(
                    #[inline(always)]
                    |lane| &own_ranges[lane],
                );
                let old = OldNode {
                    velocity: Point([u, v]),
                    ranges: as_ranges(own_ranges, arriving.is_bounded),
                    had_mass: had_mass.positive(),
                };
                let (velocity, heat) = old.mixed(
                    &arrivals,
                    is_mass(mass),
                    #[inline(always)]
                    |lanes| {
                        let found =
                            donors_ranges(block, node, lanes.bits(), arriving.pieces, [nodes, ranges]);
                        let found = V::gather(
                            #[inline(always)]
                            |lane| &found[lane],
                        );
                        as_ranges(found, arriving.is_bounded)
                    },
                );
                velocity.x.store(&mut new_u[node..]);
                velocity.y.store(&mut new_v[node..]);
                heat.store(&mut heats[node..]);
            }
        });
    }

    /// Adds the heat from their nodes to the new cells' energies, which are at every `stride` numbers.
    #[inline(never)]
    pub fn heat_cells<V: Gather>(
        &self,
        block: &CellBlock,
        density: &[f64],
        energies: &mut [f64],
        stride: usize,
    ) {
        kernel!(V, move || {
            for cells in block.vectors_to::<V>(0) {
                let mut heat = V::zero();
                for k in 0..cells.group.corners {
                    let share = share_of(V::load(&self.shares[1].numbers()[cells.corner(k)..]), false);
                    heat = share.mul_add(cells.at_node(k, self.heat.numbers()), heat);
                }
                // Adding a negative zero changes no bit.
                let heat = V::select(
                    heat.positive() & V::load(&density[cells.cell..]).positive(),
                    heat,
                    V::splat(-0.0),
                );
                for (cell, heat) in (cells.cell..).zip(&lanes(heat)[..V::LANES]) {
                    energies[cell * stride] += heat;
                }
            }
        });
    }
}

/// For the nodes from `first` that have a bit, the ranges of those that can feed them: the nodes of their cells' donors.
#[cold]
fn donors_ranges(
    block: &CellBlock,
    first: usize,
    bits: u8,
    pieces: &[Record],
    [nodes, ranges]: [&[Record]; 2],
) -> [Record; GROUP] {
    let tables = &block.tables;
    let mut found = [NO_RANGE; GROUP];
    for (node, range) in (first..).zip(&mut found).filter(|(node, _)| bits >> (node - first) & 1 == 1) {
        for cell in block.node_rows(node).map(|row| tables.node_cells.get(row, node)) {
            let arriving = block.arrival_rows(cell).map(|row| tables.arrivals.get(row, cell));
            for donor in arriving
                .filter(|&piece| piece != NO_PIECE as usize)
                .map(|piece| tagged_donor(pieces[piece][3]))
            {
                let feeders = block.corner_rows(donor).map(|row| tables.nodes.get(row, donor));
                *range = feeders
                    .filter(|&node| nodes[node][2] > 0.0)
                    .fold(*range, |range, node| joined(range, ranges[node]));
            }
        }
    }
    found
}
