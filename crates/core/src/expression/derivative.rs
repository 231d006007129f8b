//! Symbolic derivatives, by the chain rule in forward mode. Nodes go in, and their derivatives come out as more nodes
//! of the same graph, which share what they can with the originals and can be differentiated again.
//!
//! At a switch, such as `min` or `if`, the result is the derivative of the branch in force.

use super::graph::{Graph, Input, Node, Op};
use super::operator::{Binary, Unary};
use std::collections::HashMap;

/// A derivative, with `None` for one that is zero by its form, so that no `0*x` terms are built.
type Derivative = Option<Node>;

/// What the chain rule does to the derivative of a function's operand.
enum Factor {
    Times(Node),
    Over(Node),
}

impl Graph {
    /// The partial derivative of each root by one input.
    pub fn derivatives(&mut self, roots: &[Node], by: Input) -> Vec<Node> {
        let one = self.constant(1.0);
        self.derivatives_along(roots, |input| (input == by).then_some(one))
    }

    /// The derivative of each root along a direction, given by how fast each input moves (`None` for not at all).
    pub fn derivatives_along(&mut self, roots: &[Node], speed: impl Fn(Input) -> Derivative) -> Vec<Node> {
        let mut known: HashMap<Node, Node> = HashMap::new();
        for node in self.reachable(roots) {
            let of = |operand: Node| known.get(&operand).copied();
            let derivative = match self.op(node) {
                Op::Const(_) => None,
                Op::Input(input) => speed(input),
                Op::Unary(op, a) => of(a).and_then(|da| self.unary_derivative(op, a, node, da)),
                Op::Binary(op, a, b) => self.binary_derivative(op, [a, b], node, [of(a), of(b)]),
                Op::Select(test, yes, no) => self.select_derivative(test, of(yes), of(no)),
            };
            if let Some(derivative) = derivative {
                known.insert(node, derivative);
            }
        }

        let zero = self.constant(0.0);
        roots.iter().map(|root| known.get(root).copied().unwrap_or(zero)).collect()
    }

    /// The derivative of `value`, which is `op` of `a`, where `da` is that of `a`.
    fn unary_derivative(&mut self, op: Unary, a: Node, value: Node, da: Node) -> Derivative {
        use Factor::{Over, Times};
        use Unary::*;
        let one = self.constant(1.0);
        let two = self.constant(2.0);

        let factor = match op {
            Sign | Floor => return None,
            Neg => return Some(self.unary(Neg, da)),
            Square => Times(self.mul(two, a)),
            Sqrt => Over(self.mul(two, value)),
            Exp => Times(value),
            Ln => Over(a),
            Log10 => {
                let ln10 = self.constant(std::f64::consts::LN_10);
                Over(self.mul(ln10, a))
            }
            Abs => Times(self.unary(Sign, a)),
            Sin => Times(self.unary(Cos, a)),
            Cos => {
                let sine = self.unary(Sin, a);
                Times(self.unary(Neg, sine))
            }
            Sinh => Times(self.unary(Cosh, a)),
            Cosh => Times(self.unary(Sinh, a)),
            Tan | Tanh => {
                let cosine = self.unary(if op == Tan { Cos } else { Cosh }, a);
                Over(self.unary(Square, cosine))
            }
            Asin | Acos | Atan | Asinh | Acosh | Atanh => {
                let square = self.unary(Square, a);
                let inner = match op {
                    Atan | Asinh => self.add(one, square),
                    Acosh => self.sub(square, one),
                    _ => self.sub(one, square),
                };
                let divisor = if matches!(op, Atan | Atanh) { inner } else { self.unary(Sqrt, inner) };
                Over(if op == Acos { self.unary(Neg, divisor) } else { divisor })
            }
        };

        Some(match factor {
            Times(factor) => self.mul(factor, da),
            Over(divisor) => self.div(da, divisor),
        })
    }

    /// The derivative of `value`, which is `op` of `a` and `b`, where `da` and `db` are theirs.
    fn binary_derivative(
        &mut self,
        op: Binary,
        [a, b]: [Node; 2],
        value: Node,
        [da, db]: [Derivative; 2],
    ) -> Derivative {
        if da.is_none() && db.is_none() {
            return None;
        }

        match op {
            Binary::Less | Binary::LessEq | Binary::Equal | Binary::Prefer => None,
            Binary::Hold => db,
            Binary::Min => {
                let a_wins = self.binary(Binary::Less, a, b);
                self.select_derivative(a_wins, da, db)
            }
            Binary::Max => {
                let a_wins = self.binary(Binary::Less, b, a);
                self.select_derivative(a_wins, da, db)
            }
            Binary::Add | Binary::Sub => self.join_terms(op, da, db),
            Binary::Mul => {
                let by_a = da.map(|da| self.mul(da, b));
                let by_b = db.map(|db| self.mul(a, db));
                self.join_terms(Binary::Add, by_a, by_b)
            }
            Binary::Div => {
                let by_divisor = db.map(|db| {
                    let top = self.mul(a, db);
                    let bottom = self.unary(Unary::Square, b);
                    self.div(top, bottom)
                });
                let by_dividend = da.map(|da| self.div(da, b));
                self.join_terms(Binary::Sub, by_dividend, by_divisor)
            }
            Binary::Pow => self.power_derivative([a, b], value, [da, db]),
        }
    }

    /// d(aᵇ) = b aᵇ⁻¹ da + aᵇ ln(a) db, where `value` is aᵇ.
    fn power_derivative(&mut self, [a, b]: [Node; 2], value: Node, [da, db]: [Derivative; 2]) -> Derivative {
        let by_base = da.map(|da| {
            let one = self.constant(1.0);
            let lowered = self.sub(b, one);
            let power = self.binary(Binary::Pow, a, lowered);
            let factor = self.mul(b, power);
            self.mul(factor, da)
        });
        let by_exponent = db.map(|db| {
            let log = self.unary(Unary::Ln, a);
            let factor = self.mul(value, log);
            self.mul(factor, db)
        });
        self.join_terms(Binary::Add, by_base, by_exponent)
    }

    /// The sum or difference of two terms.
    fn join_terms(&mut self, op: Binary, first: Derivative, second: Derivative) -> Derivative {
        let zero = self.constant(0.0);
        Some(self.binary(op, first.unwrap_or(zero), second.unwrap_or(zero)))
    }

    fn select_derivative(&mut self, test: Node, yes: Derivative, no: Derivative) -> Derivative {
        if yes.is_none() && no.is_none() {
            return None;
        }

        let zero = self.constant(0.0);
        Some(self.select(test, yes.unwrap_or(zero), no.unwrap_or(zero)))
    }
}
