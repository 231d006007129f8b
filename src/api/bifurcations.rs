//! The `bifurcations` call: its options and results, in which quantities go by name, and their translation to and from
//! the analyses, in which they go by index.

use super::cycle_branches::add_cycles;
use super::families::add_families;
use super::stability::by_name;
use super::{BifurcationKind, CycleBranch, Error, MapPointKind, Onset, Scenario, Stability};
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::analysis::bifurcation::curves::boundaries;
use creel_core::analysis::bifurcation::diagram::{Diagram, DiagramPoint, SEARCHES, stretches};
use creel_core::analysis::cycles::Obstacle;
use creel_core::analysis::cycles::forcing::Forcing;
use creel_core::analysis::explore::grid::{Cell, Shown};
use creel_core::analysis::tracker::Tracker;
use creel_core::report::conserved::while_varying;
use creel_core::report::cycle_branches::meeting;
use creel_core::report::explore as words;
use creel_core::scenario::{GridAxis, Setting, Study, quantity, swept_name};
use creel_core::task;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Each cell of a map may need a run of its own.
const MOST_CELLS_A_SIDE: usize = 500;
const DEFAULT_CELLS_A_SIDE: usize = 50;
/// A range must be wider than this fraction of its start, or its steps would be lost in rounding.
const NARROWEST_RANGE: f64 = 1e-9;
/// A start nearer to zero counts as this, which keeps the steps clear of underflow.
const SMALLEST_START: f64 = 1e-200;

/// Which parameter to vary, and over what range.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BifurcationOptions {
    /// Its name, or `total`, `total2` and so on for a conserved total.
    pub parameter: String,
    /// By default, the start of its slider.
    pub from: Option<f64>,
    /// By default, the end of its slider.
    pub to: Option<f64>,
    /// A second parameter, for a map over both.
    pub map: Option<MapOptions>,
    /// Whether to follow cycles too.
    pub cycles: bool,
}

impl BifurcationOptions {
    /// Varies this parameter over this range, with no map.
    pub fn new(parameter: impl Into<String>, from: f64, to: f64) -> BifurcationOptions {
        BifurcationOptions { parameter: parameter.into(), from: Some(from), to: Some(to), ..Self::default() }
    }
}

/// The second parameter of a map, and what the map shows.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MapOptions {
    /// Its name.
    pub parameter: String,
    /// By default, the start of its slider.
    pub from: Option<f64>,
    /// By default, the end of its slider.
    pub to: Option<f64>,
    /// The points along each side, from 2 to 500. By default 50.
    pub size: Option<usize>,
    /// A variable or formula, or `catch` or `rent`. By default the map shows outcomes.
    pub show: Option<String>,
    /// `[k, n]` computes only every nth row from row k, so that threads can share a map. Only part 0 has the branches.
    pub part: Option<[usize; 2]>,
}

/// The equilibria over a range of one parameter.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bifurcations {
    /// Stretches of equilibria, each of one stability.
    pub branches: Vec<Branch>,
    /// With `cycles`: stretches of cycles, each of one stability.
    pub cycles: Vec<CycleBranch>,
    /// Where stability changes, in order of the parameter.
    pub points: Vec<Bifurcation>,
    /// What the branches leave out, and which totals are conserved, in words.
    pub notes: Vec<String>,
    /// The map, if one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<Map>,
}

/// A stretch of equilibria.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Branch {
    /// The parameter along it.
    pub value: Vec<f64>,
    /// Each variable along it.
    pub state: BTreeMap<String, Vec<f64>>,
    /// That of all but its ends.
    pub stability: Stability,
}

/// A change of stability.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bifurcation {
    /// What happens.
    pub kind: BifurcationKind,
    /// The parameter there.
    pub value: f64,
    /// The equilibrium there, a state on the cycle, or the saddle of a homoclinic loop.
    pub state: BTreeMap<String, f64>,
    /// At a Hopf, flip or torus point, the frequency.
    pub omega: Option<f64>,
    /// At a Hopf point, how the cycle appears.
    pub onset: Option<Onset>,
    /// For a bifurcation of a cycle, its period. At a homoclinic loop it is the longest that was solved for.
    pub period: Option<f64>,
    /// The same as a sentence.
    pub words: String,
}

