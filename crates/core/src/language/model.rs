//! A checked model: what the compiler gives, and what the solvers, the analyses and the page all start from.
//!
//! Its quantities are nodes of one expression graph. It holds the values that the text gives, and a `Setup` holds those
//! of a particular run, so moving a slider compiles nothing.

use super::error::Position;
use super::events::Event;
use super::name::Name;
use super::noise::Source;
use super::rules::Rule;
use super::syntax::{Expr, Function, Part, Symbol};
use crate::expression::{Graph, Input, Node, Op};
use std::sync::Arc;

/// An expression as written, for showing, and as a node, for computing.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub expr: Expr,
    pub node: Node,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub description: String,
    /// The right-hand side of its equation. In a model that steps, that is its next value.
    pub rate: Quantity,
    pub initial: Quantity,
    /// The comment on the `x(0)` line.
    pub initial_note: String,
    /// The ends of the slider for its starting value.
    pub range: Option<[f64; 2]>,
    /// Its value before the start, for a delay to read. Without one, that is the starting value.
    pub history: Option<Quantity>,
    /// It stops at zero, and never goes below.
    pub population: bool,
    /// It is no part of the state that can come to rest. Either no equation reads it, and it only adds something up, or
    /// it ends fixed, as `last_event` explains.
    pub running_total: bool,
    /// It has no equation in the text: only events change it.
    pub holds_still: bool,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub description: String,
    pub value: f64,
    /// The ends of its slider.
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub name: Name,
    pub description: String,
    pub value: Quantity,
}

/// The quantities that share a name and differ by class, as `N[a]` do. No solver or analysis needs to know of it.
#[derive(Clone, Debug)]
pub struct Family {
    pub name: Name,
    pub index: Name,
    pub index_description: String,
    pub description: String,
    /// The class of the first member. The others count up from it.
    pub first: usize,
    pub members: Vec<Symbol>,
    /// The formula that adds them up, if they change during a run.
    pub total: Option<usize>,
}

impl Family {
    pub fn has_variables(&self) -> bool {
        self.members.iter().any(|member| matches!(member, Symbol::Variable(_)))
    }
}

/// A variable's value some time ago.
#[derive(Clone, Debug)]
pub struct Lag {
    pub variable: usize,
    /// It may read the time, the state and the lags before this one.
    pub delay: Node,
}

/// A constant delay as it was written, which has to be checked once the parameters are known.
#[derive(Clone, Debug)]
pub struct Delay {
    pub length: Node,
    pub position: Position,
}

/// The inputs that `roots` read, directly or through the lengths of these lags.
pub(super) fn inputs_with_delays(graph: &Graph, lags: &[Lag], roots: &[Node]) -> Vec<Input> {
    let mut roots = roots.to_vec();
    let mut inputs = graph.inputs(&roots);
    loop {
        let length = |input: &Input| if let Input::Lag(lag) = *input { Some(lags[lag].delay) } else { None };
        roots.extend(inputs.iter().filter_map(length));
        let wider = graph.inputs(&roots);
        if wider.len() == inputs.len() {
            return inputs;
        }
        inputs = wider;
    }
}

#[derive(Clone, Debug)]
pub struct Harvest {
    pub description: String,
    pub catch: Quantity,
    pub effort: Symbol,
    /// For each unit of catch.
    pub price: Quantity,
    /// For each unit of effort.
    pub cost: Quantity,
}

