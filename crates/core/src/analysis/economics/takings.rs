//! When each `harvest` line's catch is taken: all the time, as a rate, or at once when an event fires.
//!
//! | The line's catch | Is counted |
//! | --- | --- |
//! | Reads a running total that events set | As all that is added to that total |
//! | Is part of what an event takes from the state, and of no rate | At each firing, from the state just before |
//! | Is part of neither, but its effort is in such an event and in no rate | Likewise |
//! | Is part of both, or of neither while its effort is in both | Not at all, since it reads two ways |
//! | Any other | As a rate |
//!
//! The cost of a harvest that is taken only in pulses is paid at each of them.

use crate::expression::{Input, Node};
use crate::language::{Assignment, Event, Harvest, Model, Symbol};

/// The catch, the revenue and the cost.
pub type Parts = [Node; 3];

pub struct Takings {
    /// For each unit of time, or each step.
    pub rates: Parts,
    /// Events, with what each of their firings brings.
    pub pulses: Vec<(usize, Parts)>,
}

/// How one line's catch is taken.
#[derive(Default)]
struct Catch {
    rate: Option<Node>,
    pulses: Vec<(usize, Node)>,
}

impl Takings {
    /// Those of the harvests with this effort, or of all. `None` if a line reads two ways.
    pub fn of(model: &mut Model, effort: Option<Symbol>) -> Option<Takings> {
        let zero = model.graph.constant(0.0);
        let mut takings = Takings { rates: [zero; 3], pulses: Vec::new() };
        for harvest in model.harvests.clone() {
            if effort.is_some_and(|effort| harvest.effort != effort) {
                continue;
            }
            let Catch { rate, pulses } = catch_of(model, &harvest)?;
            let effort = model.node(harvest.effort);
            let graph = &mut model.graph;
            let outlay = graph.mul(harvest.cost.node, effort);
            let mut add = |sums: &mut Parts, catch: Node, cost: Node| {
                let parts = [catch, graph.mul(harvest.price.node, catch), cost];
                *sums = [0, 1, 2].map(|k| graph.add(sums[k], parts[k]));
            };

            if let Some(rate) = rate {
                add(&mut takings.rates, rate, outlay);
            }
            for (event, catch) in pulses {
                let place = takings.pulses.iter().position(|pulse| pulse.0 == event).unwrap_or_else(|| {
                    takings.pulses.push((event, [zero; 3]));
                    takings.pulses.len() - 1
                });
                add(&mut takings.pulses[place].1, catch, if rate.is_some() { zero } else { outlay });
            }
        }
        Some(takings)
    }

    /// Adds a running total of the catch, of the revenue and of the cost, and gives their indices. A setup needs a start
    /// for each.
    pub fn add_totals(&self, model: &mut Model) -> [usize; 3] {
        [0, 1, 2].map(|part| {
            add_total(model, self.rates[part], self.pulses.iter().map(|(event, parts)| (*event, parts[part])))
        })
    }
}

/// Adds a running total that grows at a rate, and by so much at each firing of these events. Gives its index.
pub fn add_total(model: &mut Model, rate: Node, pulses: impl IntoIterator<Item = (usize, Node)>) -> usize {
    let total = model.variables.len();
    model.add_total(rate);
    let so_far = model.graph.input(Input::State(total));
    for (event, amount) in pulses {
        let value = Model::unwritten(model.graph.add(so_far, amount));
        model.events[event].assignments.push(Assignment { variable: total, value });
    }
    total
}

