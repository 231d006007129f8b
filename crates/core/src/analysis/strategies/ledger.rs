//! A model with running totals of its catch, its rent and its discounted rent, and the record of one run that they give.

use crate::analysis::economics::Lack;
use crate::analysis::economics::takings::{Parts, Takings, add_total};
use crate::analysis::law::Law;
use crate::expression::{Graph, Input, Node, Unary};
use crate::language::{Model, Setup, Symbol};
use crate::solve::{Event, EventKind, Run, System, whole_steps};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The places of the totals, after the model's own variables.
const CATCH: usize = 0;
const RENT: usize = 1;
const VALUE: usize = 2;
const TOTALS: usize = 3;

pub struct Ledger {
    pub system: Arc<System>,
    pub setup: Setup,
    /// The number of variables before the totals.
    variables: usize,
}

/// One run, year by year, as far as it went.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The start, and the end of each year.
    pub t: Vec<f64>,
    /// At those times.
    pub stock: Vec<f64>,
    /// In each year.
    pub catch: Vec<f64>,
    pub rent: Vec<f64>,
    /// The rent of the whole run, discounted to its start.
    pub present_value: f64,
    /// Each variable at the end of the run.
    pub last: Vec<f64>,
    /// What ended it early.
    pub stop: Option<Event>,
}

impl Ledger {
    /// Its runs draw if `model` reads its sources.
    pub fn new(model: &Model, setup: &Setup, discount: f64) -> Result<Ledger, Lack> {
        let mut model = model.clone();
        let variables = model.variables.len();
        let takings = Takings::of(&mut model, None).ok_or(Lack::UnclearCatch)?;

        let force = Law::of(&model).force_of_interest(discount);
        let graph = &mut model.graph;
        let [now, start, rate] = [graph.input(Input::Time), graph.constant(setup.time[0]), graph.constant(-force)];
        let elapsed = graph.sub(now, start);
        let exponent = graph.mul(rate, elapsed);
        let factor = graph.unary(Unary::Exp, exponent);
        let entries = |graph: &mut Graph, [catch, revenue, cost]: Parts| -> [Node; TOTALS] {
            let rent = graph.sub(revenue, cost);
            [catch, rent, graph.mul(rent, factor)]
        };

        let rates = entries(graph, takings.rates);
        let pulses: Vec<_> = takings.pulses.iter().map(|&(event, parts)| (event, entries(graph, parts))).collect();
        for (total, rate) in rates.into_iter().enumerate() {
            add_total(&mut model, rate, pulses.iter().map(|(event, amounts)| (*event, amounts[total])));
        }

        let mut setup = setup.clone();
        setup.initial.resize(model.variables.len(), 0.0);
        Ok(Ledger { system: System::new(&model, |lag| setup.is_zero_lag(lag)), setup, variables })
    }

    /// The index of a variable or formula among the series of its runs.
    pub fn series(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Formula(index) => self.variables + TOTALS + index,
            Symbol::Variable(index) | Symbol::Parameter(index) => index,
        }
    }

    /// The start, and the end of each whole year.
    pub fn times(&self) -> Vec<f64> {
        let [start, end] = self.setup.time;
        (0..=whole_steps(start, end) as usize).map(|year| (start + year as f64).min(end)).collect()
    }

    /// What an event takes at the very start comes before the first decision, and is not counted.
    pub fn record(&self, run: &mut Run, stock: Symbol) -> Record {
        let samples = run.sample(&self.times());
        let last: Vec<f64> = run.sample(&[run.end]).series.concat();
        let total = |place: usize| &samples.series[self.variables + place];
        let yearly = |place: usize| total(place).windows(2).map(|pair| pair[1] - pair[0]).collect();
        Record {
            stock: samples.series[self.series(stock)].clone(),
            catch: yearly(CATCH),
            rent: yearly(RENT),
            present_value: last[self.variables + VALUE] - total(VALUE)[0],
            last: last[..self.variables].to_vec(),
            stop: run.events.last().copied().filter(|event| event.kind != EventKind::Extinct),
            t: samples.t.clone(),
        }
    }
}

impl Record {
    pub fn mean_catch(&self) -> f64 {
        self.catch.iter().sum::<f64>() / self.catch.len().max(1) as f64
    }

    /// The average annual variation: the changes from one year's catch to the next, as a share of the catches.
    pub fn catch_variation(&self) -> f64 {
        let changes: f64 = self.catch.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        let catches: f64 = self.catch.iter().skip(1).sum();
        if catches == 0.0 { 0.0 } else { changes / catches }
    }

    /// Whether some year has a catch although there is no stock at either end of it.
    pub fn catches_from_nothing(&self) -> bool {
        self.stock.windows(2).zip(&self.catch).any(|(ends, &catch)| ends[0] <= 0.0 && ends[1] <= 0.0 && catch > 0.0)
    }
}
