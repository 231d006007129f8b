//! A model's events in words: how often each fired in a run, and what equilibria mean beside them.

use super::run::SolvedRun;
use crate::language::{Model, Trigger};
use crate::solve::{EventKind, Firing};
use crate::text::{list, trimmed};
use serde::{Deserialize, Serialize};

/// The most variables, and the most lines, that a sentence names.
const MOST_NAMED: usize = 4;
const INTERVAL_FIGURES: usize = 3;

/// The firings of one event in a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub count: usize,
    pub first: f64,
    pub last: f64,
}

/// One for each of the model's events.
pub fn tallies(model: &Model, firings: &[Firing]) -> Vec<Tally> {
    let mut tallies = vec![Tally::default(); model.events.len()];
    for firing in firings {
        let Tally { count, first, .. } = tallies[firing.event];
        tallies[firing.event] =
            Tally { count: count + 1, first: if count == 0 { firing.t } else { first }, last: firing.t };
    }
    tallies
}

/// Says that results about equilibria leave out the events, if there are any that matter.
pub fn after_last(model: &Model) -> Option<String> {
    (model.has_jumps() && !model.is_pulsed())
        .then(|| "The equilibria, and all that follows from them, are those after the last one-off event.".into())
}

impl SolvedRun {
    /// What the events of the model's text did, and which did nothing. Where an event stopped the run, that says more.
    pub(super) fn firings(&self) -> Vec<String> {
        let is_stopped =
            self.stop().is_some_and(|stop| matches!(stop.kind, EventKind::PileUp | EventKind::UndefinedJump));
        if self.unfinished || is_stopped {
            return Vec::new();
        }

        let mut idle_lines = Vec::new();
        let mut changed: Vec<String> = Vec::new();
        let mut fired = Vec::new();
        for (event, &tally) in self.study.model().events.iter().zip(&self.tallies) {
            let Some(line) = event.line else { continue };
            if tally.count == 0 {
                idle_lines.push(line.to_string());
                continue;
            }
            fired.push((&event.trigger, tally));
            for assignment in &event.assignments {
                let noun = self.noun(assignment.variable).the();
                if !changed.contains(&noun) {
                    changed.push(noun);
                }
            }
        }

        let mut sentences: Vec<String> = self.how_often(&fired, &a_few(changed)).into_iter().collect();
        if let Some(rule) = self.study.rule() {
            let set: Vec<String> = rule.settings.iter().map(|(set, _)| self.study.model().name(*set).plain()).collect();
            sentences.push(format!("The rule “{}” sets {} once in each unit of time.", rule.name, a_few(set)));
        }
        match idle_lines.len() {
            0 => {}
            1 => sentences.push(format!("The event on line {} does not fire in this run.", idle_lines[0])),
            _ => sentences.push(format!("The events on lines {} do not fire in this run.", a_few(idle_lines))),
        }
        sentences
    }

    fn how_often(&self, fired: &[(&Trigger, Tally)], changed: &str) -> Option<String> {
        let when = self.when(fired.iter().map(|(_, tally)| tally.first).reduce(f64::min)?);
        let count: usize = fired.iter().map(|(_, tally)| tally.count).sum();
        let times = if count == 2 { "twice".to_owned() } else { format!("{count} times") };

        Some(match fired {
            _ if count == 1 => format!("An event sets {changed} at {when}."),
            [(trigger, tally)] => {
                let average = if matches!(trigger, Trigger::When { .. }) && count > 2 { " on average" } else { "" };
                let interval = trimmed((tally.last - tally.first) / (count - 1) as f64, INTERVAL_FIGURES);
                format!("An event sets {changed} {times}, at intervals of {interval}{average}, first at {when}.")
            }
            _ => format!("Events set {changed} {times} in all, first at {when}."),
        })
    }
}

fn a_few(mut items: Vec<String>) -> String {
    if items.len() > MOST_NAMED {
        items.truncate(MOST_NAMED);
        items.push("others".into());
    }
    list(&items, "and")
}
