//! Where an element is in an array, and what the host calls it.

use std::fmt;

use super::strided::{AXES, Extent, padded};

/// The indices of element `number`, with the first axis fastest.
#[inline(always)]
pub(crate) fn unflatten<const D: usize>(mut number: usize, extent: Extent<D>) -> [usize; D] {
    let mut indices = [0; D];
    for axis in 0..D - 1 {
        // No mesh has 2^32 elements, and this division is several times faster than that of a `usize`.
        let rest = number as u32;
        let count = extent[axis] as u32;
        indices[axis] = (rest % count) as usize;
        number = (rest / count) as usize;
    }
    indices[D - 1] = number;
    indices
}

/// The number of the element at these indices.
#[inline(always)]
pub(crate) fn flatten<const D: usize>(indices: [usize; D], extent: Extent<D>) -> usize {
    (0..D).rev().fold(0, |number, axis| number * extent[axis] + indices[axis])
}

/// A cell or node as the host would name it: "cell (3, 7)" or "node 12".
pub(crate) struct ElementName {
    noun: &'static str,
    indices: [usize; AXES],
    axes: usize,
}

impl ElementName {
    /// The host counts from `index_base`, and gives the first `axes` indices.
    pub fn new<const D: usize>(
        noun: &'static str,
        indices: [usize; D],
        axes: usize,
        index_base: usize,
    ) -> Self {
        Self { noun, indices: padded(indices.map(|index| index + index_base), 0), axes }
    }
}

impl fmt::Display for ElementName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let noun = self.noun;
        let [i, j, k] = self.indices;
        match self.axes {
            1 => write!(out, "{noun} {i}"),
            2 => write!(out, "{noun} ({i}, {j})"),
            _ => write!(out, "{noun} ({i}, {j}, {k})"),
        }
    }
}
