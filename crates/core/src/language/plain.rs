//! Syntax back to model text, for the lines that the page writes into a model.

use super::model::Model;
use super::syntax::{Expr, Part, Relation};
use crate::text::exact;

/// Text that reads back as the same expression.
pub fn expression(model: &Model, expr: &Expr) -> String {
    let list = |items: &[Expr]| items.iter().map(|item| expression(model, item)).collect::<Vec<_>>().join(", ");
    let variable = |index: usize| &model.variables[index].name.spelling;
    match expr {
        Expr::Number(value) => exact(*value),
        Expr::Pi => "pi".into(),
        Expr::Time => "t".into(),
        Expr::Symbol(symbol) => model.name(*symbol).spelling.clone(),
        Expr::Noise(index) => model.sources[*index].name.spelling.clone(),
        Expr::Argument(_, name) => name.spelling.clone(),
        Expr::Rate(index) => format!("{}{}", variable(*index), if model.is_stepped { "(t + 1)" } else { "'" }),
        Expr::Initial(index) => format!("{}(0)", variable(*index)),
        Expr::Past(symbol, when, _) => format!("{}({})", model.name(*symbol).spelling, expression(model, when)),
        Expr::Builtin(builtin, items) => format!("{}({})", builtin.name(), list(items)),
        Expr::Call(index, items) => format!("{}({})", model.functions[*index].name.spelling, list(items)),
        Expr::Sum(terms) => sum(model, terms),
        Expr::Product(factors) => product(model, factors),
        Expr::Power(base, exponent) => format!("{}^{}", atom(model, base), atom(model, exponent)),
        Expr::Comparison(sides, relations) => {
            let sign = |relation: &Relation| if *relation == Relation::Equal { "==" } else { relation.sign() };
            let links =
                relations.iter().zip(&sides[1..]).map(|(r, side)| format!(" {} {}", sign(r), factor(model, side)));
            factor(model, &sides[0]) + &links.collect::<String>()
        }
    }
}

fn factor(model: &Model, expr: &Expr) -> String {
    let text = expression(model, expr);
    if matches!(expr, Expr::Sum(_) | Expr::Comparison(..) | Expr::Number(..0.0)) { format!("({text})") } else { text }
}

fn atom(model: &Model, expr: &Expr) -> String {
    if matches!(expr, Expr::Product(_) | Expr::Power(..)) {
        format!("({})", expression(model, expr))
    } else {
        factor(model, expr)
    }
}

fn sum(model: &Model, terms: &[Part]) -> String {
    let term = |(index, term): (usize, &Part)| {
        let sign = match (index, term.inverse) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        };
        sign.to_owned() + &factor(model, &term.expr)
    };
    terms.iter().enumerate().map(term).collect()
}

fn product(model: &Model, factors: &[Part]) -> String {
    let side = |inverse: bool| -> Vec<String> {
        factors.iter().filter(|part| part.inverse == inverse).map(|part| atom(model, &part.expr)).collect()
    };
    let (top, bottom) = (side(false), side(true));
    let top = if top.is_empty() { "1".to_owned() } else { top.join("*") };
    match bottom.as_slice() {
        [] => top,
        [alone] => format!("{top}/{alone}"),
        _ => format!("{top}/({})", bottom.join("*")),
    }
}
