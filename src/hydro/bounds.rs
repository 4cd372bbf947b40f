//! The old velocities that the corners of a new cell must keep within.

use super::corners::{Corner, Span, Summary};
use super::staggered::{CARRIED_SPAN, OLD_SPAN, Work};
use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::base::memory::TryGrow;
use crate::base::range::Range;
use crate::cell_loop::cells::Cells;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;
use crate::reconstruct::velocity::{reflection, vector_phi};

/// How the velocity at corners is limited.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limiting {
    None,
    /// Each component keeps within a range.
    Components,
    /// A deviation goes no further its own way than the old velocities in the cell and beside it.
    Vector,
}

impl Work<'_> {
    /// Notes where an old cell's velocities lie: as a span, or in the planes of both spans as a mean and covariance.
    #[inline(always)]
    pub fn record<V: Real>(
        &self,
        cells: &Cells,
        corners: &[Corner<V>],
        summary: &Summary<V>,
        has_mass: V::Mask,
    ) {
        if self.limiting == Limiting::Vector {
            let mut spread = Symmetric::zero();
            for Corner { old, .. } in corners {
                let deviation = old.velocity - summary.mean;
                spread = spread.plus_outer(deviation * old.share, deviation);
            }
            cells.set_pair(
                &self.cells,
                OLD_SPAN,
                Point::select(has_mass, summary.mean, Point::NOWHERE.splat()),
            );
            cells.set_pair(&self.cells, OLD_SPAN + 2, Point([spread.entry(0, 0), spread.entry(0, 1)]));
            cells.set(&self.cells, OLD_SPAN + 4, spread.entry(1, 1));
        } else {
            let span = summary.span.only(has_mass);
            cells.set_pair(&self.cells, OLD_SPAN, span.low());
            cells.set_pair(&self.cells, OLD_SPAN + 2, span.high());
        }
    }

    #[inline(always)]
    fn span<V: Real>(&self, plane: usize, cell: usize) -> Span<V> {
        Span::between(self.cells.load_pair(plane, cell), self.cells.load_pair(plane + 2, cell))
    }

    /// Joins the old spans of each hub's cells, once for all of them.
    pub fn span_hubs(&self, topology: &Topology, spans: &mut Vec<Span<f64>>) -> Result {
        spans.clear();
        topology.hub_cells().try_for_each(|cells| {
            let old_spans = cells.iter().map(|&cell| self.span(OLD_SPAN, cell as usize));
            spans.try_push(old_spans.fold(Span::empty(), Span::join))
        })
    }

    /// The range of each component. For a move of up to one cell it is that of the cell's neighbourhood;
    /// from two cells on, that which came with its contents.
    #[inline(always)]
    pub fn bounds<V: Real>(&self, meshes: &MeshPair, cells: &Cells, mean: Point<V>, travel: V) -> Span<V> {
        if self.limiting != Limiting::Components {
            return Span::between(Span::empty().high(), Span::empty().low());
        }
        let mut near = Span::of(mean).join(self.span(OLD_SPAN, cells.first as usize));
        cells.around(
            &meshes.topology,
            #[inline(always)]
            |other| near = near.join(self.span(OLD_SPAN, other)),
        );
        for &hub in meshes.topology.hubs(cells.first) {
            let span = self.hub_spans[hub as usize];
            near = near.join(Span::between(span.low().splat(), span.high().splat()));
        }
        if !self.has_long_moves {
            return near;
        }
        let far = Span::of(mean).join(self.span(CARRIED_SPAN, cells.first as usize));
        let weight = (travel - V::one()).within(V::zero(), V::one());
        Span::between(blend(near.low(), far.low(), weight), blend(near.high(), far.high(), weight))
    }

    /// The greatest product of `direction` with an old velocity less `from`, in the cell and across its edges.
    #[inline(always)]
    pub fn support<V: Real>(
        &self,
        meshes: &MeshPair,
        cells: &Cells,
        corners: &[Corner<V>],
        from: Point<V>,
        direction: Point<V>,
    ) -> V {
        let mut support = V::zero();
        for Corner { old, .. } in corners {
            support = (old.velocity - from).dot(direction).at_least(support);
        }
        support = support.only(cells.get::<V>(&self.cells, OLD_SPAN).is_number());
        cells.across(
            meshes,
            #[inline(always)]
            |other, mirror| support = self.support_in(other, mirror, from, direction).at_least(support),
        );
        support
    }

    /// A neighbour's corners are taken to lie one standard deviation from their mean, as they do in a flow
    /// along one line. One with no mass gives NaN.
    #[inline(always)]
    fn support_in<V: Real>(
        &self,
        cell: usize,
        mirror: Option<Point>,
        mut from: Point<V>,
        mut direction: Point<V>,
    ) -> V {
        if let Some(normal) = mirror {
            from = from + reflection(from, normal.splat());
            direction = direction + reflection(direction, normal.splat());
        }
        let Point([xx, xy]) = self.cells.load_pair(OLD_SPAN + 2, cell);
        let variance =
            Symmetric::new(xx, xy, self.cells.load(OLD_SPAN + 4, cell)).times(direction).dot(direction);
        (self.cells.load_pair(OLD_SPAN, cell) - from).dot_add(direction, variance.at_least(V::zero()).sqrt())
    }

    /// Scales the deviations from `mean`, which the new corners hold, as a whole.
    #[inline(always)]
    pub fn shrink_vectors<V: Real>(
        &self,
        meshes: &MeshPair,
        cells: &Cells,
        mean: Point<V>,
        corners: &mut [Corner<V>],
    ) {
        let (mut greatest, mut factor) = (V::zero(), V::one());
        for Corner { new, .. } in &*corners {
            greatest = new.velocity.dot(new.velocity).at_least(greatest);
        }
        for Corner { new, .. } in &*corners {
            factor =
                vector_phi(new.velocity, self.support(meshes, cells, corners, mean, new.velocity), greatest)
                    .at_most(factor);
        }
        for Corner { new, .. } in corners {
            new.velocity = new.velocity * factor;
        }
    }
}

