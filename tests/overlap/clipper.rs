//! Polygon overlaps in exact integer arithmetic. It shares no code or method with the library.
//!
//! Every coordinate is an integer multiple of one power of two. Points and lines are homogeneous triples of
//! such integers, so every side test is exact. Only the finished triangles of an overlap are rounded.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

use crate::common::mesh::{Mesh, Point};

/// The point `(x / w, y / w)` with `w > 0`, or the line whose dot product with points on its left is positive.
type Triple = [IBig; 3];

/// A convex polygon, anticlockwise: each corner with the line of the edge that leaves it.
type Convex = Vec<(Triple, Triple)>;

/// The line through two points, or the point on two lines.
fn cross(a: &Triple, b: &Triple) -> Triple {
    [(1, 2), (2, 0), (0, 1)].map(|(k, l)| &a[k] * &b[l] - &a[l] * &b[k])
}

fn dot(a: &Triple, b: &Triple) -> IBig {
    &a[0] * &b[0] + &a[1] * &b[1] + &a[2] * &b[2]
}

fn turn(a: &Triple, b: &Triple, c: &Triple) -> IBig {
    dot(&cross(a, b), c)
}

/// `numerator / denominator * 2^exponent`, rounded.
fn quotient(numerator: IBig, denominator: &IBig, exponent: i32) -> f64 {
    let bits = |value: &IBig| value.unsigned_abs().bit_len();
    let shift = (bits(denominator) + 80).saturating_sub(bits(&numerator));
    ((numerator << shift) / denominator).to_f64().value() * 2f64.powi(exponent - shift as i32)
}

/// A normal number as an integer and a power of two.
fn split(value: f64) -> (i64, i32) {
    let bits = value.to_bits() as i64;
    ((bits & ((1 << 52) - 1) | 1 << 52) * value.signum() as i64, (bits >> 52 & 0x7ff) as i32 - 1075)
}

/// Rounded corners, taken from some origin, and the area, which was rounded on its own.
pub struct Triangle {
    pub corners: [Point; 3],
    pub area: f64,
}

/// A cell, cut into convex parts. One with no area has none.
pub struct Cell {
    first_corner: Triple,
    parts: Vec<Convex>,
    /// Coordinates are in units of two to this power.
    exponent: i32,
}

/// The cells of two meshes, in the same units.
pub fn cells(meshes: [&Mesh; 2]) -> [Vec<Cell>; 2] {
    let coordinates = meshes.iter().flat_map(|mesh| mesh.x.iter().chain(&mesh.y));
    let exponent = coordinates.filter(|&&value| value != 0.0).map(|&value| split(value).1).min().unwrap();
    let integer = |value: f64| match split(value) {
        _ if value == 0.0 => IBig::ZERO,
        (mantissa, own) => IBig::from(mantissa) << (own - exponent) as usize,
    };
    let cell = |corners: Vec<Point>| {
        let corners: Vec<_> = corners.into_iter().map(|[x, y]| [integer(x), integer(y), IBig::ONE]).collect();
        Cell { first_corner: corners[0].clone(), parts: convex_parts(corners), exponent }
    };
    meshes.map(|mesh| (0..mesh.cells.len()).map(|number| cell(mesh.corners(number))).collect())
}

/// Cuts ears off a simple polygon until the rest is convex.
fn convex_parts(mut corners: Vec<Triple>) -> Vec<Convex> {
    let area: IBig = corners.windows(2).map(|pair| turn(&corners[0], &pair[0], &pair[1])).sum();
    if area.is_zero() {
        return Vec::new();
    } else if area < IBig::ZERO {
        corners.reverse();
    }
    let with_lines = |corners: &[Triple]| -> Convex {
        corners.iter().zip(corners.iter().cycle().skip(1)).map(|(a, b)| (a.clone(), cross(a, b))).collect()
    };
    let mut parts = Vec::new();
    loop {
        let count = corners.len();
        let ear = |k: usize| [k + count - 1, k, k + 1].map(|k| corners[k % count].clone());
        let turns: Vec<_> = (0..count).map(ear).map(|[a, b, c]| turn(&a, &b, &c)).collect();
        let is_empty = |ear: [Triple; 3]| {
            let lines = with_lines(&ear);
            corners.iter().all(|p| ear.contains(p) || lines.iter().any(|(_, line)| dot(line, p) < IBig::ZERO))
        };
        if let Some(straight) = turns.iter().position(IBig::is_zero) {
            corners.remove(straight);
        } else if turns.iter().all(|turn| *turn > IBig::ZERO) {
            parts.push(with_lines(&corners));
            return parts;
        } else {
            let tip =
                (0..count).find(|&k| turns[k] > IBig::ZERO && is_empty(ear(k))).expect("a simple polygon");
            parts.push(with_lines(&ear(tip)));
            corners.remove(tip);
        }
    }
}

/// The part of `polygon` left of `line`; empty if that has no area.
fn left_part(polygon: Convex, line: &Triple) -> Convex {
    let sides: Vec<_> = polygon.iter().map(|(corner, _)| dot(line, corner).cmp(&IBig::ZERO)).collect();
    let mut kept = Convex::new();
    if sides.iter().all(|side| side.is_le()) {
        return kept;
    }
    for (k, (corner, edge)) in polygon.into_iter().enumerate() {
        let here = sides[k];
        let next = sides[(k + 1) % sides.len()];
        if here.is_ge() {
            kept.push((corner, if here.is_eq() && next.is_lt() { line.clone() } else { edge.clone() }));
        }
        if here.is_gt() && next.is_lt() {
            kept.push((cross(&edge, line), line.clone()));
        } else if here.is_lt() && next.is_gt() {
            kept.push((cross(line, &edge), edge));
        }
    }
    kept
}

impl Cell {
    /// Triangles that tile the cell, taken from its first corner.
    pub fn whole(&self) -> Vec<Triangle> {
        self.parts.iter().flat_map(|part| self.triangles(part)).collect()
    }

    /// Triangles that tile what the two cells share, taken from this one's first corner.
    pub fn overlap(&self, other: &Self) -> Vec<Triangle> {
        let pairs = self.parts.iter().flat_map(|own| other.parts.iter().map(move |theirs| (own, theirs)));
        let shared = pairs
            .map(|(own, theirs)| theirs.iter().fold(own.clone(), |rest, (_, line)| left_part(rest, line)));
        shared.flat_map(|part| self.triangles(&part)).collect()
    }

    fn triangles(&self, part: &Convex) -> Vec<Triangle> {
        let local = |p: &Triple| {
            [0, 1].map(|k| quotient(&p[k] - &self.first_corner[k] * &p[2], &p[2], self.exponent))
        };
        let rounded: Vec<_> = part.iter().map(|(corner, _)| local(corner)).collect();
        let triangle = |k: usize| {
            let [a, b, c] = [0, k - 1, k].map(|k| &part[k].0);
            let area = quotient(turn(a, b, c), &(&a[2] * &b[2] * &c[2]), 2 * self.exponent - 1);
            Triangle { corners: [0, k - 1, k].map(|k| rounded[k]), area }
        };
        (2..part.len()).map(triangle).collect()
    }
}
