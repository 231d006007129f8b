//! The expression graph: operations go in, and out comes a [`Node`] that stands for each.
//!
//! It is not a tree. Equal expressions are one node (hash consing), so a term that several rates share is computed
//! once. Operands always come before the node that uses them, so every walk is a plain loop, and no formula is deep
//! enough to overflow the stack.

use super::operator::{Binary, Number, Unary};
use std::collections::{BinaryHeap, HashMap};

/// An expression in a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

/// A value that comes from outside the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Time,
    /// The time at which the run starts.
    Start,
    Parameter(usize),
    /// A variable's starting value.
    Initial(usize),
    State(usize),
    /// A variable's past value, by its place in the model's list of lags.
    Lag(usize),
    /// A source of noise.
    Noise(usize),
    /// The side on which the solver has locked a switch.
    Mode(usize),
    /// 1 while the solver holds this population at zero.
    Held(usize),
    /// An argument of one tape, which means nothing in the model.
    Auxiliary(usize),
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The bits of a float, so that it can be hashed.
    Const(u64),
    Input(Input),
    Unary(Unary, Node),
    Binary(Binary, Node, Node),
    /// A test, the value where it is not zero, and the value where it is.
    Select(Node, Node, Node),
}

impl Op {
    pub fn operands(self) -> impl Iterator<Item = Node> {
        match self {
            Op::Const(_) | Op::Input(_) => [None; 3],
            Op::Unary(_, a) => [Some(a), None, None],
            Op::Binary(_, a, b) => [Some(a), Some(b), None],
            Op::Select(a, b, c) => [Some(a), Some(b), Some(c)],
        }
        .into_iter()
        .flatten()
    }

    fn map_operands(self, f: impl Fn(Node) -> Node) -> Op {
        match self {
            Op::Const(_) | Op::Input(_) => self,
            Op::Unary(op, a) => Op::Unary(op, f(a)),
            Op::Binary(op, a, b) => Op::Binary(op, f(a), f(b)),
            Op::Select(a, b, c) => Op::Select(f(a), f(b), f(c)),
        }
    }
}

/// What an expression changes with during a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Varies {
    pub time: bool,
    pub state: bool,
    pub lag: bool,
    pub noise: bool,
    /// It reads the mode of a switch, or whether a population is held.
    pub mode: bool,
}

impl Varies {
    pub fn at_all(self) -> bool {
        self != Varies::default()
    }

    fn or(self, other: Varies) -> Varies {
        Varies {
            time: self.time || other.time,
            state: self.state || other.state,
            lag: self.lag || other.lag,
            noise: self.noise || other.noise,
            mode: self.mode || other.mode,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    op: Op,
    varies: Varies,
}

/// A set of expressions, which only grows.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Entry>,
    /// Finds the node that an operation already has.
    index: HashMap<Op, Node>,
}

impl Graph {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn op(&self, node: Node) -> Op {
        self.nodes[node.0 as usize].op
    }

    pub fn varies(&self, node: Node) -> Varies {
        self.nodes[node.0 as usize].varies
    }

    /// The node's value, if it is a plain number.
    pub fn value(&self, node: Node) -> Option<f64> {
        match self.op(node) {
            Op::Const(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn constant(&mut self, value: f64) -> Node {
        self.insert(Op::Const(value.to_bits()))
    }

    pub fn input(&mut self, input: Input) -> Node {
        self.insert(Op::Input(input))
    }

    pub fn unary(&mut self, op: Unary, a: Node) -> Node {
        self.insert(Op::Unary(op, a))
    }

    pub fn binary(&mut self, op: Binary, a: Node, b: Node) -> Node {
        self.insert(Op::Binary(op, a, b))
    }

    pub fn select(&mut self, test: Node, yes: Node, no: Node) -> Node {
        self.insert(Op::Select(test, yes, no))
    }

    pub fn add(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Add, a, b)
    }

    pub fn sub(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Sub, a, b)
    }

    pub fn mul(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Mul, a, b)
    }

