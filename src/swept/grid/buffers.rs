//! The rings that the steps of a tile share. Each struct is written by one step.

use super::ring::{PointRing, RingBuffer, Rings, Stretch, rings};
use super::schedule::Ahead;
use super::stencil::{ByPiece, MAX_PIECES, piece_step};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};
use crate::swept::unrolled::each;
use crate::tiling::rows::zeroed;

rings! {
    /// Loaded a row at a time.
    NodeRings {
        old: PointRing<D, N>,
        new: PointRing<D, N>,
        /// Of the cells.
        kinds: RingBuffer<N>,
    }
}

rings! {
    /// Each old cell, and its face at the low end of each axis.
    FaceRings {
        volume: RingBuffer<N>,
        /// `2 / volume`. Both are zero outside.
        per_half_volume: RingBuffer<N>,
        /// From the cell's first node.
        centroid: PointRing<D, N>,
        /// By axis, as in [`FaceFlows`](super::lattice::FaceFlows).
        flows: [[[RingBuffer<N>; 4]; 2]; D],
        moments: [[PointRing<D, N>; 2]; D],
        /// The volume that the cell gains through the face.
        gain: [RingBuffer<N>; D],
        /// What it would gain there but for a wall.
        blocked: [RingBuffer<N>; D],
    }
}

rings! {
    /// What the four cells around a ridge give there, by plane and by the quadrant in which the donor has the ridge.
    RidgeRings {
        /// To the cell across the ridge.
        across: [[RingBuffer<N>; 4]; D],
        /// To the cell across the face on each of the plane's axes.
        through: [[[RingBuffer<N>; 2]; 4]; D],
    }
}

rings! {
    /// The pieces of each old cell.
    PieceRings {
        masses: [RingBuffer<N>; MAX_PIECES],
        /// From the centre of mass, in coordinates where a slope is a central difference. Logical places fill only
        /// three, for the steps -1, 0 and 1.
        places: [PointRing<D, N>; MAX_PIECES],
        /// See [`Reach`](crate::swept::limiter::Reach).
        reach: PointRing<D, N>,
        /// The bounds on density.
        range: Range<RingBuffer<N>>,
        /// The volume of the pieces that the new cell gets.
        filled: RingBuffer<N>,
        /// That over the new cell's own, which differs where a wall moves.
        compression: RingBuffer<N>,
        /// Zero only if the cell neither gives nor gets.
        traffic: RingBuffer<N>,
    }
}

#[derive(bytemuck::Zeroable)]
pub(super) struct TracerRings<const D: usize, const N: usize> {
    pub old: RingBuffer<N>,
    pub slopes: PointRing<D, N>,
    pub range: Range<RingBuffer<N>>,
    pub new: RingBuffer<N>,
    pub role: TracerRole,
}

impl<const D: usize, const N: usize> Rings for TracerRings<D, N> {
    /// The profiles.
    fn mend(&mut self) {
        self.slopes.mend();
        self.range.mend();
    }
}

/// What the kernels need to know of a tracer, beside its rings.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(super) struct TracerRole {
    /// The host's next rows.
    pub input: Ahead,
    pub output: Ahead,
    /// It is an energy that pays for the slopes of velocity.
    pub pays: bool,
    pub is_by_piece: bool,
}

rings! {
    /// The profile of velocity at each node, and its pieces.
    DualRings {
        /// 1 if a cell at the node has mass.
        had_mass: RingBuffer<N>,
        /// By component.
        slopes: [PointRing<D, N>; D],
        ranges: [Range<RingBuffer<N>>; D],
        masses: [RingBuffer<N>; MAX_PIECES],
        /// For each of the steps -1, 0 and 1. With the host's shares, these and the cost are of cells.
        places: [PointRing<D, N>; 3],
        cost: RingBuffer<N>,
    }
}

rings! {
    /// What arrives at each corner of a new cell, in shares of its mass.
    CornerRings {
        cell_mass: RingBuffer<N>,
        mass: [RingBuffer<N>; 8],
        momentum: [PointRing<D, N>; 8],
        squares: [RingBuffer<N>; 8],
    }
}

rings! {
    NewNodeRings {
        velocity: PointRing<D, N>,
        heat: RingBuffer<N>,
    }
}

impl<const D: usize, const N: usize> PieceRings<D, N> {
    #[inline(always)]
    pub fn masses_at<V: Real>(&self, k: isize) -> ByPiece<V> {
        let mut masses = [V::zero(); MAX_PIECES];
        each!(pieces::<D>, |piece| masses[piece] = self.masses[piece].get(k));
        masses
    }

    #[inline(always)]
    pub fn place<V: Real>(&self, k: isize, piece: usize, is_logical: bool) -> Point<V, D> {
        let step = piece_step::<D>(piece);
        Point(by_axis!(D, |axis| self.places[if is_logical { (step[axis] + 1) as usize } else { piece }]
            [axis]
            .get(k)))
    }
}

#[derive(bytemuck::Zeroable)]
pub(super) struct GeometryRings<const D: usize, const N: usize> {
    pub nodes: NodeRings<D, N>,
    pub faces: FaceRings<D, N>,
    pub ridges: RidgeRings<D, N>,
}

#[derive(bytemuck::Zeroable)]
pub(super) struct MassRings<const D: usize, const N: usize> {
    pub density: RingBuffer<N>,
    pub pieces: PieceRings<D, N>,
    /// The mean of the internal energy, once it has paid for the slopes of velocity.
    pub paid_energy: RingBuffer<N>,
    pub new_density: RingBuffer<N>,
}

#[derive(bytemuck::Zeroable)]
pub(super) struct VelocityRings<const D: usize, const N: usize> {
    pub old: PointRing<D, N>,
    pub dual: DualRings<D, N>,
    pub new: NewNodeRings<D, N>,
}

#[derive(bytemuck::Zeroable)]
pub(super) struct ShareRings<const D: usize, const N: usize> {
    /// Old and new, by corner.
    pub shares: [[RingBuffer<N>; 8]; 2],
    pub corners: CornerRings<D, N>,
}

/// One thread's rings. All but `tracers` and `piece_values` have one element, once they have been needed.
#[derive(Default)]
pub(super) struct ThreadRings<const D: usize, const N: usize> {
    pub geometry: Vec<GeometryRings<D, N>>,
    pub mass: Vec<MassRings<D, N>>,
    pub tracers: Vec<TracerRings<D, N>>,
    /// By tracer, and then by piece.
    pub piece_values: Vec<RingBuffer<N>>,
    pub velocity: Vec<VelocityRings<D, N>>,
    pub shares: Vec<ShareRings<D, N>>,
}

/// Makes sure of at least `count` of something.
pub(super) fn provide<T: bytemuck::Zeroable>(rings: &mut Vec<T>, count: usize) -> Result {
    if rings.len() < count {
        // Growing in place would copy what nobody needs, and reserve twice as much.
        *rings = Vec::new();
    }
    zeroed(rings, count).map(drop)
}

/// Mends rings that have just been written at these positions, if they need it.
#[inline(always)]
pub(super) fn mend<const N: usize>(rings: &mut (impl Rings + ?Sized), span: Stretch) {
    if RingBuffer::<N>::is_start_among(span) {
        rings.mend();
    }
}
