//! Interpolation on one grid: along each of the two lines around a point, then across between them.

use super::Vector2;
use super::cubic::Bracket;
use super::grid::{Grid, round_off};
use super::jet::{Jet, Sample};
use super::options::Scheme;

/// How node data becomes a function.
#[derive(Clone, Copy)]
pub(super) struct Interpolant {
    pub scheme: Scheme,
    pub bounded: bool,
}

/// The nodes around a point.
#[derive(Clone, Copy)]
pub(super) struct PointStencil {
    /// On the nearer line.
    near: Bracket,
    /// Absent on a grid of one line.
    crossing: Option<Crossing>,
}

/// The straight path through a point from the nearer line to the farther.
#[derive(Clone, Copy)]
struct Crossing {
    lines: Bracket,
    far: Bracket,
    /// `dy/dx`. It is zero unless a level path would miss the end of a line.
    slope: f64,
}

/// The way from the edge of a grid to a point outside it.
#[derive(Clone, Copy)]
pub(super) struct Beyond {
    pub offset: Vector2,
    /// `dy/dx` of the edge that the point is above or below.
    pub edge_slope: f64,
}

impl Grid {
    /// The stencil of a point, or if it is outside by more than rounding, of the nearest point on the edge.
    #[inline(always)]
    pub(super) fn locate(&self, [x, y]: Vector2) -> (PointStencil, Option<Beyond>) {
        if self.is_one_line() {
            if self.lines[0].holds(y) {
                return (PointStencil { near: self.nodes_around(0, y), crossing: None }, None);
            }
        } else if self.across.holds(x) {
            let lines = self.lines_around(x);
            if self.lines[lines.near].holds(y) && self.lines[lines.far].holds(y) {
                let crossing = Crossing { lines, far: self.nodes_around(lines.far, y), slope: 0.0 };
                return (
                    PointStencil { near: self.nodes_around(lines.near, y), crossing: Some(crossing) },
                    None,
                );
            }
        }
        self.locate_at_edge([x, y])
    }

    #[inline(never)]
    fn locate_at_edge(&self, [x, y]: Vector2) -> (PointStencil, Option<Beyond>) {
        let excess = |by: f64, allowed: f64| if by.abs() > allowed { by } else { 0.0 };
        let beyond =
            |offset: Vector2, edge_slope| (offset != [0.0; 2]).then_some(Beyond { offset, edge_slope });
        if self.is_one_line() {
            let line = &self.lines[0];
            let on_line = y.clamp(line.low, line.high);
            let offset = [0.0, excess(y - on_line, round_off(line.low, line.high))];
            return (
                PointStencil { near: self.nodes_around(0, on_line), crossing: None },
                beyond(offset, 0.0),
            );
        }
        let x_in = x.clamp(self.across.low, self.across.high);
        let lines = self.lines_around(x_in);
        let near = &self.lines[lines.near];
        let far = &self.lines[lines.far];
        let width = self.line_x()[lines.far] - self.line_x()[lines.near];
        let y_in = y.max(lines.linear(near.low, far.low)).min(lines.linear(near.high, far.high));
        let edge_slope = if y < y_in { far.low - near.low } else { far.high - near.high } / width;
        let x_allowed = round_off(self.across.low, self.across.high);
        let y_allowed =
            round_off(near.low.min(far.low), near.high.max(far.high)) + x_allowed * edge_slope.abs();
        let offset = [excess(x - x_in, x_allowed), excess(y - y_in, y_allowed)];

        // Tilt the path as little as will bring both its ends onto the lines, so that nothing is extrapolated.
        // It need never rise more than an edge does, which bounds the effect of rounding next to a line's end.
        let share = lines.offset / width;
        let for_far = (y_in.clamp(far.low, far.high) - y_in) / (1.0 - share);
        let for_near = if share > 0.0 { (y_in - y_in.clamp(near.low, near.high)) / share } else { 0.0 };
        let edges = [far.low - near.low, far.high - near.high];
        let rise = if for_near.abs() > for_far.abs() { for_near } else { for_far };
        let rise = rise.clamp(edges[0].min(edges[1]).min(0.0), edges[0].max(edges[1]).max(0.0));
        let y_near = (y_in - share * rise).clamp(near.low, near.high);
        let y_far = (y_in + (1.0 - share) * rise).clamp(far.low, far.high);
        let crossing = Crossing { lines, far: self.nodes_around(lines.far, y_far), slope: rise / width };
        let stencil = PointStencil { near: self.nodes_around(lines.near, y_near), crossing: Some(crossing) };
        (stencil, beyond(offset, edge_slope))
    }
}

