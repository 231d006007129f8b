//! One cell of a map: what becomes of the model at two given settings.

use super::Quantity;
use super::quantity::late_mean;
use crate::analysis::extremes::extent;
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::analysis::tracker::{Tracker, Uninvadable};
use crate::analysis::trend::{EndOfRun, Swings, Trend};
use crate::language::{Model, Setup};
use crate::solve::{EventKind, Options, Run, solve};
use crate::text::to_figures;
use serde::{Deserialize, Serialize};

/// The runs of a map are many, and a cell shows only a few figures.
const OPTIONS: Options = Options { rtol: 1e-6, budget: 8_000_000, negligible: 1e-11 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shown {
    /// Who survives, and how.
    Outcome,
    /// Which equilibrium or cycle the run reaches.
    Basin,
    /// The mean over the last fifth of the run.
    Level(Quantity),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Behaviour {
    Steady,
    Cycling,
    /// There are two endings or more, and the start decides.
    Bistable,
    /// A population is held at zero, or the run on a threshold.
    Held,
    RunsAway,
    Unsettled,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cell {
    Level(f64),
    /// The state leaves out running totals. For an outcome it has 1 for a population that survives; for a basin, the
    /// equilibrium to three figures.
    Kind(Behaviour, Vec<f64>),
}

impl Cell {
    pub fn undefined(shown: Shown) -> Cell {
        if matches!(shown, Shown::Level(_)) {
            Cell::Level(f64::NAN)
        } else {
            Cell::Kind(Behaviour::Unsettled, Vec::new())
        }
    }
}

async fn exactly(simulator: &Simulator<'_>, setup: &Setup) -> Run {
    solve(&simulator.system, setup, Options { negligible: 0.0, ..OPTIONS }).await
}

/// Following a dying population all the way down would take most of a map's time, so that is done only if need be.
async fn quickly(simulator: &Simulator<'_>, setup: &Setup) -> Run {
    let run = solve(&simulator.system, setup, OPTIONS).await;
    if run.end < setup.time[1] && run.has_zeroed() { exactly(simulator, setup).await } else { run }
}

pub async fn level(simulator: &Simulator<'_>, setup: &Setup, series: usize) -> Cell {
    // A formula may make much of a small number, as a logarithm does.
    let is_formula = series >= simulator.model.variables.len();
    let mut run = quickly(simulator, setup).await;
    let mut mean = late_mean(&mut run, setup, series);
    if is_formula && mean.is_nan() && run.has_zeroed() {
        mean = late_mean(&mut exactly(simulator, setup).await, setup, series);
    }
    Cell::Level(mean)
}

pub async fn basin(simulator: &Simulator<'_>, setup: &Setup) -> Cell {
    match simulator.limit_set_within(setup, 16.0).await {
        LimitSet::Equilibrium(state) => Cell::Kind(
            Behaviour::Steady,
            state
                .iter()
                .zip(moving(simulator.model, &setup.initial))
                .map(|(&x, start)| if x.abs() < 1e-9 * start.abs() { 0.0 } else { to_figures(x, 3) })
                .collect(),
        ),
        LimitSet::Cycle(_) => Cell::Kind(Behaviour::Cycling, Vec::new()),
        LimitSet::Held(_) => Cell::Kind(Behaviour::Held, Vec::new()),
        LimitSet::Unknown(until) if until < setup.time[1] => Cell::Kind(Behaviour::RunsAway, Vec::new()),
        LimitSet::Unknown(_) => Cell::Kind(Behaviour::Unsettled, Vec::new()),
    }
}

fn moving<T: Copy>(model: &Model, values: &[T]) -> Vec<T> {
    model
        .variables
        .iter()
        .zip(values)
        .filter(|(variable, _)| !variable.running_total)
        .map(|(_, &value)| value)
        .collect()
}

/// The stable equilibria say most. A run from the scenario's start adds cycles, and collapses to zero.
pub async fn outcome(
    simulator: &Simulator<'_>,
    tracker: Option<&mut Tracker<'_>>,
    setup: &Setup,
    search: bool,
) -> Cell {
    let mut rests = Vec::new();
    if let Some(tracker) = tracker {
        rests = tracker.uninvadable(search);
        let stable: Vec<&Uninvadable> = rests.iter().filter(|rest| rest.stable).collect();
        // Under a quota, a population that starts low enough is driven to zero and held there.
        let mut can_be_held = |state: &[f64], i: usize| {
            let mut emptied = state.to_vec();
            emptied[i] = 0.0;
            tracker.dynamics.equations.nonnegative[i] && tracker.dynamics.residuals(&emptied).output(i) < 0.0
        };
        if stable.len() > 1 || stable.iter().any(|rest| (0..rest.state.len()).any(|i| can_be_held(&rest.state, i))) {
            return Cell::Kind(Behaviour::Bistable, Vec::new());
        }
    }
    for extension in [1.0, 4.0, 12.0] {
        let longer = Setup { time: [setup.time[0], setup.time[0] + extension * setup.span()], ..setup.clone() };
        match judged(simulator, &rests, &longer).await {
            Cell::Kind(Behaviour::Unsettled, _) => {}
            cell => return cell,
        }
    }
    Cell::undefined(Shown::Outcome)
}

async fn judged(simulator: &Simulator<'_>, rests: &[Uninvadable], setup: &Setup) -> Cell {
    let presence = |state: &[f64]| state.iter().map(|&x| f64::from(x > 0.0)).collect::<Vec<f64>>();
    let stable: Vec<&[f64]> = rests.iter().filter(|rest| rest.stable).map(|rest| rest.state.as_slice()).collect();
    let mut run = quickly(simulator, setup).await;
    let samples = run.sample(&run.drawing_times(200));
    let mut trends = EndOfRun::of(simulator.model, setup, &samples, None).trends;
    for (trend, values) in trends.iter_mut().zip(&samples.series) {
        let floor = 1e-8 * extent(values).1;
        let has_faded = values[values.len() * 9 / 10..].iter().all(|value| value.abs() < floor);
        if has_faded && !matches!(trend, Trend::Absent | Trend::Gone) {
            *trend = Trend::Fading;
        }
    }
    let trends = moving(simulator.model, &trends);
    let is_swinging = |kinds: &[Swings]| {
        trends.iter().any(|trend| matches!(trend, Trend::Swinging { swings, .. } if kinds.contains(swings)))
    };
    let stop = run.events.last().map(|event| event.kind).filter(|&kind| kind != EventKind::Extinct);
    let is_driven_out =
        run.events.iter().any(|event| event.kind == EventKind::Extinct) && trends.contains(&Trend::Gone);
    let survivors: Vec<f64> =
        trends.iter().map(|trend| f64::from(!matches!(trend, Trend::Absent | Trend::Gone | Trend::Fading))).collect();
    let (behaviour, state) = match (stable.first(), stop) {
        (Some(state), _)
            if is_driven_out && state.iter().zip(&trends).any(|(&x, trend)| x > 0.0 && *trend == Trend::Gone) =>
        {
            (Behaviour::Bistable, Vec::new())
        }
        (Some(_), Some(EventKind::BlowUp)) => (Behaviour::Bistable, Vec::new()),
        (Some(_), None) if is_swinging(&[Swings::Lasting, Swings::Growing]) && lasts(simulator, setup).await => {
            (Behaviour::Bistable, Vec::new())
        }
        (Some(state), _) => (Behaviour::Steady, presence(state)),
        (None, Some(EventKind::BlowUp)) => (Behaviour::RunsAway, Vec::new()),
        (None, None) if is_driven_out => (
            if is_swinging(&[Swings::Lasting, Swings::Growing]) { Behaviour::Cycling } else { Behaviour::Held },
            survivors,
        ),
        // With nowhere to rest, swings go on, however they seem to be shrinking.
        (None, None) if is_swinging(&[Swings::Lasting, Swings::Growing, Swings::Shrinking]) => match rests {
            [only] => (Behaviour::Cycling, presence(&only.state)),
            _ => (Behaviour::Cycling, survivors),
        },
        (None, None)
            if trends
                .iter()
                .all(|trend| matches!(trend, Trend::Absent | Trend::Gone | Trend::Fading | Trend::Steady))
                && rests.is_empty() =>
        {
            (Behaviour::Steady, survivors)
        }

        _ => (Behaviour::Unsettled, Vec::new()),
    };
    let populations = moving(
        simulator.model,
        &simulator.model.variables.iter().map(|variable| variable.population).collect::<Vec<_>>(),
    );
    Cell::Kind(
        behaviour,
        state
            .into_iter()
            .zip(populations)
            .map(|(present, population)| if population { present } else { 1.0 })
            .collect(),
    )
}

async fn lasts(simulator: &Simulator<'_>, setup: &Setup) -> bool {
    matches!(simulator.limit_set_within(setup, 16.0).await, LimitSet::Cycle(_))
}
