//! The volumes and first moments of a polygon's pieces.
//!
//! Let a cell get `in` by one edge of a corner and give `out` by the other, each near that corner. Then
//!
//! ```text
//! path = min(2 in out / K, (7/16) min(in, out))          K = max(edge before × edge after, volume / 16)
//! ```
//!
//! goes straight from the one neighbour to the other, and is taken off both legs. In a uniform move, and below the cap,
//! that is the volume that crosses the corner. It lies at the middle of the node's move, or where many cells meet at
//! the old node.

use super::block::{CellBlock, CornerFlag};
use super::lanes::{GroupLanes, beside, put_points};
use super::scratch::{GeometryScratch, PieceRow};
use super::table::GROUP;
use crate::base::lanes::{Mask, Real, four};
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::mesh::pair::MeshPair;
use crate::swept::edge::{MovingEdge, outflow_bound};
use crate::swept::setting::{LEAST_KEPT, LEAST_VOLUME, SubStep};
use crate::swept::survey::{Motion, StepFaults, least_volume};
use crate::swept::unrolled::each;

/// The most of a leg that one path may take. Two paths share each leg.
const PATH_CAP: f64 = 7.0 / 16.0;

/// A corner that is flat, or reflex, counts as spanning this share of its cell.
pub(super) const LEAST_CORNER: f64 = 1.0 / 16.0;

/// A polygon's moments about its first corner, as they are added up.
struct Fan<V> {
    first: Point<V>,
    last: Point<V>,
    radius: Option<V>,
    area: V,
    volume: V,
    moment: Point<V>,
}

impl<V: Real> Fan<V> {
    #[inline(always)]
    fn new(first: Point<V>, revolved: bool) -> Self {
        let radius = if revolved { Some(first.x) } else { None };
        Self { first, last: Point::zero(), radius, area: V::zero(), volume: V::zero(), moment: Point::zero() }
    }

    #[inline(always)]
    fn add(&mut self, corner: Point<V>) {
        let next = corner - self.first;
        let twice_area = self.last.cross(next);
        let triangle = Moments::triangle(twice_area, [Point::zero(), self.last, next], self.radius);
        self.area = twice_area.mul_add(V::splat(0.5), self.area);
        self.volume = self.volume + triangle.volume;
        self.moment = self.moment + triangle.first;
        self.last = next;
    }
}

impl GeometryScratch {
    /// Loads the positions of some nodes at the start and the end of a sub-step.
    #[inline(never)]
    pub fn load_nodes(&mut self, meshes: &MeshPair, nodes: &[u32], step: SubStep) {
        let [old, new] = [meshes.old_mesh().nodes, meshes.new_mesh().nodes];
        let count = old.x.len();
        let arrays = [&old.x[..count], &old.y[..count], &new.x[..count], &new.y[..count]];
        let records = &mut self.positions.records_mut()[..nodes.len()];
        for (record, &node) in records.iter_mut().zip(nodes) {
            *record = four!(|field| arrays[field][node as usize]);
        }
        for record in records.iter_mut().take_while(|_| step.count > 1) {
            for axis in 0..2 {
                [record[axis], record[axis + 2]] = step.between(record[axis], record[axis + 2]);
            }
        }
    }

    /// How far a block's own cells move, or else the first whose volume is not positive and whether that is its old one.
    #[inline(never)]
    pub fn scan<V: Gather>(&self, block: &CellBlock, revolved: bool) -> Result<Motion, (usize, bool)> {
        let positions = self.positions.records();
        let mut motion = Motion::Still;
        let mut fault = None;
        kernel!(V, || {
            for cells in block.vectors_to::<V>(0) {
                let count = cells.group.corners;
                let first = cells.points_at_node::<V>(0, positions);
                let mut fans = [Fan::new(first[0], revolved), Fan::new(first[1], revolved)];
                let mut start = first;
                let mut outflow = V::zero();
                let mut radius = V::zero();
                let mut reach = [Point::zero(), Point::zero()];
                let mut is_still = V::everywhere();
                for k in 1..count + 1 {
                    let end = if k == count { first } else { cells.points_at_node(k, positions) };
                    each!(ends, |time| {
                        fans[time].add(end[time]);
                        reach[time] = fans[time].last.abs().at_least(reach[time]);
                    });
                    outflow = outflow + outflow_bound([start[0], end[0]], [start[1], end[1]]);
                    radius = end[0].x.at_least(end[1].x).at_least(radius);
                    is_still = is_still & end[0].equals(end[1]);
                    start = end;
                }
                if !is_still.all() {
                    let outflow = outflow * 0.25 * if revolved { radius } else { V::one() };
                    motion = Motion::of(outflow, fans[0].volume).max(motion);
                }
                // The first bad cell is reported at any vector width, whichever of its volumes is bad.
                let was_bad = (!least_volume(first[0], reach[0], revolved).le(fans[0].volume)).bits();
                let bad = was_bad | (!least_volume(first[1], reach[1], revolved).le(fans[1].volume)).bits();
                if bad != 0 && fault.is_none() {
                    let lane = bad.trailing_zeros();
                    fault = Some((cells.cell + lane as usize, was_bad >> lane & 1 == 1));
                }
            }
        });
        fault.map_or(Ok(motion), Err)
    }

