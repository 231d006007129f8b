//! One equilibrium as a function of a delay parameter, and the two ways of sweeping that parameter.

use super::crossings::{Crossing, LagLength, LagLengths, first_crossings, repeated};
use super::sweep::{Case, Stretch, Sweep, append, stretches_between};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::stability::{Linearisation, Spectrum, Stability};
use crate::expression::Input;
use crate::task;

/// The most crossings that a sweep lists.
pub const MOST_CROSSINGS: usize = 10_000;
/// The most that are counted to learn what happens at delays beyond the sweep.
const MOST_COUNTED: usize = 20 * MOST_CROSSINGS;
/// That count goes on until every frequency has turned through this many radians, or crossed some fifty times. By then
/// the fastest, which destabilises, is taken to have won.
const FAR_PHASE: f64 = 300.0;
/// A delay of this share of the fastest time scale leaves the roots near those without a delay, and is quick to
/// resolve.
const SHORT_DELAY: f64 = 0.1;

/// The delays tried where the frequencies cannot be swept.
const SAMPLES: usize = 150;
/// Between those, a crossing is located to this share of its delay.
const ACCURACY: f64 = 1e-10;
/// For that, a delay counts as at least this share of the whole range.
const LEAST_DELAY: f64 = 1e-3;
/// The equilibrium is carried from a known value of the parameter in this many steps, to keep to its own branch.
const CONTINUATION_STEPS: u32 = 8;

/// An equilibrium, followed as one parameter changes.
pub struct DelayBranch<'a> {
    dynamics: Dynamics<'a>,
    parameter: usize,
    known: Vec<KnownPoint>,
}

#[derive(Clone)]
struct KnownPoint {
    value: f64,
    state: Vec<f64>,
}

/// The spectrum at one value of the parameter, if the equilibrium exists there.
struct Sample {
    value: f64,
    spectrum: Option<Spectrum>,
}

impl<'a> DelayBranch<'a> {
    /// `state` is an equilibrium at the parameter's present value.
    pub fn new(dynamics: Dynamics<'a>, parameter: usize, state: &[f64]) -> Self {
        let start = KnownPoint { value: dynamics.setup.parameters[parameter], state: state.to_vec() };
        DelayBranch { dynamics, parameter, known: vec![start] }
    }

    /// `None` where the equilibrium does not exist, or a delay is negative.
    pub fn spectrum(&mut self, value: f64) -> Option<Spectrum> {
        self.linearisation(value).map(|linear| Spectrum::of(&linear))
    }

    /// Sweeps the parameter from zero. `None` if there are more than [`MOST_CROSSINGS`].
    pub async fn sweep(&mut self, to: f64) -> Option<Sweep> {
        match (self.lag_lengths(to), self.linearisation(0.0)) {
            (Some(lengths), Some(linear)) if !self.changes_the_rates() => {
                self.sweep_frequencies(&linear, &lengths, to).await
            }
            _ => Some(self.sweep_samples(to).await),
        }
    }

    fn changes_the_rates(&self) -> bool {
        let equations = self.dynamics.equations;
        equations.graph.inputs(&equations.residuals).contains(&Input::Parameter(self.parameter))
    }

    /// At the first known state, which is the equilibrium at every value unless the parameter changes the rates.
    fn delays_at(&mut self, value: f64) -> Vec<f64> {
        self.dynamics.set_parameter(self.parameter, value);
        self.dynamics.delays_at(&self.known[0].state)
    }

    fn linearisation(&mut self, value: f64) -> Option<Linearisation> {
        let distance = |point: &KnownPoint| (point.value - value).abs();
        let nearest = self.known.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?.clone();
        let state = if self.changes_the_rates() { self.continued(nearest, value)? } else { nearest.state };

        self.dynamics.set_parameter(self.parameter, value);
        let linear = self.dynamics.linearisation(&state);
        if !(self.dynamics.setup.has_valid_delays() && linear.has_valid_delays()) {
            return None;
        }
        self.known.push(KnownPoint { value, state });
        Some(linear)
    }

    /// The equilibrium at another value. `None` if it vanishes or loses a population on the way.
    fn continued(&mut self, KnownPoint { value: from, mut state }: KnownPoint, to: f64) -> Option<Vec<f64>> {
        let is_present = |i: &usize| self.dynamics.domains[*i].nonnegative && state[*i] > 0.0;
        let present: Vec<usize> = (0..state.len()).filter(is_present).collect();

        for step in 1..=CONTINUATION_STEPS {
            let value = from + (to - from) * f64::from(step) / f64::from(CONTINUATION_STEPS);
            self.dynamics.set_parameter(self.parameter, value);
            if !(self.dynamics.solve(&mut state) && present.iter().all(|&i| state[i] > 0.0)) {
                return None;
            }
        }
        Some(state)
    }

