//! The fast route: the nine pieces into which a slightly moved grid cuts one old cell.
//!
//! This is the geometry of Dukowicz and Baumgardner, "Incremental remapping as a transport/advection
//! algorithm", J. Comput. Phys. 160 (2000), for any convex quadrilaterals and with no table of cases.
//!
//! Twelve new edges can enter the cell: its own four, and two *spokes* leaving each of its new corners.
//! Each is cut down to the part inside the cell. Joining that part to the old corner or edge that it came
//! from gives a signed *share*, which passes from the new cell on one side of the edge to the one on the
//! other. So the pieces add up to the cell however the cuts are rounded.
//!
//! A piece is right if [`super::route`] passed the new cell that it lands in, and meaningless otherwise.

use crate::base::lanes::{Mask, Real};
use crate::mesh::moments::Moments;
use crate::mesh::point::Point;

/// An old cell and the new grid around it. Arrays are by corner.
pub(crate) struct MovingCell<V> {
    /// The old corners, from the origin of the moments.
    pub corners: [Point<V>; 4],
    /// The old edge that leaves each corner.
    pub edges: [Point<V>; 4],
    /// New corner minus old corner.
    pub moves: [Point<V>; 4],
    /// The new edge that leaves each corner.
    pub new_edges: [Point<V>; 4],
    /// The new edge that carries the leaving one on backward from each corner.
    pub back_spokes: [Point<V>; 4],
    /// The new edge that carries the arriving one on forward from each corner.
    pub fore_spokes: [Point<V>; 4],
    pub radius: Option<V>,
}

/// The parts of a cell that change hands.
pub(crate) struct Departures<V> {
    /// What lands in each neighbour, in the order of [`crate::mesh::grid::AROUND`].
    pub pieces: [Moments<V>; 8],
    /// Their sum. The rest of the cell stays.
    pub total: Moments<V>,
}

/// A range of the parameter along a new edge.
#[derive(Clone, Copy)]
struct Span<V> {
    from: V,
    to: V,
}

/// What is known at one corner. A depth is how far the new corner is inside an old edge's line, times
/// that edge's length.
#[derive(Clone, Copy)]
struct Corner<V> {
    arriving_depth: V,
    leaving_depth: V,
    /// How much of the leaving and of the arriving new edge lies outside the line across its end.
    leaving_lost: V,
    arriving_lost: V,
    back_share: Moments<V>,
    fore_share: Moments<V>,
}

impl<V: Real> MovingCell<V> {
    #[inline(always)]
    pub fn departures(&self) -> Departures<V> {
        let [a, b, c, d] = [self.corner(0), self.corner(1), self.corner(2), self.corner(3)];
        let edges = [self.edge(0, &a, &b), self.edge(1, &b, &c), self.edge(2, &c, &d), self.edge(3, &d, &a)];
        Departures {
            pieces: [
                a.back_share + a.fore_share,
                edges[0] - (a.fore_share + b.back_share),
                b.back_share + b.fore_share,
                edges[1] - (b.fore_share + c.back_share),
                c.back_share + c.fore_share,
                edges[2] - (c.fore_share + d.back_share),
                d.back_share + d.fore_share,
                edges[3] - (d.fore_share + a.back_share),
            ],
            total: (edges[0] + edges[2]) + (edges[1] + edges[3]),
        }
    }

    #[inline(always)]
    fn corner(&self, k: usize) -> Corner<V> {
        let (arriving, leaving, moved) = (self.edges[(k + 3) % 4], self.edges[k], self.moves[k]);
        let (back, fore) = (self.back_spokes[k], self.fore_spokes[k]);
        let (arriving_depth, leaving_depth) = (arriving.cross(moved), leaving.cross(moved));

        // A line through the corner is crossed by the spoke if the new corner is inside it, and otherwise
        // by the cell's own new edge, so one quotient serves both.
        let (inside_arriving, inside_leaving) = (arriving_depth.positive(), leaving_depth.positive());
        let over_arriving = Point::select(inside_arriving, back, self.new_edges[k]);
        let over_leaving = Point::select(inside_leaving, fore, -self.new_edges[(k + 3) % 4]);
        let to_arriving = arriving_depth / over_arriving.cross(arriving);
        let to_leaving = leaving_depth / over_leaving.cross(leaving);

        let back_span = Span { from: V::zero(), to: to_arriving };
        let fore_span = Span { from: V::zero(), to: to_leaving };
        let back_span = back_span.inside(inside_arriving, leaving_depth, leaving.cross(back));
        let fore_span = fore_span.inside(inside_leaving, arriving_depth, arriving.cross(fore));
        Corner {
            arriving_depth,
            leaving_depth,
            leaving_lost: to_arriving.only(arriving_depth.lt(V::zero())),
            arriving_lost: to_leaving.only(leaving_depth.lt(V::zero())),
            back_share: self.spoke_share(k, back, back_span, moved.cross(back)),
            fore_share: self.spoke_share(k, fore, fore_span, fore.cross(moved)),
        }
    }

    /// The triangle between corner `k` and a span of a spoke; `sweep` is twice its area for the whole spoke.
    #[inline(always)]
    fn spoke_share(
        &self,
        k: usize,
        spoke: Point<V>,
        span: Option<(Span<V>, V::Mask)>,
        sweep: V,
    ) -> Moments<V> {
        let Some((Span { from, to }, live)) = span else { return Moments::zero() };
        let (start, spoke) = (self.corners[k] + self.moves[k], spoke.only(live));
        let corners = [self.corners[k], spoke.mul_add(from, start), spoke.mul_add(to, start)];
        Moments::triangle(((to - from) * sweep).only(live), corners, self.radius)
    }

    /// The quadrilateral between old edge `k` and the part of new edge `k` that is inside the cell.
    #[inline(always)]
    fn edge(&self, k: usize, start: &Corner<V>, end: &Corner<V>) -> Moments<V> {
        let (depth, rise) = (start.leaving_depth, end.arriving_depth - start.leaving_depth);
        let between_ends = Span { from: start.leaving_lost, to: V::one() - end.arriving_lost };
        let enters = depth.positive() | end.arriving_depth.positive();
        let Some((Span { from, to }, live)) = between_ends.inside(enters, depth, rise) else {
            return Moments::zero();
        };
        let (a, b, along) = (self.corners[k], self.corners[(k + 1) % 4], self.new_edges[k]);
        let (p, q) = (along.mul_add(from, a + self.moves[k]), along.mul_add(to, a + self.moves[k]));
        Moments::triangle(rise.mul_add(to, depth).only(live), [a, b, q], self.radius)
            + Moments::triangle((to - from) * along.cross(self.moves[k]), [a, q, p], self.radius)
    }
}

impl<V: Real> Span<V> {
    /// The part where `depth + t * rise` is positive, and the `live` lanes that have such a part; the
    /// others get an empty span. `None` if no lane has, which in smooth motion is the usual case.
    #[inline(always)]
    fn inside(self, live: V::Mask, depth: V, rise: V) -> Option<(Self, V::Mask)> {
        let (first, last) = (rise.mul_add(self.from, depth), rise.mul_add(self.to, depth));
        let live = live & (first.positive() | last.positive());
        if !live.any() {
            return None;
        }
        let (starts_outside, ends_outside) = (first.lt(V::zero()), last.lt(V::zero()));
        let Self { mut from, mut to } = self;
        if (live & (starts_outside | ends_outside)).any() {
            let crossing = -depth / rise;
            (from, to) = (V::select(starts_outside, crossing, from), V::select(ends_outside, crossing, to));
        }
        Some((Self { from: from.only(live), to: to.only(live) }, live))
    }
}
