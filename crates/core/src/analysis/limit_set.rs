//! Where a run is heading: to an equilibrium, round a cycle, or neither as far as it was followed.

use super::dynamics::{Dynamics, Equations};
use super::extremes::{extent, turning_points};
use super::stability::{Spectrum, Stability};
use crate::language::{Model, Setup};
use crate::numerics::golden_section;
use crate::solve::{Options, Run, Samples, System, solve};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The run is followed for these multiples of its time span, until its fate is clear.
const EXTENSIONS: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
/// The most peaks in one period.
const MOST_PEAKS: usize = 8;
/// A cycle returns this close, as a share of its swing, over the second half of the run.
const CLOSED: f64 = 5e-4;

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
    /// It has come to rest where the rates are not zero: with this variable held at zero, or else on a threshold.
    Held(Option<usize>),
    /// Nothing was recognised up to this time.
    Unknown(f64),
}

impl Cycle {
    /// The mean of a variable or formula over one period.
    pub fn mean(&self, series: usize) -> f64 {
        let (t, values) = (&self.orbit.t, &self.orbit.series[series]);
        (1..t.len()).map(|k| (values[k] + values[k - 1]) / 2.0 * (t[k] - t[k - 1])).sum::<f64>() / self.period
    }
}

pub struct Simulator<'a> {
    pub model: &'a Model,
    pub system: Arc<System>,
    pub equations: Option<&'a Equations>,
}

