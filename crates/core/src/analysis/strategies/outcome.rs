//! What one rule comes to over many runs. The runs are those of an ensemble, in its parts, so every rule meets the same
//! draws and the result does not depend on which workers made it.

use super::ledger::{Ledger, Record};
use crate::analysis::ensemble::{Measure, Moments, Request, Runs, Summary, TooMuchWork, part};
use crate::language::Symbol;
use crate::solve::{Event, Options};
use crate::task;
use serde::{Deserialize, Serialize};

/// The most years at which bands are drawn.
const MOST_BAND_TIMES: usize = 100;

/// What all the rules are judged by. A series is one of the model under no rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Terms {
    pub runs: usize,
    pub discount: f64,
    /// A run counts towards the risk if any of these series is ever at or under its level.
    pub levels: Vec<(usize, f64)>,
    pub stock: usize,
    /// Whether every run's values are kept, for bands and for differences between rules.
    pub keeps_values: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    /// With none, the sliders' values hold throughout.
    pub rule: Option<usize>,
    /// A parameter, and the value that it has in place of its slider's.
    pub set: Option<(usize, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub case: Case,
    /// Whether its runs differ.
    pub is_random: bool,
    /// Over the runs: their mean catch in a year, its variation, and their present value.
    pub catch: Moments,
    pub variation: Moments,
    pub value: Moments,
    /// Of each variable at the end.
    pub last: Vec<Moments>,
    /// The runs in which some level was reached.
    pub fell: usize,
    /// What ended the first run that stopped early. The figures are then no fair sample.
    pub stop: Option<Event>,
    /// The model counts a catch from a stock of zero.
    pub catches_from_nothing: bool,
    /// If values are kept, each run's mean catch, in the order of the runs.
    pub catches: Vec<f64>,
    /// And the stock at the start of each year, and the catch in it.
    pub bands: Option<[Summary; 2]>,
}

/// The outcomes of some cases, from some or all of the runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Strategies {
    pub terms: Terms,
    pub outcomes: Vec<Outcome>,
}

impl Strategies {
    /// Adds further runs of the same cases.
    pub fn join(&mut self, later: &Strategies) {
        self.outcomes.iter_mut().zip(&later.outcomes).for_each(|(outcome, other)| outcome.join(other));
    }

    /// Those whose runs all reached the end.
    pub fn whole(&self) -> impl Iterator<Item = &Outcome> {
        self.outcomes.iter().filter(|outcome| outcome.stop.is_none())
    }
}

impl Outcome {
    pub fn runs(&self) -> usize {
        self.catch.count()
    }

    pub fn risk(&self) -> f64 {
        self.fell as f64 / self.runs() as f64
    }

    /// How much more this catches than another, run by run.
    pub fn lead_over(&self, other: &Outcome) -> Moments {
        let mut lead = Moments::default();
        lead.add(&self.catches.iter().zip(&other.catches).map(|(own, other)| own - other).collect::<Vec<f64>>());
        lead
    }

    fn join(&mut self, later: &Outcome) {
        self.catch.join(&later.catch);
        self.variation.join(&later.variation);
        self.value.join(&later.value);
        self.last.iter_mut().zip(&later.last).for_each(|(own, other)| own.join(other));
        self.fell += later.fell;
        self.stop = self.stop.or(later.stop);
        self.catches_from_nothing |= later.catches_from_nothing;
        self.catches.extend(&later.catches);
        for (own, other) in self.bands.iter_mut().flatten().zip(later.bands.iter().flatten()) {
            own.join(other);
        }
    }

    /// Adds one run, as if there were so many `copies` of it. Bands have every `stride`th year.
    fn add(&mut self, record: &Record, has_fallen: bool, copies: usize, stride: usize) {
        let repeated = |value: f64| vec![value; copies];
        self.catch.add(&repeated(record.mean_catch()));
        self.variation.add(&repeated(record.catch_variation()));
        self.value.add(&repeated(record.present_value));
        self.last.resize(record.last.len(), Moments::default());
        self.last.iter_mut().zip(&record.last).for_each(|(moments, &value)| moments.add(&repeated(value)));
        self.fell += if has_fallen { copies } else { 0 };
        self.stop = self.stop.or(record.stop);
        self.catches_from_nothing |= record.catches_from_nothing();

        let Some(bands) = &mut self.bands else { return };
        self.catches.extend(repeated(record.mean_catch()));
        for (summary, values) in bands.iter_mut().zip([&record.stock, &record.catch]) {
            summary.runs += copies;
            for (time, &value) in values.iter().step_by(stride).enumerate() {
                summary.add(0, time, &repeated(value));
            }
        }
    }
}

/// The runs of one case.
pub struct Trial {
    case: Case,
    ledger: Ledger,
    runs: Runs,
    terms: Terms,
    /// What each of the terms' series stands for.
    symbols: Vec<Symbol>,
}

impl Trial {
    /// It is one of so many `cases`, which share the work that an ensemble may take.
    pub async fn new(
        case: Case,
        ledger: Ledger,
        terms: &Terms,
        symbols: Vec<Symbol>,
        cases: usize,
    ) -> Result<Trial, TooMuchWork> {
        let runs = Runs::new(ledger.system.clone(), &ledger.setup, terms.runs * cases, Options::default().rtol).await;
        let runs = runs.map_err(|excess| TooMuchWork { most_runs: excess.most_runs / cases })?;
        Ok(Trial { case, ledger, runs, terms: terms.clone(), symbols })
    }

    /// The outcome of one [`part`] of the runs, which must not be empty.
    pub async fn part(&mut self, index: usize) -> Outcome {
        let Trial { case, ledger, runs, terms, symbols } = self;
        let times = ledger.times();
        let stride = (times.len() - 1).div_ceil(MOST_BAND_TIMES).max(1);
        let summary = |times: &[f64]| {
            let measures = vec![Measure { series: terms.stock, level: None, keeps_values: true }];
            Summary::new(&Request { times: times.iter().copied().step_by(stride).collect(), measures })
        };
        let mut outcome = Outcome {
            case: *case,
            is_random: ledger.system.draws(),
            catch: Moments::default(),
            variation: Moments::default(),
            value: Moments::default(),
            last: Vec::new(),
            fell: 0,
            stop: None,
            catches_from_nothing: false,
            catches: Vec::new(),
            bands: terms.keeps_values.then(|| [summary(&times), summary(&times[..times.len() - 1])]),
        };

        let numbers = part(terms.runs, index);
        let (made, copies) = if outcome.is_random { (numbers.len(), 1) } else { (1, numbers.len()) };
        for number in numbers.take(made) {
            let mut run = runs.run(number).await;
            let end = [run.end];
            let has_fallen = terms.levels.iter().any(|&(series, level)| {
                run.lowest(ledger.series(symbols[series]), &end).first().is_some_and(|&lowest| lowest <= level)
            });
            outcome.add(&ledger.record(&mut run, symbols[terms.stock]), has_fallen, copies, stride);
            task::pause().await;
        }
        outcome.bands.iter_mut().flatten().for_each(Summary::sort);
        outcome
    }
}
