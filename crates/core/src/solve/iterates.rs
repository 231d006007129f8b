//! The states of a model that steps, as plain numbers. The early ones can be forgotten.

/// Steps are numbered from 0, which is the start.
#[derive(Clone, Debug, Default)]
pub struct Iterates {
    /// Step by step, and within a step variable by variable.
    values: Vec<f64>,
    /// The number of states so far, and of those that are forgotten.
    count: usize,
    forgotten: usize,
    /// The first step whose lags can all be read.
    pub first_readable: usize,
}

impl Iterates {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn push(&mut self, state: &[f64]) {
        self.values.extend_from_slice(state);
        self.count += 1;
    }

    /// The value at the step nearest to `t`, so that rounding in a time does not matter. There is none before the start.
    pub fn value(&self, variables: usize, variable: usize, t: f64) -> Option<f64> {
        if self.count == 0 || t < -0.5 {
            return None;
        }
        let step = ((t + 0.5) as usize).min(self.count - 1);
        Some(step.checked_sub(self.forgotten).map_or(f64::NAN, |row| self.values[row * variables + variable]))
    }

    /// Keeps the last `kept` states, and the `lag` before them.
    pub fn forget(&mut self, variables: usize, kept: usize, lag: usize) {
        self.first_readable = self.count.saturating_sub(kept);
        let more = self.first_readable.saturating_sub(lag).saturating_sub(self.forgotten);
        self.values.drain(..more * variables);
        self.forgotten += more;
    }
}
