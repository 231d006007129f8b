//! Event location. A step that has just been kept goes in, and out comes the first moment in it at which the discrete
//! state is wrong: a switch changes, a slide ends, or a population reaches or leaves zero.
//!
//! The usual test, for a change of sign between the step's ends, would miss a season that opens and closes within it.
//! So guards are evaluated in interval arithmetic over the step, and the subintervals that cannot be cleared are
//! halved, level by level. Bisection then finds the moment, to the last float.

use super::arguments::Layout;
use super::polynomial::lower_bound;
use super::right_hand_side::RightHandSide;
use super::subinterval::Subinterval;
use crate::expression::{Evaluator, Interval, Number};
use crate::language::Setup;

/// The search goes down to about 1e-13 of the step, which is near the spacing of floats.
const MOST_HALVINGS: usize = 44;
/// The most subintervals in one level. If there are more, the step is cut short after these.
const MOST_SUBINTERVALS: usize = 64;
/// A formula of time can switch thousands of times in one step. Past this depth, and at any depth for the state,
/// which is smooth on the scale of a step, an unbroken row of subintervals is taken for overestimation.
const CROWDED_DEPTH: usize = 12;
/// This is more than a float has bits. Only next to t = 0 could bisection go on for longer.
const MOST_BISECTIONS: usize = 64;
/// The work of running a tape over intervals, in runs of it over floats.
const INTERVAL_WORK: usize = 8;
/// The work of finding the range of one argument over a subinterval.
const WORK_PER_RANGE: usize = 40;

pub enum Finding {
    /// There is no event up to this time, which is the step's end unless the step held too much to search.
    Clear(f64),
    Event(f64),
}

/// What could bring about an event within a subinterval. A later one calls for a deeper search.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    None,
    State,
    Time,
}

impl Cause {
    fn of(reads_time: bool) -> Cause {
        if reads_time { Cause::Time } else { Cause::State }
    }
}

/// What is left in doubt after one level of the search.
struct Level {
    /// In order of time.
    doubtful: Vec<Subinterval>,
    /// The greatest of their causes.
    cause: Cause,
}

impl Level {
    fn is_overestimation(&self, depth: usize) -> bool {
        let is_unbroken_row = self.doubtful.len() > MOST_SUBINTERVALS
            && self.doubtful[..MOST_SUBINTERVALS].windows(2).all(|pair| pair[0].to == pair[1].from);
        is_unbroken_row && (depth > CROWDED_DEPTH || self.cause != Cause::Time)
    }
}

#[derive(Clone, Debug)]
pub struct EventLocator {
    guards: Evaluator<Interval>,
    rates: Evaluator<Interval>,
    /// One for each of the system's varying lags.
    varying_lengths: Vec<Evaluator<Interval>>,
    scratch_state: Vec<f64>,
    scratch_rates: Vec<f64>,
}

impl EventLocator {
    pub fn new(rhs: &RightHandSide, setup: &Setup) -> EventLocator {
        let system = &rhs.system;
        let evaluator = |tape| Evaluator::new(tape, |input| setup.get(input));
        EventLocator {
            guards: evaluator(&system.guards),
            rates: evaluator(&system.rates),
            varying_lengths: system.varying_lags.iter().map(|varying| evaluator(&varying.length)).collect(),
            scratch_state: vec![0.0; system.size()],
            scratch_rates: vec![0.0; system.size()],
        }
    }

    /// Searches the trajectory's last step. `rounding` is the rounding error in each rate.
    pub fn search(&mut self, rhs: &mut RightHandSide, step: Subinterval, rounding: &[f64]) -> Finding {
        let has_nothing_locked = rhs.system.switches.is_empty() && rhs.held.is_empty() && !rhs.reads_jumps();
        if has_nothing_locked && populations_stay_positive(rhs) {
            return Finding::Clear(step.to);
        }

        // The discrete state is right at the start of a bracket, and wrong at its end.
        let mut bracket = self.is_outdated(rhs, step.to, rounding).then_some(step);
        let mut searched_to = step.to;
        let mut doubtful = vec![step];

        for depth in 0..MOST_HALVINGS {
            let level = self.halve(rhs, &doubtful, &mut bracket, rounding);
            if level.doubtful.is_empty() || level.is_overestimation(depth) {
                break;
            }

            doubtful = level.doubtful;
            if doubtful.len() > MOST_SUBINTERVALS {
                doubtful.truncate(MOST_SUBINTERVALS);
                searched_to = doubtful[MOST_SUBINTERVALS - 1].to;
                bracket = None;
            }
        }

        match bracket {
            Some(bracket) => Finding::Event(self.bisect(rhs, bracket, rounding)),
            None => Finding::Clear(searched_to),
        }
    }

