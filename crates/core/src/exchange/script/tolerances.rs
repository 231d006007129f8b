//! The longest step and the absolute tolerances that a script asks of its solver.
//!
//! Other programs' solvers do not look for switches as Creel's do, and their usual absolute tolerance lets a population
//! that crashes become noise. These settings make them follow the same run.

use super::parts::Parts;
use crate::text::exact;

/// The fewest steps in a run: short enough not to pass over a brief switch, or else only a long quiet stretch.
const MIN_STEPS_WITH_SWITCHES: f64 = 2000.0;
const MIN_STEPS: f64 = 50.0;

/// How many powers of ten the absolute tolerance lies below the smallest start. A variable that stays positive can be
/// followed a long way down. One that is at or passes through zero cannot, and a jump in its rate allows less still.
const DECADES_IF_POSITIVE: f64 = 30.0;
const DECADES_THROUGH_ZERO: f64 = 12.0;
const DECADES_WITH_SWITCHES: f64 = 9.0;
/// The same, below the largest value of a population that is held at zero.
const DECADES_IF_HELD: f64 = 10.0;
/// The lowest exponent of a tolerance, well clear of underflow.
const MIN_EXPONENT: f64 = -200.0;

pub fn max_step(parts: &Parts) -> String {
    let steps = if parts.has_switches { MIN_STEPS_WITH_SWITCHES } else { MIN_STEPS };
    exact(parts.study.setup.span() / steps)
}

/// One tolerance far below every start, so that a population that crashes is still followed.
pub fn absolute(parts: &Parts) -> String {
    let starts = &parts.study.setup.initial;
    let smallest = starts.iter().map(|start| start.abs()).filter(|&size| size > 0.0).fold(1.0, f64::min);
    let decades = if parts.has_switches {
        DECADES_WITH_SWITCHES
    } else if starts.iter().any(|&start| start <= 0.0) {
        DECADES_THROUGH_ZERO
    } else {
        DECADES_IF_POSITIVE
    };
    format!("1e{}", (smallest.log10().floor() - decades).max(MIN_EXPONENT))
}

/// The same, or a list in these brackets with a tolerance for each variable. A step across the jump at zero cannot be
/// made short enough for a tolerance far below the population's own size.
pub fn absolute_for_each(parts: &Parts, [open, close]: [&str; 2]) -> String {
    let mut tolerances = Vec::new();
    for (&is_held, &(_, largest)) in parts.is_held.iter().zip(&parts.ranges) {
        let is_loosened = is_held && largest > 1.0;
        tolerances.push(if is_loosened {
            format!("1e{}", largest.log10().floor() - DECADES_IF_HELD)
        } else {
            absolute(parts)
        });
    }

    match tolerances.as_slice() {
        [first, rest @ ..] if rest.iter().all(|other| other == first) => first.clone(),
        all => format!("{open}{}{close}", all.join(", ")),
    }
}
