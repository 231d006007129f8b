//! The stability of an equilibrium that has no Jacobian, from the rates nearby.
//!
//! It is unstable if a variable that is zero grows once there is a trace of it, or if the others are unstable among
//! themselves. It is stable if those are stable, and a weighted total of the absent populations falls in every mixture
//! of them that is tried. With one variable, the signs of its rate on the two sides decide. All else is marginal.

use super::Dynamics;
use crate::analysis::law::Law;
use crate::analysis::stability::{Doubt, Spectrum, Stability};
use crate::expression::{Evaluator, Interval};

/// A trace is tried at these two shares of its variable's scale. The square of the smaller is still a float.
const TRACES: [f64; 2] = [1e-80, 1e-120];
/// A rate per head that changes by less than this share between them has reached its limit.
const CONVERGED: f64 = 1e-7;
/// A variable that is not zero is moved by this share: far more than its own error, and too little to meet anything.
const NUDGE: f64 = 1e-7;
/// A rate has a sign only if it is this many times its rounding error.
const CLEARLY: f64 = 100.0;
/// The ratio of two absent populations, and of their weights, goes in steps of this many powers of ten.
const RATIO_STEP: f64 = 0.25;
/// It takes this many steps each way from 1.
const RATIO_STEPS: i32 = 32;
/// The populations are tried at these powers of ten apart too, where one hardly feels the other.
const FAR_RATIOS: [f64; 6] = [-100.0, -50.0, -20.0, 20.0, 50.0, 100.0];

/// A state with traces of what is absent, and its rates.
struct Trial {
    state: Vec<f64>,
    rates: Vec<f64>,
}

/// Whether a weighted total of variables changes with this sign at both sizes of trace. Its rate per head must not be
/// heading for the other sign either, as that of `x^0.999 - 2x` is.
fn keeps_sign(trials: &[Trial; 2], weights: &[(usize, f64)], sign: f64) -> bool {
    let total = |values: &[f64]| weights.iter().map(|&(i, weight)| weight * values[i]).sum::<f64>();
    let [larger, smaller] = trials.each_ref().map(|trial| sign * total(&trial.rates) / total(&trial.state));
    larger > 0.0 && smaller >= (1.0 - CONVERGED) * larger
}

fn ratios() -> impl Iterator<Item = f64> {
    (-RATIO_STEPS..=RATIO_STEPS).map(|k| 10f64.powf(RATIO_STEP * f64::from(k)))
}

