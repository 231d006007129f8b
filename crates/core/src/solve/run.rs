//! The result of solving, and reading it: times go in, and the variables and formulas at those times come out.
//!
//! A run keeps its dense output and not a table, so the times that are asked for never change the steps.

use super::arguments::Layout;
use super::event::{Event, EventKind, Firing};
use super::firing::Agenda;
use super::iteration::{step_times, whole_steps};
use super::right_hand_side::{RightHandSide, UNLOCKED};
use super::sliding::{Slide, mix};
use super::trajectory::Cursor;
use crate::expression::Evaluator;
use crate::language::Setup;
use serde::{Deserialize, Serialize};

/// A delay is shortened by this factor, so that rounding cannot put the very start of a slide just out of its reach.
const JUST_UNDER_ONE: f64 = 1.0 - 1e-12;
/// Short steps are where a curve bends most, so they are divided too, up to this many times the points asked for.
const SPARE_POINTS: usize = 2;
/// A quartic looks smooth in this many parts, so a short step is divided no further.
const MOST_PARTS_OF_SHORT_STEP: usize = 4;
/// The value just before a jump is read this many times further back than a time that counts as the same moment.
const JUST_BEFORE: f64 = 4.0;

/// Values at a list of times, for each variable and then each formula. An undefined formula is NaN.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Samples {
    pub t: Vec<f64>,
    pub series: Vec<Vec<f64>>,
    /// The length of each lag at each time. There are none unless some delay varies.
    pub delays: Vec<Vec<f64>>,
}

/// The slides and held populations in force from some time on.
#[derive(Clone, Debug)]
struct SlideRecord {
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
    /// Each time that one of the model's own events fired, in order.
    pub firings: Vec<Firing>,
    /// The number of steps that were rejected.
    pub rejected: usize,
    /// The number of accepted steps that were implicit.
    pub implicit_steps: usize,
    pub(super) final_state: Vec<f64>,
    /// It holds the trajectory.
    pub(super) rhs: RightHandSide,
    pub(super) agenda: Agenda,
    /// The times at which a curve may jump, because an event fired or a delay reached one that had. They count from the
    /// origin.
    pub(super) jumps: Vec<f64>,
    formulas: Evaluator<f64>,
    /// In order of time. It is empty if the run never slid.
    slide_records: Vec<SlideRecord>,
}

impl Run {
    pub(super) fn new(rhs: RightHandSide, setup: &Setup) -> Run {
        Run {
            start: setup.time[0],
            end: setup.time[0],
            events: Vec::new(),
            firings: Vec::new(),
            agenda: Agenda::new(&rhs, setup),
            jumps: Vec::new(),
            rejected: 0,
            implicit_steps: 0,
            final_state: Vec::new(),
            formulas: Evaluator::new(&rhs.system.formulas, |input| setup.get(input)),
            rhs,
            slide_records: Vec::new(),
        }
    }

    /// Takes over the past and the work of an earlier run, and gives the state in which that ended.
    pub(super) fn take_over(&mut self, earlier: Run) -> Vec<f64> {
        self.rhs.past = earlier.rhs.past;
        self.rhs.work = earlier.rhs.work;
        self.jumps = earlier.jumps;
        self.agenda.resume(&self.rhs, earlier.agenda, earlier.end);
        earlier.final_state
    }

    pub(super) fn note_extinction(&mut self, variable: usize, t: f64) {
        let event = Event { kind: EventKind::Extinct, variable, t: self.rhs.origin + t };
        if self.events.last() != Some(&event) {
            self.events.push(event);
        }
    }

    /// Formulas follow their own switches, except on a slide, where they need the mixture that the run used.
    pub(super) fn note_slides(&mut self, from: f64) {
        let RightHandSide { slides, held, .. } = &self.rhs;
        let was_sliding = self.slide_records.last().is_some_and(|record| !record.slides.is_empty());
        if was_sliding || !slides.is_empty() {
            self.slide_records.push(SlideRecord { from, slides: slides.clone(), held: held.clone() });
        }
    }

    pub fn is_stepped(&self) -> bool {
        self.rhs.system.is_stepped
    }