#[derive(Clone, Debug)]
pub struct Assumption {
    pub description: String,
    pub test: Quantity,
    /// The quantities compared, from left to right.
    pub sides: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Model {
    /// Time moves in steps of 1, and the equations give each variable's next value.
    pub is_stepped: bool,
    pub graph: Graph,
    pub variables: Vec<Variable>,
    pub parameters: Vec<Parameter>,
    pub formulas: Vec<Formula>,
    pub functions: Vec<Function>,
    pub families: Vec<Family>,
    pub lags: Vec<Lag>,
    pub delays: Vec<Delay>,
    pub harvests: Vec<Harvest>,
    pub assumptions: Vec<Assumption>,
    /// Those at one moment fire in this order.
    pub events: Vec<Event>,
    pub sources: Vec<Source>,
    pub rules: Vec<Rule>,
    /// Under a rule, the parameters that it sets. The last variables are read in their place.
    pub decided: Vec<usize>,
    /// The same model reading those sources, if this one has them at 0.
    pub(super) noisy: Option<Arc<Model>>,
    /// The start and the end.
    pub time: [f64; 2],
    /// The variables, in an order in which each starting value needs only those before it.
    pub(super) initial_order: Vec<usize>,
    /// The variables that hold still, and that `at` events leave at a formula of the parameters.
    pub(super) ends_fixed: Vec<usize>,
}

impl Model {
    /// The variables, then the formulas: all that a run reports.
    pub fn series(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.variables.len()).map(Symbol::Variable).chain((0..self.formulas.len()).map(Symbol::Formula))
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        self.series().chain((0..self.parameters.len()).map(Symbol::Parameter))
    }

    /// The symbol with this name, in any of its spellings.
    pub fn find(&self, spelling: &str) -> Option<Symbol> {
        let key = Name::new(spelling).key;
        self.symbols().find(|&symbol| self.name(symbol).key == key)
    }

    /// The parameter that has a formula's name and sets it, as `r = 1/3` has. Any other symbol is itself.
    pub fn settable(&self, symbol: Symbol) -> Symbol {
        let Symbol::Formula(index) = symbol else { return symbol };
        match self.formulas[index].value.expr {
            Expr::Symbol(parameter) if self.name(parameter) == self.name(symbol) => parameter,
            _ => symbol,
        }
    }

    /// The place among [`Model::series`] of a variable or formula.
    pub fn series_of(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Variable(index) => Some(index),
            Symbol::Formula(index) => Some(self.variables.len() + index),
            Symbol::Parameter(_) => None,
        }
    }

    /// Whether a run's plot shows a series unless it is hidden: each variable, but for a family their total.
    pub fn is_shown_at_first(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Variable(_) => self.class_of(symbol).is_none(),
            _ => self.totalled(symbol).is_some_and(Family::has_variables),
        }
    }

    /// The family that has this member, and the member's class.
    pub fn class_of(&self, symbol: Symbol) -> Option<(&Family, usize)> {
        self.families.iter().find_map(|family| {
            let is_it = |&member: &Symbol| member == symbol || self.settable(member) == symbol;
            Some((family, family.first + family.members.iter().position(is_it)?))
        })
    }

    /// The family whose total this is.
    pub fn totalled(&self, symbol: Symbol) -> Option<&Family> {
        self.families.iter().find(|family| family.total.map(Symbol::Formula) == Some(symbol))
    }

    /// Whether a formula is shown as an equation, which one that only repeats a parameter or totals a family is not.
    pub fn is_written(&self, symbol: Symbol) -> bool {
        self.settable(symbol) == symbol && self.totalled(symbol).is_none()
    }

    pub fn written_formulas(&self) -> impl Iterator<Item = &Formula> {
        let is_written = |&index: &usize| self.is_written(Symbol::Formula(index));
        (0..self.formulas.len()).filter(is_written).map(|index| &self.formulas[index])
    }

    pub fn name(&self, symbol: Symbol) -> &Name {
        self.name_and_description(symbol).0
    }

    pub fn description(&self, symbol: Symbol) -> &str {
        self.name_and_description(symbol).1
    }

    fn name_and_description(&self, symbol: Symbol) -> (&Name, &str) {
        match symbol {
            Symbol::Variable(i) => (&self.variables[i].name, &self.variables[i].description),
            Symbol::Formula(i) => (&self.formulas[i].name, &self.formulas[i].description),
            Symbol::Parameter(i) => (&self.parameters[i].name, &self.parameters[i].description),
        }
    }

    /// The rent as it would be written: price × catch − cost × effort, summed over the harvests.
    pub fn rent(&self) -> Expr {
        let mut terms = Vec::new();
        let mut add = |inverse: bool, per_unit: &Expr, amount: Expr| {
            if *per_unit == Expr::Number(0.0) {
                return;
            }
            let factors = [per_unit.clone(), amount].into_iter().filter(|factor| *factor != Expr::Number(1.0));
            let expr = Expr::Product(factors.map(|expr| Part { inverse: false, expr }).collect());
            terms.push(Part { inverse, expr });
        };

        for harvest in &self.harvests {
            add(false, &harvest.price.expr, harvest.catch.expr.clone());
            add(true, &harvest.cost.expr, Expr::Symbol(harvest.effort));
        }
        Expr::Sum(terms)
    }

    pub fn rates(&self) -> Vec<Node> {
        self.variables.iter().map(|variable| variable.rate.node).collect()
    }

    /// Whether a lag's length changes during a run.
    pub fn lag_varies(&self, lag: usize) -> bool {
        self.graph.varies(self.lags[lag].delay).at_all()
    }

    /// The inputs that `roots` read, directly or through the length of a delay.
    pub fn inputs_with_delays(&self, roots: &[Node]) -> Vec<Input> {
        inputs_with_delays(&self.graph, &self.lags, roots)
    }
}

