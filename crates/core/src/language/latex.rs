//! Sets a model as LaTeX, for `amsmath`.

use super::name::greek_word;
use super::syntax::{Builtin, Expr, Part, Relation};
use super::{Model, Name, Setup, Symbol};
use crate::expression::Unary;
use crate::text::exact;

/// A comment, with nothing in it that LaTeX would obey.
fn text(words: &str) -> String {
    let letter = |c: char| match (c, greek_word(c).filter(|&word| word != "omicron")) {
        (_, Some(word)) => format!("$\\{word}$"),
        ('₀'..='₉', _) => format!("$_{}$", c as u32 - '₀' as u32),
        ('\\', _) => "\\textbackslash{}".into(),
        ('^', _) => "\\textasciicircum{}".into(),
        ('~', _) => "\\textasciitilde{}".into(),
        ('<' | '>' | '|', _) => format!("${c}$"),
        ('{' | '}' | '$' | '&' | '#' | '%' | '_', _) => format!("\\{c}"),
        _ if c.is_control() => " ".into(),
        _ => c.to_string(),
    };
    format!("\\text{{{}}}", words.chars().map(letter).collect::<String>())
}

fn name(name: &Name) -> String {
    let part = |word: &str| match *word.chars().collect::<Vec<_>>() {
        ['ο'] => "o".to_owned(),
        [c] if c.is_ascii_alphabetic() => word.to_owned(),
        [c] if greek_word(c).is_some() => format!("\\{} ", greek_word(c).unwrap_or_default()),
        _ if word.chars().all(|c| c.is_ascii_digit()) => word.to_owned(),
        _ if word.chars().all(|c| c.is_ascii_alphanumeric()) => format!("\\mathit{{{word}}}"),
        _ => text(word),
    };
    match name.parts() {
        (base, subscript) if subscript.is_empty() => part(&base),
        (base, subscript) => format!("{}_{{{}}}", part(&base).trim_end(), part(&subscript).trim_end()),
    }
}

fn number(value: f64) -> String {
    exact(value).split_once('e').map_or(exact(value), |(digits, power)| format!("{digits} \\times 10^{{{power}}}"))
}

fn bracketed(inside: &str) -> String {
    if inside.contains("\\frac") || inside.contains("\\begin") {
        format!("\\left({inside}\\right)")
    } else {
        format!("({inside})")
    }
}

