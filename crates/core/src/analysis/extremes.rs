//! The highs and lows of a sampled curve.

/// Changes below this share of the value may be the solver's own error.
pub(super) const NOISE: f64 = 1e-6;

pub fn extent(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

/// The indices of the peaks and troughs that stand clear of the noise.
pub fn turning_points(values: &[f64]) -> Vec<usize> {
    let (mut turns, mut extreme, mut direction) = (Vec::new(), 0, 0.0);
    for (index, &value) in values.iter().enumerate() {
        let change = value - values[extreme];
        if change * direction > 0.0 {
            extreme = index;
        } else if change.abs() > NOISE * values[extreme].abs() {
            turns.extend((direction != 0.0).then_some(extreme));
            (extreme, direction) = (index, change.signum());
        }
    }
    turns
}
