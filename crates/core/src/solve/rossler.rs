//! The stochastic Runge-Kutta method RI1 of Rößler (Second order Runge-Kutta methods for Itô stochastic differential
//! equations, 2009). A step's start and end go in, and its state there and its dense output come out.
//!
//! It has weak order 2, and without noise it is a method of order 3. Its increments are those of the Brownian path, so
//! a single run has strong order 1, or ½ where the sources' effects do not commute. It needs no derivative.

use super::diffusion::{Diffusion, NearZero};
use super::right_hand_side::RightHandSide;
use super::step::Step;
use std::sync::Arc;

/// The share of the step at which the drift's second and third stages are.
const NODE: f64 = 2.0 / 3.0;

pub struct Rossler {
    diffusion: Arc<Diffusion>,
    /// For each source, its coefficient in each rate at the start of the step.
    pub coefficients: Vec<Vec<f64>>,
    /// Each source's increment over the step.
    increments: Vec<f64>,
    /// For each population, how far a step has taken it below zero. See [`Rossler::keep_nonnegative`].
    deficits: Vec<f64>,
    /// The state at the stage in hand, and the rates or coefficients there.
    point: Vec<f64>,
    values: Vec<f64>,
    /// How far a pair of stages lies to either side.
    offsets: Vec<f64>,
}

impl Rossler {
    pub fn new(diffusion: &Arc<Diffusion>) -> Rossler {
        let zeros = || vec![0.0; diffusion.near_zero.len()];
        Rossler {
            diffusion: diffusion.clone(),
            coefficients: diffusion.coefficients.iter().map(|_| zeros()).collect(),
            increments: vec![0.0; diffusion.coefficients.len()],
            deficits: zeros(),
            point: zeros(),
            values: zeros(),
            offsets: zeros(),
        }
    }

    /// Computes the coefficients at the start of a step, whose length need not be known yet.
    pub fn begin(&mut self, rhs: &mut RightHandSide, step: &Step) {
        rhs.load(step.t, &step.start);
        for (source, column) in self.coefficients.iter_mut().enumerate() {
            coefficients(rhs, step, source, column);
        }
    }

    /// A variable for which some coefficient has no value at the start of the step, or else the first.
    pub fn undefined_variable(&self) -> usize {
        self.coefficients.iter().find_map(|column| column.iter().position(|value| !value.is_finite())).unwrap_or(0)
    }

    /// Fills in a step that ends at the time `end`.
    pub fn attempt(&mut self, rhs: &mut RightHandSide, step: &mut Step, end: f64) {
        step.h = end - step.t;
        for (increment, path) in self.increments.iter_mut().zip(&mut rhs.paths) {
            *increment = -path.at(step.t) + path.at(end);
        }

        self.take_drift(rhs, step);
        for source in 0..self.increments.len() {
            self.take_own_noise(rhs, step, source);
            if self.diffusion.is_coupled[source] {
                self.take_cross_terms(rhs, step, source);
            }
        }
    }

    /// Starts the end with all but the noise's second-order terms, and gives the dense output the drift's curvature.
    fn take_drift(&mut self, rhs: &mut RightHandSide, step: &mut Step) {
        let (t, h) = (step.t + NODE * step.h, step.h);
        for i in 0..step.size() {
            let noise: f64 = self.coefficients.iter().zip(&self.increments).map(|(column, dw)| column[i] * dw).sum();
            step.end[i] = step.start[i] + h * step.start_rate[i] + noise;
            self.point[i] = step.start[i] + NODE * h * step.start_rate[i] + noise;
        }
        rhs.clamp(&mut self.point);
        rhs.rates(t, &self.point, &mut self.values);

        for i in 0..step.size() {
            self.point[i] = step.start[i] + h * (self.values[i] - step.start_rate[i] / 3.0);
        }
        rhs.clamp(&mut self.point);
        rhs.rates(t, &self.point, &mut step.end_rate);

        for i in 0..step.size() {
            let first = step.start_rate[i];
            let curvature = h * (0.5 * (self.values[i] - first) + 0.25 * (step.end_rate[i] - first));
            step.end[i] += curvature;
            step.polynomials[i] = [step.start[i], 0.0, curvature, 0.0, 0.0];
        }
    }

