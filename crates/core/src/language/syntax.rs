//! Expressions as they were written, with names resolved. Sums and products are flat lists, so a tree is no deeper
//! than its brackets.

pub use super::builtins::Builtin;
use super::error::Position;
use super::{Name, Symbol};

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
    /// An argument of the function being defined.
    Argument(usize, Name),
    /// `x'`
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

    /// Calls `see` on this expression and on all within it.
    pub fn visit(&self, see: &mut impl FnMut(&Expr)) {
        see(self);
        match self {
            Expr::Past(_, when, _) => when.visit(see),
            Expr::Builtin(_, items) | Expr::Call(_, items) | Expr::Comparison(items, _) => {
                items.iter().for_each(|item| item.visit(see));
            }
            Expr::Sum(parts) | Expr::Product(parts) => parts.iter().for_each(|part| part.expr.visit(see)),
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
