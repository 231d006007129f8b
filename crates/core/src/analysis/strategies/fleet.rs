//! The fleet that a manager steers: its effort, the stock that it fishes, and its catch in a year.

use crate::analysis::economics::takings::Takings;
use crate::expression::{Input, Node};
use crate::language::{Model, Symbol, Trigger};

/// A catch from more variables than this is from classes, whose stock is a formula that adds them up.
const MOST_SEPARATE_STOCKS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fleet {
    /// Its effort, among the parameters.
    pub effort: usize,
    pub stock: Symbol,
    /// The largest effort that it has.
    pub most: f64,
}

/// Why no effort can be set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unmanaged {
    NoHarvest,
    /// The effort is this variable or formula.
    NoParameter(Symbol),
}

/// The catch in a year of the harvests with this effort, or of all, if the state stayed as it is. There is none if it
/// cannot be told when they are taken.
pub(super) fn yearly_catch(model: &mut Model, effort: Option<Symbol>) -> Option<Node> {
    let takings = Takings::of(model, effort)?;
    let [mut catch, ..] = takings.rates;
    for (event, [pulse, ..]) in takings.pulses {
        let Trigger::Every { period, .. } = &model.events[event].trigger else { return None };
        let rate = model.graph.div(pulse, period.node);
        catch = model.graph.add(catch, rate);
    }
    Some(catch)
}

/// The variables that these read, now or in the past.
pub(super) fn variables_read(model: &Model, nodes: &[Node]) -> Vec<usize> {
    let inputs = model.graph.inputs(nodes);
    let reads = |variable: usize, input: Input| match input {
        Input::Lag(lag) => model.lags[lag].variable == variable,
        _ => input == Input::State(variable),
    };
    (0..model.variables.len()).filter(|&variable| inputs.iter().any(|&input| reads(variable, input))).collect()
}

/// What the harvests with this effort are taken from: the first variable that their catch reads, or failing that the first
/// that the effort changes.
pub fn stock_of(model: &Model, effort: Symbol) -> Symbol {
    let mut model = model.clone();
    let catch = yearly_catch(&mut model, Some(effort));
    let effort_node = model.node(effort);
    let reads_effort = |node: Node| model.graph.reachable(&[node]).contains(&effort_node);
    let is_a_stock = |&i: &usize| {
        let variable = &model.variables[i];
        !variable.holds_still && (variable.population || !variable.running_total) && Symbol::Variable(i) != effort
    };

    let fished: Vec<usize> = variables_read(&model, catch.as_slice()).into_iter().filter(is_a_stock).collect();
    if fished.len() > MOST_SEPARATE_STOCKS {
        let is_their_sum = |&k: &usize| {
            let node = model.formulas[k].value.node;
            let mut graph = model.graph.clone();
            let mut is_weighted = |&i: &usize| {
                let weight = graph.derivatives(&[node], Input::State(i))[0];
                !graph.varies(weight).state
            };
            !reads_effort(node)
                && fished.iter().all(&mut is_weighted)
                && fished.iter().all(|i| variables_read(&model, &[node]).contains(i))
        };
        if let Some(formula) = (0..model.formulas.len()).find(is_their_sum) {
            return Symbol::Formula(formula);
        }
    }

    let is_changed = |&i: &usize| {
        let mut sets = model.events.iter().flat_map(|event| &event.assignments);
        reads_effort(model.variables[i].rate.node) || sets.any(|set| set.variable == i && reads_effort(set.value.node))
    };
    let changed = (0..model.variables.len()).filter(is_a_stock).find(is_changed);
    Symbol::Variable(fished.first().copied().or(changed).unwrap_or(0))
}
