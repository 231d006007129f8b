//! Interval arithmetic with outward rounding.
//!
//! The result of an operator holds every value that it takes where it is defined on its operands. An operator that
//! is defined nowhere on them gives the empty interval. `smooth` records that nothing on the way was undefined or
//! jumped, which arguments from the mean value theorem need.

use super::{Binary, Number, Unary};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Library functions are not correctly rounded; the usual ones are good to one or two units in the last place.
const LIBRARY_ERROR: f64 = 8.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
    /// The expression is defined and continuous over the whole of its inputs.
    pub smooth: bool,
}

impl Interval {
    pub const EMPTY: Interval = Interval { lo: f64::NAN, hi: f64::NAN, smooth: false };
    const ANY: Interval = Interval { lo: f64::NEG_INFINITY, hi: f64::INFINITY, smooth: false };

    pub fn new(lo: f64, hi: f64) -> Interval {
        if lo <= hi { Interval { lo, hi, smooth: true } } else { Interval::EMPTY }
    }

    pub fn point(value: f64) -> Interval {
        Interval::new(value, value)
    }

    pub fn is_empty(self) -> bool {
        self.lo.is_nan()
    }

    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    pub fn magnitude(self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    pub fn middle(self) -> f64 {
        self.lo / 2.0 + self.hi / 2.0
    }

    pub fn powi(self, power: u32) -> Interval {
        match power {
            0 => Interval::point(1.0),
            1 => self,
            2 => self.abs() * self.abs(),
            _ => Interval::binary(Binary::Pow, self, Interval::point(power.into())),
        }
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.lo.min(other.lo), self.hi.max(other.hi)).smooth_if(self.smooth && other.smooth)
    }

    pub fn within(self, lo: f64, hi: f64) -> Interval {
        if self.is_empty() { self } else { Interval::new(self.lo.max(lo), self.hi.min(hi)).smooth_if(self.smooth) }
    }

    fn smooth_if(self, smooth: bool) -> Interval {
        Interval { smooth: self.smooth && smooth, ..self }
    }

    /// The part inside a function's domain.
    fn domain(self, lo: f64, hi: f64) -> Interval {
        self.within(lo, hi).smooth_if(lo <= self.lo && self.hi <= hi)
    }

    /// The image under a monotone library function. An exact zero at zero stays exact.
    fn monotone(self, op: Unary) -> Interval {
        let end = |x: f64| {
            let y = f64::unary(op, x);
            if x == 0.0 && y == 0.0 { Interval::point(0.0) } else { inexact(y) }
        };
        end(self.lo).hull(end(self.hi)).smooth_if(self.smooth)
    }

    fn abs(self) -> Interval {
        let lo = if self.contains(0.0) { 0.0 } else { self.lo.abs().min(self.hi.abs()) };
        Interval::new(lo, self.magnitude()).smooth_if(self.smooth)
    }

    /// Whether `phase` plus a multiple of `period` may lie inside.
    fn meets(self, phase: f64, period: f64) -> bool {
        let slack = LIBRARY_ERROR * (1.0 + self.magnitude());
        !slack.is_finite() || ((self.lo - slack - phase) / period).ceil() <= (self.hi + slack - phase) / period
    }

    /// Sine or cosine, whose maxima are at `crest`.
    fn wave(self, op: Unary, crest: f64) -> Interval {
        let ends = self.monotone(op);
        let lo = if self.meets(crest + PI, TAU) { -1.0 } else { ends.lo.max(-1.0) };
        let hi = if self.meets(crest, TAU) { 1.0 } else { ends.hi.min(1.0) };
        Interval::new(lo, hi).smooth_if(self.smooth)
    }

    fn pow(self, exponent: Interval) -> Interval {
        let corners = |base: Interval| {
            let corner = |x: f64, y: f64| if x == 0.0 && y > 0.0 { Interval::point(0.0) } else { inexact(x.powf(y)) };
            let edge = |x: f64| corner(x, exponent.lo).hull(corner(x, exponent.hi));
            edge(base.lo).hull(edge(base.hi)).smooth_if(base.smooth && exponent.smooth)
        };
        let n = exponent.lo;
        if n == exponent.hi && n.fract() == 0.0 {
            return match n {
                _ if n < 0.0 => Interval::point(1.0) / self.pow(-exponent),
                _ if n % 2.0 == 0.0 => corners(self.abs()).within(0.0, f64::INFINITY),
                _ => corners(self),
            };
        }
        if self.lo < 0.0 && exponent.lo.ceil() <= exponent.hi {
            return Interval::ANY;
        }
        let base = self.domain(0.0, f64::INFINITY);
        if base.is_empty() {
            return base;
        }
        corners(base.abs()).within(0.0, f64::INFINITY).smooth_if(base.lo > 0.0 || exponent.lo > 0.0)
    }

    fn truth(always: bool, never: bool) -> Interval {
        Interval::new(f64::from(always), f64::from(!never)).smooth_if(always || never)
    }
}

fn inexact(value: f64) -> Interval {
    let slack = value.abs().min(f64::MAX) * LIBRARY_ERROR;
    Interval::new((value - slack).next_down(), (value + slack).next_up())
}

/// The floats either side of a sum, from its exact error (Knuth's two-sum).
fn sum(a: f64, b: f64) -> (f64, f64) {
    let s = a + b;
    if s.is_nan() {
        return (f64::NEG_INFINITY, f64::INFINITY);
    }
    let part = s - a;
    let error = (a - (s - part)) + (b - part);
    (if error >= 0.0 { s } else { s.next_down() }, if error <= 0.0 { s } else { s.next_up() })
}

