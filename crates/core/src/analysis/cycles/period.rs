//! The period with which expressions repeat, read from their form.
//!
//! Moving the time on by a period leaves an expression as it is, changes its sign, or adds something to it, as it does to
//! `t` and `floor(t)`. That is worked out from the leaves up, so `t - floor(t)` is seen to repeat and `sin(t)^2` to do so
//! after π. No values are sampled, so the shortest season counts.

use super::cycle::Obstacle;
use crate::expression::{Binary, Input, Node, Op, Unary};
use crate::language::{Model, Setup};
use std::collections::HashMap;
use std::f64::consts::PI;

/// A common period is at most this multiple of the longest period in it.
const MOST_MULTIPLE: u32 = 64;
/// And at most this multiple of the shortest, which allows for daily events in a yearly model.
const MOST_OF_SHORTEST: f64 = 10_000.0;
/// Slopes that differ by this share are equal, and a ratio this near to a whole number is one.
const ROUNDING: f64 = 1e-12;

/// What moving the time on by some period does to an expression.
#[derive(Clone, Copy, PartialEq)]
enum Shift {
    /// It gains this multiple of the period.
    Gains(f64),
    ChangesSign,
    Other,
}

const SAME: Shift = Shift::Gains(0.0);

/// Reads the periods of a model's expressions, with one setup's values.
pub struct Periods<'a> {
    model: &'a Model,
    setup: &'a Setup,
    /// The period of each `floor` and `tan` that has been met, and half that of each `sin` and `cos`.
    parts: Vec<f64>,
    /// The coefficients whose values have mattered.
    pub coefficients: Vec<Node>,
}

impl<'a> Periods<'a> {
    pub fn new(model: &'a Model, setup: &'a Setup) -> Self {
        Periods { model, setup, parts: Vec::new(), coefficients: Vec::new() }
    }

    /// The shortest period of all the roots that is also a multiple of these others. `None` if nothing sets one.
    pub fn common(&mut self, roots: &[Node], others: &[f64]) -> Result<Option<f64>, Obstacle> {
        self.parts = others.to_vec();
        if self.shifts(roots, None).iter().any(|&shift| shift != SAME) {
            return Err(Obstacle::NotPeriodic);
        }
        if self.parts.is_empty() {
            return Ok(None);
        }

        let least = common_multiple(&self.parts).ok_or(Obstacle::NoCommonPeriod)?;
        let repeats = self.repeat_after(roots, least).iter().all(|&repeats| repeats);
        Ok(Some(if repeats { least } else { 2.0 * least }))
    }

    /// For each root, whether it is the same function of the state after this much time.
    pub fn repeat_after(&mut self, roots: &[Node], period: f64) -> Vec<bool> {
        self.shifts(roots, Some(period)).into_iter().map(|shift| shift == SAME).collect()
    }

    /// With no period given, it is taken to be one that suits every part, and the parts are collected.
    fn shifts(&mut self, roots: &[Node], period: Option<f64>) -> Vec<Shift> {
        let graph = &self.model.graph;
        let mut known: HashMap<Node, Shift> = HashMap::new();
        for node in graph.reachable(roots).into_iter().filter(|&node| graph.varies(node).time) {
            let of = |operand: Node| known.get(&operand).copied().unwrap_or(SAME);
            let shift = match graph.op(node) {
                Op::Input(Input::Time) => Shift::Gains(1.0),
                Op::Const(_) | Op::Input(_) => SAME,
                Op::Unary(op, a) => self.unary(op, of(a), period),
                Op::Binary(op, a, b) => self.binary(op, [a, b], [of(a), of(b)]),
                Op::Select(test, yes, no) if of(test) == SAME && are_alike(of(yes), of(no)) => of(yes),
                Op::Select(..) => Shift::Other,
            };
            known.insert(node, shift);
        }
        roots.iter().map(|root| known.get(root).copied().unwrap_or(SAME)).collect()
    }