    /// Measures the cells up to a ring, and finds what their edges sweep and the paths through them.
    #[inline(never)]
    pub fn sweep_edges<V: Gather>(&mut self, block: &CellBlock, ring: usize, revolved: bool) {
        kernel!(V, || {
            for cells in block.vectors_to::<V>(ring) {
                self.sweep_cells::<V>(cells, revolved);
            }
        });
    }

    #[inline(always)]
    fn sweep_cells<V: Gather>(&mut self, cells: GroupLanes, revolved: bool) {
        let positions = self.positions.records();
        let lane = cells.lane();
        let count = cells.group.corners;
        let edges = &mut self.edges[cells.group.corner_row..][..count];
        let corners = &mut self.corners[..count];
        let first = cells.points_at_node::<V>(0, positions);
        let mut fan = Fan::new(first[0], revolved);
        let [mut gain, mut blocked, mut inflow] = [V::zero(), V::zero(), V::zero()];
        let mut start = first;
        for (k, (row, corner)) in edges.iter_mut().zip(&mut *corners).enumerate() {
            let end = if k + 1 == count { first } else { cells.points_at_node(k + 1, positions) };
            let edge = MovingEdge::new([start[0], end[0]], [start[1], end[1]], revolved);
            let [mut out, mut into] = edge.outflows();
            let mut net = (into.volumes[0] - out.volumes[0]) + (into.volumes[1] - out.volumes[1]);
            let is_inner = cells.has::<V>(k, CornerFlag::Inner);
            if !is_inner.all() {
                let is_open = cells.has::<V>(k, CornerFlag::Open);
                let passes = is_inner | is_open;
                blocked = blocked + net.only(!passes & edge.rounding(start[0]).lt(net.abs()));
                inflow = inflow + (into.volumes[0] + into.volumes[1]).only(is_open);
                net = net.only(passes);
                out.moment = out.moment.only(passes);
                each!(ends, |end| {
                    out.volumes[end] = out.volumes[end].only(passes);
                    into.volumes[end] = into.volumes[end].only(is_inner);
                });
            }
            each!(ends, |at| {
                let k = if at == 0 { k } else { beside(k, count)[1] };
                if cells.bits::<V>(k, CornerFlag::ManyCells) != 0 {
                    let [old, new] = [start, end][at];
                    let half = out.volumes[at].only(cells.has::<V>(k, CornerFlag::ManyCells)) * 0.5;
                    out.moment = (new - old).mul_add(half, out.moment);
                }
                row.volumes[at].set(lane, out.volumes[at]);
                corner.paths[at].set(lane, into.volumes[at]);
            });
            row.moment.set_lanes(lane, out.moment);
            corner.neighbour.set_lanes(lane, end[0] - start[0]);
            gain = gain + net;
            if k + 1 < count {
                fan.add(end[0]);
            }
            start = end;
        }

        let per_volume = V::one() / fan.volume;
        put_points(self.centroids.records_mut(), cells.cell, [fan.moment * per_volume, first[0]]);
        let volumes = &mut self.volumes[cells.cell / GROUP];
        volumes.volume.set(lane, fan.volume);
        volumes.area.set(lane, fan.area);
        volumes.gain.set(lane, gain);
        volumes.blocked.set(lane, blocked);
        volumes.inflow.set(lane, inflow);

        // In r-z a corner's area counts at the cell's mean radius.
        let radius = if revolved { fan.volume / fan.area } else { V::one() };
        for k in 0..count {
            // The edge that ends at the corner has its end there, and the next its start.
            let legs = [k, beside(k, count)[0]];
            let span = corners[legs[1]].neighbour.lanes::<V>(lane).cross(corners[k].neighbour.lanes(lane));
            let per_half_span = V::splat(2.0) / (span * radius).at_least(fan.volume * LEAST_CORNER);
            let has_paths = cells.has::<V>(k, CornerFlag::HasPaths);
            each!(ends, |at| {
                let into: V = corners[legs[at]].paths[at].get(lane);
                let out: V = edges[legs[1 - at]].volumes[1 - at].get(lane);
                let path = (into * per_half_span * out).at_most(into.at_most(out) * PATH_CAP).only(has_paths);
                edges[legs[1 - at]].volumes[1 - at].set(lane, out - path);
                path.store(&mut self.paths[at].numbers_mut()[cells.corner(legs[at])..]);
            });
        }
    }

