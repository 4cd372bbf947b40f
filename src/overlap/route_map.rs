//! Which route each new cell takes, if it needs one at all.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::memory::TryGrow;

/// So many cells are compared at once, in a loop that the compiler vectorises.
const STRIDE: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    /// No node of the cell has moved, and it takes nothing from other cells. So it keeps its values.
    Still,
    Fast,
    General,
}

/// By new cell. The survey fills it, and the search for overlaps then sends more cells to the general route.
#[derive(Default)]
pub(crate) struct RouteMap(Vec<Route>);

impl RouteMap {
    /// The routes of `count` cells, all of which the caller must set.
    pub(super) fn refill(&mut self, count: usize) -> Result<&mut [Route]> {
        self.0.at_least(count, || Route::General)
    }

    #[inline]
    pub fn of(&self, cell: u32) -> Route {
        self.0[cell as usize]
    }

    pub(super) fn set_general(&mut self, cell: u32) {
        self.0[cell as usize] = Route::General;
    }

    /// The runs of consecutive cells, among `cells`, that take a route.
    pub fn runs(&self, mut cells: Range<usize>, route: Route) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let start = cells.start + count_leading(&self.0[cells.clone()], |other| other != route);
            cells.start = start + count_leading(&self.0[start..cells.end], |other| other == route);
            (start < cells.end).then_some(start..cells.start)
        })
    }
}

/// How many routes pass a test before the first that fails it.
#[inline(always)]
fn count_leading(routes: &[Route], passes: impl Fn(Route) -> bool) -> usize {
    let all_pass = |some: &&[Route]| some.iter().fold(true, |all, &route| all & passes(route));
    let passed = STRIDE * routes.chunks_exact(STRIDE).take_while(all_pass).count();
    passed + routes[passed..].iter().take_while(|&&route| passes(route)).count()
}
