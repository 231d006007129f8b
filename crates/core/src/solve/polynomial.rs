//! The quartic that gives one variable at any time within one step. Both methods write their dense output as these.

pub const DEGREE: usize = 4;
pub const COEFFICIENTS: usize = DEGREE + 1;

/// Coefficients of 1, θ, …, θ⁴, where θ runs from 0 to 1 over a step.
pub type Polynomial = [f64; COEFFICIENTS];

/// Horner's rule.
#[inline(always)]
pub fn evaluate(c: &Polynomial, theta: f64) -> f64 {
    c[0] + theta * (c[1] + theta * (c[2] + theta * (c[3] + theta * c[4])))
}

/// The same curve as a polynomial in s, where θ = `origin` + `scale` × s (a Taylor shift).
pub fn rebased(c: &Polynomial, origin: f64, scale: f64) -> Polynomial {
    let mut c = *c;
    for done in 0..DEGREE {
        for k in (done..DEGREE).rev() {
            c[k] += origin * c[k + 1];
        }
    }

    let mut power = 1.0;
    for coefficient in &mut c[1..] {
        power *= scale;
        *coefficient *= power;
    }
    c
}

/// The derivative by θ.
pub fn slope(c: &Polynomial, theta: f64) -> f64 {
    rebased(c, theta, 1.0)[1]
}

/// A value that the curve stays at or above over the step: its start, with every falling term at its full size.
#[inline]
pub fn lower_bound(c: &Polynomial) -> f64 {
    c[0] + c[1..].iter().map(|term| term.min(0.0)).sum::<f64>()
}