    /// How each lag follows the parameter up to `to`, if all are a fixed part and a small multiple of one unit.
    fn lag_lengths(&mut self, to: f64) -> Option<LagLengths> {
        /// A share of the range at which a length that is not linear is unlikely to seem so.
        const BETWEEN: f64 = 0.37;
        /// A length is linear if it is within this share of the line: a little more than rounding.
        const LINEAR: f64 = 1e-11;
        /// The unit may be as little as the slowest lag's slope over this, as for delays of 2τ and 3τ.
        const MOST_PARTS: u32 = 4;
        /// Each multiple adds a block of rows to the eigenvalue problem at every frequency.
        const MOST_MULTIPLE: f64 = 12.0;

        let [fixed, between, far] = [0.0, BETWEEN * to, to].map(|value| self.delays_at(value));
        let slopes: Vec<f64> = fixed.iter().zip(&far).map(|(fixed, far)| (far - fixed) / to).collect();
        let least_slope = slopes.iter().copied().filter(|&slope| slope > 0.0).reduce(f64::min)?;

        let length_in = |unit: f64, lag: usize| {
            let multiple = (slopes[lag] / unit).round();
            let fits = |value: f64, length: f64| {
                (fixed[lag] + multiple * unit * value - length).abs() <= LINEAR * length.abs()
            };
            let is_valid = fixed[lag] >= 0.0 && (0.0..=MOST_MULTIPLE).contains(&multiple);
            let is_linear = fits(to, far[lag]) && fits(BETWEEN * to, between[lag]);
            (is_valid && is_linear).then_some(LagLength { fixed: fixed[lag], multiple: multiple as usize })
        };
        (1..=MOST_PARTS).find_map(|parts| {
            let unit = least_slope / f64::from(parts);
            let lags = (0..fixed.len()).map(|lag| length_in(unit, lag)).collect::<Option<_>>()?;
            Some(LagLengths { unit, lags })
        })
    }

    /// `linear` is the linearisation with the parameter at zero.
    async fn sweep_frequencies(&mut self, linear: &Linearisation, lengths: &LagLengths, to: f64) -> Option<Sweep> {
        let unit = lengths.unit;
        let first = first_crossings(linear, lengths).await;

        // Between crossings the number of unstable roots is constant, so it is counted once, at a short delay.
        let short = SHORT_DELAY / linear.norm().max(f64::MIN_POSITIVE);
        let early = first.iter().map(|crossing| crossing.delay).filter(|&delay| delay > 0.0).fold(short, f64::min);
        let start = self.spectrum(early.min(to) / 2.0)?;
        let crossings = repeated(&first, unit, to, MOST_CROSSINGS)?;

        let far = first.iter().map(|crossing| crossing.delay + FAR_PHASE / (crossing.omega * unit)).fold(to, f64::max);
        let case = repeated(&first, unit, far, MOST_COUNTED).map(|all| {
            let stretches = stretches_between(&start, &all, f64::INFINITY);
            Case::of(Spectrum::of(linear).stability(), &stretches)
        });

        Some(Sweep { stretches: stretches_between(&start, &crossings, to), crossings, case })
    }

    /// Counts unstable roots along a grid, and halves each interval over which the count changes.
    async fn sweep_samples(&mut self, to: f64) -> Sweep {
        let mut sweep = Sweep::default();
        let mut from = 0.0;
        let mut here = self.sample(0.0);

        for k in 1..=SAMPLES {
            // The samples that are still to be passed, with the nearest last.
            let mut ahead = vec![self.sample(to * k as f64 / SAMPLES as f64)];
            while let Some(next) = ahead.pop() {
                task::progress(here.value / to).await;
                if next.unstable_roots() != here.unstable_roots() {
                    if next.value - here.value > ACCURACY * next.value.max(LEAST_DELAY * to) {
                        let middle = self.sample((here.value + next.value) / 2.0);
                        ahead.extend([next, middle]);
                        continue;
                    }
                    sweep.crossings.extend(here.crossing_to(&next));
                    append(&mut sweep.stretches, Stretch { from, to: next.value, stability: here.verdict() });
                    from = next.value;
                }
                here = next;
            }
        }

        append(&mut sweep.stretches, Stretch { from, to, stability: here.verdict() });
        sweep
    }

    fn sample(&mut self, value: f64) -> Sample {
        Sample { value, spectrum: self.spectrum(value) }
    }
}

impl Sample {
    fn unstable_roots(&self) -> Option<usize> {
        self.spectrum.as_ref().map(Spectrum::unstable_roots)
    }

    /// The verdict over a stretch that ends here, where a root may already be on the axis.
    fn verdict(&self) -> Option<Stability> {
        let spectrum = self.spectrum.as_ref()?;
        match spectrum.stability() {
            Stability::Marginal if spectrum.doubt.is_none() => Some(Stability::Stable),
            stability => Some(stability),
        }
    }

    /// The crossing between this sample and one just after it, unless the root that crosses is real.
    fn crossing_to(&self, next: &Sample) -> Option<Crossing> {
        let before = self.spectrum.as_ref()?;
        let after = next.spectrum.as_ref()?;
        let on_the_axis = after.roots.iter().chain(&before.roots).min_by(|a, b| a.re.abs().total_cmp(&b.re.abs()))?;

        let omega = on_the_axis.im.abs();
        let direction = if after.unstable_roots() > before.unstable_roots() { 1 } else { -1 };
        (omega > 0.0).then_some(Crossing { delay: next.value, omega, direction })
    }
}
