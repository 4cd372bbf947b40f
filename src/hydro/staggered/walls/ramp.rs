//! Ramps in the place of thresholds, so that a small change of input makes a small change of output.

/// 0 up to `low`, 1 from `high` on, and linear between. NaN gives 1.
pub(super) fn ramp(value: f64, [low, high]: [f64; 2]) -> f64 {
    if value <= low { 0.0 } else { ((value - low) / (high - low)).min(1.0) }
}

/// 0 for a value that `rounding` accounts for, and 1 from three times that on.
pub(super) fn beyond_rounding(value: f64, rounding: f64) -> f64 {
    ramp(value, [rounding, 3.0 * rounding])
}
