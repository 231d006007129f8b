//! Interval arithmetic (Moore, Interval Analysis, 1966): ranges go in, and out comes a range that is sure to hold the
//! result. It is what proves that a box holds no root, or that a step holds no switch.
//!
//! The result of an operator holds every value that it takes where it is defined on its operands. An operator that
//! is defined nowhere on them gives the empty interval. `smooth` records that nothing on the way was undefined or
//! jumped, which arguments from the mean value theorem need.

use super::operator::{Binary, Number, Unary};
use super::outward::{self, Bounds};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Library functions are not correctly rounded; the usual ones are good to one or two units in the last place.
const LIBRARY_ERROR: f64 = 8.0 * f64::EPSILON;

/// The numbers from `lo` to `hi`, ends included. Both are NaN in the empty interval.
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

    /// It is empty if the ends are out of order or undefined.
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

    /// The largest absolute value inside.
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

    /// The least interval that holds both.
    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.lo.min(other.lo), self.hi.max(other.hi)).smooth_if(self.smooth && other.smooth)
    }

    /// The part between `lo` and `hi`.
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
            if x == 0.0 && y == 0.0 { Interval::point(0.0) } else { library_result(y) }
        };
        end(self.lo).hull(end(self.hi)).smooth_if(self.smooth)
    }

    fn abs(self) -> Interval {
        let lo = if self.contains(0.0) { 0.0 } else { self.lo.abs().min(self.hi.abs()) };
        Interval::new(lo, self.magnitude()).smooth_if(self.smooth)
    }

    /// Whether `phase` plus a multiple of `period` may lie inside.
    fn may_contain_phase(self, phase: f64, period: f64) -> bool {
        let slack = LIBRARY_ERROR * (1.0 + self.magnitude());
        let first_multiple = ((self.lo - slack - phase) / period).ceil();
        !slack.is_finite() || first_multiple <= (self.hi + slack - phase) / period
    }

    /// Sine or cosine, which has a maximum at `peak`.
    fn sinusoid(self, op: Unary, peak: f64) -> Interval {
        let ends = self.monotone(op);
        let lo = if self.may_contain_phase(peak + PI, TAU) { -1.0 } else { ends.lo.max(-1.0) };
        let hi = if self.may_contain_phase(peak, TAU) { 1.0 } else { ends.hi.min(1.0) };
        Interval::new(lo, hi).smooth_if(self.smooth)
    }

    fn pow(self, exponent: Interval) -> Interval {
        if exponent.lo == exponent.hi && exponent.lo.fract() == 0.0 {
            return self.whole_power(exponent);
        }

        // A negative base has a power only at whole exponents, and it may then have either sign.
        let holds_whole_exponent = exponent.lo.ceil() <= exponent.hi;
        if self.lo < 0.0 && holds_whole_exponent {
            return Interval::ANY;
        }

        let base = self.domain(0.0, f64::INFINITY);
        if base.is_empty() {
            return base;
        }
        base.abs().monotone_power(exponent).within(0.0, f64::INFINITY).smooth_if(base.lo > 0.0 || exponent.lo > 0.0)
    }

    /// `exponent` is one whole number.
    fn whole_power(self, exponent: Interval) -> Interval {
        if exponent.lo < 0.0 {
            Interval::point(1.0) / self.whole_power(-exponent)
        } else if exponent.lo % 2.0 == 0.0 {
            self.abs().monotone_power(exponent).within(0.0, f64::INFINITY)
        } else {
            self.monotone_power(exponent)
        }
    }

    /// A power that is monotone in its base and in its exponent, so that its extremes are at the corners.
    fn monotone_power(self, exponent: Interval) -> Interval {
        let corner =
            |x: f64, y: f64| if x == 0.0 && y > 0.0 { Interval::point(0.0) } else { library_result(x.powf(y)) };
        let edge = |x: f64| corner(x, exponent.lo).hull(corner(x, exponent.hi));
        edge(self.lo).hull(edge(self.hi)).smooth_if(self.smooth && exponent.smooth)
    }

    /// The value of a comparison that holds always, never or only in places.
    fn truth(always: bool, never: bool) -> Interval {
        Interval::new(f64::from(always), f64::from(!never)).smooth_if(always || never)
    }
}

/// A range that holds the exact result of a library function that gave `value`.
fn library_result(value: f64) -> Interval {
    let slack = value.abs().min(f64::MAX) * LIBRARY_ERROR;
    Interval::new((value - slack).next_down(), (value + slack).next_up())
}

/// The range of an operation whose extremes are at the ends of its operands.
fn over_corners(a: Interval, b: Interval, operation: impl Fn(f64, f64) -> Bounds) -> Interval {
    let [p, q, r, s] = [operation(a.lo, b.lo), operation(a.lo, b.hi), operation(a.hi, b.lo), operation(a.hi, b.hi)];
    Interval {
        lo: p.lo.min(q.lo).min(r.lo.min(s.lo)),
        hi: p.hi.max(q.hi).max(r.hi.max(s.hi)),
        smooth: a.smooth && b.smooth,
    }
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
        Interval {
            lo: outward::sum(self.lo, other.lo).lo,
            hi: outward::sum(self.hi, other.hi).hi,
            smooth: self.smooth && other.smooth,
        }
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
        over_corners(self, other, outward::product)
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
        over_corners(self, divisor, outward::quotient).smooth_if(!other.contains(0.0))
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
            Sin => a.sinusoid(op, FRAC_PI_2),
            Cos => a.sinusoid(op, 0.0),
            Tan if a.may_contain_phase(FRAC_PI_2, PI) => Interval::ANY,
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
        if test.is_empty() {
            test
        } else if !test.contains(0.0) {
            yes.smooth_if(test.smooth)
        } else if test.magnitude() == 0.0 {
            no.smooth_if(test.smooth)
        } else {
            yes.hull(no).smooth_if(false)
        }
    }
}
