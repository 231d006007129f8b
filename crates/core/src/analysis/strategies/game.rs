//! A fishery that the reader runs. Each decision is an event, and the whole run is made again from the start whenever one is
//! added. The draws are addressed by time, so the earlier years come out as they did.

use super::fleet::{Fleet, yearly_catch};
use super::inverse::ignores_stock;
use super::ledger::Record;
use crate::expression::{Binary, Input};
use crate::language::{Error, Model, Setup, Symbol, Trigger};
use crate::numerics::elementary::exp;
use serde::{Deserialize, Serialize};

/// The survey's draws are those of a source that no model has. Links rely on this number.
const SURVEY_SOURCE: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GameTerms {
    pub years: usize,
    /// The reader's effort in each year so far.
    pub decisions: Vec<f64>,
    /// The standard deviation of the survey's logarithm.
    pub survey: f64,
    pub discount: f64,
    /// The effort, among the parameters, and the most that there is of it.
    pub effort: usize,
    pub most: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Rival {
    Rule(usize),
    /// With its constant effort.
    OpenAccess(f64),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Game {
    pub terms: GameTerms,
    /// The reader's run, up to the last decision's year.
    pub own: Record,
    /// At the start, and after each of those years.
    pub surveys: Vec<f64>,
    /// There are none until the game is over.
    pub rivals: Vec<(Rival, Record)>,
}

impl Game {
    pub fn is_over(&self) -> bool {
        self.terms.decisions.len() == self.terms.years
    }
}

/// The model, with its noise, whose fleet has these efforts in the years from `start`.
///
/// In a model that steps, or whose catch ignores the stock, an effort is scaled down if it would take more than there is.
pub fn following(model: &Model, fleet: Fleet, start: f64, efforts: &[f64]) -> Result<Model, Error> {
    let is_capped = model.is_stepped || ignores_stock(model, fleet);
    let variable = model.variables.len();
    let calm = model.deciding(vec![fleet.effort])?;
    let mut model = calm.with_noise().clone();
    let catch = yearly_catch(&mut model, Some(Symbol::Variable(variable))).filter(|_| is_capped);
    let stock = model.node(fleet.stock);

    for (year, &effort) in efforts.iter().enumerate() {
        let graph = &mut model.graph;
        let mut effort = graph.constant(effort);
        if let Some(catch) = catch {
            let wanted = graph.substitute(&[catch], |_, input| (input == Input::State(variable)).then_some(effort))[0];
            let zero = graph.constant(0.0);
            let there = graph.binary(Binary::Max, stock, zero);
            let [is_too_much, share] = [graph.binary(Binary::Less, there, wanted), graph.div(there, wanted)];
            let less = graph.mul(effort, share);
            effort = graph.select(is_too_much, less, effort);
        }
        let time = Model::unwritten(graph.constant(start + year as f64));
        model.add_event(Trigger::At(time), &[(variable, effort)]);
    }
    Ok(model)
}

/// The stock at each of a record's times, with a lognormal error whose median is 1.
pub fn surveys(record: &Record, setup: &Setup, error: f64) -> Vec<f64> {
    let survey = |(&t, stock): (&f64, &f64)| stock * exp(error * setup.draws.normal(SURVEY_SOURCE, t));
    record.t.iter().zip(&record.stock).map(survey).collect()
}