    fn unary(&mut self, op: Unary, operand: Shift, period: Option<f64>) -> Shift {
        use Unary::*;
        match (op, operand) {
            (_, SAME) => SAME,
            (Neg, Shift::Gains(slope)) => Shift::Gains(-slope),
            (Floor, Shift::Gains(slope)) => self.count(1.0 / slope, period).map_or(Shift::Other, |_| operand),
            (Sin | Cos | Tan, Shift::Gains(slope)) => match self.count(PI / slope, period) {
                Some(half_turns) if op != Tan && half_turns % 2.0 == 1.0 => Shift::ChangesSign,
                Some(_) => SAME,
                None => Shift::Other,
            },
            (Square | Abs | Cos | Cosh, Shift::ChangesSign) => SAME,
            (Neg | Sign | Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh, Shift::ChangesSign) => operand,
            _ => Shift::Other,
        }
    }

    fn binary(&mut self, op: Binary, [a, b]: [Node; 2], shifts: [Shift; 2]) -> Shift {
        use Binary::*;
        use Shift::{ChangesSign, Gains, Other};
        let [first, second] = shifts;
        match (op, first, second) {
            (_, SAME, SAME) => SAME,
            (Sub | Less | LessEq | Equal, Gains(_), Gains(_)) if are_alike(first, second) => SAME,
            (Min | Max, Gains(_), Gains(_)) if are_alike(first, second) => first,
            (Add, Gains(left), Gains(right)) if are_alike(Gains(left), Gains(-right)) => SAME,
            (Add, Gains(left), Gains(right)) => Gains(left + right),
            (Sub, Gains(left), Gains(right)) => Gains(left - right),
            (Add | Sub, ChangesSign, ChangesSign) | (Mul | Div, ChangesSign, SAME) | (Mul | Div, SAME, ChangesSign) => {
                ChangesSign
            }
            (Mul | Div, ChangesSign, ChangesSign) => SAME,
            (Mul, SAME, Gains(slope)) => self.value(a).map_or(Other, |factor| Gains(factor * slope)),
            (Mul, Gains(slope), SAME) => self.value(b).map_or(Other, |factor| Gains(factor * slope)),
            (Div, Gains(slope), SAME) => self.value(b).map_or(Other, |divisor| Gains(slope / divisor)),
            (Pow, ChangesSign, SAME) if self.model.graph.value(b).is_some_and(|power| power % 2.0 == 0.0) => SAME,
            _ => Other,
        }
    }

    /// How many of a part's periods make up the whole one, if that is a whole number.
    fn count(&mut self, part: f64, period: Option<f64>) -> Option<f64> {
        let Some(period) = period else {
            self.parts.push(part.abs());
            return part.is_normal().then_some(0.0);
        };
        let count = period / part.abs();
        is_whole(count).then(|| count.round())
    }

    /// The value of an expression that is fixed during a run.
    pub fn value(&mut self, node: Node) -> Option<f64> {
        if self.model.graph.varies(node).at_all() {
            return None;
        }
        self.coefficients.push(node);
        Some(self.setup.evaluate(self.model, &[node])[0])
    }
}

fn are_alike(a: Shift, b: Shift) -> bool {
    match (a, b) {
        (Shift::Gains(a), Shift::Gains(b)) => (a - b).abs() <= ROUNDING * a.abs(),
        _ => a == b,
    }
}

fn is_whole(ratio: f64) -> bool {
    ratio > 0.5 && (ratio - ratio.round()).abs() <= ROUNDING * ratio
}

fn common_multiple(parts: &[f64]) -> Option<f64> {
    let longest = parts.iter().copied().fold(0.0, f64::max);
    let fits = |&period: &f64| parts.iter().all(|part| is_whole(period / part) && period / part <= MOST_OF_SHORTEST);
    (1..=MOST_MULTIPLE).map(|multiple| f64::from(multiple) * longest).find(fits)
}
