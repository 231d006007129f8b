//! The explicit Runge-Kutta pair of order 5(4) of Dormand and Prince (1980), with Shampine's (1986) dense output.

use super::field::Field;
use super::step::Step;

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
/// A step looks stiff if it is this long for the fastest rate of decay.
pub const STIFF: f64 = 0.7;

#[derive(Clone, Debug)]
pub struct Dopri {
    /// Each variable's rate at each stage.
    slopes: Vec<[f64; 7]>,
    /// The last point before the end.
    point: Vec<f64>,
}

impl Dopri {
    /// The error estimate shrinks as this power of the step.
    pub const ORDER: f64 = 5.0;

    pub fn new(size: usize) -> Dopri {
        Dopri { slopes: vec![[0.0; 7]; size], point: vec![0.0; size] }
    }

    pub fn attempt(&mut self, field: &mut Field, step: &mut Step) {
        let (t, h) = (step.t, step.h);
        self.slopes.iter_mut().zip(&step.start_rate).for_each(|(slopes, &rate)| slopes[0] = rate);
        for (stage, weights) in STAGES.iter().enumerate() {
            let point = if stage < NODES.len() { &mut self.point } else { &mut step.end };
            for ((value, start), slopes) in point.iter_mut().zip(&step.start).zip(&self.slopes) {
                *value = start + h * weights.iter().zip(slopes).map(|(weight, slope)| weight * slope).sum::<f64>();
            }
            field.rates(t + h * NODES.get(stage).unwrap_or(&1.0), point, &mut step.end_rate);
            self.slopes.iter_mut().zip(&step.end_rate).for_each(|(slopes, &rate)| slopes[stage + 1] = rate);
        }
        for (i, k) in self.slopes.iter().enumerate() {
            let weigh = |weights: [f64; 5]| {
                h * weights.iter().zip(&k[2..]).map(|(weight, slope)| weight * (slope - k[0])).sum::<f64>()
            };
            (step.error[i], step.allowed[i]) = (weigh(ERROR), step.tolerance(i, step.end[i], h));
            let (y, quartic, last) = (step.start[i], weigh(DENSE), h * (k[6] - k[0]));
            let bend = step.end[i] - y - h * k[0];
            step.polynomials[i] = [y, h * k[0], 3. * bend - last + quartic, last - 2. * bend - 2. * quartic, quartic];
        }
    }

    /// Whether the last step was long for the fastest rate of decay, from its two evaluations at the same time.
    pub fn looks_stiff(&self, step: &Step) -> bool {
        let (mut rates, mut states) = (0.0f64, 0.0f64);
        for i in 0..self.point.len() {
            rates = rates.max((self.slopes[i][6] - self.slopes[i][5]).abs() / step.allowed[i]);
            states = states.max((step.end[i] - self.point[i]).abs() / step.allowed[i]);
        }
        step.h * rates > STIFF * states
    }
}
