//! What one thread keeps of the block that it is working on. All is sized for the largest block, before any starts.

use bytemuck::{Pod, Zeroable};

use super::block::{CellBlock, MAX_DEPTH};
use super::matching::PieceCorner;
use super::table::GROUP;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::range::Range;
use crate::base::simd::records::Record;
use crate::geometry::point::{Point, by_axis};
use crate::swept::mixing::Reservoir;

/// One number for each cell of a group.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct GroupRow(pub [f64; GROUP]);

impl GroupRow {
    #[inline(always)]
    pub fn get<V: Real>(&self, lane: usize) -> V {
        V::load(&self.0[lane & (GROUP - V::LANES)..])
    }

    #[inline(always)]
    pub fn set<V: Real>(&mut self, lane: usize, value: V) {
        value.store(&mut self.0[lane & (GROUP - V::LANES)..]);
    }
}

pub(super) type PointRow<const D: usize = 2> = Point<GroupRow, D>;

impl<const D: usize> PointRow<D> {
    #[inline(always)]
    pub(super) fn lanes<V: Real>(&self, lane: usize) -> Point<V, D> {
        Point(by_axis!(D, |axis| self.0[axis].get(lane)))
    }

    #[inline(always)]
    pub(super) fn set_lanes<V: Real>(&mut self, lane: usize, point: Point<V, D>) {
        for axis in 0..D {
            self.0[axis].set(lane, point[axis]);
        }
    }
}

/// Numbers that start on a cache line.
#[derive(Default)]
pub(super) struct Aligned(Vec<GroupRow>);

impl Aligned {
    pub fn provide(&mut self, len: usize) -> Result {
        provide(&mut self.0, len.div_ceil(GROUP))
    }

    pub fn provide_records(&mut self, count: usize) -> Result {
        self.provide(4 * count)
    }

    #[inline(always)]
    pub fn numbers(&self) -> &[f64] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline(always)]
    pub fn numbers_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    /// The first `count` reservoirs that the numbers make up.
    #[inline(always)]
    pub fn reservoirs<V: Real>(&mut self, count: usize) -> &mut [Reservoir<V, 2>] {
        assert!(
            count * size_of::<Reservoir<V, 2>>() <= size_of_val(&self.0[..])
                && align_of::<V>() <= align_of::<GroupRow>()
        );
        // SAFETY: the memory is large enough and aligned, and a reservoir is all vectors, for which any bits will do.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), count) }
    }

    #[inline(always)]
    pub fn records(&self) -> &[Record] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline(always)]
    pub fn records_mut(&mut self) -> &mut [Record] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

/// Makes sure of at least `len` items, and reserves no more.
pub(super) fn provide<T: Clone + Default>(items: &mut Vec<T>, len: usize) -> Result {
    if items.len() < len {
        *items = Vec::new();
        items.try_resize(len, T::default)?;
    }
    Ok(())
}

/// The most of each thing in any block, up to each ring.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockSizes {
    pub groups: [usize; MAX_DEPTH + 1],
    pub nodes: [usize; MAX_DEPTH + 1],
    pub corner_rows: [usize; MAX_DEPTH + 1],
    pub piece_rows: [usize; MAX_DEPTH + 1],
    /// Of one cell.
    pub corners: usize,
    pub pieces: usize,
    pub arrivals: usize,
    /// The tables serve nodal velocity, and so name the pieces of two rings.
    pub has_nodes: bool,
}

impl BlockSizes {
    pub fn of(blocks: &[CellBlock]) -> Self {
        let mut most = Self::default();
        let raise = |most: &mut usize, count: usize| *most = count.max(*most);
        for block in blocks {
            for ring in 0..=MAX_DEPTH {
                let next = block.groups.get(block.group_ends[ring]);
                raise(&mut most.groups[ring], block.group_ends[ring]);
                raise(&mut most.nodes[ring], block.node_ends[ring]);
                raise(&mut most.corner_rows[ring], next.map_or(block.flags.len(), |next| next.corner_row));
                raise(&mut most.piece_rows[ring], next.map_or(block.piece_rows, |next| next.piece_row));
            }
            most.has_nodes |= block.arrival_starts.len() > block.group_ends[0] + 1;
            for group in &block.groups {
                raise(&mut most.corners, group.corners);
                raise(&mut most.pieces, group.piece_count());
            }
            block
                .arrival_starts
                .windows(2)
                .for_each(|rows| raise(&mut most.arrivals, (rows[1] - rows[0]) as usize));
        }
        most
    }
}

/// What a row of edges gives away, less the paths that only pass through their cells.
#[derive(Clone, Copy, Default)]
pub(super) struct EdgeRow {
    /// Near the start and the end.
    pub volumes: [GroupRow; 2],
    pub moment: PointRow,
}

/// What the faces of a group do to its cells.
#[derive(Clone, Copy, Default)]
pub(super) struct VolumeRow {
    pub volume: GroupRow,
    /// It differs from the volume in r-z.
    pub area: GroupRow,
    /// What each gains in all, and what it would gain besides but for walls.
    pub gain: GroupRow,
    pub blocked: GroupRow,
    /// What it gets through open faces.
    pub inflow: GroupRow,
}

