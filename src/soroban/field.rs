//! A field on a main grid and its children: which grid is used at a point, and what lies outside them all.

use super::Vector2;
use super::grid::Grid;
use super::jet::{Jet, Sample};
use super::options::{Outside, Scheme};
use super::search::Axis;
use super::stencil::{Beyond, Interpolant, PointStencil};
use crate::base::error::{Error, ErrorKind, Result, Text, ensure};
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;

pub(super) struct NestedField {
    /// The main grid, then its children; where they overlap, the last is used.
    pub grids: Vec<Grid>,
    /// Grid after grid. Empty until the host sets it.
    pub nodes: Vec<Sample>,
    pub interpolant: Interpolant,
    pub outside: Outside,
    pub periodic: [bool; 2],
    /// What messages count from.
    pub base: usize,
}

impl NestedField {
    pub fn node_count(&self) -> usize {
        self.grids.iter().map(Grid::len).sum()
    }

    /// Where a grid's nodes are among those of all grids.
    pub fn range_of(&self, grid: usize) -> std::ops::Range<usize> {
        let first = self.grids[..grid].iter().map(Grid::len).sum();
        first..first + self.grids[grid].len()
    }

    pub fn is_one_line(&self) -> bool {
        self.grids[0].is_one_line()
    }

    /// The directions in which a grid wraps round. A child never does.
    pub fn periodic_on(&self, grid: usize) -> [bool; 2] {
        self.periodic.map(|periodic| periodic && grid == 0)
    }

    pub fn check_set(&self) -> Result {
        ensure!(
            !self.nodes.is_empty(),
            OutOfOrder,
            "there is no field yet; call set_field or set_values first"
        );
        Ok(())
    }

    /// [`Grid::locate`] on the grid that is used at the point.
    #[inline(always)]
    pub fn locate(&self, [x, y]: Vector2) -> (PointStencil, Option<Beyond>) {
        let main = &self.grids[0];
        let x = if self.periodic[0] && !main.is_one_line() { wrap(x, &main.across) } else { x };
        let y = if self.periodic[1] { wrap(y, &main.lines[0]) } else { y };
        if self.grids.len() > 1
            && let Some(stencil) = self.locate_in_children([x, y])
        {
            return (stencil, None);
        }
        main.locate([x, y])
    }

    #[inline(never)]
    fn locate_in_children(&self, point: Vector2) -> Option<PointStencil> {
        (1..self.grids.len()).rev().find_map(|child| match self.grids[child].locate(point) {
            (stencil, None) => Some(stencil.numbered_from(self.range_of(child).start)),
            _ => None,
        })
    }

    /// The field at a point; nothing if the point is outside and that is refused.
    #[inline(always)]
    pub fn at(&self, point: Vector2) -> Option<Jet> {
        self.evaluate(point, false)
    }

    /// [`at`](Self::at), for a step. On the tilted paths by a sloping edge, cubics would amplify their own
    /// overshoots from step to step, so there the scheme is always bounded Type-M.
    #[inline(always)]
    pub fn carried_from(&self, point: Vector2) -> Option<Jet> {
        self.evaluate(point, true)
    }

    #[inline(always)]
    fn evaluate(&self, point: Vector2, cautious: bool) -> Option<Jet> {
        let (stencil, beyond) = self.locate(point);
        let interpolant =
            if cautious && stencil.is_tilted() { Interpolant::CAUTIOUS } else { self.interpolant };
        let jet = interpolant.at(&stencil, |node| self.nodes[node]);
        let Some(Beyond { offset, edge_slope }) = beyond else { return Some(jet) };
        match self.outside {
            Outside::Refuse => None,
            Outside::Value(f) => Some(Jet { f, ..Jet::default() }),
            Outside::Nearest => Some(match offset.map(|distance| distance != 0.0) {
                [true, true] => Jet { f: jet.f, ..Jet::default() },
                [true, false] => Jet { fx: 0.0, fxx: 0.0, fxy: 0.0, ..jet },
                [false, _] => {
                    Jet { f: jet.f, fx: jet.fx + edge_slope * jet.fy, fxx: jet.fxx, ..Jet::default() }
                }
            }),
        }
    }

    /// Checks a result before it is returned or stored. `location` describes the point for an error message.
    #[inline(always)]
    pub fn accept(&self, result: Option<Sample>, location: impl FnOnce() -> Text) -> Result<Sample> {
        let result = match self.interpolant.scheme {
            Scheme::TypeM => result.map(|sample| Sample { fxy: 0.0, ..sample }),
            Scheme::TypeC => result,
        };
        result.filter(Sample::is_finite).ok_or_else(|| refusal(result.is_some(), location))
    }
}

#[cold]
fn refusal(overflowed: bool, location: impl FnOnce() -> Text) -> Error {
    let location = location();
    match overflowed {
        true => Error::new(
            ErrorKind::NotFinite,
            format_args!("the field or a derivative overflows at {location}"),
        ),
        false => Error::new(
            ErrorKind::BadValue,
            format_args!("{location} is outside the grid, which is set to refuse"),
        ),
    }
}

#[inline(always)]
fn wrap(at: f64, axis: &Axis) -> f64 {
    if axis.holds(at) { at } else { axis.low + (at - axis.low).rem_euclid(axis.high - axis.low) }
}

/// Makes `out` hold `value(node, position)` for every node of some grids, numbered grid after grid.
pub(super) fn tabulate<'a, T: Send + Default>(
    workers: &mut Workers,
    grids: impl Iterator<Item = &'a Grid> + Clone,
    out: &mut Vec<T>,
    value: impl Fn(usize, Vector2) -> Result<T> + Sync,
) -> Result {
    out.try_resize(grids.clone().map(Grid::len).sum(), T::default)?;
    let mut before = 0;
    for grid in grids {
        workers.each(grid.runs(&mut out[before..]), |run| {
            for (node, out) in (run.first..).zip(run.out) {
                *out = value(before + node, grid.node(run.line, node))?;
            }
            Ok(())
        })?;
        before += grid.len();
    }
    Ok(())
}
