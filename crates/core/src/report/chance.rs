//! What an ensemble shows, and the note for results that leave the noise out.
//!
//! A figure from an ensemble has a sampling error. It is given to no more digits than that error leaves it.

use super::noun::{Noun, sentence};
use super::precision::FULL;
use crate::analysis::ensemble::{Summary, Tally};
use crate::expression::{Input, Node};
use crate::language::Model;
use crate::scenario::Study;
use crate::solve::EventKind;
use crate::text::{figures, list, moment, trimmed};

/// The standard errors on each side of a 95% interval.
const ERRORS_IN_MARGIN: f64 = 1.96;
/// The shares of runs below the edges of the outer and the inner band, and below the median.
pub const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// With fewer runs, no run need lie outside the outer band.
pub const FEWEST_FOR_BANDS: usize = 20;
/// The most series that one sentence names.
const MOST_NAMED: usize = 3;

/// The note for a result of the model with every source at 0, if it has any.
pub fn without_noise(model: &Model) -> Option<String> {
    let names: Vec<String> = model.sources.iter().map(|source| source.name.plain()).collect();
    (!names.is_empty()).then(|| {
        format!(
            "These results are for the model without its noise: {} held at 0. Runs with noise can differ from them, even on average.",
            if names.len() > MOST_NAMED { "every source".to_owned() } else { list(&names, "and") }
        )
    })
}

/// What a source is, to follow its name.
pub fn source_words(model: &Model, source: usize) -> &'static str {
    let noisy = model.with_noise();
    let is_read = |nodes: &[Node]| noisy.graph.inputs(nodes).contains(&Input::Noise(source));
    let assignments: Vec<Node> =
        noisy.events.iter().flat_map(|event| &event.assignments).map(|set| set.value.node).collect();
    match (is_read(&noisy.rates()), is_read(&assignments)) {
        _ if model.is_stepped => "is a fresh standard normal number at each step",
        (true, false) => "is white noise, in Itô’s sense",
        (true, true) => "is white noise in a rate, in Itô’s sense, and a fresh standard normal number at each event",
        (false, false) if !model.rules.is_empty() => "is a fresh standard normal number at each decision",
        (false, _) => "is a fresh standard normal number at each event",
    }
}

fn when(study: &Study, t: f64) -> String {
    format!("t\u{a0}=\u{a0}{}", moment(t, study.setup.span()))
}

fn count(runs: usize) -> String {
    trimmed(runs as f64, FULL)
}

/// Why an ensemble ends early, if it does.
pub fn stopped(study: &Study, summary: &Summary) -> Option<String> {
    let stopped = summary.stopped?;
    let name = Noun::variable(study.model(), stopped.first.variable).the();
    let cause = match stopped.first.kind {
        EventKind::BlowUp => format!("there is no bound on {name}"),
        EventKind::Budget => "it has used up its budget of steps".to_owned(),
        EventKind::PileUp | EventKind::TooManyFirings => "events fire too often".to_owned(),
        _ => format!("no value can be computed for {name}"),
    };
    Some(format!(
        "{} of {} runs {} early, the first at {}, where {cause}. The results end there, since the runs that go on are no fair sample.",
        count(stopped.count),
        count(summary.runs),
        if stopped.count == 1 { "stops" } else { "stop" },
        when(study, stopped.first.t)
    ))
}

/// Wilson's 95% interval for a chance, from its share among some runs. Unlike the usual one it holds near 0 and 1.
pub fn interval(share: f64, runs: usize) -> [f64; 2] {
    let weight = ERRORS_IN_MARGIN * ERRORS_IN_MARGIN / runs as f64;
    let margin = (weight * (share * (1.0 - share) + weight / 4.0)).sqrt();
    [-margin, margin].map(|side| ((share + weight / 2.0 + side) / (1.0 + weight)).clamp(0.0, 1.0))
}

