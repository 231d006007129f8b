//! The highs and lows of a sampled curve.

/// A change below this share of the value may be the solver's own error.
pub(super) const NOISE: f64 = 1e-6;

/// The lowest and the highest value.
pub fn extent(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

/// The highest value less the lowest.
pub(super) fn width(values: &[f64]) -> f64 {
    let (low, high) = extent(values);
    high - low
}

/// The largest absolute value.
pub(super) fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// The indices of the peaks and troughs that stand clear of the noise.
pub(super) fn turning_points(values: &[f64]) -> Vec<usize> {
    let mut turns = Vec::new();
    // The furthest point so far in the present direction, which is 1 or −1 once the curve has moved.
    let mut extreme = 0;
    let mut direction = 0.0;

    for (index, &value) in values.iter().enumerate() {
        let change = value - values[extreme];
        if change * direction > 0.0 {
            extreme = index;
        } else if change.abs() > NOISE * values[extreme].abs() {
            if direction != 0.0 {
                turns.push(extreme);
            }
            extreme = index;
            direction = change.signum();
        }
    }
    turns
}
