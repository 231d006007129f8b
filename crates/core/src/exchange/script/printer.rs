//! Writes an expression's syntax as code in another language.
//!
//! Those languages can delay only a variable, and their functions cannot see the state. So a delayed formula, and a
//! function that reads the state, are written out where they are used. That can make the code grow exponentially, so
//! the printer has a budget.

use super::arrays::Arrays;
use super::dialect::Language;
use super::extinction::MIN_POPULATION;
use crate::language::syntax::{Builtin, Expr, Part, Relation};
use crate::language::{Model, Setup, Symbol};
use crate::text::exact;
use std::cell::Cell;

/// The most nodes of syntax in a script, which is about twice what the longest model text holds.
const MAX_NODES: usize = 60_000;
/// The deepest recursion, which keeps the stack small.
const MAX_DEPTH: usize = 400;
/// An argument's code is copied wherever it is used, so this many bytes of code count as one more node.
const BYTES_PER_NODE: usize = 1000;

/// How tightly text holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    Sum,
    Product,
    Atom,
}

/// What stands for the time, if it is not the present, and for the arguments of the function at hand.
#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    pub time: Option<&'a str>,
    pub arguments: &'a [String],
    /// Each formula and rate that changes during a run is written out in place of its name.
    pub writes_formulas_out: bool,
}

pub struct Printer<'a> {
    pub model: &'a Model,
    pub setup: &'a Setup,
    pub language: Language,
    /// For each symbol in the model's order, each function, each variable's rate and each source of noise.
    pub symbols: Vec<String>,
    pub functions: Vec<String>,
    pub rates: Vec<String>,
    pub sources: Vec<String>,
    /// For XPPAUT, which has no delays in a map, each variable's values one step ago, two steps ago and so on.
    pub pasts: Vec<Vec<String>>,
    /// Whether each function reads only its arguments and parameters.
    pub is_pure: Vec<bool>,
    /// Whether each variable has to be read as no less than [`MIN_POPULATION`].
    pub is_guarded: Vec<bool>,
    pub arrays: Arrays,
    /// The first member of each family of formulas that one loop defines.
    pub in_one_line: Vec<Symbol>,
    pub budget: Budget,
}

#[derive(Default)]
pub struct Budget {
    nodes: Cell<usize>,
    depth: Cell<usize>,
}

impl Budget {
    /// Once it is, what was printed is incomplete.
    pub fn is_spent(&self) -> bool {
        self.nodes.get() >= MAX_NODES
    }

    fn spend(&self, nodes: usize) {
        self.nodes.set(self.nodes.get() + nodes);
    }
}

