//! Sets a model as MathML Core. All text passes through [`element`], which escapes it.

use super::syntax::{Builtin, Expr, Function, Part};
use super::{Model, Name, Symbol};
use crate::expression::Unary;
use crate::text::{escaped, exact};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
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
    match subscript.chars().all(|c| c.is_ascii_digit()) {
        _ if subscript.is_empty() => base,
        true => format!("<msub>{base}{}</msub>", element("mn", &subscript)),
        false => format!("<msub>{base}{}</msub>", element("mi", &subscript)),
    }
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
    match text
        .split_once('\u{a0}')
        .and_then(|(digits, _)| Some((digits, format!("{value:.*e}", count - 1).split_once('e')?.1.replace('-', "−"))))
    {
        Some((digits, exponent)) => scientific(digits, &exponent),
        None => element("mn", &text),
    }
}

fn scientific(digits: &str, exponent: &str) -> String {
    row(&(element("mn", digits) + &operator("×") + &power("<mn>10</mn>", &element("mn", exponent))))
}

pub fn subscripted(base: &str, subscript: &str) -> String {
    format!("<msub>{base}{}</msub>", row(subscript))
}

pub fn matrix(rows: &[Vec<String>]) -> String {
    let row = |cells: &Vec<String>| {
        format!("<mtr>{}</mtr>", cells.iter().map(|cell| format!("<mtd>{cell}</mtd>")).collect::<String>())
    };
    fenced("[", &format!("<mtable displaystyle=\"true\">{}</mtable>", rows.iter().map(row).collect::<String>()), "]")
}

/// `dx/dt`
pub fn rate(variable: &Name) -> String {
    let d = "<mi mathvariant=\"normal\">d</mi>";
    fraction(&format!("{d}{}", name(variable)), &format!("{d}<mi>t</mi>"))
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
    Printer(model).at_least(Binding::Comparison, expr)
}

/// An expression in pieces between which a line may break: the terms of a sum, each with its sign.
pub fn pieces(model: &Model, expr: &Expr) -> Vec<String> {
    match expr {
        Expr::Sum(terms) => Printer(model).terms(terms),
        // A long sum over a divisor could not break, so the divisor goes in front of it.
        Expr::Product(factors) => match factors.as_slice() {
            [Part { inverse: false, expr: Expr::Sum(terms) }, divisor @ Part { inverse: true, .. }]
                if terms.len() > 3 =>
            {
                let bracket =
                    |sign: &str| format!("<mo stretchy=\"true\" symmetric=\"true\" minsize=\"2.2em\">{sign}</mo>");
                let mut pieces = Printer(model).terms(terms);
                pieces[0].insert_str(0, &(Printer(model).product(std::slice::from_ref(divisor)) + &row(&bracket("["))));
                pieces[terms.len() - 1] += &row(&bracket("]"));
                pieces
            }
            _ => vec![expression(model, expr)],
        },
        _ => vec![expression(model, expr)],
    }
}

struct Printer<'a>(&'a Model);

