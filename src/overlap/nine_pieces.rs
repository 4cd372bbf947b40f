//! The fast route: the nine pieces into which a slightly moved grid of quadrilaterals cuts one old cell.
//!
//! This is the geometry of Dukowicz and Baumgardner, "Incremental remapping as a transport/advection
//! algorithm", J. Comput. Phys. 160 (2000), for any convex quadrilaterals and with no table of cases.
//!
//! The old cell has the corners `c0` to `c3`, which move to `p0` to `p3`. Twelve new edges can enter it: the four of
//! its own new cell, and at each new corner two *spokes*, which continue those edges. All nine pieces show when every
//! corner moves inward. Each is numbered by the new cell that it lands in, as in [`crate::mesh::grid::AROUND`]:
//!
//! ```text
//!              the pieces                                the terms along edge 0
//!
//!   c3 +------+------------+------+ c2
//!      |  6   |     5      |  4   |                backward spoke                 forward spoke
//!      +------p3----------p2------+                  +-------p0------------------p1-------+
//!      |      |            |      |                  | B0  / |                    | \  F1 |
//!      |  7   |   stays    |  3   |                  |   /   | forward   backward |   \   |
//!      |      |            |      |                  | /  F0 | spoke        spoke | B1  \ |
//!      +------p0----------p1------+               c0 +-------+--------------------+-------+ c1
//!      |  0   |     1      |  2   |
//!   c0 +------+------------+------+ c1                  E0 is the quadrilateral c0 c1 p1 p0
//! ```
//!
//! Each of the twelve edges is cut down to the part inside the old cell. Joining that part to the old corner or edge
//! that it came from gives a signed region, or *term*: the triangles `B[k]` and `F[k]` for the backward and the
//! forward spoke at corner `k`, and the quadrilateral `E[k]` for edge `k`. The moments of the pieces are then
//!
//! ```text
//! piece 2k      = B[k] + F[k]                 past corner k
//! piece 2k + 1  = E[k] - F[k] - B[k + 1]      across edge k
//! what stays    = cell - Σ E[k]
//! ```
//!
//! Each term is added once and subtracted once, so the pieces add up to the cell however the cuts are rounded.
//!
//! Cutting needs only cross products. Let `e` be an old edge at a corner that moves by `m`, and `p + t s` a new edge
//! from the new corner. Then
//!
//! ```text
//! depth(t) = e × m + t (e × s)                positive inside the line of e
//! t        = (e × m) / (s × e)                where the new edge crosses that line
//! ```
//!
//! A piece is right if [`super::quad_route`] passed the new cell that it lands in, and meaningless otherwise.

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
    /// The new edge that continues the leaving one backward from each corner.
    pub backward_spokes: [Point<V>; 4],
    /// The new edge that continues the arriving one forward from each corner.
    pub forward_spokes: [Point<V>; 4],
    pub radius: Option<V>,
}

/// The moments of a term or a piece. `None` if it is empty in every lane, as most are when the motion is smooth.
pub(crate) type SparseMoments<V> = Option<Moments<V>>;

#[inline(always)]
fn plus<V: Real>(one: SparseMoments<V>, other: SparseMoments<V>) -> SparseMoments<V> {
    match (one, other) {
        (Some(one), Some(other)) => Some(one + other),
        (term, None) | (None, term) => term,
    }
}

#[inline(always)]
fn minus<V: Real>(one: SparseMoments<V>, other: SparseMoments<V>) -> SparseMoments<V> {
    let Some(other) = other else { return one };
    Some(one.unwrap_or(Moments::zero()) - other)
}

/// A range of the parameter `t` along a new edge.
#[derive(Clone, Copy)]
struct Span<V> {
    from: V,
    to: V,
}

/// Where a new corner lies relative to the two old edges at its old position: the one that arrives there, and the one
/// that leaves. Each depth is `e × m`.
#[derive(Clone, Copy)]
struct MovedCorner<V> {
    arriving_depth: V,
    leaving_depth: V,
    /// The `t` at which a new edge from this corner crosses each of those lines.
    to_arriving: V,
    to_leaving: V,
}

impl<V: Real> MovingCell<V> {
    /// Hands over pieces 0 to 7 in order, and returns their sum, `Σ E[k]`.
    ///
    /// Each piece is handed over as soon as it is known, so that few terms are in registers at once.
    #[inline(always)]
    pub fn cut(&self, mut hand_over: impl FnMut(usize, SparseMoments<V>)) -> Moments<V> {
        let [a, b, c, d] = four!(|k| self.corner(k));
        let corners = [a, b, c, d, a];
        let first_backward = self.backward_term(0, &a);
        let mut backward = first_backward;
        let mut total = Moments::zero();
        four!(|k| {
            let forward = self.forward_term(k, &corners[k]);
            hand_over(2 * k, plus(backward, forward));
            let edge = self.edge_term(k, &corners[k], &corners[k + 1]);
            backward = if k == 3 { first_backward } else { self.backward_term(k + 1, &corners[k + 1]) };
            hand_over(2 * k + 1, minus(minus(edge, forward), backward));
            if let Some(edge) = edge {
                total = total + edge;
            }
        });
        total
    }

