//! The sentences of the Explore view: bifurcations, maps of outcomes and levels, and sensitivities.

use super::equilibria::{inhabitants, place};
use super::noun::Noun;
use super::precision::{CLOSE, ROUGH, USUAL, point, to_tell_apart};
use super::stocks::{each_named, named};
use crate::analysis::bifurcation::curves::MOST_VARIABLES;
use crate::analysis::bifurcation::diagram::Diagram;
use crate::analysis::bifurcation::orbit_diagram::{Column, Pattern};
use crate::analysis::bifurcation::orbits::Orbit;
use crate::analysis::bifurcation::{Bifurcation, Kind, Onset, ParameterRange};
use crate::analysis::explore::Quantity;
use crate::analysis::explore::grid::{Behaviour, Cell, LONGEST_NAMED_PERIOD, Shown};
use crate::analysis::explore::sensitivity::{Basis, Sensitivity};
use crate::analysis::extremes::extent;
use crate::analysis::repetition::LONGEST_CYCLE;
use crate::analysis::stability::Stability;
use crate::language::Model;
use crate::scenario::swept_name;
use crate::text::{capitalised, list, rounded, trimmed};

/// The equilibria on each side of a bifurcation are looked at this fraction of the parameter's range away.
const SIDE_STEP: f64 = 1e-4;
/// Bifurcations within this fraction of the range are at the same value.
const SAME_VALUE: f64 = 1e-7;
/// The most bifurcations, or outcomes of a map, that are put into words.
const MOST_TOLD: usize = 4;
/// So few runs without a period may only have been slow to settle.
const FEW_IRREGULAR: usize = 2;
/// A map's lowest level is given as zero if it is below this fraction of the highest.
const NEGLIGIBLE: f64 = 1e-6;

pub fn kind(kind: Kind) -> &'static str {
    match kind {
        Kind::Fold => "fold",
        Kind::Transcritical => "transcritical",
        Kind::Pitchfork => "pitchfork",
        Kind::Hopf => "Hopf",
        Kind::Kink => "kink",
        Kind::Flip => "flip",
        Kind::Torus => "torus",
        Kind::Collapse => "collapse",
        Kind::CycleFold => "fold of cycles",
        Kind::CycleBranch => "crossing of cycles",
        Kind::Homoclinic => "homoclinic",
    }
}

pub fn noun(model: &Model, quantity: Quantity) -> Noun {
    let plain = |word: &str| Noun { words: Some(word.to_owned()), symbol: word.to_owned() };
    match quantity {
        Quantity::Series(series) => model.series().nth(series).map_or(plain("value"), |symbol| Noun::of(model, symbol)),
        Quantity::Catch => plain("catch"),
        Quantity::Rent => plain("rent"),
    }
}

/// What happens at one bifurcation, as a sentence.
pub fn change(model: &Model, diagram: &Diagram, span: ParameterRange, bifurcation: &Bifurcation) -> String {
    let Resolution { figures, step } = Resolution::around(bifurcation.value, diagram, span);
    let symbol = swept_name(model, span.parameter).plain();
    let at = format!("{symbol}\u{a0}=\u{a0}{}", trimmed(bifurcation.value, figures));

    let Some(is_stable_above) = bifurcation.stable_above else {
        return format!("At {at} an equilibrium changes, but is not stable on either side.");
    };
    let [stable_side, unstable_side] = if is_stable_above { ["above", "below"] } else { ["below", "above"] };
    let step_to_stable_side = if is_stable_above { step } else { -step };
    let state = place(model, &bifurcation.state);

    capitalised(&match bifurcation.kind {
        Kind::Transcritical if bifurcation.invaders.is_empty() => {
            format!("at {at} two equilibria cross and exchange their stability.")
        }
        Kind::Transcritical => {
            format!("{stable_side} {at} {}.", extinction(model, diagram, bifurcation, step_to_stable_side))
        }
        Kind::Fold | Kind::CycleFold => {
            format!(
                "there is a tipping point at {at}: {unstable_side} it, the stable equilibrium near {state} is gone."
            )
        }
        Kind::Pitchfork => {
            format!("{unstable_side} {at} the equilibrium is unstable, and two more branch off where that begins.")
        }
        Kind::Hopf | Kind::Torus => format!("{unstable_side} {at} the equilibrium {}.", oscillation(bifurcation)),
        Kind::Flip => {
            format!("{unstable_side} {at} the equilibrium is unstable, to swings that repeat every two steps.")
        }
        Kind::Collapse => {
            let lost = list(&each_named(model, &bifurcation.invaders), "and");
            format!("at {at} an equilibrium collapses: it loses {lost}, and {unstable_side} that it is gone.")
        }
        Kind::Kink if bifurcation.held => {
            format!("{stable_side} {at} a switch holds the run on its threshold, starting from {state}.")
        }
        Kind::CycleBranch | Kind::Homoclinic => format!("at {at} a cycle changes."),
        Kind::Kink => {
            format!("{unstable_side} {at} the equilibrium is unstable, from where the equations change form.")
        }
    })
}

