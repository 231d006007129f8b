//! One explicit Runge-Kutta step, through the field.

use super::field::Field;
use super::step::Step;
use super::tableau::{DENSE, ERROR, NODES, STAGES};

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
