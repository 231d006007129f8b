//! Outward rounding: two floats go in, and out come floats on either side of their exact sum, product or quotient.
//!
//! The usual way is to change the processor's rounding mode, which neither Rust nor WebAssembly allows. So a result is
//! rounded to nearest, and then moved to the next float.

/// Floats between which an exact result lies.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub lo: f64,
    pub hi: f64,
}

const ZERO: Bounds = Bounds { lo: 0.0, hi: 0.0 };

/// An exact sum stays exact, since its error is known (Knuth's two-sum).
pub fn sum(a: f64, b: f64) -> Bounds {
    let rounded = a + b;
    if rounded.is_nan() {
        return Bounds { lo: f64::NEG_INFINITY, hi: f64::INFINITY };
    }

    let from_b = rounded - a;
    let error = (a - (rounded - from_b)) + (b - from_b);
    Bounds {
        lo: if error >= 0.0 { rounded } else { rounded.next_down() },
        hi: if error <= 0.0 { rounded } else { rounded.next_up() },
    }
}

/// Zero times infinity is zero here, since an infinite end stands for large finite values.
pub fn product(a: f64, b: f64) -> Bounds {
    if b == 0.0 { ZERO } else { widen(a * b, a, b) }
}

/// The sign of a zero `b` says from which side it is approached.
pub fn quotient(a: f64, b: f64) -> Bounds {
    widen(a / b, a, b)
}

/// Bounds from a rounded product or quotient of `a` and `b`. They never cross zero, since its sign is exact.
fn widen(rounded: f64, a: f64, b: f64) -> Bounds {
    if a == 0.0 {
        return ZERO;
    }

    let is_positive = (a > 0.0) == b.is_sign_positive();
    match (rounded.is_nan(), is_positive) {
        (true, true) => Bounds { lo: 0.0, hi: f64::INFINITY },
        (true, false) => Bounds { lo: f64::NEG_INFINITY, hi: 0.0 },
        (false, true) => Bounds { lo: rounded.next_down().max(0.0), hi: rounded.next_up() },
        (false, false) => Bounds { lo: rounded.next_down(), hi: rounded.next_up().min(0.0) },
    }
}
