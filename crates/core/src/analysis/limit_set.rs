//! Where a run is heading: to an equilibrium, round a cycle, or neither as far as it was followed.
//!
//! A [`Simulator`] runs the model for longer and longer. An equilibrium is recognised by Newton's method from the run's
//! end, and a cycle by the state coming back to itself at the peaks of one variable, which is a Poincaré section.

use super::dynamics::{Approach, Dynamics, Equations};
use super::extremes::{extent, magnitude, turning_points, width};
use super::repetition::{Repetition, repetition};
use super::stability::{Spectrum, Stability};
use super::trend::awaits_an_event;
use crate::language::{Model, Setup};
use crate::numerics::golden_section;
use crate::solve::{Options, Run, Samples, System, solve_keeping};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The run is followed for these multiples of its time span, until its limit set is clear.
const SPANS: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
/// The most of those that an analysis of many runs can afford for each.
pub(super) const QUICK_SPANS: f64 = 16.0;
/// The solver's work for each of those runs.
const BUDGET: usize = 60_000_000;
/// Each run is drawn at about this many times, or more where it turns quickly.
const SAMPLES: usize = 1000;
/// A longer run of a model that steps is judged by about this many of its last.
pub(super) const JUDGED_STEPS: usize = 4000;

/// A run has come to rest if it is still over this last share of its length.
const TAIL: f64 = 0.2;
/// There it has to stay within this share of an equilibrium.
const NEAR_EQUILIBRIUM: f64 = 2e-3;
/// With no equilibrium to vouch for it, it has to stay within this share of its last state.
const NEAR_LAST_STATE: f64 = 1e-7;
/// One variable then has to be constant to this share, which is rounding.
const CONSTANT: f64 = 1e-12;

/// A swing below this share of a variable's size is no cycle.
const LEAST_SWING: f64 = 1e-4;
/// The most peaks in one period, which allows for three doublings.
const MOST_PEAKS: usize = 8;
/// A cycle returns this close, as a share of its swing, over the second half of the run.
const CLOSED: f64 = 5e-4;
/// A variable that hardly swings may differ by the solver's error too, as a share of its size.
const SOLVER_ERROR: f64 = 1e-8;
/// Golden sections that find a peak's time to eight figures, which is all that a flat top allows.
const SECTIONS: usize = 40;
/// A sample this much nearer to one neighbour than to the other is one side of a jump, and is the peak itself.
const JUMP_GAP: f64 = 1e-8;
/// The even steps at which one period is sampled, besides the run's own drawing times.
const ORBIT_STEPS: u32 = 400;

