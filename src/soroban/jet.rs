//! A value with its derivatives, and the rules of calculus for them.

/// A value and its derivatives at one point.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Sample {
    /// The value.
    pub f: f64,
    /// Its derivative across the lines; zero on a single line.
    pub fx: f64,
    /// Its derivative along the lines.
    pub fy: f64,
    /// The mixed derivative; zero with Type-M and on a single line.
    pub fxy: f64,
}

impl Sample {
    #[inline(always)]
    pub(super) fn is_finite(&self) -> bool {
        self.f.is_finite() & self.fx.is_finite() & self.fy.is_finite() & self.fxy.is_finite()
    }

    /// The product rule.
    #[inline(always)]
    pub(super) fn times(self, other: Self) -> Self {
        Self {
            f: self.f * other.f,
            fx: self.fx * other.f + self.f * other.fx,
            fy: self.fy * other.f + self.f * other.fy,
            fxy: self.fxy * other.f + self.fx * other.fy + self.fy * other.fx + self.f * other.fxy,
        }
    }
}

/// A [`Sample`] with the other second derivatives, which a change of coordinates mixes into `fxy`.
#[derive(Clone, Copy, Default)]
pub(super) struct Jet {
    pub f: f64,
    pub fx: f64,
    pub fy: f64,
    pub fxx: f64,
    pub fxy: f64,
    pub fyy: f64,
}

impl Jet {
    #[inline(always)]
    pub fn sample(self) -> Sample {
        Sample { f: self.f, fx: self.fx, fy: self.fy, fxy: self.fxy }
    }

    /// The chain rule: this function of `x` and `y`, where they are functions of two other coordinates.
    #[inline(always)]
    pub fn through(self, [x, y]: [Sample; 2]) -> Sample {
        let bending =
            self.fxx * x.fx * x.fy + self.fxy * (x.fx * y.fy + x.fy * y.fx) + self.fyy * y.fx * y.fy;
        Sample {
            f: self.f,
            fx: self.fx * x.fx + self.fy * y.fx,
            fy: self.fx * x.fy + self.fy * y.fy,
            fxy: bending + self.fx * x.fxy + self.fy * y.fxy,
        }
    }
}