/// How finely a bifurcation has to be looked at, to keep clear of the others.
struct Resolution {
    /// The significant figures that tell its value from theirs.
    figures: usize,
    /// A change in the parameter that passes none of them.
    step: f64,
}

impl Resolution {
    fn around(value: f64, diagram: &Diagram, span: ParameterRange) -> Resolution {
        let mut figures = CLOSE;
        let mut step = SIDE_STEP * span.width();
        for other in &diagram.bifurcations {
            let distance = (other.value - value).abs();
            if distance > SAME_VALUE * span.width() {
                figures = figures.max(to_tell_apart(other.value, value).unwrap_or(CLOSE));
                step = step.min(distance / 2.0);
            }
        }
        Resolution { figures, step }
    }
}

/// `the birds die out`: who is lost on the side of a transcritical point where the invaders cannot invade.
pub(super) fn extinction(
    model: &Model,
    diagram: &Diagram,
    bifurcation: &Bifurcation,
    step_to_that_side: f64,
) -> String {
    let before = bifurcation.value - step_to_that_side;
    let after = bifurcation.value + step_to_that_side;
    let persists = |i: usize, value: f64| {
        diagram.at(value).any(|point| point.stability != Stability::Unstable && point.state[i] > 0.0)
    };
    let invaders_persist = persists(bifurcation.invaders[0], after);

    // A population that lives on the invaders goes with them, and has no equilibrium left.
    let goes_too = |i: usize| {
        let has_no_equilibrium = diagram.at(after).all(|point| point.state[i] == 0.0);
        !invaders_persist && has_no_equilibrium && persists(i, before)
    };
    let lost: Vec<usize> =
        (0..bifurcation.state.len()).filter(|&i| bifurcation.invaders.contains(&i) || goes_too(i)).collect();

    let [singular, plural] = if invaders_persist { ["cannot recover once rare"; 2] } else { ["dies out", "die out"] };
    match named(model, &lost).as_slice() {
        [only] => only.does(singular, plural),
        _ => format!("{} {plural}", list(&each_named(model, &lost), "and")),
    }
}

/// What the equilibrium does past a point at which an oscillation begins.
fn oscillation(bifurcation: &Bifurcation) -> String {
    let period = rounded(std::f64::consts::TAU / bifurcation.omega.unwrap_or(f64::NAN));
    match bifurcation.onset {
        Some(Onset::Gentle) => format!("gives way to a cycle, which grows gently and starts with a period of {period}"),
        Some(Onset::Jump) => "is unstable, with no small cycle near it: the swings appear with a jump".into(),
        Some(Onset::Undecided) | None => format!("is unstable, to swings of period {period}"),
    }
}

