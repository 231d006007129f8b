//! An equilibrium's state as a reader takes it in: each variable on its own, but a family of them as one stock, with its
//! total. Tables, charts and sentences that would have an entry for each of a hundred classes have one for each stock.

use super::cycles::shown_variables;
use super::noun::Noun;
use crate::language::{Family, Model, Symbol};

/// More classes than this are counted, and not named.
const MOST_NAMED_CLASSES: usize = 2;

pub struct Stock {
    /// The places of its variables in the state, which leaves out running totals.
    pub places: Vec<usize>,
    /// The variable or the family's total, among a run's series.
    pub series: usize,
    /// For its size: `total fish`.
    pub noun: Noun,
    /// For who it is: `fish`.
    pub who: Noun,
    pub population: bool,
}

impl Stock {
    pub fn size(&self, state: &[f64]) -> f64 {
        self.places.iter().map(|&place| state[place]).sum()
    }
}

/// The model's index of each variable of the state.
fn state_variables(model: &Model) -> Vec<usize> {
    (0..model.variables.len()).filter(|&index| !model.variables[index].running_total).collect()
}

/// The place in the state of each of a family's members, if all have one.
pub fn places_of(model: &Model, family: &Family) -> Option<Vec<usize>> {
    let state = state_variables(model);
    family.members.iter().map(|&member| state.iter().position(|&index| Symbol::Variable(index) == member)).collect()
}

pub fn stocks(model: &Model) -> Vec<Stock> {
    let mut stocks: Vec<Stock> = Vec::new();
    for (place, index) in state_variables(model).into_iter().enumerate() {
        if stocks.iter().any(|stock| stock.places.contains(&place)) {
            continue;
        }
        let population = model.variables[index].population;
        let whole = model.class_of(Symbol::Variable(index)).and_then(|(family, _)| {
            let series = model.variables.len() + family.total?;
            let noun = Noun::series(model, series);
            Some(Stock { places: places_of(model, family)?, series, noun, who: Noun::family(family), population })
        });
        stocks.push(whole.unwrap_or_else(|| {
            let noun = Noun::variable(model, index);
            Stock { places: vec![place], series: index, who: noun.clone(), noun, population }
        }));
    }
    stocks
}

/// The stocks that are worth a curve, which a clock is not.
pub fn shown(model: &Model) -> Vec<Stock> {
    let shown = shown_variables(model);
    stocks(model)
        .into_iter()
        .filter(|stock| stock.series >= model.variables.len() || shown.contains(&stock.series))
        .collect()
}

/// The size of each stock.
pub fn sizes(model: &Model, state: &[f64]) -> Vec<f64> {
    stocks(model).iter().map(|stock| stock.size(state)).collect()
}

/// The variables that a series adds up, if it is a variable or a stock.
pub fn summed(model: &Model, series: usize) -> Vec<usize> {
    let family = series.checked_sub(model.variables.len()).and_then(|formula| model.totalled(Symbol::Formula(formula)));
    family.map_or(vec![series], |family| family.members.iter().filter_map(|&member| model.series_of(member)).collect())
}

/// The size of such a series at an equilibrium.
pub fn size_of(model: &Model, series: usize) -> impl Fn(&[f64]) -> f64 + use<> {
    let state = state_variables(model);
    let places: Vec<usize> = summed(model, series).iter().filter_map(|index| state.binary_search(index).ok()).collect();
    move |state| places.iter().map(|&place| state[place]).sum()
}

/// Who is at these places of the state: `fish` for a whole family, and `fish in 12 classes` for much of one.
pub fn named(model: &Model, places: &[usize]) -> Vec<Noun> {
    let state = state_variables(model);
    let mut nouns = Vec::new();
    for stock in stocks(model) {
        let chosen: Vec<usize> = stock.places.iter().copied().filter(|place| places.contains(place)).collect();
        if chosen.len() == stock.places.len() {
            nouns.push(stock.who);
        } else if chosen.len() > MOST_NAMED_CLASSES {
            let words = Some(format!("{} in {} classes", stock.who.bare(), chosen.len()));
            nouns.push(Noun { words, ..stock.who });
        } else {
            nouns.extend(chosen.into_iter().map(|place| Noun::variable(model, state[place])));
        }
    }
    nouns
}

/// `the prey`, `the birds`
pub fn each_named(model: &Model, places: &[usize]) -> Vec<String> {
    named(model, places).iter().map(Noun::the).collect()
}
