//! Finds the neighbourhood of the best fit, which may be far from the guess and among many local minima.
//!
//! Many random points are tried once each, and a descent starts from the guess and from the best few of them. All of
//! this uses rough runs and thinned data, so the point that it gives still has to be refined.

use super::Data;
use super::descent::{Minimum, Stop, descend};
use super::objective::{FreeValue, Objective, Problem, sum_of_squares};
use crate::numerics::Random;
use crate::solve::Options;
use crate::task;

/// The number of random points, for each free value.
const SAMPLES_PER_VALUE: usize = 120;
/// The number of them that are starts, for each [`Approach`].
const STARTS_PER_APPROACH: usize = 6;

/// Random points take turns to lie within these distances of the guess: for a positive value, factors of 3 to 8,000.
const SPREADS: [f64; 4] = [1.0, 2.5, 5.0, 9.0];
/// A positive value that is drawn near one of the data's own sizes is within this logarithm of it.
const SPREAD_ABOUT_DATA: f64 = 1.5;
/// A rate that shows in the data makes about this many factors of e over their span.
const FOLDINGS_IN_SPAN: f64 = 5.0;

/// The data are thinned to about this many rows.
const MOST_ROWS: usize = 600;
/// A rough run has this tolerance. Its budget is the full one over the next, so that wild values are soon given up.
const ROUGH_TOLERANCE: f64 = 1e-7;
const BUDGET_DIVISOR: usize = 20;

/// A descent on the early rows only has to reach the right valley, and one on all of them to tell valleys apart.
const ON_EARLY_ROWS: Stop = Stop { rounds: 20, least_gain: 1e-3 };
const ON_ALL_ROWS: Stop = Stop { rounds: 60, least_gain: 1e-6 };
/// A later minimum has to be lower by this share, which is more than those descents leave undone.
const CLEARLY_LOWER: f64 = 1e-5;
/// Where the fit is exact, it also has to be lower by this share of a poor fit's sum, which is more than rounding.
const ROUNDING: f64 = 1e-13;
/// The poor fit is the random point that is beaten by one in this many.
const POOR_FIT_RANK: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Approach {
    AllRows,
    /// On data that cycle, a wrong period hides the right one unless the first third and then half are fitted first.
    EarlyRowsFirst,
}

const APPROACHES: [Approach; 2] = [Approach::AllRows, Approach::EarlyRowsFirst];

/// A random point, with its sum of squares on the rows that its approach begins with.
struct Sample {
    point: Vec<f64>,
    approach: Approach,
    sum_of_squares: f64,
}

/// The thinned data, and their early parts.
struct Subsets {
    all: Data,
    first_third: Data,
    first_half: Data,
}

impl Subsets {
    fn of(data: &Data) -> Subsets {
        // Rows cannot be skipped where they drive the model.
        let stride = if data.inputs.is_empty() { data.t.len().div_ceil(MOST_ROWS) } else { 1 };
        let all = data.rows((0..data.t.len()).step_by(stride));
        let [first_third, first_half] = [3, 2].map(|parts| all.rows(0..all.t.len().div_ceil(parts)));
        Subsets { all, first_third, first_half }
    }
}

