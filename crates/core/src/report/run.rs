//! The sentences under the plots of a run.

use super::noun::{Noun, sentence};
use crate::analysis::extremes::extent;
use crate::analysis::trend::{EndOfRun, Swings, Trend};
use crate::scenario::Study;
use crate::solve::{Event, EventKind, Options, Samples};
use crate::task;
use crate::text::{figures, list, moment, rounded, trimmed};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The most variables that one sentence names.
const MOST_NAMED: usize = 8;
pub const DRAWING_POINTS: usize = 1000;

/// A run's curves and events.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SampledRun {
    pub samples: Samples,
    pub events: Vec<Event>,
}

pub async fn sample_run(study: &Study, options: Options) -> SampledRun {
    let mut run = study.solve(options).await;
    SampledRun { samples: run.sample(&run.drawing_times(DRAWING_POINTS)), events: run.events }
}

/// A run, ready to be drawn and described.
#[derive(Clone, Debug)]
pub struct SolvedRun {
    pub study: Arc<Study>,
    pub samples: Samples,
    pub events: Vec<Event>,
    pub outcome: EndOfRun,
    /// These are the first steps of a run that is still being solved.
    pub unfinished: bool,
}

impl SolvedRun {
    pub fn new(study: Arc<Study>, options: Options) -> SolvedRun {
        let traced = task::finish(sample_run(&study, options));
        SolvedRun::from_samples(study, traced)
    }

    pub fn from_samples(study: Arc<Study>, SampledRun { samples, events }: SampledRun) -> SolvedRun {
        let outcome = EndOfRun::of(study.model(), &study.setup, &samples, study.compiled.equations().ok());
        SolvedRun { outcome, events, samples, study, unfinished: false }
    }

    /// The event that ended the run early, if one did.
    pub fn stop(&self) -> Option<&Event> {
        self.events.last().filter(|event| event.kind != EventKind::Extinct)
    }

    /// Variables that are not populations and go from above zero to below it.
    pub fn gone_negative(&self) -> Vec<usize> {
        let variables = self.study.model().variables.iter().zip(&self.samples.series).enumerate();
        let crosses = |values: &[f64]| values[0] >= 0.0 && extent(values).0 < -1e-9 * extent(values).1;
        variables
            .filter(|(_, (variable, values))| !variable.population && !variable.running_total && crosses(values))
            .map(|(i, _)| i)
            .collect()
    }

    fn noun(&self, variable: usize) -> Noun {
        Noun::variable(self.study.model(), variable)
    }

    fn when(&self, t: f64) -> String {
        format!("t\u{a0}=\u{a0}{}", moment(t, self.study.setup.span()))
    }

    /// What became of each variable.
    pub fn summary(&self) -> String {
        let mut sentences = self.extinctions();
        sentences.extend(self.stop().map(|stop| self.why_stopped(stop)).or_else(|| self.ending()));
        sentences.join(" ")
    }

    /// Whether a population ends at zero, or within rounding of it.
    fn is_lost(&self, variable: usize) -> bool {
        self.outcome.last[variable] <= 1e-11 * extent(&self.samples.series[variable]).1
    }

    fn extinctions(&self) -> Vec<String> {
        let describe = |variable: usize| {
            let mut times =
                self.events.iter().filter(|event| event.kind == EventKind::Extinct && event.variable == variable);
            let (first, again) = (times.next()?.t, times.count());
            let (noun, when) = (self.noun(variable), self.when(first));
            Some(sentence(&match (again, self.outcome.trends[variable]) {
                (0, Trend::Absent) => format!("{} at zero throughout", noun.does("is held", "are held")),
                (0, _) if self.is_lost(variable) => {
                    format!("{} at {when}", noun.does("dies out", "die out"))
                }
                (0, _) => {
                    format!("{} at {when}, but not for good", noun.does("is driven to zero", "are driven to zero"))
                }
                _ => format!(
                    "{} {} times, first at {when}",
                    noun.does("is driven to zero", "are driven to zero"),
                    again + 1
                ),
            }))
        };
        (0..self.outcome.trends.len()).filter_map(describe).take(MOST_NAMED).collect()
    }

    fn why_stopped(&self, stop: &Event) -> String {
        let (noun, when) = (self.noun(stop.variable), self.when(stop.t));
        match stop.kind {
            EventKind::BlowUp if self.outcome.last[stop.variable].abs() > 1e150 => sentence(&format!(
                "{} the largest number that a computer holds at {when}, so the run stops there",
                noun.does("outgrows", "outgrow")
            )),
            EventKind::BlowUp => sentence(&format!(
                "{} without bound at {when}, so the run stops there",
                noun.does("blows up, changing", "blow up, changing")
            )),
            EventKind::Underflow => format!(
                "The run stops at {when}: {} below the smallest number that a computer holds, and the recovery cannot be followed.",
                noun.does("has been", "have been")
            ),
            EventKind::DelayedSlide => format!(
                "The run stops at {when}: a delay reads a threshold rule from a time when the run was held on that very threshold, where the rule is undefined. A smooth rule would avoid this."
            ),
            EventKind::Budget if self.unfinished => format!("So far the run has reached {when}."),
            EventKind::Budget => {
                format!("The run has used up its budget of steps at {when}, and stops there. Try a shorter time span.")
            }
            _ => format!(
                "The run stops at {when}, where the equation for {} is undefined. Look for a division by zero, or the root or logarithm of a negative number.",
                noun.the()
            ),
        }
    }

