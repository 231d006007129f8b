//! The long run at each constant effort of one fleet, with no noise and the other fleets at their sliders.
//!
//! It is read from runs and not from equilibria, so it serves seasons, pulses and cycles alike. That is good to two or three
//! figures, which is enough for a slider's first value.

use super::fleet::Fleet;
use super::ledger::Ledger;
use crate::analysis::economics::Lack;
use crate::language::{Model, Setup};
use crate::numerics::{bisect, golden_section};
use crate::solve::{Options, solve};
use crate::task;
use serde::{Deserialize, Serialize};

/// The efforts are this many equal steps from none to the most.
const STEPS: usize = 24;
/// The rounds that narrow a step down to about a thousandth.
const ROUNDS: usize = 12;
/// A run lasts this many times the time span, within these limits. Its second half is averaged.
const SPANS: f64 = 4.0;
const YEARS: [f64; 2] = [200.0, 1000.0];
const RTOL: f64 = 1e-6;
const BUDGET: usize = 10_000_000;

/// The yearly means at one effort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lasting {
    pub effort: f64,
    pub stock: f64,
    pub catch: f64,
    pub rent: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Yields {
    /// In order of effort, from none.
    pub points: Vec<Lasting>,
    /// That of the largest catch.
    pub best: Lasting,
    /// The least effort at which the fleet stops making a profit, or the most that it has.
    pub open_access: f64,
}

impl Yields {
    pub async fn of(model: &Model, setup: &Setup, fleet: Fleet) -> Result<Yields, Lack> {
        let mut model = model.clone();
        let effort = crate::language::Symbol::Parameter(fleet.effort);
        model.harvests.retain(|harvest| harvest.effort == effort);
        let mut setup = setup.clone();
        setup.time[1] = setup.time[0] + (SPANS * setup.span()).clamp(YEARS[0], YEARS[1]).round();
        let ledger = Ledger::new(&model, &setup, 0.0)?;
        let at = |effort: f64| lasting(&model, &ledger, fleet, effort);

        let mut points = Vec::new();
        for step in 0..=STEPS {
            points.push(at(fleet.most * step as f64 / STEPS as f64));
            task::progress(step as f64 / (STEPS + 2 * ROUNDS) as f64).await;
        }

        let top = (0..=STEPS).fold(0, |top, k| if points[k].catch > points[top].catch { k } else { top });
        let [low, high] = [top.saturating_sub(1), (top + 1).min(STEPS)].map(|k| points[k].effort);
        let refined = at(golden_section(low, high, ROUNDS, |effort| at(effort).catch));
        let best = if refined.catch > points[top].catch { refined } else { points[top] };
        task::pause().await;

        let open_access = match (1..=STEPS).find(|&k| points[k].rent < 0.0) {
            Some(k) => bisect(points[k - 1].effort, points[k].effort, ROUNDS, |effort| at(effort).rent >= 0.0),
            None => fleet.most,
        };
        Ok(Yields { points, best, open_access })
    }
}

fn lasting(model: &Model, ledger: &Ledger, fleet: Fleet, effort: f64) -> Lasting {
    let mut setup = ledger.setup.clone();
    setup.parameters[fleet.effort] = effort;
    setup.update_delays(model);
    let mut run =
        task::finish(solve(&ledger.system, &setup, Options { rtol: RTOL, budget: BUDGET, ..Options::default() }));

    let record = ledger.record(&mut run, fleet.stock);
    let mean = |values: &[f64]| {
        let late = &values[values.len() / 2..];
        Some(late.iter().sum::<f64>() / late.len() as f64).filter(|mean| mean.is_finite()).unwrap_or(0.0)
    };
    let catch = if record.catches_from_nothing() { 0.0 } else { mean(&record.catch) };
    Lasting { effort, stock: mean(&record.stock), catch, rent: mean(&record.rent) }
}