impl Printer<'_> {
    fn at_least(&self, needed: Binding, expr: &Expr) -> String {
        let (binding, markup) = self.print(expr);
        if binding < needed { bracketed(&markup) } else { markup }
    }

    fn free(&self, expr: &Expr) -> String {
        self.print(expr).1
    }

    fn list(&self, items: &[Expr]) -> String {
        items.iter().map(|item| self.free(item)).collect::<Vec<_>>().join(&operator(","))
    }

    fn print(&self, expr: &Expr) -> (Binding, String) {
        let variable = |index: &usize| self.0.name(Symbol::Variable(*index));
        let atom = match expr {
            Expr::Number(value) if *value < 0.0 => return (Binding::Sum, number(*value)),
            Expr::Number(value) if exact(*value).contains('e') => return (Binding::Product, number(*value)),
            Expr::Number(value) => number(*value),
            Expr::Pi => element("mi", "π"),
            Expr::Time => element("mi", "t"),
            Expr::Symbol(symbol) => name(self.0.name(*symbol)),
            Expr::Argument(_, argument) => name(argument),
            Expr::Rate(index) => return (Binding::Power, power(&name(variable(index)), &operator("′"))),
            Expr::Initial(index) => applied(variable(index), &number(0.0)),
            Expr::Past(symbol, when, _) => applied(self.0.name(*symbol), &self.free(when)),
            Expr::Call(index, items) => applied(&self.0.functions[*index].name, &self.list(items)),
            Expr::Builtin(builtin, items) => return self.builtin(*builtin, items),
            Expr::Sum(terms) => return (Binding::Sum, row(&self.terms(terms).concat())),
            Expr::Product(factors) => return (Binding::Product, self.product(factors)),
            Expr::Power(base, exponent) => {
                return (Binding::Power, power(&self.at_least(Binding::Atom, base), &self.free(exponent)));
            }
            Expr::Comparison(sides, relations) => {
                let signs = relations.iter().map(|relation| operator(relation.sign())).chain([String::new()]);
                let chain: String =
                    sides.iter().zip(signs).map(|(side, sign)| self.at_least(Binding::Sum, side) + &sign).collect();
                return (Binding::Comparison, row(&chain));
            }
        };
        (Binding::Atom, atom)
    }

    fn terms(&self, terms: &[Part]) -> Vec<String> {
        let term = |(index, term): (usize, &Part)| {
            let sign = match (index, term.inverse) {
                (0, false) => "",
                (0, true) => "<mo form=\"prefix\">−</mo>",
                (_, false) => "<mo form=\"infix\">+</mo>",
                (_, true) => "<mo form=\"infix\">−</mo>",
            };
            sign.to_owned() + &self.at_least(Binding::Product, &term.expr)
        };
        terms.iter().enumerate().map(term).collect()
    }

    fn product(&self, factors: &[Part]) -> String {
        let side = |inverse: bool| {
            let side: Vec<&Expr> =
                factors.iter().filter(|factor| factor.inverse == inverse).map(|factor| &factor.expr).collect();
            match side.as_slice() {
                [] => None,
                [alone] if factors.iter().any(|factor| factor.inverse) => Some(self.free(alone)),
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
        for factor in factors {
            let next = self.at_least(Binding::Product, factor);
            // A digit next to another factor would read as part of it, and a fraction after one as a mixed number.
            let first_leaf = next.find("<mn").filter(|&at| !next[..at].contains("</"));
            let after_digit = markup.ends_with("</mn>") && next.starts_with("<mfrac");
            if !markup.is_empty() {
                markup += if first_leaf.is_some() || after_digit {
                    "<mo>⋅</mo>"
                } else {
                    "<mo rspace=\"0.14em\">&#x2062;</mo>"
                };
            }
            markup += &next;
        }
        markup
    }

    fn builtin(&self, builtin: Builtin, items: &[Expr]) -> (Binding, String) {
        let markup = match (builtin, items) {
            (Builtin::Unary(Unary::Sqrt), [a]) => format!("<msqrt>{}</msqrt>", self.free(a)),
            (Builtin::Unary(Unary::Abs), [a]) => fenced("|", &self.free(a), "|"),
            (Builtin::Unary(Unary::Floor), [a]) => fenced("⌊", &self.free(a), "⌋"),
            (Builtin::If, [test, yes, no]) => {
                let case =
                    |value: &Expr, when: &str| format!("<mtr><mtd>{}</mtd><mtd>{when}</mtd></mtr>", self.free(value));
                let cases = case(yes, &format!("<mtext>if&#xa0;</mtext>{}", self.free(test)))
                    + &case(no, "<mtext>otherwise</mtext>");
                return (Binding::Sum, row(&format!("<mo>{{</mo><mtable class=\"cases\">{cases}</mtable>")));
            }
            _ => applied(&Name::new(builtin.name()), &self.list(items)),
        };
        (Binding::Atom, markup)
    }
}
