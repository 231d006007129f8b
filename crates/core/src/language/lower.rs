//! Lowers syntax to nodes of the expression graph.
//!
//! The graph knows only arithmetic on inputs. So a formula becomes its node, a call becomes the function's body with
//! the arguments put in, and a delayed formula becomes the same formula of delayed variables, each of which is a
//! [`Lag`].

use super::builtins::Builtin;
use super::error::{Error, ErrorKind, Position};
use super::limits::{MAX_NESTING, MAX_OPERATIONS};
use super::model::{Delay, Lag, Quantity, inputs_with_delays};
use super::order::item_map;
use super::statements::Statements;
use super::syntax::{Expr, Item, ItemMap, Located, Part, Relation, Symbol};
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use std::collections::HashMap;

/// The deepest recursion. One bracket can make five levels of syntax, so any single line that the parser takes is
/// within this, but calls could stack lines without end.
const MAX_DEPTH: usize = 6 * MAX_NESTING;

/// How the parts of a sum or a product are combined.
struct Combination {
    identity: f64,
    direct: Binary,
    inverse: Binary,
}

const SUM: Combination = Combination { identity: 0.0, direct: Binary::Add, inverse: Binary::Sub };
const NEGATED_SUM: Combination = Combination { identity: 0.0, direct: Binary::Sub, inverse: Binary::Add };
const PRODUCT: Combination = Combination { identity: 1.0, direct: Binary::Mul, inverse: Binary::Div };

/// Nodes that are already made, by an index and the nodes that they were made from. The two caches share this type,
/// since each type of hash table adds kilobytes to the page.
type Cache = HashMap<(usize, Vec<Node>), Node>;

pub struct Lowering<'a> {
    statements: &'a Statements,
    pub graph: Graph,
    pub lags: Vec<Lag>,
    pub delays: Vec<Delay>,
    /// The definitions lowered so far. They are taken in order, so one that is needed is always here.
    defined: ItemMap<Option<Node>>,
    /// By function and arguments.
    calls: Cache,
    /// By variable and delay.
    lag_inputs: Cache,
    /// Where an error is reported: the start of the line at hand.
    position: Position,
    depth: usize,
    operations: usize,
}

impl<'a> Lowering<'a> {
    /// Lowers every rate, starting value and formula. A function is lowered where it is called.
    pub fn new(statements: &'a Statements, order: &[Item]) -> Result<Self, Error> {
        let mut lowering = Lowering {
            statements,
            graph: Graph::default(),
            lags: Vec::new(),
            delays: Vec::new(),
            defined: item_map(statements, None),
            calls: HashMap::new(),
            lag_inputs: HashMap::new(),
            position: Position::START,
            depth: 0,
            operations: 0,
        };
        for &item in order.iter().filter(|item| !matches!(item, Item::Function(_))) {
            let Located { expr, position } = statements.definition(item);
            lowering.defined[item] = Some(lowering.node(expr, *position)?);
        }
        Ok(lowering)
    }

    pub fn defined(&self, item: Item) -> Quantity {
        let Located { expr, position } = self.statements.definition(item).clone();
        Quantity { expr, node: self.node_of(item), position }
    }

    fn node_of(&self, item: Item) -> Node {
        self.defined[item].expect("a definition is lowered before any that uses it")
    }

    pub fn quantity(&mut self, located: &Located) -> Result<Quantity, Error> {
        Ok(Quantity {
            expr: located.expr.clone(),
            node: self.node(&located.expr, located.position)?,
            position: located.position,
        })
    }

    pub fn node(&mut self, expr: &Expr, position: Position) -> Result<Node, Error> {
        self.position = position;
        self.lower(expr, &[])
    }

    /// The quantities that a test compares, from left to right.
    pub fn sides(&mut self, test: &Located) -> Result<Vec<Node>, Error> {
        let Expr::Comparison(compared, _) = &test.expr else { return Ok(Vec::new()) };
        self.position = test.position;
        self.lower_all(compared, &[])
    }