/// To see whether a cycle attracts, a second run starts this share further from its middle.
const NUDGE: f64 = 0.03;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cycle {
    pub period: f64,
    /// The lowest and highest value of each variable and formula.
    pub ranges: Vec<(f64, f64)>,
    /// One period.
    pub orbit: Samples,
    /// A run from another start nearby ends on it too.
    pub attracting: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum LimitSet {
    /// The state leaves out running totals.
    Equilibrium(Vec<f64>),
    Cycle(Cycle),
    /// It has come to rest where the rates are not zero: with this variable held at zero, or else on a threshold
    /// that has no sliding flow, such as one that a past value sets.
    Held(Option<usize>),
    /// Nothing was recognised up to this time.
    Unknown(f64),
}

impl Cycle {
    /// The mean of a variable or formula over one period, by the trapezium rule.
    pub fn mean(&self, series: usize) -> f64 {
        let t = &self.orbit.t;
        let values = &self.orbit.series[series];
        (1..t.len()).map(|k| (values[k] + values[k - 1]) / 2.0 * (t[k] - t[k - 1])).sum::<f64>() / self.period
    }

    /// The same setup with its start a little further out. No start changes sign.
    fn nudged(&self, setup: &Setup) -> Setup {
        let mut nudged = setup.clone();
        for (start, (low, high)) in nudged.initial.iter_mut().zip(&self.ranges) {
            let middle = (low + high) / 2.0;
            let lowest = if *start >= 0.0 { (1.0 - NUDGE) * *start } else { f64::MIN };
            *start = (middle + (1.0 + NUDGE) * (*start - middle)).max(lowest);
        }
        nudged
    }

    /// Whether a variable with this start peaks as high on another cycle, to within what both may be off by.
    fn has_same_peak(&self, other: &Cycle, variable: usize, start: f64) -> bool {
        /// Each cycle may have twice as far to go as it was seen to move.
        const TOLERANCE: f64 = 4.0 * CLOSED;
        /// A variable that hardly swings is measured against this share of its size.
        const LEAST_SHARE_OF_SIZE: f64 = 1e-3;
        /// One that has died out is measured against this share of its start.
        const SHARE_OF_START: f64 = 1e-9;

        let (low, high) = self.ranges[variable];
        let (_, other_high) = other.ranges[variable];
        let swing = (high - low).max(LEAST_SHARE_OF_SIZE * high.abs());
        (other_high - high).abs() <= TOLERANCE * swing + SHARE_OF_START * start.abs()
    }
}

/// The same setup, for this multiple of its time span.
pub(super) fn lengthened(setup: &Setup, spans: f64) -> Setup {
    let start = setup.time[0];
    Setup { time: [start, start + spans * setup.span()], ..setup.clone() }
}

/// A model that is ready to be run from any setup.
pub struct Simulator<'a> {
    pub model: &'a Model,
    pub system: Arc<System>,
    /// A model with no equilibria has none.
    pub equations: Option<&'a Equations>,
}

