//! The effort that takes a given catch from a given stock, as the text of a formula. A quota needs it.
//!
//! The catch is solved for the effort by undoing one operation at a time. That serves any catch that is linear in the
//! effort, a ratio of two such, or any that names the effort once, as Baranov's x (1 − exp(−q E)) does.

use super::fleet::{Fleet, variables_read, yearly_catch};
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use crate::language::{Model, Name, Parameter, Symbol, plain, unparse, zeroing};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoInverse {
    /// The catch reads the time, a season or a total, or comes at times that the run decides.
    Timing,
    Form,
}

/// Whether the catch is the same from any stock, as when the effort is itself the catch.
pub(super) fn ignores_stock(model: &Model, fleet: Fleet) -> bool {
    let mut model = model.clone();
    let catch = yearly_catch(&mut model, Some(Symbol::Parameter(fleet.effort)));
    catch.is_some_and(|catch| variables_read(&model, &[catch]).is_empty())
}

/// `names` are those to write for the catch, the stock and the most effort.
pub(super) fn formula(model: &Model, fleet: Fleet, names: [&str; 3]) -> Result<String, NoInverse> {
    let has_no_limit = ignores_stock(model, fleet);
    let mut model = model.clone();
    let catch = yearly_catch(&mut model, Some(Symbol::Parameter(fleet.effort))).ok_or(NoInverse::Timing)?;
    let is_no_stock =
        |&i: &usize| model.variables[i].holds_still || model.is_a_total(i) && !model.variables[i].population;
    if model.graph.varies(catch).time || variables_read(&model, &[catch]).iter().any(is_no_stock) {
        return Err(NoInverse::Timing);
    }

    let [wanted, stock, most] = names.map(|name| {
        model.parameters.push(Parameter { name: Name::new(name), description: String::new(), value: 0.0, range: None });
        model.node(Symbol::Parameter(model.parameters.len() - 1))
    });
    let true_stock = model.node(fleet.stock);
    let mut graph = model.graph.clone();
    let is_stock = |op: Op| match op {
        Op::Input(Input::Lag(lag)) => Symbol::Variable(model.lags[lag].variable) == fleet.stock,
        _ => op == model.graph.op(true_stock),
    };
    let catch = graph.rewrite(&[catch], |_, op| is_stock(op).then_some(stock))[0];

    // A step can take no more than there is, and nothing else stops a catch that ignores the stock.
    let target = if model.is_stepped || has_no_limit { graph.binary(Binary::Min, wanted, stock) } else { wanted };
    let mut solver = Solver { graph: &mut graph, effort: Input::Parameter(fleet.effort) };
    let linear = solver.linear_root(catch, target);
    let effort = linear.or_else(|| solver.root(catch, wanted)).ok_or(NoInverse::Form)?;
    let least_catch = solver.at_zero(catch);
    let most_catch =
        graph.substitute(&[catch], |_, input| (input == Input::Parameter(fleet.effort)).then_some(most))[0];

    let text = |node| unparse(&model, &graph, node).map(|expr| plain::expression(&model, &expr)).ok_or(NoInverse::Form);
    let ([wanted, _, most], effort, least) = (names, text(effort)?, text(least_catch)?);
    Ok(match linear {
        Some(_) if has_no_limit && least == "0" => effort,
        Some(_) => format!("if({} > {least}, min({most}, {effort}), 0)", text(target)?),
        None => format!("if({wanted} <= {least}, 0, if({wanted} < {}, {effort}, {most}))", text(most_catch)?),
    })
}

struct Solver<'a> {
    graph: &'a mut Graph,
    effort: Input,
}

impl Solver<'_> {
    fn reads_effort(&self, node: Node) -> bool {
        self.graph.inputs(&[node]).contains(&self.effort)
    }

    fn at_zero(&mut self, node: Node) -> Node {
        let effort = self.effort;
        self.graph.rewrite(&[node], zeroing(&|input| input == effort))[0]
    }

    /// Whether the effort is only added and scaled.
    fn is_linear(&self, node: Node) -> bool {
        self.graph.reachable(&[node]).into_iter().all(|part| match self.graph.op(part) {
            Op::Input(_) | Op::Unary(Unary::Neg, _) | Op::Binary(Binary::Add | Binary::Sub, ..) => true,
            Op::Binary(Binary::Mul, a, b) => !(self.reads_effort(a) && self.reads_effort(b)),
            Op::Binary(Binary::Div, _, divisor) => !self.reads_effort(divisor),
            _ => !self.reads_effort(part),
        })
    }

    /// The effort at which `node` is `target`, if it is linear in it. The target must not read it.
    fn linear_root(&mut self, node: Node, target: Node) -> Option<Node> {
        if !self.reads_effort(node) || !self.is_linear(node) {
            return None;
        }
        let slope = self.graph.derivatives(&[node], self.effort)[0];
        let offset = self.at_zero(node);
        let rise = self.graph.sub(target, offset);
        Some(self.graph.div(rise, slope))
    }

    fn root(&mut self, mut node: Node, mut target: Node) -> Option<Node> {
        loop {
            if let Some(root) = self.linear_root(node, target) {
                return Some(root);
            }
            (node, target) = match self.graph.op(node) {
                Op::Unary(op, inner) => (inner, self.undo(op, target)?),
                Op::Binary(Binary::Div, top, bottom) if self.reads_effort(top) && self.reads_effort(bottom) => {
                    let scaled = self.graph.mul(target, bottom);
                    let [excess, zero] = [self.graph.sub(top, scaled), self.graph.constant(0.0)];
                    return self.linear_root(excess, zero);
                }
                Op::Binary(op, a, b) if !self.reads_effort(b) => (a, self.undo_left(op, b, target)?),
                Op::Binary(op, a, b) if !self.reads_effort(a) => (b, self.undo_right(op, a, target)?),
                _ => return None,
            };
        }
    }

    fn undo(&mut self, op: Unary, target: Node) -> Option<Node> {
        let inverse = match op {
            Unary::Neg => Unary::Neg,
            Unary::Exp => Unary::Ln,
            Unary::Ln => Unary::Exp,
            Unary::Sqrt => Unary::Square,
            Unary::Square => Unary::Sqrt,
            Unary::Tanh => Unary::Atanh,
            _ => return None,
        };
        Some(self.graph.unary(inverse, target))
    }

    /// The left operand that gives `target` with this right one.
    fn undo_left(&mut self, op: Binary, right: Node, target: Node) -> Option<Node> {
        let graph = &mut *self.graph;
        Some(match op {
            Binary::Add => graph.sub(target, right),
            Binary::Sub => graph.add(target, right),
            Binary::Mul => graph.div(target, right),
            Binary::Div => graph.mul(target, right),
            // A catch under the ceiling is not changed by it.
            Binary::Min => target,
            Binary::Pow => {
                let one = graph.constant(1.0);
                let exponent = graph.div(one, right);
                graph.binary(Binary::Pow, target, exponent)
            }
            _ => return None,
        })
    }

    fn undo_right(&mut self, op: Binary, left: Node, target: Node) -> Option<Node> {
        match op {
            Binary::Add | Binary::Mul | Binary::Min => self.undo_left(op, left, target),
            Binary::Sub | Binary::Div => Some(self.graph.binary(op, left, target)),
            Binary::Pow => {
                let [top, bottom] = [target, left].map(|node| self.graph.unary(Unary::Ln, node));
                Some(self.graph.div(top, bottom))
            }
            _ => None,
        }
    }
}
