//! Harvest rules in words: what each comes to, and what is traded for what.
//!
//! A mean over runs is given with its 95% margin, down to the digit that the margin reaches. Two rules meet the same draws,
//! so the gap between their catches is taken run by run, and is known better than either.

use super::chance::{interval, risk_words};
use super::noun::Noun;
use super::precision::{CLOSE, FULL, USUAL};
use crate::analysis::ensemble::Moments;
use crate::analysis::strategies::{Fleet, NoInverse, Outcome, Strategies, Terms, Unmanaged};
use crate::language::Model;
use crate::scenario::Study;
use crate::solve::{Event, EventKind};
use crate::text::{figures, list, moment, trimmed};

/// The standard errors in a 95% margin.
const ERRORS_IN_MARGIN: f64 = 1.96;
/// A margin whose first digit would be this many places under the mean's is not worth giving.
const NEGLIGIBLE_PLACES: f64 = 5.0;
/// Catches closer than this share are the same but for the solver's error.
const SAME_CATCH: f64 = 1e-6;
/// A rule that catches less than this share of the most is steady only for want of a catch.
const WORTHWHILE_SHARE: f64 = 0.5;
/// A risk that many fisheries' plans accept.
const ACCEPTED_RISK: f64 = 0.1;

/// The note for a result that the chosen rule has no part in.
pub fn without_rule(study: &Study) -> Option<String> {
    let rule = study.rule()?;
    let set: Vec<String> = rule.settings.iter().map(|(set, _)| study.model().name(*set).plain()).collect();
    let value = if set.len() == 1 { "slider's value" } else { "sliders' values" };
    Some(format!(
        "These results use the {value} of {}, and not the rule “{}”, which only runs follow.",
        list(&set, "and"),
        rule.name
    ))
}

pub fn unmanaged(model: &Model, why: Unmanaged) -> String {
    match why {
        Unmanaged::NoHarvest => {
            "This model has no harvest to manage. Add a line such as harvest q*E*x: effort E.".into()
        }
        Unmanaged::NoParameter(effort) => format!(
            "The effort {} follows the model's own equations, so no manager can set it. A rule that you write in the Equations view can set any parameter, such as a tax.",
            model.name(effort).plain()
        ),
    }
}

pub fn no_inverse(model: &Model, fleet: Fleet, why: NoInverse) -> String {
    let effort = model.parameters[fleet.effort].name.plain();
    let cause = match why {
        NoInverse::Timing => "this catch also depends on when in the year it is taken".to_owned(),
        NoInverse::Form => format!("this catch cannot be solved for {effort}"),
    };
    format!(
        "A quota, an escapement or a share needs the effort that takes a given catch, but {cause}. A constant effort and a ramp do not, and you can write any other rule in the Equations view."
    )
}

/// What a rule is called in a table or on a plot.
pub fn name(model: &Model, rule: Option<usize>) -> &str {
    rule.map_or("no rule", |rule| &model.rules[rule].name)
}

fn quoted(model: &Model, outcome: &Outcome) -> String {
    outcome.case.rule.map_or_else(|| "the sliders' effort".to_owned(), |rule| format!("“{}”", model.rules[rule].name))
}

/// Why there are no figures under `what`.
pub fn stopped(study: &Study, what: &str, stop: Event) -> String {
    let cause = match stop.kind {
        EventKind::BlowUp => "something grows without bound",
        EventKind::Budget => "it has used up its budget of steps",
        EventKind::PileUp | EventKind::TooManyFirings => "events fire too often",
        EventKind::UndefinedJump => {
            "a decision or an event has no finite value. Look for a division by zero, as by a stock that is gone"
        }
        _ => "the equations have no value that can be computed",
    };
    format!("Under {what}, a run stops at t\u{a0}=\u{a0}{}, where {cause}.", moment(stop.t, study.setup.span()))
}

/// The same for the first outcome that has no figures.
pub fn first_stopped(study: &Study, found: &Strategies) -> Option<String> {
    found.outcomes.iter().find_map(|outcome| Some(stopped(study, &quoted(study.model(), outcome), outcome.stop?)))
}

fn margin(moments: &Moments) -> f64 {
    ERRORS_IN_MARGIN * moments.sd() / (moments.count() as f64).sqrt()
}

