//! The numbers of Dormand and Prince's pair of order 5(4) (1980), with Shampine's dense output (1986).

/// The shares of the step at which the later stages are taken. The last two stages share the end.
pub const NODES: [f64; 5] = [0.2, 0.3, 0.8, 8. / 9., 1.0];
/// Each stage's weights on those before it. The last gives the end of the step.
#[rustfmt::skip]
pub const STAGES: [&[f64]; 6] = [
    &[1. / 5.],
    &[3. / 40., 9. / 40.],
    &[44. / 45., -56. / 15., 32. / 9.],
    &[19372. / 6561., -25360. / 2187., 64448. / 6561., -212. / 729.],
    &[9017. / 3168., -355. / 33., 46732. / 5247., 49. / 176., -5103. / 18656.],
    &[35. / 384., 0., 500. / 1113., 125. / 192., -2187. / 6784., 11. / 84.],
];
// These weigh the last five stages' differences from the first, which keeps rounding out of the sums.
pub const ERROR: [f64; 5] = [-71. / 16695., 71. / 1920., -17253. / 339200., 22. / 525., -1. / 40.];
#[rustfmt::skip]
pub const DENSE: [f64; 5] = [
    87487479700. / 32700410799., -10690763975. / 1880347072., 701980252875. / 199316789632.,
    -1453857185. / 822651844., 69997945. / 29380423.,
];

/// How much longer the next step can be: 0.9 over the fifth root of the error, to within 4%, from the float's bits.
#[inline(always)]
pub fn growth(error: f64) -> f64 {
    const ONE: u32 = (1f64.to_bits() >> 32) as u32;
    0.87 * f64::from_bits(u64::from(ONE + ONE / 5 - (error.to_bits() >> 32) as u32 / 5) << 32)
}
