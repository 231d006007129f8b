//! One cell of a grid over two settings. Given the setup there, [`level`], [`basin`] and [`outcome`] each work out one
//! of the things that a cell can show.

use super::quantity::{Quantity, late_mean, late_steps};
use crate::analysis::bifurcation::orbit_diagram::{Column, Pattern, Sampler, Size, period};
use crate::analysis::cycles::forcing::Forcing;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::extremes::extent;
use crate::analysis::limit_set::{JUDGED_STEPS, LimitSet, QUICK_SPANS, Simulator, lengthened};
use crate::analysis::tracker::{Tracker, Uninvadable};
use crate::analysis::trend::{EndOfRun, Swings, Trend};
use crate::language::Setup;
use crate::solve::{EventKind, Options, Run, solve_keeping};
use crate::text::to_figures;
use serde::{Deserialize, Serialize};

/// The runs of a grid are many, and a cell shows only a few figures.
const OPTIONS: Options = Options { rtol: 1e-6, budget: 8_000_000, negligible: 1e-11 };
/// A run is drawn at about this many times, to judge its trends.
const SAMPLES: usize = 200;
/// It is tried for these multiples of the time span, until its outcome is clear.
const SPANS: [f64; 3] = [1.0, 4.0, 12.0];
/// A variable has died out if it is below this share of its peak over the last tenth of the samples.
const DIED_OUT: f64 = 1e-8;
/// Runs end in the same basin if their equilibria agree to this many figures.
const BASIN_FIGURES: usize = 3;
/// There a value below this share of the variable's start is a rounded zero.
const ROUNDED_ZERO: f64 = 1e-9;
/// Each period up to this is an outcome of its own.
pub const LONGEST_NAMED_PERIOD: usize = 8;
/// A period is looked for in this many steps after each of these transients in turn. Next to a doubling a run is slow.
const STEPS_FOR_PERIOD: usize = 160;
const TRANSIENTS: [usize; 3] = [200, 1000, 6000];
/// A flow's periods cost far more than steps, so it gets these numbers to pass over and to look in.
const FLOW_LAPS: [(usize, usize); 3] = [(15, 10), (80, 50), (300, 100)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shown {
    /// Who survives, and how.
    Outcome,
    /// Which equilibrium or cycle the run reaches.
    Basin,
    /// The mean over the last fifth of the run.
    Level(Quantity),
}

/// What the model does in the long run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Behaviour {
    Steady,
    Cycling,
    /// It goes round a cycle of this many steps or periods of its seasons, or of more than [`LONGEST_NAMED_PERIOD`].
    Period(usize),
    LongPeriod,
    /// It keeps swinging, and no cycle was found.
    NoShortCycle,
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
    /// For settings with which the model cannot be run.
    pub fn undefined(shown: Shown) -> Cell {
        match shown {
            Shown::Level(_) => Cell::Level(f64::NAN),
            Shown::Outcome | Shown::Basin => Cell::without_state(Behaviour::Unsettled),
        }
    }

    fn without_state(behaviour: Behaviour) -> Cell {
        Cell::Kind(behaviour, Vec::new())
    }
}

/// The late mean of one series.
pub async fn level(simulator: &Simulator<'_>, setup: &Setup, series: usize) -> Cell {
    let mut run = quick_run(simulator, setup, late_steps(setup)).await;
    let mut mean = late_mean(&mut run, setup, series);

    // A formula may make much of a small number, as a logarithm does.
    let is_formula = series >= simulator.model.variables.len();
    if is_formula && mean.is_nan() && run.has_zeroed() {
        mean = late_mean(&mut full_run(simulator, setup, late_steps(setup)).await, setup, series);
    }
    Cell::Level(mean)
}

/// Where the run from the setup's start ends.
pub async fn basin(simulator: &Simulator<'_>, setup: &Setup) -> Cell {
    match simulator.limit_set_within(setup, QUICK_SPANS).await {
        LimitSet::Equilibrium(state) => {
            let rounded = |(x, variable): (f64, usize)| {
                let is_zero = x.abs() < ROUNDED_ZERO * setup.initial[variable].abs();
                if is_zero { 0.0 } else { to_figures(x, BASIN_FIGURES) }
            };
            Cell::Kind(Behaviour::Steady, state.into_iter().zip(simulator.state_variables()).map(rounded).collect())
        }
        LimitSet::Cycle(_) => Cell::without_state(Behaviour::Cycling),
        LimitSet::Held(_) => Cell::without_state(Behaviour::Held),
        LimitSet::Unknown(until) if until < setup.time[1] => Cell::without_state(Behaviour::RunsAway),
        LimitSet::Unknown(_) => Cell::without_state(Behaviour::Unsettled),
    }
}