    #[inline(always)]
    fn corner(&self, k: usize) -> MovedCorner<V> {
        let arriving = self.edges[(k + 3) % 4];
        let leaving = self.edges[k];
        let arriving_depth = arriving.cross(self.moves[k]);
        let leaving_depth = leaving.cross(self.moves[k]);

        // A line through the corner is crossed by the spoke if the new corner is inside it, and otherwise
        // by the cell's own new edge, so one quotient serves both.
        let over_arriving =
            Point::select(arriving_depth.positive(), self.backward_spokes[k], self.new_edges[k]);
        let over_leaving =
            Point::select(leaving_depth.positive(), self.forward_spokes[k], -self.new_edges[(k + 3) % 4]);
        MovedCorner {
            arriving_depth,
            leaving_depth,
            to_arriving: arriving_depth / over_arriving.cross(arriving),
            to_leaving: leaving_depth / over_leaving.cross(leaving),
        }
    }

    /// `B[k]`. The backward spoke runs as far as the line of the arriving edge, and must be inside that of the
    /// leaving one.
    #[inline(always)]
    fn backward_term(&self, k: usize, corner: &MovedCorner<V>) -> SparseMoments<V> {
        let spoke = self.backward_spokes[k];
        let span = Span { from: V::zero(), to: corner.to_arriving };
        let rise = self.edges[k].cross(spoke);
        let span = span.inside(corner.arriving_depth.positive(), corner.leaving_depth, rise);
        self.spoke_term(k, spoke, span, self.moves[k].cross(spoke))
    }

    /// `F[k]`. As for the backward spoke, with the two edges exchanged.
    #[inline(always)]
    fn forward_term(&self, k: usize, corner: &MovedCorner<V>) -> SparseMoments<V> {
        let spoke = self.forward_spokes[k];
        let span = Span { from: V::zero(), to: corner.to_leaving };
        let rise = self.edges[(k + 3) % 4].cross(spoke);
        let span = span.inside(corner.leaving_depth.positive(), corner.arriving_depth, rise);
        self.spoke_term(k, spoke, span, spoke.cross(self.moves[k]))
    }

    /// The triangle between old corner `k` and a span of a spoke. `twice_area` is for the whole spoke.
    #[inline(always)]
    fn spoke_term(
        &self,
        k: usize,
        spoke: Point<V>,
        span: Option<(Span<V>, V::Mask)>,
        twice_area: V,
    ) -> SparseMoments<V> {
        let (Span { from, to }, live) = span?;
        let start = self.corners[k] + self.moves[k];
        let spoke = spoke.only(live);
        let corners = [self.corners[k], spoke.mul_add(from, start), spoke.mul_add(to, start)];
        Some(Moments::triangle(((to - from) * twice_area).only(live), corners, self.radius))
    }

    /// `E[k]`: the quadrilateral between old edge `k`, from `a` to `b`, and the part of new edge `k` that is inside
    /// the cell, from `p` to `q`.
    #[inline(always)]
    fn edge_term(&self, k: usize, start: &MovedCorner<V>, end: &MovedCorner<V>) -> SparseMoments<V> {
        let depth = start.leaving_depth;
        let rise = end.arriving_depth - start.leaving_depth;
        let between_ends = Span {
            from: start.to_arriving.only(start.arriving_depth.lt(V::zero())),
            to: V::one() - end.to_leaving.only(end.leaving_depth.lt(V::zero())),
        };
        let enters = depth.positive() | end.arriving_depth.positive();
        let (Span { from, to }, live) = between_ends.inside(enters, depth, rise)?;
        let a = self.corners[k];
        let b = self.corners[(k + 1) % 4];
        let along = self.new_edges[k];
        let p = along.mul_add(from, a + self.moves[k]);
        let q = along.mul_add(to, a + self.moves[k]);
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
        let first = rise.mul_add(self.from, depth);
        let last = rise.mul_add(self.to, depth);
        let live = live & (first.positive() | last.positive());
        if !live.any() {
            return None;
        }
        let starts_outside = first.lt(V::zero());
        let ends_outside = last.lt(V::zero());
        let Self { mut from, mut to } = self;
        if (live & (starts_outside | ends_outside)).any() {
            let crossing = -depth / rise;
            from = V::select(starts_outside, crossing, from);
            to = V::select(ends_outside, crossing, to);
        }
        Some((Self { from: from.only(live), to: to.only(live) }, live))
    }
}