impl Dynamics<'_> {
    /// A spectrum with no roots, and with a verdict if the rates nearby give one.
    pub fn spectrum_from_rates(&mut self, state: &[f64]) -> Spectrum {
        let mut spectrum = Spectrum::unknown(self.law(), Doubt::NotSmooth);
        let (zeros, present): (Vec<usize>, Vec<usize>) = (0..state.len()).partition(|&i| state[i] == 0.0);
        spectrum.growing = zeros.iter().filter(|&&i| self.invades(state, i)).map(|&i| vec![i]).collect();

        // A step or a delay can overshoot, so rates that point at the equilibrium show nothing.
        let follows_its_rates = self.law() == Law::Flow && self.equations.lags.is_empty();
        spectrum.verdict = if !spectrum.growing.is_empty() {
            Some(Stability::Unstable)
        } else if !follows_its_rates {
            None
        } else if state.len() == 1 && !self.is_absent(state, 0) {
            self.verdict_from_both_sides(state[0])
        } else if zeros.iter().all(|&i| self.is_absent(state, i)) {
            self.verdict_within_face(state, &present)
                .filter(|&within| within == Stability::Unstable || self.all_die_out(state, &zeros))
        } else {
            None
        };
        spectrum
    }

    /// Whether a trace of one variable grows, while the others that are zero stay so.
    fn invades(&mut self, state: &[f64], variable: usize) -> bool {
        self.trials(state, &[(variable, 1.0)]).iter().all(|trials| {
            let is_alone = |trial: &Trial| (0..state.len()).all(|i| trial.state[i] != 0.0 || trial.rates[i] == 0.0);
            keeps_sign(trials, &[(variable, 1.0)], 1.0) && trials.iter().all(is_alone)
        })
    }

    /// Whether traces of the absent populations die out. More than two have too many mixtures to try.
    fn all_die_out(&mut self, state: &[f64], absent: &[usize]) -> bool {
        match *absent {
            [only] => self.trials(state, &[(only, 1.0)]).iter().all(|trials| keeps_sign(trials, &[(only, 1.0)], -1.0)),
            [first, second] => {
                let mut all = Vec::new();
                for ratio in ratios().chain(FAR_RATIOS.map(|power| 10f64.powf(power))) {
                    all.extend(self.trials(state, &[(first, ratio.min(1.0)), (second, ratio.recip().min(1.0))]));
                }
                let units = self.domains[first].scale / self.domains[second].scale;
                ratios().any(|weight| {
                    all.iter().all(|trials| keeps_sign(trials, &[(first, 1.0), (second, weight * units)], -1.0))
                })
            }
            _ => false,
        }
    }

    /// Trials with these shares of a trace: at the state itself, and with each other variable nudged up and down.
    fn trials(&mut self, state: &[f64], mixture: &[(usize, f64)]) -> Vec<[Trial; 2]> {
        let mut bases = vec![state.to_vec()];
        for i in (0..state.len()).filter(|&i| state[i] != 0.0) {
            for factor in [1.0 - NUDGE, 1.0 + NUDGE] {
                let mut nudged = state.to_vec();
                nudged[i] *= factor;
                bases.push(nudged);
            }
        }

        let mut trial = |base: &[f64], trace: f64| {
            let mut state = base.to_vec();
            for &(i, share) in mixture {
                state[i] = trace * share * self.domains[i].scale;
            }
            Trial { rates: self.clear_rates(&state), state }
        };
        bases.iter().map(|base| TRACES.map(|trace| trial(base, trace))).collect()
    }

    /// The rates, with zero for any whose sign may be rounding.
    fn clear_rates(&mut self, state: &[f64]) -> Vec<f64> {
        let errors = self.residual_errors(state);
        let rates = self.residuals_or_limits(state).into_iter().zip(errors);
        rates.map(|(rate, error)| if rate.abs() <= CLEARLY * error { 0.0 } else { rate }).collect()
    }

    fn verdict_from_both_sides(&mut self, x: f64) -> Option<Stability> {
        let step = NUDGE * if x == 0.0 { self.domains[0].scale } else { x.abs() };
        let [below, above] = [x - step, x + step].map(|side| self.clear_rates(&[side])[0]);
        if below > 0.0 && above < 0.0 {
            Some(Stability::Stable)
        } else {
            (below < 0.0 || above > 0.0).then_some(Stability::Unstable)
        }
    }

    /// The verdict on the variables that are present, if the equations are smooth in those and keep the rest absent.
    fn verdict_within_face(&mut self, state: &[f64], present: &[usize]) -> Option<Stability> {
        if present.is_empty() {
            return Some(Stability::Stable);
        }
        let stays_on_face = self
            .trials(state, &[])
            .iter()
            .all(|[trial, _]| (0..state.len()).all(|i| state[i] != 0.0 || trial.rates[i] == 0.0));

        let inside = self.with_absent_at(state, TRACES[1]);
        let region = self.neighbourhood(&inside, 0.0);
        let is_smooth = [&self.equations.residuals_tape, &self.equations.derivatives_tape].into_iter().all(|tape| {
            let mut evaluator = Evaluator::new(tape, |input| self.setup.get(input));
            evaluator.call(&region).outputs().all(|value: Interval| value.smooth)
        });
        if !(stays_on_face && is_smooth) {
            return None;
        }

        let verdict = Spectrum::of(&self.linearisation(&inside).restricted_to(present)).stability();
        (verdict != Stability::Marginal).then_some(verdict)
    }
}