/// The stable equilibria say most. A run from the setup's start adds cycles, and collapses to zero. The tracker has to
/// be at the setup's parameters, and `search` asks it for a full search.
pub async fn outcome(
    simulator: &Simulator<'_>,
    tracker: Option<&mut Tracker<'_>>,
    setup: &Setup,
    search: bool,
) -> Cell {
    let mut equilibria = Vec::new();
    if let Some(tracker) = tracker {
        equilibria = tracker.uninvadable(search);
        let stable: Vec<&Uninvadable> = equilibria.iter().filter(|equilibrium| equilibrium.stable).collect();
        if stable.len() > 1 || stable.iter().any(|only| can_collapse(&mut tracker.dynamics, &only.state)) {
            return Cell::without_state(Behaviour::Bistable);
        }
    }

    for spans in SPANS {
        let longer = lengthened(setup, spans);
        if simulator.has_a_late_start(&longer) {
            continue;
        }
        let run = RunSummary::of(simulator, &longer).await;
        let cell = match equilibria.iter().find(|equilibrium| equilibrium.stable) {
            Some(stable) => Some(outcome_beside(&stable.state, &run, simulator, &longer).await),
            None => outcome_with_none_stable(&equilibria, &run, simulator),
        };
        match cell {
            Some(Cell::Kind(Behaviour::Cycling, survivors)) if period(simulator.model, setup).is_some() => {
                return with_period(simulator, setup, survivors).await;
            }
            Some(cell) => return cell,
            None => {}
        }
    }
    Cell::undefined(Shown::Outcome)
}

/// The outcome of a model that steps or has seasons, and that swings at first.
async fn with_period(simulator: &Simulator<'_>, setup: &Setup, survivors: Vec<f64>) -> Cell {
    let Simulator { model, system, .. } = simulator;
    let mut pattern = Pattern::None;
    let is_seasonal = Forcing::seasonal(model, setup).is_some();
    let lengths = if model.is_stepped { TRANSIENTS.map(|passed| (passed, STEPS_FOR_PERIOD)) } else { FLOW_LAPS };
    for (passed, kept) in lengths {
        let size = Size { values: 1, passed, kept };
        let visited = Sampler { model, system: &|_| system.clone(), size }.solved(setup).await;
        pattern = Column::of(model, setup, visited).pattern;

        if is_seasonal && pattern == Pattern::Rest {
            return Cell::Kind(Behaviour::Period(1), survivors);
        }
        // Early on, swings may be irregular only on their way to a cycle.
        if matches!(pattern, Pattern::Cycle(_)) || (pattern == Pattern::Irregular && passed > lengths[0].0) {
            break;
        }
    }

    let behaviour = match pattern {
        Pattern::Cycle(period) if period <= LONGEST_NAMED_PERIOD => Behaviour::Period(period),
        Pattern::Cycle(_) => Behaviour::LongPeriod,
        Pattern::Irregular | Pattern::Unclear => Behaviour::NoShortCycle,
        // It still creeps from one period to the next, and swings within each.
        Pattern::None if is_seasonal => Behaviour::Cycling,
        Pattern::None | Pattern::Rest => return Cell::undefined(Shown::Outcome),
    };
    Cell::Kind(behaviour, survivors)
}

/// Whether some population, if it started low enough, would be driven to zero and held there, as under a quota.
fn can_collapse(dynamics: &mut Dynamics, state: &[f64]) -> bool {
    (0..state.len()).any(|i| {
        let mut emptied = state.to_vec();
        emptied[i] = 0.0;
        dynamics.domains[i].nonnegative && dynamics.residuals(&emptied).output(i) < 0.0
    })
}

/// With one stable equilibrium, the run can only show that there is another ending too.
async fn outcome_beside(stable: &[f64], run: &RunSummary, simulator: &Simulator<'_>, setup: &Setup) -> Cell {
    let has_lost_one = stable.iter().zip(&run.trends).any(|(&x, &trend)| x > 0.0 && trend == Trend::Gone);
    let ends_elsewhere = match run.stop {
        _ if run.has_an_extinction && has_lost_one => true,
        Some(stop) => stop == EventKind::BlowUp,
        None => {
            run.keeps_swinging() && matches!(simulator.limit_set_within(setup, QUICK_SPANS).await, LimitSet::Cycle(_))
        }
    };

    if ends_elsewhere {
        Cell::without_state(Behaviour::Bistable)
    } else {
        cell_of_survivors(simulator, Behaviour::Steady, stable.iter().map(|&x| x > 0.0))
    }
}

