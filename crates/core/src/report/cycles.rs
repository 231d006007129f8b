//! Cycles in words: what to call each, how stable it is, and how far the list can be trusted.

use super::equilibria::{inhabitants, variables};
use super::noun::Noun;
use super::precision::{CLOSE, between, to_tell_apart};
use crate::analysis::cycles::forcing::clocks;
use crate::analysis::cycles::{Cycle, CycleSet, Gap};
use crate::analysis::stability::Stability;
use crate::language::Model;
use crate::text::{figures, list, rounded, trimmed};

/// The most variables whose ranges a sentence gives.
const MOST_RANGES: usize = 4;
/// A variable whose range is below this share of its size is constant but for the solver's error.
const LEAST_SWING: f64 = 1e-7;
/// Beside a larger multiplier, one below this is lost in the solver's error.
const LEAST_MULTIPLIER: f64 = 1e-12;

/// The variables whose course round a cycle is worth showing, which running totals and clocks are not.
pub fn shown_variables(model: &Model) -> Vec<usize> {
    let is_clock = clocks(model);
    (0..model.variables.len()).filter(|&i| !model.variables[i].running_total && !is_clock[i]).collect()
}

fn is_constant(cycle: &Cycle, variable: usize) -> bool {
    cycle.max[variable] - cycle.min[variable] <= LEAST_SWING * cycle.max[variable].abs()
}

/// A cycle's row of a table: the modulus of its largest multiplier, and the range of each of the [`shown_variables`].
pub fn cells(model: &Model, cycle: &Cycle) -> Vec<String> {
    let largest = match cycle.spectrum.roots.first().map(|root| root.norm()) {
        None => String::new(),
        Some(size) if 0.0 < size && size < LEAST_MULTIPLIER => format!("under {}", trimmed(LEAST_MULTIPLIER, 1)),
        Some(size) => trimmed(size, to_tell_apart(size, 1.0).unwrap_or(CLOSE).max(CLOSE)),
    };
    let range = |i: usize| {
        let count = to_tell_apart(cycle.min[i], cycle.max[i]).unwrap_or(CLOSE).max(CLOSE);
        if is_constant(cycle, i) {
            return figures(cycle.mean[i], CLOSE);
        }
        format!("{} to {}", figures(cycle.min[i], count), figures(cycle.max[i], count))
    };
    [largest].into_iter().chain(shown_variables(model).into_iter().map(range)).collect()
}

/// The range and the mean of each variable that swings.
pub fn swings(model: &Model, cycle: &Cycle) -> String {
    let swinging = shown_variables(model).into_iter().filter(|&i| !is_constant(cycle, i)).take(MOST_RANGES);
    let clause = |i: usize| {
        let swings = Noun::variable(model, i).does("swings", "swing");
        format!("{swings} between {}, with a mean of {}", between(cycle.min[i], cycle.max[i]), rounded(cycle.mean[i]))
    };
    match swinging.map(clause).collect::<Vec<String>>() {
        clauses if clauses.is_empty() => "Nothing changes on this cycle.".into(),
        clauses => format!("On this cycle of {}, {}.", length(model, cycle.period), clauses.join("; ")),
    }
}

/// `3 steps`, `period 2`.
pub fn length(model: &Model, period: f64) -> String {
    let number = trimmed(period, CLOSE);
    if model.is_stepped { format!("{number} steps") } else { format!("period {number}") }
}

/// A name for each cycle, from its length and who lives on it. They are numbered where several would be the same.
pub fn names(model: &Model, found: &CycleSet) -> Vec<String> {
    let variables = variables(model);
    let has_populations = variables.iter().any(|variable| variable.population);
    let name = |cycle: &Cycle| {
        let highest: Vec<f64> = variables.iter().map(|variable| cycle.max[variable.index]).collect();
        let has_all = variables.iter().zip(&highest).all(|(variable, &x)| x > 0.0 || !variable.population);
        let is_plain = found.forcing.is_some() && cycle.laps == 1;
        match (has_all, is_plain && has_populations) {
            (_, true) => inhabitants(model, &highest),
            (true, false) => length(model, cycle.period),
            (false, false) => format!("{}, {}", length(model, cycle.period), inhabitants(model, &highest)),
        }
    };

    let plain: Vec<String> = found.cycles.iter().map(name).collect();
    let count = |among: &[String], name: &String| among.iter().filter(|other| *other == name).count();
    let numbered = |(k, name): (usize, &String)| {
        if count(&plain, name) > 1 { format!("{name} ({})", count(&plain[..=k], name)) } else { name.clone() }
    };
    plain.iter().enumerate().map(numbered).collect()
}