    fn ending(&self) -> Option<String> {
        let told = |&i: &usize| self.is_lost(i) && self.events.iter().any(|event| event.variable == i);
        let untold: Vec<usize> = (0..self.outcome.trends.len()).filter(|i| !told(i)).collect();
        // Variables that share a verb share a clause: "the fish settle at 15 and the birds at 58".
        let mut clauses: Vec<(&str, Vec<String>)> = Vec::new();
        for &variable in untold.iter().take(MOST_NAMED) {
            let (noun, ([singular, plural], rest)) = (self.noun(variable), self.predicate(variable));
            match clauses.iter_mut().find(|(verb, _)| *verb == singular && !rest.is_empty()) {
                Some((_, parts)) => parts.push(noun.the() + &rest),
                None => clauses.push((singular, vec![noun.does(singular, plural) + &rest])),
            }
        }
        let clauses: Vec<String> = clauses.iter().map(|(_, parts)| list(parts, "and")).collect();
        let mut text = format!("By {}, {}.", self.when(self.study.setup.time[1]), clauses.join("; "));
        let swings = |kind: Swings| {
            let mut all = self
                .outcome
                .trends
                .iter()
                .filter_map(|trend| if let Trend::Swinging { swings, .. } = trend { Some(*swings) } else { None });
            all.next() == Some(kind) && all.all(|other| other == kind)
        };
        for (kind, word) in [(Swings::Shrinking, "shrinking"), (Swings::Growing, "growing")] {
            text.extend(swings(kind).then(|| format!(" The swings are {word}.")));
        }
        text.extend(
            (untold.len() > MOST_NAMED)
                .then(|| format!(" That is {MOST_NAMED} of the {} variables.", self.outcome.trends.len())),
        );
        (!untold.is_empty()).then_some(text)
    }

    /// A verb in both its forms, and what follows it.
    fn predicate(&self, index: usize) -> ([&'static str; 2], String) {
        let (variable, value) = (&self.study.model().variables[index], rounded(self.outcome.limit[index]));
        let (low, high) = extent(&self.samples.series[index]);
        match (self.outcome.trends[index], self.outcome.settled) {
            (Trend::Absent, _) if variable.population => (["is absent", "are absent"], String::new()),
            _ if low == high => (["stays", "stay"], format!(" at {value}")),
            (Trend::Gone, _) | (Trend::Fading, true) if variable.population => (["dies out", "die out"], String::new()),
            (Trend::Gone | Trend::Fading, true) => (["settles", "settle"], " at 0".into()),
            (Trend::Steady, true) => (["settles", "settle"], format!(" at {value}")),
            (Trend::Fading, false) if variable.population => (["is down", "are down"], format!(" to {value}")),
            (Trend::Steady | Trend::Fading | Trend::Gone | Trend::Absent, _) => {
                (["is", "are"], format!(" near {value}"))
            }
            (Trend::Swinging { low, high, .. }, _) => (["swings", "swing"], format!(" between {}", between(low, high))),
            _ if variable.running_total && !variable.population => (["reaches", "reach"], format!(" {value}")),
            (Trend::Rising, _) => (["is still rising", "are still rising"], format!(" past {value}")),
            (Trend::Falling, _) => (["is still falling", "are still falling"], format!(" past {value}")),
        }
    }

    /// Where the path goes in the space of these variables.
    pub fn path(&self, axes: &[usize]) -> String {
        let point = |values: &[f64]| point(axes.iter().map(|&i| values[i]));
        let symbols: Vec<String> = axes.iter().map(|&i| self.noun(i).symbol).collect();
        let all = |kind: Swings| {
            axes.iter().all(|&i| matches!(self.outcome.trends[i], Trend::Swinging { swings, .. } if swings == kind))
        };
        let motion = match () {
            _ if self.unfinished => "and has so far reached",
            _ if self.stop().is_some() => "until the run stops, at",
            _ if self.outcome.settled => "to",
            _ if all(Swings::Shrinking) => "and spirals inwards, as far as",
            _ if all(Swings::Growing) => "and spirals outwards, as far as",
            _ if all(Swings::Lasting) => "and keeps circling, ending at",
            _ => "and is still moving at",
        };
        format!(
            "The path of {} runs from {} {motion} {}.",
            if let [only] = symbols.as_slice() { only.clone() } else { format!("({})", symbols.join(", ")) },
            point(&self.study.setup.initial),
            point(&self.outcome.last)
        )
    }
}

/// Two numbers with enough figures to tell them apart.
pub fn between(low: f64, high: f64) -> String {
    let count = (3..9).find(|&count| figures(low, count) != figures(high, count)).unwrap_or(9);
    format!("{} and {}", figures(low, count), figures(high, count))
}

/// `(15.2, 41.4)`, with semicolons if the numbers have commas of their own.
pub fn point(values: impl Iterator<Item = f64>) -> String {
    let numbers: Vec<String> = values.map(|value| trimmed(value, 3)).collect();
    if let [only] = numbers.as_slice() {
        return only.clone();
    }
    format!("({})", numbers.join(if numbers.iter().any(|number| number.contains(',')) { "; " } else { ", " }))
}
