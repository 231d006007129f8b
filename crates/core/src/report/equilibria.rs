//! Equilibria in words: who lives there, how stable each is, and how far the list can be trusted.

use super::law::Vocabulary;
use super::noun::{Noun, sentence};
use super::precision::{CLOSE, between, point, to_tell_apart};
use super::stocks::{Stock, each_named, sizes, stocks};
use crate::analysis::equilibria::{Equilibrium, EquilibriumSet};
use crate::analysis::law::Law;
use crate::analysis::limit_set::LimitSet;
use crate::analysis::roots::Gap;
use crate::analysis::stability::{Doubt, Stability};
use crate::language::Model;
use crate::text::{figures, list, moment, power_of_ten, rounded, trimmed};

/// Two equilibria that differ by less than this share are about to merge.
const ABOUT_TO_MERGE: f64 = 0.05;
/// The most variables that a sentence lists, and the most whose ranges it gives.
const MOST_LISTED: usize = 8;
const MOST_RANGES: usize = 4;
/// An equilibrium's name counts its populations if it would have to list more than this many.
const MOST_IN_NAME: usize = 3;
/// The end of a run is a listed equilibrium if each value is within the first fraction of itself, the second of the
/// largest, or the last outright. The first allows for a slow approach, and the others for values near zero.
const SAME_VALUE: f64 = 1e-4;
const NEGLIGIBLE_PART: f64 = 1e-9;
const NEGLIGIBLE_VALUE: f64 = 1e-100;
/// A variable whose range on a cycle is below this fraction of its size is constant but for the solver's error.
const LEAST_SWING: f64 = 1e-6;

/// One of the variables of an equilibrium's state, which leaves out running totals.
pub struct StateVariable {
    /// Its index among all the model's variables.
    pub index: usize,
    pub noun: Noun,
    pub population: bool,
}

pub fn variables(model: &Model) -> Vec<StateVariable> {
    let kept = model.variables.iter().enumerate().filter(|(_, variable)| !variable.running_total);
    kept.map(|(index, variable)| StateVariable {
        index,
        noun: Noun::variable(model, index),
        population: variable.population,
    })
    .collect()
}

/// `x = 15.2, y = 41.4`
pub fn state(model: &Model, values: &[f64]) -> String {
    let pair = |stock: Stock| format!("{}\u{a0}=\u{a0}{}", stock.noun.symbol, rounded(stock.size(values)));
    let pairs = stocks(model).into_iter().take(MOST_LISTED).map(pair);
    list(&pairs.collect::<Vec<_>>(), "and")
}

/// `(15.2, 41.4)`, or with a family `N_total = 300`.
pub fn place(model: &Model, values: &[f64]) -> String {
    if sizes(model, values).len() < values.len() { state(model, values) } else { point(values.iter().copied()) }
}

/// Who lives at a state: `prey only`, `no birds`, `all present`.
pub fn inhabitants(model: &Model, values: &[f64]) -> String {
    let stocks = stocks(model);
    let those = |present: bool| -> Vec<&str> {
        // A map's cell that has no state has nobody in it either.
        let chosen = stocks.iter().filter(|stock| stock.population && !values.is_empty());
        chosen.filter(|stock| (stock.size(values) > 0.0) == present).map(|stock| stock.who.bare()).collect()
    };
    let present = those(true);
    let absent = those(false);

    match (present.len(), absent.len()) {
        (0, 0) => "equilibrium".into(),
        (1, 0) => format!("{} present", present[0]),
        (_, 0) => "all present".into(),
        (0, 1) => format!("no {}", absent[0]),
        (0, _) => "none present".into(),
        (living, lost) if living.min(lost) > MOST_IN_NAME => format!("{living} of {} present", living + lost),
        (living, lost) if living <= lost => format!("{} only", list(&present, "and")),
        _ => format!("no {}", list(&absent, "or")),
    }
}

/// A name for each equilibrium, numbered where several have the same inhabitants.
pub fn names(model: &Model, equilibria: &EquilibriumSet) -> Vec<String> {
    let plain: Vec<String> = equilibria.points.iter().map(|point| inhabitants(model, &point.state)).collect();
    let count = |among: &[String], name: &String| among.iter().filter(|other| *other == name).count();
    let numbered = |(k, name): (usize, &String)| {
        if count(&plain, name) > 1 { format!("{name} ({})", count(&plain[..=k], name)) } else { name.clone() }
    };
    plain.iter().enumerate().map(numbered).collect()
}