pub fn diagram(model: &Model, diagram: &Diagram, span: ParameterRange, orbits: &[Orbit]) -> String {
    let symbol = swept_name(model, span.parameter).plain();
    let told = diagram.bifurcations.iter().filter(|change| change.stable_above.is_some());
    let mut sentences: Vec<String> =
        told.clone().take(MOST_TOLD).map(|one| change(model, diagram, span, one)).collect();
    if told.count() > MOST_TOLD {
        sentences.push("The table has more.".to_owned());
    }

    let has = |wanted: Stability| diagram.branches.iter().flatten().any(|stop| stop.stability == wanted);
    if sentences.is_empty() {
        let range = format!("from {symbol}\u{a0}=\u{a0}{} to {}", trimmed(span.from, CLOSE), trimmed(span.to, CLOSE));
        sentences.push(match (has(Stability::Stable), diagram.branches.is_empty()) {
            (true, _) => format!("No stable equilibrium changes its stability {range}."),
            (_, true) => format!("No isolated equilibrium was found {range}."),
            _ => format!("No equilibrium is shown to be stable {range}."),
        });
    }
    sentences.extend(left_out(diagram));
    sentences.extend(irregular(&symbol, orbits));
    sentences.join(" ")
}

/// What the dots of an orbit diagram are, and where they make no cycle. The columns come with their values.
pub fn visited(model: &Model, parameter: usize, columns: &[(f64, Column)]) -> String {
    let read = if is_seasonal(model) { ", read once in each period" } else { "" };
    let mut words = format!("The dots are the states that a long run keeps visiting{read}.");
    let irregular = columns.iter().filter(|(_, column)| column.pattern == Pattern::Irregular);
    let values: Vec<f64> = irregular.map(|&(value, _)| value).collect();
    if values.len() > FEW_IRREGULAR {
        let symbol = swept_name(model, parameter).plain();
        let [low, high] = <[f64; 2]>::from(extent(&values)).map(|value| trimmed(value, USUAL));
        words += &format!(" At many values from {symbol}\u{a0}=\u{a0}{low} to {high} they make no short cycle.");
    }
    words
}

pub fn irregular(symbol: &str, orbits: &[Orbit]) -> Option<String> {
    let values: Vec<f64> = orbits.iter().filter(|orbit| orbit.period.is_none()).map(|orbit| orbit.value).collect();
    let (low, high) = extent(&values);
    (values.len() > FEW_IRREGULAR).then(|| {
        let range = format!("from {symbol}\u{a0}=\u{a0}{} to {}", trimmed(low, USUAL), trimmed(high, USUAL));
        format!("At many values {range} the run does not repeat; its peaks are the dots.")
    })
}

/// Whether a model that has an orbit diagram is read once in each period of its seasons, and not at each step.
fn is_seasonal(model: &Model) -> bool {
    !model.is_stepped || model.is_pulsed() || model.rates().into_iter().any(|rate| model.graph.varies(rate).time)
}

/// `steady, no birds`, or for a basin `(15.2, 41.4)`.
pub fn cell(model: &Model, shown: Shown, behaviour: Behaviour, state: &[f64]) -> String {
    let who = Some(inhabitants(model, state)).filter(|who| who != "equilibrium" && !state.is_empty());
    let swings = match behaviour {
        Behaviour::Period(1) => "cycling".into(),
        Behaviour::Period(laps) if is_seasonal(model) => format!("cycle of {laps} periods"),
        Behaviour::LongPeriod if is_seasonal(model) => format!("cycle of over {LONGEST_NAMED_PERIOD} periods"),
        Behaviour::Period(steps) => format!("period {steps}"),
        Behaviour::LongPeriod => format!("period {} to {LONGEST_CYCLE}", LONGEST_NAMED_PERIOD + 1),
        Behaviour::NoShortCycle => "no short cycle".into(),
        _ => "cycling".into(),
    };
    match (behaviour, who) {
        (Behaviour::Steady, _) if shown == Shown::Basin => format!("to {}", point(state.iter().copied())),
        (Behaviour::Steady | Behaviour::Held, Some(who)) if state.iter().all(|&x| x == 0.0) => who,
        (Behaviour::Steady | Behaviour::Held, Some(who)) => format!("steady, {who}"),
        (Behaviour::Steady, _) => "steady".into(),
        (Behaviour::Bistable, _) => "bistable".into(),
        (Behaviour::Held, _) => "held at zero".into(),
        (Behaviour::RunsAway, _) => "runs away".into(),
        (Behaviour::Unsettled, _) => "undecided".into(),
        // A map has many periods to name, so each says only who is missing.
        (_, Some(who)) if matches!(behaviour, Behaviour::Cycling | Behaviour::Period(1)) || state.contains(&0.0) => {
            format!("{swings}, {who}")
        }
        _ => swings,
    }
}