    /// Adds how a source's coefficients change along the drift, and along themselves, which is Milstein's term.
    fn take_own_noise(&mut self, rhs: &mut RightHandSide, step: &mut Step, source: usize) {
        let root = step.h.sqrt();
        for (offset, coefficient) in self.offsets.iter_mut().zip(&self.coefficients[source]) {
            *offset = root * coefficient;
        }
        let dw = self.increments[source];
        self.take_pair(rhs, step, source, step.h, (dw * dw - step.h) / (4.0 * root));
    }

    /// Adds how a source's coefficients change along the other sources. A random sign stands in for each Lévy area.
    fn take_cross_terms(&mut self, rhs: &mut RightHandSide, step: &mut Step, source: usize) {
        let root = step.h.sqrt();
        self.offsets.fill(0.0);
        for (other, column) in self.coefficients.iter().enumerate().filter(|(other, _)| *other != source) {
            let sign = rhs.draws.sign(source.min(other), step.t);
            let area = if source < other { -sign * step.h } else { sign * step.h };
            let integral = 0.5 * (self.increments[source] * self.increments[other] + area);
            for (offset, coefficient) in self.offsets.iter_mut().zip(column) {
                *offset += coefficient * integral / root;
            }
        }
        self.take_pair(rhs, step, source, 0.0, 0.5 * root);
    }

    /// Takes two stages, at the offsets on either side of where the drift leads in the time `ahead`. The difference
    /// between their coefficients has this weight.
    fn take_pair(&mut self, rhs: &mut RightHandSide, step: &mut Step, source: usize, ahead: f64, weight: f64) {
        for side in [1.0, -1.0] {
            for (i, value) in self.point.iter_mut().enumerate() {
                *value = step.start[i] + ahead * step.start_rate[i] + side * self.offsets[i];
            }
            rhs.clamp(&mut self.point);
            rhs.load(step.t + ahead, &self.point);
            coefficients(rhs, step, source, &mut self.values);

            let weight = 0.25 * self.increments[source] + side * weight;
            for (i, end) in step.end.iter_mut().enumerate() {
                *end += weight * (self.values[i] - self.coefficients[source][i]);
            }
        }
    }

    /// Finishes a step that is to be kept, with no population below zero.
    ///
    /// Under `sqrt(x) w` a population that something feeds may touch zero again and again. To round it up each time
    /// would feed it more, however short the steps. So it stays at zero until its drift has made up the deficit, as in
    /// the full truncation of Lord, Koekkoek and van Dijk (2010).
    pub fn keep_nonnegative(&mut self, rhs: &RightHandSide, step: &mut Step) {
        for &i in &rhs.system.populations {
            if self.diffusion.near_zero[i] == NearZero::Fades {
                let owed = if is_absent(step, i) { 0.0 } else { self.deficits[i] };
                step.end[i] -= owed;
                self.deficits[i] = (-step.end[i]).max(0.0);
            }
        }
        rhs.clamp(&mut step.end);

        for (polynomial, end) in step.polynomials.iter_mut().zip(&step.end) {
            polynomial[1] = end - polynomial[0] - polynomial[2];
        }
    }
}

/// Whether a population starts the step at zero, and its drift does not lift it.
fn is_absent(step: &Step, population: usize) -> bool {
    step.start[population] == 0.0 && step.start_rate[population] <= 0.0
}

/// A source's coefficients at the point last loaded. Noise does not bring back a population that has died out.
fn coefficients(rhs: &mut RightHandSide, step: &Step, source: usize, values: &mut [f64]) {
    rhs.coefficients(source, values);
    for &i in &rhs.system.populations {
        if is_absent(step, i) {
            values[i] = 0.0;
        }
    }
}
