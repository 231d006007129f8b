//! The syntax tree: expressions as they were written, with names resolved.
//!
//! The expression graph simplifies and shares what it computes, so typesetting and exports work from this tree. Sums
//! and products are flat lists and not binary nodes, so a tree is no deeper than its brackets, however long its line.

pub use super::builtins::Builtin;
use super::error::Position;
use super::name::Name;
use std::ops::{Index, IndexMut};

/// Something with a name and a value, by its index in the model's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Variable(usize),
    Formula(usize),
    Parameter(usize),
}

/// A definition that an expression can use, by the index of its variable, formula or function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Rate(usize),
    Initial(usize),
    Formula(usize),
    Function(usize),
}

/// A value for each [`Item`] of a model. Items are numbered without gaps, so this needs no hash table.
pub struct ItemMap<T> {
    rates: Vec<T>,
    initials: Vec<T>,
    formulas: Vec<T>,
    functions: Vec<T>,
}

impl<T: Clone> ItemMap<T> {
    pub fn new(variables: usize, formulas: usize, functions: usize, value: T) -> Self {
        let filled = |count: usize| vec![value.clone(); count];
        ItemMap {
            rates: filled(variables),
            initials: filled(variables),
            formulas: filled(formulas),
            functions: filled(functions),
        }
    }
}

impl<T> Index<Item> for ItemMap<T> {
    type Output = T;

    fn index(&self, item: Item) -> &T {
        match item {
            Item::Rate(i) => &self.rates[i],
            Item::Initial(i) => &self.initials[i],
            Item::Formula(i) => &self.formulas[i],
            Item::Function(i) => &self.functions[i],
        }
    }
}

impl<T> IndexMut<Item> for ItemMap<T> {
    fn index_mut(&mut self, item: Item) -> &mut T {
        match item {
            Item::Rate(i) => &mut self.rates[i],
            Item::Initial(i) => &mut self.initials[i],
            Item::Formula(i) => &mut self.formulas[i],
            Item::Function(i) => &mut self.functions[i],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less,
    LessEq,
    Greater,
    GreaterEq,
    Equal,
    NotEqual,
}

impl Relation {
    pub fn sign(self) -> &'static str {
        match self {
            Relation::Less => "<",
            Relation::LessEq => "≤",
            Relation::Greater => ">",
            Relation::GreaterEq => "≥",
            Relation::Equal => "=",
            Relation::NotEqual => "≠",
        }
    }
}

/// A term of a sum or a factor of a product; an inverse one is subtracted or divided by.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub inverse: bool,
    pub expr: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    Pi,
    Time,
    Symbol(Symbol),
    /// A source of noise, by its index.
    Noise(usize),
    /// An argument of the function being defined.
    Argument(usize, Name),
    /// The right-hand side of a variable's equation: `x'`, or in a model that steps `x(t + 1)`.
    Rate(usize),
    /// `x(0)`
    Initial(usize),
    /// `x(t - tau)`, with what the bracket holds.
    Past(Symbol, Box<Expr>, Position),
    Builtin(Builtin, Vec<Expr>),
    /// A call of one of the model's functions.
    Call(usize, Vec<Expr>),
    Sum(Vec<Part>),
    Product(Vec<Part>),
    Power(Box<Expr>, Box<Expr>),
    /// `a < b`, or a chain such as `a < b <= c`, which holds when every link does.
    Comparison(Vec<Expr>, Vec<Relation>),
}

impl Expr {
    /// Whether this is written `t`, as the time or as a function's argument.
    pub fn is_time(&self) -> bool {
        matches!(self, Expr::Time) || matches!(self, Expr::Argument(_, name) if name.key == "t")
    }

    /// Whether this is made of numbers and built-in functions alone, as `1/3` and `ln(2)` are.
    pub fn is_of_numbers(&self) -> bool {
        let mut has_name = false;
        self.visit(&mut |expr| {
            use Expr::*;
            has_name |=
                matches!(expr, Time | Symbol(_) | Noise(_) | Argument(..) | Rate(_) | Initial(_) | Past(..) | Call(..));
        });
        !has_name
    }

    /// The variable, formula or parameter whose value, rate, start or past this is.
    pub fn symbol(&self) -> Option<Symbol> {
        match *self {
            Expr::Symbol(symbol) | Expr::Past(symbol, ..) => Some(symbol),
            Expr::Rate(index) | Expr::Initial(index) => Some(Symbol::Variable(index)),
            _ => None,
        }
    }

    /// The definitions that this uses directly, from left to right and with any repeats.
    pub fn items(&self) -> Vec<Item> {
        let mut items = Vec::new();
        self.visit(&mut |expr| match *expr {
            Expr::Rate(i) => items.push(Item::Rate(i)),
            Expr::Initial(i) => items.push(Item::Initial(i)),
            Expr::Symbol(Symbol::Formula(i)) | Expr::Past(Symbol::Formula(i), ..) => items.push(Item::Formula(i)),
            Expr::Call(i, _) => items.push(Item::Function(i)),
            _ => {}
        });
        items
    }

    /// Writes what `new` gives for each name that is read at the present time.
    pub fn replace_symbols(&mut self, new: &dyn Fn(Symbol) -> Symbol) {
        match self {
            Expr::Symbol(symbol) => *symbol = new(*symbol),
            Expr::Past(_, when, _) => when.replace_symbols(new),
            Expr::Builtin(_, items) | Expr::Call(_, items) | Expr::Comparison(items, _) => {
                items.iter_mut().for_each(|item| item.replace_symbols(new));
            }
            Expr::Sum(parts) | Expr::Product(parts) => parts.iter_mut().for_each(|part| part.expr.replace_symbols(new)),
            Expr::Power(base, exponent) => {
                base.replace_symbols(new);
                exponent.replace_symbols(new);
            }
            _ => {}
        }
    }

    /// Calls `see` on this expression and on all within it.
    pub fn visit(&self, see: &mut impl FnMut(&Expr)) {
        see(self);
        match self {
            Expr::Past(_, when, _) => when.visit(see),
            Expr::Builtin(_, items) | Expr::Call(_, items) | Expr::Comparison(items, _) => {
                for item in items {
                    item.visit(see);
                }
            }
            Expr::Sum(parts) | Expr::Product(parts) => {
                for part in parts {
                    part.expr.visit(see);
                }
            }
            Expr::Power(base, exponent) => {
                base.visit(see);
                exponent.visit(see);
            }
            _ => {}
        }
    }
}

/// An expression with the position where its line starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Located {
    pub expr: Expr,
    pub position: Position,
}

/// `f(u, v) = …`
#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub arguments: Vec<Name>,
    pub body: Located,
}
