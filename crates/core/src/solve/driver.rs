//! The loop that chooses, takes and judges steps.

use super::cruise::Cruise;
use super::dopri::Dopri;
use super::fade::Fade;
use super::field::Field;
use super::forcing::Forcing;
use super::kinks::Kinks;
use super::pacer::{Pacer, Progress};
use super::radau::Radau;
use super::step::Step;
use super::trajectory::{evaluate, rebased};
use super::watch::{Finding, Watch};
use super::{Event, EventKind, Options, Run, System};
use crate::language::Setup;
use crate::task;
use std::sync::Arc;

/// The most numbers that a trajectory may hold.
const MOST_STORED: usize = 12_000_000;
/// A step reads at most this many earlier steps through a delay, so that it cannot skip a brief episode of the past.
pub const MOST_STEPS_READ: usize = 16;
/// Rounds of correction for a step that is longer than a delay and so reads itself.
const OVERLAP_ROUNDS: usize = 6;
const WORK_BETWEEN_PAUSES: usize = 500_000;

pub async fn solve(system: &Arc<System>, setup: &Setup, options: Options) -> Run {
    resume(system, setup, options, None).await
}

/// Goes on from the end of an earlier run, whose past it takes over, with the parameters and up to the end of `setup`.
pub async fn resume(system: &Arc<System>, setup: &Setup, options: Options, earlier: Option<Run>) -> Run {
    let (mut field, mut state, mut from) = (Field::new(system, setup), setup.initial.clone(), setup.time[0]);
    if let Some(earlier) = earlier {
        (field.past, field.work, state, from) = (earlier.field.past, earlier.field.work, earlier.last, earlier.end);
    }
    let [start, end] = [from, setup.time[1]].map(|t| t - field.origin);
    let mut driver = Driver {
        step: Step::new(start, &state, options.rtol),
        dopri: Dopri::new(system.size),
        radau: Radau::default(),
        pacer: Pacer::new(start, end),
        kinks: Kinks::new(&setup.delays),
        watch: Watch::new(&field, setup),
        forcing: Forcing::new(&field, setup),
        fade: Fade::new(&field, setup, options.negligible),
        scratch: Vec::new(),
        zero_at: vec![f64::NEG_INFINITY; system.size],
        proposal: 0.0,
        time_scale: 0.0,
        span: setup.span(),
        end,
        run: Run::new(field, setup),
    };
    let stop = driver.integrate(options.budget, Cruise::new(system, setup)).await.err();
    let mut run = Run { last: driver.step.start, ..driver.run };
    run.end = if stop.is_some() { run.field.origin + driver.step.t } else { setup.time[1] };
    run.events.extend(stop.map(|(kind, variable)| Event { kind, variable, t: run.end }));
    run
}

/// Why a run cannot go on, and the variable to blame.
pub(super) type Stop = (EventKind, usize);

pub(super) struct Driver {
    pub run: Run,
    pub step: Step,
    dopri: Dopri,
    pub radau: Radau,
    pub pacer: Pacer,
    pub kinks: Kinks,
    watch: Watch,
    forcing: Forcing,
    pub fade: Fade,
    scratch: Vec<f64>,
    /// When each variable was last exactly zero.
    zero_at: Vec<f64>,
    /// The length that error control asks for next.
    pub proposal: f64,
    /// Stands in for `t` in judging the shortest step, while `t` is near zero.
    time_scale: f64,
    pub span: f64,
    pub end: f64,
}

impl Driver {
    async fn integrate(&mut self, budget: usize, mut cruise: Option<Cruise>) -> Result<(), Stop> {
        self.restart()?;
        let paces = self.step.start.iter().zip(&self.step.start_rate).map(|(value, rate)| (value / rate).abs());
        self.proposal = 0.01 * paces.filter(|&pace| pace > 0.0).fold(self.span, f64::min);
        self.time_scale = (1e-6 * self.proposal).max(1e-280);
        let most_steps = MOST_STORED / (5 * self.step.start.len() + 15);
        let is_spent = |run: &Run| run.field.work > budget || run.steps() >= most_steps;
        let (mut rejected, mut paused_at) = (false, 0);
        while self.step.t < self.end {
            if self.run.field.work > paused_at + WORK_BETWEEN_PAUSES {
                paused_at = self.run.field.work;
                task::pause().await;
            }
            if cruise.as_mut().map_or(Ok(false), |cruise| self.cruise(cruise))? {
                if self.step.t < self.end && is_spent(&self.run) {
                    return Err((EventKind::Budget, 0));
                }
                rejected = false;
                continue;
            }
            let stop = self.choose_length();
            let (error, culprit) = self.attempt();
            let order = if self.pacer.implicit { Radau::ORDER } else { Dopri::ORDER };
            let growth = (0.9 * error.powf(-1.0 / order)).clamp(0.2, if rejected { 1.0 } else { 8.0 });
            rejected = error > 1.0;
            if rejected {
                self.run.rejected += 1;
                self.proposal = self.step.h * growth;
                self.measure_noise();
                if self.step.h < 3.0 * self.shortest() {
                    self.stall(culprit)?;
                }
            } else {
                // A step cut short by a kink says nothing against the longer one that was planned, and an implicit
                // step that hardly grows is better left alone, since its matrices can then be used again.
                let growth = if self.pacer.implicit && (0.95..1.2).contains(&growth) { 1.0 } else { growth };
                self.proposal = (self.step.h * growth).max(if growth > 1.0 { self.proposal } else { 0.0 });
                self.accept(stop)?;
            }
            if self.step.t < self.end && is_spent(&self.run) {
                return Err((EventKind::Budget, culprit));
            }
        }
        Ok(())
    }

