//! Soroban grids for a binding. [`Soroban`] already takes packed slices, so this adds only what tells a binding
//! how long they are.

use crate::base::error::{Result, fail};
use crate::base::memory::TryGrow;
pub(crate) use crate::soroban::{Form, Grid, LineRule, Outside, Sample, Scheme, Soroban};

/// The number of lines, checked.
pub(crate) fn line_count(n_lines: i64) -> Result<usize> {
    Grid::check_line_count(n_lines)
}

/// Checks the number of nodes on each line, puts them in `counts`, and returns their sum.
pub(crate) fn read_node_counts(
    nodes_per_line: &[i64],
    index_base: usize,
    counts: &mut Vec<usize>,
) -> Result<usize> {
    counts.clear();
    for (line, &given) in (index_base..).zip(nodes_per_line) {
        counts.try_push(Grid::check_node_count(line, given)?)?;
    }
    Ok(counts.iter().copied().fold(0, usize::saturating_add))
}

/// The length of an array that belongs to the x direction: `len`, or 0 if there is only one line.
pub(crate) fn len_along_x(field: &Soroban, len: usize) -> usize {
    if field.grids()[0].line_x().len() == 1 { 0 } else { len }
}

/// The number of one grid, checked.
pub(crate) fn grid_number(field: &Soroban, grid: i32) -> Result<usize> {
    let Ok(number) = usize::try_from(grid) else {
        fail!(BadValue, "grid is {grid}; this call needs one grid's number")
    };
    field.check_grid(number)?;
    Ok(number)
}

/// One grid or, for `None`, all: as they are, or as they are planned to be.
pub(crate) fn select(
    field: &Soroban,
    number: Option<usize>,
    planned: bool,
) -> impl Iterator<Item = &Grid> + Clone {
    let pairs = field.grids().iter().zip(field.planned_grids());
    let chosen = pairs.enumerate().filter(move |(k, _)| number.is_none_or(|number| number == *k));
    chosen.map(move |(_, (now, next))| if planned { next } else { now })
}

/// The number of lines and of nodes in some grids.
pub(crate) fn size<'a>(grids: impl Iterator<Item = &'a Grid>) -> [usize; 2] {
    grids.fold([0; 2], |[lines, nodes], grid| [lines + grid.line_x().len(), nodes + grid.node_y().len()])
}
