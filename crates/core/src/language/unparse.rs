//! Graph nodes back to syntax, so that a derivative can be set as one would write it.

use super::error::Position;
use super::syntax::{Builtin, Expr, Part, Relation};
use super::{Model, Symbol};
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};

/// A graph shares its parts, and written out it can be far too long to read.
const MOST_NODES: usize = 160;

/// `None` if the expression is too long to be worth showing.
pub fn unparse(model: &Model, graph: &Graph, node: Node) -> Option<Expr> {
    Writer { model, graph, left: MOST_NODES }.expr(node)
}

struct Writer<'a> {
    model: &'a Model,
    graph: &'a Graph,
    left: usize,
}

impl Writer<'_> {
    fn expr(&mut self, node: Node) -> Option<Expr> {
        let mut terms = Vec::new();
        self.terms(node, false, &mut terms)?;
        // Like terms in a row come from the product rule, and read better as one.
        let mut sum: Vec<(f64, Vec<Part>)> = Vec::new();
        for (number, factors) in terms {
            match sum.iter_mut().find(|(_, other)| *other == factors) {
                Some(like) => like.0 += number,
                None => sum.push((number, factors)),
            }
        }
        let mut parts: Vec<Part> =
            sum.into_iter().filter(|term| term.0 != 0.0).map(|(number, factors)| term(number, factors)).collect();
        Some(match parts.as_slice() {
            [] => Expr::Number(0.0),
            [Part { inverse: false, .. }] => parts.remove(0).expr,
            _ => Expr::Sum(parts),
        })
    }

    fn terms(&mut self, node: Node, negative: bool, terms: &mut Vec<(f64, Vec<Part>)>) -> Option<()> {
        self.left = self.left.checked_sub(1)?;
        match self.graph.op(node) {
            Op::Unary(Unary::Neg, a) => self.terms(a, !negative, terms),
            Op::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                self.terms(a, negative, terms)?;
                self.terms(b, negative ^ (op == Binary::Sub), terms)
            }
            _ => {
                let mut term = (if negative { -1.0 } else { 1.0 }, Vec::new());
                self.factors(node, false, &mut term)?;
                // Parameters first, then variables, then brackets.
                term.1.sort_by_key(|factor| match factor.expr {
                    Expr::Number(_) => 0,
                    Expr::Symbol(Symbol::Parameter(_)) => 1,
                    Expr::Symbol(_) => 2,
                    _ => 3,
                });
                terms.push(term);
                Some(())
            }
        }
    }

    fn factors(&mut self, node: Node, inverse: bool, term: &mut (f64, Vec<Part>)) -> Option<()> {
        match self.graph.op(node) {
            Op::Const(bits) if !inverse => term.0 *= f64::from_bits(bits),
            Op::Unary(Unary::Neg, a) => {
                term.0 = -term.0;
                self.left = self.left.checked_sub(1)?;
                self.factors(a, inverse, term)?;
            }
            Op::Binary(op @ (Binary::Mul | Binary::Div), a, b) => {
                self.left = self.left.checked_sub(1)?;
                self.factors(a, inverse, term)?;
                self.factors(b, inverse ^ (op == Binary::Div), term)?;
            }
            _ => term.1.push(Part { inverse, expr: self.atom(node)? }),
        }
        Some(())
    }

    fn atom(&mut self, node: Node) -> Option<Expr> {
        let op = self.graph.op(node);
        if matches!(op, Op::Binary(Binary::Add | Binary::Sub, ..)) {
            return self.expr(node);
        }
        let mut operands = op.operands().map(|operand| self.expr(operand)).collect::<Option<Vec<Expr>>>()?;
        Some(match op {
            Op::Const(bits) => Expr::Number(f64::from_bits(bits)),
            Op::Input(Input::State(index)) => Expr::Symbol(Symbol::Variable(index)),
            Op::Input(Input::Parameter(index)) => Expr::Symbol(Symbol::Parameter(index)),
            Op::Input(Input::Initial(index)) => Expr::Initial(index),
            Op::Input(Input::Time) => Expr::Time,
            Op::Input(Input::Lag(index)) => {
                let lag = &self.model.lags[index];
                let when =
                    [(false, Expr::Time), (true, self.expr(lag.delay)?)].map(|(inverse, expr)| Part { inverse, expr });
                Expr::Past(Symbol::Variable(lag.variable), Box::new(Expr::Sum(when.into())), Position::START)
            }
            Op::Unary(Unary::Square, _) => Expr::Power(Box::new(operands.pop()?), Box::new(Expr::Number(2.0))),
            Op::Unary(op, _) => Expr::Builtin(Builtin::Unary(op), operands),
            Op::Binary(Binary::Pow, ..) => Expr::Power(Box::new(operands.remove(0)), Box::new(operands.pop()?)),
            Op::Binary(Binary::Min, ..) => Expr::Builtin(Builtin::Min, operands),
            Op::Binary(Binary::Max, ..) => Expr::Builtin(Builtin::Max, operands),
            Op::Binary(Binary::Less, ..) => Expr::Comparison(operands, vec![Relation::Less]),
            Op::Binary(Binary::LessEq, ..) => Expr::Comparison(operands, vec![Relation::LessEq]),
            Op::Binary(Binary::Equal, ..) => Expr::Comparison(operands, vec![Relation::Equal]),
            Op::Select(..) => Expr::Builtin(Builtin::If, operands),
            Op::Input(_) | Op::Binary(..) => return None,
        })
    }
}

fn term(number: f64, mut factors: Vec<Part>) -> Part {
    if number.abs() != 1.0 || factors.is_empty() {
        let size = format!("{:.12e}", number.abs()).parse().unwrap_or(number.abs());
        factors.insert(0, Part { inverse: false, expr: Expr::Number(size) });
    }
    let expr = if matches!(factors.as_slice(), [Part { inverse: false, .. }]) {
        factors.remove(0).expr
    } else {
        Expr::Product(factors)
    };
    Part { inverse: number < 0.0, expr }
}