/// `12.3 ± 0.2`, with both multiplied by `scale`.
fn estimate(moments: &Moments, scale: f64) -> String {
    let [mean, margin] = [scale * moments.mean(), scale * margin(moments)];
    let place = margin.log10().floor();
    if margin == 0.0 || place < mean.abs().log10().floor() - NEGLIGIBLE_PLACES {
        return trimmed(mean, CLOSE);
    }
    let unit = 10f64.powf(place);
    let in_units = |units: f64| {
        if units == 0.0 { "0".to_owned() } else { figures(units * unit, units.abs().log10() as usize + 1) }
    };
    format!("{}\u{a0}±\u{a0}{}", in_units((mean / unit).round()), in_units((margin / unit).ceil()))
}

fn variation(outcome: &Outcome) -> String {
    // Less than this is the solver's error.
    const LEAST: f64 = 1e-6;
    if outcome.variation.mean().abs() < LEAST {
        "0%".into()
    } else {
        format!("{}%", estimate(&outcome.variation, 100.0))
    }
}

fn risk(outcome: &Outcome) -> String {
    if outcome.is_random {
        risk_words(outcome.risk(), outcome.runs())
    } else {
        format!("{}%", if outcome.fell > 0 { 100 } else { 0 })
    }
}

/// `the stock to 20`, for each level.
pub fn falls(model: &Model, terms: &Terms) -> String {
    let fall =
        |&(series, level): &(usize, f64)| format!("{} to {}", Noun::series(model, series).the(), trimmed(level, FULL));
    list(&terms.levels.iter().map(fall).collect::<Vec<_>>(), "or")
}

pub const HEADINGS: [&str; 6] = ["Rule", "Mean catch", "Variation", "Present value", "Final stock", "Risk"];

/// The cells under [`HEADINGS`].
pub fn row(model: &Model, terms: &Terms, outcome: &Outcome) -> Vec<String> {
    let mut cells = vec![name(model, outcome.case.rule).to_owned()];
    if outcome.stop.is_some() {
        cells.resize(HEADINGS.len(), "–".into());
        return cells;
    }
    let stock = match &outcome.bands {
        _ if terms.stock < model.variables.len() => Some(outcome.last[terms.stock]),
        Some([stock, _]) => stock.tallies(0).last().map(|tally| tally.moments),
        None => None,
    };
    let stock =
        stock.filter(|stock| stock.mean().is_finite()).map_or_else(|| "–".into(), |stock| estimate(&stock, 1.0));
    cells.extend([
        estimate(&outcome.catch, 1.0),
        variation(outcome),
        estimate(&outcome.value, 1.0),
        stock,
        risk(outcome),
    ]);
    cells
}

/// What the table's figures are.
pub fn key(model: &Model, found: &Strategies) -> String {
    let runs = found.outcomes.first().map_or(0, Outcome::runs);
    let sample = if found.outcomes.iter().any(|outcome| outcome.is_random) {
        format!(
            "Every rule meets the same {} runs of years. Margins and ranges are for 95% confidence.",
            trimmed(runs as f64, FULL)
        )
    } else {
        "Nothing here is left to chance, so one run tells all. A noise line makes years differ.".to_owned()
    };
    format!(
        "{sample} Variation is the change in the catch from one year to the next, as a share of the catch. Risk is the chance of a fall of {} at any time.",
        falls(model, &found.terms)
    )
}

fn risk_range(outcome: &Outcome) -> [f64; 2] {
    if outcome.is_random { interval(outcome.risk(), outcome.runs()) } else { [outcome.risk(); 2] }
}

fn is_safer(one: &Outcome, other: &Outcome) -> bool {
    risk_range(one)[1] < risk_range(other)[0]
}

/// The first of those with the largest score.
fn largest<'a>(outcomes: &[&'a Outcome], score: impl Fn(&Outcome) -> f64) -> Option<&'a Outcome> {
    outcomes.iter().copied().reduce(|best, next| if score(next) > score(best) { next } else { best })
}

/// What is traded for what.
pub fn comparison(study: &Study, found: &Strategies) -> String {
    let model = study.model();
    let whole: Vec<&Outcome> = found.whole().collect();
    let mut sentences = largest(&whole, |outcome| outcome.catch.mean())
        .map(|top| trade(model, &found.terms, &whole, top))
        .unwrap_or_default();
    sentences.extend(first_stopped(study, found));
    if model.harvests.len() == 1
        && let Some(outcome) = whole.iter().find(|outcome| outcome.catches_from_nothing)
    {
        sentences.push(format!(
            "Under {}, the harvest line goes on counting a catch after the stock is gone, so those figures are too high.",
            quoted(model, outcome)
        ));
    }
    sentences.join(" ")
}