impl Simulator<'_> {
    /// A cycle is not tested for attraction.
    pub async fn limit_set(&self, setup: &Setup) -> LimitSet {
        self.limit_set_within(setup, f64::MAX).await
    }

    /// Like [`Simulator::limit_set`], with a second run to tell whether a cycle attracts. On a family of closed orbits,
    /// a start further out has an orbit of its own.
    pub async fn limit_set_with_attraction(&self, setup: &Setup) -> LimitSet {
        let mut limit_set = self.limit_set(setup).await;
        if let LimitSet::Cycle(cycle) = &mut limit_set {
            let mut nudged = cycle.nudged(setup);
            if let Some(equations) = self.equations {
                Dynamics::new(equations, setup).move_onto_totals(&mut nudged.initial);
            }
            cycle.attracting = match self.limit_set(&nudged).await {
                LimitSet::Cycle(other) => {
                    self.state_variables().all(|i| cycle.has_same_peak(&other, i, setup.initial[i]))
                }
                _ => false,
            };
        }
        limit_set
    }

    /// Like [`Simulator::limit_set`], giving up after this multiple of the time span.
    pub async fn limit_set_within(&self, setup: &Setup, most_spans: f64) -> LimitSet {
        let mut reached = setup.time[1];
        for spans in SPANS.into_iter().filter(|&spans| spans <= most_spans) {
            let longer = lengthened(setup, spans);
            if self.has_a_late_start(&longer) {
                continue;
            }
            let options = Options { budget: BUDGET, ..Options::default() };
            let mut run = solve_keeping(&self.system, &longer, options, JUDGED_STEPS).await;
            reached = run.end;
            if reached < longer.time[1] {
                break;
            }

            let samples = run.sample(&run.drawing_times(SAMPLES));
            if let Some(rest) = self.equations.and_then(|equations| resting_state(equations, setup, &samples)) {
                return rest;
            }
            if let Some(state) = self.rest_despite_events(&longer, &samples) {
                return LimitSet::Equilibrium(state);
            }
            if let Some(cycle) = self.cycle(&mut run, &samples) {
                return LimitSet::Cycle(cycle);
            }
        }
        LimitSet::Unknown(reached)
    }

    /// The state at which a pulsed run ends, if neither its equations nor its events move it any more.
    fn rest_despite_events(&self, setup: &Setup, samples: &Samples) -> Option<Vec<f64>> {
        if !self.model.is_pulsed() || awaits_an_event(self.model, setup) {
            return None;
        }
        let [earlier, tail] =
            [2.0, 1.0].map(|tails| samples.t.partition_point(|&t| t < setup.time[1] - tails * TAIL * setup.span()));
        let resting_value = |i: usize| {
            let values = &samples.series[i];
            let size = magnitude(&values[tail..]);
            let has_died_out = size <= CONSTANT * magnitude(values) && size <= magnitude(&values[earlier..tail]);
            if has_died_out {
                Some(0.0)
            } else {
                (width(&values[tail..]) <= NEAR_LAST_STATE * size).then(|| values[values.len() - 1])
            }
        };
        self.state_variables().map(resting_value).collect()
    }

    /// Whether some timed event first comes after the middle of the run, which is then too short to show its effect.
    pub(super) fn has_a_late_start(&self, setup: &Setup) -> bool {
        let mut schedules = self.model.events.iter().filter_map(|event| setup.schedule(self.model, event));
        self.model.has_jumps() && schedules.any(|times| times.time(times.first) > setup.time[0] + setup.span() / 2.0)
    }

    /// The model's indices of the variables that are not running totals.
    pub(super) fn state_variables(&self) -> impl Iterator<Item = usize> {
        (0..self.model.variables.len()).filter(|&i| !self.model.variables[i].running_total)
    }

    /// The cycle that the last of these steps keep to.
    fn cycle_of_steps(&self, samples: &Samples) -> Option<Cycle> {
        let Repetition::Cycle(period) = self.repetition(samples)? else { return None };
        let lap = |values: &Vec<f64>| values[values.len() - 1 - period..].to_vec();
        let orbit =
            Samples { t: lap(&samples.t), series: samples.series.iter().map(lap).collect(), delays: Vec::new() };
        let ranges = orbit.series.iter().map(|values| extent(values)).collect();
        Some(Cycle { period: period as f64, ranges, orbit, attracting: false })
    }

    fn repetition(&self, samples: &Samples) -> Option<Repetition> {
        repetition(&self.state_variables().map(|i| samples.series[i].as_slice()).collect::<Vec<_>>())
    }

    /// The cycle that the second half of a run keeps to.
    fn cycle(&self, run: &mut Run, samples: &Samples) -> Option<Cycle> {
        if self.model.is_stepped {
            return self.cycle_of_steps(samples);
        }
        let half = samples.t.partition_point(|&t| t < (run.start + run.end) / 2.0);
        let swing = |i: usize| width(&samples.series[i][half..]);
        let size = |i: usize| magnitude(&samples.series[i]).max(f64::MIN_POSITIVE);

        // The section is at the peaks of the variable that swings most.
        let section = self.state_variables().max_by(|&a, &b| (swing(a) / size(a)).total_cmp(&(swing(b) / size(b))))?;
        let is_swinging = swing(section) > LEAST_SWING * size(section);
        if !is_swinging {
            return None;
        }
        let values = &samples.series[section];
        let mut peaks = turning_points(values);
        peaks.retain(|&k| k > half && values[k] >= values[k - 1] && values[k] >= values[k + 1]);

        let last = peaks.len().checked_sub(1)?;
        let end = Peak::near(run, samples, section, peaks[last]);
        // The time of an earlier peak, if the state then was the same.
        let mut return_time = |number: usize| {
            let peak = Peak::near(run, samples, section, peaks[number]);
            let is_same =
                |i: usize| (peak.values[i] - end.values[i]).abs() <= CLOSED * swing(i) + SOLVER_ERROR * size(i);
            self.state_variables().all(is_same).then_some(peak.t)
        };

        // The nearest return gives the period. If an early one is still off, a multiple of it would be no better.
        let mut counts = 1..=MOST_PEAKS.min(last / 2);
        let (count, period) = counts.find_map(|count| Some((count, end.t - return_time(last - count)?)))?;
        return_time(last % count)?;

        let keeps_going = run.end - end.t <= 2.0 * period;
        keeps_going.then(|| one_period(run, &samples.t, end.t, period))
    }
}

/// A run at a peak of one variable.
struct Peak {
    t: f64,
    /// Each variable and formula.
    values: Vec<f64>,
}