/// A grid over two parameters. Its cells go row by row, with `x` changing fastest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Map {
    /// The first parameter in each column.
    pub x: Vec<f64>,
    /// The second in each row.
    pub y: Vec<f64>,
    /// With `show`: its mean over the last fifth of each run, or NaN where the run stretch early.
    pub values: Vec<f64>,
    /// Without `show`: each cell's outcome, in words.
    pub outcomes: Vec<String>,
    /// Without `show`: where stable equilibria change.
    pub curves: Vec<MapCurve>,
    /// Without `show`: where those curves meet or change their nature.
    pub points: Vec<MapPoint>,
}

/// A bifurcation of codimension two.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MapPoint {
    /// What happens there.
    pub kind: MapPointKind,
    /// The first parameter there.
    pub x: f64,
    /// The second.
    pub y: f64,
    /// The same as a sentence.
    pub words: String,
}

/// A curve of bifurcations, broken by NaN.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MapCurve {
    /// What happens on it.
    pub kind: BifurcationKind,
    /// The first parameter along it.
    pub x: Vec<f64>,
    /// The second.
    pub y: Vec<f64>,
}

/// Follows every branch of equilibria in one parameter, and if asked maps the outcomes over two.
pub fn bifurcations(scenario: &Scenario, options: &BifurcationOptions) -> Result<Bifurcations, Error> {
    task::finish(bifurcations_task(scenario, options))
}

pub(super) fn checked_range(
    study: &Study,
    name: &str,
    from: Option<f64>,
    to: Option<f64>,
) -> Result<ParameterRange, Error> {
    let parameter = study.swept(name)?;
    let name = swept_name(study.model(), parameter).spelling;
    let usual = study.span(parameter);
    let refusal = |fault: &str| Err(Error::new(format!("The range of {name} {fault}.")));
    let from = from.unwrap_or(usual.from);
    let to = to.unwrap_or(usual.to);
    match (to - from).abs() {
        width if !width.is_finite() => refusal("must be two ordinary numbers"),
        width if width <= NARROWEST_RANGE * from.abs().max(SMALLEST_START) => {
            refusal("is empty. Give from and to that differ")
        }
        _ => Ok(ParameterRange { parameter, from: from.min(to), to: from.max(to) }),
    }
}

/// [`bifurcations`], pausing now and then.
pub async fn bifurcations_task(scenario: &Scenario, options: &BifurcationOptions) -> Result<Bifurcations, Error> {
    let study = scenario.study()?.without_rule();
    let along = checked_range(&study, &options.parameter, options.from, options.to)?;
    let mut result = Bifurcations::default();
    let is_first_part = options.map.as_ref().and_then(|map| map.part).is_none_or(|[part, _]| part == 0);
    if let Some(map) = &options.map {
        result.map = Some(compute_map(&study, along, map).await?);
        result.notes.extend(words::without_curves(study.model()).filter(|_| is_first_part && map.show.is_none()));
    }
    let dynamics = match study.dynamics() {
        Err(error) if is_first_part => return without_equilibria(result, &study, along, options, error).await,
        Ok(dynamics) if is_first_part => dynamics,
        _ => return Ok(result),
    };
    let diagram = Diagram::new(&mut Tracker::new(dynamics.clone()), along, SEARCHES).await;
    for stretch in diagram.branches.iter().flat_map(|branch| stretches(branch)) {
        let series = |i: usize| stretch.iter().map(|point: &DiagramPoint| point.state[i]).collect();
        let places = by_name(&study, &(0..stretch[0].state.len()).collect::<Vec<_>>());
        let state = places.into_iter().map(|(name, i)| (name, series(i))).collect();
        result.branches.push(Branch {
            value: stretch.iter().map(|point| point.value).collect(),
            state,
            stability: stretch[0].stability,
        });
    }
    result.notes.extend(words::left_out(&diagram));
    let second = options.map.as_ref().and_then(|map| study.swept(&map.parameter).ok());
    let varied: Vec<usize> = [along.parameter].into_iter().chain(second).collect();
    result.notes.extend(while_varying(&study, &varied));
    result.notes.extend(creel_core::report::chance::without_noise(study.model()));
    result.notes.extend(super::strategies::rule_note(scenario));
    result.points.extend(diagram.bifurcations.iter().map(|change| Bifurcation {
        kind: change.kind,
        value: change.value,
        state: by_name(&study, &change.state),
        omega: change.omega,
        onset: change.onset,
        period: None,
        words: words::change(study.model(), &diagram, along, change),
    }));
    if options.cycles && study.model().is_stepped {
        let refusal = add_families(&mut result, &study, along).await.err();
        result.notes.extend(refusal.map(|error| error.message));
    } else if options.cycles {
        add_cycles(&mut result, &study, &dynamics, along, &diagram).await;
    }
    Ok(result)
}

