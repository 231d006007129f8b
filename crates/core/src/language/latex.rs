//! Typesets a model and its values as LaTeX, for a reader to paste into a report. It needs only `amsmath`, so Greek
//! letters and subscripts are written as commands, even in comments. What mathematics has no notation for, such as the
//! populations, goes in comments that `tex` reads, so the whole pastes back as the same model.

use super::events::Trigger;
use super::model::{Model, Quantity};
use super::name::{Name, greek_word};
use super::setup::Setup;
use super::syntax::{Builtin, Expr, Part, Relation};
use super::tex::DIRECTIVE;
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

/// Whether a factor is a bracket with a `t` of its own, which straight after `x` would read as `x(t - 1)` does.
fn looks_like_a_delay(factor: &Expr) -> bool {
    let mut own_times = 0;
    factor.visit(&mut |expr| own_times += i32::from(expr.is_time()) - i32::from(matches!(expr, Expr::Past(..))));
    own_times > 0
        && matches!(factor, Expr::Sum(_) | Expr::Comparison(..) | Expr::Power(..) | Expr::Builtin(Builtin::If, _))
}

struct Printer<'a> {
    model: &'a Model,
}

impl Printer<'_> {
    fn expression(&self, expr: &Expr) -> String {
        let model = self.model;
        match expr {
            Expr::Number(value) => number(*value),
            Expr::Pi => "\\pi ".into(),
            Expr::Time => "t".into(),
            Expr::Symbol(symbol) => name(model.name(*symbol)),
            Expr::Noise(index) => name(&model.sources[*index].name),
            Expr::Argument(_, argument) => name(argument),
            Expr::Rate(i) if model.is_stepped => name(&model.variables[*i].name) + "(t + 1)",
            Expr::Rate(i) => name(&model.variables[*i].name) + "'",
            Expr::Initial(i) => name(&model.variables[*i].name) + "(0)",
            Expr::Past(symbol, when, _) => name(model.name(*symbol)) + &bracketed(&self.expression(when)),
            Expr::Call(index, items) => name(&model.functions[*index].name) + &self.arguments(items),
            Expr::Builtin(builtin, items) => self.builtin(*builtin, items),
            Expr::Sum(terms) => self.sum(terms),
            Expr::Product(parts) => self.product(parts),
            Expr::Power(base, exponent) => self.power(base, exponent),
            Expr::Comparison(sides, relations) => self.comparison(sides, relations),
        }
    }

    /// The expression, in brackets if it could not stand in a product without them.
    fn factor(&self, expr: &Expr) -> String {
        let latex = self.expression(expr);
        match expr {
            Expr::Sum(_) | Expr::Comparison(..) | Expr::Builtin(Builtin::If, _) | Expr::Number(..0.0) => {
                bracketed(&latex)
            }
            _ => latex,
        }
    }

    fn arguments(&self, items: &[Expr]) -> String {
        bracketed(&items.iter().map(|item| self.expression(item)).collect::<Vec<_>>().join(", "))
    }

    fn builtin(&self, builtin: Builtin, items: &[Expr]) -> String {
        match (builtin, items) {
            (Builtin::Unary(Unary::Sqrt), [a]) => format!("\\sqrt{{{}}}", self.expression(a)),
            (Builtin::Unary(Unary::Abs), [a]) => format!("\\left|{}\\right|", self.expression(a)),
            (Builtin::If, [test, yes, no]) => {
                let [test, yes, no] = [test, yes, no].map(|expr| self.expression(expr));
                format!("\\begin{{cases}} {yes} & \\text{{if }} {test} \\\\ {no} & \\text{{otherwise}} \\end{{cases}}")
            }
            _ => format!("\\operatorname{{{}}}{}", builtin.name(), self.arguments(items)),
        }
    }

    fn sum(&self, terms: &[Part]) -> String {
        if terms.is_empty() {
            return "0".into();
        }
        let mut latex = String::new();
        for (index, term) in terms.iter().enumerate() {
            latex += match (index, term.inverse) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            latex += &self.factor(&term.expr);
        }
        latex
    }

    fn product(&self, parts: &[Part]) -> String {
        let is_fraction = parts.iter().any(|part| part.inverse);
        let side = |inverse: bool| {
            let factors: Vec<&Expr> =
                parts.iter().filter(|part| part.inverse == inverse).map(|part| &part.expr).collect();
            match factors.as_slice() {
                [] => "1".to_owned(),
                [alone] if is_fraction => self.expression(alone),
                _ => self.side_by_side(&factors),
            }
        };
        if is_fraction { format!("\\frac{{{}}}{{{}}}", side(false), side(true)) } else { side(false) }
    }

    fn side_by_side(&self, factors: &[&Expr]) -> String {
        let mut latex = String::new();
        for factor in factors {
            let next = self.factor(factor);
            // A digit next to another factor would read as part of it, and a fraction as a mixed number.
            let needs_dot = next.starts_with(|c: char| c.is_ascii_digit())
                || next.starts_with("\\frac")
                || looks_like_a_delay(factor);
            latex = if latex.is_empty() {
                next
            } else if needs_dot {
                format!("{latex} \\cdot {next}")
            } else {
                format!("{} {next}", latex.trim_end())
            };
        }
        latex
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> String {
        let plain = self.expression(base);
        let is_compound =
            matches!(base, Expr::Product(_) | Expr::Power(..) | Expr::Rate(_)) || plain.contains("\\times");
        let base = if is_compound { bracketed(&plain) } else { self.factor(base) };
        format!("{base}^{{{}}}", self.expression(exponent))
    }

    /// When an event comes. `word` sets each of its words.
    fn trigger(&self, trigger: &Trigger, word: fn(&str) -> String) -> String {
        let after = |words: &str, value: &Quantity| word(words) + &self.expression(&value.expr);
        match trigger {
            Trigger::Every { period, from: None } => after("every ", period),
            Trigger::Every { period, from: Some(from) } => after("every ", period) + &after(" from ", from),
            Trigger::At(time) => after("at ", time),
            Trigger::When { test, .. } => after("when ", test),
        }
    }

    fn comparison(&self, sides: &[Expr], relations: &[Relation]) -> String {
        let side = |expr: &Expr| if matches!(expr, Expr::Sum(_)) { self.expression(expr) } else { self.factor(expr) };
        let mut latex = side(&sides[0]);
        for (relation, next) in relations.iter().zip(&sides[1..]) {
            let sign = match relation {
                Relation::LessEq => "\\le",
                Relation::GreaterEq => "\\ge",
                Relation::NotEqual => "\\ne",
                _ => relation.sign(),
            };
            latex += &format!(" {sign} {}", side(next));
        }
        latex
    }
}

