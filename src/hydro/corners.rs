//! A cell seen as its corners, each with a share of the cell's mass and a velocity.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;

/// A corner before or after the remap.
#[derive(Clone, Copy)]
pub(crate) struct Sample<V> {
    pub position: Point<V>,
    /// Of the cell's mass.
    pub share: V,
    pub velocity: Point<V>,
}

#[derive(Clone, Copy)]
pub(crate) struct Corner<V> {
    pub old: Sample<V>,
    pub new: Sample<V>,
}

impl<V: Real> Corner<V> {
    #[inline(always)]
    pub fn zero() -> Self {
        let sample = Sample { position: Point::zero(), share: V::zero(), velocity: Point::zero() };
        Self { old: sample, new: sample }
    }
}

/// The numbers of the corners before and after corner `k`.
#[inline(always)]
fn beside(k: usize, count: usize) -> [usize; 2] {
    [if k == 0 { count - 1 } else { k - 1 }, if k + 1 == count { 0 } else { k + 1 }]
}

/// The range of each component of some velocities.
#[derive(Clone, Copy)]
pub(crate) struct Span<V> {
    pub x: Range<V>,
    pub y: Range<V>,
}

impl<V: Real> Span<V> {
    #[inline(always)]
    pub fn between(low: Point<V>, high: Point<V>) -> Self {
        Self { x: Range { low: low.x, high: high.x }, y: Range { low: low.y, high: high.y } }
    }

    #[inline(always)]
    pub fn of(velocity: Point<V>) -> Self {
        Self::between(velocity, velocity)
    }

    #[inline(always)]
    pub fn empty() -> Self {
        Self { x: Range::empty(), y: Range::empty() }
    }

    #[inline(always)]
    pub fn low(&self) -> Point<V> {
        Point([self.x.low, self.y.low])
    }

    #[inline(always)]
    pub fn high(&self) -> Point<V> {
        Point([self.x.high, self.y.high])
    }

    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self { x: self.x.join(other.x), y: self.y.join(other.y) }
    }

    /// Empty where the mask does not hold.
    #[inline(always)]
    pub fn only(self, mask: V::Mask) -> Self {
        Self {
            x: Range::select(mask, self.x, Range::empty()),
            y: Range::select(mask, self.y, Range::empty()),
        }
    }

    #[inline(always)]
    pub fn clamp(&self, velocity: Point<V>) -> Point<V> {
        Point([velocity.x.within(self.x.low, self.x.high), velocity.y.within(self.y.low, self.y.high)])
    }
}

/// The gradients of both components of a velocity.
#[derive(Clone, Copy)]
pub(crate) struct Gradient<V>(pub [Point<V>; 2]);

impl<V: Real> Gradient<V> {
    #[inline(always)]
    pub fn rise(&self, offset: Point<V>) -> Point<V> {
        Point([self.0[0].dot(offset), self.0[1].dot(offset)])
    }
}

/// What the old corners of a cell add up to.
pub(crate) struct Summary<V> {
    /// Weighted by mass, and exact if the corners agree.
    pub mean: Point<V>,
    pub span: Span<V>,
    /// Exact for a linear velocity, and zero in a flat cell.
    pub gradient: Gradient<V>,
    /// How far the cell's edges move, in cells: about the share of its contents that is exchanged.
    pub travel: V,
}

impl<V: Real> Summary<V> {
    #[inline(always)]
    pub fn of(corners: &[Corner<V>], solid: V::Mask) -> Self {
        let first = corners[0].old;
        let (mut excess, mut span, mut sums) = (Point::zero(), Span::of(first.velocity), [Point::zero(); 2]);
        let (mut twice_area, mut swept) = (V::zero(), V::zero());
        for (k, Corner { old, new }) in corners.iter().enumerate() {
            let [before, after] = beside(k, corners.len());
            let (before, after) = (corners[before].old.position, corners[after].old.position);
            let moved = new.position - old.position;
            swept =
                swept + (moved.cross(after - old.position).abs() + moved.cross(before - old.position).abs());
            if k > 0 {
                let (rise, normal) = (old.velocity - first.velocity, (after - before).outward());
                excess = rise.mul_add(old.share, excess);
                span = span.join(Span::of(old.velocity));
                sums = [normal.mul_add(rise.x, sums[0]), normal.mul_add(rise.y, sums[1])];
                twice_area = normal.x.mul_add(old.position.x - first.position.x, twice_area);
            }
        }
        let per_area = (V::one() / twice_area).only(solid & twice_area.positive());
        Self {
            mean: span.clamp(first.velocity + excess),
            span,
            gradient: Gradient([sums[0] * per_area, sums[1] * per_area]),
            travel: swept * per_area * 0.5,
        }
    }
}

/// The new cell's volume.
#[inline(always)]
pub(crate) fn volume<V: Real>(corners: &[Corner<V>], revolved: bool) -> V {
    let (origin, mut total) = (corners[0].new.position, V::zero());
    for k in 2..corners.len() {
        let triangle =
            [Point::zero(), corners[k - 1].new.position - origin, corners[k].new.position - origin];
        total = total + Moments::polygon(&triangle, revolved.then_some(origin.x)).volume;
    }
    total
}

/// The volume of a corner's sub-cell, which joins it, the middles of its edges and the mean of all corners.
#[inline(always)]
fn subcell_volume<V: Real>([before, here, after]: [Point<V>; 3], to_centre: Point<V>, revolved: bool) -> V {
    let half = V::splat(0.5);
    let outline = [Point::zero(), (after - here) * half, to_centre, (before - here) * half];
    Moments::polygon(&outline, revolved.then_some(here.x)).volume
}

/// Gives each new corner its sub-cell's share of the volume, plus `kept` times what it had above that.
#[inline(always)]
pub(crate) fn share_by_volume<V: Real>(corners: &mut [Corner<V>], kept: V, revolved: bool) {
    let (count, first) = (corners.len(), corners[0]);
    let (equal, mut centres) = (V::splat(1.0 / count as f64), [Point::zero(); 2]);
    for Corner { old, new } in &*corners {
        centres[0] = (old.position - first.old.position).mul_add(equal, centres[0]);
        centres[1] = (new.position - first.new.position).mul_add(equal, centres[1]);
    }
    // The new velocity is not known yet, so its place holds the old and the new sub-cell's volume.
    let mut whole = Point::zero();
    for k in 0..count {
        let [before, after] = beside(k, count);
        let (a, b, c) = (corners[before], corners[k], corners[after]);
        let old = [a.old.position, b.old.position, c.old.position];
        let new = [a.new.position, b.new.position, c.new.position];
        corners[k].new.velocity = Point([
            subcell_volume(old, centres[0] - (old[1] - first.old.position), revolved).at_least(V::zero()),
            subcell_volume(new, centres[1] - (new[1] - first.new.position), revolved).at_least(V::zero()),
        ]);
        whole = whole + corners[k].new.velocity;
    }
    let mut total = V::zero();
    for Corner { old, new } in &mut *corners {
        let [was, is] = [new.velocity.x / whole.x, new.velocity.y / whole.y];
        new.share = (is + ((old.share - was) * kept).only(kept.positive())).at_least(V::zero());
        total = total + new.share;
    }
    for Corner { new, .. } in corners {
        new.share = V::select(total.positive(), new.share / total, equal);
    }
}
