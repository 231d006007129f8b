//! The loop that makes a run: take a step, look for an event in it, advance, and restart after an event.
//!
//! A system, its values and options go in, and a [`Run`] comes out. The loop has no numerical method of its own. It
//! keeps to the budget, pauses now and then, and turns whatever stops it into the run's last event, so it never fails.

use super::event::{Event, EventKind, Stop};
use super::event_location::{EventLocator, Finding};
use super::fast_path::{FastPath, LONGEST_BATCH};
use super::iteration::iterate;
use super::noisy_stepper::NoisyStepper;
use super::options::Options;
use super::polynomial::COEFFICIENTS;
use super::right_hand_side::RightHandSide;
use super::run::Run;
use super::singularity::{Singularity, diagnose};
use super::step::Step;
use super::stepper::Stepper;
use super::subinterval::Subinterval;
use super::system::System;
use super::thresholds::Movement;
use super::underflow::Underflow;
use crate::language::Setup;
use crate::task;
use std::sync::Arc;

/// The most numbers that a run may hold, which is about 100 MB.
const MOST_STORED: usize = 12_000_000;
/// What a step counts as besides its polynomials. It is more than a step's times, so that a small model's steps are
/// also few enough to sample and draw.
const STORED_PER_STEP: usize = 15;
/// Pauses come some thousands of steps apart at most: often enough for the page to answer, and too seldom to cost.
pub(super) const WORK_BETWEEN_PAUSES: usize = 500_000;
/// Measuring the rounding error takes three passes over the rates, and it changes slowly, so it is done only this
/// often.
const STEPS_BETWEEN_MEASURING: usize = 8;
/// A varying delay sweeps over the joins between earlier steps, whose small kinks the error estimate underrates. So its
/// steps are held to this share of the tolerance, down to the finest that rounding allows.
const VARYING_DELAY_SHARE: f64 = 0.1;
const FINEST_RTOL: f64 = 1e-14;

/// Solves a system from the start of `setup` to its end, or until an event stops it.
pub async fn solve(system: &Arc<System>, setup: &Setup, options: Options) -> Run {
    resume(system, setup, options, None).await
}

/// Goes on from the end of an earlier run, whose past it takes over, with the parameters and up to the end of `setup`.
pub async fn resume(system: &Arc<System>, setup: &Setup, options: Options, earlier: Option<Run>) -> Run {
    if system.is_stepped {
        return iterate(system, setup, options, earlier, &mut |_| {}).await;
    }
    let mut run_loop = RunLoop::new(system, setup, options, earlier);
    let stop = run_loop.integrate().await.err();
    run_loop.finish(setup, stop)
}

/// The steps that a run has room for.
fn most_steps(system: &System) -> usize {
    MOST_STORED / (COEFFICIENTS * system.size() + STORED_PER_STEP)
}

/// Its times count from the right-hand side's origin.
struct RunLoop {
    run: Run,
    stepper: Stepper,
    fast_path: Option<FastPath>,
    noisy_stepper: Option<NoisyStepper>,
    locator: EventLocator,
    underflow: Underflow,
    budget: usize,
    most_steps: usize,
}

impl RunLoop {
    fn new(system: &Arc<System>, setup: &Setup, options: Options, earlier: Option<Run>) -> RunLoop {
        let mut run = Run::new(RightHandSide::new(system, setup), setup);
        let has_varying_delay = system.varying_lags.iter().any(|varying| varying.sign_switch.is_some());
        let rtol = if has_varying_delay { (VARYING_DELAY_SHARE * options.rtol).max(FINEST_RTOL) } else { options.rtol };
        let first_step = match earlier {
            Some(earlier) => Step::new(earlier.end - run.rhs.origin, &run.take_over(earlier), rtol),
            None => Step::new(setup.time[0] - run.rhs.origin, &setup.initial, rtol),
        };

        let rhs = &run.rhs;
        RunLoop {
            stepper: Stepper::new(rhs, setup, first_step, setup.time[1] - rhs.origin),
            fast_path: FastPath::new(system, setup),
            noisy_stepper: NoisyStepper::new(rhs, setup, options.rtol),
            locator: EventLocator::new(rhs, setup),
            underflow: Underflow::new(rhs, setup, options.negligible),
            budget: options.budget,
            most_steps: most_steps(system),
            run,
        }
    }

    async fn integrate(&mut self) -> Result<(), Stop> {
        self.begin()?;
        self.stepper.control.propose_first(&self.stepper.step);

        let mut paused_at = 0;
        while self.stepper.has_time_left() {
            if self.run.rhs.work > paused_at + WORK_BETWEEN_PAUSES {
                paused_at = self.run.rhs.work;
                task::pause().await;
            }

            let worst_variable = if self.try_fast_path()? { 0 } else { self.try_step()? };
            if !self.run.rhs.system.events.is_empty() {
                self.check_agenda()?;
            }

            let is_spent = self.run.rhs.work > self.budget || self.run.steps() >= self.most_steps;
            if is_spent && self.stepper.has_time_left() {
                return Err(Stop { kind: EventKind::Budget, variable: worst_variable });
            }
        }
        Ok(())
    }