    pub fn shortest(&self) -> f64 {
        16.0 * f64::EPSILON * self.step.t.abs().max(self.time_scale)
    }

    /// Sets the step's length, and gives the exact time at which it ends.
    fn choose_length(&mut self) -> f64 {
        let (t, shortest, field) = (self.step.t, self.shortest(), &mut self.run.field);
        // Nothing may move while a run slides, so error control would not notice the slide's end.
        let mut h = self.proposal.min(self.span / if field.slides.is_empty() { 8.0 } else { 1000.0 });
        for (delay, cursor) in field.delays.iter().zip(&mut field.cursors) {
            let read =
                field.past.locate(t - delay, cursor).and_then(|step| field.past.starts().get(step + MOST_STEPS_READ));
            h = read.map_or(h, |last| h.min(last - (t - delay)));
        }
        // Reading its own length costs a step several rounds, which only pays if it is several delays long.
        let delay = self.kinks.shortest_delay();
        if delay < h && h < 3.0 * delay {
            h = delay;
        }
        let stop = self.kinks.after(t + shortest).min(self.end);
        let mut end = if t + 1.01 * h.max(shortest) >= stop { stop } else { t + h.max(shortest) };
        while end - t > 4.0 * shortest && self.forcing.hides_a_pulse(field, t, end - t) {
            end = t + (end - t) / 2.0;
        }
        self.step.h = end - t;
        end
    }

    /// Takes the step, and gives its error as a share of the tolerance, with the variable that has most.
    fn attempt(&mut self) -> (f64, usize) {
        let overlaps = self.step.h > self.kinks.shortest_delay() * (1.0 + 1e-9);
        if overlaps || self.pacer.implicit {
            self.guess();
        }
        let mut settled = !overlaps;
        if overlaps {
            self.run.field.short_lag = self.step.h / 10.0;
            settled = (0..OVERLAP_ROUNDS).any(|_| self.overlap_round());
            self.run.field.short_lag = 0.0;
        } else {
            self.apply_method();
        }
        // A variable that leaves zero like a high power of t has the same relative error at any length of step.
        // Over a few floats' worth of time that error comes to nothing.
        let (t, shortest) = (self.step.t, self.shortest());
        let tiny = self.step.h < 30.0 * shortest;
        let (error, culprit) = self.step.worst(|i| !(tiny && t - self.zero_at[i] < 1e6 * shortest));
        (if settled || tiny { error } else { error.max(20.0) }, culprit)
    }

    fn apply_method(&mut self) {
        match self.pacer.implicit {
            true => self.radau.attempt(&mut self.run.field, &mut self.step),
            false => self.dopri.attempt(&mut self.run.field, &mut self.step),
        }
    }

    /// Continues the last step's curves over this one, if that is not too far.
    fn guess(&mut self) {
        let Step { t, h, start, start_rate, polynomials, .. } = &mut self.step;
        let last =
            self.run.field.past.last().filter(|(from, length, _)| *h < 4.0 * length && *t - from > 0.99 * length);
        for (i, guess) in polynomials.iter_mut().enumerate() {
            let slope = if self.pacer.implicit { 0.0 } else { *h * start_rate[i] };
            // The curve that brought a variable to zero goes on below it, where its rate may be undefined.
            *guess = last.filter(|_| start[i] != 0.0).map_or([0.0, slope, 0.0, 0.0, 0.0], |(from, length, curves)| {
                rebased(&curves[i], (*t - from) / length, *h / length)
            });
            guess[0] = start[i];
        }
    }

    /// Takes the step with its last result as its own history, and says whether that changed nothing of note.
    fn overlap_round(&mut self) -> bool {
        self.run.field.past.push(self.step.t, self.step.h, &self.step.polynomials);
        self.apply_method();
        let (step, past) = (&self.step, &mut self.run.field.past);
        let settled = past.last().is_some_and(|(_, _, before)| {
            let agree = |i: usize, theta| {
                (evaluate(&before[i], theta) - evaluate(&step.polynomials[i], theta)).abs() <= step.allowed[i]
            };
            (0..before.len()).all(|i| agree(i, 0.5) && agree(i, 1.0))
        });
        past.pop();
        settled
    }

