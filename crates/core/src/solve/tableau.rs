//! The Butcher tableau of Dormand and Prince's pair of order 5(4) (1980), with Shampine's dense output (1986).
//!
//! `dopri` and `generated_step` both read it. The benchmark's hand-written loop includes this file alone, so it uses
//! nothing else in the crate.

/// The rates in one step. The first is the last of the step before.
pub const STAGES: usize = 7;
/// The last stage, which is taken at the end of the step.
pub const LAST: usize = STAGES - 1;
/// The shares of the step at which the later stages are taken. The last two stages share the end.
pub const NODES: [f64; 5] = [0.2, 0.3, 0.8, 8. / 9., 1.0];
/// Each later stage's weights on those before it. The last row gives the end of the step.
#[rustfmt::skip]
pub const WEIGHTS: [&[f64]; STAGES - 1] = [
    &[1. / 5.],
    &[3. / 40., 9. / 40.],
    &[44. / 45., -56. / 15., 32. / 9.],
    &[19372. / 6561., -25360. / 2187., 64448. / 6561., -212. / 729.],
    &[9017. / 3168., -355. / 33., 46732. / 5247., 49. / 176., -5103. / 18656.],
    &[35. / 384., 0., 500. / 1113., 125. / 192., -2187. / 6784., 11. / 84.],
];

/// [`ERROR`] and [`DENSE`] weigh the stages from this one on, each as its difference from the first stage, which keeps
/// rounding out of the sums.
pub const FIRST_WEIGHED: usize = 2;
/// The weights of the error estimate.
pub const ERROR: [f64; STAGES - FIRST_WEIGHED] = [-71. / 16695., 71. / 1920., -17253. / 339200., 22. / 525., -1. / 40.];
/// The weights of the dense output's quartic term.
#[rustfmt::skip]
pub const DENSE: [f64; STAGES - FIRST_WEIGHED] = [
    87487479700. / 32700410799., -10690763975. / 1880347072., 701980252875. / 199316789632.,
    -1453857185. / 822651844., 69997945. / 29380423.,
];

/// How much longer the next step can be: 0.9 over the fifth root of the error, to within 4%.
///
/// A float's high bits rise almost as its logarithm does, so dividing them by five takes the root with no call to
/// `powf`.
#[inline(always)]
pub fn approximate_growth(error: f64) -> f64 {
    const ORDER: u32 = 5;
    const HIGH_BITS_OF_ONE: u32 = (1f64.to_bits() >> 32) as u32;
    /// A little under 0.9, because this root errs on the high side.
    const SAFETY: f64 = 0.87;

    let high_bits = (error.to_bits() >> 32) as u32;
    let inverse_root = HIGH_BITS_OF_ONE + HIGH_BITS_OF_ONE / ORDER - high_bits / ORDER;
    SAFETY * f64::from_bits(u64::from(inverse_root) << 32)
}
