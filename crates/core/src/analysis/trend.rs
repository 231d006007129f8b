//! What each variable is doing at the end of a run: settling, dying out, swinging, rising or falling.
//!
//! It is judged from the run's samples alone, by comparing their last two stretches and their last turning points.
//! Unlike `limit_set` it makes no further run, so it is quick enough for every frame.

use super::dynamics::{Dynamics, Equations};
use super::extremes::{NOISE, extent, magnitude, turning_points, width};
use super::repetition::{Repetition, repetition};
use crate::language::{Model, Schedule, Setup, Symbol};
use crate::solve::Samples;

/// The share of the run in each of the stretches that are compared.
const STRETCH: f64 = 0.2;
/// A steady variable moves by less than this share of its value in the last stretch.
const STEADY: f64 = 2e-3;
/// A fading variable is below this share of its peak.
const FADED: f64 = 1e-3;
/// What is dying away shrinks at least to this share from one stretch to the next.
const SHRINK: f64 = 0.6;
/// A value or a change below this share of a variable's size is rounding.
const ROUNDING: f64 = 1e-12;

/// Swings are judged over this last share of the run.
const SWINGING_SHARE: f64 = 0.5;
/// They are judged over at least this many turning points, to compare one rise with another.
const FEWEST_TURNS: usize = 4;
/// Swings shrink or grow if they change by this share. Less may come from where the samples fall.
const SWING_CHANGE: f64 = 0.05;
/// Swings are only ripples on a trend if that moves the variable by this share of a swing, and this share of its value.
const DRIFT_IN_SWINGS: f64 = 0.25;
const DRIFT_IN_VALUE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swings {
    Shrinking,
    Growing,
    Lasting,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trend {
    /// Zero from start to end.
    Absent,
    /// Exactly zero at the end.
    Gone,
    /// Tiny, and heading for zero at a steady pace.
    Fading,
    Steady,
    Swinging {
        low: f64,
        high: f64,
        swings: Swings,
    },
    Rising,
    Falling,
}

impl Trend {
    /// Whether the variable ends at zero, or is on its way there.
    pub fn is_vanishing(self) -> bool {
        matches!(self, Trend::Absent | Trend::Gone | Trend::Fading)
    }

    pub fn is_at_rest(self) -> bool {
        self.is_vanishing() || self == Trend::Steady
    }
}

/// Each list has an entry for every variable of the model.
#[derive(Clone, Debug, PartialEq)]
pub struct EndOfRun {
    pub trends: Vec<Trend>,
    pub last: Vec<f64>,
    /// The equilibrium that a settled run is at; otherwise its last values.
    pub limit: Vec<f64>,
    /// Nothing but running totals still moves, and nothing is on its way through a delay or as an event.
    pub settled: bool,
    /// Only a model that steps has this.
    pub repetition: Option<Repetition>,
}

impl EndOfRun {
    /// `samples` have to follow the curves closely, as those at a run's drawing times do.
    pub fn of(model: &Model, setup: &Setup, samples: &Samples, equations: Option<&Equations>) -> EndOfRun {
        let curves = &samples.series[..model.variables.len()];
        let mut trends: Vec<Trend> = curves.iter().map(|values| Curve { t: &samples.t, values }.trend()).collect();
        for ((trend, variable), values) in trends.iter_mut().zip(&model.variables).zip(curves) {
            // A closed season is zero for a while, and is not gone.
            let curve = Curve { t: &samples.t, values };
            if variable.holds_still && *trend == Trend::Gone && magnitude(curve.tail(STRETCH)) > 0.0 {
                *trend = curve.trend_of_turns();
            }
        }
        let repetition = if model.is_stepped { judge_steps(model, curves, &mut trends) } else { None };
        let last: Vec<f64> = curves.iter().map(|values| values[values.len() - 1]).collect();

        let is_at_rest =
            trends.iter().zip(&model.variables).all(|(trend, variable)| variable.running_total || trend.is_at_rest());
        let last_delays = samples.delays.iter().filter_map(|lengths| lengths.last());
        let are_delays_short =
            !setup.delays.iter().flatten().chain(last_delays).any(|&delay| delay > STRETCH * setup.span());

        let settled = is_at_rest && are_delays_short && !awaits_an_event(model, setup);
        let mut end = EndOfRun { trends, limit: last.clone(), last, settled, repetition };
        if let Some(equations) = equations.filter(|_| end.settled) {
            end.confirm(&mut Dynamics::ignoring_totals(equations, setup), samples);
        }
        end
    }

    /// The trend and the limit of any series that is a variable, or the total of a family.
    pub fn of_series(&self, model: &Model, samples: &Samples, series: usize) -> (Trend, f64) {
        let Some(formula) = series.checked_sub(self.trends.len()) else {
            return (self.trends[series], self.limit[series]);
        };
        let curve = Curve { t: &samples.t, values: &samples.series[series] };
        let mut limit = curve.last();
        for &member in model.totalled(Symbol::Formula(formula)).map_or(&[][..], |family| &family.members) {
            if let Symbol::Variable(i) = member {
                limit += self.limit[i] - self.last[i];
            }
        }
        (curve.trend(), limit)
    }

    /// A run also creeps where an equilibrium has just vanished, so one that still moves has to be next to a real one.
    fn confirm(&mut self, dynamics: &mut Dynamics, samples: &Samples) {
        /// A variable is held if this many of its last samples are the same.
        const HELD_SAMPLES: usize = 4;

        let equations = dynamics.equations;
        let is_heading_for = |(&i, &x): (&usize, &f64)| match self.trends[i] {
            Trend::Steady => (x - self.last[i]).abs() <= 2.0 * STEADY * self.last[i].abs(),
            _ => x.abs() <= FADED * self.last[i].abs() + ROUNDING * magnitude(&samples.series[i]),
        };

        let mut state = equations.state_of(&self.last);
        if dynamics.solve(&mut state) && equations.variables.iter().zip(&state).all(is_heading_for) {
            for (&i, x) in equations.variables.iter().zip(state) {
                self.limit[i] = x;
            }
            return;
        }

        // No equilibrium is needed where a variable is held at zero or on a threshold.
        self.settled = equations.variables.iter().any(|&i| {
            let mut latest = samples.series[i].iter().rev().take(HELD_SAMPLES);
            latest.all(|&x| (x - self.last[i]).abs() <= ROUNDING * x.abs())
        });
    }
}

/// Whether a timed event is still to come that the last stretch of the run has not shown.
pub(super) fn awaits_an_event(model: &Model, setup: &Setup) -> bool {
    let is_awaited = |schedule: Schedule| {
        schedule.anchor > setup.time[1] || schedule.period.is_finite() && schedule.period > STRETCH * setup.span()
    };
    model.has_jumps() && model.events.iter().filter_map(|event| setup.schedule(model, event)).any(is_awaited)
}

/// How the steps repeat. Over a cycle a variable's range is known exactly, so that replaces its trend.
fn judge_steps(model: &Model, curves: &[Vec<f64>], trends: &mut [Trend]) -> Option<Repetition> {
    let moving = || (0..curves.len()).filter(|&i| !model.variables[i].running_total);
    let found = repetition(&moving().map(|i| curves[i].as_slice()).collect::<Vec<_>>())?;

    if let Repetition::Cycle(period) = found {
        for i in moving() {
            let (low, high) = extent(&curves[i][curves[i].len() - period..]);
            if high - low > NOISE * magnitude(&curves[i]) {
                trends[i] = Trend::Swinging { low, high, swings: Swings::Lasting };
            }
        }
    }
    moving().any(|i| matches!(trends[i], Trend::Swinging { swings: Swings::Lasting, .. })).then_some(found)
}

/// One variable's samples.
struct Curve<'a> {
    t: &'a [f64],
    values: &'a [f64],
}

