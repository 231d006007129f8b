//! Whether a model's `assume` lines hold.

use super::precision::CLOSE;
use crate::expression::{Evaluator, Input, Tape};
use crate::language::Assumption;
use crate::language::syntax::Expr;
use crate::scenario::Study;
use crate::text::trimmed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Fails,
    Undefined,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub verdict: Verdict,
    /// `Holds: 1.2 > 0`
    pub words: String,
}

/// A line that reads a variable or the time is judged at the start of the run.
pub fn check(study: &Study) -> Vec<Check> {
    let model = study.model();
    let setup = &study.setup;
    let at_start = |input| match input {
        Input::Time => setup.time[0],
        Input::State(index) => setup.initial[index],
        Input::Lag(index) => setup.initial[model.lags[index].variable],
        _ => setup.get(input),
    };
    let one = |assumption: &Assumption| {
        let tape = Tape::new(&model.graph, &[], &[&[assumption.test.node], &assumption.sides[..]].concat());
        let values: Vec<f64> = Evaluator::new(&tape, at_start).outputs().collect();
        let (verdict, word) = match values[0] {
            truth if truth.is_nan() => (Verdict::Undefined, "Undefined"),
            0.0 => (Verdict::Fails, "Not met"),
            _ => (Verdict::Holds, "Holds"),
        };
        let relations =
            if let Expr::Comparison(_, relations) = &assumption.test.expr { relations.as_slice() } else { &[] };
        let signs =
            relations.iter().map(|relation| if verdict == Verdict::Holds { relation.sign() } else { "against" });
        let sides: String =
            signs.zip(&values[2..]).map(|(sign, &value)| format!(" {sign} {}", trimmed(value, CLOSE))).collect();
        let when = if model.graph.varies(assumption.test.node).at_all() { " at the start" } else { "" };
        Check { verdict, words: format!("{word}{when}: {}{sides}", trimmed(values[1], CLOSE)) }
    };
    model.assumptions.iter().map(one).collect()
}