/// A chance with its sampling error: `23% (21% to 26%)`, or `under 0.4%` if no run showed it.
pub fn risk_words(share: f64, runs: usize) -> String {
    let [low, high] = interval(share, runs).map(|share| 100.0 * share);
    let margin = if share == 0.0 || share == 1.0 { high - low } else { (high - low) / 2.0 };
    let decimals = (-margin.log10().floor()).max(0.0);
    let unit = 10f64.powi(-decimals as i32);
    let percent = |units: f64| format!("{:.*}%", decimals as usize, units * unit);

    // The ends are rounded outwards, so that the interval is never made to look narrower.
    let [low, high] = [percent((low / unit).floor()), percent((high / unit).ceil().min(100.0 / unit))];
    match share {
        0.0 => format!("under {high}"),
        1.0 => format!("over {low}"),
        _ => format!("{} ({low} to {high})", percent((100.0 * share / unit).round())),
    }
}

/// The chance that a series has been at or under a level by the end. `lowest` is the measure of its lowest values.
pub fn risk(study: &Study, summary: &Summary, lowest: usize, level: f64) -> String {
    let (Some(&end), Some(tally)) = (summary.times().last(), summary.tallies(lowest).last()) else {
        return String::new();
    };
    let noun = Noun::series(study.model(), summary.request.measures[lowest].series);
    let level_words = trimmed(level, FULL);
    if summary.tallies(lowest).next().is_some_and(|start| start.share_under(level) == 1.0) {
        let starts = noun.does("starts", "start");
        return sentence(&format!("{starts} at or under {level_words}. Choose a lower level to see a risk"));
    }

    let share = tally.share_under(level);
    let runs = count(summary.runs);
    let fell = match (share * summary.runs as f64).round() as usize {
        0 => format!("none of {runs} runs"),
        some if some == summary.runs => format!("all {runs} runs"),
        some => format!("{} of {runs} runs", count(some)),
    };
    format!(
        "By {}, {} to {level_words} or under in {fell}. So the risk is {}, with 95% confidence.",
        when(study, end),
        noun.does("has fallen", "have fallen"),
        risk_words(share, summary.runs)
    )
}

/// Where the runs end: the median and the outer band of each of these measures.
pub fn spread(study: &Study, summary: &Summary, measures: &[usize]) -> String {
    let Some(&end) = summary.times().last() else { return String::new() };
    if summary.runs < FEWEST_FOR_BANDS {
        return format!("Bands need at least {FEWEST_FOR_BANDS} runs.");
    }

    let clause = |&measure: &usize| {
        let tally = summary.tallies(measure).last().filter(|tally| tally.quantile(0.5).is_finite())?;
        let [low, _, median, _, high] = QUANTILES.map(|share| supported(tally, share));
        let noun = Noun::series(study.model(), summary.request.measures[measure].series);
        Some(if low == high {
            format!("{} at {median} in at least nine runs of ten", noun.does("is", "are"))
        } else {
            format!(
                "{} between {low} and {high} in nine runs of ten, with a median of {median}",
                noun.does("is", "are")
            )
        })
    };
    let clauses: Vec<String> = measures.iter().filter_map(clause).take(MOST_NAMED).collect();
    if clauses.is_empty() {
        return String::new();
    }
    format!("Over {} runs, at {} {}.", count(summary.runs), when(study, end), clauses.join("; "))
}

/// A quantile, down to the first digit that its sampling error reaches. That error is read from the quantiles which lie
/// one standard error of rank to either side.
fn supported(tally: &Tally, share: f64) -> String {
    const MOST_FIGURES: f64 = 4.0;
    let value = tally.quantile(share);
    let rank_error = (share * (1.0 - share) / tally.moments.count() as f64).sqrt();
    let [low, high] = [-rank_error, rank_error].map(|by| tally.quantile((share + by).clamp(0.0, 1.0)));
    if low == high {
        return trimmed(value, MOST_FIGURES as usize);
    }

    let unit = 10f64.powf((high - low).log10().floor());
    let rounded = (value / unit).round() * unit;
    figures(rounded, ((rounded / unit).abs().log10().floor() + 1.0).clamp(1.0, MOST_FIGURES) as usize)
}
