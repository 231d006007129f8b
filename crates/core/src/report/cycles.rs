//! Cycles in words: what to call each, how stable it is, and how far the list can be trusted.

use super::equilibria::{inhabitants, variables};
use super::precision::{CLOSE, to_tell_apart};
use crate::analysis::cycles::{Cycle, CycleSet, Gap};
use crate::analysis::stability::Stability;
use crate::language::Model;
use crate::text::{list, trimmed};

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
        Gap::TooUnstable => "There seems to be another, which is too unstable to be solved for.".into(),
        Gap::TooMany => "More were found than are listed.".into(),
        Gap::Budget => "The search used up its budget of steps before it was finished.".into(),
    }
}
