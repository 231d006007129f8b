//! A graph node back to syntax, so that a derivative can be typeset as one would write it.
//!
//! The graph has only binary operations, in the order that differentiation left them. Here they are gathered into a
//! sum of terms, each with one coefficient, and like terms are added.

use super::error::Position;
use super::model::Model;
use super::syntax::{Builtin, Expr, Part, Relation, Symbol};
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use crate::text::to_figures;

/// A graph shares its parts, and written out it can be far too long to read.
const MAX_NODES: usize = 160;
/// A coefficient is rounded to this many figures, which hides the rounding error of multiplying it out.
const COEFFICIENT_FIGURES: usize = 13;

/// `None` if the expression is too long to be worth showing.
pub fn unparse(model: &Model, graph: &Graph, node: Node) -> Option<Expr> {
    Unparser { model, graph, nodes_left: MAX_NODES }.expr(node)
}

struct Unparser<'a> {
    model: &'a Model,
    graph: &'a Graph,
    nodes_left: usize,
}

/// A number times a product.
struct Term {
    coefficient: f64,
    factors: Vec<Part>,
}

impl Unparser<'_> {
    fn expr(&mut self, node: Node) -> Option<Expr> {
        let mut terms = Vec::new();
        self.terms(node, false, &mut terms)?;

        // The product rule makes like terms, which read better as one.
        let mut sum: Vec<Term> = Vec::new();
        for term in terms {
            match sum.iter_mut().find(|other| other.factors == term.factors) {
                Some(like) => like.coefficient += term.coefficient,
                None => sum.push(term),
            }
        }

        let mut parts: Vec<Part> =
            sum.into_iter().filter(|term| term.coefficient != 0.0).map(Term::into_part).collect();
        Some(match parts.as_slice() {
            [] => Expr::Number(0.0),
            [Part { inverse: false, .. }] => parts.remove(0).expr,
            _ => Expr::Sum(parts),
        })
    }

    /// Adds the terms of a node, taken as a sum, to `terms`.
    fn terms(&mut self, node: Node, negative: bool, terms: &mut Vec<Term>) -> Option<()> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        match self.graph.op(node) {
            Op::Unary(Unary::Neg, a) => self.terms(a, !negative, terms),
            Op::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                self.terms(a, negative, terms)?;
                self.terms(b, negative ^ (op == Binary::Sub), terms)
            }
            _ => {
                let mut term = Term { coefficient: if negative { -1.0 } else { 1.0 }, factors: Vec::new() };
                self.factors(node, false, &mut term)?;
                // Parameters first, then variables, then brackets.
                term.factors.sort_by_key(|factor| match factor.expr {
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

    /// Multiplies `term` by a node, or divides it.
    fn factors(&mut self, node: Node, inverse: bool, term: &mut Term) -> Option<()> {
        match self.graph.op(node) {
            Op::Const(bits) if !inverse => term.coefficient *= f64::from_bits(bits),
            Op::Unary(Unary::Neg, a) => {
                term.coefficient = -term.coefficient;
                self.nodes_left = self.nodes_left.checked_sub(1)?;
                self.factors(a, inverse, term)?;
            }
            Op::Binary(op @ (Binary::Mul | Binary::Div), a, b) => {
                self.nodes_left = self.nodes_left.checked_sub(1)?;
                self.factors(a, inverse, term)?;
                self.factors(b, inverse ^ (op == Binary::Div), term)?;
            }
            _ => term.factors.push(Part { inverse, expr: self.atom(node)? }),
        }
        Some(())
    }

    fn atom(&mut self, node: Node) -> Option<Expr> {
        let op = self.graph.op(node);
        if matches!(op, Op::Binary(Binary::Add | Binary::Sub, ..)) {
            return self.expr(node);
        }
        // A value that an event leaves is shown without the test of whether the run starts before that event.
        if let Op::Select(test, value, _) = op
            && self.graph.op(test).operands().any(|side| self.graph.op(side) == Op::Input(Input::Start))
        {
            return self.expr(value);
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

impl Term {
    fn into_part(self) -> Part {
        let Term { coefficient, mut factors } = self;
        if coefficient.abs() != 1.0 || factors.is_empty() {
            let size = to_figures(coefficient.abs(), COEFFICIENT_FIGURES);
            factors.insert(0, Part { inverse: false, expr: Expr::Number(size) });
        }

        let is_single = matches!(factors.as_slice(), [Part { inverse: false, .. }]);
        let expr = if is_single { factors.remove(0).expr } else { Expr::Product(factors) };
        Part { inverse: coefficient < 0.0, expr }
    }
}
