//! Runs that are compared with the present one.

use super::noun::Noun;
use super::run::SolvedRun;
use crate::language::{Model, Symbol};
use crate::text::{list, moment, rounded};

#[derive(Clone, Debug, Default)]
pub struct ComparedRuns {
    pub runs: Vec<LabelledRun>,
    /// The present run's.
    pub label: String,
}

#[derive(Clone, Debug)]
pub struct LabelledRun {
    pub run: SolvedRun,
    /// How it differs from the others.
    pub label: String,
}

impl SolvedRun {
    /// This run's series with the same name as a symbol of another model.
    pub fn series_like(&self, model: &Model, symbol: Symbol) -> Option<usize> {
        let same = self.study.model().find(&model.name(symbol).spelling)?;
        self.study.model().series().position(|other| other == same)
    }
}

impl ComparedRuns {
    /// The last label is the present run's.
    pub fn new(runs: Vec<SolvedRun>, mut labels: Vec<String>) -> ComparedRuns {
        let label = labels.pop().unwrap_or_default();
        ComparedRuns {
            runs: runs.into_iter().zip(labels).map(|(run, label)| LabelledRun { run, label }).collect(),
            label,
        }
    }

    /// Where one series ends in each of the other runs.
    pub fn sentence(&self, solved: &SolvedRun, symbol: Symbol) -> String {
        let model = solved.study.model();
        let setup = &solved.study.setup;
        let end = |LabelledRun { run, label }: &LabelledRun| {
            let value = run.samples.series[run.series_like(model, symbol)?].last();
            let value = value.filter(|value| run.stop().is_none() && value.is_finite());
            Some(format!("{} ({label})", value.map_or("no value".to_owned(), |&value| rounded(value))))
        };
        match self.runs.iter().filter_map(end).collect::<Vec<_>>() {
            ends if ends.is_empty() => String::new(),
            ends => format!(
                " In the other run{}, at t\u{a0}=\u{a0}{} {} {}.",
                if ends.len() > 1 { "s" } else { "" },
                moment(setup.time[1], setup.span()),
                Noun::of(model, symbol).does("is at", "are at"),
                list(&ends, "and")
            ),
        }
    }
}
