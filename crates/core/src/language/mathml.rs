//! Typesets names, numbers and expressions as MathML Core, which browsers draw with no library to download.
//!
//! Each function returns markup, and those that take a `&str` of content take markup too. A user's text reaches it only
//! through [`element`], which escapes it.

use super::classes::{Patterns, Span};
use super::events::{Event, Trigger};
use super::model::{Model, Quantity};
use super::name::Name;
use super::rules::Rule;
use super::syntax::{Builtin, Expr, Function, Part, Symbol};
use crate::expression::Unary;
use crate::text::{escaped, exact};

/// The most terms that are kept over a fraction bar, where they cannot be broken across lines.
const MAX_TERMS_IN_NUMERATOR: usize = 3;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escaped(text))
}

pub fn operator(sign: &str) -> String {
    element("mo", sign)
}

pub fn row(content: &str) -> String {
    format!("<mrow>{content}</mrow>")
}

fn fenced(open: &str, content: &str, close: &str) -> String {
    // Only a fraction or a table needs tall brackets; stretched round a subscript they look loose.
    let stretchy = content.contains("<mfrac") || content.contains("<mtable");
    let fence = |sign: &str| format!("<mo stretchy=\"{stretchy}\">{sign}</mo>");
    row(&format!("{}{}{}", fence(open), row(content), fence(close)))
}

pub fn bracketed(content: &str) -> String {
    fenced("(", content, ")")
}

fn fraction(top: &str, bottom: &str) -> String {
    format!("<mfrac>{}{}</mfrac>", row(top), row(bottom))
}

pub fn power(base: &str, exponent: &str) -> String {
    format!("<msup>{}{}</msup>", row(base), row(exponent))
}

/// A whole formula, with fractions at full size.
pub fn math(content: &str) -> String {
    format!("<math displaystyle=\"true\">{content}</math>")
}

pub fn name(name: &Name) -> String {
    let (base, subscript) = name.parts();
    let base = element("mi", &base);
    if subscript.is_empty() {
        return base;
    }
    let tag = if subscript.chars().all(|c| c.is_ascii_digit()) { "mn" } else { "mi" };
    format!("<msub>{base}{}</msub>", element(tag, &subscript))
}

pub fn number(value: f64) -> String {
    let text = exact(value).replace('-', "−");
    match text.split_once('e') {
        Some((digits, exponent)) => scientific(digits, exponent),
        None => element("mn", &text),
    }
}

/// A computed number, to this many figures.
pub fn figures(value: f64, count: usize) -> String {
    let text = crate::text::figures(value, count);
    // A no-break space ends the digits of a number that has a power of ten.
    let Some((digits, _)) = text.split_once('\u{a0}') else { return element("mn", &text) };

    let with_exponent = format!("{value:.*e}", count - 1);
    let (_, exponent) = with_exponent.split_once('e').unwrap_or_default();
    scientific(digits, &exponent.replace('-', "−"))
}

fn scientific(digits: &str, exponent: &str) -> String {
    row(&(element("mn", digits) + &operator("×") + &power("<mn>10</mn>", &element("mn", exponent))))
}

pub fn subscripted(base: &str, subscript: &str) -> String {
    format!("<msub>{base}{}</msub>", row(subscript))
}

/// `markup`, in which the first mention of a member of a family has this subscript in place of its number.
pub fn with_subscript(model: &Model, markup: &str, member: Symbol, subscript: &Expr) -> String {
    let Some((family, _)) = model.class_of(member) else { return markup.to_owned() };
    markup.replacen(&name(model.name(member)), &subscripted(&name(&family.name), &expression(model, subscript)), 1)
}

/// `for a = 2 to 10`, to follow an equation.
pub fn for_each(Span { index, first, last }: &Span) -> String {
    let to = if first < last { format!("<mtext>&#xa0;to&#xa0;</mtext><mn>{last}</mn>") } else { String::new() };
    format!("<mspace width=\"1em\"/><mtext>for&#xa0;</mtext>{}<mo>=</mo><mn>{first}</mn>{to}", name(index))
}

