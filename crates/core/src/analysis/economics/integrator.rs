//! Carries a state and its discounted rent forward under constant efforts, for the stages of `control`.
//!
//! A flow is run by the classical Runge-Kutta method with fixed steps. An adaptive solver would choose other steps for
//! each small change, and so make the differences that are taken of a stage too rough to use. A map takes its own steps,
//! in which no effort takes more than there is.

use crate::analysis::law::Law;
use crate::expression::Evaluator;
use crate::numerics::{Domain, bisect};

/// The classical Runge-Kutta method: how far into the step each slope is taken, and its weight in sixths.
const RUNGE_KUTTA: [(f64, f64); 4] = [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)];
/// Enough to cut back to neighbouring floats, so that differences stay smooth.
const BISECTIONS: usize = 60;

/// What sets the efforts.
#[derive(Clone)]
pub enum Fishing {
    Efforts(Vec<f64>),
    /// For each fleet, the share of the way from its least effort to its most. In a map, the most is no more than would
    /// take the whole stock, so that every control makes a difference.
    Controls(Vec<f64>),
}

pub struct Integrator {
    law: Law,
    /// Its arguments are `values`, the time and the efforts, and its outputs the right-hand sides of `values`.
    right_sides: Evaluator<f64>,
    /// It has the same arguments.
    margins: Evaluator<f64>,
    /// The state, and then the discounted rent since the restart.
    values: Vec<f64>,
    /// The least and the most effort, by fleet.
    bounds: Vec<[f64; 2]>,
    fishing: Fishing,
    /// Within a flow's step, the latest slope and the weighted sum of the slopes so far.
    slope: Vec<f64>,
    sum: Vec<f64>,
}

impl Integrator {
    pub fn new(law: Law, right_sides: Evaluator<f64>, margins: Evaluator<f64>, bounds: Vec<[f64; 2]>) -> Integrator {
        let [values, slope, sum] = [(); 3].map(|()| vec![0.0; right_sides.outputs().count()]);
        Integrator { law, right_sides, margins, values, bounds, fishing: Fishing::Efforts(Vec::new()), slope, sum }
    }

    pub fn restart(&mut self, state: &[f64], fishing: Fishing) {
        self.values.clear();
        self.values.extend(state);
        self.values.push(0.0);
        self.fishing = fishing;
        if self.law == Law::Flow {
            self.load_efforts(0.0);
        }
    }

    pub fn state(&self) -> &[f64] {
        &self.values[..self.values.len() - 1]
    }

    pub fn discounted_rent(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    /// The efforts that are really made at the present state.
    pub fn efforts(&mut self, t: f64) -> Vec<f64> {
        let efforts = match self.fishing.clone() {
            Fishing::Efforts(efforts) => efforts,
            Fishing::Controls(controls) => {
                let effort = |(fleet, control): (usize, &f64)| {
                    let [low, high] = self.bounds[fleet];
                    let mut alone = vec![0.0; controls.len()];
                    alone[fleet] = high;
                    let high = (self.feasible_share(t, &alone) * high).max(low);
                    low + control * (high - low)
                };
                controls.iter().enumerate().map(effort).collect()
            }
        };
        let share = self.feasible_share(t, &efforts);
        efforts.into_iter().map(|effort| share * effort).collect()
    }

    fn load_efforts(&mut self, t: f64) {
        let efforts = self.efforts(t);
        load(&mut self.right_sides, &self.values, t, &efforts, 1.0);
    }

    /// The largest share of these efforts that leaves no margin below zero, in a step from here.
    fn feasible_share(&mut self, t: f64, efforts: &[f64]) -> f64 {
        let mut is_feasible = |share: f64| {
            load(&mut self.margins, &self.values, t, efforts, share);
            !self.margins.run().outputs().any(|margin| margin < 0.0)
        };
        if is_feasible(1.0) { 1.0 } else { bisect(0.0, 1.0, BISECTIONS, is_feasible) }
    }

    pub fn step(&mut self, t: f64, h: f64, domains: &[Domain]) {
        match self.law {
            Law::Flow => self.runge_kutta(t, h),
            Law::Map => {
                self.load_efforts(t);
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
