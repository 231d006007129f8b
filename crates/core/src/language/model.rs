//! A checked model.

use super::Name;
use super::error::Position;
use super::syntax::{Expr, Function, Part};
use crate::expression::{Graph, Input, Node};

/// Something with a name and a value, by its position in the model's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Variable(usize),
    Formula(usize),
    Parameter(usize),
}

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
    pub rate: Quantity,
    pub initial: Quantity,
    /// The comment on the `x(0)` line.
    pub initial_note: String,
    pub range: Option<[f64; 2]>,
    pub history: Option<Quantity>,
    pub population: bool,
    /// No equation reads it: it only adds something up.
    pub running_total: bool,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub description: String,
    pub value: f64,
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub name: Name,
    pub description: String,
    pub value: Quantity,
}

/// A variable's value some constant time ago.
#[derive(Clone, Debug)]
pub struct Lag {
    pub variable: usize,
    pub delay: Node,
}

/// A delay as it was written, which has to be checked once the parameters are known.
#[derive(Clone, Debug)]
pub struct Delay {
    pub length: Node,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub struct Harvest {
    pub description: String,
    pub catch: Quantity,
    pub effort: Symbol,
    pub price: Quantity,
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
    pub graph: Graph,
    pub variables: Vec<Variable>,
    pub parameters: Vec<Parameter>,
    pub formulas: Vec<Formula>,
    pub functions: Vec<Function>,
    pub lags: Vec<Lag>,
    pub delays: Vec<Delay>,
    pub harvests: Vec<Harvest>,
    pub assumptions: Vec<Assumption>,
    pub time: [f64; 2],
    /// The variables, in an order in which each starting value needs only those before it.
    pub(super) initial_order: Vec<usize>,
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

    pub fn name(&self, symbol: Symbol) -> &Name {
        self.about(symbol).0
    }

    pub fn description(&self, symbol: Symbol) -> &str {
        self.about(symbol).1
    }

    fn about(&self, symbol: Symbol) -> (&Name, &str) {
        match symbol {
            Symbol::Variable(i) => (&self.variables[i].name, &self.variables[i].description),
            Symbol::Formula(i) => (&self.formulas[i].name, &self.formulas[i].description),
            Symbol::Parameter(i) => (&self.parameters[i].name, &self.parameters[i].description),
        }
    }

    /// The rent as it would be written: price × catch − cost × effort, summed over the harvests.
    pub fn rent(&self) -> Expr {
        let term = |inverse: bool, unit: &Expr, amount: Expr| {
            let factors = [unit.clone(), amount].into_iter().filter(|factor| *factor != Expr::Number(1.0));
            let expr = Expr::Product(factors.map(|expr| Part { inverse: false, expr }).collect());
            (*unit != Expr::Number(0.0)).then_some(Part { inverse, expr })
        };
        let terms = |h: &Harvest| {
            [term(false, &h.price.expr, h.catch.expr.clone()), term(true, &h.cost.expr, Expr::Symbol(h.effort))]
        };
        Expr::Sum(self.harvests.iter().flat_map(terms).flatten().collect())
    }

    pub fn rates(&self) -> Vec<Node> {
        self.variables.iter().map(|variable| variable.rate.node).collect()
    }
}

/// Analyses extend a copy of a model with quantities of their own. These have no text, and are never shown as equations.
impl Model {
    fn unwritten(node: Node) -> Quantity {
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

    /// A running total with this rate.
    pub fn add_total(&mut self, rate: Node) {
        let total = Variable {
            rate: Model::unwritten(rate),
            history: None,
            population: false,
            running_total: true,
            ..self.variables[0].clone()
        };
        self.variables.push(total);
    }

    /// Replaces inputs in the rates, the formulas and the harvests.
    pub fn substitute(&mut self, rule: impl FnMut(&mut Graph, Input) -> Option<Node>) {
        let mut terms: Vec<&mut Quantity> = self.variables.iter_mut().map(|variable| &mut variable.rate).collect();
        terms.extend(self.formulas.iter_mut().map(|formula| &mut formula.value));
        terms.extend(
            self.harvests.iter_mut().flat_map(|harvest| [&mut harvest.catch, &mut harvest.price, &mut harvest.cost]),
        );
        let nodes = self.graph.substitute(&terms.iter().map(|term| term.node).collect::<Vec<_>>(), rule);
        terms.into_iter().zip(nodes).for_each(|(term, node)| term.node = node);
    }
}
