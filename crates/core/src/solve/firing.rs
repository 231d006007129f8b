//! Fires a model's events. The state at some moment goes in, and comes out as the events that are due have left it.
//!
//! They go in the order of their lines. A jump may turn a `when` true, which is then due at the same moment, so the lines
//! are gone through until none is. Both kinds of run use this: a flow after any step that ends at an event, and a model
//! that steps after every step.

use super::event::{EventKind, Firing, Stop};
use super::right_hand_side::RightHandSide;
use super::run::Run;
use super::thresholds::{Movement, Thresholds};
use super::underflow::Underflow;
use crate::expression::Evaluator;
use crate::language::{Schedule, Setup};

/// The most times that events may fire in one run.
pub const MOST_FIRINGS: usize = 100_000;
/// The work of a firing, outside its tapes.
const WORK_PER_FIRING: usize = 100;

/// Firings of one `when` that are closer than this share of the run have not let time move on.
const NO_TIME: f64 = 1e-9;
/// This many of those in a row end the run.
const MOST_WITHOUT_TIME: usize = 100;
/// So do gaps that keep shrinking, once they are this share of the longest. A bouncing ball has to be stopped while its
/// bounces are still higher than rounding, or it would fall through the floor.
const SHRUNK_GAP: f64 = 1e-6;

/// Where one event stands in a run.
#[derive(Clone, Debug)]
struct Progress {
    values: Evaluator<f64>,
    /// A `when` has none.
    schedule: Option<Schedule>,
    /// The number in the schedule of its next time.
    next: f64,
    pace: Pace,
}

/// The gaps between the firings of one `when`, which show whether they are piling up (Zeno behaviour).
#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    last_time: Option<f64>,
    last_gap: f64,
    longest_gap: f64,
    /// The firings since time last moved on.
    without_time: usize,
}

impl Pace {
    /// Notes a firing, and says whether they have piled up.
    fn piles_up(&mut self, t: f64, span: f64) -> bool {
        let Some(last_time) = self.last_time.replace(t) else { return false };
        let gap = t - last_time;
        let is_shrinking = 0.0 < gap && gap < self.last_gap && self.last_gap < SHRUNK_GAP.sqrt() * self.longest_gap;

        self.without_time = if gap <= NO_TIME * span { self.without_time + 1 } else { 0 };
        self.last_gap = gap;
        self.longest_gap = self.longest_gap.max(gap);
        self.without_time >= MOST_WITHOUT_TIME || is_shrinking && gap < SHRUNK_GAP * self.longest_gap
    }
}

/// The events of one run. Its times count from the right-hand side's origin.
#[derive(Clone, Debug)]
pub struct Agenda {
    events: Vec<Progress>,
    thresholds: Thresholds,
    /// For each `when`, whether it has turned true and is still to fire.
    turned: Vec<bool>,
    /// The next time of any timed event, or infinity.
    pub next_time: f64,
    span: f64,
}

impl Agenda {
    pub fn new(rhs: &RightHandSide, setup: &Setup) -> Agenda {
        let start = setup.time[0];
        let evaluator = |tape| Evaluator::new(tape, |input| setup.get(input));
        let mut events = Vec::new();
        for event in &rhs.system.events {
            let times: Vec<f64> = evaluator(&event.times).outputs().collect();
            let schedule = event.trigger.schedule(&times, start);
            events.push(Progress { values: evaluator(&event.values), schedule, next: 0.0, pace: Pace::default() });
        }

        let mut agenda = Agenda {
            turned: vec![false; events.len()],
            events,
            thresholds: Thresholds::new(&rhs.system),
            next_time: f64::INFINITY,
            span: setup.span(),
        };
        agenda.skip_to(rhs, start - rhs.time_slack(start - rhs.origin));
        agenda
    }

    /// Goes on from a run that ended at `end`, and that has fired all that was due then.
    pub fn resume(&mut self, rhs: &RightHandSide, earlier: Agenda, end: f64) {
        self.thresholds = earlier.thresholds;
        self.skip_to(rhs, (end + rhs.time_slack(end - rhs.origin)).next_up());
    }

    /// Passes over the times before this one, which does not count from the origin.
    fn skip_to(&mut self, rhs: &RightHandSide, time: f64) {
        for event in &mut self.events {
            event.next = event.schedule.map_or(0.0, |schedule| schedule.number_from(time));
        }
        self.find_next_time(rhs);
    }

    fn find_next_time(&mut self, rhs: &RightHandSide) {
        self.next_time = self.events.iter().map(Progress::next_time).fold(f64::INFINITY, f64::min) - rhs.origin;
    }

