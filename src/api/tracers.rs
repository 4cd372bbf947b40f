//! Options for some of a call's tracers.

use std::ops::Range;

use super::Remap;
use super::methods::Method;
use crate::arrays::fields::{FieldSet, MAX_LINKED};
use crate::base::error::{Result, ensure};
use crate::reconstruct::limiter::{Limiter, Scheme};
use crate::reconstruct::state::StateLayout;

impl Remap {
    /// Makes `count` tracers, from number `first`, share one limiter factor, so that any linear relation among
    /// them holds to round-off. Mass fractions that add up to 1 then go on doing so. The grids stay set.
    ///
    /// `first` counts from 0. At most 128 may be linked, and they should be in the same units. A count of 0,
    /// the default, links none.
    pub fn set_linked_tracers(&mut self, first: usize, count: usize) -> Result {
        ensure!(count <= MAX_LINKED, BadSize, "count is {count}; at most {MAX_LINKED} tracers may be linked");
        self.linked = numbers(first, count)?;
        Ok(())
    }

    /// Gives `count` tracers, from number `first`, the limiter [`Limiter::Steepening`], while
    /// all else keeps the handle's limiter. For the overlap method. The grids stay set.
    ///
    /// `first` counts from 0. A count of 0, the default, chooses none.
    pub fn set_steepened_tracers(&mut self, first: usize, count: usize) -> Result {
        self.steepened = numbers(first, count)?;
        Ok(())
    }

    /// The scheme of the steepened tracers, if there are any.
    pub(super) fn steep_scheme(&self) -> Option<Scheme> {
        (!self.steepened.is_empty()).then(|| Scheme::new(self.order, Limiter::Steepening, self.steepness))
    }

    /// `field_set`, whose first tracers may be a `state`, with the linked and the steepened ones marked.
    pub(super) fn with_tracer_options<'a>(
        &self,
        field_set: &FieldSet<'a>,
        state: Option<StateLayout>,
    ) -> Result<FieldSet<'a>> {
        let offset = state.map_or(0, StateLayout::count);
        let host_count = field_set.tracer_count - offset;
        let in_call = |option: &str, Range { start, end }: Range<usize>| {
            if start >= host_count {
                return Ok(0..0);
            }
            ensure!(
                end <= host_count,
                BadSize,
                "the call has {host_count} tracers, but {option} chose {} from number {start}, counted from 0; \
                 pass them all, or change the option",
                end - start
            );
            Ok(offset + start..offset + end)
        };
        let linked = in_call("set_linked_tracers", self.linked.clone())?;
        let steepened = in_call("set_steepened_tracers", self.steepened.clone())?;
        let both = linked.clone().filter(|number| steepened.contains(number)).count();
        ensure!(
            both == 0 || both == linked.len(),
            Unsupported,
            "{both} of the {} linked tracers are steepened; they share a limiter, so give \
             set_steepened_tracers all of them or none",
            linked.len()
        );
        ensure!(
            steepened.is_empty() || self.method == Method::Overlap,
            Unsupported,
            "set_steepened_tracers is for the method OVERLAP; the flux methods' steepest limiter is SUPERBEE"
        );
        Ok(FieldSet { coupled: state.map_or(0, StateLayout::coupled), linked, steepened, ..*field_set })
    }
}

fn numbers(first: usize, count: usize) -> Result<Range<usize>> {
    ensure!(
        first.saturating_add(count) <= i32::MAX as usize,
        BadSize,
        "first, count are {first}, {count}; no call has so many tracers"
    );
    Ok(if count == 0 { 0..0 } else { first..first + count })
}
