//! Whether the arrays of one call keep apart in memory.
//!
//! Sorting by address splits the arrays into groups whose ranges overlap. The arrays of `a(i, var, j)` form
//! one group, but modulo the stride along `j` their ranges are apart. So each group is taken modulo its longest
//! stride and split again, until no stride is left. Only arrays that are still together are compared in pairs.

use super::fields::{Field, FieldSet};
use super::lattice::{Lattice, common_divisor};
use crate::base::error::Result;
use crate::base::memory::TryGrow;

/// The list starts with this capacity, so that ordinary calls never make it grow.
const MIN_CAPACITY: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Input,
    InPlace,
    Output,
}

/// An array, by the number of its field and its role there.
type Label = (usize, Role);

/// An output, and an array that it overlaps.
type Conflict = (Label, Label);

struct LabelledArray {
    label: Label,
    lattice: Lattice,
    /// The lowest address, modulo the period that it was last sorted by.
    start: i64,
}

/// The check's list of arrays, which is kept so that a steady cycle allocates nothing.
#[derive(Default)]
pub(crate) struct Aliasing {
    arrays: Vec<LabelledArray>,
}

impl Aliasing {
    /// Refuses an output that shares memory with anything but its own input.
    pub fn check(&mut self, field_set: &FieldSet) -> Result {
        self.arrays.clear();
        self.arrays.make_room(MIN_CAPACITY.max(2 * (1 + field_set.tracer_count)))?;
        for (number, Field { input, output }) in field_set.fields().enumerate() {
            output.check_strides()?;
            let mut list =
                |role, lattice| self.arrays.push(LabelledArray { label: (number, role), lattice, start: 0 });
            if output.reader().is(&input) {
                list(Role::InPlace, input.lattice());
            } else {
                list(Role::Input, input.lattice());
                list(Role::Output, output.reader().lattice());
            }
        }
        let mut conflict = None;
        each_group(&mut self.arrays, 0, &mut |group| {
            conflict = conflict.into_iter().chain(first_conflict(group)).min()
        });
        let Some(((number, _), (other_number, role))) = conflict else { return Ok(()) };
        let other = field_set.field_at(other_number);
        let other = if role == Role::Output { other.output.reader() } else { other.input };
        field_set.field_at(number).output.check_apart(&other)
    }
}

/// Visits groups of two or more arrays, such that arrays of different groups cannot meet. Addresses are taken
/// modulo `period`, or whole if that is 0.
fn each_group(arrays: &mut [LabelledArray], period: i64, visit: &mut dyn FnMut(&mut [LabelledArray])) {
    sort_by_start(arrays, period);
    let mut rest = arrays;
    while let Some(first) = rest.first() {
        let count = count_overlapping(rest, first.start, period);
        let group;
        (group, rest) = rest.split_at_mut(count);
        if count == 1 {
            continue;
        }
        let steps = group.iter().map(|array| array.lattice.longest_step_modulo(period));
        match steps.fold(period, common_divisor) {
            shorter if shorter != period => each_group(group, shorter, visit),
            _ => visit(group),
        }
    }
}

/// With a period the ranges lie on a circle, which is cut where none passes.
fn sort_by_start(arrays: &mut [LabelledArray], period: i64) {
    for array in &mut *arrays {
        array.start = array.lattice.lowest.checked_rem_euclid(period).unwrap_or(array.lattice.lowest);
    }
    arrays.sort_unstable_by_key(|array| array.start);
    if period > 0 {
        let end =
            arrays.iter().map(|array| array.start + array.lattice.span_modulo(period)).fold(0, i64::max);
        let wrapped = count_overlapping(arrays, end - period, period);
        if wrapped == arrays.len() {
            // There is no such place, so all are one group.
            return arrays.iter_mut().for_each(|array| array.start = 0);
        }
        arrays[..wrapped].iter_mut().for_each(|array| array.start += period);
        arrays.rotate_left(wrapped);
    }
}

/// How many of the sorted arrays follow on, without a gap, from a range that reaches to `end`.
fn count_overlapping(arrays: &[LabelledArray], mut end: i64, period: i64) -> usize {
    let follows = |array: &&LabelledArray| {
        let follows = array.start <= end;
        end = end.max(array.start + array.lattice.span_modulo(period));
        follows
    };
    arrays.iter().take_while(follows).count()
}

/// The first conflict in the order of the arguments, so that a message does not depend on where the arrays lie.
fn first_conflict(group: &mut [LabelledArray]) -> Option<Conflict> {
    group.sort_unstable_by_key(|array| array.label);
    group.iter().filter(|array| array.label.1 != Role::Input).find_map(|output| {
        // Of two outputs, the later is at fault.
        let is_candidate =
            |label: Label| label != output.label && (label.1 != Role::Output || label < output.label);
        let other =
            group.iter().find(|other| is_candidate(other.label) && output.lattice.meets(&other.lattice))?;
        Some((output.label, other.label))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outputs(lattices: impl Iterator<Item = Lattice>) -> Vec<LabelledArray> {
        lattices
            .enumerate()
            .map(|(k, lattice)| LabelledArray { label: (k, Role::Output), lattice, start: 0 })
            .collect()
    }

    #[test]
    fn groups_hide_no_conflict() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut outcomes = [0; 2];
        for _ in 0..20_000 {
            let strides = [random.isize(1..4), random.isize(8..40)];
            let mut arrays = outputs((0..random.usize(2..7)).map(|_| {
                let factors = [1, 1, 1, 1, 1, -1, 2];
                let strides = strides.map(|stride| stride * factors[random.usize(..factors.len())]);
                Lattice::new(random.usize(500..640), [random.usize(1..5), random.usize(1..5)], strides)
            }));
            let wanted = first_conflict(&mut arrays);
            let mut found = Vec::new();
            each_group(&mut arrays, 0, &mut |group| found.extend(first_conflict(group)));
            assert_eq!(found.into_iter().min(), wanted);
            outcomes[usize::from(wanted.is_some())] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 3000), "{outcomes:?}");
    }

    #[test]
    fn the_variables_of_one_array_are_never_compared_in_pairs() {
        const VARIABLES: usize = 500;
        for (variable_axis, base) in (0..4).flat_map(|axis| [(axis, 1 << 30), (axis, 987_654_321)]) {
            let mut shape = vec![11, 8, 6];
            shape.insert(variable_axis, VARIABLES);
            let mut strides: Vec<usize> = (0..4).map(|axis| shape[..axis].iter().product()).collect();
            let between = strides.remove(variable_axis);
            // Every third array is on nodes, and every fifth runs backwards along `j`.
            let mut arrays = outputs((0..VARIABLES).map(|k| {
                let extent = [10, 7, 5].map(|cells| cells + usize::from(k % 3 == 0));
                let [along_i, along_j, along_k] = [0, 1, 2].map(|axis| strides[axis] as isize);
                let first = base + k * between;
                match k % 5 {
                    0 => Lattice::new(
                        first + (extent[1] - 1) * strides[1],
                        extent,
                        [along_i, -along_j, along_k],
                    ),
                    _ => Lattice::new(first, extent, [along_i, along_j, along_k]),
                }
            }));
            each_group(&mut arrays, 0, &mut |group| panic!("axis {variable_axis}: {} arrays", group.len()));
        }
    }
}
