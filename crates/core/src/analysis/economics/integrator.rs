//! Carries a state and its discounted rent forward under constant efforts, for the stages of `control`.
//!
//! A flow is run by the classical Runge-Kutta method with fixed steps. An adaptive solver would choose other steps for
//! each small change, and so make the differences that are taken of a stage too rough to use. A map takes its own steps,
//! in which efforts that would take more than there is are cut back.

use crate::analysis::law::Law;
use crate::expression::Evaluator;
use crate::numerics::{Domain, bisect};

/// The classical Runge-Kutta method: how far into the step each slope is taken, and its weight in sixths.
const RUNGE_KUTTA: [(f64, f64); 4] = [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)];
/// Enough to cut back to neighbouring floats, so that differences stay smooth.
const BISECTIONS: usize = 60;

pub struct Integrator {
    law: Law,
    /// Its arguments are `values`, the time and the efforts, and its outputs the right-hand sides of `values`.
    right_sides: Evaluator<f64>,
    /// It has the same arguments.
    margins: Evaluator<f64>,
    /// The state, and then the discounted rent since the restart.
    values: Vec<f64>,
    efforts: Vec<f64>,
    /// Within a flow's step, the latest slope and the weighted sum of the slopes so far.
    slope: Vec<f64>,
    sum: Vec<f64>,
}

impl Integrator {
    pub fn new(law: Law, right_sides: Evaluator<f64>, margins: Evaluator<f64>) -> Integrator {
        let [values, slope, sum] = [(); 3].map(|()| vec![0.0; right_sides.outputs().count()]);
        Integrator { law, right_sides, margins, values, efforts: Vec::new(), slope, sum }
    }

    pub fn restart(&mut self, state: &[f64], efforts: &[f64]) {
        self.values.clear();
        self.values.extend(state);
        self.values.push(0.0);
        efforts.clone_into(&mut self.efforts);
        load(&mut self.right_sides, &self.values, 0.0, efforts, 1.0);
    }

    pub fn state(&self) -> &[f64] {
        &self.values[..self.values.len() - 1]
    }

    pub fn discounted_rent(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    /// The largest share of the efforts that leaves no margin below zero, in a step from here.
    pub fn feasible_share(&mut self, t: f64) -> f64 {
        let mut is_feasible = |share: f64| {
            load(&mut self.margins, &self.values, t, &self.efforts, share);
            !self.margins.run().outputs().any(|margin| margin < 0.0)
        };
        if is_feasible(1.0) { 1.0 } else { bisect(0.0, 1.0, BISECTIONS, is_feasible) }
    }

    pub fn step(&mut self, t: f64, h: f64, domains: &[Domain]) {
        match self.law {
            Law::Flow => self.runge_kutta(t, h),
            Law::Map => {
                let share = self.feasible_share(t);
                load(&mut self.right_sides, &self.values, t, &self.efforts, share);
                self.right_sides.run_into(&mut self.values);
            }
        }
        for (value, domain) in self.values.iter_mut().zip(domains) {
            if domain.nonnegative && *value < 0.0 {
                *value = 0.0;
            }
        }
    }

    fn runge_kutta(&mut self, t: f64, h: f64) {
        let Integrator { right_sides, values, slope, sum, .. } = self;
        let size = values.len();
        slope.fill(0.0);
        sum.fill(0.0);

        for (share, weight) in RUNGE_KUTTA {
            let arguments = right_sides.arguments();
            for i in 0..size {
                arguments[i] = values[i] + share * h * slope[i];
            }
            arguments[size] = t + share * h;

            let rates = right_sides.run();
            for i in 0..size {
                slope[i] = rates.output(i);
                sum[i] += weight * slope[i];
            }
        }

        for (value, sum) in values.iter_mut().zip(sum) {
            *value += h * *sum / 6.0;
        }
    }
}

/// Sets an evaluator's arguments, with a share of the efforts.
fn load(evaluator: &mut Evaluator<f64>, values: &[f64], t: f64, efforts: &[f64], share: f64) {
    let given = values.iter().copied().chain([t]).chain(efforts.iter().map(|effort| share * effort));
    for (argument, value) in evaluator.arguments().iter_mut().zip(given) {
        *argument = value;
    }
}