impl Simulator<'_> {
    pub async fn limit_set_with_attraction(&self, setup: &Setup) -> LimitSet {
        let mut limit_set = self.limit_set(setup).await;
        if let LimitSet::Cycle(cycle) = &mut limit_set {
            // On a family of closed orbits, a start further out has an orbit of its own.
            let mut nudged = setup.clone();
            for (i, start) in nudged.initial.iter_mut().enumerate() {
                let (low, high) = cycle.ranges[i];
                *start = ((low + high) / 2.0 + 1.03 * (*start - (low + high) / 2.0)).max(if *start >= 0.0 {
                    0.97 * *start
                } else {
                    f64::MIN
                });
            }
            let is_same = |other: &Cycle| {
                self.moving().all(|i| {
                    (other.ranges[i].1 - cycle.ranges[i].1).abs()
                        <= 4.0 * CLOSED * (cycle.ranges[i].1 - cycle.ranges[i].0).max(1e-3 * cycle.ranges[i].1.abs())
                            + 1e-9 * setup.initial[i].abs()
                })
            };
            cycle.attracting = matches!(self.limit_set(&nudged).await, LimitSet::Cycle(other) if is_same(&other));
        }
        limit_set
    }

    fn moving(&self) -> impl Iterator<Item = usize> {
        (0..self.model.variables.len()).filter(|&i| !self.model.variables[i].running_total)
    }

    /// Like [`Simulator::limit_set_with_attraction`], without asking whether a cycle attracts.
    pub async fn limit_set(&self, setup: &Setup) -> LimitSet {
        self.limit_set_within(setup, f64::MAX).await
    }

    /// Gives up after this multiple of the time span.
    pub async fn limit_set_within(&self, setup: &Setup, most: f64) -> LimitSet {
        let mut longer = setup.clone();
        let mut reached = setup.time[0];
        for extension in EXTENSIONS.into_iter().filter(|&extension| extension <= most) {
            longer.time[1] = setup.time[0] + extension * setup.span();
            let mut run = solve(&self.system, &longer, Options { budget: 60_000_000, ..Options::default() }).await;
            reached = run.end;
            if reached < longer.time[1] {
                break;
            }
            let samples = run.sample(&run.drawing_times(1000));
            if let Some(limit_set) =
                self.rest(setup, &samples).or_else(|| self.cycle(&mut run, &samples).map(LimitSet::Cycle))
            {
                return limit_set;
            }
        }
        LimitSet::Unknown(reached)
    }

    fn rest(&self, setup: &Setup, samples: &Samples) -> Option<LimitSet> {
        let equations = self.equations?;
        let from = samples.t.partition_point(|&t| {
            t < samples.t[samples.t.len() - 1] - 0.2 * (samples.t[samples.t.len() - 1] - samples.t[0])
        });
        let curves = || equations.variables.iter().map(|&i| samples.series[i].as_slice());
        let stays_near = |state: &[f64], share: f64| {
            curves().zip(state).all(|(values, &x)| {
                let size = if x == 0.0 { extent(values).1.max(-extent(values).0) } else { x.abs() };
                values[from..].iter().all(|value| (value - x).abs() <= share * size)
            })
        };
        let (mut dynamics, last) =
            (Dynamics::new(equations, setup), curves().map(|values| values[values.len() - 1]).collect::<Vec<_>>());
        let mut state = last.clone();
        if dynamics.solve(&mut state) && stays_near(&state, 2e-3) {
            // A run can linger by a saddle. It stays only if what would grow there is exactly absent.
            let spectrum = Spectrum::of(&dynamics.linearisation(&state));
            let is_shut_out = |members: &Vec<usize>| {
                members.iter().all(|&k| samples.series[equations.variables[k]][from..].iter().all(|&x| x == state[k]))
            };
            let stays = spectrum.stability() != Stability::Unstable || spectrum.growing.iter().all(is_shut_out);
            return stays.then_some(LimitSet::Equilibrium(state));
        }
        let is_pinned =
            curves().any(|values| extent(&values[from..]).1 - extent(&values[from..]).0 <= 1e-12 * values[from].abs());
        let lost = (0..last.len())
            .find(|&k| last[k] == 0.0 && equations.nonnegative[k] && dynamics.residuals(&last).output(k) < 0.0);
        (is_pinned && stays_near(&last, 1e-7)).then_some(LimitSet::Held(lost.map(|k| equations.variables[k])))
    }

    fn cycle(&self, run: &mut Run, samples: &Samples) -> Option<Cycle> {
        let half = samples.t.partition_point(|&t| t < (run.start + run.end) / 2.0);
        let swing = |i: usize| extent(&samples.series[i][half..]).1 - extent(&samples.series[i][half..]).0;
        let size = |i: usize| extent(&samples.series[i]).1.max(-extent(&samples.series[i]).0).max(1e-300);
        let clock = self
            .moving()
            .max_by(|&a, &b| (swing(a) / size(a)).total_cmp(&(swing(b) / size(b))))
            .filter(|&i| swing(i) > 1e-4 * size(i))?;
        let values = &samples.series[clock];
        let peaks: Vec<usize> = turning_points(values)
            .into_iter()
            .filter(|&k| k > half && values[k] >= values[k - 1] && values[k] >= values[k + 1])
            .collect();
        let mut at_peak = |k: usize| {
            let t = golden_section(samples.t[peaks[k] - 1], samples.t[peaks[k] + 1], 40, |t| {
                run.sample(&[t]).series[clock][0]
            });
            (t, run.sample(&[t]).series)
        };
        let last = peaks.len().checked_sub(1)?;
        let (end, state) = at_peak(last);
        let mut closing = |k: usize| {
            let (t, other) = at_peak(k);
            self.moving().all(|i| (other[i][0] - state[i][0]).abs() <= CLOSED * swing(i) + 1e-8 * size(i)).then_some(t)
        };
        // The nearest return gives the period. If an early one is still off, a multiple of it would be no better.
        let (count, period) =
            (1..=MOST_PEAKS.min(last / 2)).find_map(|count| Some((count, end - closing(last - count)?)))?;
        closing(last % count)?;
        let keeps_going = run.end - end <= 2.0 * period;
        let mut times: Vec<f64> = (0..=400)
            .map(|k| end - period * f64::from(k) / 400.0)
            .chain(samples.t.iter().copied().filter(|&t| end - period < t && t < end))
            .collect();
        times.sort_by(f64::total_cmp);
        let orbit = run.sample(&times);
        keeps_going.then(|| Cycle {
            period,
            ranges: orbit.series.iter().map(|values| extent(values)).collect(),
            orbit,
            attracting: false,
        })
    }
}
