//! Makes a [`Cycle`] of a fixed point of a [`PeriodMap`], by running once round it.
//!
//! The extremes and the means come from the run's dense output and not from further equations, so a formula that has no
//! value somewhere spoils only its own.

use super::cycle::Cycle;
use super::period::Periods;
use super::period_map::{Laps, PeriodMap, SAME_MOMENT, restartable};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::extremes::{extent, magnitude};
use crate::analysis::law::Law;
use crate::analysis::stability::{Doubt, Spectrum, Stability};
use crate::expression::{Input, Node};
use crate::numerics::golden_section;
use crate::solve::{Run, System};
use std::sync::Arc;

/// An orbit is drawn at about this many times.
const DRAWN_POINTS: usize = 200;
/// Both sides of a jump are read this share of the period from it, or further if the solver would count that as its moment.
const BESIDE: f64 = 1e-12;
/// Golden sections that find an extreme to rounding, from the bracket that the drawn times give.
const SECTIONS: usize = 24;
/// Lobatto's rule with four points, as shares of an interval and their weights. It reads both ends, and so sees any jump.
const LOBATTO: [(f64, f64); 4] =
    [(0.0, 1.0 / 12.0), (0.276_393_202_250_021, 5.0 / 12.0), (0.723_606_797_749_979, 5.0 / 12.0), (1.0, 1.0 / 12.0)];
/// An interval is halved while that changes a mean by this share of the series' size, and up to so many intervals in all.
const MEAN_TOLERANCE: f64 = 1e-10;
const MOST_HALVINGS: usize = 2000;

pub struct Measure<'a> {
    map: &'a PeriodMap,
    system: Arc<System>,
}

/// The lowest value, the mean and the highest value of something over a cycle.
#[derive(Clone, Copy)]
struct Summary([f64; 3]);

impl<'a> Measure<'a> {
    pub fn new(map: &'a PeriodMap) -> Self {
        Measure { map, system: System::new(&restartable(&map.model, map.model.variables.len(), |_| false), |_| false) }
    }

    /// The cycle through a fixed point of these dynamics, which are those of one of the map's iterates.
    pub fn cycle(&self, dynamics: &mut Dynamics, state: &[f64]) -> Option<Cycle> {
        let laps = dynamics.equations.computed.as_ref()?.laps;
        let period = laps as f64 * self.map.forcing_at(&dynamics.setup)?.period;
        let Laps { mut run, offset } = self.map.run(&self.system, &dynamics.setup, state, &[], laps)?;
        let mut orbit = run.drawn(DRAWN_POINTS);
        let mut summaries: Vec<Summary> = match self.map.model.is_stepped {
            true => orbit.series.iter().map(|values| summary_of_steps(&values[1..])).collect(),
            false => summaries_of_flow(&mut run, &orbit.t),
        };

        for (series, repeats) in self.repeating(dynamics, period).into_iter().enumerate() {
            if !repeats || summaries[series].0[1].is_nan() {
                summaries[series] = Summary([f64::NAN; 3]);
                orbit.series[series].fill(f64::NAN);
            }
        }
        let added = self.map.own_variables..self.map.model.variables.len();
        summaries.drain(added.clone());
        orbit.series.drain(added);
        orbit.t.iter_mut().for_each(|t| *t += offset);

        let linear = dynamics.linearisation(state);
        let mut spectrum = without_derivative(dynamics, state).unwrap_or_else(|| dynamics.verdict_on(&linear));
        spectrum.growing.iter_mut().flatten().for_each(|place| *place = self.map.forcing.state[*place]);
        let [min, mean, max] = [0, 1, 2].map(|part| summaries.iter().map(|summary| summary.0[part]).collect());
        Some(Cycle { period, laps, spectrum, min, max, mean, orbit })
    }

    /// For each series, whether it is the same again after this period.
    fn repeating(&self, dynamics: &Dynamics, period: f64) -> Vec<bool> {
        let model = &self.map.model;
        let formulas: Vec<Node> = model.formulas.iter().map(|formula| formula.value.node).collect();
        let is_total = |input: &Input| matches!(*input, Input::State(i) if model.is_a_total(i));
        let in_time = Periods::new(model, &dynamics.setup).repeat_after(&formulas, period);

        let repeats = |(&node, in_time): (&Node, bool)| in_time && !model.graph.inputs(&[node]).iter().any(is_total);
        let variables = model.variables.iter().map(|variable| !variable.running_total);
        variables.chain(formulas.iter().zip(in_time).map(repeats)).collect()
    }
}