/// `stable spiral`, `saddle`.
pub fn kind(point: &Equilibrium) -> &'static str {
    let roots = &point.spectrum.roots;
    let growths = || roots.iter().map(|&root| point.spectrum.law.growth(root));
    let turns = roots.first().is_some_and(|root| root.im != 0.0);
    let delayed = point.linear.longest_delay() > 0.0;
    match (point.stability(), turns) {
        (Stability::Stable, _) if point.held => "stable, at a threshold",
        (Stability::Unstable, _) if point.held => "unstable, at a threshold",
        (Stability::Marginal, _) if point.held => "undecided, at a threshold",
        (Stability::Stable, _) if roots.is_empty() => "stable",
        (Stability::Unstable, _) if roots.is_empty() => "unstable",
        (Stability::Marginal, true) if point.spectrum.doubt.is_none() => "undecided (centre)",
        (Stability::Marginal, _) if point.drift.is_some() => "half-stable",
        (Stability::Marginal, _) => "undecided",
        (Stability::Stable, true) => "stable spiral",
        (Stability::Unstable, true) if delayed || growths().all(|growth| growth > 0.0) => "unstable spiral",
        (Stability::Stable, false) if delayed || roots.len() == 1 || roots.iter().any(|root| root.im != 0.0) => {
            "stable"
        }
        (Stability::Stable, false) => "stable node",
        (Stability::Unstable, _) if delayed || roots.len() == 1 || growths().any(|growth| growth == 0.0) => "unstable",
        (Stability::Unstable, false) if growths().all(|growth| growth > 0.0) => "unstable node",
        (Stability::Unstable, false) => "saddle",
        (Stability::Unstable, true) => "spiral saddle",
    }
}

/// What small disturbances of an equilibrium do, or why that is not known.
pub fn verdict(model: &Model, point: &Equilibrium) -> String {
    let invaders = invaders(model, point);
    if point.spectrum.doubt == Some(Doubt::NotSmooth) {
        return verdict_without_roots(point, &invaders);
    }

    match (point.stability(), point.spectrum.law) {
        (Stability::Marginal, _) => marginal_verdict(point),
        (Stability::Unstable, _) if !invaders.is_empty() => {
            format!("It is unstable: {} can invade.", list(&invaders, "and"))
        }
        (Stability::Stable, Law::Flow) => {
            format!("It is stable: small disturbances die away, halving {}.", pace(point))
        }
        (Stability::Unstable, Law::Flow) => {
            format!("It is unstable: some small disturbances grow, doubling {}.", pace(point))
        }
        (Stability::Stable, Law::Map) if point.spectrum.roots.iter().all(|root| root.norm() == 0.0) => {
            "It is stable: every multiplier is zero, so small disturbances all but vanish at once.".into()
        }
        (Stability::Stable, Law::Map) => {
            let (size, swings) = change_in_a_step(point);
            format!(
                "It is stable: every multiplier is inside the unit circle, \
                 and in each step small disturbances shrink to {size} of their size{swings}."
            )
        }
        (Stability::Unstable, Law::Map) => {
            let (size, swings) = change_in_a_step(point);
            format!(
                "It is unstable: a multiplier is outside the unit circle, \
                 and in each step some small disturbances grow to {size} times their size{swings}."
            )
        }
    }
}

/// The populations that are absent from an equilibrium, and grow when rare.
fn invaders(model: &Model, point: &Equilibrium) -> Vec<String> {
    let variables = variables(model);
    let is_absent = |&k: &usize| variables[k].population && point.state[k] == 0.0;
    let absent_groups = point.spectrum.growing.iter().filter(|group| group.iter().all(is_absent));
    let mut named = each_named(model, &absent_groups.flatten().copied().collect::<Vec<_>>());
    named.truncate(MOST_LISTED);
    named
}

/// `every 3 units of time`: how often the leading root halves or doubles a disturbance, with its period if it has one.
fn pace(point: &Equilibrium) -> String {
    let leading = point.spectrum.roots.first().copied().unwrap_or_default();
    let time = rounded(std::f64::consts::LN_2 / leading.re.abs());
    if leading.im == 0.0 {
        return format!("every {time} units of time");
    }

    let period = rounded(std::f64::consts::TAU / leading.im.abs());
    format!("every {time} units of time, swinging with a period of {period}")
}

