//! The explicit Runge-Kutta method of order 5(4) of Dormand and Prince (A family of embedded Runge-Kutta formulae,
//! 1980). A step's start and length go in, and its end, error estimate and dense output come out.

use super::right_hand_side::RightHandSide;
use super::step::Step;
use super::tableau::{DENSE, ERROR, FIRST_WEIGHED, LAST, NODES, STAGES, WEIGHTS};

/// A step looks stiff if it is this long, in units of the fastest time of decay. The method is stable up to about 3.3,
/// but a false alarm only brings a trial of the implicit method forward.
const STIFF_LENGTH: f64 = 0.7;

/// Shampine's test (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.2). The last two stages
/// are at one time, so the difference in their rates over that in their values estimates the fastest rate of decay.
#[inline(always)]
pub fn looks_stiff(h: f64, rate_difference: f64, value_difference: f64) -> bool {
    h * rate_difference > STIFF_LENGTH * value_difference
}

#[derive(Clone, Debug)]
pub struct Dopri {
    /// Each variable's rate at each stage.
    stage_rates: Vec<[f64; STAGES]>,
    /// The state at the stage in hand. After a step, it is that of the last stage but one.
    point: Vec<f64>,
}

impl Dopri {
    /// The error estimate shrinks as this power of the step.
    pub const ERROR_ORDER: f64 = 5.0;

    pub fn new(size: usize) -> Dopri {
        Dopri { stage_rates: vec![[0.0; STAGES]; size], point: vec![0.0; size] }
    }

    pub fn attempt(&mut self, rhs: &mut RightHandSide, step: &mut Step) {
        self.take_stages(rhs, step);

        let h = step.h;
        for (i, k) in self.stage_rates.iter().enumerate() {
            let weigh = |weights: [f64; STAGES - FIRST_WEIGHED]| {
                h * weights.iter().zip(&k[FIRST_WEIGHED..]).map(|(weight, rate)| weight * (rate - k[0])).sum::<f64>()
            };
            step.error[i] = weigh(ERROR);
            step.allowed[i] = step.tolerance(i, step.end[i], h);

            // The square and cubic terms make the curve meet the end with the right value and rate.
            let linear = h * k[0];
            let quartic = weigh(DENSE);
            let slope_change = h * (k[LAST] - k[0]);
            let beyond_linear = step.end[i] - step.start[i] - linear;
            let square = 3. * beyond_linear - slope_change + quartic;
            let cubic = slope_change - 2. * beyond_linear - 2. * quartic;
            step.polynomials[i] = [step.start[i], linear, square, cubic, quartic];
        }
    }

    /// Fills in the stages. The last is the step's end.
    #[inline]
    fn take_stages(&mut self, rhs: &mut RightHandSide, step: &mut Step) {
        let (t, h) = (step.t, step.h);
        self.set_stage(0, &step.start_rate);

        for (row, weights) in WEIGHTS.iter().enumerate() {
            let stage = row + 1;
            let point = if stage == LAST { &mut step.end } else { &mut self.point };
            for ((value, start), rates) in point.iter_mut().zip(&step.start).zip(&self.stage_rates) {
                *value = start + h * weights.iter().zip(rates).map(|(weight, rate)| weight * rate).sum::<f64>();
            }

            rhs.rates(t + h * NODES.get(row).unwrap_or(&1.0), point, &mut step.end_rate);
            self.set_stage(stage, &step.end_rate);
        }
    }

    #[inline(always)]
    fn set_stage(&mut self, stage: usize, rates: &[f64]) {
        for (stages, &rate) in self.stage_rates.iter_mut().zip(rates) {
            stages[stage] = rate;
        }
    }

    /// Whether the step just taken [`looks_stiff`].
    pub fn last_step_looks_stiff(&self, step: &Step) -> bool {
        let mut rate_difference = 0.0f64;
        let mut value_difference = 0.0f64;
        for (i, k) in self.stage_rates.iter().enumerate() {
            rate_difference = rate_difference.max((k[LAST] - k[LAST - 1]).abs() / step.allowed[i]);
            value_difference = value_difference.max((step.end[i] - self.point[i]).abs() / step.allowed[i]);
        }
        looks_stiff(step.h, rate_difference, value_difference)
    }
}