impl Peak {
    /// The peak that lies next to one of the samples.
    fn near(run: &mut Run, samples: &Samples, variable: usize, sample: usize) -> Peak {
        let height = |t: f64| run.sample(&[t]).series[variable][0];
        let [before, at, after] = [sample - 1, sample, sample + 1].map(|k| samples.t[k]);
        let is_at_jump = (at - before).min(after - at) < JUMP_GAP * (after - before);
        let t = if is_at_jump { at } else { golden_section(before, after, SECTIONS, height) };
        Peak { t, values: run.sample(&[t]).series.concat() }
    }
}

fn one_period(run: &mut Run, drawing_times: &[f64], end: f64, period: f64) -> Cycle {
    let even = (0..=ORBIT_STEPS).map(|k| end - period * f64::from(k) / f64::from(ORBIT_STEPS));
    let drawn = drawing_times.iter().copied().filter(|&t| end - period < t && t < end);
    let mut times: Vec<f64> = even.chain(drawn).collect();
    times.sort_by(f64::total_cmp);

    let orbit = run.sample(&times);
    Cycle { period, ranges: orbit.series.iter().map(|values| extent(values)).collect(), orbit, attracting: false }
}

/// The equilibrium at which a run ends, or else what holds it still.
fn resting_state(equations: &Equations, setup: &Setup, samples: &Samples) -> Option<LimitSet> {
    let end = samples.t[samples.t.len() - 1];
    // A run of a few steps has to be still over two of them at least.
    let latest_start = samples.t.len().checked_sub(2)?;
    let tail_start = samples.t.partition_point(|&t| t < end - TAIL * (end - samples.t[0])).min(latest_start);
    let curves: Vec<&[f64]> = equations.variables.iter().map(|&i| samples.series[i].as_slice()).collect();
    let tail = |variable: usize| &curves[variable][tail_start..];
    let stays_near = |state: &[f64], share: f64| {
        state.iter().enumerate().all(|(i, &x)| {
            let size = if x == 0.0 { magnitude(curves[i]) } else { x.abs() };
            tail(i).iter().all(|value| (value - x).abs() <= share * size)
        })
    };

    let mut dynamics = Dynamics::new(equations, setup);
    let last: Vec<f64> = curves.iter().map(|values| values[values.len() - 1]).collect();
    dynamics.take_totals_from(&last);
    let mut state = last.clone();
    let mut flow = dynamics.solve_held(&mut state);
    let is_large = equations.is_large();
    let is_found = flow.is_some()
        || if is_large { dynamics.relax(&mut state, Approach::Newton) } else { dynamics.solve(&mut state) };
    if is_found && stays_near(&state, NEAR_EQUILIBRIUM) {
        // A state with no Jacobian can attract runs from some directions and repel them in others.
        if dynamics.is_undefined_at(&state) {
            let is_falling = |i: usize| state[i] != 0.0 || last[i].abs() <= tail(i)[0].abs();
            return (0..state.len()).all(is_falling).then_some(LimitSet::Equilibrium(state));
        }

        // A run can linger by a saddle. It stays only if what would grow there is exactly absent.
        let spectrum = Spectrum::of(&flow.as_mut().unwrap_or(&mut dynamics).linearisation(&state));
        let is_undisturbed = |&i: &usize| tail(i).iter().all(|&x| x == state[i]);
        let stays =
            spectrum.stability() != Stability::Unstable || spectrum.growing.iter().flatten().all(is_undisturbed);
        return stays.then_some(LimitSet::Equilibrium(state));
    }

    let is_constant = |i: usize| width(tail(i)) <= CONSTANT * tail(i)[0].abs();
    if !((0..last.len()).any(is_constant) && stays_near(&last, NEAR_LAST_STATE)) {
        return None;
    }
    let held = (0..last.len()).find(|&i| dynamics.is_absent(&last, i) && dynamics.residuals(&last).output(i) < 0.0);
    Some(LimitSet::Held(held.map(|i| equations.variables[i])))
}