/// Why the roots show an equilibrium to be neither stable nor unstable.
fn marginal_verdict(point: &Equilibrium) -> String {
    let Vocabulary { stationary, moves: [down, up], on_the_boundary, too_long_a_past, .. } = point.spectrum.law.words();
    let half_stable =
        |moves: &str, so: &str| format!("It is half-stable: {stationary}, and {moves} on both sides. {so}");
    match (point.spectrum.doubt, point.drift) {
        (Some(Doubt::InvalidDelay), _) => {
            "A delay is negative or undefined here, so no run can stay, and stability is not decided.".into()
        }
        (Some(_), _) => format!("{too_long_a_past}, so stability is not decided."),
        (None, Some(-1.0)) => half_stable(down, "It attracts from above, but any dip below it grows."),
        (None, Some(_)) => half_stable(up, "It attracts from below, but any rise above it grows."),
        (None, None) => format!("{on_the_boundary}, so the linearisation cannot decide: the nonlinear terms do."),
    }
}

/// The factor by which a map's leading multiplier changes a disturbance, and a clause on how it swings.
fn change_in_a_step(point: &Equilibrium) -> (String, String) {
    let lead = point.spectrum.roots.first().copied().unwrap_or_default();
    let swings = if lead.im != 0.0 {
        format!(", swinging with a period of {} steps", rounded(std::f64::consts::TAU / Law::Map.frequency(lead)))
    } else if lead.re < 0.0 {
        ", changing sides each time".to_owned()
    } else {
        String::new()
    };
    // Near the unit circle it takes more figures to show on which side the modulus is.
    let size = trimmed(lead.norm(), to_tell_apart(lead.norm(), 1.0).unwrap_or(CLOSE).max(CLOSE));
    (size, swings)
}

/// Why there are no eigenvalues, and what the rates nearby show.
fn verdict_without_roots(point: &Equilibrium, invaders: &[String]) -> String {
    let cause = if point.held {
        "A switch holds the run on its threshold from both sides"
    } else if point.is_limit {
        "A formula has no value here, though every rate tends to zero"
    } else {
        "The equations switch or have no finite slope here"
    };
    let finding = match point.stability() {
        Stability::Stable => "It is stable: the rates nearby lead back to it.".to_owned(),
        Stability::Marginal => "The rates nearby do not decide its stability.".to_owned(),
        Stability::Unstable if invaders.is_empty() => "It is unstable: some rates nearby lead away from it.".to_owned(),
        Stability::Unstable => format!("It is unstable: {} can invade.", list(invaders, "and")),
    };

    let has_several_absent = point.state.iter().filter(|&&x| x == 0.0).count() > 1;
    let caveat = if point.is_limit && has_several_absent && !invaders.is_empty() {
        " Runs that start with other populations too may still end here."
    } else {
        ""
    };
    format!("{cause}, so there are no eigenvalues. {finding}{caveat}")
}

/// How many there are, and how sure that is.
pub fn notes(model: &Model, equilibria: &EquilibriumSet) -> Vec<String> {
    let mut notes = vec![count(equilibria), completeness(model, equilibria)];
    notes.extend(super::events::after_last(model));
    notes.extend(super::conserved::note(model, &equilibria.totals));
    if let Some(near) = about_to_merge(&equilibria.points) {
        let near = state(model, near);
        notes.push(format!("Two of them, near {near}, are about to merge: a small change can remove both."));
    }
    if let Some(held) = equilibria.points.iter().find(|point| point.held) {
        notes.push(format!("At {} a switch holds the run from both sides.", state(model, &held.state)));
    }
    if let Some(limit) = equilibria.points.iter().find(|point| point.is_limit) {
        let at = state(model, &limit.state);
        notes
            .push(format!("A formula has no value at {at}, but every rate tends to zero there, so that state counts."));
    }
    if let Some(at) = equilibria.undefined.first() {
        notes.push(format!("The equations are undefined at {}, so that state is not counted.", state(model, at)));
    }
    notes
}