/// The verdict on a cycle from which a population is absent whose growth has no limit as it gets rarer, as under
/// `x ln(K/x)`. It has no multipliers.
fn without_derivative(dynamics: &mut Dynamics, state: &[f64]) -> Option<Spectrum> {
    /// The two traces, as shares of the population's scale, and the factor by which their growth then differs.
    const TRACES: [f64; 2] = [1e-40, 1e-80];
    const CLEARLY: f64 = 1.01;

    let absent: Vec<usize> = (0..state.len()).filter(|&i| dynamics.is_absent(state, i)).collect();
    let invader = absent.into_iter().find(|&i| {
        let [rare, rarer] = TRACES.map(|share| {
            let mut invaded = state.to_vec();
            invaded[i] = share * dynamics.domains[i].scale;
            1.0 + dynamics.residuals(&invaded).output(i) / invaded[i]
        });
        rarer > CLEARLY * rare.max(1.0)
    })?;
    let unknown = Spectrum::unknown(Law::Map, Doubt::NotSmooth);
    Some(Spectrum { growing: vec![vec![invader]], verdict: Some(Stability::Unstable), ..unknown })
}

fn summary_of_steps(values: &[f64]) -> Summary {
    let (low, high) = extent(values);
    Summary([low, values.iter().sum::<f64>() / values.len() as f64, high])
}

/// `times` follow the run closely, and include every moment at which it jumps.
fn summaries_of_flow(run: &mut Run, times: &[f64]) -> Vec<Summary> {
    let beside = (BESIDE * (run.end - run.start)).max(SAME_MOMENT * run.end.abs());
    let pairs = times.windows(2).filter(|pair| pair[1] - pair[0] > 4.0 * beside);
    let intervals: Vec<[f64; 2]> = pairs.map(|pair| [pair[0] + beside, pair[1] - beside]).collect();
    let ends = run.sample(intervals.as_flattened());
    let sizes: Vec<f64> = ends.series.iter().map(|values| magnitude(values)).collect();
    let means = means(run, intervals, &sizes);

    let mut highest = |series: usize, sign: f64| {
        let values = &ends.series[series];
        let top = (0..values.len()).max_by(|&a, &b| (sign * values[a]).total_cmp(&(sign * values[b]))).unwrap_or(0);
        // The cycle closes, so its first interval comes after its last.
        let own = top / 2;
        let count = values.len() / 2;
        let other = if top.is_multiple_of(2) { own + count - 1 } else { own + 1 } % count;

        let mut height = |t: f64| sign * run.sample(&[t]).series[series][0];
        let tops = [own, other].map(|k| golden_section(ends.t[2 * k], ends.t[2 * k + 1], SECTIONS, &mut height));
        sign * tops.into_iter().map(height).fold(sign * values[top], f64::max)
    };
    means.into_iter().enumerate().map(|(k, mean)| Summary([highest(k, -1.0), mean, highest(k, 1.0)])).collect()
}

/// The mean of every series over these intervals. Only a formula's own switch can lie within one.
fn means(run: &mut Run, mut intervals: Vec<[f64; 2]>, sizes: &[f64]) -> Vec<f64> {
    let length: f64 = intervals.iter().map(|[from, to]| to - from).sum();
    let mut share_of_mean = |from: f64, to: f64| -> Vec<f64> {
        let samples = run.sample(&LOBATTO.map(|(share, _)| from + share * (to - from)));
        let weighted = |values: &Vec<f64>| values.iter().zip(LOBATTO).map(|(x, (_, weight))| x * weight).sum::<f64>();
        samples.series.iter().map(|values| weighted(values) * (to - from) / length).collect()
    };

    let mut means = vec![0.0; sizes.len()];
    let mut halvings = 0;
    while let Some([from, to]) = intervals.pop() {
        let middle = (from + to) / 2.0;
        let [whole, left, right] = [(from, to), (from, middle), (middle, to)].map(|(a, b)| share_of_mean(a, b));
        let is_rough = (0..sizes.len()).any(|k| (left[k] + right[k] - whole[k]).abs() > MEAN_TOLERANCE * sizes[k]);
        if is_rough && halvings < MOST_HALVINGS {
            intervals.extend([[from, middle], [middle, to]]);
            halvings += 1;
        } else {
            means.iter_mut().enumerate().for_each(|(k, mean)| *mean += left[k] + right[k]);
        }
    }
    means
}