    /// Whether the run ever slid along a switch.
    pub fn has_slid(&self) -> bool {
        !self.slide_records.is_empty()
    }

    /// Whether some delay reaches back from `t` to a time at which the run was sliding.
    pub(super) fn reads_a_slide(&self, t: f64) -> bool {
        let was_sliding = |then: f64| self.slide_record_at(then).is_some_and(|record| !record.slides.is_empty());
        self.has_slid() && self.rhs.delays.iter().any(|&delay| delay > 0.0 && was_sliding(t - delay * JUST_UNDER_ONE))
    }

    fn slide_record_at(&self, t: f64) -> Option<&SlideRecord> {
        let begun = self.slide_records.partition_point(|record| record.from <= t);
        self.slide_records[..begun].last()
    }

    /// Whether a variable was ever set to zero, by extinction or underflow.
    pub fn has_zeroed(&self) -> bool {
        self.rhs.zeroed.contains(&true)
    }

    /// The operations that it took, as its budget counts them.
    pub fn work(&self) -> usize {
        self.rhs.work
    }

    /// The number of steps that were accepted.
    pub fn steps(&self) -> usize {
        self.rhs.past.starts().len() + self.rhs.past.iterates.count()
    }

    /// The values at those of `times` that the run reached. A model that steps has those of its latest step. At
    /// the moment of a jump they are the values after it.
    pub fn sample(&mut self, times: &[f64]) -> Samples {
        let mut t = times.to_vec();
        if !times.iter().all(|&t| t <= self.end) {
            t.retain(|&t| t <= self.end);
        }

        let mut steps = Vec::new();
        if self.is_stepped() {
            steps.extend(t.iter().map(|&t| self.start + whole_steps(self.start, t)));
        }
        let moments = if self.is_stepped() { &steps } else { &t };

        let mut series = self.variable_series(moments);
        let formulas = self.formula_series(moments, &series);
        let delays = self.delay_series(&t, &series);
        series.extend(formulas);
        Samples { t, series, delays }
    }

    /// The values just before each of `times`. They differ from [`Run::sample`]'s only at a jump.
    pub fn sample_before(&mut self, times: &[f64]) -> Samples {
        let earlier: Vec<f64> = times.iter().map(|&t| self.just_before(t)).collect();
        let mut samples = self.sample(&earlier);
        let reached = samples.t.len();
        samples.t.copy_from_slice(&times[..reached]);
        samples
    }

    /// The run at its [`Run::drawing_times`]. The time of a jump comes twice, with the values before it and after.
    pub fn drawn(&mut self, count: usize) -> Samples {
        let mut samples = self.sample(&self.drawing_times(count));
        if !self.jumps.is_empty() {
            for k in (1..samples.t.len()).rev() {
                if samples.t[k - 1] == self.just_before(samples.t[k]) {
                    samples.t[k - 1] = samples.t[k];
                }
            }
        }
        samples
    }

    fn just_before(&self, t: f64) -> f64 {
        t - JUST_BEFORE * self.rhs.time_slack(t - self.rhs.origin).max(f64::MIN_POSITIVE)
    }

    /// A time as the solver counts it. One that only rounding keeps short of a jump has reached it.
    fn solver_time(&self, t: f64) -> f64 {
        let t = t - self.rhs.origin;
        let [last_jump, _] = self.rhs.past.between_jumps(t + self.rhs.time_slack(t));
        t.max(last_jump)
    }

    fn delay_series(&mut self, times: &[f64], variables: &[Vec<f64>]) -> Vec<Vec<f64>> {
        if self.rhs.system.varying_lags.is_empty() {
            return Vec::new();
        }

        let mut series = vec![Vec::new(); self.rhs.delays.len()];
        self.rhs.modes().fill(UNLOCKED);
        for (k, t) in times.iter().enumerate() {
            let state: Vec<f64> = variables.iter().map(|values| values[k]).collect();
            self.rhs.load(t - self.rhs.origin, &state);
            for (lengths, &length) in series.iter_mut().zip(&self.rhs.delays) {
                lengths.push(length);
            }
        }
        series
    }