/// The equations, and then the present values.
pub fn model(model: &Model, setup: &Setup) -> String {
    aligned(&equation_rows(model)) + &aligned(&value_rows(model, setup)) + &directives(model, setup)
}

fn directives(model: &Model, setup: &Setup) -> String {
    let printer = Printer { model };
    let mut lines = vec![format!("time {} to {}", exact(setup.time[0]), exact(setup.time[1]))];
    for variable in &model.variables {
        let name = name(&variable.name);
        lines.extend(variable.population.then(|| format!("population {name}")));
        lines
            .extend(variable.history.iter().map(|past| format!("history {name} = {}", printer.expression(&past.expr))));
    }
    lines.extend(model.sources.iter().map(|source| format!("noise {}", name(&source.name))));
    for harvest in &model.harvests {
        let [catch, price, cost] =
            [&harvest.catch, &harvest.price, &harvest.cost].map(|part| printer.expression(&part.expr));
        lines.push(format!("harvest {catch}: effort {}, price {price}, cost {cost}", name(model.name(harvest.effort))));
    }
    for event in &model.events {
        let set = event.assignments.iter().map(|set| {
            format!("{} = {}", name(&model.variables[set.variable].name), printer.expression(&set.value.expr))
        });
        lines.push(format!(
            "{}: {}",
            printer.trigger(&event.trigger, str::to_owned),
            set.collect::<Vec<_>>().join(", ")
        ));
    }
    for rule in &model.rules {
        let set = rule
            .settings
            .iter()
            .map(|(set, value)| format!("{} = {}", name(model.name(*set)), printer.expression(&value.expr)));
        lines.push(format!("rule {}: {}", rule.name, set.collect::<Vec<_>>().join(", ")));
    }
    lines.iter().map(|line| format!("{DIRECTIVE}{line}\n")).collect()
}

fn aligned(rows: &[String]) -> String {
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(" \\\\\n"))
}

fn row(left: &str, right: &str, description: &str) -> String {
    let equation = format!("  {} &= {right}", left.trim_end());
    if description.is_empty() { equation } else { format!("{equation} && {}", text(description)) }
}

fn equation_rows(model: &Model) -> Vec<String> {
    let printer = Printer { model };
    let mut rows = Vec::new();
    let mut add =
        |left: String, right: &Expr, description: &str| rows.push(row(&left, &printer.expression(right), description));

    for variable in model.variables.iter().filter(|variable| !variable.holds_still) {
        let symbol = name(&variable.name);
        let left = if model.is_stepped { symbol + "(t + 1)" } else { format!("\\frac{{d{symbol}}}{{dt}}") };
        add(left, &variable.rate.expr, &variable.description);
    }
    for formula in model.written_formulas() {
        add(name(&formula.name), &formula.value.expr, &formula.description);
    }
    for function in &model.functions {
        let arguments: Vec<String> = function.arguments.iter().map(name).collect();
        add(name(&function.name) + &bracketed(&arguments.join(", ")), &function.body.expr, "");
    }
    for variable in &model.variables {
        if let Some(history) = &variable.history {
            add(name(&variable.name) + "(t)", &history.expr, "before the start");
        }
    }
    for harvest in &model.harvests {
        add(text("catch"), &harvest.catch.expr, &harvest.description);
    }
    if !model.harvests.is_empty() {
        add(text("rent"), &model.rent(), "");
    }
    for event in &model.events {
        for set in &event.assignments {
            let left = name(&model.variables[set.variable].name) + "(t^+)";
            let equation = row(&left, &printer.expression(&set.value.expr), "");
            rows.push(format!("{equation} && {}", printer.trigger(&event.trigger, text)));
        }
    }
    for rule in &model.rules {
        for (set, value) in &rule.settings {
            let left = name(model.name(*set)) + "(t^+)";
            rows.push(row(&left, &printer.expression(&value.expr), &format!("rule {}", rule.name)));
        }
    }
    rows
}

fn value_rows(model: &Model, setup: &Setup) -> Vec<String> {
    let mut rows = Vec::new();
    for (parameter, &value) in model.parameters.iter().zip(&setup.parameters) {
        rows.push(row(&name(&parameter.name), &number(value), &parameter.description));
    }
    for (variable, &value) in model.variables.iter().zip(&setup.initial) {
        rows.push(row(&(name(&variable.name) + "(0)"), &number(value), ""));
    }
    rows
}