pub fn matrix(rows: &[Vec<String>]) -> String {
    let row = |cells: &Vec<String>| {
        format!("<mtr>{}</mtr>", cells.iter().map(|cell| format!("<mtd>{cell}</mtd>")).collect::<String>())
    };
    fenced("[", &format!("<mtable displaystyle=\"true\">{}</mtable>", rows.iter().map(row).collect::<String>()), "]")
}

/// The left-hand side of a variable's equation: `dx/dt`, or `x(t + 1)`.
pub fn left_side(model: &Model, variable: &Name) -> String {
    if model.is_stepped {
        return applied(variable, "<mi>t</mi><mo>+</mo><mn>1</mn>");
    }
    let d = "<mi mathvariant=\"normal\">d</mi>";
    fraction(&format!("{d}{}", name(variable)), &format!("{d}<mi>t</mi>"))
}

/// An event in pieces between which a line may break: when it comes, and then each `x(t⁺) = …`.
pub fn event(model: &Model, event: &Event, patterns: &Patterns) -> Vec<String> {
    let after = |word: &str, value: &Quantity| format!("<mtext>{word}&#xa0;</mtext>{}", expression(model, &value.expr));
    let trigger = match &event.trigger {
        Trigger::Every { period, from: None } => after("every", period),
        Trigger::Every { period, from: Some(from) } => after("every", period) + &after("&#xa0;from", from),
        Trigger::At(time) => format!("<mtext>at&#xa0;</mtext><mi>t</mi><mo>=</mo>{}", expression(model, &time.expr)),
        Trigger::When { test, .. } => after("when", test),
    };

    let mut all = vec![trigger];
    for (index, assignment) in event.assignments.iter().enumerate() {
        // One assignment to a run of classes is shown once.
        let pattern = patterns.at(assignment.value.position);
        if pattern.is_some() && index > 0 && event.assignments[index - 1].value.position == assignment.value.position {
            continue;
        }
        let last = all.len() - 1;
        all[last] += if index == 0 { "<mtext>:</mtext>" } else { "<mtext>,</mtext>" };
        all[last] += "<mspace width=\"0.7em\"></mspace>";

        let just_after = power("<mi>t</mi>", "<mo lspace=\"0\" rspace=\"0\">+</mo>");
        let mut left = applied(&model.variables[assignment.variable].name, &just_after);
        if let Some(subscript) = pattern.and_then(|pattern| pattern.subscript.as_ref()) {
            left = with_subscript(model, &left, Symbol::Variable(assignment.variable), subscript);
        }
        let mut value = pieces(model, pattern.map_or(&assignment.value.expr, |pattern| &pattern.right));
        value[0].insert_str(0, &(left + &operator("=")));
        all.extend(value);
        all.extend(pattern.and_then(|pattern| pattern.over.as_ref()).map(for_each));
    }
    all
}

/// A rule in pieces between which a line may break: its name, and then each `E = …`.
pub fn rule(model: &Model, rule: &Rule) -> Vec<String> {
    let mut all = vec![element("mtext", &format!("rule “{}”:", rule.name))];
    for (index, (symbol, value)) in rule.settings.iter().enumerate() {
        let last = all.len() - 1;
        all[last] += if index == 0 { "" } else { "<mtext>,</mtext>" };
        all[last] += "<mspace width=\"0.7em\"></mspace>";

        let mut value = pieces(model, &value.expr);
        value[0].insert_str(0, &(name(model.name(*symbol)) + &operator("=")));
        all.extend(value);
    }
    all
}

/// `x(0)`, or `x` of anything else.
pub fn applied(function: &Name, inside: &str) -> String {
    row(&(name(function) + &bracketed(inside)))
}

/// `f(u, v)`
pub fn signature(function: &Function) -> String {
    applied(&function.name, &function.arguments.iter().map(name).collect::<Vec<_>>().join(&operator(",")))
}

pub fn expression(model: &Model, expr: &Expr) -> String {
    Printer { model }.at_least(Precedence::Comparison, expr)
}