fn catch_of(model: &mut Model, harvest: &Harvest) -> Option<Catch> {
    let catch = harvest.catch.node;
    let as_a_rate = Some(Catch { rate: Some(catch), pulses: Vec::new() });
    if model.events.is_empty() {
        return as_a_rate;
    }

    let variable = |input: Input| if let Input::State(i) = input { Some(i) } else { None };
    let read: Vec<usize> = model.graph.inputs(&[catch]).into_iter().filter_map(variable).collect();
    let is_kept_by = |event: &Event, i: usize| event.assignments.iter().any(|set| set.variable == i);
    let is_a_tally = |&i: &usize| model.is_a_total(i) && model.events.iter().any(|event| is_kept_by(event, i));
    if read.iter().any(is_a_tally) {
        return added_to_totals(model, catch, &read);
    }

    let effort = model.node(harvest.effort);
    let graph = &model.graph;
    let is_a_stock = |i: usize| !model.variables[i].running_total && !model.variables[i].holds_still;
    let stocks = (0..model.variables.len()).filter(|&i| is_a_stock(i));
    let in_rates = graph.reachable(&stocks.map(|i| model.variables[i].rate.node).collect::<Vec<Node>>());
    // The stocks that an event changes by a formula that holds this one.
    let changed = |event: &Event, node: Node| -> Vec<usize> {
        let holds = |set: &&Assignment| is_a_stock(set.variable) && graph.reachable(&[set.value.node]).contains(&node);
        event.assignments.iter().filter(holds).map(|set| set.variable).collect()
    };

    let mut is_in_both = false;
    for node in [catch, effort] {
        let mut takers: Vec<(usize, Vec<usize>)> =
            model.events.iter().map(|event| changed(event, node)).enumerate().collect();
        takers.retain(|(_, stocks)| !stocks.is_empty());
        // One effort may fish several stocks, each by an event of its own.
        let is_own = |(_, stocks): &(usize, Vec<usize>)| stocks.iter().any(|i| read.contains(i));
        if takers.iter().any(is_own) {
            takers.retain(is_own);
        }

        match (in_rates.contains(&node), takers.first()) {
            (true, None) => return as_a_rate,
            (false, Some((_, first))) if takers.iter().all(|(_, stocks)| stocks == first) => {
                return Some(Catch { rate: None, pulses: takers.iter().map(|&(event, _)| (event, catch)).collect() });
            }
            (_, taker) => is_in_both |= taker.is_some(),
        }
    }
    as_a_rate.filter(|_| !is_in_both)
}

/// The catch as what is added to the totals that it reads, which it has to be a plain sum of. An event that sets a total
/// afresh adds its new value, so one that clears it adds nothing.
fn added_to_totals(model: &mut Model, catch: Node, totals: &[usize]) -> Option<Catch> {
    if !totals.iter().all(|&i| model.is_a_total(i)) {
        return None;
    }
    let Model { graph, variables, events, is_stepped, .. } = model;
    let zero = graph.constant(0.0);
    let mut taken = Catch::default();

    for &total in totals {
        let own = Input::State(total);
        let weight = graph.derivatives(&[catch], own)[0];
        if graph.varies(weight).at_all() {
            return None;
        }
        let mut added = |value: Node| {
            let amount = graph.substitute(&[value], |_, input| (input == own).then_some(zero))[0];
            (amount != zero).then(|| graph.mul(weight, amount))
        };

        let flows = *is_stepped || !variables[total].holds_still;
        let rate = added(variables[total].rate.node).filter(|_| flows);
        for (index, event) in events.iter().enumerate() {
            let sets = event.assignments.iter().filter(|set| set.variable == total);
            taken.pulses.extend(sets.filter_map(|set| Some((index, added(set.value.node)?))));
        }
        taken.rate = [taken.rate, rate].into_iter().flatten().reduce(|a, b| graph.add(a, b));
    }

    // An event that adds to several of the totals is paid for once.
    let mut pulses: Vec<(usize, Node)> = Vec::new();
    for (event, amount) in taken.pulses {
        match pulses.iter_mut().find(|pulse| pulse.0 == event) {
            Some((_, sum)) => *sum = graph.add(*sum, amount),
            None => pulses.push((event, amount)),
        }
    }
    Some(Catch { rate: taken.rate, pulses })
}