/// The floats either side of `value`, a rounded product or quotient of `a` and `b`. Its sign is always exact.
fn around(value: f64, a: f64, b: f64) -> (f64, f64) {
    let positive = (a > 0.0) == b.is_sign_positive();
    match value {
        _ if a == 0.0 => (0.0, 0.0),
        _ if value.is_nan() && positive => (0.0, f64::INFINITY),
        _ if value.is_nan() => (f64::NEG_INFINITY, 0.0),
        _ if positive => (value.next_down().max(0.0), value.next_up()),
        _ => (value.next_down(), value.next_up().min(0.0)),
    }
}

fn extremes(a: Interval, b: Interval, corner: impl Fn(f64, f64) -> (f64, f64)) -> Interval {
    let [p, q, r, s] = [corner(a.lo, b.lo), corner(a.lo, b.hi), corner(a.hi, b.lo), corner(a.hi, b.hi)];
    Interval { lo: p.0.min(q.0).min(r.0.min(s.0)), hi: p.1.max(q.1).max(r.1.max(s.1)), smooth: a.smooth && b.smooth }
}

impl Neg for Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval { lo: -self.hi, hi: -self.lo, smooth: self.smooth }
    }
}

impl Add for Interval {
    type Output = Interval;
    fn add(self, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        Interval { lo: sum(self.lo, other.lo).0, hi: sum(self.hi, other.hi).1, smooth: self.smooth && other.smooth }
    }
}

impl Sub for Interval {
    type Output = Interval;
    fn sub(self, other: Interval) -> Interval {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Interval;
    fn mul(self, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        extremes(self, other, |a, b| if b == 0.0 { (0.0, 0.0) } else { around(a * b, a, b) })
    }
}

impl Div for Interval {
    type Output = Interval;
    fn div(self, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() || other.magnitude() == 0.0 {
            return Interval::EMPTY;
        }
        if other.lo < 0.0 && other.hi > 0.0 {
            return if self.magnitude() == 0.0 { self.smooth_if(false) } else { Interval::ANY };
        }
        // A zero at either end takes the sign of the inside, so that its quotient is the right infinity.
        let side = if other.hi > 0.0 { 1.0 } else { -1.0 };
        let divisor = Interval { lo: other.lo.copysign(side), hi: other.hi.copysign(side), smooth: other.smooth };
        extremes(self, divisor, |a, b| around(a / b, a, b)).smooth_if(!other.contains(0.0))
    }
}

impl Number for Interval {
    fn constant(value: f64) -> Interval {
        Interval::point(value)
    }

    fn unary(op: Unary, a: Interval) -> Interval {
        use Unary::*;
        const INF: f64 = f64::INFINITY;
        if a.is_empty() {
            return a;
        }
        match op {
            Neg => -a,
            Abs => a.abs(),
            Square => a.abs() * a.abs(),
            Sign | Floor => {
                let (lo, hi) = (f64::unary(op, a.lo), f64::unary(op, a.hi));
                Interval::new(lo, hi).smooth_if(a.smooth && lo == hi)
            }
            Sqrt => a.domain(0.0, INF).monotone(op),
            Exp => a.monotone(op).within(0.0, INF),
            Ln | Log10 => a.domain(0.0, INF).monotone(op).smooth_if(a.lo > 0.0),
            Sin => a.wave(op, FRAC_PI_2),
            Cos => a.wave(op, 0.0),
            Tan if a.meets(FRAC_PI_2, PI) => Interval::ANY,
            Asin | Acos => a.domain(-1.0, 1.0).monotone(op),
            Atanh => a.domain(-1.0, 1.0).monotone(op).smooth_if(a.magnitude() < 1.0),
            Acosh => a.domain(1.0, INF).monotone(op),
            Cosh => a.abs().monotone(op),
            Tan | Atan | Sinh | Tanh | Asinh => a.monotone(op),
        }
    }

    #[inline]
    fn binary(op: Binary, a: Interval, b: Interval) -> Interval {
        let result = match op {
            Binary::Add => return a + b,
            Binary::Sub => return a - b,
            Binary::Mul => return a * b,
            Binary::Div => return a / b,
            Binary::Prefer if a.is_empty() => return b,
            Binary::Prefer if a.smooth => return a,
            Binary::Prefer => a.hull(b),
            _ if a.is_empty() || b.is_empty() => Interval::EMPTY,
            Binary::Pow => a.pow(b),
            Binary::Min => Interval::new(a.lo.min(b.lo), a.hi.min(b.hi)),
            Binary::Max => Interval::new(a.lo.max(b.lo), a.hi.max(b.hi)),
            Binary::Less => Interval::truth(a.hi < b.lo, a.lo >= b.hi),
            Binary::LessEq => Interval::truth(a.hi <= b.lo, a.lo > b.hi),
            Binary::Equal => Interval::truth(a.lo == b.hi && a.hi == b.lo, a.hi < b.lo || b.hi < a.lo),
            Binary::Hold if a.lo > 0.0 || b.lo >= 0.0 => b,
            Binary::Hold => b.hull(Interval::point(0.0)).smooth_if(false),
        };
        result.smooth_if(a.smooth && b.smooth)
    }

    fn select(test: Interval, yes: Interval, no: Interval) -> Interval {
        match test {
            _ if test.is_empty() => test,
            _ if !test.contains(0.0) => yes.smooth_if(test.smooth),
            _ if test.magnitude() == 0.0 => no.smooth_if(test.smooth),
            _ => yes.hull(no).smooth_if(false),
        }
    }
}
