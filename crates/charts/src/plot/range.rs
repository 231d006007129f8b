//! The range of an axis. It is always finite and of some width, whatever the data, so nothing later has to check.

use creel_core::text::{figures, power_of_ten, trimmed};
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

const LARGEST: f64 = 1e300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// On a log scale, these are powers of ten.
    low: f64,
    high: f64,
    log: bool,
}

impl Range {
    /// Just these ends, unless they make no range.
    pub fn exact(low: f64, high: f64) -> Range {
        let (low, high) = (low.clamp(-LARGEST, LARGEST), high.clamp(-LARGEST, LARGEST));
        let size = low.abs().max(high.abs());
        let [low, high] = match high - low {
            width if width.is_nan() || width < 0.0 || size < 1.0 / LARGEST => [0.0, 1.0],
            width if width < 1e-10 * size => [low - size / 10.0, high + size / 10.0],
            _ => [low, high],
        };
        Range { low, high, log: false }
    }

    /// Round ends that hold all the values that a scale of this kind can show.
    pub fn around(values: impl Iterator<Item = f64>, log: bool) -> Range {
        let shown = values.filter(|value| value.is_finite() && (!log || *value > 0.0));
        let (low, high) =
            shown.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        if log {
            let (low, high) = if low <= high {
                (low.log10().floor().max(-307.0), high.log10().ceil().min(308.0))
            } else {
                (0.0, 1.0)
            };
            return Range { low: low.min(high - 1.0), high, log };
        }
        let Range { low, high, .. } = Range::exact(low, high);
        let (step, margin) = (round_step((high - low) / 12.0), (high - low) / 50.0);
        let out =
            |end: f64, side: f64| if end == 0.0 { 0.0 } else { ((end * side + margin) / step).ceil() * step * side };
        Range::exact(out(low, -1.0).max(if low > 0.0 { 0.0 } else { f64::MIN }), out(high, 1.0))
    }

    /// The smallest range that holds both, if they are on the same scale.
    pub fn joined(self, other: Range) -> Range {
        if self.log == other.log {
            Range { low: self.low.min(other.low), high: self.high.max(other.high), ..self }
        } else {
            self
        }
    }

    /// How far along a value is, from 0 to 1. It is not finite for a value that the scale cannot show.
    pub fn fraction(self, value: f64) -> f64 {
        (if self.log { exponent(value) } else { value } - self.low) / (self.high - self.low)
    }

    /// How fast the share grows with the value.
    pub fn slope(self, value: f64) -> f64 {
        (if self.log { 1.0 / (value * std::f64::consts::LN_10) } else { 1.0 }) / (self.high - self.low)
    }

    pub fn at(self, share: f64) -> f64 {
        let place = self.low + share * (self.high - self.low);
        if self.log { power(place) } else { place }
    }

    /// At most about `count` round values, with their labels.
    pub fn ticks(self, count: usize) -> Vec<(f64, String)> {
        if self.log {
            let stride = round_step((self.high - self.low) / count.max(2) as f64).max(1.0) as i32;
            let is_plain = self.low >= -3.0 && self.high <= 4.0;
            let label = |power: i32| if is_plain { trimmed(10f64.powi(power), 1) } else { power_of_ten(power) };
            let powers = (self.low as i32..=self.high as i32).filter(|power| power % stride == 0);
            return powers.map(|power| (10f64.powf(power.into()), label(power))).collect();
        }
        // plotters is given a range near 1 to 10 wide and near zero, where its search is sure to end.
        let unit = 10f64.powf((self.high - self.low).log10().floor());
        let origin = (self.low / unit / 100.0).floor() * 100.0;
        let scaled = RangedCoordf64::from(self.low / unit - origin - 1e-6..self.high / unit - origin + 1e-6);
        let points =
            (count.max(2)..).map(|count| scaled.key_points(count)).find(|points| points.len() >= 2).unwrap_or_default();
        let digits = (self.low.abs().max(self.high.abs()) / unit).log10() as usize + 3;
        let values = points.into_iter().map(|point| ((point + origin) * 1e3).round() / 1e3 * unit);
        values.map(|value| (value, short(value, digits))).collect()
    }

    /// A value on this axis, to the precision that the eye can place it.
    pub fn reading(self, value: f64) -> String {
        let extra = if self.log { 0.0 } else { (value.abs() / (self.high - self.low)).log10().clamp(0.0, 10.0) };
        figures(value, 4 + extra as usize)
    }
}

// Left to itself, the compiler works these two out on a linear scale too, for every point, and drops the result.
#[inline(never)]
fn exponent(value: f64) -> f64 {
    std::hint::black_box(value).log10()
}

#[inline(never)]
fn power(exponent: f64) -> f64 {
    10f64.powf(std::hint::black_box(exponent))
}

fn short(value: f64, digits: usize) -> String {
    match value.abs() {
        size if (1e6..1e9).contains(&size) => trimmed(value / 1e6, digits) + "\u{a0}M",
        _ => trimmed(value, digits).replace('\u{a0}', ""),
    }
}

/// The first of 1, 2 or 5 times a power of ten that is at least `size`.
pub fn round_step(size: f64) -> f64 {
    let unit = 10f64.powf(size.log10().floor());
    unit * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= size * (1.0 - 1e-9)).unwrap_or(10.0)
}
