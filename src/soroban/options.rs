//! The choices that a host makes.

/// Which derivatives the nodes hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// `fx` and `fy`. Advection is second order in 2D, and third order on a single line.
    TypeM,
    /// `fx`, `fy` and `fxy`. Advection is third order.
    TypeC,
}

/// The equation that advection solves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// `df/dt + u . grad f = 0`: values ride with the flow.
    Advective,
    /// `df/dt + div (u f) = 0`: a density, which rises where the flow converges. Its total is kept only
    /// to truncation error.
    Conservation,
}

/// What a point outside every grid gets.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Outside {
    /// The value at the main grid's edge, reached by moving in `x` and then in `y`.
    #[default]
    Nearest,
    /// This value, with zero derivatives.
    Value(f64),
    /// Nothing: the call fails, and names the point.
    Refuse,
}

/// How the monitor along a gap between two lines becomes the one figure that sets the gap's width.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum LineRule {
    /// Its greatest value, so that lines gather as closely at a short feature as at a long one.
    #[default]
    Maximum,
    /// Its mean over the nodes.
    Mean,
    /// Lines stay where they are, which keeps a curved outline exactly.
    Fixed,
}
