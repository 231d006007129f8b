//! The range of an axis, linear or logarithmic, and its ticks. A range is always finite and of some width, whatever the
//! data, so nothing later has to check.

use creel_core::text::{figures, power_of_ten, trimmed};
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

/// Ends are kept within this, so that their difference and a margin cannot overflow.
const LARGEST: f64 = 1e300;
/// A range narrower than this fraction of its values could not be given distinct ticks.
const NARROWEST: f64 = 1e-10;
/// Such a range is widened each way by its values' size over this.
const WIDENING_DIVISOR: f64 = 10.0;
/// The powers of ten that an `f64` holds in full.
const LEAST_EXPONENT: f64 = f64::MIN_10_EXP as f64;
const MOST_EXPONENT: f64 = f64::MAX_10_EXP as f64;

/// A fitted range ends on multiples of a round step, of which its data span at most this many.
const ROUNDING_STEPS: f64 = 12.0;
/// It leaves a margin of at least the data's width over this, so that no curve runs along its edge.
const MARGIN_DIVISOR: f64 = 50.0;

/// A log axis within these powers of ten is labelled 0.001 to 10,000, and any other with exponents.
const PLAIN_EXPONENTS: [f64; 2] = [-3.0, 4.0];
/// The figures that a tick, and a reading, get beyond those that all values on the axis share.
const TICK_FIGURES: usize = 3;
const READING_FIGURES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// On a log scale, these are powers of ten.
    low: f64,
    high: f64,
    log: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    pub value: f64,
    pub label: String,
}

impl Range {
    /// Just these ends, unless they make no range.
    pub fn exact(low: f64, high: f64) -> Range {
        let low = low.clamp(-LARGEST, LARGEST);
        let high = high.clamp(-LARGEST, LARGEST);
        let size = low.abs().max(high.abs());

        let [low, high] = match high - low {
            width if width.is_nan() || width < 0.0 || size < 1.0 / LARGEST => [0.0, 1.0],
            width if width < NARROWEST * size => [low - size / WIDENING_DIVISOR, high + size / WIDENING_DIVISOR],
            _ => [low, high],
        };
        Range { low, high, log: false }
    }

    /// Round ends that hold all the values that a scale of this kind can show.
    pub fn around(values: impl Iterator<Item = f64>, log: bool) -> Range {
        let mut least = f64::INFINITY;
        let mut most = f64::NEG_INFINITY;
        // In WebAssembly `min` and `max` are calls, which few values need.
        values.for_each(|value| {
            if (value < least || value > most) && value.is_finite() && (!log || value > 0.0) {
                least = least.min(value);
                most = most.max(value);
            }
        });
        if log { Range::whole_decades(least, most) } else { Range::exact(least, most).rounded_outwards() }
    }

    fn whole_decades(least: f64, most: f64) -> Range {
        if least > most {
            return Range { low: 0.0, high: 1.0, log: true };
        }
        let low = least.log10().floor().max(LEAST_EXPONENT);
        let high = most.log10().ceil().min(MOST_EXPONENT);
        Range { low: low.min(high - 1.0), high, log: true }
    }

    /// An end at zero stays there, and a positive range does not become negative.
    fn rounded_outwards(self) -> Range {
        let step = round_step(self.width() / ROUNDING_STEPS);
        let margin = self.width() / MARGIN_DIVISOR;
        let rounded_up = |end: f64| ((end + margin) / step).ceil() * step;

        let low = if self.low == 0.0 { 0.0 } else { -rounded_up(-self.low) };
        let high = if self.high == 0.0 { 0.0 } else { rounded_up(self.high) };
        Range::exact(if self.low > 0.0 { low.max(0.0) } else { low }, high)
    }

    fn width(self) -> f64 {
        self.high - self.low
    }

    /// The smallest range that holds both, if they are on the same scale.
    pub fn joined(self, other: Range) -> Range {
        if self.log != other.log {
            return self;
        }
        Range { low: self.low.min(other.low), high: self.high.max(other.high), ..self }
    }

