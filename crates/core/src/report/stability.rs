//! Delays and global stability in words.

use super::equilibria::state;
use super::precision::{CLOSE, FINE, USUAL};
use crate::analysis::delay::{Case, MOST_CROSSINGS, Sweep};
use crate::analysis::lyapunov::{Finding, Lyapunov, SAMPLES};
use crate::analysis::stability::Stability;
use crate::language::Model;
use crate::scenario::Error;
use crate::text::{figures, list, rounded, trimmed};

/// The most ranges of stability that one sentence gives.
const MOST_RANGES: usize = 6;

/// `delay` is the parameter's symbol.
pub fn sweep(sweep: &Sweep, delay: &str) -> String {
    let at = |value: f64| format!("{delay}\u{a0}=\u{a0}{}", figures(value, FINE));
    let stable = sweep.stretches.iter().filter(|stretch| stretch.stability == Some(Stability::Stable));
    let ranges: Vec<String> = stable
        .take(MOST_RANGES)
        .map(|stretch| format!("from {} to {}", trimmed(stretch.from, CLOSE), trimmed(stretch.to, CLOSE)))
        .collect();
    let shown = match ranges.is_empty() {
        true => "In the range shown it is nowhere stable.".to_owned(),
        false => format!("In the range shown it is stable for {delay} {}.", list(&ranges, "and")),
    };
    match sweep.case {
        Some(Case::AlwaysStable) => "Stable at every delay: no root ever reaches the imaginary axis.".into(),
        Some(Case::OneLoss(delay)) => {
            format!("One loss of stability: it is stable up to {}, and unstable at every longer delay.", at(delay))
        }
        Some(Case::Switches(last)) => format!(
            "Stability switches: it is lost and regained as the delay grows, and lost for good at {}. {shown}",
            at(last)
        ),
        Some(Case::UnstableWithoutDelay { regained: false }) => {
            format!("Unstable already at {delay}\u{a0}=\u{a0}0, and no delay makes it stable.")
        }
        Some(Case::UnstableWithoutDelay { regained: true }) => {
            format!("Unstable already at {delay}\u{a0}=\u{a0}0, though some delays make it stable. {shown}")
        }
        Some(Case::MarginalWithoutDelay) => {
            format!("At {delay}\u{a0}=\u{a0}0 the linearisation cannot decide. {shown}")
        }
        None => format!("{shown} The delay was stepped through, so a very narrow window could be missed."),
    }
}

pub fn lyapunov(model: &Model, lyapunov: &Lyapunov) -> String {
    let weights = list(&lyapunov.weights.iter().map(|&weight| trimmed(weight, CLOSE)).collect::<Vec<_>>(), "and");
    let with = if lyapunov.weights.len() == 1 { "V".to_owned() } else { format!("With weights {weights}, V") };
    match &lyapunov.finding {
        Finding::Proved => format!(
            "{with} keeps falling until the equilibrium is reached. That proves it globally stable: every run with all populations present approaches it."
        ),
        Finding::Conserved => format!(
            "{with} stays constant along every run. That proves that runs stay near the equilibrium, but never approach it."
        ),
        Finding::NeverRises => format!(
            "{with} never rises. That proves that runs stay near the equilibrium, but not that they approach it."
        ),
        Finding::RisesAt { state: at, rate } => format!(
            "{with} rises at {}, at a rate of {}. So these weights do not prove global stability; nor does this disprove it.",
            state(model, at),
            rounded(*rate)
        ),
        Finding::NoneFound => format!(
            "{with} did not rise at any of {} states tried. That is evidence, and not a proof.",
            trimmed(SAMPLES as f64, USUAL)
        ),
        Finding::Delayed => format!(
            "{with} is shown along the run. With a delay, a function of the present state alone proves nothing either way."
        ),
    }
}

/// The refusal of a sweep that would list too many.
pub fn too_many_crossings() -> Error {
    Error::new(format!(
        "There are more than the limit of {MOST_CROSSINGS} critical delays in this range. Ask for a shorter one."
    ))
}
