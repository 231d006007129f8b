//! A family class by class: its values during a run, the sentences under its bars and its heat map, and what a Leslie
//! matrix comes to.

use super::noun::Noun;
use super::precision::{CLOSE, to_tell_apart};
use super::run::SolvedRun;
use crate::analysis::demography::Demography;
use crate::analysis::extremes::extent;
use crate::language::{Family, Model, Symbol};
use crate::scenario::Study;
use crate::text::{moment, rounded, trimmed};

/// Classes that differ by less than this share of their size count as equal.
const EVEN: f64 = 1e-6;
/// A growth rate this near to 1 is 1 but for rounding.
const STEADY: f64 = 1e-12;

/// The families that a run can show: those of variables, and then those of formulas.
pub fn drawable(model: &Model) -> Vec<&Family> {
    let has_formulas = |family: &&Family| {
        family.members.iter().any(|&member| model.settable(member) == member && matches!(member, Symbol::Formula(_)))
    };
    let others = model.families.iter().filter(|family| !family.has_variables()).filter(has_formulas);
    model.families.iter().filter(|family| family.has_variables()).chain(others).collect()
}

/// The family that the scenario asks for, or else the first.
pub fn chosen(study: &Study) -> Option<&Family> {
    let all = drawable(study.model());
    let asked = all.iter().find(|family| Some(&family.name.spelling) == study.scenario.family.as_ref());
    asked.or(all.first()).copied()
}

/// The last sample that is not after this time.
pub fn sample_at(solved: &SolvedRun, t: f64) -> usize {
    solved.samples.t.partition_point(|&sampled| sampled <= t).saturating_sub(1)
}

/// Each member at one of a run's samples.
pub fn values(solved: &SolvedRun, family: &Family, sample: usize) -> Vec<f64> {
    let value = |&member: &Symbol| match (solved.study.model().series_of(member), member) {
        (Some(series), _) => solved.samples.series[series][sample],
        (_, Symbol::Parameter(index)) => solved.study.setup.parameters[index],
        _ => f64::NAN,
    };
    family.members.iter().map(value).collect()
}

/// `age 3`, or `a = 3`.
fn class(family: &Family, place: usize) -> String {
    let number = family.first + place;
    match Noun::index(family) {
        Noun { words: Some(words), .. } => format!("{words}\u{a0}{number}"),
        Noun { symbol, .. } => format!("{symbol}\u{a0}=\u{a0}{number}"),
    }
}

fn place_of(values: &[f64], wanted: f64) -> usize {
    values.iter().position(|&value| value == wanted).unwrap_or_default()
}

/// `the fish range from 3 at age 10 to 400 at age 1`
pub fn spread(family: &Family, values: &[f64]) -> String {
    let noun = Noun::family(family);
    let (low, high) = extent(values);
    if values.iter().any(|value| !value.is_finite()) {
        format!("{} no value in some classes", noun.does("has", "have"))
    } else if high - low <= EVEN * high.abs() {
        format!("{} {} in every class", noun.does("is", "are"), rounded(high))
    } else {
        let [low, high] =
            [low, high].map(|end| format!("{} at {}", rounded(end), class(family, place_of(values, end))));
        format!("{} from {low} to {high}", noun.does("ranges", "range"))
    }
}

pub fn at_a_time(solved: &SolvedRun, family: &Family, sample: usize) -> String {
    let values = values(solved, family, sample);
    let t = moment(solved.samples.t[sample], solved.study.setup.span());
    let total: f64 = values.iter().sum();
    let total = (family.total.is_some() && total.is_finite()).then(|| format!(", with {} in all", rounded(total)));
    format!("At t\u{a0}=\u{a0}{t}, {}{}.", spread(family, &values), total.unwrap_or_default())
}

pub fn over_time(solved: &SolvedRun, family: &Family) -> String {
    let mut peak = (f64::NEG_INFINITY, 0, 0);
    for sample in 0..solved.samples.t.len() {
        for (place, value) in values(solved, family, sample).into_iter().enumerate() {
            // A level that is only approached is dated by the first time that it is reached to the figures shown.
            if value.is_finite() && (peak.0.is_infinite() || value > peak.0 + EVEN * peak.0.abs()) {
                peak = (value, place, sample);
            }
        }
    }
    let (value, place, sample) = peak;
    if value.is_infinite() {
        return "It has no value during this run.".to_owned();
    }
    let t = moment(solved.samples.t[sample], solved.study.setup.span());
    format!(
        "Each row is one class. The highest value is {}, at {} and t\u{a0}=\u{a0}{t}.",
        rounded(value),
        class(family, place)
    )
}

/// The growth rate of a Leslie matrix, who is most common and most valuable, and what matters most.
pub fn demography(model: &Model, found: &Demography) -> String {
    let rate = found.growth_rate;
    let lambda = trimmed(rate, to_tell_apart(rate, 1.0).unwrap_or(CLOSE).max(CLOSE));
    let percent = |share: f64| rounded(100.0 * share.abs());
    let change = match rate - 1.0 {
        change if change.abs() <= STEADY => "neither grows nor shrinks".to_owned(),
        change => format!("{} by {}% in each step", if change > 0.0 { "grows" } else { "shrinks" }, percent(change)),
    };
    let mut text = format!("The growth rate is λ\u{a0}=\u{a0}{lambda}: in the long run the population {change}.");

    let name = |place: usize| {
        let symbol = Symbol::Variable(found.variables[place]);
        let in_family = model.class_of(symbol).filter(|(family, _)| family.members.len() == found.variables.len());
        in_family.map_or_else(|| model.name(symbol).plain(), |(family, number)| class(family, number - family.first))
    };
    let largest = |values: &[f64]| place_of(values, extent(values).1);
    let (common, valuable) = (largest(&found.distribution), largest(&found.reproductive_values));
    text += &format!(
        " In the stable distribution the largest share, {}%, is at {}, and reproductive value is highest at {}.",
        percent(found.distribution[common]),
        name(common),
        name(valuable)
    );
    if found.is_periodic {
        text += " The classes never settle at those shares, but go round them, and λ is the mean over that cycle.";
    }
    if let Some(&(parameter, elasticity)) = found.parameters.first() {
        let verb = if elasticity > 0.0 { "raises" } else { "lowers" };
        let name = model.parameters[parameter].name.plain();
        text += &format!(
            " Of the parameters, {name} matters most: 1% more of it {verb} λ by {}%.",
            rounded(elasticity.abs())
        );
    }
    text
}