    fn count_operations(&mut self, operations: usize) -> Result<(), Error> {
        self.operations += operations;
        if self.operations.max(self.graph.size()) > MAX_OPERATIONS {
            Err(ErrorKind::TooLarge.at(self.position))
        } else {
            Ok(())
        }
    }

    fn lower(&mut self, expr: &Expr, arguments: &[Node]) -> Result<Node, Error> {
        self.count_operations(1)?;
        if self.depth > MAX_DEPTH {
            return Err(ErrorKind::TooDeep.at(self.position));
        }
        self.depth += 1;
        let node = match expr {
            Expr::Number(value) => self.graph.constant(*value),
            Expr::Pi => self.graph.constant(std::f64::consts::PI),
            Expr::Time => self.graph.input(Input::Time),
            Expr::Symbol(symbol) => self.symbol(*symbol),
            Expr::Noise(index) => self.graph.input(Input::Noise(*index)),
            Expr::Argument(index, _) => arguments[*index],
            Expr::Initial(index) => self.graph.input(Input::Initial(*index)),
            Expr::Rate(index) => self.rate(*index),
            Expr::Past(symbol, when, position) => self.past(*symbol, when, *position, arguments)?,
            Expr::Builtin(builtin, items) => {
                let nodes = self.lower_all(items, arguments)?;
                self.builtin(*builtin, &nodes)
            }
            Expr::Call(function, items) => self.call(*function, items, arguments)?,
            Expr::Sum(terms) => self.fold(terms.iter(), SUM, arguments)?,
            Expr::Product(factors) => self.fold(factors.iter(), PRODUCT, arguments)?,
            Expr::Power(base, exponent) => {
                let base = self.lower(base, arguments)?;
                let exponent = self.lower(exponent, arguments)?;
                self.graph.binary(Binary::Pow, base, exponent)
            }
            Expr::Comparison(sides, relations) => {
                let sides = self.lower_all(sides, arguments)?;
                self.comparison(&sides, relations)
            }
        };
        self.depth -= 1;
        Ok(node)
    }

    fn lower_all(&mut self, items: &[Expr], arguments: &[Node]) -> Result<Vec<Node>, Error> {
        items.iter().map(|item| self.lower(item, arguments)).collect()
    }