fn count(equilibria: &EquilibriumSet) -> String {
    let stable = equilibria.points.iter().filter(|point| point.stability() == Stability::Stable).count();
    let [there_is, there_are] = if equilibria.gap.is_none() { ["There is", "There are"] } else { ["Creel found"; 2] };
    let isolated = if equilibria.continua.is_empty() { "" } else { "isolated " };

    match (equilibria.points.len(), stable) {
        (0, _) => format!("{there_is} no {isolated}equilibrium."),
        (1, 0) => format!("{there_is} one {isolated}equilibrium."),
        (1, _) => format!("{there_is} one {isolated}equilibrium, which is stable."),
        (count, 0) => format!("{there_are} {count} {isolated}equilibria, none of them shown to be stable."),
        (count, 1) => format!("{there_are} {count} {isolated}equilibria, one of them stable."),
        (count, _) => format!("{there_are} {count} {isolated}equilibria, {stable} of them stable."),
    }
}

fn completeness(model: &Model, equilibria: &EquilibriumSet) -> String {
    let bound = power_of_ten(equilibria.bound.log10().round() as i32);
    let range = if variables(model).iter().all(|variable| variable.population) {
        format!("from 0 to {bound}")
    } else {
        format!("up to {bound} in size")
    };

    match &equilibria.gap {
        None => format!("Interval arithmetic proves that there is no other with values {range}."),
        Some(Gap::Continuum) => format!(
            "There is a whole line or surface of equilibria, through {}, so where a run ends depends on its start.",
            equilibria.continua.first().map_or_else(String::new, |through| state(model, through))
        ),
        Some(Gap::Budget) => format!("The search of values {range} could not be finished, so there may be others."),
        Some(Gap::Near(near)) => format!(
            "The list is not proved complete: near {}, equilibria merge or the equations jump.",
            state(model, near)
        ),
    }
}

/// The state of the first equilibrium that is very near to an earlier one.
fn about_to_merge(points: &[Equilibrium]) -> Option<&[f64]> {
    let is_near =
        |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= ABOUT_TO_MERGE * a.abs().max(b.abs()));
    let has_twin = |&index: &usize| points[..index].iter().any(|earlier| is_near(&points[index].state, &earlier.state));
    (0..points.len()).find(has_twin).map(|index| points[index].state.as_slice())
}

/// The equilibrium that a limit set names, if it is in the list.
pub fn approached(equilibria: &EquilibriumSet, limit_set: &LimitSet) -> Option<usize> {
    let LimitSet::Equilibrium(state) = limit_set else { return None };
    let size = state.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
    equilibria.points.iter().position(|point| {
        point
            .state
            .iter()
            .zip(state)
            .all(|(a, b)| (a - b).abs() <= SAME_VALUE * a.abs() + NEGLIGIBLE_PART * size + NEGLIGIBLE_VALUE)
    })
}

/// Where a run is heading. `span` is its length, which sets how exactly a time is given.
pub fn limit_set(model: &Model, limit_set: &LimitSet, span: f64) -> String {
    match limit_set {
        LimitSet::Equilibrium(values) => match inhabitants(model, values) {
            name if name == "equilibrium" => {
                format!("The run approaches the equilibrium at {}.", place(model, values))
            }
            name => format!("The run approaches the equilibrium “{name}”, at {}.", place(model, values)),
        },
        LimitSet::Held(Some(lost)) => {
            sentence(&Noun::variable(model, *lost).does("falls to zero and stays there", "fall to zero and stay there"))
        }
        LimitSet::Held(None) => "The run comes to rest on a threshold at which the equations switch.".into(),
        LimitSet::Unknown(until) => format!(
            "Followed to t\u{a0}=\u{a0}{}, the run has not yet settled at an equilibrium or on a cycle.",
            moment(*until, span)
        ),
        LimitSet::Cycle(cycle) => {
            let swinging = stocks(model).into_iter().map(|stock| stock.series);
            let swinging =
                swinging.filter(|&i| cycle.ranges[i].1 - cycle.ranges[i].0 > LEAST_SWING * cycle.ranges[i].1.abs());
            let ranges: Vec<String> = swinging
                .take(MOST_RANGES)
                .map(|i| {
                    format!(
                        "{} between {}",
                        Noun::series(model, i).the(),
                        between(cycle.ranges[i].0, cycle.ranges[i].1)
                    )
                })
                .collect();
            let (what, caveat) = if cycle.attracting {
                ("approaches a limit cycle", "")
            } else {
                ("follows a closed orbit", "; a start nearby does not join it")
            };
            let period = if model.is_stepped {
                format!("{} steps", trimmed(cycle.period, CLOSE))
            } else {
                format!("period {}", figures(cycle.period, CLOSE))
            };
            sentence(&format!("the run {what} of {period}, with {}{caveat}", list(&ranges, "and")))
        }
    }
}