/// A model with seasons or regular events has only cycles to follow. `why` says that it has no equilibria.
async fn without_equilibria(
    mut result: Bifurcations,
    study: &Study,
    along: ParameterRange,
    options: &BifurcationOptions,
    why: Error,
) -> Result<Bifurcations, Error> {
    let refusal = match Forcing::of(study.model(), &study.setup) {
        Ok(_) if options.cycles => add_families(&mut result, study, along).await.err(),
        Ok(_) => Some(Error::new(format!("{} The option cycles follows its cycles.", why.message))),
        Err(obstacle) if options.cycles && obstacle != Obstacle::Unforced => Some(Error::new(obstacle.words())),
        Err(_) => Some(why),
    };
    match refusal {
        Some(error) if options.map.is_none() => return Err(error),
        Some(error) if options.cycles => result.notes.push(error.message),
        _ => {}
    }
    Ok(result)
}

async fn compute_map(study: &Study, along: ParameterRange, options: &MapOptions) -> Result<Map, Error> {
    let spans = [along, checked_range(study, &options.parameter, options.from, options.to)?];
    let size = options.size.unwrap_or(DEFAULT_CELLS_A_SIDE);
    let [part, parts] = options.part.unwrap_or([0, 1]);
    if along.parameter == spans[1].parameter {
        return Err(Error::new("A map needs two different parameters."));
    }
    if !(2..=MOST_CELLS_A_SIDE).contains(&size) {
        return Err(Error::new(format!("A map's size must be from 2 to the limit of {MOST_CELLS_A_SIDE}.")));
    }
    if part >= parts {
        return Err(Error::new("A map's part [k, n] must have k below n."));
    }

    let shown = options
        .show
        .as_ref()
        .map(|name| quantity(study.model(), name))
        .transpose()?
        .map_or(Shown::Outcome, |(quantity, _)| Shown::Level(quantity));
    let sides = spans.map(|span| GridAxis {
        setting: Setting::Parameter(span.parameter),
        values: (0..size).map(|k| span.at(k as f64 / (size - 1) as f64)).collect(),
    });
    let numbers: Vec<usize> = (0..size * size).filter(|number| number / size % parts == part).collect();
    let cells = study.cells(&sides, shown, &numbers).await;
    let [x, y] = sides.map(|side| side.values);
    let mut map = Map { x, y, values: Vec::new(), outcomes: Vec::new(), curves: Vec::new(), points: Vec::new() };
    for cell in cells {
        match cell {
            Cell::Level(level) => map.values.push(level),
            Cell::Kind(behaviour, state) => map.outcomes.push(words::cell(study.model(), shown, behaviour, &state)),
        }
    }
    if let Some(dynamics) = study.dynamics().ok().filter(|_| part == 0 && shown == Shown::Outcome) {
        for boundary in boundaries(&mut Tracker::new(dynamics), spans).await {
            let [x, y] = [0, 1].map(|k| boundary.points.iter().map(|point| point[k]).collect());
            map.curves.push(MapCurve { kind: boundary.kind, x, y });
            map.points.extend(boundary.meetings.iter().map(|point| MapPoint {
                kind: point.kind,
                x: point.at[0],
                y: point.at[1],
                words: meeting(study.model(), spans.map(|span| span.parameter), point),
            }));
        }
    }
    Ok(map)
}
