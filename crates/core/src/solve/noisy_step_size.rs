//! The length of a step with white noise. The present state goes in, and the step's end comes out.
//!
//! Error control would judge a step by the noise that fell in it, and steps that are kept for their luck bias an
//! ensemble. So the length is chosen beforehand, from the model's own rates at the present state (see `diffusion`). It
//! is a power of two, and the step ends on a multiple of it, where the Brownian path is cheap to read.

use super::arguments::Layout;
use super::diffusion::{Diffusion, NearZero, Pace};
use super::options::Options;
use super::right_hand_side::RightHandSide;
use super::step::Step;
use super::step_size::{SHORTEST_HALVED, StepSizeControl};
use crate::expression::Evaluator;
use crate::language::Setup;
use std::sync::Arc;

/// A step times the drift's rate is at most this, which gets a steady spread right to about 0.2%.
const DRIFT_SHARE: f64 = 0.2;
/// A step times any other rate is at most this. A threshold is then three standard deviations away.
const NOISE_SHARE: f64 = 0.1;
/// The time span takes at least this many steps.
const FEWEST_STEPS: f64 = 128.0;

// These rates grow without bound near a threshold, so each may divide the usual step by only so much.
/// Near zero under `sqrt(x) w`, where the error goes as the step, and a run may stay for long.
const MOST_DIVIDED_BY_NOISE: f64 = 32.0;
/// Near a boundary, where the error goes as the root of the step, and a run passes only once.
const MOST_DIVIDED_BY_BOUNDARY: f64 = 1024.0;
/// Near a jump in a rate, about which a run may hover for ever.
const MOST_DIVIDED_BY_JUMP: f64 = 16.0;
/// For a short delay.
const MOST_DIVIDED_BY_DELAY: f64 = 16.0;
/// For forcing that starts from zero, and so is curved on every scale.
const MOST_DIVIDED_BY_FORCING: f64 = 1e6;

/// A step grows only if the rates allow half of it this many standard deviations away, on either side. They may all be
/// zero where the state happens to be, as those of −x³ are at 0.
const PROBED_DEVIATIONS: f64 = 2.0;
/// Forcing is compared with its chord at this share of the step, which no period is likely to divide.
const INNER_SHARE: f64 = 0.382;
/// It may stray from the chord by this share of its peak, which gives a sine wave some thirty steps.
const MOST_BEND: f64 = 0.005;

pub struct NoisyStepSize {
    diffusion: Arc<Diffusion>,
    rates: Evaluator<f64>,
    measured: Vec<f64>,
    forcing: Evaluator<f64>,
    /// The largest size of each forcing term so far.
    peaks: Vec<f64>,
    /// The shares above are multiplied by this.
    fineness: f64,
    longest: f64,
    /// The longest step that the noise has allowed so far. Its floors are shares of this.
    usual: f64,
    /// The length last chosen, or zero before the first.
    last: f64,
    probe: Vec<f64>,
}

/// What the rates at one point allow.
struct Allowed {
    drift: f64,
    noise: f64,
    boundary: f64,
    jump: f64,
}

impl NoisyStepSize {
    pub fn new(rhs: &RightHandSide, diffusion: &Arc<Diffusion>, setup: &Setup, rtol: f64) -> NoisyStepSize {
        let evaluator = |tape| Evaluator::new(tape, |input| setup.get(input));
        let forcing: Evaluator<f64> = evaluator(&rhs.system.forcing);
        // A tolerance 16 times finer than the default halves the step.
        let fineness = (rtol / Options::default().rtol).sqrt().sqrt().min(1.0);
        NoisyStepSize {
            diffusion: diffusion.clone(),
            rates: evaluator(&diffusion.rates),
            measured: vec![0.0; diffusion.paces.len()],
            peaks: vec![0.0; forcing.outputs().count()],
            forcing,
            fineness,
            longest: fineness * setup.full_span.max(setup.span()) / FEWEST_STEPS,
            usual: 0.0,
            last: 0.0,
            probe: setup.initial.clone(),
        }
    }

    /// The length for a step from the start of `step`, where each source has these `coefficients`.
    pub fn choose(&mut self, rhs: &mut RightHandSide, step: &Step, coefficients: &[Vec<f64>], shortest: f64) -> f64 {
        let mut allowed = self.allowed(rhs, step.t, &step.start);
        let shortest_delay = rhs.delays.iter().filter(|&&delay| delay > 0.0).fold(f64::INFINITY, |a, &b| a.min(b));
        self.usual = self.usual.max(allowed.drift.min(allowed.noise));
        let usual = self.usual.min(allowed.drift);

        // A population that is being lifted from zero is as near to it as can be.
        for (i, near_zero) in self.diffusion.near_zero.iter().enumerate() {
            match near_zero {
                _ if step.start[i] != 0.0 || step.start_rate[i] <= 0.0 => {}
                NearZero::Fades => allowed.noise = 0.0,
                NearZero::Persists => allowed.boundary = 0.0,
                NearZero::Nothing => {}
            }
        }

        let mut h = self.smooth_length(&allowed);
        h = h.min(allowed.boundary.max(usual / MOST_DIVIDED_BY_BOUNDARY));
        h = h.min(allowed.jump.max(usual / MOST_DIVIDED_BY_JUMP));
        h = h.min(shortest_delay.max(usual / MOST_DIVIDED_BY_DELAY));
        if self.last > 0.0 {
            h = h.min(2.0 * self.last);
        }

        h = power_of_two_within(h);
        while h > self.last && h > shortest && !self.suits_neighbours(rhs, step, coefficients, h) {
            h /= 2.0;
        }
        self.last = h;
        h
    }

