//! What each variable is doing at the end of a run, judged from its last stretches.

use super::dynamics::{Dynamics, Equations};
use super::extremes::{NOISE, extent, turning_points};
use crate::language::{Model, Setup};
use crate::solve::Samples;

/// The share of the run in each of the stretches that are compared.
const STRETCH: f64 = 0.2;
/// A steady variable moves by less than this share of its value in the last stretch.
const STEADY: f64 = 2e-3;
/// A fading variable is below this share of its peak.
const FADED: f64 = 1e-3;
/// What is dying away shrinks at least to this share from one stretch to the next.
const SHRINK: f64 = 0.6;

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
    /// Exactly zero now.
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

#[derive(Clone, Debug, PartialEq)]
pub struct EndOfRun {
    pub trends: Vec<Trend>,
    pub last: Vec<f64>,
    /// The equilibrium that a settled run is at; otherwise its last values.
    pub limit: Vec<f64>,
    /// Nothing but running totals still moves, and nothing is on its way through a delay.
    pub settled: bool,
}

impl EndOfRun {
    /// `samples` have to follow the curves closely, as those at a run's drawing times do.
    pub fn of(model: &Model, setup: &Setup, samples: &Samples, equations: Option<&Equations>) -> EndOfRun {
        let curves = &samples.series[..model.variables.len()];
        let trends: Vec<Trend> = curves.iter().map(|values| trend(&samples.t, values)).collect();
        let at_rest = |trend: &Trend| matches!(trend, Trend::Absent | Trend::Gone | Trend::Fading | Trend::Steady);
        let settled =
            trends.iter().zip(&model.variables).all(|(trend, variable)| variable.running_total || at_rest(trend))
                && setup.delays.iter().all(|&delay| delay <= STRETCH * setup.span());
        let last: Vec<f64> = curves.iter().map(|values| values[values.len() - 1]).collect();
        let mut outcome = EndOfRun { trends, limit: last.clone(), last, settled };
        if let Some(equations) = equations.filter(|_| settled) {
            outcome.confirm(&mut Dynamics::new(equations, setup), samples);
        }
        outcome
    }

    /// A run also creeps where an equilibrium has just vanished, so one that still moves has to be next to a real one.
    fn confirm(&mut self, dynamics: &mut Dynamics, samples: &Samples) {
        let variables = &dynamics.equations.variables;
        let mut state = dynamics.equations.state_of(&self.last);
        let is_near = |(&i, x): (&usize, &f64)| match self.trends[i] {
            Trend::Steady => (x - self.last[i]).abs() <= 2.0 * STEADY * self.last[i].abs(),
            _ => x.abs() <= 1e-3 * self.last[i].abs() + 1e-12 * peak(&samples.series[i]),
        };
        if dynamics.solve(&mut state) && variables.iter().zip(&state).all(is_near) {
            variables.iter().zip(state).for_each(|(&i, x)| self.limit[i] = x);
        } else {
            // No equilibrium is needed where a variable is held at zero or on a threshold.
            let is_pinned = |&i: &usize| {
                samples.series[i].iter().rev().take(4).all(|&x| (x - self.last[i]).abs() <= 1e-12 * x.abs())
            };
            self.settled = variables.iter().any(is_pinned);
        }
    }
}

fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| value.abs().max(peak))
}

fn trend(t: &[f64], values: &[f64]) -> Trend {
    let end = t.len() - 1;
    let back = |share: f64| t.partition_point(|&time| time < t[end] - share * (t[end] - t[0])).min(end);
    let (earlier, recent, last) = (&values[back(2.0 * STRETCH)..=back(STRETCH)], &values[back(STRETCH)..], values[end]);
    let width = |values: &[f64]| extent(values).1 - extent(values).0;
    if peak(values) == 0.0 {
        return Trend::Absent;
    }
    if last == 0.0 && values[end.saturating_sub(1)] == 0.0 {
        return Trend::Gone;
    }
    if width(recent) <= NOISE * last.abs()
        || (width(recent) <= STEADY * last.abs() && width(recent) <= SHRINK * width(earlier))
    {
        return Trend::Steady;
    }
    // A crash that is about to turn round slows down first, so the pace of the last half-stretch has to keep up.
    let (before, latest) = (peak(earlier) / peak(recent), peak(recent) / peak(&values[back(STRETCH / 2.0)..]));
    let still_shrinking = peak(&values[back(0.04)..]) < peak(&values[back(0.08)..]);
    let in_the_noise = peak(recent) <= 1e-12 * peak(values) && extent(recent).0 < 0.0;
    if in_the_noise
        || (peak(recent) <= FADED * peak(values)
            && before >= 1.0 / SHRINK
            && latest.ln() >= 0.35 * before.ln()
            && still_shrinking)
    {
        return Trend::Fading;
    }
    let turns = turning_points(values);
    let late = &turns[turns.partition_point(|&turn| turn < back(0.5)).min(turns.len().saturating_sub(4))..];
    match late {
        [.., before, _, turn] if t[end] - t[*turn] <= t[*turn] - t[*before] => {
            let heights: Vec<f64> = late.windows(2).map(|pair| (values[pair[1]] - values[pair[0]]).abs()).collect();
            // Ripples on a trend: the peaks and the troughs all move the same way, and by enough to matter.
            let drifts: Vec<f64> = late.windows(3).map(|three| values[three[2]] - values[three[0]]).collect();
            let drift = drifts[drifts.len() - 1] * drifts.len() as f64 / 2.0;
            if drifts.len() > 1
                && drifts.iter().all(|step| step * drift > 0.0)
                && drift.abs() > (0.25 * heights[heights.len() - 1]).max(0.01 * last.abs())
            {
                return if drift > 0.0 { Trend::Rising } else { Trend::Falling };
            }
            let swings = swings(&heights);
            let (low, high) = extent(&values[if swings == Swings::Lasting { late[0] } else { late[late.len() - 2] }..]);
            let has_died_down = swings == Swings::Shrinking && high - low <= 2.0 * STEADY * last.abs();
            if has_died_down { Trend::Steady } else { Trend::Swinging { low, high, swings } }
        }
        _ if last >= values[turns.last().copied().unwrap_or(0)] => Trend::Rising,
        _ => Trend::Falling,
    }
}

/// Compares each rise with the one before, and each fall likewise.
fn swings(heights: &[f64]) -> Swings {
    let (first, last) = (heights[(heights.len() - 1) % 2], heights[heights.len() - 1]);
    match () {
        _ if last < 0.95 * first && heights.windows(3).all(|three| three[2] < three[0]) => Swings::Shrinking,
        _ if last > 1.05 * first && heights.windows(3).all(|three| three[2] > three[0]) => Swings::Growing,
        _ => Swings::Lasting,
    }
}
