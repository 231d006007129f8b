//! Turns syntax into graph nodes, writing out formulas, functions and delays.

use super::builtins::Builtin;
use super::error::{Error, ErrorKind, Position};
use super::model::{Delay, Lag, Quantity};
use super::order::Item;
use super::statement::Draft;
use super::syntax::{Expr, Located, Part, Relation};
use super::{MAX_NESTING, MAX_OPERATIONS, Symbol};
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use std::collections::HashMap;

pub struct Lowering<'a> {
    draft: &'a Draft,
    pub graph: Graph,
    pub lags: Vec<Lag>,
    pub delays: Vec<Delay>,
    /// The definitions lowered so far. They are taken in order, so one that is needed is always here.
    defined: HashMap<Item, Node>,
    calls: HashMap<(usize, Vec<Node>), Node>,
    lag_indices: HashMap<(usize, Node), usize>,
    position: Position,
    depth: usize,
    work: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(draft: &'a Draft, order: &[Item]) -> Result<Self, Error> {
        let mut lowering = Lowering {
            draft,
            graph: Graph::default(),
            lags: Vec::new(),
            delays: Vec::new(),
            defined: HashMap::new(),
            calls: HashMap::new(),
            lag_indices: HashMap::new(),
            position: Position::START,
            depth: 0,
            work: 0,
        };
        for &item in order.iter().filter(|item| !matches!(item, Item::Function(_))) {
            let node = lowering.node(&draft.definition(item).expr, draft.definition(item).position)?;
            lowering.defined.insert(item, node);
        }
        Ok(lowering)
    }

    pub fn defined(&self, item: Item) -> Quantity {
        let Located { expr, position } = self.draft.definition(item).clone();
        Quantity { expr, node: self.defined[&item], position }
    }

    pub fn term(&mut self, written: &Located) -> Result<Quantity, Error> {
        Ok(Quantity {
            expr: written.expr.clone(),
            node: self.node(&written.expr, written.position)?,
            position: written.position,
        })
    }

    pub fn node(&mut self, expr: &Expr, position: Position) -> Result<Node, Error> {
        self.position = position;
        self.lower(expr, &[])
    }

    fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.work += work;
        if self.work.max(self.graph.size()) > MAX_OPERATIONS {
            Err(ErrorKind::TooLarge.at(self.position))
        } else {
            Ok(())
        }
    }

    fn lower(&mut self, expr: &Expr, arguments: &[Node]) -> Result<Node, Error> {
        self.spend(1)?;
        // The parser limits each line, where one bracket can make five levels; calls could stack lines without end.
        if self.depth > 6 * MAX_NESTING {
            return Err(ErrorKind::TooDeep.at(self.position));
        }
        self.depth += 1;
        let node = match expr {
            Expr::Number(value) => self.graph.constant(*value),
            Expr::Pi => self.graph.constant(std::f64::consts::PI),
            Expr::Time => self.graph.input(Input::Time),
            Expr::Symbol(symbol) => self.symbol(*symbol),
            Expr::Argument(index, _) => arguments[*index],
            Expr::Initial(index) => self.graph.input(Input::Initial(*index)),
            Expr::Rate(index) => self.rate(*index),
            Expr::Past(symbol, when, position) => self.past(*symbol, when, *position, arguments)?,
            Expr::Builtin(builtin, items) => {
                let nodes = self.each(items, arguments)?;
                self.builtin(*builtin, &nodes)
            }
            Expr::Call(function, items) => self.call(*function, items, arguments)?,
            Expr::Sum(terms) => self.fold(terms.iter(), 0.0, [Binary::Add, Binary::Sub], arguments)?,
            Expr::Product(factors) => self.fold(factors.iter(), 1.0, [Binary::Mul, Binary::Div], arguments)?,
            Expr::Power(base, exponent) => {
                let (base, exponent) = (self.lower(base, arguments)?, self.lower(exponent, arguments)?);
                self.graph.binary(Binary::Pow, base, exponent)
            }
            Expr::Comparison(sides, relations) => {
                let sides = self.each(sides, arguments)?;
                let always = self.graph.constant(1.0);
                sides.windows(2).zip(relations).fold(always, |all, (pair, relation)| {
                    let link = self.compare(*relation, pair[0], pair[1]);
                    self.graph.mul(all, link)
                })
            }
        };
        self.depth -= 1;
        Ok(node)
    }

    fn each(&mut self, items: &[Expr], arguments: &[Node]) -> Result<Vec<Node>, Error> {
        items.iter().map(|item| self.lower(item, arguments)).collect()
    }

    fn fold<'p>(
        &mut self,
        parts: impl Iterator<Item = &'p Part>,
        unit: f64,
        ops: [Binary; 2],
        arguments: &[Node],
    ) -> Result<Node, Error> {
        let mut whole = self.graph.constant(unit);
        for part in parts {
            let node = self.lower(&part.expr, arguments)?;
            whole = self.graph.binary(ops[usize::from(part.inverse)], whole, node);
        }
        Ok(whole)
    }

    fn symbol(&mut self, symbol: Symbol) -> Node {
        match symbol {
            Symbol::Variable(index) => self.graph.input(Input::State(index)),
            Symbol::Parameter(index) => self.graph.input(Input::Parameter(index)),
            Symbol::Formula(index) => self.defined[&Item::Formula(index)],
        }
    }

    fn rate(&mut self, variable: usize) -> Node {
        let (size, rate) = (self.graph.input(Input::State(variable)), self.defined[&Item::Rate(variable)]);
        if self.draft.populations.contains(&variable) { self.graph.binary(Binary::Hold, size, rate) } else { rate }
    }

    fn call(&mut self, function: usize, items: &[Expr], arguments: &[Node]) -> Result<Node, Error> {
        let call = (function, self.each(items, arguments)?);
        if let Some(&node) = self.calls.get(&call) {
            return Ok(node);
        }
        let node = self.lower(&self.draft.functions[function].body.expr, &call.1)?;
        self.calls.insert(call, node);
        Ok(node)
    }

    fn compare(&mut self, relation: Relation, a: Node, b: Node) -> Node {
        let graph = &mut self.graph;
        match relation {
            Relation::Less => graph.binary(Binary::Less, a, b),
            Relation::LessEq => graph.binary(Binary::LessEq, a, b),
            Relation::Greater => graph.binary(Binary::Less, b, a),
            Relation::GreaterEq => graph.binary(Binary::LessEq, b, a),
            Relation::Equal => graph.binary(Binary::Equal, a, b),
            Relation::NotEqual => {
                let (one, equal) = (graph.constant(1.0), graph.binary(Binary::Equal, a, b));
                graph.sub(one, equal)
            }
        }
    }

    fn builtin(&mut self, builtin: Builtin, nodes: &[Node]) -> Node {
        let (graph, a) = (&mut self.graph, nodes[0]);
        match builtin {
            Builtin::Unary(op) => graph.unary(op, a),
            Builtin::Reciprocal(op) => {
                let (one, value) = (graph.constant(1.0), graph.unary(op, a));
                graph.div(one, value)
            }
            Builtin::Mod => {
                let ratio = graph.div(a, nodes[1]);
                let turns = graph.unary(Unary::Floor, ratio);
                let whole = graph.mul(nodes[1], turns);
                graph.sub(a, whole)
            }
            Builtin::Min => nodes[1..].iter().fold(a, |least, &b| graph.binary(Binary::Min, least, b)),
            Builtin::Max => nodes[1..].iter().fold(a, |most, &b| graph.binary(Binary::Max, most, b)),
            Builtin::If if matches!(graph.op(a), Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, ..)) => {
                graph.select(a, nodes[1], nodes[2])
            }
            // Any other test becomes a comparison, so that the solver sees where it switches.
            Builtin::If => {
                let zero = graph.constant(0.0);
                let fails = graph.binary(Binary::Equal, a, zero);
                graph.select(fails, nodes[2], nodes[1])
            }
        }
    }

    fn past(&mut self, symbol: Symbol, when: &Expr, position: Position, arguments: &[Node]) -> Result<Node, Error> {
        let alone = [Part { inverse: false, expr: when.clone() }];
        let terms = if let Expr::Sum(terms) = when { terms.as_slice() } else { &alone };
        let is_now = |term: &&Part| !term.inverse && term.expr.is_time();
        let now = self.fold(terms.iter().filter(is_now), 0.0, [Binary::Add, Binary::Sub], arguments)?;
        let length =
            self.fold(terms.iter().filter(|term| !is_now(term)), 0.0, [Binary::Sub, Binary::Add], arguments)?;
        if self.graph.op(now) != Op::Input(Input::Time) || self.graph.varies(length).at_all() {
            return Err(ErrorKind::VaryingDelay.at(position));
        }
        let value = self.symbol(symbol);
        // A constant has no past, so this is far likelier to be a product than a delay.
        if let (Symbol::Formula(index), false) = (symbol, self.graph.varies(value).at_all() || when.is_time()) {
            return Err(ErrorKind::DelayedConstant(self.draft.formulas[index].name.spelling.clone()).at(position));
        }
        self.delays.push(Delay { length, position });
        self.spend(self.graph.reachable(&[value]).len())?;
        let (lags, indices) = (&mut self.lags, &mut self.lag_indices);
        let shifted = self.graph.substitute(&[value], |graph, input| {
            let (variable, delay) = match input {
                Input::Time => return Some(graph.sub(now, length)),
                Input::State(variable) => (variable, length),
                Input::Lag(index) => (lags[index].variable, graph.add(lags[index].delay, length)),
                _ => return None,
            };
            if graph.value(delay) == Some(0.0) {
                return None;
            }
            let index = *indices.entry((variable, delay)).or_insert_with(|| {
                lags.push(Lag { variable, delay });
                lags.len() - 1
            });
            Some(graph.input(Input::Lag(index)))
        });
        Ok(shifted[0])
    }
}