    fn finish(self, setup: &Setup, stop: Option<Stop>) -> Run {
        let RunLoop { mut run, stepper, .. } = self;
        run.rejected = stepper.rejected;
        run.implicit_steps = stepper.implicit_steps;
        run.final_state = stepper.step.start;
        run.rhs.are_lags_free = true;

        run.end = setup.time[1];
        if let Some(Stop { kind, variable }) = stop {
            run.end = run.rhs.origin + stepper.step.t;
            run.events.push(Event { kind, variable, t: run.end });
        }
        run
    }

    /// Takes a batch of steps that hold no event, and says whether there were any.
    fn try_fast_path(&mut self) -> Result<bool, Stop> {
        let stepper = &mut self.stepper;
        let rhs = &mut self.run.rhs;
        let Some(fast_path) = &mut self.fast_path else { return Ok(false) };
        if !fast_path.is_ready(stepper, rhs) {
            return Ok(false);
        }

        let from = stepper.step.t;
        let most = self.underflow.steps_until_check(&stepper.step.start).unwrap_or(LONGEST_BATCH);
        if !fast_path.take_batch(stepper, rhs, most) {
            return Ok(false);
        }

        let elapsed = stepper.step.t - from;
        self.underflow.check(rhs, &mut stepper.step, elapsed)?;
        stepper.note_zeros();

        // The check for underflow reads the rounding error, so while it is made at every step, so is the measurement.
        fast_path.refresh_rounding(stepper, rhs, most == 1);
        Ok(true)
    }

    /// Tries one step, and gives the variable with the largest error.
    fn try_step(&mut self) -> Result<usize, Stop> {
        let attempt = match &mut self.noisy_stepper {
            Some(noisy_stepper) => noisy_stepper.attempt(&mut self.stepper, &mut self.run.rhs, &mut self.locator),
            None => self.stepper.attempt(&mut self.run.rhs),
        };
        if attempt.is_accepted && self.noisy_stepper.is_some() {
            self.accept_whole(attempt.end)?;
        } else if attempt.is_accepted {
            self.accept(attempt.end)?;
        } else if self.stepper.is_stalled() {
            self.pass_singularity(attempt.worst_variable)?;
        }
        Ok(attempt.worst_variable)
    }

    /// Moves on to the end of an accepted step, or to the first event in it.
    fn accept(&mut self, end: f64) -> Result<(), Stop> {
        let rhs = &mut self.run.rhs;
        let from = self.stepper.step.t;
        self.stepper.keep(rhs);

        match self.locator.search(rhs, Subinterval { from, to: end }, &self.stepper.step.rounding) {
            Finding::Event(t) => {
                self.stepper.advance(rhs, t, end);
                self.restart()?;
            }
            Finding::Clear(t) => {
                let has_rates = self.stepper.advance(rhs, t, end);
                if !has_rates {
                    self.stepper.update_rates(rhs);
                }
            }
        }

        self.check_after_step(from)
    }

    /// Moves on to the end of a step with white noise, and restarts if the discrete state is wrong there.
    fn accept_whole(&mut self, end: f64) -> Result<(), Stop> {
        self.stepper.keep(&mut self.run.rhs);
        let step = &mut self.stepper.step;
        step.t = end;
        std::mem::swap(&mut step.start, &mut step.end);
        self.run.rhs.rates(end, &step.start, &mut step.start_rate);

        let mut has_event = false;
        for i in 0..step.size() {
            let has_emptied = step.start[i] == 0.0 && step.end[i] > 0.0 && self.run.rhs.system.is_population(i);
            if has_emptied && step.start_rate[i] <= 0.0 {
                has_event = true;
                // One that is still falling is noted when it is held.
                if step.start_rate[i] >= -step.rounding[i] {
                    self.run.note_extinction(i, end);
                }
            }
        }

        let rhs = &mut self.run.rhs;
        let has_locks = !(rhs.system.switches.is_empty() && rhs.held.is_empty()) || rhs.reads_jumps();
        has_event |= has_locks && rhs.is_outdated(end, &mut step.start, &step.rounding, &mut step.end_rate);
        self.stepper.note_zeros();
        if has_event { self.restart() } else { Ok(()) }
    }

    fn check_after_step(&mut self, from: f64) -> Result<(), Stop> {
        let step = &mut self.stepper.step;
        let t = step.t;
        self.underflow.check(&mut self.run.rhs, step, t - from)?;
        if self.run.reads_a_slide(t) && self.run.rhs.is_on_a_delayed_switch(t, &step.start) {
            return Err(Stop { kind: EventKind::DelayedSlide, variable: 0 });
        }

        self.stepper.note_zeros();
        if self.run.steps().is_multiple_of(STEPS_BETWEEN_MEASURING) {
            self.stepper.measure_rounding(&mut self.run.rhs);
        }
        Ok(())
    }