    pub fn div(&mut self, a: Node, b: Node) -> Node {
        self.binary(Binary::Div, a, b)
    }

    /// The node for an operation, which is new only if the graph has no equal or simpler one.
    pub fn insert(&mut self, op: Op) -> Node {
        if let Some(simpler) = self.simplify(op) {
            return simpler;
        }

        let varies = match op {
            Op::Input(input) => Varies {
                time: input == Input::Time,
                state: matches!(input, Input::State(_)),
                lag: matches!(input, Input::Lag(_)),
                noise: matches!(input, Input::Noise(_)),
                mode: matches!(input, Input::Mode(_) | Input::Held(_)),
            },
            _ => op.operands().map(|node| self.varies(node)).fold(Varies::default(), Varies::or),
        };

        *self.index.entry(op).or_insert_with(|| {
            self.nodes.push(Entry { op, varies });
            Node(self.nodes.len() as u32 - 1)
        })
    }

    /// Only rules that hold for every float: `0*x` stays, since `x` may be undefined.
    fn simplify(&mut self, op: Op) -> Option<Node> {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match op {
            Op::Unary(op, a) => match (op, self.op(a)) {
                (_, Op::Const(bits)) => Some(self.constant(f64::unary(op, f64::from_bits(bits)))),
                (Unary::Neg, Op::Unary(Unary::Neg, inner)) => Some(inner),
                _ => None,
            },
            Op::Binary(op, a, b) => match (op, self.value(a), self.value(b)) {
                (_, Some(a), Some(b)) => Some(self.constant(f64::binary(op, a, b))),
                (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) => Some(a),
                (Add, Some(0.0), _) | (Mul, Some(1.0), _) => Some(b),
                (Sub, Some(0.0), _) => Some(self.unary(Unary::Neg, b)),
                (Pow, _, Some(2.0)) => Some(self.unary(Unary::Square, a)),
                (Mul, ..) if a == b => Some(self.unary(Unary::Square, a)),
                _ => None,
            },
            Op::Select(test, yes, no) => match self.value(test)? {
                value if value.is_nan() => Some(test),
                0.0 => Some(no),
                _ => Some(yes),
            },
            Op::Const(_) | Op::Input(_) => None,
        }
    }

    /// Every node that `roots` are made of, operands first.
    pub fn reachable(&self, roots: &[Node]) -> Vec<Node> {
        // The latest node is taken first, so the copies of a shared one come out together.
        let mut waiting: BinaryHeap<Node> = roots.iter().copied().collect();
        let mut found = Vec::new();
        while let Some(node) = waiting.pop() {
            if found.last() != Some(&node) {
                found.push(node);
                waiting.extend(self.op(node).operands());
            }
        }

        found.reverse();
        found
    }

    /// The inputs that `roots` read.
    pub fn inputs(&self, roots: &[Node]) -> Vec<Input> {
        let input = |node| if let Op::Input(input) = self.op(node) { Some(input) } else { None };
        self.reachable(roots).into_iter().filter_map(input).collect()
    }

    /// Rebuilds `roots` from the leaves up. `rule` sees each operation with its operands already rebuilt, and gives
    /// its replacement, or `None` to keep it.
    pub fn rewrite(&mut self, roots: &[Node], mut rule: impl FnMut(&mut Graph, Op) -> Option<Node>) -> Vec<Node> {
        let mut rebuilt: HashMap<Node, Node> = HashMap::new();
        for node in self.reachable(roots) {
            let op = self.op(node).map_operands(|operand| rebuilt[&operand]);
            let new = rule(self, op).unwrap_or_else(|| self.insert(op));
            rebuilt.insert(node, new);
        }
        roots.iter().map(|root| rebuilt[root]).collect()
    }

    /// [`Graph::rewrite`], for replacing inputs only.
    pub fn substitute(&mut self, roots: &[Node], mut rule: impl FnMut(&mut Graph, Input) -> Option<Node>) -> Vec<Node> {
        self.rewrite(roots, |graph, op| if let Op::Input(input) = op { rule(graph, input) } else { None })
    }
}
