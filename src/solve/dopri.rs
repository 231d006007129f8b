//! The explicit Runge-Kutta pair of order 5(4) of Dormand and Prince (1980), with Shampine's (1986) dense output.

use super::field::Field;
use super::step::Step;

#[derive(Clone, Debug)]
pub struct Dopri {
    stages: [Vec<f64>; 5],
    point: Vec<f64>,
}

#[inline(always)]
fn combine<const N: usize>(out: &mut [f64], start: &[f64], h: f64, terms: [(f64, &[f64]); N]) {
    let terms = terms.map(|(weight, rate)| (weight * h, &rate[..out.len()]));
    for (i, (out, start)) in out.iter_mut().zip(start).enumerate() {
        *out = start + terms.iter().map(|(weight, rate)| weight * rate[i]).sum::<f64>();
    }
}

impl Dopri {
    /// The error estimate shrinks as this power of the step.
    pub const ORDER: f64 = 5.0;

    pub fn new(size: usize) -> Dopri {
        Dopri { stages: std::array::from_fn(|_| vec![0.0; size]), point: vec![0.0; size] }
    }

    #[rustfmt::skip]
    pub fn attempt(&mut self, field: &mut Field, step: &mut Step) {
        let (t, h, y, k1) = (step.t, step.h, &step.start[..], &step.start_rate[..]);
        let ([k2, k3, k4, k5, k6], point) = (&mut self.stages, &mut self.point);
        combine(point, y, h, [(1. / 5., k1)]);
        field.rates(t + h / 5., point, k2);
        combine(point, y, h, [(3. / 40., k1), (9. / 40., k2)]);
        field.rates(t + h * 0.3, point, k3);
        combine(point, y, h, [(44. / 45., k1), (-56. / 15., k2), (32. / 9., k3)]);
        field.rates(t + h * 0.8, point, k4);
        combine(point, y, h, [(19372. / 6561., k1), (-25360. / 2187., k2), (64448. / 6561., k3), (-212. / 729., k4)]);
        field.rates(t + h * (8. / 9.), point, k5);
        combine(point, y, h, [
            (9017. / 3168., k1), (-355. / 33., k2), (46732. / 5247., k3), (49. / 176., k4), (-5103. / 18656., k5),
        ]);
        field.rates(t + h, point, k6);
        combine(&mut step.end, y, h, [
            (35. / 384., k1), (500. / 1113., k3), (125. / 192., k4), (-2187. / 6784., k5), (11. / 84., k6),
        ]);
        field.rates(t + h, &step.end, &mut step.end_rate);

        for i in 0..y.len() {
            // The weights of each sum add up to zero, so differences from the first stage keep rounding out of it.
            let [d3, d4, d5, d6, d7] = [k3[i], k4[i], k5[i], k6[i], step.end_rate[i]].map(|k| h * (k - k1[i]));
            step.error[i] = -71. / 16695. * d3 + 71. / 1920. * d4 - 17253. / 339200. * d5 + 22. / 525. * d6 - d7 / 40.;
            step.allowed[i] = step.tolerance(i, step.end[i], h);
            let quartic = 87487479700. / 32700410799. * d3 - 10690763975. / 1880347072. * d4
                + 701980252875. / 199316789632. * d5 - 1453857185. / 822651844. * d6 + 69997945. / 29380423. * d7;
            let bend = step.end[i] - y[i] - h * k1[i];
            step.polynomials[i] = [y[i], h * k1[i], 3. * bend - d7 + quartic, d7 - 2. * bend - 2. * quartic, quartic];
        }
    }

    /// Whether the last step was long for the fastest rate of decay, from its two evaluations at the same time.
    pub fn looks_stiff(&self, step: &Step) -> bool {
        let (mut rates, mut states) = (0.0f64, 0.0f64);
        for i in 0..self.point.len() {
            rates = rates.max((step.end_rate[i] - self.stages[4][i]).abs() / step.allowed[i]);
            states = states.max((step.end[i] - self.point[i]).abs() / step.allowed[i]);
        }
        step.h * rates > 0.7 * states
    }
}