    /// No population is below zero, and whatever is not finite is NaN.
    fn variable_series(&mut self, times: &[f64]) -> Vec<Vec<f64>> {
        let mut series = if self.jumps.is_empty() {
            self.rhs.past.series(times, self.rhs.origin)
        } else {
            self.rhs.past.series(&times.iter().map(|&t| self.solver_time(t)).collect::<Vec<f64>>(), 0.0)
        };
        if !self.rhs.paths.is_empty() {
            self.add_noise_within_steps(times, &mut series);
        }
        for (i, values) in series.iter_mut().enumerate() {
            let least = if self.rhs.system.is_population(i) { 0.0 } else { f64::MIN };
            for value in values.iter_mut().filter(|value| !(least..=f64::MAX).contains(*value)) {
                *value = if value.is_finite() { 0.0 } else { f64::NAN };
            }
        }
        series
    }

    /// The dense output joins the ends of a step smoothly. This adds how far each Brownian path strays from its own
    /// chord, so that a value has the right spread at any time.
    fn add_noise_within_steps(&mut self, times: &[f64], series: &mut [Vec<f64>]) {
        let mut state = vec![0.0; series.len()];
        let mut coefficients = state.clone();
        let mut noise = state.clone();
        let mut cursor = Cursor::default();
        self.rhs.modes().fill(UNLOCKED);

        for (k, &t) in times.iter().enumerate() {
            let t = self.solver_time(t);
            let ends = self.rhs.past.step_at(t, &mut cursor).map(|step| self.rhs.past.ends(step));
            let Some([from, to]) = ends.filter(|&[from, to]| from < t && t < to.min(self.end)) else { continue };

            noise.fill(0.0);
            for source in 0..self.rhs.paths.len() {
                let [first, now, last] = [from, t, to].map(|t| self.rhs.paths[source].at(t));
                let stray = now - first - (last - first) * (t - from) / (to - from);
                self.coefficients_at(source, t, series, k, &mut state, &mut coefficients);
                noise.iter_mut().zip(&coefficients).for_each(|(sum, coefficient)| *sum += coefficient * stray);
            }
            series.iter_mut().zip(&noise).for_each(|(values, noise)| values[k] += noise);
        }
    }

    /// Writes the state that is the `k`th of `series`, and a source's coefficients there. An absent population has none.
    pub(super) fn coefficients_at(
        &mut self,
        source: usize,
        t: f64,
        series: &[Vec<f64>],
        k: usize,
        state: &mut [f64],
        coefficients: &mut [f64],
    ) {
        state.iter_mut().zip(series).for_each(|(value, values)| *value = values[k]);
        self.rhs.clamp(state);
        self.rhs.load(t, state);
        self.rhs.coefficients(source, coefficients);
        for &i in self.rhs.system.populations.iter().filter(|&&i| state[i] == 0.0) {
            coefficients[i] = 0.0;
        }
    }

    fn formula_series(&mut self, times: &[f64], variables: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let count = self.formulas.outputs().count();
        if count == 0 {
            return Vec::new();
        }

        self.rhs.modes().fill(UNLOCKED);
        if self.rhs.system.lagged.is_empty() && !self.has_slid() && !self.rhs.system.draws() {
            return self.plain_formula_series(times, variables, count);
        }

        let mut series = vec![Vec::new(); count];
        let mut state = vec![0.0; variables.len()];
        let mut formulas = vec![0.0; count];

        for (k, t) in times.iter().enumerate() {
            for (value, values) in state.iter_mut().zip(variables) {
                *value = values[k];
            }
            self.evaluate_formulas(t - self.rhs.origin, &state, &mut formulas);
            for (values, &value) in series.iter_mut().zip(&formulas) {
                values.push(if value.is_finite() { value } else { f64::NAN });
            }
        }
        series
    }