    /// Halves each subinterval that cannot be cleared, up to the first whose middle is past an event, and narrows the
    /// bracket on the way.
    fn halve(
        &mut self,
        rhs: &mut RightHandSide,
        doubtful: &[Subinterval],
        bracket: &mut Option<Subinterval>,
        rounding: &[f64],
    ) -> Level {
        let mut level = Level { doubtful: Vec::new(), cause: Cause::None };
        for &part in doubtful {
            let cause = self.possible_cause(rhs, part, rounding);
            level.cause = level.cause.max(cause);
            if cause == Cause::None || part.is_indivisible() {
                continue;
            }

            level.doubtful.push(part.first_half());
            if self.is_outdated(rhs, part.middle(), rounding) {
                *bracket = Some(part.first_half());
                break;
            }

            level.doubtful.push(part.second_half());
            if let Some(bracket) = bracket {
                bracket.from = bracket.from.max(part.middle());
            }
        }
        level
    }

    /// The first time in a bracket at which the discrete state is wrong.
    fn bisect(&mut self, rhs: &mut RightHandSide, mut bracket: Subinterval, rounding: &[f64]) -> f64 {
        for _ in 0..MOST_BISECTIONS {
            if bracket.is_indivisible() {
                break;
            }
            let is_past_event = self.is_outdated(rhs, bracket.middle(), rounding);
            bracket = if is_past_event { bracket.first_half() } else { bracket.second_half() };
        }
        bracket.to
    }

    fn is_outdated(&mut self, rhs: &mut RightHandSide, t: f64, rounding: &[f64]) -> bool {
        rhs.state_at(t, &mut self.scratch_state);
        rhs.is_outdated(t, &mut self.scratch_state, rounding, &mut self.scratch_rates)
    }

    /// What interval arithmetic cannot rule out within `part`.
    fn possible_cause(&mut self, rhs: &mut RightHandSide, part: Subinterval, rounding: &[f64]) -> Cause {
        let ranges = rhs.system.layout.lags().end;
        rhs.work += INTERVAL_WORK * (self.guards.cost() + self.rates.cost()) + WORK_PER_RANGE * ranges;

        let may_reach_zero = enclose_arguments(rhs, part, &mut self.varying_lengths, self.guards.arguments());
        let mut cause = if may_reach_zero { Cause::State } else { Cause::None };

        if !rhs.held.is_empty() {
            let rates = self.rates.call(self.guards.arguments());
            for &i in &rhs.held {
                let may_rise = rates.output(i).hi > rounding[i];
                if may_rise {
                    cause = cause.max(Cause::of(rhs.system.timed_rates[i]));
                }
            }
        }

        for (k, guard) in self.guards.run().outputs().enumerate() {
            let switch = rhs.system.switches[k];
            let locked = rhs.modes()[k];
            let possible = Interval::unary(switch.mode_of, guard);
            let may_change = !possible.is_empty() && (possible.lo != locked || possible.hi != locked);
            if may_change && rhs.is_lockable(k) {
                cause = cause.max(Cause::of(switch.timed));
            }
        }
        cause
    }
}

/// Writes the range of each argument over `part`, and says whether a population may go below zero in it.
fn enclose_arguments(
    rhs: &mut RightHandSide,
    part: Subinterval,
    varying_lengths: &mut [Evaluator<Interval>],
    arguments: &mut [Interval],
) -> bool {
    for (range, &mut value) in arguments.iter_mut().zip(rhs.rates.arguments()) {
        *range = Interval::point(value);
    }
    arguments[Layout::TIME] = part.times();

    let system = &rhs.system;
    let clamp = |variable: usize, range: &mut Interval| {
        let is_below_zero = range.lo < 0.0 && system.is_population(variable);
        if is_below_zero {
            *range = Interval::new(0.0, range.hi.max(0.0));
        }
        is_below_zero
    };

    let mut may_reach_zero = false;
    for (variable, range) in arguments[system.layout.state()].iter_mut().enumerate() {
        *range = rhs.past.enclose(variable, part.from, part.to, &mut rhs.state_cursor);
        may_reach_zero |= clamp(variable, range);
    }

    let mut varying = system.varying_lags.iter().zip(varying_lengths).peekable();
    for (k, &variable) in system.lagged.iter().enumerate() {
        let [shortest, longest] = match varying.next_if(|(varying, _)| varying.lag == k) {
            Some((_, length)) => {
                let range = length.call(arguments).output(0);
                [range.lo.max(0.0), range.hi.max(0.0)]
            }
            None => [rhs.delays[k]; 2],
        };
        let range = &mut arguments[system.layout.lags().start + k];
        *range = rhs.past.enclose(variable, part.from - longest, part.to - shortest, &mut rhs.lag_cursors[k]);
        clamp(variable, range);
    }
    may_reach_zero
}

/// A quick bound that spares most steps the search.
fn populations_stay_positive(rhs: &RightHandSide) -> bool {
    let Some(last) = rhs.past.last() else { return false };
    rhs.system.populations.iter().all(|&i| lower_bound(&last.polynomials[i]) >= 0.0)
}
