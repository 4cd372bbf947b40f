//! The CIP kernel: the cubic through two values and two slopes.

/// A position between two neighbouring knots, measured from the nearer, so that a knot gets its own data back
/// exactly.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    pub near: usize,
    pub far: usize,
    /// The position less the near knot's.
    pub offset: f64,
    /// One over the far knot's position less the near one's.
    per_width: f64,
}

impl Bracket {
    /// The position `at`, in the interval from `knots[low]` to the next knot or beyond either end of it.
    #[inline(always)]
    pub fn new(knots: &[f64], low: usize, at: f64) -> Self {
        let (from_low, from_high) = (at - knots[low], at - knots[low + 1]);
        let per_width = 1.0 / (knots[low + 1] - knots[low]);
        if -from_high < from_low {
            Self { near: low + 1, far: low, offset: from_high, per_width: -per_width }
        } else {
            Self { near: low, far: low + 1, offset: from_low, per_width }
        }
    }

    /// The same position, where the knots are numbered from `first`.
    #[inline(always)]
    pub fn numbered_from(self, first: usize) -> Self {
        Self { near: self.near + first, far: self.far + first, ..self }
    }

    #[inline(always)]
    pub fn linear(&self, near: f64, far: f64) -> f64 {
        near + self.offset * self.per_width * (far - near)
    }

    /// The value, slope and second derivative, from the value and slope at each knot.
    #[inline(always)]
    pub fn cubic(&self, [f0, g0]: [f64; 2], [f1, g1]: [f64; 2]) -> [f64; 3] {
        // Both coefficients are slopes, so no power of the width can overflow.
        let chord = (f1 - f0) * self.per_width;
        let a = (g0 - chord) + (g1 - chord);
        let b = (chord - g0) - a;
        let t = self.offset * self.per_width;
        [
            f0 + self.offset * (g0 + t * (b + t * a)),
            g0 + t * (2.0 * b + 3.0 * t * a),
            (2.0 * b + 6.0 * t * a) * self.per_width,
        ]
    }
}
