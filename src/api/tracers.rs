//! Options for some of a call's tracers.

use std::ops::Range;

use super::engine::{Engine, EngineMesh};
use crate::arrays::fields::MAX_LINKED;
use crate::base::error::{Result, ensure};

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn set_linked_tracers(&mut self, first: usize, count: usize) -> Result {
        ensure!(count <= MAX_LINKED, BadSize, "count is {count}; at most {MAX_LINKED} tracers may be linked");
        self.options.linked = numbers(first, count)?;
        Ok(())
    }

    pub fn set_steepened_tracers(&mut self, first: usize, count: usize) -> Result {
        self.options.steepened = numbers(first, count)?;
        Ok(())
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