/// What a map or a picture of basins shows, as a sentence.
pub fn map(model: &Model, shown: Shown, cells: &[Cell]) -> String {
    match shown {
        Shown::Level(quantity) => range_of_levels(model, quantity, cells),
        Shown::Basin => format!("Of these starts: {}.", commonest_outcomes(model, shown, cells)),
        _ => format!("Of this map: {}.", commonest_outcomes(model, shown, cells)),
    }
}

fn range_of_levels(model: &Model, quantity: Quantity, cells: &[Cell]) -> String {
    let levels: Vec<f64> =
        cells.iter().filter_map(|cell| if let Cell::Level(level) = cell { Some(*level) } else { None }).collect();
    match extent(&levels) {
        (low, high) if low <= high => format!(
            "Over the last fifth of a run, the mean of {} goes from {} to {} across this map.",
            noun(model, quantity).the(),
            rounded(if low.abs() < NEGLIGIBLE * high { 0.0 } else { low }),
            rounded(high)
        ),
        _ => format!("No run on this map ends with a value for {}.", noun(model, quantity).the()),
    }
}

/// `70% “steady” and 30% “cycling”`
fn commonest_outcomes(model: &Model, shown: Shown, cells: &[Cell]) -> String {
    let mut counts: Vec<(String, usize)> = Vec::new();
    for alike in cells.chunk_by(Cell::eq) {
        let Cell::Kind(behaviour, state) = &alike[0] else { continue };
        let name = cell(model, shown, *behaviour, state);
        match counts.iter_mut().find(|(known, _)| *known == name) {
            Some((_, count)) => *count += alike.len(),
            None => counts.push((name, alike.len())),
        }
    }
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));

    let percentages = counts.iter().map(|(name, count)| (name, 100 * count / cells.len()));
    let told = percentages.filter(|&(_, percent)| percent > 0).take(MOST_TOLD);
    let phrases: Vec<String> = told.map(|(name, percent)| format!("{percent}% “{name}”")).collect();
    list(&phrases, "and")
}

pub fn sensitivity(model: &Model, quantity: Quantity, found: &Sensitivity) -> String {
    let what = match found.basis {
        Basis::Equilibrium => format!("the equilibrium level of {}", noun(model, quantity).the()),
        Basis::CycleMean => format!("the mean of {} over the cycle", noun(model, quantity).the()),
        Basis::LateMean => format!("the mean of {} over the last fifth of the run", noun(model, quantity).the()),
    };
    let name = |index: usize| model.parameters[index].name.plain();
    let first = match found.ranked.first() {
        _ if !found.level.is_normal() => {
            return capitalised(&format!("{what} is {}, so it has no percentage change.", rounded(found.level)));
        }
        Some(&(index, slope)) if slope != 0.0 => format!(
            "A rise of 1% in {} {} {what} by {}%, and no other parameter moves it more.",
            name(index),
            if slope > 0.0 { "raises" } else { "lowers" },
            trimmed(slope.abs(), ROUGH)
        ),
        _ if found.rough.is_empty() => capitalised(&format!("no parameter moves {what}.")),
        _ => capitalised(&format!("{what} is {}.", rounded(found.level))),
    };
    let rough: Vec<String> = found.rough.iter().map(|&index| name(index)).collect();
    if rough.is_empty() {
        first
    } else {
        format!("{first} Left out, as the response is not smooth: {}.", list(&rough, "and"))
    }
}

pub fn left_out(diagram: &Diagram) -> Option<String> {
    let words =
        "There are also lines of equilibria, or more branches than can be drawn, and changes on those are not seen.";
    let unproved = "With this many variables the branches come from a few starts, so there may be others.";
    diagram.partial.then_some(words).or(diagram.is_unproved.then_some(unproved)).map(str::to_owned)
}

/// Why a map of outcomes has no curves of bifurcations, if that is the model's size.
pub fn without_curves(model: &Model) -> Option<String> {
    let size = model.variables.iter().filter(|variable| !variable.running_total).count();
    (size > MOST_VARIABLES)
        .then(|| format!("Curves of bifurcations are followed only up to {MOST_VARIABLES} variables."))
}