fn expression(model: &Model, expr: &Expr) -> String {
    let free = |expr: &Expr| expression(model, expr);
    let list = |items: &[Expr]| bracketed(&items.iter().map(free).collect::<Vec<_>>().join(", "));
    let factor = |expr: &Expr| match expr {
        Expr::Sum(_) | Expr::Comparison(..) | Expr::Builtin(Builtin::If, _) | Expr::Number(..0.0) => {
            bracketed(&free(expr))
        }
        _ => free(expr),
    };
    match expr {
        Expr::Number(value) => number(*value),
        Expr::Pi => "\\pi ".into(),
        Expr::Time => "t".into(),
        Expr::Symbol(symbol) => name(model.name(*symbol)),
        Expr::Argument(_, argument) => name(argument),
        Expr::Rate(i) => name(&model.variables[*i].name) + "'",
        Expr::Initial(i) => name(&model.variables[*i].name) + "(0)",
        Expr::Past(symbol, when, _) => name(model.name(*symbol)) + &bracketed(&free(when)),
        Expr::Call(index, items) => name(&model.functions[*index].name) + &list(items),
        Expr::Builtin(builtin, items) => match (builtin, items.as_slice()) {
            (Builtin::Unary(Unary::Sqrt), [a]) => format!("\\sqrt{{{}}}", free(a)),
            (Builtin::Unary(Unary::Abs), [a]) => format!("\\left|{}\\right|", free(a)),
            (Builtin::If, [test, yes, no]) => format!(
                "\\begin{{cases}} {} & \\text{{if }} {} \\\\ {} & \\text{{otherwise}} \\end{{cases}}",
                free(yes),
                free(test),
                free(no)
            ),
            _ => format!("\\operatorname{{{}}}{}", builtin.name(), list(items)),
        },
        Expr::Sum(terms) => {
            let term = |(k, term): (usize, &Part)| {
                [["", "-"], [" + ", " - "]][k.min(1)][usize::from(term.inverse)].to_owned() + &factor(&term.expr)
            };
            Some(terms.iter().enumerate().map(term).collect()).filter(|_| !terms.is_empty()).unwrap_or("0".into())
        }
        Expr::Product(parts) => {
            let side = |inverse: bool| match *parts.iter().filter(|part| part.inverse == inverse).collect::<Vec<_>>() {
                [] => "1".to_owned(),
                [alone] if parts.iter().any(|part| part.inverse) => free(&alone.expr),
                ref all => all.iter().map(|part| factor(&part.expr)).fold(String::new(), |before, next| {
                    match before.is_empty() {
                        true => next,
                        false if next.starts_with(|c: char| c.is_ascii_digit()) || next.starts_with("\\frac") => {
                            format!("{before} \\cdot {next}")
                        }
                        false => format!("{} {next}", before.trim_end()),
                    }
                }),
            };
            if parts.iter().any(|part| part.inverse) {
                format!("\\frac{{{}}}{{{}}}", side(false), side(true))
            } else {
                side(false)
            }
        }
        Expr::Power(base, exponent) => {
            let is_loose =
                matches!(**base, Expr::Product(_) | Expr::Power(..) | Expr::Rate(_)) || free(base).contains("\\times");
            format!("{}^{{{}}}", if is_loose { bracketed(&free(base)) } else { factor(base) }, free(exponent))
        }
        Expr::Comparison(sides, relations) => {
            let sign =
                |relation: &Relation| relation.sign().replace('≤', "\\le").replace('≥', "\\ge").replace('≠', "\\ne");
            let side = |expr: &Expr| if matches!(expr, Expr::Sum(_)) { free(expr) } else { factor(expr) };
            relations
                .iter()
                .zip(&sides[1..])
                .fold(side(&sides[0]), |chain, (relation, next)| format!("{chain} {} {}", sign(relation), side(next)))
        }
    }
}

/// The equations, and then the present values.
pub fn model(model: &Model, setup: &Setup) -> String {
    let row = |left: String, right: String, about: &str| {
        format!(
            "  {} &= {right}{}",
            left.trim_end(),
            if about.is_empty() { String::new() } else { format!(" && {}", text(about)) }
        )
    };
    let set = |expr: &Expr| expression(model, expr);
    let mut rows: Vec<String> = model
        .variables
        .iter()
        .map(|v| row(format!("\\frac{{d{}}}{{dt}}", name(&v.name)), set(&v.rate.expr), &v.description))
        .collect();
    rows.extend(model.formulas.iter().map(|f| row(name(&f.name), set(&f.value.expr), &f.description)));
    rows.extend(model.functions.iter().map(|f| {
        row(
            name(&f.name) + &bracketed(&f.arguments.iter().map(name).collect::<Vec<_>>().join(", ")),
            set(&f.body.expr),
            "",
        )
    }));
    rows.extend(
        model
            .variables
            .iter()
            .filter_map(|v| Some(row(name(&v.name) + "(t)", set(&v.history.as_ref()?.expr), "before the start"))),
    );
    rows.extend(
        model.harvests.iter().map(|harvest| row(text("catch"), set(&harvest.catch.expr), &harvest.description)),
    );
    rows.extend((!model.harvests.is_empty()).then(|| row(text("rent"), set(&model.rent()), "")));
    let mut values: Vec<String> = setup
        .parameters
        .iter()
        .enumerate()
        .map(|(i, &value)| {
            row(set(&Expr::Symbol(Symbol::Parameter(i))), number(value), &model.parameters[i].description)
        })
        .collect();
    values.extend(setup.initial.iter().enumerate().map(|(i, &value)| row(set(&Expr::Initial(i)), number(value), "")));
    [rows, values].map(|rows| format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(" \\\\\n"))).concat()
}