    fn fold<'p>(
        &mut self,
        parts: impl Iterator<Item = &'p Part>,
        combination: Combination,
        arguments: &[Node],
    ) -> Result<Node, Error> {
        let mut whole = self.graph.constant(combination.identity);
        for part in parts {
            let node = self.lower(&part.expr, arguments)?;
            let op = if part.inverse { combination.inverse } else { combination.direct };
            whole = self.graph.binary(op, whole, node);
        }
        Ok(whole)
    }

    fn symbol(&mut self, symbol: Symbol) -> Node {
        match symbol {
            Symbol::Variable(index) => self.graph.input(Input::State(index)),
            Symbol::Parameter(index) => self.graph.input(Input::Parameter(index)),
            Symbol::Formula(index) => self.node_of(Item::Formula(index)),
        }
    }

    /// The rate at which a variable really changes, which for a population at zero is not negative. In a model that steps
    /// it is the next value, which for a population is never negative.
    fn rate(&mut self, variable: usize) -> Node {
        let size = if self.statements.is_stepped {
            self.graph.constant(0.0)
        } else {
            self.graph.input(Input::State(variable))
        };
        let rate = self.node_of(Item::Rate(variable));
        if self.statements.attributes[variable].is_population {
            self.graph.binary(Binary::Hold, size, rate)
        } else {
            rate
        }
    }

    fn call(&mut self, function: usize, items: &[Expr], arguments: &[Node]) -> Result<Node, Error> {
        let call = (function, self.lower_all(items, arguments)?);
        if let Some(&node) = self.calls.get(&call) {
            return Ok(node);
        }

        let (_, passed) = &call;
        let node = self.lower(&self.statements.functions[function].body.expr, passed)?;
        self.calls.insert(call, node);
        Ok(node)
    }

    /// A comparison is 1 or 0, so a chain is the product of its links.
    fn comparison(&mut self, sides: &[Node], relations: &[Relation]) -> Node {
        let mut all = self.graph.constant(1.0);
        for (pair, &relation) in sides.windows(2).zip(relations) {
            let link = self.compare(relation, pair[0], pair[1]);
            all = self.graph.mul(all, link);
        }
        all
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
                let one = graph.constant(1.0);
                let equal = graph.binary(Binary::Equal, a, b);
                graph.sub(one, equal)
            }
        }
    }

    fn builtin(&mut self, builtin: Builtin, nodes: &[Node]) -> Node {
        let graph = &mut self.graph;
        let a = nodes[0];
        match builtin {
            Builtin::Unary(op) => graph.unary(op, a),
            Builtin::Reciprocal(op) => {
                let one = graph.constant(1.0);
                let value = graph.unary(op, a);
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
            // A model is lowered only once its classes are written out.
            Builtin::Member | Builtin::Sum => graph.constant(f64::NAN),
        }
    }

    /// `symbol(when)`, where `when` is `t` less a delay.
    fn past(&mut self, symbol: Symbol, when: &Expr, position: Position, arguments: &[Node]) -> Result<Node, Error> {
        let alone = [Part { inverse: false, expr: when.clone() }];
        let terms = if let Expr::Sum(terms) = when { terms.as_slice() } else { &alone };
        let is_now = |term: &&Part| !term.inverse && term.expr.is_time();
        let now = self.fold(terms.iter().filter(is_now), SUM, arguments)?;
        let length = self.fold(terms.iter().filter(|term| !is_now(term)), NEGATED_SUM, arguments)?;
        if self.graph.op(now) != Op::Input(Input::Time) {
            return Err(ErrorKind::DelayFromAnotherTime.at(position));
        }

        let value = self.symbol(symbol);
        for input in self.graph.inputs(&[value, length]).into_iter().filter(|_| !when.is_time()) {
            if let Input::Noise(source) = input {
                return Err(ErrorKind::DelayedNoise(self.statements.sources[source].name.spelling.clone()).at(position));
            }
        }
        // A constant has no past, so this is far likelier to be a product than a delay.
        if let Symbol::Formula(index) = symbol
            && !self.graph.varies(value).at_all()
            && !when.is_time()
        {
            return Err(ErrorKind::DelayedConstant(self.statements.formulas[index].name.spelling.clone()).at(position));
        }

        if !self.graph.varies(length).at_all() {
            self.delays.push(Delay { length, position });
        } else if self.statements.is_stepped {
            return Err(ErrorKind::VaryingLag.at(position));
        }

        // A varying delay within the value had another length at that earlier time. It reads only the lags before it.
        let inputs = inputs_with_delays(&self.graph, &self.lags, &[value]);
        let mut earlier_lengths: Vec<Node> = self.lags.iter().map(|lag| lag.delay).collect();
        for lag in 0..earlier_lengths.len() {
            let inner = earlier_lengths[lag];
            if self.graph.varies(inner).at_all() && inputs.contains(&Input::Lag(lag)) {
                earlier_lengths[lag] = self.delayed(inner, now, length, &earlier_lengths)?;
            }
        }
        self.delayed(value, now, length, &earlier_lengths)
    }

    /// `value` with the time and every variable in it moved back by `length`, to when the lags had `earlier_lengths`.
    fn delayed(&mut self, value: Node, now: Node, length: Node, earlier_lengths: &[Node]) -> Result<Node, Error> {
        self.count_operations(self.graph.reachable(&[value]).len())?;

        let Lowering { lags, lag_inputs, .. } = self;
        let shifted = self.graph.substitute(&[value], |graph, input| {
            let (variable, delay) = match input {
                Input::Time => return Some(graph.sub(now, length)),
                Input::State(variable) => (variable, length),
                Input::Lag(index) => (lags[index].variable, graph.add(earlier_lengths[index], length)),
                _ => return None,
            };
            if graph.value(delay) == Some(0.0) {
                return None;
            }
            let input = lag_inputs.entry((variable, vec![delay])).or_insert_with(|| {
                lags.push(Lag { variable, delay });
                graph.input(Input::Lag(lags.len() - 1))
            });
            Some(*input)
        });
        Ok(shifted[0])
    }
}
