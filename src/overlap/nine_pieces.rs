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

use crate::base::lanes::{Mask, Real, four};
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;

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

/// `None` if it is empty in every lane, as most are when the motion is smooth.
pub(crate) type Share<V> = Option<Moments<V>>;

#[inline(always)]
fn plus<V: Real>(one: Share<V>, other: Share<V>) -> Share<V> {
    match (one, other) {
        (Some(one), Some(other)) => Some(one + other),
        (share, None) | (None, share) => share,
    }
}

#[inline(always)]
fn minus<V: Real>(one: Share<V>, other: Share<V>) -> Share<V> {
    let Some(other) = other else { return one };
    Some(one.unwrap_or(Moments::zero()) - other)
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
    /// How far along the new edge that crosses each of those lines it does so, from the new corner.
    to_arriving: V,
    to_leaving: V,
}

impl<V: Real> MovingCell<V> {
    /// Hands over what lands in each neighbour, with its number in [`crate::mesh::grid::AROUND`], and
    /// returns the sum. The rest of the cell stays. Going round once keeps few pieces in registers.
    #[inline(always)]
    pub fn cut(&self, mut hand_over: impl FnMut(usize, Share<V>)) -> Moments<V> {
        let [a, b, c, d] = four!(|k| self.corner(k));
        let corners = [a, b, c, d, a];
        let first_back = self.back_share(0, &a);
        let (mut back, mut total) = (first_back, Moments::zero());
        four!(|k| {
            let fore = self.fore_share(k, &corners[k]);
            hand_over(2 * k, plus(back, fore));
            let edge = self.edge(k, &corners[k], &corners[k + 1]);
            back = if k == 3 { first_back } else { self.back_share(k + 1, &corners[k + 1]) };
            hand_over(2 * k + 1, minus(minus(edge, fore), back));
            if let Some(edge) = edge {
                total = total + edge;
            }
        });
        total
    }

    #[inline(always)]
    fn corner(&self, k: usize) -> Corner<V> {
        let (arriving, leaving, moved) = (self.edges[(k + 3) % 4], self.edges[k], self.moves[k]);
        let (arriving_depth, leaving_depth) = (arriving.cross(moved), leaving.cross(moved));

        // A line through the corner is crossed by the spoke if the new corner is inside it, and otherwise
        // by the cell's own new edge, so one quotient serves both.
        let over_arriving = Point::select(arriving_depth.positive(), self.back_spokes[k], self.new_edges[k]);
        let over_leaving =
            Point::select(leaving_depth.positive(), self.fore_spokes[k], -self.new_edges[(k + 3) % 4]);
        Corner {
            arriving_depth,
            leaving_depth,
            to_arriving: arriving_depth / over_arriving.cross(arriving),
            to_leaving: leaving_depth / over_leaving.cross(leaving),
        }
    }

    #[inline(always)]
    fn back_share(&self, k: usize, corner: &Corner<V>) -> Share<V> {
        let (spoke, span) = (self.back_spokes[k], Span { from: V::zero(), to: corner.to_arriving });
        let span =
            span.inside(corner.arriving_depth.positive(), corner.leaving_depth, self.edges[k].cross(spoke));
        self.spoke_share(k, spoke, span, self.moves[k].cross(spoke))
    }

    #[inline(always)]
    fn fore_share(&self, k: usize, corner: &Corner<V>) -> Share<V> {
        let (spoke, span) = (self.fore_spokes[k], Span { from: V::zero(), to: corner.to_leaving });
        let rise = self.edges[(k + 3) % 4].cross(spoke);
        let span = span.inside(corner.leaving_depth.positive(), corner.arriving_depth, rise);
        self.spoke_share(k, spoke, span, spoke.cross(self.moves[k]))
    }

    /// The triangle between corner `k` and a span of a spoke; `sweep` is twice its area for the whole spoke.
    #[inline(always)]
    fn spoke_share(&self, k: usize, spoke: Point<V>, span: Option<(Span<V>, V::Mask)>, sweep: V) -> Share<V> {
        let (Span { from, to }, live) = span?;
        let (start, spoke) = (self.corners[k] + self.moves[k], spoke.only(live));
        let corners = [self.corners[k], spoke.mul_add(from, start), spoke.mul_add(to, start)];
        Some(Moments::triangle(((to - from) * sweep).only(live), corners, self.radius))
    }

    /// The quadrilateral between old edge `k` and the part of new edge `k` that is inside the cell.
    #[inline(always)]
    fn edge(&self, k: usize, start: &Corner<V>, end: &Corner<V>) -> Share<V> {
        let (depth, rise) = (start.leaving_depth, end.arriving_depth - start.leaving_depth);
        let between_ends = Span {
            from: start.to_arriving.only(start.arriving_depth.lt(V::zero())),
            to: V::one() - end.to_leaving.only(end.leaving_depth.lt(V::zero())),
        };
        let enters = depth.positive() | end.arriving_depth.positive();
        let (Span { from, to }, live) = between_ends.inside(enters, depth, rise)?;
        let (a, b, along) = (self.corners[k], self.corners[(k + 1) % 4], self.new_edges[k]);
        let (p, q) = (along.mul_add(from, a + self.moves[k]), along.mul_add(to, a + self.moves[k]));
        Some(
            Moments::triangle(rise.mul_add(to, depth).only(live), [a, b, q], self.radius)
                + Moments::triangle((to - from) * along.cross(self.moves[k]), [a, q, p], self.radius),
        )
    }
}

impl<V: Real> Span<V> {
    /// The part where `depth + t * rise` is positive, and the `live` lanes that have such a part; the
    /// others get an empty span. `None` if no lane has.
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
