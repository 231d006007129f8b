//! A run as the page holds it, sampled for drawing, and the sentences under its plots: what became of each variable, and
//! why the run stopped if it did.

use super::events::{Tally, tallies};
use super::noun::{Noun, sentence};
use super::precision::{between, point};
use crate::analysis::extremes::extent;
use crate::analysis::repetition::Repetition;
use crate::analysis::trend::{EndOfRun, Swings, Trend};
use crate::language::{Family, Model, Symbol};
use crate::scenario::Study;
use crate::solve::{Event, EventKind, MOST_FIRINGS, Options, Samples};
use crate::task;
use crate::text::{list, moment, rounded};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The most variables that one sentence names.
const MOST_NAMED: usize = 8;
/// About one for each pixel across a plot. A run with many swings is given more.
pub const DRAWING_POINTS: usize = 1000;
/// A variable has gone negative if it is below zero by this fraction of its peak, which is more than the solver's error.
const CLEARLY_NEGATIVE: f64 = 1e-9;
/// A population that ends below this fraction of its peak is zero but for rounding.
const LOST: f64 = 1e-11;
/// A run that stops above this was ended by overflow, as its square would be, and not by a singularity.
const NEAR_OVERFLOW: f64 = 1e150;

/// A run's curves and events, which is what the engine sends to the page.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SampledRun {
    pub samples: Samples,
    pub events: Vec<Event>,
    /// One for each of the model's events.
    pub tallies: Vec<Tally>,
}

pub async fn sample_run(study: &Study, options: Options) -> SampledRun {
    let mut run = study.solve(options).await;
    let tallies = tallies(study.model(), &run.firings);
    SampledRun { samples: run.drawn(DRAWING_POINTS), events: run.events, tallies }
}

/// A run, ready to be drawn and described.
#[derive(Clone, Debug)]
pub struct SolvedRun {
    pub study: Arc<Study>,
    pub samples: Samples,
    pub events: Vec<Event>,
    /// How often each of the model's events fired.
    pub tallies: Vec<Tally>,
    /// What each variable is doing as the run ends.
    pub end: EndOfRun,
    /// Another seed would give another run, so its last stretch says nothing of where it is heading.
    pub is_noisy: bool,
    /// These are the first steps of a run that is still being solved.
    pub unfinished: bool,
}

impl SolvedRun {
    pub fn new(study: Arc<Study>, options: Options) -> SolvedRun {
        let sampled = task::finish(sample_run(&study, options));
        SolvedRun::from_samples(study, sampled)
    }

    pub fn from_samples(study: Arc<Study>, SampledRun { samples, events, tallies }: SampledRun) -> SolvedRun {
        let end = EndOfRun::of(study.model(), &study.setup, &samples, study.compiled.equations().ok());
        let is_noisy = study.model().draws_with(&study.setup);
        SolvedRun { end, is_noisy, events, tallies, samples, study, unfinished: false }
    }

    /// The event that ended the run early, if one did.
    pub fn stop(&self) -> Option<&Event> {
        self.events.last().filter(|event| event.kind != EventKind::Extinct)
    }

    /// Variables that are not populations and go from above zero to below it.
    pub fn gone_negative(&self) -> Vec<usize> {
        let variables = self.study.model().variables.iter().zip(&self.samples.series).enumerate();
        let crosses = |values: &[f64]| values[0] >= 0.0 && extent(values).0 < -CLEARLY_NEGATIVE * extent(values).1;
        variables
            .filter(|(_, (variable, values))| !variable.population && !variable.running_total && crosses(values))
            .map(|(i, _)| i)
            .collect()
    }

    pub(super) fn noun(&self, variable: usize) -> Noun {
        Noun::series(self.study.model(), variable)
    }

    pub(super) fn when(&self, t: f64) -> String {
        format!("t\u{a0}=\u{a0}{}", moment(t, self.study.setup.span()))
    }

