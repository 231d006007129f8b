//! Conserved totals in words.

use super::equilibria::variables;
use super::precision::CLOSE;
use crate::analysis::conserved::Total;
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::language::Model;
use crate::scenario::{Study, swept_name};
use crate::text::{list, trimmed};

/// The most totals that a sentence writes out.
const MOST_WRITTEN: usize = 4;

/// `S + I`, or `N + 2.5 P`.
pub fn sum(model: &Model, total: &Total) -> String {
    let mut text = String::new();
    for (variable, &weight) in variables(model).iter().zip(&total.weights).filter(|(_, weight)| **weight != 0.0) {
        text += match (text.is_empty(), weight < 0.0) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        if weight.abs() != 1.0 {
            text += &format!("{}\u{a0}", trimmed(weight.abs(), CLOSE));
        }
        text += &variable.noun.symbol;
    }
    text
}

fn listed(mut items: Vec<String>) -> String {
    if items.len() > MOST_WRITTEN {
        let more = items.split_off(MOST_WRITTEN - 1).len();
        items.push(format!("{more} more"));
    }
    list(&items, "and")
}

/// Says that results are for the run's own totals.
pub fn note(model: &Model, totals: &[Total]) -> Option<String> {
    let sums = listed(totals.iter().map(|total| sum(model, total)).collect());
    let values = listed(totals.iter().map(|total| trimmed(total.value, CLOSE)).collect());
    match totals {
        [] => None,
        [_] => Some(format!("The total {sums} is conserved, so these results are for its starting value, {values}.")),
        _ => {
            Some(format!("The totals {sums} are conserved, so these results are for their starting values, {values}."))
        }
    }
}

/// Says that the economics are for the run's own totals, if fishing conserves any, or for after its events.
pub fn while_fishing(study: &Study) -> Option<String> {
    if let Some(note) = super::events::after_last(study.model()) {
        return Some(note);
    }
    let fishery = study.fishery().ok()?;
    let equations = Equations::new(&fishery.model).ok()?;
    let mut dynamics = Dynamics::new(&equations, &fishery.setup);
    for &effort in fishery.fleets.iter().filter(|&&effort| fishery.setup.parameters[effort] == 0.0) {
        dynamics.set_parameter(effort, 1.0);
    }
    note(&fishery.model, dynamics.totals())
}

/// What becomes of each total while these parameters or totals are varied. A model with events has none, and gets the
/// note on those.
pub fn while_varying(study: &Study, varied: &[usize]) -> Vec<String> {
    let model = study.model();
    let Ok(dynamics) = study.dynamics() else { return Vec::new() };
    if let Some(note) = super::events::after_last(model) {
        return vec![note];
    }
    let (swept, kept): (Vec<_>, Vec<_>) =
        dynamics.totals().iter().zip(model.parameters.len()..).partition(|(_, index)| varied.contains(index));
    let mut sentences: Vec<String> = swept
        .into_iter()
        .map(|(total, index)| {
            format!("Here “{}” is the conserved sum {}.", swept_name(model, index).plain(), sum(model, total))
        })
        .collect();

    let kept: Vec<Total> = kept.into_iter().map(|(total, _)| total.clone()).collect();
    let mut has_fixed_values = true;
    for &parameter in varied.iter().filter(|&&index| index < model.parameters.len() && !kept.is_empty()) {
        /// A share of the parameter's range that is unlikely to be its present value, or any other special one.
        const ELSEWHERE: f64 = 0.6137;

        let mut moved = dynamics.clone();
        moved.set_parameter(parameter, study.span(parameter).at(ELSEWHERE));
        let name = swept_name(model, parameter).plain();
        if moved.totals().len() < dynamics.totals().len() {
            sentences.push(format!("A total that is conserved now is not conserved at other values of {name}."));
        } else if moved.totals() != dynamics.totals() {
            let sums = listed(kept.iter().map(|total| sum(model, total)).collect());
            sentences
                .push(format!("What is conserved, now {sums}, has its starting value, which changes with {name}."));
        }
        has_fixed_values &= moved.totals() == dynamics.totals();
    }
    sentences.extend(note(model, &kept).filter(|_| has_fixed_values));
    sentences
}
