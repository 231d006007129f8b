//! The built-in functions: their names, and how many arguments each takes. `lower` gives them their meaning.

use crate::expression::Unary;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Builtin {
    Unary(Unary),
    /// One over a function, as `sec` is of `cos`.
    Reciprocal(Unary),
    Mod,
    Min,
    Max,
    If,
    /// Only in the patterns of `classes`: `N[a-1]`, as its subscript and what is read of any one member.
    Member,
    /// Likewise `sum`, as its index, the first and last values of that, and its term.
    Sum,
}

/// The names that a model cannot define.
#[rustfmt::skip]
pub const RESERVED: [(&str, Builtin); 24] = {
    use {Builtin::Unary as Of, Unary::*};
    [
        ("exp", Of(Exp)), ("ln", Of(Ln)), ("log", Of(Ln)), ("log10", Of(Log10)), ("sqrt", Of(Sqrt)), ("abs", Of(Abs)),
        ("sign", Of(Sign)), ("floor", Of(Floor)), ("sin", Of(Sin)), ("cos", Of(Cos)), ("tan", Of(Tan)),
        ("asin", Of(Asin)), ("acos", Of(Acos)), ("atan", Of(Atan)), ("sinh", Of(Sinh)), ("cosh", Of(Cosh)),
        ("tanh", Of(Tanh)), ("asinh", Of(Asinh)), ("acosh", Of(Acosh)), ("atanh", Of(Atanh)),
        ("mod", Builtin::Mod), ("min", Builtin::Min), ("max", Builtin::Max), ("if", Builtin::If),
    ]
};

/// Functions that give way to a model's own use of the name.
#[rustfmt::skip]
const UNRESERVED: [(&str, Builtin); 18] = {
    use {Builtin::Reciprocal, Builtin::Unary as Of, Unary::*};
    [
        ("sec", Reciprocal(Cos)), ("csc", Reciprocal(Sin)), ("cot", Reciprocal(Tan)),
        ("sech", Reciprocal(Cosh)), ("csch", Reciprocal(Sinh)), ("coth", Reciprocal(Tanh)),
        ("arcsin", Of(Asin)), ("arccos", Of(Acos)), ("arctan", Of(Atan)),
        ("arcsinh", Of(Asinh)), ("arccosh", Of(Acosh)), ("arctanh", Of(Atanh)),
        ("sgn", Of(Sign)), ("ifelse", Builtin::If), ("pmin", Builtin::Min), ("pmax", Builtin::Max),
        // No token is spelt like these.
        ("(member)", Builtin::Member), ("(sum)", Builtin::Sum),
    ]
};

impl Builtin {
    pub fn named(key: &str) -> Option<Builtin> {
        RESERVED.iter().chain(&UNRESERVED).find(|(name, _)| *name == key).map(|(_, builtin)| *builtin)
    }

    pub fn name(self) -> &'static str {
        RESERVED.iter().chain(&UNRESERVED).find(|(_, builtin)| *builtin == self).map_or("", |(name, _)| name)
    }

    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Builtin::Unary(_) | Builtin::Reciprocal(_) | Builtin::Member => 1..=1,
            Builtin::Mod => 2..=2,
            Builtin::Min | Builtin::Max => 2..=usize::MAX,
            Builtin::If => 3..=3,
            Builtin::Sum => 4..=4,
        }
    }
}