impl PointStencil {
    /// Whether the point is between lines, and no level path joins them there.
    #[inline(always)]
    pub fn is_tilted(&self) -> bool {
        self.crossing.is_some_and(|path| path.slope != 0.0 && path.lines.offset != 0.0)
    }

    /// The same stencil, where the grid's nodes are numbered from `first`.
    #[inline(always)]
    pub fn numbered_from(self, first: usize) -> Self {
        let crossing = self.crossing.map(|path| Crossing { far: path.far.numbered_from(first), ..path });
        Self { near: self.near.numbered_from(first), crossing }
    }
}

impl Interpolant {
    pub const CAUTIOUS: Self = Self { scheme: Scheme::TypeM, bounded: true };

    /// The function at a stencil's point. `node` gives a node's data by its number.
    #[inline(always)]
    pub fn at(self, stencil: &PointStencil, node: impl Fn(usize) -> Sample + Copy) -> Jet {
        let near = self.along(&stencil.near, node);
        match &stencil.crossing {
            Some(crossing) => self.across(crossing, near, self.along(&crossing.far, node)),
            None => near,
        }
    }

    /// The function on a line, without `fxx`.
    #[inline(always)]
    pub fn along(self, nodes: &Bracket, node: impl Fn(usize) -> Sample) -> Jet {
        let near = node(nodes.near);
        let far = node(nodes.far);
        let [f, fy, fyy] = nodes.cubic([near.f, near.fy], [far.f, far.fy]);
        let [fx, fxy, _] = match self.scheme {
            Scheme::TypeM => [nodes.linear(near.fx, far.fx), 0.0, 0.0],
            Scheme::TypeC => nodes.cubic([near.fx, near.fxy], [far.fx, far.fxy]),
        };
        match self.overshot(f, [near.f, far.f]) {
            Some(end) => Jet { f: [near, far][end].f, fx: [near, far][end].fx, ..Jet::default() },
            None => Jet { f, fx, fy, fxx: 0.0, fxy, fyy },
        }
    }

    #[inline(always)]
    fn across(self, &Crossing { ref lines, slope, .. }: &Crossing, near: Jet, far: Jet) -> Jet {
        // The cubics run along the path, on which a derivative is d/dx + slope d/dy.
        let [f, f_path, f_path_path] =
            lines.cubic([near.f, near.fx + slope * near.fy], [far.f, far.fx + slope * far.fy]);
        if let Some(end) = self.overshot(f, [near.f, far.f]) {
            let Jet { f, fy, fyy, .. } = [near, far][end];
            return Jet { f, fx: -slope * fy, fy, fyy, ..Jet::default() };
        }
        let fyy = lines.linear(near.fyy, far.fyy);
        let (fy, fxy) = match self.scheme {
            Scheme::TypeM => (lines.linear(near.fy, far.fy), 0.0),
            Scheme::TypeC => {
                let [fy, fy_path, _] =
                    lines.cubic([near.fy, near.fxy + slope * near.fyy], [far.fy, far.fxy + slope * far.fyy]);
                (fy, fy_path - slope * fyy)
            }
        };
        let fxx = f_path_path - slope * (2.0 * fxy + slope * fyy);
        // Adding the slope's part and taking it off again would round a line's own data.
        if lines.offset == 0.0 {
            Jet { fxx, ..near }
        } else {
            Jet { f, fx: f_path - slope * fy, fy, fxx, fxy, fyy }
        }
    }

    /// Which of the values at a cubic's two ends must stand in for `f`, if `f` has to stay between them.
    #[inline(always)]
    fn overshot(self, f: f64, [near, far]: [f64; 2]) -> Option<usize> {
        if !self.bounded {
            None
        } else if f > near && f > far {
            Some(usize::from(far > near))
        } else if f < near && f < far {
            Some(usize::from(far < near))
        } else {
            None
        }
    }
}