/// What small disturbances of a cycle do.
pub fn verdict(model: &Model, cycle: &Cycle) -> String {
    let lead = cycle.spectrum.roots.first().copied().unwrap_or_default();
    // Near the unit circle it takes more figures to show on which side the modulus is.
    let size = trimmed(lead.norm(), to_tell_apart(lead.norm(), 1.0).unwrap_or(CLOSE).max(CLOSE));
    let swings = match lead {
        _ if lead.im != 0.0 => ", turning as they do",
        _ if lead.re < 0.0 => ", changing sides each time",
        _ => "",
    };

    // A population that is absent all round the cycle has a multiplier of its own, its growth when rare.
    let absent =
        variables(model).into_iter().filter(|variable| variable.population && cycle.max[variable.index] == 0.0);
    let invaders: Vec<String> = absent
        .filter(|variable| cycle.spectrum.growing.iter().flatten().any(|&i| i == variable.index))
        .map(|variable| variable.noun.the())
        .collect();

    match cycle.stability() {
        Stability::Stable if cycle.spectrum.doubt.is_some() => {
            "A run from a start nearby joins it, so it attracts. Its multipliers could not be found.".into()
        }
        Stability::Stable if lead.norm() == 0.0 => {
            "It is stable: every multiplier is zero, so small disturbances all but vanish within one period.".into()
        }
        Stability::Stable => format!(
            "It is stable: every multiplier is inside the unit circle, and each time round the cycle small disturbances shrink to {size} of their size{swings}."
        ),
        Stability::Unstable if !invaders.is_empty() => {
            format!("It is unstable: {} can invade.", list(&invaders, "and"))
        }
        Stability::Unstable => format!(
            "It is unstable: a multiplier is outside the unit circle, and each time round the cycle some small disturbances grow to {size} times their size{swings}."
        ),
        Stability::Marginal if cycle.spectrum.doubt.is_some() => {
            "Its multipliers could not be found, so its stability is not decided.".into()
        }
        Stability::Marginal => {
            "A multiplier lies on the unit circle and none outside it, so the linearisation cannot decide its stability.".into()
        }
    }
}

/// How many were found, and what the search left out.
pub fn notes(model: &Model, found: &CycleSet) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(period) = found.forcing {
        let period = trimmed(period, CLOSE) + if model.is_stepped { " steps" } else { "" };
        notes.push(format!("This model's rules repeat with a period of {period}, so it has cycles and no equilibria."));
    }

    let stable = found.cycles.iter().filter(|cycle| cycle.stability() == Stability::Stable).count();
    notes.push(match (found.cycles.len(), stable) {
        (0, _) => "Creel found no cycle.".into(),
        (1, 0) => "Creel found one cycle.".into(),
        (1, _) => "Creel found one cycle, which is stable.".into(),
        (count, 0) => format!("Creel found {count} cycles, none of them shown to be stable."),
        (count, 1) => format!("Creel found {count} cycles, one of them stable."),
        (count, _) => format!("Creel found {count} cycles, {stable} of them stable."),
    });
    notes.extend(found.gaps.iter().map(|&left_out| gap(found, left_out)));
    notes
}

fn gap(found: &CycleSet, gap: Gap) -> String {
    match gap {
        Gap::LongerThan(laps) => format!(
            "It looked for cycles of up to {laps} {}, and for longer ones where a run came near them, so there may be others.",
            if found.forcing.is_some() { "periods" } else { "steps" }
        ),
        Gap::Family => {
            "There is a whole family of cycles, which is not listed: the start decides which one a run follows.".into()
        }
        Gap::Unforced => "It looked where runs lead in both directions of time, and along the cycles born at Hopf points, so there may be others.".into(),
        Gap::OneVariable => "A single variable cannot go round a cycle without a delay or seasons.".into(),
        Gap::Unsolved => "The first is known only from runs, since it could not be solved for, as happens where the rates jump or a population is held at zero.".into(),
        Gap::OneOfMany => "The first is the closed orbit that the run follows. A start nearby does not join it, so it seems to be one of a whole family.".into(),
        Gap::TooUnstable => "There seems to be another, which is too unstable to be solved for.".into(),
        Gap::TooMany => "More were found than are listed.".into(),
        Gap::Budget => "The search used up its budget of steps before it was finished.".into(),
    }
}
