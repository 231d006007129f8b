//! A finished run, and reading values from it.

use super::field::{Field, Slide, blend};
use crate::expression::Evaluator;
use crate::language::Setup;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// The relative error allowed in one step.
    pub rtol: f64,
    /// The arithmetic allowed for the run, in operations. Counting these, not seconds, gives every machine the
    /// same result.
    pub budget: usize,
    /// A variable that has fallen to this share of its start, and moves no other, is set to zero at once. Should it
    /// be due to come back, the run ends in `Underflow`. At zero, a variable is followed as far as floats go.
    pub negligible: f64,
}

impl Default for Options {
    fn default() -> Options {
        Options { rtol: 1e-8, budget: 400_000_000, negligible: 0.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EventKind {
    /// A population was driven to zero. The run goes on; after any other kind it ends.
    Extinct,
    BlowUp,
    Undefined,
    /// A variable fell below the smallest float, and would now be coming back.
    Underflow,
    /// A delayed test has reached a time at which the run slid along its threshold, and so has no one answer.
    DelayedSlide,
    Budget,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub kind: EventKind,
    pub variable: usize,
    pub t: f64,
}

/// Values at a list of times, for each variable and then each formula. An undefined formula is NaN.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    pub t: Vec<f64>,
    pub series: Vec<Vec<f64>>,
}

/// The slides and held populations in force from some time on.
#[derive(Clone, Debug)]
pub(super) struct Regime {
    from: f64,
    slides: Vec<Slide>,
    held: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub start: f64,
    /// The time reached, which is early if the last event stopped the run.
    pub end: f64,
    pub events: Vec<Event>,
    pub rejected: usize,
    pub implicit_steps: usize,
    /// The state at the end.
    pub(super) last: Vec<f64>,
    pub(super) field: Field,
    pub(super) formulas: Evaluator<f64>,
    pub(super) regimes: Vec<Regime>,
}

impl Run {
    pub(super) fn new(field: Field, setup: &Setup) -> Run {
        let (start, formulas) = (setup.time[0], Evaluator::new(&field.system.formulas, |input| setup.get(input)));
        Run {
            start,
            end: start,
            events: Vec::new(),
            rejected: 0,
            implicit_steps: 0,
            last: Vec::new(),
            field,
            formulas,
            regimes: Vec::new(),
        }
    }

    pub(super) fn note_extinction(&mut self, variable: usize, t: f64) {
        let event = Event { kind: EventKind::Extinct, variable, t: self.field.origin + t };
        if self.events.last() != Some(&event) {
            self.events.push(event);
        }
    }

    /// Formulas follow their own switches, except on a slide, where they need the mixture that the run used.
    pub(super) fn note_regime(&mut self, from: f64) {
        let Field { slides, held, .. } = &self.field;
        if !slides.is_empty() || self.regimes.last().is_some_and(|regime| !regime.slides.is_empty()) {
            self.regimes.push(Regime { from, slides: slides.clone(), held: held.clone() });
        }
    }

    pub fn has_slid(&self) -> bool {
        !self.regimes.is_empty()
    }

    /// Whether some delay reaches back to a time at which the run was sliding.
    pub(super) fn reads_a_slide(&self, t: f64) -> bool {
        let slides = |then: f64| self.regime_at(then).is_some_and(|regime| !regime.slides.is_empty());
        self.has_slid() && self.field.delays.iter().any(|&delay| delay > 0.0 && slides(t - delay * (1.0 - 1e-12)))
    }

    fn regime_at(&self, t: f64) -> Option<&Regime> {
        self.regimes[..self.regimes.partition_point(|regime| regime.from <= t)].last()
    }

    pub fn has_zeroed(&self) -> bool {
        self.field.zeroed.contains(&true)
    }

    pub fn steps(&self) -> usize {
        self.field.past.starts().len()
    }

    /// The values at those of `times` that the run reached.
    pub fn sample(&mut self, times: &[f64]) -> Samples {
        let mut t = times.to_vec();
        t.retain(|&t| t <= self.end);
        let (size, origin) = (self.field.system.size, self.field.origin);
        let mut series = self.field.past.series(&t, origin);
        for (i, values) in series.iter_mut().enumerate() {
            let least = if self.field.system.populations.contains(&i) { 0.0 } else { f64::MIN };
            for value in values.iter_mut().filter(|value| !(least..=f64::MAX).contains(*value)) {
                *value = if value.is_finite() { 0.0 } else { f64::NAN };
            }
        }
        let (mut state, mut formulas) = (vec![0.0; size], vec![0.0; self.formulas.outputs().count()]);
        series.resize(size + formulas.len(), Vec::new());
        self.field.modes().fill(f64::NAN);
        for k in 0..if formulas.is_empty() { 0 } else { t.len() } {
            state.iter_mut().zip(&series).for_each(|(value, values)| *value = values[k]);
            self.evaluate_formulas(t[k] - origin, &state, &mut formulas);
            series[size..]
                .iter_mut()
                .zip(&formulas)
                .for_each(|(values, &value)| values.push(if value.is_finite() { value } else { f64::NAN }));
        }
        Samples { t, series }
    }

    fn evaluate_formulas(&mut self, t: f64, state: &[f64], values: &mut [f64]) {
        let (regime, reads_a_slide) = (self.regime_at(t).cloned(), self.reads_a_slide(t));
        let field = &mut self.field;
        field.load(t, state);
        field.slides.clear();
        if self.regimes.is_empty() {
            self.formulas.arguments().copy_from_slice(field.rates.arguments());
            return self.formulas.run_into(values);
        }
        if let Some(regime) = regime {
            field.slides.extend(&regime.slides);
            (0..state.len()).for_each(|i| field.hold(i, regime.held.contains(&i)));
        }
        let shares = if field.slides.is_empty() { Vec::new() } else { field.mixture().shares };
        self.formulas.arguments().copy_from_slice(field.rates.arguments());
        blend(&mut self.formulas, &field.system, &field.slides, &shares, values);
        values
            .iter_mut()
            .zip(&field.system.delayed_switching)
            .filter(|(_, switches)| reads_a_slide && **switches)
            .for_each(|(value, _)| *value = f64::NAN);
    }

    /// Times at which to draw the run: the start of every step, with long steps divided so that no gap is more
    /// than about one `count`th of the whole.
    pub fn drawing_times(&self, count: usize) -> Vec<f64> {
        let starts: Vec<f64> = self.field.past.starts().iter().map(|t| (self.field.origin + t).min(self.end)).collect();
        let least = (2 * count / starts.len().max(1)).clamp(1, 4);
        let mut times = Vec::new();
        for (&from, &to) in starts.iter().zip(starts.iter().skip(1).chain([&self.end])) {
            let parts = least.max(((to - from) / (self.end - self.start) * count as f64).ceil() as usize);
            times.extend((0..parts).map(|part| from + (to - from) * part as f64 / parts as f64));
        }
        times.push(self.end);
        times.dedup();
        times
    }
}