    /// Fills the corners' paths, from those through the neighbours.
    #[inline(always)]
    pub fn take_paths<V: Gather>(&mut self, cells: &GroupLanes, k: usize) {
        let is_inner = cells.has::<V>(k, CornerFlag::Inner);
        each!(ends, |at| {
            let path: V =
                cells.block.tables.twins.pick(cells.row(k), cells.lane(), self.paths[1 - at].numbers());
            self.corners[k].paths[at].set(cells.lane(), path.only(is_inner));
        });
    }

    /// Fills the pieces with their volumes and their moments about the centroid, once the corners have their paths
    /// and places. Returns the volume that the cells give away. The kept piece has no moment yet.
    #[inline(always)]
    pub fn cut<V: Gather>(&mut self, cells: &GroupLanes, count: usize) -> V {
        let lane = cells.lane();
        let edges = &self.edges[cells.group.corner_row..][..count];
        let corners = &self.corners[..count];
        let pieces = &mut self.pieces[..cells.group.piece_count()];
        let mut given = V::zero();
        let mut put = |piece: &mut PieceRow, volume: V, moment: Point<V>| {
            piece.amount.set(lane, volume);
            piece.place.set_lanes(lane, moment);
            given = given + volume;
        };
        for k in 0..count {
            let [before, after] = beside(k, count);
            let mut volumes = [V::zero(), V::zero()];
            let mut moment = edges[k].moment.lanes::<V>(lane);
            each!(ends, |at| {
                let [corner, other_edge] = [[k, before], [after, after]][at];
                let joining: V = corners[other_edge].paths[1 - at].get(lane);
                volumes[at] = (edges[k].volumes[at].get::<V>(lane) - corners[k].paths[at].get(lane))
                    + joining.only(cells.has::<V>(corner, CornerFlag::ThreeCells));
                moment = corners[corner].path_place.lanes(lane).mul_add(volumes[at], moment);
            });
            put(&mut pieces[1 + k], volumes[0] + volumes[1], moment);
        }
        for direction in 0..cells.group.paths {
            for k in 0..count {
                let paths: [V; 2] =
                    [corners[k].paths[0].get(lane), corners[beside(k, count)[0]].paths[1].get(lane)];
                let is_of_four = cells.has::<V>(k, CornerFlag::FourCells);
                let volume = match direction {
                    0 => paths[0] + paths[1].only(is_of_four),
                    _ => paths[1].only(!is_of_four),
                };
                let volume = volume.only(!cells.has::<V>(k, CornerFlag::ThreeCells));
                put(
                    &mut pieces[1 + count * (1 + direction) + k],
                    volume,
                    corners[k].path_place.lanes(lane) * volume,
                );
            }
        }
        pieces[0].amount.set(lane, self.volumes[cells.cell / GROUP].volume.get::<V>(lane) - given);
        given
    }

    /// Reports those of a block's own cells that break the step limit, of those whose pieces are all known.
    #[inline(never)]
    pub fn check_kept<V: Gather>(
        &mut self,
        block: &CellBlock,
        is_known: &dyn Fn(u32) -> bool,
        faults: &StepFaults,
    ) {
        kernel!(V, || {
            for cells in block.vectors_to::<V>(0) {
                for k in 0..cells.group.corners {
                    self.take_paths::<V>(&cells, k);
                }
                self.cut::<V>(&cells, cells.group.corners);
                let kept: V = self.pieces[0].amount.get(cells.lane());
                let volume: V = self.volumes[cells.cell / GROUP].volume.get(cells.lane());
                let failures = [!(volume * LEAST_KEPT).le(kept), !V::splat(LEAST_VOLUME).le(volume)];
                for (lanes, is_collapsed) in
                    failures.into_iter().zip([false, true]).filter(|(lanes, _)| lanes.any())
                {
                    let numbers = (0..V::LANES).filter(|lane| lanes.bits() >> lane & 1 == 1);
                    let failed = numbers.map(|lane| block.cells[cells.cell + lane]);
                    failed.filter(|&cell| is_known(cell)).for_each(|cell| faults.report(cell, is_collapsed));
                }
            }
        });
    }
}