impl Printer<'_> {
    pub fn symbol(&self, symbol: Symbol) -> &str {
        let variables = self.model.variables.len();
        let formulas = self.model.formulas.len();
        &self.symbols[match self.model.settable(symbol) {
            Symbol::Variable(i) => i,
            Symbol::Formula(i) => variables + i,
            Symbol::Parameter(i) => variables + formulas + i,
        }]
    }

    /// Code that stands alone.
    pub fn print(&self, expr: &Expr, scope: Scope) -> String {
        self.at_least(Precedence::Sum, expr, scope)
    }

    /// Code that can stand anywhere.
    pub fn atom(&self, expr: &Expr, scope: Scope) -> String {
        self.at_least(Precedence::Atom, expr, scope)
    }

    /// The code, in brackets if its precedence is lower than is needed.
    fn at_least(&self, needed: Precedence, expr: &Expr, scope: Scope) -> String {
        let budget = &self.budget;
        let depth = budget.depth.get();
        if budget.is_spent() || depth > MAX_DEPTH {
            budget.nodes.set(MAX_NODES);
            return String::new();
        }

        budget.spend(1);
        budget.depth.set(depth + 1);
        let (code, precedence) = self.code(expr, scope);
        budget.depth.set(depth);
        budget.spend(code.len() / BYTES_PER_NODE);

        if precedence < needed { format!("({code})") } else { code }
    }

    /// What goes round an operator and after a comma. XPPAUT's formulas take no spaces.
    fn space(&self) -> &'static str {
        if self.language == Language::Xpp { "" } else { " " }
    }

    fn code(&self, expr: &Expr, scope: Scope) -> (String, Precedence) {
        let is_python = self.language == Language::Python;
        let number = |value: f64| (exact(value), if value < 0.0 { Precedence::Sum } else { Precedence::Atom });
        let atom = |code: String| (code, Precedence::Atom);
        match expr {
            Expr::Number(value) => number(*value),
            Expr::Noise(source) => atom(self.sources[*source].clone()),
            Expr::Initial(i) => number(self.setup.initial[*i]),
            Expr::Pi => atom(if is_python { "np.pi" } else { "pi" }.into()),
            Expr::Time => scope.time.map_or(atom("t".into()), |when| (when.into(), Precedence::Sum)),
            Expr::Argument(index, _) => atom(scope.arguments[*index].clone()),
            Expr::Symbol(Symbol::Variable(i)) => atom(self.variable(*i, scope)),
            Expr::Symbol(Symbol::Formula(i)) => atom(self.formula(*i, scope)),
            Expr::Symbol(parameter) => atom(self.symbol(*parameter).to_owned()),
            Expr::Rate(i) if scope.time.is_some() || scope.writes_formulas_out => {
                let variable = &self.model.variables[*i];
                let code = self.atom(&variable.rate.expr, scope);
                atom(if self.model.is_stepped && variable.population { format!("max({code},0)") } else { code })
            }
            Expr::Rate(i) => atom(self.rates[*i].clone()),
            Expr::Past(symbol, when, _) => {
                let when = self.print(when, scope);
                atom(self.atom(&Expr::Symbol(*symbol), Scope { time: Some(&when), ..scope }))
            }
            Expr::Call(index, items) => atom(self.call(*index, items, scope)),
            Expr::Builtin(builtin, items) => atom(self.builtin(*builtin, items, scope)),
            Expr::Sum(terms) => (self.sum(terms, scope), Precedence::Sum),
            Expr::Product(factors) => (self.product(factors, scope), Precedence::Product),
            Expr::Power(base, exponent) => {
                let sign = if is_python { "**" } else { "^" };
                (format!("{}{sign}{}", self.atom(base, scope), self.atom(exponent, scope)), Precedence::Product)
            }
            Expr::Comparison(sides, relations) => {
                let precedence = if relations.len() == 1 { Precedence::Atom } else { Precedence::Product };
                (self.comparison(sides, relations, scope), precedence)
            }
        }
    }

    fn variable(&self, index: usize, scope: Scope) -> String {
        // Where every delay is zero, the past is the present.
        let has_a_past = || self.model.lags.is_empty() || self.setup.delays.iter().any(|&delay| delay != Some(0.0));
        let value = match scope.time {
            Some(when) if has_a_past() => self.past(index, when),
            _ => self.symbols[index].clone(),
        };
        self.guarded(index, value)
    }

    pub fn guarded(&self, index: usize, value: String) -> String {
        if self.is_guarded[index] { format!("max({value},{}{MIN_POPULATION})", self.space()) } else { value }
    }

    fn past(&self, variable: usize, when: &str) -> String {
        match self.language {
            Language::Xpp => {
                // XPPAUT takes the length of the delay, and not the time.
                let simple = when.strip_prefix("t-").filter(|rest| !rest.contains(['+', '-']));
                let length = simple.map_or(format!("t-({when})"), str::to_owned);
                match self.pasts.get(variable).and_then(|past| past.first()) {
                    // It counts on through the variables, and drops the fraction, which is room for rounding.
                    Some(latest) => format!("shift({latest},{length}-0.5)"),
                    None => format!("delay({},{length})", self.symbols[variable]),
                }
            }
            Language::Python => format!("past({when})[{variable}]"),
            Language::R => format!("past({when})[{}]", variable + 1),
            Language::Octave => format!("past({when}, {})", variable + 1),
        }
    }

    fn formula(&self, index: usize, scope: Scope) -> String {
        let value = &self.model.formulas[index].value;
        if (scope.time.is_some() || scope.writes_formulas_out) && self.model.graph.varies(value.node).at_all() {
            return self.atom(&value.expr, scope);
        }
        self.symbol(Symbol::Formula(index)).to_owned()
    }

    fn list(&self, items: &[Expr], scope: Scope) -> String {
        let items: Vec<String> = items.iter().map(|item| self.print(item, scope)).collect();
        items.join(&format!(",{}", self.space()))
    }

    fn call(&self, function: usize, items: &[Expr], scope: Scope) -> String {
        if self.is_pure[function] {
            return format!("{}({})", self.functions[function], self.list(items, scope));
        }
        let arguments: Vec<String> = items.iter().map(|item| self.atom(item, scope)).collect();
        self.atom(&self.model.functions[function].body.expr, Scope { arguments: &arguments, ..scope })
    }

    fn builtin(&self, builtin: Builtin, items: &[Expr], scope: Scope) -> String {
        let language = self.language;
        let print = |expr: &Expr| self.print(expr, scope);
        match (builtin, items) {
            (Builtin::Unary(_), _) => language.function(builtin.name(), &self.list(items, scope)),
            (Builtin::Reciprocal(op), _) => format!("(1/{})", self.builtin(Builtin::Unary(op), items, scope)),
            (Builtin::Member, [subscript, read]) => self.read_member(subscript, read, scope),
            (Builtin::Sum, _) => items.try_into().map(|parts| self.sum_over(parts, scope)).unwrap_or_default(),
            (Builtin::If, [test, yes, no]) => language.conditional(&print(test), &print(yes), &print(no)),
            (Builtin::Mod, [a, b]) if matches!(language, Language::Python | Language::R) => {
                let sign = if language == Language::R { "%%" } else { "%" };
                format!("({} {sign} {})", self.atom(a, scope), self.atom(b, scope))
            }
            // Octave's and XPPAUT's `min` and `max` take only two arguments.
            _ => {
                let nest = |all: String, next: String| format!("{}({all},{}{next})", builtin.name(), self.space());
                items.iter().map(print).reduce(nest).unwrap_or_default()
            }
        }
    }

    fn sum(&self, terms: &[Part], scope: Scope) -> String {
        let space = self.space();
        let mut code = String::new();
        for (index, term) in terms.iter().enumerate() {
            match (index, term.inverse) {
                (0, false) => {}
                (0, true) => code += "-",
                (_, false) => code += &format!("{space}+{space}"),
                (_, true) => code += &format!("{space}-{space}"),
            }
            code += &self.at_least(Precedence::Product, &term.expr, scope);
        }
        code
    }

    fn product(&self, factors: &[Part], scope: Scope) -> String {
        let mut code = String::new();
        for (index, factor) in factors.iter().enumerate() {
            code += match (index, factor.inverse) {
                (0, false) => "",
                (0, true) => "1/",
                (_, false) => "*",
                (_, true) => "/",
            };
            let is_power = matches!(factor.expr, Expr::Power(..));
            code += &if is_power { self.print(&factor.expr, scope) } else { self.atom(&factor.expr, scope) };
        }
        code
    }

    /// Each link of a chain is 1 or 0, and the chain is their product.
    fn comparison(&self, sides: &[Expr], relations: &[Relation], scope: Scope) -> String {
        let language = self.language;
        // XPPAUT compares before it adds or multiplies.
        let side =
            |expr: &Expr| if language == Language::Xpp { self.atom(expr, scope) } else { self.print(expr, scope) };
        let cast = if language == Language::Python { "float" } else { "" };
        let space = self.space();

        let link = |(pair, &relation): (&[Expr], &Relation)| {
            format!("{cast}({}{space}{}{space}{})", side(&pair[0]), language.relation(relation), side(&pair[1]))
        };
        sides.windows(2).zip(relations).map(link).collect::<Vec<_>>().join("*")
    }
}