    /// Fires what is due at the start, and starts the stepper.
    fn begin(&mut self) -> Result<(), Stop> {
        let step = &self.stepper.step;
        let is_first = self.run.steps() == 0;
        self.run.rhs.update_lag_windows(step.t, &step.start);
        self.run.agenda.observe(&mut self.run.rhs, step.t, &step.start, Movement::Jump);
        self.fire()?;

        if is_first {
            self.stepper.measure_rounding(&mut self.run.rhs);
        }
        self.start_afresh()
    }

    /// After a step, looks for what event location does not: a timed event, and a jump that a delay has just reached.
    fn check_agenda(&mut self) -> Result<(), Stop> {
        let Step { t, start: state, .. } = &self.stepper.step;
        let Run { agenda, rhs, .. } = &mut self.run;
        agenda.observe_doubtful(rhs, *t, state);
        let is_due = agenda.is_due(rhs, *t);
        if self.pass_delayed_jump() || is_due { self.restart() } else { Ok(()) }
    }

    /// Says whether a delay has just reached a jump, and if so moves it to the other side.
    fn pass_delayed_jump(&mut self) -> bool {
        let Step { t, start: state, .. } = &self.stepper.step;
        let Run { agenda, rhs, jumps, .. } = &mut self.run;
        let has_reached_jump = rhs.update_lag_windows(*t, state);
        if has_reached_jump {
            jumps.push(*t);
            agenda.observe(rhs, *t, state, Movement::Jump);
        }
        has_reached_jump
    }

    /// Goes on after an event of any kind.
    fn restart(&mut self) -> Result<(), Stop> {
        let Step { t, start: state, .. } = &self.stepper.step;
        self.run.agenda.observe(&mut self.run.rhs, *t, state, Movement::Flow);
        self.pass_delayed_jump();

        if self.run.agenda.is_due(&self.run.rhs, self.stepper.step.t) {
            // A stock that has run out has done so, even if an event now refills it.
            self.update_discrete_state();
            self.fire()?;
        }
        self.start_afresh()
    }

    /// Fires the events that are due, if there are any.
    fn fire(&mut self) -> Result<(), Stop> {
        let Stepper { step, control, method, .. } = &mut self.stepper;
        if !self.run.agenda.is_due(&self.run.rhs, step.t) {
            return Ok(());
        }

        let before = step.start.clone();
        let outcome = self.run.fire(step.t, &mut step.start, Some(&mut self.underflow));
        if step.start != before {
            let rhs = &mut self.run.rhs;
            self.run.jumps.push(step.t);
            rhs.past.push_jump(step.t, &step.start);
            rhs.update_lag_windows(step.t, &step.start);
            rhs.forget_after_jump(step.t, &before, &step.start);

            // An implicit step could stride over the quick return from a jump, and its curves would not show it.
            if method.is_implicit() {
                rhs.rates(step.t, &step.start, &mut step.start_rate);
                control.propose_first(step);
            }
        }
        outcome
    }

    fn update_discrete_state(&mut self) {
        let step = &mut self.stepper.step;
        let extinct = self.run.rhs.update_discrete_state(step.t, &step.start, &step.rounding, &mut step.start_rate);
        for variable in extinct {
            self.run.note_extinction(variable, step.t);
        }
        self.run.note_slides(step.t);
    }

    /// Decides the discrete state, and starts the stepper afresh under it.
    fn start_afresh(&mut self) -> Result<(), Stop> {
        self.update_discrete_state();
        self.stepper.control.next_event = self.run.agenda.next_time;
        if let Some(variable) = self.run.rhs.negatively_delayed() {
            return Err(Stop { kind: EventKind::NegativeDelay, variable });
        }

        self.stepper.restart(&mut self.run.rhs);
        match self.stepper.step.start_rate.iter().position(|rate| !rate.is_finite()) {
            Some(variable) => Err(Stop { kind: EventKind::Undefined, variable }),
            None => Ok(()),
        }
    }

    /// No step is short enough. Either a variable is reaching zero in finite time, or the run ends here.
    fn pass_singularity(&mut self, worst_variable: usize) -> Result<(), Stop> {
        match diagnose(&self.stepper, worst_variable) {
            Singularity::ReachesZero(variable) => {
                self.stepper.step.start[variable] = 0.0;
                if self.run.rhs.system.is_population(variable) {
                    self.run.note_extinction(variable, self.stepper.step.t);
                }
                self.restart()
            }
            Singularity::EndsRun(stop) => Err(stop),
        }
    }
}