    /// Whether some event is due at `t`.
    pub fn is_due(&self, rhs: &RightHandSide, t: f64) -> bool {
        self.next_time <= t + rhs.time_slack(t) || self.turned.contains(&true)
    }

    /// Notes the comparisons that have turned true on the way to this point.
    pub fn observe(&mut self, rhs: &mut RightHandSide, t: f64, state: &[f64], movement: Movement) {
        if !self.events.is_empty() {
            rhs.load(t, state);
            self.thresholds.update(rhs, movement, &mut self.turned);
        }
    }

    /// The same, after a step in which no switch has changed.
    pub fn observe_doubtful(&mut self, rhs: &mut RightHandSide, t: f64, state: &[f64]) {
        if !self.events.is_empty() && self.thresholds.are_in_doubt(rhs) {
            self.observe(rhs, t, state, Movement::Flow);
        }
    }
}

impl Progress {
    /// It does not count from the origin. A sweep over a parameter can make a schedule invalid, which is then due at once.
    fn next_time(&self) -> f64 {
        match self.schedule {
            Some(schedule) if schedule.is_valid() => schedule.time(self.next),
            Some(_) => f64::NEG_INFINITY,
            None => f64::INFINITY,
        }
    }

    /// Makes the event's assignments. No population ends below zero.
    fn apply(&mut self, rhs: &mut RightHandSide, event: usize, t: f64, state: &mut [f64]) {
        rhs.load(t, state);
        rhs.draw(t);
        rhs.work += self.values.cost() + rhs.system.events.len() + WORK_PER_FIRING;
        let values = self.values.call(rhs.rates.arguments()).outputs();
        for (&variable, value) in rhs.system.events[event].variables.iter().zip(values) {
            state[variable] = if value <= 0.0 && rhs.system.is_population(variable) { 0.0 } else { value };
        }
        rhs.rates.arguments()[rhs.system.layout.noise()].fill(0.0);
    }
}

impl Run {
    /// Fires all that is due at `t`. If an event stops the run, the state is the one before it.
    pub(super) fn fire(
        &mut self,
        t: f64,
        state: &mut [f64],
        mut underflow: Option<&mut Underflow>,
    ) -> Result<(), Stop> {
        while self.agenda.is_due(&self.rhs, t) {
            for event in 0..self.agenda.events.len() {
                let Some(time) = self.take_turn(event, t)? else { continue };
                let (rhs, progress) = (&mut self.rhs, &mut self.agenda.events[event]);

                let mut after = state.to_vec();
                progress.apply(rhs, event, t, &mut after);
                if let Some(variable) = after.iter().position(|value| !value.is_finite()) {
                    return Err(Stop { kind: EventKind::UndefinedJump, variable });
                }
                if let Some(underflow) = &mut underflow {
                    underflow.follow_jump(state, &mut |trial| progress.apply(rhs, event, t, trial));
                }

                self.firings.push(Firing { event, t: time, after_events: self.events.len() });
                for (variable, (before, &after)) in state.iter_mut().zip(&after).enumerate() {
                    if *before > 0.0 && after == 0.0 && self.rhs.system.is_population(variable) {
                        self.rhs.zeroed[variable] = true;
                        self.note_extinction(variable, t);
                    }
                    *before = after;
                }
                self.agenda.thresholds.forget(&self.rhs.system.events[event].switches_moved);
                self.agenda.observe(&mut self.rhs, t, state, Movement::Jump);
            }
            self.agenda.find_next_time(&self.rhs);
        }
        Ok(())
    }

    /// If an event is due at `t`, moves it on to its next time, and gives the time to report.
    fn take_turn(&mut self, event: usize, t: f64) -> Result<Option<f64>, Stop> {
        let Run { agenda, rhs, .. } = self;
        let progress = &mut agenda.events[event];
        let scheduled = progress.next_time();
        let has_turned = std::mem::take(&mut agenda.turned[event]);
        if !has_turned && scheduled - rhs.origin > t + rhs.time_slack(t) {
            return Ok(None);
        }

        progress.next += 1.0;
        let kind = if scheduled == f64::NEG_INFINITY {
            EventKind::UndefinedJump
        } else if has_turned && progress.pace.piles_up(t, agenda.span) {
            EventKind::PileUp
        } else if self.firings.len() >= MOST_FIRINGS {
            EventKind::TooManyFirings
        } else {
            return Ok(Some(if has_turned { rhs.origin + t } else { scheduled }));
        };
        Err(Stop { kind, variable: rhs.system.events[event].variables.first().copied().unwrap_or(0) })
    }
}
