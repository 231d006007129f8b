//! The rates at a time and state, under the regime in force and with the past that delays read.

use super::System;
use super::trajectory::Trajectory;
use crate::expression::Evaluator;
use crate::language::Setup;
use crate::numerics::Lu;
use std::sync::Arc;

/// Stands in for a variable that has died out, in an equation such as `x ln(K/x)` that is undefined at zero itself.
const TRACE: f64 = 1e-140;

/// A switch that the run is pressed against from both sides, whose modes are `low` and `high`.
#[derive(Clone, Copy, Debug)]
pub struct Slide {
    pub switch: usize,
    pub low: f64,
    pub high: f64,
}

/// The mixture of sides that keeps a run on its slides (Filippov's convention).
pub struct Mixture {
    /// The share of each slide's high side; NaN if that side does not push back.
    pub shares: Vec<f64>,
    /// How fast each guard moves with every slide on its low side.
    pub drifts: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub system: Arc<System>,
    /// The solver counts time from here. It is the start of the run, where floats are finest, unless the rates read
    /// the time themselves.
    pub origin: f64,
    pub past: Trajectory,
    pub delays: Vec<f64>,
    /// Its arguments are the point last loaded and the regime in force; the other machines copy theirs from it.
    pub rates: Evaluator<f64>,
    pub guards: Evaluator<f64>,
    drifts: Evaluator<f64>,
    pub slides: Vec<Slide>,
    pub held: Vec<usize>,
    /// The variables that have been set to zero, by extinction or underflow.
    pub zeroed: Vec<bool>,
    /// Lags this short are read as an offset from the present value, which an implicit method then sees in full.
    pub short_lag: f64,
    /// One for each lag, and a last one for the present.
    pub cursors: Vec<usize>,
    /// Operations done so far.
    pub work: usize,
}

impl Field {
    pub fn new(system: &Arc<System>, setup: &Setup) -> Field {
        let evaluator = |tape| Evaluator::new(tape, |input| setup.get(input));
        let mut field = Field {
            system: system.clone(),
            origin: if system.timed_rates.contains(&true) { 0.0 } else { setup.time[0] },
            past: Trajectory::new(&setup.initial),
            delays: setup.delays.clone(),
            rates: evaluator(&system.rates),
            guards: evaluator(&system.guards),
            drifts: evaluator(&system.drifts),
            slides: Vec::new(),
            held: Vec::new(),
            zeroed: vec![false; system.size],
            short_lag: 0.0,
            cursors: vec![0; system.lagged.len() + 1],
            work: 0,
        };
        field.modes().fill(f64::NAN);
        field
    }

    /// The locked mode of each switch. One that is NaN follows its guard.
    pub fn modes(&mut self) -> &mut [f64] {
        &mut self.rates.arguments()[self.system.first_mode()..self.system.first_held()]
    }

    pub fn hold(&mut self, variable: usize, held: bool) {
        self.rates.arguments()[self.system.first_held() + variable] = f64::from(held);
        self.held.retain(|&other| other != variable);
        self.held.extend(held.then_some(variable));
    }

    /// Reads the state at `t` from the trajectory.
    pub fn state_at(&mut self, t: f64, state: &mut [f64]) {
        let cursor = &mut self.cursors[self.system.lagged.len()];
        state.iter_mut().enumerate().for_each(|(i, value)| *value = self.past.value(i, t, cursor));
    }

    /// Takes populations that are below zero back to it.
    pub fn clamp(&self, state: &mut [f64]) {
        self.system.populations.iter().for_each(|&i| state[i] = state[i].max(0.0));
    }

    #[cold]
    pub fn clamp_lag(&self, variable: usize, values: &mut [f64]) {
        if self.system.populations.contains(&variable) {
            values.iter_mut().filter(|value| **value < 0.0).for_each(|value| *value = 0.0);
        }
    }

    pub fn work_per_call(&self) -> usize {
        self.rates.cost() + 8 * (self.system.size + self.delays.len())
    }

