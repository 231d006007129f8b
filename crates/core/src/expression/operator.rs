//! The operators, and what they mean on floats. NaN stands for "undefined" and passes through every one of them,
//! comparisons included, so that an undefined value is never mistaken for a number.

use crate::numerics::elementary;

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Square,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Abs,
    /// −1, 0 or 1.
    Sign,
    Floor,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// An operator with two operands. Comparisons give 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    Less,
    LessEq,
    Equal,
    /// The actual rate of a population, from its size and its equation: zero while it is held at zero.
    Hold,
    /// The first operand if it is defined, else the second. The solver locks a switch this way.
    Prefer,
}

/// What a tape can be run over: floats, or intervals.
pub trait Number: Copy {
    fn constant(value: f64) -> Self;
    fn unary(op: Unary, a: Self) -> Self;
    fn binary(op: Binary, a: Self, b: Self) -> Self;
    /// `yes` where `test` is not zero, else `no`. The branch not taken may be undefined.
    fn select(test: Self, yes: Self, no: Self) -> Self;
}

impl Number for f64 {
    fn constant(value: f64) -> f64 {
        value
    }

    fn unary(op: Unary, a: f64) -> f64 {
        match op {
            Unary::Neg => -a,
            Unary::Square => a * a,
            Unary::Sqrt => a.sqrt(),
            Unary::Exp => elementary::exp(a),
            Unary::Ln => elementary::ln(a),
            Unary::Log10 => elementary::log10(a),
            Unary::Abs => a.abs(),
            Unary::Sign if a == 0.0 => 0.0,
            Unary::Sign => a.signum(),
            Unary::Floor => a.floor(),
            Unary::Sin => elementary::sin(a),
            Unary::Cos => elementary::cos(a),
            Unary::Tan => elementary::tan(a),
            Unary::Asin => elementary::asin(a),
            Unary::Acos => elementary::acos(a),
            Unary::Atan => elementary::atan(a),
            Unary::Sinh => elementary::sinh(a),
            Unary::Cosh => elementary::cosh(a),
            Unary::Tanh => elementary::tanh(a),
            Unary::Asinh => a.asinh(),
            Unary::Acosh => a.acosh(),
            Unary::Atanh => a.atanh(),
        }
    }

    #[inline(always)]
    fn binary(op: Binary, a: f64, b: f64) -> f64 {
        match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Prefer if a.is_nan() => b,
            Binary::Prefer => a,
            // `powf`, `min`, `max` and the comparisons could each make a number of NaN.
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Binary::Pow => elementary::pow(a, b),
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
            Binary::Less => f64::from(a < b),
            Binary::LessEq => f64::from(a <= b),
            Binary::Equal => f64::from(a == b),
            Binary::Hold if a > 0.0 || a.is_nan() || b > 0.0 => b,
            Binary::Hold => 0.0,
        }
    }

    fn select(test: f64, yes: f64, no: f64) -> f64 {
        if test.is_nan() {
            return f64::NAN;
        }
        if test == 0.0 { no } else { yes }
    }
}
