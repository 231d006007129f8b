//! Expressions in another language. A function that reads the state, and a formula that is delayed, are written out.

use super::Language;
use super::zero::TRACE;
use crate::language::syntax::{Builtin, Expr};
use crate::language::{Model, Setup, Symbol};
use crate::text::exact;
use std::cell::Cell;

/// How tightly text holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Hold {
    Sum,
    Product,
    Atom,
}

/// What stands for the time, if it is not the present, and for the arguments of the function at hand.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    pub time: Option<&'a str>,
    pub arguments: &'a [String],
}

pub struct Printer<'a> {
    pub model: &'a Model,
    pub setup: &'a Setup,
    pub language: Language,
    /// For each symbol in the model's order, each function, and each variable's rate.
    pub symbols: Vec<String>,
    pub functions: Vec<String>,
    pub rates: Vec<String>,
    /// Whether each function reads only its arguments and parameters.
    pub pure: Vec<bool>,
    /// Whether each variable has to be read as no less than a trace.
    pub guarded: Vec<bool>,
    /// The nodes that may still be written, and how deep the one at hand is.
    pub budget: Cell<(usize, usize)>,
}

impl Printer<'_> {
    pub fn symbol(&self, symbol: Symbol) -> &str {
        let (variables, formulas) = (self.model.variables.len(), self.model.formulas.len());
        &self.symbols[match symbol {
            Symbol::Variable(i) => i,
            Symbol::Formula(i) => variables + i,
            Symbol::Parameter(i) => variables + formulas + i,
        }]
    }

    pub fn is_spent(&self) -> bool {
        self.budget.get().0 == 0
    }

    pub fn print(&self, expr: &Expr, scope: Scope, needed: Hold) -> String {
        let (left, depth) = self.budget.get();
        if left == 0 || depth > 400 {
            self.budget.set((0, depth));
            return String::new();
        }
        self.budget.set((left - 1, depth + 1));
        let (text, hold) = self.held(expr, scope);
        self.budget.set((self.budget.get().0.saturating_sub(text.len() / 1000), depth));
        if hold < needed { format!("({text})") } else { text }
    }

    fn past(&self, variable: usize, when: &str) -> String {
        match self.language {
            Language::Xpp => format!(
                "delay({},{})",
                self.symbols[variable],
                when.strip_prefix("t-")
                    .filter(|rest| !rest.contains(['+', '-']))
                    .map_or(format!("t-({when})"), str::to_owned)
            ),
            Language::Python => format!("past({when})[{variable}]"),
            _ => format!("past({when})[{}]", variable + 1),
        }
    }

    fn held(&self, expr: &Expr, scope: Scope) -> (String, Hold) {
        let (language, free) = (self.language, |expr: &Expr| self.print(expr, scope, Hold::Sum));
        let (atom, gap) =
            (|expr: &Expr| self.print(expr, scope, Hold::Atom), if language == Language::Xpp { "" } else { " " });
        let number = |value: f64| (exact(value), if value < 0.0 { Hold::Sum } else { Hold::Atom });
        let list = |items: &[Expr]| items.iter().map(free).collect::<Vec<_>>().join(&format!(",{gap}"));
        let text = match (expr, scope.time) {
            (Expr::Number(value), _) => return number(*value),
            (Expr::Initial(i), _) => return number(self.setup.initial[*i]),
            (Expr::Pi, _) => if language == Language::Python { "np.pi" } else { "pi" }.to_owned(),
            (Expr::Time, when) => return when.map_or(("t".into(), Hold::Atom), |when| (when.into(), Hold::Sum)),
            (Expr::Argument(index, _), _) => scope.arguments[*index].clone(),
            (Expr::Symbol(Symbol::Variable(i)), when) => {
                // With no delay at all, the past is the present.
                let when =
                    when.filter(|_| self.model.lags.is_empty() || self.setup.delays.iter().any(|&delay| delay != 0.0));
                let value = when.map_or(self.symbols[*i].clone(), |when| self.past(*i, when));
                if self.guarded[*i] { format!("max({value},{gap}{TRACE})") } else { value }
            }
            (Expr::Symbol(Symbol::Formula(i)), Some(_))
                if self.model.graph.varies(self.model.formulas[*i].value.node).at_all() =>
            {
                atom(&self.model.formulas[*i].value.expr)
            }
            (Expr::Symbol(symbol), _) => self.symbol(*symbol).to_owned(),
            (Expr::Rate(i), Some(_)) => atom(&self.model.variables[*i].rate.expr),
            (Expr::Rate(i), None) => self.rates[*i].clone(),
            (Expr::Past(symbol, when, _), _) => {
                self.print(&Expr::Symbol(*symbol), Scope { time: Some(&free(when)), ..scope }, Hold::Atom)
            }
            (Expr::Call(index, items), _) if self.pure[*index] => {
                format!("{}({})", self.functions[*index], list(items))
            }
            (Expr::Call(index, items), _) => self.print(
                &self.model.functions[*index].body.expr,
                Scope { arguments: &items.iter().map(atom).collect::<Vec<_>>(), ..scope },
                Hold::Atom,
            ),
            (Expr::Builtin(builtin, items), _) => match (*builtin, items.as_slice()) {
                (Builtin::Reciprocal(op), _) => {
                    format!("(1/{})", language.function(Builtin::Unary(op).name(), &list(items)))
                }
                (Builtin::Unary(_), _) => language.function(builtin.name(), &list(items)),
                (Builtin::If, [test, yes, no]) => language.choice(&free(test), &free(yes), &free(no)),
                (Builtin::Mod, [a, b]) if matches!(language, Language::Python | Language::R) => {
                    format!("({} {} {})", atom(a), if language == Language::R { "%%" } else { "%" }, atom(b))
                }
                _ => items
                    .iter()
                    .map(free)
                    .reduce(|all, next| format!("{}({all},{gap}{next})", builtin.name()))
                    .unwrap_or_default(),
            },
            (Expr::Sum(terms), _) => {
                let sign = |k: usize, minus: bool| {
                    if k == 0 {
                        ["", "-"][usize::from(minus)].to_owned()
                    } else {
                        format!("{gap}{}{gap}", if minus { '-' } else { '+' })
                    }
                };
                return (
                    terms
                        .iter()
                        .enumerate()
                        .map(|(k, term)| sign(k, term.inverse) + &self.print(&term.expr, scope, Hold::Product))
                        .collect(),
                    Hold::Sum,
                );
            }
            (Expr::Product(factors), _) => {
                let factor = |(k, part): (usize, &crate::language::syntax::Part)| {
                    [["", "1/"], ["*", "/"]][k.min(1)][usize::from(part.inverse)].to_owned()
                        + &if matches!(part.expr, Expr::Power(..)) { free(&part.expr) } else { atom(&part.expr) }
                };
                return (factors.iter().enumerate().map(factor).collect(), Hold::Product);
            }
            (Expr::Power(base, exponent), _) => {
                return (
                    format!(
                        "{}{}{}",
                        atom(base),
                        if language == Language::Python { "**" } else { "^" },
                        atom(exponent)
                    ),
                    Hold::Product,
                );
            }
            (Expr::Comparison(sides, relations), _) => {
                let side = |expr: &Expr| if language == Language::Xpp { atom(expr) } else { free(expr) };
                let open = if language == Language::Python { "float(" } else { "(" };
                let links: Vec<String> = sides
                    .windows(2)
                    .zip(relations)
                    .map(|(pair, &relation)| {
                        format!("{open}{}{gap}{}{gap}{})", side(&pair[0]), language.relation(relation), side(&pair[1]))
                    })
                    .collect();
                return (links.join("*"), if links.len() == 1 { Hold::Atom } else { Hold::Product });
            }
        };
        (text, Hold::Atom)
    }
}