    /// The end of the step whose length has just been chosen. It is shortened for forcing, and stops at a barrier.
    pub fn end(&mut self, rhs: &mut RightHandSide, control: &mut StepSizeControl, t: f64) -> f64 {
        let shortest = control.shortest(t);
        let barrier = control.barrier_after(t + shortest);
        loop {
            let h = self.last;
            let end = (((t / h).floor() + 1.0) * h).min(barrier);
            let may_bend = h > self.usual / MOST_DIVIDED_BY_FORCING;
            let is_rough = may_bend && self.forcing_bends(rhs, t, end - t) || control.hides_a_pulse(rhs, t, end - t);
            if !is_rough || h < SHORTEST_HALVED * shortest {
                return end;
            }
            self.last /= 2.0;
        }
    }

    /// Makes the next length at most half of `h`, after a step of that length had no value.
    pub fn shorten(&mut self, h: f64) {
        self.last = power_of_two_within(h) / 4.0;
    }

    fn smooth_length(&self, allowed: &Allowed) -> f64 {
        allowed.drift.min(allowed.noise.max(self.usual.min(allowed.drift) / MOST_DIVIDED_BY_NOISE))
    }

    fn allowed(&mut self, rhs: &mut RightHandSide, t: f64, state: &[f64]) -> Allowed {
        rhs.load(t, state);
        rhs.work += self.rates.cost();
        self.rates.arguments().copy_from_slice(rhs.rates.arguments());
        self.rates.run_into(&mut self.measured);

        let mut fastest = [0.0; 4];
        for (&rate, &pace) in self.measured.iter().zip(&self.diffusion.paces) {
            // A slope is infinite only at a point, such as that of sqrt(x) at 0, and says nothing of a step from there.
            let is_singular = rate == f64::INFINITY && matches!(pace, Pace::Drift | Pace::Noise);
            if rate > fastest[pace as usize] && !is_singular {
                fastest[pace as usize] = rate;
            }
        }

        let length = |pace: Pace, share: f64| self.fineness * share / fastest[pace as usize];
        Allowed {
            drift: length(Pace::Drift, DRIFT_SHARE).min(self.longest),
            noise: length(Pace::Noise, NOISE_SHARE),
            boundary: length(Pace::Boundary, NOISE_SHARE),
            jump: length(Pace::Jump, NOISE_SHARE),
        }
    }

    /// Whether the states that a step of `h` is likely to reach allow half of it.
    fn suits_neighbours(&mut self, rhs: &mut RightHandSide, step: &Step, coefficients: &[Vec<f64>], h: f64) -> bool {
        let mut probe = std::mem::take(&mut self.probe);
        let suits = [PROBED_DEVIATIONS, -PROBED_DEVIATIONS].into_iter().all(|deviations| {
            for (i, value) in probe.iter_mut().enumerate() {
                let noise: f64 = coefficients.iter().map(|column| column[i]).sum();
                *value = step.start[i] + h * step.start_rate[i] + deviations * h.sqrt() * noise;
            }
            rhs.clamp(&mut probe);
            let allowed = self.allowed(rhs, step.t, &probe);
            h <= 2.0 * self.smooth_length(&allowed)
        });
        self.probe = probe;
        suits
    }

    /// Whether some term that depends on the time alone is far from straight over the step.
    fn forcing_bends(&mut self, rhs: &mut RightHandSide, t: f64, h: f64) -> bool {
        if self.peaks.is_empty() {
            return false;
        }

        self.forcing.arguments().copy_from_slice(rhs.rates.arguments());
        let mut bends = vec![0.0; self.peaks.len()];
        for (share, weight) in [(0.0, INNER_SHARE - 1.0), (INNER_SHARE, 1.0), (1.0, -INNER_SHARE)] {
            rhs.work += self.forcing.cost();
            self.forcing.arguments()[Layout::TIME] = t + share * h;
            for (k, value) in self.forcing.run().outputs().enumerate() {
                bends[k] += weight * value;
                self.peaks[k] = self.peaks[k].max(value.abs());
            }
        }
        let most = MOST_BEND * self.fineness * self.fineness;
        bends.iter().zip(&self.peaks).any(|(bend, peak)| bend.abs() > most * peak)
    }
}

/// The largest power of two that is no more than `length`: its exponent alone.
fn power_of_two_within(length: f64) -> f64 {
    f64::from_bits(length.to_bits() & f64::INFINITY.to_bits())
}