/// One corner of the cells that are being worked on.
#[derive(Clone, Copy, Default)]
pub(super) struct CornerRow {
    /// The old node, from the centroid.
    pub position: PointRow,
    /// Where paths lie, likewise.
    pub path_place: PointRow,
    /// The paths that start along the edge from this corner, at its start and at its end.
    pub paths: [GroupRow; 2],
    /// To the centroid across that edge, and then its weight in a gradient.
    pub neighbour: PointRow,
    pub rise: GroupRow,
    /// The slope of each component of the node's velocity.
    pub slopes: [PointRow; 2],
}

/// One piece of those cells.
#[derive(Clone, Copy, Default)]
pub(super) struct PieceRow {
    /// Its volume, and then its mass.
    pub amount: GroupRow,
    /// Its first moment, and then its place.
    pub place: PointRow,
}

#[derive(Default)]
pub(super) struct GeometryScratch {
    /// By node: its old and its new position.
    pub positions: Aligned,
    /// By cell: its centroid from its first node, and that node.
    pub centroids: Aligned,
    /// By group.
    pub volumes: Vec<VolumeRow>,
    /// By row of corners.
    pub edges: Vec<EdgeRow>,
    /// By corner: the volume that enters by its edge and goes straight on, at the start and at the end.
    pub paths: [Aligned; 2],
    pub corners: Vec<CornerRow>,
    pub pieces: Vec<PieceRow>,
}

/// A new cell's density needs these of its old cell.
#[derive(Clone, Copy, Default)]
pub(super) struct DonorRow {
    pub low: GroupRow,
    pub high: GroupRow,
    /// Zero only if the cell neither gives nor gets.
    pub traffic: GroupRow,
    /// See [`Reach`](crate::swept::limiter::Reach).
    pub reach: PointRow,
    /// What it pays for the slopes of nodal velocity.
    pub cost: GroupRow,
}

/// Some quantities of a block, in [sheets](super::table::SheetLayout).
#[derive(Default)]
pub(super) struct ValueTable {
    /// By cell. They are old, and NaN where they take no part, until they become the new.
    pub values: Aligned,
    /// By node: the least and the greatest in its cells, and the same within one more ring.
    pub ranges: Range<Aligned>,
    pub wide_ranges: Range<Aligned>,
    widest: usize,
    was_wide: bool,
}

#[derive(Default)]
pub(super) struct MassScratch {
    pub density: ValueTable,
    /// By piece: its mass, its place from its donor's centre of mass, and that donor's tag.
    pub pieces: Aligned,
    /// By corner of a cell that is not boxed: the weight of the neighbour there, and its place.
    pub stencils: Aligned,
    /// By group.
    pub donors: Vec<DonorRow>,
    pub new_density: Aligned,
}

#[derive(Default)]
pub(super) struct TracerScratch {
    pub table: ValueTable,
    /// By cell: the means, the slopes along each axis, and the two bounds.
    pub profiles: Aligned,
    /// By piece, for tracers that have a value in each.
    pub piece_values: Aligned,
}

/// A row of pieces, as the cells that get them see them.
#[derive(Clone, Copy, Default)]
pub(super) struct ArrivalRow {
    /// Of the new cell's mass.
    pub share: GroupRow,
    pub place: PointRow,
    pub donors: GroupRow,
    /// For nodal velocity: that share if the piece matches the cell, and otherwise zero.
    pub matched: GroupRow,
    /// The donor's first corner, and which of its corners feeds the new cell's first.
    pub first_corners: [u32; GROUP],
    pub feeders: [u32; GROUP],
    /// In the block's table of arrivals.
    pub row: usize,
}

#[derive(Default)]
pub(super) struct VelocityScratch {
    /// By node: the velocity, and 1 if a cell at the node has mass.
    pub nodes: Aligned,
    /// By node: the gradient of each component.
    pub gradients: Aligned,
    /// By cell, and by node: the least of each component, and the greatest negated.
    pub cell_ranges: Aligned,
    pub ranges: Aligned,
    /// By corner: its term of its node's gradient. Later, what a new corner has got.
    pub terms: Aligned,
    /// By corner: twice the area that it spans. Later, a new corner's mass.
    pub spans: Aligned,
    /// By cell, where it has mass.
    pub areas: Aligned,
    /// By corner: the old and the new share.
    pub shares: [Aligned; 2],
    /// By corner: its velocity and its old share, and the slopes of each component.
    pub corners: Aligned,
    pub slopes: Aligned,
    /// By node: the new velocity, and the heat.
    pub new_velocity: [Aligned; 2],
    pub heat: Aligned,
    /// The corners of a vector of new cells.
    pub reservoirs: Aligned,
    pub unmatched: UnmatchedScratch,
}

/// For the pieces that one new cell gets from polygons that do not match it.
#[derive(Default)]
pub(super) struct UnmatchedScratch {
    pub reservoirs: Vec<Reservoir<f64, 2>>,
    pub outline: Vec<Point>,
    pub piece: Vec<PieceCorner>,
    /// By corner of a vector of cells: the fields of a [`Mixture`](crate::swept::mixing::Mixture).
    pub sums: Vec<[GroupRow; 4]>,
}

