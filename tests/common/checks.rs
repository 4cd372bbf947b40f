//! Sums and comparisons. Every comparison fails on NaN.

use remap::ndarray::Array1;

/// Neumaier's compensated sum, whose error does not grow with the number of terms.
pub fn total(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = 0.0_f64;
    let mut lost = 0.0;
    for term in terms {
        let next = sum + term;
        lost += if sum.abs() >= term.abs() { (sum - next) + term } else { (term - next) + sum };
        sum = next;
    }
    sum + lost
}

/// The least and the greatest of the values that are numbers.
pub fn range<'a>(values: impl IntoIterator<Item = &'a f64>) -> [f64; 2] {
    values
        .into_iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &value| [low.min(value), high.max(value)])
}

/// Each cell's weight times its value; zero where it has no weight, whatever the value.
pub fn amounts(weights: &Array1<f64>, values: &Array1<f64>) -> Array1<f64> {
    assert_eq!(weights.len(), values.len());
    weights
        .iter()
        .zip(values)
        .map(|(&weight, value)| if weight == 0.0 { 0.0 } else { weight * value })
        .collect()
}

/// Checks that the totals of two lists of amounts agree, relative to the total of the first's magnitudes.
#[track_caller]
pub fn assert_conserved(before: &Array1<f64>, after: &Array1<f64>, tolerance: f64, what: &str) {
    let change = total(after.iter().copied().chain(before.iter().map(|amount| -amount)));
    let size = total(before.iter().map(|amount| amount.abs()));
    assert!(change.abs() <= tolerance * size, "{what}: the total changes by {:e} of itself", change / size);
}

#[track_caller]
pub fn assert_close(found: &Array1<f64>, expected: &Array1<f64>, tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (k, (found, expected)) in found.iter().zip(expected).enumerate() {
        let error = (found - expected).abs();
        assert!(error <= tolerance, "{what}: element {k} is {found:e}, not {expected:e}: off by {error:.1e}");
    }
}

#[track_caller]
pub fn assert_same_bits(found: &Array1<f64>, expected: &Array1<f64>, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (k, (found, expected)) in found.iter().zip(expected).enumerate() {
        let same = found.to_bits() == expected.to_bits() && !found.is_nan();
        assert!(same, "{what}: element {k} is {found:e}, not {expected:e}");
    }
}

#[track_caller]
pub fn assert_within(values: &Array1<f64>, [low, high]: [f64; 2], what: &str) {
    for (k, value) in values.iter().enumerate() {
        assert!(
            (low..=high).contains(value),
            "{what}: element {k} is {value:e}, outside [{low:e}, {high:e}]"
        );
    }
}