/// Analyses extend a copy of a model with quantities of their own. These have no text, and are never shown as equations.
impl Model {
    pub fn unwritten(node: Node) -> Quantity {
        Quantity { expr: Expr::Number(0.0), node, position: Position::START }
    }

    pub fn node(&mut self, symbol: Symbol) -> Node {
        match symbol {
            Symbol::Variable(i) => self.graph.input(Input::State(i)),
            Symbol::Formula(i) => self.formulas[i].value.node,
            Symbol::Parameter(i) => self.graph.input(Input::Parameter(i)),
        }
    }

    pub fn add_formula(&mut self, name: &str, node: Node) {
        self.formulas.push(Formula {
            name: Name::new(name),
            description: String::new(),
            value: Model::unwritten(node),
        });
    }

    /// A running total that grows by this much in each unit of time, or in each step.
    pub fn add_total(&mut self, mut rate: Node) {
        if self.is_stepped {
            let so_far = self.graph.input(Input::State(self.variables.len()));
            rate = self.graph.add(so_far, rate);
        }
        let total = Variable {
            rate: Model::unwritten(rate),
            history: None,
            population: false,
            running_total: true,
            holds_still: false,
            ..self.variables[0].clone()
        };
        self.variables.push(total);
    }

    /// Replaces inputs in the rates, the formulas, the harvests, the events and the lengths of the lags.
    pub fn substitute(&mut self, mut rule: impl FnMut(&mut Graph, Input) -> Option<Node>) {
        self.rewrite(&mut |graph, op| if let Op::Input(input) = op { rule(graph, input) } else { None });
    }

    /// The same for any operation, as in [`Graph::rewrite`]. Gives the new nodes.
    pub fn rewrite(&mut self, rule: &mut dyn FnMut(&mut Graph, Op) -> Option<Node>) -> Vec<Node> {
        let rates = self.variables.iter_mut().map(|variable| &mut variable.rate.node);
        let formulas = self.formulas.iter_mut().map(|formula| &mut formula.value.node);
        let harvests = self.harvests.iter_mut().flat_map(|h| [&mut h.catch.node, &mut h.price.node, &mut h.cost.node]);
        let lengths = self.lags.iter_mut().map(|lag| &mut lag.delay);
        let mut nodes: Vec<&mut Node> = rates.chain(formulas).chain(harvests).chain(lengths).collect();
        nodes.extend(self.events.iter_mut().flat_map(Event::nodes_mut));

        let old: Vec<Node> = nodes.iter().map(|node| **node).collect();
        let rewritten = self.graph.rewrite(&old, rule);
        for (node, &new) in nodes.into_iter().zip(&rewritten) {
            *node = new;
        }
        rewritten
    }
}