    /// How far along a value is, from 0 to 1. It is not finite for a value that the scale cannot show.
    pub fn fraction(self, value: f64) -> f64 {
        let scaled = if self.log { exponent(value) } else { value };
        (scaled - self.low) / self.width()
    }

    /// How fast the fraction grows with the value.
    pub fn slope(self, value: f64) -> f64 {
        let of_scale = if self.log { 1.0 / (value * std::f64::consts::LN_10) } else { 1.0 };
        of_scale / self.width()
    }

    /// The value at a fraction of the way along.
    pub fn at(self, fraction: f64) -> f64 {
        let scaled = self.low + fraction * self.width();
        if self.log { power(scaled) } else { scaled }
    }

    /// At most about `count` round values, and on a linear scale at least two.
    pub fn ticks(self, count: usize) -> Vec<Tick> {
        let count = count.max(2);
        if self.log { self.log_ticks(count) } else { self.linear_ticks(count) }
    }

    fn log_ticks(self, count: usize) -> Vec<Tick> {
        let decades_apart = round_step(self.width() / count as f64).max(1.0) as i32;
        let is_plain = self.low >= PLAIN_EXPONENTS[0] && self.high <= PLAIN_EXPONENTS[1];

        let tick = |exponent: i32| Tick {
            value: 10f64.powf(exponent.into()),
            label: if is_plain { trimmed(10f64.powi(exponent), 1) } else { power_of_ten(exponent) },
        };
        (self.low as i32..=self.high as i32).filter(|exponent| exponent % decades_apart == 0).map(tick).collect()
    }

    /// plotters is given a range 1 to 10 wide and near zero, where its search is sure to end.
    fn linear_ticks(self, count: usize) -> Vec<Tick> {
        /// The range is shifted by a multiple of this, which keeps round values round.
        const SHIFT: f64 = 100.0;
        /// It is widened by this, so that rounding loses no tick at an end.
        const SLACK: f64 = 1e-6;
        /// The ticks found are rounded to one part in this, which removes the error of the shift.
        const PARTS: f64 = 1e3;

        let unit = 10f64.powf(self.width().log10().floor());
        let origin = (self.low / unit / SHIFT).floor() * SHIFT;
        let scaled = RangedCoordf64::from(self.low / unit - origin - SLACK..self.high / unit - origin + SLACK);
        let found = (count..).map(|count| scaled.key_points(count)).find(|found| found.len() >= 2);

        let shared_figures = (self.low.abs().max(self.high.abs()) / unit).log10() as usize;
        let tick = |scaled: f64| {
            let value = ((scaled + origin) * PARTS).round() / PARTS * unit;
            Tick { value, label: tick_label(value, shared_figures + TICK_FIGURES) }
        };
        found.unwrap_or_default().into_iter().map(tick).collect()
    }

    /// A value on this axis, to the precision that the eye can place it.
    pub fn reading(self, value: f64) -> String {
        let shared_figures = if self.log { 0.0 } else { (value.abs() / self.width()).min(1.0 / NARROWEST).log10() };
        figures(value, READING_FIGURES + shared_figures as usize)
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

/// A number in as little room as it can take: `2.5 M` for millions.
fn tick_label(value: f64, figures: usize) -> String {
    const MILLION: f64 = 1e6;
    const BILLION: f64 = 1e9;
    if (MILLION..BILLION).contains(&value.abs()) {
        trimmed(value / MILLION, figures) + "\u{a0}M"
    } else {
        trimmed(value, figures).replace('\u{a0}', "")
    }
}

/// The first of 1, 2 or 5 times a power of ten that is at least `size`.
pub fn round_step(size: f64) -> f64 {
    /// A size that is round but for rounding error is its own step.
    const ROUNDING: f64 = 1e-9;
    let unit = 10f64.powf(size.log10().floor());
    let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= size * (1.0 - ROUNDING));
    unit * factor.unwrap_or(10.0)
}