/// `None` if the run is too short to tell.
fn outcome_with_none_stable(equilibria: &[Uninvadable], run: &RunSummary, simulator: &Simulator) -> Option<Cell> {
    if let Some(stop) = run.stop {
        return (stop == EventKind::BlowUp).then(|| Cell::without_state(Behaviour::RunsAway));
    }

    let behaviour = if run.has_an_extinction {
        if run.keeps_swinging() { Behaviour::Cycling } else { Behaviour::Held }
    } else if run.trends.iter().any(|trend| matches!(trend, Trend::Swinging { .. })) {
        // With nowhere to rest, swings go on, however they seem to be shrinking. They circle the only equilibrium.
        if let [only] = equilibria {
            return Some(cell_of_survivors(simulator, Behaviour::Cycling, only.state.iter().map(|&x| x > 0.0)));
        }
        Behaviour::Cycling
    } else if equilibria.is_empty() && run.trends.iter().all(|trend| trend.is_at_rest()) {
        Behaviour::Steady
    } else {
        return None;
    };
    Some(cell_of_survivors(simulator, behaviour, run.trends.iter().map(|trend| !trend.is_vanishing())))
}

/// A variable that is not a population always counts as present.
fn cell_of_survivors(simulator: &Simulator, behaviour: Behaviour, present: impl Iterator<Item = bool>) -> Cell {
    let counts = |(is_present, i): (bool, usize)| is_present || !simulator.model.variables[i].population;
    Cell::Kind(behaviour, present.zip(simulator.state_variables()).map(counts).map(f64::from).collect())
}

/// What an outcome needs to know of a run.
struct RunSummary {
    /// Running totals are left out.
    trends: Vec<Trend>,
    /// Why it stopped early.
    stop: Option<EventKind>,
    /// A population was driven to zero, and one is there at the end.
    has_an_extinction: bool,
}

impl RunSummary {
    async fn of(simulator: &Simulator<'_>, setup: &Setup) -> RunSummary {
        let mut run = quick_run(simulator, setup, JUDGED_STEPS).await;
        let samples = run.sample(&run.drawing_times(SAMPLES));
        let end = EndOfRun::of(simulator.model, setup, &samples, None);

        let trend = |i: usize| match end.trends[i] {
            // It died out before the steps that were kept.
            Trend::Absent if setup.initial[i] != 0.0 => Trend::Gone,
            trend if !trend.is_vanishing() && has_died_out(&samples.series[i]) => Trend::Fading,
            trend => trend,
        };
        let trends: Vec<Trend> = simulator.state_variables().map(trend).collect();

        let has_reached_zero = run.events.iter().any(|event| event.kind == EventKind::Extinct);
        RunSummary {
            stop: run.events.last().map(|event| event.kind).filter(|&kind| kind != EventKind::Extinct),
            has_an_extinction: has_reached_zero && trends.contains(&Trend::Gone),
            trends,
        }
    }

    fn keeps_swinging(&self) -> bool {
        self.trends
            .iter()
            .any(|trend| matches!(trend, Trend::Swinging { swings: Swings::Lasting | Swings::Growing, .. }))
    }
}

fn has_died_out(values: &[f64]) -> bool {
    let (_, peak) = extent(values);
    values[values.len() * 9 / 10..].iter().all(|value| value.abs() < DIED_OUT * peak)
}

/// Following a dying population all the way down would take most of a grid's time, so that is done only if need be.
async fn quick_run(simulator: &Simulator<'_>, setup: &Setup, kept: usize) -> Run {
    let run = solve_keeping(&simulator.system, setup, OPTIONS, kept).await;
    if run.end < setup.time[1] && run.has_zeroed() { full_run(simulator, setup, kept).await } else { run }
}

/// A run in which no population is too small to follow.
async fn full_run(simulator: &Simulator<'_>, setup: &Setup, kept: usize) -> Run {
    solve_keeping(&simulator.system, setup, Options { negligible: 0.0, ..OPTIONS }, kept).await
}
