//! Which corners of a new polygon get the mass that the corners of an old one have in a piece.
//!
//! Two polygons *match* if a piece can go from one to the other by a translation, as between quadrilaterals or hexagons:
//! they have as many corners, and the one's exit lies opposite the other's entry. Corner `k` then feeds corner
//! `k + turn`.
//!
//! Otherwise the piece is [`spread`] anew. Splitting its corners among the receiver's would be of first order.

use crate::base::lanes::Real;
use crate::geometry::point::Point;
use crate::swept::mixing::{Ranges, Reservoir};

/// A place on a polygon's outline: `2 k` at corner `k`, and `2 k + 1` on the edge that starts there.
#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub place: usize,
    pub corners: usize,
}

/// The turn between polygons that do not match, or that have too many corners for it to fit in a byte.
pub(super) const UNMATCHED: u8 = u8::MAX;

pub(super) fn turn(exit: Gate, entry: Gate) -> u8 {
    let count = entry.corners;
    let half_turns = (entry.place + 3 * count - exit.place % (2 * count)) % (2 * count);
    let is_match = exit.corners == count && half_turns.is_multiple_of(2) && count <= UNMATCHED.into();
    if is_match { (half_turns / 2) as u8 } else { UNMATCHED }
}

/// A corner of a piece.
#[derive(Clone, Copy, Default)]
pub(super) struct PieceCorner {
    /// Of its old node.
    pub position: Point,
    pub velocity: Point,
    pub share: f64,
}

/// Gives a piece, which is `share` of a new cell, to that cell's corners at these `positions`. With `G` the gradient of
/// velocity over the donor's corners, and means weighted by the shares on either side:
///
/// ```text
/// velocity = mean + phi G (position - mean position)
/// ```
///
/// `phi` is the largest factor up to 1 that keeps within any `bounds`. Each component has its own, or one that varies
/// only by rounding would limit the other at random. Both are then cut to need no more kinetic energy than the corners
/// had. What they had beyond that goes with them, and becomes heat.
#[inline(always)]
pub(super) fn spread(
    piece: &[PieceCorner],
    share: f64,
    bounds: Option<Ranges<f64, 2>>,
    positions: &[Point],
    corners: &mut [Reservoir<f64, 2>],
) {
    // All is measured from the piece's first corner, so that a uniform velocity stays exact.
    let first = piece[0];
    let mut mass = 0.0;
    let mut momentum = Point::zero();
    let mut squares = 0.0;
    let mut sums = [Point::zero(); 2];
    let mut twice_area = 0.0;
    let mut before = piece[piece.len() - 1];
    for (k, corner) in piece.iter().enumerate() {
        let chord = piece.get(k + 1).unwrap_or(&first).position - before.position;
        let rise = corner.velocity - first.velocity;
        mass += corner.share;
        momentum = rise.mul_add(corner.share, momentum);
        squares = rise.dot(rise).mul_add(corner.share, squares);
        sums = [chord.mul_add(rise.x, sums[0]), chord.mul_add(rise.y, sums[1])];
        twice_area = chord.y.mul_add(corner.position.x - first.position.x, twice_area);
        before = *corner;
    }
    let mean = momentum * (1.0 / mass);
    let available = (squares / mass - mean.dot(mean)).at_least(0.0);
    let gradients = sums.map(|sum| sum.outward() * (1.0 / twice_area).only(twice_area > 0.0));

    let mut targets = 0.0;
    let mut centre = Point::zero();
    for (&position, corner) in positions.iter().zip(&*corners) {
        targets += corner.target;
        centre = (position - positions[0]).mul_add(corner.target, centre);
    }
    let per_target = 1.0 / targets;
    let deviation = |position: Point| {
        let offset = (position - positions[0]) - centre * per_target;
        Point([gradients[0].dot(offset), gradients[1].dot(offset)])
    };
    let mut variances = Point::<f64>::zero();
    let mut phi = Point([1.0; 2]);
    for (&position, corner) in positions.iter().zip(&*corners) {
        let deviation = deviation(position);
        variances = by_component(deviation, deviation).mul_add(corner.target * per_target, variances);
        for (axis, range) in bounds.iter().flatten().enumerate() {
            let bound = if deviation[axis] > 0.0 { range.high } else { range.low };
            let room = ((bound - first.velocity[axis]) - mean[axis]).abs();
            if room < phi[axis] * deviation[axis].abs() {
                phi[axis] = room / deviation[axis].abs();
            }
        }
    }
    let needed = by_component(phi, phi).dot(variances);
    if available < needed {
        phi = phi * (available / needed).sqrt();
    }
    let surplus = (available - needed).at_least(0.0);

    for (&position, corner) in positions.iter().zip(corners) {
        let share = share * mass * (corner.target * per_target);
        corner.content.add(
            share,
            (first.velocity - corner.reference) + (by_component(deviation(position), phi) + mean),
        );
        corner.content.squares = surplus.mul_add(share, corner.content.squares);
    }
}

#[inline(always)]
fn by_component(one: Point, other: Point) -> Point {
    Point([one.x * other.x, one.y * other.y])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn turn_of(exit: [usize; 2], entry: [usize; 2]) -> u8 {
        let [exit, entry] = [exit, entry].map(|[place, corners]| Gate { place, corners });
        turn(exit, entry)
    }

    #[test]
    fn only_translations_match() {
        assert_eq!([turn_of([3, 4], [7, 4]), turn_of([4, 4], [0, 4]), turn_of([3, 4], [1, 4])], [0, 0, 1]);
        assert_eq!(
            [turn_of([1, 6], [7, 6]), turn_of([1, 3], [1, 3]), turn_of([11, 6], [1, 4])],
            [0, UNMATCHED, UNMATCHED]
        );
    }
}