/// An expression in pieces between which a line may break: the terms of a sum, each with its sign.
pub fn pieces(model: &Model, expr: &Expr) -> Vec<String> {
    let printer = Printer { model };
    match expr {
        Expr::Sum(terms) => printer.terms(terms),
        Expr::Product(factors) => match factors.as_slice() {
            [Part { inverse: false, expr: Expr::Sum(terms) }, divisor @ Part { inverse: true, .. }]
                if terms.len() > MAX_TERMS_IN_NUMERATOR =>
            {
                printer.long_quotient(terms, divisor)
            }
            _ => vec![expression(model, expr)],
        },
        _ => vec![expression(model, expr)],
    }
}

struct Printer<'a> {
    model: &'a Model,
}

impl Printer<'_> {
    /// The expression, in brackets if its precedence is lower than is needed.
    fn at_least(&self, needed: Precedence, expr: &Expr) -> String {
        let (precedence, markup) = self.print(expr);
        if precedence < needed { bracketed(&markup) } else { markup }
    }

    fn unbracketed(&self, expr: &Expr) -> String {
        self.print(expr).1
    }

    fn list(&self, items: &[Expr]) -> String {
        items.iter().map(|item| self.unbracketed(item)).collect::<Vec<_>>().join(&operator(","))
    }

    fn print(&self, expr: &Expr) -> (Precedence, String) {
        let variable = |index: &usize| self.model.name(Symbol::Variable(*index));
        let atom = match expr {
            Expr::Number(value) if *value < 0.0 => return (Precedence::Sum, number(*value)),
            Expr::Number(value) if exact(*value).contains('e') => return (Precedence::Product, number(*value)),
            Expr::Number(value) => number(*value),
            Expr::Pi => element("mi", "π"),
            Expr::Time => element("mi", "t"),
            Expr::Symbol(symbol) => name(self.model.name(*symbol)),
            Expr::Noise(index) => name(&self.model.sources[*index].name),
            Expr::Argument(_, argument) => name(argument),
            Expr::Rate(index) if self.model.is_stepped => left_side(self.model, variable(index)),
            Expr::Rate(index) => return (Precedence::Power, power(&name(variable(index)), &operator("′"))),
            Expr::Initial(index) => applied(variable(index), &number(0.0)),
            Expr::Past(symbol, when, _) => applied(self.model.name(*symbol), &self.unbracketed(when)),
            Expr::Call(index, items) => applied(&self.model.functions[*index].name, &self.list(items)),
            Expr::Builtin(builtin, items) => return self.builtin(*builtin, items),
            Expr::Sum(terms) => return (Precedence::Sum, row(&self.terms(terms).concat())),
            Expr::Product(factors) => return (Precedence::Product, self.product(factors)),
            Expr::Power(base, exponent) => {
                return (Precedence::Power, power(&self.at_least(Precedence::Atom, base), &self.unbracketed(exponent)));
            }
            Expr::Comparison(sides, relations) => {
                let signs = relations.iter().map(|relation| operator(relation.sign())).chain([String::new()]);
                let chain: String =
                    sides.iter().zip(signs).map(|(side, sign)| self.at_least(Precedence::Sum, side) + &sign).collect();
                return (Precedence::Comparison, row(&chain));
            }
        };
        (Precedence::Atom, atom)
    }

    fn terms(&self, terms: &[Part]) -> Vec<String> {
        let term = |(index, term): (usize, &Part)| {
            let sign = match (index, term.inverse) {
                (0, false) => "",
                (0, true) => "<mo form=\"prefix\">−</mo>",
                (_, false) => "<mo form=\"infix\">+</mo>",
                (_, true) => "<mo form=\"infix\">−</mo>",
            };
            sign.to_owned() + &self.at_least(Precedence::Product, &term.expr)
        };
        terms.iter().enumerate().map(term).collect()
    }

    /// A long sum over a divisor, in pieces: one over the divisor, and then the sum in square brackets.
    fn long_quotient(&self, terms: &[Part], divisor: &Part) -> Vec<String> {
        let bracket =
            |sign: &str| row(&format!("<mo stretchy=\"true\" symmetric=\"true\" minsize=\"2.2em\">{sign}</mo>"));
        let opening = self.product(std::slice::from_ref(divisor)) + &bracket("[");

        let mut pieces = self.terms(terms);
        pieces[0].insert_str(0, &opening);
        pieces[terms.len() - 1] += &bracket("]");
        pieces
    }

    fn product(&self, factors: &[Part]) -> String {
        let side = |inverse: bool| {
            let side: Vec<&Expr> =
                factors.iter().filter(|factor| factor.inverse == inverse).map(|factor| &factor.expr).collect();
            match side.as_slice() {
                [] => None,
                [alone] if factors.iter().any(|factor| factor.inverse) => Some(self.unbracketed(alone)),
                _ => Some(self.side_by_side(&side)),
            }
        };
        match (side(false), side(true)) {
            (top, Some(bottom)) => fraction(&top.unwrap_or_else(|| number(1.0)), &bottom),
            (top, None) => row(&top.unwrap_or_default()),
        }
    }

    fn side_by_side(&self, factors: &[&Expr]) -> String {
        let mut markup = String::new();
        for (index, factor) in factors.iter().enumerate() {
            // A sum over classes would seem to take in the factors after it.
            let is_open = matches!(factor, Expr::Builtin(Builtin::Sum, _)) && index + 1 < factors.len();
            let next = self.at_least(if is_open { Precedence::Atom } else { Precedence::Product }, factor);
            // A digit next to another factor would read as part of it, and a fraction after one as a mixed number.
            let starts_with_digit = next.find("<mn").is_some_and(|at| !next[..at].contains("</"));
            let is_like_mixed_number = markup.ends_with("</mn>") && next.starts_with("<mfrac");
            if !markup.is_empty() {
                markup += if starts_with_digit || is_like_mixed_number {
                    "<mo>⋅</mo>"
                } else {
                    "<mo rspace=\"0.14em\">&#x2062;</mo>"
                };
            }
            markup += &next;
        }
        markup
    }

    fn builtin(&self, builtin: Builtin, items: &[Expr]) -> (Precedence, String) {
        let markup = match (builtin, items) {
            (Builtin::Unary(Unary::Sqrt), [a]) => format!("<msqrt>{}</msqrt>", self.unbracketed(a)),
            (Builtin::Unary(Unary::Abs), [a]) => fenced("|", &self.unbracketed(a), "|"),
            (Builtin::Unary(Unary::Floor), [a]) => fenced("⌊", &self.unbracketed(a), "⌋"),
            (Builtin::If, [test, yes, no]) => {
                let case = |value: &Expr, when: &str| {
                    format!("<mtr><mtd>{}</mtd><mtd>{when}</mtd></mtr>", self.unbracketed(value))
                };
                let cases = case(yes, &format!("<mtext>if&#xa0;</mtext>{}", self.unbracketed(test)))
                    + &case(no, "<mtext>otherwise</mtext>");
                return (Precedence::Sum, row(&format!("<mo>{{</mo><mtable class=\"cases\">{cases}</mtable>")));
            }
            (Builtin::Member, [subscript, Expr::Noise(source)]) => {
                let family = self.model.sources[*source].name.spelling.trim_end_matches(|c: char| c.is_ascii_digit());
                subscripted(&name(&Name::new(family)), &self.unbracketed(subscript))
            }
            (Builtin::Member, [subscript, read]) => {
                let (precedence, markup) = self.print(read);
                let by_class = |symbol| with_subscript(self.model, &markup, symbol, subscript);
                return (precedence, read.symbol().map_or_else(String::new, by_class));
            }
            (Builtin::Sum, [index, first, last, term]) => {
                let from = row(&(self.unbracketed(index) + &operator("=") + &self.unbracketed(first)));
                let sign = format!("<munderover>{}{from}{}</munderover>", operator("∑"), row(&self.unbracketed(last)));
                return (Precedence::Product, row(&(sign + &self.at_least(Precedence::Product, term))));
            }
            _ => applied(&Name::new(builtin.name()), &self.list(items)),
        };
        (Precedence::Atom, markup)
    }
}
