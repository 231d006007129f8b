//! Symbolic derivatives. At a switch the result is the derivative of the branch in force.

use super::{Binary, Graph, Input, Node, Op, Unary};
use std::collections::HashMap;

/// A derivative, with `None` for one that is zero by its form, so that no `0*x` terms are built.
type Slope = Option<Node>;

impl Graph {
    pub fn derivatives(&mut self, roots: &[Node], by: Input) -> Vec<Node> {
        let one = self.constant(1.0);
        self.derivatives_along(roots, |input| (input == by).then_some(one))
    }

    /// The derivative of each root along a direction, given by how fast each input moves (`None` for not at all).
    pub fn derivatives_along(&mut self, roots: &[Node], speed: impl Fn(Input) -> Slope) -> Vec<Node> {
        let mut slopes: HashMap<Node, Node> = HashMap::new();
        for node in self.reachable(roots) {
            let of = |operand: Node| slopes.get(&operand).copied();
            let slope = match self.op(node) {
                Op::Const(_) => None,
                Op::Input(input) => speed(input),
                Op::Unary(op, a) => of(a).and_then(|da| self.unary_slope(op, a, node, da)),
                Op::Binary(op, a, b) => self.binary_slope(op, [a, b], node, [of(a), of(b)]),
                Op::Select(test, yes, no) => self.either(test, of(yes), of(no)),
            };
            slopes.extend(slope.map(|slope| (node, slope)));
        }
        let zero = self.constant(0.0);
        roots.iter().map(|root| slopes.get(root).copied().unwrap_or(zero)).collect()
    }

    fn unary_slope(&mut self, op: Unary, a: Node, value: Node, da: Node) -> Slope {
        use Unary::*;
        let (one, two) = (self.constant(1.0), self.constant(2.0));
        let (factor, divides) = match op {
            Sign | Floor => return None,
            Neg => return Some(self.unary(Neg, da)),
            Square => (self.mul(two, a), false),
            Sqrt => (self.mul(two, value), true),
            Exp => (value, false),
            Ln => (a, true),
            Log10 => {
                let ln10 = self.constant(std::f64::consts::LN_10);
                (self.mul(ln10, a), true)
            }
            Abs => (self.unary(Sign, a), false),
            Sin => (self.unary(Cos, a), false),
            Cos => {
                let sine = self.unary(Sin, a);
                (self.unary(Neg, sine), false)
            }
            Sinh => (self.unary(Cosh, a), false),
            Cosh => (self.unary(Sinh, a), false),
            Tan | Tanh => {
                let cosine = self.unary(if op == Tan { Cos } else { Cosh }, a);
                (self.unary(Square, cosine), true)
            }
            Asin | Acos | Atan | Asinh | Acosh | Atanh => {
                let square = self.unary(Square, a);
                let inner = match op {
                    Atan | Asinh => self.add(one, square),
                    Acosh => self.sub(square, one),
                    _ => self.sub(one, square),
                };
                let divisor = if matches!(op, Atan | Atanh) { inner } else { self.unary(Sqrt, inner) };
                (if op == Acos { self.unary(Neg, divisor) } else { divisor }, true)
            }
        };
        Some(if divides { self.div(da, factor) } else { self.mul(factor, da) })
    }

    fn binary_slope(&mut self, op: Binary, [a, b]: [Node; 2], value: Node, [da, db]: [Slope; 2]) -> Slope {
        da.or(db)?;
        let (first, join, second) = match op {
            Binary::Less | Binary::LessEq | Binary::Equal | Binary::Prefer => return None,
            Binary::Hold => return db,
            Binary::Min | Binary::Max => {
                let (low, high) = if op == Binary::Min { (a, b) } else { (b, a) };
                let first_wins = self.binary(Binary::Less, low, high);
                return self.either(first_wins, da, db);
            }
            Binary::Add | Binary::Sub => (da, op, db),
            Binary::Mul => (da.map(|da| self.mul(da, b)), Binary::Add, db.map(|db| self.mul(a, db))),
            Binary::Div => {
                let by_divisor = db.map(|db| {
                    let (top, bottom) = (self.mul(a, db), self.unary(Unary::Square, b));
                    self.div(top, bottom)
                });
                (da.map(|da| self.div(da, b)), Binary::Sub, by_divisor)
            }
            Binary::Pow => {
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
                (by_base, Binary::Add, by_exponent)
            }
        };
        let zero = self.constant(0.0);
        Some(self.binary(join, first.unwrap_or(zero), second.unwrap_or(zero)))
    }

    fn either(&mut self, test: Node, yes: Slope, no: Slope) -> Slope {
        yes.or(no)?;
        let zero = self.constant(0.0);
        Some(self.select(test, yes.unwrap_or(zero), no.unwrap_or(zero)))
    }
}
