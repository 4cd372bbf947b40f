//! The addresses of a strided array, and whether two arrays share one.
//!
//! Addresses count elements, so they and the spans of arrays are below 2^61, and a sum of a few fits an `i64`.

/// The most axes that an array may have.
const MAX_AXES: usize = 3;

/// The multiples `0, step, ..., last * step`.
#[derive(Debug, Clone, Copy, Default)]
struct Progression {
    step: i64,
    last: i64,
}

impl Progression {
    fn span(&self) -> i64 {
        self.step * self.last
    }
}

/// The lowest address, plus one multiple from each axis.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lattice {
    pub lowest: i64,
    /// By rising step. An axis of one element has the step 0.
    axes: [Progression; MAX_AXES],
}

impl Lattice {
    pub fn new<const D: usize>(first: usize, extent: [usize; D], strides: [isize; D]) -> Self {
        let mut lattice = Self { lowest: first as i64, axes: Default::default() };
        for axis in (0..D).filter(|&axis| extent[axis] > 1) {
            let stride = strides[axis] as i64;
            let last = extent[axis] as i64 - 1;
            lattice.lowest += (stride * last).min(0);
            lattice.axes[axis] = Progression { step: stride.abs(), last };
        }
        lattice.axes.sort_unstable_by_key(|axis| axis.step);
        lattice
    }

    /// Whether each step clears all the shorter axes, so that no two elements share an address.
    pub fn is_nested(&self) -> bool {
        let mut span = 0;
        self.axes.iter().filter(|axis| axis.last > 0).all(|axis| {
            let clears = axis.step > span;
            span += axis.span();
            clears
        })
    }

    /// The axes that move an address modulo `period`. A period of 0 leaves addresses whole.
    fn axes_modulo(&self, period: i64) -> impl Iterator<Item = &Progression> {
        self.axes.iter().filter(move |axis| axis.step.checked_rem(period).unwrap_or(axis.step) != 0)
    }

    /// Modulo `period`, every address lies within this distance above the lowest.
    pub fn span_modulo(&self, period: i64) -> i64 {
        self.axes_modulo(period).map(Progression::span).sum()
    }

    /// The longest step that is no multiple of `period`, or 0.
    pub fn longest_step_modulo(&self, period: i64) -> i64 {
        self.axes_modulo(period).last().map_or(0, |axis| axis.step)
    }

    /// Whether they share an address, exactly. It takes a few divisions for any two sections of one array.
    ///
    /// An address is `self.lowest + Σ i_k step_k` in this lattice, and `highest - Σ j_k step_k` in the other.
    /// So they meet if multiples of the steps of both add up to `highest - self.lowest`.
    pub fn meets(&self, other: &Self) -> bool {
        let distance = other.lowest + other.span_modulo(0) - self.lowest;
        if distance < 0 || other.lowest > self.lowest + self.span_modulo(0) {
            return false;
        }
        let mut both = [Progression::default(); 2 * MAX_AXES];
        both[..MAX_AXES].copy_from_slice(&self.axes);
        both[MAX_AXES..].copy_from_slice(&other.axes);
        both.sort_unstable_by_key(|axis| axis.step);
        adds_up_to(merged(&mut both), distance)
    }
}

/// Axes with the same sums as these, which are sorted: a shorter axis absorbs any whose steps it can fill.
fn merged(axes: &mut [Progression]) -> &[Progression] {
    let mut kept = 0;
    for next in 0..axes.len() {
        let axis = axes[next];
        if axis.step == 0 {
            continue;
        }
        let fills = |shorter: &&mut Progression| {
            axis.step % shorter.step == 0 && axis.step <= shorter.span() + shorter.step
        };
        match axes[..kept].iter_mut().find(fills) {
            Some(shorter) => shorter.last += axis.span() / shorter.step,
            None => {
                axes[kept] = axis;
                kept += 1;
            }
        }
    }
    &axes[..kept]
}

/// Whether one multiple from each axis can add up to `total`. The axes are sorted, and no step is 0.
fn adds_up_to(axes: &[Progression], total: i64) -> bool {
    let Some((longest, rest)) = axes.split_last() else { return total == 0 };
    // The others must make up total - k step. That must be within their span, ...
    let span: i64 = rest.iter().map(Progression::span).sum();
    let least = (-(span - total).div_euclid(longest.step)).max(0);
    let most = total.div_euclid(longest.step).min(longest.last);
    if least > most || rest.is_empty() {
        return least <= most;
    }
    // ... and a multiple of their common divisor, which holds for one k in each period.
    let divisor = rest.iter().map(|axis| axis.step).fold(0, common_divisor);
    let common = common_divisor(longest.step, divisor);
    if total % common != 0 {
        return false;
    }
    let period = divisor / common;
    let residue = i128::from(total / common) * i128::from(inverse(longest.step / common, period));
    let mut k = least + (residue - i128::from(least)).rem_euclid(period.into()) as i64;
    while k <= most && !adds_up_to(rest, total - k * longest.step) {
        k += period;
    }
    k <= most
}

pub(crate) fn common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

/// An `x` with `a x = 1` modulo `period`, by Euclid's algorithm. The two have no common factor.
fn inverse(a: i64, period: i64) -> i64 {
    let mut remainders = [a, period];
    let mut factors = [1, 0];
    while remainders[1] != 0 {
        let quotient = remainders[0] / remainders[1];
        remainders = [remainders[1], remainders[0] - quotient * remainders[1]];
        factors = [factors[1], factors[0] - quotient * factors[1]];
    }
    factors[0]
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn draw(random: &mut fastrand::Rng) -> (Lattice, HashSet<isize>) {
        let first = random.isize(1000..1060);
        let extent = [(); 3].map(|()| random.usize(1..5));
        let strides = [5, 20, 60].map(|most| random.isize(-most..=most));
        let mut addresses = vec![first];
        for (count, stride) in extent.into_iter().zip(strides) {
            addresses =
                (0..count as isize).flat_map(|k| addresses.iter().map(move |at| at + k * stride)).collect();
        }
        (Lattice::new(first as usize, extent, strides), addresses.into_iter().collect())
    }

    #[test]
    fn arrays_of_three_axes_meet_exactly_when_they_share_an_address() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut outcomes = [0; 2];
        for _ in 0..20_000 {
            let (ours, our_addresses) = draw(&mut random);
            let (theirs, their_addresses) = draw(&mut random);
            let meet = !our_addresses.is_disjoint(&their_addresses);
            assert_eq!(ours.meets(&theirs), meet, "{ours:?} {theirs:?}");
            outcomes[usize::from(meet)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 3000), "{outcomes:?}");
    }

    /// A search over the elements, or even the rows, would never end.
    #[test]
    fn sections_of_a_vast_array_are_told_apart_at_once() {
        const N: usize = 1 << 28;
        let row = N as isize + 1;
        for (along_i, between_arrays) in [(1, row), (3, 1)] {
            let nodes = Lattice::new(0, [N + 1, N + 1], [along_i, 3 * row]);
            for array in 0..3 {
                let first = array * between_arrays + 3 * row * (N as isize - 1);
                let cells = Lattice::new(first as usize, [N, N], [along_i, -3 * row]);
                assert_eq!(nodes.meets(&cells), array == 0);
            }
        }
    }
}