    /// What became of each variable.
    pub fn summary(&self) -> String {
        let mut sentences = self.firings();
        let mut extinctions = self.extinctions();
        if let Some(first) = extinctions.first_mut().filter(|_| self.is_noisy) {
            first.pop();
            first.push_str(" in this run.");
        }
        sentences.extend(extinctions);
        sentences.extend(self.stop().map(|stop| self.why_stopped(stop)).or_else(|| self.ending()));
        sentences.join(" ")
    }

    /// Whether a population ends at zero, or within rounding of it.
    fn is_lost(&self, variable: usize) -> bool {
        self.end.last[variable] <= LOST * extent(&self.samples.series[variable]).1
    }

    fn extinctions(&self) -> Vec<String> {
        let describe = |variable: usize| {
            let mut times =
                self.events.iter().filter(|event| event.kind == EventKind::Extinct && event.variable == variable);
            let first = times.next()?.t;
            let again = times.count();
            let noun = self.noun(variable);
            let when = self.when(first);
            Some(sentence(&match (again, self.end.trends[variable]) {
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
        (0..self.end.trends.len()).filter_map(describe).take(MOST_NAMED).collect()
    }

    fn why_stopped(&self, stop: &Event) -> String {
        let noun = self.noun(stop.variable);
        let when = self.when(stop.t);
        match stop.kind {
            EventKind::BlowUp if self.study.model().is_stepped => format!(
                "The run stops at {when}, where the next value of {} is infinite, or too large for a computer to hold.",
                noun.the()
            ),
            EventKind::BlowUp if self.end.last[stop.variable].abs() > NEAR_OVERFLOW => sentence(&format!(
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
            EventKind::NegativeDelay => format!(
                "The run stops at {when}, where the delay on {} turns negative and asks for a value from the future. A delay must be zero or more, as max(0, …) would keep it.",
                noun.the()
            ),
            EventKind::Budget if self.unfinished => format!("So far the run has reached {when}."),
            EventKind::Budget => {
                format!("The run has used up its budget of steps at {when}, and stops there. Try a shorter time span.")
            }
            EventKind::PileUp => format!(
                "The run stops at {when}, where events pile up: they fire ever more often, and time no longer moves on. Make the event take {} clear of its threshold.",
                noun.the()
            ),
            EventKind::TooManyFirings => {
                format!(
                    "The run stops at {when}, where events have fired {MOST_FIRINGS} times, which is the limit. Try a shorter time span."
                )
            }
            EventKind::UndefinedJump => format!(
                "The run stops at {when}, where an event would leave {} with no finite value. Look for a division by zero, or the root or logarithm of a negative number.",
                noun.the()
            ),
            _ => format!(
                "The run stops at {when}, where the equation for {} is undefined. Look for a division by zero, or the root or logarithm of a negative number.",
                noun.the()
            ),
        }
    }

    /// What the variables are doing at the end, but for those whose extinction has been told.
    fn ending(&self) -> Option<String> {
        let model = self.study.model();
        let is_told =
            |variable: usize| self.events.iter().any(|event| event.variable == variable) && self.is_lost(variable);
        let shown = model.series().enumerate().filter(|&(_, symbol)| model.is_shown_at_first(symbol));
        let mut untold: Vec<usize> = shown.map(|(series, _)| series).collect();
        let count = untold.len();
        untold.retain(|&series| !is_told(series));
        if untold.is_empty() {
            return None;
        }

        let clauses = self.clauses(&untold[..untold.len().min(MOST_NAMED)]);
        let mut text = format!("By {}, {}.", self.when(self.study.setup.time[1]), clauses.join("; "));
        if self.is_noisy {
            text = format!("In this run, {}.", clauses.join("; "));
        } else if let Some(Repetition::Cycle(period)) = self.end.repetition {
            text += &format!(" The run repeats in a cycle of {period} steps.");
        } else if self.end.repetition == Some(Repetition::Irregular) {
            text += " So far the swings are irregular, with no short cycle that repeats.";
        } else if self.all_swings_are(Swings::Shrinking) {
            text += " The swings are shrinking.";
        } else if self.all_swings_are(Swings::Growing) {
            text += " The swings are growing.";
        }
        if untold.len() > MOST_NAMED {
            text += &format!(" That is {MOST_NAMED} of the {count} variables.");
        }
        Some(text)
    }

    /// Variables that share a verb share a clause: "the fish settle at 15 and the birds at 58".
    fn clauses(&self, variables: &[usize]) -> Vec<String> {
        let mut by_verb: Vec<(&str, Vec<String>)> = Vec::new();
        for &variable in variables {
            let mut noun = self.noun(variable);
            let ([singular, plural], mut rest) = self.predicate(variable);
            if let Some(family) = totalled(self.study.model(), variable).filter(|_| noun.words.is_some()) {
                noun = Noun::family(family);
                rest += if rest.is_empty() { "" } else { " in all" };
            }
            match by_verb.iter_mut().find(|(verb, _)| *verb == singular && !rest.is_empty()) {
                Some((_, parts)) => parts.push(noun.the() + &rest),
                None => by_verb.push((singular, vec![noun.does(singular, plural) + &rest])),
            }
        }
        by_verb.iter().map(|(_, parts)| list(parts, "and")).collect()
    }

    /// Whether some variables swing, and all of those in this way.
    fn all_swings_are(&self, kind: Swings) -> bool {
        let swings = |trend: &Trend| if let Trend::Swinging { swings, .. } = trend { Some(*swings) } else { None };
        let mut all = self.end.trends.iter().filter_map(swings);
        all.next() == Some(kind) && all.all(|other| other == kind)
    }

    /// A verb in both its forms, and what follows it.
    fn predicate(&self, index: usize) -> ([&'static str; 2], String) {
        let model = self.study.model();
        let variable = &model.variables[first_variable(model, index)];
        let (trend, limit) = self.end.of_series(model, &self.samples, index);
        let value = rounded(limit);
        let (low, high) = extent(&self.samples.series[index]);
        match (trend, self.end.settled) {
            (Trend::Absent, _) if variable.population => (["is absent", "are absent"], String::new()),
            _ if low == high => (["stays", "stay"], format!(" at {value}")),
            _ if self.is_noisy => (["ends", "end"], format!(" at {}", rounded(self.end.last[index]))),
            (Trend::Swinging { low, high, .. }, _) if variable.holds_still => {
                (["switches", "switch"], format!(" between {}", between(low, high)))
            }
            (Trend::Rising, _) if variable.holds_still && variable.running_total => {
                (["reaches", "reach"], format!(" {value}"))
            }
            _ if variable.holds_still => (["stands", "stand"], format!(" at {value}")),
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
            axes.iter().all(|&i| matches!(self.end.trends[i], Trend::Swinging { swings, .. } if swings == kind))
        };

        let motion = if self.unfinished {
            "and has so far reached"
        } else if self.stop().is_some() {
            "until the run stops, at"
        } else if self.end.settled || self.is_noisy {
            "to"
        } else if self.study.model().is_stepped || self.study.model().is_pulsed() {
            "and is still moving at"
        } else if all(Swings::Shrinking) {
            "and spirals inwards, as far as"
        } else if all(Swings::Growing) {
            "and spirals outwards, as far as"
        } else if all(Swings::Lasting) {
            "and keeps circling, ending at"
        } else {
            "and is still moving at"
        };
        format!(
            "The path of {} runs from {} {motion} {}.",
            if let [only] = symbols.as_slice() { only.clone() } else { format!("({})", symbols.join(", ")) },
            point(&self.study.setup.initial),
            point(&self.end.last)
        )
    }
}

/// The variable that a series is, or the first in the family whose total it is.
fn first_variable(model: &Model, series: usize) -> usize {
    match totalled(model, series).and_then(|family| family.members.iter().min()) {
        Some(&Symbol::Variable(index)) => index,
        _ => series,
    }
}

fn totalled(model: &Model, series: usize) -> Option<&Family> {
    model.totalled(Symbol::Formula(series.checked_sub(model.variables.len())?))
}
