//! Runs a model that steps, by iterating its map. There is no error to control and no event to locate.

use super::event::{Event, EventKind, Stop};
use super::options::Options;
use super::right_hand_side::{ALMOST_ZERO, RightHandSide};
use super::run::Run;
use super::run_loop::WORK_BETWEEN_PAUSES;
use super::system::System;
use super::thresholds::Movement;
use crate::language::Setup;
use crate::task;
use std::sync::Arc;

/// The most steps in a run of a model that steps.
pub const MOST_STEPS: usize = 100_000;

/// The whole steps from `start` to `t`. A time that only rounding keeps short of a step has reached it.
pub fn whole_steps(start: f64, t: f64) -> f64 {
    (t - start + 4.0 * f64::EPSILON * t.abs().max(start.abs())).floor()
}

/// The time of each state of a run from `start` to `end`.
pub fn step_times(start: f64, end: f64) -> impl Iterator<Item = f64> {
    (0..=whole_steps(start, end) as usize).map(move |step| (start + step as f64).min(end))
}

/// Steps to the end of `setup`, from its start or from the end of an earlier run. `at_pause` may read the run so far.
pub async fn iterate(
    system: &Arc<System>,
    setup: &Setup,
    options: Options,
    earlier: Option<Run>,
    at_pause: &mut dyn FnMut(&mut Run),
) -> Run {
    let mut run = Run::new(RightHandSide::new(system, setup), setup);
    let mut outcome = Ok(());
    if let Some(earlier) = earlier {
        run.final_state = run.take_over(earlier);
    } else {
        run.final_state.clone_from(&setup.initial);
        outcome = run.keep_state();
    }

    let last = whole_steps(run.start, setup.time[1]);
    let mut next = setup.initial.clone();
    let mut underflowed = Vec::new();
    let mut paused_at = run.rhs.work;

    run.end = setup.time[1];
    while outcome.is_ok() && run.last_step() < last {
        if run.rhs.work > paused_at + WORK_BETWEEN_PAUSES {
            paused_at = run.rhs.work;
            at_pause(&mut run);
            task::pause().await;
        }
        let is_spent = run.rhs.work > options.budget || run.steps() > MOST_STEPS;
        outcome = if is_spent {
            Err(Stop { kind: EventKind::Budget, variable: 0 })
        } else {
            run.step(&mut next, &mut underflowed)
        };
    }
    if let Err(Stop { kind, variable }) = outcome {
        run.end = run.start + run.last_step();
        run.events.push(Event { kind, variable, t: run.end });
    }
    run
}

impl Run {
    /// The number of the latest state, counting the start as 0.
    fn last_step(&self) -> f64 {
        self.steps() as f64 - 1.0
    }

    /// Fires the events that are due at a new step, and adds the state that they leave to the trajectory.
    fn keep_state(&mut self) -> Result<(), Stop> {
        let now = self.last_step() + 1.0;
        let mut outcome = Ok(());
        if !self.rhs.system.events.is_empty() {
            let mut state = std::mem::take(&mut self.final_state);
            self.agenda.observe(&mut self.rhs, now, &state, Movement::Jump);
            outcome = self.fire(now, &mut state, None);
            self.final_state = state;
        }
        self.rhs.past.iterates.push(&self.final_state);
        outcome
    }

    /// Whether a trace of a variable that is zero would grow in the next step.
    fn would_recover(&mut self, variable: usize) -> bool {
        let mut state = self.final_state.clone();
        let mut next = state.clone();
        let [without, with] = [0.0, ALMOST_ZERO].map(|trace| {
            state[variable] = trace;
            self.rhs.unconstrained_rates(self.last_step(), &state, &mut next);
            next[variable].abs()
        });
        with > ALMOST_ZERO && (without == 0.0 || without.is_nan())
    }

    /// Takes one step. `next` is room for a state, and `underflowed` lists the variables that are zero only because they
    /// are too small for a float.
    fn step(&mut self, next: &mut Vec<f64>, underflowed: &mut Vec<usize>) -> Result<(), Stop> {
        let now = self.last_step();
        underflowed.retain(|&variable| self.final_state[variable] == 0.0);
        if let Some(&variable) = underflowed.iter().find(|&&variable| self.would_recover(variable)) {
            return Err(Stop { kind: EventKind::Underflow, variable });
        }
        self.rhs.unconstrained_rates(now, &self.final_state, next);

        // A sweep over a parameter can give a lag a fraction of a step.
        let has_whole_lags = self.rhs.delays.iter().all(|delay| delay.fract() == 0.0);
        let is_emptied = |rhs: &RightHandSide, i: usize, value: f64| value < 0.0 && rhs.system.is_population(i);
        for (variable, &value) in next.iter().enumerate() {
            if value.is_nan() || !has_whole_lags {
                return Err(Stop { kind: EventKind::Undefined, variable });
            }
            if value.is_infinite() && !is_emptied(&self.rhs, variable, value) {
                return Err(Stop { kind: EventKind::BlowUp, variable });
            }
        }

        for (variable, value) in next.iter_mut().enumerate() {
            if *value == 0.0 && self.final_state[variable] != 0.0 {
                self.rhs.rates.run();
                underflowed.extend(self.rhs.rates.has_underflowed().then_some(variable));
            }
            if is_emptied(&self.rhs, variable, *value) {
                // One that is being held at zero does not die out again.
                if self.final_state[variable] > 0.0 || !self.rhs.zeroed[variable] {
                    self.note_extinction(variable, now + 1.0);
                }
                self.rhs.zeroed[variable] = true;
                *value = 0.0;
            }
        }
        std::mem::swap(&mut self.final_state, next);
        self.keep_state()
    }
}