/// The point of the lowest minimum found. Of two that are as good, the one from the given guess stays.
pub async fn best_start(objective: Objective<'_>) -> Vec<f64> {
    let Objective { problem, free } = objective;
    let options = Options { rtol: ROUGH_TOLERANCE, budget: problem.options.budget / BUDGET_DIVISOR, ..problem.options };
    let rough = Objective { problem: Problem { options, ..problem }, free };
    let subsets = Subsets::of(problem.data);

    let samples = ranked_samples(rough, &subsets).await;
    let poor_fit = samples[samples.len() / POOR_FIT_RANK].sum_of_squares;
    let guess = vec![0.0; free.len()];
    let mut starts: Vec<(&[f64], Approach)> = APPROACHES.iter().map(|&approach| (&guess[..], approach)).collect();
    for approach in APPROACHES {
        let own = samples.iter().filter(|sample| sample.approach == approach);
        starts.extend(own.take(STARTS_PER_APPROACH).map(|sample| (&sample.point[..], approach)));
    }

    let mut best = Minimum { point: guess.clone(), sum_of_squares: f64::INFINITY };
    for (done, &(start, approach)) in starts.iter().enumerate() {
        let found = minimum_from(rough, &subsets, start, approach).await;
        if done == 0 || found.sum_of_squares * (1.0 + CLEARLY_LOWER) + ROUNDING * poor_fit < best.sum_of_squares {
            best = found;
        }
        // The last share is left for the caller's refinement.
        task::progress(done as f64 / (starts.len() + 1) as f64).await;
    }
    best.point
}

async fn minimum_from(objective: Objective<'_>, subsets: &Subsets, start: &[f64], approach: Approach) -> Minimum {
    let mut point = start.to_vec();
    if approach == Approach::EarlyRowsFirst {
        for early in [&subsets.first_third, &subsets.first_half] {
            let is_overdetermined = early.count() > point.len() + 1;
            if is_overdetermined {
                point = descend(objective.on(early), point, ON_EARLY_ROWS).await.point;
            }
        }
    }
    descend(objective.on(&subsets.all), point, ON_ALL_ROWS).await
}

/// Random points, the best first. They take turns at every combination of a spread, an approach and a centre.
async fn ranked_samples(objective: Objective<'_>, subsets: &Subsets) -> Vec<Sample> {
    let magnitudes = magnitudes(objective.problem.data);
    let mut plans = Vec::new();
    // The sliders may be in other units altogether, so half of the points are drawn about the data's own sizes.
    for centres in [&[][..], &magnitudes] {
        for approach in APPROACHES {
            plans.extend(SPREADS.map(|spread| (centres, approach, spread)));
        }
    }

    let mut random = Random::default();
    let mut samples = Vec::new();
    for &(centres, approach, spread) in plans.iter().cycle().take(SAMPLES_PER_VALUE * objective.free.len()) {
        let point: Vec<f64> = objective.free.iter().map(|free| draw(&mut random, free, centres, spread)).collect();
        let data = match approach {
            Approach::AllRows => &subsets.all,
            Approach::EarlyRowsFirst => &subsets.first_third,
        };
        let residuals = objective.on(data).residuals(&point).await;
        samples.push(Sample { point, approach, sum_of_squares: sum_of_squares(&residuals) });
    }
    samples.sort_by(|a, b| a.sum_of_squares.total_cmp(&b.sum_of_squares));
    samples
}

/// The sizes that the data suggest for a parameter: a small stock, a large one, a rate, and a rate for each unit of
/// stock. The last is none, for a parameter that has no units.
fn magnitudes(data: &Data) -> [Option<f64>; 5] {
    let sizes = || data.observations().map(f64::abs).filter(|&size| size > 0.0);
    let least = sizes().fold(f64::MAX, f64::min);
    let most = sizes().fold(0.0, f64::max);
    let [start, end] = data.span();
    let rate = FOLDINGS_IN_SPAN / (end - start);

    let usable = |size: f64| size.is_normal().then_some(size);
    [usable(least), usable(most), usable(rate), usable(rate / most), None]
}

/// A random coordinate for one value: near one of the centres if it can be, and otherwise near its guess.
fn draw(random: &mut Random, free: &FreeValue, centres: &[Option<f64>], spread: f64) -> f64 {
    let offset = 2.0 * random.uniform() - 1.0;
    let choice = (random.uniform() * centres.len() as f64) as usize;
    match centres.get(choice) {
        Some(Some(centre)) if free.positive => (centre / free.guess).ln() + SPREAD_ABOUT_DATA * offset,
        _ => spread * offset,
    }
}