/// Exactly `near` for no weight, and never outside the two.
#[inline(always)]
fn blend<V: Real>(near: Point<V>, far: Point<V>, weight: V) -> Point<V> {
    let between = Span::of(near).join(Span::of(far)).clamp((far - near).mul_add(weight, near));
    Point::select(weight.positive(), between, near)
}

/// Scales each component of the deviations so that no corner leaves `bounds`.
#[inline(always)]
pub(super) fn shrink_to<V: Real>(bounds: &Span<V>, mean: Point<V>, corners: &mut [Corner<V>]) {
    #[inline(always)]
    fn factor<V: Real>(bounds: Range<V>, mean: V, extrema: Range<V>) -> V {
        // No swing gives infinity or NaN, and so 1.
        let up = (bounds.high - mean) / extrema.high.abs();
        ((mean - bounds.low) / extrema.low.abs()).at_most(up.at_most(V::one()))
    }
    let mut extrema = Span::of(Point::zero());
    for Corner { new, .. } in &*corners {
        extrema = extrema.join(Span::of(new.velocity));
    }
    let reached = Span::between(mean + extrema.low(), mean + extrema.high());
    let fits = bounds.clamp(reached.low()).equals(reached.low())
        & bounds.clamp(reached.high()).equals(reached.high());
    // Most cells fit, and division is slow.
    if fits.all() {
        return;
    }
    let factors = Point([factor(bounds.x, mean.x, extrema.x), factor(bounds.y, mean.y, extrema.y)]);
    for Corner { new, .. } in corners {
        let shrunk = Point([new.velocity.x * factors.x, new.velocity.y * factors.y]);
        new.velocity = Point::select(fits, new.velocity, shrunk);
    }
}
