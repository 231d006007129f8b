//! One quantity over many runs. Its values go in a batch at a time, and two tallies can be joined.

use serde::{Deserialize, Serialize};

/// A count, a mean and a variance in fixed memory, updated as by Chan, Golub and LeVeque (1979).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    count: usize,
    mean: f64,
    /// The sum of the squares of the deviations from the mean.
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, values: &[f64]) {
        // Measured from one of their own, equal values have no spread at all, and large ones lose no figures.
        let Some(&first) = values.first() else { return };
        let mut sum = 0.0;
        let mut squares = 0.0;
        for value in values {
            let deviation = value - first;
            sum += deviation;
            squares += deviation * deviation;
        }
        let shift = sum / values.len() as f64;
        self.join(&Moments { count: values.len(), mean: first + shift, squares: squares - sum * shift });
    }

    pub fn join(&mut self, other: &Moments) {
        if self.count == 0 {
            *self = *other;
        } else if other.count > 0 {
            let share = other.count as f64 / (self.count + other.count) as f64;
            let gap = other.mean - self.mean;
            self.squares += other.squares + gap * gap * share * self.count as f64;
            self.mean += gap * share;
            self.count += other.count;
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The sample standard deviation. That of one run is 0.
    pub fn sd(&self) -> f64 {
        (self.squares.abs() / (self.count.max(2) - 1) as f64).sqrt()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub moments: Moments,
    /// How many were at or under the level that they were added with.
    under: usize,
    /// Each value, if they are kept. They are in rising order once sorted.
    values: Vec<f64>,
}

impl Tally {
    pub(super) fn add(&mut self, values: &[f64], level: Option<f64>, keeps_values: bool) {
        self.moments.add(values);
        if let Some(level) = level {
            self.under += values.iter().filter(|&&value| value <= level).count();
        }
        if keeps_values {
            self.values.extend_from_slice(values);
        }
    }

    pub(super) fn sort(&mut self) {
        self.values.sort_unstable_by(f64::total_cmp);
    }

    /// Both have to be sorted, and the result is.
    pub(super) fn join(&mut self, other: &Tally) {
        self.moments.join(&other.moments);
        self.under += other.under;

        // They are merged from the top down, so that nothing is written over before it has moved.
        let mut own = self.values.len();
        self.values.extend_from_slice(&other.values);
        for (below, &value) in other.values.iter().enumerate().rev() {
            while own > 0 && self.values[own - 1].total_cmp(&value).is_gt() {
                self.values[own + below] = self.values[own - 1];
                own -= 1;
            }
            self.values[own + below] = value;
        }
    }

    /// The share of runs at or under the measure's own level.
    pub fn share(&self) -> f64 {
        self.under as f64 / self.moments.count as f64
    }

    /// The share at or under any level, from the values that are kept.
    pub fn share_under(&self, level: f64) -> f64 {
        self.values.iter().filter(|&&value| value <= level).count() as f64 / self.values.len() as f64
    }

    /// From the values that are kept, by linear interpolation between them, as NumPy and R do by default. It is undefined
    /// if any value is.
    pub fn quantile(&self, share: f64) -> f64 {
        let (Some(first), Some(last)) = (self.values.first(), self.values.last()) else { return f64::NAN };
        if !(first.is_finite() && last.is_finite()) {
            return f64::NAN;
        }
        let place = share * (self.values.len() - 1) as f64;
        let [low, high] = [place.floor(), place.ceil()].map(|index| self.values[index as usize]);
        low + (high - low) * place.fract()
    }
}
