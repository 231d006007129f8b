//! Lyapunov exponents in words. A run is called chaotic only where its exponent is clearly above its error.

use super::precision::{ROUGH, USUAL};
use crate::analysis::exponent::{Exponent, Refusal};
use crate::language::Model;
use crate::scenario::swept_name;
use crate::text::{list, trimmed};
use std::f64::consts::LN_2;

/// With more stretches of chaos than this along a parameter, only the first value and the last are given.
const MOST_STRETCHES: usize = 3;

pub fn verdict(model: &Model, exponent: &Exponent) -> String {
    if exponent.value == f64::NEG_INFINITY {
        return "Small disturbances of this run vanish altogether, so its largest Lyapunov exponent is minus infinity."
            .into();
    }
    let [unit, units] = if model.is_stepped { ["step", "steps"] } else { ["unit of time", "units of time"] };
    let number = format!(
        "largest Lyapunov exponent is {}\u{a0}±\u{a0}{} per {unit}",
        trimmed(exponent.value, if exponent.is_clearly_nonzero() { USUAL } else { ROUGH }),
        trimmed(exponent.error, ROUGH)
    );
    let doubling = trimmed(LN_2 / exponent.value.abs(), ROUGH);

    if exponent.is_chaotic() {
        format!("It is chaotic: its {number}, so a small error doubles about every {doubling} {units}.")
    } else if !exponent.is_clearly_nonzero() {
        format!("Its {number}, which is too near zero to show chaos.")
    } else if exponent.value > 0.0 {
        format!(
            "Its {number}. Disturbances grow, but the run does not keep swinging within bounds, so this is not chaos."
        )
    } else {
        format!("Its {number}, so small disturbances die away, and it is not chaotic.")
    }
}

/// Where along a parameter the run is chaotic.
pub fn along(model: &Model, parameter: usize, exponents: &[(f64, Result<Exponent, Refusal>)]) -> String {
    let symbol = swept_name(model, parameter).plain();
    let is_chaotic = |(_, found): &(f64, Result<Exponent, Refusal>)| found.is_ok_and(|found| found.is_chaotic());
    let alike = exponents.chunk_by(|a, b| is_chaotic(a) == is_chaotic(b)).filter(|values| is_chaotic(&values[0]));
    let stretches: Vec<[String; 2]> =
        alike.map(|values| [0, values.len() - 1].map(|k| trimmed(values[k].0, USUAL))).collect();
    let phrase = |[from, to]: &[String; 2]| {
        if from == to {
            format!("at {symbol}\u{a0}=\u{a0}{from}")
        } else {
            format!("from {symbol}\u{a0}=\u{a0}{from} to {to}")
        }
    };

    let mut refusals = exponents.iter().filter_map(|(_, found)| found.err());
    let count = exponents.len();
    let found = match &stretches[..] {
        [] if refusals.clone().count() == count => return refusals.next().map_or("", Refusal::words).to_owned(),
        [] => format!(
            "At none of the {count} values tried is the exponent clearly above zero on a run that keeps swinging, so no chaos is shown."
        ),
        [[from, _], .., [_, to]] if stretches.len() > MOST_STRETCHES => {
            format!(
                "Of the {count} values tried, the run is chaotic at many {}, with gaps between.",
                phrase(&[from.clone(), to.clone()])
            )
        }
        _ => format!(
            "Of the {count} values tried, the run is chaotic {}.",
            list(&stretches.iter().map(phrase).collect::<Vec<_>>(), "and")
        ),
    };
    match refusals.next() {
        Some(refusal) => format!("{found} The curve has gaps where there is no exponent. {}", refusal.words()),
        None => found,
    }
}