/// `top` is the one of `all` that catches most.
fn trade(model: &Model, terms: &Terms, all: &[&Outcome], top: &Outcome) -> Vec<String> {
    let named = |outcome: &Outcome| quoted(model, outcome);
    let is_behind = |other: &Outcome| {
        let lead = top.lead_over(other);
        lead.mean() > margin(&lead).max(SAME_CATCH * top.catch.mean().abs())
    };
    let shortfall = |other: &Outcome| {
        if is_behind(other) {
            format!("catches {} less", estimate(&top.lead_over(other), 1.0))
        } else {
            "catches as much".into()
        }
    };
    let others: Vec<&Outcome> = all.iter().copied().filter(|other| other.case != top.case).collect();
    let level: Vec<String> = others.iter().filter(|other| !is_behind(other)).map(|other| named(other)).collect();

    let catch = estimate(&top.catch, 1.0);
    let opening = match (others.is_empty(), level.is_empty()) {
        (true, _) => format!("Under {} the catch is {catch} a year", named(top)),
        (false, true) => format!("The rule {} catches most, {catch} a year", named(top)),
        (false, false) => format!(
            "The rule {} catches most, {catch} a year, though not clearly more than {}",
            named(top),
            list(&level, "or")
        ),
    };
    let mut sentences = vec![format!("{opening}. Its risk of a fall of {} is {}.", falls(model, terms), risk(top))];

    let safer: Vec<&Outcome> = others.iter().copied().filter(|other| is_safer(other, top)).collect();
    let riskier: Vec<&Outcome> = others.iter().copied().filter(|other| is_safer(top, other)).collect();
    if let Some(safest) = largest(&safer, |outcome| -outcome.risk()) {
        sentences.push(format!(
            "The rule {} {}, and cuts that risk to {}.",
            named(safest),
            shortfall(safest),
            risk(safest)
        ));
    } else if let Some(riskiest) = largest(&riskier, Outcome::risk) {
        sentences.push(format!(
            "No rule is clearly safer: {} {}, at a risk of {}.",
            named(riskiest),
            shortfall(riskiest),
            risk(riskiest)
        ));
    }

    let is_steadier = |other: &&Outcome| {
        other.variation.mean() + margin(&other.variation) + SAME_CATCH < top.variation.mean() - margin(&top.variation)
    };
    let catches_enough = |other: &&Outcome| other.catch.mean() >= WORTHWHILE_SHARE * top.catch.mean();
    let steadier: Vec<&Outcome> = others.iter().copied().filter(is_steadier).filter(catches_enough).collect();
    if let Some(steadiest) = largest(&steadier, |outcome| -outcome.variation.mean()) {
        sentences.push(format!(
            "The price of the largest catch is that it changes by {} a year, against {} under {}.",
            variation(top),
            variation(steadiest),
            named(steadiest)
        ));
    }
    sentences
}

/// Where the runs of one rule end.
pub fn bands(study: &Study, outcome: &Outcome) -> String {
    match (&outcome.bands, outcome.stop) {
        (_, Some(stop)) => stopped(study, &quoted(study.model(), outcome), stop),
        (Some([stock, _]), None) if outcome.is_random => super::chance::spread(study, stock, &[0]),
        _ => "Every run is the same.".into(),
    }
}

/// How catch and risk go with one parameter, for each rule that reads it.
pub fn sweep(study: &Study, found: &Strategies) -> String {
    let model = study.model();
    let whole: Vec<&Outcome> = found.whole().collect();
    let setting = |outcome: &Outcome| {
        let (parameter, value) = outcome.case.set.unwrap_or_default();
        format!("{}\u{a0}=\u{a0}{}", model.parameters[parameter].name.plain(), trimmed(value, USUAL))
    };
    let describe = |curve: &[&Outcome]| {
        let top = largest(curve, |outcome| outcome.catch.mean())?;
        let mut words = format!(
            "Under {}, the largest catch among the values tried is at {}. It is {}, with a risk of {}.",
            quoted(model, top),
            setting(top),
            estimate(&top.catch, 1.0),
            risk(top)
        );
        let safe: Vec<&Outcome> =
            curve.iter().copied().filter(|outcome| risk_range(outcome)[1] <= ACCEPTED_RISK).collect();
        match largest(&safe, |outcome| outcome.catch.mean()) {
            Some(best) if best.case == top.case => {}
            Some(best) => {
                words +=
                    &format!(" For a risk clearly under 10%, {} catches {}.", setting(best), estimate(&best.catch, 1.0))
            }
            None => words += " None has a risk clearly under 10%.",
        }
        Some(words)
    };
    let mut sentences: Vec<String> = whole.chunk_by(|a, b| a.case.rule == b.case.rule).filter_map(describe).collect();
    sentences.extend(first_stopped(study, found).map(|why| why + " That value is left out."));
    sentences.join(" ")
}