    /// With no delay and no slide, only the time and the state change from one sample to the next. Writing just those
    /// takes a third of the time, and formulas are much of what a short run costs.
    fn plain_formula_series(&mut self, times: &[f64], variables: &[Vec<f64>], count: usize) -> Vec<Vec<f64>> {
        let origin = self.rhs.origin;
        let state = self.rhs.system.layout.state().start;
        self.formulas.arguments().copy_from_slice(self.rhs.rates.arguments());

        let mut series = vec![vec![0.0; times.len()]; count];
        let mut formulas = vec![0.0; count];
        for (k, t) in times.iter().enumerate() {
            let arguments = self.formulas.arguments();
            // The solver counts time from the origin, and this rounds as it does.
            arguments[Layout::TIME] = origin + (t - origin);
            for (argument, values) in arguments[state..].iter_mut().zip(variables) {
                *argument = values[k];
            }

            self.formulas.run_into(&mut formulas);
            for (values, &value) in series.iter_mut().zip(&formulas) {
                values[k] = if value.is_finite() { value } else { f64::NAN };
            }
        }
        series
    }

    pub(super) fn evaluate_formulas(&mut self, t: f64, state: &[f64], values: &mut [f64]) {
        self.rhs.load(t, state);
        if !self.has_slid() {
            self.formulas.arguments().copy_from_slice(self.rhs.rates.arguments());
            self.formulas.run_into(values);
            return;
        }

        self.restore_slides(t);
        let rhs = &mut self.rhs;
        let shares = if rhs.slides.is_empty() { Vec::new() } else { rhs.mixture().shares };
        self.formulas.arguments().copy_from_slice(rhs.rates.arguments());
        mix(&mut self.formulas, rhs.system.layout, &rhs.slides, &shares, values);

        // A test of a past value that slid along its threshold has no one answer.
        if self.reads_a_slide(t) {
            for (value, &has_delayed_jump) in values.iter_mut().zip(&self.rhs.system.delayed_jumps) {
                if has_delayed_jump {
                    *value = f64::NAN;
                }
            }
        }
    }

    /// Puts the right-hand side back on the slides that it had at `t`.
    fn restore_slides(&mut self, t: f64) {
        self.rhs.slides.clear();
        let Some(record) = self.slide_record_at(t).cloned() else { return };

        self.rhs.slides.extend(&record.slides);
        for i in 0..self.rhs.system.size() {
            self.rhs.set_held(i, record.held.contains(&i));
        }
    }

    /// Times at which to draw the run: the start of every step, with long steps divided so that no gap is more
    /// than about one `count`th of the whole, and the moment just before each jump. A model that steps is drawn at its steps alone.
    pub fn drawing_times(&self, count: usize) -> Vec<f64> {
        if self.is_stepped() {
            return step_times(self.start, self.end).skip(self.rhs.past.iterates.first_readable).collect();
        }

        let starts: Vec<f64> =
            self.rhs.past.starts().iter().map(|t| (self.rhs.origin + t).min(self.end).max(self.start)).collect();
        let ends = starts.iter().skip(1).chain([&self.end]);
        let fewest_parts = (SPARE_POINTS * count / starts.len().max(1)).clamp(1, MOST_PARTS_OF_SHORT_STEP);

        let mut times = Vec::new();
        for (&from, &to) in starts.iter().zip(ends) {
            let share_of_run = (to - from) / (self.end - self.start);
            let parts = fewest_parts.max((share_of_run * count as f64).ceil() as usize);
            // A Brownian path is quick to read at halves of halves.
            let parts = if self.rhs.paths.is_empty() { parts } else { parts.next_power_of_two() };
            times.extend((0..parts).map(|part| from + (to - from) * part as f64 / parts as f64));
        }

        times.push(self.end);
        times.dedup();
        if self.jumps.is_empty() { times } else { self.with_jumps(&times) }
    }

    /// These times, with that of each jump and the moment just before it in place of any that are as near.
    pub fn with_jumps(&self, times: &[f64]) -> Vec<f64> {
        let mut all: Vec<f64> = Vec::new();
        let mut rest = times;
        for jump in self.jumps.iter().map(|t| (self.rhs.origin + t).min(self.end)) {
            let before = self.just_before(jump);
            all.extend(&rest[..rest.partition_point(|&t| t < before)]);
            rest = &rest[rest.partition_point(|&t| t <= jump)..];
            if all.last().is_none_or(|&last| last < before) {
                all.extend([before, jump]);
            }
        }
        all.extend(rest);
        all
    }
}