impl Curve<'_> {
    fn trend(&self) -> Trend {
        let before_last = self.values[self.values.len().saturating_sub(2)];
        if magnitude(self.values) == 0.0 {
            Trend::Absent
        } else if self.last() == 0.0 && before_last == 0.0 {
            Trend::Gone
        } else if self.is_steady() {
            Trend::Steady
        } else if self.is_fading() {
            Trend::Fading
        } else {
            self.trend_of_turns()
        }
    }

    fn last(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    /// The index at which this last share of the run begins. However few the samples, it holds two of them.
    fn start_of_last(&self, share: f64) -> usize {
        let end = self.t.len() - 1;
        let from = self.t[end] - share * (self.t[end] - self.t[0]);
        self.t.partition_point(|&t| t < from).min(end.saturating_sub(1))
    }

    /// The values over this last share of the run.
    fn tail(&self, share: f64) -> &[f64] {
        &self.values[self.start_of_last(share)..]
    }

    /// The values over the stretch before the last.
    fn earlier(&self) -> &[f64] {
        &self.values[self.start_of_last(2.0 * STRETCH)..=self.start_of_last(STRETCH)]
    }

    fn is_steady(&self) -> bool {
        let movement = width(self.tail(STRETCH));
        let size = self.last().abs();
        movement <= NOISE * size || (movement <= STEADY * size && movement <= SHRINK * width(self.earlier()))
    }

    fn is_fading(&self) -> bool {
        /// Exponential decay falls half as far in half a stretch. A crash that is about to turn round slows down first,
        /// and falls by less than this share.
        const KEPT_PACE: f64 = 0.35;
        /// It has to be still falling over this last share of the run, and as much before it.
        const FINAL_SHARE: f64 = 0.04;

        let peak = magnitude(self.values);
        let recent = magnitude(self.tail(STRETCH));
        let (lowest, _) = extent(self.tail(STRETCH));
        if recent <= ROUNDING * peak && lowest < 0.0 {
            return true;
        }

        let earlier_fall = magnitude(self.earlier()) / recent;
        let latest_fall = recent / magnitude(self.tail(STRETCH / 2.0));
        let is_still_falling = magnitude(self.tail(FINAL_SHARE)) < magnitude(self.tail(2.0 * FINAL_SHARE));
        recent <= FADED * peak
            && earlier_fall >= 1.0 / SHRINK
            && latest_fall.ln() >= KEPT_PACE * earlier_fall.ln()
            && is_still_falling
    }

    fn trend_of_turns(&self) -> Trend {
        let turns = turning_points(self.values);
        let swinging_start = self.start_of_last(SWINGING_SHARE);
        let first_late = turns.partition_point(|&turn| turn < swinging_start);
        let late = &turns[first_late.min(turns.len().saturating_sub(FEWEST_TURNS))..];

        let end = self.t[self.t.len() - 1];
        match *late {
            // It is still swinging if its last turn was no more than a period ago.
            [.., before, _, turn] if end - self.t[turn] <= self.t[turn] - self.t[before] => self.trend_of_swings(late),
            _ if self.last() >= self.values[turns.last().copied().unwrap_or(0)] => Trend::Rising,
            _ => Trend::Falling,
        }
    }

    /// From the indices of three turning points or more.
    fn trend_of_swings(&self, turns: &[usize]) -> Trend {
        let values = self.values;
        let size = self.last().abs();
        let heights: Vec<f64> = turns.windows(2).map(|pair| (values[pair[1]] - values[pair[0]]).abs()).collect();

        // Ripples on a trend: the peaks and the troughs all move the same way, and by enough to matter.
        let shifts: Vec<f64> = turns.windows(3).map(|three| values[three[2]] - values[three[0]]).collect();
        let drift = shifts[shifts.len() - 1] * shifts.len() as f64 / 2.0;
        let is_one_way = shifts.len() > 1 && shifts.iter().all(|shift| shift * drift > 0.0);
        if is_one_way && drift.abs() > (DRIFT_IN_SWINGS * heights[heights.len() - 1]).max(DRIFT_IN_VALUE * size) {
            return if drift > 0.0 { Trend::Rising } else { Trend::Falling };
        }

        // Swings that change are described by the last one.
        let swings = swings(&heights);
        let from = if swings == Swings::Lasting { turns[0] } else { turns[turns.len() - 2] };
        let (low, high) = extent(&values[from..]);
        let has_died_down = swings == Swings::Shrinking && high - low <= 2.0 * STEADY * size;
        if has_died_down { Trend::Steady } else { Trend::Swinging { low, high, swings } }
    }
}

/// Compares each rise with the one before, and each fall likewise.
fn swings(heights: &[f64]) -> Swings {
    let last = heights[heights.len() - 1];
    let first_of_its_kind = heights[(heights.len() - 1) % 2];

    if last < (1.0 - SWING_CHANGE) * first_of_its_kind && heights.windows(3).all(|three| three[2] < three[0]) {
        Swings::Shrinking
    } else if last > (1.0 + SWING_CHANGE) * first_of_its_kind && heights.windows(3).all(|three| three[2] > three[0]) {
        Swings::Growing
    } else {
        Swings::Lasting
    }
}