    fn accept(&mut self, end: f64) -> Result<(), Stop> {
        let (step, field) = (&mut self.step, &mut self.run.field);
        let from = step.t;
        field.past.push(from, step.h, &step.polynomials);
        field.work += 60;
        self.run.implicit_steps += usize::from(self.pacer.implicit);
        let finding = self.watch.search(field, from, end, &step.noise);
        let (Finding::Clear(t) | Finding::Event(t)) = finding;
        let was_implicit = self.pacer.implicit;
        self.pacer.record(Progress { t, work: field.work }, || self.dopri.looks_stiff(step));
        if self.pacer.implicit != was_implicit {
            self.radau.forget();
        }

        step.t = t;
        std::mem::swap(&mut step.start, &mut step.end);
        std::mem::swap(&mut step.start_rate, &mut step.end_rate);
        if t < end {
            field.state_at(t, &mut step.start);
        }
        let moved = t < end || field.system.populations.iter().any(|&i| step.start[i] < 0.0);
        field.clamp(&mut step.start);
        match finding {
            Finding::Event(_) => self.restart()?,
            Finding::Clear(_) if moved => field.rates(t, &step.start, &mut step.start_rate),
            Finding::Clear(_) => {}
        }
        if let Some(variable) = self.fade.follow(&mut self.run.field, &mut self.step, t - from) {
            return Err((EventKind::Underflow, variable));
        }
        if self.run.reads_a_slide(t) && self.run.field.is_on_a_delayed_switch(t, &self.step.start) {
            return Err((EventKind::DelayedSlide, 0));
        }
        self.note_zeros();
        if self.run.steps().is_multiple_of(8) {
            self.measure_noise();
        }
        Ok(())
    }

    pub fn note_zeros(&mut self) {
        let zeros = self.zero_at.iter_mut().zip(&self.step.start).filter(|(_, value)| **value == 0.0);
        zeros.for_each(|(time, _)| *time = self.step.t);
    }

    pub fn measure_noise(&mut self) {
        let field = &mut self.run.field;
        field.rates(self.step.t, &self.step.start, &mut self.step.end_rate);
        field.rates.run().rounding_errors(&mut self.scratch, &mut self.step.noise);
    }

    /// Starts afresh from the present state, after the equations have changed form.
    fn restart(&mut self) -> Result<(), Stop> {
        if self.run.steps() == 0 {
            self.measure_noise();
        }
        let (step, field) = (&mut self.step, &mut self.run.field);
        let lost = field.settle(step.t, &step.start, &step.noise, &mut step.start_rate);
        field.rates(step.t, &step.start, &mut step.start_rate);
        let t = step.t;
        lost.into_iter().for_each(|variable| self.run.note_extinction(variable, t));
        self.run.note_regime(t);
        self.kinks.add(t);
        self.radau.forget();
        self.note_zeros();
        self.measure_noise();
        match self.step.start_rate.iter().position(|rate| !rate.is_finite()) {
            Some(variable) => Err((EventKind::Undefined, variable)),
            None => Ok(()),
        }
    }

    /// No step is short enough. Either a variable is reaching zero in finite time, or the run ends here.
    fn stall(&mut self, culprit: usize) -> Result<(), Stop> {
        let (instant, step) = (1e4 * self.shortest(), &mut self.step);
        let arrives = |&i: &usize| step.start[i] != 0.0 && step.start_rate[i] / step.start[i] * instant < -1.0;
        if let Some(variable) = (0..step.start.len()).find(arrives) {
            step.start[variable] = 0.0;
            if self.run.field.system.populations.contains(&variable) {
                self.run.note_extinction(variable, step.t);
            }
            return self.restart();
        }
        // Growth by a tenth in an instant, or to near the largest float, is a blow-up. A variable that stays
        // bounded while its rate does not, as at the edge of a square root, grows far more slowly than that.
        let growth = |i: usize| match step.start[i] {
            value if value.abs() > 1e290 => f64::MAX,
            value if step.t - self.zero_at[i] > instant => instant * step.start_rate[i] / value,
            _ => 0.0,
        };
        let fastest = (0..step.start.len()).max_by(|&i, &j| growth(i).total_cmp(&growth(j))).unwrap_or(culprit);
        let overflows = step.start[culprit].abs() > 1e150 && growth(culprit) > 0.0;
        Err(match growth(fastest) > 0.1 {
            true => (EventKind::BlowUp, fastest),
            false if overflows => (EventKind::BlowUp, culprit),
            false => (EventKind::Undefined, culprit),
        })
    }
}