#[derive(Default)]
pub(super) struct BlockScratch {
    /// By live row of one vector of new cells.
    pub arrivals: Vec<ArrivalRow>,
    pub geometry: GeometryScratch,
    pub mass: MassScratch,
    pub tracers: TracerScratch,
    pub velocity: VelocityScratch,
}

/// What a pass needs room for.
#[derive(Clone, Copy)]
pub(super) struct PassSizes {
    /// The last ring whose pieces have masses.
    pub donors: usize,
    /// The numbers that a cell has for tracers.
    pub width: usize,
    pub is_by_piece: bool,
    pub is_wide: bool,
    pub has_nodes: bool,
}

impl ValueTable {
    /// Also for the passes before this one, which come again and find the blocks deeper.
    fn provide(&mut self, most: &BlockSizes, width: usize, is_wide: bool) -> Result {
        self.widest = width.max(self.widest);
        self.was_wide |= is_wide;
        let (width, is_wide) = (self.widest, self.was_wide);
        self.values.provide(width * GROUP * most.groups[MAX_DEPTH])?;
        for (ranges, is_wanted) in [(&mut self.ranges, true), (&mut self.wide_ranges, is_wide)] {
            let len = width * most.nodes[MAX_DEPTH] * usize::from(is_wanted);
            ranges.low.provide(len)?;
            ranges.high.provide(len)?;
        }
        Ok(())
    }
}

impl BlockScratch {
    pub fn provide_geometry(&mut self, most: &BlockSizes) -> Result {
        let geometry = &mut self.geometry;
        geometry.positions.provide_records(most.nodes[MAX_DEPTH])?;
        geometry.centroids.provide_records(GROUP * most.groups[MAX_DEPTH])?;
        provide(&mut geometry.volumes, most.groups[MAX_DEPTH])?;
        provide(&mut geometry.edges, most.corner_rows[MAX_DEPTH])?;
        geometry.paths.iter_mut().try_for_each(|paths| paths.provide(GROUP * most.corner_rows[MAX_DEPTH]))?;
        provide(&mut geometry.corners, most.corners)?;
        provide(&mut geometry.pieces, most.pieces)
    }

    pub fn provide_pass(&mut self, most: &BlockSizes, pass: PassSizes, are_all_boxed: bool) -> Result {
        let PassSizes { donors, width, .. } = pass;
        self.provide_geometry(most)?;
        let mass = &mut self.mass;
        mass.density.provide(most, 1, pass.is_wide)?;
        mass.pieces.provide_records(GROUP * most.piece_rows[if most.has_nodes { 2 } else { donors }])?;
        mass.stencils.provide_records(if are_all_boxed { 0 } else { GROUP * most.corner_rows[donors] })?;
        provide(&mut mass.donors, most.groups[donors])?;
        mass.new_density.provide(GROUP * most.groups[0])?;

        let tracers = &mut self.tracers;
        tracers.table.provide(most, width, pass.is_wide)?;
        tracers.profiles.provide(5 * width * GROUP * most.groups[1])?;
        tracers.piece_values.provide(width * GROUP * most.piece_rows[1] * usize::from(pass.is_by_piece))?;
        provide(&mut self.arrivals, most.arrivals)?;
        if !pass.has_nodes {
            return Ok(());
        }

        let velocity = &mut self.velocity;
        let [nodes, cells] = [most.nodes[MAX_DEPTH], GROUP * most.groups[MAX_DEPTH]];
        let [all_corners, corners] = [MAX_DEPTH, donors].map(|ring| GROUP * most.corner_rows[ring]);
        let [old_shares, new_shares] = &mut velocity.shares;
        let [new_u, new_v] = &mut velocity.new_velocity;
        let lengths = [
            (&mut velocity.nodes, 4 * nodes),
            (&mut velocity.gradients, 4 * nodes),
            (&mut velocity.ranges, 4 * nodes),
            (&mut velocity.cell_ranges, 4 * cells),
            (&mut velocity.terms, 4 * all_corners),
            (&mut velocity.spans, all_corners),
            (&mut velocity.areas, cells),
            (old_shares, corners),
            (new_shares, corners),
            (&mut velocity.corners, 4 * corners),
            (&mut velocity.slopes, 4 * corners),
            (new_u, nodes),
            (new_v, nodes),
            (&mut velocity.heat, nodes),
            (
                &mut velocity.reservoirs,
                most.corners * GROUP * size_of::<Reservoir<f64, 2>>() / size_of::<f64>(),
            ),
        ];
        lengths.into_iter().try_for_each(|(numbers, len)| numbers.provide(len))?;
        let unmatched = &mut velocity.unmatched;
        provide(&mut unmatched.outline, most.corners)?;
        provide(&mut unmatched.piece, most.corners)?;
        provide(&mut unmatched.sums, most.corners)?;
        unmatched.reservoirs.at_least(most.corners, || Reservoir::new(Point::zero(), 0.0)).map(drop)
    }
}