    #[inline]
    pub fn load(&mut self, t: f64, state: &[f64]) {
        let (point, lags) = self.rates.arguments().split_at_mut(1 + state.len());
        point[0] = self.origin + t;
        point[1..].copy_from_slice(state);
        for (k, &variable) in self.system.lagged.iter().enumerate() {
            let (delay, cursor) = (self.delays[k], &mut self.cursors[k]);
            lags[k] = match delay {
                0.0 => state[variable],
                _ if delay < self.short_lag => {
                    state[variable]
                        + (self.past.value(variable, t - delay, cursor) - self.past.value(variable, t, cursor))
                }
                _ => self.past.value(variable, t - delay, cursor),
            };
            if lags[k] < 0.0 && self.system.populations.contains(&variable) {
                lags[k] = 0.0;
            }
        }
    }

    /// The rates at which the variables really move.
    #[inline]
    pub fn rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.equations(t, state, rates);
        self.held.iter().for_each(|&i| rates[i] = 0.0);
    }

    /// The right-hand sides, which for a held population differ from its rate.
    #[inline]
    pub fn equations(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.load(t, state);
        self.work += self.work_per_call();
        if self.slides.is_empty() {
            self.rates.run_into(rates);
        } else {
            let shares = self.mixture().shares;
            blend(&mut self.rates, &self.system, &self.slides, &shares, rates);
        }
        if rates.iter().any(|rate| rate.is_nan()) {
            self.rescue(rates);
        }
    }

    /// A locked branch such as `sqrt(x)` may be undefined just past its switch, where the other branch is not.
    #[cold]
    fn rescue(&mut self, rates: &mut [f64]) {
        let locked = self.modes().to_vec();
        self.modes().fill(f64::NAN);
        for (value, zeroed) in self.rates.arguments()[1..].iter_mut().zip(&self.zeroed) {
            if *zeroed && *value == 0.0 {
                *value = TRACE;
            }
        }
        for (rate, free) in rates.iter_mut().zip(self.rates.run().outputs()).filter(|(rate, _)| rate.is_nan()) {
            *rate = if free.abs() < TRACE.sqrt() { 0.0 } else { free };
        }
        self.modes().copy_from_slice(&locked);
    }

    /// Solves for the shares at which no sliding guard moves, at the point last loaded.
    pub fn mixture(&mut self) -> Mixture {
        let (slides, first_mode) = (&self.slides, self.system.first_mode());
        self.work += (slides.len() + 1) * (self.drifts.cost() + self.rates.cost() + 100);
        self.drifts.arguments().copy_from_slice(self.rates.arguments());
        let mut drifts_with = |raised: Option<usize>| -> Vec<f64> {
            set_sides(&mut self.drifts.arguments()[first_mode..], slides, raised);
            let drifts = self.drifts.run();
            slides.iter().map(|slide| drifts.output(slide.switch)).collect()
        };
        let drifts = drifts_with(None);
        let raised: Vec<Vec<f64>> = (0..slides.len()).map(|k| drifts_with(Some(k))).collect();
        let effect = |guard: usize, slide: usize| raised[slide][guard] - drifts[guard];
        let mut shares: Vec<f64> = drifts.iter().map(|drift| -drift).collect();
        match Lu::new(slides.len(), effect) {
            Some(lu) => lu.solve(&mut shares),
            None => shares.fill(f64::NAN),
        }
        (0..slides.len()).filter(|&k| effect(k, k) >= 0.0).for_each(|k| shares[k] = f64::NAN);
        Mixture { shares, drifts }
    }
}

fn write(evaluator: &Evaluator<f64>, values: &mut [f64]) {
    values.iter_mut().zip(evaluator.outputs()).for_each(|(value, output)| *value = output);
}

fn set_sides(modes: &mut [f64], slides: &[Slide], raised: Option<usize>) {
    for (k, slide) in slides.iter().enumerate() {
        modes[slide.switch] = if raised == Some(k) { slide.high } else { slide.low };
    }
}

/// Runs a machine on both sides of each slide and mixes its outputs.
pub fn blend(evaluator: &mut Evaluator<f64>, system: &System, slides: &[Slide], shares: &[f64], values: &mut [f64]) {
    set_sides(&mut evaluator.arguments()[system.first_mode()..], slides, None);
    write(evaluator.run(), values);
    let low = if slides.is_empty() { Vec::new() } else { values.to_vec() };
    for (k, share) in shares.iter().enumerate() {
        set_sides(&mut evaluator.arguments()[system.first_mode()..], slides, Some(k));
        for ((value, low), high) in values.iter_mut().zip(&low).zip(evaluator.run().outputs()) {
            *value += share * (high - low);
        }
    }
}
